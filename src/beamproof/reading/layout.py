"""Where the table is on a sheet: its header, and which rows below it are specimens."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from beamproof.basics.errors import InputError, Question, Questions
from beamproof.basics.notes import Note, later
from beamproof.reading.cells import Sheet, column_letters
from beamproof.reading.description import Description
from beamproof.reading.headers import (
    CONCRETE,
    ROW_NUMBER,
    TESTED,
    YIELD,
    Headers,
    Reading,
    is_only_a_qualifier,
    split_unit,
    unit_in,
)
from beamproof.reading.marks import holds_a_number
from beamproof.reading.numbers import is_missing, is_number
from beamproof.reading.reshape import TRANSPOSED, reshape
from beamproof.reading.stacks import Stacks
from beamproof.vocabulary.quantities import STRENGTHS
from beamproof.vocabulary.spellings import spelling
from beamproof.vocabulary.units import parse_unit

ROWS_SEARCHED = 60
HEADED = later("{line} '{header}'")
# A sheet with no other headers than these describes materials, not specimens.
MATERIALS = (*STRENGTHS, "Ec", "Es", "db", "specimen", "density", "concrete_type", "d_g", CONCRETE, YIELD, ROW_NUMBER)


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
        written = [unit_in(part) for part in self.parts[1:]]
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
        """How well a description's name for a column fits: 3 exactly, 2 but for spelling, 1 but for the unit."""
        texts = [self.text, f"{self.group} {self.text}", *self.parts]
        # A name that spans "tested" and "calculated" means the tested column.
        if self.group and self.reading and self.reading.qualifier == TESTED and wanted == self.group:
            return 4
        if wanted in (*texts, f"column {column_letters(self.index)}", self.where or None):
            return 3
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


class Candidate(NamedTuple):
    """The row of a sheet that is most like a header."""

    known: int
    firm: int
    row: int
    sheet: Sheet
    only_materials: bool


def candidate(sheet: Sheet, headers: Headers, description: Description) -> Candidate:
    described = {spelling(column.header) for column in description.columns.values()}

    def of_row(index: int) -> Candidate:
        texts = {cell for cell in sheet.rows[index] if isinstance(cell, str) and 0 < len(cell) < 200}
        named = {text for text in texts if spelling(text) in described}
        readings = [reading for text in texts - named if (reading := headers.read(text))]
        old = sum(not reading.is_tentative for reading in readings)
        only_materials = not named and all(reading.name in MATERIALS for reading in readings)
        return Candidate(len(named) + len(readings), len(named) + old, index, sheet, only_materials)

    if description.header_row:
        index = description.header_row - 1
        count = max(2, len(sheet.rows[index])) if index < len(sheet.rows) else 0
        return Candidate(count, count, index, sheet, False)
    rows = [of_row(index) for index in range(min(len(sheet.rows), ROWS_SEARCHED))]
    return max(rows, key=_likeness, default=Candidate(0, 0, 0, sheet, False))


def _likeness(row: Candidate) -> tuple[int, int]:
    return row.firm if row.firm > 2 else 0, row.known


def choose_sheet(file: str, sheets: list[Sheet], description: Description) -> Candidate:
    headers = Headers(description.vocabulary())
    found = []
    for sheet in sheets:
        if not (description.sheet and sheet.name) or sheet.name == description.sheet:
            as_it_is = candidate(sheet, headers, description)
            reshaped = None if description.header_row else reshape(sheet, headers, as_it_is.known)
            found.append(candidate(reshaped, headers, description) if reshaped else as_it_is)
    found = [one for one in found if one.known > 1 and not one.only_materials] or found
    best = max(found, key=_likeness, default=None)
    if best is None or (best.known < 2 and not _heads_numbers(best)):
        raise InputError(
            f"{file}: found no header in the first {ROWS_SEARCHED} rows. Name the columns like 'specimen', 'b [mm]', "
            "'V_test [kN]', or map them ('columns:' in the description, or --column)."
        )

    def is_rival(other: Candidate) -> bool:
        if best.firm < 2:
            return other.known >= max(2, best.known / 2)
        return other.firm >= max(2, best.firm / 2) and not other.sheet.reshaped

    rivals = [other.sheet.name for other in found if other.sheet.name and (other is best or is_rival(other))]
    if len(rivals) > 1:
        text = (
            f"{file}: the sheets {', '.join(map(repr, rivals))} all look like tables of specimens. "
            "Choose one ('sheet:' in the description, or --sheet)."
        )
        raise Questions([Question(text, ("--sheet", best.sheet.name))])
    return best


def _heads_numbers(row: Candidate) -> bool:
    """A row of words above a row of numbers is a header, however few of them we know."""
    below = row.sheet.rows[row.row + 1] if row.row + 1 < len(row.sheet.rows) else []
    return row.known > 0 and len(_words(row.sheet, row.row)) > 2 and sum(map(is_number, below)) > 2


def layout_of(header: Candidate, headers: Headers) -> Layout:
    sheet = header.sheet
    rows = _header_rows(sheet, header.row, headers)
    explained = len(rows) > 1 and rows[-1] > header.row and _explains(sheet, header.row, rows[-1], headers)
    divided = rows[-1] > header.row and not _is_known(_words(sheet, rows[-1]), headers)
    headings = _headings(sheet, rows, Stacks(headers, explained, divided))
    for heading in headings:
        heading.where = f"row {heading.index + 1}" if sheet.reshaped == TRANSPOSED else ""
        heading.is_unique = sum(heading.text in (other.text, *other.parts) for other in headings) == 1
    return Layout(sheet, headings, rows[-1] + 1, len(sheet.rows[header.row]), rows[-1] + 1 if explained else 0)


def _explains(sheet: Sheet, main: int, index: int, headers: Headers) -> bool:
    """Whether a row has words of its own under most of the headers, and under no gap."""
    heads = [column for column, cell in enumerate(sheet.rows[main]) if cell != ""]
    texts = {column: str(cell) for column, cell in enumerate(sheet.rows[index]) if not is_missing(cell)}
    prose = [text for text in texts.values() if not (unit_in(text) or headers.read(text) or is_only_a_qualifier(text))]
    prose = [text for text in prose if not re.fullmatch(r"[!-~Φφ]*\d", text)]  # names and notation, as L1 or Φ8@150
    return set(texts) <= set(heads) and len(texts) >= 0.6 * len(heads) and len(prose) >= max(2, 0.4 * len(texts))


def _words(sheet: Sheet, index: int) -> list[str]:
    """A row's texts, or none if it holds a number."""
    row = sheet.rows[index] if 0 <= index < len(sheet.rows) else []
    return [] if any(map(is_number, row)) else [str(cell) for cell in row if not is_missing(cell)]


def _is_known(texts: list[str], headers: Headers) -> bool:
    return any(map(unit_in, texts)) or sum(map(headers.is_firm, texts)) >= min(2, len(texts)) > 0


def _header_rows(sheet: Sheet, main: int, headers: Headers) -> list[int]:
    rows = [main]
    above = _words(sheet, main - 1)
    # A lone text in the first cell is a title; a lone one further right heads a group.
    if len(above) > 1 or (above and (sheet.rows[main - 1][0] == "" or headers.is_firm(above[0]))):
        rows.insert(0, main - 1)
    below = [
        index for index in range(main + 1, min(main + 6, len(sheet.rows))) if any(c != "" for c in sheet.rows[index])
    ]
    for index in below[:2]:
        texts = _words(sheet, index)
        is_spelt = sum(headers.read(text) is not None for text in texts) >= min(2, len(texts)) > 0
        if not (_is_known(texts, headers) or is_spelt or (texts and _continues(sheet, main, index, headers))):
            break
        rows.append(index)
    return rows


def _continues(sheet: Sheet, main: int, index: int, headers: Headers) -> bool:
    """Whether a row of unknown words belongs to the header: it explains it, or divides one heading in two."""
    row = sheet.rows[index]
    if any(map(holds_a_number, row)):
        return False
    under_a_gap = [
        column
        for column in range(1, len(row))
        if row[column] != "" and row[column - 1] != "" and sheet.cell(main, column) == ""
    ]
    divides = any(sheet.cell(main, column - 1) != "" for column in under_a_gap) and row[0] == ""
    qualifies = any(is_only_a_qualifier(str(cell)) for cell in row[1:])
    return divides or qualifies or _explains(sheet, main, index, headers)


def _headings(sheet: Sheet, rows: list[int], stacks: Stacks) -> list[Heading]:
    width = max(len(sheet.rows[index]) for index in rows)
    block = [[str(cell) for cell in sheet.rows[index]] + [""] * (width - len(sheet.rows[index])) for index in rows]
    has_groups = len(block) > 1 + stacks.explained and any(cell and not unit_in(cell) for cell in block[1][1:])
    # A merged header says how far its group reaches. In a text file it reaches the next one.
    reach = {left: right for (top, left), (_, right) in sheet.merged if top == rows[0]}
    if len(block) > 2:  # the middle row of three may span columns too
        for index in range(1, width):
            spans = any(top == rows[1] and left < index <= right for (top, left), (_, right) in sheet.merged)
            if block[2][index] and not (block[0][index] or block[1][index]) and (spans or not sheet.merged):
                block[1][index] = block[1][index - 1] if not unit_in(block[2][index]) else ""
    headings, group, end = [], "", width
    for index, stack in enumerate(zip(*block, strict=True)):
        parts = list(dict.fromkeys(filter(None, stack)))
        if has_groups and stack[0]:
            group, end = (stack[0] if any(stack[1:]) else ""), reach.get(index, index if reach else width)
        if not parts or index > end:
            group = ""
        if parts:
            headings.append(Heading(index, parts, group, stacks.read(parts, group)))
    return headings
