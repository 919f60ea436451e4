"""The statistics of a method's ratios, and the summary: each method as published, on each dataset."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.cautions import about_intervals, about_wild_tests
from beamproof.analysis.pool.groups import ALL, IN_RANGE, is_covered
from beamproof.analysis.pool.pooling import sample_of
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import SummaryRow
from beamproof.analysis.tables.storing import Row
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.tables.words import NOT_FLEXURAL, OUTSIDE_RANGE, SPECIAL, UNSEEN
from beamproof.basics.notes import Note, Text, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import may_have_seen_tests
from beamproof.methods.typed.on_tables import holds
from beamproof.statistics import summary
from beamproof.statistics.clusters import choose_clusters

Masks = Mapping[str, np.ndarray]  # by the name of a subset, over a sample's specimens


def statistics_of(sample: Sample, predictions: pd.DataFrame, seed: int) -> dict[str, Any]:
    """The columns of `Statistics`, for some of one method's predictions."""
    ratios, positions = predictions["ratio"].to_numpy(), predictions["position"].to_numpy()
    quantity, clusters = predictions["quantity"].iloc[0], choose_clusters(*sample.groups(positions))
    kind, intervals = sample.quantities[quantity].kind, summary.intervals(ratios, clusters, seed)
    classes = ("n_below_0_5", "n_0_5_to_0_85", "n_0_85_to_1_15", "n_1_15_to_2", "n_from_2")
    return {
        **summary.spread(ratios)._asdict(),
        **intervals._asdict(),
        **dict(zip(classes, summary.demerit_counts(ratios), strict=True)),
        **(summary.low_tail(ratios)._asdict() if kind.is_resistance else {}),
        "share_unsafe": (kind.margin(ratios) < 1).mean() if kind.unsafe else np.nan,
        "lognormal_p": summary.lognormal_p(ratios),
        "n": sample.count(positions, quantity),
        "rows": len(ratios),
        "quantity": quantity,
        "note": together(about_intervals(clusters, intervals), about_wild_tests(sample, positions, ratios)),
    }


def by_bars(predictions: pd.DataFrame, subset: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """Tests with both FRP and steel bars make two subsets."""
    if predictions["bars"].nunique() > 1:
        for bars, part in predictions.groupby("bars"):
            yield str(bars) if subset == ALL else f"{subset}, {bars}", part
    elif len(predictions):
        yield subset, predictions


def _samples(tested: Tested, setup: StudySetup) -> Iterator[tuple[str, Sample]]:
    """Each dataset, and if there are several their pool. A paper's formulas also have all the paper's tables as one."""
    if len(tested.parts) == 1:
        yield tested.parts[0][0].name, tested.published
        return
    yield from ((part[0].name, sample_of(*part)) for part in tested.parts)
    yield tested.pool.name, tested.published
    for paper in setup.extras:
        parts = [
            (one, part[part["method"].isin(paper.formulas)]) for one, part in tested.parts if one.name in paper.datasets
        ]
        if len(parts) > 1:
            yield ", ".join(one.name for one, _ in parts), tested.pool.sample(parts)


def summarise(tested: Tested, setup: StudySetup, training: list[TrainingRow]) -> Iterator[Row]:
    subsets = setup.subject(tested.quantity, tested.pool.quantities).subsets
    seen = tested.held_out.groupby("method")[["dataset", "row"]]
    for name, sample in _samples(tested, setup):
        masks = {subset: holds(condition, sample.specimens) for subset, condition in subsets.items()}
        if tested.quantity == "V_test" and (is_flexural := sample.flagged("flagged.flexure")).any():
            masks = {NOT_FLEXURAL: ~is_flexural} | masks
        unseen = {
            about.method: np.full(len(sample.specimens), True) for about in training if about.flattered != "unknown"
        }
        for id, rows in seen:
            if id in unseen:
                places = pd.MultiIndex.from_frame(sample.specimens[["dataset", "row"]])
                unseen[id] = ~places.isin(pd.MultiIndex.from_frame(rows))
        for id in sample.by_method:
            method, own = setup.methods[id], ({UNSEEN: unseen[id]} if id in unseen else {}) | masks
            yield from setup.memory.rows(method, _summary_rows, sample, name, method, own, setup.settings.seed)
        for statistic in [one for extra in setup.extras for one in extra.statistics]:
            yield from statistic(replace(sample, name=name))


def _summary_rows(sample: Sample, name: str, method: Method, subsets: Masks, seed: int) -> Iterator[SummaryRow]:
    part = sample.by_method[method.id]
    inside, covered = (part["status"] == "ok").to_numpy(), is_covered(part)
    masks = {ALL: np.full(len(part), True), IN_RANGE: inside, OUTSIDE_RANGE: ~inside}
    masks |= {SPECIAL: covered} if (covered != inside).any() else {}
    masks |= {subset: rows[part["position"]] for subset, rows in subsets.items()}
    for subset, rows in masks.items():
        for title, chosen in by_bars(part[rows], subset):
            row = SummaryRow(dataset=name, method=method.id, subset=title, **statistics_of(sample, chosen, seed))
            row.note = together(row.note, _about_fairness(method, chosen["status"], subset))
            yield row


def _about_fairness(method: Method, statuses: pd.Series, subset: str) -> Text:
    outside = int((statuses != "ok").sum())
    faults = [Note("{n} of these tests lie outside its range", n=outside)] if outside else []
    if may_have_seen_tests(method) and subset != UNSEEN:
        faults.append(Note("it may have been fitted to these tests"))
    return Note("{faults: and }: quote {table}.csv", faults=faults, table="overview") if faults else ""


def spreads(predictions: pd.DataFrame, curves: Collection[str] = ()) -> pd.DataFrame:
    """The first columns of the summary, for all counted predictions and for those in range. Of `curves`, n counts
    the beams."""
    rows = []
    for (dataset, id), part in counted(predictions).groupby(["dataset", "method"]):
        for subset, tests in (*by_bars(part, ALL), *by_bars(part[part["status"] == "ok"], IN_RANGE)):
            n = len(tests.drop_duplicates(["series", "specimen"]) if part["quantity"].iloc[0] in curves else tests)
            rows.append((dataset, id, subset, *summary.spread(tests["ratio"].to_numpy())._replace(n=n)))
    return pd.DataFrame(rows, columns=["dataset", "method", "subset", *summary.Spread._fields])
