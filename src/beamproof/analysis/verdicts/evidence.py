"""The evidence around the verdicts on one measured quantity: subsets, trends, factors and variants."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from beamproof.analysis.calibration.factor import calibrate_sample
from beamproof.analysis.calibration.intervals import model_factor_rows, thetas
from beamproof.analysis.comparison.summaries import design_rows, scatter_rows, summary_rows
from beamproof.analysis.comparison.trends import trend_rows
from beamproof.analysis.fitting.learner_rows import learner_rows
from beamproof.analysis.pool.groups import (
    EXTRAPOLATION,
    IN_RANGE,
    SUBSET,
    Group,
    Groups,
    groups_of,
    in_scope,
    ratios_in_scope,
)
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested, with_excluded
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import SummaryRow
from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.analysis.tables.verdict_rows import (
    FairDesignRow,
    FairScatterRow,
    FairSummaryRow,
    FairTrendRow,
    StandingRow,
    TrainingRow,
)
from beamproof.analysis.tables.words import FLATTERED, UNSEEN
from beamproof.analysis.verdicts.doubtful import far_tests
from beamproof.analysis.verdicts.having_seen import has_seen_them
from beamproof.analysis.verdicts.overview import overview
from beamproof.analysis.verdicts.ranking import ranking
from beamproof.analysis.verdicts.scores import Scores
from beamproof.analysis.verdicts.sensitivity import WITH_EXCLUDED, WITHOUT_FAR, Variant, sensitivity_rows, variants
from beamproof.basics.notes import together


def gather_evidence(tested: Tested, setup: StudySetup, verdicts: Tables) -> Tables:
    """`tested` has the held-out predictions of the verdicts."""
    quantity, parts, seed = tested.quantity, tested.parts, setup.settings.seed
    published, sample, for_design, each = tested.published, tested.fair, tested.for_design, tested.each_dataset()
    training = [row for row in TrainingRow.read(verdicts) if row.quantity == quantity]
    subject = setup.subject(quantity, sample.quantities)
    groups = groups_of(published, subject, quantity)
    scores = Scores(sample, [about.method for about in training if about.flattered != "no"])

    far, far_findings = far_tests(published, groups, parts)
    found: list[Row] = [*far_findings]
    for method in [setup.methods[id] for id in published.by_method if setup.methods[id].origin.learner]:
        found += learner_rows(method.origin.fit)
    found += _summaries(sample, groups.distinct(), quantity, setup)
    found += model_factor_rows(for_design, list(thetas(for_design, groups, subject, has_seen_them(training))))
    calibrated = list(calibrate_sample(for_design, groups, subject, setup, training, far))
    found += calibrated + [replace(row, dataset=parts[0][0].name) for row in calibrated if len(parts) == 1]
    for own in each:
        found += _summaries(own, groups_of(own, subject, quantity).wholes, quantity, setup)
    if UNSEEN not in subject.subsets:  # a subset of the user's keeps its name
        known = [about.method for about in training if about.flattered != "unknown"]
        for own in (*each, sample) if len(each) > 1 else each:
            found += _unseen(own, known, quantity, seed)
    for group in Groups(groups.wholes, groups.classes, []).distinct():
        found += _design_values(for_design, group, setup, training)
    for whole in groups.wholes:
        for id, part in ratios_in_scope(sample, whole, IN_RANGE):
            found += (
                FairScatterRow.extending(row, subset=whole.name)
                for row in setup.memory.rows(setup.methods[id], scatter_rows, sample, setup.methods[id], part)
            )
            found += (
                FairTrendRow.extending(row, subset=whole.name)
                for row in setup.memory.rows(setup.methods[id], trend_rows, sample, id, part, quantity, subject.inputs)
            )
    for group in groups.subsets:
        found += ranking(scores, group, SUBSET, quantity, seed)

    standings = [row for row in StandingRow.read(verdicts) if row.quantity == quantity]
    found += overview(sample, groups, setup, training, standings)
    predictions = sample.predictions[sample.predictions["seen"]]
    test = sample.table["test"]
    seen = {id: np.isin(test, test[part["position"]]) for id, part in predictions.groupby("method")}
    tried = list(variants(scores, setup.methods, seen))
    tried.append(Variant(WITHOUT_FAR, ~far))
    tried.append(Variant(WITH_EXCLUDED, scores=Scores(with_excluded(sample, parts), scores.flattered)))
    for group in groups.classes:
        found += sensitivity_rows(scores, group, quantity, tried)
    return tabulate(found)


def _summaries(sample: Sample, groups: list[Group], quantity: str, setup: StudySetup) -> Iterator[FairSummaryRow]:
    for group in groups:
        for scope in (IN_RANGE, EXTRAPOLATION):
            for id, part in ratios_in_scope(sample, group, scope):
                for row in setup.memory.rows(
                    setup.methods[id], summary_rows, sample, id, group.name, part, quantity, setup.settings.seed
                ):
                    yield FairSummaryRow.extending(
                        row, scope=scope, series=sample.count_series(part["position"].to_numpy())
                    )


def _unseen(sample: Sample, ids: list[str], quantity: str, seed: int) -> Iterator[SummaryRow]:
    for id, part in sample.by_method.items():
        if id in ids and not part["seen"].all():
            yield from summary_rows(sample, id, UNSEEN, part[~part["seen"]], quantity, seed)


def _design_values(
    sample: Sample, group: Group, setup: StudySetup, training: list[TrainingRow]
) -> Iterator[FairDesignRow]:
    flattered = [about.method for about in training if about.flattered != "no"]
    for id, part in in_scope(sample, group, IN_RANGE):
        if id in has_seen_them(training):
            continue
        method, series = setup.methods[id], sample.count_series(part["position"].to_numpy())
        for row in setup.memory.rows(method, design_rows, sample, method, part, setup.settings.variation):
            noted = replace(row, note=together(FLATTERED if id in flattered else "", row.note))
            yield FairDesignRow.extending(noted, subset=group.name, series=series)
