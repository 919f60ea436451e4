"""What sets a beam apart from a plain rectangle of ordinary concrete. A method must have a term for it."""

from collections.abc import Collection
from typing import Any

import numpy as np

from beamproof.vocabulary.table import Table, applied, parameters

LIGHTEST_NORMAL_CONCRETE = 2000  # kg/m³, as in EN 206

# Each feature with its signs. A method that reads one of their quantities has a term for it.
FEATURES: dict[str, list[Any]] = {
    "axial force": [lambda N_axial: abs(N_axial) > 0, lambda axial_ratio: abs(axial_ratio) > 0],
    "lightweight concrete": [
        lambda concrete_type: concrete_type == "lightweight",
        lambda density: density <= LIGHTEST_NORMAL_CONCRETE,
        lambda lightweight_factor: lightweight_factor < 1,
    ],
    "fibres": [lambda concrete_type: concrete_type == "fibre", lambda fibre_volume: fibre_volume > 0],
    "flanges": [
        lambda section_shape: section_shape == "flanged",
        lambda b_flange, b: b_flange > 1.001 * b,
        lambda h_flange: h_flange > 0,
    ],
    "prestress": [lambda P_prestress: P_prestress > 0, lambda sigma_p: sigma_p > 0, lambda A_p: A_p > 0],
}


def features_without_a_term(table: Table, read: Collection[str]) -> dict[str, np.ndarray]:
    """Where a specimen has each feature that none of the quantities in `read` stands for."""
    found = {}
    for feature, signs in FEATURES.items():
        if any(parameters(sign)[0] in read for sign in signs):
            continue
        if shown := [applied(sign, table) for sign in signs if set(parameters(sign)) <= set(table)]:
            found[f"no term for {feature}"] = np.logical_or.reduce(shown)
    return found
