"""Columns that are not read stay with their rows, so that later steps can ask whether they matter."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.dataset import UNREAD, UnreadColumn
from beamproof.reading.headers.names import COMPUTED, qualifier_of
from beamproof.reading.layout.headings import Heading
from beamproof.reading.values.columns import as_text
from beamproof.reading.values.marks import holds_a_number, marked
from beamproof.reading.values.numbers import NONE, decimal_marks, is_missing, parse_number
from beamproof.vocabulary.table import Table
from beamproof.vocabulary.units import SYSTEMS, parse_unit

LONGEST_LABEL = 30  # characters of a cell
CITES_OR_DEFINES = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)|\[\d+\]|^\S+ ?[:=] ?\S")


def is_nothing(cell: Any) -> bool:
    return is_missing(cell) or str(cell).casefold() in (*NONE, "0", "0.0")


def holds_numbers(cells: Iterable[Any]) -> bool:
    """Mostly, among the cells that say anything."""
    numbers = [holds_a_number(cell) for cell in cells if not is_nothing(cell)]
    return sum(numbers) > len(numbers) / 2


def labels_among(texts: Iterable[str]) -> set[str]:
    """Citations, remarks and the lines of a legend mention all sorts of things. A column of labels has short cells."""
    distinct = set(texts)
    prose = [text for text in distinct if len(text) > LONGEST_LABEL or CITES_OR_DEFINES.search(text)]
    return distinct if len(prose) <= len(distinct) / 2 else set()


def as_written(cells: list[Any]) -> np.ndarray:
    """Numbers in the column's own unit, with 0 for "none"; or else texts."""
    if not holds_numbers(cells):
        return np.array([as_text(cell) or None for cell in cells], dtype=object)
    numbers = [found.number if (found := marked(cell)) else cell for cell in cells]
    mark = "," if decimal_marks(numbers) == {","} else "."
    values = np.full(len(cells), np.nan)
    for position, cell in enumerate(numbers):
        with suppress(ValueError):
            values[position] = 0 if str(cell).casefold() in NONE else parse_number(cell, mark)
    return values


def keep(table: Table, heading: Heading, cells: list[Any], system: str, sheet: str = "") -> list[UnreadColumn]:
    """Put a column into the table, unless it says nothing. `sheet` names another sheet than the table's."""
    if all(map(is_nothing, cells)):
        return []
    column = UNREAD + (f"{sheet}.{heading.name}" if sheet else heading.name)
    table[column] = as_written(cells)
    header = heading.text if heading.text.startswith(heading.group) else f"{heading.group} {heading.text}"
    return [
        UnreadColumn(
            column=column,
            name=heading.name,
            header=header,
            bare=heading.bare,
            unit=heading.unit,
            place=Note("sheet '{name}', {place}", name=sheet, place=heading.place) if sheet else heading.place,
            is_calculated=qualifier_of(header) == COMPUTED,
            system=system,
        )
    ]


def values_as(dimension: str, column: UnreadColumn, table: Table) -> np.ndarray:
    """Its numbers in N and mm if it is of that dimension, or has no unit; else NaN."""
    values, unit = table[column.column], parse_unit(column.unit or SYSTEMS[column.system or "si"].get(dimension, "-"))
    if values.dtype == object or unit is None or unit.dimension != dimension:
        return np.full(len(values), np.nan)
    return values * unit.size


def texts_of(column: UnreadColumn, table: Table) -> list[str]:
    """None in a column of numbers."""
    return list(filter(None, table[column.column])) if table[column.column].dtype == object else []
