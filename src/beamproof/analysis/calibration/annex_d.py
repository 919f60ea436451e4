"""Characteristic and design values by EN 1990 Annex D, as rows."""

from collections.abc import Iterator
from math import isnan

import pandas as pd

from beamproof.analysis.calibration.variation import scatter_from_variables
from beamproof.analysis.cautions import about_wild_tests
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.verdict_rows import DesignValueRow, TrainingRow
from beamproof.analysis.tables.words import FLATTERED, LOW_TAIL
from beamproof.analysis.verdicts.having_seen import why_no_guide
from beamproof.basics.notes import Note, together
from beamproof.methods.base import Method
from beamproof.statistics.design_values import FEWEST_TESTS, design_values, too_many_below
from beamproof.study.settings import Variation


def design_rows(
    sample: Sample, method: Method, group: str, tests: pd.DataFrame, about: TrainingRow | None, variation: Variation
) -> Iterator[DesignValueRow]:
    if not sample.quantities[method.predicts].kind.is_resistance or len(tests) < FEWEST_TESTS or why_no_guide(about):
        return
    positions, n = tests["position"].to_numpy(), len(tests)
    v_rt = scatter_from_variables(method, sample, positions, variation)
    factors = design_values(tests["measured"].to_numpy(), tests["predicted"].to_numpy(), v_rt)
    below = factors.n_below_characteristic
    yield DesignValueRow(
        dataset=sample.name,
        method=method.id,
        n=n,
        quantity=method.predicts,
        subset=group,
        series=sample.count_series(positions),
        note=together(
            FLATTERED if about and about.flattered != "no" else "",
            about_wild_tests(sample, positions, tests["ratio"].to_numpy()),
            Note(LOW_TAIL, share=100 * below / n) if too_many_below(below, n) else "",
            Note("no design value: too few tests for this scatter") if isnan(factors.design_factor) else "",
        ),
        **factors._asdict(),
    )
