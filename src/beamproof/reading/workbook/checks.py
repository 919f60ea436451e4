"""What a filled-in workbook lacks, and its cells that cannot all be right."""

from collections.abc import Iterator

import numpy as np

from beamproof.basics.errors import suggestion
from beamproof.basics.notes import Note, later
from beamproof.reading.notation.parsers import parse_stirrups
from beamproof.reading.workbook.pages import Page
from beamproof.vocabulary.failures import NOT_UNDERSTOOD
from beamproof.vocabulary.quantities import QUANTITIES, meaning_of
from beamproof.vocabulary.statics import restrained_in
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.table import Table, present, with_gaps

MUCH = 1.25  # a result may include the beam's own weight, which its load does not
SCATTER = 1.1  # a strong concrete's cylinders may pass its cubes
FEW_BARS = 1.5  # such a beam may yield below its cracking load
ROUNDING = 0.05  # of a/d
LEAST_DEPTH = 0.75  # d + cover over h, with bars in several layers
ABOUT_HALF, FEWEST_STEPS = (0.4, 0.55), 3
EMPTY = later("it is empty. Give {names: or }: {what}.")
NO_COLUMN = later("the column {names: or } is needed: {what}. Type its header in again.")
TOO_LARGE = later("{small} cannot be more than {large}. Check both.")
DISAGREES = later("it should be about {what}, which it is not. Correct one of them, or leave this cell empty.")
OTHER_DEPTH = later(
    "this a/d means d = {implied:.4g} mm, but the section gives about {d:.4g} mm. Correct a, d or this cell, or leave "
    "this cell empty."
)
HALF_THE_LOAD = later(
    "every curve ends at about half of its beam's failure load. Is this the load at one of two points? F is the total, "
    "and with half of it every calculated deflection and crack width is far too small. If the readings did end there, "
    "add one beam's failure load as its last step."
)


def _given(table: Table, *names: str) -> np.ndarray:
    return np.any([present(with_gaps(table)[name]) for name in names], axis=0)


def _require(page: Page, name: str, rows: np.ndarray) -> None:
    quantity = QUANTITIES[name]
    about = {"names": [name, *quantity.instead[:1]], "what": meaning_of(quantity)}
    if name not in page.columns and rows.any():
        page.lacks(Note(NO_COLUMN, **about))
    elif rows.any() and (page.top, page.columns[name].index_) not in page.problems:
        page.complain_of(name, rows, Note(EMPTY, **about))


def check_beams(page: Page, beams: Table, subject: Subject) -> None:
    if not page.rows:
        page.complain(page.top + 1, 0, Note("there is no specimen yet. Fill in a row for each, and save."))
    strengths = [name for name, one in QUANTITIES.items() if one.measured and not one.kind.is_before_failure]
    stirrups = [bool(text and parse_stirrups(text).spacing) for text in beams.get("stirrups", [None])]
    needed = {
        "failure_mode": _given(beams, *set(strengths) - {"failure_mode"}),
        "fyv": np.array(stirrups, dtype=bool) | (beams.get("rho_v", 0) > 0),
    }
    for name, one in QUANTITIES.items():
        if f"{subject.key}*" in one.asked.split() and name != "F":
            _require(page, name, needed.get(name, True) & ~_given(beams, name, *one.instead))
    first_rows: dict[str, int] = {}
    for at, name in enumerate(beams["specimen"]):
        if name and first_rows.setdefault(name, at) != at:
            problem = Note(
                "row {row} has this name too. Give each specimen its own.", row=beams["row"][first_rows[name]]
            )
            page.complain_of("specimen", [at], problem)
    for at, mode in enumerate(beams.get("failure_mode", [])):
        if mode and subject.failures and subject.failures.kind(mode) == NOT_UNDERSTOOD:
            problem = Note(
                "'{text}' is not understood. {advice}", text=mode, advice=Note("Choose from the cell's list.")
            )
            page.complain_of("failure_mode", [at], problem)
    for name, rows, problem in _contradictions(with_gaps(beams)):
        page.complain_of(name, rows, problem)


def _contradictions(given: Table) -> Iterator[tuple[str, np.ndarray, Note]]:
    """The column to blame, its rows, and why."""
    h, load = given["h"], given["P_symmetric"]
    half = np.where(restrained_in(given), np.nan, 0.5)  # of a load or of the span, where statics gives it
    lever = half * given["a"]
    limits = [
        ("d", "h − cover", h - np.nan_to_num(given["cover"])),
        ("a", "l0/2", 1.05 * half * given["l0"]),
        ("h_flange", "h", h),
        ("b", "b_flange", given["b_flange"]),
        ("fc_prism", "fc_cube", given["fc_cube"]),
        ("fc_cyl", "fc_cube", SCATTER * given["fc_cube"]),
        ("P_cr", "P_symmetric", load),
        ("P_cr", "P_y", FEW_BARS * given["P_y"]),
        ("P_diagonal", "P_symmetric", load),
        ("P_y", "P_symmetric", load),
        ("M_cr_test", "M_u_test", given["M_u_test"]),
        ("M_cr_test", "M_y_test", FEW_BARS * given["M_y_test"]),
        ("M_y_test", "M_u_test", given["M_u_test"]),
        ("V_cr_test", "V_test", given["V_test"]),
    ]
    for name, words, limit in limits:
        yield name, (given[name] > limit) & (limit != 0), Note(TOO_LARGE, small=name, large=words)
    restated = [
        ("V_test", "P_symmetric/2", half * load),
        ("M_u_test", "P_symmetric·a/2", load * lever),
        ("M_y_test", "P_y·a/2", given["P_y"] * lever),
        ("M_cr_test", "P_cr·a/2", given["P_cr"] * lever),
        ("tau_test", "P_pullout/(π·db·la)", given["P_pullout"] / (np.pi * given["db"] * given["la"])),
    ]
    for name, words, value in restated:
        disagrees = (given[name] > MUCH * value) | (MUCH * given[name] < value)
        yield name, disagrees & (value != 0), Note(DISAGREES, what=words)


def check_span_ratios(page: Page, typed: Table, derived: Table) -> None:
    """`derived` has what follows from the beams' cells."""
    a, a_d, d, h, cover = (with_gaps(derived)[name] for name in ("a", "a_d", "d", "h", "cover"))
    # Where the bars' size is not given, d comes from this very ratio, and only the cover can tell against it.
    is_unlikely = (d == a / a_d) & ((d > h - cover) | (d < LEAST_DEPTH * h - cover))
    d = np.where(is_unlikely & ~present(with_gaps(typed)["d"]), h - cover, d)
    for at in np.flatnonzero(np.abs(a_d - a / d) > ROUNDING * np.maximum(a / d, 1) + 1e-9):
        page.complain_of("a_d", [at], Note(OTHER_DEPTH, implied=a[at] / a_d[at], d=d[at]))


def check_steps(page: Page, steps: Table, peaks: dict[str, float]) -> None:
    """`peaks` has the total load at the failure of each beam, or NaN."""
    names, given = steps["specimen"], with_gaps(steps)
    _require(page, "specimen", ~present(names))
    _require(page, "F", np.isnan(given["F"]))
    ends = []
    for name in filter(None, dict.fromkeys(names)):
        rows = np.flatnonzero(names == name)
        if peaks and name not in peaks:
            problem = Note("there is no specimen '{name}'.{hint}", name=name, hint=suggestion(name, peaks))
            page.complain_of("specimen", rows[:1], problem)
        shares = given["F"][rows] / peaks.get(name, np.nan)
        page.complain_of("F", rows[shares > MUCH][:1], Note(TOO_LARGE, small="F", large="P_symmetric"))
        if np.isfinite(shares).any():
            ends.append((np.nanmax(shares), len(rows)))
    page.complain_of(
        "w_mean_test",
        given["w_mean_test"] > given["w_max_test"],
        Note(TOO_LARGE, small="w_mean_test", large="w_max_test"),
    )
    if ends and page.sheet.is_whole:
        typical_end, typical_count = np.median(ends, axis=0)
        if typical_count >= FEWEST_STEPS and typical_end >= ABOUT_HALF[0] and max(ends)[0] <= ABOUT_HALF[1]:
            page.complain(page.top, page.columns["F"].index_, Note(HALF_THE_LOAD))
