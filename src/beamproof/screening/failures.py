"""What the failure mode says about a measured strength, and which strengths are only lower bounds."""

from collections.abc import Iterator, Mapping

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.dataset import FLAGGED, LOWER_BOUND, Finding, finding_at
from beamproof.vocabulary.failures import ANOTHER_WAY, MIXED, NOT_UNDERSTOOD
from beamproof.vocabulary.quantities import Quantity, failure_modes
from beamproof.vocabulary.table import Table, present


def _strengths(table: Table, quantities: Mapping[str, Quantity]) -> dict[str, np.ndarray]:
    """The built-in strengths of a table, each with the rows that it is about. The first is about every row."""
    results = [result for result in failure_modes(quantities) if result in table]
    return {result: present(table[result]) | (result == results[0]) for result in results}


def check_failure_modes(table: Table, quantities: Mapping[str, Quantity], known: list[Finding]) -> Iterator[Finding]:
    if "failure_mode" not in table:
        return
    modes, strengths = failure_modes(quantities), _strengths(table, quantities)
    settled = {(one.row, result) for one in known if one.action == LOWER_BOUND for result in one.results or strengths}
    for mode in dict.fromkeys(filter(None, table["failure_mode"])):
        kinds = {result: modes[result].kind(mode) for result in strengths}
        for i in np.flatnonzero(table["failure_mode"] == mode):
            results = [one for one, rows in strengths.items() if rows[i] and (table["row"][i], one) not in settled]
            if bounded := tuple(result for result in results if kinds[result] == ANOTHER_WAY):
                detail = Note("failed another way: {mode}", mode=mode)
                yield finding_at(table, i, "failure_mode", LOWER_BOUND, detail, bounded)
            for result in (result for result in results if kinds[result] in (MIXED, NOT_UNDERSTOOD)):
                detail = Note(
                    "'{mode}' is counted as a true {quantity}; if it is not, list it under 'lower_bounds:'",
                    mode=mode,
                    quantity=result,
                )
                yield finding_at(table, i, "failure_mode", FLAGGED, detail)


def bounds_by_result(
    table: Table, quantities: Mapping[str, Quantity], findings: list[Finding]
) -> dict[str, list[Finding]]:
    """The findings that make each strength a lower bound, the table's first strength first. No failure mode is known
    to reach a result that the user declared, so it also takes the bounds of the first built-in strength."""
    built_in = list(_strengths(table, quantities))
    declared = [name for name, one in quantities.items() if name in table and one.declared and one.measured]
    about = {result: {result} for result in built_in}
    about |= {result: {result, *built_in[:1]} for result in declared if result not in about}
    bounds = [finding for finding in findings if finding.action == LOWER_BOUND]
    return {
        result: [finding for finding in bounds if not finding.results or names & set(finding.results)]
        for result, names in about.items()
    } or {"": bounds}
