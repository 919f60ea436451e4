"""How the methods compare: one table for the pages, and as evidence the rankings and every figure."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.pool.groups import ALL, in_range
from beamproof.analysis.tables.rows import Statistics, SummaryRow
from beamproof.analysis.tables.verdict_rows import RankingRow, TrainingRow, leaders
from beamproof.analysis.tables.words import FLATTERED, LEADS, NO_SERIES, OUTSIDE_RANGE, UNRANKED
from beamproof.basics.notes import Note, Text, later, parts
from beamproof.report.content.by_group import series_cell, table_by_group
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.content.verdicts import named_rivals, on_shared_tests
from beamproof.report.figures import plots
from beamproof.report.language import clauses, say, sentences
from beamproof.report.markup import BOLD, bold
from beamproof.report.model import Block, Figure, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, headers, listed, percent, span, spanning, tests
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantity import LEAST_MEAN


def table(results: Results, quantity: str, name: str, caption: str, ids: list[str]) -> Table:
    """A row for each formula. Several classes have a column each; a single one has a column for each figure."""
    classes, kind = results.groups(quantity).classes, results.kind(quantity)
    by_class = [(results.ranking(quantity, group.name), results.overview(quantity, group.name)) for group in classes]

    def cell(text: str, id: str, ranking: list[RankingRow]) -> str:
        standing = next((row.standing for row in ranking if row.method == id), "")
        return bold(text) if standing == LEADS else text + ("*" if standing == UNRANKED else "")

    def brief(row: Statistics | None) -> str:
        return f"{fixed(row.mean, 2)} / {fixed(row.cov)} ({row.n:,})" if row else NONE

    if len(classes) > 1:
        columns = [results.names.group(group.name) for group in classes]
        rows = [[cell(brief(figures.get(id)), id, ranking) for ranking, figures in by_class] for id in ids]
        notes = [say("Each cell gives mean / CoV (tests), within the formula's range.")]
    else:
        ranking, inside = by_class[0]
        outside = {id: found for id in ids if (found := results.summary(id, OUTSIDE_RANGE))}
        columns, rows, notes = headers("In range", "Mean", "CoV", "Overestimated", "Out of range"), [], []
        columns[3] = columns[3] if kind.is_resistance else say("Underestimated")
        for id in ids:
            row = inside.get(id)
            figures = (
                [f"{row.n:,}", fixed(row.mean, 2), fixed(row.cov), percent(row.share_unsafe)]
                if row
                else ["0", *[NONE] * 3]
            )
            rows.append([figures[0], figures[1], cell(figures[2], id, ranking), figures[3] if kind.unsafe else ""])
            rows[-1].append(brief(outside.get(id)) if outside else "")
        if outside:
            notes.append(say("Out of range: mean / CoV (tests)."))
        for reason in results.causes_out_of_range(quantity, [id for id in ids if inside and id not in inside])[:1]:
            notes.append(say("Formulas with no test in range mostly require {reason}.", reason=reason))
    has = {mark: any(mark in text for row in rows for text in row) for mark in (BOLD, "*")}
    if kind.is_curve:
        notes.append(say("The counts are of beams, and the figures are over their load steps."))
    if has[BOLD] and not kind.unsafe:
        notes.append(say("Bold: the least CoV on shared tests, or within a tenth of it."))
    elif has[BOLD] and not kind.is_resistance:
        legend = later("Bold: the least CoV on shared tests, or within a tenth of it, if the mean is {most} or less.")
        notes.append(say(legend, most=fixed(1 / LEAST_MEAN, 2)))
    elif has[BOLD]:
        legend = later(
            "Bold: the least CoV on shared tests, or within a tenth of it, if the mean is {least:g} or more."
        )
        notes.append(say(legend, least=LEAST_MEAN))
    if has["*"]:
        notes.append(say("* Not ranked: it covers under half as many tests as another."))
    for ranking, _ in by_class:
        if not on_shared_tests(results, ranking, named_rivals(results, ranking)):  # else the verdict says it
            notes.append(on_shared_tests(results, ranking, ids))
    notes += _as_written(results, quantity, ids)
    if ours := [id for id in ids if id in results.ours(quantity)]:
        notes.append(say("Not ranked, since we chose them on these tests: {methods}.", methods=results.names.all(ours)))
    rows = [[results.marked(id), *row] for id, row in zip(ids, rows, strict=True)]
    return Table(name, caption, [say("Formula"), *columns], rows, note=sentences(notes))


def _as_written(results: Results, quantity: str, ids: list[str]) -> Iterator[str]:
    """A held-out figure is that of refits, which need not have the coefficients that the reader will use."""
    for about in results.rows(TrainingRow, quantity=quantity):
        if about.method in ids and isfinite(about.mean_as_written):
            yield say(
                "On its own {tests}, {method} is shown after a refit. As written, its mean on them is {mean}.",
                tests=tests(int(about.n_seen)),
                method=results.names.method(about.method),
                mean=fixed(about.mean_as_written, 2),
            )


def evidence(results: Results, quantity: str) -> Iterator[Block]:
    yield from _rankings(results, quantity)
    yield from [Heading(say("Figures in range")), *_in_range(results, quantity)]
    yield from [*_by_subset(results, quantity), *_extrapolation(results, quantity)]


def _rankings(results: Results, quantity: str) -> Iterator[Block]:
    rankings = {group.name: results.ranking(quantity, group.name) for group in results.groups(quantity).classes}
    rankings = {name: ranking for name, ranking in rankings.items() if len(ranking) > 1}
    if not rankings:
        return
    yield Heading(say("Ranking"))
    yield Paragraph(
        say(
            "The order comes from comparing each pair on the tests that it shares. A method with under half as many "
            "tests as the best-covered one has no rank. 'CoVs on those' are its own and the first method's."
        )
    )
    columns = headers(
        "Rank",
        "Method",
        "n (series)",
        "Mean",
        "CoV",
        "95 % interval",
        "Shared",
        "CoVs on those",
        "Verdict",
    )
    for index, (name, ranking) in enumerate(rankings.items(), 1):
        rows = [
            [
                fixed(row.rank, 0),
                results.marked(row.method),
                f"{row.n:,} ({series_cell(row.series)})",
                fixed(row.mean),
                fixed(row.cov),
                span(row.cov_low, row.cov_high),
                fixed(row.shared, 0),
                f"{fixed(pair.cov_of(row.method))} / {fixed(pair.cov_of(ranking[0].method))}"
                if (pair := results.pair(quantity, name, row.method, ranking[0].method))
                else NONE,
                state(row.verdict),
            ]
            for row in ranking
        ]
        group = results.names.group(name)
        title = say("Ranking in range.") if name == ALL else say("Ranking in range: {group}.", group=group)
        key = f"{results.subject(quantity).key}_ranking" + (f"_{index}" if index > 1 else "")
        yield Table(key, title, columns, rows, note=sentences(_notes(results, ranking)))
    yield _ranking_figure(results, quantity, rankings)


def _notes(results: Results, rows: list[RankingRow]) -> Iterator[str]:
    """For a caption: what must be said beside the figures, each thing once."""
    by_note: dict[Text, list[str]] = defaultdict(list)
    for row in rows:
        for note in parts(row.note):
            if note != FLATTERED:
                by_note[Note("no interval: the series are unknown") if note == NO_SERIES else note].append(row.method)
    by_methods: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for note, ids in by_note.items():
        by_methods[tuple(ids)].append(results.names.words(note))
    for those, notes in by_methods.items():
        methods = say("Every method") if len(those) == len(rows) > 1 else results.names.all(those, 3)
        yield say("{methods} – {note}.", methods=methods, note=clauses(notes))


def _ranking_figure(results: Results, quantity: str, rankings: dict[str, list[RankingRow]]) -> Figure:
    names, intervals, boxes = list[str](), [], [plots.rule("x", 1)]
    for group in (group for group in results.groups(quantity).classes if group.name in rankings):
        parts = in_range(results.fair_samples[quantity], group)
        if group.name != ALL:
            names.append(f"— {results.names.group(group.name)} —")
        for row in (row for row in rankings[group.name] if isfinite(row.rank)):
            colour = results.colours[row.method]
            intervals.append(plots.interval_layer(len(names), row.cov, row.cov_low, row.cov_high, colour))
            boxes.append(plots.box_layer(len(names), parts[row.method]["ratio"], colour))
            names.append(results.marked(row.method))
    log = "x" if all(row.cov > 0 for rows in rankings.values() for row in rows) else ""
    panels = [
        plots.panel(say("CoV"), "", intervals, rows=names, log=log),
        plots.panel(plots.ratio_axis(), "", boxes, rows=[""] * len(names), log="x"),
    ]
    caption = say(
        "The ranked methods in range. Left: CoV with its 95 % interval. Right: quartiles of the ratio, and 5 to 95 %."
    )
    return plots.figure(
        f"{results.subject(quantity).key}_ranking", caption, panels, min(0.55 + 0.135 * len(names), 8.5), 2
    )


def _in_range(results: Results, quantity: str) -> Iterator[Block]:
    def rows(group: str) -> Iterator[list[str]]:
        for id, row in results.overview(quantity, group).items():
            yield [
                results.marked(id),
                f"{row.n:,}",
                fixed(row.mean),
                span(row.mean_low, row.mean_high),
                fixed(row.cov),
                fixed(row.min, 2),
                fixed(row.max, 2),
                series_cell(row.series),
            ]

    caption = say("Measured/predicted on the tests within each method's range.")
    note = say(
        "The tests and their classes differ, so this is no ranking. An interval from one series holds for "
        "that laboratory only."
    )
    columns = headers("Method", "n", "Mean", "95 % interval", "CoV", "Min", "Max", "Series")
    name = f"{results.subject(quantity).key}_summary"
    tables = list(table_by_group(results, results.groups(quantity).wholes, name, caption, columns, rows, note=note))
    yield from tables
    if not tables:
        yield Paragraph(say("No test lies within the range of any method."))


def _extrapolation(results: Results, quantity: str) -> Iterator[Block]:
    rows = [
        [
            results.names.method(row.method),
            results.names.group(row.subset.removeprefix(OUTSIDE_RANGE).strip(", ")),
            f"{row.n:,}",
            *map(fixed, (row.mean, row.cov)),
            *(fixed(value, 2) for value in (row.min, row.max)),
            percent(row.share_unsafe),
        ]
        for row in results.rows(SummaryRow, dataset=POOL, quantity=quantity)
        if row.subset.startswith(OUTSIDE_RANGE)
    ]
    caption = say("Extrapolation: the tests outside each method's range. They enter no verdict and no safety figure.")
    columns = headers("Method", "Class", "n", "Mean", "CoV", "Min", "Max", "Unsafe")
    if rows:
        yield Heading(say("Extrapolation"))
        yield Table(f"{results.subject(quantity).key}_extrapolation", caption, columns, rows)


def _leaders(results: Results, ranking: list[RankingRow]) -> list[str]:
    rows = leaders(ranking)
    figures = [spanning([row.mean for row in rows], 2), spanning([row.cov for row in rows])]
    return [listed(results.marked(row.method) for row in rows) or NONE, *figures]


def _by_subset(results: Results, quantity: str) -> Iterator[Table]:
    subject = results.subject(quantity)
    rows = [
        [
            results.names.group(group.name),
            results.names.condition(subject.subsets[group.within[-1] if group.within else group.name]),
            *_leaders(results, results.ranking(quantity, group.name)),
        ]
        for group in results.groups(quantity).subsets
        if results.ranking(quantity, group.name)
    ]
    if rows:
        columns = headers("Subset", "Condition", "Leading", "Mean", "CoV")
        yield Table(f"{subject.key}_subsets", say("The leading formulas in each subset, in range."), columns, rows)
