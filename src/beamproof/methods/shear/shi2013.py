"""Shi, Wang and Wang 2013: the truss-arch model."""

from math import nan
from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.vocabulary.members import RESTRAINT
from beamproof.vocabulary.table import Array

PSI = np.radians(45)


def truss_arch(
    b: Array, h: Array, L: Array, fc: Array, stirrup_stress: Array, nu: Array, span_term: Array, cap: float,
    k_truss: float,
) -> Result:  # fmt: skip
    """Eq. 24. `span_term` is the L/(2·xn) of the root of eq. 19's equation, or the L/xn of its print."""
    z, xn = 0.9 * h, h / 2
    stress = np.minimum(stirrup_stress, cap)
    tan_theta = np.sqrt(span_term**2 + (h - xn) / xn) - span_term  # eq. 19
    theta = np.arctan2(h - xn, L + xn * tan_theta)  # eq. 20
    beta0 = np.minimum(np.cos(PSI - theta) * stress / (nu * np.sin(PSI) * fc), 1)  # eq. 11
    # Eq. 22 adds the shear of the tie and of the strut, although eq. 15 calls them one force. Kept as published.
    truss = k_truss * (1 / np.tan(PSI) + nu * np.cos(PSI)) * stress * b * z
    arch = np.sin(theta) * np.sin(PSI) * np.cos(PSI) * (1 - beta0) * nu * fc * b * h
    return Result(
        truss + arch,
        {"truss and arch": beta0 < 1, "truss alone (β0 = 1)": beta0 >= 1, "cap on ρv·fyv": stirrup_stress > cap},
        {"ν": nu, "θ [°]": np.degrees(theta), "β0": beta0, "truss [N]": truss, "arch [N]": arch},
    )


def equations(span_term: str) -> list[str]:
    return [
        r"V = <k_truss>\, (1 + \nu \cos 45^\circ)\, \min(\rho_v f_{yv},\, <cap>)\, b \cdot 0.9h"
        r" + \frac{\sin\theta}{2} (1 - \beta_0)\, \nu f_c b h",
        r"\nu = \max\left(<nu0> - \frac{f_c}{<f0>},\, <nu_min>\right), \quad"
        r" \beta_0 = \frac{\cos(45^\circ - \theta)\, \rho_v f_{yv}}{\nu f_c \sin 45^\circ} \le 1",
        rf"\tan\theta = \frac{{h}}{{2L + h t}}, \quad t = \sqrt{{({span_term})^2 + 1}} - {span_term}",
    ]


SHARED: dict[str, Any] = {
    "predicts": "V_test",
    "reference": "shi2013",
    "assumes": {"loading": "point", "l0": nan},
    # The ranges of the paper's 136 beams.
    "valid": {"fc_prism": (10.4, 62.78), "rho_v": (0.0006, 0.0115), "h": (190, 1000)},
    "covers": [RESTRAINT],
    "bounds": {"nu0": (0.1, 2), "f0": (20, 5000), "nu_min": (0.05, 1), "cap": (0.5, 30), "k_truss": (0, 5)},
    "verified": "Read in the paper. Three beams worked independently.",
}


@method(
    "shear.shi2013",
    label="Shi et al. 2013",
    source="Shi et al. 2013, eq. 24, with eq. 19 corrected",
    equation=equations("L/h"),
    free=["nu0", "f0"],
    **SHARED,
)
def shi2013(
    b: Array, h: Array, a: Array, fc_prism: Array, rho_v: Array, fyv: Array, loading: Array, l0: Array,
    *, nu0: float = 0.7, f0: float = 120, nu_min: float = 0.4, cap: float = 4, k_truss: float = 1,
) -> Result:  # fmt: skip
    """A 45° truss plus an arch. fc is the prism strength; L is the shear span, or l0/2 under uniform load."""
    L = np.where(loading == "uniform", l0 / 2, a)
    nu = np.maximum(nu0 - fc_prism / f0, nu_min)
    return truss_arch(b, h, L, fc_prism, rho_v * fyv, nu, L / h, cap, k_truss)


@method(
    "shear.shi2013_printed",
    label="Shi et al. (as printed)",
    source="Shi et al. 2013, eq. 24, with eq. 19 as printed",
    equation=equations("2L/h"),
    free=[],
    **SHARED,
)
def shi2013_printed(
    b: Array, h: Array, a: Array, fc_prism: Array, rho_v: Array, fyv: Array, loading: Array, l0: Array,
    *, nu0: float = 0.7, f0: float = 120, nu_min: float = 0.4, cap: float = 4, k_truss: float = 1,
) -> Result:  # fmt: skip
    """The truss-arch model with the damaged eq. 19 kept: L/xn where the root has L/(2·xn)."""
    L = np.where(loading == "uniform", l0 / 2, a)
    nu = np.maximum(nu0 - fc_prism / f0, nu_min)
    return truss_arch(b, h, L, fc_prism, rho_v * fyv, nu, 2 * L / h, cap, k_truss)
