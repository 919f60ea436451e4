"""A method's equations as LaTeX, with numbers in the places of its coefficients."""

import ast
import inspect
import re
import textwrap
from collections.abc import Mapping
from math import isnan

from beamproof.methods.base import Method
from beamproof.vocabulary.symbols import GREEK_LETTERS, symbol

SUM, PRODUCT, ATOM = range(3)


def equations(method: Method, coefficients: Mapping[str, float] | None = None) -> list[str]:
    """The declared equations, where <k> stands for the coefficient k; or else those read off a simple function."""
    values = method.coefficients | dict(coefficients or {})

    def number(match: re.Match[str]) -> str:
        if match[1] not in values:
            return match[0]
        if isnan(values[match[1]]):  # a refit that could not identify it
            return _symbol(match[1])
        text = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", f"{values[match[1]]:.4g}")
        return f"({text})" if text.startswith("-") else text

    return [_tidy(re.sub(r"<(\w+)>", number, line)) for line in method.equation or _from_source(method)]


def _from_source(method: Method) -> list[str]:
    try:
        function = ast.parse(textwrap.dedent(inspect.getsource(method.function))).body[0]
        lines = []
        for statement in function.body if isinstance(function, ast.FunctionDef) else []:
            match statement:
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    lines.append(f"{_symbol(name)} = {_latex(value, method)[0]}")
                case ast.Return(value=ast.expr() as value):
                    lines.append(f"{_symbol(method.predicts.removesuffix('_test'))} = {_latex(value, method)[0]}")
                case ast.Expr(value=ast.Constant()):
                    pass
                case _:
                    return []
    except (OSError, SyntaxError, ValueError):
        return []
    return lines


def _symbol(name: str) -> str:
    printed = symbol(name)
    if re.match(r"[A-Za-z]{2}", printed) and "_" not in printed:
        spaced = printed.replace(" ", r"\,")
        return rf"\mathrm{{{spaced}}}"
    printed = re.sub(r"_([^/·]+)", r"_{\1}", printed).replace("′", "'").replace("·", " ")
    for word, letter in (GREEK_LETTERS | {"Delta": "Δ"}).items():
        printed = printed.replace(letter, f"\\{word}")
    return printed


def _tidy(line: str) -> str:
    """A negative number takes over the sign before it, and a factor of one goes unwritten."""
    negative = r"(?:\(|\\left\()-([\d.]+(?: \\cdot 10\^\{-?\d+\})?)(?:\)|\\right\))(?!\s*\^)"
    line = re.sub(
        rf"([+-])( ?){negative}", lambda found: f"{'+' if found[1] == '-' else '-'}{found[2]}{found[3]}", line
    )
    line = re.sub(r"\+ -(?=[\d.])", "- ", line)
    line = re.sub(rf"(= |\(|\\frac\{{|\^\{{){negative}", r"\1-\2", line)
    line = re.sub(r"(= |\(|\{)\+(?=\d)", r"\1", line)
    return re.sub(r"(?<=[=+-] )1(\\, | \\cdot (?!10\^)| (?=\\left))", "", line)


def _latex(node: ast.expr, method: Method) -> tuple[str, int]:
    """LaTeX for an expression, and how tightly it binds."""

    def part(child: ast.expr, at_least: int = SUM) -> str:
        text, binding = _latex(child, method)
        return text if binding >= at_least else rf"\left({text}\right)"

    match node:
        case ast.Constant(value=int(value) | float(value)):
            return f"{value:g}", ATOM
        case ast.Name(id=name) if name in method.coefficients:
            return f"<{name}>", ATOM
        case ast.Name(id=name):
            return _symbol(name), SUM if "/" in symbol(name) else PRODUCT if "·" in symbol(name) else ATOM
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return "-" + part(operand, PRODUCT), SUM
        case ast.BinOp(left=left, op=ast.Add(), right=right):
            return f"{part(left)} + {part(right)}", SUM
        case ast.BinOp(left=left, op=ast.Sub(), right=right):
            return f"{part(left)} - {part(right, PRODUCT)}", SUM
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            return rf"{part(left, PRODUCT)} \cdot {part(right, PRODUCT)}", PRODUCT
        case ast.BinOp(left=left, op=ast.Div(), right=right):
            return rf"\frac{{{part(left)}}}{{{part(right)}}}", PRODUCT
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            return f"{{{part(left, ATOM)}}}^{{{part(right)}}}", PRODUCT
        case ast.Call(func=ast.Attribute(attr="sqrt"), args=[argument]):
            return rf"\sqrt{{{part(argument)}}}", ATOM
        case ast.Call(func=ast.Attribute(attr="clip"), args=[value, low, high]):
            return rf"\min\left(\max\left({part(value)}, {part(low)}\right), {part(high)}\right)", ATOM
        case ast.Attribute(attr="pi"):
            return r"\pi", ATOM
        case ast.Call(func=ast.Attribute(attr=name), args=arguments, keywords=[]) if name != "where":
            name = {"minimum": "min", "maximum": "max", "log": "ln"}.get(name, name)
            return rf"\mathrm{{{name}}}\left({', '.join(map(part, arguments))}\right)", ATOM
    raise ValueError("not simple arithmetic")
