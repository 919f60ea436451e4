"""What a refit rests on: its flagged tests, its assumed inputs, and each database."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from math import isnan, nan

import numpy as np
import pandas as pd

from beamproof.analysis.cautions import HIDDEN_NUMBERS, about_wild_tests
from beamproof.analysis.pool.pooling import Parts
from beamproof.analysis.pool.sample import Sample, positions_in
from beamproof.analysis.pool.variants import assumptions, unflagged
from beamproof.analysis.prediction.evaluation import work
from beamproof.analysis.refit.targets import Target, free_coefficients, kept_from_a_fit, method_target, problem_of
from beamproof.analysis.tables.rows import CoefficientRow, FitSensitivityRow, LeftOutRow
from beamproof.basics.notes import Note, Text, later, together
from beamproof.methods.base import Method
from beamproof.methods.inspection import hides_numbers
from beamproof.statistics.crossvalidation import left_open, rests_on_its_start
from beamproof.statistics.fitting import other_starts, solve
from beamproof.statistics.summary import cov
from beamproof.study.settings import FitSettings
from beamproof.vocabulary.table import Table

MATTERS = 0.02  # the least change of a coefficient for which an assumption is listed


def sensitivity(
    sample: Sample, method: Method, request: FitSettings, target: Target, base: list[CoefficientRow]
) -> Iterator[FitSensitivityRow]:
    estimates = np.array([target.published[row.coefficient] if isnan(row.estimate) else row.estimate for row in base])

    def refitted(variant: Note, changed: Target, rows: np.ndarray) -> list[FitSensitivityRow]:
        problem, exact = problem_of(changed, request), rows & ~target.censored
        if exact.sum() < len(base) + 2:
            return []
        found = solve(problem, rows, [estimates]).estimate
        ratios = (target.measured / problem.model(found))[exact]
        found = np.where(left_open(problem, found, rows), nan, found)
        return [
            FitSensitivityRow(
                fit=row.fit,
                dataset=row.dataset,
                variant=variant,
                n=sample.count(target.positions[exact], target.quantity),
                coefficient=row.coefficient,
                estimate=value,
                base_estimate=row.estimate,
                outside_interval=_is_outside(value, row),
                mean=ratios.mean(),
                cov=cov(ratios),
                quantity=row.quantity,
            )
            for row, value in zip(base, found, strict=True)
        ]

    for variant, kept in unflagged(sample, [method.predicts]):
        if not kept[target.positions].all():
            yield from refitted(variant, target, kept[target.positions])
    count = len(target.positions)
    tried = dict(zip((row.coefficient for row in base), estimates, strict=True)) if method.is_untrained else {}
    for assumption in assumptions(sample, [method]):
        values = assumption.inputs(method, assumption.in_data(sample), target.positions)
        changed = replace(target, predict=partial(_predict, method, values, count))
        if not np.allclose(changed.predict(tried), target.predict(tried)):
            rows = refitted(assumption.note, changed, np.full(count, True))
            if any(abs(row.estimate - row.base_estimate) > MATTERS * abs(row.base_estimate) for row in rows):
                yield from rows


def _predict(method: Method, values: Table, count: int, coefficients: Mapping[str, float]) -> np.ndarray:
    return work(method, values, count, coefficients).value


def _is_outside(value: float, base: CoefficientRow) -> str:
    if isnan(value) or isnan(base.ci_low):
        return ""
    return "no" if base.ci_low <= value <= base.ci_high else "yes"


def left_out(
    sample: Sample, parts: Parts, method: Method, request: FitSettings, within: np.ndarray
) -> Iterator[LeftOutRow]:
    """Each database of a pool, with its own values, predicted by a fit to the tests that it does not hold.
    `parts` have this method's predictions alone."""
    table = sample.table
    # Every copy of every test is predicted, and the pool's own copies are fitted to.
    copies = pd.concat([predictions for _, predictions in parts])
    target = method_target(
        replace(sample, predictions=copies.assign(position=positions_in(table, copies))), method, request, within
    )
    in_pool = np.isin(target.positions, method_target(sample, method, request, within).positions)
    problem, datasets = problem_of(target, request), table["dataset"][target.positions]
    names = dict.fromkeys(datasets[~target.censored])
    for name in names if len(names) > 1 else ():
        judged = (datasets == name) & ~target.censored
        training = in_pool & ~np.isin(
            table["identity"][target.positions], table["identity"][target.positions[datasets == name]]
        )
        row = LeftOutRow(
            fit=request.name or method.id,
            left_out=name,
            n_fitted=sample.count(target.positions[training & ~target.censored], target.quantity),
            n=sample.count(target.positions[judged], target.quantity),
            method=method.id,
            quantity=method.predicts,
        )
        if (training & ~target.censored).sum() < len(problem.start) + 2:
            yield replace(row, note=Note("too few tests are left to fit to"))
            continue
        estimate = solve(problem, training, other_starts(problem)).estimate
        ratios = (target.measured / problem.model(estimate))[judged]
        if not (np.isfinite(ratios) & (ratios > 0)).all():
            yield replace(row, note=Note("some predictions are not positive, so the refit does not hold there"))
        elif method.is_fitted and rests_on_its_start(problem, estimate, training)[judged].any():
            yield replace(row, note=Note("the other tests do not determine every coefficient that these need"))
        else:
            series = len(set(table["cluster"][target.positions[training]]))
            few = Note("fitted on {n} series only", n=series) if series < len(problem.start) else ""
            note = together(
                few,
                about_kept_coefficients(method, request, target),
                about_wild_tests(sample, target.positions[judged], ratios),
            )
            yield replace(row, mean=ratios.mean(), cov=cov(ratios), note=note)


def about_kept_coefficients(method: Method, request: FitSettings, target: Target) -> Text:
    if hides_numbers(method):
        return HIDDEN_NUMBERS
    kept = kept_from_a_fit(method, [*free_coefficients(target, request), *request.fixed])
    kind = later("{coefficients}: held at values fitted to {name}, which may include the held-out ones")
    return Note(kind, coefficients=kept, name=method.fitted_to or Note("tests")) if kept else ""
