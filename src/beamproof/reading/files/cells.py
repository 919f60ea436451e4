"""The cells of a file, whatever its format, before anything is made of them."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Text

MOST_BYTES, MOST_UNPACKED_BYTES = 100 * 2**20, 500 * 2**20
MOST_ROWS, MOST_COLUMNS = 200_000, 500
# Full-width letters, digits and signs become plain; invisible characters go.
PLAIN_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys((0x3000, 0xA0, 0x202F), 0x20)
INVISIBLE = dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F))
TIDY = PLAIN_FORMS | INVISIBLE
LONG_GAP, LONGEST_TEXT = re.compile(r"\s{4,}"), 1000


@dataclass
class Sheet:
    """Cells are stripped text ("" when empty), numbers or dates. Row 0 is the file's row 1."""

    name: str
    rows: list[list[Any]]
    delimiter: str = ""
    encoding: str = ""
    merged: list[Any] = field(default_factory=list)
    is_whole: bool = True  # of a large sheet, only the top is read until it is chosen
    strays: list[str] = field(default_factory=list)  # cells far from the table, which are left out
    unstored: list[tuple[int, int]] = field(default_factory=list)  # cells with a formula, but no value
    errors: list[tuple[int, int]] = field(default_factory=list)  # cells such as #DIV/0!, which read as empty
    formulas: dict[tuple[int, int], bytes] = field(default_factory=dict)  # as the XML has them
    # For a sheet that was turned into a row per specimen: how, and the file's row and column of a cell.
    reshaped: Text = ""
    origin: Callable[[int, int], tuple[int, int]] | None = None

    def cell(self, row: int, column: int) -> Any:
        return self.rows[row][column] if column < len(self.rows[row]) else ""


class Percent(float):
    """A fraction that its cell shows as a percentage."""


def tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        return bounded((cell if cell.isascii() else cell.translate(TIDY)).strip())
    return "" if cell is None or cell != cell else cell


def bounded(text: str) -> str:
    """Every text passes here before a pattern meets it. Patterns take a time that grows with a power of a run of
    spaces, and of the length. More spaces say no more, and only a remark is this long."""
    text = LONG_GAP.sub(lambda gap: gap[0][:3], text)
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT // 2]}…{text[-LONGEST_TEXT // 2 + 1 :]}"


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def check_size(path: Path, rows: int, columns: int) -> None:
    for count, most, what in (rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns"):
        if count > most:
            raise InputError(
                f"{path.name}: reaches {count:,} {what}, past the limit of {most:,}. Delete stray cells far from the "
                "table, or split it."
            )


def sheet_of_columns(headers: list[str], columns: list[list[Any]]) -> Sheet:
    return Sheet("", [[tidy(cell) for cell in row] for row in [headers, *zip(*columns, strict=True)]])


Place = tuple[int, int]  # row and column, from 0
SMALL_AREA = 10**6  # cells; up to here nothing counts as stray
ROW_GAP, COLUMN_GAP = 1000, 50
FEWEST_CELLS_OF_A_SPECIMEN = 4


def strays_among(filled: list[Place]) -> set[Place]:
    """In a sheet that reaches very far, the cells past a wide gap, unless they could be a specimen."""
    rows, columns = (sorted({place[axis] for place in filled} | {0}) for axis in (0, 1))
    if (rows[-1] + 1) * (columns[-1] + 1) <= SMALL_AREA and rows[-1] < MOST_ROWS and columns[-1] < MOST_COLUMNS:
        return set()
    last_row = next((row for row, below in pairwise(rows) if below - row > ROW_GAP), rows[-1])
    last_column = next((left for left, right in pairwise(columns) if right - left > COLUMN_GAP), columns[-1])
    in_row = Counter(row for row, _ in filled if row > last_row)
    return {
        (row, column) for row, column in filled if column > last_column or 0 < in_row[row] < FEWEST_CELLS_OF_A_SPECIMEN
    }


def cell_name(place: Place) -> str:
    return f"{column_letters(place[1])}{place[0] + 1}"


def shows_percent(number_format: str) -> bool:
    """A % in quotes or after a backslash is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_].', "", number_format)
