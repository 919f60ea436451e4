"""The statistic of Zhang et al.'s Table 2, from measured load-deflection curves."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.study_setup import Extras
from beamproof.analysis.tables.storing import Row
from beamproof.basics.notes import later
from beamproof.methods.deflection.zhang2016 import after_cracking
from beamproof.statistics.summary import cov

OVERALL = later("(all beams)")


@dataclass(kw_only=True)
class CurveRow(Row):
    TABLE = "curves"
    dataset: str
    specimen: str
    method: str
    steps: int
    predicted_over_measured: float
    cov: float = nan


def curve_statistics(sample: Sample) -> Iterator[CurveRow]:
    """Mean predicted/measured from diagonal cracking to 0.8·Fu, per beam and over the beams. It is the paper's ratio,
    the inverse of ours."""
    table, needed = sample.table, ("F", "b", "d", "l0", "fc_cyl", "rho_l")
    if any(name not in table for name in (*needed, "delta_test")):
        return
    usable = ~np.isnan([table[name] for name in needed]).any(axis=0)
    window = usable & after_cracking(*(table[name] for name in needed))  # the subject ends it at 0.8·Fu
    for id, part in sample.by_method.items():
        part = part[(part["quantity"] == "delta_test") & window[part["position"]]]
        beams = (1 / part["ratio"]).groupby([part["dataset"], part["series"], part["specimen"]], sort=False)
        for (_, _, name), steps in beams:
            yield CurveRow(
                dataset=sample.name, specimen=name, method=id, steps=len(steps), predicted_over_measured=steps.mean()
            )
        if len(part):
            means = beams.mean().to_numpy()
            yield CurveRow(
                dataset=sample.name,
                specimen=OVERALL,
                method=id,
                steps=len(part),
                predicted_over_measured=means.mean(),
                cov=cov(means),
            )


EXTRAS = Extras(statistics=(curve_statistics,), tables=(CurveRow,))
