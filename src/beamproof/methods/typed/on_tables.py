"""The conditions and constants of descriptions and settings, worked out on a table."""

import ast
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import numpy as np

from beamproof.basics.errors import InputError, suggestion
from beamproof.methods.typed.arithmetic import Calculation
from beamproof.methods.typed.meaning import Meaning, names_in
from beamproof.methods.typed.parsing import parse
from beamproof.vocabulary.quantity import Quantity

_tree = cache(parse)


def quantities_in(text: str) -> list[str]:
    return names_in(_tree(text))


def check_names(text: str, known: Collection[str]) -> None:
    for name in quantities_in(text):
        if name not in known:
            raise InputError(f"'{text}' uses '{name}', which is no quantity.{suggestion(name, known)}")


def check_limits(text: str, quantities: Mapping[str, Quantity]) -> None:
    for node in ast.walk(_tree(text)):
        if isinstance(node, ast.Compare):
            Meaning(text, quantities, (), str).check_limits(node)


def check_condition(text: str, quantities: Mapping[str, Quantity]) -> None:
    check_names(text, quantities)
    check_limits(text, quantities)


def calculate(text: str, table: Mapping[str, Any]) -> np.ndarray:
    check_names(text, list(table))
    try:
        with np.errstate(all="ignore"):
            return np.asarray(Calculation(text, table, {}).value(_tree(text)), dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"'{text}' takes a text for a number. Compare a text with = or <>.") from None


def holds(condition: str, table: Any) -> np.ndarray:
    """The rows of a frame that meet a condition. A row that lacks one of its quantities does not."""
    names = quantities_in(condition)
    if any(name not in table for name in names):
        return np.zeros(len(table), dtype=bool)
    match _tree(condition):
        case ast.Compare() | ast.BoolOp() | ast.UnaryOp(op=ast.Not()):
            return (calculate(condition, table) == 1) & table[names].notna().all(axis=1).to_numpy()
    raise InputError(f"'{condition}' is no condition. Compare it with something, as in 'a_d < 2'.")
