"""Gong and Liu 1986: anchorage of bars in deep beams."""

from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.bond.ranges import STRAIGHT_STEEL
from beamproof.vocabulary.table import Array


def tensile_strength(fc_cube: Array) -> Array:
    """ft = 0.26·fcu^(2/3)"""
    return 0.26 * fc_cube ** (2 / 3)


def bond_law(bar_surface: Array, cover_db: Array, stirrups: Array, factor: float) -> tuple[Array, Array]:
    """Eqs. 2 to 6 all read τu = (p + q·d/la)·ft. This gives p and q."""
    ribs = np.where(bar_surface == "spiral", 1.9 + 0.8 * cover_db, 1.6 + 0.7 * cover_db) + 20 * stirrups
    plain = bar_surface == "plain"
    return np.where(plain, 1.0, factor * 0.82 * ribs), np.where(plain, 2.1, factor * 0.9 * ribs)


def bond_strength(
    bar_surface: Array, la_db: Array, ft: Array, cover_db: Array, stirrups: Array, factor: float
) -> Result:
    p, q = bond_law(bar_surface, cover_db, stirrups, factor)
    governs = {
        "plain bar (eq. 2)": bar_surface == "plain",
        "crescent ribs (eqs. 3, 4)": bar_surface == "crescent",
        "ribs of unstated form, taken as crescent": bar_surface == "ribbed",
        "spiral ribs (eqs. 5, 6)": bar_surface == "spiral",
    }
    return Result((p + q / la_db) * ft, governs, {"τu/ft": p + q / la_db, "c/d": cover_db, "Asv/(c·s)": stirrups})


def critical_length(bar_surface: Array, fy: Array, ft: Array) -> Array:
    """Eq. 7 as la/d, with c/d = 1 and no stirrups: the bar yields as it pulls out."""
    p, q = bond_law(np.asarray(bar_surface), 1.0, 0.0, 0.85)
    return (fy / (4 * ft) - q) / p


def equations(ribs: str) -> list[str]:
    return [
        rf"\tau_{{u,r}} = <factor> \left(0.82 + 0.9 \frac{{d}}{{l_a}}\right) {ribs} f_t, \quad"
        r" \tau_{u,p} = \left(1 + 2.1 \frac{d}{l_a}\right) f_t"
    ]


SHARED: dict[str, Any] = {
    "predicts": "tau_test",
    "reference": "gong1986",
    "needs": {"a plain or ribbed bar": lambda bar_surface: bar_surface != "sand_coated"},
    "valid": STRAIGHT_STEEL | {"la_db": (10, 25)},
    "verified": "Read in the paper. Reproduces an independent calculation of six beams.",
}


@method(
    "bond.gong1986",
    label="Gong and Liu 1986",
    source="Gong and Liu 1986, eqs. 2, 4 and 6, as the paper applied them",
    equation=equations("k"),
    assumes={"ft": tensile_strength},
    fitted_to="iii_m",
    **SHARED,
)
def gong1986(bar_surface: Array, la_db: Array, ft: Array, *, factor: float = 0.85) -> Result:
    """Bond of ribbed (r) and plain (p) bars in a deep beam, with c/d = 1 and no stirrups: k is 2.3 for
    crescent ribs and 2.7 for spiral ribs."""
    return bond_strength(bar_surface, la_db, ft, 1.0, 0.0, factor)


@method(
    "bond.gong1986_pullout",
    label="Gong and Liu (pull-out law)",
    source="Gong and Liu 1986, eqs. 2, 3 and 5, as the paper applied them",
    equation=equations("k"),
    assumes={"ft": tensile_strength},
    free=[],
    **SHARED,
)
def gong1986_pullout(bar_surface: Array, la_db: Array, ft: Array, *, factor: float = 1.0) -> Result:
    """The pull-out laws that the paper starts from, before its factor of 0.85, with c/d = 1 and no stirrups."""
    return bond_strength(bar_surface, la_db, ft, 1.0, 0.0, factor)


@method(
    "bond.gong1986_cover",
    label="Gong and Liu (real cover)",
    source="Gong and Liu 1986, eqs. 2, 4 and 6, with the real cover and stirrups",
    equation=equations(r"\left(k_1 + k_2 \frac{c}{d} + 20 \frac{A_{sv}}{c s}\right)"),
    assumes={"ft": tensile_strength, "A_tr": 0.0, "s_tr": np.nan},
    fitted_to="iii_m",
    **SHARED | {"valid": SHARED["valid"] | {"cover_db": (None, 2.5)}},  # the paper's tests reach 2.3
)
def gong1986_cover(
    bar_surface: Array, la_db: Array, ft: Array, cover: Array, db: Array, A_tr: Array, s_tr: Array,
    *, factor: float = 0.85,
) -> Result:  # fmt: skip
    """The equations as written: k1 and k2 are 1.6 and 0.7 for crescent ribs, 1.9 and 0.8 for spiral ribs."""
    stirrups = np.where(A_tr > 0, A_tr / (cover * s_tr), 0)
    return bond_strength(bar_surface, la_db, ft, cover / db, stirrups, factor)
