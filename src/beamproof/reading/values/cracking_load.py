"""Which crack the cracking load of a shear test is that of."""

import re

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import Doubt
from beamproof.reading.headers.mapping import Mapped
from beamproof.reading.values.amendments import with_derived
from beamproof.vocabulary.spellings import pattern
from beamproof.vocabulary.table import ORIGIN, Table, present, typical

TAKEN_AS_FLEXURAL = later("{place} is read as the load at the first flexural crack, but may be that at a diagonal one")
MOST_OVER_ELASTIC = 2.5  # a flexural cracking moment over ft·b·h²/6; plasticity and the bars give about 1.5 to 2


def settle_cracking_load(table: Table, mapped: Mapped) -> None:
    """Unless its header or the description says which, the user is asked. Until then it is read as the flexural one
    only where the section could carry that moment uncracked."""
    source = mapped.sources.get("P_cr")
    if not source or source.stated or source.quantity.declared or {"P_diagonal", "V_cr_test"} & set(table):
        return
    heading, full = source.heading, with_derived(table)
    says_which = "P_cr" in heading.text or re.search(pattern("cracks", "flexural"), heading.group + heading.text, re.I)
    bends = "M_u_test" in full and present(full["M_u_test"]).mean() > 0.5
    if says_which or bends or "V_test" not in full or "F" in full:
        return
    ratio = np.nan
    if {"M_cr_test", "ft", "b", "h"} <= set(full):
        ratios = full["M_cr_test"] / (full["ft"] * full["b"] * full["h"] ** 2 / 6)
        ratio = typical({"ratio": ratios}).get("ratio", np.nan)
    flexural, diagonal = (f"{name}={heading.name}" for name in ("P_cr", "P_diagonal"))
    advice = f'. Say which crack: --column "{flexural}" for the flexural one, or "{diagonal}" for the diagonal one.'
    if ratio > MOST_OVER_ELASTIC:
        why = Note("it is too high for the first flexural crack, and may be the load at a diagonal one")
        mapped.pass_over(mapped.sources.pop("P_cr").heading, why)
        del table["P_cr"], table[ORIGIN + "P_cr"]
        note = Note("{place} is not read: {why}", place=heading.place, why=why)
        mapped.doubts.append(Doubt(note, advice, ("--column", diagonal), is_open=True))
    else:
        note = Note(TAKEN_AS_FLEXURAL, place=heading.place, quantity="P_cr")
        mapped.doubts.append(Doubt(note, advice, ("--column", flexural) if ratio > 0 else ()))
