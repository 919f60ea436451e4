"""Russo, Venir and Pauletta 2005: deep beams."""

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.concrete import STEEL_MODULUS, aci_modulus
from beamproof.vocabulary.sections import cracked_depth_ratio
from beamproof.vocabulary.table import Array


@method(
    "shear.russo2005",
    label="Russo et al. 2005",
    predicts="V_test",
    source="Russo, Venir and Pauletta 2005",
    reference="russo2005",
    equation=[
        r"V = <c1> \left(k \chi f'_c \cos\theta + <c2>\, \rho_h f_{yh} \cot\theta"
        r" + <c3>\, \frac{a}{d} \rho_v f_{yv}\right) b d",
        r"\chi = 0.74 r^3 - 1.28 r^2 + 0.22 r + 0.87, \quad r = \frac{f'_c}{105}, \quad"
        r" \tan\theta = \frac{a}{d (1 - k/2)}",
    ],
    valid={"a_d": (None, 2.5), "fc_cyl": (10, 105)},
    assumes={"rho_h": 0.0, "fyh": 0.0, "Es": STEEL_MODULUS, "Ec": aci_modulus},
    free=[],
    verified=Unconfirmed(
        "Unconfirmed: the paper was not at hand, so the form is from memory, and the strut angle is an "
        "approximation. Hand-worked case."
    ),
)
def russo2005(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array, rho_h: Array, fyh: Array,
    Es: Array, Ec: Array, *, c1: float = 0.76, c2: float = 0.25, c3: float = 0.35,
) -> Result:  # fmt: skip
    """A softened strut as deep as the cracked elastic compression zone k·d, plus both directions of web steel."""
    k = cracked_depth_ratio(Es / Ec * rho_l)
    r = fc_cyl / 105
    chi = 0.74 * r**3 - 1.28 * r**2 + 0.22 * r + 0.87
    theta = np.arctan(a / (d * (1 - k / 2)))  # to the vertical
    strut = k * chi * fc_cyl * np.cos(theta)
    web = c2 * rho_h * fyh / np.tan(theta) + c3 * a / d * rho_v * fyv
    steps = {"k": k, "χ": chi, "θ [°]": np.degrees(theta), "strut [MPa]": strut, "web steel [MPa]": web}
    return Result(c1 * (strut + web) * b * d, {"strut alone": web == 0, "strut and web steel": web > 0}, steps)
