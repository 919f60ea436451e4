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
ROUGHLY = 3  # points for a strength, where all members are searched for the worst
WITH_NOMINAL_FRACTILE = ("concrete", "steel")


class Members(NamedTuple):
    """To design: the method's inputs and the subject's main ones, at mean strengths."""

    inputs: Table
    main: Table
    names: np.ndarray

    @property
    def size(self) -> int:
        return len(self.names)

    def at(self, rows: np.ndarray) -> "Members":
        inputs, main = ({name: values[rows] for name, values in table.items()} for table in (self.inputs, self.main))
        return Members(inputs, main, self.names[rows])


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


def nominal(method: Method, members: Members, variation: Variation) -> np.ndarray:
    """Rn, or NaN where there is none."""
    return _resistance(method, scaled(members.inputs, nominal_over_mean(variation)), members.size)


def even_choice(nominal_resistances: np.ndarray) -> np.ndarray:
    """Of many members, some from the weakest to the strongest."""
    order = np.argsort(nominal_resistances, kind="stable")
    if len(order) <= MOST_MEMBERS:
        return order
    return order[((np.arange(MOST_MEMBERS) + 0.5) * len(order) / MOST_MEMBERS).astype(int)]


def resistances(method: Method, members: Members, variation: Variation, most_points: int = 11) -> Resistances:
    """The distribution of each member's R/Rn."""
    acts = {name: cov and EXPONENTS[name].keys() & members.inputs.keys() for name, cov in variation}
    points, weights = quadrature([min(_points(cov), most_points) if acts[name] else 1 for name, cov in variation])
    multiples = {
        name: np.tile(_lognormal(cov, scores), members.size)
        for (name, cov), scores in zip(variation, points.T, strict=True)
    }
    repeated = {name: np.repeat(column, len(points)) for name, column in members.inputs.items()}
    real = _resistance(method, scaled(repeated, multiples), members.size * len(points)).reshape(members.size, -1)
    return Resistances(np.log(real / nominal(method, members, variation)[:, None]), points, weights)


def nominal_over_predicted(method: Method, members: Members, variation: Variation) -> np.ndarray:
    return np.asarray(nominal(method, members, variation) / _resistance(method, members.inputs, members.size))
