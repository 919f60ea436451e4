"""Zhang, Li and Jiang 2016: the least angle of the diagonal cracks, and the shear at which they form."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import STEEL_MODULUS, aci_modulus
from beamproof.methods.mechanics import least
from beamproof.vocabulary.table import Array

LEVER_ARM = 0.87  # γs
SHORT_BEAMS: dict[str, Any] = {
    "reference": "zhang2016",
    "needs": {"stirrups": lambda rho_v: rho_v > 0},
    "valid": {"l0_h": (2, 5)},
    "assumes": {"Es": STEEL_MODULUS, "Ec": aci_modulus},
}


@method(
    "crack_angle.zhang2016",
    label="Zhang et al. 2016",
    predicts="theta_test",
    source="Zhang et al. 2016, eq. 7",
    equation=r"\alpha = \arctan\left(\frac{<c0> + <c1>\, \gamma_s / (n \rho_l)}{4 + 1/(n \rho_v)}\right)^{1/4}"
    r" \ge \arctan\frac{\gamma_s h_0}{a}",
    free=[],
    verified="Read in the paper. Reproduces its Table 1 but for HB-3, whose printed angle does not follow "
    "from its data.",
    **SHORT_BEAMS,
)
def minimum_angle(
    d: Array, a: Array, rho_l: Array, rho_v: Array, Es: Array, Ec: Array, *, c0: float = 0.61, c1: float = 0.73
) -> Result:
    """The least strut angle of the variable-angle truss, by least energy; γs = 0.87 and n = Es/Ec."""
    n = Es / Ec
    energy = ((c0 + c1 * LEVER_ARM / (n * rho_l)) / (4 + 1 / (n * rho_v))) ** 0.25
    geometry = LEVER_ARM * d / a
    governs = {"least energy": energy >= geometry, "shear span": energy < geometry}
    return Result(np.degrees(np.arctan(np.maximum(energy, geometry))), governs, {"n": n, "tan α by energy": energy})


@method(
    "crack_angle.zhang2016_fixed",
    label="Zhang et al. (fixed angle)",
    predicts="theta_test",
    source="Zhang et al. 2016, eq. 14",
    equation=r"\theta_0 = \arctan\left(\frac{1 + 1/(n \rho_l)}{1 + 1/(n \rho_v)}\right)^{1/4}",
    verified="Read in the paper. Gives 45° for equal steel ratios, as the paper says. Hand-worked case.",
    **SHORT_BEAMS,
)
def fixed_angle(rho_l: Array, rho_v: Array, Es: Array, Ec: Array) -> Result:
    """The strut angle of the fixed-angle truss, from compression field theory."""
    n = Es / Ec
    tangent = ((1 + 1 / (n * rho_l)) / (1 + 1 / (n * rho_v))) ** 0.25
    return Result(np.degrees(np.arctan(tangent)), {"compression field": True}, {"n": n})


@method(
    "cracking_shear.zhang2016",
    label="Zhang et al. (cracking shear)",
    predicts="V_cr_test",
    source="Zhang et al. 2016, eqs. 10 and 11, after ACI 318-08",
    reference="zhang2016",
    equation=r"V_{cr} = \left(<c0> \sqrt{f'_c} + <c1>\, \rho_l \min(h_0/a,\, 1)\right) b h_0"
    r" \le 0.29 \sqrt{f'_c}\, b h_0",
    valid={"l0_h": (2, 5)},
    free=[],
    verified="Read in the paper. Hand-worked case.",
)
def cracking_shear(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, *, c0: float = 0.16, c1: float = 17
) -> Result:
    """The shear at diagonal cracking, with V·h0/M taken at the load."""
    root = np.sqrt(fc_cyl)
    v, governs = least({"eq. 10": c0 * root + c1 * rho_l * np.minimum(d / a, 1), "eq. 11": 0.29 * root})
    return Result(v * b * d, governs, {"vcr [MPa]": v})
