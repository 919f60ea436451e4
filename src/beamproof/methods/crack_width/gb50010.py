"""GB 50010-2010, 7.1.2."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.concrete import UP_TO_C80
from beamproof.methods.crack_width.shared import OF_A_SPACING, OF_A_WIDTH, SHARED, UNDER_A_LOAD, UNTESTED
from beamproof.methods.mechanics import gb_effective_ratio, gb_strain_ratio
from beamproof.vocabulary.members import FLANGES
from beamproof.vocabulary.table import Array

GB: dict[str, Any] = SHARED | {"label": "GB 50010-2010", "source": "GB 50010-2010, 7.1.2", "reference": "gb50010"}
GB |= {"covers": [FLANGES]}  # one in compression changes nothing in 7.1.2
WIDTH: dict[str, Any] = (
    GB
    | UNDER_A_LOAD
    | {
        "valid": UP_TO_C80,
        "assumes": OF_A_WIDTH,
        "verified": Unconfirmed(
            "Unconfirmed: the factors 0.77 and 1.66 are from memory, though with 1.5 they give the code's 1.9. "
            f"Hand-worked case. {UNTESTED}"
        ),
    }
)
SPACING = r"l_{cr} = 1.9 c_s + 0.08 \frac{d_{eq}}{\rho_{te}}"
STRESS = r"\sigma_s = \frac{M}{0.87 h_0 A_s}, \quad \psi = 1.1 - \frac{0.65 f_t}{\rho_{te} \sigma_s}, \quad " + SPACING


@method(
    "crack_spacing.gb50010_2010",
    predicts="s_cr_test",
    equation=r"l_{cr} = <k_c>\, c_s + <k_d> \frac{d_{eq}}{\rho_{te}}, \quad \rho_{te} = \frac{A_s}{0.5 b h} \ge 0.01",
    valid=UP_TO_C80,
    assumes=OF_A_SPACING,
    verified=f"Secondary sources. Hand-worked case. {UNTESTED}",
    **GB,
)
def spacing(
    b: Array, h: Array, As: Array, db_eq: Array, cover_bars: Array, bar_surface: Array,
    *, k_c: float = 1.9, k_d: float = 0.08,
) -> Result:  # fmt: skip
    """The cover is kept between 20 and 65 mm. Plain bars count with their diameter over 0.7."""
    rho_te = gb_effective_ratio(b, h, As)
    d_eq = db_eq / np.where(bar_surface == "plain", 0.7, 1.0)
    return Result(k_c * np.clip(cover_bars, 20, 65) + k_d * d_eq / rho_te, steps={"ρte": rho_te, "deq [mm]": d_eq})


@method(
    "mean_crack_width.gb50010_2010",
    predicts="w_mean_test",
    equation=[r"w_m = <alpha_c>\, \psi \frac{\sigma_s}{E_s} l_{cr}", STRESS],
    **WIDTH,
)
def mean_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, ft: Array, Es: Array,
    bar_surface: Array, *, alpha_c: float = 0.77,
) -> Result:  # fmt: skip
    """The mean width behind the code's formula, at the level of the bars, with 0.2 ≤ ψ ≤ 1."""
    steel_stress = F * a / 2 / (0.87 * d * As)
    psi = gb_strain_ratio(steel_stress, ft, gb_effective_ratio(b, h, As))
    l_cr = spacing.work(b, h, As, db_eq, cover_bars, bar_surface)
    steps = {"σs [MPa]": steel_stress, "ψ": psi, **l_cr.steps, "lcr [mm]": l_cr.value}
    return Result(alpha_c * psi * steel_stress / Es * l_cr.value, {"ψ = 0.2": psi == 0.2, "ψ = 1": psi == 1}, steps)


@method(
    "crack_width.gb50010_2010",
    predicts="w_max_test",
    equation=[r"w_{max} = <tau_s> \cdot 0.77\, \psi \frac{\sigma_s}{E_s} l_{cr}", STRESS],
    **WIDTH,
)
def greatest_width(
    F: Array, a: Array, b: Array, h: Array, d: Array, As: Array, db_eq: Array, cover_bars: Array, ft: Array, Es: Array,
    bar_surface: Array, *, tau_s: float = 1.66,
) -> Result:  # fmt: skip
    """The short-term width at the level of the bars. The code prints the long-term one, which is 1.5 times this."""
    mean = mean_width.work(F, a, b, h, d, As, db_eq, cover_bars, ft, Es, bar_surface)
    return Result(tau_s * mean.value, mean.governs, {**mean.steps, "mean width [mm]": mean.value})
