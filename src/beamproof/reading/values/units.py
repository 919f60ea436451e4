"""The unit of a column of numbers."""

import numpy as np

from beamproof.basics.errors import Question, Questions
from beamproof.reading.headers import names as headers
from beamproof.reading.headers.mapping import Source
from beamproof.vocabulary.plausibility import is_plausible
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.units import SYSTEMS, parse_unit, unit_or_own

# What goes with each system beside its own units.
OTHER_UNITS: dict[str, dict[str, tuple[str, ...]]] = {
    "si": {"kN": ("MN", "N"), "mm": ("m",)},
    "us": {"kN": ("lb",), "MPa": ("ksi",), "mm": ("ft",)},
    "metric": {"kN": ("kgf", "kN")},
}


def unit_of(file: str, source: Source, values: np.ndarray, system: str) -> str:
    """The unit of a column of numbers: the description's, the header's, the system's, or the one its values prove."""
    quantity, heading = source.quantity, source.heading
    dimension = unit_or_own(quantity.unit).dimension
    stated = source.stated.unit if source.stated else ""
    of_group = [unit for _, unit in headers.split_unit(heading.group) if unit_or_own(unit).dimension == dimension]
    unit = stated or heading.unit or next(iter(of_group), "")
    if quantity.declared and not unit:  # what the user said of this quantity comes before a system of units
        return quantity.unit
    remedy = f"--unit \"{quantity.name}={{}}\", or 'unit:' for this column in the description"

    def question(text: str, *options: str) -> Questions:
        return Questions([Question(f"{file}{', ' if file else ''}{heading.place}: {text}", options, text)])

    if heading.units and not stated:
        if not np.isnan(values).all():
            text = f"its header gives two units. State which with {remedy.format(heading.units[0])}."
            raise question(text, "--unit", f"{quantity.name}={heading.units[0]}")
        return heading.units[0]
    if unit and unit_or_own(unit).dimension != dimension:
        raise question(
            f"'{unit}' is not a known unit for {quantity.name}, the {quantity.meaning}. "
            f"Correct the header, or state its unit with {remedy.format('UNIT')}; or leave it out with --ignore.",
            *("--ignore", heading.name),
        )
    if dimension == "ratio" and quantity.unit == "%" and not stated:
        scale = _ratio_scale(quantity, unit, values[values > 0])
        if scale is None:
            doubt = f"the values do not look like {quantity.name} in '{unit}'" if unit else "no unit is given"
            likely = "fraction" if np.nanmax(values) < 50 * quantity.plausible[0] else "%"
            raise question(
                f"{doubt}, and they do not settle whether they are percentages or fractions. "
                f"State it with {remedy.format('%')} ('%' or 'fraction'), and use one scale in all rows.",
                *("--unit", f"{quantity.name}={likely}"),
            )
        return scale
    if dimension == "area per length" and not unit:
        raise question(f"no unit is given. State it with {remedy.format('cm²/m')}.", "--unit", f"{quantity.name}=cm²/m")
    if unit or dimension not in SYSTEMS["si"] or dimension == "angle" or np.isnan(values).all():
        return unit or quantity.unit
    if not system:
        raise question(
            f"no unit is given. Write '{quantity.label}' or another unit in the header, or "
            "give --units si (mm, MPa, kN), us or metric, or 'units:' in the description.",
            *("--units", "si"),
        )
    return SYSTEMS[system][dimension]


def _ratio_scale(quantity: Quantity, unit: str, values: np.ndarray) -> str | None:
    low, high = quantity.plausible
    if not values.size:
        return unit or "fraction"
    if unit:
        # Excel keeps 1.5 % as 0.015, so a column headed % may well hold fractions.
        as_stated = values * unit_or_own(unit).size
        return unit if ((as_stated >= low) & (as_stated <= 2 * high)).any() else None
    if values.max() <= high and np.median(values) < 50 * low:
        return "fraction"
    return "%" if values.max() > high and values.min() >= 100 * low else None


def likeliest_units(
    columns: list[tuple[Quantity, np.ndarray]], known: dict[str, float], units_given: list[str]
) -> list[tuple[str, ...]]:
    """For columns without a unit: the system in which most have usual values, and another unit for each other.
    `known` has the typical value of each other column, in N, mm and MPa, and `units_given` their units."""
    written = {one.name: float(np.median(values[values > 0])) for one, values in columns if (values > 0).any()}

    def is_usual(quantity: Quantity, unit: str, others: dict[str, float]) -> bool:
        if quantity.name not in written:
            return True
        return is_plausible(quantity, written[quantity.name] * unit_or_own(unit).size, others)

    def unit_in(system: str, quantity: Quantity) -> str:
        return SYSTEMS[system][unit_or_own(quantity.unit).dimension]

    def in_system(system: str) -> dict[str, float]:
        sizes = {one.name: unit_or_own(unit_in(system, one)).size for one, _ in columns}
        return known | {name: value * sizes[name] for name, value in written.items()}

    def count_usual(system: str) -> int:
        given = sum(parse_unit(unit) in map(parse_unit, SYSTEMS[system].values()) for unit in units_given)
        return given + sum(is_usual(one, unit_in(system, one), {}) for one, _ in columns if one.unit != "kN")

    best = max(SYSTEMS, key=count_usual)
    options: list[tuple[str, ...]] = []
    for quantity, _ in columns:
        units = [unit_in(best, quantity), *OTHER_UNITS[best].get(quantity.unit, ())]
        if quantity.unit != "kN":  # nobody gives the sizes in mm and the loads in kips
            units += [unit_in(system, quantity) for system in SYSTEMS] + (["GPa"] if quantity.unit == "MPa" else [])
        unit = next((unit for unit in units if is_usual(quantity, unit, in_system(best))), units[0])
        options.append(("--units", best) if unit == units[0] else ("--unit", f"{quantity.name}={unit}"))
    return options
