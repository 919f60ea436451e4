"""The refits: those of the main formulas, and as evidence every one, with its equation and what it rests on."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.pool.variants import FLAGS, OTHER_VALUE
from beamproof.analysis.tables.rows import (
    CoefficientRow,
    CorrelationRow,
    FitRow,
    FitSensitivityRow,
    InfluenceRow,
    ValidationRow,
)
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.tables.words import (
    AT_A_BOUND,
    NO_SERIES,
    NOT_CONVERGED,
    NOT_DETERMINED,
    NOT_IDENTIFIABLE,
    ONE_SOURCE,
    OUT_OF_RANGE,
    THRESHOLD,
    TOO_FEW_TO_FIT,
    UNRELIABLE,
)
from beamproof.basics.notes import LISTED, Note, later, note_in, parts
from beamproof.reading.dataset import row_note
from beamproof.report.content import fitted
from beamproof.report.content.formulas import in_our_symbols
from beamproof.report.content.names import state
from beamproof.report.content.quoted_refits import (
    asked_refits,
    is_own_fit,
    printed_refits,
)
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of, with_symbols
from beamproof.report.model import Block, Equation, Heading, Paragraph, Table
from beamproof.report.text import NONE, commas, fixed, from_to, headers, listed, number, opening, tests
from beamproof.study.layout import TRAINING

BRIEFLY = {
    TOO_FEW_TO_FIT: later("too few tests"),
    NOT_CONVERGED.kind: NOT_CONVERGED.kind,
    NOT_IDENTIFIABLE.kind: later("not identifiable"),
    AT_A_BOUND.kind: later("at a bound"),
    NOT_DETERMINED.kind: later("not determined by the data"),
    THRESHOLD.kind: later("not determined by the data"),
} | dict.fromkeys((ONE_SOURCE.kind, NO_SERIES.kind), later("no interval"))
LOSSES = {
    "log": later("Least squares on the log ratio"),
    "robust": later("Huber's robust loss on the log ratio"),
    "linear": later("Least squares"),
}
STRONG_CORRELATION = 0.9


def section(results: Results, quantity: str) -> Iterator[Block]:
    fits = printed_refits(results, quantity)
    if not fits:
        return
    are_all_own = all(is_own_fit(results, fit) for fit in fits)
    if not (results.is_thesis(quantity) and results.own(quantity)):  # there they follow their formula
        yield Heading(say("Fitted coefficients") if are_all_own else say("Refits"))
    for fit in fits:
        lead = full_stop(results.names.fit(fit))
        lead = "" if results.is_thesis(quantity) and are_all_own and len(results.own(quantity)) == 1 else lead
        yield Paragraph(sentences(_account(results, fit)), lead)
    caption = say("The fitted coefficients.") if are_all_own else say("Coefficients before and after the refit.")
    yield coefficient_table(results, f"{results.subject(quantity).key}_coefficients", caption, fits)
    yield from fitted.forms(results, quantity)


def _equations(results: Results, fit: FitRow) -> list[Equation]:
    method = results.methods.get(fit.method)
    return [Equation(in_our_symbols(method, line) if method else line) for line in fit.equation.splitlines()]


def coefficients(results: Results, fits: list[FitRow]) -> list[CoefficientRow]:
    return [row for fit in fits for row in results.of_fit(CoefficientRow, fit)]


def fitted_to(results: Results, fit: FitRow) -> str:
    if results.is_thesis(fit.quantity) and len(results.parts[fit.quantity]) == 1:
        return say("this study")
    if fit.dataset == TRAINING or is_own_fit(results, fit):
        return results.methods[fit.method].origin.fitted_to
    return results.names.dataset(fit.dataset)


def coefficient_table(results: Results, name: str, caption: str, fits: list[FitRow]) -> Table:
    several = len({fit.fit for fit in fits}) < len(fits)
    rows = [
        [
            results.names.fit(fit),
            fitted_to(results, fit) if several else "",
            symbol_of(row.coefficient),
            number(row.published) if isfinite(row.published) else "",
            number(row.estimate, row.digits),
            from_to(number(row.ci_low), number(row.ci_high)) if isfinite(row.ci_low) else NONE,
            next((say(BRIEFLY[note.kind]) for note in parts(row.note) if isinstance(note, Note)), ""),
        ]
        for fit in fits
        for row in coefficients(results, [fit])
    ]
    columns = headers("Formula", "Dataset", "Coefficient", "Original", "Refitted", "95 % interval", "Warning")
    if all(is_own_fit(results, fit) for fit in fits):
        columns[4] = say("Value")
    return Table(name, caption, columns, rows)


def undetermined(results: Results, fit: FitRow) -> list[str]:
    doubts = (NOT_DETERMINED.kind, NOT_IDENTIFIABLE.kind, NOT_CONVERGED.kind, TOO_FEW_TO_FIT)
    return [row.coefficient for row in coefficients(results, [fit]) if any(note_in(row.note, kind) for kind in doubts)]


def summed_up(results: Results, quantity: str) -> Iterator[str]:
    """For the summary: the user's refits, and those that the study asks for."""
    yield from fitted.summed_up(results, quantity)
    yield from (in_brief(results, fit) for fit in asked_refits(results, quantity) if not is_own_fit(results, fit))
    for about in results.rows(TrainingRow, quantity=quantity, flattered="no"):
        if about.method in results.own(quantity) and not results.methods[about.method].is_fitted_by_the_run:
            yield fitted.on_other_tests(results, about.method)


def in_brief(results: Results, fit: FitRow) -> str:
    about = {
        "method": results.names.fit(fit),
        "tests": tests(fit.n),
        "dataset": fitted_to(results, fit),
    }
    if open_ones := undetermined(results, fit):
        return say(
            "The {tests} of {dataset} do not determine {coefficients} of {method}, so do not use that refit.",
            coefficients=listed(map(symbol_of, open_ones)),
            **about,
        )
    values = []
    for row in coefficients(results, [fit]):
        value = f"{symbol_of(row.coefficient)} = {number(row.estimate, row.digits if row.digits > 4 else 3)}"
        values.append(
            say("{value} (originally {before:.3g})", value=value, before=row.published)
            if isfinite(row.published)
            else value
        )
    text = say("{method} has {values}, fitted to the {tests} of {dataset}.", values=listed(values), **about)
    return sentences([text, _held_fixed(results, fit), _outside(fit), fitted.held_out(results, fit)])


def _held_fixed(results: Results, fit: FitRow) -> str:
    values, method = [], results.methods.get(fit.method)
    for note in [one for one in parts(fit.fixed, LISTED) if isinstance(one, Note)]:
        value, name = results.names.words(note), note.fields["coefficient"]
        if method and method.built_in and method.coefficients[name] != note.fields["value"]:
            value = say("{value} (originally {before:.3g})", value=value, before=method.coefficients[name])
        values.append(value)
    return say("Held fixed: {values}.", values=commas(values)) if values else ""


def _outside(fit: FitRow) -> str:
    note = note_in(fit.warnings, OUT_OF_RANGE)
    return say("Outside its range: {tests}.", tests=tests(note.fields["n"])) if note else ""


def _account(results: Results, fit: FitRow) -> Iterator[str]:
    names = results.names
    about = {"tests": tests(fit.n), "dataset": fitted_to(results, fit)}
    if fit.where and not (results.is_thesis(fit.quantity) and is_own_fit(results, fit)):
        yield say("It is fitted to {tests} of {dataset} ({where}).", where=names.words(fit.where), **about)
    else:
        yield say("It is fitted to {tests} of {dataset}.", **about)
    yield _outside(fit)
    yield _held_fixed(results, fit)
    if fit.lower_bounds:
        yield say("{n} lower bounds enter as censored tests.", n=fit.lower_bounds)
    if fit.method in results.setup.regressions:
        yield say(results.setup.regressions[fit.method].remark)
        yield full_stop(with_symbols(f"R = {fixed(fit.R)}"))
        return
    yield from _agreement(results, fit)
    if note_in(fit.warnings, UNRELIABLE):
        yield say("The tests are too few for so many coefficients.")
    moved = results.of_fit(FitSensitivityRow, fit, outside_interval="yes")
    if assumed := dict.fromkeys(row.variant.fields["quantity"] for row in moved if row.variant.kind == OTHER_VALUE):
        yield say(
            "The coefficients depend on the assumed {quantities}.", quantities=listed(map(names.quantity, assumed))
        )


def _agreement(results: Results, fit: FitRow) -> Iterator[str]:
    for row in results.of_fit(ValidationRow, fit, scheme="in_sample"):
        figures = {"mean": fixed(row.mean, 2), "cov": fixed(row.cov)}
        if not isfinite(row.mean):
            yield full_stop(opening(results.names.words(row.note)))
        elif is_own_fit(results, fit) or not isfinite(row.mean_published):
            yield say("As fitted, it has mean {mean} and CoV {cov}.", **figures)
        else:
            before = {"old_mean": fixed(row.mean_published, 2), "old_cov": fixed(row.cov_published)}
            yield say("Mean and CoV go from {old_mean} and {old_cov} to {mean} and {cov}.", **before, **figures)
    yield fitted.held_out(results, fit)


def evidence(results: Results, quantity: str) -> Iterator[Block]:
    fits, key = results.rows(FitRow, quantity=quantity), results.subject(quantity).key
    if not fits:
        return
    yield Heading(say("Every refit"))
    if rows := [row for fit in fits if (row := _validation(results, fit))]:
        columns = headers("Refit", "Dataset", "n", "Original", "In sample", "Held out", "Held out by")
        caption = say("Mean (and CoV) with the original coefficients and after the refit, on the refit's tests.")
        note = say(
            "A fitted method's original figure may be in sample. Quote the last figure of a row; with only "
            "specimens held out, it holds for these laboratories alone."
        )
        yield Table(f"{key}_refits", caption, columns, rows, note=note)
    yield coefficient_table(results, f"{key}_other_coefficients", say("Original and refitted coefficients."), fits)
    yield from _variants(results, key, fits)
    for fit in fits:
        lines = _equations(results, fit)
        lead = say(
            "{method} on {dataset}.",
            method=results.names.fit(fit),
            dataset=results.names.dataset(fit.dataset),
        )
        yield Paragraph(sentences(_technical_account(results, fit)), lead, introduces=bool(lines))
        yield from lines


def _validation(results: Results, fit: FitRow) -> list[str]:
    if not (rows := results.of_fit(ValidationRow, fit)):
        return []
    in_sample, held_out = rows

    def pair(mean: float, cov: float) -> str:
        return f"{fixed(mean)} ({fixed(cov)})" if isfinite(mean) else NONE

    return [
        results.names.fit(fit),
        results.names.dataset(fit.dataset),
        f"{fit.n:,}",
        pair(in_sample.mean_published, in_sample.cov_published),
        pair(in_sample.mean, in_sample.cov),
        pair(held_out.mean, held_out.cov),
        state(held_out.scheme.removeprefix("by_")),
    ]


def _variants(results: Results, key: str, fits: list[FitRow]) -> Iterator[Table]:
    rows, names = [], results.names
    for fit in fits:
        by_variant: dict[Note, list[FitSensitivityRow]] = defaultdict(list)
        for row in results.of_fit(FitSensitivityRow, fit):
            by_variant[row.variant].append(row)
        for variant, own in by_variant.items():
            moved = [
                f"{symbol_of(row.coefficient)} = {number(row.estimate)}" for row in own if row.outside_interval == "yes"
            ]
            judged = any(row.outside_interval for row in own)
            if moved or not judged or variant in FLAGS.values():
                outside = commas(moved) or (say("none") if judged else say("there are no intervals"))
                figures = f"{fixed(own[0].mean)} ({fixed(own[0].cov)})"
                rows.append(
                    [
                        names.fit(fit),
                        names.dataset(fit.dataset),
                        names.words(variant),
                        f"{own[0].n:,}",
                        figures,
                        outside,
                    ]
                )
    if rows:
        caption = say(
            "The refits under other choices. An assumed value is left out if every coefficient stays within its "
            "interval."
        )
        columns = headers("Refit", "Dataset", "Variant", "n", "In sample", "Coefficients that leave their intervals")
        yield Table(f"{key}_refit_variants", caption, columns, rows)


def _technical_account(results: Results, fit: FitRow) -> Iterator[str]:
    names = results.names
    if fit.equation or isfinite(fit.R):
        censored = say("Lognormal likelihood, with the lower bounds ({n}) as censored,", n=fit.lower_bounds)
        parts = [
            say("{loss} on {tests}", loss=censored if fit.lower_bounds else say(LOSSES[fit.loss]), tests=tests(fit.n)),
            names.words(fit.where),
            say("holding {values}", values=names.words(fit.fixed)) if fit.fixed else "",
            fit.intervals_by and say("intervals by {groups}", groups=state(fit.intervals_by)),
            with_symbols(f"R = {fixed(fit.R)}" + (f", F = {number(fit.F)}" if isfinite(fit.F) else "")),
        ]
        yield full_stop(clauses(parts))
    if fit.method in results.setup.regressions:
        yield say(results.setup.regressions[fit.method].remark)
    if fit.warnings:
        yield say("Warning: {note}.", note=names.words(fit.warnings))
    for row in results.of_fit(ValidationRow, fit)[1:]:
        if row.note:
            yield say("Held out: {note}.", note=names.words(row.note))
    strong = [
        say(
            "{first} with {second} ({r})",
            first=symbol_of(row.first),
            second=symbol_of(row.second),
            r=fixed(row.correlation, 2),
        )
        for row in results.of_fit(CorrelationRow, fit)
        if abs(row.correlation) > STRONG_CORRELATION
    ]
    if strong:
        yield say("Strongly correlated: {pairs}.", pairs=listed(strong, 3))
    influential = [
        say(
            "{specimen} ({dataset}, {row})",
            specimen=names.specimen(row.specimen),
            dataset=row.specimen_dataset,
            row=names.words(row_note(row.row)),
        )
        for row in results.of_fit(InfluenceRow, fit)[:3]
    ]
    if influential:
        yield say("Most influential: {specimens}.", specimens=listed(influential))
