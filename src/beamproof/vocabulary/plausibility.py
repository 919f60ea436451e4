"""Whether a value could be true of a member of this size."""

from collections.abc import Mapping
from math import pi

from beamproof.vocabulary.quantity import Quantity

SHEAR_STRESS = (0.2, 30)  # MPa: V/(b·d), from a large beam without stirrups to a crushed web
WIDTH_OVER_DEPTH = (0.25, 10)  # where no width is given; the upper end is a slab's perimeter
BOND_STRESS = (0.3, 60)  # MPa
SHEAR_OVER_LOAD = {"V_test": 1, "V_cr_test": 1, "P_symmetric": 0.5, "P_diagonal": 0.5}


def is_plausible(quantity: Quantity, value: float, member: Mapping[str, float]) -> bool:
    """`member` has the other quantities that are known. All values are in N, mm and MPa."""
    low, high = quantity.plausible
    if not low <= value <= high:
        return False
    depth = member.get("d", member.get("h"))
    if quantity.name in SHEAR_OVER_LOAD and depth:
        widths = [member["b"]] * 2 if member.get("b") else [share * depth for share in WIDTH_OVER_DEPTH]
        # Not even under a third of ACI's 0.17·√f'c, nor under a quarter of what the stirrups carry.
        weakest = max(SHEAR_STRESS[0], 0.05 * member.get("fc_cyl", 0) ** 0.5, member.get("rho_fyv", 0) / 4)
        least, most = weakest * widths[0] * depth, SHEAR_STRESS[1] * widths[1] * depth
        return least <= SHEAR_OVER_LOAD[quantity.name] * value <= most
    if quantity.name == "P_pullout" and member.get("db") and member.get("la"):
        return BOND_STRESS[0] <= value / (pi * member["db"] * member["la"]) <= BOND_STRESS[1]
    return True
