"""The refits of a subject."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

import numpy as np

from beamproof.analysis.rows import (
    CoefficientRow,
    CorrelationRow,
    FitRow,
    FitSensitivityRow,
    InfluenceRow,
    ValidationRow,
)
from beamproof.analysis.variants import FLAGS
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.model import Block, Equation, Heading, Paragraph, Table
from beamproof.report.text import NONE, counted, fixed, listed, number

LOSSES = {
    "log": "Least squares on the log ratio",
    "robust": "Huber's robust loss on the log ratio",
    "linear": "Least squares",
}
STRONG_CORRELATION = 0.9
MOST_COEFFICIENTS_IN_FULL = 12


def section(results: Results, quantity: str) -> Iterator[Block]:
    main, key = results.main_refits(quantity), results.subject(quantity).key
    if not main:
        return
    every = [
        row
        for fit in results.refits(quantity)
        for row in results.rows(CoefficientRow, fit=fit.fit, dataset=fit.dataset)
    ]
    if len(every) <= MOST_COEFFICIENTS_IN_FULL:
        main = results.refits(quantity)
    yield Heading("Refits")
    if rows := [row for fit in results.refits(quantity) if (row := _validation(results, fit))]:
        columns = ["Refit", "Dataset", "n", "Published", "In sample", "Specimens held out", "Series held out"]
        caption = (
            "Mean (and CoV) with the published coefficients and after the refit, on the refit's tests: in "
            "range or not, "
            "unless its account below says so. A fitted method's published figure may be in sample. Quote the last "
            "figure of a row; with only specimens held out, it holds for these laboratories alone."
        )
        yield Table(f"{key}_refits", caption, columns, rows)
    coefficients = {
        (fit.fit, fit.dataset): results.rows(CoefficientRow, fit=fit.fit, dataset=fit.dataset) for fit in main
    }
    yield _coefficient_table(
        f"{key}_coefficients",
        "Published and refitted coefficients.",
        [row for rows in coefficients.values() for row in rows],
        False,
    )
    if len(every) > sum(map(len, coefficients.values())):
        yield _coefficient_table(f"{key}_all_coefficients", "The coefficients on each dataset", every, True)
    yield from _figure(results, key, main, coefficients)
    yield from _variants(results, key, main)
    for fit in main:
        lines = fit.equation.splitlines()
        yield Paragraph(" ".join(_account(results, fit)), f"{fit.fit} on {fit.dataset}.", introduces=bool(lines))
        yield from map(Equation, lines)


def _validation(results: Results, fit: FitRow) -> list[str]:
    schemes = {row.scheme: row for row in results.rows(ValidationRow, fit=fit.fit, dataset=fit.dataset)}
    if not schemes:
        return []

    def pair(mean: float, cov: float) -> str:
        return f"{fixed(mean)} ({fixed(cov)})" if isfinite(mean) else NONE

    return [
        fit.fit,
        fit.dataset,
        f"{fit.n:,}",
        pair(schemes["in_sample"].mean_published, schemes["in_sample"].cov_published),
        *(
            pair(row.mean, row.cov) if row else NONE
            for row in map(schemes.get, ("in_sample", "by_specimen", "by_series"))
        ),
    ]


def _coefficient_table(name: str, caption: str, coefficients: list[CoefficientRow], detail: bool) -> Table:
    rows = [
        [row.fit, row.dataset, row.coefficient, number(row.published), number(row.estimate)]
        + [
            f"{number(row.ci_low)} to {number(row.ci_high)}" if isfinite(row.ci_low) else NONE,
            row.note.split(":")[0].split(",")[0],
        ]
        for row in coefficients
    ]
    return Table(
        name,
        caption,
        ["Refit", "Dataset", "Coefficient", "Published", "Refitted", "95 % interval", "Warning"],
        rows,
        detail,
    )


def _figure(
    results: Results, key: str, main: list[FitRow], coefficients: dict[tuple[str, str], list[CoefficientRow]]
) -> Iterator[Block]:
    layers, names = [plots.rule("x", 1)], list[str]()
    for fit in main:
        for row in coefficients[fit.fit, fit.dataset]:
            if isfinite(row.estimate) and row.published:
                estimate, low, high = np.array([row.estimate, row.ci_low, row.ci_high]) / row.published
                layers.append(
                    plots.interval_layer(len(names), estimate, low, high, results.colours.get(fit.method, plots.INK))
                )
                place = f" on {fit.dataset}" if len({other.dataset for other in main}) > 1 else ""
                names.append(f"{fit.fit}{place}: {row.coefficient} = {number(row.published)}")
    if names:
        caption = (
            "Refitted coefficients with their 95 % intervals, as multiples of the published values given at the left."
        )
        yield plots.figure(
            f"{key}_coefficients",
            caption,
            [plots.panel("refitted/published [-]", "", layers, rows=names)],
            0.55 + 0.16 * len(names),
            1,
        )


def _variants(results: Results, key: str, main: list[FitRow]) -> Iterator[Table]:
    rows = []
    for fit in main:
        by_variant: dict[str, list[FitSensitivityRow]] = defaultdict(list)
        for row in results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset):
            by_variant[row.variant].append(row)
        for variant, own in by_variant.items():
            moved = [f"{row.coefficient} = {number(row.estimate)}" for row in own if row.outside_interval == "yes"]
            judged = any(row.outside_interval for row in own)
            outside = ", ".join(moved) or ("none" if judged else "there are no intervals")
            if outside != "none" or variant in FLAGS.values():
                figures = f"{fixed(own[0].mean)} ({fixed(own[0].cov)})"
                rows.append([fit.fit, fit.dataset, variant, f"{own[0].n:,}", figures, outside])
    if rows:
        caption = (
            "The refits under other choices. An assumed value is left out if every coefficient stays "
            "within its interval: fit_sensitivity.csv has those too."
        )
        columns = ["Refit", "Dataset", "Variant", "n", "In sample", "Coefficients that leave their intervals"]
        yield Table(f"{key}_refit_variants", caption, columns, rows)


def _account(results: Results, fit: FitRow) -> Iterator[str]:
    this = {"fit": fit.fit, "dataset": fit.dataset}
    if fit.equation or isfinite(fit.R):
        loss = (
            f"Lognormal likelihood, with {counted(fit.lower_bounds, 'lower bound')} as censored,"
            if fit.lower_bounds
            else LOSSES[fit.loss]
        )
        yield (
            f"{loss} on {counted(fit.n, 'test')}"
            + (f" ({fit.where})" if fit.where else "")
            + (f", holding {fit.fixed}" if fit.fixed else "")
            + ";"
        )
        yield (
            (f"intervals by {fit.intervals_by}; " if fit.intervals_by else "")
            + f"R = {fixed(fit.R)}"
            + (f", F = {number(fit.F)}" if isfinite(fit.F) else "")
            + "."
        )
    if fit.method in results.brief.regressions:
        yield results.brief.regressions[fit.method].remark
    if fit.warnings:
        yield f"Warning: {fit.warnings}."
    yield from (
        f"Held out {row.scheme.replace('_', ' ')}: {row.note}."
        for row in results.rows(ValidationRow, **this)
        if row.note and row.scheme != "in_sample"
    )
    strong = [
        f"{row.first} with {row.second} ({fixed(row.correlation, 2)})"
        for row in results.rows(CorrelationRow, **this)
        if abs(row.correlation) > STRONG_CORRELATION
    ]
    if strong:
        yield f"Strongly correlated: {listed(strong, 3)}."
    if influential := [
        f"{row.specimen} ({row.specimen_dataset}, row {row.row})" for row in results.rows(InfluenceRow, **this)[:3]
    ]:
        yield f"Most influential: {listed(influential)}."
