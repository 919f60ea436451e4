"""Cells of one beam that cannot all be right."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.vocabulary.table import Table

MUCH = 1.25  # a result may include the beam's own weight, which its load does not
TOO_LARGE = later("{small} cannot be more than {large}. Check both.")
DISAGREES = later("it should be about {what}, which it is not. Correct one of them, or leave this cell empty.")
ABOVE_THE_PEAK = Note(TOO_LARGE, small="F", large="P_symmetric")


def contradictions(beams: Table) -> Iterator[tuple[str, np.ndarray, Note]]:
    """The column to blame, its rows, and why."""
    given = defaultdict(lambda: np.full(len(beams["row"]), np.nan), beams)
    h, a, load = given["h"], given["a"], given["P_symmetric"]
    limits = [
        ("d", "h − cover", h - np.nan_to_num(given["cover"])),
        ("a", "l0/2", 1.05 * given["l0"] / 2),
        ("P_cr", "P_symmetric", load),
        ("P_diagonal", "P_symmetric", load),
        ("P_y", "P_symmetric", load),
        ("M_cr_test", "M_u_test", given["M_u_test"]),
        ("M_y_test", "M_u_test", given["M_u_test"]),
        ("V_cr_test", "V_test", given["V_test"]),
    ]
    for name, words, limit in limits:
        yield name, given[name] > limit, Note(TOO_LARGE, small=name, large=words)
    restated = [
        ("V_test", "P_symmetric/2", load / 2),
        ("M_u_test", "P_symmetric·a/2", load * a / 2),
        ("M_y_test", "P_y·a/2", given["P_y"] * a / 2),
        ("tau_test", "P_pullout/(π·db·la)", given["P_pullout"] / (np.pi * given["db"] * given["la"])),
    ]
    for name, words, value in restated:
        yield name, (given[name] > MUCH * value) | (MUCH * given[name] < value), Note(DISAGREES, what=words)
