"""How the ratios, and the user's own results, move with the inputs: for the main formula, and as evidence for each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import isfinite

import numpy as np

from beamproof.analysis.pool.groups import ALL, Group
from beamproof.analysis.tables.rows import TrendRow
from beamproof.analysis.tables.verdict_rows import FairTrendRow
from beamproof.basics.notes import Text, later
from beamproof.report.content.by_group import table_by_group
from beamproof.report.content.results import Results
from beamproof.report.content.tested import VARIES, extent, varying
from beamproof.report.figures import plots
from beamproof.report.language import clauses, say, sentences
from beamproof.report.model import Block, Figure, Heading, Paragraph
from beamproof.report.text import NONE, fixed, from_to, headers, percent
from beamproof.statistics.words import CLEAR

WITH_OTHERS_CONSTANT = later("With the other inputs constant, the ratio of {method} goes {moves}.")
TAKEN_ALONE = later("The ratio of {method} goes {moves}, which another input may explain.")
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
    rows = results.rows(FairTrendRow, quantity=quantity, subset=whole.name, method=id)
    trends = {row.input: _as_named(row) for row in rows if row.is_clear}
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


def _ends(trend: TrendRow) -> tuple[float, float]:
    """The ratio at a low and a high input: with the others constant, if the trend holds so."""
    if trend.partial_words:
        return trend.partial_ratio_at_low, trend.partial_ratio_at_high
    return trend.ratio_at_low, trend.ratio_at_high


def _as_named(trend: TrendRow) -> TrendRow:
    """With the line through those ends."""
    inputs = np.array([trend.input_low, trend.input_high])
    slope, intercept = np.polyfit(np.log(inputs) if trend.scale == "log" else inputs, np.log(_ends(trend)), 1)
    return replace(trend, slope=slope, intercept=intercept)


def _change(trend: TrendRow) -> float:
    return max(_ends(trend)) / min(_ends(trend))


def clear_trends(results: Results, quantity: str, id: str) -> Iterator[str]:
    rows = results.rows(FairTrendRow, quantity=quantity, subset=main_whole(results, quantity, id).name, method=id)
    clear = [row for row in rows if row.is_clear and row.input_high > VARIES * row.input_low]
    moves = defaultdict[bool, list[str]](list)
    for row in sorted(clear, key=lambda row: -_change(row))[: MOST_NAMED + 1]:
        about = {"span": extent(results.quantities[row.input], row.input_low, row.input_high)}
        about |= {"low": fixed(_ends(row)[0], 2), "high": fixed(_ends(row)[1], 2)}
        moves[bool(row.partial_words)].append(say("from {low} to {high} over {span}", **about))
    for is_partial, texts in moves.items():
        sentence = WITH_OTHERS_CONSTANT if is_partial else TAKEN_ALONE
        yield say(sentence, method=results.names.method(id), moves=clauses(texts))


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
    def change(low: float, high: float, words: Text) -> str:
        return from_to(fixed(low, 2), fixed(high, 2)) + ("*" if words else "") if isfinite(low) else NONE

    def rows(group: str) -> Iterator[list[str]]:
        for id in results.summaries(quantity, group):
            trends = results.rows(FairTrendRow, quantity=quantity, subset=group, method=id)
            named = [row for row in trends if row.words or row.partial_words]
            for row in sorted(named, key=lambda row: (bool(row.partial_words), _change(row)), reverse=True)[
                :MOST_NAMED
            ]:
                words = results.names.words(row.partial_words or row.words)
                yield [
                    results.marked(id),
                    say("{name} ({kind})", name=words, kind=say("one laboratory"))
                    if row.resampled_by == "specimen"
                    else words,
                    change(row.ratio_at_low, row.ratio_at_high, row.words),
                    change(row.partial_ratio_at_low, row.partial_ratio_at_high, row.partial_words),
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
    note = say(
        "* marks where {rule}. Up to one in twenty of those tried is marked by chance, and one marked only "
        "alone may belong to another input.",
        rule=rule,
    )
    columns, name = (
        headers("Method", "Trend", "Taken alone", "Others held constant"),
        f"{results.subject(quantity).key}_trends",
    )
    tables = list(table_by_group(results, results.groups(quantity).wholes, name, caption, columns, rows, note=note))
    yield from tables
    if (tried := results.rows(FairTrendRow, quantity=quantity)) and not tables:
        if any(isfinite(row.ci_low) for row in tried):
            yield Paragraph(
                say(
                    "These tests show no trend, which does not prove that there is none. One is named where {rule}.",
                    rule=rule,
                )
            )
        else:
            yield Paragraph(say("No trend can be judged: the series are unknown or too few."))
