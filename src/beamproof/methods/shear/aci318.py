"""ACI 318: the sectional method of 2008 and 2019, and a one-panel strut-and-tie model."""

from math import nan
from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.mechanics import least
from beamproof.methods.shear.ranges import ANY_BEAM, FLANGED
from beamproof.vocabulary.table import Array

NOT_DEEP: dict[str, Any] = {"a_d": (2, None), "a ≥ 2h": lambda a, h: a >= 2 * h, "l0_h": (4, None)}


def stirrup_term(fc_cyl: Array, rho_v: Array, fyv: Array) -> tuple[Array, Array, Array, dict[str, Array]]:
    """vs, whether the stirrups reach the minimum, the √f'c that vc may use, and the limits that act."""
    root = np.sqrt(fc_cyl)
    stress = rho_v * np.minimum(fyv, 420)
    has_minimum = stress >= np.maximum(0.062 * root, 0.35)
    limits = {
        "fyt ≤ 420": (fyv > 420) & (rho_v > 0),
        "vs ≤ 0.66·√f'c": stress > 0.66 * root,
        "√f'c ≤ 8.3": ~has_minimum & (root > 8.3),
    }
    return np.minimum(stress, 0.66 * root), has_minimum, np.where(has_minimum, root, np.minimum(root, 8.3)), limits


@method(
    "shear.aci318_08",
    label="ACI 318-08",
    predicts="V_test",
    source="ACI 318-08, 11.2.1.1 and 11.4.7",
    reference="aci318_08",
    equation=r"V = \left(<k_c> \sqrt{f'_c} + \rho_v f_{yt}\right) b d, \quad \rho_v f_{yt} \le 0.66 \sqrt{f'_c}",
    valid=NOT_DEEP,
    free=[],
    covers=ANY_BEAM,
    verified="Secondary sources and Shi et al. 2013. Hand-worked cases.",
)
def aci318_08(b: Array, d: Array, fc_cyl: Array, rho_v: Array, fyv: Array, *, k_c: float = 0.17) -> Result:
    """Concrete plus a 45° truss; fyt ≤ 420 MPa, and √f'c ≤ 8.3 MPa without minimum stirrups.
    The two terms together cannot pass the deep-beam limit of 0.83·√f'c."""
    vs, _, root, limits = stirrup_term(fc_cyl, rho_v, fyv)
    vc = k_c * root
    return Result((vc + vs) * b * d, {"vc + vs": True} | limits, {"vc [MPa]": vc, "vs [MPa]": vs})


@method(
    "shear.aci318_19",
    label="ACI 318-19",
    predicts="V_test",
    source="ACI 318-19, Table 22.5.5.1",
    reference="aci318_19",
    equation=[
        r"V = (v_c + \rho_v f_{yt})\, b d, \quad v_c \le 0.42 \sqrt{f'_c}",
        r"v_c = \max(<k_a>,\, <k_b>\, \rho_l^{1/3}) \sqrt{f'_c} \; (\rho_v \ge \rho_{v,min}), \quad"
        r" v_c = <k_b>\, \lambda_s \rho_l^{1/3} \sqrt{f'_c} \; (\rho_v < \rho_{v,min})",
    ],
    valid=NOT_DEEP,
    assumes={"a": nan, "h": nan, "l0": nan},
    free=[],
    covers=ANY_BEAM,
    verified="Secondary sources. Hand-worked cases.",
)
def aci318_19(
    b: Array, d: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array, a: Array, h: Array, l0: Array,
    *, k_a: float = 0.17, k_b: float = 0.66,
) -> Result:  # fmt: skip
    """The sectional method with its size factor λs = √(2/(1 + 0.004·d)) ≤ 1. It counts fyt up to 420 MPa, and
    √f'c up to 8.3 MPa without minimum stirrups."""
    vs, has_minimum, root, limits = stirrup_term(fc_cyl, rho_v, fyv)
    size = size_factor(d)
    factor = np.where(has_minimum, np.maximum(k_a, k_b * np.cbrt(rho_l)), k_b * size * np.cbrt(rho_l))
    vc = np.minimum(factor, 0.42) * root
    deep = (a < 2 * np.fmax(h, d)) | (l0 < 4 * h)
    v, governs = least({"vc + vs": vc + vs, "deep-beam limit": np.where(deep, 0.83 * np.sqrt(fc_cyl), np.inf)})
    governs |= limits | {"below minimum stirrups": ~has_minimum, "vc ≤ 0.42·√f'c": factor > 0.42}
    return Result(v * b * d, governs, {"λs": size, "vc [MPa]": vc, "vs [MPa]": vs})


def size_factor(d: Array) -> Array:
    return np.minimum(np.sqrt(2 / (1 + 0.004 * d)), 1)


def panel(d: Array, a: Array, fc_cyl: Array, rho_l: Array, fy: Array) -> tuple[Array, Array]:
    """The depth of the top node, and the strut's angle to the tie."""
    top_depth = np.minimum(rho_l * d * fy / (0.85 * fc_cyl), d / 2)
    return top_depth, np.arctan((d - top_depth / 2) / a)


@method(
    "shear.aci318_19_stm",
    label="ACI 318-19 strut-and-tie",
    predicts="V_test",
    source="ACI 318-19, chapter 23 and 9.9.2.1",
    reference="aci318_19",
    equation=[
        r"V = \min\left(T \tan\theta,\; 0.85 \beta_s f'_c b w_s \sin\theta,\; 0.85 \beta_n f'_c b w_{plate},\;"
        r" 0.83 \sqrt{f'_c}\, b d\right)",
        r"\tan\theta = \frac{d - c/2}{a}, \quad c = \frac{T}{0.85 f'_c b}, \quad"
        r" \beta_{s,1} = <beta_reinforced>, \quad \beta_{s,2} = <beta_plain>",
        r"V_1 = 0.42 \tan\theta\, \lambda_s \sqrt{f'_c}\, b d",
    ],
    valid={
        "a_d": (None, 2),
        "θ ≥ 25°": lambda d, a, fc_cyl, rho_l, fy: panel(d, a, fc_cyl, rho_l, fy)[1] >= np.radians(25),
    },
    assumes={"rho_h": 0.0},
    free=[],
    covers=FLANGED,
    verified="Strut and node factors in secondary sources; 23.2.7 and 23.4.4 as ACI 318-25 has them. The code leaves "
    "the geometry to the designer, "
    "so the panel is ours. Hand-worked case.",
)
def aci318_19_stm(
    b: Array, h: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, fy: Array, rho_v: Array, rho_h: Array,
    w_load: Array, w_support: Array, *, beta_reinforced: float = 0.75, beta_plain: float = 0.4,
) -> Result:  # fmt: skip
    """One strut from load to support. The tie is 2·(h − d) high, the top node at most d/2 deep, each shear span
    has a whole loading plate, and βc = 1. βs is βs,1 with distributed steel by Table 23.5.1, and without it up to
    V1; beyond that it falls to βs,2."""
    strength = 0.85 * fc_cyl * b
    top_depth, theta = panel(d, a, fc_cyl, rho_l, fy)
    sin, cos = np.sin(theta), np.cos(theta)
    grid = (rho_v >= 0.0025) & (rho_h >= 0.0025)
    one_way = ((rho_v * cos**2 >= 0.0025) & (theta <= np.radians(50))) | (
        (rho_h * sin**2 >= 0.0025) & (theta >= np.radians(40))
    )
    at_support = strength * (w_support * sin + 2 * (h - d) * cos) * sin
    at_load = strength * (w_load * sin + top_depth * cos) * sin
    unsplit = 0.42 * np.tan(theta) * size_factor(d) * np.sqrt(fc_cyl) * b * d  # 23.4.4
    beta_unsplit = np.maximum(beta_plain, np.minimum(beta_reinforced, unsplit / np.minimum(at_support, at_load)))
    beta_s = np.where(grid | one_way, beta_reinforced, beta_unsplit)
    options = {
        "tie or top chord": strength * top_depth * np.tan(theta),
        "strut at the support": beta_s * at_support,
        "strut at the load": beta_s * at_load,
        "bearing at the support": 0.8 * strength * w_support,
        "bearing at the load": strength * w_load,
        "deep-beam limit": 0.83 * np.sqrt(fc_cyl) * b * d,
    }
    steps = {"θ [°]": np.degrees(theta), "βs": beta_s} | {f"{name} [N]": V for name, V in options.items()}
    V, governs = least(options)
    by_strut = governs["strut at the support"] | governs["strut at the load"]
    return Result(V, governs | {"23.4.4": by_strut & ~(grid | one_way) & (beta_s > beta_plain)}, steps)
