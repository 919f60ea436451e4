"""The chapter of one measured quantity."""

from collections.abc import Iterator

from beamproof.methods.typeset import equations
from beamproof.reading.public import DESCRIPTIONS
from beamproof.report.content import comparison, findings, foundations, refits, safety
from beamproof.report.content.results import Results
from beamproof.report.figures.sketches import sketch
from beamproof.report.model import Block, Equation, Heading, Paragraph
from beamproof.report.text import counted, listed
from beamproof.screening.series import is_inferred

SHOWN_WITH = {"delta_test": "V_cr_test"}  # the cracking shear is a step on the way to the deflection


def chapter(results: Results, quantity: str) -> Iterator[Block]:
    yield Heading(results.subject(quantity).title, 1)
    has_tests = quantity in results.samples
    if has_tests:
        yield _introduction(results, quantity)
    elif quantity in results.lower_bounds_only():
        yield Paragraph(findings.only_lower_bounds(results.lower_bounds_only()[quantity]))
    else:
        texts = [added.without_tests[quantity] for added in results.contributions if quantity in added.without_tests]
        yield Paragraph(" ".join(texts) or "The study holds no test of this.")
    notes = [added.symbol_notes[quantity] for added in results.contributions if quantity in added.symbol_notes]
    yield from sketch(quantity, notes)
    if has_tests:
        yield from comparison.section(results, quantity)
        yield from foundations.section(results, quantity)
        yield from safety.section(results, quantity)
        yield from refits.section(results, quantity)
    for added in results.contributions:
        if quantity in added.sections:
            yield from added.sections[quantity](results)
    yield from _formulas(results, quantity)


def _introduction(results: Results, quantity: str) -> Paragraph:
    sample = results.samples[quantity]
    positions = sorted({position for part in sample.by_method.values() for position in part["position"]})
    tests, series = (len(set(sample.table[column][positions])) for column in ("test", "cluster"))
    in_series = "of unknown series" if (sample.table["cluster"][positions] < 0).all() else f"in {series} series"
    names, noun = results.dataset_names(quantity), "load step" if quantity == "delta_test" else "test"
    text = (
        f"The {sample.quantities[quantity].meaning} is compared on {counted(tests, noun)} {in_series}, from "
        f"{listed(names, 12)}."
    )
    if len(names) > 1:
        text += " A test that stands in several datasets counts once."
    if any(map(is_inferred, sample.table["family"][positions])):
        text += " Where a table names no series, they are inferred from repeats and from blocks of like rows."
    if (sample.table["cluster"][positions] < 0).any():
        text += " The tests of a table whose series are neither named nor evident count as one group."
    sources = {
        dataset.provenance.source: None
        for dataset, _ in results.parts[quantity]
        if dataset.provenance.reference in DESCRIPTIONS
    }
    return Paragraph(" ".join([text, *sources]), introduces=True)


def _formulas(results: Results, quantity: str) -> Iterator[Block]:
    yield Heading("Formulas")
    extra = SHOWN_WITH.get(quantity)
    for method in results.methods.values():
        if method.predicts == quantity or (method.predicts == extra and extra not in results.samples):
            parts = [f"{method.source}." if method.source else "", method.summary]
            parts += [f"Range: {'; '.join(method.valid)}." if method.valid else ""]
            parts += [method.verified if method.verified.startswith("Unconfirmed") else ""]
            lines = equations(method)
            if not lines and method.coefficients:
                parts.append(
                    "Coefficients: "
                    + ", ".join(f"{name} = {value:g}" for name, value in method.coefficients.items())
                    + "."
                )
            yield Paragraph(" ".join(filter(None, parts)), f"{method.id}:", introduces=bool(lines))
            yield from map(Equation, lines)
