"""Cracks in bending: the greatest and the mean width at each load step, and the mean spacing."""

from collections.abc import Collection
from math import pi
from typing import Any

import numpy as np

from beamproof.vocabulary.quantity import CURVE, NEUTRAL, Derivation, Quantity
from beamproof.vocabulary.sketch import CRACK, Layers, Sketch, across, beam, depths, line, text
from beamproof.vocabulary.statics import is_off_centre
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.subjects.deflection import moment_at
from beamproof.vocabulary.table import Array, Table

LEAST_GAP = 10  # mm: laboratories crowd their bars, but concrete must pass between them
BAR_ROUNDING = 0.3  # of a bar, in the number that an area and a mean diameter give


def _bars_in(As: Array, db_l: Array) -> Array:
    return As / (pi * db_l**2 / 4)


def _if_they_fit(value: Array, b: Array, cover: Array, db_l: Array, count: Array) -> Array:
    return np.where(count * db_l + (count - 1) * LEAST_GAP <= b - 2 * cover, value, np.nan)


def _cover_of_one_layer(b: Array, h: Array, d: Array, As: Array, db_l: Array, n_bars: Array) -> Array:
    cover = h - d - db_l / 2
    is_one_layer = _bars_in(As, db_l) < n_bars + BAR_ROUNDING
    return _if_they_fit(np.where(is_one_layer & (cover > 0), cover, np.nan), b, cover, db_l, n_bars)


def _bar_spacing(b: Array, cover_bars: Array, db_l: Array, n_bars: Array) -> Array:
    """The side cover is taken as that below. A single bar serves the whole width."""
    spacing = np.where(n_bars > 1, (b - 2 * cover_bars - db_l) / (n_bars - 1), b)
    return _if_they_fit(spacing, b, cover_bars, db_l, n_bars)


# Notation gives db_eq and n_bars outright.
BARS = (
    Derivation("db_eq", "db_l", lambda db_l: db_l),
    Derivation("n_bars", "As/(π·db_l²/4), in one layer", lambda As, db_l: np.round(_bars_in(As, db_l)), True),
    Derivation(
        "cover_bars",
        "cover + db_v",
        lambda cover, db_v: cover + db_v,
        unless=(lambda cover, db_v, db_l, h, d: cover + db_v + db_l / 2 > h - d + 1,),  # then `cover` is the bars' own
    ),
    Derivation("cover_bars", "h − d − db_l/2, for one layer of bars", _cover_of_one_layer),
    Derivation("s_bars", "(b − 2·cover_bars − db_l)/(n_bars − 1)", _bar_spacing),
)


def _other_loading(inputs: Collection[str], table: Table) -> Table:
    """The formulas take the moment as F·a/2."""
    unknown = np.full(len(table["row"]), np.nan)
    a, l0, loads = (table.get(name, unknown) for name in ("a", "l0", "load_points"))
    is_other = is_off_centre(a, l0, loads) | (loads > 2) | ((loads == 2) & (a == l0 / 2)) | (a > 0.525 * l0)
    return {"one load at midspan, or two at a given a from the supports": is_other & ("load_points" not in inputs)}


def _past_cracking(F: Array, a: Array, l0: Array, loading: Array, b: Array, h: Array, ft: Array) -> Array:
    """A width that was measured shows a crack, so this limit need not err high."""
    return moment_at(F, a, l0, loading) / (ft * b * h**2 / 6) - 1


def _before_yield(F: Array, a: Array, l0: Array, loading: Array, d: Array, As: Array, fy: Array) -> Array:
    return 1 - moment_at(F, a, l0, loading) / (0.87 * d * As * fy)


def _sketch() -> Layers:
    layers = beam({30: "F/2", 70: "F/2"}) + depths() + across(8, 30, -7, "a") + across(8, 92, -13, "l0")
    for x, height in ((32, 11), (41, 14), (50, 15), (59, 14), (68, 11)):
        layers += line([x, x], [0, height], CRACK)
    return layers + across(50, 59, -2.5, "s_cr_test") + text(41, 17, "w", colour=CRACK)


SHARED: dict[str, Any] = {"harmless_flags": ("flagged.flexure",)}
WIDTHS: dict[str, Any] = SHARED | {"inputs": ("F", "rho_l", "db_l", "cover_bars", "fc_cube"), "outside": _other_loading}
WIDTHS["window"] = {"M ≥ ft·b·h²/6": _past_cracking, "M ≤ 0.87·d·As·fy": _before_yield}
A_WIDTH: dict[str, Any] = {"may_be_zero": True, "measured": True, "kind": CURVE}

CRACK_WIDTH = Subject(
    key="crack_width",
    title="Greatest crack width",
    chapter=65,
    result="w_max_test",
    quantities=(
        Quantity(
            "w_max_test", "mm", "greatest crack width", (0.005, 10), short="crack width", **A_WIDTH, asked="flexure"
        ),
    ),
    derivations=BARS,
    sketches=(Sketch(_sketch, "The width w and the spacing of the flexural cracks under a total load F."),),
    caution="The codes give short-term characteristic widths of flexural cracks, which about 5 % of the cracks exceed, "
    "and these are set against the greatest one measured. Frosch's is at the tension face, where cracks are wider "
    "than at the bars.",
    **WIDTHS,
)

MEAN_CRACK_WIDTH = Subject(
    key="mean_crack_width",
    title="Mean crack width",
    chapter=66,
    result="w_mean_test",
    quantities=(
        Quantity("w_mean_test", "mm", "mean crack width", (0.005, 10), short="crack width", **A_WIDTH, asked="flexure"),
    ),
    caution="Eurocode 2 and the Model Code give only characteristic widths. Their means here are those over 1.7.",
    **WIDTHS,
)

CRACK_SPACING = Subject(
    key="crack_spacing",
    title="Crack spacing",
    chapter=67,
    result="s_cr_test",
    quantities=(
        Quantity("s_cr_test", "mm", "mean crack spacing", (20, 1000), measured=True, kind=NEUTRAL, asked="flexure"),
    ),
    inputs=("rho_l", "db_l", "cover_bars", "fc_cube"),
    caution="Eurocode 2 and the Model Code give only the greatest spacing. Their means here are that over 1.7.",
    **SHARED,
)
