"""EN 1992-1-1:2023, 8.2."""

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.concrete import AGGREGATE_SIZE
from beamproof.methods.mechanics import clear_shear_span, load_share
from beamproof.methods.shear.ranges import FLANGED, NO_PLATES, SECTIONAL
from beamproof.vocabulary.table import Array


def roughness(fc_cyl: Array, d_g: Array) -> Array:
    """ddg in mm, 8.2.1(4). Cracks in strong concrete run through the aggregate."""
    return np.minimum(16 + d_g * np.minimum(60 / fc_cyl, 1) ** 2, 40)


def mechanical_span(a: Array, d: Array) -> Array:
    """av, eqs. 8.29 and 8.30, at a control section d from the load."""
    return np.minimum(np.sqrt(np.maximum(a - d, d) * d / 4), d)


def concrete_stress(d: Array, a: Array, fc_cyl: Array, rho_l: Array, d_g: Array, C: float = 0.66) -> Array:
    """Eq. 8.27."""
    return C * np.cbrt(100 * rho_l * fc_cyl * roughness(fc_cyl, d_g) / mechanical_span(a, d))


def web_strength(fc_cyl: Array, nu: float = 0.5) -> Array:
    return nu * np.minimum(np.cbrt(40 / fc_cyl), 1) * fc_cyl


def best_cotangent(crushing: Array, stress: Array) -> Array:
    """Where the stirrups yield as the web crushes, from 1 to 2.5."""
    return np.sqrt(np.clip(crushing / stress - 1, 1, 2.5**2))


@method(
    "shear.ec2_2023",
    label="EN 1992-1-1:2023",
    predicts="V_test",
    source="EN 1992-1-1:2023, 8.2.2 and 8.2.3",
    reference="ec2_2023",
    equation=[
        r"\tau_c = <C> \left(100 \rho_l f'_c \frac{d_{dg}}{a_v}\right)^{1/3}"
        r" \ge 11 \sqrt{\frac{f'_c d_{dg}}{f_y d}}, \quad a_v = \sqrt{a_{cs} d / 4} \le d",
        r"\tau_s = \rho_v f_{yv} \cot\theta \le \frac{<nu>\, \eta_{cc} f'_c}{\cot\theta + \tan\theta}, \quad"
        r" V = \max(\tau_c / \beta, \tau_s)\, b z, \quad 0.5 \le \beta = \frac{a_q}{2d} \le 1",
    ],
    valid={"fc_cyl": (None, 100)} | SECTIONAL,
    assumes={"d_g": AGGREGATE_SIZE} | NO_PLATES,
    free=[],
    covers=FLANGED,
    verified=Unconfirmed(
        "Unconfirmed: the factor β is from memory. Eqs. 8.20, 8.27 to 8.30, 8.41 to 8.44 and 8.55 read in "
        "Blueprints 0.8.0, which follows the final draft "
        "(FprEN), and compared with its values. Hand-worked case."
    ),
)
def ec2_2023(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, fy: Array, rho_v: Array, fyv: Array, d_g: Array,
    w_load: Array, w_support: Array, *, C: float = 0.66, nu: float = 0.5,
) -> Result:  # fmt: skip
    """The control section is d from the load, so acs = a − d ≥ d, whatever the load; z = 0.9·d; d_g stands for
    Dlower. A load at a clear distance aq below 2d from the support counts by β against the concrete alone.
    With stirrups: the best angle with 1 ≤ cot θ ≤ 2.5, and eq. 8.55 for a load near the support."""
    z = 0.9 * d
    d_dg, a_v = roughness(fc_cyl, d_g), mechanical_span(a, d)
    concrete = concrete_stress(d, a, fc_cyl, rho_l, d_g, C)
    minimum = 11 * np.sqrt(fc_cyl / fy * d_dg / d)  # eq. 8.20

    crushing = web_strength(fc_cyl, nu)
    stress = rho_v * fyv
    cot = best_cotangent(crushing, stress)
    truss = np.minimum(stress * cot, crushing / 2)  # eqs. 8.42, 8.44

    cot_beta = clear_shear_span(a, w_load, w_support) / z
    cot_near = np.minimum(cot_beta + np.sqrt(1 + cot_beta**2), cot)  # the angle that makes eq. 8.55 largest
    direct = crushing * (cot_near - cot_beta) / (1 + cot_near**2) + stress * cot_beta
    direct = np.where((stress > 0) & (cot_beta < cot_near), np.minimum(direct, crushing / 2), 0)

    beta = load_share(a, d, w_load, w_support, 0.5)
    without_stirrups = np.minimum(np.maximum(concrete, minimum) / beta, crushing / 2)
    tau = np.maximum(without_stirrups, np.maximum(truss, direct))
    governs = {
        "concrete (8.27)": (tau == without_stirrups) & (concrete >= minimum),
        "minimum (8.20)": (tau == without_stirrups) & (concrete < minimum),
        "aq < 2d": (tau == without_stirrups) & (beta < 1),
        "truss (8.42, 8.44)": tau == truss,
        "load near the support (8.55)": (tau == direct) & (tau > truss),
    }
    steps = {"ddg [mm]": d_dg, "av [mm]": a_v, "τRd,c [MPa]": concrete, "τRdc,min [MPa]": minimum, "cot θ": cot}
    return Result(tau * b * z, governs, steps | {"β": beta, "truss [MPa]": truss, "eq. 8.55 [MPa]": direct})
