"""Load-deflection curves by Zhang et al. and their rivals."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.basics.notes import later
from beamproof.methods.base import Method, Result
from beamproof.papers.claims import read_printed, stated
from beamproof.papers.zhang2016 import PAPER
from beamproof.papers.zhang2016.analysis import OVERALL, CurveRow
from beamproof.reading.dataset import as_arrays
from beamproof.report.content.contribution import Contribution, OwnTests
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences, with_symbols
from beamproof.report.model import Block, Heading, Reference, Table
from beamproof.report.text import fixed, headers
from beamproof.statistics.summary import cov
from beamproof.study.folder import POOL

ANGLE, PROPOSED = "crack_angle.zhang2016", "deflection.zhang2016"
RIVALS = {"deflection.xiong2001": ":", "deflection.park_paulay": "-.", "deflection.lu_pan2010": "--"}
LOADS = np.linspace(0.02, 3, 150)  # as multiples of Fcr, since the paper gives no Fu
CURVES_SHOWN = 3


def own_tests(results: Results) -> Iterator[OwnTests]:
    printed = partial(stated, results.study.printed, PAPER.key)
    sides = {side: printed(f"{side}_mean", f"{side}_cov") for side in ("left", "right")}
    yield OwnTests(ANGLE, PAPER.datasets, "HB, SB", say("left {left}; right {right}", **sides))
    beams = len(read_printed(results.study.printed, "zhang2016_table2"))
    yield OwnTests(
        PROPOSED, PAPER.datasets, "HB, B30, SB", printed("zhang2016_mean", "zhang2016_cov") + "*", str(beams)
    )


def limits(results: Results) -> Iterator[str]:
    part = results.on_own_tests(next(own_tests(results)))
    if (constant := cov(part["measured"].to_numpy())) <= cov(part["ratio"].to_numpy()):
        yield say(
            "On their own tests, the crack angle of Zhang et al. does no better than a constant, whose CoV is {cov}.",
            cov=fixed(constant),
        )


class Beam(NamedTuple):
    name: str
    rows: pd.DataFrame  # one row, or the load steps of a measured curve
    stiffness: dict[str, float]


def _curve(method: Method, rows: pd.DataFrame, loads: np.ndarray) -> Result | None:
    inputs = gather(method, as_arrays(rows.iloc[[0] * len(loads)].assign(F=loads)))
    return work(method, inputs.values, len(loads)) if inputs.complete.all() else None


def _beams(results: Results) -> list[Beam]:
    """Those with measured curves first, then the paper's."""
    measured = results.dataset_names("delta_test")
    beams = []
    for dataset in sorted(results.datasets, key=lambda dataset: dataset.name not in measured):
        if dataset.name in (*measured, *PAPER.datasets):
            for _, rows in dataset.specimens.groupby("identity"):
                if result := _curve(results.methods[PROPOSED], rows, np.ones(1)):
                    steps = {name: float(np.ravel(value)[0]) for name, value in result.steps.items()}
                    beams.append(Beam(rows["specimen"].iloc[0], rows, steps))
    return beams


def _panel(results: Results, beam: Beam, first: bool) -> plots.Panel:
    rows, is_measured = beam.rows, "delta_test" in beam.rows
    loads = LOADS * (rows["F"].max() / LOADS[-1] if is_measured else beam.stiffness["Fcr [N]"])
    proposed = _curve(results.methods[PROPOSED], rows, loads)
    assert proposed
    bending_colour = results.colours["deflection.gb50010_2010"]
    curves = [
        (results.names.method(PROPOSED), proposed.value, results.colours[PROPOSED], {}),
        (say("its bending part"), proposed.steps["bending [mm]"], bending_colour, {"thin": True}),
    ]
    curves.append((say("its shear part"), proposed.steps["shear [mm]"], results.colours[PROPOSED], {"thin": True}))
    layers = [
        plots.layer("line", x, loads / 1e3, colour, label=label if first else "_", **style)
        for label, x, colour, style in curves
    ]
    for id, dashes in RIVALS.items():
        if id in results.methods and (rival := _curve(results.methods[id], rows, loads)):
            layers.append(
                plots.layer(
                    "line",
                    rival.value,
                    loads / 1e3,
                    results.colours[id],
                    dashes=dashes,
                    label=results.names.method(id) if first else "_",
                )
            )
    if is_measured:
        layers.append(plots.layer("points", rows["delta_test"], rows["F"] / 1e3, hollow=True))
    return plots.panel(say("midspan deflection [mm]"), say("load F [kN]"), layers, title=beam.name)


def section(results: Results) -> Iterator[Block]:
    beams = _beams(results) if PROPOSED in results.methods else []
    if not beams:
        return
    yield Heading(say("Shear stiffness and curves by Zhang et al."))
    measured = [beam for beam in beams if "delta_test" in beam.rows]
    shown = (measured or beams[:: -(-len(beams) // CURVES_SHOWN)])[:CURVES_SHOWN]
    caption = say("Predicted curves of Zhang et al., with their parts, and of three reconstructed rivals.")
    reach = say("Circles are measured.") if measured else say("They end at three times the diagonal cracking load.")
    yield plots.figure(
        "deflection_curves",
        sentences([caption, reach]),
        [_panel(results, beam, beam is shown[0]) for beam in shown],
        2.5,
    )

    layers = []
    for beam, dashes in zip(shown, ("-", "--", ":"), strict=False):
        if result := _curve(results.methods[PROPOSED], beam.rows, LOADS * beam.stiffness["Fcr [N]"]):
            ratio = result.steps["Kve [N]"] / result.steps["Kv1 [N]"]
            layers.append(
                plots.layer("line", LOADS, ratio, results.colours[PROPOSED], dashes=dashes, label=f" {beam.name}")
            )
    panel = plots.panel(with_symbols("F/Fcr"), with_symbols("Kve/Kv1"), layers, y_range=[0, 1.05])
    stiffness = plots.figure(
        "deflection_stiffness",
        say("The effective shear stiffness of eq. 8 as the load passes diagonal cracking."),
        [panel],
        1.9,
        2,
    )

    rows = [
        [
            beam.name,
            fixed(beam.stiffness["Fcr [N]"] / 1e3, 1),
            fixed(beam.stiffness["Kv1 [N]"] / 1e6, 1),
            fixed(beam.stiffness["Kv2 [N]"] / 1e6, 1),
            fixed(beam.stiffness["Kv2 [N]"] / beam.stiffness["Kv1 [N]"]),
        ]
        for beam in beams
    ]
    caption = say("Predicted diagonal cracking load, and the shear stiffness before cracking and of the truss.")
    by_beam = Table(
        "deflection_stiffness",
        caption,
        [say("Beam"), *map(with_symbols, ("Fcr [kN]", "Kv1 [MN]", "Kv2 [MN]", "Kv2/Kv1"))],
        rows,
    )

    yield from results.aside([stiffness, by_beam])
    names = results.dataset_names("delta_test")
    if curves := results.rows(CurveRow, dataset=POOL if len(names) > 1 else "".join(names)):
        cells = [
            [
                results.names.method(row.method),
                say(OVERALL) if row.specimen == OVERALL else row.specimen,
                str(row.steps),
                fixed(row.predicted_over_measured),
                fixed(row.cov),
            ]
            for row in curves
        ]
        columns = headers("Method", "Beam", "Load steps", "Mean", "CoV")
        caption = say(
            "The statistic of the paper's Table 2: mean predicted/measured, the inverse of our ratio, from diagonal "
            "cracking to 0.8·Fu."
        )
        yield Table(
            "deflection_table2",
            caption,
            columns,
            [cell for cell, row in zip(cells, curves, strict=True) if row.specimen == OVERALL],
        )
        yield Table("deflection_table2_beams", say("The same for each beam"), columns, cells, detail=True)


WITHOUT_TESTS = later(
    "The study holds no measured load-deflection curve, and Zhang et al. do not publish theirs. So no "
    "deflection formula is validated or refitted."
)
CONTRIBUTION = Contribution(
    subjects=("theta_test", "delta_test"),
    sections={"delta_test": section},
    own_tests=own_tests,
    limits=limits,
    without_tests={"delta_test": WITHOUT_TESTS},
    references={
        "zhang2016": Reference(
            "Zhang, Xinghu and Li, Ting and Jiang, Weishan",
            "2016",
            "Effective shear stiffness and deformation of concrete short beams after diagonal cracking",
            "Journal of Xi'an University of Architecture & Technology",
            "article",
            number="1",
            pages="58–62",
        )
    },
)
