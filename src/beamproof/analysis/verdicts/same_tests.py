"""Other methods on the very tests of one formula, whatever their own ranges: the comparison that a paper prints."""

from collections.abc import Iterable, Iterator

import numpy as np

from beamproof.analysis.pool.groups import Group, compared_tests
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.verdict_rows import SameTestsRow
from beamproof.analysis.verdicts.standings import paired
from beamproof.methods.base import Method
from beamproof.statistics.summary import cov, spread

NEARLY_ALL = 0.98


def same_tests(sample: Sample, group: Group, formula: Method, rivals: Iterable[str]) -> Iterator[SameTestsRow]:
    """The formula's own row comes first. A few tests that a rival lacks the inputs for are left out for all, so that
    the rows stay comparable. A rival that lacks more has a row on fewer tests."""
    own = sample.ratios_in_range[formula.id] if formula.built_in else sample.by_test(compared_tests(sample, formula))
    own = np.where(group.rows, own, np.nan)
    ratios = {id: sample.by_test(sample.by_method[id]) for id in (formula.id, *rivals) if id in sample.by_method}
    count = np.isfinite(own).sum()
    for values in [one for one in ratios.values() if np.isfinite(own + one).sum() >= NEARLY_ALL * count]:
        own[np.isnan(values)] = np.nan
    has_several_series = len(set(sample.table["cluster"][np.isfinite(own)])) > 1
    for id, values in ratios.items():
        if not len(shared := np.flatnonzero(np.isfinite(own + values))):
            continue
        inside = np.isfinite(sample.ratios_in_range[id])
        pair = paired(sample, {formula.id: own, id: values}, has_several_series) if id != formula.id else None
        yield SameTestsRow(
            quantity=formula.predicts,
            subset=group.name,
            formula=formula.id,
            method=id,
            **spread(values[shared])._replace(n=sample.count(shared, formula.predicts))._asdict(),
            n_in_range=sample.count(shared[inside[shared]], formula.predicts),
            share_below_1=(values[shared] < 1).mean(),
            formula_mean=own[shared].mean(),
            formula_cov=cov(own[shared]),
            verdict=pair.verdict_on(id) if pair else "",
        )
