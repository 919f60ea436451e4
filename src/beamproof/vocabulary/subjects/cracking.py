"""The moment at the first flexural crack."""

from beamproof.vocabulary.quantity import ONSET, Quantity
from beamproof.vocabulary.sketch import (
    CRACK,
    STEEL,
    Layers,
    Sketch,
    across,
    beam,
    box,
    depths,
    line,
    text,
    upright,
)
from beamproof.vocabulary.statics import moments_from
from beamproof.vocabulary.subjects import Subject


def _solid() -> Layers:
    layers = beam({36: "V", 64: "V"}) + depths() + line([50, 50], [0, 7], CRACK) + text(-1, 3, "As", "right", STEEL)
    return layers + across(8, 36, -7, "a") + across(8, 92, -13, "l0")


def _sketch() -> Layers:
    layers = beam({50: "F"}) + box(36, 7, 28, 9, "white") + line([30, 70], [17.5, 17.5]) + line([50, 50], [0, 6], CRACK)
    layers += upright(104, 16, 24, "hu") + upright(104, 7, 16, "hh") + upright(104, 0, 7, "hL")
    layers += across(36, 64, -3, "bh") + across(8, 92, -10, "l0") + upright(-6, 0, 24, "h")
    return layers + text(29, 18, "As_top", "right", STEEL) + text(20, 5.7, "As", "center", STEEL)


CRACKING = Subject(
    key="cracking",
    title="Cracking moment",
    chapter=30,
    result="M_cr_test",
    quantities=(
        Quantity("M_cr_test", "kN·m", "cracking moment", (1e5, 1e10), measured=True, kind=ONSET, asked="flexure"),
        Quantity(
            "P_cr",
            "kN",
            "total load at the first flexural crack on a simple span",
            (500, 2e7),
            may_be_zero=True,
            measured=True,
            kind=ONSET,
            asked="shear flexure",
        ),
    ),
    derivations=moments_from("P_cr", "M_cr_test", "P_cr·a/2, taking P_cr as the first flexural crack"),
    inputs=("h_top", "h_opening", "h_bottom", "h", "fc_cube"),
    sketches=(
        Sketch(
            _sketch,
            "Symbols for a beam of width b with a midspan opening; αE = Es/Ec.",
            lambda tests: "h_opening" in tests and (tests["h_opening"] > 0).any(),
        ),
        Sketch(_solid, "The first flexural crack of a beam of width b."),
    ),
    if_far_above="The cracking load may be that of a diagonal crack.",
)
