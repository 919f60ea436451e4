"""Quantities that follow from the given ones."""

from collections.abc import Callable, Collection

import numpy as np

from beamproof.vocabulary import conversions
from beamproof.vocabulary.table import ASSUMED, DERIVED, FROM_ASSUMED, Table, has_origin, parameters, present, put

MIDSPAN_LOAD = "P_cr·l0/4, for one load at midspan, since no shear span is given"
ONE_LAYER = "h − cover − db_v − db_l/2, for one layer of bars"


def _moment(load: np.ndarray, lever: np.ndarray) -> np.ndarray:
    """Tables write 0 for a cracking load that was missed."""
    return np.where(load > 0, load * lever, np.nan)


# In order of preference. Parameters name quantities.
DERIVATIONS: list[tuple[str, str, Callable[..., np.ndarray]]] = [
    ("fc_cube", "fc_cyl/0.80", lambda fc_cyl: fc_cyl / conversions.CYLINDER_PER_CUBE),
    ("fc_cube", "fc_prism/α1, α1 = 0.76 to 0.82", conversions.cube_from_prism),
    ("fc_cyl", "0.80·fc_cube", lambda fc_cube: conversions.CYLINDER_PER_CUBE * fc_cube),
    ("fc_prism", "α1·fc_cube, α1 = 0.76 to 0.82", conversions.prism_from_cube),
    ("ft", "0.395·fc_cube^0.55", conversions.gb_tensile_strength),
    ("Ec", "10⁵/(2.2 + 34.7/fc_cube)", conversions.gb_modulus),
    ("h", "h_top + h_opening + h_bottom", lambda h_top, h_opening, h_bottom: h_top + h_opening + h_bottom),
    ("h_top", "h − h_opening − h_bottom", lambda h, h_opening, h_bottom: h - h_opening - h_bottom),
    ("h_bottom", "h − h_opening − h_top", lambda h, h_opening, h_top: h - h_opening - h_top),
    ("h_opening", "h − h_top − h_bottom", lambda h, h_top, h_bottom: h - h_top - h_bottom),
    ("l0", "l0_h·h", lambda l0_h, h: l0_h * h),
    ("l0_h", "l0/h", lambda l0, h: l0 / h),
    ("d", "h − a_s", lambda h, a_s: h - a_s),
    ("a", "a_d·d", lambda a_d, d: a_d * d),
    ("a", "l0/2 under uniform load", lambda l0, loading: np.where(loading == "uniform", l0 / 2, np.nan)),
    ("d", "a/a_d", lambda a, a_d: a / a_d),
    ("d", ONE_LAYER, lambda h, cover, db_v, db_l: h - cover - db_v - db_l / 2),
    ("a_d", "a/d", lambda a, d: a / d),
    ("rho_l", "As/(b·d)", lambda As, b, d: As / (b * d)),
    ("As", "rho_l·b·d", lambda rho_l, b, d: rho_l * b * d),
    ("rho_v", "A_sv/(b·s_v)", lambda A_sv, b, s_v: A_sv / (b * s_v)),
    ("rho_v", "no stirrups", lambda A_sv: np.where(A_sv == 0, 0.0, np.nan)),
    ("rho_v", "A_sv_s/b", lambda A_sv_s, b: A_sv_s / b),
    ("db_v", "no stirrups", lambda rho_v, db_l: np.where((rho_v == 0) & (db_l > 0), 0.0, np.nan)),
    ("rho_v", "rho_fyv/fyv", lambda rho_fyv, fyv: rho_fyv / fyv),
    ("rho_v", "no stirrups", lambda rho_fyv: np.where(rho_fyv == 0, 0.0, np.nan)),
    ("fyv", "no stirrups", lambda rho_v: np.where(rho_v == 0, 0.0, np.nan)),
    ("fyv", "rho_fyv/rho_v", lambda rho_fyv, rho_v: rho_fyv / rho_v),
    ("fyh", "no horizontal web steel", lambda rho_h: np.where(rho_h == 0, 0.0, np.nan)),
    ("rho_fyv", "rho_v·fyv", lambda rho_v, fyv: rho_v * fyv),
    ("la", "la_db·db", lambda la_db, db: la_db * db),
    ("la_db", "la/db", lambda la, db: la / db),
    ("cover", "cover_db·db", lambda cover_db, db: cover_db * db),
    ("cover_db", "cover/db", lambda cover, db: cover / db),
    ("tau_test", "sigma_s·db/(4·la)", lambda sigma_s, db, la: sigma_s * db / (4 * la)),
    ("V_test", "P_symmetric/2", lambda P_symmetric: P_symmetric / 2),
    (
        "M_cr_test",
        "P_cr·l0/8 under uniform load",
        lambda P_cr, l0, loading: _moment(P_cr, np.where(loading == "uniform", l0 / 8, np.nan)),
    ),
    ("M_cr_test", "P_cr·a/2, taking P_cr as the first flexural crack", lambda P_cr, a: _moment(P_cr, a / 2)),
    ("M_cr_test", MIDSPAN_LOAD, lambda P_cr, l0: _moment(P_cr, l0 / 4)),
    ("theta_test", "mean of both shear spans", lambda theta_left, theta_right: (theta_left + theta_right) / 2),
    ("theta_test", "the left shear span alone", lambda theta_left: theta_left),
    ("theta_test", "the right shear span alone", lambda theta_right: theta_right),
]


def derive(table: Table, declared: Collection[str] = ()) -> None:
    """Fill every gap that can be filled. What follows from an assumption is itself assumed. Nothing follows from a
    quantity that a description has declared, since it may mean something else than ours of that name."""
    for _ in range(3):  # a rule may need what a later one gives
        for name, formula, rule in DERIVATIONS:
            inputs = parameters(rule)
            if any(needed not in table or needed in declared for needed in inputs):
                continue
            with np.errstate(all="ignore"):
                values = rule(*(table[needed] for needed in inputs))
            rows = np.isfinite(values) & (~present(table[name]) if name in table else True)
            if formula == MIDSPAN_LOAD and "a_d" in table:  # the load's place is given, though not in mm
                rows &= ~present(table["a_d"])
            if formula == MIDSPAN_LOAD and "load_points" in table and "load_points" not in declared:
                rows &= ~(table["load_points"] > 1)
            if rows.any():
                assumed = np.logical_or.reduce([has_origin(table, needed, ASSUMED) for needed in inputs]) | (
                    formula in (MIDSPAN_LOAD, ONE_LAYER)
                )
                origin = np.where(assumed, f"{FROM_ASSUMED}: {formula}", f"{DERIVED}: {formula}")
                put(table, name, rows, values, origin)
