"""Whether the weakest tests lie where the lognormal model of θ expects them."""

from typing import Any

import numpy as np
import scipy

from beamproof.statistics.predictive import Predictive


def below_design(ratios: np.ndarray, theta: Predictive, design_shares: np.ndarray) -> tuple[int, float]:
    """The tests that are weaker than φ·Rn, which is this share of each prediction, and as many as are expected."""
    chances = scipy.special.stdtr(theta.degrees, (np.log(design_shares) - theta.centre) / max(theta.scale, 1e-12))
    return int((ratios < design_shares).sum()), float(np.nansum(chances))


def has_heavy_tail(ratios: np.ndarray, theta: Predictive, design_shares: np.ndarray) -> bool:
    """Whether so many tests below the design value, or so low a test, would come by chance under once in twenty."""
    below, expected = below_design(ratios, theta, design_shares)
    as_low = below_design(ratios, theta, np.full(len(ratios), ratios.min()))[1]
    return bool((below > 0 and scipy.special.pdtrc(below - 1, expected) < 0.05) or as_low < 0.05)


def lowest_test(ratios: np.ndarray, theta: Predictive) -> dict[str, Any]:
    """The lowest test against the lowest of as many lognormal ones, by Blom's position (1 − 3/8)/(n + 1/4)."""
    return {
        "lowest_ratio": ratios.min(),
        "lowest_expected": np.exp(theta.centre + theta.sd * scipy.special.ndtri(0.625 / (len(ratios) + 0.25))),
        "lowest_sds": (theta.centre - np.log(ratios.min())) / max(theta.sd, 1e-12),
    }
