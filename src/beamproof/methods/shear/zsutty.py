"""Zsutty 1968 and 1971."""

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.vocabulary.table import Array


@method(
    "shear.zsutty",
    label="Zsutty 1971",
    predicts="V_test",
    source="Zsutty 1968 and 1971",
    reference="zsutty1971",
    equation=r"V = \left[<k> \left(f'_c \rho_l \frac{d}{a}\right)^{1/3} \max\left(\frac{2.5 d}{a},\, 1\right)"
    r" + <k_s>\, \rho_v f_{yv}\right] b d",
    valid={"a_d": (1, None)},
    free=[],
    verified="The concrete term read in two public implementations (2.17 and 2.2 in MPa). The range is our choice. "
    "Hand-worked cases.",
)
def zsutty(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array,
    *, k: float = 2.17, k_s: float = 1.0,
) -> Result:  # fmt: skip
    """A regression for beam action, raised by 2.5·d/a for arch action in short beams, plus a 45° truss."""
    arch = np.maximum(2.5 * d / a, 1)
    vc = k * np.cbrt(fc_cyl * rho_l * d / a) * arch
    governs = {"beam action": arch == 1, "arch action": arch > 1}
    return Result((vc + k_s * rho_v * fyv) * b * d, governs, {"vc [MPa]": vc, "arch factor": arch})
