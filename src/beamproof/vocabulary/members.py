"""What sets a beam apart from a plain, sound rectangle of ordinary concrete and steel. A method must have a term
for it."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from beamproof.vocabulary.quantity import Quantity
from beamproof.vocabulary.statics import is_restrained
from beamproof.vocabulary.table import Array, Table, applied, parameters, with_gaps

LIGHTEST_NORMAL_CONCRETE = 2000  # kg/m³, as in EN 206
FLANGES, RESTRAINT = "flanges", "continuous or frame supports"


def is_no_possible_flange(b_flange: Array, h_flange: Array, b: Array, h: Array) -> Array:
    return (h_flange > 1.001 * h) | ((b_flange > 0) & (h_flange > 0) & (b_flange < 0.999 * b))


def has_frp_bars(bar_material: Array) -> Array:
    return bar_material == "frp"


def with_frp_bars(table: Table) -> np.ndarray:
    return np.asarray(has_frp_bars(table.get("bar_material", np.full(len(table["row"]), None))))


# Each feature with its signs. A method that reads the first quantity of one of them has a term for it.
FEATURES: dict[str, list[Any]] = {
    "axial force": [lambda N_axial: abs(N_axial) > 0, lambda axial_ratio: abs(axial_ratio) > 0],
    "lightweight concrete": [
        lambda concrete_type: concrete_type == "lightweight",
        lambda density: density <= LIGHTEST_NORMAL_CONCRETE,
        lambda lightweight_factor: lightweight_factor < 1,
    ],
    "fibres": [lambda concrete_type: concrete_type == "fibre", lambda fibre_volume: fibre_volume > 0],
    FLANGES: [
        lambda section_shape: section_shape == "flanged",
        lambda b_flange, b: b_flange > 1.001 * b,
        # Databases write a rectangle as a flange of the full depth, or of the web's width.
        lambda h_flange, h, b_flange, b: (h_flange > 0) & ~(h_flange >= h) & ~(b_flange <= 1.001 * b),
        is_no_possible_flange,
    ],
    RESTRAINT: [is_restrained],
    "prestress": [lambda P_prestress: P_prestress > 0, lambda sigma_p: sigma_p > 0, lambda A_p: A_p > 0],
    "circular sections": [lambda section_shape: section_shape == "circular"],
    "web openings": [lambda h_opening: h_opening > 0],
    "openings of unknown size": [
        lambda other_opening: other_opening == "yes",
        lambda w_opening, h_opening: (w_opening > 0) & np.isnan(h_opening),
    ],
    "FRP bars": [has_frp_bars, lambda Ef, bar_material: has_frp_bars(bar_material)],
    "bonded strengthening": [lambda strengthened: strengthened == "yes"],
    "corrosion": [lambda corroded: corroded == "yes"],
}
NO_TERM = {f"no term for {feature}": feature for feature in FEATURES}
# We have no quantities that measure these, so a formula for such members reads quantities that its author declared.
MEASURED_BY_THE_USER = ("bar_material", "strengthened", "corroded", "other_opening")


def features_without_a_term(
    table: Table, read: Collection[str], covered: Collection[str] = ()
) -> dict[str, np.ndarray]:
    """Where a specimen has each feature that none of the quantities in `read` stands for, unless it is
    `covered` without a term."""
    found = {}
    for label, feature in NO_TERM.items():
        signs = FEATURES[feature]
        if feature in covered or any(parameters(sign)[0] in read for sign in signs):
            continue
        given = [sign for sign in signs if parameters(sign)[0] in table]
        if shown := [applied(sign, with_gaps(table)) for sign in given]:
            found[label] = np.logical_or.reduce(shown)
    return found


def without_own(table: Table, quantities: Mapping[str, Quantity]) -> Table:
    """A quantity that a user has declared may mean something else than ours of that name."""
    return {name: values for name, values in table.items() if not (name in quantities and quantities[name].declared)}


def flanged_in(table: Table, quantities: Mapping[str, Quantity]) -> np.ndarray:
    found = features_without_a_term(without_own(table, quantities), (), FEATURES.keys() - {FLANGES})
    return np.any([np.full(len(table["row"]), False), *found.values()], axis=0)
