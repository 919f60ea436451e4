"""The values of a table's columns, in N, mm and MPa."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from beamproof.basics.digits import to_15_digits
from beamproof.basics.errors import suggestion
from beamproof.basics.notes import Text
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Percent
from beamproof.reading.headers.mapping import Source
from beamproof.reading.values.marks import Marked, marked
from beamproof.reading.values.numbers import NONE, decimal_marks, is_missing, parse_number
from beamproof.reading.values.units import unit_of
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, WEB_STEEL, Quantity
from beamproof.vocabulary.spellings import denies, says, spelling, words
from beamproof.vocabulary.units import unit_or_own

NOISE = 0.02  # of a curve's largest value
DITTO = ('"', "〃", *words("cells", "ditto"))


@dataclass
class ReadColumn:
    values: np.ndarray
    unit: str
    problems: dict[int, Text]  # by position; a correction or an exclusion may still settle them
    marks: dict[int, Marked] = field(default_factory=dict)
    noise: list[int] = field(default_factory=list)  # small negative readings, taken as 0
    turned: bool = False  # all its values were negative


def as_text(cell: Any) -> str:
    if isinstance(cell, date):
        return cell.strftime("%Y-%m-%d")
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def fits_choice(name: str, value: str, text: str) -> bool:
    if name == "concrete_type" and value == "normal":  # such as "without fibres"
        others = "|".join(words("choice_patterns", name, "fibre") + words("choice_patterns", name, "lightweight"))
        if denies(others, text) and not any(fits_choice(name, other, text) for other in ("fibre", "lightweight")):
            return True
    return any(says(entry, text) for entry in words("choice_patterns", name, value))


def choice(quantity: Quantity, text: str) -> str:
    for value in quantity.choices:
        if spelling(text) in map(spelling, [value, *words("choices", quantity.name, value)]):
            return value
    fitting = [value for value in quantity.choices if fits_choice(quantity.name, value, text)]
    if len(fitting) == 1:
        return fitting[0]
    if quantity.choices:
        raise ValueError(
            f"'{text}' is not one of {', '.join(quantity.choices)}.{suggestion(text, quantity.choices)} "
            "Correct it, or translate it under 'values:' for this column in the description"
        )
    return text


def read_text(source: Source, cells: list[Any]) -> ReadColumn:
    own = {spelling(word): value for word, value in (source.stated.values if source.stated else {}).items()}
    keeps_dashes = source.quantity.name in ("specimen", "stirrups", "horizontal_bars", "opening_size")
    values, problems = np.full(len(cells), None, dtype=object), dict[int, Text]()
    for position, cell in enumerate(cells):
        text = as_text(cell)
        if text in DITTO and position and source.quantity.name not in ("specimen", "series"):
            values[position] = values[position - 1]
            continue
        if text == "" or text in DITTO or (is_missing(text) and not keeps_dashes and text.upper() not in ("NA", "无")):
            text = source.stated.blank if source.stated else ""
        try:
            values[position] = choice(source.quantity, own.get(spelling(text), text) if own else text) if text else None
        except ValueError as error:
            problems[position] = str(error)
    return ReadColumn(values, "text", problems)


def read_numbers(file: str, source: Source, cells: list[Any], description: Description, file_mark: str) -> ReadColumn:
    quantity, blank = source.quantity, source.stated.blank if source.stated else ""
    if len(source.heading.units) > 1:  # as in "kips (kN)" above "47.7 (212)"
        pairs = [re.fullmatch(r"([\d.,]+)\s*\([\d.,]+\)", str(cell)) for cell in cells]
        cells = [
            f"{pair[1]} {source.heading.units[0]}" if pair else cell for pair, cell in zip(pairs, cells, strict=True)
        ]
    marks = _marks(cells)
    numbers = [marks[position].number if position in marks else cell for position, cell in enumerate(cells)]
    own_marks = decimal_marks(numbers)
    mark = description.decimal or (own_marks.pop() if len(own_marks) == 1 else file_mark)
    column = ReadColumn(np.full(len(cells), np.nan), "", {}, marks)
    for position, cell in enumerate(numbers):
        try:
            if blank and is_missing(cell):
                column.values[position] = parse_number(blank, ".")
            elif quantity.name in WEB_STEEL and isinstance(cell, str) and cell.casefold() in NONE:
                column.values[position] = 0
            else:
                column.values[position] = parse_number(cell, mark)
        except ValueError as error:
            is_grade = quantity.name in CONCRETE_STRENGTHS and re.fullmatch(r"L?C\d+(/\d+)?", str(cell))
            column.problems[position] = (
                f"'{cell}' is a grade. Give the measured strength" if is_grade else error.args[0]
            )
    own_units = _units_of_cells(quantity, cells, column)
    column.unit = unit_of(file, source, np.delete(column.values, list(own_units)), description.units)
    sizes = np.full(len(cells), unit_or_own(column.unit).size)
    for position, unit in own_units.items():
        if unit_or_own(unit).dimension != unit_or_own(quantity.unit).dimension:
            what = "is a percentage" if unit == "%" else f"is no {quantity.name}"
            column.problems[position] = f"'{cells[position]}' {what}. Give it in {column.unit}"
        sizes[position] = unit_or_own(unit).size
    if not quantity.measured:
        bounded = [position for position, one in marks.items() if one.at_least]
        column.problems |= {
            at: f"'{cells[at]}' is only a bound. Give the value, or leave the cell empty" for at in bounded
        }
    if (not quantity.declared or quantity.measured) and not quantity.signed:
        _settle_negatives(quantity, cells, column)
    column.values[list(column.problems)] = np.nan
    column.values *= sizes
    if quantity.unit == "%":
        column.values = to_15_digits(column.values)
    return column


def _marks(cells: list[Any]) -> dict[int, Marked]:
    marks = {position: found for position, cell in enumerate(cells) if (found := marked(cell))}
    lettered = [position for position, found in marks.items() if found.note.isalpha() and found.note.isascii()]
    # A footnote marks a few cells. A letter after most of them is something else, such as 5a for five years.
    return {at: found for at, found in marks.items() if at not in lettered or len(lettered) <= len(cells) / 2}


def _units_of_cells(quantity: Quantity, cells: list[Any], column: ReadColumn) -> dict[int, str]:
    units = {position: found.unit for position, found in column.marks.items() if found.unit}
    for position, cell in enumerate(cells):
        if isinstance(cell, str) and cell.endswith("%"):
            units[position] = "%"
        # A cell that shows 158 % holds a ratio of 1.58 %, formatted by mistake.
        elif isinstance(cell, Percent) and quantity.unit == "%" and cell <= 2 * quantity.plausible[1]:
            units[position] = "fraction"
    return units


def _settle_negatives(quantity: Quantity, cells: list[Any], column: ReadColumn) -> None:
    values = column.values
    if quantity.name in ("F", "delta_test") and (values < 0).any():
        noise = NOISE * np.nanmax(np.abs(values))
        if np.nanmax(values) <= noise and (values < -noise).sum() > 1:  # measured upwards
            values *= -1
            column.turned = True
        column.noise = np.flatnonzero((values < 0) & (values >= -noise)).tolist()
        values[column.noise] = 0
    for position in np.flatnonzero(values < 0).tolist():
        column.problems[position] = (
            f"{as_text(cells[position])} is negative, which {quantity.name} cannot be. Correct it"
        )


def decimal_mark_of_file(columns: list[list[Any]], delimiter: str) -> str:
    """The decimal mark that the cells prove. Without proof it is the point, unless the file hints at a comma."""
    cells = [cell for column in columns for cell in column if isinstance(cell, str)]
    marks = decimal_marks(cells)
    if len(marks) == 1:
        return marks.pop()
    return "" if marks or delimiter == ";" or any(re.search(r"\d,\d", cell) for cell in cells) else "."
