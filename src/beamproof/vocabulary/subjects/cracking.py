"""The moment at the first flexural crack."""

import numpy as np

from beamproof.vocabulary.quantity import Derivation, Quantity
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
from beamproof.vocabulary.statics import reaction_off_centre
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.table import Array, present


def _moment(load: Array, lever: Array) -> Array:
    """Tables write 0 for a cracking load that was missed."""
    return np.where(load > 0, load * lever, np.nan)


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
        Quantity("M_cr_test", "kN·m", "cracking moment", (1e5, 1e10), measured=True),
        Quantity(
            "P_cr",
            "kN",
            "total load at the first flexural crack on a simple span",
            (500, 2e7),
            may_be_zero=True,
            measured=True,
        ),
    ),
    derivations=(
        Derivation(
            "M_cr_test",
            "P_cr·l0/8 under uniform load",
            lambda P_cr, l0, loading: _moment(P_cr, np.where(loading == "uniform", l0 / 8, np.nan)),
        ),
        Derivation(
            "M_cr_test",
            "P_cr·a·(l0 − a)/l0, for one load off the centre",
            lambda P_cr, a, l0, load_points: _moment(reaction_off_centre(P_cr, a, l0, load_points), a),
        ),
        Derivation(
            "M_cr_test", "P_cr·a/2, taking P_cr as the first flexural crack", lambda P_cr, a: _moment(P_cr, a / 2)
        ),
        Derivation(
            "M_cr_test",
            "P_cr·l0/4, for one load at midspan, since no shear span is given",
            lambda P_cr, l0: _moment(P_cr, l0 / 4),
            is_assumed=True,
            unless=(lambda a_d: present(a_d), lambda load_points: load_points > 1),
        ),
    ),
    is_before_failure=True,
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
