"""Our formula for every shear span. docs/shear-formulas.md gives its derivation and its accuracy."""

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import AGGREGATE_SIZE
from beamproof.methods.mechanics import clear_shear_span
from beamproof.methods.shear.beamproof import ASSUMED, TESTED
from beamproof.methods.shear.ec2_2023 import best_cotangent, concrete_stress, web_strength
from beamproof.vocabulary.table import Array


def beam_action(
    d: Array, a: Array, span: Array, fc_cyl: Array, rho_l: Array, stirrups: Array, d_g: Array
) -> dict[str, Array]:
    """V/(b·d) by EN 1992-1-1:2023 with z = 0.9·d, but without its rules for loads near supports. Nothing is fitted."""
    # The code's value dips just above 60 MPa, and its minimum (8.20) falls with fy. Neither is kept.
    aggregate = np.minimum(d_g, 24)
    concrete = np.maximum(
        concrete_stress(d, a, fc_cyl, rho_l, aggregate), concrete_stress(d, a, np.minimum(fc_cyl, 60), rho_l, aggregate)
    )
    crushing = web_strength(fc_cyl)
    cot = np.minimum(best_cotangent(crushing, stirrups), span / 0.9)  # the truss must fit between the plates
    return {"beam: concrete": 0.9 * concrete, "beam: truss": 0.9 * np.minimum(stirrups * cot, crushing / 2)}


@method(
    "shear.arch_beam",
    label="beamproof arch-beam",
    predicts="V_test",
    source="beamproof, fitted to three public databases; beam action by EN 1992-1-1:2023",
    reference="beamproof",
    equation=[
        r"\frac{V}{b d} = \max(\phi\, v_{arch},\; 0.9\, \tau_c,\; 0.9\, \tau_s), \quad"
        r" \phi = \frac{1}{1 + (a / a_0)^6}, \quad \frac{a_0}{d} = <r0> \left(1 + \frac{<k_r>\, \rho_v f_{yv}}{1 + "
        r"\rho_v f_{yv}}\right)",
        r"v_{arch} = \frac{<v0> \left(f'_c/30\right)^{<p_c>} \left(\rho_l/0.02\right)^{<p_l>} w^{<p_w>}}"
        r"{1 + <q>\, \lambda^{1.5} / t^{<p_t>}} + <k_v> \cdot 0.9\, \tau_s"
        r" + \frac{<k_h>\, \rho_h f_{yh}}{1 + \lambda^2}",
        r"\lambda = \frac{a - (w_{load} + w_{support})/2}{d} \ge 0, \quad t = \frac{\rho_l f_y}{9}, \quad"
        r" w = \frac{\min(b/d,\, 1)}{0.4}",
        r"\cot\theta \le \lambda / 0.9",
    ],
    valid={"a_d": (0.25, None), "ρh·fyh ≤ 8": lambda rho_h, fyh: rho_h * fyh <= 8, **TESTED},
    assumes=ASSUMED | {"d_g": AGGREGATE_SIZE},
    # With no coefficient negative, stronger concrete or steel never gives a weaker beam.
    bounds=dict.fromkeys(("v0", "p_c", "p_l", "p_w", "q", "p_t", "k_v", "k_h", "r0", "k_r"), (0, None)),
    verified="Fitted here, after 19 other forms, and judged on whole test series held out. It is untested on slender "
    "beams: all tests but one have a/d up to 2.5. Hand-worked cases.",
    fitted_to="megahed2024, megahed2024_early, feng2021",
)
def arch_beam(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, fy: Array, rho_v: Array, fyv: Array, rho_h: Array,
    fyh: Array, w_load: Array, w_support: Array, d_g: Array,
    *, v0: float = 8.76, p_c: float = 0.468, p_l: float = 0.152, p_w: float = 0.076, q: float = 1.11,
    p_t: float = 0.444, k_v: float = 0.411, k_h: float = 0.274, r0: float = 2.80, k_r: float = 0.520,
) -> Result:  # fmt: skip
    """The stronger of an arch and a beam. The arch is a direct strut plus a share of the web steel. Arch action
    halves at the shear span a0, which stirrups lengthen. The beam is that of EN 1992-1-1:2023, with τc and τs by its
    eqs. 8.27 and 8.42."""
    span, stirrups = clear_shear_span(a, w_load, w_support) / d, rho_v * fyv
    tie = rho_l * fy / 9  # 9 MPa is 2 % of steel at 450 MPa
    web = np.minimum(b / d, 1) / 0.4
    strut = v0 * (fc_cyl / 30) ** p_c * (rho_l / 0.02) ** p_l * web**p_w / (1 + q * span**1.5 / tie**p_t)
    beam = beam_action(d, a, span, fc_cyl, rho_l, stirrups, d_g)
    arch = strut + k_v * beam["beam: truss"] + k_h * rho_h * fyh / (1 + span**2)
    reach = r0 * (1 + k_r * stirrups / (1 + stirrups))
    left = 1 / (1 + (a / d / reach) ** 6)

    options = {"arch": left * arch} | beam
    v = np.maximum.reduce(np.broadcast_arrays(*options.values()))
    steps = {"λ": span, "t": tie, "w": web, "strut [MPa]": strut, "a0/d": reach, "φ": left}
    steps |= {f"{name} [MPa]": value for name, value in options.items()}
    return Result(v * b * d, {name: value == v for name, value in options.items()}, steps)
