"""Fit the coefficients of any model to measurements.

statsmodels solves a linear regression. It has no nonlinear, bounded or censored least squares, so SciPy's optimisers
solve the rest, and the tests compare them with statsmodels on the models that both can fit.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy  # it loads its parts on first use, which spares the jobs that fit nothing

from beamproof.statistics.clusters import Clusters, covariance, deletion_shifts, outer, singles, undetermined

HUBER = 1.345  # in standard deviations: 95 % efficient for normal errors
# A pull towards the start, far too weak to move an estimate. A coefficient without effect then stays where it is,
# and the optimiser does not spend its time on it.
ANCHOR = 1e-6
OTHER_STARTS, MOST_STEPS, CLEARLY_LOWER = 10, 60, 1e-4
STEP = np.finfo(float).eps ** 0.5  # of the differences that guide the optimiser
PENALTY = 100.0  # the log residual of a prediction that is not positive: more than the worst start can have
# A start is of the wrong size if its pull moves the residuals by more than this, or one unit of it by more than that.
SLIGHT_PULL, COARSE, MOST_ROUNDS = 1e-4, 100, 4
PRINTED_WITHIN = 0.002
JUMP = 1000  # a slope on one side over that on the other


@dataclass(frozen=True)
class Problem:
    model: Callable[[np.ndarray], np.ndarray]  # coefficients to one prediction per test
    measured: np.ndarray
    start: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    censored: np.ndarray  # where the measurement is only a lower bound
    loss: str = "log"  # or "robust", or "linear"
    broadcasts: bool = False  # whether the model takes a column for each coefficient, and gives a row for each set
    is_linear: bool = False  # whether the predictions are linear in the coefficients
    units: np.ndarray | None = None  # of the coefficients, where their starting values do not tell their sizes

    @cached_property
    def scale(self) -> np.ndarray:
        if self.units is not None:
            return self.units
        return np.where(self.start == 0, 1.0, np.abs(self.start))

    def transformed(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return values if self.loss == "linear" else np.log(values)

    def residuals(self, scaled: np.ndarray) -> np.ndarray:
        """The optimisers see each coefficient in units of its starting value."""
        residuals = self.transformed(self.measured) - self.transformed(
            self.model(np.moveaxis(scaled * self.scale, -1, 0))
        )
        return np.where(np.isfinite(residuals), residuals, PENALTY * (self.measured if self.loss == "linear" else 1))


class Solution(NamedTuple):
    estimate: np.ndarray
    sigma: float  # of the residuals
    converged: bool
    restarted: bool  # whether another start than the problem's own led to it
    scale: np.ndarray  # units that suit the coefficients there


@dataclass(frozen=True)
class Estimates:
    estimate: np.ndarray
    low: np.ndarray  # the ends of the 95 % interval; NaN where there is none
    high: np.ndarray
    correlation: np.ndarray
    identifiable: np.ndarray
    at_bound: np.ndarray
    converged: bool
    restarted: bool
    cooks_distance: np.ndarray  # for each test
    R: float  # of measured with predicted, on the scale of the loss
    F: float


def _slopes(problem: Problem, scaled: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Of the residuals, by forward differences: a row for each test."""
    points = np.vstack([scaled, scaled + np.diag(steps)])
    if problem.broadcasts:  # in one call, whatever does not depend on the coefficients is worked out once
        residuals = problem.residuals(points[:, None, :])
    else:
        residuals = np.array([problem.residuals(point) for point in points])
    return np.asarray((residuals[1:] - residuals[0]).T / (np.diag(points[1:]) - scaled))


def jacobian_at(problem: Problem, scaled: np.ndarray) -> np.ndarray:
    """Of the predictions, on the scale of the loss. A test that sits on a jump of the formula has the slope of its
    smooth side."""
    steps = 1e-7 * np.maximum(np.abs(scaled), 1)
    ahead, behind = _slopes(problem, scaled, steps), _slopes(problem, scaled, -steps)
    return -np.where(np.abs(ahead) > JUMP * np.abs(behind), behind, ahead)


def thresholds(problem: Problem) -> np.ndarray:
    """Which coefficients only switch between branches, as c in IF(x < c, …). They have an effect, but never a slope."""
    count = len(problem.start)
    point = problem.start / problem.scale + 0.01 * np.arange(1, count + 1)  # equal starts could hide the switch
    found = np.count_nonzero(jacobian_at(problem, point), axis=0) == 0
    for index in np.flatnonzero(found):
        others = [np.where(np.arange(count) == index, factor * point, point) for factor in (0.1, 0.5, 2, 10)]
        has_effect = any((problem.residuals(other) != problem.residuals(point)).any() for other in others)
        found[index] = has_effect and not any(jacobian_at(problem, other)[:, index].any() for other in others)
    return found


def other_starts(problem: Problem) -> list[np.ndarray]:
    """The start may lie on a plateau or by a poor local optimum. These lie within a factor of four of it."""
    exponents = np.random.default_rng(0).uniform(-1, 1, (OTHER_STARTS // 2, len(problem.start)))
    exponents[0] = 0.5
    moved = [np.where(problem.start == 0, row, problem.start * 4**row) for row in (*exponents, *-exponents)]
    return [np.clip(start, problem.lower, problem.upper) for start in moved]


def _ordinary_least_squares(problem: Problem, rows: np.ndarray) -> Solution | None:
    """Of a linear model. None where the tests leave a coefficient open, or it would lie beyond a bound."""
    from statsmodels.regression.linear_model import OLS  # slow to load, and most steps fit nothing

    fixed_part = problem.model(np.zeros(len(problem.start)))
    design = np.column_stack([problem.model(unit) - fixed_part for unit in np.eye(len(problem.start))])[rows]
    if undetermined(design.T @ design).any():
        return None
    line = OLS((problem.measured - fixed_part)[rows], design).fit()
    if ((line.params < problem.lower) | (line.params > problem.upper)).any():
        return None
    return Solution(line.params, max(np.sqrt(line.scale), 1e-12), True, False, problem.scale)


def _nearer(problem: Problem, exact: np.ndarray, found: Any) -> Problem | None:
    """Started anew from what least squares has found, if a guess such as 0 or 1 was of quite the wrong size."""
    count = exact.sum()
    whole = np.linalg.norm(problem.measured[exact]) if problem.loss == "linear" else np.sqrt(count)
    effect, pull = np.linalg.norm(found.jac[:count], axis=0) / whole, np.linalg.norm(found.fun[count:]) / whole
    if pull < SLIGHT_PULL and (effect < COARSE).all():
        return None
    units = np.where(effect < COARSE, np.maximum(np.abs(found.x), 1), 1 / np.maximum(effect, 1))
    return replace(problem, start=found.x * problem.scale, units=units * problem.scale)


def solve(
    problem: Problem, rows: np.ndarray, also_from: Sequence[np.ndarray] = (), rounds: int = MOST_ROUNDS
) -> Solution:
    """The coefficients that fit the chosen tests best. Another start counts only where it ends clearly lower.

    With r = ln(measured/predicted), or measured − predicted for the loss "linear", it makes Σr² least, or Huber's
    loss of r. With lower bounds it maximises the likelihood: φ(r/σ)/σ for an exact test, Φ(−r/σ) for a bound.
    """
    if problem.is_linear and problem.loss == "linear" and (solution := _ordinary_least_squares(problem, rows)):
        return solution
    scale, exact = problem.scale, rows & ~problem.censored
    bounds = (problem.lower / scale, problem.upper / scale)

    first = np.clip(problem.start / scale, *bounds)
    effect = np.linalg.norm(jacobian_at(problem, first)[exact], axis=0)
    effect[effect == 0] = 1

    def residuals(scaled: np.ndarray) -> np.ndarray:
        return np.concatenate([problem.residuals(scaled)[exact], ANCHOR * effect * (scaled - first)])

    def jacobian(scaled: np.ndarray) -> np.ndarray:
        steps = STEP * np.maximum(np.abs(scaled), 1) * np.where(scaled < 0, -1, 1)
        steps[(scaled + steps < bounds[0]) | (scaled + steps > bounds[1])] *= -1
        return np.vstack([_slopes(problem, scaled, steps)[exact], np.diag(ANCHOR * effect)])

    def least_squares(start: np.ndarray, **options: Any) -> Any:
        return scipy.optimize.least_squares(residuals, start, jacobian, bounds, x_scale=1 / effect, **options)

    best = usual = least_squares(first, ftol=1e-10)
    for start in also_from:
        other = least_squares(np.clip(start / scale, *bounds), ftol=1e-10, max_nfev=MOST_STEPS)
        if other.cost < (1 - CLEARLY_LOWER) * best.cost - 1e-20:
            best = other
    restarted = best is not usual
    if nearer := _nearer(problem, exact, best):
        if not rounds:
            return Solution(nearer.start, float(np.std(best.fun)), False, restarted, scale)
        solution = solve(nearer, rows, also_from, rounds - 1)
        return solution._replace(restarted=restarted or solution.restarted)
    sigma = max(np.linalg.norm(best.fun[: exact.sum()]) / np.sqrt(max(exact.sum() - len(scale), 1)), 1e-12)
    if problem.loss == "robust":
        for _ in range(3):  # the scale comes from the residuals, so it is renewed as they change
            sigma = max(1.4826 * np.median(np.abs(best.fun[: exact.sum()])), 1e-12)  # the SD, for normal errors
            best = least_squares(best.x, loss="huber", f_scale=HUBER * sigma)
    elif (rows & problem.censored).any():

        def negative_log_likelihood(point: np.ndarray) -> float:
            z = problem.residuals(point[:-1]) / np.exp(point[-1])
            return (
                np.sum(z[exact] ** 2 / 2 + point[-1]) - np.sum(scipy.special.log_ndtr(-z[rows & problem.censored]))
            ) / rows.sum()

        limits = [*zip(*bounds, strict=True), (np.log(1e-9), None)]
        options = {"ftol": 1e-13, "gtol": 1e-6}
        point = [*best.x, np.log(max(sigma, 1e-3))]
        best = scipy.optimize.minimize(
            negative_log_likelihood, point, jac="3-point", bounds=limits, method="L-BFGS-B", options=options
        )
        return Solution(best.x[:-1] * scale, float(np.exp(best.x[-1])), bool(best.success), restarted, scale)
    return Solution(best.x * scale, float(sigma), bool(best.success), restarted, scale)


def fit(problem: Problem, clusters: Clusters) -> Estimates:
    """The estimates from all tests, with the intervals and Cook's distances of the model linearised about them."""
    n, p = len(problem.measured), len(problem.start)
    estimate, sigma, converged, restarted, units = solve(problem, np.ones(n, dtype=bool), other_starts(problem))
    problem = replace(problem, units=units)
    scaled = estimate / problem.scale
    residuals = problem.residuals(scaled)
    jacobian = jacobian_at(problem, scaled)
    nearest = np.where(estimate - problem.lower < problem.upper - estimate, problem.lower, problem.upper)
    on_bound = np.abs(estimate - nearest) <= 1e-4 * problem.scale
    at_bound = on_bound | _at_edge(problem, estimate)
    estimate = np.where(on_bound, nearest, estimate)  # the optimiser only ever approaches a bound

    # Unit columns keep the matrices well conditioned, whatever the sizes of the coefficients.
    length = np.linalg.norm(jacobian, axis=0)
    acts = length * np.maximum(np.abs(scaled), 1) > 1e-6 * np.linalg.norm(problem.transformed(problem.measured) + 1)
    unit = np.where(acts & ~at_bound, jacobian / np.where(acts, length, 1), 0)
    _, singular, directions = np.linalg.svd(unit, full_matrices=False)
    flat = directions[singular < 1e-5]
    identifiable = at_bound | (np.linalg.norm(flat, axis=0) < 1e-3)
    unit -= unit @ flat.T @ flat

    information, scores, variance = _information(problem, unit, residuals, sigma)
    idle = len(flat) - int(at_bound.sum())  # moves that change no prediction cost no degree of freedom
    variance *= 1 if problem.censored.any() else (n - p) / (n - p + idle)
    matrix, half_width = covariance(information, scores, variance, n - scores.shape[1] + idle, clusters)
    shifts = deletion_shifts(information, scores, singles(n))
    # Cook's distance is δᵀ·(JᵀJ)·δ/(p·σ²), where δ is how far the estimates move without the test.
    cooks = np.einsum("ni,ij,nj->n", shifts, information.sum(axis=0), shifts) / (p * variance)
    known = identifiable & ~at_bound
    with np.errstate(all="ignore"):
        errors = np.where(known, np.sqrt(np.diag(matrix)[:p]), np.nan)
        half_width = np.where(known, half_width[:p] / length * problem.scale, np.nan)
        correlation = matrix[:p, :p] / np.outer(errors, errors)
    return Estimates(
        estimate,
        *_intervals(problem, estimate, half_width),
        correlation,
        identifiable,
        at_bound,
        converged,
        restarted,
        cooks,
        *_regression(problem, residuals),
    )


def _intervals(problem: Problem, estimate: np.ndarray, half_width: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """estimate ± h. But a fit on the logarithm is linear in the logarithm of a plain multiplier k, so its interval is
    k·exp(±h/k), which stays above zero."""
    doubled = [problem.model(point) for point in estimate + np.diag(estimate)]
    is_multiplier = np.isclose(doubled, 2 * problem.model(estimate), rtol=1e-9, atol=0).all(axis=1)
    is_multiplier &= (estimate > 0) & (problem.loss != "linear")
    with np.errstate(all="ignore"):
        factor = np.exp(half_width / estimate)
        low = np.where(is_multiplier, estimate / factor, estimate - half_width)
        high = np.where(is_multiplier, estimate * factor, estimate + half_width)
    return low, high


def left_open(problem: Problem, estimate: np.ndarray, training: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients that the training tests do not determine, and the tests whose prediction needs one of them."""
    jacobian = jacobian_at(problem, estimate / problem.scale)
    length = np.linalg.norm(jacobian, axis=0)
    unit = jacobian / np.where(length > 1e-6, length, np.inf)
    _, singular, directions = np.linalg.svd(unit[training], full_matrices=False)
    idle = directions[singular < 1e-5]  # the moves that change no training test's prediction
    return np.linalg.norm(idle, axis=0) > 1e-3, np.linalg.norm(unit @ idle.T, axis=1) > 1e-3


def digits_needed(problem: Problem, estimate: np.ndarray) -> int:
    """For the printed coefficients to give the predictions. Those of a polynomial nearly cancel, and need many."""
    for digits in range(4, 8):
        rounded = np.array([float(f"{value:.{digits}g}") for value in estimate])
        if np.allclose(problem.model(rounded), problem.model(estimate), PRINTED_WITHIN, 0, equal_nan=True):
            return digits
    return 8


def _at_edge(problem: Problem, estimate: np.ndarray) -> np.ndarray:
    """Where a slight move leaves the model without a result, the fit has run into a bound that nobody declared."""
    moves = np.diag(1e-3 * np.maximum(np.abs(estimate), problem.scale))
    sides = [[problem.transformed(problem.model(estimate + sign * move)) for sign in (-1, 1)] for move in moves]
    return np.array([not np.isfinite(pair).all() for pair in sides])


def _information(
    problem: Problem, jacobian: np.ndarray, residuals: np.ndarray, sigma: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """Each test's curvature of the loss and its gradient, and the variance that scales the classical covariance."""
    n, p = jacobian.shape
    if problem.loss == "robust":
        inside = np.abs(residuals) <= HUBER * sigma
        pull = np.clip(residuals, -HUBER * sigma, HUBER * sigma)
        variance = max(pull @ pull / (n - p) / inside.mean(), 1e-24)
        return outer(jacobian) * inside[:, None, None], jacobian * pull[:, None], variance
    if not problem.censored.any():
        return outer(jacobian), jacobian * residuals[:, None], sigma**2
    # The censored likelihood, in Olsen's parameters: the last column is that of the precision 1/σ.
    z, exact = residuals / sigma, ~problem.censored
    hazard = np.exp(-(z**2) / 2 - scipy.special.log_ndtr(-z)) / np.sqrt(2 * np.pi)
    rows = np.column_stack([jacobian, -z / np.sqrt(n)])
    information = outer(rows) * np.where(exact, 1, hazard * (hazard - z))[:, None, None]
    scores = rows * np.where(exact, z, hazard)[:, None]
    information[:, -1, -1] += exact / n
    scores[:, -1] += exact / np.sqrt(n)
    return information, scores * sigma, sigma**2


def _regression(problem: Problem, residuals: np.ndarray) -> tuple[float, float]:
    """R of measured with predicted, and F = (SStotal/SSresidual − 1)·(n − p)/(p − 1), on the scale of the loss."""
    exact, p = ~problem.censored, len(problem.start)
    observed, residuals = problem.transformed(problem.measured)[exact], residuals[exact]
    with np.errstate(all="ignore"):
        R = np.corrcoef(observed, observed - residuals)[0, 1]
        # F compares with a constant, so it needs plain least squares and a coefficient beyond that constant.
        plain = p > 1 and problem.loss != "robust" and exact.all()
        explained = observed.var() * len(observed) / (residuals @ residuals) - 1
        return R, explained * (len(observed) - p) / (p - 1) if plain and explained > 0 else np.nan
