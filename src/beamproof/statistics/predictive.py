"""The ratio of one more test, in a series that has not been seen."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from beamproof.statistics.clusters import Clusters, t_95

FEWEST_SERIES = 3
COVERAGE = 0.90


class Predictive(NamedTuple):
    """ln(ratio) = centre + scale·T, where T is Student's t. Each field may be an array."""

    centre: Any
    scale: Any
    degrees: Any
    sd: Any  # of ln(ratio), between and within series together; `scale` adds the doubt about `centre`
    error_of_centre: Any

    def interval(self) -> tuple[Any, Any]:
        half = scipy.special.stdtrit(self.degrees, (1 + COVERAGE) / 2) * self.scale
        return np.exp(self.centre - half), np.exp(self.centre + half)


def _sums(ratios: np.ndarray, series: Clusters) -> np.ndarray:
    """For each series: 1, its mean, the square of that, 1/n, its squared deviations, and their degrees of freedom."""
    logs, counts = np.log(ratios), np.bincount(series.codes)
    means = np.bincount(series.codes, logs) / counts
    squares = np.bincount(series.codes, (logs - means[series.codes]) ** 2)
    return np.column_stack([np.ones(series.size), means, means**2, 1 / counts, squares, counts - 1])


def _from_sums(sums: np.ndarray) -> Predictive:
    """The one-way random-effects model of ln(ratio), by unweighted means: one large laboratory must not speak for all.

    With k series of n tests each, s² the variance of their means and w² the pooled variance within them:

        centre = the mean of their means
        sd²    = s² + (1 − mean(1/n))·w²
        scale² = sd² + s²/k
    """
    k, total, squares, inverse_sizes, within, within_degrees = sums.T
    of_means = np.maximum(squares - total**2 / k, 0) / (k - 1)
    # A series' mean already holds 1/n of the variance within it.
    rest = (1 - inverse_sizes / k) * within / np.maximum(within_degrees, 1)
    # Satterthwaite's degrees of freedom for the sum of two variances, (a + b)²/(a²/νa + b²/νb). A few series may agree
    # by chance, so their part is at its upper 80 % limit, by χ².
    upper = of_means * (1 + 1 / k) * (k - 1) / scipy.special.chdtri(k - 1, 0.8) + 1e-30
    degrees = (upper + rest) ** 2 / (upper**2 / (k - 1) + rest**2 / np.maximum(within_degrees, 1))
    return Predictive(
        centre=total / k,
        scale=np.sqrt(of_means * (1 + 1 / k) + rest),
        degrees=degrees,
        sd=np.sqrt(of_means + rest),
        error_of_centre=np.sqrt(of_means / k),
    )


def predictive(ratios: np.ndarray, series: Clusters) -> Predictive:
    return _from_sums(_sums(ratios, series).sum(axis=0))


def without_each_series(ratios: np.ndarray, series: Clusters) -> Predictive:
    sums = _sums(ratios, series)
    return _from_sums(sums.sum(axis=0) - sums)


def margin_of_fractile(ratios: np.ndarray, series: Clusters, sds: np.ndarray) -> np.ndarray:
    """Half a 95 % interval on centre − sds·sd: by the jackknife over series, or by normal theory if that is wider.

    By normal theory its variance is that of the centre, plus sds² times that of the SD, which is sd²/(2·degrees).
    """
    whole, each = predictive(ratios, series), without_each_series(ratios, series)
    fractiles = each.centre[:, None] - sds * each.sd[:, None]
    jackknife = fractiles.std(axis=0) * np.sqrt(series.size - 1)
    normal = np.sqrt(whole.error_of_centre**2 + (sds * whole.sd) ** 2 / (2 * whole.degrees))
    return np.asarray(t_95(series.size - 1) * np.maximum(jackknife, normal))
