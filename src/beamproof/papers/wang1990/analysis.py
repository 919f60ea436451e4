"""The refit of eq. 12, and the table of the range analysis."""

from dataclasses import dataclass

import numpy as np

from beamproof.analysis.fitting.tests import Regression, Tests
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.study_setup import Extras
from beamproof.analysis.tables.storing import Row
from beamproof.basics.notes import Note, later
from beamproof.methods.base import Method
from beamproof.methods.cracking.wang1990 import neutral_axis
from beamproof.methods.origin import INDEPENDENT, Origin
from beamproof.vocabulary.table import Array


@dataclass(kw_only=True)
class RangeRow(Row):
    TABLE = "range_analysis"
    factor: Note
    levels: str
    range_moment: float
    range_gamma: float


def line(hu_h: Array, *, intercept: float, slope: float) -> Array:
    return intercept + slope * hu_h


def neutral_axes(sample: Sample, rows: np.ndarray) -> Tests:
    """x/h against hu/h, with the x that eq. 6 calculates."""
    chords = sample.specimens.reindex(columns=["h_top", "h_opening", "h_bottom"])
    usable = (chords > 0).all(axis=1) & (sample.specimens["excluded"] == "") & ~sample.specimens["test"].duplicated()
    positions = np.flatnonzero(usable.to_numpy() & rows)
    top, opening, bottom = chords.to_numpy()[positions].T
    h = top + opening + bottom
    _, x = neutral_axis(top, opening, bottom)
    return Tests(positions, {"hu_h": top / h}, measured=x / h, censored=np.full(len(positions), False))


EQ12 = Regression(
    Method(
        "wang1990_eq12",
        line,
        predicts="M_cr_test",
        inputs=("hu_h",),
        coefficients={"intercept": 0.0363, "slope": 0.564},
        origin=Origin(INDEPENDENT),
        equation=(r"\frac{x}{h} = <intercept> + <slope> \frac{h_u}{h}",),
        label=later("Wang and Gong (eq. 12)"),
    ),
    beside="cracking.wang1990",
    tests=neutral_axes,
    remark=later("It is a fit to the x that eq. 6 calculates, not to a measurement."),
)
EXTRAS = Extras(equations={"wang1990_eq13": EQ12.beside}, regressions=(EQ12,), tables=(RangeRow,))
