"""The cells of a file, whatever its format, before anything is made of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unicodedata import normalize

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Text

MOST_BYTES, MOST_UNPACKED_BYTES = 100 * 2**20, 500 * 2**20
MOST_ROWS, MOST_COLUMNS = 200_000, 500
# Full-width letters, digits and signs become plain; invisible characters go.
TIDY = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys((0x3000, 0xA0, 0x202F), 0x20)
    | dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F))
)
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
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)  # Excel's own, without their =
    # For a sheet that was turned into a row per specimen: how, and the file's row and column of a cell.
    reshaped: Text = ""
    origin: Callable[[int, int], tuple[int, int]] | None = None

    def cell(self, row: int, column: int) -> Any:
        return self.rows[row][column] if column < len(self.rows[row]) else ""


class Percent(float):
    """A fraction that its cell shows as a percentage."""


def tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        return bounded((cell if cell.isascii() else normalize("NFC", cell.translate(TIDY))).strip())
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


def cell_name(place: Place) -> str:
    return f"{column_letters(place[1])}{place[0] + 1}"
