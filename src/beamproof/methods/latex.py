"""LaTeX for numbers and symbols, and for a function that is simple arithmetic."""

import ast
import inspect
import re
import textwrap

from beamproof.methods.base import Method
from beamproof.vocabulary.symbols import GREEK_LETTERS, symbol

SUM, PRODUCT, ATOM = range(3)
Term = tuple[str, int]  # LaTeX, and how tightly it binds
# Each comparison, and its opposite.
COMPARISONS = {
    ast.Lt: ("<", r"\geq"), ast.LtE: (r"\leq", ">"), ast.Gt: (">", r"\leq"), ast.GtE: (r"\geq", "<"),
    ast.Eq: ("=", r"\neq"), ast.NotEq: (r"\neq", "="),
}  # fmt: skip
# Signs that mean something to LaTeX or to XML take their full-width forms in a user's text.
HARMLESS = {ord(sign): ord(sign) + 0xFEE0 for sign in "\\{}$&#%_^~<>"}
FUNCTIONS = {"minimum": "min", "maximum": "max", "log": "ln", "log10": "log_{10}"}


def latex_number(value: float) -> str:
    """As it was written, or to four digits if it has more than anyone writes."""
    digits = 8 if float(f"{value:.8g}") == value else 4
    text = f"{value:.{digits}g}"
    return "1.000" if text == "1" and digits == 4 else re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", text)


def latex_symbol(name: str) -> str:
    printed = symbol(name)
    if re.match(r"[A-Za-z]{2}", printed) and "_" not in printed:
        spaced = printed.replace(" ", r"\,")
        return rf"\mathrm{{{spaced}}}"
    printed = re.sub(r"_([^/·]+)", r"_{\1}", printed).replace("′", "'").replace("·", " ")
    for word, letter in (GREEK_LETTERS | {"Delta": "Δ"}).items():
        printed = printed.replace(letter, f"\\{word}")
    return printed


def from_source(method: Method) -> list[str]:
    """A line for each statement, with <k> for the coefficient k; or none, if any statement is beyond arithmetic."""
    if method.typed:
        return _Reader(method).lines([ast.Return(method.typed.tree)])
    try:
        function = ast.parse(textwrap.dedent(inspect.getsource(method.function))).body[0]
        return _Reader(method).lines(function.body) if isinstance(function, ast.FunctionDef) else []
    except (OSError, SyntaxError, ValueError):
        return []


def base_names(method: Method) -> dict[str, str]:
    """By id, the name that stands in a typed formula's equation for the result of each method that it is built on."""
    bases = method.typed.bases if method.typed else ()
    numbered = enumerate(bases, 1 if len(bases) > 1 else 0)
    return {base.id: f"{base.predicts.removesuffix('_test')}_{number}" for number, base in numbered}


def _bound(term: Term, at_least: int) -> str:
    return term[0] if term[1] >= at_least else rf"\left({term[0]}\right)"


def _constant(value: float) -> Term:
    text = latex_number(value)
    return text, SUM if value < 0 else PRODUCT if "cdot" in text else ATOM


class _Reader:
    def __init__(self, method: Method) -> None:
        self.result = latex_symbol(method.predicts.removesuffix("_test"))
        self.bases = {id: latex_symbol(name) for id, name in base_names(method).items()}
        self.taken = {self.result, *self.bases.values()}
        outside = inspect.getclosurevars(inspect.unwrap(method.function))
        known = {**outside.globals, **outside.nonlocals}
        self.terms = {name: _constant(value) for name, value in known.items() if isinstance(value, int | float)}
        self.terms |= {name: (f"<{name}>", ATOM) for name in method.coefficients}
        for name in method.inputs:
            self.define(name)

    def define(self, name: str) -> str:
        """A symbol stands for one value, so a second use of it gets a star."""
        printed = symbol(name)
        term = plain = latex_symbol(name), SUM if "/" in printed else PRODUCT if "·" in printed else ATOM
        stars = ""
        while term[0] in self.taken:
            stars += "*"
            term = f"{{{_bound(plain, ATOM)}}}^{{{stars}}}", PRODUCT
        self.taken.add(term[0])
        self.terms[name] = term
        return term[0]

    def lines(self, statements: list[ast.stmt]) -> list[str]:
        lines: list[tuple[str, str]] = []
        for statement in statements:
            match statement:
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    right = self.text(value)
                    lines.append((self.define(name), right))
                case ast.AugAssign(target=ast.Name(id=name), op=operator, value=value):
                    right = self.text(ast.BinOp(ast.Name(name), operator, value))
                    lines.append((self.define(name), right))
                case ast.Return(value=ast.expr() as value):
                    right = self.text(value)
                    lines.append((self.result, lines.pop()[1] if lines and lines[-1][0] == right else right))
                    break
                case ast.Expr(value=ast.Constant()):
                    pass
                case _:
                    return []
        return [f"{left} = {right}" for left, right in lines]

    def text(self, node: ast.expr, at_least: int = SUM) -> str:
        return _bound(self.term(node), at_least)

    def term(self, node: ast.expr) -> Term:
        text = self.text
        match node:
            case ast.Constant(value=int(value) | float(value)):
                return _constant(value)
            case ast.Constant(value=str(word)):
                return rf"\text{{“{word.translate(HARMLESS)}”}}", ATOM
            case ast.Name(id=name) if name in self.terms:
                return self.terms[name]
            case ast.Attribute(attr="pi") | ast.Call(func=ast.Attribute(attr="pi")):
                return r"\pi", ATOM
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return "-" + text(operand, PRODUCT), SUM
            case ast.BinOp(left=left, op=ast.Add(), right=right):
                return f"{text(left)} + {text(right)}", SUM
            case ast.BinOp(left=left, op=ast.Sub(), right=right):
                return f"{text(left)} - {text(right, PRODUCT)}", SUM
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return rf"{text(left, PRODUCT)} \cdot {text(right, PRODUCT)}", PRODUCT
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return rf"\frac{{{text(left)}}}{{{text(right)}}}", PRODUCT
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return f"{{{text(left, ATOM)}}}^{{{text(right)}}}", PRODUCT
            case ast.Call(
                func=ast.Attribute(value=ast.Name(id="np" | "numpy" | "math"), attr=name) | ast.Name(id="abs" as name),
                args=arguments,
                keywords=[],
            ):
                return self.call(name, arguments)
            case ast.Call(func=ast.Name(id=id), keywords=given) if id in self.bases:
                values = ", ".join(f"{latex_symbol(str(one.arg))} = {text(one.value)}" for one in given)
                return (rf"{self.bases[id]}\left({values}\right)", PRODUCT) if given else (self.bases[id], ATOM)
        raise ValueError("not simple arithmetic")

    def condition(self, node: ast.expr, fails: bool) -> Term:
        """Where it holds, or where it fails."""
        match node:
            case ast.Compare(left=left, ops=[sign], comparators=[right]) if type(sign) in COMPARISONS:
                return f"{self.text(left)} {COMPARISONS[type(sign)][fails]} {self.text(right)}", ATOM
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return self.condition(operand, not fails)
            case ast.BoolOp(op=joining, values=parts):
                word = r" \;\wedge\; " if isinstance(joining, ast.And) != fails else r" \;\vee\; "
                return word.join(_bound(self.condition(part, fails), ATOM) for part in parts), SUM
        raise ValueError("not simple arithmetic")

    def call(self, name: str, arguments: list[ast.expr]) -> Term:
        text = self.text
        match name, arguments:
            case "sqrt" | "cbrt", [value]:
                root = r"\sqrt[3]" if name == "cbrt" else r"\sqrt"
                return f"{root}{{{text(value)}}}", ATOM
            case "abs", [value]:
                return rf"\left|{text(value)}\right|", ATOM
            case "power", [base, exponent]:
                return self.term(ast.BinOp(base, ast.Pow(), exponent))
            case "radians" | "deg2rad", [angle]:
                return rf"{text(angle, PRODUCT)} \cdot \frac{{\pi}}{{180}}", PRODUCT
            case "degrees" | "rad2deg", [angle]:
                return rf"{text(angle, PRODUCT)} \cdot \frac{{180}}{{\pi}}", PRODUCT
            case "clip", [value, ast.Constant(value=None), high]:
                return self.call("min", [value, high])
            case "clip", [value, low, ast.Constant(value=None)]:
                return self.call("max", [value, low])
            case "clip", [value, low, high]:
                return rf"\min\left(\max\left({text(value)}, {text(low)}\right), {text(high)}\right)", PRODUCT
            case "where", [test, first, second]:
                cases = (first, self.condition(test, False)[0]), (second, self.condition(test, True)[0])
                rows = r" \\ ".join(f"{text(value)}, & {where}" for value, where in cases)
                return rf"\begin{{cases}} {rows} \end{{cases}}", SUM
            case _ if name.isalnum() and name != "where":
                return rf"\mathrm{{{FUNCTIONS.get(name, name)}}}\left({', '.join(map(text, arguments))}\right)", PRODUCT
        raise ValueError("not simple arithmetic")
