"""The formulas of a subject: the user's, the papers' and the leaders in full, and the others by their sources."""

from collections.abc import Iterator
from functools import partial

from beamproof.methods.base import Method, Unconfirmed
from beamproof.methods.typeset import equations
from beamproof.report.content import learners
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, local_latex, say, sentences, symbol_of
from beamproof.report.model import Block, Equation, Heading, Paragraph, Table
from beamproof.report.text import commas, headers

MOST_RIVALS_WRITTEN_OUT = 2


def listed_methods(results: Results, quantity: str) -> list[Method]:
    """The user's, the papers' own, and those that have tests."""
    ids = [*results.own(quantity), *results.papers_methods(quantity)]
    ids += results.samples[quantity].by_method if quantity in results.samples else []
    extra = results.subject(quantity).shown_with
    ids += results.papers_methods(extra) if extra not in results.samples else []
    return [results.methods[id] for id in dict.fromkeys(ids)]


def section(results: Results, quantity: str) -> Iterator[Block]:
    methods, names = listed_methods(results, quantity), results.names
    rivals = (
        (results.leading(quantity) or results.methods_by_standing(quantity)[:1]) if quantity in results.featured else []
    )
    rivals = [id for id in rivals if id not in results.own(quantity)][:MOST_RIVALS_WRITTEN_OUT]
    papers = [id for added in results.contributions for id in added.methods]
    others = [one for one in methods if one.built_in and one.id not in (*rivals, *papers) and results.is_short]
    if not methods:
        return
    yield Heading(say("Formulas"))
    for method in [method for method in methods if method not in others]:
        yield from _formula(results, method)
    if others:
        yield Paragraph(
            full_stop(clauses(say(one.source) for one in others)),
            say("Also compared:") if len(others) < len(methods) else "",
        )
    ids = Table(
        f"{results.subject(quantity).key}_formulas",
        say("The formulas' ids in the result tables, and how each was checked."),
        headers("Formula", "Id", "Checked"),
        [
            [
                names.method(one.id),
                one.id,
                names.of_method(one, one.verified) if isinstance(one.verified, Unconfirmed) else "",
            ]
            for one in methods
        ],
    )
    yield from results.aside([*(block for method in others for block in _formula(results, method)), ids])


def _formula(results: Results, method: Method) -> Iterator[Block]:
    names = results.names
    source = names.of_method(method, method.source)
    if method.base:
        source = say("Fitted to {name}", name=method.fitted_to) if method.fitted_to else ""
    name = names.method(method.id)
    name, source = (source, "") if method.built_in and source.startswith(name) else (name, source)
    texts = [
        full_stop(source),
        learners.described(results, method) if method.learning else names.of_method(method, method.summary),
    ]
    if method.valid:
        texts.append(say("Range: {conditions}.", conditions=clauses(map(partial(names.rule, method), method.valid))))
    lines = [in_our_symbols(method, line) for line in equations(method)]
    if not lines and method.coefficients:
        values = commas(f"{symbol_of(name)} = {value:g}" for name, value in method.coefficients.items())
        texts.append(say("Coefficients: {values}.", values=values))
    if not lines and not method.learning:
        texts.append(say("Its equation is not given."))
    yield Paragraph(sentences(texts), full_stop(name), introduces=bool(lines))
    yield from map(Equation, lines)


def in_our_symbols(method: Method, latex: str) -> str:
    """With the symbols that the language has for an effective depth and for web steel. A user's own LaTeX stays, and so
    does a d that is no depth."""
    original = method.base or method
    if original.equation and not original.built_in:
        return latex
    return local_latex(latex, keep=() if "d" in method.inputs else ("d",))
