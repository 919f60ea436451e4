"""A table on its sheet, and the heading of each column."""

import re
from dataclasses import dataclass
from typing import Any

from beamproof.basics.notes import Note, later
from beamproof.reading.files.cells import Sheet, column_letters
from beamproof.reading.headers.names import (
    TESTED,
    Reading,
    split_unit,
    unit_in,
)
from beamproof.reading.headers.stacks import Stacks
from beamproof.vocabulary.spellings import spelling
from beamproof.vocabulary.units import parse_unit

HEADED = later("{line} '{header}'")


def column_note(index: int) -> Note:
    return Note("column {letter}", letter=column_letters(index))


@dataclass
class Heading:
    index: int
    parts: list[str]  # top to bottom
    group: str  # a header above that spans several columns
    reading: Reading | None
    where: str = ""  # in the file, if that is not the column of this index
    is_unique: bool = True

    @property
    def text(self) -> str:
        return " ".join(self.parts)

    @property
    def name(self) -> str:
        """What a description or an option calls it."""
        return " ".join(self.text.split()) if self.is_unique else f"column {column_letters(self.index)}"

    @property
    def place(self) -> Note:
        line = Note("row {row}", row=self.index + 1) if self.where else column_note(self.index)
        return Note(HEADED, line=line, header=self.text) if self.text else line

    @property
    def unit(self) -> str:
        """The unit written in the header, even where the name before it is unknown."""
        written = [unit_in(part) for at, part in enumerate(self.parts) if at or part[0] in "(["]
        # After a name that we do not know, a short unit may be a subscript: nf_tf is no force in tonnes.
        parts = [part for part in self.parts if not re.search(r"_(tf?|N|m|in|ft)$", part, re.IGNORECASE)]
        written += [unit for part in parts for _, unit in split_unit(part) if unit_in(unit)]
        return self.reading.unit if self.reading else next(filter(None, written), "")

    @property
    def bare(self) -> str:
        """The lowest line of the header, without its unit."""
        line = next((part for part in reversed(self.parts) if not unit_in(part)), self.text)
        return next((name for name, unit in split_unit(line) if unit and unit == self.unit), line).strip()

    @property
    def units(self) -> list[str]:
        """Of a header that gives two, as in "kips (kN)"."""
        both = re.search(r"[,\s]([^\s,(]+)\s*\(([^()]+)\)$", self.text)
        first, second = map(parse_unit, both.groups()) if both else (None, None)
        return (
            list(both.groups())
            if both and first and second and first.dimension == second.dimension and first != second
            else []
        )

    def closeness(self, wanted: str) -> int:
        """How well a name fits the column: 4 wholly, 3 a line, 2 but for spelling, 1 but for the unit."""
        texts = [self.text, f"{self.group} {self.text}", *self.parts]
        # A name that spans "tested" and "calculated" means the tested column.
        if self.group and self.reading and self.reading.qualifier == TESTED and wanted == self.group:
            return 5
        if wanted in (*texts, f"column {column_letters(self.index)}", self.where or None):
            return 3 + (wanted == self.text)
        if spelling(wanted) in map(spelling, texts):
            return 2
        return int(spelling(wanted) in [spelling(name) for text in texts for name, _ in split_unit(text)])


@dataclass
class Layout:
    sheet: Sheet
    headings: list[Heading]
    first_row: int  # index of the first row below the header
    width: int  # fields in the header row of a text file
    explanations: int = 0  # the number of a row that explains the headers

    def cells(self, index: int) -> list[Any]:
        """What stands in a column below the header."""
        return [row[index] for row in self.sheet.rows[self.first_row :] if index < len(row) and row[index] != ""]

    def all_headings(self) -> list[Heading]:
        """With those of the columns that have values but no header."""
        rows, headed = self.sheet.rows[self.first_row :], {heading.index for heading in self.headings}
        filled = {index for row in rows for index, cell in enumerate(row) if cell != "" and index not in headed}
        headless = [Heading(index, [], "", None, is_unique=False) for index in filled]
        return sorted(self.headings + headless, key=lambda heading: heading.index)

    def place(self, row: int, heading: Heading) -> Note:
        """A cell as the file has it. `row` counts from 1."""
        row, column = self.sheet.origin(row - 1, heading.index) if self.sheet.origin else (row - 1, heading.index)
        return Note(
            "row {row}, {place}", row=row + 1, place=Note(HEADED, line=column_note(column), header=heading.text)
        )


def headings_of(sheet: Sheet, rows: list[int], stacks: Stacks) -> list[Heading]:
    """From the rows of a header, for each column that has any text in them."""
    width = max(len(sheet.rows[index]) for index in rows)
    lines = [[str(sheet.cell(index, column)) for column in range(width)] for index in rows]
    second_line_has_names = len(lines) > 1 and any(cell and not unit_in(cell) for cell in lines[1][1:])
    is_divided = second_line_has_names and len(lines) > (2 if stacks.explained else 1)
    if len(lines) > 2:
        _spread_the_middle_line(lines, _merged_in(sheet, rows[1]) if sheet.merged else None)
    groups = _groups(lines, _merged_in(sheet, rows[0])) if is_divided else [""] * width
    headings = []
    for index, (stack, group) in enumerate(zip(zip(*lines, strict=True), groups, strict=True)):
        if parts := list(dict.fromkeys(filter(None, stack))):
            headings.append(Heading(index, parts, group, stacks.read(parts, group)))
    return headings


def _merged_in(sheet: Sheet, row: int) -> dict[int, int]:
    """The last column of each merged range that starts in this row, by its first."""
    return {left: right for (top, left), (_, right) in sheet.merged if top == row}


def _spread_the_middle_line(lines: list[list[str]], merged: dict[int, int] | None) -> None:
    """Of three lines, the middle one may span columns too. A sheet without merged cells shows that only by a gap."""
    top, middle, bottom = lines[:3]
    for column in range(1, len(middle)):
        has_only_a_bottom = bottom[column] and not (top[column] or middle[column])
        is_spanned = merged is None or any(first < column <= last for first, last in merged.items())
        if has_only_a_bottom and is_spanned and not unit_in(bottom[column]):
            middle[column] = middle[column - 1]


def _groups(lines: list[list[str]], merged: dict[int, int]) -> list[str]:
    """For each column, the text of the top line that it stands under, such as "Stirrups" above ρ and fy.

    A merged cell says how far its group reaches. Where none is merged, as in a text file, a group reaches the next
    text of the top line, or an empty column.
    """
    groups, group, last = [], "", len(lines[0])
    for column, (top, *below) in enumerate(zip(*lines, strict=True)):
        if top:
            group = top if any(below) else ""
            last = merged.get(column, column) if merged else len(lines[0])
        elif column > last or not any(below):
            group = ""
        groups.append(group)
    return groups
