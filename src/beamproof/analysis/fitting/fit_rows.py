"""A fit as rows of the result tables: its coefficients, its figures in sample and held out, and its warnings."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import isnan, nan
from typing import Any

import numpy as np

from beamproof.analysis.cautions import about_wild_tests
from beamproof.analysis.fitting.fit import NOT_POSITIVE, Fit
from beamproof.analysis.fitting.formulas import free_coefficients, training_request
from beamproof.analysis.pool.groups import ALL, forms_of_test
from beamproof.analysis.prediction.evaluation import OUTSIDE, work
from beamproof.analysis.prediction.slips import absorbed_unit
from beamproof.analysis.tables.rows import CoefficientRow, CorrelationRow, FitRow, InfluenceRow, ValidationRow
from beamproof.analysis.tables.storing import Row
from beamproof.analysis.tables.words import (
    AT_A_BOUND,
    IN_SAMPLE,
    NO_SERIES,
    NOT_CONVERGED,
    NOT_DETERMINED,
    NOT_IDENTIFIABLE,
    ONE_SERIES,
    ONE_SOURCE,
    OTHER_BARS,
    OUT_OF_RANGE,
    POOLS_UNLIKE,
    THRESHOLD,
    TOO_FEW_TO_FIT,
    UNRELIABLE,
)
from beamproof.basics.frames import noted
from beamproof.basics.notes import Note, Text, later, listing, together
from beamproof.methods.base import Method
from beamproof.methods.origin import FIXED
from beamproof.methods.typeset import equations
from beamproof.statistics.fitting import digits_needed
from beamproof.statistics.summary import cov
from beamproof.study.layout import TRAINING

TESTS_PER_COEFFICIENT = 5
MOST_INFLUENTIAL = 5

VALUE_OF = later("{coefficient} = {value:g}")
KEPT = later("{coefficients}: held at values fitted to {name}, which may include the held-out ones")


def key_of(fit: Fit) -> dict[str, Any]:
    """The columns that its rows have in every table."""
    return {
        "fit": fit.request.name or fit.method.id,
        "dataset": fit.dataset,
        "subset": fit.group.name if fit.group else ALL,
    }


def fit_rows(fit: Fit) -> Iterator[Row]:
    """Of a formula."""
    request, free = fit.request, free_coefficients(fit.method, fit.request)
    conditions = [Note("{formula}", formula=request.where)] if request.where else []
    if request.in_range is not False and fit.method.valid:
        conditions.append(Note("within the method's range"))
    about = FitRow(
        **key_of(fit),
        n=fit.n,
        lower_bounds=int(fit.tests.censored.sum()),
        loss=request.loss,
        where=Note("{conditions: and }", conditions=conditions) if conditions else "",
        fixed=listing([Note(VALUE_OF, coefficient=name, value=value) for name, value in request.fixed.items()]),
        method=fit.method.id,
        quantity=fit.method.predicts,
    )
    if not fit.has_enough_tests:
        reason = Note(TOO_FEW_TO_FIT, count=len(free), least=fit.fewest_tests, n=fit.exact.sum())
        yield from (_coefficient(fit, name, reason) for name in free)
        yield replace(about, warnings=reason)
        return

    coefficients, validation = coefficient_rows(fit), validation_rows(fit)
    yield from (*coefficients, *validation)
    for (i, first), (j, second) in combinations(enumerate(fit.formula.free), 2):
        yield CorrelationRow(**key_of(fit), first=first, second=second, correlation=fit.estimates.correlation[i, j])
    yield from _influential(fit)
    printed = fit.whole.coefficients | {row.coefficient: row.printed for row in coefficients}
    yield replace(
        about,
        R=fit.estimates.R,
        F=fit.estimates.F,
        intervals_by=fit.clusters.kind,
        equation="\n".join(equations(fit.method, printed)),
        warnings=together(*_warnings(fit, coefficients), validation[0].note),
    )


def _original(fit: Fit) -> Method | None:
    """The formula with its earlier coefficients, if it had any but starting values."""
    base = fit.method.origin.base
    if base and fit.dataset == TRAINING:
        return None if base.is_untrained or base.is_fitted_by_the_run else base
    return None if fit.method.is_untrained else fit.method


def _coefficient(fit: Fit, name: str, note: Text) -> CoefficientRow:
    published = original.coefficients[name] if (original := _original(fit)) else nan
    about = {"method": fit.method.id, "quantity": fit.method.predicts, **key_of(fit)}
    return CoefficientRow(coefficient=name, published=published, note=note, **about)


def coefficient_rows(fit: Fit) -> list[CoefficientRow]:
    found, rows = fit.estimates, dict[str, CoefficientRow]()
    for name in free_coefficients(fit.method, fit.request):
        rows[name] = replace(_coefficient(fit, name, THRESHOLD), estimate=fit.method.coefficients[name])
    for index, name in enumerate(fit.formula.free):
        row = rows[name]
        row.estimate, row.ci_low, row.ci_high = found.estimate[index], found.low[index], found.high[index]
        if not found.identifiable[index]:
            row.estimate, row.note = nan, NOT_IDENTIFIABLE
        elif found.at_bound[index]:
            row.note = AT_A_BOUND
        elif isnan(row.ci_low):
            row.note = ONE_SOURCE if fit.clusters.kind else NO_SERIES
        else:
            row.note = NOT_DETERMINED if row.ci_low < 0 < row.ci_high else ""
        row.note = together("" if found.converged else NOT_CONVERGED, row.note)
    digits = digits_needed(fit.formula.problem, found.estimate)
    return [replace(row, digits=digits) for row in rows.values()]


def validation_rows(fit: Fit) -> list[ValidationRow]:
    """In sample, and then held out. Lower bounds have no ratio."""
    tests, base = fit.tests.at(fit.exact), _original(fit) or fit.method.improves_on
    before = np.full(len(tests.measured), nan)
    if base:
        before = tests.measured / work(base, {name: tests.inputs[name] for name in base.inputs}, len(before)).value

    def row(scheme: str, predicted: np.ndarray | None, folds: float = nan, note: Text = "") -> ValidationRow:
        made = ValidationRow(
            **key_of(fit),
            scheme=scheme,
            n=fit.n,
            folds=folds,
            mean_published=before.mean(),
            cov_published=cov(before),
            note=note,
            quantity=fit.method.predicts,
        )
        if predicted is None:
            return made
        if failed := np.sum(~(np.isfinite(predicted) & (predicted > 0))):
            return replace(made, note=Note(NOT_POSITIVE, n=failed))
        ratios = tests.measured / predicted
        wild = about_wild_tests(fit.sample, tests.positions, ratios)
        return replace(made, mean=ratios.mean(), cov=cov(ratios), note=together(note, wild))

    in_sample, note = row(IN_SAMPLE, fit.whole(tests.inputs)), together(fit.held_out_note, about_kept_coefficients(fit))
    if not fit.held_out:
        return [in_sample, row(f"by_{fit.clusters.kind or 'specimen'}", None, note=note)]
    predicted = fit.held_out.predict(tests.inputs, fit.exact)
    return [in_sample, row(f"by_{fit.held_out_by}", predicted, len(fit.held_out.models), note)]


def kept_from_a_fit(method: Method, changed: list[str]) -> list[str]:
    """The coefficients, other than these, whose written values came from a fit to tests."""
    if not (method.is_fitted and method.coefficients):
        return []
    origin = method.origin
    fitted = training_request(method).free if origin.kind == FIXED else method.free
    inherited = kept_from_a_fit(origin.base, list(origin.changed)) if origin.base else []
    return [name for name in (*fitted, *inherited) if name not in changed]


def about_kept_coefficients(fit: Fit) -> Text:
    if fit.method.is_untrained:
        return ""
    kept = kept_from_a_fit(fit.method, [*free_coefficients(fit.method, fit.request), *fit.request.fixed])
    return Note(KEPT, coefficients=kept, name=fit.method.origin.fitted_to or Note("tests")) if kept else ""


def _warnings(fit: Fit, coefficients: list[CoefficientRow]) -> Iterator[Text]:
    forms = [] if fit.regression else forms_of_test(fit.sample, fit.method.predicts, fit.tests.positions)
    if len(forms) > 1:
        yield Note(POOLS_UNLIKE, groups=[form.name for form in forms])
    problem = fit.formula.problem
    yield absorbed_unit(fit.sample.quantities[fit.method.predicts], problem.model(problem.start), problem.measured)
    by_note: dict[Text, list[str]] = defaultdict(list)
    for row in coefficients:
        by_note[row.note].append(row.coefficient)
    yield from (
        Note("{coefficients}: {what}", coefficients=names, what=note) for note, names in by_note.items() if note
    )
    count, n = len(coefficients), fit.exact.sum()
    if n < TESTS_PER_COEFFICIENT * count or fit.clusters.size < max(count, 2):
        yield Note(UNRELIABLE, n=n, clusters=fit.clusters.size, count=count)
    if fit.clusters.kind == "specimen":
        yield ONE_SERIES
    if outside := noted(fit.predictions["note"], OUTSIDE).sum():
        yield Note(OUT_OF_RANGE, n=outside)
    if other_bars := (fit.candidates["status"] == "ok").sum() - (fit.predictions["status"] == "ok").sum():
        yield Note(OTHER_BARS, n=other_bars)


def _influential(fit: Fit) -> Iterator[InfluenceRow]:
    distances, table = fit.estimates.cooks_distance, fit.sample.table
    for index in np.argsort(-distances, kind="stable")[:MOST_INFLUENTIAL]:
        if distances[index] > 4 / len(distances):
            at = fit.tests.positions[index]
            yield InfluenceRow(
                **key_of(fit),
                specimen=table["specimen"][at],
                specimen_dataset=table["dataset"][at],
                row=table["row"][at],
                cooks_distance=distances[index],
            )
