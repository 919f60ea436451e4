"""The columns that are not read, and which of them may change the answer."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from beamproof.basics.notes import Note, Text, later
from beamproof.reading.dataset import Doubt
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Sheet, cell_name
from beamproof.reading.headers.mapping import ANY, Mapped, Source
from beamproof.reading.headers.meaning import CALCULATED
from beamproof.reading.headers.names import COMPUTED, LOAD, NOMINAL, Headers, qualifier_of, split_unit
from beamproof.reading.layout.finding import candidate
from beamproof.reading.layout.headings import Heading, Layout
from beamproof.reading.notation.parsers import PARSERS
from beamproof.reading.specimens import GIVEN_OTHERWISE
from beamproof.reading.unread.columns import is_nothing, labels_among
from beamproof.reading.unread.member_kinds import tells
from beamproof.reading.values.columns import fits_choice
from beamproof.reading.values.marks import holds_a_number
from beamproof.reading.values.numbers import is_missing
from beamproof.vocabulary.failures import ANOTHER_WAY
from beamproof.vocabulary.quantities import QUANTITIES, failure_modes
from beamproof.vocabulary.spellings import pattern
from beamproof.vocabulary.units import parse_unit, unit_or_own

TELLING = (
    "N_axial",
    "P_prestress",
    "fibre_volume",
    "concrete_type",
    "b_flange",
    "loading",
    "failure_mode",
)
LOOKS_LIKE = {
    "stirrups": Note("it looks like the stirrups"),
    "bars": Note("it looks like the bars"),
    "section_size": Note("it looks like the section size"),
}
SAMPLED = 2000  # cells of a column


def look_over(layout: Layout, mapped: Mapped) -> None:
    read = {source.heading.index for source in mapped.sources.values()}
    for heading in layout.all_headings():
        if heading.index in read or heading.index in mapped.reasons:
            continue
        cells = layout.cells(heading.index)[:SAMPLED]
        # A column that is empty, zero or "none" throughout changes nothing.
        if not all(map(is_nothing, cells)):
            mapped.pass_over(heading, *_suspicion(heading, cells, mapped.sources))


def _suspicion(heading: Heading, cells: list[Any], sources: dict[str, Source]) -> tuple[Text, str]:
    """Why a column may matter, and the quantity that it may be."""
    header = f"{heading.group} {heading.text}"
    texts = {cell for cell in cells if isinstance(cell, str) and not holds_a_number(cell) and not is_missing(cell)}
    if tells(header):  # member_kinds.py takes it from here
        return "", ""
    labels = labels_among(texts)
    # A load may yet be read as the shear force, so the modes of shear count in any table of beams.
    modes = [one for result, one in failure_modes(QUANTITIES).items() if result in (*sources, "V_test")]
    for name, test in {
        "loading": lambda text: fits_choice("loading", "uniform", text),
        "failure_mode": lambda text: "tau_test" not in sources and any(one.kind(text) == ANOTHER_WAY for one in modes),
        "concrete_type": lambda text: any(fits_choice("concrete_type", one, text) for one in ("lightweight", "fibre")),
    }.items():
        if name not in sources and (found := sorted(filter(test, labels))):
            return Note("it holds '{text}', which looks like a value of {quantity}", text=found[0], quantity=name), name
    for name in TELLING:
        if re.search(pattern("telltales", name), header, re.IGNORECASE) and name not in sources:
            unit, wanted = parse_unit(heading.unit), unit_or_own(QUANTITIES[name].unit)
            fits = (not unit or unit.dimension == wanted.dimension) and not re.search("tens|拉", header, re.IGNORECASE)
            why = Note(
                "its header suggests the {meaning}, which can change the answer", meaning=QUANTITIES[name].meaning
            )
            return why, name if fits else ANY
    for text in [header, *sorted(labels)] if "tau_test" not in sources else []:
        if re.search(pattern("telltales", "other"), text, re.IGNORECASE):
            return Note("'{text}' suggests beams that the built-in methods are not for", text=text.strip()), ANY
    if texts and all(re.fullmatch(r"L?C\d+(/\d+)?", text) for text in texts):
        if any(text.startswith("L") for text in texts) and "concrete_type" not in sources:
            return Note("LC is a grade of lightweight concrete"), "concrete_type"
        return Note("a grade, which is no measured strength"), ""
    for name, why in LOOKS_LIKE.items():
        if texts and not {name, *GIVEN_OTHERWISE[name]} & set(sources) and _are_mostly(name, texts):
            return why, name
    return _second_result(heading, header, sources) if any(map(holds_a_number, cells)) else ("", "")


def _are_mostly(notation: str, texts: set[str]) -> bool:
    understood = 0
    for text in texts:
        with suppress(ValueError):
            understood += bool(PARSERS[notation](text))
    return understood > len(texts) / 2


def _second_result(heading: Heading, header: str, sources: dict[str, Source]) -> tuple[Text, str]:
    written = [heading.unit, *(unit for _, unit in split_unit(heading.group))]
    dimensions = {unit.dimension for text in written if (unit := parse_unit(text))}
    if "force" not in dimensions:
        return "", ""
    if qualifier_of(heading.text) in (COMPUTED, NOMINAL):
        return CALCULATED, ""
    return Note("it is a force, so it may be a test result or an axial force"), ANY


def sheets_with_results(sheets: list[Sheet], description: Description) -> Iterator[str]:
    """The names of those that hold curves or other results."""
    headers = Headers(description.vocabulary())
    for sheet in sheets:
        header = candidate(sheet, headers, Description())
        readings = [
            headers.read(cell) for cell in (sheet.rows[header.row] if header.known else []) if isinstance(cell, str)
        ]
        if any(reading and reading.name in (LOAD, "F", "V_test", "delta_test") for reading in readings):
            yield sheet.name


def unstored_formulas(layout: Layout, sources: dict[str, Source]) -> Iterator[Doubt]:
    """A program that writes a workbook may leave its formulas for Excel to work out."""
    sheet, read = layout.sheet, {source.heading.index for source in sources.values()}
    cells = [place for place in sheet.unstored if sheet.origin or (place[1] in read and place[0] >= layout.first_row)]
    if cells:
        kind = later("{n} cell(s), from {cell} on, hold a formula without a stored value, and so count as empty")
        advice = ". Open the workbook in Excel or LibreOffice and save it, which stores the values."
        yield Doubt(Note(kind, n=len(cells), cell=cell_name(cells[0])), advice, is_open=True)
