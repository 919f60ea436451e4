"""Train a formula: give its free coefficients the values that fit some tests best."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from beamproof.analysis.fitting.tests import Tests
from beamproof.analysis.prediction.evaluation import work
from beamproof.basics.errors import InputError
from beamproof.methods.base import Method, check_coefficients
from beamproof.methods.catalogue import runs_users_code
from beamproof.methods.origin import FIXED
from beamproof.statistics.fitting import Problem, left_open, solve, thresholds
from beamproof.study.settings import FitSettings
from beamproof.vocabulary.table import Table


def free_coefficients(method: Method, request: FitSettings) -> list[str]:
    id = method.id
    check_coefficients(id, [*request.free, *request.fixed, *request.bounds], method.coefficients)
    in_use = [name for name, value in method.coefficients.items() if not np.isinf(value)]  # else a limit that is off
    free = [name for name in dict.fromkeys(request.free or method.free or in_use) if name not in request.fixed]
    if {*request.free, *request.bounds} & set(request.fixed):
        raise InputError(f"{id}: a fixed coefficient cannot also be free or have bounds. Choose one.")
    if not free:
        raise InputError(f"{id} has no coefficient left to fit. Coefficients are its keyword-only numbers.")
    if request.lower_bounds and request.loss != "log":
        raise InputError(f"{id}: lower bounds enter by a lognormal likelihood, so they need the loss 'log'.")
    for name, (low, high) in (method.bounds | request.bounds).items():
        if not low < high:
            raise InputError(f"{id}: the lower bound of '{name}' must be below the upper. To hold it, fix it.")
    return free


def training_request(method: Method) -> FitSettings:
    """The fit that a fitted method has its numbers from. The authors of a paper took all its tests, and a saved refit
    has a copy of just those that it took. Any coefficient of a fixed formula may have come from them."""
    origin, options = method.origin, dict[str, Any]()
    if origin.kind == FIXED:
        options["free"] = list(origin.changed or method.coefficients)
    if method.built_in or origin.base:
        options["in_range"] = False
    return FitSettings.checked({"method": method.id, **options, **origin.options}, f"{method.id}: options")


@dataclass
class FormulaTrainer:
    method: Method
    request: FitSettings
    tests: Tests
    is_linear: bool = False  # in its coefficients
    also_from: tuple[np.ndarray, ...] = ()  # further starts
    most_folds: int = 100

    @cached_property
    def free(self) -> list[str]:
        """Without a threshold, which no optimiser can move."""
        names = free_coefficients(self.method, self.request)
        is_threshold = thresholds(self.problem_on(self.tests, names))
        return [name for name, stays in zip(names, is_threshold, strict=True) if not stays] or names

    @cached_property
    def problem(self) -> Problem:
        return self.problem_on(self.tests)

    def problem_on(self, tests: Tests, free: list[str] | None = None) -> Problem:
        free = free or self.free
        held, bounds = self.method.coefficients | self.request.fixed, self.method.bounds | self.request.bounds
        limits = np.array([bounds.get(name, (-inf, inf)) for name in free], dtype=float)

        def model(values: np.ndarray) -> np.ndarray:
            coefficients = held | dict(zip(free, values, strict=True))
            return np.asarray(work(self.method, tests.inputs, len(tests.measured), coefficients).value)

        return Problem(
            model=model,
            measured=tests.measured,
            start=np.array([held[name] for name in free]),
            lower=limits[:, 0],
            upper=limits[:, 1],
            censored=tests.censored,
            loss=self.request.loss,
            broadcasts=bool(self.method.inputs) and not runs_users_code(self.method),  # which may ask `if k > 0`
            is_linear=self.is_linear,
        )

    def fit(self, rows: np.ndarray) -> "FittedFormula | None":
        if (rows & ~self.tests.censored).sum() <= len(self.free):
            return None
        return FittedFormula(self, solve(self.problem, rows, self.also_from).estimate, rows)


@dataclass
class FittedFormula:
    trainer: FormulaTrainer
    estimate: np.ndarray
    training: np.ndarray

    @property
    def coefficients(self) -> dict[str, float]:
        fitted = dict(zip(self.trainer.free, self.estimate.tolist(), strict=True))
        return self.trainer.method.coefficients | self.trainer.request.fixed | fitted

    def __call__(self, inputs: Table) -> np.ndarray:
        count = max(map(len, inputs.values()), default=1)
        return np.asarray(work(self.trainer.method, inputs, count, self.coefficients).value)

    def determines(self, rows: np.ndarray) -> bool:
        _, rests_on_a_start = left_open(self.trainer.problem, self.estimate, self.training)
        return not rests_on_a_start[rows & ~self.trainer.tests.censored].any()
