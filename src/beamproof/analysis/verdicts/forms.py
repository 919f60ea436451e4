"""Which of several fitted forms of a formula the tests justify."""

from collections.abc import Iterator, Mapping

import numpy as np

from beamproof.analysis.pool.groups import IN_RANGE
from beamproof.analysis.tables.verdict_rows import FormRow
from beamproof.analysis.verdicts.scores import Scores
from beamproof.methods.base import Method
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import choose_form
from beamproof.statistics.summary import cov

CHOSEN, WORSE, NEEDLESS, UNDECIDED = "chosen", "clearly worse", "not clearly better", "cannot be compared"


def compare_forms(scores: Scores, methods: Mapping[str, Method], quantity: str) -> Iterator[FormRow]:
    """On the tests within the range of them all, held out. The simplest comes first."""
    sample = scores.sample
    in_range = scores.chosen(np.full(len(sample.specimens), True), IN_RANGE)
    sizes = {id: len(fitting.model.rows) for id in in_range if (fitting := methods[id].fitting)}
    if len(sizes) < 2:
        return
    shared = np.flatnonzero(np.all([np.isfinite(in_range[id]) for id in sizes], axis=0))
    if len(shared) < 2:
        return
    ratios = {id: in_range[id][shared] for id in sizes}
    choice = choose_form(ratios, sizes, choose_clusters(*sample.groups(shared)))
    for id, (difference, low, high) in choice.against_the_simplest.items():
        verdict = CHOSEN if id == choice.chosen else WORSE if id in choice.beaten_by else NEEDLESS
        yield FormRow(
            quantity=quantity,
            method=id,
            coefficients=sizes[id],
            n=sample.count(shared, quantity),
            series=sample.count_series(shared),
            mean=ratios[id].mean(),
            cov=cov(ratios[id]),
            cov_difference=difference,
            ci_low=low,
            ci_high=high,
            verdict=verdict if choice.chosen else UNDECIDED,
            beaten_by=choice.beaten_by.get(id, ""),
        )
