"""A column of text, and of notation in particular."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from beamproof.reading.description import Description
from beamproof.reading.headers.mapping import Source
from beamproof.reading.notation.parsers import PARSERS, parse_opening, parse_section
from beamproof.reading.values.columns import ReadColumn, read_text
from beamproof.reading.values.units import unit_of
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.units import unit_or_own


def read_words(file: str, source: Source, cells: list[Any], description: Description) -> ReadColumn:
    column, name = read_text(source, cells), source.quantity.name
    if name not in PARSERS or source.quantity.declared:
        return column
    for position, text in enumerate(column.values):
        try:
            if text:
                PARSERS[name](text)
        except ValueError as error:
            column.values[position], column.problems[position] = None, str(error)
    if column.problems and all(one in (None, "0") for one in column.values):
        column.values[:] = None  # numbers, of which only 0 would pass as notation
    if name == "section_size":
        _complete_sections(file, source, column, description.units)
    if name == "opening_size" and any(text and any(parse_opening(text)) for text in column.values):
        _complete_openings(file, source, column, description.units)
    return column


def _unit_of_sizes(file: str, source: Source, system: str) -> str:
    """Of mm×mm, that of one side."""
    as_length = replace(source, quantity=replace(QUANTITIES["b"], name=source.quantity.name))
    return re.split("[×xX*]", unit_of(file, as_length, np.ones(1), system))[0].strip()


def _complete_sections(file: str, source: Source, column: ReadColumn, system: str) -> None:
    """Each cell takes along what its header says."""
    if any(text and not parse_section(text)[1] for text in column.values):
        column.unit = _unit_of_sizes(file, source, system)
    sides = re.search(r"(?<![a-z])(bw?|h[0o]?|d)\s*[×x*]\s*(bw?|h[0o]?|d)(?![a-z])", source.heading.text.casefold())
    order = "×".join("d" if side in ("h0", "ho") else side[0] for side in sides.groups()) if sides else "b×h"
    for position, text in enumerate(column.values):
        if text:
            sizes, unit = parse_section(text)
            first, second = sizes.values()
            column.values[position] = f"{order}={first:g}×{second:g} {unit or column.unit}"


def _complete_openings(file: str, source: Source, column: ReadColumn, system: str) -> None:
    """In mm, with the length first."""
    column.unit = _unit_of_sizes(file, source, system)
    is_height_first = re.search(r"(?<![a-z])(h|高)[a-z0-9度]*\s*[×x*]", source.heading.text.casefold())
    for position, text in enumerate(column.values):
        if text:
            sizes = [size * unit_or_own(column.unit).size for size in parse_opening(text)]
            column.values[position] = "{:g}×{:g}".format(*sizes[:: -1 if is_height_first else 1])
