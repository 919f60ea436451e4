"""One sheet of the workbook: its columns by their plain headers, and the problems of its cells."""

import re
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from beamproof.basics.errors import PLACED
from beamproof.basics.notes import Note
from beamproof.reading.dataset import Doubt
from beamproof.reading.files.cells import Sheet, cell_name, column_letters
from beamproof.reading.values.columns import as_text

HEADER = re.compile(r"(?P<name>[^\s\[(]+)\s*(?:[\[(]\s*(?P<unit>.*?)\s*[\])])?")
ROWS_SEARCHED = 20
NOTES = "notes"  # the header of a column that is never read
SPARE = "…"  # what the meaning of an unused spare column ends with
NO_HEADER = Note(
    "this column needs a header: a name in letters, digits and _, and for numbers a unit, as in r [%]. "
    "Under the header notes it is not read."
)
IN_ERROR = Note("the cell shows an error, such as #NAME? or #DIV/0!. Mend it.")
UNSTORED = Note("the cell holds an Excel formula without its value. Open the workbook in Excel, and save it.")


class Column(NamedTuple):
    index_: int
    name: str
    unit: str
    header: str
    meaning: str  # what stands above the header


class Page:
    """`first` is a header that the sheet must have, by which their row is found."""

    def __init__(self, file: str, sheet: Sheet, first: str) -> None:
        self.file, self.sheet = file, sheet
        self.problems: dict[tuple[int, int], Note] = {}  # one for each cell
        self.columns: dict[str, Column] = {}
        self.unread: list[Note] = []
        self.doubts: list[Doubt] = []
        self.rows: list[int] = []
        self.top = next((at for at, row in enumerate(sheet.rows[:ROWS_SEARCHED]) if first in row), -1)
        if self.top < 0:
            self.complain(1, 0, Note("the header '{name}' is missing from this sheet. Type it in again.", name=first))
            return
        self._fill_merged_cells()
        for index in range(max(map(len, sheet.rows))):
            self._read_header(index)
        read = [column.index_ for column in self.columns.values()]
        for places, problem in ((sheet.errors, IN_ERROR), (sheet.unstored, UNSTORED)):
            for row, index in places:
                if row > self.top and index in read:
                    self.complain(row, index, problem)
        below = range(self.top + 1, len(sheet.rows))
        self.rows = [row for row in below if any(sheet.cell(row, index) != "" for index in read)]

    def _fill_merged_cells(self) -> None:
        for (top, left), (bottom, _) in self.sheet.merged:
            for row in self.sheet.rows[top + 1 : bottom + 1] if top > self.top else ():
                row[left : left + 1] = self.sheet.rows[top][left : left + 1]

    def _read_header(self, index: int) -> None:
        header, above = (as_text(self.sheet.cell(row, index)) if row >= 0 else "" for row in (self.top, self.top - 1))
        has_values = any(self.sheet.cell(row, index) != "" for row in range(self.top + 1, len(self.sheet.rows)))
        found, meaning = HEADER.fullmatch(header), "" if above.endswith(SPARE) else above
        if header == NOTES or not (header or has_values):
            return
        if not header and not above:  # such as one that serves the formulas of other cells
            self.unread.append(self.column_place(index))
        elif not found or not found["name"].isidentifier():
            self.complain(self.top, index, NO_HEADER)
        elif other := self.columns.get(found["name"]):
            letter = column_letters(other.index_)
            self.complain(self.top, index, Note("column {letter} has this header too. Keep one.", letter=letter))
        else:
            self.columns[found["name"]] = Column(index, found["name"], found["unit"] or "", header, meaning)

    def cells(self, column: Column) -> dict[int, Any]:
        """By their rows, from 0."""
        return {row: self.sheet.cell(row, column.index_) for row in self.rows}

    def place(self, row: int, index: int) -> Note:
        return Note(
            "{file}, sheet '{name}', cell {cell}", file=self.file, name=self.sheet.name, cell=cell_name((row, index))
        )

    def column_place(self, index: int) -> Note:
        line = Note("column {letter}", letter=column_letters(index))
        return Note("sheet '{name}', {place}", name=self.sheet.name, place=line)

    def lacks(self, problem: Note) -> None:
        """Said of the first free cell among the headers."""
        taken = {index for row, index in self.problems if row == self.top}
        free = (index for index in count() if index not in taken and self.sheet.cell(self.top, index) == "")
        self.complain(self.top, next(free), problem)

    def complain(self, row: int, index: int, problem: Note) -> None:
        self.problems.setdefault((row, index), Note(PLACED, place=self.place(row, index), what=problem))

    def complain_of(self, name: str, rows: Any, problem: Note) -> None:
        """`rows` chooses among the filled rows, as an index of NumPy does."""
        for row in np.array(self.rows, dtype=int)[rows].tolist():
            self.complain(row, self.columns[name].index_, problem)
