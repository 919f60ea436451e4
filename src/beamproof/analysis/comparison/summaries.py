"""Summaries, rankings, trends and design values of the methods on one sample."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from itertools import combinations
from math import isnan
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.variation import scatter_from_variables
from beamproof.analysis.cautions import about_fairness, about_intervals, about_wild_tests, with_note
from beamproof.analysis.comparison.trends import trend_rows
from beamproof.analysis.pool.groups import of_one_material
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import ComparisonRow, DesignValueRow, RankingRow, ScatterRow, SummaryRow
from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.analysis.tables.words import LOW_TAIL, NO_WINNER, WINNER
from beamproof.analysis.verdicts.standings import Standings
from beamproof.basics.notes import Note, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import may_have_seen_tests
from beamproof.methods.typed.on_tables import holds
from beamproof.reading.dataset import SCREENING_COLUMNS
from beamproof.statistics import design_values, summary
from beamproof.statistics.clusters import choose_clusters, clusters_of
from beamproof.statistics.trends import split_scatter
from beamproof.study.settings import Variation
from beamproof.vocabulary.quantity import Kind

# A method that covers less than this share of the best-covered one's specimens would shrink everyone's comparison.
RANKED_COVERAGE = 0.8
Predictions = dict[str, pd.DataFrame]  # by method


def compare_sample(sample: Sample, setup: StudySetup) -> Tables:
    added = [row for extra in setup.extras for statistic in extra.statistics for row in statistic(sample)]
    return tabulate([*_compare_methods(sample, setup), *added])


def compare_pool(tested: Tested, setup: StudySetup) -> Tables:
    """The pool of one dataset is that dataset, which has its comparison already."""
    if len(tested.parts) == 1:
        return {}
    repeats = pd.DataFrame(tested.pool.repeats, columns=SCREENING_COLUMNS)
    return compare_sample(tested.published, setup) | {"screening": repeats}


def _compare_methods(sample: Sample, setup: StudySetup) -> Iterator[Row]:
    methods, settings, recall = setup.methods, setup.settings, setup.memory.rows
    for quantity in sorted({methods[id].predicts for id in sample.by_method}):
        ids = [id for id in sample.by_method if methods[id].predicts == quantity]
        subject = setup.subject(quantity, sample.quantities)
        for subset, chosen in _subsets(sample, ids, subject.subsets):
            for id, part in chosen.items():
                rows = recall(methods[id], summary_rows, sample, id, subset, part, quantity, settings.seed)
                yield from with_note(rows, about_fairness(methods[id], part["status"], "overview"))
            if subset != "in_range":
                yield from _rank(sample, subset, chosen, quantity, setup)
        for id in ids:
            part = sample.by_method[id]
            unfair = partial(about_fairness, methods[id], part["status"])
            trends = recall(methods[id], trend_rows, sample, id, part, quantity, subject.inputs)
            yield from with_note(trends, unfair("fair_trends"))
            yield from with_note(recall(methods[id], scatter_rows, sample, methods[id], part), unfair("fair_scatter"))
            yield from recall(
                methods[id],
                design_rows,
                sample,
                methods[id],
                of_one_material(sample, part),
                settings.variation,
                "fair_design_values",
            )


def _subsets(sample: Sample, ids: list[str], conditions: Mapping[str, str]) -> Iterator[tuple[str, Predictions]]:
    parts = {id: sample.by_method[id][["position", "ratio", "status", "quantity"]] for id in ids}
    yield "all", parts
    yield "in_range", {id: inside for id, part in parts.items() if len(inside := part[part["status"] == "ok"])}
    for name, condition in conditions.items():
        member = holds(condition, sample.specimens)
        yield name, {id: inside for id, part in parts.items() if len(inside := part[member[part["position"]]])}


def summary_rows(
    sample: Sample, id: str, subset: str, part: pd.DataFrame, quantity: str, seed: int
) -> Iterator[SummaryRow]:
    ratios = part["ratio"].to_numpy()
    clusters = choose_clusters(*sample.groups(part["position"].to_numpy()))
    counts, intervals = summary.demerit_counts(ratios), summary.intervals(ratios, clusters, seed)
    yield SummaryRow(
        dataset=sample.name,
        method=id,
        subset=subset,
        quantity=quantity,
        note=together(
            about_intervals(clusters, intervals), about_wild_tests(sample, part["position"].to_numpy(), ratios)
        ),
        lognormal_p=summary.lognormal_p(ratios),
        n_below_0_5=counts[0],
        n_0_5_to_0_85=counts[1],
        n_0_85_to_1_15=counts[2],
        n_1_15_to_2=counts[3],
        n_from_2=counts[4],
        **summary.spread(ratios)._replace(n=sample.count(part["position"], quantity))._asdict(),
        **intervals._asdict(),
        **_unsafe_side(sample.quantities[quantity].kind, ratios),
    )


def _unsafe_side(kind: Kind, ratios: np.ndarray) -> dict[str, Any]:
    if kind.is_resistance:
        return summary.low_tail(ratios)._asdict()
    return {"share_unsafe": (kind.margin(ratios) < 1).mean()} if kind.unsafe else {}


def spreads(predictions: pd.DataFrame, curves: Collection[str] = ()) -> pd.DataFrame:
    """The first columns of summary.csv, for all counted predictions and for those in range. Of `curves`, n counts
    the beams."""
    usable, keys = counted(predictions), ["dataset", "method", "subset"]
    both = pd.concat([usable.assign(subset="all"), usable[usable["status"] == "ok"].assign(subset="in_range")])
    rows = []
    for key, part in both.groupby(keys):
        tests = part.drop_duplicates(["series", "specimen"]) if part["quantity"].iloc[0] in curves else part
        rows.append((*key, *summary.spread(part["ratio"].to_numpy())._replace(n=len(tests))))
    return pd.DataFrame(rows, columns=[*keys, *summary.Spread._fields])


def _rank(sample: Sample, subset: str, parts: Predictions, quantity: str, setup: StudySetup) -> Iterator[Row]:
    """The standings on the tests that all the well-covered methods have, within their ranges or not."""
    parts = {id: of_one_material(sample, part) for id, part in parts.items()}
    most = max(map(len, parts.values()), default=0)
    by_test = {
        id: part.set_index(sample.table["test"][part["position"]])
        for id, part in parts.items()
        if len(part) >= RANKED_COVERAGE * most
    }
    shared = pd.DataFrame({id: part["ratio"] for id, part in by_test.items()}).dropna().sort_index()
    if len(shared) < 2:
        return
    over_sample = shared.reindex(range(len(sample.specimens)))
    flattered = [id for id in by_test if may_have_seen_tests(setup.methods[id])]
    standings = Standings(sample, {id: over_sample[id].to_numpy() for id in by_test}, flattered)
    unfair = {
        id: about_fairness(setup.methods[id], by_test[id]["status"][shared.index], "fair_ranking") for id in by_test
    }
    n = sample.count(shared.index.to_numpy(), quantity)
    for ids in combinations([standing.method for standing in standings.rows], 2):
        _, pair = standings.pairs[frozenset(ids)]
        note = together(*(Note("{method}: {what}", method=id, what=unfair[id]) for id in ids if unfair[id]))
        yield ComparisonRow(dataset=sample.name, subset=subset, n=n, quantity=quantity, note=note, **pair._asdict())
    clusters = choose_clusters(*sample.groups(shared.index.to_numpy()))
    for place, standing in enumerate(standings.rows, 1):
        id = standing.method
        ratios = standings.ratios[id]
        intervals = summary.intervals(ratios, clusters, setup.settings.seed)
        yield RankingRow(
            dataset=sample.name,
            subset=subset,
            rank=place,
            method=id,
            n=n,
            mean=ratios.mean(),
            cov=summary.cov(ratios),
            cov_low=intervals.cov_low,
            cov_high=intervals.cov_high,
            behind_best=standing.behind_first,
            ci_low=standing.ci_low,
            ci_high=standing.ci_high,
            verdict={WINNER: "best", NO_WINNER: "first"}.get(standing.verdict, standing.verdict),
            resampled_by=intervals.resampled_by,
            quantity=quantity,
            note=together(unfair[id], about_intervals(clusters, intervals)),
        )


def scatter_rows(sample: Sample, method: Method, part: pd.DataFrame) -> Iterator[ScatterRow]:
    series = clusters_of(sample.groups(part["position"].to_numpy())[0], "series")
    if split := split_scatter(part["ratio"].to_numpy(), series):
        yield ScatterRow(
            dataset=sample.name,
            method=method.id,
            n=sample.count(part["position"], method.predicts),
            series=series.size,
            quantity=method.predicts,
            **split._asdict(),
        )


def design_rows(
    sample: Sample, method: Method, part: pd.DataFrame, variation: Variation, rather: str = ""
) -> Iterator[DesignValueRow]:
    """`rather` is the table to quote instead, where these tests are no fair ones."""
    if sample.quantities[method.predicts].kind.is_resistance and len(part) >= design_values.FEWEST_TESTS:
        positions = part["position"].to_numpy()
        v_rt = scatter_from_variables(method, sample, positions, variation)
        factors = design_values.design_values(part["measured"].to_numpy(), part["predicted"].to_numpy(), v_rt)
        note = together(
            about_fairness(method, part["status"], rather) if rather else "",
            about_wild_tests(sample, positions, part["ratio"].to_numpy()),
            Note(LOW_TAIL, share=100 * factors.n_below_characteristic / len(part))
            if design_values.too_many_below(factors.n_below_characteristic, len(part))
            else "",
            Note("no design value: too few tests for this scatter") if isnan(factors.design_factor) else "",
        )
        yield DesignValueRow(
            dataset=sample.name, method=method.id, n=len(part), quantity=method.predicts, note=note, **factors._asdict()
        )
