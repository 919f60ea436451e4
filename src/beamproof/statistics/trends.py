"""How the log ratio moves with an input, and how its scatter splits between and within series."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy

from beamproof.statistics.clusters import Clusters, choose_clusters, covariance, deletion_shifts, outer
from beamproof.statistics.words import CLEAR, STRONG

FEWEST_FOR_TREND = 8
FEWEST_SERIES = 5  # for a split of the scatter
LARGEST_INFLATION = 10  # of a slope's variance by the other inputs; beyond this usual limit they are collinear with it
CLOSELY = 0.5  # a correlation
USUALLY_STATED = 0.8  # the share of the tests
Inputs = Mapping[str, np.ndarray]


class Axis(NamedTuple):
    """An input as a regression takes it: its logarithm, or itself if it has zeros, less the mean of the tests."""

    is_logarithmic: bool
    mean: float

    @classmethod
    def of(cls, values: np.ndarray) -> "Axis":
        is_logarithmic = bool(np.nanmin(values) > 0)
        return cls(is_logarithmic, float(np.nanmean(np.log(values) if is_logarithmic else values)))

    def x(self, values: np.ndarray) -> np.ndarray:
        """A member that does not state it is taken to lie at the mean."""
        with np.errstate(all="ignore"):
            x = (np.log(values) if self.is_logarithmic else values) - self.mean
        return np.where(np.isfinite(x), x, 0.0)


class Trend(NamedTuple):
    """ln(ratio) = level + slope·x, with the inputs `held` at their means."""

    axis: Axis
    level: float
    slope: float
    error: float  # its standard error
    half_width: float  # of its 95 % interval
    moves: np.ndarray  # for each test, what its series adds to the slope
    ends: np.ndarray  # of the middle 90 % of the input
    held: tuple[str, ...]

    @property
    def ratios_at_ends(self) -> np.ndarray:
        return np.exp(self.level + self.slope * self.axis.x(self.ends))

    @property
    def differs_from_zero(self) -> bool:
        return abs(self.slope) > self.half_width

    @property
    def strength(self) -> str:
        change = self.ratios_at_ends.max() / self.ratios_at_ends.min() if self.differs_from_zero else 1
        return "strong" if change >= STRONG else "clear" if change >= CLEAR else "none"


class Split(NamedTuple):
    sd_between: float
    sd_within: float
    share_between: float


def varying(inputs: Inputs) -> Inputs:
    """Those that can show a trend."""

    def varies(values: np.ndarray) -> bool:
        ends = np.quantile(values, [0.05, 0.95])
        return bool(np.ptp(ends) > 1e-6 * np.abs(ends).max())

    stated = {name: values[np.isfinite(values)] for name, values in inputs.items()}
    return {name: inputs[name] for name, values in stated.items() if len(values) >= FEWEST_FOR_TREND and varies(values)}


def regression(ratios: np.ndarray, inputs: Inputs, clusters: Clusters) -> dict[str, Trend]:
    """Least squares of ln(ratio) on all these inputs at once. A slope has the interval of a refit's coefficient."""
    from statsmodels.regression.linear_model import OLS  # slow to load, and most steps fit nothing

    axes = {name: Axis.of(values) for name, values in inputs.items()}
    columns = np.column_stack([axes[name].x(values) for name, values in inputs.items()])
    sds = columns.std(axis=0)  # unit columns keep the matrices well conditioned
    design = np.column_stack([np.ones(len(ratios)), columns / sds])
    line = OLS(np.log(ratios), design).fit()
    information, scores = outer(design), design * line.resid[:, None]
    matrix, half_widths = covariance(information, scores, line.scale, int(line.df_resid), clusters)
    moves = deletion_shifts(information, scores, clusters)[clusters.codes]
    return {
        name: Trend(
            axes[name],
            level=line.params[0],
            slope=line.params[at] / sd,
            error=np.sqrt(matrix[at, at]) / sd,
            half_width=half_widths[at] / sd,
            moves=moves[:, at] / sd,
            ends=np.nanquantile(inputs[name], [0.05, 0.95]),
            held=tuple(other for other in inputs if other != name),
        )
        for at, (name, sd) in enumerate(zip(inputs, sds, strict=True), 1)
    }


def separable(ratios: np.ndarray, inputs: Inputs, first: str = "") -> Inputs:
    """The inputs that one regression can tell apart. They enter in the order of their correlation with ln(ratio), each
    if there are two more tests for it, and if no slope's variance then grows over tenfold."""
    columns, logs = {name: Axis.of(values).x(values) for name, values in inputs.items()}, np.log(ratios)
    taken: list[str] = []
    for name in sorted(
        columns, key=lambda name: (name != first, -round(abs(logs @ columns[name]) / columns[name].std(), 9))
    ):
        correlations = np.atleast_2d(np.corrcoef([columns[one] for one in (*taken, name)]))
        inflations = np.diag(np.linalg.inv(correlations + 1e-9 * np.eye(len(correlations))))
        if len(ratios) >= FEWEST_FOR_TREND + 2 * len(taken) and inflations.max() <= LARGEST_INFLATION:
            taken.append(name)
    return {name: inputs[name] for name in taken}


def _are_close(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(abs(np.corrcoef(Axis.of(first).x(first), Axis.of(second).x(second))[0, 1]) >= CLOSELY)


def unmasked(ratios: np.ndarray, inputs: Inputs, clusters: Clusters) -> dict[str, Trend]:
    """Inputs that vary together may share a trend, so that none has a slope that differs from zero. If the first of
    them has a clear trend without the others, it stands for them."""
    model = regression(ratios, inputs, clusters)
    for name in [name for name in inputs if not model[name].differs_from_zero]:
        masks = [one for one in model if one != name and _are_close(inputs[name], inputs[one])]
        if name in model and masks and not any(model[one].differs_from_zero for one in (name, *masks)):
            fewer = regression(ratios, {one: inputs[one] for one in model if one not in masks}, clusters)
            model = fewer if fewer[name].strength != "none" else model
    return model


def trends(ratios: np.ndarray, inputs: Inputs, series: np.ndarray, specimens: np.ndarray) -> dict[str, Trend]:
    """The trend model: one regression on the inputs that most tests state. Each other input is added to those in a
    regression on the tests that state it."""
    inputs = varying(inputs)
    usual = {name: values for name, values in inputs.items() if np.isfinite(values).mean() >= USUALLY_STATED}
    found = unmasked(ratios, separable(ratios, usual), choose_clusters(series, specimens)) if usual else {}
    for name in [name for name in inputs if name not in usual]:
        rows = np.isfinite(inputs[name])
        among = separable(ratios[rows], varying({one: inputs[one][rows] for one in (name, *usual)}), first=name)
        own = regression(ratios[rows], among, choose_clusters(series[rows], specimens[rows]))[name]
        moves = np.zeros(len(ratios))
        moves[rows] = own.moves
        found[name] = own._replace(moves=moves)
    return found


def standing_for(inputs: Inputs, model: Mapping[str, Trend]) -> dict[str, list[str]]:
    """An input that the model could not take passes its effect to those that it is closely correlated with."""
    left_out = [name for name in inputs if name not in model]
    return {name: [one for one in left_out if _are_close(inputs[name], inputs[one])] for name in model}


def split_scatter(ratios: np.ndarray, series: Clusters) -> Split | None:
    """Standard deviations of ln(ratio) between and within series, from a random-intercept model (REML)."""
    logs = np.log(ratios)
    if series.size < FEWEST_SERIES or len(ratios) < 2 * series.size or logs.std() < 1e-9:
        return None
    counts = np.bincount(series.codes)
    means = np.bincount(series.codes, logs) / counts
    within_series = np.sum((logs - means[series.codes]) ** 2)
    if within_series < 1e-8 * len(logs) * logs.var():  # the model is singular, but its limit is plain
        return Split(float(means.std(ddof=1)), 0.0, 1.0)

    # With one random intercept the likelihood has a single unknown, the ratio of the two variances. MixedLM of
    # statsmodels, which the tests compare with, takes 10 to 40 times as long for 200 to 1,000 tests.
    def variance_and_deviance(ratio: float) -> tuple[float, float]:
        """For this σ²(between)/σ²(within): the best σ²(within), and −2·ln(restricted likelihood) less a constant."""
        weights = counts / (1 + counts * ratio)
        squares = within_series + weights @ (means - np.average(means, weights=weights)) ** 2
        deviance = (len(logs) - 1) * np.log(squares) + np.log1p(counts * ratio).sum() + np.log(weights.sum())
        return squares / (len(logs) - 1), deviance

    def deviance(log_ratio: float) -> float:
        return variance_and_deviance(np.exp(log_ratio))[1]

    nearest = min(np.arange(-20.0, 21), key=deviance)  # with uneven series there may be two minima
    best = scipy.optimize.minimize_scalar(deviance, bounds=(nearest - 1, nearest + 1), options={"xatol": 1e-8}).x
    ratio = np.exp(best) if nearest > -20 else 0.0
    within = variance_and_deviance(ratio)[0]
    return Split(float(np.sqrt(ratio * within)), float(np.sqrt(within)), float(ratio / (1 + ratio)))
