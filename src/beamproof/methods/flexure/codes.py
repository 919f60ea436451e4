"""The ultimate moment of a rectangle or a T by GB 50010, ACI 318 and Eurocode 2."""

from math import nan
from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import STEEL_MODULUS, UP_TO_C80
from beamproof.methods.mechanics import Bars, StressBlock, aci_stress_block, at_crushing
from beamproof.vocabulary.sections import NO_FLANGE, Section, area_above, centroid_above, depth_for, section_of
from beamproof.vocabulary.table import Array


def usual_compression_depth(d: Array) -> Array:
    """any compression bars at 0.1·d"""
    return 0.1 * d


def same_steel(fy: Array) -> Array:
    """any compression bars as strong as the tension bars"""
    return fy


SHARED: dict[str, Any] = {
    "predicts": "M_u_test",
    "needs": {"tension bars": lambda As: As > 0},
    "assumes": {
        "Es": STEEL_MODULUS,
        "As_comp": nan,
        "rho_comp": nan,
        "d_comp": usual_compression_depth,
        "fy_comp": same_steel,
    }
    | NO_FLANGE,
    "free": [],
    "for_flanges": "In a T-beam, b is bf while x ≤ hf. For a deeper block, the overhangs (bf − b)·hf carry its stress "
    "too, at the depth hf/2.",
}
CONFIRMED = "The stress block agrees with {sources}. Hand-worked cases, with flanges too."
STRESSES = (
    r"\sigma_s = E_s \varepsilon_{cu} \frac{d - c}{c} \le f_y, \quad "
    r"\sigma'_s = E_s \varepsilon_{cu} \frac{c - d'}{c}, \quad |\sigma'_s| \le f'_y"
)
MOMENT = (
    r"M_u = <k> \left[ A_s \sigma_s \left(d - \frac{x}{2}\right) + A'_s \sigma'_s \left(\frac{x}{2} - d'\right) \right]"
)


def compression_bars(
    b: Array, d: Array, fy: Array, As_comp: Array, rho_comp: Array, d_comp: Array, fy_comp: Array
) -> Bars:
    """By their area, or else by their ratio; none if neither is given. A depth or strength of 0 is not known."""
    area = np.where(np.isnan(As_comp), np.nan_to_num(rho_comp) * b * d, As_comp)
    return Bars(area, np.where(d_comp > 0, d_comp, usual_compression_depth(d)), np.where(fy_comp > 0, fy_comp, fy))


def ultimate_moment(
    section: Section, block: StressBlock, tension: Bars, compression: Bars, Es: Array, k: float
) -> Result:
    moment, c = at_crushing(section, block, [tension, compression], Es)
    strain = block.ultimate_strain * (tension.depth - c) / c
    yields = strain >= tension.fy / Es
    steps = {
        "block stress [MPa]": block.stress,
        "εcu": block.ultimate_strain,
        "neutral axis c [mm]": c,
        "block depth x [mm]": block.depth_ratio * c,
        "εs": strain,
    }
    return Result(k * moment, {"the bars yield": yields, "the concrete crushes first": ~yields}, steps)


@method(
    "flexure.gb50010_2010",
    label="GB 50010-2010",
    source="GB 50010-2010, 6.2",
    reference="gb50010",
    equation=[
        r"M_u = <k> \left[ \alpha_1 f_c b x \left(d - \frac{x}{2}\right) + f'_y A'_s (d - d') \right]",
        r"A'_s > 0, \; x < 2 d': \quad M_u = <k>\, f_y A_s (d - d')",
        r"x = \frac{f_y A_s - f'_y A'_s}{\alpha_1 f_c b} \le \xi_b d, \quad "
        r"\xi_b = \frac{\beta_1}{1 + f_y / (E_s \varepsilon_{cu})}",
    ],
    valid={"l0_h": (5, None)} | UP_TO_C80,
    verified=CONFIRMED.format(sources="calla. Leaving out compression bars where that gives more is from memory"),
    **SHARED,
)
def gb50010_2010(
    b: Array, d: Array, As: Array, fy: Array, fc_prism: Array, fc_cube: Array, Es: Array,
    As_comp: Array, rho_comp: Array, d_comp: Array, fy_comp: Array, b_flange: Array, h_flange: Array,
    *, k: float = 1.0,
) -> Result:  # fmt: skip
    """From C50 to C80, α1 falls from 1 to 0.94, β1 from 0.80 to 0.74, and the ultimate strain from 0.0033 to 0.003.
    Compression bars count only where they add to the moment. Web bars are left out."""
    alpha1 = np.interp(fc_cube, [50, 80], [1.0, 0.94])  # 6.2.6
    beta1 = np.interp(fc_cube, [50, 80], [0.80, 0.74])
    ultimate_strain = np.minimum(0.0033 - (fc_cube - 50) * 1e-5, 0.0033)  # 6.2.1
    xi_b = beta1 / (1 + fy / (Es * ultimate_strain))  # 6.2.7
    top = compression_bars(b, d, fy, As_comp, rho_comp, d_comp, fy_comp)
    section, stress = section_of(b, b_flange, h_flange), alpha1 * fc_prism

    def of_the_concrete(x: Array) -> Array:
        return stress * area_above(section, x) * (d - centroid_above(section, x))  # 6.2.10 and 6.2.11

    x_without_top_bars = depth_for(section, fy * As / stress)
    without_top_bars = of_the_concrete(np.minimum(x_without_top_bars, xi_b * d))
    x_with_top_bars = depth_for(section, (fy * As - top.fy * top.area) / stress)
    is_shallow = (top.area > 0) & (x_with_top_bars < 2 * top.depth)
    usual = of_the_concrete(np.minimum(x_with_top_bars, xi_b * d)) + top.fy * top.area * (d - top.depth)
    about_the_top_bars = fy * As * (d - top.depth)  # 6.2.14
    with_top_bars = np.where(is_shallow, about_the_top_bars, usual)

    are_left_out = (top.area > 0) & (without_top_bars > with_top_bars)
    x_if_yielding = np.where(are_left_out, x_without_top_bars, x_with_top_bars)
    crushes = x_if_yielding > xi_b * d
    governs = {"the bars yield": ~crushes, "the concrete crushes first": crushes}
    governs |= {"x < 2a′": is_shallow & ~are_left_out, "compression bars left out": are_left_out}
    steps = {"block stress [MPa]": stress, "εcu": ultimate_strain, "ξb": xi_b}
    steps |= {"block depth x [mm]": np.minimum(x_if_yielding, xi_b * d)}
    return Result(k * np.maximum(with_top_bars, without_top_bars), governs, steps)


@method(
    "flexure.aci318_19",
    label="ACI 318-19",
    source="ACI 318-19, 22.2",
    reference="aci318_19",
    equation=[MOMENT, r"0.85 f'_c b x = A_s \sigma_s - A'_s \sigma'_s, \quad x = \beta_1 c", STRESSES],
    valid={"l0_h": (4, None)},
    verified=CONFIRMED.format(sources="mento, concreteproperties and OPTiBAR"),
    **SHARED,
)
def aci318_19(
    b: Array, d: Array, As: Array, fy: Array, fc_cyl: Array, Es: Array,
    As_comp: Array, rho_comp: Array, d_comp: Array, fy_comp: Array, b_flange: Array, h_flange: Array,
    *, k: float = 1.0,
) -> Result:  # fmt: skip
    """From 28 MPa β1 falls from 0.85, and from 55 MPa it is 0.65. The ultimate strain is 0.003. Web bars are
    left out."""
    section = section_of(b, b_flange, h_flange)
    compression = compression_bars(b, d, fy, As_comp, rho_comp, d_comp, fy_comp)
    return ultimate_moment(section, aci_stress_block(fc_cyl), Bars(As, d, fy), compression, Es, k)


@method(
    "flexure.ec2_2004",
    label="EN 1992-1-1:2004",
    source="EN 1992-1-1:2004, 3.1.7 and 6.1",
    reference="ec2_2004",
    equation=[MOMENT, r"\eta f'_c b x = A_s \sigma_s - A'_s \sigma'_s, \quad x = \lambda c", STRESSES],
    valid={"l0_h": (3, None), "fc_cyl": (None, 90)},
    verified=CONFIRMED.format(sources="structuralcodes and Blueprints 0.8.0"),
    **SHARED,
)
def ec2_2004(
    b: Array, d: Array, As: Array, fy: Array, fc_cyl: Array, Es: Array,
    As_comp: Array, rho_comp: Array, d_comp: Array, fy_comp: Array, b_flange: Array, h_flange: Array,
    *, k: float = 1.0,
) -> Result:  # fmt: skip
    """The measured strength is taken for fck. From 50 to 90 MPa, η falls from 1 to 0.8, λ from 0.8 to 0.7, and the
    ultimate strain from 0.0035 to 0.0026. Web bars are left out."""
    fck = np.minimum(fc_cyl, 90)  # the code ends there, so its last block is kept beyond
    lam = np.minimum(0.8 - (fck - 50) / 400, 0.8)  # eqs. 3.19 and 3.20
    eta = np.minimum(1 - (fck - 50) / 200, 1)  # eqs. 3.21 and 3.22
    ultimate_strain = np.where(fck <= 50, 0.0035, 0.0026 + 0.035 * ((90 - fck) / 100) ** 4)  # Table 3.1
    block = StressBlock(eta * fc_cyl, lam, ultimate_strain)
    section = section_of(b, b_flange, h_flange)
    compression = compression_bars(b, d, fy, As_comp, rho_comp, d_comp, fy_comp)
    return ultimate_moment(section, block, Bars(As, d, fy), compression, Es, k)
