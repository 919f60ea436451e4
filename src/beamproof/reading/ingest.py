"""Read a table into a dataset, which screening then completes."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from beamproof.basics.errors import MOST_PROBLEMS_SHOWN, Question, Questions, raise_together, within
from beamproof.basics.files import checksum
from beamproof.basics.notes import Note, Text, note_in
from beamproof.reading import public
from beamproof.reading.dataset import (
    EXCLUDED,
    FLAGGED,
    LOWER_BOUND,
    ColumnRead,
    Dataset,
    Doubt,
    Finding,
    Provenance,
    UnreadColumn,
    as_specimens,
    findings_at,
)
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Sheet, column_letters
from beamproof.reading.files.opening import read_sheets
from beamproof.reading.headers.mapping import Mapped, Source, map_columns
from beamproof.reading.headers.names import TESTED, Headers, qualifier_of
from beamproof.reading.layout.finding import candidate, choose_sheet, layout_of
from beamproof.reading.layout.headings import Layout
from beamproof.reading.notation.placing import place_bars
from beamproof.reading.notation.reinforcement import expand
from beamproof.reading.other_sheets import Joining, described_elsewhere
from beamproof.reading.specimens import read_rows
from beamproof.reading.unread.assumed_values import open_questions, unplaced_load
from beamproof.reading.unread.member_kinds import mark_members
from beamproof.reading.unread.suspicions import look_over, sheets_with_results, unstored_formulas
from beamproof.reading.values.amendments import apply_constant, apply_correction, selected, with_derived
from beamproof.reading.values.columns import ReadColumn
from beamproof.reading.values.cracking_load import settle_cracking_load
from beamproof.reading.values.curves import one_result_per_curve
from beamproof.reading.values.marked_results import marks, zeros
from beamproof.reading.values.numbers import UNCLEAR_MARK
from beamproof.vocabulary.derivations import derive
from beamproof.vocabulary.quantities import NOTATIONS
from beamproof.vocabulary.table import ORIGIN, Table, put


def description_for(path: Path) -> Description:
    """The description beside a table; for a public database without one, the one that we ship."""
    return Description.beside(path) or public.recognise(path) or Description()


def sheets_of(path: Path, description: Description) -> list[Sheet]:
    """With the one that holds the table read whole."""
    sheets = read_sheets(path, description.sheet, description.encoding)
    if not all(sheet.is_whole for sheet in sheets) and not description.sheet:
        chosen = choose_sheet(path.name, sheets, description).sheet
        sheets = sheets if chosen.is_whole else read_sheets(path, chosen.name, "")
    return sheets


def read_file(path: Path, description: Description | None = None) -> Dataset:
    description = description or description_for(path)
    dataset = from_sheets(path.stem, path.name, sheets_of(path, description), description)
    dataset.provenance.sha256 = checksum(path)
    return dataset


def layouts_of(file: str, sheets: list[Sheet], description: Description) -> tuple[Layout, list[Layout]]:
    """Of the table, and of each other sheet that has a header."""
    headers = Headers(description.vocabulary())
    layout = layout_of(choose_sheet(file, sheets, description), headers)
    named = description.model_copy(update={"header_row": None})
    found = [candidate(sheet, headers, named) for sheet in _other_sheets(sheets, layout) if sheet.is_whole]
    return layout, [layout_of(header, headers) for header in found if header.known]


def _other_sheets(sheets: list[Sheet], layout: Layout) -> list[Sheet]:
    """Those that say that they are measured come first."""
    others = [sheet for sheet in sheets if sheet.name != layout.sheet.name and (sheet.rows or sheet.strays)]
    return sorted(others, key=lambda sheet: qualifier_of(sheet.name) != TESTED)


def from_sheets(name: str, file: str, sheets: list[Sheet], description: Description) -> Dataset:
    quantities = description.vocabulary()
    layout, sides = layouts_of(file, sheets, description)
    elsewhere = described_elsewhere(layout, sides, description)
    here = {name: column for name, column in description.columns.items() if name not in elsewhere}
    mapped = map_columns(file, layout, description.model_copy(update={"columns": here}))
    table, columns, findings = read_rows(file, layout, mapped, description)
    look_over(layout, mapped)
    others, remarks = _other_sheets(sheets, layout), list[Text]()
    if len(table["row"]):
        findings += marks(table, layout, mapped.sources, columns, quantities)
        # Corrections come first, and constants last, since they fill only what nothing else gives.
        with _in_the_description(file):
            findings += _correct(table, columns, description)
            _fill_constants(table, description, [name for name in description.constants if name in NOTATIONS])
        others = Joining(file, table, layout, description, elsewhere, mapped, remarks).join(others, sides)
        findings += _expand(table, description)
        with _in_the_description(file):
            _fill_constants(table, description, [name for name in description.constants if name not in NOTATIONS])
            place_bars(table, description.quantities)
            signs = mark_members(table, _unknown_columns(table, mapped, description), description.quantities, remarks)
            findings += _select(table, description)
        _refuse_bad_cells(file, table, layout, mapped.sources, columns, findings)
        for notation in set(NOTATIONS) - set(description.quantities):
            table.pop(notation, None)
            table.pop(ORIGIN + notation, None)
        findings += zeros(table, quantities)
        findings += one_result_per_curve(table, quantities) if "F" in table else []
        findings += _unknown_web_strengths(table)
        settle_cracking_load(table, mapped)
        derive(table, description.quantities)
        if not any(declared.measured for declared in description.quantities.values()) or "V_test" in table:
            built_in = {name: values for name, values in table.items() if name not in description.quantities}
            settled = {doubt.note.fields.get("place") for doubt in mapped.doubts if doubt.options}
            unexplained = [about for about in mapped.kept if about.place not in signs | settled]
            asked = list(open_questions(built_in, unexplained, others, description))
            places = {doubt.note.fields.get("place") for doubt in asked} - {None}
            mapped.doubts[:] = [
                doubt for doubt in mapped.doubts if doubt.note.fields.get("place") not in places
            ] + asked
            mapped.doubts += unplaced_load(built_in, layout, mapped.sources)
        mapped.doubts += unstored_formulas(layout, mapped.sources)
    result_sheets = list(sheets_with_results(others, description))
    if not description.sheet and not any(source.quantity.measured for source in mapped.sources.values()):
        for sheet in result_sheets:
            note = Note("sheet '{name}' is not read, but it holds results and this one none", name=sheet)
            mapped.doubts.append(Doubt(note, ". Choose one with --sheet.", ("--sheet", sheet), asks=True))
    provenance = _provenance(file, layout, mapped, columns, description)
    provenance.remarks += remarks
    provenance.unread_sheets, provenance.result_sheets = [sheet.name for sheet in others], result_sheets
    findings += [Finding("", layout.first_row, "column_not_read", FLAGGED, doubt.text) for doubt in provenance.doubts]
    order = ["specimen", "series", "row", *(name for name in quantities if name in table), *table]
    return Dataset(name, as_specimens({column: table[column] for column in order}), findings, provenance)


def _unknown_columns(table: Table, mapped: Mapped, description: Description) -> Iterator[UnreadColumn]:
    """Those that are not read, and the user's own inputs."""
    yield from mapped.kept
    for name, declared in description.quantities.items():
        if name in table and not declared.measured:
            heading = mapped.sources[name].heading if name in mapped.sources else None
            header = " ".join([name, declared.meaning, heading.text if heading else ""])
            place = heading.place if heading else Note("{quantity}", quantity=name)
            yield UnreadColumn(name, name, header, heading.bare if heading else name, "", place)


def _provenance(
    file: str,
    layout: Layout,
    mapped: Mapped,
    columns: dict[str, ReadColumn],
    description: Description,
) -> Provenance:
    sheet = layout.sheet
    read_as = {source.heading.index: (name, columns[name].unit) for name, source in mapped.sources.items()}
    remarks = [sheet.reshaped] if sheet.reshaped else []
    remarks += [
        Note("{quantity} is negative throughout, so its sign is turned", quantity=name)
        for name in columns
        if columns[name].turned
    ]
    if sheet.strays:
        first, *others = sheet.strays
        cells = Note("{items} and {n} more", items=first, n=len(others)) if others else first
        remarks.append(Note("the stray cell {cells}, far from the table, is not read", cells=cells))
    return Provenance(
        file=file,
        source=description.source,
        reference=description.reference,
        sheet=sheet.name,
        encoding=sheet.encoding,
        columns=[
            ColumnRead(
                heading.where or f"column {column_letters(heading.index)}",
                heading.text,
                *read_as.get(heading.index, ("", "")),
                mapped.reasons.get(heading.index, ""),
                heading.place,
            )
            for heading in layout.all_headings()
        ],
        declared=description.quantities,
        kept=mapped.kept,
        remarks=remarks,
        doubts=mapped.doubts,
    )


def _in_the_description(file: str) -> AbstractContextManager[None]:
    return within(f"{file}: in its description", ", ")


def _expand(table: Table, description: Description) -> list[Finding]:
    """A constant ratio must not take the place of one that follows from notation, so that one is derived at once."""
    before = set(table)
    findings = expand(table, description.quantities)
    for area, ratio in (("A_sv", "rho_v"), ("As", "rho_l")):
        if area in table.keys() - before and ratio in description.constants and ratio in (full := with_derived(table)):
            table[ratio], table[ORIGIN + ratio] = full[ratio], full[ORIGIN + ratio]
    return findings


def _correct(table: Table, columns: dict[str, ReadColumn], description: Description) -> list[Finding]:
    quantities, findings = description.vocabulary(), []
    for line in description.corrections:
        column = columns.get(line.quantity)
        rows = apply_correction(table, quantities[line.quantity], line, column.unit if column else "")
        detail = Note("{quantity} = {value}: {reason}", quantity=line.quantity, value=line.value, reason=line.reason)
        findings += findings_at(table, rows, "description", "corrected", detail)
        if column:
            column.problems = {position: text for position, text in column.problems.items() if not rows[position]}
    return findings


def _fill_constants(table: Table, description: Description, names: list[str]) -> None:
    for name in names:
        constant = description.constants[name]
        if name == "series":
            table[name] = np.where(table[name] == "", constant.value, table[name])
        else:
            apply_constant(table, description.vocabulary()[name], constant)


def _select(table: Table, description: Description) -> Iterator[Finding]:
    for action, lines in ((EXCLUDED, description.exclusions), (LOWER_BOUND, description.lower_bounds)):
        for selection in lines:
            reason = Note("{reason}", reason=selection.reason)
            yield from findings_at(table, selected(selection, table), "description", action, reason)


def _refuse_bad_cells(
    file: str,
    table: Table,
    layout: Layout,
    sources: dict[str, Source],
    columns: dict[str, ReadColumn],
    findings: list[Finding],
) -> None:
    excluded = {finding.row for finding in findings if finding.action == EXCLUDED}
    answer = ("--decimal", "," if layout.sheet.delimiter == ";" else ".")
    problems = sorted(
        (
            row,
            f"{file}, {layout.place(row, sources[name].heading)}: {why}.",
            answer if note_in(why, UNCLEAR_MARK) else (),
        )
        for name, column in columns.items()
        for position, why in column.problems.items()
        if (row := table["row"][position]) not in excluded
    )
    if any(options for *_, options in problems):
        raise Questions(Question(text, options) for _, text, options in problems[:MOST_PROBLEMS_SHOWN])
    raise_together([text for _, text, _ in problems])


def _unknown_web_strengths(table: Table) -> list[Finding]:
    """Web steel of zero or unstated strength must not pass as no web steel."""
    findings = []
    for ratio, strength in (("rho_v", "fyv"), ("rho_h", "fyh")):
        if ratio in table:
            rows = (table[ratio] > 0) & ~(table.get(strength, np.nan) > 0)
            if strength in table:
                detail = Note(
                    "{quantity1} shows web steel, but {quantity2} is zero or empty, so it is taken as unknown",
                    quantity1=ratio,
                    quantity2=strength,
                )
                findings += findings_at(table, rows, "contradiction", FLAGGED, detail)
            put(table, strength, rows, np.nan, "")
    return findings
