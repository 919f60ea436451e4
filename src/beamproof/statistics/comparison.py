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


def compare(
    ratios: Mapping[str, np.ndarray], clusters: Clusters, pairs: Iterable[Iterable[str]] | None = None
) -> tuple[list[str], list[Comparison]]:
    """Methods on one set of tests: their order from the lowest CoV up, and each of the pairs, by default all.

    The difference of two CoVs has a paired 95 % interval, from how far it moves when each cluster is left out of both.
    The first is better if the interval excludes zero, and the difference would show in print.
    """
    covs = {name: cov(own) for name, own in ratios.items()}
    order = sorted(covs, key=lambda name: (round(covs[name], 12), name))
    jackknife = Jackknife(clusters) if allow_intervals(clusters) else None
    shifts = {
        name: [mean_and_cov_without_each(own, groups)[1] - covs[name] for groups in jackknife.groupings]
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


class Choice(NamedTuple):
    against_the_simplest: dict[str, tuple[float, float, float]]  # a CoV less the simplest's, and its 95 % interval
    beaten_by: dict[str, str]  # for each form that is clearly worse than some other, the simplest such other
    chosen: str  # none, where the tests allow no interval


def choose_form(ratios: Mapping[str, np.ndarray], sizes: Mapping[str, int], clusters: Clusters) -> Choice:
    """The form with the fewest coefficients that no other is better than; of two such, the one with the lower CoV."""
    by_cov, pairs = compare(ratios, clusters)
    simplest, *others = order = sorted(by_cov, key=lambda name: sizes[name])
    differences = {simplest: (nan, nan, nan)}
    for name in others:
        first, _, difference, low, high, _ = next(
            pair for pair in pairs if {pair.first, pair.second} == {simplest, name}
        )
        differences[name] = (difference, low, high) if first == simplest else (-difference, -high, -low)
    clear = sorted((pair for pair in pairs if pair.verdict == BETTER), key=lambda pair: -order.index(pair.first))
    worse = {pair.second: pair.first for pair in clear}
    can_tell = all(pair.verdict in (BETTER, UNDECIDED) for pair in pairs)
    return Choice(differences, worse, next(name for name in order if name not in worse) if can_tell else "")
