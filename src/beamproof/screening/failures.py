"""What the failure mode says about a measured strength."""

import re

import numpy as np

from beamproof.reading.dataset import FLAGGED, LOWER_BOUND, Finding, findings_at
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import Table

# For each strength, the failure modes that show it was not reached, and those that show it was.
FAILURE_MODES = {
    "V_test": (pattern("failures", "flexure", "end_zone"), pattern("failures", "shear")),
    "tau_test": (pattern("failures", "flexure", "bar"), pattern("failures", "bond")),
}
FAILURE = pattern("failures", "failure")


def check_failure_modes(table: Table, described: list[Finding]) -> list[Finding]:
    if "failure_mode" not in table:
        return []
    settled = np.isin(table["row"], [finding.row for finding in described if finding.action == LOWER_BOUND])
    findings = []
    for result, (other, own) in FAILURE_MODES.items():
        for mode in dict.fromkeys(filter(None, table["failure_mode"])) if result in table else []:
            rows = (table["failure_mode"] == mode) & ~settled
            if re.fullmatch(f"{other}{FAILURE}?", spelling(mode)):
                findings += findings_at(table, rows, "failure_mode", LOWER_BOUND, f"failed another way: {mode}")
            elif not re.search(own, spelling(mode)):
                detail = f"'{mode}' is counted as a true {result}; if it is not, list it under 'lower_bounds:'"
                findings += findings_at(table, rows, "failure_mode", FLAGGED, detail)
    return findings
