"""Quantities that follow from the given ones."""

from collections.abc import Collection

import numpy as np

from beamproof.basics.notes import Note
from beamproof.vocabulary import conversions
from beamproof.vocabulary.quantity import Derivation
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import (
    ANY_ASSUMED,
    DERIVED,
    FROM_ASSUMED,
    Rule,
    Table,
    applied,
    has_origin,
    parameters,
    present,
    put,
)

D = Derivation
ONE_LAYER = "h − cover − db_v − db_l/2, for one layer of bars"

# In order of preference. Parameters name quantities.
DERIVATIONS = [
    D("fc_cube", "fc_cyl/0.80", lambda fc_cyl: fc_cyl / conversions.CYLINDER_PER_CUBE),
    D("fc_cube", "fc_prism/α1, α1 = 0.76 to 0.82", conversions.cube_from_prism),
    D("fc_cyl", "0.80·fc_cube", lambda fc_cube: conversions.CYLINDER_PER_CUBE * fc_cube),
    D("fc_prism", "α1·fc_cube, α1 = 0.76 to 0.82", conversions.prism_from_cube),
    D("ft", "0.395·fc_cube^0.55", conversions.gb_tensile_strength),
    D("Ec", "10⁵/(2.2 + 34.7/fc_cube)", conversions.gb_modulus),
    D("h", "h_top + h_opening + h_bottom", lambda h_top, h_opening, h_bottom: h_top + h_opening + h_bottom),
    D("h_top", "h − h_opening − h_bottom", lambda h, h_opening, h_bottom: h - h_opening - h_bottom),
    D("h_bottom", "h − h_opening − h_top", lambda h, h_opening, h_top: h - h_opening - h_top),
    D("h_opening", "h − h_top − h_bottom", lambda h, h_top, h_bottom: h - h_top - h_bottom),
    D("l0", "l0_h·h", lambda l0_h, h: l0_h * h),
    D("l0_h", "l0/h", lambda l0, h: l0 / h),
    D("d", "h − a_s", lambda h, a_s: h - a_s),
    D("a", "a_d·d", lambda a_d, d: a_d * d),
    D("a", "l0/2 under uniform load", lambda l0, loading: np.where(loading == "uniform", l0 / 2, np.nan)),
    D("a", "(l0 − load_spacing)/2", lambda l0, load_spacing: (l0 - load_spacing) / 2),
    D("l0", "2·a + load_spacing", lambda a, load_spacing: 2 * a + load_spacing),
    D("d", ONE_LAYER, lambda h, cover, db_v, db_l: h - cover - db_v - db_l / 2, is_assumed=True),
    D("d", "a/a_d", lambda a, a_d: a / a_d),  # after the section, since a/d is often rounded or nominal
    D("a_d", "a/d", lambda a, d: a / d),
    D("rho_l", "As/(b·d)", lambda As, b, d: As / (b * d)),
    D("As", "rho_l·b·d", lambda rho_l, b, d: rho_l * b * d),
    D("rho_v", "A_sv/(b·s_v)", lambda A_sv, b, s_v: A_sv / (b * s_v)),
    D("rho_v", "no stirrups", lambda A_sv: np.where(A_sv == 0, 0.0, np.nan)),
    D("rho_v", "A_sv_s/b", lambda A_sv_s, b: A_sv_s / b),
    D("db_v", "no stirrups", lambda rho_v, db_l: np.where((rho_v == 0) & (db_l > 0), 0.0, np.nan)),
    D("rho_v", "rho_fyv/fyv", lambda rho_fyv, fyv: rho_fyv / fyv),
    D("rho_v", "no stirrups", lambda rho_fyv: np.where(rho_fyv == 0, 0.0, np.nan)),
    D("fyv", "no stirrups", lambda rho_v: np.where(rho_v == 0, 0.0, np.nan)),
    D("fyv", "rho_fyv/rho_v", lambda rho_fyv, rho_v: rho_fyv / rho_v),
    D("fyh", "no horizontal web steel", lambda rho_h: np.where(rho_h == 0, 0.0, np.nan)),
    D("rho_fyv", "rho_v·fyv", lambda rho_v, fyv: rho_v * fyv),
    D("la", "la_db·db", lambda la_db, db: la_db * db),
    D("la_db", "la/db", lambda la, db: la / db),
    D("cover", "cover_db·db", lambda cover_db, db: cover_db * db),
    D("cover_db", "cover/db", lambda cover, db: cover / db),
    D("Ef", "Es of FRP bars", lambda Es, bar_material: np.where(bar_material == "frp", Es, np.nan)),
    *(derivation for subject in SUBJECTS.values() for derivation in subject.derivations),
]


def derive(table: Table, declared: Collection[str] = ()) -> None:
    """Fill every gap that can be filled. What follows from an assumption is itself assumed. Nothing follows from a
    quantity that a description has declared, since it may mean something else than ours of that name, and
    no gap in one is filled."""

    def has_inputs(rule: Rule) -> bool:
        return all(needed in table and needed not in declared for needed in parameters(rule))

    for _ in range(3):  # a rule may need what a later one gives
        for name, formula, rule, is_assumed, unless in DERIVATIONS:
            if not has_inputs(rule) or name in declared:
                continue
            with np.errstate(all="ignore"):
                values = applied(rule, table)
            rows = np.isfinite(values) & (~present(table[name]) if name in table else True)
            for exception in filter(has_inputs, unless):
                rows &= ~applied(exception, table)
            if rows.any():
                from_assumed = np.any([has_origin(table, needed, *ANY_ASSUMED) for needed in parameters(rule)], axis=0)
                origins = np.array([Note(kind, how=Note(formula)) for kind in (DERIVED, FROM_ASSUMED)])
                put(table, name, rows, values, origins[(from_assumed | is_assumed).astype(int)])
