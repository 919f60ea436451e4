"""The figures that a report quotes beside those of the result tables."""

from collections.abc import Collection, Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.pool.groups import IN_RANGE, Group, in_scope
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.statistics.summary import cov

NEARLY_ALL = 0.98


class Figures(NamedTuple):
    n: int
    mean: float
    cov: float


def figures_of(ratios: Iterable[float]) -> Figures:
    values = pd.Series(ratios, dtype=float).dropna().to_numpy()
    return Figures(len(values), values.mean() if len(values) else np.nan, cov(values))


def figures_in(sample: Sample, predictions: pd.DataFrame) -> Figures:
    """Of one method's. A beam counts once, however many load steps it has."""
    known = predictions[predictions["ratio"].notna()]
    n = sample.count(known["position"], known["quantity"].iloc[0]) if len(known) else 0
    return figures_of(known["ratio"])._replace(n=n)


def on_unseen_tests(tested: Tested, id: str) -> Figures:
    """In range."""
    if id not in tested.fair.by_method:
        return figures_of([])
    return figures_in(tested.fair, tested.fair.by_method[id].query("status == 'ok' and not seen"))


def out_of_range(tested: Tested, id: str) -> Figures:
    part = tested.fair.by_method.get(id)
    return figures_of([]) if part is None else figures_in(tested.fair, part.query("status != 'ok'"))


def in_range(sample: Sample, group: Group, id: str) -> Figures:
    return figures_of(ratio for _, part in in_scope(sample.only(id), group, IN_RANGE) for ratio in part["ratio"])


def held_out_on(tested: Tested, id: str, datasets: Collection[str]) -> Figures:
    rows = tested.held_out
    return figures_of(rows.loc[(rows["method"] == id) & rows["dataset"].isin(datasets), "ratio"])


def on_shared_tests(tested: Tested, group: Group, first: str, second: str) -> tuple[Figures, Figures]:
    """Of each of two methods, on the tests within both their ranges."""
    sample, parts = tested.fair, []
    for id in (first, second):
        ((_, part),) = in_scope(sample.only(id), group, IN_RANGE)
        parts.append(pd.Series(part["ratio"].to_numpy(), sample.table["test"][part["position"]]))
    one, other = parts[0].align(parts[1], join="inner")
    n = sample.count(one.index.to_numpy(), tested.quantity)
    return figures_of(one)._replace(n=n), figures_of(other)._replace(n=n)


def written_and_refitted(tested: Tested, id: str) -> tuple[Figures, Figures, float]:
    """On a method's training tests: as written, and held out; and the mean of ln(written/refitted)."""
    held_out = tested.fair.by_method[id].query("seen")
    written = tested.published.by_method[id]
    multiples = tested.held_out.loc[tested.held_out["method"] == id, "written_over_refit"].astype(float)
    written = written[written["position"].isin(held_out["position"])]
    return figures_of(written["ratio"]), figures_of(held_out["ratio"]), np.log(multiples).mean(skipna=False)


def on_the_same_tests(sample: Sample, group: Group, focus: list[str], rivals: list[str]) -> dict[str, pd.DataFrame]:
    """The predictions on the tests within the range of all of `focus`, whatever the rivals' own ranges. A rival that
    lacks the inputs for more than a few of them is left out."""
    parts = {id: sample.by_method[id] for id in (*focus, *rivals)}
    tests = {id: sample.table["test"][part["position"]] for id, part in parts.items()}
    shared = reduce(np.intersect1d, [tests[id][(parts[id]["status"] == "ok").to_numpy()] for id in focus])
    shared = shared[group.rows[shared]]
    ids = [id for id in parts if np.isin(shared, tests[id]).sum() >= NEARLY_ALL * len(shared)]
    shared = reduce(np.intersect1d, [shared, *(tests[id] for id in ids)])
    return {id: parts[id][np.isin(tests[id], shared)] for id in ids} if len(shared) > 2 else {}
