"""The usual slips in a user's formula that give a number all the same."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, Text, later, note_in
from beamproof.methods.base import Method
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import Table
from beamproof.vocabulary.units import unit_or_own

SAME = 1e-3  # a solver may stop a little earlier for one specimen than for many
UNIT_SLIP = "the formula's unit? {advice}"
# The unit that a result may have been given in, and the one that it must be in.
UNITS = {"force": ("kN", "N"), "moment": ("kN·m", "N·mm"), "length": ("m", "mm"), "stress": ("GPa", "MPa")}
ABSORBED = 300
IN_THE_COEFFICIENTS = later(
    "with its starting values it gives about {times:,.0f} times too little, and the fitted coefficients make up for "
    "that. It must give {right}, not {wrong}: take out any /1000, or else give nearer starting values"
)


def check_rows_are_independent(
    method: Method, values: Table, together: np.ndarray, alone: Callable[[int], float], names: np.ndarray, scale: float
) -> None:
    """np.min, np.max and np.mean take all specimens at once, where np.minimum and np.maximum were meant."""
    rows = set(np.linspace(0, len(together) - 1, 5).astype(int).tolist())
    for column in [column for column in values.values() if column.dtype != object]:
        rows |= {int(column.argmin()), int(column.argmax())}
    for row in sorted(rows) if len(together) > 1 else []:
        value = alone(row)
        if np.isfinite([value, together[row]]).all() and not np.isclose(value, together[row], rtol=SAME, atol=0):
            raise InputError(
                f"{method.id} gives {together[row] / scale:.4g} for {names[row]} in its table, but {value / scale:.4g} "
                "for it alone. A result must not depend on other rows: use np.minimum and np.maximum, not np.min, "
                "np.max or np.mean."
            )


def unit_slip(quantity: Quantity, predicted: np.ndarray, measured: np.ndarray) -> Text:
    """A note for predictions that are off by orders of magnitude, or ""."""
    low, high = quantity.plausible
    # Without results, the middle of the usual range stands in, which can only show a gross slip.
    has_results = np.isfinite(measured / predicted).any()
    ratios = measured / predicted if has_results else np.clip(predicted, low, high) / predicted
    if not (np.isfinite(ratios) & (ratios > 0)).any():
        return ""
    ratio = float(np.nanmedian(ratios[ratios > 0]))
    limit = 30 if has_results else 5
    if 1 / limit < ratio < limit:
        return ""
    wrong, right = UNITS.get(unit_or_own(quantity.unit).dimension, ("another unit", quantity.unit))
    size = f"about {float(f'{max(ratio, 1 / ratio):.1g}'):,.0f} times" if has_results else "far"
    too_little = f"It gives {size} too little: it must return {right}, not {wrong}"
    too_much = f"It gives {size} too much: it takes N, mm and MPa with ratios as fractions, and returns {right}"
    return Note(UNIT_SLIP, advice=too_little if ratio > 1 else too_much)


def absorbed_unit(quantity: Quantity, at_the_start: np.ndarray, measured: np.ndarray) -> Text:
    """A fit makes up for a formula's /1000 by a coefficient that is a thousand times too large."""
    dimension = unit_or_own(quantity.unit).dimension
    ratios = measured[at_the_start > 0] / at_the_start[at_the_start > 0]
    if dimension not in ("force", "moment") or not ratios.size or np.median(ratios) < ABSORBED:
        return ""
    wrong, right = UNITS[dimension]
    return Note(IN_THE_COEFFICIENTS, times=float(f"{np.median(ratios):.1g}"), wrong=wrong, right=right)


def unit_warnings(predictions: pd.DataFrame) -> list[str]:
    notes = zip(predictions["method"].tolist(), predictions["note"].tolist(), strict=True)
    slips = {id: slip for id, note in notes if (slip := note_in(note, UNIT_SLIP))}
    return [f"warning: {id}: {slip.fields['advice']}." for id, slip in slips.items()]
