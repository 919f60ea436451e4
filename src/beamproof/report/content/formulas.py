"""The formulas of a subject: the user's, the papers' and the leaders in full, and the others by their sources."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import isfinite, nan

from beamproof.analysis.tables.rows import CoefficientRow
from beamproof.methods.base import Method, Unconfirmed
from beamproof.methods.latex import base_names
from beamproof.methods.typed.meaning import method_calls, names_in
from beamproof.methods.typeset import equations
from beamproof.report.content import learners
from beamproof.report.content.quoted_refits import printed_refits
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, is_english, local_latex, say, sentences, symbol_of
from beamproof.report.model import Block, Equation, Heading, Paragraph, Table
from beamproof.report.text import commas, headers, listed
from beamproof.vocabulary.members import flanged_in

MOST_RIVALS_WRITTEN_OUT = 2


def listed_methods(results: Results, quantity: str) -> list[Method]:
    """The user's, the papers' own, and those that have tests."""
    ids = [*results.own(quantity), *([] if results.is_thesis(quantity) else results.papers_methods(quantity))]
    ids += results.compared(quantity) if quantity in results.samples else []
    extra = results.subject(quantity).shown_with
    ids += results.papers_methods(extra) if extra not in results.samples and not results.is_thesis(quantity) else []
    methods = [results.methods[id] for id in dict.fromkeys(ids)]
    return methods + [base for id, base in _bases(methods).items() if id not in ids]


def _bases(methods: list[Method]) -> dict[str, Method]:
    return {base.id: base for method in methods for base in method.built_on}


def _set_by(methods: list[Method], base: Method) -> list[str]:
    """The coefficients of a method to which a typed formula gives other values."""
    calls = [call for one in methods if one.typed for id, call in method_calls(one.typed.tree) if id == base.id]
    return list(dict.fromkeys(str(given.arg) for call in calls for given in call.keywords))


def _refitted(results: Results, method: Method) -> list[str]:
    """A published formula's coefficients stand as symbols where a table of its refit names them."""
    fits = [fit for fit in printed_refits(results, method.predicts) if fit.method == method.id and method.built_in]
    named = {row.coefficient for fit in fits for row in results.of_fit(CoefficientRow, fit)}
    named |= {name for fit in results.study.settings.fits if fits and fit.method == method.id for name in fit.fixed}
    return [name for name in method.coefficients if name in named and not results.is_thesis(method.predicts)]


def section(results: Results, quantity: str) -> Iterator[Block]:
    """A thesis has all its codes in full, and its own formulas in a section of their own."""
    methods, names, is_thesis = listed_methods(results, quantity), results.names, results.is_thesis(quantity)
    rivals = results.leading(quantity) or results.methods_by_standing(quantity) if quantity in results.featured else []
    rivals = [id for id in rivals if id not in results.own(quantity)][:MOST_RIVALS_WRITTEN_OUT]
    papers = [id for added in results.contributions for id in added.methods]
    in_full = {*rivals, *papers, *results.focus(quantity), *_bases(methods)}
    others = [one for one in methods if one.built_in and one.id not in in_full and results.is_short and not is_thesis]
    if shown := [one for one in methods if one not in others and (one.built_in or not is_thesis)] or others:
        yield Heading(say("Published formulas") if is_thesis else say("Formulas"))
    for method in [method for method in shown if method not in others]:
        yield from _formula(results, method, _set_by(methods, method) or _refitted(results, method))
    if others and not results.is_few(quantity):  # there the tables name them
        yield Paragraph(
            full_stop(names.all((one.id for one in others), len(others))),
            say("Also compared:") if len(others) < len(methods) else "",
        )
    rows = [[names.method(one.id), one.id, _checked(results, one)] for one in methods]
    caption = say("The formulas' ids in the result tables, and how each was checked.")
    ids = Table(f"{results.subject(quantity).key}_formulas", caption, headers("Formula", "Id", "Checked"), rows)
    yield from results.aside([ids, *(block for method in others for block in _formula(results, method))] * bool(rows))


def _checked(results: Results, method: Method) -> str:
    if isinstance(method.verified, Unconfirmed) or is_english() or not method.built_in:
        return results.names.of_method(method, method.verified)
    return say("against independent figures")


def of_the_users(results: Results, quantity: str) -> Iterator[Block]:
    for id in results.own(quantity):
        yield from _formula(results, results.methods[id])


def _formula(results: Results, method: Method, left_open: Sequence[str] = ()) -> Iterator[Block]:
    names = results.names
    source = names.of_method(method, method.source)
    if method.origin.base:
        source = say("Fitted to {name}", name=method.origin.fitted_to) if method.origin.fitted_to else ""
    name = names.method(method.id)
    name, source = (source, "") if method.built_in and source.startswith(name) else (name, source)
    texts = [
        full_stop(source),
        learners.described(results, method) if method.origin.learner else names.of_method(method, method.summary),
    ]
    if method.for_flanges and (sample := results.samples.get(method.predicts)):
        is_flanged = flanged_in(sample.table, sample.quantities)[sample.tested]
        texts += [names.of_method(method, method.for_flanges)] if is_flanged.any() else []
    texts += _about_its_terms(results, method) if not (method.built_in or method.origin.learner) else []
    if method.valid:
        texts.append(say("Range: {conditions}.", conditions=clauses(map(partial(names.rule, method), method.valid))))
    digits = max((row.digits for row in results.rows(CoefficientRow, fit=method.id)), default=4)
    printed = {
        name: float(f"{value:.{digits}g}")
        for name, value in method.coefficients.items()
        if digits > 4 and method.is_fitted
    }
    printed |= dict.fromkeys(left_open, nan)
    lines = [in_our_symbols(method, line) for line in equations(method, printed)]
    if method.is_fitted_by_the_run and results.is_thesis(
        method.predicts
    ):  # first with the symbols of its table of coefficients
        lines[:0] = [in_our_symbols(method, one) for one in equations(method, dict.fromkeys(method.coefficients, nan))]
    if unprinted := left_open if lines else list(method.coefficients):
        finite = [name for name in unprinted if isfinite(method.coefficients[name])]
        values = [f"{symbol_of(name)} = {method.coefficients[name]:g}" for name in finite]
        texts += [say("Coefficients: {values}.", values=commas(values))] if values else []
    if not lines and not method.origin.learner:
        texts.append(say("Its equation is not given."))
    yield Paragraph(sentences(texts), full_stop(name), introduces=bool(lines))
    yield from map(Equation, lines)


def _about_its_terms(results: Results, method: Method) -> Iterator[str]:
    for id, name in base_names(method).items():
        yield say("{symbol} is the result of {method}.", symbol=symbol_of(name), method=results.names.method(id))
    taken = names_in(method.typed.tree) if method.typed else method.inputs
    units = {name: results.quantities[name].unit for name in taken if name in results.quantities}
    if shares := [symbol_of(name) for name, unit in units.items() if unit == "%"]:
        yield say("It takes {names} as a fraction, not in %.", names=listed(shares))


def in_our_symbols(method: Method, latex: str) -> str:
    """With the symbols that the language has for an effective depth and for web steel. A user's own LaTeX stays, and so
    does a d that is no depth."""
    original = method.origin.base or method
    if original.equation and not original.built_in:
        return latex
    return local_latex(latex, keep=() if "d" in method.inputs else ("d",))
