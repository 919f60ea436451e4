"""Which column holds which quantity, and in which unit."""

from dataclasses import dataclass

import numpy as np

from beamproof.basics.errors import InputError, raise_together, suggestion
from beamproof.reading import headers
from beamproof.reading.cells import column_letters
from beamproof.reading.description import Column, Description
from beamproof.reading.layout import Heading, Layout
from beamproof.vocabulary.quantities import ADDED_SINCE_FORMAT_1, CONCRETE_STRENGTHS, Quantity
from beamproof.vocabulary.units import SYSTEMS, parse_unit, unit_or_own

QUESTIONS = {
    headers.CONCRETE: ("a cylinder, cube or prism strength", CONCRETE_STRENGTHS),
    headers.STEEL_RATIO: ("the ratio of the longitudinal bars or of the stirrups", ("rho_l", "rho_v")),
    headers.BARE_RATIO: ("the ratio of the longitudinal bars or of the stirrups", ("rho_l", "rho_v")),
    headers.LOAD: ("the shear force, or a total load that is twice the shear force", ("V_test", "P_symmetric")),
}


@dataclass
class Source:
    quantity: Quantity
    heading: Heading
    stated: Column | None  # the description's entry, if it has one


def map_columns(file: str, layout: Layout, description: Description) -> dict[str, Source]:
    quantities = description.vocabulary()
    sources = {
        name: Source(quantities[name], _named(file, layout.headings, column.header), column)
        for name, column in description.columns.items()
        if column.header
    }
    described = set(sources)
    taken = {source.heading.index for source in sources.values()}
    taken |= {heading.index for name in description.ignore for heading in _closest(layout.headings, name)}
    rest = [
        (heading, heading.reading.name) for heading in layout.headings if heading.reading and heading.index not in taken
    ]
    is_curve = "delta_test" in {*sources, *(name for _, name in rest)}

    problems, unsettled = [], []
    for heading, name in rest:
        if name in ("F", "F_u") and not is_curve:
            unsettled.append((heading, headers.LOAD))
        elif name not in quantities:
            unsettled.append((heading, name))
        elif name in described or _is_something_else(heading, quantities[name]):
            continue
        elif name not in sources:
            sources[name] = Source(quantities[name], heading, description.columns.get(name))
        elif (
            name not in ("specimen", "series")
            and not is_newcomer(name, description)
            and not _is_aside(layout, heading, sources[name].heading)
        ):
            problems.append(
                f"{file}: {sources[name].heading.place} and {heading.place} both read as {name}. Choose one, "
                f"with --column \"{name}=column {column_letters(heading.index)}\" or under 'columns:' in the "
                "description."
            )

    for heading, kind in unsettled:
        settled = {headers.ROW_NUMBER: "specimen"} | ({headers.BARE_RATIO: "rho_l"} if "rho_v" in sources else {})
        if kind in settled:
            sources.setdefault(
                settled[kind], Source(quantities[settled[kind]], heading, description.columns.get(settled[kind]))
            )
        elif _matters(kind, sources, is_curve):
            doubt, options = QUESTIONS[kind] if not is_curve or kind != headers.LOAD else ("any load", ("F", "F_u"))
            problems.append(
                f"{file}, {heading.place}: this could be {doubt}. Say which of {', '.join(options)} it is: rename the "
                f"column, or give --column \"{options[0]}={heading.text}\", or map it under 'columns:' in the "
                "description. To leave it out, use --ignore or 'ignore:'."
            )
    problems += [
        f"{file}: no column was recognised as {name}. Name it, with --column \"{name}=HEADER\" or 'header:'."
        for name in description.columns
        if name not in sources
    ]
    raise_together(problems)
    if all(source.quantity.is_text for source in sources.values()):
        raise InputError(f"{file}: no column of numbers was recognised. Name them like 'b [mm]', or use --column.")
    return dict(sorted(sources.items(), key=lambda item: item[1].heading.index))


def is_newcomer(name: str, description: Description) -> bool:
    """Whether only a header, and one that format 1 did not know, says that a column is this quantity."""
    return name in ADDED_SINCE_FORMAT_1 and name not in (*description.columns, *description.quantities)


def _closest(headings: list[Heading], wanted: str) -> list[Heading]:
    best = max(heading.closeness(wanted) for heading in headings)
    return [heading for heading in headings if best and heading.closeness(wanted) == best]


def _named(file: str, headings: list[Heading], wanted: str) -> Heading:
    found = _closest(headings, wanted)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{file}: '{wanted}' fits {' and '.join(heading.place for heading in found)}. "
            f"Name one by its letter, as 'column {column_letters(found[0].index)}'."
        )
    texts = [heading.text for heading in headings]
    raise InputError(
        f"{file}: the description names the column '{wanted}', which the header row lacks.{suggestion(wanted, texts)} "
        f"Correct the name in one of the two. The columns are: {', '.join(texts)}."
    )


def _is_something_else(heading: Heading, quantity: Quantity) -> bool:
    """'v [MPa]' is a stress, not V_test. Under a quantity's own name a wrong unit is an error instead."""
    unit = parse_unit(heading.unit)
    own_name = any(name == quantity.name for part in heading.parts for name, _ in headers.split_unit(part))
    differs = unit is not None and unit.dimension != unit_or_own(quantity.unit).dimension
    return differs and not own_name and not quantity.is_text


def _is_aside(layout: Layout, heading: Heading, first: Heading) -> bool:
    """A block of statistics beside the table repeats its headers, past an empty column and with fewer rows."""

    def cells(index: int) -> int:
        return sum(index < len(row) and row[index] != "" for row in layout.sheet.rows[layout.first_row :])

    used = {other.index for other in layout.headings}
    has_gap = any(index not in used for index in range(first.index, heading.index))
    return has_gap and cells(heading.index) < cells(first.index)


def _matters(kind: str, sources: dict[str, Source], is_curve: bool) -> bool:
    """An unclear column can be left out only where clear ones give everything that it might."""
    if kind == headers.CONCRETE:
        return not set(CONCRETE_STRENGTHS) & set(sources)
    if kind == headers.LOAD:
        results = {"F"} if is_curve else {"V_test", "P_symmetric", "tau_test", "M_cr_test"}
        return not results & set(sources)
    return not {"rho_l", "rho_v"} <= set(sources)


def unit_of(file: str, source: Source, values: np.ndarray, system: str) -> str:
    """The unit of a column of numbers: the description's, the header's, the system's, or the one its values prove."""
    quantity, heading = source.quantity, source.heading
    dimension = unit_or_own(quantity.unit).dimension
    stated = source.stated.unit if source.stated else ""
    of_group = [unit for _, unit in headers.split_unit(heading.group) if unit_or_own(unit).dimension == dimension]
    unit = stated or heading.unit or next(iter(of_group), "")
    remedy = f"--unit \"{quantity.name}={{}}\", or 'unit:' for this column in the description"
    if unit and unit_or_own(unit).dimension != dimension:
        raise InputError(
            f"{file}, {heading.place}: '{unit}' is not a known unit for {quantity.name}, the {quantity.meaning}. "
            f"Correct the header, or give {remedy.format(quantity.unit)}; or leave it out with --ignore."
        )
    if dimension == "ratio" and quantity.unit == "%" and not stated:
        scale = _ratio_scale(quantity, unit, values[values > 0])
        if scale is None:
            doubt = f"the values do not look like {quantity.name} in '{unit}'" if unit else "no unit is given"
            raise InputError(
                f"{file}, {heading.place}: {doubt}, and they do not settle whether they are percentages or fractions. "
                f"State it with {remedy.format('%')} ('%' or 'fraction'), and use one scale in all rows."
            )
        return scale
    if unit or dimension not in SYSTEMS["si"] or dimension == "angle" or np.isnan(values).all():
        return unit or quantity.unit
    if not system:
        raise InputError(
            f"{file}, {heading.place}: no unit is given. Write '{quantity.label}' or another unit in the header, or "
            "give --units si (mm, MPa, kN), us or metric, or 'units:' in the description."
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
