"""The first page: how well the formulas agree with the tests, what was refitted, and what must not be concluded."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.tables.rows import ValidationRow
from beamproof.analysis.tables.words import IN_SAMPLE
from beamproof.basics.notes import later
from beamproof.report.content import few_tests, focus, learners, pictures, refits
from beamproof.report.content.changes import answers, tables
from beamproof.report.content.limits import cautions
from beamproof.report.content.results import Results
from beamproof.report.content.tested import counted_tests
from beamproof.report.content.verdicts import verdicts_on
from beamproof.report.language import full_stop, say, sentences
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, headers, listed, spanning, tests

MOST_LIMITS = 5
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
        yield Paragraph(sentences(of_refits), say("Fitted coefficients."))
    if limits:
        yield Paragraph("", say("Limits."), introduces=True)
        yield from numbered(limits)


def numbered(texts: list[str]) -> Iterator[Paragraph]:
    return (Paragraph(text, f"({number})") for number, text in enumerate(texts, 1))


def _first_limits(results: Results, every: dict[str, list[str]]) -> list[str]:
    """Those that hold for several subjects, and the weightiest of each that the summary has room for."""
    firsts = [
        text for text, quantities in every.items() if len(quantities) > 1 and set(quantities) & set(results.featured)
    ]
    own = {one: [text for text in every if every[text] == [one]] for one in results.featured}
    others = [text for one in results.featured[1:] for text in own[one][:1]]
    room = max(MOST_LIMITS - len(list(cautions.of_the_study(results))) - len(firsts) - len(others), 1)
    return [*(text for one in results.featured[:1] for text in own[one][:room]), *firsts, *others]


def limits_left(results: Results, quantity: str) -> list[str]:
    """For its chapter. The lightest share the last place."""
    every = cautions.with_their_subjects(results)
    said, last = _first_limits(results, every), MOST_LIMITS - 1
    texts = [text for text, ones in every.items() if quantity in ones and text not in said]
    return texts[:last] + [sentences(texts[last:])] * (len(texts) > last)


def _limits(results: Results) -> list[str]:
    every, texts = cautions.with_their_subjects(results), list(cautions.of_the_study(results))
    for text in _first_limits(results, every):
        subjects = listed(results.title(one) for one in every[text] if one in results.featured)
        is_of_all = set(results.featured) <= set(every[text])
        texts.append(text if is_of_all else say("{place}: {what}", place=subjects, what=text))
    return texts


def answer(results: Results, quantity: str) -> list[tuple[str, str]]:
    """Each part with the name of its class, if any."""
    if results.is_few(quantity):
        return [("", sentences([*few_tests.agreement(results, quantity), *few_tests.of_the_users(results, quantity)]))]
    return [("", text) for text in [sentences(focus.findings(results, quantity))] if text] + verdicts_on(
        results, quantity
    )


def _subject(results: Results, quantity: str) -> Iterator[Block]:
    parts, is_first = answer(results, quantity), quantity == results.featured[0]
    is_in_full = is_first and not results.is_few(quantity)
    texts = [say("Mean and CoV are those of measured/predicted, in a formula's range unless noted.")] * is_in_full
    texts += [say("Below 1 is unsafe.")] * (is_in_full and results.kind(quantity).is_resistance)
    against, tables = focus.against_the_codes(results, quantity) if is_in_full else ("", [])
    texts += [text for name, text in parts if not name]
    lead = say("{name} ({kind})", name=results.title(quantity), kind=counted_tests(results, quantity))
    yield Paragraph(sentences([*texts, against]), full_stop(lead), introduces=bool(tables) or not texts)
    yield from tables
    yield from (Paragraph(text, say("{name}:", name=name)) for name, text in parts if name)


def with_legend(blocks: list[Block]) -> None:
    """The marks are explained once, under the first table that has any."""
    tables = [block for block in blocks if isinstance(block, Table) and not block.detail]
    for mark, legend in MARKS.items():
        for table in [table for table in tables if any(mark in cell for row in table.rows for cell in row)][:1]:
            table.note = sentences([table.note, say(legend)])


def _papers(results: Results) -> Iterator[Block]:
    rows, means = [], []
    for own in results.papers_tests:
        method, found = results.methods[own.method], results.figures_on(own)
        figures = [own.unlisted, NONE, NONE, NONE]
        if found:
            fits = results.rows(ValidationRow, fit=method.id, dataset=method.origin.fitted_to)
            held_out = next((fixed(row.cov) for row in fits if row.scheme != IN_SAMPLE), NONE)
            means.append(found.mean)
            figures = [f"{found.n:,}", fixed(found.mean, 2), fixed(found.cov), held_out]
        tested = say("{name} ({kind})", name=say(own.member), kind=own.name) if found else say("not published")
        rows.append([results.title(method.predicts), results.names.method(own.method), tested, *figures, own.printed])
    if not rows:
        return
    about = {"means": spanning(means, 2)}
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
    texts += [text for added in results.contributions if added.limits for text in added.limits(results)]
    copied = say("The papers' values are model-labelled: a language model copied them, and no person has checked them.")
    return texts + [copied] * bool(sample_of)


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
