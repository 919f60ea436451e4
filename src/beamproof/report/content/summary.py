"""The first page: how well the formulas agree with the tests, what was refitted, and what must not be concluded."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.pool.groups import CLASS
from beamproof.analysis.tables.verdict_rows import StandingRow
from beamproof.analysis.verdicts.figures import figures_of, held_out_on
from beamproof.analysis.verdicts.standings import UNSAFE
from beamproof.basics.notes import later
from beamproof.report.content import comparison, learners, pictures, refits
from beamproof.report.content.changes import answers, tables
from beamproof.report.content.limits import cautions
from beamproof.report.content.results import Results
from beamproof.report.content.tested import counted_tests
from beamproof.report.content.verdicts import verdicts_on
from beamproof.report.language import full_stop, say, sentences
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, from_to, headers, listed, tests

MOST_LIMITS, MOST_ROWS = 5, 7
MARKS = {
    "†": later("† Held out: a test that the formula was fitted to is predicted by a refit without it."),
    "‡": later("‡ May have seen these tests."),
}


def chapter(results: Results) -> Iterator[Block]:
    """The papers follow the study's own subjects, or stand in their place."""
    yield Heading(say("Summary"), 1)
    for quantity in results.featured:
        yield from _subject(results, quantity)
    said = [text for quantity in results.featured for text in refits.summed_up(results, quantity)]
    said += [text for quantity in results.featured for text in learners.summed_up(results, quantity)]
    of_papers = [text for added in results.contributions if added.refits for text in added.refits(results)]
    changes = answers.paragraphs(results, results.since, say("Since the baseline.")) if results.since else ()
    if results.featured:
        yield from (*notices(results), *changes)
        yield from _refits_and_limits(said, _limits(results))
        yield from _changed_figures(results)
        yield from pictures.headline(results)
        if results.papers_tests:
            yield Heading(say("The source papers"))
        yield from _papers(results)
        yield from _refits_and_limits(of_papers, _limits_of_the_papers(results))
    else:
        yield from (*_papers(results), *notices(results), *changes)
        yield from _refits_and_limits(of_papers, _limits(results) + _limits_of_the_papers(results))
        yield from _changed_figures(results)
        yield from pictures.headline(results)


def _changed_figures(results: Results) -> Iterator[Block]:
    if results.since:
        yield from tables.in_the_summary(results, results.since)
        yield from results.aside(tables.evidence(results, results.since))


def _refits_and_limits(of_refits: list[str], limits: list[str]) -> Iterator[Block]:
    if any(of_refits):
        yield Paragraph(sentences(of_refits), say("Refits."))
    if limits:
        yield Paragraph("", say("Limits."), introduces=True)
        yield from numbered(limits)


def numbered(texts: list[str]) -> Iterator[Paragraph]:
    return (Paragraph(text, f"({number})") for number, text in enumerate(texts, 1))


def first_limits(results: Results) -> dict[str, list[str]]:
    """The weightiest of each subject that the summary has room for. Its chapter has the rest."""
    room = MOST_LIMITS - len(list(cautions.of_the_study(results)))
    each = {quantity: cautions.of_a_subject(results, quantity) for quantity in results.featured}
    others = sum(bool(each[quantity]) for quantity in results.featured[1:])
    return {one: texts[: max(room - others, 1) if one == results.featured[0] else 1] for one, texts in each.items()}


def _limits(results: Results) -> list[str]:
    chosen = [
        say("{place}: {what}", place=results.title(quantity), what=text) if len(results.featured) > 1 else text
        for quantity, texts in first_limits(results).items()
        for text in texts
    ]
    return [*cautions.of_the_study(results), *chosen]


def introduction(results: Results, quantity: str) -> str:
    return say(
        "The study has {tests}, and each formula is judged on those within its range. Mean and CoV are those of "
        "measured/predicted.",
        tests=counted_tests(results, quantity),
    )


def _subject(results: Results, quantity: str) -> Iterator[Block]:
    title, verdicts = results.title(quantity), verdicts_on(results, quantity)
    alone = "" if verdicts[0][0] else verdicts[0][1]
    lead = introduction(results, quantity)
    if quantity != results.featured[0]:
        lead = say("The study has {tests}.", tests=counted_tests(results, quantity))
    yield Paragraph(sentences([lead, alone]), full_stop(title), introduces=not alone)
    yield from (Paragraph(text, say("{name}:", name=name)) for name, text in verdicts if name)
    if quantity == results.featured[0] and (ids := shown_methods(results, quantity)):
        caption = say("{subject}: measured/predicted by the main formulas.", subject=title)
        yield comparison.table(results, quantity, "headline", caption, ids)


def shown_methods(results: Results, quantity: str) -> list[str]:
    """In the summary's table: all if they are few, or else the user's, the leaders and those that its verdicts name."""
    every = results.methods_by_standing(quantity)
    if quantity not in results.featured[:1]:
        return []
    if len(every) <= MOST_ROWS:
        return every
    named = [row.method for row in results.rows(StandingRow, quantity=quantity, kind=CLASS) if row.standing in UNSAFE]
    return [id for id in every if id in (*results.own(quantity), *results.leading(quantity), *named)] or every[
        :MOST_ROWS
    ]


def with_legend(blocks: list[Block]) -> None:
    """The marks are explained once, under the first table that has any."""
    tables = [block for block in blocks if isinstance(block, Table) and not block.detail]
    for mark, legend in MARKS.items():
        for table in [table for table in tables if any(mark in cell for row in table.rows for cell in row)][:1]:
            table.note = sentences([table.note, say(legend)])


def _papers(results: Results) -> Iterator[Block]:
    rows, means = [], []
    for own in results.papers_tests:
        method, part = results.methods[own.method], results.on_own_tests(own)
        figures = [own.unlisted, NONE, NONE, NONE]
        if len(part):
            found, held_out = (
                figures_of(part["ratio"]),
                held_out_on(results.tested[method.predicts], own.method, own.datasets),
            )
            means.append(found.mean)
            figures = [f"{found.n:,}", fixed(found.mean, 2), fixed(found.cov), fixed(held_out.cov)]
        tested = say("{name} ({kind})", name=say(own.member), kind=own.name) if len(part) else say("not published")
        rows.append([results.title(method.predicts), results.names.method(own.method), tested, *figures, own.printed])
    if not rows:
        return
    about = {"means": from_to(fixed(min(means), 2), fixed(max(means), 2)) if len(means) > 1 else fixed(sum(means), 2)}
    texts = [say("No test of the papers is in the study.")]
    if means:
        texts = [
            say(
                "Of the papers' {n} formulas, {k} can be checked on their own tests: measured/predicted averages "
                "{means}.",
                k=len(means),
                n=len(rows),
                **about,
            ),
            say("The tests behind the others are not published.") * (len(means) < len(rows)),
        ]
    if means and not results.featured:
        texts.append(say("These few tests do not show that any formula is better than a code."))
    texts += [text for added in results.contributions if added.findings for text in added.findings(results)]
    yield Paragraph(sentences(texts), introduces=True)
    columns = headers("Predicts", "Formula", "Tests", "n", "Mean", "CoV", "CoV held out", "Published mean, CoV")
    note = say(
        "Held out: each test is predicted by a refit to the others. Some papers divide by n for the CoV, and we "
        "by n − 1. * Of predicted/measured, the inverse of our ratio."
    )
    caption = say("The papers' formulas on their own tests.")
    yield Table("papers", caption, columns, sorted(rows, key=lambda row: row[4] == NONE), note=note)


def _limits_of_the_papers(results: Results) -> list[str]:
    sample_of = {own: results.samples.get(results.methods[own.method].predicts) for own in results.papers_tests}
    alone = [
        own.name
        for own, sample in sample_of.items()
        if sample and len(set(sample.table["cluster"][np.isin(sample.table["dataset"], own.datasets)])) == 1
    ]
    texts = [say("The papers' {names} tests each come from one laboratory.", names=listed(alone))] if alone else []
    return texts + [text for added in results.contributions if added.limits for text in added.limits(results)]


def notices(results: Results) -> Iterator[Paragraph]:
    """Of what the study lacks."""
    bounds = results.lower_bounds_only()
    if not results.samples and not bounds:
        yield Paragraph(say("The study holds no test that a method can be compared with, so there is nothing to rank."))
    for quantity, count in bounds.items():
        if not results.samples or results.own(quantity):  # else it is a by-product of another subject's tests
            text = say(
                "The study holds only lower bounds ({tests}): the specimens failed another way, so their strength is "
                "at least the measured value. No method is compared or ranked on them.",
                tests=tests(count),
            )
            yield Paragraph(text, full_stop(results.title(quantity)))
