"""A few tests of one laboratory, all in one comparison: against which codes, and what they show."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import OUTSIDE
from beamproof.analysis.verdicts.figures import Figures, figures_in
from beamproof.basics.notes import note_in
from beamproof.methods.base import Method
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import compare
from beamproof.statistics.summary import wild_tests
from beamproof.statistics.trends import Trend, trend
from beamproof.statistics.words import BETTER
from beamproof.vocabulary.members import NO_TERM

# By the start of their references, with the edition to take where several cover as many tests.
CODES = {"gb": "gb50010_2010", "aci": "aci318_19", "ec2": "ec2_2004"}
FOLLOWS = 0.8  # an input so correlated with one that has a trend shows nothing more
LEAST_CHANGE = 1.03  # of a ratio over an input's span


def is_covered(part: pd.DataFrame) -> np.ndarray:
    """In range, or outside it only for what makes the member special, such as its fibres."""
    reasons = (note_in(note, OUTSIDE) for note in part["note"])
    return np.array([not one or set(one.fields["items"]) <= set(NO_TERM) for one in reasons], dtype=bool)


def codes_for(sample: Sample, methods: Iterable[Method], most: int) -> list[str]:
    """All that cover some test, if they are few. Else each code's clause that covers most, and then other formulas."""
    references = {one.id: one.reference for one in methods}
    covering = {id: int(is_covered(sample.by_method[id]).sum()) for id in references}
    order = sorted(covering, key=lambda id: (-covering[id], id.partition(".")[2] not in CODES.values()))
    firsts = {(references[id], covering[id]): id for id in reversed(order)}  # of a source's like variants
    useful = [id for id in order if covering[id] and id in firsts.values()] or order
    codes = [id for code in CODES for id in [id for id in useful if references[id].startswith(code)][:1]]
    ids = list(dict.fromkeys([*codes, *useful]))
    return ids if len(ids) <= most else ids[: len(CODES)]


def compared_tests(sample: Sample, method: Method) -> pd.DataFrame:
    """A published formula is set against every test. But the user's keeps to the range that they gave it, and a curve
    to the loads that its formula is for."""
    part = sample.by_method[method.id]
    if method.built_in and not sample.quantities[method.predicts].kind.is_curve:
        return part
    inside = (
        is_covered(part) if method.built_in or not method.is_fitted_by_the_run else (part["status"] == "ok").to_numpy()
    )
    return part[inside] if inside.any() else part


def stray_and_others(part: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    is_stray = np.isin(np.arange(len(part)), wild_tests(part["ratio"].to_numpy()))
    return part[is_stray], part[~is_stray]


def side_by_side(sample: Sample, first: Method, second: Method) -> tuple[Figures, Figures, bool]:
    """On the first one's tests; and whether their CoVs clearly differ."""
    one, other = compared_tests(sample, first), sample.by_method[second.id]
    shared = np.intersect1d(one["position"], other["position"])
    one, other = (part[part["position"].isin(shared)] for part in (one, other))
    return figures_in(sample, one), figures_in(sample, other), len(shared) > 2 and differ_clearly(sample, one, other)


def differ_clearly(sample: Sample, *parts: pd.DataFrame) -> bool:
    """Of the CoVs of two methods on the same tests."""
    orders = [np.argsort(sample.table["test"][part["position"]]) for part in parts]
    ratios = {str(at): parts[at]["ratio"].to_numpy()[order] for at, order in enumerate(orders)}
    clusters = choose_clusters(*sample.groups(parts[0]["position"].to_numpy()[orders[0]]))
    return compare(ratios, clusters)[1][0].verdict == BETTER


def trends_of(sample: Sample, part: pd.DataFrame, inputs: Iterable[str]) -> Mapping[str, Trend]:
    """Those whose slope has an interval without zero. Each input is taken by itself."""
    positions, ratios, found = part["position"].to_numpy(), part["ratio"].to_numpy(), dict[str, Trend]()
    for name in [name for name in inputs if np.isfinite(sample.table[name][positions]).all()]:
        values = [sample.table[one][positions] for one in (name, *found)]
        if found and values[0].std() and (np.abs(np.corrcoef(values)[0, 1:]) > FOLLOWS).any():
            continue
        line = trend(sample.table[name][positions], ratios, choose_clusters(*sample.groups(positions)))
        if line and line.ci_low * line.ci_high > 0:
            ends = line.ratio_at_low, line.ratio_at_high
            found |= {name: line} if max(ends) > LEAST_CHANGE * min(ends) else {}
    return found
