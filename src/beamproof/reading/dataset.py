"""A dataset: its specimens, what screening found, and where it came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel

from beamproof.basics.frames import load_table, save_table
from beamproof.basics.notes import Note, Text, together
from beamproof.reading.description import Declared, vocabulary
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import ORIGIN, Table, present

SCREENING_COLUMNS = ["dataset", "specimen", "row", "check", "action", "detail"]
FLAGGED, EXCLUDED, SKIPPED, COUNTED_ONCE = "flagged", "excluded", "skipped", "counted_once"
LOWER_BOUND, INFERRED = "lower_bound", "inferred"
UNREAD = "unread."  # the column unread.Age holds the values under the header Age
LOAD_STEPS = 1_000_000  # added to the rows of that sheet of a workbook, past the limit of any table
IGNORED = Note("ignored, as told")


class Finding(NamedTuple):
    specimen: str
    row: int
    check: str
    action: str
    detail: Text
    results: Sequence[str] = ()  # those that a lower bound is about; without any, every strength of the row


class ColumnRead(NamedTuple):
    letter: str  # as in "column C"
    header: str
    quantity: str  # "" if the column was not read
    unit: str
    why_not: Text
    place: Note


class UnreadColumn(NamedTuple):
    """A column that no built-in quantity is read from. Its values stand in the table as they are written."""

    column: str  # of the table
    name: str  # as an option names it
    header: str
    bare: str  # the header without its unit
    unit: str
    place: Note
    is_calculated: bool = False  # by its header
    system: str = ""  # the table's, for a header without a unit


class Doubt(NamedTuple):
    """Something about a table that may change the answer. It never stops a run."""

    note: Note
    advice: str = "."  # what a command adds to it, and a report leaves out
    options: tuple[str, ...] = ()  # that give the likeliest answer
    asks: bool = False  # a command that reads one table stops to ask
    is_open: bool = False  # `add` stops to ask, and the others warn

    @property
    def text(self) -> str:
        return f"{self.note}{self.advice}"


class Provenance(BaseModel, arbitrary_types_allowed=True):
    file: str = ""
    sha256: str = ""
    source: str = ""
    reference: str = ""
    sheet: str = ""
    encoding: str = ""
    columns: list[ColumnRead] = []
    declared: dict[str, Declared] = {}
    kept: list[UnreadColumn] = []
    unread_sheets: list[str] = []
    result_sheets: list[str] = []  # those of them that hold results
    remarks: list[Text] = []  # on how it was read
    doubts: list[Doubt] = []
    steps_passed_over: int = 0  # of long curves
    is_workbook: bool = False  # one that `init` made

    def not_read(self, even_if_told: bool = True) -> Text:
        """The columns and sheets that were not read."""
        columns = [
            Note("{what} ({why})", what=one.place, why=one.why_not) if one.why_not else one.place
            for one in self.columns
            if not one.quantity and (even_if_told or one.why_not != IGNORED)
        ]
        return together(*columns, *(Note("sheet '{name}'", name=name) for name in self.unread_sheets))

    def messages(self, even_if_told: bool = True) -> list[str]:
        """What every command that reads the table says about it."""
        said = [f"{self.file}: {remark}." for remark in self.remarks]
        warned = [doubt.note.fields.get("place") for doubt in self.doubts]
        others = self.model_copy(update={"columns": [one for one in self.columns if one.place not in warned]})
        said += [f"{self.file}: not read: {unread}"] if (unread := others.not_read(even_if_told)) else []
        return said + [f"warning: {self.file}, {doubt.text}" for doubt in self.doubts]


@dataclass
class Dataset:
    """`specimens` has the `row` of the file and a column per quantity, in N, mm and MPa, with its origin beside it,
    and a column for each that was not read. Screening adds these:

    excluded     why it counts in no statistic, or ""
    lower_bound  why its strength is only a lower bound, or "". Of several strengths this is about the first, and
                 another has a column such as lower_bound.tau_test if its bounds differ: see `lower_bounds`
    flags        doubts about its values that a prediction should show
    identity     the same for all rows of one specimen
    family       its series, one name for all labels of it; an inferred one; or ""
    flagged.…    whether it reached its flexural capacity, and whether its values are in doubt
    """

    name: str
    specimens: pd.DataFrame
    findings: list[Finding] = field(default_factory=list)
    provenance: Provenance = field(default_factory=Provenance)

    @property
    def quantities(self) -> dict[str, Quantity]:
        return vocabulary(self.provenance.declared)

    def origins(self) -> list[tuple[str, Note]]:
        """Each quantity with each origin that its values have."""
        names = [name for name in self.quantities if ORIGIN + name in self.specimens]
        return [(name, origin) for name in names for origin in self.specimens[ORIGIN + name].unique() if origin]

    def screening(self, more: list[Finding] | None = None) -> pd.DataFrame:
        rows = [(self.name, *finding[:-1]) for finding in self.findings + (more or [])]
        return pd.DataFrame(rows, columns=SCREENING_COLUMNS).sort_values("row", kind="stable")

    def save(self, path: Path) -> None:
        save_table(self.specimens, path, [self.name, self.findings, self.provenance.model_dump()])

    @classmethod
    def load(cls, path: Path) -> Self:
        table, (name, findings, provenance) = load_table(path)
        return cls(name, table, [Finding(*finding) for finding in findings], Provenance(**provenance))


def as_arrays(specimens: pd.DataFrame) -> Table:
    """Columns as NumPy arrays: a missing number is NaN, a missing text None."""
    return {
        name: column.to_numpy() if column.dtype.kind in "fiub" else column.to_numpy(dtype=object, na_value=None)
        for name, column in specimens.items()
    }


def as_specimens(table: Table) -> pd.DataFrame:
    def kind(name: str, values: np.ndarray) -> Any:
        has_notes = name in ("excluded", "flags") or name.startswith((ORIGIN, LOWER_BOUND))
        return "str" if values.dtype == object and not has_notes else values.dtype

    return pd.DataFrame({name: pd.Series(values, dtype=kind(name, values)) for name, values in table.items()})


def lower_bounds(table: Table, result: str) -> np.ndarray:
    """For each row, why this result is only a lower bound, or an empty text."""
    own = table.get(f"{LOWER_BOUND}.{result}", table[LOWER_BOUND])
    return np.where(present(own), own, table[LOWER_BOUND])  # in a pool, only some datasets have its column


def finding_at(
    table: Table, position: int | np.integer, check: str, action: str, detail: Text, results: Sequence[str] = ()
) -> Finding:
    return Finding(table["specimen"][position], int(table["row"][position]), check, action, detail, results)


def findings_at(
    table: Table, rows: np.ndarray, check: str, action: str, detail: Text | Callable[[Any], Text]
) -> list[Finding]:
    """A finding for each chosen row. `detail` is a text, or a function of the row's position."""
    return [
        finding_at(table, i, check, action, detail(i) if callable(detail) else detail) for i in np.flatnonzero(rows)
    ]


def is_an_end_of_a_curve(row: int, check: str) -> bool:
    """Of a workbook's excluded row: a zero, or a step past the peak. Every curve has them."""
    return row > LOAD_STEPS and check in ("impossible_value", "after_peak")


def row_note(row: int) -> Note:
    return Note("load steps, row {row}", row=row - LOAD_STEPS) if row > LOAD_STEPS else Note("row {row}", row=row)


def row_and_name(row: int, specimen: str) -> Note:
    """A specimen without a name is called after its row."""
    is_named = specimen not in ("", f"(row {row})")
    return Note("{row} ({name})", row=row_note(row), name=specimen) if is_named else row_note(row)
