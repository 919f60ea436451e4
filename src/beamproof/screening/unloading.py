"""The formulas are for a beam's first loading. Once unloaded, it keeps some deflection, and its cracks stay open."""

from collections.abc import Mapping

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.dataset import EXCLUDED, Finding, findings_at
from beamproof.screening.links import positions_of_each
from beamproof.vocabulary.quantities import Quantity, curves_in
from beamproof.vocabulary.table import Table, present

# A logger's load wavers by this share of the peak, and a reading by this share of itself.
LOAD_NOISE, READING_NOISE = 0.02, 0.05


def _is_after_unloading(F: np.ndarray, reading: np.ndarray) -> np.ndarray:
    """The steps of one beam that have not passed the load from which it was unloaded, and read more than its first
    loading did there."""
    highest = np.maximum.accumulate(F)
    noise = LOAD_NOISE * highest[-1]
    unloaded_from = np.maximum.accumulate(np.where(highest - F > noise, highest, -np.inf))
    is_first = F - unloaded_from > noise
    known = is_first & present(reading)
    at_first = np.interp(F, np.r_[0, highest[known]], np.r_[0, reading[known]])
    return np.asarray(~is_first & known.any() & (reading > (1 + READING_NOISE) * at_first))


def unloaded_steps(table: Table, quantities: Mapping[str, Quantity], found: list[Finding]) -> list[Finding]:
    if "F" not in table:
        return []
    is_kept = ~np.isin(table["row"], [finding.row for finding in found if finding.action == EXCLUDED])
    loads, unloaded = np.where(is_kept, np.nan_to_num(table["F"]), 0), np.full(len(is_kept), False)
    for steps in positions_of_each(zip(table["series"], table["specimen"], strict=True)).values():
        for name in curves_in(table, quantities):
            unloaded[steps] |= _is_after_unloading(loads[steps], table[name][steps])
    return findings_at(table, unloaded & is_kept, "after_peak", EXCLUDED, Note("read after an unloading"))
