"""Columns that are not read stay with their rows, so that later steps can ask whether they matter."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.dataset import UNREAD, Kept
from beamproof.reading.headers import COMPUTED, qualifier_of
from beamproof.reading.layout import Heading
from beamproof.reading.marks import holds_a_number, marked
from beamproof.reading.numbers import NONE, decimal_marks, is_missing, parse_number
from beamproof.reading.values import as_text
from beamproof.vocabulary.table import Table


def is_nothing(cell: Any) -> bool:
    return is_missing(cell) or str(cell).casefold() in (*NONE, "0", "0.0")


def holds_numbers(cells: Iterable[Any]) -> bool:
    """Mostly, among the cells that say anything."""
    numbers = [holds_a_number(cell) for cell in cells if not is_nothing(cell)]
    return sum(numbers) > len(numbers) / 2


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


def keep(table: Table, heading: Heading, cells: list[Any], sheet: str = "") -> list[Kept]:
    """Put a column into the table, unless it says nothing. `sheet` names another sheet than the table's."""
    if all(map(is_nothing, cells)):
        return []
    column = UNREAD + (f"{sheet}.{heading.name}" if sheet else heading.name)
    table[column] = as_written(cells)
    header = heading.text if heading.text.startswith(heading.group) else f"{heading.group} {heading.text}"
    return [
        Kept(
            column=column,
            name=heading.name,
            header=header,
            bare=heading.bare,
            unit=heading.unit,
            place=Note("sheet '{name}', {place}", name=sheet, place=heading.place) if sheet else heading.place,
            is_calculated=qualifier_of(header) == COMPUTED,
        )
    ]
