"""Where the methods are unsafe within their ranges: trends, low fractiles and design values."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import isfinite

from beamproof.analysis.fair.rows import FairDesignRow, FairScatterRow, FairTrendRow
from beamproof.analysis.groups import ALL, IN_RANGE, in_scope
from beamproof.analysis.rows import TrendRow
from beamproof.report.content.comparison import series_cell, table_by_group
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.model import Block, Figure, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, percent
from beamproof.statistics.trends import CLEAR
from beamproof.vocabulary.quantities import NOT_RESISTANCES

MOST_TRENDS_NAMED = 2


def section(results: Results, quantity: str) -> Iterator[Block]:
    is_resistance = quantity not in NOT_RESISTANCES
    blocks = [*_trend_figure(results, quantity), *_trends(results, quantity)]
    if is_resistance:
        blocks += _low_tail(results, quantity)
    if blocks := [*blocks, *_design_values(results, quantity)]:
        yield Heading("Trends and safety, in range" if is_resistance else "Trends, in range")
        yield from blocks


def _trend_figure(results: Results, quantity: str) -> Iterator[Figure]:
    sample = results.fair_samples[quantity]
    for whole, id in product(results.groups(quantity).wholes, results.methods_by_standing(quantity)):
        if trends := results.rows(FairTrendRow, quantity=quantity, subset=whole.name, method=id):
            part = dict(in_scope(sample, whole, IN_RANGE))[id]
            panels = [
                plots.trend_panel(
                    results.marked(id),
                    sample.quantities[row.input],
                    sample.table[row.input][part["position"]],
                    part,
                    row,
                    results.colours[id],
                )
                for row in trends
            ]
            caption = (
                f"Ratio against each main input{'' if whole.name == ALL else f' ({whole.name})'}, with the "
                "trend of its logarithm over the middle 90 % of that input, taken alone."
            )
            yield replace(
                plots.figure(f"{results.subject(quantity).key}_trends", caption, panels, 1.8),
                explorer=[quantity, "trend"],
            )
            return


def _size(trend: TrendRow) -> tuple[bool, float]:
    """Those that hold with the other inputs constant come first."""
    low, high = (
        (trend.partial_ratio_at_low, trend.partial_ratio_at_high)
        if trend.partial_words
        else (trend.ratio_at_low, trend.ratio_at_high)
    )
    return bool(trend.partial_words), max(high / low, low / high)


def _trends(results: Results, quantity: str) -> Iterator[Block]:
    def change(low: float, high: float, words: str) -> str:
        return f"{fixed(low, 2)} to {fixed(high, 2)}{'*' if words else ''}" if isfinite(low) else NONE

    def rows(group: str) -> Iterator[list[str]]:
        for id in results.summaries(quantity, group):
            named = [
                row
                for row in results.rows(FairTrendRow, quantity=quantity, subset=group, method=id)
                if row.words or row.partial_words
            ]
            for row in sorted(named, key=_size, reverse=True)[:MOST_TRENDS_NAMED]:
                words = (row.partial_words or row.words) + (
                    " (one laboratory)" if row.resampled_by == "specimen" else ""
                )
                yield [
                    results.marked(id),
                    words,
                    change(row.ratio_at_low, row.ratio_at_high, row.words),
                    change(row.partial_ratio_at_low, row.partial_ratio_at_high, row.partial_words),
                ]

    rule = (
        f"the 95 % interval of its slope excludes zero and the ratio changes by {percent(CLEAR - 1)} or more "
        "over the middle 90 % of the input"
    )
    caption = (
        f"The largest trends, up to {MOST_TRENDS_NAMED} for each method, as the ratio from low to high input; "
        "fair_trends.csv has all. "
        f"* marks where {rule}. Up to one in twenty of those tried is marked by chance, and one marked only alone "
        "may belong to another input."
    )
    tables = list(
        table_by_group(
            results.groups(quantity).wholes,
            f"{results.subject(quantity).key}_trends",
            caption,
            ["Method", "Trend", "Taken alone", "Others held constant"],
            rows,
        )
    )
    yield from tables
    if (tried := results.rows(FairTrendRow, quantity=quantity)) and not tables:
        if any(isfinite(row.ci_low) for row in tried):
            yield Paragraph(
                f"These tests show no trend, which does not prove that there is none. One is named where {rule}."
            )
        else:
            yield Paragraph("No trend can be judged: the series are unknown or too few.")


def _low_tail(results: Results, quantity: str) -> Iterator[Table]:
    def p_value(p: float) -> str:
        return "< 0.001" if p < 0.001 else fixed(p)

    def rows(group: str) -> Iterator[list[str]]:
        for id, row in results.summaries(quantity, group).items():
            fractiles = [fixed(row.fractile_5, 2), fixed(row.fractile_5_lognormal, 2), p_value(row.lognormal_p)]
            yield [
                results.marked(id),
                percent(row.share_unsafe),
                *fractiles,
                *(f"{count:.0f}" for count in row.demerit_counts),
                fixed(row.demerit, 2),
            ]

    columns = [
        "Method",
        "Unsafe",
        "5 % fractile",
        "If log-normal",
        "p",
        "Below 0.5",
        "To 0.85",
        "To 1.15",
        "To 2",
        "Above",
        "Demerit",
    ]
    caption = (
        "The low tail in range, the counts in Collins's classes of the ratio, and his demerit points per "
        "test. A p below "
        "0.05 speaks against the lognormal model (Shapiro–Wilk)."
    )
    return table_by_group(
        results.groups(quantity).classes, f"{results.subject(quantity).key}_safety", caption, columns, rows
    )


def _design_values(results: Results, quantity: str) -> Iterator[Table]:
    def design(group: str) -> Iterator[list[str]]:
        for row in results.rows(FairDesignRow, quantity=quantity, subset=group):
            factors = (row.b, row.v_delta, row.v_rt, row.characteristic_factor, row.design_factor, row.partial_factor)
            yield [
                results.marked(row.method),
                f"{row.n:,}",
                series_cell(row.series),
                *map(fixed, factors),
                "wild tests" if row.note else "",
            ]

    def scatter(group: str) -> Iterator[list[str]]:
        for row in results.rows(FairScatterRow, quantity=quantity, subset=group):
            yield [results.marked(row.method), str(row.series), fixed(row.sd_between), fixed(row.sd_within)]

    caption = (
        "EN 1990 Annex D.8 on the tests in range: the factors that turn a prediction rt from mean values into a "
        "characteristic and a design value, and their ratio γM. They take the tests as independent and lognormal, so "
        "from few series they hold for those laboratories only."
    )
    yield from table_by_group(
        results.groups(quantity).classes,
        f"{results.subject(quantity).key}_design",
        caption,
        ["Method", "n", "Series", "b", "Vδ", "Vrt", "rk/rt", "rd/rt", "γM", "Caution"],
        design,
    )
    caption = "Standard deviations of ln(ratio) between and within series, in range, from a mixed model."
    columns = ["Method", "Series", "Between", "Within"]
    yield from table_by_group(
        results.groups(quantity).wholes, f"{results.subject(quantity).key}_scatter", caption, columns, scatter
    )
