"""The model factor θ = measured/predicted of a given member, where it has a clear trend with the member's inputs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from beamproof.statistics.clusters import Clusters, covariance, deletion_shifts, outer
from beamproof.statistics.predictive import Predictive, predictive, without_each_series
from beamproof.statistics.trends import can_show_a_trend
from beamproof.statistics.words import CLEAR

SERIES_PER_TREND = 4
Inputs = Mapping[str, np.ndarray]


class Line(NamedTuple):
    """The least squares of ln(ratio) on some columns."""

    slopes: np.ndarray
    covariance: np.ndarray
    half_widths: np.ndarray  # of their 95 % intervals, by the jackknife over series
    moves: np.ndarray  # what each series adds to the slopes


def _line(logs: np.ndarray, x: np.ndarray, series: Clusters) -> Line:
    """By NumPy: a run makes hundreds of these, in a step that would else load statsmodels for nothing more."""
    design = np.column_stack([np.ones(len(logs)), x])
    estimate, _, rank, _ = np.linalg.lstsq(design, logs)
    residuals = logs - design @ estimate
    information, scores = outer(design), design * residuals[:, None]
    degrees = len(logs) - int(rank)
    matrix, half = covariance(information, scores, residuals @ residuals / degrees, degrees, series)
    return Line(estimate[1:], matrix[1:, 1:], half[1:], deletion_shifts(information, scores, series)[:, 1:])


class ModelFactor:
    """ln θ = Σ slope·(x − x̄) + rest, where x is ln(input), or the input itself if it has zeros.

    All inputs that every test has start in the regression. The least certain is dropped, again and again, until each
    has a clear trend as `trends` defines it, and there are four series for each. The rest is that of a test in a
    new series, by `predictive`. Its variance grows by that of the slopes, and by (k − 1)/(k − 1 − p) for the p slopes
    taken from k series.
    """

    def __init__(self, ratios: np.ndarray, series: Clusters, inputs: Inputs) -> None:
        self.ratios, self.series, self.plain = ratios, series, predictive(ratios, series)
        self.inputs = {name: x for name, x in inputs.items() if np.isfinite(x).all() and can_show_a_trend(x)}
        self.names = list(self.inputs)[: max(len(ratios) // 3 - 1, 0)] if series.size > SERIES_PER_TREND else []
        while self.names:
            x = self._columns(self.inputs)
            self.line = _line(np.log(ratios), x, series)
            changes = np.abs(self.line.slopes) * np.ptp(np.quantile(x, [0.05, 0.95], axis=0), axis=0)
            certainty = np.nan_to_num(np.abs(self.line.slopes) / np.maximum(self.line.half_widths, 1e-12))
            certainty = np.where(changes >= np.log(CLEAR), certainty, np.minimum(certainty, 1))
            if certainty.min() > 1 and SERIES_PER_TREND * len(self.names) <= series.size:
                break
            del self.names[certainty.argmin()]

    def is_logarithmic(self, name: str) -> bool:
        return bool(self.inputs[name].min() > 0)

    def _columns(self, members: Inputs) -> np.ndarray:
        """x − x̄ of each member, for each input with a trend."""
        with np.errstate(all="ignore"):
            pairs = [
                (np.log(members[name]), np.log(self.inputs[name]))
                if self.is_logarithmic(name)
                else (members[name], self.inputs[name])
                for name in self.names
            ]
        return np.column_stack([own - tested.mean() for own, tested in pairs])

    def _rest(self) -> np.ndarray:
        return np.asarray(self.ratios / np.exp(self._columns(self.inputs) @ self.line.slopes))

    def ratios_at(self, centre: float) -> np.ndarray:
        """The ratios of the tests, moved along the trends to a member whose ln θ has this centre."""
        rest = self._rest() if self.names else self.ratios
        return np.asarray(rest * np.exp(centre - predictive(rest, self.series).centre))

    def _with_trend(self, rest: Predictive, x: np.ndarray, slopes: np.ndarray) -> Predictive:
        lost = (self.series.size - 1) / (self.series.size - 1 - len(self.names))
        of_slopes = np.einsum("ni,ij,nj->n", x, self.line.covariance, x)
        highest = (self._columns(self.inputs) * self.line.slopes).max(axis=0)  # beyond the tests a trend only lowers θ
        return rest._replace(
            centre=rest.centre + np.minimum(x * slopes, highest).sum(axis=1),
            scale=np.sqrt(rest.scale**2 * lost + of_slopes),
            degrees=rest.degrees / lost,
        )

    def of(self, members: Inputs, count: int) -> Predictive:
        """An array for each field. A member that lacks an input of the trends gets the θ of all the tests."""
        if not self.names or not set(self.names) <= set(members):
            return Predictive(*(np.full(count, value) for value in self.plain))
        x = self._columns(members)
        known = np.isfinite(x).all(axis=1)
        own = self._with_trend(predictive(self._rest(), self.series), np.where(known[:, None], x, 0), self.line.slopes)
        return Predictive(*(np.where(known, *pair) for pair in zip(own, self.plain, strict=True)))

    def held_out(self) -> Predictive:
        """For each test, θ from the other series. The slopes are refitted, but the inputs are not chosen anew."""
        others = without_each_series(self._rest() if self.names else self.ratios, self.series)
        each = Predictive(*(field[self.series.codes] for field in others))
        if not self.names:
            return each
        return self._with_trend(each, self._columns(self.inputs), self.line.slopes - self.line.moves[self.series.codes])
