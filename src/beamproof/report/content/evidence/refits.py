"""Every refit of a subject, with its equation and what it rests on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import isfinite

import numpy as np

from beamproof.analysis.pool.variants import FLAGS
from beamproof.analysis.tables.rows import (
    CorrelationRow,
    FitRow,
    FitSensitivityRow,
    InfluenceRow,
    ValidationRow,
)
from beamproof.basics.notes import Note, later
from beamproof.report.content.formulas import in_our_symbols
from beamproof.report.content.names import state
from beamproof.report.content.refits import coefficient_table, coefficients
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of, with_symbols
from beamproof.report.model import Block, Equation, Heading, Paragraph, Table
from beamproof.report.text import NONE, commas, fixed, headers, listed, number, tests

LOSSES = {
    "log": later("Least squares on the log ratio"),
    "robust": later("Huber's robust loss on the log ratio"),
    "linear": later("Least squares"),
}
HELD_OUT = {"by_specimen": later("Held out by specimen: {note}."), "by_series": later("Held out by series: {note}.")}
STRONG_CORRELATION = 0.9
MOST_COEFFICIENTS_IN_FULL = 12


def section(results: Results, quantity: str) -> Iterator[Block]:
    every, main, key = results.refits(quantity), results.main_refits(quantity), results.subject(quantity).key
    main = every if len(coefficients(results, every)) <= MOST_COEFFICIENTS_IN_FULL else main
    if main:
        yield Heading(say("Every refit"))
        yield from _refits(results, key, main, every)
    if len(main) < len(every):
        caption = say("The coefficients on each dataset")
        yield replace(coefficient_table(results, f"{key}_all_coefficients", caption, every), detail=True)


def _refits(results: Results, key: str, fits: list[FitRow], validated: list[FitRow]) -> Iterator[Block]:
    if rows := [row for fit in validated if (row := _validation(results, fit))]:
        columns = headers("Refit", "Dataset", "n", "Original", "In sample", "Specimens held out", "Series held out")
        caption = say(
            "Mean (and CoV) with the original coefficients and after the refit, on the refit's tests: in range or"
            " not, unless its account below says so."
        )
        note = say(
            "A fitted method's original figure may be in sample. Quote the last figure of a row; with only "
            "specimens held out, it holds for these laboratories alone."
        )
        yield Table(f"{key}_refits", caption, columns, rows, note=note)
    yield coefficient_table(results, f"{key}_other_coefficients", say("Original and refitted coefficients."), fits)
    yield from [*_figure(results, key, fits), *_variants(results, key, fits)]
    for fit in fits:
        lines = fit.equation.splitlines()
        lines = (
            [in_our_symbols(results.methods[fit.method], line) for line in lines]
            if fit.method in results.methods
            else lines
        )
        lead = say(
            "{method} on {dataset}.", method=results.names.fit(fit.fit), dataset=results.names.dataset(fit.dataset)
        )
        yield Paragraph(sentences(_account(results, fit)), lead, introduces=bool(lines))
        yield from map(Equation, lines)


def _validation(results: Results, fit: FitRow) -> list[str]:
    schemes = {row.scheme: row for row in results.rows(ValidationRow, fit=fit.fit, dataset=fit.dataset)}
    if not schemes:
        return []

    def pair(mean: float, cov: float) -> str:
        return f"{fixed(mean)} ({fixed(cov)})" if isfinite(mean) else NONE

    return [
        results.names.fit(fit.fit),
        results.names.dataset(fit.dataset),
        f"{fit.n:,}",
        pair(schemes["in_sample"].mean_published, schemes["in_sample"].cov_published),
        *(
            pair(row.mean, row.cov) if row else NONE
            for row in map(schemes.get, ("in_sample", "by_specimen", "by_series"))
        ),
    ]


def _figure(results: Results, key: str, fits: list[FitRow]) -> Iterator[Block]:
    layers, names = [plots.rule("x", 1)], list[str]()
    for row in coefficients(results, fits):
        if isfinite(row.estimate) and row.published:
            estimate, low, high = np.array([row.estimate, row.ci_low, row.ci_high]) / row.published
            colour = results.colours.get(row.method, plots.INK)
            layers.append(plots.interval_layer(len(names), estimate, low, high, colour))
            place = [results.names.fit(row.fit)] + [results.names.dataset(row.dataset)] * (
                len({fit.dataset for fit in fits}) > 1
            )
            names.append(
                say(
                    "{place}: {what}",
                    place=commas(place),
                    what=f"{symbol_of(row.coefficient)} = {number(row.published)}",
                )
            )
    if names:
        caption = say(
            "Refitted coefficients with their 95 % intervals, as multiples of the original values given at the left."
        )
        panel = plots.panel(say("refitted/original"), "", layers, rows=names)
        yield plots.figure(f"{key}_coefficients", caption, [panel], 0.55 + 0.145 * len(names), 1)


def _variants(results: Results, key: str, fits: list[FitRow]) -> Iterator[Table]:
    rows, names = [], results.names
    for fit in fits:
        by_variant: dict[Note, list[FitSensitivityRow]] = defaultdict(list)
        for row in results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset):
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
                        names.fit(fit.fit),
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
            "interval: fit_sensitivity.csv has those too."
        )
        columns = headers("Refit", "Dataset", "Variant", "n", "In sample", "Coefficients that leave their intervals")
        yield Table(f"{key}_refit_variants", caption, columns, rows)


def _account(results: Results, fit: FitRow) -> Iterator[str]:
    this, names = {"fit": fit.fit, "dataset": fit.dataset}, results.names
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
    for row in results.rows(ValidationRow, **this):
        if row.note and row.scheme in HELD_OUT:
            yield say(HELD_OUT[row.scheme], note=names.words(row.note))
    strong = [
        say(
            "{first} with {second} ({r})",
            first=symbol_of(row.first),
            second=symbol_of(row.second),
            r=fixed(row.correlation, 2),
        )
        for row in results.rows(CorrelationRow, **this)
        if abs(row.correlation) > STRONG_CORRELATION
    ]
    if strong:
        yield say("Strongly correlated: {pairs}.", pairs=listed(strong, 3))
    influential = [
        say(
            "{specimen} ({dataset}, row {row})",
            specimen=names.specimen(row.specimen),
            dataset=row.specimen_dataset,
            row=row.row,
        )
        for row in results.rows(InfluenceRow, **this)[:3]
    ]
    if influential:
        yield say("Most influential: {specimens}.", specimens=listed(influential))
