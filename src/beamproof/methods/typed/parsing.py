"""Read a formula or a condition into a tree of Python's nodes, each with its place in the text.

A function is a call of np.NAME, and a method is a call of its id. Python's own parser will not do, since it forgets
the brackets that settle what Excel and mathematics read differently.
"""

import ast
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from math import isinf
from typing import Any, TypeVar

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.notes import Note, later
from beamproof.methods.typed.arithmetic import FUNCTIONS
from beamproof.methods.typed.words import END, METHOD, NAME, NUMBER, SIGN, TEXT, Word, slip, words_of

DEEPEST, LONGEST_CHAIN = 30, 400
SUMS, PRODUCTS = {"+": ast.Add, "-": ast.Sub}, {"*": ast.Mult, "/": ast.Div}
COMPARISONS = {"<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE, "=": ast.Eq, "<>": ast.NotEq}
JOINING = {"AND": ast.And, "OR": ast.Or}
RAISED = {"²": 2.0, "³": 3.0}
POWERS = ("^", "**", *RAISED)
TRUTHS = {"True": 1.0, "False": 0.0}
# Functions that openpyxl's list lacks.
NEWER_IN_EXCEL = ("IFS", "IFNA", "SWITCH", "LET", "XOR", "SEC", "CSC", "ACOT", "COTH", "XLOOKUP")
READ_TWO_WAYS = later("Excel reads {typed} as {excel}, and mathematics as {mathematics}. Write one of those.")
Node = TypeVar("Node", bound=ast.AST)


def parse(formula: str, ids: Collection[str] = ()) -> ast.expr:
    """`ids` are those of the methods that it may name."""
    return _Parser(formula, ids).whole()


class _Parser:
    """A function for each kind of term, from the one that binds least."""

    def __init__(self, formula: str, ids: Collection[str]) -> None:
        self.formula, self.ids, self.words, self.at, self.depth = formula, ids, words_of(formula, ids), 0, 0

    @property
    def next(self) -> Word:
        return self.words[self.at]

    def take(self, *signs: str) -> str:
        """The next word, if it is one of these."""
        text = self.next.text.upper()
        if self.next.kind not in (SIGN, NAME) or text not in signs:
            return ""
        self.at += 1
        return text

    def placed(self, node: Node, first: Word) -> Node:
        vars(node).update(col_offset=first.start, end_col_offset=self.words[self.at - 1].end)
        return node

    def slip(self, word: Word, problem: Note) -> InputError:
        return slip(self.formula, word.start, problem)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > DEEPEST:
            raise self.slip(self.next, Note("it is nested past the limit of {n} levels.", n=DEEPEST))
        yield
        self.depth -= 1

    def whole(self) -> ast.expr:
        self.take("=")
        tree = self.joined("OR")
        if self.next.kind != END:
            raise self.unexpected()
        level: list[ast.AST] = [tree]
        for _ in range(LONGEST_CHAIN + 2):
            level = [child for node in level for child in ast.iter_child_nodes(node)]
        if level:
            raise self.slip(self.next, Note("it chains more than {n} operations. Shorten it.", n=LONGEST_CHAIN))
        return tree

    def unexpected(self) -> InputError:
        """After a complete term."""
        problems = {",": Note("a comma stands only between a function's values. Write 0.5, not 0,5.")}
        problems |= {")": Note("this bracket closes nothing."), "": Note("a closing bracket is missing.")}
        return self.slip(self.next, problems.get(self.next.text, Note("a sign is missing. Write * for a product.")))

    def joined(self, word: str) -> ast.expr:
        first, parts = self.next, list[ast.expr]()
        while not parts or self.take(word):
            parts.append(self.joined("AND") if word == "OR" else self.negation())
        if len(parts) == 1:
            return parts[0]
        return self.placed(ast.BoolOp(JOINING[word](), list(map(_as_condition, parts))), first)

    def negation(self) -> ast.expr:
        first = self.next
        if not self.take("NOT"):
            return self.comparison()
        with self.deeper():
            return self.placed(ast.UnaryOp(ast.Not(), _as_condition(self.negation())), first)

    def comparison(self) -> ast.expr:
        """1 <= x <= 3 is two, which must both hold."""
        start = first = self.next
        left, parts = self.sum(), list[ast.expr]()
        while sign := self.take(*COMPARISONS):
            second, right = self.next, self.sum()
            parts.append(self.placed(ast.Compare(left, [COMPARISONS[sign]()], [right]), first))
            first, left = second, right
        if len(parts) < 2:
            return parts[0] if parts else left
        chain = self.placed(ast.BoolOp(ast.And(), parts), start)
        vars(chain)["is_chain"] = True
        return chain

    def sum(self) -> ast.expr:
        return self.chain(SUMS, lambda: self.chain(PRODUCTS, self.signed))

    def chain(self, signs: Mapping[str, Any], part: Callable[[], ast.expr]) -> ast.expr:
        first, tree = self.next, part()
        while sign := self.take(*signs):
            tree = self.placed(ast.BinOp(tree, signs[sign](), part()), first)
        return tree

    def is_negative(self) -> bool:
        signs = list(iter(lambda: self.take("+", "-"), ""))
        return signs.count("-") % 2 == 1

    def signed(self) -> ast.expr:
        first, is_negative = self.next, self.is_negative()
        base_starts, tree = self.next, self.value()
        if self.next.text in ("^", *RAISED) and is_negative:
            raise self.slip(first, Note(READ_TWO_WAYS, typed="-x^2", excel="(-x)^2", mathematics="-(x^2)"))
        if self.next.text in POWERS:
            tree = self.placed(ast.BinOp(tree, ast.Pow(), self.exponent()), base_starts)
        if self.next.text in POWERS:
            raise self.slip(self.next, Note(READ_TWO_WAYS, typed="x^y^z", excel="(x^y)^z", mathematics="x^(y^z)"))
        return self.placed(ast.UnaryOp(ast.USub(), tree), first) if is_negative else tree

    def exponent(self) -> ast.expr:
        first, sign = self.next, self.take(*POWERS)
        if sign in RAISED:
            return self.placed(ast.Constant(RAISED[sign]), first)
        if sign == "**":  # Excel lacks it, so it is read as in mathematics
            with self.deeper():
                return self.signed()
        first, is_negative, tree = self.next, self.is_negative(), self.value()
        return self.placed(ast.UnaryOp(ast.USub(), tree), first) if is_negative else tree

    def value(self) -> ast.expr:
        if self.take("("):
            with self.deeper():
                tree = self.joined("OR")
            self.close()
            vars(tree)["is_bracketed"] = True
            return tree
        word = self.next
        if word.kind in (SIGN, END):
            raise self.slip(word, Note("a number or a name is missing."))
        self.at += 1
        if word.kind == NUMBER:
            if isinf(number := float(word.text)):
                raise self.slip(word, Note("this number is past the limit of 1e308."))
            return self.placed(ast.Constant(float(f"{number / 100:.15g}") if self.take("%") else number), word)
        if word.kind == TEXT:
            return self.placed(ast.Constant(word.text[1:-1]), word)
        if word.kind == METHOD:
            return self.placed(self.method(word), word)
        if word.text in TRUTHS:
            return self.placed(ast.Constant(TRUTHS[word.text]), word)
        if word.text == "π":
            return self.placed(_call("pi", []), word)
        return self.placed(self.function(word) if self.take("(") else ast.Name(word.text), word)

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected()

    def listed(self, part: Callable[[], Node]) -> list[Node]:
        """Up to the closing bracket."""
        parts: list[Node] = []
        with self.deeper():
            while self.take(",") if parts else self.next.text != ")":
                parts.append(part())
        self.close()
        return parts

    def function(self, word: Word) -> ast.expr:
        name = word.text.upper()
        if name == "LOG":
            raise self.slip(word, Note("LOG has the base 10 in Excel, and e in many papers. Write LOG10 or LN."))
        if name not in (*FUNCTIONS, *JOINING):
            raise self.slip(word, _no_function(word.text))
        values = self.listed(lambda: self.joined("OR"))
        least, most = (2, len(values)) if name in JOINING else FUNCTIONS[name][2:]
        if not least <= len(values) <= most:
            kind = later("{name} takes {count} value(s), not {n}.{hint}")
            hint = Note(" Write 0.5, not 0,5.") if len(values) > most else ""
            count = least if least == most else Note("{n} or more", n=least)
            raise self.slip(word, Note(kind, name=name, count=count, n=len(values), hint=hint))
        if name in JOINING:
            return ast.BoolOp(JOINING[name](), list(map(_as_condition, values)))
        return _call(FUNCTIONS[name].name, values)

    def method(self, word: Word) -> ast.expr:
        if word.text not in self.ids:
            kind = later("there is no method '{name}'.{hint} 'beamproof methods' lists them.")
            raise self.slip(word, Note(kind, name=word.text, hint=suggestion(word.text, self.ids)))
        return ast.Call(ast.Name(word.text), [], self.listed(self.coefficient) if self.take("(") else [])

    def coefficient(self) -> ast.keyword:
        name = self.next
        if name.kind != NAME or self.words[self.at + 1].text != "=":
            problem = Note("a method's brackets set its coefficients, as in (k=2). For a product, write *(…).")
            raise self.slip(name, problem)
        self.at += 2
        return self.placed(ast.keyword(name.text, self.sum()), name)


def _call(name: str, values: list[ast.expr]) -> ast.Call:
    return ast.Call(ast.Attribute(ast.Name("np"), name), values, [])


def _as_condition(node: ast.expr) -> ast.expr:
    """A name alone holds where it is not zero."""
    if not isinstance(node, ast.Name):
        return node
    zero = ast.copy_location(ast.Constant(0.0), node)
    return ast.copy_location(ast.Compare(node, [ast.NotEq()], [zero]), node)


def _no_function(name: str) -> Note:
    from openpyxl.utils import FORMULAE

    could_be_a_function = len(name) > 2  # else it is a symbol before a bracket, though Excel has N() and DB()
    if could_be_a_function and name.upper() in (*FORMULAE, *NEWER_IN_EXCEL):
        kind = later("{name} is a function of Excel that beamproof lacks. Write it with these: {names}.")
        return Note(kind, name=name.upper(), names=[*FUNCTIONS, *JOINING, "NOT"])
    hint = suggestion(name, FUNCTIONS) if could_be_a_function else ""
    return Note("'{name}' is no function.{hint} For a product, write {name}*(…).", name=name, hint=hint)
