"""How the methods compare: the ranking, the plots, the datasets and the subsets."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from beamproof.analysis.rows import RankingRow, SummaryRow
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.model import Block, Figure, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, listed, span
from beamproof.statistics.comparison import UNDECIDED
from beamproof.study.folder import POOL

MOST_PANELS = 9
DATASETS_PER_TABLE = 3
IN_SAMPLE = " † Fitted to some of these tests."


def section(results: Results, quantity: str) -> Iterator[Block]:
    yield Heading("Comparison")
    key, ranking, summaries = results.subject(quantity).key, results.ranking(quantity), results.summaries(quantity)
    dagger = IN_SAMPLE if any(results.is_in_sample(id, quantity) for id in summaries) else ""
    in_range = results.summaries(quantity, "in_range")
    rows = [
        [
            results.marked(id, quantity),
            f"{row.n:,}",
            fixed(row.mean),
            span(row.mean_low, row.mean_high),
            fixed(row.cov),
        ]
        + [fixed(row.min, 2), fixed(row.max, 2)]
        + _short(in_range.get(id))
        for id, row in summaries.items()
    ]
    columns = [
        "Method",
        "n",
        "Mean",
        "95 % interval",
        "CoV",
        "Min",
        "Max",
        "n in range",
        "Mean in range",
        "CoV in range",
    ]
    caption = "Measured/predicted on all tests that a method can compute, and on those within its range of validity."
    yield Table(f"{key}_summary", caption + dagger, columns, rows)
    outside = [id for id, row in summaries.items() if id not in in_range or in_range[id].n < row.n / 2]
    if outside:
        yield Paragraph(
            f"Most of the tests lie outside the range of {listed(outside, 12)}. Judge such a method by its figures in "
            "range: the rest shows how it extrapolates."
        )

    if len(ranking) > 1:
        yield _ranking_table(results, quantity, ranking, dagger)
        yield _ranking_figure(results, quantity, ranking)
    yield _parity_figure(results, quantity)
    yield from _by_dataset(results, quantity, dagger)
    yield from _by_subset(results, quantity)


def _short(summary: SummaryRow | None) -> list[str]:
    return [f"{summary.n:,}", fixed(summary.mean), fixed(summary.cov)] if summary else ["0", NONE, NONE]


def _ranking_table(results: Results, quantity: str, ranking: list[RankingRow], dagger: str) -> Table:
    rows = [
        [
            str(row.rank),
            results.marked(row.method, quantity),
            fixed(row.mean),
            fixed(row.cov),
            span(row.cov_low, row.cov_high),
        ]
        + [fixed(row.behind_best), span(row.ci_low, row.ci_high), row.verdict]
        for row in ranking
    ]
    caption = f"Ranking on the {ranking[0].n:,} tests that these methods share."
    if ranking[0].resampled_by:
        caption += f" Intervals come from a bootstrap by {ranking[0].resampled_by}, paired for the difference."
    if unranked := [id for id in results.summaries(quantity) if id not in {row.method for row in ranking}]:
        caption += f" Not ranked, for covering too few of the tests: {listed(unranked)}."
    columns = ["Rank", "Method", "Mean", "CoV", "95 % interval", "CoV above the first", "95 % interval", "Verdict"]
    return Table(f"{results.subject(quantity).key}_ranking", caption + dagger, columns, rows)


def _ranking_figure(results: Results, quantity: str, ranking: list[RankingRow]) -> Figure:
    by_method, intervals, boxes = results.samples[quantity].by_method, [], [plots.rule("x", 1)]
    for index, row in enumerate(ranking):
        colour, ratios = results.colours[row.method], by_method[row.method]["ratio"]
        intervals.append(plots.interval_layer(index, row.cov, row.cov_low, row.cov_high, colour))
        boxes.append(plots.layer("box", np.quantile(ratios, [0.05, 0.25, 0.5, 0.75, 0.95]), [index], colour))
    names = [results.marked(row.method, quantity) for row in ranking]
    panels = [
        plots.panel("CoV [-]", "", intervals, rows=names),
        plots.panel("measured/predicted [-]", "", boxes, rows=[""] * len(names), log="x"),
    ]
    caption = (
        "Left: CoV on the shared tests, with its 95 % interval where there is one. Right: distribution of the "
        "ratio; the box spans the quartiles, the line 5 to 95 %."
    )
    return plots.figure(f"{results.subject(quantity).key}_ranking", caption, panels, 0.55 + 0.17 * len(names), 2)


def _parity_figure(results: Results, quantity: str) -> Figure:
    ids, by_method = list(results.summaries(quantity)), results.samples[quantity].by_method
    # Where not all fit, the user's own are shown first, and then those that scatter least.
    shown = sorted(sorted(ids, key=lambda id: results.methods[id].built_in)[:MOST_PANELS], key=ids.index)
    panels = [plots.parity_panel(id, by_method[id], results.colours[id]) for id in shown]
    caption = "Measured against predicted, with the line of equality. Hollow points lie outside the method's range."
    return replace(
        plots.figure(f"{results.subject(quantity).key}_parity", caption, panels, 2.05), explorer=[quantity, "parity"]
    )


def _by_dataset(results: Results, quantity: str, dagger: str) -> Iterator[Table]:
    names = results.dataset_names(quantity)
    for start in range(0, len(names) if len(names) > 1 else 0, DATASETS_PER_TABLE):
        group = {name: results.summaries(quantity, dataset=name) for name in names[start : start + DATASETS_PER_TABLE]}
        ranks = {(name, row.method): str(row.rank) for name in group for row in results.ranking(quantity, dataset=name)}
        rows = [
            [
                results.marked(id, quantity),
                *(cell for name, own in group.items() for cell in (*_short(own.get(id)), ranks.get((name, id), NONE))),
            ]
            for id in results.summaries(quantity)
        ]
        columns = ["Method", *(label for name in group for label in (f"n in {name}", "Mean", "CoV", "Rank"))]
        suffix = f"_{start // DATASETS_PER_TABLE + 1}" if start else ""
        yield Table(
            f"{results.subject(quantity).key}_datasets{suffix}", "Each dataset by itself." + dagger, columns, rows
        )


def _by_subset(results: Results, quantity: str) -> Iterator[Table]:
    subject, rows = results.subject(quantity), []
    for name, condition in subject.subsets.items():
        if ranking := results.ranking(quantity, name):
            best, ties = ranking[0], [row.method for row in ranking if row.verdict == UNDECIDED]
            judged = listed(ties, 2) or ("none" if best.resampled_by else "too few tests to tell")
            rows.append(
                [
                    name,
                    condition,
                    f"{best.n:,}",
                    results.marked(best.method, quantity),
                    fixed(best.mean),
                    fixed(best.cov),
                    judged,
                ]
            )
    if rows:
        columns = ["Subset", "Condition", "n", "Least scatter", "Mean", "CoV", "Cannot be told apart from"]
        yield Table(
            f"{subject.key}_subsets",
            "The leading method in each subset. Conditions are in N, mm and MPa.",
            columns,
            rows,
        )
    everything = [
        [
            row.dataset,
            row.method,
            row.subset,
            *_short(row),
            fixed(row.sd),
            span(row.cov_low, row.cov_high),
        ]
        for row in results.rows(SummaryRow, quantity=quantity)
        if row.dataset != POOL or len(results.dataset_names(quantity)) > 1
    ]
    columns = ["Dataset", "Method", "Subset", "n", "Mean", "CoV", "SD", "95 % interval of the CoV"]
    yield Table(f"{subject.key}_everything", "Every dataset, method and subset", columns, everything, detail=True)
