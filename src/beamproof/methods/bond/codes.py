"""Bond strength by fib Model Code 2010 and Eurocode 2."""

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.bond.ranges import RIBBED_STEEL, UNCONFINED
from beamproof.methods.concrete import ec2_tensile_strength
from beamproof.methods.mechanics import least
from beamproof.vocabulary.table import Array


@method(
    "bond.mc2010",
    label="fib MC2010",
    predicts="tau_test",
    source="fib Model Code 2010, eq. 6.1-19 and Table 6.1-1",
    reference="mc2010",
    equation=r"\tau = \frac{<k>}{4} \left(\frac{f'_c}{25}\right)^{0.25} \left(\frac{25}{d_b}\right)^{0.2}"
    r" \left(\frac{d_b}{l_a}\right)^{0.45} \left(\frac{c}{d_b}\right)^{0.25} \le <k_max> \sqrt{f'_c}",
    valid=RIBBED_STEEL | UNCONFINED | {"fc_cyl": (15, 110), "cover_db": (0.5, 3.5)},
    assumes={"fy": np.nan},
    free=[],
    verified="Agrees with structuralcodes within 0.1 % on random bars. Hand-worked case.",
)
def mc2010(
    fc_cyl: Array, db: Array, la_db: Array, cover: Array, fy: Array, *, k: float = 54, k_max: float = 2.5
) -> Result:
    """The mean bar stress at splitting, at most fy, spread over the anchorage, up to the pull-out strength.
    Good bond conditions, cmax = cmin, and no transverse steel."""
    bar_stress = k * (fc_cyl / 25) ** 0.25 * (25 / db) ** 0.2 * la_db**0.55 * (cover / db) ** 0.25
    yielding = np.where(np.isnan(fy), np.inf, fy / (4 * la_db))
    tau, governs = least(
        {"splitting": bar_stress / (4 * la_db), "yield": yielding, "pull-out": k_max * np.sqrt(fc_cyl)}
    )
    return Result(tau, governs, {"fstm [MPa]": bar_stress})


@method(
    "bond.ec2_2004",
    label="EN 1992-1-1:2004",
    predicts="tau_test",
    source="EN 1992-1-1:2004, 8.4.2",
    reference="ec2_2004",
    equation=r"\tau = <k>\, \eta_2 \cdot 0.7 f_{ctm}, \quad \eta_2 = \frac{132 - d_b}{100} \le 1",
    valid=RIBBED_STEEL,
    free=[],
    verified="Eq. 8.2 read in Blueprints 0.8.0; the tensile strength agrees with structuralcodes. Hand-worked case.",
)
def ec2_2004(fc_cyl: Array, db: Array, *, k: float = 2.25) -> Result:
    """The ultimate bond stress in good conditions. It rests on the 5 % tensile strength, kept to that of C60,
    and leaves out the α factors of the anchorage length, so it is low by design."""
    fctk = 0.7 * ec2_tensile_strength(np.minimum(fc_cyl, 60 + 8))
    eta2 = np.minimum((132 - db) / 100, 1)
    return Result(k * eta2 * fctk, {"eq. 8.2": True, "C60 limit": fc_cyl > 60 + 8}, {"fctk [MPa]": fctk, "η2": eta2})
