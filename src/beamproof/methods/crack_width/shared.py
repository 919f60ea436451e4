"""What the formulas for cracks in bending share. All are short-term, under a total load F at a from the supports."""

from typing import Any

from beamproof.methods.base import only_if_unknown
from beamproof.methods.concrete import STEEL_MODULUS
from beamproof.vocabulary.statics import ON_A_SIMPLE_SPAN
from beamproof.vocabulary.subjects.deflection import ONE_LOAD
from beamproof.vocabulary.table import Array

UNTESTED = "It has met no real test here."


@only_if_unknown(ONE_LOAD)
def at_midspan(l0: Array) -> Array:
    return l0 / 2


def is_ribbed(bar_surface: Array) -> Array:
    return bar_surface != "plain"


RIBBED: dict[str, Any] = {"ribbed bars": is_ribbed}
OF_A_SPACING: dict[str, Any] = {"bar_surface": "ribbed"}
OF_A_WIDTH: dict[str, Any] = OF_A_SPACING | {"a": at_midspan, "Es": STEEL_MODULUS}
TENSION_BARS: dict[str, Any] = {"tension bars": lambda As: As > 0}
SHARED: dict[str, Any] = {"needs": TENSION_BARS, "free": []}
UNDER_A_LOAD: dict[str, Any] = {"needs": TENSION_BARS | ON_A_SIMPLE_SPAN}
