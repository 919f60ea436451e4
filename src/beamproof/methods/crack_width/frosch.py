"""Frosch 1999."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.concrete import aci_modulus
from beamproof.methods.crack_width.shared import OF_A_SPACING, OF_A_WIDTH, RIBBED, SHARED, UNDER_A_LOAD, UNTESTED
from beamproof.methods.mechanics import cracked_steel_stress
from beamproof.vocabulary.table import Array

FROSCH: dict[str, Any] = SHARED | {"label": "Frosch 1999", "source": "Frosch 1999", "reference": "frosch1999"}
WIDTH: dict[str, Any] = FROSCH | UNDER_A_LOAD | {"valid": RIBBED, "assumes": OF_A_WIDTH | {"Ec": aci_modulus}}
FROM_MEMORY = Unconfirmed(f"Unconfirmed: the factor 1.5 is from memory. Hand-worked case. {UNTESTED}")
DISTANCE = r"\sqrt{d_c^2 + \left(\frac{s_s}{2}\right)^2}, \quad d_c = c_s + \frac{d_b}{2}"
AT_THE_FACE = r" = <psi_s> \frac{\sigma_s}{E_s} \frac{h - x}{d - x} " + DISTANCE


@method(
    "crack_spacing.frosch",
    predicts="s_cr_test",
    equation=r"s_{rm} = <psi_s> " + DISTANCE,
    valid=RIBBED,
    assumes=OF_A_SPACING,
    verified=FROM_MEMORY,
    **FROSCH,
)
def spacing(db_l: Array, cover_bars: Array, s_bars: Array, bar_surface: Array, *, psi_s: float = 1.5) -> Result:
    """In proportion to the distance from a bar's centre to the farthest point of the tension face."""
    to_the_centre = cover_bars + db_l / 2
    distance = np.hypot(to_the_centre, s_bars / 2)
    return Result(psi_s * distance, steps={"dc [mm]": to_the_centre, "d* [mm]": distance})


@method(
    "crack_width.frosch",
    predicts="w_max_test",
    equation="w_{max}" + AT_THE_FACE,
    verified=f"Secondary sources. Hand-worked case. {UNTESTED}",
    **WIDTH,
)
def greatest_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_l: Array, cover_bars: Array, s_bars: Array,
    Es: Array, Ec: Array, bar_surface: Array, *, psi_s: float = 2.0,
) -> Result:  # fmt: skip
    """The greatest width at the tension face. The concrete between the cracks takes no tension."""
    steel_stress, x = cracked_steel_stress(F * a / 2, b, d, As, Es / Ec)
    beta = (h - x) / (d - x)
    cracks = spacing.work(db_l, cover_bars, s_bars, bar_surface, psi_s=psi_s)
    steps = {"x [mm]": x, "σs [MPa]": steel_stress, "β": beta, **cracks.steps}
    return Result(steel_stress / Es * beta * cracks.value, steps=steps)


@method("mean_crack_width.frosch", predicts="w_mean_test", equation="w_m" + AT_THE_FACE, verified=FROM_MEMORY, **WIDTH)
def mean_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_l: Array, cover_bars: Array, s_bars: Array,
    Es: Array, Ec: Array, bar_surface: Array, *, psi_s: float = 1.5,
) -> Result:  # fmt: skip
    """The width at the tension face for the mean spacing."""
    return greatest_width.work(F, a, b, h, d, As, db_l, cover_bars, s_bars, Es, Ec, bar_surface, psi_s=psi_s)
