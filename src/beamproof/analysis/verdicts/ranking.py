"""The verdicts on one measured quantity: what each method has seen, and its standing in each class."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from beamproof.analysis.cautions import about_intervals, about_wild_tests
from beamproof.analysis.pool.groups import CLASS, IN_RANGE, Group, groups_of
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.analysis.tables.verdict_rows import FairComparisonRow, StandingRow
from beamproof.analysis.tables.words import FLATTERED, MAY_HAVE_SEEN
from beamproof.analysis.verdicts.forms import compare_forms
from beamproof.analysis.verdicts.having_seen import training_of
from beamproof.analysis.verdicts.scores import Scores
from beamproof.basics.notes import listing, together
from beamproof.statistics import summary
from beamproof.statistics.clusters import choose_clusters
from beamproof.study.folder import POOL
from beamproof.study.training import Source


def judge(tested: Tested, setup: StudySetup, sources: Mapping[str, Source], fits: Tables) -> Tables:
    """The user waits for this, so all that a verdict does not need is left to `gather_evidence`."""
    published, quantity = tested.published, tested.quantity
    training, sample = training_of(tested, setup, sources, fits), tested.judged_by(fits).fair
    scores = Scores(sample, [about.method for about in training if about.flattered != "no"])
    found: list[Row] = [*training, *compare_forms(sample, setup.methods)]
    for group in groups_of(published, setup.subject(quantity, sample.quantities), quantity).classes:
        found += ranking(scores, group, CLASS, quantity, setup.settings.seed)
    return tabulate(found)


def ranking(scores: Scores, group: Group, kind: str, quantity: str, seed: int) -> Iterator[Row]:
    sample, standings = scores.sample, scores.standings(scores.chosen(group.rows, IN_RANGE))

    def shared(*ids: str) -> int:
        return sample.count(np.flatnonzero(np.all([standings.tests[id] for id in ids], axis=0)), quantity)

    for ids, (_, pair) in standings.pairs.items():
        yield FairComparisonRow(dataset=POOL, subset=group.name, n=shared(*ids), quantity=quantity, **pair._asdict())
    places = standings.places(scores.flattered, sample.quantities[quantity].kind)
    for standing in standings.rows:
        id = standing.method
        standing = standing._replace(shared=shared(id, standings.rows[0].method)) if standing.shared > 0 else standing
        ratios, positions = standings.ratios[id], np.flatnonzero(standings.tests[id])
        clusters = choose_clusters(*sample.groups(positions))
        intervals = summary.intervals(ratios, clusters, seed)
        yield StandingRow(
            dataset=POOL,
            subset=group.name,
            kind=kind,
            n=shared(id),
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


def without(sample: Sample, group: Group, rows: list[StandingRow], ids: Collection[str]) -> list[StandingRow]:
    """The ranking as it would be without these methods."""
    others = {row.method: row for row in rows if row.method not in ids}
    if len(others) == len(rows) or not others:
        return list(others.values())
    scores = Scores(sample, [id for id, row in others.items() if row.standing == MAY_HAVE_SEEN])
    standings = scores.standings({id: one for id, one in scores.chosen(group.rows, IN_RANGE).items() if id in others})
    places = standings.places(scores.flattered, sample.quantities[rows[0].quantity].kind)
    return [
        replace(
            others[one.method], standing=places[one.method], beats=listing(standings.beats(one.method)), **one._asdict()
        )
        for one in standings.rows
    ]
