"""The refit of eq. 12, and the table of the range analysis."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.refit.targets import Regression, Target, chosen_rows
from beamproof.analysis.study_setup import Extras
from beamproof.analysis.tables.storing import Row
from beamproof.basics.notes import Note
from beamproof.methods.cracking.wang1990 import neutral_axis
from beamproof.study.settings import FitSettings


@dataclass(kw_only=True)
class RangeRow(Row):
    TABLE = "range_analysis"
    factor: Note
    levels: str
    range_moment: float
    range_gamma: float


def eq12(sample: Sample, request: FitSettings) -> Target:
    """x/h against hu/h: a straight line through the x that eq. 6 calculates, not through measurements."""
    chords = sample.specimens.reindex(columns=["h_top", "h_opening", "h_bottom"])
    usable = (chords > 0).all(axis=1) & (sample.specimens["excluded"] == "") & ~sample.specimens["test"].duplicated()
    positions = np.flatnonzero(usable.to_numpy() & chosen_rows(sample, request))
    top, opening, bottom = chords.to_numpy()[positions].T
    h = top + opening + bottom
    published = {"intercept": 0.0363, "slope": 0.564}

    def line(coefficients: Mapping[str, float]) -> np.ndarray:
        values = published | dict(coefficients)
        return values["intercept"] + values["slope"] * (top / h)

    return Target(
        quantity="M_cr_test",
        published=published,
        predict=line,
        equation=lambda values: [
            rf"\frac{{x}}{{h}} = {values['intercept']:.4f} + {values['slope']:.4f} \frac{{h_u}}{{h}}"
        ],
        positions=positions,
        measured=neutral_axis(top, opening, bottom)[1] / h,
        censored=np.zeros(len(positions), dtype=bool),
        loss="linear",
        is_linear=True,
    )


EQ12 = Regression(
    "wang1990_eq12",
    "cracking.wang1990",
    eq12,
    "Wang and Gong (eq. 12)",
    "It is a fit to the x that eq. 6 calculates, not to a measurement.",
)
EXTRAS = Extras(regressions=(EQ12,), tables=(RangeRow,))
