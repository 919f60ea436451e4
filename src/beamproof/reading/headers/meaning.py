"""What a header means, once its unit, its values and the other headers are taken into account."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from beamproof.basics.notes import Note, Text, later
from beamproof.reading.description import Description
from beamproof.reading.headers import names as headers
from beamproof.reading.layout.headings import Heading, Layout
from beamproof.reading.values.numbers import decimal_marks, is_number, parse_number
from beamproof.vocabulary.members import FEATURES
from beamproof.vocabulary.quantities import QUANTITIES, STRENGTHS, Quantity
from beamproof.vocabulary.spellings import is_chinese, spelling, words
from beamproof.vocabulary.table import parameters
from beamproof.vocabulary.units import SYSTEMS, parse_unit, unit_or_own

DIMENSIONS = {headers.CONCRETE: "stress", headers.YIELD: "stress", headers.LOAD: "force"}
DIMENSIONS |= dict.fromkeys((headers.STEEL_RATIO, headers.BARE_RATIO), "ratio")
CALCULATED, UNREADABLE = Note("its header says that it is calculated"), later("it cannot be read as {quantity}")
LARGEST_COVER, WIDEST_SPACING = 150, 1.25  # mm; and of stirrups, in effective depths
LARGEST_COUNT, NEARLY_ALL = 10, 0.9
LEEWAY = 3  # how far beyond its usual range a value may be, and still be that quantity


class Meaning(NamedTuple):
    name: str  # a quantity, or an unsettled kind
    is_tentative: bool
    objection: Text = ""  # why the column is not read as that
    matters: bool = False  # whether the objection deserves a warning


def meaning_of(heading: Heading, layout: Layout, description: Description) -> Meaning:
    assert heading.reading
    reading, quantities = heading.reading, description.vocabulary()
    numbers = numbers_in(layout.cells(heading.index))
    name = _told_apart(heading, layout, numbers)
    if name in description.quantities and name != reading.name:
        name = reading.name
    # These two are told from As and A_sv only by their case or their unit.
    quantity, is_tentative = quantities.get(name), reading.is_tentative or name in ("a_s", "A_sv_s", headers.SPACING)
    is_tentative |= (reading.name, name) == (headers.LOAD, headers.STEEL_RATIO)
    is_own_name = any(text == name for part in heading.parts for text, _ in headers.split_unit(part))
    is_result = name == headers.LOAD or name == "F" or bool(quantity and quantity.measured and not quantity.is_text)
    is_strength = name in (*STRENGTHS, headers.CONCRETE, headers.YIELD)
    # "Design parameters" above several columns says less than "design" beside one strength.
    only_by_group = headers.qualifier_of(heading.group) == reading.qualifier and not reading.is_tentative
    if reading.qualifier == headers.COMPUTED and (is_result or is_strength):
        return Meaning(name, is_tentative, CALCULATED)
    if reading.qualifier == headers.NOMINAL and (is_result or (is_strength and not only_by_group)):
        return Meaning(name, is_tentative, Note("its header says that it is a design or nominal value"))
    unit = parse_unit(heading.unit)
    expected = unit_or_own(quantity.unit).dimension if quantity and not quantity.is_text else DIMENSIONS.get(name)
    # Under a quantity's own name, a wrong unit is an error instead.
    if unit and expected and unit.dimension != expected and not is_own_name:
        why = Note("'{unit}' is no unit of {quantity}", unit=heading.unit, quantity=name.lstrip("?"))
        return Meaning(name, is_tentative, why, matters=name in FEATURED and not _is_short(heading))
    if name == "A_sv" and not unit and heading.text.startswith("av"):
        return Meaning(name, is_tentative, Note("it may be the clear shear span, not the stirrups' area"))
    if not unit and "mu" in heading.parts and reading.is_tentative:
        return Meaning(name, is_tentative, Note(UNREADABLE, quantity=name))  # it may be μ, such as a ductility
    is_symbol = name in FEATURED and reading.is_tentative and not is_own_name and name not in description.columns
    if is_symbol and _means_something_else(QUANTITIES[name], heading, layout, numbers, description):
        why = Note("its values or its neighbours say that it is not the {meaning}", meaning=QUANTITIES[name].meaning)
        return Meaning(name, is_tentative, why)
    # Under its own name a value is flagged and kept, except where a value that we derive would be lost to it.
    if quantity and (not is_own_name or name == "ft") and (misfit := _misfit(quantity, heading, numbers, description)):
        return Meaning(name, is_tentative, misfit, matters=True)
    return Meaning(name, is_tentative)


FEATURED = {parameters(sign)[0] for signs in FEATURES.values() for sign in signs}


def numbers_in(cells: list[Any]) -> np.ndarray:
    """Roughly, to judge a column by."""
    numbers = [cell for cell in cells[:1000] if is_number(cell)]
    marks = decimal_marks(numbers)
    found = []
    for cell in numbers:
        with suppress(ValueError):
            found.append(parse_number(cell, next(iter(marks)) if len(marks) == 1 else ""))
    return np.array(found)


def _told_apart(heading: Heading, layout: Layout, numbers: np.ndarray) -> str:
    """Headers that differ from another quantity's only in their case, their unit or their language."""
    assert heading.reading
    name, unit = heading.reading.name, parse_unit(heading.unit)
    written = {text.strip() for part in heading.parts for text, _ in headers.split_unit(part)}
    if name == "As" and written & {"as", "a_s"}:
        is_length = unit.dimension == "length" if unit else bool(numbers.size) and numbers.max() <= LARGEST_COVER
        return "a_s" if is_length else name
    if name == "A_sv" and unit and unit.dimension == "area per length":
        return "A_sv_s"
    if name == "sigma_p" and unit and unit.dimension == "force":
        return "P_prestress"
    if name == headers.LOAD and "p" in written and numbers.size and (not unit or unit.dimension == "ratio"):
        return headers.STEEL_RATIO if numbers.max() <= 100 * QUANTITIES["rho_l"].plausible[1] else name  # p for ρ
    if name == "d" and "d" in written and numbers.size and numbers.max() <= QUANTITIES["db"].plausible[1]:
        others = {other.reading.name for other in layout.headings if other.reading}
        if others & {"la", "la_db", "tau_test", "P_pullout"} and not others & {"db", "V_test"}:
            return "db"
    if name == "s_v" and written & {"s", "S"} and numbers.size and (depths := _beside(heading, layout, "d")).size:
        return headers.SPACING if np.median(numbers) > WIDEST_SPACING * np.median(depths) else name
    if name in ("section_size", "bars") and not any(
        re.search(r"\d", str(cell)) for cell in layout.cells(heading.index)[:20]
    ):
        if name == "section_size":
            return "section_shape"
        if {spelling(str(cell)) for cell in layout.cells(heading.index)} & {*words("choices", "bar_material", "frp")}:
            return "bar_material"
    if name == "a_d" and "lambda" in map(spelling, written) and numbers.size:
        low, high = QUANTITIES["lightweight_factor"].plausible
        if (
            not any(is_chinese(other.text) for other in layout.headings)
            and low <= numbers.min()
            and numbers.max() <= high
        ):
            return headers.LAMBDA
    return name


def _means_something_else(
    quantity: Quantity, heading: Heading, layout: Layout, numbers: np.ndarray, description: Description
) -> bool:
    """Of a short symbol alone: V_f is a volume of fibres or the shear that an FRP sheet carries, and b_f the width of
    a flange or of that sheet."""
    values, (low, high) = numbers[numbers > 0], quantity.plausible
    if quantity.is_text or not _is_short(heading) or not values.size:
        return False
    if set(words("neighbours", quantity.name)) & set(map(_symbol, layout.headings)):
        return True
    if quantity.name == "N_axial":  # a number of layers or of the row, or the modular ratio
        is_a_count = (values % 1 == 0).all() and (values.max() <= LARGEST_COUNT or (np.diff(values) == 1).all())
        return bool(not heading.unit and (heading.bare == "n" or (is_a_count and len(values) > 1)))
    if quantity.name == "b_flange":
        widths = _beside(heading, layout, "b")
        if len(widths) == len(numbers) and np.mean((numbers > 0) & (numbers < widths)) > 1 - NEARLY_ALL:
            return True
    unit = heading.unit or SYSTEMS.get(description.units, {}).get(unit_or_own(quantity.unit).dimension, "")
    units = [unit] if unit else ["%", "fraction"] if quantity.unit == "%" else []
    held = [values * unit_or_own(one).size for one in units]
    return bool(held) and all(np.mean((one >= low / LEEWAY) & (one <= 2 * high)) < NEARLY_ALL for one in held)


def _beside(heading: Heading, layout: Layout, name: str) -> np.ndarray:
    """The numbers of that quantity, if it is in the same unit."""
    found = [other for other in layout.headings if other.reading and other.reading.name == name]
    return numbers_in(layout.cells(found[0].index) if found and found[0].unit == heading.unit else [])


def _is_short(heading: Heading) -> bool:
    return len(_symbol(heading)) <= 3 and not is_chinese(heading.text)


def _symbol(heading: Heading) -> str:
    return spelling(headers.without_qualifiers(heading.bare))


def _misfit(quantity: Quantity, heading: Heading, numbers: np.ndarray, description: Description) -> Text:
    dimension = unit_or_own(quantity.unit).dimension
    unit = heading.unit or SYSTEMS.get(description.units, {}).get(dimension, "-" if quantity.unit == "-" else "")
    stated = quantity.name in description.columns
    values, (low, high) = numbers[numbers > 0], quantity.plausible
    if stated or quantity.unit == "%" or not parse_unit(unit) or not values.size:
        return ""
    held = values * unit_or_own(unit).size
    if ((held >= low / LEEWAY) & (held <= high * LEEWAY)).any():
        return ""
    return Note(
        "its values, such as {value:g}, are far outside the usual {low:g} to {high} of {quantity}; check its unit",
        value=values[0],
        low=low / quantity.scale,
        high=f"{high / quantity.scale:g} {quantity.unit}".removesuffix(" -"),
        quantity=quantity.name,
    )
