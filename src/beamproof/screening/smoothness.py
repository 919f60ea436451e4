"""Results that are too regular to have been measured."""

from collections.abc import Iterator

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import FLAGGED, Finding, finding_at
from beamproof.screening.links import positions_of_each
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import Table, given_values

CALCULATED = later(
    "{quantity} follows a formula of the inputs within {share:.2g} %, which no tests do: calculated values?"
)
LEAST_REAL_SCATTER, FEWEST_SPARE_ROWS = 0.005, 5


def too_smooth(table: Table, numeric: list[Quantity]) -> Iterator[list[Finding]]:
    """Results that a power law of the inputs gives almost exactly were calculated, not measured."""
    inputs = [given_values(table, quantity.name) for quantity in numeric if not quantity.measured]
    results = [quantity.name for quantity in numeric if quantity.measured and "F" not in table]
    if not inputs:
        return
    columns, series = np.column_stack(inputs), list(map(np.array, positions_of_each(table["family"]).values()))
    for name in results:
        known = given_values(table, name) > 0
        every = np.flatnonzero(known)
        for rows in (every, *(members[known[members]] for members in series)):
            scatter = _scatter_about_a_power_law(table[name][rows], columns[rows])
            if scatter < LEAST_REAL_SCATTER:
                detail = Note(CALCULATED, quantity=name, share=100 * scatter)
                yield [finding_at(table, row, "too_smooth", FLAGGED, detail) for row in rows]
                if rows is every:
                    break


def _scatter_about_a_power_law(results: np.ndarray, inputs: np.ndarray) -> float:
    """NaN where too few distinct rows are left over to tell."""
    logs = np.unique(np.log(np.column_stack([results, inputs[:, (inputs > 0).all(axis=0)]])), axis=0)
    if len(logs) <= FEWEST_SPARE_ROWS or np.ptp(logs[:, 0]) < 0.1:
        return np.nan
    design = np.column_stack([np.ones(len(logs)), logs[:, 1:]])
    estimate, _, rank, _ = np.linalg.lstsq(design, logs[:, 0], rcond=1e-9)
    spare = len(logs) - rank
    return float(np.linalg.norm(logs[:, 0] - design @ estimate) / spare**0.5) if spare >= FEWEST_SPARE_ROWS else np.nan
