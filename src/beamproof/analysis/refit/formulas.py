"""Fit a formula to a study's tests in its range, so that it has one set of coefficients for all that follows."""

from collections import Counter
from dataclasses import replace
from math import isnan

import numpy as np

from beamproof.analysis.pool.pooling import Parts, Pool, predicted_by
from beamproof.analysis.prediction.evaluation import OUTSIDE, counted
from beamproof.analysis.prediction.slips import absorbed_unit
from beamproof.analysis.refit.estimates import estimated, has_enough_tests
from beamproof.analysis.refit.targets import method_target, training_request
from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, Text, later, note_in, together
from beamproof.methods.base import Method
from beamproof.study.folder import POOL
from beamproof.study.settings import FitSettings
from beamproof.study.typed_formulas import placed

FAR_OFF = 10
TOO_FEW = later(
    "{id} cannot be fitted: {count} coefficient(s) need at least {least} tests, and there are {n}{lacks}.{why} "
    "Add tests, fit fewer coefficients, or widen its range: with 'valid', or by a term for what sets these tests "
    "apart, such as a or b_flange."
)
NOT_POSITIVE = later(
    "{id} gives a negative, zero or non-finite result for {n} of its tests, such as {names}. Mend the formula, give "
    "other starting values, or narrow it with 'valid'."
)
IN_OTHER_UNITS = later(
    "{id} gives {times:.2g} times its tests' results, even as fitted. Write it in N, mm and MPa, or give starting "
    "values nearer to the result."
)
UNSETTLED = later(
    "{id} cannot be fitted: its {n} tests cannot settle {names}. Such a coefficient has no effect on them, or acts "
    "only together with another. Write a number in its place."
)
NOT_CONVERGING = later(
    "{id} cannot be fitted: the fit does not converge. Give starting values nearer to the result, give 'bounds', or "
    "fit fewer coefficients."
)


def among(parts: Parts, request: FitSettings) -> Parts:
    """With no predictions for the datasets that the request leaves out."""
    names = [] if POOL in request.datasets else request.datasets
    return [(dataset, part if dataset.name in names or not names else part[:0]) for dataset, part in parts]


class FormulaFit:
    """`rows` have the fitted coefficients with their intervals, and `datasets` are those that gave it tests."""

    def __init__(self, method: Method, pool: Pool) -> None:
        self.unfitted, self.request = method, training_request(method)
        parts, lacking = predicted_by(method, pool)
        parts = among(parts, self.request)
        self.sample = pool.sample(parts)
        self.target = method_target(self.sample, method, self.request)
        self.datasets = [dataset for dataset, part in parts if part["ratio"].notna().any()]
        if not has_enough_tests(self.target, self.request):
            raise self._too_few(lacking)
        self.rows, result, _ = estimated(self.sample, self.target, self.request)
        fitted = {row.coefficient: float(value) for row, value in zip(self.rows, result.estimate, strict=True)}
        self.coefficients = method.coefficients | self.request.fixed | fitted
        self._check(result.converged)
        self.doubt = absorbed_unit(pool.quantities[method.predicts], self.target.predict({}), self.target.measured)

    @property
    def n(self) -> int:
        return self.sample.count(self.target.positions[~self.target.censored], self.target.quantity)

    def _too_few(self, lacking: Text) -> InputError:
        n = int((~self.target.censored).sum())
        others = len(counted(self.sample.predictions)) - n
        why = Note(" {n} more lie outside its range, or its 'where'.", n=others) if others > 0 else ""
        outside = Counter(note_in(note, OUTSIDE) for note in counted(self.sample.predictions)["note"])
        reason = together(*[note for note, _ in outside.most_common() if note][:1], lacking)
        lacks, count = Note(" ({reason})", reason=reason) if reason else "", len(self.request.free)
        return self._error(TOO_FEW, count=count, least=count + 2, n=n, lacks=lacks, why=why)

    def _error(self, kind: str, **fields: object) -> InputError:
        method = self.unfitted
        problem = Note(kind, id=method.id, **fields)
        return InputError(
            placed(problem, method.id, method.typed.cells) if method.typed and method.typed.cells else problem
        )

    def _check(self, has_converged: bool) -> None:
        """A coefficient that the fit has not settled would keep its starting value, and pass for a result."""
        predicted = self.target.predict(self.coefficients)
        failed = self.sample.table["specimen"][self.target.positions[~(np.isfinite(predicted) & (predicted > 0))]]
        if len(failed):
            raise self._error(NOT_POSITIVE, n=len(failed), names=list(failed[:3]))
        typical = np.exp(np.median(np.log(predicted / self.target.measured)))
        if not 1 / FAR_OFF < typical < FAR_OFF:
            raise self._error(IN_OTHER_UNITS, times=typical)
        if unsettled := [row.coefficient for row in self.rows if isnan(row.estimate)]:
            raise self._error(UNSETTLED, n=self.n, names=unsettled)
        if not has_converged:
            raise self._error(NOT_CONVERGING)


def fitted(method: Method, pool: Pool) -> Method:
    assert method.fitting
    model = FormulaFit(method, pool)
    names = dict.fromkeys(model.sample.table["dataset"][model.target.positions])
    return replace(
        method,
        coefficients=model.coefficients,
        fitted_to=", ".join(names),
        fitting=replace(method.fitting, model=model),
    )
