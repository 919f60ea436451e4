"""The moment at first yield."""

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import STEEL_MODULUS
from beamproof.methods.mechanics import aci_stress_block, cracked_depth_ratio
from beamproof.vocabulary.table import Array


def is_under_reinforced(rho_l: Array, fy: Array, fc_cyl: Array) -> Array:
    """Below ACI 318's balanced ratio."""
    block = aci_stress_block(fc_cyl)
    balanced_depth = block.ultimate_strain / (block.ultimate_strain + fy / STEEL_MODULUS)
    return rho_l * fy <= block.stress * block.depth_ratio * balanced_depth


@method(
    "yield_moment.elastic",
    label="Cracked elastic section",
    predicts="M_y_test",
    source="Cracked elastic section, by beam theory",
    reference="beamproof",
    equation=r"M_y = <k>\, A_s f_y \left(d - \frac{x}{3}\right), \quad"
    r" \frac{x}{d} = \sqrt{(n \rho_l)^2 + 2 n \rho_l} - n \rho_l, \quad n = \frac{E_s}{E_c}",
    valid={"l0_h": (4, None), "the bars yield before the concrete crushes": is_under_reinforced},
    needs={"tension bars": lambda As: As > 0},
    assumes={"Es": STEEL_MODULUS},
    free=[],
    verified="Hand-worked case. It has met no real test here.",
)
def elastic(b: Array, d: Array, As: Array, fy: Array, Es: Array, Ec: Array, *, k: float = 1.0) -> Result:
    """The concrete stays linear and takes no tension. Compression bars are left out."""
    x = cracked_depth_ratio(Es / Ec * As / (b * d)) * d
    return Result(k * As * fy * (d - x / 3), steps={"neutral axis x [mm]": x})
