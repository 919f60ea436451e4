"""Whether one method scatters less than another on the same specimens."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from beamproof.statistics.clusters import Clusters, Jackknife, mean_and_cov_without_each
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


class SharedTests:
    """Compares methods on one set of tests, and works out each method's part only once."""

    def __init__(self, clusters: Clusters) -> None:
        self.clusters = clusters
        self._jackknife = Jackknife(clusters) if allow_intervals(clusters) else None
        self._covs: dict[str, float] = {}
        self._shifts: dict[str, list[np.ndarray]] = {}

    def add(self, name: str, ratios: np.ndarray) -> None:
        if name not in self._covs:
            self._covs[name] = whole = cov(ratios)
            groupings = self._jackknife.groupings if self._jackknife else ()
            self._shifts[name] = [mean_and_cov_without_each(ratios, groups)[1] - whole for groups in groupings]

    def in_order(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: (round(self._covs[name], 12), name))

    def compare(self, first: str, second: str) -> Comparison:
        """The paired 95 % interval of the difference of two CoVs. The one that scatters less comes first."""
        first, second = self.in_order((first, second))
        difference = self._covs[second] - self._covs[first]
        shifts = (higher - lower for lower, higher in zip(self._shifts[first], self._shifts[second], strict=True))
        half = self._jackknife.margin(shifts) if self._jackknife else nan
        if isnan(half):
            verdict = TOO_FEW if self.clusters.kind else UNKNOWN_SERIES
        else:
            verdict = BETTER if difference > max(half, LEAST_DIFFERENCE) else UNDECIDED
        return Comparison(first, second, difference, difference - half, difference + half, verdict)


def compare(ratios: Mapping[str, np.ndarray], clusters: Clusters) -> tuple[list[str], list[Comparison]]:
    """The methods from the lowest CoV up, and every pair of them."""
    tests = SharedTests(clusters)
    for name, own in ratios.items():
        tests.add(name, own)
    order = tests.in_order(ratios)
    return order, [tests.compare(first, second) for first, second in combinations(order, 2)]
