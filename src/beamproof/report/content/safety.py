"""Where the methods are unsafe: trends, low fractiles and design values."""

from collections.abc import Iterator
from dataclasses import replace
from math import isfinite, nan

from beamproof.analysis.rows import DesignValueRow, ScatterRow, TrendRow
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, percent
from beamproof.statistics.trends import CLEAR, STRONG
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import NOT_RESISTANCES

MOST_TRENDS_NAMED = 2


def section(results: Results, quantity: str) -> Iterator[Block]:
    is_resistance = quantity not in NOT_RESISTANCES
    trends = list(_trends(results, quantity))
    if trends or is_resistance:
        yield Heading("Trends and safety" if is_resistance else "Trends")
        yield from trends
    if is_resistance:
        yield _low_tail(results, quantity)
    yield from _design_values(results, quantity)


def _size(trend: TrendRow) -> float:
    return max(trend.ratio_at_high / trend.ratio_at_low, trend.ratio_at_low / trend.ratio_at_high)


def _trends(results: Results, quantity: str) -> Iterator[Block]:
    sample, key = results.samples[quantity], results.subject(quantity).key
    by_method = {
        id: results.rows(TrendRow, quantity=quantity, dataset=POOL, method=id) for id in results.summaries(quantity)
    }
    leader = next((id for id, trends in by_method.items() if trends), None)
    if leader is None:
        return
    part = sample.by_method[leader]
    panels = [
        plots.trend_panel(
            leader,
            sample.quantities[row.input],
            sample.table[row.input][part["position"]],
            part,
            row,
            results.colours[leader],
        )
        for row in by_method[leader]
    ]
    caption = "Ratio against each main input, with the trend of its logarithm over the middle 90 % of the input."
    yield replace(plots.figure(f"{key}_trends", caption, panels, 1.8), explorer=[quantity, "trend"])

    rows = [
        [id, row.words, f"{fixed(row.ratio_at_low, 2)} to {fixed(row.ratio_at_high, 2)}", row.strength]
        for id, trends in by_method.items()
        for row in sorted((row for row in trends if row.words), key=_size, reverse=True)[:MOST_TRENDS_NAMED]
    ]
    rule = (
        "A trend is named where the 95 % interval of its slope excludes zero and the ratio changes by "
        f"{percent(CLEAR - 1)} (clear) or {percent(STRONG - 1)} (strong)."
    )
    if rows:
        caption = f"The largest trends, up to {MOST_TRENDS_NAMED} for each method; trends.csv has all. {rule}"
        yield Table(f"{key}_trends", caption, ["Method", "Trend", "Ratio, low to high input", "Strength"], rows)
    else:
        yield Paragraph(f"No method shows a clear trend. {rule}")


def _low_tail(results: Results, quantity: str) -> Table:
    rows = [
        [id, percent(row.share_unsafe), fixed(row.fractile_5, 2), fixed(row.fractile_5_lognormal, 2)]
        + [NONE if not isfinite(row.lognormal_p) else "< 0.001" if row.lognormal_p < 0.001 else fixed(row.lognormal_p)]
        + [*(f"{count:.0f}" for count in row.demerit_counts), fixed(row.demerit, 2)]
        for id, row in results.summaries(quantity).items()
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
        "The low tail, the counts in Collins's classes of the ratio, and his demerit points per test. A p below "
        "0.05 speaks against the lognormal model (Shapiro–Wilk)."
    )
    return Table(f"{results.subject(quantity).key}_safety", caption, columns, rows)


def _design_values(results: Results, quantity: str) -> Iterator[Table]:
    design = {
        row.method: [row.b, row.v_delta, row.v_rt, row.characteristic_factor, row.design_factor, row.partial_factor]
        for row in results.rows(DesignValueRow, quantity=quantity, dataset=POOL)
    }
    scatter = {
        row.method: [row.sd_between, row.sd_within] for row in results.rows(ScatterRow, quantity=quantity, dataset=POOL)
    }
    columns, caption = ["Method"], ""
    rows = {id: [id] for id in results.summaries(quantity) if id in design or id in scatter}
    if design:
        columns += ["b", "Vδ", "Vrt", "rk/rt", "rd/rt", "γM"]
        caption += (
            "EN 1990 Annex D.8: the factors that turn a prediction rt from mean values into a characteristic and a "
            "design value, and their ratio γM. They take the tests as independent and lognormal. "
        )
        for id, row in rows.items():
            row += map(fixed, design.get(id, [nan] * 6))
    if scatter:
        columns += ["SD between series", "SD within series"]
        caption += "The standard deviations are those of ln(ratio) in a mixed model."
        for id, row in rows.items():
            row += map(fixed, scatter.get(id, [nan] * 2))
    if rows:
        yield Table(f"{results.subject(quantity).key}_design", caption.strip(), columns, list(rows.values()))
