"""Find the sheet that holds the table, and the rows of its header."""

import re
from typing import NamedTuple

from beamproof.basics.errors import InputError, Question, Questions
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Sheet
from beamproof.reading.headers.names import (
    CONCRETE,
    ROW_NUMBER,
    YIELD,
    Headers,
    is_only_a_qualifier,
    unit_in,
)
from beamproof.reading.headers.stacks import Stacks
from beamproof.reading.layout.headings import Layout, headings_of
from beamproof.reading.layout.reshape import TRANSPOSED, reshape
from beamproof.reading.values.marks import holds_a_number
from beamproof.reading.values.numbers import is_missing, is_number
from beamproof.vocabulary.quantities import STRENGTHS
from beamproof.vocabulary.spellings import spelling

ROWS_SEARCHED = 60
# A sheet with no other headers than these describes materials, not specimens.
MATERIALS = (*STRENGTHS, "Ec", "Es", "db", "specimen", "density", "concrete_type", "d_g", CONCRETE, YIELD, ROW_NUMBER)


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
        raise Questions(Question(text, ("--sheet", name)) for name in rivals)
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
    headings = headings_of(sheet, rows, Stacks(headers, explained, divided))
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
