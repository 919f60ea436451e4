"""The ranking of methods that cover different tests: each pair is compared on the tests that it shares."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import combinations
from math import nan
from typing import NamedTuple

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables import words
from beamproof.analysis.tables.words import BEHIND, LEADS, NOT_SEPARATED, SET_ASIDE, WORSE
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import ROUNDING, Comparison, compare
from beamproof.statistics.summary import cov
from beamproof.statistics.words import BETTER, TOO_FEW
from beamproof.vocabulary.quantity import Kind

CLOSE = 0.1  # of the least CoV
RANKED_COVERAGE = 0.5  # of the tests of the best-covered method
Ratios = dict[str, np.ndarray]  # by method, over the sample's specimens; NaN where a test is not to count


class Pair(NamedTuple):
    shared: np.ndarray  # the positions of the tests that both have
    comparison: Comparison

    def verdict_on(self, id: str) -> str:
        is_beaten = self.comparison.verdict == BETTER and self.comparison.second == id
        return WORSE if is_beaten else self.comparison.verdict


def paired(sample: Sample, ratios: Ratios, has_several_series: bool) -> Pair | None:
    """Two methods, if they share two tests or more."""
    shared = np.flatnonzero(~np.isnan(sum(ratios.values())))
    if len(shared) < 2:
        return None
    clusters = choose_clusters(*sample.groups(shared))
    _, (comparison,) = compare({id: values[shared] for id, values in ratios.items()}, clusters)
    if has_several_series and clusters.kind == "specimen":  # one laboratory cannot speak for the others
        comparison = comparison._replace(ci_low=nan, ci_high=nan, verdict=TOO_FEW)
    return Pair(shared, comparison)


class Standings:
    """`barred` has the standing of each method that cannot lead.

    1. A method is ranked if it has at least half as many tests as the best-covered one, and is not set aside.
    2. Of each two ranked methods, the one with the lower CoV on the tests that both have gets a win.
    3. They are ordered by their wins, and then by their own CoV. Equals share a rank. The unranked come last.

    Where all methods have the same tests, the order is simply that of the CoV.
    """

    def __init__(self, sample: Sample, ratios: Ratios, barred: Mapping[str, str]) -> None:
        self.sample, self.barred, self.pair = sample, barred, cache(self._pair)
        self.ratios = {id: values for id, values in ratios.items() if (~np.isnan(values)).sum() >= 2}
        self.own = {id: values[~np.isnan(values)] for id, values in self.ratios.items()}
        self.series = {one for values in self.ratios.values() for one in sample.table["cluster"][~np.isnan(values)]}
        sizes = {id: len(own) for id, own in self.own.items() if barred.get(id) != SET_ASIDE}
        ranked = [id for id in sizes if sizes[id] >= RANKED_COVERAGE * max(sizes.values())]
        wins = Counter(self._lower(*ids) for ids in combinations(ranked, 2))
        merit = {id: (id not in sizes, id not in ranked, -wins[id], round(cov(own), 9)) for id, own in self.own.items()}
        self.order = sorted(merit, key=lambda id: (merit[id], id))
        self.ranks = {id: 1 + sum(merit[other] < merit[id] for other in ranked) for id in self.order if id in ranked}

    def _lower(self, first: str, second: str) -> str:
        shared = ~np.isnan(self.ratios[first] + self.ratios[second])
        difference = cov(self.ratios[second][shared]) - cov(self.ratios[first][shared])
        return first if difference > ROUNDING else second if difference < -ROUNDING else ""

    def _pair(self, first: str, second: str) -> Pair | None:
        if first > second:
            return self.pair(second, first)
        return paired(self.sample, {id: self.ratios[id] for id in (first, second)}, len(self.series) > 1)

    def against(self, id: str, other: str) -> str:
        """How the one fares against the other."""
        pair = self.pair(id, other)
        return pair.verdict_on(id) if pair else words.NO_OVERLAP

    def verdict(self, id: str) -> str:
        """Any method but the first is set against the first. That wins if it is clearly better than every other ranked
        method, no unranked one is clearly better than it, and it is not barred."""
        first, *others = self.order
        if id != first:
            return self.against(id, first)
        if len(self.ranks) < 2:
            return words.ONLY
        wins = first not in self.barred and all(
            self.against(other, first) == WORSE if other in self.ranks else self.against(other, first) != BETTER
            for other in others
            if self.barred.get(other) != SET_ASIDE
        )
        return words.WINNER if wins else words.NO_WINNER

    def places(self, kind: Kind) -> dict[str, str]:
        """The standing of each method.

        A strength whose mean ratio is under 0.9 overestimates, however little it scatters, and a crack width with a
        mean over 1/0.9 underestimates. Of the other ranked methods the first leads, with those whose CoV on shared
        tests is within a tenth of its own. One is behind if a leader is clearly better. So that the standings read in
        order, none stands higher than a method before it, and one that scatters more than a method behind is too.
        """
        places = {id: self.barred.get(id, words.UNRANKED) for id in self.order}
        rivals = [id for id in self.ranks if id not in self.barred]
        safe = [id for id in rivals if not kind.is_unconservative(self.own[id].mean())]
        places |= dict.fromkeys(rivals, words.OVERESTIMATES if kind.is_resistance else words.UNDERESTIMATES)
        leading, last = list[str](), LEADS
        for id in safe:
            if last == BEHIND or any(self.against(id, leader) == WORSE for leader in leading):
                last = BEHIND
            elif last == LEADS and (not leading or self._is_close(id, leading[0])):
                leading.append(id)
            else:
                last = NOT_SEPARATED
            places[id] = last
        least_behind = min((cov(self.own[id]) for id in safe if places[id] == BEHIND), default=np.inf)
        wider = [at for at, id in enumerate(safe) if places[id] == NOT_SEPARATED and cov(self.own[id]) > least_behind]
        return places | dict.fromkeys(safe[wider[0] :] if wider else (), BEHIND)

    def _is_close(self, id: str, first: str) -> bool:
        pair = self.pair(id, first)
        return bool(pair and pair.comparison.against(first)[0] <= CLOSE * cov(self.own[first]))
