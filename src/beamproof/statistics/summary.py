"""What one set of measured/predicted ratios looks like."""

from itertools import product
from math import ceil, nan
from typing import NamedTuple

import numpy as np
import scipy

from beamproof.statistics.clusters import Clusters, Jackknife, log_cov_margin, mean_and_sd_without_each

FEWEST_FOR_INTERVALS = 5
WIDEST_FACTOR = 100  # a wider interval of the CoV says nothing
MOST_WILD, FEWEST_TAME, WILD_DEVIATIONS = 3, 7, 4
FEWEST_FOR_LOGNORMAL = 20
FEWEST_FOR_FRACTILE = 20  # fewer tests hold no 5 % tail
# Collins's classes, as upper limits and points.
DEMERIT_LIMITS, DEMERIT_POINTS = (0.50, 0.85, 1.15, 2.00), (10, 5, 0, 1, 2)


def cov(values: np.ndarray) -> float:
    """The coefficient of variation: the SD, with the divisor n − 1, over the mean."""
    return float(values.std(ddof=1) / values.mean()) if len(values) > 1 else nan


def log_sd(ratios: np.ndarray) -> float:
    return float(np.log(ratios).std(ddof=1))


class Spread(NamedTuple):
    n: int
    mean: float
    cov: float
    sd: float
    min: float
    max: float


class LowTail(NamedTuple):
    share_unsafe: float
    fractile_5: float
    fractile_5_lognormal: float
    demerit: float


class Intervals(NamedTuple):
    mean_low: float = nan
    mean_high: float = nan
    cov_low: float = nan
    cov_high: float = nan
    resampled_by: str = ""
    clusters: float = nan


def spread(ratios: np.ndarray) -> Spread:
    return Spread(len(ratios), ratios.mean(), cov(ratios), cov(ratios) * ratios.mean(), ratios.min(), ratios.max())


def demerit_counts(ratios: np.ndarray) -> np.ndarray:
    return np.bincount(np.digitize(ratios, DEMERIT_LIMITS), minlength=len(DEMERIT_POINTS))


def low_tail(ratios: np.ndarray) -> LowTail:
    """The share below 1; the 5 % fractile, as observed and as exp(m − 1.645·s) of ln(ratio); demerit points a test."""
    n, logs = len(ratios), np.log(ratios)
    return LowTail(
        share_unsafe=(ratios < 1).mean(),
        fractile_5=np.quantile(ratios, 0.05) if n >= FEWEST_FOR_FRACTILE else nan,
        fractile_5_lognormal=np.exp(logs.mean() - 1.645 * logs.std(ddof=1)) if n >= FEWEST_FOR_INTERVALS else nan,
        demerit=demerit_counts(ratios) @ DEMERIT_POINTS / n,
    )


def allow_intervals(clusters: Clusters) -> bool:
    specimens = len(clusters.codes) if clusters.kind == "series" else clusters.size
    return bool(clusters.kind) and specimens >= FEWEST_FOR_INTERVALS


def intervals(ratios: np.ndarray, clusters: Clusters, seed: int) -> Intervals:
    """95 % intervals on the mean and the CoV, symmetric on the log scale: estimate·exp(±margin).

    The mean's margin is the jackknife's over the clusters. The CoV's is the wider of that and the bootstrap-t's.
    """
    if not allow_intervals(clusters):
        return Intervals()
    jackknife = Jackknife(clusters)
    without_each = [mean_and_sd_without_each(ratios, groups) for groups in jackknife.groupings]
    of_mean = jackknife.margin(means / ratios.mean() - 1 for means, _ in without_each)
    with np.errstate(all="ignore"):
        by_jackknife = jackknife.margin(np.log(sds / means / cov(ratios)) for means, sds in without_each)
    of_cov = np.maximum(by_jackknife, log_cov_margin(ratios, clusters, seed))
    of_cov = of_cov if of_cov < np.log(WIDEST_FACTOR) else nan
    return Intervals(
        mean_low=ratios.mean() * np.exp(-of_mean),
        mean_high=ratios.mean() * np.exp(of_mean),
        cov_low=cov(ratios) * np.exp(-of_cov),
        cov_high=cov(ratios) * np.exp(of_cov),
        resampled_by=clusters.kind,
        clusters=clusters.size,
    )


def wild_tests(ratios: np.ndarray) -> list[int]:
    """The few tests that lie far from the others and make over half of the scatter, on the plain or the log scale."""
    logs = np.log(ratios)
    for count, values in product(range(min(MOST_WILD, len(ratios) - FEWEST_TAME), 0, -1), (ratios, logs)):
        squares = (values - values.mean()) ** 2
        wild = np.argsort(-squares, kind="stable")[:count]
        others = np.delete(logs, wild)
        are_far = np.abs(logs[wild] - others.mean()) > max(WILD_DEVIATIONS * others.std(ddof=1), 0.1)
        if are_far.all() and squares[wild].sum() > squares.sum() / 2:
            return wild.tolist()
    return []


def lognormal_p(ratios: np.ndarray) -> float:
    """The p-value of Shapiro and Wilk's test on ln(ratio). Its tables end at 5,000, so more tests are thinned."""
    if len(ratios) < FEWEST_FOR_LOGNORMAL or np.ptp(ratios) < 1e-9:
        return nan
    return float(scipy.stats.shapiro(np.log(ratios[:: ceil(len(ratios) / 5000)])).pvalue)


class Errors(NamedTuple):
    """Of predicted − measured. The first two are in their unit."""

    rmse: float
    mae: float
    mape: float  # as a fraction of the measured value
    r2: float


def errors_of(measured: np.ndarray, predicted: np.ndarray) -> Errors:
    errors, spread = predicted - measured, ((measured - measured.mean()) ** 2).sum()
    return Errors(
        rmse=np.sqrt((errors**2).mean()),
        mae=np.abs(errors).mean(),
        mape=np.abs(errors / measured).mean(),
        r2=1 - (errors**2).sum() / spread if spread > 0 else np.nan,
    )
