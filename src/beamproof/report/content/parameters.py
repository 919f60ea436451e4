"""How the ratios, and the user's own results, move with the inputs: for the main formula, and as evidence for each."""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.pool.groups import ALL, Group
from beamproof.analysis.tables.verdict_rows import TrendRow
from beamproof.basics.notes import later
from beamproof.report.content.by_group import table_by_group
from beamproof.report.content.results import Results
from beamproof.report.content.tested import VARIES, extent, varying
from beamproof.report.figures import plots
from beamproof.report.language import clauses, say, sentences
from beamproof.report.model import Block, Figure, Heading, Paragraph
from beamproof.report.text import fixed, from_to, headers, percent
from beamproof.statistics.words import CLEAR

WITH_OTHERS_CONSTANT = later("With the other inputs constant, the ratio of {method} goes {moves}.")
NOT_ALL_CONSTANT = later("The ratio of {method} goes {moves}, which another input may explain.")
NO_TREND = later("These test series establish no trend of {method}, which does not rule one out.")
MOST_PANELS, MOST_NAMED, MOST_FIGURES = 9, 2, 3
FEWEST_TO_PLOT = 3


def _columns(panels: list[plots.Panel]) -> int:
    return 2 if len(panels) == 4 else 3


def main_whole(results: Results, quantity: str, id: str) -> Group:
    """Unlike forms of test are never pooled. That of the user's own tests comes first, else that with most in range."""
    part = results.fair_samples[quantity].by_method[id]
    own = part[part["dataset"].isin(results.highlighted(quantity))] if results.own(quantity) else part[:0]
    choices = (own, part[part["status"] == "ok"], part)
    return max(results.groups(quantity).wholes, key=lambda one: [one.rows[rows["position"]].sum() for rows in choices])


def trend_figure(results: Results, quantity: str, id: str, name: str) -> Figure | None:
    """Against the subject's main inputs, and for a user's formula against its own too."""
    sample, method, whole = results.fair_samples[quantity], results.methods[id], main_whole(results, quantity, id)
    part = sample.by_method[id][whole.rows[sample.by_method[id]["position"]]]
    rows = results.rows(TrendRow, quantity=quantity, subset=whole.name, method=id)
    trends = {row.input: row for row in rows if row.words}
    names, positions = (
        [*(() if method.built_in else method.inputs), *results.subject(quantity).inputs],
        part["position"].to_numpy(),
    )
    inputs = varying(sample, names, positions) or varying(sample, names, positions, 0)
    panels = [
        plots.trend_panel(
            sample.quantities[one],
            values,
            part,
            trends.get(one),
            results.colours[id],
            results.marked_points(quantity, part),
        )
        for one, values in list(inputs.items())[:MOST_PANELS]
    ]
    if not panels:
        return None
    title = results.marked(id)
    title = title if whole.name == ALL else say("{name} ({kind})", name=title, kind=results.names.group(whole.name))
    panels[0]["title"] = title
    caption = say("{method}: measured/predicted against the inputs.", method=title)
    lines = (
        say("A line shows a clear trend in range, with the other inputs constant where they can be.")
        if trends.keys() & inputs.keys()
        else ""
    )
    return plots.figure(name, sentences([caption, lines]), panels, 1.7, _columns(panels))


def _change(trend: TrendRow) -> float:
    ends = trend.partial_ratio_at_low, trend.partial_ratio_at_high
    return max(ends) / min(ends)


def clear_trends(results: Results, quantity: str, id: str) -> Iterator[str]:
    rows = results.rows(TrendRow, quantity=quantity, subset=main_whole(results, quantity, id).name, method=id)
    clear, moves = [row for row in rows if row.words and row.input_high > VARIES * row.input_low], []
    for row in sorted(clear, key=lambda row: -_change(row))[: MOST_NAMED + 1]:
        about = {"span": extent(results.quantities[row.input], row.input_low, row.input_high)}
        about |= {"low": fixed(row.partial_ratio_at_low, 2), "high": fixed(row.partial_ratio_at_high, 2)}
        moves.append(say("from {low} to {high} over {span}", **about))
    if moves:
        sentence = WITH_OTHERS_CONSTANT if all(isfinite(row.partial_slope) for row in rows) else NOT_ALL_CONSTANT
        yield say(sentence, method=results.names.method(id), moves=clauses(moves))


def section(results: Results, quantity: str) -> Iterator[Block]:
    """Of the formulas in focus, whose trends the summary may have named; or else of the one that stands highest."""
    by_method, focus = results.fair_samples[quantity].by_method, results.focus(quantity)
    ids = [id for id in results.methods_by_standing(quantity) if len(by_method[id]) >= FEWEST_TO_PLOT]
    for count, id in enumerate([id for id in ids if id in focus][:MOST_FIGURES] or ids[:1]):
        name = f"{results.subject(quantity).key}_trends" + (f"_{count + 1}" if count else "")
        if figure := trend_figure(results, quantity, id, name):
            yield from [] if count else [Heading(say("Parameters"))]
            text = sentences(clear_trends(results, quantity, id))
            if not (text and id in focus and quantity in results.featured[:1]):
                yield Paragraph(text or say(NO_TREND, method=results.names.method(id)), introduces=True)
            yield figure


def evidence(results: Results, quantity: str) -> Iterator[Block]:
    def rows(group: str) -> Iterator[list[str]]:
        for id in results.overview(quantity, group):
            clear = [row for row in results.rows(TrendRow, quantity=quantity, subset=group, method=id) if row.words]
            for row in sorted(clear, key=_change, reverse=True)[:MOST_NAMED]:
                words = results.names.words(row.words)
                yield [
                    results.marked(id),
                    say("{name} ({kind})", name=words, kind=say("one laboratory"))
                    if row.resampled_by == "specimen"
                    else words,
                    from_to(fixed(row.partial_ratio_at_low, 2), fixed(row.partial_ratio_at_high, 2)),
                    from_to(fixed(row.ratio_at_low, 2), fixed(row.ratio_at_high, 2)),
                ]

    rule = say(
        "the 95 % interval of its slope excludes zero and the ratio changes by {share} or more over the middle 90 % "
        "of the input",
        share=percent(CLEAR - 1),
    )
    caption = say(
        "The largest trends, up to {most} for each method, as the ratio from low to high input.",
        most=MOST_NAMED,
    )
    note = say("A trend is named where {rule}. Up to one in twenty of those tried is named by chance.", rule=rule)
    columns, name = (
        headers("Method", "Trend", "Others held constant", "Taken alone"),
        f"{results.subject(quantity).key}_trends",
    )
    tables = list(table_by_group(results, results.groups(quantity).wholes, name, caption, columns, rows, note=note))
    yield from tables
    if (tried := results.rows(TrendRow, quantity=quantity)) and not tables:
        if any(isfinite(row.ci_low) for row in tried):
            yield Paragraph(
                say(
                    "These tests show no trend, which does not prove that there is none. One is named where {rule}.",
                    rule=rule,
                )
            )
        else:
            yield Paragraph(say("No trend can be judged: the series are unknown or too few."))
