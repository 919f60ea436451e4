"""The anchorage lengths in the report."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from beamproof.analysis.tables.rows import CoefficientRow
from beamproof.basics.notes import later
from beamproof.methods.bond import gong1986
from beamproof.papers.claims import read_printed
from beamproof.papers.gong1986 import PAPER
from beamproof.papers.gong1986.tables import BARS, TABLE_7_YIELD, TABLE_8, TABLE_9
from beamproof.report.content.contribution import Contribution, OwnTests
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say, with_symbols
from beamproof.report.model import Block, Equation, Heading, Paragraph, Reference, Table
from beamproof.report.text import fixed
from beamproof.statistics.summary import spread

OWN_TESTS = OwnTests("bond.gong1986", PAPER.datasets, "III-M", member=later("deep beams"))


def refits(results: Results) -> Iterator[str]:
    for row in results.rows(CoefficientRow, fit="bond.gong1986", dataset=PAPER.datasets[0], coefficient="factor"):
        if isfinite(row.estimate):
            text = later(
                "The bond factor of Gong and Liu refits to {after:.2f}; the figures above use the printed {before:g}."
            )
            yield say(text, after=row.estimate, before=row.published)


def limits(results: Results) -> Iterator[str]:
    """The paper gives each test twice: as a bond stress, and as a bar stress that eq. 1 turns into one."""
    (beams,) = [one.specimens for one in results.datasets if one.name == OWN_TESTS.datasets[0]]
    if {"sigma_s", "db", "la"} <= set(beams):
        tests = results.on_own_tests(OWN_TESTS)[["row", "predicted"]].merge(beams, on="row")
        ratios = (tests["sigma_s"] * tests["db"] / (4 * tests["la"]) / tests["predicted"]).dropna()
        if len(ratios) > 1:
            found = spread(ratios.to_numpy())
            yield say(
                "Gong and Liu's bond stresses do not all follow from their bar stresses. From those, their formula has "
                "mean {mean} and CoV {cov}.",
                mean=fixed(found.mean, 2),
                cov=fixed(found.cov),
            )


def bond(results: Results) -> Iterator[Block]:
    if "bond.gong1986" not in results.methods:
        return
    yield Heading(say("Anchorage lengths of Gong and Liu"))
    yield Paragraph(
        say("At the critical length the bar yields as it pulls out (the paper's eq. 7, with c/d = 1 and no stirrups)."),
        introduces=True,
    )
    yield Equation(r"\frac{l_a}{d} = \frac{f_y}{4 \tau_u}, \quad f_t = 0.26 f_{cu}^{2/3}")
    printed = read_printed(results.study.printed, "gong1986_table7")
    grades, colour, panels, rows = np.linspace(15, 40, 26), results.colours["bond.gong1986"], [], []
    for surface, fy in TABLE_7_YIELD.items():
        bars = results.names.words(BARS[surface])
        own = printed[printed["bar_surface"] == surface]
        tabulated, design = own["grade"].astype(float).to_numpy(), list(TABLE_8[surface].values())
        curve, at_grades = (
            gong1986.critical_length(surface, fy, gong1986.tensile_strength(x)) for x in (grades, tabulated)
        )
        layers = [
            plots.layer("line", grades, curve, colour, label=say("eq. 7")),
            plots.layer("line", tabulated, design, dashes="--", label=say("design, Table 8")),
        ]
        layers.append(plots.layer("points", tabulated, own["deep_beam"].astype(float), hollow=True))
        panels.append(
            plots.panel(
                say("concrete grade [MPa]"),
                with_symbols("la/db"),
                layers,
                title=say("{bars}, fy = {fy} MPa", bars=bars, fy=f"{fy:g}"),
                y_range=[0, 62],
            )
        )
        rows += [
            [say("{bars}: critical, by eq. 7", bars=bars), *(fixed(value, 1) for value in at_grades)],
            [say("{bars}: critical, as printed", bars=bars), *own["deep_beam"]],
            [say("{bars}: design, Table 8", bars=bars), *map(str, design)],
        ]
    caption = say(
        "Anchorage length against concrete grade, for assumed yield strengths. Circles are the paper's Table 7, "
        "with its damaged 1.56 for 15.6."
    )
    yield plots.figure("bond_lengths", caption, panels, 2.0)
    critical = Table(
        "bond_lengths",
        say(
            "Critical and design anchorage lengths la/db. The design values are quoted, since the reliability analysis "
            "behind them is not given."
        ),
        [say("Bars"), "C15", "C20", "C30", "C40"],
        rows,
    )
    columns = ["C15", "C20", "C25", "≥ C30"]
    rows = [[say(bars), *(str(lengths.get(grade, "–")) for grade in columns)] for bars, lengths in TABLE_9.items()]
    by_the_code = Table(
        "bond_code_lengths",
        say("Design lengths la/db by the draft code, quoted from the paper's Table 9, with its damaged 53 read as 35."),
        [say("Bars"), *columns],
        rows,
    )
    yield from results.aside([critical, by_the_code])


CONTRIBUTION = Contribution(
    subjects=("tau_test",),
    sections={"tau_test": bond},
    own_tests=lambda results: [OWN_TESTS],
    refits=refits,
    limits=limits,
    symbol_notes={"tau_test": later("τ = σs·db/(4·la). Gong and Liu write d for db.")},
    references={
        "gong1986": Reference(
            "Gong, Shaoxi and Liu, Lixin",
            "1986",
            "Experimental research of end anchorage of longitudinal bars in reinforced concrete deep beams",
            "Zhengzhou Institute of Technology",
            note="The year is that of its receipt",
        )
    },
)
