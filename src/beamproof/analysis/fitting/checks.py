"""What a formula's fit rests on: its flagged tests, its assumed inputs, and each database."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan, nan

import numpy as np

from beamproof.analysis.cautions import about_wild_tests
from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.fit_rows import about_kept_coefficients, coefficient_rows, key_of
from beamproof.analysis.fitting.formulas import FormulaTrainer
from beamproof.analysis.pool.variants import assumptions, unflagged
from beamproof.analysis.tables.rows import CoefficientRow, FitSensitivityRow, LeftOutRow
from beamproof.basics.notes import Note, together
from beamproof.methods.inspection import hides_numbers
from beamproof.statistics.fitting import left_open, other_starts
from beamproof.statistics.summary import cov

MATTERS = 0.02  # the least change of a coefficient for which an assumption is listed


def sensitivity(fit: Fit) -> Iterator[FitSensitivityRow]:
    usual = {row.coefficient: row for row in coefficient_rows(fit)}
    tests, trainer = fit.tests, replace(fit.formula, also_from=(fit.estimates.estimate,))

    def refitted(variant: Note, trainer: FormulaTrainer, rows: np.ndarray) -> list[FitSensitivityRow]:
        exact = rows & fit.exact
        if exact.sum() < fit.fewest_tests or not (model := trainer.fit(rows)):
            return []
        ratios = (tests.measured / model(trainer.tests.inputs))[exact]
        estimates = np.where(left_open(trainer.problem, model.estimate, rows)[0], nan, model.estimate)
        return [
            FitSensitivityRow(
                **key_of(fit),
                variant=variant,
                n=fit.sample.count(tests.positions[exact], fit.method.predicts),
                coefficient=name,
                estimate=value,
                base_estimate=usual[name].estimate,
                outside_interval=_is_outside(value, usual[name]),
                mean=ratios.mean(),
                cov=cov(ratios),
                quantity=fit.method.predicts,
            )
            for name, value in zip(trainer.free, estimates, strict=True)
        ]

    for variant, kept in unflagged(fit.sample, [fit.method.predicts]):
        if not kept[tests.positions].all():
            yield from refitted(variant, trainer, kept[tests.positions])
    for assumption in assumptions(fit.sample, [fit.method]):
        inputs = assumption.inputs(fit.method, assumption.in_data(fit.sample), tests.positions)
        if not np.allclose(fit.whole(inputs), fit.whole(tests.inputs)):
            changed = replace(trainer, tests=tests._replace(inputs=inputs))
            rows = refitted(assumption.note, changed, np.full(len(fit.exact), True))
            if any(abs(row.estimate - row.base_estimate) > MATTERS * abs(row.base_estimate) for row in rows):
                yield from rows


def _is_outside(value: float, usual: CoefficientRow) -> str:
    if isnan(value) or isnan(usual.ci_low):
        return ""
    return "no" if usual.ci_low <= value <= usual.ci_high else "yes"


def left_out(fit: Fit) -> Iterator[LeftOutRow]:
    """Each of several databases, with its own values, predicted by a fit to the tests that it does not hold."""
    table, quantity = fit.sample.table, fit.method.predicts
    alone = [replace(fit, parts=[part], dataset=part[0].name) for part in fit.parts]
    alone = [one for one in alone if one.exact.any()]
    if len(alone) < 2 or hides_numbers(fit.method):
        return
    trainer = replace(fit.formula, also_from=tuple(other_starts(fit.formula.problem)))
    for database in alone:
        judged = database.tests.at(database.exact)
        training = ~np.isin(table["identity"][fit.tests.positions], table["identity"][database.tests.positions])
        key = key_of(fit)
        row = LeftOutRow(
            fit=key["fit"],
            left_out=database.dataset,
            n_fitted=fit.sample.count(fit.tests.positions[training & fit.exact], quantity),
            n=database.n,
            method=fit.method.id,
            quantity=quantity,
            subset=key["subset"],
        )
        if (training & fit.exact).sum() < fit.fewest_tests or not (model := trainer.fit(training)):
            yield replace(row, note=Note("too few tests are left to fit to"))
            continue
        ratios = judged.measured / model(judged.inputs)
        if not (np.isfinite(ratios) & (ratios > 0)).all():
            yield replace(row, note=Note("some predictions are not positive, so the refit does not hold there"))
        elif not model.determines(~training):
            yield replace(row, note=Note("the other tests do not determine every coefficient that these need"))
        else:
            series = len(set(table["cluster"][fit.tests.positions[training]]))
            few = Note("fitted on {n} series only", n=series) if series < len(fit.formula.free) else ""
            note = together(few, about_kept_coefficients(fit), about_wild_tests(fit.sample, judged.positions, ratios))
            yield replace(row, mean=ratios.mean(), cov=cov(ratios), note=note)
