"""Read the rows of specimens into a table of values."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from beamproof.basics.errors import Question, Questions
from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import IGNORED, SKIPPED, Doubt, Finding
from beamproof.reading.description import Description
from beamproof.reading.format1 import ADDED_SINCE_FORMAT_1
from beamproof.reading.headers.mapping import Mapped, Source
from beamproof.reading.headers.meaning import UNREADABLE, numbers_in
from beamproof.reading.layout.headings import Layout
from beamproof.reading.layout.rows import specimen_rows
from beamproof.reading.unread.columns import keep
from beamproof.reading.values.amendments import STATED
from beamproof.reading.values.columns import ReadColumn, as_text, decimal_mark_of_file, read_numbers
from beamproof.reading.values.curves import complete_curves, load_steps, settle_steps
from beamproof.reading.values.marked_results import count_loads
from beamproof.reading.values.texts import read_words
from beamproof.reading.values.units import likeliest_units
from beamproof.vocabulary.quantities import CRACKING_LOADS
from beamproof.vocabulary.table import ASSUMED, MEASURED, ORIGIN, Table, present, put, typical

TAKEN_AS_EMPTY = later("{place}: {why}. The cell is taken as empty{more}")
CENTRED = later("{place} names no series for the first rows, so a name may stand in the middle of its block")


def read_rows(
    file: str, layout: Layout, mapped: Mapped, description: Description
) -> tuple[Table, dict[str, ReadColumn], list[Finding]]:
    sources = mapped.sources
    while True:  # which rows are specimens depends on which columns are read
        rows, others = _rows(file, layout, sources)
        columns, given_up = _columns(file, layout, rows, mapped, description)
        if not given_up:
            break
        if all(source.quantity.is_text for source in sources.values()):
            raise Questions(Question(f"{file}, {doubt.text}", doubt.options) for doubt in mapped.doubts)
    table: Table = {"row": np.array(list(rows), dtype=int)}
    for name, source in sources.items():
        doubt = source.stated.assumed if source.stated else ""
        place = source.heading.place
        origin = Note(ASSUMED, how=Note(STATED, value=place, reason=doubt)) if doubt else Note(MEASURED, how=place)
        put(table, name, present(columns[name].values), columns[name].values, origin)
    if "loading" in sources and "load_points" not in description.quantities:
        count_loads(table, [row[sources["loading"].heading.index] for row in rows.values()])
    read = {source.heading.index for source in sources.values()}
    for heading in layout.all_headings():
        if heading.index not in read and mapped.reasons.get(heading.index) != IGNORED:
            mapped.kept += keep(
                table, heading, [layout.sheet.cell(row - 1, heading.index) for row in rows], description.units
            )
    names = table.get("specimen", np.full(len(rows), None))
    has_gaps = "series" in table and not table["series"][0] and any(table["series"]) if rows else False
    _fill_labels(table, _series_headings(layout, sources, others), description)
    if has_gaps and not table["series"][0] and "series" not in description.constants:
        note = Note(CENTRED, place=sources["series"].heading.place)
        advice = '. Name it on every row. If each name heads its block, name the first: --constant "series=…".'
        mapped.doubts.append(Doubt(note, advice, is_open=True))
    findings = [Finding("", number, "not_a_specimen", SKIPPED, why) for number, why in others.items()]
    if rows and description.load_steps != "tests" and (runs := load_steps(table, names, description.vocabulary())):
        findings += settle_steps(table, runs, description.load_steps == "peak", mapped.doubts)
    return table, columns, findings


def _rows(file: str, layout: Layout, sources: dict[str, Source]) -> tuple[dict[int, list[Any]], dict[int, Note]]:
    # A column that may yet be given up does not make a row a specimen, unless there is no other.
    numbers = [source for source in sources.values() if not source.quantity.is_text]
    numeric = [source.heading.index for source in [one for one in numbers if not one.is_optional] or numbers]
    labels = [source.heading.index for source in sources.values() if source.heading.index not in numeric]
    names = sources["specimen"].heading.index if "specimen" in sources else None
    return specimen_rows(file, layout, numeric, labels, names)


def _columns(
    file: str, layout: Layout, rows: dict[int, list[Any]], mapped: Mapped, description: Description
) -> tuple[dict[str, ReadColumn], bool]:
    """The values of each column, and whether an optional one had to be given up."""
    sources = dict(mapped.sources)
    cells = {name: [row[source.heading.index] for row in rows.values()] for name, source in sources.items()}
    numeric = [name for name, source in sources.items() if not source.quantity.is_text]
    firm = [name for name in numeric if not sources[name].is_optional]
    marks = [decimal_mark_of_file([cells[name] for name in names], layout.sheet.delimiter) for names in (firm, numeric)]
    has_result = any(sources[name].quantity.measured and name not in CRACKING_LOADS for name in firm)
    columns, doubts = {}, []
    questions: dict[str, Question] = {}
    for name, source in sources.items():
        try:
            if name in numeric:
                column = read_numbers(file, source, cells[name], description, marks[0 if firm and marks[0] else 1])
            else:
                column = read_words(file, source, cells[name], description)
        except Questions as error:
            if not source.is_optional:
                questions |= {name: error.questions[0]}
                continue
            question = error.questions[0]
            asks = (source.quantity.measured and not has_result) or (name == "section_size" and "b" not in sources)
            _give_up(mapped, name, question.about_the_column, question.options, asks)
            continue
        columns[name] = column
        if source.is_optional and column.problems:
            position, why = next(iter(column.problems.items()))
            place = layout.place(list(rows)[position], source.heading)
            is_the_result = source.quantity.measured and name not in ADDED_SINCE_FORMAT_1 and not has_result
            if name in numeric and is_the_result:
                continue  # its cells are refused like those of any other column
            if name in numeric or not present(column.values).any():
                _give_up(mapped, name, f"row {place.fields['row']}: {why}.", (), False)
            else:
                more = Note(". So are {n} more", n=len(column.problems) - 1) if len(column.problems) > 1 else ""
                doubts.append(Doubt(Note(TAKEN_AS_EMPTY, place=place, why=why, more=more, quantity=name)))
                column.problems = {}
    if questions:
        unitless = [name for name, one in questions.items() if one.options[0] == "--units" and name in numeric]
        given = {name: column for name, column in columns.items() if name in numeric}
        likeliest = likeliest_units(
            [(sources[name].quantity, numbers_in(cells[name])) for name in unitless],
            typical({name: column.values for name, column in given.items()}),
            [column.unit for column in given.values()],
        )
        places = ", ".join(str(sources[name].heading.place) for name in unitless)
        for name, options in zip(unitless, likeliest, strict=True):  # one text for all, which is said once
            text = f"{file}, {places}: {questions[unitless[0]].about_the_column}"
            questions[name] = questions[name]._replace(text=text, options=options)
        raise Questions(questions.values())
    given_up = len(mapped.sources) < len(sources)
    mapped.doubts += [] if given_up else doubts
    return columns, given_up


def _give_up(mapped: Mapped, name: str, why: str, options: tuple[str, ...], asks: bool) -> None:
    source = mapped.sources.pop(name)
    mapped.reasons[source.heading.index] = Note(UNREADABLE, quantity=name)
    if not set(GIVEN_OTHERWISE.get(name, ())) & set(mapped.sources):
        note = Note("{place} is not read as {quantity}", place=source.heading.place, quantity=name)
        mapped.doubts.append(Doubt(note, f": {why}", options, asks))


GIVEN_OTHERWISE = {"section_size": ("b",), "bars": ("As", "rho_l"), "stirrups": ("rho_v", "A_sv", "A_sv_s")}
GIVEN_OTHERWISE |= {"horizontal_bars": ("rho_h",), "opening_size": ("h_opening",)}


def _series_headings(layout: Layout, sources: dict[str, Source], others: Iterable[int]) -> dict[int, str]:
    """A series may also stand alone on a row above its specimens."""
    if "series" not in sources:
        return {}
    index = sources["series"].heading.index
    alone = {number: layout.sheet.rows[number - 1] for number in others}
    return {n: as_text(row[index]) for n, row in alone.items() if [i for i, c in enumerate(row) if c != ""] == [index]}


def _fill_labels(table: Table, series_headings: dict[int, str], description: Description) -> None:
    """A series is named on its first row only. So is the beam of a load-deflection curve, with its properties."""
    rows, count = table["row"], len(table["row"])
    series = {
        **series_headings,
        **{row: label for row, label in zip(rows, table.get("series", [None] * count), strict=True) if label},
    }
    filled = (
        pd.Series(series, dtype=object).sort_index().reindex(rows, method="ffill")
        if series
        else pd.Series([""] * count)
    )
    table["series"] = filled.fillna("").to_numpy(dtype=object)
    names = pd.Series(table.get("specimen", [None] * count), dtype=object)
    for name in ("specimen", "series"):
        table.pop(ORIGIN + name, None)
    if "F" in table:
        names = names.ffill().fillna("(row 0)") if "specimen" in table else names
        complete_curves(table, [table["series"], names.fillna("").to_numpy()], description.vocabulary())
    table["specimen"] = np.array(
        [name if isinstance(name, str) else f"(row {row})" for name, row in zip(names, rows, strict=True)], dtype=object
    )
