"""Relations between concrete properties. Where one serves as an assumption, its docstring is shown to the user."""

import numpy as np

from beamproof.vocabulary.table import Array

STEEL_MODULUS = 200e3
AGGREGATE_SIZE = 20.0
UP_TO_C80 = {"fc_cube": (None, 80)}  # where GB 50010 ends


def aci_modulus(fc_cyl: Array) -> Array:
    """Ec = 4700·√f'c"""
    return 4700 * np.sqrt(fc_cyl)


def ec2_tensile_strength(fc_cyl: Array) -> Array:
    """fctm of EN 1992-1-1:2004, Table 3.1. A measured strength is the mean fcm, so fck is 8 MPa less."""
    fck = fc_cyl - 8
    return np.where(fck <= 50, 0.30 * np.maximum(fck, 0) ** (2 / 3), 2.12 * np.log(1 + fc_cyl / 10))


def ec2_modulus(fc_cyl: Array) -> Array:
    """Ec = 22000·(f'c/10)^0.3"""
    return 22e3 * (fc_cyl / 10) ** 0.3
