"""What the formulas for cracks in bending share. All are short-term, under a total load F at a from the supports."""

from typing import Any

from beamproof.methods.base import only_if_unknown
from beamproof.methods.concrete import STEEL_MODULUS
from beamproof.vocabulary.subjects.deflection import ONE_LOAD
from beamproof.vocabulary.table import Array

UNTESTED = "It has met no real test here."


@only_if_unknown(ONE_LOAD)
def at_midspan(l0: Array) -> Array:
    return l0 / 2


def is_cracked(F: Array, a: Array, b: Array, h: Array, ft: Array) -> Array:
    return F * a / 2 >= ft * b * h**2 / 6


def is_before_yield(F: Array, a: Array, d: Array, As: Array, fy: Array) -> Array:
    return F * a / 2 <= 0.87 * d * As * fy


def is_ribbed(bar_surface: Array) -> Array:
    return bar_surface != "plain"


# One range for all, so that they meet the same load steps.
CRACKING_TO_YIELD: dict[str, Any] = {"M ≥ ft·b·h²/6": is_cracked, "M ≤ 0.87·d·As·fy": is_before_yield}
RIBBED: dict[str, Any] = {"ribbed bars": is_ribbed}
OF_A_SPACING: dict[str, Any] = {"bar_surface": "ribbed"}
OF_A_WIDTH: dict[str, Any] = OF_A_SPACING | {"a": at_midspan, "Es": STEEL_MODULUS}
SHARED: dict[str, Any] = {"needs": {"tension bars": lambda As: As > 0}, "free": []}
