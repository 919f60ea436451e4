"""Series that are one laboratory's tests under two names: compilers copy a test again, with a slightly other result."""

from collections import defaultdict

import numpy as np

from beamproof.screening.repeats import FEWEST_AGREEING_UNNAMED, Rules
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import Table

NEARLY_THE_RESULT = 0.10
FEWEST_TWINS = 3


def recopied_series(table: Table, quantities: dict[str, Quantity], series: np.ndarray) -> list[list[tuple[int, int]]]:
    """For each two series that share several twins, those pairs of rows. Twins agree in their concrete and in at least
    five more inputs, differ in none, and have results within a tenth."""
    if len(set(series)) < 2:
        return []
    rules = Rules(table, quantities, table["dataset"], NEARLY_THE_RESULT)
    are_alike = (rules.differing_inputs == 0) & (rules.agreeing_inputs >= FEWEST_AGREEING_UNNAMED)
    are_alike &= rules.comparable("fc_cyl") & rules.same_concrete() & rules.same_result(NEARLY_THE_RESULT)
    twins = are_alike & ~rules.equal(series) & ~rules.equal(table["test"]) & rules.both(table["excluded"] == "")
    shared = defaultdict(list)
    for pair in zip(rules.first[twins].tolist(), rules.second[twins].tolist(), strict=True):
        first, second = sorted(pair, key=series.__getitem__)
        shared[series[first], series[second]].append((first, second))
    return [
        pairs
        for pairs in shared.values()
        if min(len(set(table["identity"][list(side)])) for side in zip(*pairs, strict=True)) >= FEWEST_TWINS
    ]
