"""Screen one dataset, and record in its table what the findings mean for each row."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from beamproof.reading.dataset import (
    EXCLUDED,
    FLAGGED,
    LOWER_BOUND,
    Dataset,
    Finding,
    as_arrays,
    as_specimens,
    finding_at,
)
from beamproof.reading.description import Description
from beamproof.reading.ingest import read_file
from beamproof.screening.checks import DOUBTS, check_specimens
from beamproof.screening.failures import check_failure_modes
from beamproof.screening.links import connected
from beamproof.screening.repeats import Repeat, find_repeats
from beamproof.screening.series import families
from beamproof.vocabulary.table import Table


def read_dataset(path: Path, description: Description | None = None) -> Dataset:
    return screen(read_file(path, description))


def screen(dataset: Dataset) -> Dataset:
    """The dataset with the findings of screening, and the columns that say what they mean for each row."""
    table, quantities = as_arrays(dataset.specimens), dataset.quantities
    rows, repeats = table["row"].tolist(), find_repeats(table, quantities)
    sharing = [(table["series"][pair.first], table["series"][pair.second]) for pair in repeats if pair.certain]
    family = families(table["series"], sharing)
    table["family"] = np.array([family[label] for label in table["series"]], dtype=object)

    findings = dataset.findings + check_specimens(table, quantities) + check_failure_modes(table, dataset.findings)
    findings += _repeat_findings(table, repeats, {finding.row for finding in findings if finding.action == EXCLUDED})
    findings += _label_findings(table, family)

    table["identity"] = _identities(table, repeats)
    table["excluded"] = _details(rows, [finding for finding in findings if finding.action == EXCLUDED])
    table["lower_bound"] = _details(rows, [finding for finding in findings if finding.action == LOWER_BOUND])
    table["flags"] = _details(rows, [finding for finding in findings if finding.check in DOUBTS])
    return replace(dataset, specimens=as_specimens(table), findings=findings)


def _repeat_findings(table: Table, repeats: list[Repeat], set_aside: set[int]) -> Iterator[Finding]:
    """The later of two copies is excluded, unless one of them is set aside already."""
    rows = table["row"].tolist()
    for pair in repeats:
        other = f"row {rows[pair.first]} ({table['specimen'][pair.first]})"
        if pair.certain and set_aside.isdisjoint({rows[pair.first], rows[pair.second]}):
            set_aside.add(rows[pair.second])
            yield finding_at(table, pair.second, "repeat", EXCLUDED, f"the same test as {other}")
        if pair.differences:
            yield finding_at(table, pair.second, "repeat_disagrees", FLAGGED, pair.disagreement(other))


def _label_findings(table: Table, family: dict[str, str]) -> Iterator[Finding]:
    for label, name in family.items():
        if label != name:
            first = np.argmax(table["series"] == label)
            yield finding_at(table, first, "series_labels", FLAGGED, f"'{label}' is taken as one series with '{name}'")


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
    by_row: dict[int, list[str]] = {}
    for finding in findings:
        by_row.setdefault(finding.row, []).append(finding.detail)
    return np.array(["; ".join(by_row.get(row, [])) for row in rows], dtype=object)
