"""The range analysis in the report."""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.tables.rows import FitRow
from beamproof.basics.notes import later
from beamproof.papers.claims import stated
from beamproof.papers.wang1990 import PAPER
from beamproof.papers.wang1990.analysis import EQ12, RangeRow
from beamproof.report.content.contribution import Contribution, OwnTests
from beamproof.report.content.refits import coefficients, in_brief, undetermined
from beamproof.report.content.results import Results
from beamproof.report.language import say
from beamproof.report.model import Block, Heading, Reference, Table
from beamproof.report.text import fixed, headers, tests

METHOD = "cracking.wang1990"


def own_tests(results: Results) -> Iterator[OwnTests]:
    printed = stated(results.study.printed, PAPER.key, "eq14_mean", "eq14_cov")
    yield OwnTests(METHOD, PAPER.datasets, "DB", printed, member=later("beams with an opening"))


def refits(results: Results) -> Iterator[str]:
    for fit in results.rows(FitRow, fit=EQ12.line.id, dataset=PAPER.datasets[0]):
        intercept, slope = coefficients(results, [fit])
        if isfinite(slope.estimate):
            yield say(
                "Wang and Gong's eq. 12, for a calculated neutral axis, refits to x/h = {intercept:.4f} + "
                "{slope:.3f}·hu/h, with R = {R:.3f} (printed: {old_intercept:g} + {old_slope:g}·hu/h).",
                intercept=intercept.estimate,
                slope=slope.estimate,
                R=fit.R,
                old_intercept=intercept.published,
                old_slope=slope.published,
            )
    for fit in results.rows(FitRow, fit=METHOD, dataset=PAPER.datasets[0]):
        if undetermined(results, fit):
            yield say(
                "Their {tests} do not determine the coefficients of eq. 13, so a refit is no better than the printed "
                "ones.",
                tests=tests(fit.n),
            )
        else:
            yield in_brief(results, fit)


def limits(results: Results) -> Iterator[str]:
    part = results.on_own_tests(next(own_tests(results)))
    if len(part):
        yield say(
            "The DB beams' width and tensile strength, and a garbled equation behind eq. 12, were inferred from the "
            "paper's own results. That agreement is therefore not an independent check."
        )
    if outside := (part["status"] != "ok").sum():
        yield say(
            "{n} of the {all} DB beams lie outside the range that the paper recommends.", n=outside, all=len(part)
        )


def cracking(results: Results) -> Iterator[Block]:
    if rows := results.rows(RangeRow):
        yield Heading(say("The L9 design of Wang and Gong"))
        cells = [
            [results.names.words(row.factor), row.levels, fixed(row.range_moment, 1), fixed(row.range_gamma)]
            for row in rows
        ]
        caption = say("Range analysis: the spread of each factor's level means, for Mcr and for γ = Mcr/(ft·b·h²/6).")
        note = say("Levels are in mm, for the steel in mm².")
        yield Table(
            "range_analysis",
            caption,
            headers("Factor", "Levels", "Range of Mcr [kN·m]", "Range of γ"),
            cells,
            note=note,
        )


CONTRIBUTION = Contribution(
    subjects=("M_cr_test",),
    sections={"M_cr_test": lambda results: results.aside(cracking(results))},
    own_tests=own_tests,
    refits=refits,
    limits=limits,
    limits_name_assumptions=True,
    references={
        "wang1990": Reference(
            "Wang, Xinling and Gong, Shaoxi",
            "1990",
            "A calculation of flexural crack resistance of simple supported reinforced concrete deep beams with "
            "midspan web opening under top concentrated loads",
            "Zhengzhou Institute of Technology",
            note="The year is that of its receipt",
        )
    },
)
