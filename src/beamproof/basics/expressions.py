"""Arithmetic and conditions on quantities, as written in descriptions and settings. Nothing is executed."""

import ast
import operator
import sys
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from beamproof.basics.errors import InputError, suggestion

OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Not: np.logical_not,
}
DEEPEST = 400
SYNTAX = "Use quantity names, numbers, quoted text, + - * / **, comparisons, 'and', 'or' and 'not'."


def _parse(expression: str) -> ast.expr:
    shown = expression if len(expression) <= 60 else expression[:60] + "…"
    too_deep = InputError(
        f"'{shown}' chains or nests more than {DEEPEST} operations, which is the limit. Shorten it, or work it out in "
        "a column of the table."
    )
    try:
        tree = ast.parse(expression.strip(), mode="eval").body
    except (SyntaxError, ValueError):
        raise InputError(f"cannot read '{shown}'. {SYNTAX}") from None
    except (RecursionError, MemoryError):
        raise too_deep from None
    level: list[ast.AST] = [tree]
    for _ in range(DEEPEST + 2):
        if any(isinstance(node, ast.Constant) and _is_too_large(node.value) for node in level):
            raise InputError(f"'{shown}' holds a number past the limit of 1e308. Correct it.")
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise too_deep
    return tree


def _is_too_large(value: object) -> bool:
    return isinstance(value, int) and value > sys.float_info.max


def names_in(expression: str) -> list[str]:
    return list(dict.fromkeys(node.id for node in ast.walk(_parse(expression)) if isinstance(node, ast.Name)))


def check_names(expression: str, known: Iterable[str]) -> None:
    for name in names_in(expression):
        if name not in known:
            raise InputError(f"'{expression}' uses '{name}', which is no quantity.{suggestion(name, known)}")


def calculate(expression: str, table: Mapping[str, Any]) -> Any:
    check_names(expression, list(table))
    try:
        with np.errstate(all="ignore"):
            return _value(_parse(expression), table)
    except (KeyError, TypeError):
        raise InputError(f"cannot work out '{expression}'. {SYNTAX}") from None


def holds(condition: str, table: Any) -> Any:
    """The rows of a table that meet a condition. A row that lacks one of its quantities does not."""
    names = names_in(condition)
    if any(name not in table for name in names):
        return np.zeros(len(table), dtype=bool)
    result = np.asarray(calculate(condition, table))
    if result.dtype != bool:
        raise InputError(f"'{condition}' is no condition. Compare it with something, as in 'a_d < 2'.")
    return result & table[names].notna().all(axis=1).to_numpy()


def _value(node: ast.expr, table: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=str(text)):
            return text
        case ast.Constant(value=int(number) | float(number)):
            return np.float64(number)
        case ast.Name(id=name):
            return np.asarray(table[name])
        case ast.UnaryOp(op=op, operand=operand):
            return OPERATORS[type(op)](_value(operand, table))
        case ast.BinOp(left=left, op=op, right=right):
            sides = [np.asarray(_value(side, table)) for side in (left, right)]
            if all(side.dtype.kind in "fi" for side in sides):
                return OPERATORS[type(op)](*sides)
        case ast.BoolOp(op=op, values=parts):
            return reduce(OPERATORS[type(op)], [_value(part, table) for part in parts])
        case ast.Compare(left=left, ops=ops, comparators=rest):
            sides = [_value(side, table) for side in (left, *rest)]
            return reduce(np.logical_and, [OPERATORS[type(op)](*sides[i : i + 2]) for i, op in enumerate(ops)])
    raise TypeError
