"""GB 50010-2010: ordinary beams (6.3) and deep flexural members (Appendix G)."""

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.concrete import UP_TO_C80
from beamproof.methods.mechanics import least, least_span
from beamproof.methods.shear.ranges import ANY_BEAM
from beamproof.vocabulary.sections import NO_FLANGE, section_of
from beamproof.vocabulary.table import Array

WEB_HEIGHT = "In a T-beam, the web's height h0 − hf takes the place of h0 in h0/b."
STIRRUP_LIMIT = r"f_{yv} \le <fyv_max>"


def is_not_deep(a_d: Array, l0: Array, d: Array) -> Array:
    """6.3.4 takes λ = 1.5 for less. This only keeps deep beams out where l0/h cannot, since h is not given."""
    return (a_d >= 1.5) | (l0 >= 5 * d)


def web_slenderness(b: Array, d: Array, b_flange: Array, h_flange: Array) -> Array:
    """hw/b of 6.3.1 and G.0.3."""
    return (d - section_of(b, b_flange, h_flange).hf) / b


def beta_c(fc_cube: Array) -> Array:
    return np.interp(fc_cube, [50, 80], [1.0, 0.8])


@method(
    "shear.gb50010_2010",
    label="GB 50010-2010",
    predicts="V_test",
    source="GB 50010-2010, 6.3.4 and 6.3.1",
    reference="gb50010",
    equation=[
        r"V = (\alpha_{cv} f_t + <k_s>\, \rho_v f_{yv})\, b h_0 \le k \beta_c f_c b h_0",
        r"\alpha_{cv} = \frac{<k_c>}{\lambda + 1}, \quad 1.5 \le \lambda = a/h_0 \le 3",
        STIRRUP_LIMIT,
    ],
    valid={"l0_h": (5, None), "a/d ≥ 1.5 or l0/d ≥ 5": is_not_deep, **UP_TO_C80},
    assumes={"loading": "point"} | NO_FLANGE,
    free=[],
    covers=ANY_BEAM,
    for_flanges=WEB_HEIGHT,
    verified="Secondary sources, but the web's height in a T-beam is from memory. Hand-worked cases.",
)
def gb50010_2010(
    b: Array, d: Array, a: Array, ft: Array, fc_cube: Array, fc_prism: Array, rho_v: Array, fyv: Array, loading: Array,
    b_flange: Array, h_flange: Array, *, k_c: float = 1.75, k_s: float = 1.0, fyv_max: float = np.inf,
) -> Result:  # fmt: skip
    """Concrete plus stirrups; αcv = 0.7 under uniform load; k falls from 0.25 to 0.20 as h0/b goes from 4 to 6.
    The design limit of 360 MPa on fyv is not applied to measured strengths, unless it is set."""
    shear_span_ratio = np.clip(a / d, 1.5, 3)
    alpha_cv = np.where(loading == "uniform", 0.7, k_c / (shear_span_ratio + 1))
    concrete = alpha_cv * ft * b * d
    stirrups = k_s * rho_v * np.minimum(fyv, fyv_max) * b * d
    k = np.interp(web_slenderness(b, d, b_flange, h_flange), [4, 6], [0.25, 0.20])
    limit = k * beta_c(fc_cube) * fc_prism * b * d
    V, governs = least({"concrete and stirrups (6.3.4)": concrete + stirrups, "section limit (6.3.1)": limit})
    return Result(V, governs, {"αcv": alpha_cv, "concrete [N]": concrete, "stirrups [N]": stirrups, "limit [N]": limit})


@method(
    "shear.gb50010_2010_deep",
    label="GB 50010-2010 Appendix G",
    predicts="V_test",
    source="GB 50010-2010, G.0.4 and G.0.3",
    reference="gb50010",
    equation=[
        r"V = \left[\frac{<k_c>}{\lambda + 1} f_t + \frac{l_0/h - 2}{3} \rho_v f_{yv}"
        r" + \frac{5 - l_0/h}{6} \rho_h f_{yh}\right] b h_0 \le \frac{10 + l_0/h}{60} \beta_c f_c b h_0",
        r"0.42\, l_0/h - 0.58 \le \lambda \le 0.92\, l_0/h - 1.58; \quad \lambda = 0.25 \; (l_0/h \le 2)",
        STIRRUP_LIMIT,
    ],
    valid={"l0/h < 5": lambda l0_h: l0_h < 5} | UP_TO_C80,
    assumes={"l0": least_span, "rho_h": 0.0, "fyh": 0.0, "loading": "point"} | NO_FLANGE,
    free=[],
    covers=ANY_BEAM,
    for_flanges=WEB_HEIGHT,
    verified=Unconfirmed(
        "Unconfirmed: the bounds on λ, the term for uniform load and G.0.3 are from memory. The three terms of "
        "G.0.4 give the per-beam predictions of feng2021. Hand-worked cases."
    ),
)
def gb50010_2010_deep(
    b: Array, h: Array, d: Array, a: Array, l0: Array, ft: Array, fc_cube: Array, fc_prism: Array,
    rho_v: Array, fyv: Array, rho_h: Array, fyh: Array, loading: Array, b_flange: Array, h_flange: Array,
    *, k_c: float = 1.75, fyv_max: float = np.inf,
) -> Result:  # fmt: skip
    """Deep flexural members. l0/h is kept between 2 and 5; the constant 10 in the upper limit falls to 7 as
    h0/b goes from 4 to 6."""
    span_ratio = np.clip(l0 / h, 2, 5)
    lam = np.where(span_ratio <= 2, 0.25, np.clip(a / d, 0.42 * span_ratio - 0.58, 0.92 * span_ratio - 1.58))
    concrete = np.where(loading == "uniform", 0.7 * (8 - span_ratio) / 3, k_c / (lam + 1)) * ft * b * d
    vertical = (span_ratio - 2) / 3 * rho_v * np.minimum(fyv, fyv_max)
    horizontal = (5 - span_ratio) / 6 * rho_h * fyh
    web = (vertical + horizontal) * b * d
    constant = np.interp(web_slenderness(b, d, b_flange, h_flange), [4, 6], [10, 7])
    limit = (constant + span_ratio) / 60 * beta_c(fc_cube) * fc_prism * b * d
    V, governs = least({"concrete and web steel (G.0.4)": concrete + web, "section limit (G.0.3)": limit})
    return Result(V, governs, {"λ": lam, "concrete [N]": concrete, "web steel [N]": web, "limit [N]": limit})
