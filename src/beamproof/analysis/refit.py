"""Refit a method's coefficients to a sample, and judge the refit on tests that it has not seen."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from beamproof.analysis.brief import Brief
from beamproof.analysis.evaluation import evaluate
from beamproof.analysis.rows import CoefficientRow, CorrelationRow, FitRow, InfluenceRow, ValidationRow
from beamproof.analysis.sample import Sample, sample_of
from beamproof.analysis.tables import Row, Tables, complete, tabulate
from beamproof.analysis.targets import Target, free_coefficients, method_target, problem_of
from beamproof.basics.errors import InputError
from beamproof.methods.base import Method
from beamproof.methods.catalogue import find
from beamproof.reading.dataset import Dataset
from beamproof.statistics.clusters import choose_clusters, clusters_of
from beamproof.statistics.crossvalidation import folds, held_out
from beamproof.statistics.fitting import Fit, Problem, fit
from beamproof.statistics.summary import cov
from beamproof.study.settings import FitSettings, Settings

TESTS_PER_COEFFICIENT = 5
FEWEST_SERIES_HELD_OUT = 3
MOST_INFLUENTIAL = 5


def requests(methods: Mapping[str, Method], settings: Settings, dataset: str) -> list[FitSettings]:
    """The refits of a dataset: each method's own, unless the settings replace it, and those that they add."""
    wanted = {
        # A curve is compared between cracking and 0.8·Fu, so that is where it is fitted too.
        id: FitSettings(method=id, in_range=method.predicts == "delta_test")
        for id, method in methods.items()
        if method.free
    }
    asked = [request for request in settings.fits if request.method in methods]
    return list((wanted | {r.name or r.method: r for r in asked if dataset in r.datasets or not r.datasets}).values())


def refit_all(sample: Sample, brief: Brief) -> Iterator[Row]:
    for request in requests(brief.methods, brief.settings, sample.name):
        if request.method in sample.by_method:
            yield from refit(
                sample, method_target(sample, brief.methods[request.method], request), request, brief.settings.seed
            )
    for regression in brief.regressions.values():
        if regression.beside in sample.by_method:
            request = FitSettings(method=regression.id)
            yield from refit(sample, regression.target(sample, request), request, brief.settings.seed)


def refit_dataset(dataset: Dataset, brief: Brief, request: FitSettings) -> Tables:
    """One refit that was asked for by itself. If it cannot be made, that is an error."""
    regression = brief.regressions.get(request.method)
    method = find(regression.beside if regression else request.method, brief.methods)
    predictions, coverage = evaluate(dataset, [method], every=True)
    sample = sample_of(dataset, predictions)
    target = regression.target(sample, request) if regression else method_target(sample, method, request)
    tables = complete(tabulate(refit(sample, target, request, brief.settings.seed)), brief.tables)
    if tables["crossvalidation"].empty:
        lacking = coverage["reason"].iloc[0]
        reason = tables["fit_summary"]["warnings"].iloc[0] + (f" ({lacking})" if lacking else "")
        raise InputError(
            f"{request.method} cannot be refitted to {dataset.name}: {reason}. Add tests, or free fewer coefficients."
        )
    return tables


def refit(sample: Sample, target: Target, request: FitSettings, seed: int) -> Iterator[Row]:
    free, problem = free_coefficients(target, request), problem_of(target, request)
    about = FitRow(
        fit=request.name or request.method,
        dataset=sample.name,
        n=int((~target.censored).sum()),
        lower_bounds=int(target.censored.sum()),
        loss=problem.loss,
        where=" and ".join(filter(None, [request.where, "within the method's range" if request.in_range else ""])),
        fixed=", ".join(f"{name} = {value:g}" for name, value in request.fixed.items()),
        method=request.method,
        quantity=target.quantity,
    )
    unfitted = [
        CoefficientRow(
            fit=about.fit,
            dataset=about.dataset,
            coefficient=name,
            published=target.published[name],
            note="",
            method=about.method,
            quantity=about.quantity,
        )
        for name in free
    ]
    if about.n < len(free) + 2:
        reason = f"too few tests: {len(free)} coefficient(s) need at least {len(free) + 2}, and there are {about.n}"
        yield from (replace(row, note=reason) for row in unfitted)
        yield replace(about, warnings=reason)
        return

    clusters = choose_clusters(*sample.groups(target.positions))
    result = fit(problem, clusters)
    coefficients = [_estimated(row, result, index) for index, row in enumerate(unfitted)]
    yield from coefficients
    yield from _validation(about, sample, target, problem, result, seed)
    for i, j in combinations(range(len(free)), 2):
        yield CorrelationRow(
            fit=about.fit, dataset=about.dataset, first=free[i], second=free[j], correlation=result.correlation[i, j]
        )
    yield from _influential(about, sample, target.positions, result.cooks_distance)
    estimates = target.published | request.fixed | {row.coefficient: row.estimate for row in coefficients}
    yield replace(
        about,
        R=result.R,
        F=result.F,
        intervals_by=clusters.kind,
        equation="\n".join(target.equation(estimates)),
        warnings="; ".join(_warnings(coefficients, about.n, clusters.size)),
    )


def _estimated(row: CoefficientRow, result: Fit, index: int) -> CoefficientRow:
    estimate, half, note = result.estimate[index], result.half_width[index], ""
    if not result.identifiable[index]:
        estimate, note = np.nan, "not identifiable: these tests cannot tell its values apart; fix it or another"
    elif result.at_bound[index]:
        note = "at a bound, or at the edge of where the formula is defined, so it has no interval"
    elif half > abs(estimate):
        note = "not determined by the data: the interval does not even fix its sign"
    if not result.converged:
        note = "; ".join(filter(None, ["not converged", note]))
    return replace(row, estimate=estimate, ci_low=estimate - half, ci_high=estimate + half, note=note)


def _warnings(coefficients: list[CoefficientRow], n: int, groups: int) -> Iterator[str]:
    by_note: dict[str, list[str]] = defaultdict(list)
    for row in coefficients:
        by_note[row.note].append(row.coefficient)
    yield from (f"{', '.join(names)}: {note}" for note, names in by_note.items() if note)
    count = len(coefficients)
    if n < TESTS_PER_COEFFICIENT * count or groups < max(count, 2):
        yield f"too few tests for a reliable fit: {n} in {groups} independent group(s), for {count} coefficient(s)"


def _validation(
    about: FitRow, sample: Sample, target: Target, problem: Problem, result: Fit, seed: int
) -> Iterator[ValidationRow]:
    exact = ~target.censored
    before = (target.measured / target.predict({}))[exact]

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
            return replace(row, note=f"{invalid} prediction(s) are not positive, so the refit does not hold")
        return replace(row, mean=ratios.mean(), cov=cov(ratios))

    yield judged("in_sample", problem.model(result.estimate), np.nan)
    series, specimens = sample.groups(target.positions)
    for clusters, fewest in (
        (clusters_of(specimens, "specimen"), 2),
        (clusters_of(series, "series"), FEWEST_SERIES_HELD_OUT),
    ):
        fold = folds(clusters, seed)
        if clusters.size >= fewest and (predicted := held_out(problem, fold)) is not None:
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
