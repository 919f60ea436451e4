"""Which rows below the header are specimens."""

import re
from typing import Any

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note
from beamproof.reading.files.cells import column_letters
from beamproof.reading.layout.headings import Layout
from beamproof.reading.values.marks import holds_a_number
from beamproof.reading.values.numbers import is_missing, is_number
from beamproof.vocabulary.spellings import pattern, spelling

MEAN = pattern("rows", "mean")
STATISTIC = pattern("rows", "mean", "statistic")


def specimen_rows(
    file: str, layout: Layout, numeric: list[int], labels: list[int], names: int | None
) -> tuple[dict[int, list[Any]], dict[int, Note]]:
    """The rows of specimens, and why each other row with content is none, by their numbers in the file.
    `numeric`, `labels` and `names` are the columns of the numbers, of the texts, and of the specimens' names."""
    sheet, read = layout.sheet, sorted(numeric + labels)
    rows = [row + [""] * (read[-1] + 1 - len(row)) for row in sheet.rows]
    for (top, left), (bottom, _) in sheet.merged:
        if top >= layout.first_row and left in read:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    others = {layout.explanations: Note("a row of explanations")} if layout.explanations else {}
    header_parts = {heading.index: heading.parts for heading in layout.headings}

    kept, after_gap = {}, set()
    gap = False
    for number, row in enumerate(rows[layout.first_row :], layout.first_row + 1):
        filled = [index for index in read if not is_missing(row[index])]
        if not filled:
            gap = True
            continue
        if gap:
            after_gap.add(number)
        gap = False
        if any(holds_a_number(row[index]) for index in numeric):
            kept[number] = row
        elif all(row[index] in header_parts[index] for index in filled):
            others[number] = Note("a repeat of the header")
        elif sum(index in numeric for index in filled) > max(1, len(numeric) / 2):
            kept[number] = row  # the reading of its cells names what is wrong
        else:
            others[number] = Note("text without numbers: {text}", text=str(row[filled[0]]))

    others |= _statistics(kept, after_gap, numeric, names, read[-1])
    kept = {number: row for number, row in kept.items() if number not in others}
    if sheet.delimiter:
        _check_swallowed(file, layout, len(numeric))
        _check_fields(file, layout, list(kept), read[-1])
    return kept, dict(sorted(others.items()))


def _statistics(
    rows: dict[int, list[Any]], after_gap: set[int], numeric: list[int], names: int | None, last: int
) -> dict[int, Note]:
    """Rows labelled as means anywhere, and a block of statistics or notes at the end."""

    def label(row: list[Any], wanted: str) -> str:
        # Beside a specimen's name, "Min" is an author and "average" a remark.
        cells = (
            [row[index] for index in (names, *numeric)] if names is not None and row[names] != "" else row[: last + 1]
        )
        texts = (cell for cell in cells if isinstance(cell, str) and cell[:1].isalpha())
        return next((text for text in texts if re.fullmatch(wanted, spelling(re.sub(r"\(.*|[:=].*", "", text)))), "")

    def count(row: list[Any]) -> int:
        return sum(holds_a_number(row[index]) for index in numeric)

    found = {number: name for number, row in rows.items() if (name := label(row, MEAN))}
    usual = max(map(count, list(rows.values())[:20]), default=0)
    tail: dict[int, str] = {}
    for number in reversed(rows):
        name = label(rows[number], STATISTIC)
        sparse = count(rows[number]) < usual / 2
        if not (name or sparse):
            break
        tail[number] = name
        # A specimen may be named N or SD: the label counts only with some other sign.
        if number in after_gap or number in found or (name and (sparse or len(name) > 2)):
            found |= tail
    return {
        number: Note("a row of statistics: {name}", name=name) if name else Note("a few numbers below the table")
        for number, name in found.items()
    }


def _check_swallowed(file: str, layout: Layout, numeric: int) -> None:
    """A stray quote, or another separator, turns whole rows into one cell of text."""
    for number, row in enumerate(layout.sheet.rows[layout.first_row :], layout.first_row + 1):
        for index, cell in enumerate(row):
            if len(cell) > 2 * numeric and sum(map(is_number, re.split(r"[,;\t\n]", cell))) >= max(3, numeric - 1):
                raise InputError(
                    f"{file}, row {number}, column {column_letters(index)}: one cell holds a whole row of numbers. "
                    "Look for a stray quotation mark, or another separator than in the header."
                )


def _check_fields(file: str, layout: Layout, numbers: list[int], last_read: int) -> None:
    """A lost or extra separator would shift a row's values into the wrong columns."""
    for number in numbers:
        row = layout.sheet.rows[number - 1]
        spills = len(row) > layout.width and is_number(row[layout.width])
        if len(row) <= last_read or spills:
            raise InputError(
                f"{file}, row {number}: has {len(row)} cells, and the header {layout.width}. Look for a missing or "
                f"extra {layout.sheet.delimiter!r}, a decimal comma without quotes, or a quote that is never closed."
            )
