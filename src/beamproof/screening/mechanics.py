"""Results that the specimen's own steel speaks against. They are flagged, and stay in the statistics."""

from collections.abc import Iterator

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import FLAGGED, LOWER_BOUND, Finding, findings_at
from beamproof.vocabulary.table import Table

STIRRUPS_IDLE = later(
    "it failed at {share:.2f} times the yield force of its stirrups, without crushing; check rho_v and the load"
)
BAR_OVERSTRESSED = later("this bond stress means {share:.2f} times fy in the bar; check the stress, la and fy")
LEAST_OF_THE_STIRRUPS = 0.6
UNCRUSHED = 0.1  # V/(b·d) over f'c: no web crushes below this
MOST_OVER_YIELD = 1.5  # beyond the tensile strength of usual bars


def against_mechanics(table: Table, known: list[Finding]) -> Iterator[Finding]:
    """`known` says which specimens failed, or may have failed, in another way."""
    explained = [one.row for one in known if one.action == LOWER_BOUND or one.check == "flexural_capacity"]
    rows = ~np.isin(table["row"], explained)
    if {"V_test", "b", "d", "a", "rho_fyv", "fc_cyl"} <= set(table):
        # The stirrups that a crack at 45° crosses within the shear span.
        force = table["rho_fyv"] * table["b"] * np.minimum(table["d"], table["a"])
        idle = table["V_test"] < LEAST_OF_THE_STIRRUPS * force
        idle &= table["V_test"] < UNCRUSHED * table["fc_cyl"] * table["b"] * table["d"]
        yield from findings_at(
            table, rows & idle, "mechanics", FLAGGED, lambda i: Note(STIRRUPS_IDLE, share=table["V_test"][i] / force[i])
        )
    if {"tau_test", "la_db", "fy"} <= set(table):
        share = 4 * table["tau_test"] * table["la_db"] / np.where(table["fy"] > 0, table["fy"], np.nan)
        over = rows & (share >= MOST_OVER_YIELD)
        yield from findings_at(table, over, "mechanics", FLAGGED, lambda i: Note(BAR_OVERSTRESSED, share=share[i]))
