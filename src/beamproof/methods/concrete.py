"""Relations between concrete properties. Where one serves as an assumption, its docstring is shown to the user."""

import numpy as np

from beamproof.vocabulary.table import Array

STEEL_MODULUS = 200e3
AGGREGATE_SIZE = 20.0


def aci_modulus(fc_cyl: Array) -> Array:
    """Ec = 4700·√f'c"""
    return 4700 * np.sqrt(fc_cyl)


def aci_rupture_modulus(fc_cyl: Array) -> Array:
    return 0.62 * np.sqrt(fc_cyl)


def ec2_tensile_strength(fc_cyl: Array) -> Array:
    """fctm of EN 1992-1-1:2004, Table 3.1, with the measured strength as fck."""
    return np.where(fc_cyl <= 50, 0.30 * fc_cyl ** (2 / 3), 2.12 * np.log(1 + (fc_cyl + 8) / 10))


def ec2_modulus(fc_cyl: Array) -> Array:
    """Ec = 22000·((f'c + 8)/10)^0.3"""
    return 22e3 * ((fc_cyl + 8) / 10) ** 0.3
