"""How the log ratio moves with an input, and how its scatter splits between and within series."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from beamproof.statistics.clusters import Clusters, covariance, outer
from beamproof.statistics.words import CLEAR, STRONG

FEWEST_FOR_TREND = 8
FEWEST_SERIES = 5  # for a split of the scatter
LARGEST_INFLATION = 10  # of a slope's variance by the inputs held; beyond this usual limit they are collinear with it


class Trend(NamedTuple):
    scale: str  # "log" where ln(ratio) is regressed on ln(input); "linear" for an input with zeros
    intercept: float
    slope: float
    ci_low: float
    ci_high: float
    input_low: float
    input_high: float
    ratio_at_low: float
    ratio_at_high: float
    strength: str  # "none", "clear" or "strong"


class Split(NamedTuple):
    sd_between: float
    sd_within: float
    share_between: float


def can_show_a_trend(values: np.ndarray) -> bool:
    if len(values) < FEWEST_FOR_TREND:
        return False
    ends = np.quantile(values, [0.05, 0.95])
    return bool(np.ptp(ends) > 1e-6 * np.abs(ends).max())


def trend(
    values: np.ndarray, ratios: np.ndarray, clusters: Clusters, others: Sequence[np.ndarray] = ()
) -> Trend | None:
    """Least squares of ln(ratio) = intercept + slope·x, with any `others` in the regression and held at their means.

    x is ln(input), or the input itself if it has zeros. The slope's interval is that of a refit's coefficient.
    """
    from statsmodels.regression.linear_model import OLS  # slow to load, and most steps fit nothing

    if not can_show_a_trend(values) or len(values) < FEWEST_FOR_TREND + 2 * len(others):
        return None
    x, *held = (np.log(column) if column.min() > 0 else column for column in (values, *others))
    design = np.column_stack([np.ones(len(x)), *((column - column.mean()) / column.std() for column in (x, *held))])
    # The inputs held may follow from one another, which OLS would not notice, so it gets a basis of them.
    rest = scipy.linalg.orth(np.delete(design, 1, axis=1), rcond=1e-10)
    own = design[:, 1] - rest @ (rest.T @ design[:, 1])  # what the others do not explain of it
    if own.var() < 1 / LARGEST_INFLATION:
        return None
    line = OLS(np.log(ratios), np.column_stack([design[:, 1], rest])).fit()
    basis = line.model.exog
    half = covariance(outer(basis), basis * line.resid[:, None], line.scale, int(line.df_resid), clusters)[1][0]
    slope, half = line.params[0] / x.std(), half / x.std()
    intercept = np.log(ratios).mean() - slope * x.mean()  # the line passes through the means

    ends, logarithmic = np.quantile(values, [0.05, 0.95]), values.min() > 0
    at_low, at_high = np.exp(intercept + slope * (np.log(ends) if logarithmic else ends))
    change = max(at_low / at_high, at_high / at_low) if abs(slope) > half else 1
    strength = "strong" if change >= STRONG else "clear" if change >= CLEAR else "none"
    scale = "log" if logarithmic else "linear"
    return Trend(scale, intercept, slope, slope - half, slope + half, ends[0], ends[1], at_low, at_high, strength)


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
