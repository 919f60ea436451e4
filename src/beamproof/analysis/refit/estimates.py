"""Refit a method's coefficients to a sample, and judge the refit on tests that it has not seen."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import isnan

import numpy as np

from beamproof.analysis.cautions import NO_SERIES, ONE_SERIES, ONE_SOURCE, about_wild_tests
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.slips import absorbed_unit
from beamproof.analysis.refit.targets import Target, free_coefficients, problem_of
from beamproof.analysis.tables.rows import CoefficientRow, CorrelationRow, FitRow, InfluenceRow, ValidationRow
from beamproof.analysis.tables.storing import Row
from beamproof.basics.notes import Note, Text, later, listing, together
from beamproof.statistics.clusters import Clusters, choose_clusters, clusters_of
from beamproof.statistics.crossvalidation import folds, held_out
from beamproof.statistics.fitting import Fit, Problem, digits_needed, fit
from beamproof.statistics.summary import cov
from beamproof.study.settings import FitSettings

TESTS_PER_COEFFICIENT = 5
FEWEST_SERIES_HELD_OUT = 3
MOST_INFLUENTIAL = 5

VALUE_OF = later("{coefficient} = {value:g}")
TOO_FEW_TO_FIT = later("too few tests: {count} coefficient(s) need at least {least}, and there are {n}")
UNRELIABLE = later(
    "too few tests for a reliable fit: {n} in {clusters} independent group(s), for {count} coefficient(s)"
)
NOT_IDENTIFIABLE = Note("not identifiable: these tests cannot tell its values apart; fix it or another")
AT_A_BOUND = Note("at a bound, or at the edge of where the formula is defined, so it has no interval")
NOT_DETERMINED = Note("not determined by the data: the interval does not even fix its sign")
SIGN_IS_KNOWN = Note("no interval: with so few series or tests it would reach values that the formula cannot take")
NOT_CONVERGED = Note("not converged")
OUT_OF_RANGE = later("{n} of its tests lie outside the method's range")
OTHER_BARS = later("FRP and steel bars are not fitted together, so {n} tests of the rarer kind are left out")


def refit(sample: Sample, target: Target, request: FitSettings, seed: int) -> Iterator[Row]:
    free, problem = free_coefficients(target, request), problem_of(target, request)
    conditions = [Note("{formula}", formula=request.where)] if request.where else []
    if request.in_range:
        conditions.append(Note("within the method's range"))
    about = FitRow(
        fit=request.name or request.method,
        dataset=sample.name,
        n=sample.count(target.positions[~target.censored], target.quantity),
        lower_bounds=int(target.censored.sum()),
        loss=problem.loss,
        where=Note("{conditions: and }", conditions=conditions) if conditions else "",
        fixed=listing([Note(VALUE_OF, coefficient=name, value=value) for name, value in request.fixed.items()]),
        method=request.method,
        quantity=target.quantity,
    )
    unfitted = _unfitted(sample, target, request)
    if not has_enough_tests(target, request):
        reason = Note(TOO_FEW_TO_FIT, count=len(free), least=len(free) + 2, n=int((~target.censored).sum()))
        yield from (replace(row, note=reason) for row in unfitted)
        yield replace(about, warnings=reason)
        return

    coefficients, result, clusters = estimated(sample, target, request)
    yield from coefficients
    validation = list(_validation(about, sample, target, problem, result, seed))
    yield from validation
    for i, j in combinations(range(len(free)), 2):
        yield CorrelationRow(
            fit=about.fit, dataset=about.dataset, first=free[i], second=free[j], correlation=result.correlation[i, j]
        )
    yield from _influential(about, sample, target.positions, result.cooks_distance)
    estimates = target.published | request.fixed | {row.coefficient: row.printed for row in coefficients}
    yield replace(
        about,
        R=result.R,
        F=result.F,
        intervals_by=clusters.kind,
        equation="\n".join(target.equation(estimates)),
        warnings=together(
            absorbed_unit(sample.quantities[target.quantity], target.predict({}), target.measured),
            *_warnings(coefficients, int((~target.censored).sum()), clusters.size),
            validation[0].note,
            ONE_SERIES if clusters.kind == "specimen" else "",
            Note(OUT_OF_RANGE, n=target.outside) if target.outside else "",
            Note(OTHER_BARS, n=target.with_other_bars) if target.with_other_bars else "",
        ),
    )


def _unfitted(sample: Sample, target: Target, request: FitSettings) -> list[CoefficientRow]:
    return [
        CoefficientRow(
            fit=request.name or request.method,
            dataset=sample.name,
            coefficient=name,
            published=(target.before.coefficients if target.before else target.published)[name],
            note="",
            method=request.method,
            quantity=target.quantity,
        )
        for name in free_coefficients(target, request)
    ]


def has_enough_tests(target: Target, request: FitSettings) -> bool:
    return bool((~target.censored).sum() >= len(free_coefficients(target, request)) + 2)


def estimated(sample: Sample, target: Target, request: FitSettings) -> tuple[list[CoefficientRow], Fit, Clusters]:
    problem, clusters = problem_of(target, request), choose_clusters(*sample.groups(target.positions))
    result, rows = fit(problem, clusters), _unfitted(sample, target, request)
    digits = digits_needed(problem, result.estimate)
    rows = [replace(row, digits=digits) for row in rows]
    return [_estimated(row, problem, result, index, clusters) for index, row in enumerate(rows)], result, clusters


def _estimated(row: CoefficientRow, problem: Problem, result: Fit, index: int, clusters: Clusters) -> CoefficientRow:
    estimate, half = result.estimate[index], result.half_width[index]
    note: Text = ""
    if not result.identifiable[index]:
        estimate, note = np.nan, NOT_IDENTIFIABLE
    elif result.at_bound[index]:
        note = AT_A_BOUND
    elif isnan(half):
        note = ONE_SOURCE if clusters.kind else NO_SERIES
    elif (
        half > abs(estimate)
        and not (problem.model(result.estimate * (np.arange(len(problem.start)) != index)) > 0).any()
    ):
        half, note = np.nan, SIGN_IS_KNOWN  # as for a multiplier, which cannot be zero or less
    elif half > abs(estimate):
        note = NOT_DETERMINED
    if not result.converged:
        note = together(NOT_CONVERGED, note)
    return replace(row, estimate=estimate, ci_low=estimate - half, ci_high=estimate + half, note=note)


def _warnings(coefficients: list[CoefficientRow], n: int, groups: int) -> Iterator[Note]:
    by_note: dict[Text, list[str]] = defaultdict(list)
    for row in coefficients:
        by_note[row.note].append(row.coefficient)
    yield from (
        Note("{coefficients}: {what}", coefficients=names, what=note) for note, names in by_note.items() if note
    )
    count = len(coefficients)
    if n < TESTS_PER_COEFFICIENT * count or groups < max(count, 2):
        yield Note(UNRELIABLE, n=n, clusters=groups, count=count)


def _validation(
    about: FitRow, sample: Sample, target: Target, problem: Problem, result: Fit, seed: int
) -> Iterator[ValidationRow]:
    exact = ~target.censored
    before = (target.measured / (target.before.predicted if target.before else target.predict({})))[exact]

    def judged(scheme: str, predicted: np.ndarray, fold_count: float) -> ValidationRow:
        row = ValidationRow(
            fit=about.fit,
            dataset=about.dataset,
            scheme=scheme,
            n=about.n,
            folds=fold_count,
            mean_published=before.mean(),
            cov_published=cov(before),
            quantity=about.quantity,
        )
        with np.errstate(all="ignore"):
            ratios = (target.measured / predicted)[exact]
        if invalid := np.sum(~(np.isfinite(ratios) & (ratios > 0))):
            return replace(row, note=Note("{n} prediction(s) are not positive, so the refit does not hold", n=invalid))
        return replace(
            row, mean=ratios.mean(), cov=cov(ratios), note=about_wild_tests(sample, target.positions[exact], ratios)
        )

    yield judged("in_sample", problem.model(result.estimate), np.nan)
    series, specimens = sample.groups(target.positions)
    also_from = [result.estimate] if result.restarted else []
    for clusters, fewest in (
        (clusters_of(specimens, "specimen"), 2),
        (clusters_of(series, "series"), FEWEST_SERIES_HELD_OUT),
    ):
        fold = folds(clusters, seed)
        if clusters.size >= fewest and (predicted := held_out(problem, fold, also_from)) is not None:
            yield judged(f"by_{clusters.kind}", predicted, len(np.unique(fold)))


def _influential(about: FitRow, sample: Sample, positions: np.ndarray, distances: np.ndarray) -> Iterator[InfluenceRow]:
    for i in np.argsort(-distances, kind="stable")[:MOST_INFLUENTIAL]:
        if distances[i] > 4 / len(distances):
            specimen, dataset, row = (sample.table[name][positions[i]] for name in ("specimen", "dataset", "row"))
            yield InfluenceRow(
                fit=about.fit,
                dataset=about.dataset,
                specimen=specimen,
                specimen_dataset=dataset,
                row=row,
                cooks_distance=distances[i],
            )
