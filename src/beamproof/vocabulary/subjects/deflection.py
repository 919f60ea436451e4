"""The midspan deflection along a load-deflection curve."""

from collections.abc import Collection
from typing import Any

import numpy as np

from beamproof.vocabulary.conversions import aci_rupture_modulus
from beamproof.vocabulary.quantity import CURVE, FIXED, NEITHER, Quantity
from beamproof.vocabulary.sections import section_of, uncracked
from beamproof.vocabulary.sketch import (
    CRACK,
    Layers,
    Sketch,
    across,
    beam,
    depths,
    line,
    stirrups,
    upright,
)
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.table import Array, Table

ONE_LOAD = "one load at midspan"
HIGH_SIDE = 1.5  # times the cracking moment of ACI 318


def load_position(a: Array, l0: Array) -> Array:
    """How far two symmetric loads stand from the supports. One load at midspan is l0/2, and so is an `a` that is not
    given, or that differs from it by no more than a rounded a/d does."""
    return np.where(a < 0.475 * l0, a, l0 / 2)


def moment_at(F: Array, a: Array, l0: Array, loading: Array) -> Array:
    """The largest moment of a simple span under the total load F."""
    position = np.where(np.isnan(l0), a, load_position(a, l0))
    return np.where(loading == "uniform", F * l0 / 8, F * position / 2)


def _past_cracking(
    F: Array, P_cr: Array, M_cr_test: Array, a: Array, l0: Array, loading: Array,
    b: Array, h: Array, b_flange: Array, h_flange: Array, fc_cyl: Array,
) -> Array:  # fmt: skip
    """By the measured cracking load. A calculated one errs high, since one uncracked step would spoil the figures."""
    _, W = uncracked(section_of(b, b_flange, h_flange), h)
    Mcr = np.where(M_cr_test > 0, M_cr_test, HIGH_SIDE * aci_rupture_modulus(fc_cyl) * W)
    return np.where(P_cr > 0, F / P_cr, moment_at(F, a, l0, loading) / Mcr) - 1


def _other_loading(inputs: Collection[str], table: Table) -> Table:
    """A deflection depends on where the loads stand, so a formula holds only for the loading that it can be told."""
    outside = {}
    if "loading" in table and "loading" not in inputs:
        outside["point loads"] = table["loading"] == "uniform"
    if "l0" in table and "load_points" not in inputs:
        unknown = np.full(len(table["row"]), np.nan)
        a, l0, loads = table.get("a", unknown), table["l0"], table.get("load_points", unknown)
        off_centre = load_position(a, l0) < l0 / 2
        if "a" in inputs or "a_d" in inputs:
            unplaced = ((loads == 1) & off_centre) | ((loads == 2) & ~off_centre) | (loads > 2) | (a > 0.525 * l0)
            outside["one load at midspan, or two at a given a from the supports"] = unplaced
        else:
            outside[ONE_LOAD] = off_centre | (loads > 1) | (a > 0.525 * l0)
    return outside


def _assumed_loading(inputs: Collection[str], table: Table) -> Table:
    unknown = np.full(len(table["row"]), np.nan)
    return {ONE_LOAD: np.isnan(table.get("a", unknown)) & np.isnan(table.get("load_points", unknown))}


def _has_one_load(tests: Any) -> bool:
    return "a" not in tests or "l0" not in tests or not (tests["a"] < 0.475 * tests["l0"]).any()


def _two_loads() -> Layers:
    x = np.linspace(8, 92, 30)
    layers = beam({36: "F/2", 64: "F/2"}) + depths() + line(x, -6 * np.sin(np.pi * (x - 8) / 84), CRACK)
    return layers + upright(50, -6, 0, "δ") + across(8, 36, -9, "a") + across(8, 92, -15, "l0")


def _sketch() -> Layers:
    x = np.linspace(8, 92, 30)
    layers = beam({50: "F"}) + stirrups() + depths() + line(x, -7 * np.sin((x - 8) / 84 * np.pi), CRACK, dashes="--")
    return layers + upright(50, -7, 0, "δ") + across(8, 50, -10, "a") + across(8, 92, -16, "l0")


DEFLECTION = Subject(
    key="deflection",
    title="Deflection",
    chapter=60,
    result="delta_test",
    quantities=(
        Quantity(
            "F",
            "kN",
            "total load at one load step",
            (10, 4e7),
            may_be_zero=True,
            short="load",
            asked="shear* flexure*",
            scatter=FIXED,
        ),
        Quantity("F_u", "kN", "total load at the peak of a curve", (4e3, 4e7), measured=True),
        Quantity(
            "delta_test",
            "mm",
            "midspan deflection",
            (0.001, 500),
            may_be_zero=True,
            measured=True,
            kind=CURVE._replace(unsafe=NEITHER),
            short="deflection",
            asked="shear flexure",
        ),
    ),
    inputs=("F", "l0_h", "rho_v", "fc_cube"),
    window={"after cracking": _past_cracking, "F ≤ 0.8·Fu": lambda F, F_u: 0.8 - F / F_u},
    outside=_other_loading,
    assumed=_assumed_loading,
    sketches=(
        Sketch(
            _sketch, "Midspan deflection δ under one load F, from bending (δm) and shear (δv); V = F/2.", _has_one_load
        ),
        Sketch(_two_loads, "Midspan deflection δ under a total load F."),
    ),
    caution="Every formula is compared from cracking to 0.8 of the peak load. Where no cracking load was measured, 1.5 "
    "times that of ACI 318 is taken.",
    shown_with="V_cr_test",
)
