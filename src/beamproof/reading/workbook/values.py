"""The quantity and the values of one column of the workbook."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from math import isnan, nan
from typing import Any

import numpy as np

from beamproof.basics.digits import to_15_digits
from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import Doubt
from beamproof.reading.description import BOOKKEEPING, Declared
from beamproof.reading.files.cells import Percent
from beamproof.reading.files.spreadsheet import EPOCH
from beamproof.reading.headers.mapping import QUESTIONS
from beamproof.reading.headers.meaning import LEEWAY
from beamproof.reading.headers.names import Headers
from beamproof.reading.layout.headings import HEADED
from beamproof.reading.notation.parsers import PARSERS
from beamproof.reading.unread.columns import holds_numbers, is_nothing
from beamproof.reading.values.columns import as_text, choice
from beamproof.reading.values.numbers import decimal_marks, is_missing, parse_number
from beamproof.reading.workbook.pages import Column, Page
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.units import unit_or_own

RESULT = "_test"  # the ending of a result's name
TYPED_AS_A_DATE = range(2015, 2060)
NOISE = 0.02  # of the largest reading
CLOCK_UNITS = ("h", "min", "s")
USUAL_SHARES = (0.01, 10)  # 1 % and 1,000 %, for the largest value of a variable of the user's
EXAMPLES = {"stirrups": "A8@100(2)", "horizontal_bars": "C8@150", "opening_size": "300×150", "section_size": "200×400"}
OURS = later("beamproof writes this as {names: or }. Use that header, or another name for a variable of your own.")
AS_PERCENT = later(
    "{place} is read as {low:g} % to {high:g} %, as its cells show. If you mean otherwise, any "
    "coefficient of {name} is a hundred times off. Type 50 or 50% for one half"
)
UNUSUAL = later("{value:g} is far outside the usual {low:g} to {high:g} {unit}. Check its unit.")


def is_an_earlier_variable(page: Page, column: Column, format: int) -> bool:
    """In workbook 1 the name `support` was free. It stays the user's own, unless its cells say what ours does."""
    if format > 1 or column.name != "support":
        return False
    try:
        [choice(QUANTITIES["support"], as_text(cell)) for cell in page.cells(column).values() if cell != ""]
    except ValueError:
        return True
    return False


def declared_by(page: Page, column: Column, at_steps: bool) -> Declared | None:
    """The user's own variable or result. A header that only looks like one of ours is taken for a slip."""
    reading, dimension = Headers(QUANTITIES).read(column.name), unit_or_own(column.unit).dimension
    meant = QUESTIONS[reading.name][1] if reading and reading.name in QUESTIONS else (reading.name,) if reading else ()
    alike = [QUANTITIES[name] for name in meant if name in QUANTITIES.keys() - {"support"} and len(column.name) > 1]
    if names := [one.label for one in alike if not column.unit or unit_or_own(one.unit).dimension == dimension]:
        page.complain(page.top, column.index_, Note(OURS, names=names))
        return None
    if column.name in BOOKKEEPING:
        page.complain(page.top, column.index_, Note("beamproof needs this name itself. Choose another."))
        return None
    cells, is_result = list(page.cells(column).values()), column.name.endswith(RESULT)
    is_text = not (column.unit or is_result or holds_numbers(cells) or all(map(is_nothing, cells)))
    kind = "curve" if at_steps else "resistance" if dimension in ("force", "moment", "stress") else "neutral"
    about = {"measured": True, "kind": kind} if is_result else {}
    return Declared.model_validate(
        {"unit": "text" if is_text else column.unit or "-", "meaning": column.meaning} | about
    )


def values_of(page: Page, column: Column, quantity: Quantity) -> np.ndarray:
    cells = page.cells(column)
    if quantity.is_text:
        return np.array([_word(page, row, column, quantity, cell) for row, cell in cells.items()], object)
    values = np.full(len(cells), nan)
    unit = unit_or_own(column.unit or "-")
    if unit.dimension != unit_or_own(quantity.unit).dimension or (quantity.unit == "%" and not column.unit):
        page.complain(page.top, column.index_, Note("its unit is missing or wrong. Write {name}.", name=quantity.label))
        return values
    marks = decimal_marks(cells.values())
    for at, (row, cell) in enumerate(cells.items()):
        value = _number(cell, "," if marks == {","} else "" if "," in str(cell) else ".")
        is_a_clock_time = isinstance(cell, date) and column.unit in CLOCK_UNITS  # Excel keeps 1:30 in days
        if value is None or is_a_clock_time or (str(cell).endswith("%") and column.unit != "%"):
            kind = later(
                "'{text}' is no number. Write the number alone, in the header's unit, or leave the cell empty."
            )
            page.complain(row, column.index_, Note(kind, text=as_text(cell)))
        else:
            is_a_fraction = isinstance(cell, Percent) and unit.dimension == "ratio"  # Excel keeps 30 % as 0.3
            values[at] = value if is_a_fraction else value * unit.size
    if (quantity.name == "F" or quantity.kind.is_curve) and not quantity.signed:  # a logger wavers about zero
        values[(values < 0) & (-values < NOISE * np.nanmax(values, initial=0))] = 0
    for row, value in zip(cells, values.tolist(), strict=True):
        if problem := _misfit(value, quantity, unit.size, column.unit):
            page.complain(row, column.index_, problem)
    if quantity.declared and column.unit == "%":
        _doubt_shares(page, column, values)
    return to_15_digits(values) if column.unit == "%" else values


def _doubt_shares(page: Page, column: Column, shares: np.ndarray) -> None:
    """0.5 may stand for 50 %, and a pasted format makes 5000 % of 50."""
    largest = np.nanmax(np.abs(shares), initial=0)
    has_signs = any(isinstance(cell, Percent) or str(cell).endswith("%") for cell in page.cells(column).values())
    if largest >= USUAL_SHARES[1] if has_signs else 0 < largest <= USUAL_SHARES[0]:
        place = Note(HEADED, line=page.column_place(column.index_), header=column.header)
        ends = {"low": 100 * np.nanmin(shares), "high": 100 * np.nanmax(shares)}
        page.doubts.append(Doubt(Note(AS_PERCENT, place=place, name=column.name, **ends)))


def _number(cell: Any, mark: str) -> float | None:
    """A pasted format shows a number as a date or a time. But 3-4 was typed as one."""
    if isinstance(cell, date) and cell.year not in TYPED_AS_A_DATE:
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return round((moment - EPOCH) / timedelta(1), 7)
    if isinstance(cell, float):
        return cell
    with suppress(ValueError):
        return parse_number(cell, mark)
    return None


def _misfit(value: float, quantity: Quantity, size: float, unit: str) -> Note | None:
    low, high = quantity.plausible
    if isnan(value) or quantity.signed or (quantity.declared and not quantity.measured):
        return None
    if value < 0 or (value == 0 and not quantity.may_be_zero):
        return Note("it must be above zero. Leave the cell empty if the value is not known.")
    if value and not quantity.kind.is_curve and not low / LEEWAY <= value <= high * LEEWAY:
        return Note(UNUSUAL, value=value / size, low=low / size, high=high / size, unit=unit.strip("-"))
    return None


def _word(page: Page, row: int, column: Column, quantity: Quantity, cell: Any) -> str | None:
    text = as_text(cell)
    if not text or (is_missing(text) and quantity.name not in ("specimen", "stirrups") and not quantity.declared):
        return None
    try:
        if quantity.name in PARSERS:
            PARSERS[quantity.name](text)
        return choice(quantity, text)
    except ValueError:
        example = Note("Write it as in {text}.", text=EXAMPLES.get(quantity.name, "2C16"))
        what = Note("Choose from the cell's list.") if quantity.choices else example
        page.complain(row, column.index_, Note("'{text}' is not understood. {advice}", text=text, advice=what))
        return None
