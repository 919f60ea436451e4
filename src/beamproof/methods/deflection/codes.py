"""Short-term midspan deflection from bending alone, under a total load F at midspan or on two symmetric points."""

from math import nan
from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import (
    STEEL_MODULUS,
    UP_TO_C80,
    aci_modulus,
    ec2_modulus,
    ec2_tensile_strength,
)
from beamproof.methods.mechanics import gb_effective_ratio, gb_strain_ratio, midspan_deflection
from beamproof.vocabulary.conversions import aci_rupture_modulus
from beamproof.vocabulary.sections import NO_FLANGE, cracked, section_of, uncracked
from beamproof.vocabulary.statics import ON_A_SIMPLE_SPAN
from beamproof.vocabulary.subjects.deflection import load_position
from beamproof.vocabulary.table import Array

MIDSPAN_UNLESS_GIVEN = {"Es": STEEL_MODULUS, "a": nan} | NO_FLANGE
SHARED: dict[str, Any] = {"predicts": "delta_test", "needs": ON_A_SIMPLE_SPAN, "free": []}
GB: dict[str, Any] = SHARED | {"valid": UP_TO_C80}
ON_REAL_CURVES = (
    " On six measured curves of slender rectangular beams (69 load steps; the BMCS group's collection), "
    "measured/predicted has a mean of {mean} and a CoV of {cov}."
)


@method(
    "deflection.gb50010_2010",
    label="GB 50010-2010",
    source="GB 50010-2010, 7.2.3 and 7.1.2",
    reference="gb50010",
    equation=r"\delta_m = \frac{F a (3 l_0^2 - 4 a^2)}{48 B_s}, \quad B_s = \frac{E_s A_s h_0^2}{<k> \psi + 0.2 + 6 "
    r"\alpha_E \rho_l},"
    r" \quad \psi = 1.1 - \frac{0.65 f_t}{\rho_{te} \sigma_s}",
    assumes=MIDSPAN_UNLESS_GIVEN,
    verified="Secondary sources, but the flange's term is from memory. Hand-worked cases."
    + ON_REAL_CURVES.format(mean=1.26, cov=0.22),
    for_flanges="In a T-beam, the term 6·αE·ρ is divided by 1 + 3.5·(bf − b)·hf/(b·h0), with hf ≤ 0.2·h0.",
    **GB,
)
def gb50010_2010(
    F: Array, b: Array, h: Array, d: Array, l0: Array, rho_l: Array, ft: Array, Es: Array, Ec: Array,
    a: Array, b_flange: Array, h_flange: Array, *, k: float = 1.15,
) -> Result:  # fmt: skip
    """The stiffness of the cracked midspan section along the whole span, with 0.2 ≤ ψ ≤ 1 and ρte ≥ 0.01."""
    As, a = rho_l * b * d, load_position(a, l0)
    steel_stress = F * a / 2 / (0.87 * d * As)
    psi = gb_strain_ratio(steel_stress, ft, gb_effective_ratio(b, h, As))
    section = section_of(b, b_flange, h_flange)
    gamma_f = section.overhangs * np.minimum(section.hf, 0.2 * d) / (b * d)
    Bs = Es * As * d**2 / (k * psi + 0.2 + 6 * Es / Ec * rho_l / (1 + 3.5 * gamma_f))
    governs = {"bending only": True, "ψ = 0.2": psi == 0.2, "ψ = 1": psi == 1}
    return Result(midspan_deflection(F, a, l0, Bs), governs, {"σs [MPa]": steel_stress, "ψ": psi, "Bs [N·mm²]": Bs})


@method(
    "deflection.aci318_19",
    label="ACI 318-19",
    source="ACI 318-19, Table 24.2.3.5",
    reference="aci318_19",
    equation=r"\delta = \frac{F a (3 l_0^2 - 4 a^2)}{48 E_c I_e}, \quad"
    r" I_e = \frac{I_{cr}}{1 - (<k>\, M_{cr}/M)^2 (1 - I_{cr}/I_g)} \le I_g",
    assumes=MIDSPAN_UNLESS_GIVEN | {"Ec": aci_modulus},
    verified="Secondary sources. Hand-worked cases." + ON_REAL_CURVES.format(mean=1.03, cov=0.16),
    **SHARED,
)
def aci318_19(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, Es: Array, Ec: Array,
    a: Array, b_flange: Array, h_flange: Array, *, k: float = 2 / 3,
) -> Result:  # fmt: skip
    """The effective moment of inertia at the midspan moment."""
    section = section_of(b, b_flange, h_flange)
    Ig, W = uncracked(section, h)
    Icr, _ = cracked(section, d, Es / Ec * rho_l * b * d)
    Mcr = aci_rupture_modulus(fc_cyl) * W
    a = load_position(a, l0)
    share = np.minimum(k * Mcr / (F * a / 2), 1)
    Ie = np.minimum(Icr / (1 - share**2 * (1 - Icr / Ig)), Ig)
    governs = {"uncracked": share == 1, "cracked": share < 1}
    return Result(midspan_deflection(F, a, l0, Ec * Ie), governs, {"Mcr [N·mm]": Mcr, "Icr [mm⁴]": Icr, "Ie [mm⁴]": Ie})


@method(
    "deflection.branson",
    label="Branson (ACI 318-14)",
    source="ACI 318-14, 24.2.3.5, after Branson",
    reference="aci318_14",
    equation=r"\delta = \frac{F a (3 l_0^2 - 4 a^2)}{48 E_c I_e}, \quad"
    r" I_e = \left(\frac{M_{cr}}{M}\right)^{<m>} (I_g - I_{cr}) + I_{cr} \le I_g",
    assumes=MIDSPAN_UNLESS_GIVEN | {"Ec": aci_modulus},
    verified="Secondary sources. Hand-worked cases." + ON_REAL_CURVES.format(mean=1.14, cov=0.17),
    **SHARED,
)
def branson(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, Es: Array, Ec: Array,
    a: Array, b_flange: Array, h_flange: Array, *, m: float = 3.0,
) -> Result:  # fmt: skip
    """The effective moment of inertia at the midspan moment."""
    section = section_of(b, b_flange, h_flange)
    Ig, W = uncracked(section, h)
    Icr, _ = cracked(section, d, Es / Ec * rho_l * b * d)
    Mcr = aci_rupture_modulus(fc_cyl) * W
    a = load_position(a, l0)
    share = np.minimum(Mcr / (F * a / 2), 1) ** m
    Ie = np.minimum(share * Ig + (1 - share) * Icr, Ig)
    governs = {"uncracked": share == 1, "cracked": share < 1}
    return Result(midspan_deflection(F, a, l0, Ec * Ie), governs, {"Mcr [N·mm]": Mcr, "Icr [mm⁴]": Icr, "Ie [mm⁴]": Ie})


@method(
    "deflection.ec2_2004",
    label="EN 1992-1-1:2004",
    source="EN 1992-1-1:2004, 7.4.3",
    reference="ec2_2004",
    equation=r"\delta = \frac{F a (3 l_0^2 - 4 a^2)}{48 E_c} \left(\frac{\zeta}{I_{cr}} + \frac{1 - "
    r"\zeta}{I_g}\right), \quad"
    r" \zeta = 1 - <beta> \left(\frac{M_{cr}}{M}\right)^2",
    assumes=MIDSPAN_UNLESS_GIVEN | {"Ec": ec2_modulus},
    verified="Eqs. 7.18 and 7.19 read in Blueprints 0.8.0; fctm and Ecm agree with structuralcodes. Hand-worked cases."
    + ON_REAL_CURVES.format(mean=1.08, cov=0.16),
    **SHARED,
)
def ec2_2004(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, Es: Array, Ec: Array,
    a: Array, b_flange: Array, h_flange: Array, *, beta: float = 1.0,
) -> Result:  # fmt: skip
    """Between the uncracked concrete section and the fully cracked one, with ζ at the midspan moment."""
    section = section_of(b, b_flange, h_flange)
    Ig, W = uncracked(section, h)
    Icr, _ = cracked(section, d, Es / Ec * rho_l * b * d)
    a = load_position(a, l0)
    M, Mcr = F * a / 2, ec2_tensile_strength(fc_cyl) * W
    zeta = np.where(Mcr < M, 1 - beta * (Mcr / M) ** 2, 0)
    delta = zeta * midspan_deflection(F, a, l0, Ec * Icr) + (1 - zeta) * midspan_deflection(F, a, l0, Ec * Ig)
    return Result(delta, {"uncracked": Mcr >= M, "cracked": Mcr < M}, {"Mcr [N·mm]": Mcr, "ζ": zeta})
