"""The chapter of one measured quantity."""

from collections.abc import Iterator

from beamproof.report.content import (
    comparison,
    factors,
    formulas,
    learners,
    parameters,
    pictures,
    refits,
    safety,
    specimens,
    summary,
    tested,
)
from beamproof.report.content.limits import cautions, foundations
from beamproof.report.content.results import Results
from beamproof.report.content.verdicts import verdicts_on
from beamproof.report.figures.sketches import sketch
from beamproof.report.language import say, sentences
from beamproof.report.model import Block, Heading, More, Paragraph


def chapter(results: Results, quantity: str) -> Iterator[Block]:
    """A subject that is neither the study's nor a paper's prints only its tests, its comparison and its limits."""
    yield Heading(results.title(quantity), 1)
    is_minor = quantity not in (*results.featured, *results.paper_subjects) and not results.own(quantity)
    has_tests, added = quantity in results.samples, results.contributions
    if has_tests:
        yield from tested.section(results, quantity)
    else:
        texts = [one.without_tests[quantity] for one in added if quantity in one.without_tests]
        yield Paragraph(sentences(map(say, texts)) or say("The study holds no test of this."))
    table = results.samples[quantity].specimens.iloc[results.samples[quantity].tested] if has_tests else None
    notes = [one.symbol_notes[quantity] for one in added if quantity in one.symbol_notes]
    yield from results.aside(sketch(results.subject(quantity), table, notes), is_minor or not has_tests)
    yield from results.aside(formulas.section(results, quantity), is_minor)
    if has_tests:
        compared = list(_comparison(results, quantity))
        details = [*pictures.curves(results, quantity), *pictures.parity(results, quantity)]
        compared += results.aside([*details, *specimens.section(results, quantity)], is_minor)
        is_printed = not all(isinstance(block, More) for block in compared)
        yield from [*results.aside([Heading(say("Comparison"))], not is_printed), *compared]
        yield from results.aside(parameters.section(results, quantity), is_minor)
        yield from refits.section(results, quantity)
        yield from learners.section(results, quantity)
        yield from results.aside(factors.section(results, quantity), is_minor)
    for one in added:
        if quantity in one.sections:
            yield from one.sections[quantity](results)
    if has_tests:
        yield from _limits(results, quantity)
        for part in (comparison, foundations, safety, factors, refits):
            yield from results.aside(part.evidence(results, quantity))


def _comparison(results: Results, quantity: str) -> Iterator[Block]:
    if quantity not in results.featured:  # else the summary has the verdicts
        for name, text in verdicts_on(results, quantity):
            yield Paragraph(text, name and say("{name}:", name=name))
    ids = results.methods_by_standing(quantity)
    if ids != summary.shown_methods(results, quantity):
        caption = say("{subject}: measured/predicted by each formula.", subject=results.title(quantity))
        yield comparison.table(results, quantity, f"{results.subject(quantity).key}_comparison", caption, ids)


def _limits(results: Results, quantity: str) -> Iterator[Block]:
    """Those that the summary has not given. The lightest share the last place."""
    said = summary.first_limits(results).get(quantity, [])
    every = cautions.of_a_subject(results, quantity)
    if texts := [text for text in every if text not in said]:
        yield Heading(say("Further limits") if len(texts) < len(every) else say("Limits"))
        last = summary.MOST_LIMITS - 1
        yield from summary.numbered(texts[:last] + [sentences(texts[last:])] * (len(texts) > last))
