"""The truss-arch model in the report: its quoted statistics, a parameter study, and its claim."""

from collections.abc import Iterator
from itertools import product
from math import isfinite

import numpy as np
import pandas as pd

from beamproof.analysis.groups import IN_RANGE, in_scope
from beamproof.analysis.rows import SummaryRow
from beamproof.basics.expressions import holds
from beamproof.basics.notes import later
from beamproof.papers.claims import read_printed
from beamproof.report.content.contribution import Contribution
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences
from beamproof.report.model import Block, Figure, Heading, Paragraph, Reference, Table
from beamproof.report.text import fixed, headers, percent, span
from beamproof.statistics.summary import FEWEST_FOR_INTERVALS
from beamproof.vocabulary import conversions
from beamproof.vocabulary.quantities import QUANTITIES

SHI_METHODS = {"shear.shi2013": "-", "shear.gb50010_2010": "--", "shear.aci318_08": "-."}


def shear(results: Results) -> Iterator[Block]:
    if "shear.shi2013" not in results.methods:
        return
    yield Heading(say("The truss-arch model of Shi et al."))
    own = results.rows(SummaryRow, dataset="shi2013", method="shear.shi2013", subset="all")
    yield Paragraph(
        say("The audit compares the paper's statistics with those of the {n} beams in shi2013.csv.", n=own[0].n)
        if own
        else say(
            "The paper does not publish its 136 beams, so its statistics can only be quoted. data/raw/shi2013.csv is "
            "their empty place: once it is filled from the paper's five sources, the audit recomputes them."
        )
    )
    printed = read_printed(results.study.printed, "shi2013_statistics")
    caption = say("Quoted from Shi et al. 2013, not computed: their ratio is calculated/test, the inverse of ours.")
    rows = [[results.names.method(id), *figures] for id, *figures in printed.to_numpy().tolist()]
    yield Table("shi2013_quoted", caption, headers("Method", "Mean", "SD", "CoV", "Min", "Max"), rows)
    yield _parameter_study(results)
    yield from _shi_claim(results)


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
    caption = say(
        "The paper's three formulas for an illustrative beam, not a test: b = 200, h = 450 and d = 400 mm, fyv = "
        "400 MPa, and unless varied a/d = 2, a prism strength of 30 MPa and ρv·fyv = 1.2 MPa."
    )
    return plots.figure("shear_parameters", caption, panels, 2.1)


def _mean_against_one(row: SummaryRow) -> str:
    if not isfinite(row.mean_low):
        return say("no interval")
    return say("below 1") if row.mean_high < 1 else say("above 1") if row.mean_low > 1 else say("undecided")


def _shi_claim(results: Results) -> Iterator[Block]:
    labels = {
        "stirrups_to_c40": say("up to C40"),
        "stirrups_above_c40": say("above C40"),
        "light_stirrups": say("with ρv·fyv ≤ 4 MPa"),
        "heavy_stirrups": say("with ρv·fyv > 4 MPa"),
    }
    if "V_test" not in results.samples:
        return
    sample, rows = results.fair_samples["V_test"], []
    texts = [
        say(
            "The paper claims that GB 50010 turns unsafe for high-strength concrete and for heavy stirrups, "
            "and that its "
            "own formula does not."
        )
    ]
    for id, group in product(
        ("shear.gb50010_2010", "shear.gb50010_2010_deep", "shear.shi2013"), results.groups("V_test").subsets
    ):
        row = results.summaries("V_test", group.name).get(id)
        if row is None or group.name not in labels:
            continue
        longer = group._replace(rows=group.rows & holds("a_d >= 2", sample.specimens))
        ratios = dict(in_scope(sample, longer, IN_RANGE)).get(id, pd.DataFrame({"ratio": []}))["ratio"]
        rows.append(
            [
                results.names.method(id),
                labels[group.name],
                f"{row.n:,}",
                fixed(row.mean),
                span(row.mean_low, row.mean_high),
                _mean_against_one(row),
                percent(row.share_unsafe),
                str(len(ratios)),
                fixed(ratios.mean()),
                percent((ratios < 1).mean()),
            ]
        )
        if group.name in ("stirrups_above_c40", "heavy_stirrups"):
            about = {"method": results.names.method(id), "n": f"{row.n:,}", "which": labels[group.name]}
            if row.n < FEWEST_FOR_INTERVALS:
                texts.append(say("{method} has too few beams {which} in its range to judge: {n}.", **about))
                continue
            about |= {"mean": fixed(row.mean, 2), "share": percent(row.share_unsafe)}
            texts.append(
                say(
                    "On the {n} beams {which} in its range, {method} has a mean of {mean} and overestimates {share}.",
                    **about,
                )
            )
            texts += [say("All are of one series, so this holds for that laboratory only.")] * (row.series == 1)
    if rows:
        texts.append(
            say(
                "These figures do not settle the claim: the paper argues from scatter and single beams as well as from "
                "the mean, it does not use Appendix G, the ranges hold different beams, and these need not resemble "
                "the paper's."
            )
        )
        yield Paragraph(sentences(texts))
        columns = headers(
            "Method",
            "Beams with stirrups",
            "n",
            "Mean",
            "95 % interval",
            "Mean is",
            "Unsafe",
            "n with a/d ≥ 2",
            "Their mean",
            "Unsafe",
        )
        yield Table(
            "shi2013_claim",
            say("The paper's claim, on the tests of this study within each formula's range."),
            columns,
            rows,
        )


WITHOUT_TESTS = later(
    "The study holds no shear test, so no shear formula is validated or refitted here, the softening law of "
    "the truss-arch model included. Run 'beamproof fetch' to bring in public databases of deep beams, or "
    "'beamproof add FILE' for your own tests, and run again."
)
CONTRIBUTION = Contribution(
    subjects=("V_test",),
    sections={"V_test": shear},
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
