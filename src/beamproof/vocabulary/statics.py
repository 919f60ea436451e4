"""What a total load on a simple span means for the shear span a."""

import numpy as np

from beamproof.vocabulary.table import Array

ROUNDING = 0.025  # of a/l0: a shear span that comes from a rounded a/d may miss the middle by this


def is_off_centre(a: Array, l0: Array, load_points: Array) -> Array:
    return (load_points == 1) & (np.abs(a / l0 - 0.5) > ROUNDING)


def reaction_off_centre(load: Array, a: Array, l0: Array, load_points: Array) -> Array:
    """At the support that is a away from one load off the centre. NaN for other loadings, which halve the load."""
    return np.where(is_off_centre(a, l0, load_points), load * (l0 - a) / l0, np.nan)
