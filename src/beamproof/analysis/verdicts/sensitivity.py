"""What each class's figures and verdict rest on."""

from collections.abc import Collection, Iterator, Mapping
from math import nan
from typing import NamedTuple

import numpy as np

from beamproof.analysis.pool.groups import IN_RANGE, Group
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested, with_excluded
from beamproof.analysis.pool.variants import FLAGS, OTHER_VALUE, assumptions, unflagged
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.analysis.tables.verdict_rows import SensitivityRow
from beamproof.analysis.tables.words import (
    FEWEST_FOR_SAFETY,
    NO_WINNER,
    RANKING,
    SAFETY,
    SET_ASIDE,
    UNSEEN_BY,
    WINNER,
    WITH_EXTRAPOLATION,
    WORSE,
)
from beamproof.analysis.verdicts.doubtful import named
from beamproof.analysis.verdicts.standings import Ratios, Standings
from beamproof.basics.notes import Note, listing
from beamproof.methods.base import Method
from beamproof.statistics.summary import cov
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantity import Kind

WITH_EXCLUDED = Note("with the rows that descriptions exclude")
WITHOUT_FAR = Note("without the tests that are far from every method")
MATTERS = 0.02  # the least change of a mean or a CoV for which an assumption is listed
CLEARLY_OFF_ONE, CLEAR_MOVE_OF_SHARE = 0.05, 0.3
Variants = dict[Note, Ratios]


def flagged_variants(sample: Sample, quantity: str) -> Variants:
    return {name: sample.ratios_among(rows) for name, rows in unflagged(sample, [quantity])}


def other_variants(tested: Tested, methods: Mapping[str, Method], far: np.ndarray) -> Variants:
    sample, test = tested.fair, tested.fair.table["test"]
    seen = sample.predictions[sample.predictions["seen"]].groupby("method")["position"]
    found = {Note(UNSEEN_BY, method=id): sample.ratios_among(~np.isin(test, test[positions])) for id, positions in seen}
    found[WITH_EXTRAPOLATION] = {id: sample.by_test(part) for id, part in sample.by_method.items()}
    usual, at = sample.ratios_in_range, {id: positions for id, (positions, _) in sample.ranges.items()}
    before = {id: work(methods[id], gather(methods[id], sample.table).at(at[id]), len(at[id])).value for id in at}
    for assumption in assumptions(sample, [methods[id] for id in at]):
        table, found[assumption.note] = assumption.in_data(sample), {}
        for id, part in sample.by_method.items():
            after = work(methods[id], assumption.inputs(methods[id], table, at[id]), len(part)).value
            found[assumption.note][id] = usual[id] * sample.by_test(part, before[id] / np.where(after > 0, after, nan))
    return found | {
        WITHOUT_FAR: sample.ratios_among(~far),
        WITH_EXCLUDED: with_excluded(sample, tested.parts).ratios_in_range,
    }


class Figures(NamedTuple):
    n: int = 0
    mean: float = nan
    cov: float = nan
    share_unsafe: float = nan
    verdict: str = ""
    rank: float = nan


def sensitivity_rows(
    sample: Sample, group: Group, barred: Mapping[str, str], main: Collection[str], variants: Variants
) -> Iterator[SensitivityRow]:
    """For the main methods, any that are set aside, and whichever comes first. They stand in the order of rank."""

    def standings_of(ratios: Ratios) -> Standings:
        return Standings(sample, {id: np.where(group.rows, values, nan) for id, values in ratios.items()}, barred)

    usual, quantity = standings_of(sample.ratios_in_range), sample.predictions["quantity"].iloc[0]
    shown = {*main, *usual.order[:1], *(id for id in barred if barred[id] == SET_ASIDE)}
    for name, ratios in variants.items():
        now = standings_of(ratios)
        if now.order == usual.order and all(np.array_equal(now.own[id], usual.own[id]) for id in now.order):
            continue
        rows = []
        for id in [id for id in now.order if id in shown or id == now.order[0]]:
            base, own = _figures(usual, id, quantity), _figures(now, id, quantity)
            lost = np.flatnonzero(np.isfinite(usual.ratios.get(id, nan)) & np.isnan(now.ratios[id]))
            rows.append(
                SensitivityRow(
                    dataset=POOL,
                    subset=group.name,
                    scope=IN_RANGE,
                    variant=name,
                    method=id,
                    **own._asdict(),
                    **{f"base_{column}": value for column, value in base._asdict().items()},
                    changes=listing(list(_changes(base, own, sample.quantities[quantity].kind))),
                    quantity=quantity,
                    left_out=named(sample, lost) if name in (WITHOUT_FAR, FLAGS["flagged.values"]) else "",
                )
            )
        if name.kind != OTHER_VALUE or any(map(_matters, rows)):
            yield from rows


def _figures(standings: Standings, id: str, quantity: str) -> Figures:
    if id not in standings.own:
        return Figures()
    sample, own = standings.sample, standings.own[id]
    return Figures(
        n=sample.count(np.flatnonzero(np.isfinite(standings.ratios[id])), quantity),
        mean=own.mean(),
        cov=cov(own),
        share_unsafe=(sample.quantities[quantity].kind.margin(own) < 1).mean(),
        verdict=standings.verdict(id),
        rank=standings.ranks.get(id, nan),
    )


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
