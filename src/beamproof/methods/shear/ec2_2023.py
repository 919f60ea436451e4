"""EN 1992-1-1:2023, 8.2."""

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import AGGREGATE_SIZE
from beamproof.methods.mechanics import clear_shear_span
from beamproof.vocabulary.table import Array


@method(
    "shear.ec2_2023",
    predicts="V_test",
    source="EN 1992-1-1:2023, 8.2.2 and 8.2.3",
    reference="ec2_2023",
    equation=[
        r"\tau_c = <C> \left(100 \rho_l f_c \frac{d_{dg}}{a_v}\right)^{1/3}"
        r" \ge 11 \sqrt{\frac{f_c d_{dg}}{f_y d}}, \quad a_v = \sqrt{a_{cs} d / 4} \le d",
        r"\tau_s = \rho_v f_{yv} \cot\theta \le \frac{<nu>\, \eta_{cc} f_c}{\cot\theta + \tan\theta}, \quad"
        r" V = \max(\tau_c, \tau_s)\, b z",
    ],
    valid={"fc_cyl": (None, 100), "a_d": (2, None)},
    assumes={"d_g": AGGREGATE_SIZE, "w_load": 0.0, "w_support": 0.0},
    free=[],
    verified="Eqs. 8.20, 8.27 to 8.30, 8.41 to 8.44 and 8.55 read in Blueprints 0.8.0, which follows the final draft "
    "(FprEN), and compared with its values. Hand-worked case.",
)
def ec2_2023(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, fy: Array, rho_v: Array, fyv: Array, d_g: Array,
    w_load: Array, w_support: Array, *, C: float = 0.66, nu: float = 0.5,
) -> Result:  # fmt: skip
    """The control section is d from the load, so acs = a − d ≥ d, whatever the load; z = 0.9·d; d_g stands for
    Dlower. With stirrups: the best angle with 1 ≤ cot θ ≤ 2.5, and eq. 8.55 for a load near the support."""
    z = 0.9 * d
    d_dg = np.minimum(16 + d_g * np.minimum(60 / fc_cyl, 1) ** 2, 40)
    a_v = np.minimum(np.sqrt(np.maximum(a - d, d) * d / 4), d)  # eqs. 8.29, 8.30
    concrete = C * np.cbrt(100 * rho_l * fc_cyl * d_dg / a_v)  # eq. 8.27
    minimum = 11 * np.sqrt(fc_cyl / fy * d_dg / d)  # eq. 8.20

    crushing = nu * np.minimum(np.cbrt(40 / fc_cyl), 1) * fc_cyl
    stress = rho_v * fyv
    cot = np.sqrt(np.clip(crushing / stress - 1, 1, 2.5**2))
    truss = np.minimum(stress * cot, crushing / 2)  # eqs. 8.42, 8.44

    cot_beta = clear_shear_span(a, w_load, w_support) / z
    cot_near = np.minimum(cot_beta + np.sqrt(1 + cot_beta**2), cot)  # the angle that makes eq. 8.55 largest
    direct = crushing * (cot_near - cot_beta) / (1 + cot_near**2) + stress * cot_beta
    direct = np.where((stress > 0) & (cot_beta < cot_near), np.minimum(direct, crushing / 2), 0)

    tau = np.maximum(np.maximum(concrete, minimum), np.maximum(truss, direct))
    governs = {
        "concrete (8.27)": tau == concrete,
        "minimum (8.20)": tau == minimum,
        "truss (8.42, 8.44)": tau == truss,
        "load near the support (8.55)": (tau == direct) & (tau > truss),
    }
    steps = {"ddg [mm]": d_dg, "av [mm]": a_v, "τRd,c [MPa]": concrete, "τRdc,min [MPa]": minimum, "cot θ": cot}
    return Result(tau * b * z, governs, steps | {"truss [MPa]": truss, "eq. 8.55 [MPa]": direct})
