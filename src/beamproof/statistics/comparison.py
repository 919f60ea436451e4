"""Whether one method scatters less than another on the same specimens."""

from collections.abc import Mapping
from itertools import combinations
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from beamproof.statistics.clusters import Clusters, margin, mean_and_cov_without_each
from beamproof.statistics.summary import allow_intervals, cov

BETTER, UNDECIDED, TOO_FEW = "better", "cannot be told apart", "too few tests"
UNKNOWN_SERIES = "series unknown"
ROUNDING = 1e-9
LEAST_DIFFERENCE = 0.001  # the last digit of a printed CoV


class Comparison(NamedTuple):
    first: str  # the one with the lower CoV
    second: str
    cov_difference: float
    ci_low: float
    ci_high: float
    verdict: str


def compare_pair(first: str, second: str, ratios: Mapping[str, np.ndarray], clusters: Clusters) -> Comparison:
    """The paired 95 % interval of the difference of two CoVs. The one that scatters less comes first."""
    first, second = sorted((first, second), key=lambda name: (round(cov(ratios[name]), 12), name))
    difference = cov(ratios[second]) - cov(ratios[first])

    def shifts(groups: Clusters) -> np.ndarray:
        lower, higher = (mean_and_cov_without_each(ratios[name], groups)[1] for name in (first, second))
        return higher - lower - difference

    half = margin(shifts, clusters) if allow_intervals(clusters) else nan
    if isnan(half):
        verdict = TOO_FEW if clusters.kind else UNKNOWN_SERIES
    else:
        verdict = BETTER if difference > max(half, LEAST_DIFFERENCE) else UNDECIDED
    return Comparison(first, second, difference, difference - half, difference + half, verdict)


def compare(ratios: Mapping[str, np.ndarray], clusters: Clusters) -> tuple[list[str], list[Comparison]]:
    """The methods from the lowest CoV up, and every pair of them."""
    order = sorted(ratios, key=lambda name: (round(cov(ratios[name]), 12), name))
    return order, [compare_pair(first, second, ratios, clusters) for first, second in combinations(order, 2)]
