"""Rank methods that cover different tests: each pair is compared on the tests that it shares."""

from collections import Counter
from collections.abc import Collection
from itertools import combinations
from math import nan
from typing import NamedTuple

import numpy as np

from beamproof.analysis.sample import Sample
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import BETTER, ROUNDING, TOO_FEW, Comparison, SharedTests
from beamproof.statistics.summary import cov

WINNER, NO_WINNER, ONLY, WORSE, NO_OVERLAP = "winner", "no winner", "only method", "worse", "no shared tests"
RANKED_COVERAGE = 0.5  # of the tests of the best-covered method
Ratios = dict[str, np.ndarray]  # by method, over the sample's specimens; NaN where a test is not to count


class Standing(NamedTuple):
    method: str
    rank: float  # NaN for a method with too few of the tests
    verdict: str  # for the first whether it wins, for the others how they compare with the first


class Standings:
    def __init__(self, sample: Sample, ratios: Ratios, flattered: Collection[str]) -> None:
        self.tests = {id: known for id, values in ratios.items() if (known := ~np.isnan(values)).sum() >= 2}
        self.ratios = {id: ratios[id][known] for id, known in self.tests.items()}
        self.pairs: dict[frozenset[str], tuple[int, Comparison]] = {}
        self.rows: list[Standing] = []
        if not self.tests:
            return
        several_series = len(set(sample.table["cluster"][np.any(list(self.tests.values()), axis=0)])) > 1
        by_tests: dict[bytes, SharedTests] = {}
        for first, second in combinations(self.tests, 2):
            shared = np.flatnonzero(self.tests[first] & self.tests[second])
            if len(shared) >= 2:
                if (key := shared.tobytes()) not in by_tests:
                    by_tests[key] = SharedTests(choose_clusters(*sample.groups(shared)))
                tests = by_tests[key]
                for id in (first, second):
                    tests.add(id, ratios[id][shared])
                pair = tests.compare(first, second)
                if several_series and tests.clusters.kind == "specimen":  # one laboratory cannot speak for the others
                    pair = pair._replace(ci_low=nan, ci_high=nan, verdict=TOO_FEW)
                self.pairs[frozenset((first, second))] = len(shared), pair
        self.rows = self._ranked(flattered)

    def against(self, id: str, other: str) -> str:
        if frozenset((id, other)) not in self.pairs:
            return NO_OVERLAP
        _, pair = self.pairs[frozenset((id, other))]
        return WORSE if pair.verdict == BETTER and pair.first == other else pair.verdict

    def _ranked(self, flattered: Collection[str]) -> list[Standing]:
        most = max(map(len, self.ratios.values()))
        ranked = [id for id, ratios in self.ratios.items() if len(ratios) >= RANKED_COVERAGE * most]
        wins = Counter(
            pair.first
            for _, pair in self.pairs.values()
            if pair.cov_difference > ROUNDING and {pair.first, pair.second} <= set(ranked)
        )
        merit = {id: (id not in ranked, -wins[id], round(cov(ratios), 9)) for id, ratios in self.ratios.items()}
        first, *others = sorted(merit, key=lambda id: (merit[id], id))
        verdicts = {id: self.against(id, first) for id in others}
        beats_all = all(verdicts[id] == WORSE for id in ranked if id != first) and BETTER not in verdicts.values()
        verdicts[first] = ONLY if len(ranked) == 1 else WINNER if beats_all and first not in flattered else NO_WINNER
        return [
            Standing(id, 1 + sum(merit[other] < merit[id] for other in ranked) if id in ranked else nan, verdicts[id])
            for id in (first, *others)
        ]
