"""Read a table into a dataset, which screening then completes."""

from collections.abc import Iterator
from pathlib import Path

from beamproof.basics.errors import MOST_PROBLEMS_SHOWN, Question, Questions, raise_together
from beamproof.basics.files import checksum
from beamproof.basics.notes import Note, Text, note_in
from beamproof.reading import public
from beamproof.reading.dataset import (
    EXCLUDED,
    FLAGGED,
    ColumnRead,
    Dataset,
    Doubt,
    Finding,
    Provenance,
    UnreadColumn,
)
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Sheet, column_letters
from beamproof.reading.files.opening import read_sheets
from beamproof.reading.headers.mapping import Mapped, Source, map_columns
from beamproof.reading.headers.names import TESTED, Headers, qualifier_of
from beamproof.reading.layout.finding import candidate, choose_sheet, layout_of
from beamproof.reading.layout.headings import Layout
from beamproof.reading.other_sheets import Joining, described_elsewhere
from beamproof.reading.specimens import read_rows
from beamproof.reading.unread.assumed_values import open_questions, unplaced_load
from beamproof.reading.unread.member_kinds import mark_members
from beamproof.reading.unread.suspicions import look_over, sheets_with_results, unstored_formulas
from beamproof.reading.values.columns import ReadColumn
from beamproof.reading.values.completing import as_dataset, complete, correct, fill_gaps
from beamproof.reading.values.cracking_load import settle_cracking_load
from beamproof.reading.values.marked_results import marks
from beamproof.reading.values.numbers import UNCLEAR_MARK
from beamproof.reading.workbook import mark_in
from beamproof.reading.workbook.filled import Filled
from beamproof.vocabulary.derivations import derive
from beamproof.vocabulary.members import without_own
from beamproof.vocabulary.table import Table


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
    if mark_in(path):
        dataset = Filled(path).dataset(path.stem, description)
    else:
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
        findings += correct(file, table, columns, description)
        others = Joining(file, table, layout, description, elsewhere, mapped, remarks).join(others, sides)
        findings += fill_gaps(file, table, description)
        signs = mark_members(table, _unknown_columns(table, mapped, description), description.quantities, remarks)
        findings += complete(file, table, description)
        _refuse_bad_cells(file, table, layout, mapped.sources, columns, findings)
        settle_cracking_load(table, mapped)
        derive(table, description.quantities)
        if not any(declared.measured for declared in description.quantities.values()) or "V_test" in table:
            built_in = without_own(table, quantities)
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
    offered = {doubt.note.fields.get("quantity") for doubt in mapped.doubts}
    if not description.sheet and not any(
        one.measured for name, one in quantities.items() if name in {*table, *offered}
    ):
        for sheet in result_sheets:
            note = Note("sheet '{name}' is not read, but it holds results and this one none", name=sheet)
            mapped.doubts.append(Doubt(note, ". Choose one with --sheet.", ("--sheet", sheet), asks=True))
    provenance = _provenance(file, layout, mapped, columns, description)
    provenance.remarks += remarks
    provenance.unread_sheets, provenance.result_sheets = [sheet.name for sheet in others], result_sheets
    findings += [Finding("", layout.first_row, "column_not_read", FLAGGED, doubt.text) for doubt in provenance.doubts]
    return as_dataset(name, table, findings, provenance)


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
