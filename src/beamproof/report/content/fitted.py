"""The formulas that the run fits: their coefficients, how they fare held out, and which form is justified.

All of it comes from the verdicts, so that the terminal can say it too.
"""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.refit.estimates import AT_A_BOUND, NOT_DETERMINED
from beamproof.analysis.tables.rows import CoefficientRow
from beamproof.analysis.tables.verdict_rows import FormRow, TrainingRow
from beamproof.analysis.verdicts.figures import held_out_and_before, on_unseen_tests
from beamproof.analysis.verdicts.forms import CHOSEN
from beamproof.analysis.verdicts.standings import CLOSE
from beamproof.basics.notes import later, parts
from beamproof.methods.base import Method
from beamproof.report.content.results import Results
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.model import Block, Table
from beamproof.report.text import fixed, headers, listed, number, span, tests
from beamproof.statistics.comparison import LEAST_DIFFERENCE

MOST_COEFFICIENTS = 12
THE_SIMPLEST = later(
    "Of the {n} fitted forms, {method} is the simplest that no other clearly beats, held out on the {tests} that they "
    "share."
)
AMONG_THE_SIMPLEST = later(
    "Of the {n} fitted forms, {method} scatters least among the simplest that no other clearly beats, held out on the "
    "{tests} that they share."
)
HELD_OUT = {
    "series": later("With whole series held out, it has mean {mean} and CoV {cov}."),
    "specimen": later("With single specimens held out, it has mean {mean} and CoV {cov}."),
}


def _forms_to_name(results: Results, quantity: str) -> list[FormRow]:
    """Of several forms, only the one that is justified, and one that more tests may justify."""
    rows = results.rows(FormRow, quantity=quantity)
    return [one for row in rows if row.verdict == CHOSEN for one in (row, *_promising(results, rows, row))]


def worth_naming(results: Results, quantity: str) -> list[str]:
    forms = [row.method for row in _forms_to_name(results, quantity)]
    return [id for id in results.own(quantity) if id in forms or not (forms and results.methods[id].fitting)]


def summed_up(results: Results, quantity: str) -> Iterator[str]:
    """A thesis has its own sentence on how a formula fares."""
    if rows := results.rows(FormRow, quantity=quantity):
        yield sentences(_which_form(results, rows, _forms_to_name(results, quantity)[1:]))
    for method in [one for one in map(results.methods.__getitem__, worth_naming(results, quantity)) if one.fitting]:
        fares = [] if results.is_thesis(quantity) else [held_out(results, method), on_other_tests(results, method.id)]
        yield sentences([*_coefficients(results, method), *fares])


def _promising(results: Results, rows: list[FormRow], chosen: FormRow) -> list[FormRow]:
    """The comparison often misses a real term. So the form that scatters least is named too, if it does so by much, or
    if the tests determine all its coefficients."""
    best = min(rows, key=lambda row: row.cov)
    fitting = results.methods[best.method].fitting
    is_determined = fitting and all(row.ci_low > 0 or row.ci_high < 0 for row in fitting.model.rows)
    gain = chosen.cov - best.cov
    return [best] if gain > CLOSE * best.cov or (gain > LEAST_DIFFERENCE and is_determined) else []


def on_other_tests(results: Results, id: str) -> str:
    """The only figures that owe nothing to a method's training tests."""
    unseen = on_unseen_tests(results.tested[results.methods[id].predicts], id)
    if unseen.n < 2 or not results.rows(TrainingRow, method=id, flattered="no"):
        return ""
    return say(
        "On the {tests} in its range that it has not seen, {method} has mean {mean} and CoV {cov}.",
        tests=tests(unseen.n),
        method=results.names.written(id),
        mean=fixed(unseen.mean, 2),
        cov=fixed(unseen.cov),
    )


def _coefficients(results: Results, method: Method) -> Iterator[str]:
    assert method.fitting
    rows: list[CoefficientRow] = method.fitting.model.rows
    yield say(
        "{method} has {values}, fitted to {tests} in its range.",
        method=results.names.method(method.id),
        values=listed(
            (f"{symbol_of(row.coefficient)} = {number(row.estimate, row.digits)}" for row in rows), MOST_COEFFICIENTS
        ),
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
    if base and before.n == own.n and not results.is_thesis(method.predicts):
        figures = {"method": results.names.written(base.id), "mean": fixed(before.mean, 2), "cov": fixed(before.cov)}
        texts.append(say("On the same tests, {method} has {mean} and {cov}.", **figures))
    return sentences(texts)


def _which_form(results: Results, rows: list[FormRow], promising: list[FormRow]) -> Iterator[str]:
    names, about = results.names, {"tests": tests(rows[0].n), "n": len(rows)}
    chosen = next((row for row in rows if row.verdict == CHOSEN), None)
    if not chosen:
        yield say("The {tests} that the fitted forms share allow no interval, so no form can be preferred.", **about)
        return
    is_tied = sum(row.coefficients == chosen.coefficients and not row.beaten_by for row in rows) > 1
    yield say(AMONG_THE_SIMPLEST if is_tied else THE_SIMPLEST, method=names.method(chosen.method), **about)
    for row in promising:
        yield say(
            "{method} scatters less (CoV {cov} against {other}), though not clearly, so more tests may justify it.",
            method=names.method(row.method),
            cov=fixed(row.cov),
            other=fixed(chosen.cov),
        )
    if len({one.fitting.model.n for row in rows if (one := results.methods[row.method]).fitting}) > 1:
        yield say("The forms are not all fitted to the same tests.")


def form_cells(results: Results, rows: list[FormRow]) -> tuple[list[str], list[list[str]]]:
    def difference(row: FormRow) -> str:
        if not isfinite(row.ci_low):
            return fixed(row.cov_difference) if isfinite(row.cov_difference) else ""
        return say("{name} ({kind})", name=fixed(row.cov_difference), kind=span(row.ci_low, row.ci_high))

    columns = headers("Form", "Coefficients", "Mean", "CoV", "CoV minus the first form's (95 %)")
    return columns, [
        [results.names.method(row.method), str(row.coefficients), fixed(row.mean, 2), fixed(row.cov), difference(row)]
        for row in rows
    ]


def forms(results: Results, quantity: str) -> Iterator[Block]:
    if rows := results.rows(FormRow, quantity=quantity):
        caption = say("The fitted forms on the {tests} that they share, held out.", tests=tests(rows[0].n))
        note = say("A small effect can go unnoticed, the more so with few series.")
        yield Table(f"{results.subject(quantity).key}_forms", caption, *form_cells(results, rows), note=note)
