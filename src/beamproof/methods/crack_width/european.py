"""EN 1992-1-1:2004, 7.3.4, and the fib Model Code 2010, 7.6.4. They differ only in the spacing."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.concrete import STEEL_MODULUS, ec2_modulus, ec2_tensile_strength
from beamproof.methods.crack_width.shared import OF_A_SPACING, OF_A_WIDTH, RIBBED, SHARED, UNDER_A_LOAD, UNTESTED
from beamproof.methods.mechanics import cracked_steel_stress
from beamproof.vocabulary.sections import cracked_depth_ratio
from beamproof.vocabulary.table import Array

GREATEST_OVER_MEAN = 1.7
EC2: dict[str, Any] = SHARED | {
    "label": "EN 1992-1-1:2004",
    "source": "EN 1992-1-1:2004, 7.3.4",
    "reference": "ec2_2004",
    "verified": f"The greatest values agree with structuralcodes; 1.7 is from secondary sources. {UNTESTED}",
}
MC2010: dict[str, Any] = SHARED | {
    "label": "fib MC2010",
    "source": "fib Model Code 2010, 7.6.4",
    "reference": "mc2010",
    "verified": Unconfirmed(
        f"Unconfirmed: read in one secondary source, and the means take Eurocode 2's 1.7. Hand-worked case. {UNTESTED}"
    ),
}
WIDTH = OF_A_WIDTH | {"Ec": ec2_modulus}
SPACING = OF_A_SPACING | {"Es": STEEL_MODULUS, "Ec": ec2_modulus}
RATIO = r"\rho_{eff} = \frac{A_s}{b \min\left(2.5 (h - d),\, (h - x)/3,\, h/2\right)}"
EC2_SPACING = r"s_{r,max} = 3.4 c_s + 0.17 \frac{d_{eq}}{\rho_{eff}}, \quad " + RATIO
MC2010_LENGTH = r"l_s = c_s + \frac{d_{eq}}{7.2 \rho_{eff}}, \quad " + RATIO
STRAIN = r"\Delta\varepsilon = \frac{\sigma_s - 0.6 f_{ctm} (1 + \alpha_E \rho_{eff}) / \rho_{eff}}{E_s} \ge "
EC2_STRAIN, MC2010_STRAIN = (STRAIN + share + r" \frac{\sigma_s}{E_s}" for share in ("0.6", "0.4"))


def effective_ratio(b: Array, h: Array, d: Array, As: Array, modular_ratio: Array) -> tuple[Array, Array]:
    """That of the bars to the concrete in tension around them, and the depth x of the neutral axis."""
    x = cracked_depth_ratio(modular_ratio * As / (b * d)) * d
    depth = np.minimum(np.minimum(2.5 * (h - d), (h - x) / 3), h / 2)
    return As / (b * depth), x


def width(
    M: Array, b: Array, h: Array, d: Array, As: Array, fc_cyl: Array, Es: Array, Ec: Array, spacing: Result,
    least_share: float,
) -> Result:  # fmt: skip
    """The spacing times the mean strain of the bars less that of the concrete, under short-term load."""
    steel_stress, _ = cracked_steel_stress(M, b, d, As, Es / Ec)
    rho_eff, _ = effective_ratio(b, h, d, As, Es / Ec)
    cracking_stress = ec2_tensile_strength(fc_cyl) / rho_eff * (1 + Es / Ec * rho_eff)
    stiffened, least = steel_stress - 0.6 * cracking_stress, least_share * steel_stress
    strain = np.maximum(stiffened, least) / Es
    steps = {**spacing.steps, "spacing [mm]": spacing.value, "σs [MPa]": steel_stress, "Δε": strain}
    return Result(spacing.value * strain, {**spacing.governs, "least strain": stiffened < least}, steps)


@method(
    "crack_spacing.ec2_2004",
    predicts="s_cr_test",
    equation=[r"s_{rm} = s_{r,max} / <beta>", EC2_SPACING],
    assumes=SPACING,
    **EC2,
)
def ec2_spacing(
    b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, s_bars: Array, Es: Array, Ec: Array,
    bar_surface: Array, *, beta: float = GREATEST_OVER_MEAN,
) -> Result:  # fmt: skip
    """The greatest spacing over 1.7. That is 1.3·(h − x) for bars far apart, and takes 0.34 for 0.17 if they are
    plain."""
    rho_eff, x = effective_ratio(b, h, d, As, Es / Ec)
    k1 = np.where(bar_surface == "plain", 1.6, 0.8)
    are_far_apart = s_bars > 5 * (cover_bars + db_eq / 2)
    close = 3.4 * cover_bars + k1 * 0.5 * 0.425 * db_eq / rho_eff  # eq. 7.11
    greatest = np.where(are_far_apart, 1.3 * (h - x), close)  # eq. 7.14
    return Result(greatest / beta, {"bars far apart": are_far_apart}, {"x [mm]": x, "ρeff": rho_eff})


@method(
    "crack_width.ec2_2004",
    predicts="w_max_test",
    equation=[r"w_k = <k>\, s_{r,max} \Delta\varepsilon, \quad " + EC2_STRAIN, EC2_SPACING],
    assumes=WIDTH,
    **EC2 | UNDER_A_LOAD,
)
def ec2_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, s_bars: Array,
    fc_cyl: Array, Es: Array, Ec: Array, bar_surface: Array, *, k: float = 1.0,
) -> Result:  # fmt: skip
    """The characteristic width under short-term load. The spacing is 1.3·(h − x) for bars far apart, and takes 0.34
    for 0.17 if they are plain."""
    greatest = ec2_spacing.work(b, h, d, As, db_eq, cover_bars, s_bars, Es, Ec, bar_surface, beta=1.0)
    found = width(F * a / 2, b, h, d, As, fc_cyl, Es, Ec, greatest, least_share=0.6)  # eqs. 7.8 and 7.9
    return found._replace(value=k * found.value)


@method(
    "mean_crack_width.ec2_2004",
    predicts="w_mean_test",
    equation=[r"w_m = s_{r,max} \Delta\varepsilon / <beta>, \quad " + EC2_STRAIN, EC2_SPACING],
    assumes=WIDTH,
    **EC2 | UNDER_A_LOAD,
)
def ec2_mean_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, s_bars: Array,
    fc_cyl: Array, Es: Array, Ec: Array, bar_surface: Array, *, beta: float = GREATEST_OVER_MEAN,
) -> Result:  # fmt: skip
    """The characteristic short-term width over 1.7."""
    return ec2_width.work(F, a, b, h, d, As, db_eq, cover_bars, s_bars, fc_cyl, Es, Ec, bar_surface, k=1 / beta)


@method(
    "crack_spacing.mc2010",
    predicts="s_cr_test",
    equation=[r"s_{rm} = 2 l_s / <beta>", MC2010_LENGTH],
    valid=RIBBED,
    assumes=SPACING,
    **MC2010,
)
def mc2010_spacing(
    b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, Es: Array, Ec: Array, bar_surface: Array,
    *, beta: float = GREATEST_OVER_MEAN,
) -> Result:  # fmt: skip
    """Twice the length over which the bars slip, over 1.7."""
    rho_eff, x = effective_ratio(b, h, d, As, Es / Ec)
    slip_length = cover_bars + db_eq / (4 * 1.8 * rho_eff)  # the mean bond stress is 1.8·fctm
    return Result(2 * slip_length / beta, steps={"x [mm]": x, "ρeff": rho_eff, "ls [mm]": slip_length})


@method(
    "crack_width.mc2010",
    predicts="w_max_test",
    equation=[r"w_d = <k> \cdot 2 l_s \Delta\varepsilon, \quad " + MC2010_STRAIN, MC2010_LENGTH],
    valid=RIBBED,
    assumes=WIDTH,
    **MC2010 | UNDER_A_LOAD,
)
def mc2010_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, fc_cyl: Array,
    Es: Array, Ec: Array, bar_surface: Array, *, k: float = 1.0,
) -> Result:  # fmt: skip
    """The characteristic width under short-term load, at the level of the bars and without shrinkage."""
    greatest = mc2010_spacing.work(b, h, d, As, db_eq, cover_bars, Es, Ec, bar_surface, beta=1.0)
    found = width(F * a / 2, b, h, d, As, fc_cyl, Es, Ec, greatest, least_share=0.4)
    return found._replace(value=k * found.value)


@method(
    "mean_crack_width.mc2010",
    predicts="w_mean_test",
    equation=[r"w_m = 2 l_s \Delta\varepsilon / <beta>, \quad " + MC2010_STRAIN, MC2010_LENGTH],
    valid=RIBBED,
    assumes=WIDTH,
    **MC2010 | UNDER_A_LOAD,
)
def mc2010_mean_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, fc_cyl: Array,
    Es: Array, Ec: Array, bar_surface: Array, *, beta: float = GREATEST_OVER_MEAN,
) -> Result:  # fmt: skip
    """The characteristic short-term width over 1.7."""
    return mc2010_width.work(F, a, b, h, d, As, db_eq, cover_bars, fc_cyl, Es, Ec, bar_surface, k=1 / beta)
