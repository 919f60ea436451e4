"""Unread columns whose symbol and values are both those of a quantity that the table lacks."""

import re
from collections.abc import Iterator

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.dataset import Doubt, UnreadColumn
from beamproof.reading.headers.names import LOAD, TESTED, Headers, qualifier_of
from beamproof.reading.headers.phrases import words_and_symbol
from beamproof.reading.unread.columns import values_as
from beamproof.vocabulary.plausibility import is_plausible
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, QUANTITIES
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import Table, has, typical
from beamproof.vocabulary.units import unit_or_own

# What most methods need. Where one is missing, little can be compared.
INPUTS = ("b", "h", "d", "a", "a_d", "l0", "rho_l", "rho_v", "fy", "fyv")
RESULTS = ("V_test", "P_symmetric", "M_u_test", "tau_test", "P_pullout")


def likely_columns(table: Table, columns: list[UnreadColumn]) -> Iterator[tuple[UnreadColumn, Doubt]]:
    names, member = Headers(QUANTITIES).all_names, typical(table)
    load = "P_pullout" if has(table, "la") else "P_symmetric"
    wanted = [name for name in INPUTS if not has(table, name) and not has(table, "la")]
    wanted += CONCRETE_STRENGTHS if not has(table, "fc_cyl") else ()
    wanted += RESULTS if not any(has(table, name) for name in (*RESULTS, "F")) else ()
    for column in [one for one in columns if qualifier_of(one.header) in ("", TESTED)]:
        found = [names.get(spelling(symbol), "") for _, symbol in words_and_symbol(column.bare) if symbol]
        found += ["V_test"] if column.bare.startswith("V") and " " not in column.bare else []
        for name in {load if one == LOAD else one for one in found} & set(wanted):
            quantity = QUANTITIES[name]
            value = typical({"": values_as(unit_or_own(quantity.unit).dimension, column, table)}).get("", np.nan)
            # The width of a plate is not the beam's, nor is a yield load its strength.
            against = pattern("groups", "other_stage" if quantity.measured else "other_part")
            is_another = (quantity.measured or name in ("b", "h", "d")) and re.search(against, column.header, re.I)
            if is_plausible(quantity, value, member) and not is_another:
                note = Note("{place} is not read, but may be {quantity}", place=column.place, quantity=name)
                option, ignore = f"{name}={column.name}", f'--ignore "{column.name}"'
                advice = f', the {quantity.meaning}. If so, give --column "{option}"; if not, {ignore}.'
                yield column, Doubt(note, advice, ("--column", option), is_open=True)
