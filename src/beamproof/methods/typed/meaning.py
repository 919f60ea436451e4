"""What a typed formula names, and whether each of its parts is of the kind that its place needs."""

import ast
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import permutations
from math import pi

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.notes import Note, Text, later
from beamproof.methods.typed.arithmetic import FUNCTIONS, OF_AN_ANGLE
from beamproof.methods.typed.words import slip
from beamproof.vocabulary.quantity import Quantity

NUMBER, CONDITION, TEXT = Note("a number"), Note("a condition"), Note("a text")
ADVICE = {
    (CONDITION, NUMBER): Note(" Write the formula alone, without 'V =', and a condition as IF(a_d < 2, 1, 0)."),
    (NUMBER, CONDITION): Note(" Compare it with something, as in a_d < 2."),
    (TEXT, NUMBER): Note(' Compare it in IF, as in IF(loading = "uniform", 1, 0).'),
}
UNKNOWN = later(
    "'{name}' is no quantity.{hint} List a coefficient under 'fit'. A new quantity needs a spare column of the "
    "workbook, or 'add --quantity'."
)


def _parts(node: ast.AST) -> Iterator[ast.AST]:
    """From left to right, and without the names of what is called."""
    yield node
    for child in [*node.args, *node.keywords] if isinstance(node, ast.Call) else ast.iter_child_nodes(node):
        yield from _parts(child)


def names_in(tree: ast.AST) -> list[str]:
    """Of quantities and coefficients."""
    return list(dict.fromkeys(node.id for node in _parts(tree) if isinstance(node, ast.Name)))


def method_calls(tree: ast.expr) -> list[tuple[str, ast.Call]]:
    calls = [node for node in _parts(tree) if isinstance(node, ast.Call)]
    return [(call.func.id, call) for call in calls if isinstance(call.func, ast.Name)]


def _functions_in(tree: ast.AST) -> set[str]:
    return {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}


class Meaning:
    """`meant` gives a sentence that offers the quantity nearest to a name."""

    def __init__(
        self, text: str, quantities: Mapping[str, Quantity], coefficients: Collection[str], meant: Callable[[str], Text]
    ) -> None:
        self.text, self.quantities, self.coefficients, self.meant = text, quantities, coefficients, meant

    def slip(self, node: ast.expr, problem: Note) -> InputError:
        return slip(self.text, node.col_offset, problem)

    def check(self, node: ast.expr, wanted: Note) -> None:
        # A comparison is told first, since what stands before '=' is often no quantity.
        kind = CONDITION if isinstance(node, ast.Compare) and wanted == NUMBER else self.kind(node)
        if kind != wanted:
            about = {"found": kind, "wanted": wanted, "hint": ADVICE.get((kind, wanted), "")}
            raise self.slip(node, Note("this is {found}, where {wanted} is needed.{hint}", **about))

    def kind(self, node: ast.expr) -> Note:
        match node:
            case ast.Constant(value=value):
                return TEXT if isinstance(value, str) else NUMBER
            case ast.Name():
                return self.of_a_name(node)
            case ast.Compare(left=left, ops=[ast.Eq() | ast.NotEq()], comparators=[right]) if self.kind(left) == TEXT:
                self.check(right, TEXT)
                self.check_limits(node)
                return CONDITION
            case ast.BoolOp(values=parts):
                for part in parts:
                    self.check(part, CONDITION)
                return CONDITION
            case ast.UnaryOp(op=ast.Not(), operand=part):
                self.check(part, CONDITION)
                return CONDITION
            case ast.Call(func=ast.Attribute(attr="where"), args=[condition, *numbers]):
                self.check(condition, CONDITION)
            case ast.Call(args=arguments, keywords=given):
                numbers = [*arguments, *(one.value for one in given)]
            case _:
                numbers = [part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)]
        for number in numbers:
            self.check(number, NUMBER)
        self.check_angle(node)
        if isinstance(node, ast.Compare):
            self.check_limits(node)
        return CONDITION if isinstance(node, ast.Compare) else NUMBER

    def of_a_name(self, node: ast.Name) -> Note:
        name = node.id
        if name in self.coefficients:
            return NUMBER
        if name.upper() in FUNCTIONS and name not in self.quantities:
            raise self.slip(node, Note("{name} needs its brackets, as in SQRT(b) or PI().", name=name))
        if name not in self.quantities:
            hint = suggestion(name, self.coefficients) or self.meant(name)
            raise self.slip(node, Note(UNKNOWN, name=name, hint=hint))
        if self.quantities[name].measured:
            kind = later("'{name}' is a test result, which neither a formula nor its range may take.")
            raise self.slip(node, Note(kind, name=name))
        return TEXT if self.quantities[name].is_text else NUMBER

    def check_limits(self, comparison: ast.Compare) -> None:
        """A misspelt choice, or a limit of 70 on a column in %, holds for all tests or none, and nobody notices."""
        for name, limit in permutations([comparison.left, *comparison.comparators], 2):
            if isinstance(name, ast.Name) and name.id in self.quantities and isinstance(limit, ast.Constant):
                quantity, typed = self.quantities[name.id], self.text[limit.col_offset : limit.end_col_offset]
                if quantity.choices and str(limit.value).strip().casefold() not in quantity.choices:
                    problem = Note("{name} is one of: {choices}.", name=name.id, choices=quantity.choices)
                    raise self.slip(limit, problem)
                is_too_large = isinstance(limit.value, float) and limit.value > min(quantity.plausible[1], 1)
                if quantity.unit == "%" and is_too_large and typed[-1] not in "%％":
                    kind = later("{name} is taken as a fraction, not in %. Did you mean {typed}%?")
                    raise self.slip(limit, Note(kind, name=name.id, typed=typed))

    def check_angle(self, node: ast.expr) -> None:
        """Our quantities are in degrees, as are the angles that engineers type, but Excel's functions take radians."""
        match node:
            case ast.Call(func=ast.Attribute(attr=name), args=[angle]) if name in OF_AN_ANGLE:
                units = [self.quantities[one].unit for one in names_in(angle) if one in self.quantities]
                is_large = isinstance(angle, ast.Constant) and isinstance(angle.value, float) and angle.value > 2 * pi
                if is_large or ("°" in units and not _functions_in(angle) & {"radians", "pi"}):
                    problem = Note("{name} takes radians. Put RADIANS(…) round degrees.", name=name.upper())
                    raise self.slip(angle, problem)
