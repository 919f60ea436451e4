"""Beams with FRP bars and no stirrups."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method, only_if_unknown
from beamproof.methods.concrete import STEEL_MODULUS, aci_modulus
from beamproof.methods.shear.ranges import ANY_BEAM, FLANGED
from beamproof.vocabulary.members import has_frp_bars
from beamproof.vocabulary.sections import cracked_depth_ratio
from beamproof.vocabulary.table import Array

SHARED: dict[str, Any] = {"predicts": "V_test", "needs": {"FRP bars": has_frp_bars}, "free": []}
UNCOUNTED = "stirrups are not counted"  # each takes ρv, so that a table must say whether there are any
NO_STIRRUPS: dict[str, Any] = {"no stirrups": lambda rho_v: rho_v == 0}
SLENDER = NO_STIRRUPS | {"a_d": (2.5, None)}  # our choice for the formulas that have no term for arch action
NEUTRAL_AXIS = r"k = \sqrt{(n \rho_l)^2 + 2 n \rho_l} - n \rho_l, \quad n = \frac{E_f}{E_c}"
IN_ONE_SOURCE = Unconfirmed("Unconfirmed: seen in one public program. The range is our choice. Hand-worked case.")


@method(
    "shear.aci440_15",
    label="ACI 440.1R-15",
    source="ACI 440.1R-15",
    reference="aci440_15",
    equation=r"V = <k_c> \sqrt{f'_c}\, b k d, \quad " + NEUTRAL_AXIS,
    valid=SLENDER,
    assumes={"Ec": aci_modulus},
    covers=ANY_BEAM,
    verified="Secondary sources. The range is our choice. Hand-worked case.",
    **SHARED,
)
def aci440_15(
    b: Array, d: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, Ef: Array, Ec: Array, *, k_c: float = 0.4
) -> Result:
    """The compression zone of the cracked elastic section carries the shear."""
    k = cracked_depth_ratio(Ef / Ec * rho_l)
    return Result(k_c * np.sqrt(fc_cyl) * b * k * d, {UNCOUNTED: rho_v > 0}, {"k": k})


@method(
    "shear.gb50608_2020",
    label="GB 50608-2020",
    source="GB 50608-2020, 6.3.1",
    reference="gb50608",
    equation=r"V = <k_c>\, f_t b k h_0, \quad " + NEUTRAL_AXIS,
    valid=SLENDER,
    covers=ANY_BEAM,
    verified=IN_ONE_SOURCE,
    **SHARED,
)
def gb50608_2020(
    b: Array, d: Array, ft: Array, rho_l: Array, rho_v: Array, Ef: Array, Ec: Array, *, k_c: float = 0.86
) -> Result:
    """The compression zone of the cracked elastic section carries the shear."""
    k = cracked_depth_ratio(Ef / Ec * rho_l)
    return Result(k_c * ft * b * k * d, {UNCOUNTED: rho_v > 0}, {"k": k})


@method(
    "shear.jsce_1997",
    label="JSCE 1997",
    source="JSCE 1997",
    reference="jsce1997",
    equation=[
        r"V = \beta_d \beta_p f_v b d, \quad f_v = <k_c> (f'_c)^{1/3} \le 0.72",
        r"\beta_d = \left(\frac{1000}{d}\right)^{1/4} \le 1.5, \quad"
        r" \beta_p = \left(\frac{100 \rho_l E_f}{200000}\right)^{1/3} \le 1.5",
    ],
    valid=SLENDER,
    covers=ANY_BEAM,
    verified=IN_ONE_SOURCE,
    **SHARED,
)
def jsce_1997(b: Array, d: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, Ef: Array, *, k_c: float = 0.2) -> Result:
    """The formula for steel bars, with their ratio scaled by the modulus."""
    f_v = np.minimum(k_c * np.cbrt(fc_cyl), 0.72)
    beta_d = np.minimum((1000 / d) ** 0.25, 1.5)
    beta_p = np.minimum(np.cbrt(100 * rho_l * Ef / STEEL_MODULUS), 1.5)
    steps = {"fv [MPa]": f_v, "βd": beta_d, "βp": beta_p}
    return Result(beta_d * beta_p * f_v * b * d, {"limit on fv": f_v == 0.72, UNCOUNTED: rho_v > 0}, steps)


@only_if_unknown("dv = 0.9·d, since h is not given")
def usual_depth(d: Array) -> Array:
    return 1.1 * d


@method(
    "shear.csa_s806_12",
    label="CSA S806-12",
    source="CSA S806-12, 8.4.4",
    reference="csa_s806_12",
    equation=[
        r"V = k_a k_s v_c b d_v, \quad 0.11 \sqrt{f'_c} \le v_c = <k_c>\, k_m k_r (f'_c)^{1/3} \le 0.22 \sqrt{f'_c}",
        r"k_m = \sqrt{d/a} \le 1, \quad k_r = 1 + (E_f \rho_l)^{1/3}, \quad 1 \le k_a = \frac{2.5 d}{a} \le 2.5, \quad"
        r" k_s = \frac{750}{450 + d} \le 1",
    ],
    valid=NO_STIRRUPS,
    assumes={"h": usual_depth},
    covers=FLANGED,
    verified=Unconfirmed("Unconfirmed: from memory. Hand-worked cases."),
    **SHARED,
)
def csa_s806_12(
    b: Array, h: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, Ef: Array, *, k_c: float = 0.05
) -> Result:
    """With terms for arch action and size. dv is 0.9·d or 0.72·h, whichever is more, and f'c counts up to 60 MPa."""
    fc, dv = np.minimum(fc_cyl, 60), np.maximum(0.9 * d, 0.72 * h)
    k_m = np.minimum(np.sqrt(d / a), 1)
    k_r = 1 + np.cbrt(Ef * rho_l)
    unlimited = k_c * k_m * k_r * np.cbrt(fc)
    v_c = np.clip(unlimited, 0.11 * np.sqrt(fc), 0.22 * np.sqrt(fc))
    k_a = np.clip(2.5 * d / a, 1, 2.5)
    k_s = np.minimum(750 / (450 + d), 1)
    governs = {"lower limit": v_c > unlimited, "upper limit": v_c < unlimited, "arch action": k_a > 1}
    governs[UNCOUNTED] = rho_v > 0
    steps = {"dv [mm]": dv, "km": k_m, "kr": k_r, "vc [MPa]": v_c, "ka": k_a, "ks": k_s}
    return Result(k_a * k_s * v_c * b * dv, governs, steps)
