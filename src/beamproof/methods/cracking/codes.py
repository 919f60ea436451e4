"""The cracking moment by GB 50010, ACI 318 and Eurocode 2, on the section with its flange, less any opening."""

from math import nan
from typing import Any

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method, only_if_unknown
from beamproof.methods.concrete import STEEL_MODULUS, UP_TO_C80, ec2_tensile_strength
from beamproof.vocabulary.conversions import aci_rupture_modulus
from beamproof.vocabulary.sections import NO_FLANGE, section_of, uncracked
from beamproof.vocabulary.table import Array

SOLID = {"h_opening": 0.0, "h_bottom": nan} | NO_FLANGE
SHARED: dict[str, Any] = {"predicts": "M_cr_test", "valid": {"l0_h": (4, None)}}
GB: dict[str, Any] = SHARED | {"valid": SHARED["valid"] | UP_TO_C80}


def cracking(strength: Array, W: Array, h_opening: Array) -> Result:
    governs = {"net section": h_opening > 0, "full section": h_opening == 0}
    return Result(strength * W, governs, {"cracking stress [MPa]": strength, "W [mm³]": W})


@only_if_unknown("d = h − 35 mm")
def usual_effective_depth(h: Array) -> Array:
    return h - 35


@method(
    "cracking.gb50010_2010_elastic",
    label="GB 50010-2010 elastic",
    source="GB 50010-2010, 7.2.3, without the plasticity factor of 7.2.4",
    reference="gb50010",
    equation=r"M_{cr} = \gamma f_t W_0, \quad \gamma = <gamma>",
    assumes=SOLID | {"Es": STEEL_MODULUS, "d": usual_effective_depth},
    verified="The form read in a secondary source. Hand-worked case.",
    **GB,
)
def gb50010_2010_elastic(
    b: Array, h: Array, d: Array, As: Array, ft: Array, Es: Array, Ec: Array, h_opening: Array, h_bottom: Array,
    b_flange: Array, h_flange: Array, *, gamma: float = 1.0,
) -> Result:  # fmt: skip
    """The elastic transformed section. Not the code's full value: its refit shows the γ that the tests ask for."""
    _, W0 = uncracked(section_of(b, b_flange, h_flange), h, h_opening, h_bottom, (Es / Ec - 1) * As, d)
    return cracking(gamma * ft, W0, h_opening)


@method(
    "cracking.gb50010_2010",
    label="GB 50010-2010",
    source="GB 50010-2010, 7.2.3 and 7.2.4",
    reference="gb50010",
    equation=r"M_{cr} = \gamma f_t W_0, \quad \gamma = \left(0.7 + \frac{120}{\min(\max(h, 400), 1600)}\right)"
    r" \cdot <gamma_m>",
    assumes=SOLID | {"Es": STEEL_MODULUS, "d": usual_effective_depth},
    free=[],
    for_flanges="In a T-beam, W0 is that of the T section, and 1.55 becomes 1.50.",
    verified=Unconfirmed(
        "Unconfirmed: the plasticity factor is from memory. The form read in a secondary source. Hand-worked cases."
    ),
    **GB,
)
def gb50010_2010(
    b: Array, h: Array, d: Array, As: Array, ft: Array, Es: Array, Ec: Array, h_opening: Array, h_bottom: Array,
    b_flange: Array, h_flange: Array, *, gamma_m: float = 1.55,
) -> Result:  # fmt: skip
    """The transformed section with the plasticity factor of a rectangle, which is kept where there is an opening."""
    of_the_shape = np.where(section_of(b, b_flange, h_flange).overhangs > 0, 1.50 / 1.55, 1)  # Table 7.2.4
    gamma = (0.7 + 120 / np.clip(h, 400, 1600)) * gamma_m * of_the_shape
    return gb50010_2010_elastic.work(b, h, d, As, ft, Es, Ec, h_opening, h_bottom, b_flange, h_flange, gamma=gamma)


@method(
    "cracking.aci318_19",
    label="ACI 318-19",
    source="ACI 318-19, 24.2.3.5 and 19.2.3.1",
    reference="aci318_19",
    equation=r"M_{cr} = <k> \cdot 0.62 \sqrt{f'_c}\, \frac{I_g}{y_t}",
    assumes=SOLID,
    free=[],
    verified="Secondary sources. Hand-worked case.",
    **SHARED,
)
def aci318_19(
    b: Array, h: Array, fc_cyl: Array, h_opening: Array, h_bottom: Array, b_flange: Array, h_flange: Array,
    *, k: float = 1.0,
) -> Result:  # fmt: skip
    """The modulus of rupture on the concrete section, without the bars."""
    _, W = uncracked(section_of(b, b_flange, h_flange), h, h_opening, h_bottom)
    return cracking(k * aci_rupture_modulus(fc_cyl), W, h_opening)


@method(
    "cracking.ec2_2004",
    label="EN 1992-1-1:2004",
    source="EN 1992-1-1:2004, 7.1(2) and Table 3.1",
    reference="ec2_2004",
    equation=r"M_{cr} = <k> \cdot f_{ctm} W, \quad f_{ctm} = 0.30 (f'_c - 8)^{2/3}, \quad f'_c \le 58",
    assumes=SOLID,
    free=[],
    verified="fctm agrees with structuralcodes within 0.1 %. Hand-worked case.",
    **SHARED,
)
def ec2_2004(
    b: Array, h: Array, fc_cyl: Array, h_opening: Array, h_bottom: Array, b_flange: Array, h_flange: Array,
    *, k: float = 1.0,
) -> Result:  # fmt: skip
    """The mean axial tensile strength on the concrete section, without the bars."""
    _, W = uncracked(section_of(b, b_flange, h_flange), h, h_opening, h_bottom)
    return cracking(k * ec2_tensile_strength(fc_cyl), W, h_opening)
