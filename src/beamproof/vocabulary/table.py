"""Specimens as columns of values, each value with its origin."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from beamproof.basics.notes import Text, later

Array = Any  # a NumPy array, or a plain number
Rule = Callable[..., Array]  # its parameters name quantities
Table = dict[str, np.ndarray]
ORIGIN = "origin."  # the column origin.b says where each value of b came from
# The kinds of origin.
MEASURED, DERIVED, ASSUMED = later("measured: {how}"), later("derived: {how}"), later("assumed: {how}")
CORRECTED = later("assumed: corrected to {how}")
FROM_ASSUMED = later("assumed, by derivation from an assumed value: {how}")
ANY_ASSUMED = (CORRECTED, ASSUMED, FROM_ASSUMED)


@cache
def parameters(rule: Rule) -> tuple[str, ...]:
    return getattr(rule, "quantities", None) or tuple(inspect.signature(rule).parameters)


def taking(names: Sequence[str], rule: Rule) -> Rule:
    """The rule, as one whose parameters name these quantities."""
    # Unlike a parameter's, a quantity's name may be a word that Python keeps for itself.
    vars(rule)["quantities"] = tuple(names)
    return rule


def applied(rule: Rule, table: Table) -> Array:
    return rule(*(table[name] for name in parameters(rule)))


def present(values: np.ndarray) -> np.ndarray:
    return np.not_equal(values, np.array(None)) if values.dtype == object else ~np.isnan(values)


def with_gaps(table: Table) -> Table:
    """A copy in which a quantity that the table lacks is unknown in every row."""
    return defaultdict(lambda: np.full(len(table["row"]), np.nan), table)


def has(table: Table, name: str) -> bool:
    return name in table and bool(present(table[name]).any())


def has_origin(table: Table, name: str, *kinds: str) -> np.ndarray:
    return np.array([origin != "" and origin.kind in kinds for origin in table[ORIGIN + name]], dtype=bool)


def is_derived(table: Table, name: str) -> np.ndarray:
    """Where a value comes from one of the derivations, even if from an assumed one."""
    return has_origin(table, name, DERIVED, FROM_ASSUMED)


def put(table: Table, name: str, rows: np.ndarray, values: object, origin: Text | np.ndarray) -> None:
    """Set a quantity and its origin in the chosen rows."""
    new = np.asarray(values)
    is_text = new.dtype.kind in "OU"
    old = table.get(name, np.full(len(rows), None if is_text else np.nan))
    table[name] = np.where(rows, new.astype(object) if is_text else new, old)
    table[ORIGIN + name] = np.where(rows, np.asarray(origin, dtype=object), table.get(ORIGIN + name, ""))


def given_values(table: Table, name: str) -> np.ndarray:
    return np.where(is_derived(table, name), np.nan, table[name])


def typical(table: Table) -> dict[str, float]:
    """The median of each column of numbers, without its zeros."""
    numbers = {name: values[values > 0] for name, values in table.items() if values.dtype.kind == "f"}
    return {name: float(np.median(values)) for name, values in numbers.items() if values.size}
