"""The values of a table's columns, in N, mm and MPa."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from beamproof.basics.errors import suggestion
from beamproof.reading.columns import Source, unit_of
from beamproof.reading.description import Description
from beamproof.reading.numbers import decimal_marks, is_missing, parse_number
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.spellings import spelling, words
from beamproof.vocabulary.units import unit_or_own

DITTO = ('"', "〃", *words("cells", "ditto"))


@dataclass
class ReadColumn:
    values: np.ndarray
    unit: str
    problems: dict[int, str]  # by position; a correction or an exclusion may still settle them


def as_text(cell: Any) -> str:
    if isinstance(cell, date):
        return cell.strftime("%Y-%m-%d")
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def choice(quantity: Quantity, text: str) -> str:
    for value in quantity.choices:
        if spelling(text) in map(spelling, [value, *words("choices", quantity.name, value)]):
            return value
    if quantity.choices:
        raise ValueError(
            f"'{text}' is not one of {', '.join(quantity.choices)}.{suggestion(text, quantity.choices)} "
            "Correct it, or translate it under 'values:' for this column in the description"
        )
    return text


def read_text(source: Source, cells: list[Any]) -> ReadColumn:
    own = {spelling(word): value for word, value in (source.stated.values if source.stated else {}).items()}
    is_name = source.quantity.name == "specimen"
    values, problems = np.full(len(cells), None, dtype=object), {}
    for position, cell in enumerate(cells):
        text = as_text(cell)
        if text == "" or text in DITTO or (is_missing(text) and not is_name and text.upper() not in ("NA", "无")):
            text = source.stated.blank if source.stated else ""
        try:
            values[position] = choice(source.quantity, own.get(spelling(text), text) if own else text) if text else None
        except ValueError as error:
            problems[position] = str(error)
    return ReadColumn(values, "text", problems)


def read_numbers(file: str, source: Source, cells: list[Any], description: Description, file_mark: str) -> ReadColumn:
    own_marks = decimal_marks(cells)
    mark = description.decimal or (own_marks.pop() if len(own_marks) == 1 else file_mark)
    quantity, blank = source.quantity, source.stated.blank if source.stated else ""
    values, problems = np.full(len(cells), np.nan), {}
    for position, cell in enumerate(cells):
        try:
            values[position] = parse_number(blank, ".") if blank and is_missing(cell) else parse_number(cell, mark)
        except ValueError as error:
            problems[position] = str(error)
    percent = np.array([isinstance(cell, str) and cell.endswith("%") for cell in cells], dtype=bool)
    unit = unit_of(file, source, values[~percent], description.units)
    if unit_or_own(quantity.unit).dimension != "ratio":
        problems |= {int(i): f"'{cells[i]}' is a percentage. Give it in {unit}" for i in np.flatnonzero(percent)}
    if quantity.name in QUANTITIES or quantity.measured:
        negative = np.flatnonzero(values < 0)
        problems |= {
            int(i): f"{as_text(cells[i])} is negative, which {quantity.name} cannot be. Correct it" for i in negative
        }
    values[list(problems)] = np.nan
    return ReadColumn(values * np.where(percent, 0.01, unit_or_own(unit).size), unit, problems)


def decimal_mark_of_file(columns: list[list[Any]], delimiter: str) -> str:
    """The decimal mark that the cells prove. Without proof it is the point, unless the file hints at a comma."""
    cells = [cell for column in columns for cell in column if isinstance(cell, str)]
    marks = decimal_marks(cells)
    if len(marks) == 1:
        return marks.pop()
    return "" if marks or delimiter == ";" or any(re.search(r"\d,\d", cell) for cell in cells) else "."
