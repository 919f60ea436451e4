"""EN 1992-1-1:2004, 6.2."""

from math import nan

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.mechanics import load_share
from beamproof.methods.shear.ranges import ANY_BEAM, NO_PLATES, SECTIONAL
from beamproof.vocabulary.table import Array


@method(
    "shear.ec2_2004",
    label="EN 1992-1-1:2004",
    predicts="V_test",
    source="EN 1992-1-1:2004, 6.2.2 and 6.2.3",
    reference="ec2_2004",
    equation=[
        r"V_c = \max\left(<C>\, k (100 \rho_l f'_c)^{1/3},\; 0.035\, k^{3/2} \sqrt{f'_c}\right) b d, \quad"
        r" k = 1 + \sqrt{200/d} \le 2, \quad \rho_l \le 0.02",
        r"V_s = \rho_v f_{yv} b z \cot\theta \le \frac{\nu f'_c b z}{\cot\theta + \tan\theta}, \quad"
        r" \nu = 0.6 (1 - f'_c/250)",
        r"V = \max\left(V_s,\; \frac{V_c}{\beta},\; \frac{0.75\, a_v b \rho_v f_{yv}}{\beta}\right)",
    ],
    valid={"fc_cyl": (None, 90)} | SECTIONAL,
    assumes={"a": nan} | NO_PLATES,
    free=[],
    covers=ANY_BEAM,
    verified="Agrees with structuralcodes within 0.1 % on random beams. The enhancement near supports, which that "
    "library lacks, was read in another public implementation and has hand-worked cases.",
)
def ec2_2004(
    b: Array, d: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array, a: Array, w_load: Array,
    w_support: Array, *, C: float = 0.18,
) -> Result:  # fmt: skip
    """The best strut angle with 1 ≤ cot θ ≤ 2.5 and z = 0.9·d, never less than the concrete alone. Where the clear
    shear span av is below 2d, β = av/(2d) ≥ 0.25 applies (6.2.2(6), 6.2.3(8)), up to the crushing limits."""
    k = np.minimum(1 + np.sqrt(200 / d), 2)
    vc = np.maximum(C * k * np.cbrt(100 * np.minimum(rho_l, 0.02) * fc_cyl), 0.035 * k * np.sqrt(k * fc_cyl))
    crushing = 0.6 * (1 - fc_cyl / 250) * fc_cyl
    stress = rho_v * fyv
    cot = np.sqrt(np.clip(crushing / stress - 1, 1, 2.5**2))  # stirrups yield as the struts crush
    truss = 0.9 * np.minimum(stress * cot, crushing / 2)

    beta = load_share(a, d, w_load, w_support, 0.25)
    near = beta < 1
    concrete = np.minimum(vc / beta, crushing / 2)  # eq. 6.5
    links = np.minimum(1.5 * stress, 0.45 * crushing) * near  # eq. 6.19: 0.75·av/β = 1.5·d
    v = np.maximum(np.maximum(concrete, truss), links)
    governs = {
        "concrete (6.2.2)": v == concrete,
        "truss (6.2.3)": v == truss,
        "stirrups near the support (6.19)": (v == links) & (v > truss),
        "av < 2d": near & (v > truss),
        "strut crushing": v >= 0.4499 * crushing,
    }
    steps = {"k": k, "vRd,c [MPa]": vc, "cot θ": cot, "β": beta, "truss [MPa]": truss, "ν·fc [MPa]": crushing}
    return Result(v * b * d, governs, steps)
