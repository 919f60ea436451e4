"""The evidence around the verdicts on one measured quantity: trends, factors and variants."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.annex_d import design_rows
from beamproof.analysis.calibration.factor import calibrate_method
from beamproof.analysis.calibration.intervals import model_factor_rows, thetas
from beamproof.analysis.fitting.learner_rows import learner_rows
from beamproof.analysis.pool.groups import Groups, groups_of, in_range, is_covered
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import ScreeningRow
from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.analysis.tables.verdict_rows import CalibrationRow, RankingRow, ScatterRow, TrainingRow
from beamproof.analysis.tables.words import SPECIAL
from beamproof.analysis.verdicts.doubtful import far_tests
from beamproof.analysis.verdicts.having_seen import barred, why_no_guide
from beamproof.analysis.verdicts.judge import main_methods
from beamproof.analysis.verdicts.sensitivity import other_variants, sensitivity_rows
from beamproof.analysis.verdicts.trends import trend_rows
from beamproof.methods.base import Method
from beamproof.reading.dataset import SCREENING_COLUMNS
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.trends import split_scatter
from beamproof.study.settings import Settings


def gather_evidence(tested: Tested, setup: StudySetup, verdicts: Tables) -> Tables:
    """`tested` has the held-out predictions of the verdicts."""
    quantity, sample = tested.quantity, tested.for_design
    training = {row.method: row for row in TrainingRow.read(verdicts) if row.quantity == quantity}
    rankings = [row for row in RankingRow.read(verdicts) if row.quantity == quantity]
    subject = setup.subject(quantity, sample.quantities)
    groups = groups_of(tested.published, subject, quantity)
    far, far_findings = far_tests(tested.published, groups, tested.parts)
    repeats = [ScreeningRow(**dict(zip(SCREENING_COLUMNS, one, strict=True))) for one in tested.pool.repeats]
    found: list[Row] = [*far_findings, *repeats]

    variants, cannot_lead = other_variants(tested, setup.methods, far), barred([*training.values()], setup.methods)
    main = set(setup.watched(quantity))
    for group in groups.classes:
        of_the_class = main_methods(setup, quantity, [row for row in rankings if row.subset == group.name])
        found += sensitivity_rows(tested.fair, group, cannot_lead, of_the_class, variants)
        main |= set(of_the_class)
    for id in sample.by_method:
        method, doubtful = setup.methods[id], far | sample.flagged("flagged.values") if id in main else None
        arguments = sample.only(id), method, groups, subject.inputs, training.get(id), setup.settings, doubtful
        found += setup.memory.rows(method, _evidence_on, *arguments)
        found += learner_rows(method.origin.fit) if method.origin.learner else ()
    if len(tested.parts) == 1:
        found += [replace(row, dataset=tested.parts[0][0].name) for row in found if isinstance(row, CalibrationRow)]
    return tabulate(found)


def _evidence_on(
    sample: Sample,
    method: Method,
    groups: Groups,
    inputs: tuple[str, ...],
    about: TrainingRow | None,
    settings: Settings,
    doubtful: np.ndarray | None,
) -> Iterator[Row]:
    """A class has trends where it has a model factor of its own."""
    found = [] if why_no_guide(about) else list(thetas(sample, groups, inputs))
    yield from model_factor_rows(sample, found)
    for group in groups.main:
        if (tests := in_range(sample, group).get(method.id)) is None:
            continue
        if group.name == group.whole:
            yield from _scatter(sample, group.name, tests)
        if group.name in (group.whole, *(theta.group for theta in found)):
            yield from trend_rows(sample, group.name, tests, inputs)
        yield from design_rows(sample, method, group.name, tests, about, settings.variation)
    part = sample.by_method[method.id]
    covered = part[is_covered(part)]
    if len(groups.wholes) == 1 and (covered["status"] != "ok").any():
        yield from trend_rows(sample, SPECIAL, covered, inputs)
    if sample.quantities[method.predicts].kind.is_resistance:
        yield from calibrate_method(sample, method, groups, inputs, found, about, settings, doubtful)


def _scatter(sample: Sample, group: str, tests: pd.DataFrame) -> Iterator[ScatterRow]:
    series, quantity = clusters_of(sample.table["cluster"][tests["position"]], "series"), tests["quantity"].iloc[0]
    if split := split_scatter(tests["ratio"].to_numpy(), series):
        yield ScatterRow(
            dataset=sample.name,
            method=tests["method"].iloc[0],
            n=sample.count(tests["position"], quantity),
            series=series.size,
            quantity=quantity,
            subset=group,
            **split._asdict(),
        )
