"""Record claims and judge them. A tolerance comes from printed digits or a stated assumption, never from the result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.tables.storing import Row
from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, Text, later, parts, together
from beamproof.reading.dataset import Dataset

REPRODUCED, DIFFERS, NOT_CHECKABLE = "reproduced", "differs", "not_checkable"
# What a row rests on. Only the first can count against a paper.
PAPERS_OWN, OUR_RECONSTRUCTION = Note("the paper's own data"), Note("our reconstruction")
NOT_CLAIMED = Note("not what the paper claims")
YES, MEAN, COV_N = Note("yes"), Note("mean"), Note("CoV (divisor n)")
FROM_TO = later("{low} to {high}")


def at(place: Text, what: Text) -> Note:
    return Note("{place}: {what}", place=place, what=what)


def in_table(number: int | str, what: Text, specimen: str = "") -> Note:
    table = Note("Table {n}, {name}", n=number, name=specimen) if specimen else Note("Table {n}", n=number)
    return at(table, what)


def in_section(number: int, what: Text) -> Note:
    return at(Note("Section {n}", n=number), what)


def conclusion(number: int, what: Text) -> Note:
    return at(Note("Conclusion {n}", n=number), what)


@dataclass(kw_only=True)
class ClaimRow(Row):
    TABLE = "audit"
    paper: str
    claim: Text
    printed: Text
    recomputed: Text
    verdict: str
    reason: Text
    tolerance: float
    topic: Text
    basis: Text
    finding: Text  # the same for all rows that differ for one cause
    gap: float  # between the two figures, as a share of the larger

    def is_no_evidence(self, basis: Text, why: Text) -> None:
        """The comparison stays on record, but counts neither for the paper nor against it."""
        self.verdict, self.basis, self.reason, self.finding = NOT_CHECKABLE, basis, why, ""


class Lacking(Exception):
    """The study does not hold what a check needs."""


def read_printed(folder: Path, name: str) -> pd.DataFrame:
    """A printed table as text, since its digits matter."""
    try:
        return pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False, encoding="utf-8-sig")
    except (OSError, ValueError) as error:
        raise InputError(f"printed/{name}.csv cannot be read ({error}). Restore it from a new study.") from None


def stated(folder: Path, paper: str, *keys: str) -> str:
    """Figures of a paper as it prints them."""
    printed = read_printed(folder, "statements").query("paper == @paper").set_index("key")["printed"]
    return ", ".join(printed[key] for key in keys)


def rounding(printed: str) -> float:
    """Half a unit of the last printed digit."""
    return 0.5 * 10.0 ** -len(printed.partition(".")[2])


def propagated(function: Callable[[np.ndarray], Any], values: Any, errors: Any) -> tuple[float, float]:
    """A function's value, and the most that errors of these sizes in its arguments could move it."""
    values = np.asarray(values, dtype=float)
    centre = float(function(values))
    return centre, sum(
        abs(float(function(values + move)) - centre) for move in np.diag(np.broadcast_to(errors, len(values)))
    )


def population_cov(values: np.ndarray) -> float:
    """With the divisor n, as some papers print it."""
    return values.std() / values.mean()


@dataclass
class Claims:
    paper: str
    datasets: Mapping[str, Dataset]
    folder: Path
    topic: Text = ""
    rows: list[Row] = field(default_factory=list)

    def printed(self, name: str) -> pd.DataFrame:
        return read_printed(self.folder, name)

    def statement(self, key: str) -> str:
        return self._statements[self.paper, key]

    @cached_property
    def _statements(self) -> dict[tuple[str, str], str]:
        return {(row.paper, row.key): row.printed for row in self.printed("statements").itertuples()}

    def specimens(self, datasets: Sequence[str], names: Sequence[str], needed: str) -> pd.DataFrame:
        """The paper's own specimens, by name, whatever the user has added to their files."""
        found = [self.datasets[name].specimens for name in datasets if name in self.datasets]
        table = pd.concat(found).drop_duplicates("specimen").set_index("specimen") if found else pd.DataFrame()
        if table.reindex(index=names, columns=needed.split()).isna().any(axis=None):
            raise Lacking(Note("the study no longer holds all the paper's specimens in {names: and }", names=datasets))
        return table.loc[list(names)]

    def number(
        self,
        claim: Text,
        printed: str,
        value: float,
        slack: float = 0,
        basis: Text = "",
        cause: Text = "",
        finding: Text = "",
    ) -> ClaimRow:
        """`slack` is what rounded or assumed inputs allow, as `basis` says. `cause` explains a difference."""
        tolerance = rounding(printed) + slack
        agrees = abs(value - float(printed)) <= tolerance + 1e-12
        kind = (
            later("within ±{size:.2g}, from {sources: and }")
            if agrees
            else later("beyond ±{size:.2g}, from {sources: and }")
        )
        allowed = Note(kind, size=tolerance, sources=[Note("the printed digits"), *parts(basis)])
        reason = together(allowed, "" if agrees else cause)
        digits = len(printed.partition(".")[2]) + 1
        row = self._add(
            claim, printed, f"{value:.{digits}f}", REPRODUCED if agrees else DIFFERS, reason, finding or cause
        )
        row.tolerance, row.gap = tolerance, abs(value - float(printed)) / max(abs(value), abs(float(printed)), 1e-12)
        return row

    def from_printed(
        self, claim: Text, printed: str, function: Callable[[np.ndarray], Any], inputs: Sequence[str], cause: Text = ""
    ) -> None:
        """A figure that should follow from other printed figures."""
        value, slack = propagated(function, [float(text) for text in inputs], [rounding(text) for text in inputs])
        self.number(claim, printed, value, slack, Note("those of the figures that it follows from"), cause)

    def words(self, claim: Text, printed: Text, recomputed: Text, holds: bool, reason: Text) -> ClaimRow:
        return self._add(claim, printed, recomputed, REPRODUCED if holds else DIFFERS, reason)

    def not_checkable(self, claim: Text, printed: Text, reason: Text) -> None:
        self._add(claim, printed, "", NOT_CHECKABLE, reason)

    def _add(
        self, claim: Text, printed: Text, recomputed: Text, verdict: str, reason: Text, finding: Text = ""
    ) -> ClaimRow:
        row = ClaimRow(
            paper=self.paper,
            claim=claim,
            printed=printed,
            recomputed=recomputed,
            verdict=verdict,
            reason=reason,
            tolerance=np.nan,
            topic=self.topic,
            basis=PAPERS_OWN,
            finding=(finding or claim) if verdict == DIFFERS else "",
            gap=np.nan,
        )
        self.rows.append(row)
        return row


def quotient(pair: np.ndarray) -> float:
    return pair[0] / pair[1]
