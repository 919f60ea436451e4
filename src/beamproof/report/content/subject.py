"""The chapter of one measured quantity."""

from collections.abc import Iterator

from beamproof.report.content import (
    comparison,
    factors,
    few_tests,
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
from beamproof.report.content.data.records import conversions
from beamproof.report.content.limits import foundations
from beamproof.report.content.results import Results
from beamproof.report.content.verdicts import verdicts_on
from beamproof.report.figures.sketches import sketch
from beamproof.report.language import say, sentences
from beamproof.report.model import Block, Explorer, Heading, More, Paragraph
from beamproof.report.text import listed


def chapter(results: Results, quantity: str) -> Iterator[Block]:
    """A subject that is neither the study's nor a paper's prints only its tests, its comparison and its limits."""
    yield Heading(results.title(quantity), 1)
    is_minor = quantity not in (*results.featured, *results.paper_subjects) and not results.own(quantity)
    has_tests, is_thesis, added = quantity in results.samples, results.is_thesis(quantity), results.contributions
    if has_tests:
        yield from tested.section(results, quantity)
    else:
        texts = [one.without_tests[quantity] for one in added if quantity in one.without_tests]
        yield Paragraph(sentences(map(say, texts)) or say("The study holds no test of this."))
    table = results.samples[quantity].specimens.iloc[results.samples[quantity].tested] if has_tests else None
    notes = [one.symbol_notes[quantity] for one in added if quantity in one.symbol_notes]
    is_first = quantity in results.featured[:1]
    is_shown = has_tests and not is_minor and (is_first or not is_thesis)
    yield from results.aside(sketch(results.subject(quantity), table, notes), not is_shown)
    is_minor |= is_thesis and len(results.samples[quantity].tested) < few_tests.FEWEST_TO_COMPARE and not is_first
    yield from results.aside(formulas.section(results, quantity), is_minor)
    if is_thesis and (text := conversions(results, quantity)):
        yield from results.aside([Paragraph(text)], is_minor)
    if results.is_few(quantity):
        yield from _of_few_tests(results, quantity)
    elif has_tests:
        yield from _of_many_tests(results, quantity, is_minor)
    for one in added:
        if quantity in one.sections:
            yield from results.aside(one.sections[quantity](results), is_thesis)
    if texts := summary.limits_left(results, quantity):
        yield Heading(say("Limits"))
        yield from summary.numbered(texts)
    if is_thesis and (results.own(quantity) or is_first):
        spans = listed(tested.extents(results, quantity, results.samples[quantity].tested), 12)
        texts = [*few_tests.agreement(results, quantity), *few_tests.of_the_users(results, quantity)]
        texts += [say("These findings do not reach beyond the tests' span: {spans}.", spans=spans)] * bool(spans)
        yield from (Heading(say("Conclusions")), Paragraph(sentences(texts)))
    if has_tests:
        yield Explorer(quantity)
        yield from [More([Heading(say("Verdicts in range")), *_verdicts(results, quantity)])] * results.is_few(quantity)
        for part in (comparison, foundations, safety, factors, refits):
            yield from results.aside(part.evidence(results, quantity))


def _of_few_tests(results: Results, quantity: str) -> Iterator[Block]:
    """Conclusions, where there are any, say how the formulas agree with the tests."""
    own = [id for id in results.own(quantity) if id in results.samples[quantity].by_method]
    rival, is_thesis = few_tests.rival_of(results, quantity, *own[:1]), results.is_thesis(quantity)
    first = next(iter(own if is_thesis else results.in_order(quantity)), rival)
    has_conclusions = is_thesis and (own or quantity == results.featured[0])
    texts = [] if has_conclusions else list(few_tests.agreement(results, quantity))
    trends = list(few_tests.trends(results, quantity, rival if is_thesis else first)) if rival else []
    yield Heading(say("Comparison"))
    if text := sentences([*texts, *trends, say(results.subject(quantity).caution) * bool(rival)]):
        yield Paragraph(text, introduces=True)
    yield from [*specimens.section(results, quantity), *pictures.section(results, quantity)]
    if is_thesis and results.own(quantity):
        yield from (Heading(say("Proposed formula")), *formulas.of_the_users(results, quantity))
    if not own and (has_conclusions or not is_thesis):
        yield from results.aside(few_tests.trend_figure(results, quantity, [first]), not (is_thesis or trends))
    yield from [*refits.section(results, quantity), *learners.section(results, quantity)]
    if own:
        yield from map(Paragraph, filter(None, [sentences(few_tests.trends(results, quantity, own[0]))]))
        yield from few_tests.trend_figure(results, quantity, [own[0], rival] if rival else own[:1])


def _of_many_tests(results: Results, quantity: str, is_minor: bool) -> Iterator[Block]:
    yield Heading(say("Comparison"))
    yield from _verdicts(results, quantity)
    yield from results.aside([*pictures.section(results, quantity), *specimens.section(results, quantity)], is_minor)
    yield from results.aside(parameters.section(results, quantity), is_minor)
    yield from [*refits.section(results, quantity), *learners.section(results, quantity)]
    yield from results.aside(factors.section(results, quantity), is_minor)


def _verdicts(results: Results, quantity: str) -> Iterator[Block]:
    if quantity not in results.featured or results.is_few(quantity):  # else the summary has them
        for name, text in verdicts_on(results, quantity):
            yield Paragraph(text, name and say("{name}:", name=name))
    ids, key = results.methods_by_standing(quantity), results.subject(quantity).key
    caption = say("{subject}: measured/predicted by each formula.", subject=results.title(quantity))
    yield comparison.table(results, quantity, f"{key}_comparison", caption, ids)
