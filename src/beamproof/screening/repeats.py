"""Specimens that stand more than once."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from beamproof.screening.checks import name_before_excel, shown
from beamproof.vocabulary.quantities import BEFORE_FAILURE, QUANTITIES, Quantity
from beamproof.vocabulary.table import Table

# Copies differ by rounding and by conversion from inches. These are relative tolerances.
SAME_RESULT, SAME_CONCRETE, SAME_VALUE = 0.01, 0.04, 0.02
SAME_CONCRETE_UNNAMED = 0.025
RATIO_ROUNDING = 5e-5  # half of 0.01 %
WEB_RATIOS = {"fyv": "rho_v", "fyh": "rho_h"}
DEFINING = ("b", "h", "d", "db", "la", "h_top", "h_bottom", "F")
COMPARED = ("a", "rho_l", "fy", "rho_v", "fyv", "rho_h", "fyh", "cover")


class Repeat(NamedTuple):
    first: int  # positions in the table
    second: int
    certain: bool  # one test entered twice; otherwise one name for two results
    differences: str

    def disagreement(self, other: str) -> str:
        return f"differs from {other}: {self.differences}" + ("" if self.certain else "; both are kept")


def _name_key(name: str) -> str:
    return re.sub(r"[\s_/–—]", "", (name_before_excel(name) or name).casefold())


class Pairs:
    """Pairs of rows that might be one specimen. Each rule answers for all pairs at once."""

    def __init__(self, table: Table, quantities: dict[str, Quantity], owner: np.ndarray) -> None:
        self.table, self.quantities = table, quantities
        numeric = [quantity for name, quantity in quantities.items() if name in table and not quantity.is_text]
        self.results = [quantity.name for quantity in numeric if _is_result(quantity)]
        self.declared = [q.name for q in numeric if q.name not in QUANTITIES and not q.measured]
        self.names = np.array([_name_key(name) for name in table["specimen"]], dtype=str)
        self.first, self.second = _candidates(table, self.names, self.results)
        self.in_one_dataset = owner[self.first] == owner[self.second]
        self.differing = {name: self.differ(name, SAME_RESULT) for name in self.results}
        self.differing |= {name: self.differ(name, SAME_VALUE) & self._has_meaning(name) for name in COMPARED}

    def _excess(self, name: str, tolerance: float) -> np.ndarray:
        """By how much the two values are further apart than allowed; NaN where a row lacks the value."""
        if name not in self.table:
            return np.full(len(self.first), np.nan)
        x, y = self.table[name][self.first], self.table[name][self.second]
        rounding = RATIO_ROUNDING if name.startswith("rho") else 0
        return np.abs(x - y) - tolerance * np.fmax(np.abs(x), np.abs(y)) - rounding

    def agree(self, name: str, tolerance: float) -> np.ndarray:
        return self._excess(name, tolerance) <= 0

    def differ(self, name: str, tolerance: float) -> np.ndarray:
        return self._excess(name, tolerance) > 0

    def count(self, answers: Iterable[np.ndarray]) -> np.ndarray:
        return sum(answers, np.zeros(len(self.first), dtype=int))

    def _has_meaning(self, name: str) -> np.ndarray | bool:
        """The strength of web steel that is absent means nothing."""
        if name not in WEB_RATIOS:
            return True
        return WEB_RATIOS[name] in self.table and self.table[WEB_RATIOS[name]][self.first] > 0

    def same_name(self) -> np.ndarray:
        is_named = ~np.strings.startswith(self.names[self.first], "(row")
        return is_named & (self.names[self.first] == self.names[self.second])

    def same_series(self) -> np.ndarray:
        return self.in_one_dataset & (self.table["series"][self.first] == self.table["series"][self.second])

    def same_section_and_concrete(self) -> np.ndarray:
        tolerances = dict.fromkeys([*DEFINING, *self.declared], SAME_VALUE) | {"fc_cyl": SAME_CONCRETE}
        agreeing = self.count(self.agree(*entry) for entry in tolerances.items())
        differing = self.count(self.differ(*entry) for entry in tolerances.items())
        return (agreeing >= 2) & (differing == 0)

    def same_result(self, tolerance: float) -> np.ndarray:
        agreeing = self.count(self.agree(name, tolerance) for name in self.results)
        differing = self.count(self.differ(name, tolerance) for name in self.results)
        return (agreeing >= 1) & (differing == 0)

    def differing_inputs(self) -> np.ndarray:
        return self.count(self.differing[name] for name in COMPARED)

    def same_in_every_value(self) -> np.ndarray:
        enough_known = self.count(self.agree(name, SAME_VALUE) for name in COMPARED) >= 3
        none_differs = (self.differing_inputs() == 0) & ~self.differ("l0", SAME_VALUE)
        return enough_known & none_differs & self.agree("fc_cyl", SAME_CONCRETE_UNNAMED)

    def copy_within_a_series(self) -> np.ndarray:
        """Twins have the same values and replicates often share a name, so only the very same result is a copy."""
        return self.same_name() & self.same_result(1e-9) & (self.differing_inputs() == 0)

    def copy_between_series(self) -> np.ndarray:
        """Many series use the name A1, and compilers rename specimens: either the name or all values must agree."""
        by_name = self.same_name() & (self.differing_inputs() <= 3)
        return self.same_result(SAME_RESULT) & (by_name | self.same_in_every_value())

    def one_test_twice(self) -> np.ndarray:
        is_copy = np.where(self.same_series(), self.copy_within_a_series(), self.copy_between_series())
        return self.same_section_and_concrete() & is_copy

    def one_name_with_other_values(self) -> np.ndarray:
        much_alike = self.same_result(SAME_RESULT) | (self.differing_inputs() <= 2)
        disagrees = self.count(self.differing.values()) > 0
        return self.same_name() & self.same_section_and_concrete() & much_alike & disagrees

    def differences(self, pair: int) -> str:
        def compared(name: str) -> str:
            first, second = (
                shown(self.quantities[name], self.table[name][rows[pair]]) for rows in (self.first, self.second)
            )
            return f"{name} {second} against {first}"

        return "; ".join(compared(name) for name, differs in self.differing.items() if differs[pair])


def _is_result(quantity: Quantity) -> bool:
    """Other measured values, such as a total load, only repeat these."""
    return quantity.measured and (quantity.name not in QUANTITIES or quantity.name.endswith("_test"))


def find_repeats(table: Table, quantities: dict[str, Quantity], owner: np.ndarray | None = None) -> list[Repeat]:
    """Pairs of rows that are, or may be, one specimen. With `owner`, only pairs from different datasets."""
    pairs = Pairs(table, quantities, np.zeros(len(table["row"])) if owner is None else owner)
    wanted = pairs.in_one_dataset if owner is None else ~pairs.in_one_dataset
    certain = pairs.one_test_twice()
    return [
        Repeat(int(pairs.first[k]), int(pairs.second[k]), bool(certain[k]), pairs.differences(k))
        for k in np.flatnonzero(wanted & (certain | pairs.one_name_with_other_values())).tolist()
    ]


def _candidates(table: Table, names: np.ndarray, results: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Pairs with one name or nearly one result. Sorting finds them without comparing every row with every other."""
    codes = np.unique(names, return_inverse=True)[1].astype(float)
    with np.errstate(all="ignore"):
        size = np.log(table["F"] if "F" in table else table.get("h", np.ones(len(names))))
        width = np.nan_to_num(np.log(table.get("b", table.get("db", np.ones(len(names))))), neginf=0)
        keys = [(codes * 1000 + np.nan_to_num(size, neginf=0), SAME_VALUE)]
        keys += [(np.log(table[name]), SAME_RESULT) for name in results if name not in BEFORE_FAILURE]
    pairs = [np.empty((2, 0), dtype=int)]
    for key, reach in keys:
        for near in _neighbours(key, 1.05 * reach):
            pairs.append(
                near[:, (np.abs(width[near[0]] - width[near[1]]) < 2 * SAME_VALUE) | (width[near] == 0).any(axis=0)]
            )
    first, second = np.unique(np.sort(np.concatenate(pairs, axis=1), axis=0), axis=1)
    return first, second


def _neighbours(key: np.ndarray, reach: float) -> Iterator[np.ndarray]:
    order = np.argsort(key, kind="stable")[: np.count_nonzero(~np.isnan(key))]
    order = order[np.isfinite(key[order])]
    for step in range(1, len(order)):
        near = key[order[step:]] - key[order[:-step]] <= reach
        if not near.any():
            return
        yield np.array([order[:-step][near], order[step:][near]])
