"""The truss-arch model in the report: its quoted statistics, a parameter study, and its claim."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.tables.rows import SummaryRow
from beamproof.analysis.tables.verdict_rows import SameTestsRow
from beamproof.basics.notes import later
from beamproof.papers.claims import read_printed, stated
from beamproof.papers.shi2013 import PAPER
from beamproof.papers.shi2013.analysis import EXTRAS
from beamproof.report.content.contribution import Contribution, OwnTests
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say
from beamproof.report.model import Block, Figure, Heading, Paragraph, Reference, Table
from beamproof.report.text import fixed, headers, percent
from beamproof.vocabulary import conversions
from beamproof.vocabulary.quantities import QUANTITIES

FEWEST_IN_A_GROUP = 5
SHI_METHODS = {"shear.shi2013": "-", "shear.gb50010_2010": "--", "shear.aci318_08": "-."}


def own_tests(results: Results) -> Iterator[OwnTests]:
    own = read_printed(results.study.printed, "shi2013_statistics").iloc[0]
    printed = f"{float(own['mean']):.2f}, {float(own['cov']):.3f}*"
    yield OwnTests("shear.shi2013", PAPER.datasets, "shi2013", printed, stated(results.study.printed, PAPER.key, "n"))


def shear(results: Results) -> Iterator[Block]:
    if "shear.shi2013" not in results.methods:
        return
    yield Heading(say("The truss-arch model of Shi et al."))
    own = results.rows(SummaryRow, dataset="shi2013", method="shear.shi2013", subset="all")
    yield Paragraph(
        say("The audit compares the paper's statistics with those of the {n} beams in shi2013.csv.", n=own[0].n)
        if own
        else say("The paper does not publish its 136 beams, so its statistics can only be quoted.")
    )
    printed = read_printed(results.study.printed, "shi2013_statistics")
    caption = say("Quoted from Shi et al. 2013, not computed: their ratio is calculated/test, the inverse of ours.")
    rows = [[results.names.method(id), *figures] for id, *figures in printed.to_numpy().tolist()]
    yield Table("shi2013_quoted", caption, headers("Method", "Mean", "SD", "CoV", "Min", "Max"), rows)
    beam = say(
        "The beam below has b = 200, h = 450 and d = 400 mm, and fyv = 400 MPa. Unless varied, a/d = 2, fc = 30 MPa "
        "and ρv·fyv = 1.2 MPa."
    )
    yield from [Paragraph(beam, introduces=True), _parameter_study(results), *_shi_claim(results)]


def _parameter_study(results: Results) -> Figure:
    beam = {"b": 200, "h": 450, "d": 400, "fyv": 400}
    usual = {"a_d": 2.0, "fc_prism": 30.0, "stress": 1.2}
    sweeps = {
        "a_d": (plots.axis(QUANTITIES["a_d"]), 1, 4),
        "fc_prism": (say("prism strength [MPa]"), 10, 63),
        "stress": (say("stirrup stress ρv·fyv [MPa]"), 0, 8),
    }
    panels: list[plots.Panel] = []
    for name, (label, low, high) in sweeps.items():
        x = np.linspace(low, high, 80)
        swept = usual | {name: x}
        cube = conversions.cube_from_prism(swept["fc_prism"])
        given = beam | {
            "a": swept["a_d"] * beam["d"],
            "rho_v": swept["stress"] / beam["fyv"],
            "fc_prism": swept["fc_prism"],
        }
        given |= {
            "fc_cube": cube,
            "fc_cyl": conversions.CYLINDER_PER_CUBE * cube,
            "ft": conversions.gb_tensile_strength(cube),
        }
        layers = []
        for id, dashes in SHI_METHODS.items():
            method = results.study.all_methods[id]
            V = np.broadcast_to(method(**{key: given[key] for key in method.inputs if key in given}), x.shape)
            layers.append(
                plots.layer(
                    "line",
                    x,
                    V / 1e3,
                    results.colours[id],
                    dashes=dashes,
                    label=results.names.method(id) if not panels else "_",
                )
            )
        panels.append(plots.panel(label, say("shear strength [kN]"), layers, y_range=[0, 650]))
    caption = say("The paper's three formulas for an illustrative beam, not a test.")
    return plots.figure("shear_parameters", caption, panels, 2.1)


def _shi_claim(results: Results) -> Iterator[Block]:
    labels = {
        "stirrups_to_c40": say("up to C40"),
        "stirrups_above_c40": say("above C40"),
        "light_stirrups": say("with ρv·fyv ≤ 4 MPa"),
        "heavy_stirrups": say("with ρv·fyv > 4 MPa"),
    }
    rows, ids = [], [id for id in ("shear.shi2013", *EXTRAS.rivals) if results.summary(id)]
    for name, label in labels.items():
        found = results.rows(SameTestsRow, formula="shear.shi2013", subset=name)
        if found and found[0].n >= FEWEST_IN_A_GROUP and [row.n for row in found] == [found[0].n] * len(ids):
            rows.append(
                [label, f"{found[0].n:,}", *(f"{fixed(row.mean, 2)} ({percent(row.share_below_1)})" for row in found)]
            )
    if rows:
        text = say(
            "The paper claims that GB 50010 turns unsafe for high-strength concrete and for heavy stirrups, and that "
            "its own formula does not. The table tries this on the tests within its range, which need not resemble "
            "the paper's."
        )
        columns = [*headers("Beams with stirrups", "n"), *map(results.names.method, ids)]
        caption = say("The paper's claim: the mean of measured/predicted, and in brackets the share overestimated.")
        note = say("The codes are applied to all of them, also beyond their own ranges.")
        yield from (Paragraph(text, introduces=True), Table("shi2013_claim", caption, columns, rows, note=note))


WITHOUT_TESTS = later("The study holds no shear test, so no shear formula is validated or refitted.")
CONTRIBUTION = Contribution(
    subjects=("V_test",),
    sections={"V_test": shear},
    own_tests=own_tests,
    without_tests={"V_test": WITHOUT_TESTS},
    references={
        "shi2013": Reference(
            "Shi, Qingxuan and Wang, Peng and Wang, Qiuwei",
            "2013",
            "Shear capacity calculation analysis of reinforced concrete beams based on truss-arch model",
            "Journal of Civil, Architectural & Environmental Engineering",
            "article",
            volume="35",
            number="4",
            pages="7–12",
            doi="10.11835/j.issn.1674-4764.2013.04.002",
        )
    },
)
