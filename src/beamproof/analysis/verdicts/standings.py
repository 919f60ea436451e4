"""Rank methods that cover different tests: each pair is compared on the tests that it shares."""

from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import combinations
from math import isfinite, nan
from typing import NamedTuple

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.verdict_rows import StandingRow
from beamproof.analysis.tables.words import (
    BEHIND,
    JUDGED,
    LEADS,
    MAY_HAVE_SEEN,
    NO_OVERLAP,
    NO_WINNER,
    NOT_SEPARATED,
    ONLY,
    OVERESTIMATES,
    UNDERESTIMATES,
    UNRANKED,
    WINNER,
    WORSE,
)
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import ROUNDING, Comparison, compare
from beamproof.statistics.summary import cov
from beamproof.statistics.words import BETTER, TOO_FEW, UNDECIDED
from beamproof.vocabulary.quantity import Kind

CLOSE = 0.1  # of the least CoV
RANKED_COVERAGE = 0.5  # of the tests of the best-covered method
Ratios = dict[str, np.ndarray]  # by method, over the sample's specimens; NaN where a test is not to count


class Standing(NamedTuple):
    method: str
    rank: float  # NaN for a method with too few of the tests
    verdict: str  # for the first whether it wins, for the others how they compare with the first
    shared: float = nan  # the number of tests that it shares with the first
    behind_first: float = nan  # its CoV less the first's, on those tests,
    ci_low: float = nan  # and the 95 % interval of that
    ci_high: float = nan


def is_compared(ranking: list[StandingRow]) -> bool:
    """Whether two formulas can be judged on the tests of a group, and the tests allow an interval between them."""
    has_intervals = any(row.verdict in (WORSE, BETTER, UNDECIDED) and isfinite(row.rank) for row in ranking)
    return has_intervals and sum(row.standing in JUDGED for row in ranking) > 1


class Standings:
    """The ranking of methods by their scatter. `rows` has the methods in order, and `pairs` each comparison.

    1. A method is ranked if it has at least half as many tests as the best-covered one. The others come last.
    2. Each pair is compared by its CoVs on the tests that both have, and the lower CoV counts as a win.
    3. Methods are ordered by their wins over ranked methods, then by their own CoV. Equals share a rank.
    4. The first is the winner if it is significantly better than every other ranked method, no unranked one is
       significantly better than it, and it is not `flattered` by tests that it may have been fitted to.

    Where all methods have the same tests, the order is simply that of the CoV.
    """

    def __init__(self, sample: Sample, ratios: Ratios, flattered: Collection[str] = ()) -> None:
        self.tests = {id: known for id, values in ratios.items() if (known := ~np.isnan(values)).sum() >= 2}
        self.ratios = {id: ratios[id][known] for id, known in self.tests.items()}
        self.pairs = self._compared(sample, ratios) if self.tests else {}
        self.rows = self._ranked(flattered) if self.tests else []

    def _compared(self, sample: Sample, ratios: Ratios) -> dict[frozenset[str], tuple[int, Comparison]]:
        """For each pair that shares two tests or more: how many, and its comparison on them."""
        several_series = len(set(sample.table["cluster"][np.any(list(self.tests.values()), axis=0)])) > 1
        alike = defaultdict(list)  # pairs with the same tests are compared together, which is much faster
        for first, second in combinations(self.tests, 2):
            alike[(self.tests[first] & self.tests[second]).tobytes()].append((first, second))
        found = {}
        for mask, pairs in alike.items():
            if len(shared := np.flatnonzero(np.frombuffer(mask, dtype=bool))) < 2:
                continue
            clusters = choose_clusters(*sample.groups(shared))
            for pair in compare({id: ratios[id][shared] for id in set().union(*pairs)}, clusters, pairs)[1]:
                if several_series and clusters.kind == "specimen":  # one laboratory cannot speak for the others
                    pair = pair._replace(ci_low=nan, ci_high=nan, verdict=TOO_FEW)
                found[frozenset((pair.first, pair.second))] = len(shared), pair
        return {key: found[key] for key in map(frozenset, combinations(self.tests, 2)) if key in found}

    def _ranked(self, flattered: Collection[str]) -> list[Standing]:
        most = max(map(len, self.ratios.values()))
        ranked = {id for id, ratios in self.ratios.items() if len(ratios) >= RANKED_COVERAGE * most}
        wins = Counter(
            pair.first for ids, (_, pair) in self.pairs.items() if ids <= ranked and pair.cov_difference > ROUNDING
        )
        # The least comes first: ranked before unranked, then more wins, then a lower CoV.
        merit = {id: (id not in ranked, -wins[id], round(cov(ratios), 9)) for id, ratios in self.ratios.items()}
        ranks = {id: 1 + sum(merit[other] < merit[id] for other in ranked) for id in ranked}
        first, *others = sorted(merit, key=lambda id: (merit[id], id))

        rows = [self._against(first, id, ranks.get(id, nan)) for id in others]
        beats_all = all(row.verdict == WORSE if row.method in ranked else row.verdict != BETTER for row in rows)
        verdict = ONLY if len(ranked) == 1 else WINNER if beats_all and first not in flattered else NO_WINNER
        return [Standing(first, 1, verdict), *rows]

    def beats(self, id: str) -> list[str]:
        """The ranked methods that it is significantly better than."""
        beaten = {pair.second for _, pair in self.pairs.values() if pair.first == id and pair.verdict == BETTER}
        return [row.method for row in self.rows if row.method in beaten and isfinite(row.rank)]

    def places(self, flattered: Collection[str], kind: Kind) -> dict[str, str]:
        """Among the ranked methods that are not flattered, one is behind if another is significantly better. Of the
        rest, the first leads, with those whose CoV on shared tests is within a tenth of its own. But a resistance whose
        mean ratio is under 0.9 overestimates, however little it scatters, and puts no safe one behind. Likewise a
        crack width with a mean over 1/0.9 underestimates."""
        places = {row.method: MAY_HAVE_SEEN if row.method in flattered else UNRANKED for row in self.rows}
        rivals = [row.method for row in self.rows if isfinite(row.rank) and row.method not in flattered]
        unsafe = [id for id in rivals if kind.is_unconservative(self.ratios[id].mean())]
        errs = OVERESTIMATES if kind.is_resistance else UNDERESTIMATES
        beaten = {other for id in rivals for other in self.beats(id) if id not in unsafe or other in unsafe}
        first = next((id for id in rivals if id not in (*beaten, *unsafe)), "")
        for id in rivals:
            is_close = id == first or self._against(first, id, nan).behind_first <= CLOSE * cov(
                self.ratios[first or id]
            )
            places[id] = BEHIND if id in beaten else errs if id in unsafe else LEADS if is_close else NOT_SEPARATED
        return places

    def _against(self, first: str, id: str, rank: float) -> Standing:
        if frozenset((id, first)) not in self.pairs:
            return Standing(id, rank, NO_OVERLAP)
        shared, pair = self.pairs[frozenset((id, first))]
        if pair.first == id:  # on the tests that they share, it scatters less than the first
            return Standing(id, rank, pair.verdict, shared, -pair.cov_difference, -pair.ci_high, -pair.ci_low)
        verdict = WORSE if pair.verdict == BETTER else pair.verdict
        return Standing(id, rank, verdict, shared, pair.cov_difference, pair.ci_low, pair.ci_high)
