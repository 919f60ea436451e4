"""The formulas that the run fits: their coefficients, how they fare held out, and which form is justified.

All of it comes from the verdicts, so that the terminal can say it too.
"""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.tables.rows import CoefficientRow, FitRow, ValidationRow
from beamproof.analysis.tables.verdict_rows import FormRow, TrainingRow
from beamproof.analysis.tables.words import AT_A_BOUND, NOT_DETERMINED, SPECIMEN_BY_SPECIMEN, THRESHOLD
from beamproof.basics.notes import LISTED, later, note_in, parts
from beamproof.report.content.quoted_refits import is_own_fit
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, say, sentences, symbol_of
from beamproof.report.model import Block, Table
from beamproof.report.text import commas, fixed, from_to, headers, listed, number, opening, tests
from beamproof.statistics.words import CHOSEN, NEEDLESS, NO_INTERVAL, OPEN, WORSE

MOST_COEFFICIENTS = 12
HELD_OUT = {
    "by_series": later("With whole series held out, it has mean {mean} and CoV {cov}."),
    "by_specimen": later("With single specimens held out, it has mean {mean} and CoV {cov}."),
}
VERDICTS = {
    CHOSEN: later("chosen"),
    WORSE: later("clearly worse"),
    NEEDLESS: later("not clearly better"),
    OPEN: later("undecided"),
    NO_INTERVAL: "",
}


def _forms_to_name(results: Results, quantity: str) -> list[FormRow]:
    """The one that is justified; or of those that the tests leave open, the simplest and the one with least scatter."""
    rows = [row for row in results.rows(FormRow, quantity=quantity) if row.verdict in (CHOSEN, OPEN)]
    return rows[:1] + sorted(rows[1:], key=lambda row: row.log_sd)[:1]


def worth_naming(results: Results, quantity: str) -> list[str]:
    forms = [row.method for row in _forms_to_name(results, quantity)]
    others = [id for id in results.own(quantity) if not (forms and results.rows(FormRow, method=id))]
    return [id for id in results.own(quantity) if id in (*forms, *others)]


def own_fit(results: Results, id: str) -> FitRow | None:
    return next((row for row in results.rows(FitRow, fit=id) if is_own_fit(results, row)), None)


def summed_up(results: Results, quantity: str) -> Iterator[str]:
    """A thesis has its own sentence on how a formula fares."""
    if rows := results.rows(FormRow, quantity=quantity):
        yield sentences(_which_form(results, rows))
    for fit in [fit for id in worth_naming(results, quantity) if (fit := own_fit(results, id))]:
        fares = [held_out(results, fit), on_other_tests(results, fit.method)]
        yield sentences(
            [*_coefficients(results, fit), *([_how_held_out(results, fit)] if results.is_thesis(quantity) else fares)]
        )


def on_other_tests(results: Results, id: str) -> str:
    """The only figures that owe nothing to a method's training tests."""
    about = next(iter(results.rows(TrainingRow, method=id, flattered="no")), None)
    if not about or about.n_new < 2:
        return ""
    return say(
        "On the {tests} in its range that it has not seen, {method} has mean {mean} and CoV {cov}.",
        tests=tests(about.n_new),
        method=results.names.method(id),
        mean=fixed(about.mean_new, 2),
        cov=fixed(about.cov_new),
    )


def _coefficients(results: Results, fit: FitRow) -> Iterator[str]:
    rows = results.of_fit(CoefficientRow, fit)
    yield say(
        "{method} has {values}, fitted to {tests} in its range.",
        method=results.names.method(fit.method),
        values=listed(
            (f"{symbol_of(row.coefficient)} = {number(row.estimate, row.digits)}" for row in rows), MOST_COEFFICIENTS
        ),
        tests=tests(fit.n),
    )
    for note, sentence in (
        (NOT_DETERMINED, later("The tests do not determine {names}: zero lies within the 95 % interval.")),
        (THRESHOLD, later("The tests do not determine {names}: a threshold keeps its starting value.")),
        (AT_A_BOUND, later("At a bound: {names}.")),
    ):
        if names := [symbol_of(row.coefficient) for row in rows if note in parts(row.note)]:
            yield say(sentence, names=listed(names))


def _how_held_out(results: Results, fit: FitRow) -> str:
    """Where that is not as usual."""
    _, row = results.of_fit(ValidationRow, fit)
    if not isfinite(row.cov):
        why = results.names.words(parts(row.note)[0])
        return say("How it fares on new tests is not known: {why}.", why=why)
    note = note_in(row.note, SPECIMEN_BY_SPECIMEN)
    return full_stop(opening(results.names.words(note))) if note else ""


def held_out(results: Results, fit: FitRow) -> str:
    if not (rows := results.of_fit(ValidationRow, fit)):
        return ""
    row, texts = rows[-1], []
    if isfinite(row.cov):
        texts.append(say(HELD_OUT[row.scheme], mean=fixed(row.mean, 2), cov=fixed(row.cov)))
    base = results.methods[fit.method].improves_on if is_own_fit(results, fit) else None
    if base and texts and not results.is_thesis(fit.quantity):
        figures = {"mean": fixed(row.mean_published, 2), "cov": fixed(row.cov_published)}
        texts.append(
            say("On the same tests, {method} has {mean} and {cov}.", method=results.names.method(base.id), **figures)
        )
    return sentences([*texts, _how_held_out(results, fit)])


def _which_form(results: Results, rows: list[FormRow]) -> Iterator[str]:
    names, about = results.names, {"tests": tests(rows[0].n), "n": len(rows)}
    if chosen := [row.method for row in rows if row.verdict == CHOSEN]:
        yield say(
            "Of the {n} fitted forms, the {tests} that they share justify {method}.", method=names.all(chosen), **about
        )
    elif left_open := [row.method for row in rows if row.verdict == OPEN]:
        yield say(
            "The {tests} that the forms share do not decide between {methods}.", methods=names.all(left_open), **about
        )
    else:
        yield say("The {tests} that the fitted forms share allow no interval, so no form can be preferred.", **about)
    if len({fit.n for row in rows if (fit := own_fit(results, row.method))}) > 1:
        yield say("The forms are not all fitted to the same tests.")


def form_cells(results: Results, rows: list[FormRow]) -> tuple[list[str], list[list[str]]]:
    def further(form: FormRow) -> Iterator[str]:
        for name in parts(form.further, LISTED):
            (row,) = results.rows(CoefficientRow, fit=form.method, coefficient=name)
            value = f"{symbol_of(row.coefficient)} = {number(row.estimate, 3)}"
            interval = from_to(number(row.ci_low, 3), number(row.ci_high, 3))
            yield say("{name} ({kind})", name=value, kind=interval) if isfinite(row.ci_low) else value

    columns = headers("Form", "Coefficients", "Mean", "CoV", "SD of ln(ratio)", "Further term (95 %)", "Verdict")
    return columns, [
        [
            results.names.method(row.method),
            str(row.coefficients),
            fixed(row.mean, 2),
            fixed(row.cov),
            fixed(row.log_sd),
            commas(further(row)),
            say(VERDICTS[row.verdict]),
        ]
        for row in rows
    ]


def forms(results: Results, quantity: str) -> Iterator[Block]:
    if rows := results.rows(FormRow, quantity=quantity):
        caption = say("The fitted forms on the {tests} that they share, held out.", tests=tests(rows[0].n))
        yield Table(f"{results.subject(quantity).key}_forms", caption, *form_cells(results, rows))
