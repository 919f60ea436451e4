"""The model factor θ = measured/predicted of a given member in a new series:

    ln θ = Σ slope·x + rest

The slopes are those of the trends that it follows, and the rest is that of `predictive`. Its variance grows by
(k − 1)/(k − 1 − p) for p slopes from k series, by the doubt about each of those slopes, and by the square of the
largest shift that any other input could give: by its slope, or by the standard error of that if it is greater.
"""

from collections.abc import Collection, Mapping

import numpy as np

from beamproof.statistics.clusters import Clusters
from beamproof.statistics.predictive import Predictive, predictive, without_each_series
from beamproof.statistics.trends import FEWEST_FOR_TREND, Axis, Inputs, Trend, varying


def followed(trends: Mapping[str, Trend], also: Collection[str] = ()) -> dict[str, Trend]:
    """The clear trends, and those of these inputs too."""
    return {name: trend for name, trend in trends.items() if trend.strength != "none" or name in also}


class ModelFactor:
    def __init__(self, ratios: np.ndarray, series: Clusters, inputs: Inputs, follows: Mapping[str, Trend]) -> None:
        self.ratios, self.series, self.follows = ratios, series, follows
        self.plain = predictive(ratios, series)  # of all the tests alike
        self.axes = {name: Axis.of(values) for name, values in varying(inputs).items()}
        self.bends: dict[str, tuple[float, float]] = {}
        self._take_out_trends(inputs)
        self.bends = {name: self._bend(name) for name, trend in follows.items() if not trend.axis.is_logarithmic}
        self._take_out_trends(inputs)

    def _take_out_trends(self, inputs: Inputs) -> None:
        self.x = self._x(inputs, len(self.ratios))
        self.rest = self.ratios / np.exp(sum(trend.slope * self.x[name] for name, trend in self.follows.items()))

    def _bend(self, name: str) -> tuple[float, float]:
        """A straight line overshoots in a long tail, as of heavy stirrups. So past the printed end of its trend, it
        keeps the share of its slope that the tests there bear out. Returns that end, and the share."""
        trend, logs = self.follows[name], np.log(self.rest)
        end = trend.axis.x(trend.ends)[1]
        past = np.maximum(self.x[name] - end, 0)
        further_slope = past @ (logs - logs.mean()) / (past @ past) if (past > 0).sum() >= FEWEST_FOR_TREND else 0
        return end, np.clip(1 + further_slope / trend.slope, 0, 1)

    def _x(self, members: Inputs, count: int) -> Inputs:
        x = {name: axis.x(members.get(name, np.full(count, np.nan))) for name, axis in self.axes.items()}
        for name, (end, share) in self.bends.items():
            x[name] = np.minimum(x[name], end) + share * np.maximum(x[name] - end, 0)
        return x

    def ratios_at(self, centre: float) -> np.ndarray:
        """The ratios of the tests, moved along the trends to a member whose ln θ has this centre."""
        return np.asarray(self.rest * np.exp(centre - predictive(self.rest, self.series).centre))

    def of(self, members: Inputs, count: int, with_unclear_slopes: bool = True) -> Predictive:
        """An array for each field."""
        rest = Predictive(*(np.full(count, value) for value in predictive(self.rest, self.series)))
        slopes = {name: trend.slope for name, trend in self.follows.items()}
        for name in self.axes.keys() - slopes if with_unclear_slopes else ():
            slope, _, error = self._unclear_slope(name)
            slopes[name] = max(abs(slope), error)
        return self._at(self._x(members, count), rest, slopes)

    def held_out(self) -> Predictive:
        """For each test, θ from the other series. The slopes are refitted, but the trends are not chosen anew."""
        codes, slopes = self.series.codes, {name: trend.slope - trend.moves for name, trend in self.follows.items()}
        for name in self.axes.keys() - slopes:
            _, without_a_series, error = self._unclear_slope(name)
            slopes[name] = np.maximum(np.abs(without_a_series), error)[codes]
        rest = Predictive(*(field[codes] for field in without_each_series(self.rest, self.series)))
        return self._at(self.x, rest, slopes)

    def _unclear_slope(self, name: str) -> tuple[float, np.ndarray, float]:
        """Of the rest on one input: from all the series, without each one, and its standard error by the jackknife."""
        x, logs, k = self.x[name], np.log(self.rest), self.series.size
        products, squares = (np.bincount(self.series.codes, x * other) for other in (logs - logs.mean(), x))
        slope = products.sum() / squares.sum()
        without_a_series = (products.sum() - products) / (squares.sum() - squares + 1e-30)
        return slope, without_a_series, np.sqrt((k - 1) / k * np.sum((without_a_series - slope) ** 2))

    def _at(self, x: Inputs, rest: Predictive, slopes: Mapping[str, float | np.ndarray]) -> Predictive:
        lost = (self.series.size - 1) / max(self.series.size - 1 - len(self.follows), 1)
        centre, variance, unclear = rest.centre, rest.scale**2 * lost, np.zeros(len(rest.centre))
        for name, slope in slopes.items():
            if trend := self.follows.get(name):
                highest = (trend.slope * self.x[name]).max()  # beyond the tests a trend only lowers θ
                centre = centre + np.minimum(slope * x[name], highest)
                variance = variance + (trend.error * x[name]) ** 2
            else:
                unclear = np.maximum(unclear, (slope * x[name]) ** 2)
        return rest._replace(centre=centre, scale=np.sqrt(variance + unclear), degrees=rest.degrees / lost)
