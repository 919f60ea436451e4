"""Columns as quantities of the user's own: by --quantity and --result, and the offer of those."""

import keyword
import re
from argparse import Namespace
from collections.abc import Iterator

from beamproof.basics.errors import InputError, Question, Questions
from beamproof.reading.dataset import Dataset, UnreadColumn
from beamproof.reading.description import BOOKKEEPING, Description
from beamproof.reading.headers.mapping import closest
from beamproof.reading.headers.names import TESTED, Headers, qualifier_of, unit_in
from beamproof.reading.ingest import layouts_of, sheets_of
from beamproof.reading.layout.headings import Heading
from beamproof.reading.unread.columns import holds_numbers, is_nothing
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.symbols import GREEK_LETTERS
from beamproof.vocabulary.units import parse_unit, unit_or_own

# A unit that we cannot convert, as in "Age (days)" or "龄期/d".
OWN_UNIT = re.compile(r"(.+?)\s*/?\s*[\[(]([^\[\]()]+)[\])]|([^/]*[\u4e00-\u9fff][^/]*)/(.{1,12})")
NO_UNIT_YET = "?"
SPELT_OUT = str.maketrans({letter: f"{name}_" for name, letter in GREEK_LETTERS.items()})


def own_columns(arguments: Namespace) -> list[tuple[str, str]]:
    return [*arguments.quantity, *arguments.result]


def with_units_of_the_headers(arguments: Namespace, description: Description) -> Description:
    """For a description that has the options' columns, each declared without a unit unless it has one already."""
    names = [name for name, _ in own_columns(arguments)]
    for name, unit in arguments.unit:  # a unit of another kind corrects the declared one
        declared = description.quantities.get(name)
        names += [name] if declared and unit_or_own(declared.unit).dimension != unit_or_own(unit).dimension else []
    if not names:
        return description
    layout, sides = layouts_of(arguments.file.name, sheets_of(arguments.file, description), description)
    quantities, columns = dict(description.quantities), dict(description.columns)
    for name in names:
        declared, column = quantities[name], columns[name]
        owner = next((one for one in (layout, *sides) if closest(one.headings, column.header or name)), None)
        if owner is None:
            continue  # the reading says so
        found = closest(owner.headings, column.header or name)
        meaning, written = _meaning_and_unit(found[0])
        unit, cells = column.unit or written or declared.unit.removeprefix(NO_UNIT_YET), owner.cells(found[0].index)
        if not (holds_numbers(cells) or all(map(is_nothing, cells))):
            if declared.measured:
                raise InputError(
                    f"{arguments.file.name}, {found[0].place}: holds words, so it is no result. Use --quantity."
                )
            unit = "text"
        elif not unit and declared.measured:
            text = (
                f"{arguments.file.name}, {found[0].place}: no unit is given for this result. State it, as "
                f'--unit "{name}=kN", or --unit "{name}=-" for a plain number.'
            )
            raise Questions([Question(text)])
        quantities[name] = declared.model_copy(update={"unit": unit or "-", "meaning": declared.meaning or meaning})
        columns[name] = column.model_copy(update={"unit": "" if unit == "text" else unit or "-"})
    return description.model_copy(update={"quantities": quantities, "columns": columns})


def _meaning_and_unit(heading: Heading) -> tuple[str, str]:
    if parse_unit(heading.unit):
        return "" if unit_in(heading.text) else heading.bare, heading.unit
    found = OWN_UNIT.fullmatch(heading.text)
    return (found[1] or found[3], found[2] or found[4]) if found else (heading.text, "")


def offers(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """An option with NAME=HEADER, for each column of numbers that was not read. A force or a moment is a result."""
    taken = {*QUANTITIES, *BOOKKEEPING, *dataset.quantities, *keyword.kwlist}
    for about in dataset.provenance.kept:
        is_unclear = about.is_calculated or (qualifier_of(about.header) == TESTED and not about.unit)
        if dataset.specimens[about.column].dtype.kind == "f" and about.header and not is_unclear:
            name = _name_for(about)
            while name in taken or Headers(QUANTITIES).read(name):
                name += "_own"
            taken.add(name)
            is_result = (unit := parse_unit(about.unit)) and unit.dimension in ("force", "moment")
            yield "--result" if is_result else "--quantity", f"{name}={about.name}"


def _name_for(about: UnreadColumn) -> str:
    """From the header's Latin and Greek letters. A Chinese name serves in Python too."""
    found = OWN_UNIT.fullmatch(about.bare)
    bare = (found[1] or found[3] if found else about.bare).translate(SPELT_OUT)
    words = re.findall(r"[A-Za-z][A-Za-z0-9]*", bare) or re.findall(r"\w+", bare)
    name = "_".join(word.lower() if len(word) > 3 else word for word in words[:3])
    return name if name.isidentifier() else "x"
