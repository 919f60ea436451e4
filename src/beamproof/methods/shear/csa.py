"""CSA A23.3, the general method."""

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import AGGREGATE_SIZE, STEEL_MODULUS
from beamproof.methods.mechanics import fixed_point, least
from beamproof.methods.shear.ranges import FLANGED
from beamproof.vocabulary.table import Array


@method(
    "shear.csa_a23_3",
    label="CSA A23.3",
    predicts="V_test",
    source="CSA A23.3, 11.3.3 to 11.3.6.4",
    reference="csa_a23_3",
    equation=[
        r"V = \left(\beta \sqrt{f'_c} + \rho_v f_{yv} \cot\theta\right) b d_v \le 0.25 f'_c b d_v, \quad"
        r" \theta = 29^\circ + 7000\, \varepsilon_x",
        r"\beta = \frac{<k>}{1 + 1500 \varepsilon_x} \frac{1300}{1000 + s_{ze}}, \quad"
        r" \varepsilon_x = \frac{M/d_v + V}{2 E_s A_s} \le 0.003",
    ],
    valid={"a_d": (2, None)},
    assumes={"Es": STEEL_MODULUS, "d_g": AGGREGATE_SIZE},
    free=[],
    covers=FLANGED,
    verified="Read in a public implementation that cites the clauses. Hand-worked cases.",
)
def csa_a23_3(
    b: Array, h: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array, Es: Array,
    d_g: Array, *, k: float = 0.40,
) -> Result:  # fmt: skip
    """The general method, solved for the load at dv from the load, with M ≥ V·dv and √f'c ≤ 8 MPa.
    sze is 300 mm with minimum stirrups, else 35·dv/(15 + ag) ≥ 0.85·dv."""
    dv = np.maximum(0.9 * d, 0.72 * h)
    aggregate = d_g * np.interp(fc_cyl, [60, 70], [1, 0])
    has_minimum = rho_v * fyv >= 0.06 * np.sqrt(fc_cyl)
    s_ze = np.where(has_minimum, 300, np.maximum(35 * dv / (15 + aggregate), 0.85 * dv))

    def state(V: Array) -> Result:
        strain = np.minimum(V * (np.maximum(a - dv, dv) / dv + 1) / (2 * Es * rho_l * b * d), 0.003)
        beta = np.maximum(k / (1 + 1500 * strain) * 1300 / (1000 + s_ze), 0.05)
        theta = 29 + 7000 * strain
        both = beta * np.minimum(np.sqrt(fc_cyl), 8) + rho_v * fyv / np.tan(np.radians(theta))
        v, governs = least({"Vc + Vs": both, "crushing limit": 0.25 * fc_cyl})
        steps = {"dv [mm]": dv, "sze [mm]": s_ze, "εx": strain, "β": beta, "θ [°]": theta}
        return Result(v * b * dv, governs | {"below minimum stirrups": ~has_minimum}, steps)

    return state(fixed_point(lambda V: state(V).value))
