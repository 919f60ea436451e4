"""The formulas that the run fits: their coefficients, how they fare held out, and which form is justified.

All of it comes from the verdicts, so that the terminal can say it too.
"""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.refit.estimates import AT_A_BOUND, NOT_DETERMINED
from beamproof.analysis.tables.rows import CoefficientRow
from beamproof.analysis.tables.verdict_rows import FormRow, TrainingRow
from beamproof.analysis.verdicts.figures import held_out_and_before
from beamproof.analysis.verdicts.forms import CHOSEN
from beamproof.basics.notes import later, parts
from beamproof.methods.base import Method
from beamproof.report.content.results import Results
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.model import Block, Table
from beamproof.report.text import fixed, headers, listed, number, span, tests

MOST_COEFFICIENTS = 12
HELD_OUT = {
    "series": later("With whole series held out, it has mean {mean} and CoV {cov}."),
    "specimen": later("With single specimens held out, it has mean {mean} and CoV {cov}."),
}


def fitted_methods(results: Results, quantity: str) -> list[Method]:
    return [results.methods[id] for id in results.own(quantity) if results.methods[id].fitting]


def summed_up(results: Results, quantity: str) -> Iterator[str]:
    """Of several forms, only the one that is justified."""
    rows = results.rows(FormRow, quantity=quantity)
    chosen = [results.methods[row.method] for row in rows if row.verdict == CHOSEN]
    if rows:
        yield which_form(results, rows)
    for method in chosen or fitted_methods(results, quantity):
        yield sentences([*_coefficients(results, method), held_out(results, method)])


def _coefficients(results: Results, method: Method) -> Iterator[str]:
    assert method.fitting
    rows: list[CoefficientRow] = method.fitting.model.rows
    yield say(
        "{method} has {values}, fitted to {tests} in its range.",
        method=results.names.method(method.id),
        values=listed((f"{symbol_of(row.coefficient)} = {number(row.estimate)}" for row in rows), MOST_COEFFICIENTS),
        tests=tests(method.fitting.model.n),
    )
    if names := [symbol_of(row.coefficient) for row in rows if NOT_DETERMINED in parts(row.note)]:
        yield say("The tests do not determine {names}: zero lies within the 95 % interval.", names=listed(names))
    if names := [symbol_of(row.coefficient) for row in rows if AT_A_BOUND in parts(row.note)]:
        yield say("At a bound: {names}.", names=listed(names))


def held_out(results: Results, method: Method) -> str:
    (about,), base = results.rows(TrainingRow, method=method.id), method.improves_on
    own, before = held_out_and_before(results.tested[method.predicts], method)
    if own.n < 2:
        return say("No test can be held out, so how it fares on new tests is not known.")
    assert method.fitting
    texts = [say(HELD_OUT[about.held_out_by], mean=fixed(own.mean, 2), cov=fixed(own.cov))]
    if own.n < method.fitting.model.n:
        texts.append(say("Only {tests} can be held out.", tests=tests(own.n)))
    if base and before.n == own.n:
        figures = {"method": results.names.written(base.id), "mean": fixed(before.mean, 2), "cov": fixed(before.cov)}
        texts.append(say("On the same tests, {method} has {mean} and {cov}.", **figures))
    return sentences(texts)


def which_form(results: Results, rows: list[FormRow]) -> str:
    names, about = results.names, {"tests": tests(rows[0].n)}
    chosen = next((row for row in rows if row.verdict == CHOSEN), None)
    if not chosen:
        return say("The {tests} that the fitted forms share allow no interval, so no form can be preferred.", **about)
    text = say(
        "Of the {n} fitted forms, {method} is the simplest that is not clearly worse than another, held out on the "
        "{tests} that they share.",
        n=len(rows),
        method=names.method(chosen.method),
        **about,
    )
    simpler = [
        say("{first} scatters clearly more than {second}.", first=names.method(row.method), second=names.method(by))
        for row in rows
        if (by := row.beaten_by) and row.coefficients < chosen.coefficients
    ]
    return sentences([text, *simpler])


def form_cells(results: Results, rows: list[FormRow]) -> tuple[list[str], list[list[str]]]:
    def difference(row: FormRow) -> str:
        if not isfinite(row.ci_low):
            return fixed(row.cov_difference) if isfinite(row.cov_difference) else ""
        return say("{name} ({kind})", name=fixed(row.cov_difference), kind=span(row.ci_low, row.ci_high))

    columns = headers("Form", "Coefficients", "Mean", "CoV", "CoV less that of the simplest (95 %)")
    return columns, [
        [results.names.method(row.method), str(row.coefficients), fixed(row.mean, 2), fixed(row.cov), difference(row)]
        for row in rows
    ]


def forms(results: Results, quantity: str) -> Iterator[Block]:
    if rows := results.rows(FormRow, quantity=quantity):
        caption = say("The fitted forms on the {tests} that they share, held out.", tests=tests(rows[0].n))
        note = say("A small effect can go unnoticed, the more so with few series.")
        yield Table(f"{results.subject(quantity).key}_forms", caption, *form_cells(results, rows), note=note)
