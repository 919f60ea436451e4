"""Where the table is on a sheet: its header, and which rows below it are specimens."""

import re
from dataclasses import dataclass
from typing import Any

from beamproof.basics.errors import InputError
from beamproof.reading.cells import Sheet, column_letters
from beamproof.reading.description import Description
from beamproof.reading.headers import Headers, Reading, split_unit, unit_in
from beamproof.reading.numbers import is_missing, is_number
from beamproof.vocabulary.spellings import pattern, spelling

ROWS_SEARCHED = 60
MEAN = pattern("rows", "mean")
STATISTIC = pattern("rows", "mean", "statistic")


@dataclass
class Heading:
    index: int
    parts: list[str]  # top to bottom
    group: str  # a header above that spans several columns
    reading: Reading | None

    @property
    def text(self) -> str:
        return " ".join(self.parts)

    @property
    def place(self) -> str:
        return f"column {column_letters(self.index)} '{self.text}'"

    @property
    def unit(self) -> str:
        """The unit written in the header, even where the name before it is unknown."""
        written = [unit_in(part) for part in self.parts[1:]]
        written += [unit for part in self.parts for _, unit in split_unit(part) if unit_in(unit)]
        return self.reading.unit if self.reading else next(filter(None, written), "")

    def closeness(self, wanted: str) -> int:
        """How well a description's name for a column fits: 3 exactly, 2 but for spelling, 1 but for the unit."""
        texts = [self.text, f"{self.group} {self.text}", *self.parts]
        if wanted in (*texts, f"column {column_letters(self.index)}"):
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


def find_layout(file: str, sheets: list[Sheet], description: Description) -> Layout:
    headers = Headers(description.vocabulary())
    described = {spelling(column.header) for column in description.columns.values()}

    def known(row: list[Any]) -> int:
        texts = {cell for cell in row if isinstance(cell, str) and 0 < len(cell) < 200}
        return sum(spelling(text) in described or headers.read(text) is not None for text in texts)

    def header_of(sheet: Sheet) -> tuple[int, int]:
        if description.header_row:
            index = description.header_row - 1
            return (max(2, len(sheet.rows[index])), index) if index < len(sheet.rows) else (0, 0)
        return max(
            ((known(row), i) for i, row in enumerate(sheet.rows[:ROWS_SEARCHED])), key=_first_best, default=(0, 0)
        )

    found = sorted(((*header_of(sheet), sheet) for sheet in sheets), key=lambda entry: -entry[0])
    count, index, sheet = found[0] if found else (0, 0, Sheet("", []))
    if count < 2:
        raise InputError(
            f"{file}: found no header in the first {ROWS_SEARCHED} rows. Name the columns like 'specimen', 'b [mm]', "
            "'V_test [kN]', or map them ('columns:' in the description, or --column)."
        )
    rivals = [other.name for others, _, other in found if other.name and others >= max(2, count / 2)]
    if len(rivals) > 1:
        raise InputError(
            f"{file}: the sheets {', '.join(map(repr, rivals))} all look like tables of specimens. "
            "Choose one ('sheet:' in the description, or --sheet)."
        )
    rows = _header_rows(sheet, index, headers)
    return Layout(sheet, _headings(sheet, rows, headers), rows[-1] + 1, len(sheet.rows[index]))


def _first_best(entry: tuple[int, int]) -> tuple[int, int]:
    return entry[0], -entry[1]


def _header_rows(sheet: Sheet, main: int, headers: Headers) -> list[int]:
    def words(index: int) -> list[str]:
        """A row's texts, or none if it holds a number."""
        row = sheet.rows[index] if 0 <= index < len(sheet.rows) else []
        return [] if any(map(is_number, row)) else [str(cell) for cell in row if not is_missing(cell)]

    rows = [main]
    above = words(main - 1)
    # A lone text in the first cell is a title; a lone one further right heads a group.
    if len(above) > 1 or (above and (sheet.rows[main - 1][0] == "" or headers.read(above[0]))):
        rows.insert(0, main - 1)
    below = [
        index for index in range(main + 1, min(main + 6, len(sheet.rows))) if any(c != "" for c in sheet.rows[index])
    ]
    for index in below[:2]:
        texts = words(index)
        if not (
            any(map(unit_in, texts)) or sum(headers.read(text) is not None for text in texts) >= min(2, len(texts)) > 0
        ):
            break
        rows.append(index)
    return rows


def _headings(sheet: Sheet, rows: list[int], headers: Headers) -> list[Heading]:
    width = max(len(sheet.rows[index]) for index in rows)
    block = [[str(cell) for cell in sheet.rows[index]] + [""] * (width - len(sheet.rows[index])) for index in rows]
    has_groups = len(block) > 1 and any(cell and not unit_in(cell) for cell in block[1][1:])
    # A merged header says how far its group reaches. In a text file it reaches the next one.
    reach = {left: right for (top, left), (_, right) in sheet.merged if top == rows[0]}
    headings, group, end = [], "", width
    for index, stack in enumerate(zip(*block, strict=True)):
        parts = list(dict.fromkeys(filter(None, stack)))
        if has_groups and stack[0]:
            group, end = (stack[0] if any(stack[1:]) else ""), reach.get(index, index if reach else width)
        if not parts or index > end:
            group = ""
        if parts:
            headings.append(Heading(index, parts, group, headers.read_stack(parts, group)))
    return headings


def specimen_rows(
    file: str, layout: Layout, numeric: list[int], labels: list[int], names: int | None
) -> tuple[dict[int, list[Any]], dict[int, str]]:
    """The rows of specimens, and why each other row with content is none, by their numbers in the file.
    `numeric`, `labels` and `names` are the columns of the numbers, of the texts, and of the specimens' names."""
    sheet, read = layout.sheet, sorted(numeric + labels)
    rows = [row + [""] * (read[-1] + 1 - len(row)) for row in sheet.rows]
    for (top, left), (bottom, _) in sheet.merged:
        if top >= layout.first_row and left in read:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    header_parts = {heading.index: heading.parts for heading in layout.headings}

    kept, others, after_gap = {}, {}, set()
    gap = False
    for number, row in enumerate(rows[layout.first_row :], layout.first_row + 1):
        filled = [index for index in read if not is_missing(row[index])]
        if not filled:
            gap = True
            continue
        if gap:
            after_gap.add(number)
        gap = False
        if any(is_number(row[index]) for index in numeric):
            kept[number] = row
        elif all(row[index] in header_parts[index] for index in filled):
            others[number] = "a repeat of the header"
        elif sum(index in numeric for index in filled) > max(1, len(numeric) / 2):
            kept[number] = row  # the reading of its cells names what is wrong
        else:
            others[number] = f"text without numbers: {row[filled[0]]}"

    others |= _statistics(kept, after_gap, numeric, names, read[-1])
    kept = {number: row for number, row in kept.items() if number not in others}
    if sheet.delimiter:
        _check_swallowed(file, layout, len(numeric))
        _check_fields(file, layout, list(kept), read[-1])
    return kept, dict(sorted(others.items()))


def _statistics(
    rows: dict[int, list[Any]], after_gap: set[int], numeric: list[int], names: int | None, last: int
) -> dict[int, str]:
    """Rows labelled as means anywhere, and a block of statistics or notes at the end."""

    def label(row: list[Any], wanted: str) -> str:
        # Beside a specimen's name, "Min" is an author and "average" a remark.
        cells = (
            [row[index] for index in (names, *numeric)] if names is not None and row[names] != "" else row[: last + 1]
        )
        texts = (cell for cell in cells if isinstance(cell, str) and cell[:1].isalpha())
        return next((text for text in texts if re.fullmatch(wanted, spelling(re.sub(r"\(.*|[:=].*", "", text)))), "")

    def count(row: list[Any]) -> int:
        return sum(is_number(row[index]) for index in numeric)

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
        number: f"a row of statistics: {name}" if name else "a few numbers below the table"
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
