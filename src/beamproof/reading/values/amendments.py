"""Apply a description's constants, corrections and selections of rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.notes import Note, later
from beamproof.methods.typed.on_tables import calculate, check_limits, check_names, holds
from beamproof.reading.description import Constant, Correction, Selection
from beamproof.reading.files.cells import bounded
from beamproof.reading.notation.parsers import PARSERS
from beamproof.reading.values.columns import choice
from beamproof.reading.values.numbers import is_number, parse_number
from beamproof.vocabulary.derivations import derive
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.table import ASSUMED, CORRECTED, MEASURED, Table, present, put
from beamproof.vocabulary.units import parse_unit, unit_or_own

STATED = later("{value} ({reason})")
UNKNOWN = "unknown"  # as a correction, it empties the cell


def with_derived(table: Table) -> Table:
    """A copy for conditions and formulas to read, so that stated values still come before derived ones."""
    copy = dict(table)
    numbers = [name for name, quantity in QUANTITIES.items() if name in copy and not quantity.is_text]
    derive(copy, declared=[name for name in numbers if copy[name].dtype == object])  # as text, by a description
    return copy


def selected(line: Selection, table: Table, quantities: Mapping[str, Quantity]) -> np.ndarray:
    rows = np.ones(len(table["row"]), dtype=bool)
    for name in line.specimen:
        if name not in table["specimen"]:
            raise InputError(f"there is no specimen '{name}'.{suggestion(name, table['specimen'])}")
    if line.specimen:
        rows &= np.isin(table["specimen"], line.specimen)
    if line.series:
        rows &= table["series"] == " ".join(line.series.split())
    if line.row:
        rows &= table["row"] == line.row
    if not rows.any():
        raise InputError(f"no row fits the line with the reason '{line.reason}'. Correct its series or row.")
    if line.where:
        full = with_derived(table)
        check_names(line.where, full)
        meets = holds(line.where, pd.DataFrame(full))
        if meets.all() or not meets.any():  # else a limit beyond the usual is there to catch misprints
            check_limits(line.where, quantities)
        rows &= meets
    return rows


def stated_value(quantity: Quantity, text: str, unit: str, table: Table) -> object:
    """A number in its unit, a word, or a formula in N, mm and MPa."""
    if quantity.name in PARSERS and not quantity.declared:
        text = bounded(f"{text} {unit}" if quantity.name == "section_size" and parse_unit(unit) else text)
        PARSERS[quantity.name](text)
    if quantity.is_text:
        return choice(quantity, text)
    if not is_number(text):
        return np.asarray(calculate(text, with_derived(table)), dtype=float)
    size, dimension = unit_or_own(unit or quantity.unit).size, unit_or_own(quantity.unit).dimension
    value = parse_number(text, ".")
    if value < 0 and not quantity.declared and not quantity.signed:
        raise ValueError("it cannot be negative")
    if text.endswith("%"):
        size = 0.01
    elif not unit and quantity.unit == "%" and value != 0:
        raise ValueError("give 'unit:' as '%' or 'fraction'")
    if unit and unit_or_own(unit).dimension != dimension:
        raise ValueError(f"'{unit}' is not a known unit for it; use {quantity.unit}")
    return value * size


def apply_constant(table: Table, quantity: Quantity, constant: Constant) -> None:
    """A constant fills the rows that have no value of their own."""
    try:
        values = stated_value(quantity, constant.value, constant.unit, table)
    except ValueError as error:
        raise InputError(f"the constant {quantity.name}: {error}") from None
    gaps = ~present(table[quantity.name]) if quantity.name in table else np.ones(len(table["row"]), dtype=bool)
    is_formula = not (quantity.is_text or is_number(constant.value))
    value = f"{constant.value} {constant.unit}".strip()
    how = Note(STATED, value=Note("{formula}", formula=value) if is_formula else value, reason=constant.reason)
    put(table, quantity.name, gaps, values, Note(MEASURED if constant.origin == "measured" else ASSUMED, how=how))


def apply_correction(table: Table, quantities: Mapping[str, Quantity], line: Correction, unit: str) -> np.ndarray:
    quantity, rows = quantities[line.quantity], selected(line, table, quantities)
    if rows.sum() > len(line.specimen) > 0 and not (line.row or line.where) and "F" not in table:
        raise InputError(f"the correction of {line.specimen[0]} fits several rows of that name. Add its 'row:'.")
    if line.value == UNKNOWN and not quantity.is_text and UNKNOWN not in table:
        put(table, quantity.name, rows, np.nan, "")
        return rows
    try:
        values = stated_value(quantity, line.value, unit, table)
    except ValueError as error:
        raise InputError(f"the correction of {quantity.name}: {error}") from None
    put(table, quantity.name, rows, values, Note(CORRECTED, how=Note(STATED, value=line.value, reason=line.reason)))
    return rows
