"""Numbers as Excel compares them."""

from typing import Any

import numpy as np


def to_15_digits(values: Any) -> Any:
    """Without this, 70 × 0.01 is more than 0.7."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (14 - np.floor(np.log10(np.abs(values))))
        rounded = np.round(values * scale) / scale
    return np.where(np.isfinite(rounded), rounded, values)
