"""The verdicts on one measured quantity: what each method has seen, and its standing in each class."""

from collections.abc import Iterator, Mapping

import numpy as np

from beamproof.analysis.brief import Brief
from beamproof.analysis.fair.rows import FairComparisonRow, HeldOutRow, StandingRow
from beamproof.analysis.fair.sample import with_held_out
from beamproof.analysis.fair.scores import Scores
from beamproof.analysis.fair.seen import training_of
from beamproof.analysis.groups import CLASS, IN_RANGE, Group, groups_of
from beamproof.analysis.notes import FLATTERED, about_intervals, about_wild_tests
from beamproof.analysis.sample import Parts, pool
from beamproof.analysis.tables import Row, Tables, tabulate
from beamproof.basics.notes import listing, together
from beamproof.statistics import summary
from beamproof.statistics.clusters import choose_clusters
from beamproof.study.folder import POOL
from beamproof.study.training import Source
from beamproof.vocabulary.quantities import NOT_RESISTANCES


def judge(parts: Parts, brief: Brief, sources: Mapping[str, Source]) -> Tables:
    """The user waits for this, so all that a verdict does not need is left to `weigh`."""
    published = pool(parts)[0]
    quantity = published.predictions["quantity"].iloc[0]
    training, held_out = training_of(parts, published, brief, sources)
    sample = pool(with_held_out(parts, HeldOutRow.frame(held_out)))[0]
    scores = Scores(sample, [about.method for about in training if about.flattered != "no"])
    found: list[Row] = [*training, *held_out]
    for group in groups_of(published, brief.subject(quantity, sample.quantities), quantity).classes:
        found += ranking(scores, group, CLASS, quantity, brief.settings.seed)
    return tabulate(found)


def ranking(scores: Scores, group: Group, kind: str, quantity: str, seed: int) -> Iterator[Row]:
    sample, standings = scores.sample, scores.standings(scores.chosen(group.rows, IN_RANGE))
    for shared, pair in standings.pairs.values():
        yield FairComparisonRow(dataset=POOL, subset=group.name, n=shared, quantity=quantity, **pair._asdict())
    places = standings.places(scores.flattered, quantity not in NOT_RESISTANCES)
    for standing in standings.rows:
        id = standing.method
        ratios, positions = standings.ratios[id], np.flatnonzero(standings.tests[id])
        clusters = choose_clusters(*sample.groups(positions))
        intervals = summary.intervals(ratios, clusters, seed)
        yield StandingRow(
            dataset=POOL,
            subset=group.name,
            kind=kind,
            n=len(ratios),
            series=sample.count_series(positions),
            mean=ratios.mean(),
            cov=summary.cov(ratios),
            cov_low=intervals.cov_low,
            cov_high=intervals.cov_high,
            note=together(
                FLATTERED if id in scores.flattered else "",
                about_intervals(clusters, intervals),
                about_wild_tests(sample, positions, ratios),
            ),
            quantity=quantity,
            standing=places[id],
            beats=listing(standings.beats(id)),
            **standing._asdict(),
        )
