"""What a refit fits to what."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from beamproof.analysis.pool.groups import of_one_material
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import COUNTED, OUTSIDE, gather, work
from beamproof.basics.errors import InputError
from beamproof.basics.frames import noted
from beamproof.methods.base import Method, check_coefficients
from beamproof.methods.catalogue import runs_users_code
from beamproof.methods.typed.on_tables import check_condition, holds
from beamproof.methods.typeset import equations
from beamproof.statistics.fitting import Problem
from beamproof.study.settings import FitSettings
from beamproof.vocabulary.table import Table


class Before(NamedTuple):
    """What a fit is set beside. NaN stands where there was nothing."""

    coefficients: Mapping[str, float]
    predicted: np.ndarray


@dataclass
class Target:
    quantity: str
    published: dict[str, float]  # where the fit starts
    predict: Callable[[Mapping[str, float]], np.ndarray]
    equation: Callable[[Mapping[str, float]], list[str]]
    positions: np.ndarray  # of the tests, in the sample
    measured: np.ndarray
    censored: np.ndarray
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    usually_free: tuple[str, ...] = ()
    loss: str = ""  # one that it takes whatever the request says
    broadcasts: bool = False  # these two as in `Problem`
    is_linear: bool = False
    outside: int = 0  # how many of the tests lie outside the method's range
    with_other_bars: int = 0  # how many in its range are left out for the material of their bars
    before: Before | None = None  # by default the published values


@dataclass(frozen=True)
class Regression:
    """A refit that is not of a method. It is made wherever the method `beside` has tests."""

    id: str
    beside: str
    target: Callable[[Sample, FitSettings], Target]
    label: str  # these two are for the report
    remark: str


def method_target(sample: Sample, method: Method, request: FitSettings, within: np.ndarray | bool = True) -> Target:
    """`within` is a mask over the sample's specimens."""
    statuses = [*COUNTED, "lower_bound"] if request.lower_bounds else COUNTED
    rows = sample.predictions[(sample.predictions["method"] == method.id) & sample.predictions["ratio"].notna()]
    rows = rows[rows["status"].isin(statuses) & (chosen_rows(sample, request) & within)[rows["position"]]]
    rows = rows[~noted(rows["note"], OUTSIDE)] if request.in_range else rows
    in_range, rows = (rows["status"] == "ok").sum(), of_one_material(sample, rows)
    positions = rows["position"].to_numpy()
    values = gather(method, sample.table).at(positions)
    return Target(
        quantity=method.predicts,
        published=method.coefficients,
        predict=lambda coefficients: work(method, values, len(positions), coefficients).value,
        equation=lambda coefficients: equations(method, coefficients),
        positions=positions,
        measured=sample.table.get(method.predicts, np.empty(0))[positions],
        censored=(rows["status"] == "lower_bound").to_numpy(),
        bounds=method.bounds,
        usually_free=method.free,
        broadcasts=bool(method.inputs) and not runs_users_code(method),  # which may ask `if k > 0`
        outside=int(noted(rows["note"], OUTSIDE).sum()),
        with_other_bars=int(in_range - (rows["status"] == "ok").sum()),
        before=before_of(method, values, len(positions)) if method.is_untrained else None,
    )


def before_of(method: Method, values: Table, count: int) -> Before:
    """Starting values are no formula. One that is fitted from them is set beside the method that it is built on."""
    if not method.is_untrained:
        return Before(method.coefficients, work(method, values, count).value)
    base, unknown = method.improves_on, dict.fromkeys(method.coefficients, nan)
    if not base:
        return Before(unknown, np.full(count, nan))
    return Before(unknown, work(base, {name: values[name] for name in base.inputs}, count).value)


def chosen_rows(sample: Sample, request: FitSettings) -> np.ndarray:
    if not request.where:
        return np.ones(len(sample.specimens), dtype=bool)
    check_condition(request.where, sample.quantities)
    return holds(request.where, sample.specimens)


def free_coefficients(target: Target, request: FitSettings) -> list[str]:
    id = request.method
    check_coefficients(id, [*request.free, *request.fixed, *request.bounds], target.published)
    in_use = [name for name, value in target.published.items() if not np.isinf(value)]  # else a limit that is not set
    free = [name for name in dict.fromkeys(request.free or target.usually_free or in_use) if name not in request.fixed]
    if set(request.free) & set(request.fixed):
        raise InputError(f"{id}: a coefficient cannot be both free and fixed. Choose one.")
    if not free:
        raise InputError(f"{id} has no coefficient left to fit. Coefficients are its keyword-only numbers.")
    if request.lower_bounds and (target.loss or request.loss) != "log":
        raise InputError(f"{id}: lower bounds enter by a lognormal likelihood, so they need the loss 'log'.")
    for name, (low, high) in (target.bounds | request.bounds).items():
        if not low < high:
            raise InputError(f"{id}: the lower bound of '{name}' must be below the upper. To hold it, fix it.")
    return free


def problem_of(target: Target, request: FitSettings) -> Problem:
    free, held = free_coefficients(target, request), target.published | request.fixed
    limits = np.array([(target.bounds | request.bounds).get(name, (-inf, inf)) for name in free], dtype=float)
    return Problem(
        model=lambda values: target.predict(held | dict(zip(free, values, strict=True))),
        measured=target.measured,
        start=np.array([held[name] for name in free]),
        lower=limits[:, 0],
        upper=limits[:, 1],
        censored=target.censored,
        loss=target.loss or request.loss,
        broadcasts=target.broadcasts,
        is_linear=target.is_linear,
    )


def training_request(method: Method) -> FitSettings:
    """The fit that gave a fitted method its coefficients. Of a `fitted_to`, any of them may have come from it."""
    options: dict[str, Any] = {"free": list(method.coefficients)}
    if method.refit:
        options = {"free": list(method.refit.coefficients)} | method.refit.options
    elif method.fitting:
        options = {"in_range": True} | dict(method.fitting.options)
        options["free"] = options.get("free") or [name for name in method.free if name not in options.get("fixed", {})]
    return FitSettings.checked({"method": method.id} | options, f"{method.id}: options")


def kept_from_a_fit(method: Method, changed: Iterable[str]) -> list[str]:
    """The coefficients, other than these, whose values came from a fit to tests."""
    if not method.is_fitted:
        return []
    fitted = training_request(method).free
    inherited = kept_from_a_fit(method.base, method.refit.coefficients) if method.base and method.refit else []
    return [name for name in (*fitted, *inherited) if name not in changed]
