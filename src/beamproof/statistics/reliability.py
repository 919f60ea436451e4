"""The reliability of members designed by φ·Rn = γG·Gk + γQ·Qk, against g = θ·R − G − Q.

With D the design load, a member fails when ln(R/Rn) + ln θ − ln φ < ln((G + Q)/D). Each term's distribution is held
on one lattice of logarithms, so the probability is a sum, with no sampling and no linearisation.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import product
from math import inf, nan

import numpy as np
import scipy

from beamproof.statistics.bases import LOAD_RATIOS, Basis
from beamproof.statistics.predictive import Predictive

STEP = 0.01
FACTORS = (1e-3, 1e2)  # searched, as multiples of the median θ
LOADS = np.arange(-300, 301) * STEP  # ln((G + Q)/D)
WEAKEST, STRONGEST = -3.0, 3.0  # ln(R/Rn)
MARGINS = np.arange(-800, 1001) * STEP  # ln(R/Rn) − ln φ, with θ at a median of 1


@cache
def _load_effect(basis: Basis) -> tuple[np.ndarray, np.ndarray]:
    """For each load ratio, the probability of each cell of LOADS, and the standard normal score of that cell.

    P(G + Q > s) is the Gumbel tail of Q, 1 − exp(−exp(−(s − G − mode)/spread)), averaged over the normal G.
    """
    chi = LOAD_RATIOS[:, None, None]
    design_load = basis.gamma_G * (1 - chi) + basis.gamma_Q * chi
    edges = design_load * np.exp(np.append(LOADS, LOADS[-1] + STEP) - STEP / 2)[:, None]
    scores = np.linspace(-8, 8, 321)
    G = (1 - chi) * basis.G_mean * (1 + basis.G_cov * scores)
    spread = chi * basis.Q_mean * basis.Q_cov * np.sqrt(6) / np.pi
    mode = chi * basis.Q_mean - np.euler_gamma * spread
    Q_exceeds = -np.expm1(-np.exp(np.minimum(-(edges - G - mode) / spread, 50)))
    exceeds = np.average(Q_exceeds, axis=-1, weights=np.exp(-(scores**2) / 2))
    middle = np.clip((exceeds[:, 1:] + exceeds[:, :-1]) / 2, 1e-300, 1 - 1e-15)
    return np.maximum(-np.diff(exceeds), 0), -scipy.special.ndtri(middle)


def quadrature(counts: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """Gauss–Hermite points for independent standard normal variables, a row for each point, and their weights."""
    rules = [scipy.special.roots_hermitenorm(count) for count in counts]
    points = np.array(list(product(*(nodes for nodes, _ in rules))))
    weights = np.prod(list(product(*(weights for _, weights in rules))), axis=1)
    return points, weights / weights.sum()


class Resistances:
    """The distribution of ln(R/Rn) for each member, from its values at the points of a quadrature."""

    def __init__(self, logs: np.ndarray, points: np.ndarray, weights: np.ndarray) -> None:
        self._given = logs, points, weights
        self.undefined = float((np.isnan(logs) @ weights).max())  # the largest chance of that among the members
        place = np.clip(np.nan_to_num(logs, nan=WEAKEST), WEAKEST, STRONGEST) / STEP  # no result is no resistance
        below, first = np.floor(place).astype(int), int(np.floor(place.min()))
        self.logs = np.arange(first, below.max() + 2) * STEP
        self._cells = below - first + len(self.logs) * np.arange(len(logs))[:, None]
        self._upper_share = place - below
        self.probabilities = self._spread(weights)

    def _spread(self, values: np.ndarray) -> np.ndarray:
        """Each point's value goes to the two cells beside it."""
        size = len(self._cells) * len(self.logs)
        lower = np.bincount(self._cells.ravel(), (values * (1 - self._upper_share)).ravel(), size)
        upper = np.bincount(self._cells.ravel() + 1, (values * self._upper_share).ravel(), size)
        return (lower + upper).reshape(len(self._cells), -1)

    @cached_property
    def scores(self) -> np.ndarray:
        """By variable."""
        _, points, weights = self._given
        return np.array([self._spread(weights * score).sum(axis=0) for score in points.T])

    def shifted(self, by: np.ndarray) -> "Resistances":
        """With a term of its own added for each member."""
        logs, points, weights = self._given
        return Resistances(logs + by[:, None], points, weights)


class Design:
    """Members, loads and a model factor with ln θ = centre + scale·T. With infinite `degrees`, θ is lognormal."""

    def __init__(self, members: Resistances, basis: Basis, centre: float, scale: float, degrees: float = inf) -> None:
        self.members, self.basis, self.centre, self.scale, self.degrees = members, basis, centre, scale, degrees
        gaps = np.arange(round((LOADS[0] - MARGINS[-1]) / STEP), round((LOADS[-1] - MARGINS[0]) / STEP) + 1) * STEP
        t = gaps / max(scale, STEP)
        self._theta_below = scipy.special.ndtr(t) if degrees == inf else scipy.special.stdtr(degrees, t)
        self._factors: dict[tuple[int, ...], float] = {}
        self._failing = self._over_loads(_load_effect(basis)[0], self._theta_below)

    @staticmethod
    def _over_loads(by_load: np.ndarray, by_gap: np.ndarray) -> np.ndarray:
        """For each load ratio and margin, the sum over the loads of by_load·by_gap(load − margin)."""
        used = np.flatnonzero(np.abs(by_load).max(axis=0) > 1e-14)
        by_gap = by_gap[used[0] : len(MARGINS) + used[-1]]
        return np.array([np.correlate(by_gap, row[used[0] : used[-1] + 1])[::-1] for row in by_load])

    def _at(self, table: np.ndarray, factor: float) -> np.ndarray:
        margins = self.members.logs + self.centre - np.log(factor)
        return np.array([np.interp(margins, MARGINS, row) for row in table])

    def betas(self, factor: float, ratios: Sequence[int] | slice = slice(None)) -> np.ndarray:
        """β = −Φ⁻¹(probability of failure), for each of the chosen load ratios and each member."""
        failure = self._at(self._failing[ratios], factor) @ self.members.probabilities.T
        return np.asarray(-scipy.special.ndtri(np.clip(failure, 1e-300, 1 - 1e-15)))

    def factor(self, ratios: Sequence[int]) -> float:
        """The φ with the least squared distance from the target, or NaN if it lies beyond those searched."""

        def distance(log_factor: float) -> float:
            return float(((self.betas(np.exp(log_factor), ratios) - self.basis.target_beta) ** 2).sum())

        if tuple(ratios) not in self._factors:
            low, high = np.log(FACTORS) + self.centre
            best = scipy.optimize.minimize_scalar(distance, bounds=(low, high), options={"xatol": 1e-4}).x
            self._factors[tuple(ratios)] = float(np.exp(best)) if low + STEP < best < high - STEP else nan
        return self._factors[tuple(ratios)]

    def failing_scores(self, factor: float) -> np.ndarray:
        """For each load ratio, the mean standard normal score, among the failures, of θ, of each variable of the
        resistance, and of the load. Their squares are in the proportions of FORM's α²."""
        probability, score = _load_effect(self.basis)
        normal = scipy.special.ndtri(np.clip(self._theta_below, 1e-300, 1 - 1e-15))
        of_theta = self._over_loads(probability, -np.exp(-(normal**2) / 2) / np.sqrt(2 * np.pi))
        of_load = self._over_loads(probability * score, self._theta_below)
        members, failing = self.members.probabilities.sum(axis=0), self._at(self._failing, factor)
        sums = [
            self._at(of_theta, factor) @ members,
            *(self.members.scores @ failing.T),
            self._at(of_load, factor) @ members,
        ]
        return np.column_stack(sums) / np.maximum(failing @ members, 1e-300)[:, None]


class EachMember:
    """Members that each have a θ of their own. β is worked out at a few scales of θ, and interpolated."""

    def __init__(self, members: Resistances, basis: Basis, theta: Predictive) -> None:
        self.centre, self.scales = theta.centre.mean(), theta.scale
        low, high = self.scales.min(), self.scales.max()
        self.nodes = np.linspace(low, high, 1 + int(np.ceil(10 * (high - low) / max(high, STEP) - 1e-6)))
        shifted = members.shifted(theta.centre - self.centre)
        self.designs = [Design(shifted, basis, self.centre, scale, theta.degrees.min()) for scale in self.nodes]

    def betas(self, factor: float, ratios: Sequence[int] | slice = slice(None)) -> np.ndarray:
        weights = [np.interp(self.scales, self.nodes, one) for one in np.eye(len(self.nodes))]
        return np.sum(
            [weight * design.betas(factor, ratios) for weight, design in zip(weights, self.designs, strict=True)],
            axis=0,
        )

    def lowered(self, factor: float, least_beta: float, ratios: Sequence[int]) -> float:
        """The greatest φ up to this one at which every member reaches that β; NaN if it lies below those searched."""

        def excess(log_factor: float) -> float:
            return float(self.betas(np.exp(log_factor), ratios).min() - least_beta)

        lowest = np.log(FACTORS[0]) + self.centre
        if np.isnan(factor) or excess(np.log(factor)) >= 0:
            return factor
        if excess(lowest) < 0:
            return nan
        return float(np.exp(scipy.optimize.brentq(excess, lowest, np.log(factor), xtol=1e-6) - 2e-6))
