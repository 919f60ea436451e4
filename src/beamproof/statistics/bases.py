"""The bases of a calibration. Their values are the usual ones, from memory, so they are assumptions."""

from typing import NamedTuple

import numpy as np


class Basis(NamedTuple):
    """G is normal and Q is Gumbel. Their means are multiples of Gk and Qk."""

    target_beta: float
    gamma_G: float
    gamma_Q: float
    G_mean: float
    G_cov: float
    Q_mean: float
    Q_cov: float


BASES = {
    "en1990": Basis(3.8, 1.35, 1.5, 1.00, 0.10, 0.60, 0.35),
    "aci318": Basis(3.5, 1.2, 1.6, 1.05, 0.10, 1.00, 0.18),
    "gb50068": Basis(3.7, 1.3, 1.5, 1.06, 0.07, 0.524, 0.288),
}
LOAD_RATIOS = np.arange(1, 10) / 10  # χ = Qk/(Gk + Qk)
BASIS_NAMES = {"en1990": "EN 1990", "aci318": "ACI 318", "gb50068": "GB 50068"}
