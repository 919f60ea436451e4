"""The moment at first yield."""

from functools import reduce
from math import nan

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import STEEL_MODULUS
from beamproof.methods.flexure.codes import aci318_19, ec2_2004, gb50010_2010
from beamproof.methods.mechanics import aci_stress_block
from beamproof.vocabulary.sections import NO_FLANGE, area_above, cracked, section_of
from beamproof.vocabulary.table import Array

FOR_THE_LIMIT = dict.fromkeys(("fc_cyl", "fc_cube", "fc_prism", "As_comp", "rho_comp", "d_comp", "fy_comp"), nan)


def is_under_reinforced(
    b: Array, d: Array, As: Array, fy: Array, fc_cyl: Array, b_flange: Array, h_flange: Array
) -> Array:
    """With less steel than ACI 318's balanced section."""
    block = aci_stress_block(fc_cyl)
    balanced_depth = d * block.ultimate_strain / (block.ultimate_strain + fy / STEEL_MODULUS)
    return As * fy <= block.stress * area_above(section_of(b, b_flange, h_flange), block.depth_ratio * balanced_depth)


@method(
    "yield_moment.elastic",
    label="Cracked elastic section",
    predicts="M_y_test",
    source="Cracked elastic section, by beam theory",
    reference="beamproof",
    equation=r"M_y = <k>\, \min\left[ A_s f_y \left(d - \frac{x}{3}\right), M_u \right], \quad"
    r" \frac{x}{d} = \sqrt{(n \rho_l)^2 + 2 n \rho_l} - n \rho_l, \quad n = \frac{E_s}{E_c}",
    valid={"l0_h": (4, None), "the bars yield before the concrete crushes": is_under_reinforced},
    needs={"tension bars": lambda As: As > 0},
    assumes={"Es": STEEL_MODULUS} | NO_FLANGE | FOR_THE_LIMIT,
    free=[],
    for_flanges="In a T-beam, x and Icr are those of the cracked T section, and the first term is fy·Icr/(n·(d − x)).",
    verified="Hand-worked cases. It has met no real test here.",
)
def elastic(
    b: Array, d: Array, As: Array, fy: Array, Es: Array, Ec: Array, b_flange: Array, h_flange: Array,
    fc_cyl: Array, fc_cube: Array, fc_prism: Array, As_comp: Array, rho_comp: Array, d_comp: Array, fy_comp: Array,
    *, k: float = 1.0,
) -> Result:  # fmt: skip
    """The concrete stays linear and takes no tension. With much steel it cannot stay linear, so the
    moment is kept to Mu, the least ultimate moment by GB 50010, ACI 318 and Eurocode 2. Compression bars count only
    there."""
    n = Es / Ec
    Icr, x = cracked(section_of(b, b_flange, h_flange), d, n * As)
    linear = fy / n * Icr / (d - x)

    others = Es, As_comp, rho_comp, d_comp, fy_comp, b_flange, h_flange
    by_the_codes = [
        gb50010_2010(b, d, As, fy, fc_prism, fc_cube, *others),
        aci318_19(b, d, As, fy, fc_cyl, *others),
        ec2_2004(b, d, As, fy, fc_cyl, *others),
    ]
    Mu = reduce(np.fmin, by_the_codes)
    governs = {"the ultimate moment": Mu < linear}
    return Result(k * np.fmin(linear, Mu), governs, {"neutral axis x [mm]": x, "Mu [N·mm]": Mu})
