"""What the failure mode says about a measured strength."""

import numpy as np

from beamproof.reading.dataset import FLAGGED, LOWER_BOUND, Finding, findings_at
from beamproof.vocabulary.failures import ANOTHER_WAY, AS_TESTED, FAILURE_MODES, failure_kind
from beamproof.vocabulary.table import Table


def check_failure_modes(table: Table, described: list[Finding]) -> list[Finding]:
    if "failure_mode" not in table:
        return []
    settled = np.isin(table["row"], [finding.row for finding in described if finding.action == LOWER_BOUND])
    findings = []
    for result in FAILURE_MODES:
        for mode in dict.fromkeys(filter(None, table["failure_mode"])) if result in table else []:
            rows = (table["failure_mode"] == mode) & ~settled
            if (kind := failure_kind(result, mode)) == ANOTHER_WAY:
                findings += findings_at(table, rows, "failure_mode", LOWER_BOUND, f"failed another way: {mode}")
            elif kind != AS_TESTED:
                detail = f"'{mode}' is counted as a true {result}; if it is not, list it under 'lower_bounds:'"
                findings += findings_at(table, rows, "failure_mode", FLAGGED, detail)
    return findings
