"""The members to design: their nominal resistance Rn, and how their real one scatters about it."""

from math import nan
from typing import NamedTuple

import numpy as np
import scipy

from beamproof.analysis.calibration.variation import EXPONENTS, scaled
from beamproof.analysis.prediction.evaluation import work
from beamproof.methods.base import Method
from beamproof.statistics.reliability import Resistances, quadrature
from beamproof.study.settings import Variation
from beamproof.vocabulary.table import Array, Table

MOST_MEMBERS = 60
WITH_NOMINAL_FRACTILE = ("concrete", "steel")


class Members(NamedTuple):
    """To design: the method's inputs and the subject's main ones, at mean strengths."""

    inputs: Table
    main: Table
    size: int


def _lognormal(cov: float, score: Array) -> Array:
    """A lognormal variable at this standard normal score u, over its mean: exp(s·u − s²/2), s² = ln(1 + CoV²)."""
    sd = np.sqrt(np.log1p(cov**2))
    return np.exp(sd * score - sd**2 / 2)


def _points(cov: float) -> int:
    """Of the quadrature. A variable that scatters little adds to the variance, but does not shape the tail."""
    return 2 if cov <= 0.02 else 7 if cov <= 0.1 else 11


def nominal_over_mean(variation: Variation) -> dict[str, float]:
    """A nominal strength is the 5 % fractile."""
    return {name: _lognormal(getattr(variation, name), scipy.special.ndtri(0.05)) for name in WITH_NOMINAL_FRACTILE}


def _resistance(method: Method, values: Table, count: int) -> np.ndarray:
    result = work(method, values, count).value
    return np.where(np.isfinite(result) & (result > 0), result, nan)


def resistances(
    method: Method, means: Table, count: int, variation: Variation
) -> tuple[np.ndarray, Resistances] | None:
    """The members to design, of many an even choice in the order of Rn, and the distribution of their R/Rn."""
    nominal = _resistance(method, scaled(means, nominal_over_mean(variation)), count)
    order = np.argsort(nominal, kind="stable")[: np.isfinite(nominal).sum()]
    if len(order) > MOST_MEMBERS:
        order = order[((np.arange(MOST_MEMBERS) + 0.5) * len(order) / MOST_MEMBERS).astype(int)]
    if not len(order):
        return None
    points, weights = quadrature(
        [_points(cov) if cov and EXPONENTS[name].keys() & means.keys() else 1 for name, cov in variation]
    )
    multiples = {
        name: np.tile(_lognormal(cov, scores), len(order))
        for (name, cov), scores in zip(variation, points.T, strict=True)
    }
    repeated = {name: np.repeat(column[order], len(points)) for name, column in means.items()}
    real = _resistance(method, scaled(repeated, multiples), len(order) * len(points))
    return order, Resistances(np.log(real.reshape(len(order), -1) / nominal[order, None]), points, weights)


def nominal_over_predicted(method: Method, members: Members, variation: Variation) -> np.ndarray:
    nominal = _resistance(method, scaled(members.inputs, nominal_over_mean(variation)), members.size)
    return np.asarray(nominal / _resistance(method, members.inputs, members.size))
