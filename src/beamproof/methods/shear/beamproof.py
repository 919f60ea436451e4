"""Our formula for deep beams. docs/shear-formulas.md gives its derivation."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.mechanics import clear_shear_span
from beamproof.vocabulary.table import Array


def usual_plate(d: Array) -> Array:
    """plates 0.27·d wide, the median of megahed2024"""
    return 0.27 * d


# The span of the public tests, less the extremes that one series alone holds.
TESTED: dict[str, Any] = {
    "d": (130, 2000),
    "fc_cyl": (11, 121),
    "rho_l": (0.0025, 0.06),
    "rho_fyv": (None, 12),
    "b/d ≥ 0.08": lambda b, d: b / d >= 0.08,
}
# Where it holds on beams that it has not seen.
DEEP: dict[str, Any] = {
    "a_d": (0.25, None),
    "a/d < 2 with stirrups, a/d < 1 without": lambda a, d, rho_v: a / d < np.where(rho_v > 0, 2, 1),
}
ASSUMED: dict[str, Any] = {"fy": 450.0, "rho_h": 0.0, "fyh": 0.0, "w_load": usual_plate, "w_support": usual_plate}


@method(
    "shear.beamproof",
    label="beamproof deep-beam",
    predicts="V_test",
    source="beamproof, fitted to megahed2024",
    reference="beamproof",
    equation=[
        r"\frac{V}{b d} = \frac{<v0> \left(f'_c/30\right)^{<p_c>} \left(\rho_l/0.02\right)^{<p_l>} w^{<p_w>}}"
        r"{(1 + <q>\, \lambda^{1.5} / t^{<p_t>}) \sqrt{1 + <k_d>\, d/1000}} + <k_v>\, \lambda \rho_v f_{yv}"
        r" + \frac{<k_h>\, \rho_h f_{yh}}{1 + \lambda^2}",
        r"\lambda = \frac{a - (w_{load} + w_{support})/2}{d} \ge 0, \quad t = \frac{\rho_l f_y}{9}, \quad"
        r" w = \frac{\min(b/d,\, 1)}{0.4}",
    ],
    valid=DEEP | TESTED,
    assumes=ASSUMED,
    # With no coefficient negative, stronger concrete or steel never gives a weaker beam.
    bounds=dict.fromkeys(("v0", "p_c", "p_l", "p_w", "q", "p_t", "k_d", "k_v", "k_h"), (0, None)),
    verified="Fitted here, as the best of 22 forms, and judged on whole test series held out. Beyond its range it "
    "overestimates beams that it has not seen: prefer shear.arch_beam. Hand-worked case.",
    fitted_to="megahed2024",
)
def beamproof(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, fy: Array, rho_v: Array, fyv: Array, rho_h: Array,
    fyh: Array, w_load: Array, w_support: Array,
    *, v0: float = 9.44, p_c: float = 0.528, p_l: float = 0.267, p_w: float = 0.096, q: float = 1.16,
    p_t: float = 0.209, k_d: float = 0.121, k_v: float = 0.313, k_h: float = 0.273,
) -> Result:  # fmt: skip
    """A direct strut, plus the web steel that crosses it. The strut weakens with the clear shear span, the more so
    under a weak tie, with a thin web, and with size."""
    span = clear_shear_span(a, w_load, w_support) / d
    tie = rho_l * fy / 9  # 9 MPa is 2 % of steel at 450 MPa
    web = np.minimum(b / d, 1) / 0.4
    upright = v0 * (fc_cyl / 30) ** p_c * (rho_l / 0.02) ** p_l * web**p_w
    strut = upright / (1 + q * span**1.5 / tie**p_t) / np.sqrt(1 + k_d * d / 1000)
    stirrups = k_v * span * rho_v * fyv
    horizontal = k_h * rho_h * fyh / (1 + span**2)
    governs = {"mostly strut": strut >= stirrups + horizontal, "mostly web steel": strut < stirrups + horizontal}
    steps = {"λ": span, "t": tie, "w": web, "strut [MPa]": strut, "stirrups [MPa]": stirrups}
    return Result((strut + stirrups + horizontal) * b * d, governs, steps | {"horizontal steel [MPa]": horizontal})
