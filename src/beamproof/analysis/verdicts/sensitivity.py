"""What each class's figures and verdict rest on."""

from collections.abc import Iterator, Mapping
from math import nan
from typing import NamedTuple

import numpy as np

from beamproof.analysis.pool.groups import EXTRAPOLATION, IN_RANGE, Group
from beamproof.analysis.pool.variants import FLAGS, assumptions, unflagged
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.analysis.tables.verdict_rows import SensitivityRow
from beamproof.analysis.tables.words import (
    FEWEST_FOR_SAFETY,
    NO_WINNER,
    RANKING,
    SAFETY,
    UNSEEN_BY,
    WINNER,
    WITH_EXTRAPOLATION,
    WORSE,
)
from beamproof.analysis.verdicts.doubtful import named
from beamproof.analysis.verdicts.scores import Scores
from beamproof.analysis.verdicts.standings import Ratios
from beamproof.basics.notes import Note, Text, listing
from beamproof.methods.base import Method
from beamproof.statistics.summary import cov
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantity import Kind

WITH_EXCLUDED = Note("with the rows that descriptions exclude")
WITHOUT_FAR = Note("without the tests that are far from every method")
MATTERS = 0.02  # the least change of a mean or a CoV for which an assumption is listed
CLEARLY_OFF_ONE, CLEAR_MOVE_OF_SHARE = 0.05, 0.3


class Variant(NamedTuple):
    name: Note
    rows: np.ndarray | bool = True
    ratios: Ratios | None = None  # other than the usual ones
    ignores_ranges: bool = False
    scores: Scores | None = None  # of other tests than the usual ones


def variants(scores: Scores, methods: Mapping[str, Method], seen: Mapping[str, np.ndarray]) -> Iterator[Variant]:
    sample = scores.sample
    results = {methods[id].predicts for id in sample.by_method}
    yield from (Variant(name, rows) for name, rows in unflagged(sample, results))
    yield from (Variant(Note(UNSEEN_BY, method=id), ~rows) for id, rows in seen.items())
    yield Variant(WITH_EXTRAPOLATION, ignores_ranges=True)
    positions = {id: part["position"].to_numpy() for id, part in sample.by_method.items()}
    usual = {
        id: work(methods[id], gather(methods[id], sample.table).at(at), len(at)).value for id, at in positions.items()
    }
    for assumption in assumptions(sample, [methods[id] for id in positions]):
        table, ratios = assumption.in_data(sample), {}
        for id, at in positions.items():
            changed = work(methods[id], assumption.inputs(methods[id], table, at), len(at)).value
            ratios[id] = scores.ratios[id] * scores.by_test(id, usual[id] / np.where(changed > 0, changed, nan), nan)
        yield Variant(assumption.note, ratios=ratios)


def sensitivity_rows(scores: Scores, group: Group, quantity: str, tried: list[Variant]) -> Iterator[SensitivityRow]:
    for scope in (IN_RANGE, EXTRAPOLATION):
        usual = scores.chosen(group.rows, scope)
        base = _figures(scores, usual, scope, quantity)
        for variant in tried:
            if variant.ignores_ranges and scope == EXTRAPOLATION:
                continue
            own = variant.scores or scores
            ratios = own.chosen(group.rows & variant.rows, None if variant.ignores_ranges else scope, variant.ratios)
            if all(np.array_equal(ratios[id], usual[id], equal_nan=True) for id in usual):
                continue
            rows = [
                SensitivityRow(
                    dataset=POOL,
                    subset=group.name,
                    scope=scope,
                    variant=variant.name,
                    method=id,
                    **now._asdict(),
                    **{f"base_{name}": value for name, value in base.get(id, Figures())._asdict().items()},
                    changes=listing(
                        list(_changes(base.get(id, Figures()), now, scores.sample.quantities[quantity].kind))
                    ),
                    quantity=quantity,
                    left_out=_left_out(scores, usual[id], ratios[id])
                    if variant.name in (WITHOUT_FAR, FLAGS["flagged.values"])
                    else "",
                )
                for id, now in _figures(own, ratios, scope, quantity).items()
            ]
            if variant.ratios is None or any(map(_matters, rows)):
                yield from rows


def _left_out(scores: Scores, usual: np.ndarray, fewer: np.ndarray) -> Text:
    return named(scores.sample, np.flatnonzero(~np.isnan(usual) & np.isnan(fewer)))


class Figures(NamedTuple):
    n: int = 0
    mean: float = nan
    cov: float = nan
    share_unsafe: float = nan
    verdict: str = ""
    rank: float = nan


def _figures(scores: Scores, ratios: Ratios, scope: str, quantity: str) -> dict[str, Figures]:
    """In the order of the ranking. Extrapolation is not ranked."""
    verdicts = (
        {row.method: (row.verdict, row.rank) for row in scores.standings(ratios).rows}
        if scope == IN_RANGE
        else dict.fromkeys(ratios, ("", nan))
    )
    sample, found = scores.sample, {}
    for id, verdict in verdicts.items():
        if len(positions := np.flatnonzero(~np.isnan(ratios[id]))) >= 2:
            own = ratios[id][positions]
            share_unsafe = (sample.quantities[quantity].kind.margin(own) < 1).mean()
            found[id] = Figures(sample.count(positions, quantity), own.mean(), cov(own), share_unsafe, *verdict)
    return found


def _changes(base: Figures, now: Figures, kind: Kind) -> Iterator[str]:
    comes_first = now.verdict in (WINNER, NO_WINNER) and base.verdict in (WORSE, "")
    if (base.verdict == WINNER) != (now.verdict == WINNER) or comes_first:
        yield RANKING
    changes_side = min(base.mean, now.mean) <= 1 - CLEARLY_OFF_ONE and max(base.mean, now.mean) >= 1 + CLEARLY_OFF_ONE
    if (
        kind.unsafe
        and min(base.n, now.n) >= FEWEST_FOR_SAFETY
        and (changes_side or abs(now.share_unsafe - base.share_unsafe) >= CLEAR_MOVE_OF_SHARE)
    ):
        yield SAFETY


def _matters(row: SensitivityRow) -> bool:
    return bool(row.changes) or abs(row.mean / row.base_mean - 1) >= MATTERS or abs(row.cov - row.base_cov) >= MATTERS
