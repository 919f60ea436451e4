"""Specimens that stand more than once. A repeat differs in nothing that defines the test."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.basics.notes import Note, Text, later, together
from beamproof.reading.dataset import UNREAD
from beamproof.screening.checks import shown
from beamproof.screening.pairs import SAME_RESULT, Pairs
from beamproof.vocabulary.failures import ANOTHER_WAY
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, Quantity, failure_modes
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import Table, present

SAME_CONCRETE, SAME_CONVERTED_CONCRETE = 0.01, 0.04
SAME_RESULT_RENAMED, SAME_RESULT_UNNAMED, SAME_DECLARED, EXACT = 0.003, 0.005, 0.005, 1e-9
SECTION = ("b", "h", "d", "db", "la", "h_top", "h_bottom", "F")
RATIO_OF = {"a_d": "a", "l0_h": "l0", "la_db": "la", "cover_db": "cover"}
WEB_RATIOS = {"fyv": "rho_v", "fyh": "rho_h"}
FEWEST_AGREEING_UNNAMED = 6
FEWEST_FOR_HABIT = 3
SAME_TEST = later("the same test as {other}")
MOST_MISCOPIED = 2  # inputs
REPLICATES_APART = 2  # rows


class Repeat(NamedTuple):
    first: int  # positions in the table
    second: int
    certain: bool  # one test entered twice; otherwise it may be
    differences: tuple[Note, ...]

    @property
    def check(self) -> str:
        return "repeat_disagrees" if self.differences else "possible_repeat"

    def doubt(self, other: Note) -> Text:
        kept = "" if self.certain else Note("both are kept")
        if self.differences:
            return together(Note("differs from {other}: {values:; }", other=other, values=self.differences), kept)
        return kept and together(Note("has the values of {other}: a twin or a repeat", other=other), kept)


class Rules(Pairs):
    def __init__(
        self, table: Table, quantities: dict[str, Quantity], owner: np.ndarray, reach: float = SAME_RESULT
    ) -> None:
        known = [quantity for name, quantity in quantities.items() if name in table]
        self.results = [quantity.name for quantity in known if _is_result(quantity)]
        self.inputs = [quantity.name for quantity in known if _defines_the_test(quantity)]
        super().__init__(table, [name for name in self.results if not quantities[name].kind.is_curve], owner, reach)
        self.quantities, self.owner = quantities, owner
        self.differing = {name: self._differs(name) for name in self.inputs}
        if "failure_mode" in table and not quantities["failure_mode"].declared:
            self.differing["failure_mode"] = self._fail_differently()
        self.differing_inputs = self.count(self.differing.values())
        self.agreeing_inputs = self.count(self.agree(name) for name in self.inputs) + self.comparable("fc_cyl")

    def _differs(self, name: str) -> np.ndarray:
        if not self.quantities[name].declared:
            return self.differ(name) & self._has_meaning(name)
        # The user's own quantity is what the table is about, so an empty cell, or "none", is a value of its own.
        # Another series' compiler may have rounded it.
        differs = self.differ(name, SAME_DECLARED)
        if not self.quantities[name].is_text:
            differs &= self.same_series() | ~self.agree_but_for_rounding(name, self.quantities[name].scale)
        return differs | (self.in_one_dataset() & ~self.equal(present(self.table[name])))

    def _fail_differently(self) -> np.ndarray:
        """Compilers word one mode in many ways. It differs where it makes a lower bound of one row alone."""
        texts, differ = self.table["failure_mode"], np.zeros(len(self.first), dtype=bool)
        for result, modes in failure_modes(self.quantities).items():
            if result in self.table:
                bounds = {text for text in set(texts) if text and modes.kind(text) == ANOTHER_WAY}
                differ |= ~self.equal(np.array([text in bounds for text in texts], dtype=bool))
        return differ & self.both(present(texts))

    def _has_meaning(self, name: str) -> np.ndarray | bool:
        """A rounded ratio adds nothing to its length, and the strength of web steel that is absent means nothing."""
        if name in RATIO_OF:
            return ~self.comparable(RATIO_OF[name])
        if name not in WEB_RATIOS:
            return True
        return WEB_RATIOS[name] in self.table and self.both(self.table[WEB_RATIOS[name]] > 0)

    def in_one_dataset(self) -> np.ndarray:
        return self.equal(self.owner)

    def same_series(self) -> np.ndarray:
        return self.in_one_dataset() & self.equal(self.table["series"])

    def unnamed(self) -> np.ndarray:
        return self.both(np.strings.startswith(self.names, "(row"))

    def same_name(self) -> np.ndarray:
        return self.equal(self.names) & ~self.unnamed()

    def same_concrete(self) -> np.ndarray:
        """Compilers convert between cube and cylinder by different factors. Rows without a strength do not differ."""
        if "fc_cyl" not in self.table:
            return np.full(len(self.first), True)
        given = [name for name in CONCRETE_STRENGTHS if name in self.table]
        converted = self.count(self.given(name) for name in given) == 0
        rounded = self.count(self.given(name) & self.agree_but_for_rounding(name) for name in given) > 0
        return rounded | ~self.differ("fc_cyl", np.where(converted, SAME_CONVERTED_CONCRETE, SAME_CONCRETE))

    def same_section(self) -> np.ndarray:
        return (self.agreeing_inputs >= 2) & (self.count(self.differ(name) for name in SECTION) == 0)

    def same_section_and_concrete(self) -> np.ndarray:
        return self.same_section() & self.same_concrete()

    def same_result(self, tolerance: float) -> np.ndarray:
        agreeing = self.count(self.agree(name, tolerance) for name in self.results)
        differing = self.count(self.differ(name, tolerance) for name in self.results)
        return (agreeing >= 1) & (differing == 0)

    def enough_agree_without_a_name(self) -> np.ndarray:
        return self.same_result(EXACT) | (self.agreeing_inputs >= FEWEST_AGREEING_UNNAMED)

    def equal_rows(self) -> np.ndarray:
        unequal = self.count(self.differ(name, EXACT) for name in (*self.inputs, "fc_cyl"))
        return self.same_result(EXACT) & (unequal == 0)

    def equal_rows_without_names(self) -> np.ndarray:
        return self.unnamed() & self.equal_rows()

    def pasted_twice(self) -> np.ndarray:
        """Three rows on end, with three results, that stand again in the same order under whatever names."""
        return self._in_runs(self.equal_rows())

    def miscopied_run(self) -> np.ndarray:
        """Such a run with the very same results, but with an input that differs."""
        close = self.same_result(EXACT) & self.same_concrete() & self.in_one_dataset()
        return self._in_runs(close & (self.differing_inputs <= MOST_MISCOPIED)) & (self.differing_inputs > 0)

    def copy_but_for_a_declared_value(self) -> np.ndarray:
        """These would be repeats if the column were not read, so declaring it must not hide them. Nor must a
        failure mode."""
        names = [name for name in self.differing if self.quantities[name].declared or name == "failure_mode"]
        own = self.count(self.differing[name] for name in names)
        alike = self.same_section_and_concrete() & ~self.same_series() & self.copy_between_series()
        return alike & (own > 0) & (own == self.differing_inputs)

    def _in_runs(self, equal: np.ndarray) -> np.ndarray:
        pairs, pasted = set(zip(self.first[equal].tolist(), self.second[equal].tolist(), strict=True)), set()
        for first, second in pairs:
            run = {(first + step, second + step) for step in range(3)}
            if run <= pairs and pairs.isdisjoint({(first, first + 1), (first + 1, first + 2)}):
                pasted |= run
        found = np.zeros(len(equal), dtype=bool)
        found[equal] = [
            pair in pasted for pair in zip(self.first[equal].tolist(), self.second[equal].tolist(), strict=True)
        ]
        return found

    def copy_within_a_series(self) -> np.ndarray:
        """Twins have the same inputs, and replicates share a name or stand together. So the result must be exact."""
        far_apart = self.second - self.first > REPLICATES_APART
        return (
            (self.same_name() & self.same_result(EXACT))
            | (self.equal_rows_without_names() & far_apart & ~self.differ_where_unread())
            | self.pasted_twice()
        )

    def differ_where_unread(self) -> np.ndarray:
        """A column in which no value stands twice only counts the rows."""
        codes = [pd.factorize(values)[0] for name, values in self.table.items() if name.startswith(UNREAD)]
        return self.count(~self.equal(one) for one in codes if one.max() + 1 < (one >= 0).sum()) > 0

    def copy_between_series(self) -> np.ndarray:
        """Compilers rename specimens. Within one table that needs a closer result, since it excludes a row."""
        close = np.where(self.in_one_dataset(), self.same_result(SAME_RESULT_RENAMED), self.same_result(SAME_RESULT))
        return (self.same_name() & self.same_result(SAME_RESULT)) | (close & self.enough_agree_without_a_name())

    def one_test_twice(self) -> np.ndarray:
        is_copy = np.where(self.same_series(), self.copy_within_a_series(), self.copy_between_series())
        return self.same_section_and_concrete() & (self.differing_inputs == 0) & is_copy

    def same_stirrups(self) -> np.ndarray | bool:
        """Whether both have stirrups, or neither."""
        return "rho_v" not in self.table or self.equal(self.table["rho_v"] > 0) | ~self.comparable("rho_v")

    def one_beam_in_two_compilations(self) -> np.ndarray:
        """The width, a depth, the concrete and the result agree, and no name or word speaks against it."""
        one_unnamed = ~self.both(~np.strings.startswith(self.names, "(row"))
        result = np.where(
            self.same_name(), self.same_result(SAME_RESULT), one_unnamed & self.same_result(SAME_RESULT_UNNAMED)
        )
        section = (
            self.agree("b") & (self.agree("h") | self.agree("d")) & self.comparable("fc_cyl") & self.same_concrete()
        )
        telling = [name for name, one in self.quantities.items() if one.declared or one.is_text]
        others = [rows for name, rows in self.differing.items() if name in telling]
        return ~self.in_one_dataset() & result & section & (self.count(others) == 0)

    def miscopied_by_habit(self, copies: np.ndarray) -> np.ndarray:
        """Two compilations that share tests may disagree on an input for whole series of them, such as on the span
        between the plates' edges or their centres. That several beams agree in all else by chance is not credible."""
        alike = self.one_beam_in_two_compilations() & self.same_stirrups() & self.without_a_partner(copies)
        found = np.zeros(len(self.first), dtype=bool)
        for first, second in set(zip(self.owner[self.first[alike]], self.owner[self.second[alike]], strict=True)):
            between = (self.owner[self.first] == first) & (self.owner[self.second] == second)
            rare = [rows for rows in self.differing.values() if (rows & alike & between).sum() < FEWEST_FOR_HABIT]
            if (copies & between).sum() >= FEWEST_FOR_HABIT:
                found |= alike & between & (self.count(rare) == 0)
        return found

    def without_a_partner(self, copies: np.ndarray) -> np.ndarray:
        """Where neither row has a copy in the other's dataset already."""
        datasets = np.unique(self.owner, return_inverse=True)[1]
        ends = [
            rows * len(datasets) + datasets[others]
            for rows, others in ((self.first, self.second), (self.second, self.first))
        ]
        return np.asarray(~np.isin(ends, np.array(ends)[:, copies]).any(axis=0))

    def one_name_with_other_values(self) -> np.ndarray:
        disagrees = self.differing_inputs + self.count(self.differ(name, SAME_RESULT) for name in self.results) > 0
        much_alike = self.same_result(SAME_RESULT) | (self.differing_inputs <= 2)
        return self.same_name() & self.same_section_and_concrete() & much_alike & disagrees

    def one_name_and_result_with_similar_concrete(self) -> np.ndarray:
        similar = self.agree("fc_cyl", SAME_CONVERTED_CONCRETE) & self.same_section() & self.same_stirrups()
        return self.same_name() & self.same_result(SAME_RESULT) & similar

    def renamed_with_other_values(self) -> np.ndarray:
        close = self.same_result(SAME_RESULT_RENAMED) & self.enough_agree_without_a_name() & self.same_stirrups()
        return ~self.in_one_dataset() & self.same_section_and_concrete() & close

    def may_be_one_test(self, certain: np.ndarray) -> np.ndarray:
        by_name = self.one_name_with_other_values() | self.one_name_and_result_with_similar_concrete()
        by_values = (self.renamed_with_other_values() | self.one_beam_in_two_compilations()) & self.without_a_partner(
            certain
        )
        by_values |= self.miscopied_run() | self.copy_but_for_a_declared_value()
        return by_name | by_values | (self.equal_rows_without_names() & self.same_section_and_concrete())

    def differences(self, chosen: list[int]) -> Iterator[tuple[Note, ...]]:
        differing = {name: self.differ(name, SAME_RESULT) for name in self.results} | self.differing
        differing["fc_cyl"] = ~self.same_concrete()
        for pair in chosen:
            yield tuple(self._compared(name, pair) for name, rows in differing.items() if rows[pair])

    def _compared(self, name: str, pair: int) -> Note:
        quantity, values = self.quantities[name], self.table[name][[self.second[pair], self.first[pair]]]
        own, other = (str(value) if quantity.is_text else shown(quantity, value) for value in values)
        return Note("{quantity} {value} against {other}", quantity=name, value=own, other=other)


def _is_result(quantity: Quantity) -> bool:
    """Other measured values, such as a total load, only repeat these."""
    is_main = quantity.declared or quantity.name in SUBJECTS
    return quantity.measured and is_main and not quantity.is_text


def _defines_the_test(quantity: Quantity) -> bool:
    """Any input but the labels. The concrete has its own rule."""
    return not quantity.measured and quantity.name not in ("specimen", "series", *CONCRETE_STRENGTHS)


def find_repeats(table: Table, quantities: dict[str, Quantity], owner: np.ndarray | None = None) -> list[Repeat]:
    """Pairs of rows that are, or may be, one specimen. With `owner`, only kept rows of different datasets."""
    rules = Rules(table, quantities, np.zeros(len(table["row"])) if owner is None else owner)
    wanted = rules.in_one_dataset() if owner is None else ~rules.in_one_dataset()
    if owner is not None:
        wanted &= rules.both(table["excluded"] == "")
    copies = wanted & rules.one_test_twice()
    certain = copies | (wanted & rules.miscopied_by_habit(copies))
    chosen = np.flatnonzero(wanted & (certain | rules.may_be_one_test(certain))).tolist()
    return [
        Repeat(int(rules.first[pair]), int(rules.second[pair]), bool(certain[pair]), differences)
        for pair, differences in zip(chosen, rules.differences(chosen), strict=True)
    ]
