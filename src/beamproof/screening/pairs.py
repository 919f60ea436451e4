"""Pairs of rows that might be one specimen, and whether their values agree."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations, combinations_with_replacement

import numpy as np

from beamproof.basics.notes import note_in
from beamproof.reading.layout.headings import HEADED
from beamproof.screening.checks import name_before_excel
from beamproof.screening.links import positions_of_each
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS
from beamproof.vocabulary.subjects import RESTATES
from beamproof.vocabulary.table import (
    ASSUMED,
    FROM_ASSUMED,
    ORIGIN,
    Table,
    given_values,
    has_origin,
    is_derived,
    present,
)

# Copies differ by rounding and by conversion from inches. These are relative tolerances.
SAME_RESULT, SAME_VALUE = 0.01, 0.02
MOST_ROUNDING = 0.05
RATIO_ROUNDING = 5e-5  # half of 0.01 %
# These are compared even where they are derived. Any other value is compared only where both rows give it.
MAIN = ("b", "h", "d", "a", "l0", "db", "la", "cover", "h_top", "h_bottom", "fc_cyl", "rho_l", "rho_v")


class Pairs:
    """Each method answers for all pairs at once."""

    def __init__(self, table: Table, results: list[str], owner: np.ndarray, reach: float = SAME_RESULT) -> None:
        """`reach` is how far apart the results of a pair may lie."""
        self.table = table
        self._comparable: dict[str, np.ndarray] = {}
        keys = {name: _name_key(name) for name in set(table["specimen"])}
        self.names = np.array([keys[name] for name in table["specimen"]], dtype=str)
        self.first, self.second = _candidates(table, self.names, results, owner, reach)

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


def _candidates(
    table: Table, names: np.ndarray, results: list[str], owner: np.ndarray, result_reach: float
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that a rule of `repeats` could accept. Each rule needs about one width and one concrete, and besides
    either the very same result, or one depth or height with one name or nearly one result."""
    unknown = np.full(len(names), np.nan)

    def measure(name: str, reach: float) -> np.ndarray:
        """The logarithm, in units of the reach."""
        if name not in table:
            return unknown
        return np.log(np.where(~_is_guessed(table, name) & (table[name] > 0), table[name], np.nan)) / reach

    given_strengths = sum(present(given_values(table, name)) for name in CONCRETE_STRENGTHS if name in table)
    concrete = np.where(given_strengths > 1, np.nan, measure("fc_cyl", 1.4 * MOST_ROUNDING))  # either may agree
    width = measure("b" if "b" in table else "db", 2 * SAME_VALUE)
    depth, height = measure("d" if "d" in table else "la", 2 * SAME_VALUE), measure("h", 2 * SAME_VALUE)
    with np.errstate(all="ignore"):
        size = np.nan_to_num(np.log(table.get("h", unknown)), neginf=0) / (1.05 * SAME_VALUE)
        logs = [np.log(table[name]) / (1.1 * result_reach) for name in results]
    is_step = present(table.get("F", unknown))
    name_codes = np.where(is_step, np.nan, 2.0 * np.unique(names, return_inverse=True)[1])
    pairs = list(_like_steps(table, names, owner, np.flatnonzero(is_step)))
    for key in [[name_codes, size]] + [[result] for result in logs]:
        pairs += [*_near(key, [width, concrete, depth]), *_near([*key, height], [width, concrete])]
    for result in logs:
        pairs += _near([result * 1e6], [width, concrete])
    first, second = np.sort(np.concatenate([np.empty((0, 2), dtype=int), *pairs]), axis=1).T
    return np.divmod(np.unique(first * len(names) + second), max(len(names), 1))


def _like_steps(table: Table, names: np.ndarray, owner: np.ndarray, steps: np.ndarray) -> Iterator[np.ndarray]:
    """The steps of one curve are no repeats of each other. Each is set against one step of any other curve of its
    name: that with the nearest load."""
    steps = steps[np.argsort(table["F"][steps], kind="stable")] if len(steps) else steps
    for namesakes in (steps[at] for at in positions_of_each(names[steps]).values()):
        curves = positions_of_each(zip(owner[namesakes], table["series"][namesakes], strict=True)).values()
        for ours, theirs in combinations((namesakes[at] for at in curves), 2):
            loads, others = table["F"][ours], table["F"][theirs]
            nearest = np.searchsorted((others[:-1] + others[1:]) / 2, loads)
            earlier_at_that_load = np.arange(len(loads)) - np.searchsorted(loads, loads)
            partner = np.searchsorted(others, others[nearest]) + earlier_at_that_load
            yield np.column_stack([ours, theirs[np.minimum(partner, len(theirs) - 1)]])


def _near(needed: list[np.ndarray], if_known: list[np.ndarray]) -> Iterator[np.ndarray]:
    """Pairs of rows within 1 of each other in all the `needed` values, and in those of `if_known` that both have.
    A tree finds them without comparing every row with every other."""
    values = np.column_stack([*needed, *if_known])
    rows = np.flatnonzero(np.isfinite(values[:, : len(needed)]).all(axis=1))
    if len(rows) < 2:
        return
    from scipy.spatial import KDTree  # slow to load, and one member has no pairs

    patterns, which = np.unique(np.isfinite(values[rows]), axis=0, return_inverse=True)
    for one, other in combinations_with_replacement(range(len(patterns)), 2):
        shared, firsts, seconds = patterns[one] & patterns[other], rows[which == one], rows[which == other]
        trees = KDTree(values[firsts][:, shared]), KDTree(values[seconds][:, shared])
        near = trees[0].sparse_distance_matrix(trees[1], 1, p=np.inf, output_type="ndarray")
        found = np.column_stack([firsts[near["i"]], seconds[near["j"]]])
        yield found[found[:, 0] != found[:, 1]]
