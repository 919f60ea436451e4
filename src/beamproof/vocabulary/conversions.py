"""From one property of the concrete to another, for tables that give only one."""

import numpy as np

from beamproof.vocabulary.table import Array

CYLINDER_PER_CUBE = 0.80


def prism_from_cube(fc_cube: Array) -> Array:
    return np.interp(fc_cube, [50, 80], [0.76, 0.82]) * fc_cube


def cube_from_prism(fc_prism: Array) -> Array:
    between = (np.sqrt(0.66**2 + 0.008 * fc_prism) - 0.66) / 0.004  # root of prism = (0.66 + 0.002·cube)·cube
    return np.select([fc_prism <= 0.76 * 50, fc_prism >= 0.82 * 80], [fc_prism / 0.76, fc_prism / 0.82], between)


def gb_tensile_strength(fc_cube: Array) -> Array:
    return 0.395 * fc_cube**0.55


def gb_modulus(fc_cube: Array) -> Array:
    return 1e5 / (2.2 + 34.7 / fc_cube)


def aci_rupture_modulus(fc_cyl: Array) -> Array:
    return 0.62 * np.sqrt(fc_cyl)
