"""Conditions that several codes share."""

from typing import Any

from beamproof.methods.mechanics import clear_shear_span
from beamproof.vocabulary.members import FLANGES, RESTRAINT

# Those of EN 1992-1-1:2004: no deep beam (5.3.1), and a load at least d/2 clear of the support (6.2.2(6)). The other
# European codes are given the same, which is our choice, so that their rules for loads near supports meet equal tests.
SECTIONAL: dict[str, Any] = {
    "l0_h": (3, None),
    "a_d": (0.5, None),
    "av ≥ 0.5d": lambda a, d, w_load, w_support: clear_shear_span(a, w_load, w_support) >= d / 2,
}
NO_PLATES = {"w_load": 0.0, "w_support": 0.0}
# The codes take the web of a flanged beam. A formula that takes V·a for the moment holds only on a simple span.
FLANGED, ANY_BEAM = [FLANGES], [FLANGES, RESTRAINT]
