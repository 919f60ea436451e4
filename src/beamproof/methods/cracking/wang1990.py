"""Wang and Gong 1990: the cracking moment of deep beams with a midspan opening."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, method, only_if_unknown
from beamproof.methods.concrete import STEEL_MODULUS
from beamproof.vocabulary.table import Array

BAR_OFFSET = 25.0  # mm, from the lower face of a chord to its bars: ours, since the paper's figures are lost


def inferred_tensile_strength(fc_cube: Array) -> Array:
    """ft = 0.232·fcu^(2/3), inferred from the paper's Table 2"""
    return 0.232 * fc_cube ** (2 / 3)


@only_if_unknown("d = h − 25 mm")
def assumed_depth(h: Array) -> Array:
    return h - BAR_OFFSET


SHARED: dict[str, Any] = {
    "predicts": "M_cr_test",
    "reference": "wang1990",
    "assumes": {"ft": inferred_tensile_strength, "Es": STEEL_MODULUS},
}
OPENING: dict[str, Any] = SHARED | {
    "fitted_to": "db",
    "needs": {"an opening": lambda h_opening: h_opening > 0},
    "valid": {  # section 3.2
        "0.2 ≤ hh/h ≤ 0.6": lambda h_opening, h: (h_opening / h >= 0.2) & (h_opening / h <= 0.6),
        "0.1 ≤ bh/l ≤ 0.4": lambda w_opening, l0: (w_opening / l0 >= 0.1) & (w_opening / l0 <= 0.4),
        "hu/h > 0.2": lambda h_top, h: h_top / h > 0.2,
        "hL/h > 0.2": lambda h_bottom, h: h_bottom / h > 0.2,
    },
}


def neutral_axis(h_top: Array, h_opening: Array, h_bottom: Array) -> tuple[Array, Array]:
    """K (eq. 8, damaged, as we mend it) and the depth x of the top chord's neutral axis (eq. 6). The width cancels."""
    h = h_top + h_opening + h_bottom
    S = (h_top**3 + h_bottom**3) / 12  # It + IL
    D = h_top / 2 + h_opening + h_bottom / 2  # yt + yL
    I0 = h_top * h_bottom / (h_top + h_bottom) * D**2
    K = (S * (2 * I0 - D * h_top**2) / ((2 * S + D * h_top**2) * I0) + 1 - h_opening / h) * h_opening / h
    centroid = h_bottom / (h_top + h_bottom) * D + h_top / 2  # eq. 7
    return K, (2 * (1 - K) * S * centroid + K * (I0 + S) * h_top) / (2 * (K * I0 + S))


@method(
    "cracking.wang1990",
    label="Wang and Gong 1990",
    source="Wang and Gong 1990, eqs. 13 and 14",
    equation=r"M_{cr} = <c0> \left(1 + <c1> \frac{h_u}{h}\right) \left(1 + <c2> \frac{h_L}{h}\right)"
    r" (1 + <c3>\, \alpha_E \rho_L)\, f_t \frac{b h^2}{6}",
    verified="Read in the paper. Reproduces its Table 2, with the width and ft inferred from that table.",
    **OPENING,
)
def wang1990(
    b: Array, h: Array, h_top: Array, h_bottom: Array, As: Array, ft: Array, Es: Array, Ec: Array,
    *, c0: float = 0.9 * 0.1 * 1.5 * 1.04, c1: float = 0.2 / 0.1, c2: float = 12.7 / 1.5, c3: float = 2.5 / 1.04,
) -> Result:  # fmt: skip
    """The paper's regression, with its seven constants multiplied out to four; ρL = As/(b·h)."""
    gamma = c0 * (1 + c1 * h_top / h) * (1 + c2 * h_bottom / h) * (1 + c3 * Es / Ec * As / (b * h))
    return Result(gamma * ft * b * h**2 / 6, {"regression (eq. 13)": True}, {"γ": gamma, "We [mm³]": b * h**2 / 6})


@method(
    "cracking.wang1990_theory",
    label="Wang and Gong (theory)",
    source="Wang and Gong 1990, eqs. 6 to 11, derived anew",
    equation=[
        r"K = \left[\frac{S (2 I_0 - D b h_u^2)}{(2 S + D b h_u^2) I_0} + 1 - \frac{h_h}{h}\right] \frac{h_h}{h},"
        r" \quad x = \frac{2 (1 - K) S x' + K (I_0 + S) h_u}{2 (K I_0 + S)}",
        r"S = I_t + I_L, \quad D = y_t + y_L, \quad I_0 = I - S, \quad x' = \frac{A_L}{A} D + \frac{h_u}{2}",
        r"x_L = \sqrt{p^2 + 2 h_L p + (h_u - x)^2 + 2 \alpha_E h \rho_t (h_u - x) - x^2} - p",
        r"p = \frac{h_L + \alpha\, \alpha_E h \rho_L}{\alpha - 1}, \quad \alpha = <alpha>, \quad"
        r" M_{cr} = \sum_i N_i y_i",
    ],
    bounds={"alpha": (1.01, 10)},
    verified="Derived from the paper's stated assumptions, since eqs. 9 and 11 are damaged. Checked by numerical "
    "integration of the stresses. It does not reproduce the paper's printed theory column.",
    **OPENING,
)
def wang1990_theory(
    b: Array, h: Array, h_top: Array, h_opening: Array, h_bottom: Array, As: Array, As_top: Array, ft: Array,
    Es: Array, Ec: Array, *, alpha: float = 1.46,
) -> Result:  # fmt: skip
    """Moments of the stress blocks: both chords have one curvature, the top chord is elastic, and the bottom fibre
    strains to α·ft/Ec. Bars act at the lower face of their chord, as the paper's assumption 4 strains them."""
    K, x = neutral_axis(h_top, h_opening, h_bottom)
    n, below = Es / Ec, h_top - x
    p = (h_bottom + alpha * n * As / b) / (alpha - 1)
    x_L = np.sqrt(p**2 + 2 * h_bottom * p + below**2 + 2 * n * As_top / b * below - x**2) - p  # eq. 9
    gradient = (alpha - 1) * ft / (h_bottom - x_L)  # MPa per mm
    forces_at_depths = [  # tension positive
        (-gradient * b * x**2 / 2, x / 3),
        (gradient * b * below**2 / 2, h_top - below / 3),
        (gradient * below * n * As_top, h_top),
        (ft * b * h_bottom, h - h_bottom / 2),
        (-gradient * b * x_L**2 / 2, h - h_bottom + x_L / 3),  # what the elastic part of the bottom chord lacks of ft
        (alpha * ft * n * As, h),
    ]
    moment = sum(force * depth for force, depth in forces_at_depths)
    governs = {"trapezoidal block": x_L >= 0, "xL < 0, against the theory's own assumption": x_L < 0}
    return Result(moment, governs, {"K": K, "x [mm]": x, "xL [mm]": x_L})


@method(
    "cracking.wang1990_printed",
    label="Wang and Gong (eqs. 9 to 11)",
    source="Wang and Gong 1990, eqs. 9 to 11 as printed",
    equation=[
        r"x_L = \sqrt{p^2 + 2 h_L p + 2 (h_u - x)^2 + \alpha_E h \rho_t (h_u - x) - x^2} - p, \quad"
        r" p = \frac{h_L + \alpha\, \alpha_E h \rho_L}{\alpha - 1}",
        r"\gamma_0 h^2 = 6 h_L (h - x) - 3 x_L y_2 - 3 h_L^2 - x_L^2 + 6 \alpha\, \alpha_E h \rho_L (h_0 - x)"
        r" - \frac{\alpha - 1}{y_1} T",
        r"T = 2 \alpha [x^3 + (h_u - x)^3] + \alpha x\, x_L (x_L + 3 y_2)"
        r" + 4 \alpha_E h \rho_t (h_u - x) (h_{u0} - x)",
        r"y_1 = x - h_u - (\alpha - 1) h_L, \quad y_2 = h - h_L - x, \quad \alpha = <alpha>, \quad"
        r" M_{cr} = \gamma_0 f_t \frac{b h^2}{6}",
    ],
    bounds={"alpha": (1.01, 10)},
    verified="Read in the paper, with one term of eq. 11 mended in its dimensions. Agrees with a separate calculation "
    "of the nine beams. It lies above the paper's printed theory column.",
    **OPENING | {"assumes": SHARED["assumes"] | {"d": assumed_depth}},
)
def wang1990_printed(
    b: Array, h: Array, d: Array, h_top: Array, h_opening: Array, h_bottom: Array, As: Array, As_top: Array,
    ft: Array, Es: Array, Ec: Array, *, alpha: float = 1.46,
) -> Result:  # fmt: skip
    """The paper's theory as printed, with x from eq. 6. The term of eq. 11 in xL·y2/y1 is given the factor x/h² that
    its dimensions need. The top chord's bars are taken to lie 25 mm above the opening."""
    K, x = neutral_axis(h_top, h_opening, h_bottom)
    alpha_E, rho_t, rho_L = Es / Ec, As_top / (b * h), As / (b * h)
    below, h_u0 = h_top - x, h_top - BAR_OFFSET
    p = (h_bottom + alpha * alpha_E * h * rho_L) / (alpha - 1)
    x_L = np.sqrt(p**2 + 2 * h_bottom * p + 2 * below**2 + alpha_E * h * below * rho_t - x**2) - p  # eq. 9
    y1 = x - h_top - (alpha - 1) * h_bottom
    y2 = h - h_bottom - x
    gamma = (  # eq. 11, term by term
        -2 * alpha * (alpha - 1) / h**2 * (x**3 + below**3) / y1
        - (3 * x_L * y2 + 3 * h_bottom**2) / h**2
        - x_L**2 / h**2 * (alpha * (alpha - 1) * x / y1 + 1)
        - 4 * (alpha - 1) * alpha_E / h * rho_t * below * (h_u0 - x) / y1
        + 6 * h_bottom * (h - x) / h**2
        - 3 * alpha * (alpha - 1) * x_L * y2 / y1 * x / h**2  # the print lacks x/h², which the term in xL² has
        + 6 * alpha * alpha_E / h * rho_L * (d - x)
    )
    governs = {"trapezoidal block": x_L >= 0, "xL < 0, against the theory's own assumption": x_L < 0}
    return Result(gamma * ft * b * h**2 / 6, governs, {"K": K, "x [mm]": x, "xL [mm]": x_L, "γ": gamma})  # eq. 10


@method(
    "cracking.wang1990_solid",
    label="Wang and Gong (solid beam)",
    source="Wang and Gong 1990, eqs. 15 and 16",
    equation=r"M_{cr} = <c0>\, (1.04 + <c1>\, \alpha_E \rho_L)\, f_t \frac{b h^2}{6}",
    needs={"a beam without an opening": lambda h_opening: h_opening == 0},
    valid={"l0_h": (1, 3)},
    free=[],
    verified="Read in the paper. Hand-worked case; the paper's 100 solid beams are not listed.",
    **SHARED,
)
def wang1990_solid(
    b: Array, h: Array, As: Array, ft: Array, Es: Array, Ec: Array, *, c0: float = 1.41, c1: float = 2.5
) -> Result:
    """Eq. 13 as the opening closes: solid deep beams."""
    gamma = c0 * (1.04 + c1 * Es / Ec * As / (b * h))
    return Result(gamma * ft * b * h**2 / 6, {"regression (eq. 15)": True}, {"γ": gamma})
