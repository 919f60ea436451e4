"""Excel's functions, and the value of a typed formula.

A condition is 1 where it holds, 0 where it fails, and NaN where it rests on a part without a value, such as SQRT(-1).
"""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from math import inf
from typing import Any, NamedTuple

import numpy as np

from beamproof.basics.digits import to_15_digits
from beamproof.methods.base import Method, Result


class Function(NamedTuple):
    name: str  # as in NumPy, by which an equation is typeset
    calculate: Callable[..., Any]
    least: int = 1  # of its values
    most: float = 1


def _choose(condition: Any, first: Any, second: Any) -> Any:
    return np.where(condition == 0, second, np.where(np.isnan(condition), np.nan, first))


_in_any_case = np.frompyfunc(lambda text: text.strip().casefold() if isinstance(text, str) else text, 1, 1)


def _compare(sign: ast.cmpop, left: Any, right: Any) -> Any:
    holds = COMPARISONS[type(sign)]
    if any(np.asarray(side).dtype.kind in "OU" for side in (left, right)):
        return np.asarray(holds(_in_any_case(left), _in_any_case(right)), dtype=float)
    return np.where(np.isnan(left) | np.isnan(right), np.nan, holds(to_15_digits(left), to_15_digits(right)))


def _not(condition: Any) -> Any:
    return _choose(condition, 0.0, 1.0)


def _and(first: Any, second: Any) -> Any:
    """One that fails settles it, so that a_d > 2 can guard SQRT(a_d - 2) < 1."""
    return np.where((first == 0) | (second == 0), 0.0, _choose(first * second, 1.0, 0.0))


def _or(first: Any, second: Any) -> Any:
    return _not(_and(_not(first), _not(second)))


COMPARISONS = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}
COMPARISONS |= {ast.Eq: operator.eq, ast.NotEq: operator.ne}
OPERATORS: dict[type, Any] = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide}
OPERATORS |= {ast.Pow: np.power, ast.USub: np.negative, ast.Not: _not, ast.And: _and, ast.Or: _or}
FUNCTIONS = {
    "SQRT": Function("sqrt", np.sqrt),
    "EXP": Function("exp", np.exp),
    "LN": Function("log", np.log),
    "LOG10": Function("log10", np.log10),
    "ABS": Function("abs", np.abs),
    "POWER": Function("power", np.power, 2, 2),
    "MIN": Function("minimum", lambda *values: reduce(np.minimum, values), 2, inf),
    "MAX": Function("maximum", lambda *values: reduce(np.maximum, values), 2, inf),
    "IF": Function("where", _choose, 3, 3),
    "PI": Function("pi", lambda: np.pi, 0, 0),
    "RADIANS": Function("radians", np.radians),
    "DEGREES": Function("degrees", np.degrees),
    "SIN": Function("sin", np.sin),
    "COS": Function("cos", np.cos),
    "TAN": Function("tan", np.tan),
    "COT": Function("cot", lambda angle: 1 / np.tan(angle)),
    "ASIN": Function("arcsin", np.arcsin),
    "ACOS": Function("arccos", np.arccos),
    "ATAN": Function("arctan", np.arctan),
    "TANH": Function("tanh", np.tanh),
}
BY_NAME = {function.name: function for function in FUNCTIONS.values()}
OF_AN_ANGLE = ("sin", "cos", "tan", "cot")


class Calculation:
    """Of one formula at one set of values. It keeps the working: what each bracket, function and method gave."""

    def __init__(self, formula: str, values: Mapping[str, Any], methods: Mapping[str, Method]) -> None:
        self.formula, self.values, self.methods = formula, values, methods
        self.steps: dict[str, Any] = {}
        self.governs: dict[str, Any] = {}

    def result(self, tree: ast.expr) -> Result:
        return Result(self.value(tree), self.governs, self.steps)

    def value(self, node: ast.expr) -> Any:
        value = self._value(node)
        is_step = isinstance(node, ast.Call) or (isinstance(node, ast.BinOp) and "is_bracketed" in vars(node))
        if is_step and not all(
            isinstance(part, ast.Constant) for part in (vars(node).get("left"), vars(node).get("right"))
        ):
            self.steps[self.formula[node.col_offset : node.end_col_offset]] = value
        return value

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=value):
                return value if isinstance(value, str) else np.float64(value)  # type: ignore[arg-type]
            case ast.Name(id=name):
                return np.asarray(self.values[name])
            case ast.UnaryOp(op=sign, operand=operand):
                return OPERATORS[type(sign)](self.value(operand))
            case ast.BinOp(left=left, op=sign, right=right):
                return OPERATORS[type(sign)](self.value(left), self.value(right))
            case ast.Compare(left=left, ops=[sign], comparators=[right]):
                return _compare(sign, self.value(left), self.value(right))
            case ast.BoolOp(op=sign, values=parts):
                return reduce(OPERATORS[type(sign)], map(self.value, parts))
            case ast.Call(func=ast.Attribute(attr=name), args=arguments):
                return BY_NAME[name].calculate(*map(self.value, arguments))
            case ast.Call(func=ast.Name(id=id), keywords=given):
                return self._of_a_method(self.methods[id], {str(one.arg): self.value(one.value) for one in given})
        raise AssertionError(node)

    def _of_a_method(self, method: Method, coefficients: Mapping[str, Any]) -> Any:
        result = method.work(**{name: np.copy(self.values[name]) for name in method.inputs}, **coefficients)
        self.steps |= {f"{method.id}: {label}": value for label, value in result.steps.items()}
        self.governs |= result.governs if len(self.methods) == 1 else {}
        return np.asarray(result.value, dtype=float)
