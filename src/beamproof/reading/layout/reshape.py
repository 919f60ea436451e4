"""Sheets that are not a row per specimen, turned into such."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any, NamedTuple

from beamproof.basics.notes import Note
from beamproof.reading.files.cells import MOST_COLUMNS, Sheet, column_letters
from beamproof.reading.headers.names import LOAD, TESTED, Headers, unit_in
from beamproof.reading.values.marks import holds_a_number
from beamproof.reading.values.numbers import is_number

TRANSPOSED = Note("The specimens stand in columns, so a 'row' in the results is a column of the file: 2 is B")
PAIRS = Note("Each pair of columns is one beam's curve, so a 'row' in the results counts the points, beam after beam")
SEARCHED = 60


def reshape(sheet: Sheet, headers: Headers, known_in_a_row: int) -> Sheet | None:
    """One pair of columns under plain headers is a table as it stands."""
    return _from_pairs(sheet, headers, 1 if known_in_a_row < 2 else 2) or _transposed(sheet, headers, known_in_a_row)


def _transposed(sheet: Sheet, headers: Headers, known_in_a_row: int) -> Sheet | None:
    def known(column: int) -> int:
        cells = {sheet.cell(row, column) for row in range(min(len(sheet.rows), SEARCHED))}
        readings = [headers.read(cell) for cell in cells if isinstance(cell, str) and 0 < len(cell) < 200]
        return len({reading.name for reading in readings if reading})

    # Specimens named A, B and D are headers too, so the column must clearly have more.
    if len(sheet.rows) > MOST_COLUMNS or max(map(known, range(3))) < max(3, 2 * known_in_a_row):
        return None
    rows = [list(column) for column in zip_longest(*sheet.rows, fillvalue="")]
    merged = [((left, top), (right, bottom)) for (top, left), (bottom, right) in sheet.merged]
    return replace(sheet, rows=rows, merged=merged, reshaped=TRANSPOSED, origin=lambda row, column: (column, row))


class Trace(NamedTuple):
    """A column of loads or of deflections."""

    column: int
    is_load: bool
    unit: str
    beam: str  # if its own header names one


def _trace(column: int, cell: Any, headers: Headers) -> Trace | None:
    text = cell if isinstance(cell, str) else ""
    ways = [("", text)]
    for mark in re.finditer(r"[\s_:-]+|(?<=[\da-zA-Z])(?=[\u4e00-\u9fff])", text[:40]):
        before, after = text[: mark.start()], text[mark.end() :]
        ways += [(before, after), (after, before)]
    for beam, header in ways:
        reading = headers.read(header) if header else None
        if reading and reading.name in (LOAD, "F", "delta_test") and reading.qualifier in ("", TESTED):
            return Trace(column, reading.name != "delta_test", reading.unit, beam)
    return None


def _from_pairs(sheet: Sheet, headers: Headers, fewest: int) -> Sheet | None:
    for index, row in enumerate(sheet.rows[:10]):
        filled = [(column, cell) for column, cell in enumerate(row) if cell != ""]
        if len(filled) < 2 * fewest or len(filled) % 2 or not _trace(*filled[0], headers):
            continue
        traces = [trace for column, cell in filled if (trace := _trace(column, cell, headers))]
        pairs = list(zip(traces[::2], traces[1::2], strict=False))
        if len(traces) == len(filled) and all(left.is_load != right.is_load for left, right in pairs):
            return _stacked(sheet, index, pairs)
    return None


def _stacked(sheet: Sheet, header: int, pairs: list[tuple[Trace, Trace]]) -> Sheet | None:
    below = [str(cell) for cell in sheet.rows[header + 1]] if header + 1 < len(sheet.rows) else []
    has_units = any(map(unit_in, below))
    rows: list[list[Any]] = []
    origins = [(header, 0, 0, 0)]
    units: list[list[str]] = []
    for left, right in pairs:
        load, deflection = (left, right) if left.is_load else (right, left)
        # Origin writes the names below the units, and a thesis above the headers.
        first = header + 1 + has_units
        lines = [row for row in (header - 1, first) if 0 <= row < len(sheet.rows)]
        beside = [sheet.cell(row, trace.column) for row in lines for trace in (left, right)]
        labels = [cell for at, cell in enumerate(beside) if cell != "" and ((header and at < 2) or not is_number(cell))]
        name = left.beam or next(iter(labels), f"column {column_letters(left.column)}")
        units.append([trace.unit or unit_in(str(sheet.cell(first - 1, trace.column))) for trace in (load, deflection)])
        for row in range(first, len(sheet.rows)):
            point = [sheet.cell(row, load.column), sheet.cell(row, deflection.column)]
            if any(map(holds_a_number, point)):
                # A unit that differs from the first beam's goes into the cells.
                own = zip(point, units[-1], units[0], strict=True)
                rows.append(
                    [name, *(cell if unit == usual or cell == "" else f"{cell} {unit}" for cell, unit, usual in own)]
                )
                origins.append((row, left.column, load.column, deflection.column))
    heads = [f"{name} [{unit}]" if unit else name for name, unit in zip(("F", "delta_test"), units[0], strict=True)]
    return replace(
        sheet,
        rows=[["specimen", *heads], *rows],
        merged=[],
        delimiter="",
        reshaped=PAIRS,
        origin=lambda row, column: (origins[row][0], origins[row][column + 1]),
    )
