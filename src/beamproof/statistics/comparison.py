"""Whether one method scatters less than another on the same specimens."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from beamproof.statistics.clusters import Clusters, Jackknife, mean_and_sd_without_each
from beamproof.statistics.summary import allow_intervals, cov, log_sd
from beamproof.statistics.words import BETTER, TOO_FEW, UNDECIDED, UNKNOWN_SERIES

ROUNDING = 1e-9
LEAST_DIFFERENCE = 0.001  # the last digit of a printed CoV


class Comparison(NamedTuple):
    first: str  # the one with the lower CoV
    second: str
    cov_difference: float
    ci_low: float
    ci_high: float
    verdict: str

    def against(self, name: str) -> tuple[float, float, float]:
        """The other's CoV less that of this one of the two, and its interval."""
        if name == self.first:
            return self.cov_difference, self.ci_low, self.ci_high
        return -self.cov_difference, -self.ci_high, -self.ci_low


def compare(
    ratios: Mapping[str, np.ndarray],
    clusters: Clusters,
    pairs: Iterable[Iterable[str]] | None = None,
    on_the_logarithm: bool = False,
) -> tuple[list[str], list[Comparison]]:
    """Methods on one set of tests: their order from the lowest CoV up, and each of the pairs, by default all.

    The difference of two CoVs has a paired 95 % interval, from how far it moves when each cluster is left out of both.
    The first is better if the interval excludes zero, and the difference would show in print. On the logarithm, the
    SD of ln(ratio) takes the place of the CoV.
    """

    def without_each(own: np.ndarray, groups: Clusters) -> np.ndarray:
        means, sds = mean_and_sd_without_each(np.log(own) if on_the_logarithm else own, groups)
        return sds if on_the_logarithm else sds / means

    covs = {name: log_sd(own) if on_the_logarithm else cov(own) for name, own in ratios.items()}
    order = sorted(covs, key=lambda name: (round(covs[name], 12), name))
    jackknife = Jackknife(clusters) if allow_intervals(clusters) else None
    shifts = {
        name: [without_each(own, groups) - covs[name] for groups in jackknife.groupings]
        for name, own in ratios.items()
        if jackknife
    }
    found = []
    for pair in pairs or combinations(order, 2):
        first, second = sorted(pair, key=order.index)
        difference = covs[second] - covs[first]
        half = jackknife.margin(map(np.subtract, shifts[second], shifts[first])) if jackknife else nan
        if isnan(half):
            verdict = TOO_FEW if clusters.kind else UNKNOWN_SERIES
        else:
            verdict = BETTER if difference > max(half, LEAST_DIFFERENCE) else UNDECIDED
        found.append(Comparison(first, second, difference, difference - half, difference + half, verdict))
    return order, found
