"""The chapter of one measured quantity."""

from collections.abc import Iterator
from functools import partial

from beamproof.methods.base import Method, Unconfirmed
from beamproof.methods.typeset import equations
from beamproof.reading.public import DESCRIPTIONS
from beamproof.report.content import (
    calibration,
    comparison,
    conclusions,
    findings,
    foundations,
    refits,
    safety,
    specimens,
)
from beamproof.report.content.results import Results
from beamproof.report.figures.sketches import sketch
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of, verbatim
from beamproof.report.model import Block, Equation, Heading, More, Paragraph, Table
from beamproof.report.text import commas, headers, listed, tests
from beamproof.screening.series import is_inferred

MOST_RIVALS_WRITTEN_OUT = 2


def chapter(results: Results, quantity: str) -> Iterator[Block]:
    yield Heading(results.title(quantity), 1)
    has_tests, is_minor = quantity in results.samples, quantity not in results.main_subjects
    if has_tests:
        yield _introduction(results, quantity)
    elif quantity in results.lower_bounds_only():
        yield Paragraph(findings.only_lower_bounds(results.lower_bounds_only()[quantity]))
    else:
        texts = [added.without_tests[quantity] for added in results.contributions if quantity in added.without_tests]
        yield Paragraph(sentences(map(say, texts)) or say("The study holds no test of this."))
    notes = [added.symbol_notes[quantity] for added in results.contributions if quantity in added.symbol_notes]
    yield from results.aside(sketch(results.subject(quantity), notes), is_minor)
    if has_tests:
        yield from conclusions.section(results, quantity)
        yield from specimens.section(results, quantity)
        yield from comparison.section(results, quantity)
        yield from results.aside(foundations.section(results, quantity))
        yield from safety.section(results, quantity)
        yield from results.aside(calibration.section(results, quantity), is_minor)
        yield from refits.section(results, quantity)
    for added in results.contributions:
        if quantity in added.sections:
            yield from added.sections[quantity](results)
    yield from _formulas(results, quantity)


def _introduction(results: Results, quantity: str) -> Paragraph:
    sample = results.samples[quantity]
    positions = sample.tested
    count, series = (len(set(sample.table[column][positions])) for column in ("test", "cluster"))
    names, unknown = results.dataset_names(quantity), sample.table["cluster"][positions] < 0
    about = {
        "meaning": results.names.meaning(quantity),
        "tests": say("{n} load steps", n=f"{count:,}") if results.subject(quantity).is_curve else tests(count),
        "datasets": listed(names, 12),
    }
    if unknown.all():
        texts = [say("The {meaning} is compared on {tests} of unknown series, from {datasets}.", **about)]
    else:
        texts = [
            say("The {meaning} is compared on {tests} in {series} series, from {datasets}.", series=series, **about)
        ]
        if series == 1:
            texts.append(say("So every figure holds for that laboratory only."))
    if len(names) > 1:
        texts.append(say("A test that stands in several datasets counts once."))
    if any(map(is_inferred, sample.table["family"][positions])):
        texts.append(say("Where a table names no series, they are inferred from repeats and from blocks of like rows."))
    if unknown.any():
        texts.append(say("The tests of a table whose series are neither named nor evident count as one group."))
    public = [
        dataset.provenance for dataset, _ in results.parts[quantity] if dataset.provenance.reference in DESCRIPTIONS
    ]
    texts += dict.fromkeys(verbatim(about.source) for about in public)
    return Paragraph(sentences(texts), introduces=True)


def listed_methods(results: Results, quantity: str) -> list[Method]:
    """Those with tests and the user's own; in the chapter of a paper's subject, all."""
    extra = results.subject(quantity).shown_with
    quantities = (quantity, extra if extra not in results.samples else None)
    methods = [method for method in results.methods.values() if method.predicts in quantities]
    if quantity not in results.paper_subjects and quantity in results.samples:
        methods = [one for one in methods if one.id in results.samples[quantity].by_method or not one.built_in]
    return sorted(methods, key=lambda method: method.built_in)


def _formulas(results: Results, quantity: str) -> Iterator[Block]:
    """The only place that names ids. A short report writes out the user's formulas and their rivals only."""
    yield Heading(say("Formulas"))
    yield Paragraph(say("Equations and ranges are in N, mm and MPa, with steel ratios as fractions."), introduces=True)
    methods = listed_methods(results, quantity)
    rivals = findings.shown_methods(results, quantity) if quantity in results.main_subjects else []
    written_out = [id for id in rivals if results.methods[id].built_in][:MOST_RIVALS_WRITTEN_OUT]
    in_brief = [method for method in methods if method.built_in and results.is_short and method.id not in written_out]
    for method in methods:
        if method not in in_brief:
            yield from _formula(results, method, with_id=results.names.method(method.id) != method.id)
    if in_brief:
        names = results.names
        rows = [
            [names.method(one.id) + "*" * _is_unconfirmed(one), one.id, say(one.source), _range(results, one)]
            for one in in_brief
        ]
        caption = [say("Further formulas. report.html has their equations.")]
        caption += [say("* In part unconfirmed: the source was not at hand.")] * any(map(_is_unconfirmed, in_brief))
        columns = headers("Formula", "Id", "Source", "Range")
        yield Table(f"{results.subject(quantity).key}_formulas", sentences(caption), columns, rows, dense=True)
        yield More([block for method in in_brief for block in _formula(results, method, with_id=False)])


def _is_unconfirmed(method: Method) -> bool:
    return isinstance(method.verified, Unconfirmed)


def _range(results: Results, method: Method) -> str:
    return clauses(results.names.rule(method, label) for label in method.valid)


def _formula(results: Results, method: Method, with_id: bool) -> Iterator[Block]:
    words = partial(results.names.of_method, method)
    source = words(method.source)
    if method.base:
        about = {"method": results.names.method(method.base.id), "name": method.fitted_to}
        source = (
            say("{method}, refitted to {name}", **about) if method.fitted_to else say("{method}, refitted", **about)
        )
    origin = [method.id if with_id else "", source]
    parts = [full_stop(": ".join(filter(None, origin))), words(method.summary)]
    parts += [say("Range: {conditions}.", conditions=_range(results, method)) if method.valid else ""]
    parts += [words(method.verified) if _is_unconfirmed(method) else ""]
    lines = equations(method)
    if not lines and method.coefficients:
        values = commas(f"{symbol_of(name)} = {value:g}" for name, value in method.coefficients.items())
        parts.append(say("Coefficients: {values}.", values=values))
    if not lines:
        parts.append(say("Its code is beyond simple arithmetic, so give its equation with 'equation='."))
    yield Paragraph(sentences(parts), full_stop(results.names.method(method.id)), introduces=bool(lines))
    yield from map(Equation, lines)
