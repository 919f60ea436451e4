"""Read a table into a dataset, which screening then completes."""

from pathlib import Path

import numpy as np
import pandas as pd

from beamproof.basics.errors import InputError, raise_together
from beamproof.basics.files import checksum
from beamproof.reading import public
from beamproof.reading.amend import apply_constant, apply_correction, selected
from beamproof.reading.cells import Sheet, column_letters, read_sheets
from beamproof.reading.columns import Source, is_newcomer, map_columns
from beamproof.reading.dataset import (
    EXCLUDED,
    FLAGGED,
    LOWER_BOUND,
    SKIPPED,
    ColumnRead,
    Dataset,
    Finding,
    Provenance,
    as_specimens,
    findings_at,
)
from beamproof.reading.description import Description
from beamproof.reading.layout import Layout, find_layout, specimen_rows
from beamproof.reading.values import ReadColumn, as_text, decimal_mark_of_file, read_numbers, read_text
from beamproof.vocabulary.derivations import derive
from beamproof.vocabulary.table import ASSUMED, MEASURED, ORIGIN, Table, present, put


def description_for(path: Path) -> Description:
    """The description beside a table; for a public database without one, the one that we ship."""
    return Description.beside(path) or public.recognise(path) or Description()


def read_file(path: Path, description: Description | None = None) -> Dataset:
    description = description or description_for(path)
    dataset = from_sheets(path.stem, path.name, read_sheets(path, description.sheet, description.encoding), description)
    dataset.provenance.sha256 = checksum(path)
    return dataset


def from_sheets(name: str, file: str, sheets: list[Sheet], description: Description) -> Dataset:
    layout = find_layout(file, sheets, description)
    sources = map_columns(file, layout, description)
    unread = _drop_doubtful_newcomers(file, layout, sources, description)
    table, columns, findings = _read_rows(file, layout, sources, description)
    findings += unread
    if len(table["row"]):
        try:
            findings += _amend(table, columns, description)
        except InputError as error:
            raise InputError(f"{file}: in its description, {error}") from None
        _refuse_bad_cells(file, table, sources, columns, findings)
        findings += _unknown_web_strengths(table)
        derive(table, description.quantities)

    read_as = {source.heading.index: [name, columns[name].unit] for name, source in sources.items()}
    provenance = Provenance(
        file=file,
        source=description.source,
        reference=description.reference,
        sheet=layout.sheet.name,
        encoding=layout.sheet.encoding,
        columns=[ColumnRead(column_letters(h.index), h.text, *read_as.get(h.index, ["", ""])) for h in layout.headings],
        declared=description.quantities,
    )
    order = ["specimen", "series", "row", *(name for name in description.vocabulary() if name in table), *table]
    return Dataset(name, as_specimens({column: table[column] for column in order}), findings, provenance)


def _drop_doubtful_newcomers(
    file: str, layout: Layout, sources: dict[str, Source], description: Description
) -> list[Finding]:
    """A column that format 1 left unread must not stop its table from opening, now that its header is known."""
    findings = []
    for name in [
        name for name, source in sources.items() if is_newcomer(name, description) and not source.quantity.is_text
    ]:
        try:
            problems = list(
                _read_rows(file, layout, {name: sources[name]} | sources, description)[1][name].problems.values()
            )
        except InputError as error:
            problems = [str(error)] if sources[name].heading.place in str(error) else []
        if problems:
            detail = f"{sources.pop(name).heading.place} is not read as {name}: {problems[0]}"
            findings.append(Finding("", layout.first_row, "column_not_read", FLAGGED, detail))
    return findings


def _read_rows(
    file: str, layout: Layout, sources: dict[str, Source], description: Description
) -> tuple[Table, dict[str, ReadColumn], list[Finding]]:
    numeric = [source.heading.index for source in sources.values() if not source.quantity.is_text]
    labels = [source.heading.index for source in sources.values() if source.quantity.is_text]
    names = sources["specimen"].heading.index if "specimen" in sources else None
    rows, others = specimen_rows(file, layout, numeric, labels, names)
    cells = {name: [row[source.heading.index] for row in rows.values()] for name, source in sources.items()}
    mark = decimal_mark_of_file([[row[index] for row in rows.values()] for index in numeric], layout.sheet.delimiter)

    table: Table = {"row": np.array(list(rows), dtype=int)}
    columns = {}
    for name, source in sources.items():
        is_text = source.quantity.is_text
        columns[name] = (
            read_text(source, cells[name]) if is_text else read_numbers(file, source, cells[name], description, mark)
        )
        doubt = source.stated.assumed if source.stated else ""
        origin = f"{ASSUMED}: {source.heading.place} ({doubt})" if doubt else f"{MEASURED}: {source.heading.place}"
        put(table, name, present(columns[name].values), columns[name].values, origin)

    headings = {}
    if "series" in sources:  # a series may also stand alone on a row above its specimens
        index = sources["series"].heading.index
        alone = {number: layout.sheet.rows[number - 1] for number in others}
        headings = {
            n: as_text(row[index]) for n, row in alone.items() if [i for i, c in enumerate(row) if c != ""] == [index]
        }
    _fill_labels(table, headings)
    return table, columns, [Finding("", number, "not_a_specimen", SKIPPED, why) for number, why in others.items()]


def _fill_labels(table: Table, series_headings: dict[int, str]) -> None:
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
    if "F" in table:
        names = names.ffill().fillna("(row 0)") if "specimen" in table else names
        beams = [table["series"], names.fillna("").to_numpy()]
        for name in [
            name for name in table if ORIGIN + name in table and name not in ("F", "delta_test", "specimen", "series")
        ]:
            first = pd.Series(np.where(present(table[name]), np.arange(count), np.nan)).groupby(beams).ffill()
            source = first.fillna(pd.Series(np.arange(count))).to_numpy(dtype=int)
            table[name], table[ORIGIN + name] = table[name][source], table[ORIGIN + name][source]
        peak = pd.Series(table["F"]).groupby(beams).transform("max").to_numpy()
        gaps = ~present(table["F_u"]) if "F_u" in table else np.ones(count, dtype=bool)
        put(table, "F_u", gaps, peak, f"{ASSUMED}: the largest load of the curve")
    table["specimen"] = np.array(
        [name if isinstance(name, str) else f"(row {row})" for name, row in zip(names, rows, strict=True)], dtype=object
    )
    for name in ("specimen", "series"):
        table.pop(ORIGIN + name, None)


def _amend(table: Table, columns: dict[str, ReadColumn], description: Description) -> list[Finding]:
    quantities, findings = description.vocabulary(), []
    for line in description.corrections:
        column = columns.get(line.quantity)
        rows = apply_correction(table, quantities[line.quantity], line, column.unit if column else "")
        findings += findings_at(
            table, rows, "description", "corrected", f"{line.quantity} = {line.value}: {line.reason}"
        )
        if column:
            column.problems = {position: text for position, text in column.problems.items() if not rows[position]}
    for name, constant in description.constants.items():
        if name == "series":
            table[name] = np.where(table[name] == "", constant.value, table[name])
        else:
            apply_constant(table, quantities[name], constant)
    for action, lines in ((EXCLUDED, description.exclusions), (LOWER_BOUND, description.lower_bounds)):
        for selection in lines:
            findings += findings_at(table, selected(selection, table), "description", action, selection.reason)
    return findings


def _refuse_bad_cells(
    file: str, table: Table, sources: dict[str, Source], columns: dict[str, ReadColumn], findings: list[Finding]
) -> None:
    excluded = {finding.row for finding in findings if finding.action == EXCLUDED}
    problems = sorted(
        (table["row"][position], f"{sources[name].heading.place}: {text}.")
        for name, column in columns.items()
        for position, text in column.problems.items()
    )
    raise_together([f"{file}, row {row}, {text}" for row, text in problems if row not in excluded])


def _unknown_web_strengths(table: Table) -> list[Finding]:
    """Web steel of zero or unstated strength must not pass as no web steel."""
    findings = []
    for ratio, strength in (("rho_v", "fyv"), ("rho_h", "fyh")):
        if ratio in table:
            rows = (table[ratio] > 0) & ~(table.get(strength, np.nan) > 0)
            if strength in table:
                detail = f"{ratio} shows web steel, but {strength} is zero or empty, so it is taken as unknown"
                findings += findings_at(table, rows, "contradiction", FLAGGED, detail)
            put(table, strength, rows, np.nan, "")
    return findings
