"""Screen one dataset, and record in its table what the findings mean for each row."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from beamproof.basics.notes import Note, Text, together
from beamproof.reading.dataset import (
    EXCLUDED,
    FLAGGED,
    INFERRED,
    LOWER_BOUND,
    Dataset,
    Finding,
    as_arrays,
    as_specimens,
    finding_at,
    row_and_name,
)
from beamproof.reading.description import Description
from beamproof.reading.ingest import read_file
from beamproof.screening.checks import DOUBTS, check_specimens
from beamproof.screening.failures import bounds_by_result, check_failure_modes
from beamproof.screening.flexure import refuse_loads_as_results
from beamproof.screening.links import connected, hubs, positions_of_each
from beamproof.screening.long_curves import thinned
from beamproof.screening.mechanics import against_mechanics
from beamproof.screening.repeats import SAME_TEST, Repeat, find_repeats
from beamproof.screening.series import assign_families, is_inferred
from beamproof.screening.supports import results_to_ask_for
from beamproof.screening.unloading import unloaded_steps
from beamproof.vocabulary.table import Table

# The columns that mark tests which a conclusion should not rest on, and the checks that mark them.
SUSPECT = {"flagged.flexure": ("flexural_capacity",), "flagged.values": (*DOUBTS, "too_smooth")}


def read_dataset(path: Path, description: Description | None = None) -> Dataset:
    return thinned(screen(read_file(path, description)))


def screen(dataset: Dataset) -> Dataset:
    """The dataset with the findings of screening, and the columns that say what they mean for each row."""
    table, quantities = as_arrays(dataset.specimens), dataset.quantities
    if dataset.provenance.is_workbook:
        refuse_loads_as_results(dataset.provenance.file, table, quantities)
    rows, repeats = table["row"].tolist(), find_repeats(table, quantities)
    sharing = [(table["series"][pair.first], table["series"][pair.second]) for pair in repeats if pair.certain]
    surveys = hubs(sharing)  # a label that shares tests with several others is a survey, not their series
    sharing = [pair for pair in sharing if surveys.isdisjoint(pair)]
    table["family"] = assign_families(dataset.name, table, sharing)

    findings = dataset.findings + check_specimens(table, quantities)
    findings += unloaded_steps(table, quantities, findings)
    findings += check_failure_modes(table, quantities, dataset.findings)
    findings += list(against_mechanics(table, findings))
    findings += _repeat_findings(table, repeats, {finding.row for finding in findings if finding.action == EXCLUDED})
    findings += _label_findings(table)

    table["identity"] = _identities(table, repeats)
    table["excluded"] = _details(rows, [finding for finding in findings if finding.action == EXCLUDED])
    for result, bounds in bounds_by_result(table, quantities, findings).items():
        reasons = _details(rows, bounds)
        if (reasons != table.setdefault(LOWER_BOUND, reasons)).any():
            table[f"{LOWER_BOUND}.{result}"] = reasons
    for column, checks in SUSPECT.items():
        table[column] = np.isin(rows, [finding.row for finding in findings if finding.check in checks])
    table["flags"] = _details(
        rows, [finding for finding in findings if finding.check in DOUBTS and finding.action == FLAGGED]
    )
    doubts = [*dataset.provenance.doubts, *results_to_ask_for(table, quantities)]
    provenance = dataset.provenance.model_copy(update={"doubts": doubts})
    return replace(dataset, specimens=as_specimens(table), findings=findings, provenance=provenance)


def _repeat_findings(table: Table, repeats: list[Repeat], set_aside: set[int]) -> Iterator[Finding]:
    """The later of two copies is excluded, unless one of them is set aside already."""
    rows = table["row"].tolist()
    for pair in repeats:
        other = row_and_name(rows[pair.first], table["specimen"][pair.first])
        kept = set_aside.isdisjoint({rows[pair.first], rows[pair.second]})
        if pair.certain and kept:
            set_aside.add(rows[pair.second])
            yield finding_at(table, pair.second, "repeat", EXCLUDED, Note(SAME_TEST, other=other))
        if kept and (doubt := pair.doubt(other)):
            yield finding_at(table, pair.second, pair.check, FLAGGED, doubt)


def _label_findings(table: Table) -> Iterator[Finding]:
    for (label, family), positions in positions_of_each(zip(table["series"], table["family"], strict=True)).items():
        first, n = positions[0], len(positions)
        if is_inferred(family):
            detail = Note("no series is named; {n} like rows from here on are taken as one", n=n)
            yield finding_at(table, first, "series_inferred", INFERRED, detail)
        elif not family and any(table["family"]):
            detail = Note("no series is named; {n} such rows are taken as one group", n=n)
            yield finding_at(table, first, "series_inferred", INFERRED, detail)
        elif family and label != family:
            detail = Note("'{name}' is taken as one series with '{other}'", name=label, other=family)
            yield finding_at(table, first, "series_labels", FLAGGED, detail)


def _identities(table: Table, repeats: list[Repeat]) -> np.ndarray:
    """For each row, the first row that may be the same specimen."""
    rows = table["row"].tolist()
    links = [(rows[pair.first], rows[pair.second]) for pair in repeats]
    if "F" in table:  # the load steps of a curve are one specimen
        starts: dict[tuple[str, str], int] = {}
        beams = zip(table["series"], table["specimen"], strict=True)
        links += [(starts.setdefault(beam, row), row) for row, beam in zip(rows, beams, strict=True)]
    return np.array(list(connected(rows, links).values()), dtype=int)


def _details(rows: list[int], findings: list[Finding]) -> np.ndarray:
    by_row: dict[int, list[Text]] = {}
    for finding in findings:
        by_row.setdefault(finding.row, []).append(finding.detail)
    return np.array([together(*by_row.get(row, [])) for row in rows], dtype=object)
