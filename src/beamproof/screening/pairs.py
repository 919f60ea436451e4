"""Pairs of rows that might be one specimen, and whether their values agree."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from beamproof.basics.notes import note_in
from beamproof.reading.layout import HEADED
from beamproof.screening.checks import name_before_excel
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, CURVES
from beamproof.vocabulary.subjects import RESTATES
from beamproof.vocabulary.table import ASSUMED, FROM_ASSUMED, ORIGIN, Table, has_origin, is_derived, present

# Copies differ by rounding and by conversion from inches. These are relative tolerances.
SAME_RESULT, SAME_VALUE = 0.01, 0.02
MOST_ROUNDING = 0.05
RATIO_ROUNDING = 5e-5  # half of 0.01 %
# These are compared even where they are derived. Any other value is compared only where both rows give it.
MAIN = ("b", "h", "d", "a", "l0", "db", "la", "cover", "h_top", "h_bottom", "fc_cyl", "rho_l", "rho_v")


class Pairs:
    """Each method answers for all pairs at once."""

    def __init__(self, table: Table, results: list[str]) -> None:
        self.table = table
        self._comparable: dict[str, np.ndarray] = {}
        self.names = np.array([_name_key(name) for name in table["specimen"]], dtype=str)
        self.first, self.second = _candidates(table, self.names, results)

    def both(self, values: np.ndarray) -> np.ndarray:
        return values[self.first] & values[self.second]

    def equal(self, values: np.ndarray) -> np.ndarray:
        return values[self.first] == values[self.second]

    def count(self, answers: Iterable[np.ndarray]) -> np.ndarray:
        return sum(answers, np.zeros(len(self.first), dtype=int))

    def given(self, name: str) -> np.ndarray:
        return self.both(present(self.table[name]) & ~is_derived(self.table, name))

    def comparable(self, name: str) -> np.ndarray:
        if name not in self.table:
            return np.zeros(len(self.first), dtype=bool)
        if name not in self._comparable:
            even_if_derived = name in MAIN or (name.endswith("_test") and name not in RESTATES)
            known = self.both(present(self.table[name])) if even_if_derived else self.given(name)
            self._comparable[name] = known & self.both(~_is_guessed(self.table, name))
        return self._comparable[name]

    def agree(self, name: str, tolerance: float | np.ndarray = SAME_VALUE) -> np.ndarray:
        known = self.comparable(name)
        if not known.any():
            return known
        if self.table[name].dtype == object:
            return known & self.equal(self.table[name])
        x, y = self.table[name][self.first], self.table[name][self.second]
        rounding = RATIO_ROUNDING if name.startswith("rho") else 0
        return known & (np.abs(x - y) <= tolerance * np.fmax(np.abs(x), np.abs(y)) + rounding)

    def differ(self, name: str, tolerance: float | np.ndarray = SAME_VALUE) -> np.ndarray:
        return self.comparable(name) & ~self.agree(name, tolerance)

    def agree_but_for_rounding(self, name: str, scale: float = 1.0) -> np.ndarray:
        """Whether one value is the other with fewer decimals. `scale` is the size of the unit that they are written
        in. Rounding that moves a value by much, as from 1.4 to 1, cannot be told from another value."""
        x, y = (np.round(self.table[name][rows] / scale, 9) for rows in (self.first, self.second))
        rounded = [
            ((x == x.round(decimals)) | (y == y.round(decimals))) & (np.abs(x - y) <= 0.5 * 10.0**-decimals + 1e-9)
            for decimals in range(4)
        ]
        return np.any(rounded, axis=0) & (np.abs(x - y) <= MOST_ROUNDING * np.abs(x))


def _is_guessed(table: Table, name: str) -> np.ndarray:
    """Where a description supplies the value. That tells no two tests apart, and likens none."""
    from_a_column = np.array([note_in(origin, HEADED) is not None for origin in table[ORIGIN + name]], dtype=bool)
    follows_from_one = is_derived(table, name) & (name in CONCRETE_STRENGTHS or name.endswith("_test"))
    return has_origin(table, name, ASSUMED, FROM_ASSUMED) & ~from_a_column & ~follows_from_one


def _name_key(name: str) -> str:
    return re.sub(r"[\s_/–—*]", "", (name_before_excel(name) or name).casefold())


def _candidates(table: Table, names: np.ndarray, results: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Pairs with one name or nearly one result. Sorting finds them without comparing every row with every other."""
    codes = np.unique(names, return_inverse=True)[1].astype(float)
    with np.errstate(all="ignore"):
        size = np.log(table["F"] if "F" in table else table.get("h", np.ones(len(names))))
        widths = [np.where(_is_guessed(table, name), 1, table[name]) for name in ("b", "db") if name in table]
        width = np.nan_to_num(np.log(widths[0]), neginf=0) if widths else np.zeros(len(names))
        keys = [(codes * 1000 + np.nan_to_num(size, neginf=0), SAME_VALUE)]
        keys += [(np.log(table[name]), SAME_RESULT) for name in results if name not in CURVES]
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
