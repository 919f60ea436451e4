"""Unread columns whose symbol or words, and whose values, are those of a quantity that the table lacks."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.dataset import Doubt, UnreadColumn
from beamproof.reading.headers.names import LOAD, NOMINAL, Headers, qualifier_of
from beamproof.reading.headers.phrases import words_and_symbol
from beamproof.reading.unread.columns import values_as
from beamproof.vocabulary.plausibility import is_plausible
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, QUANTITIES
from beamproof.vocabulary.spellings import is_chinese, pattern, spelling
from beamproof.vocabulary.table import Table, has, typical
from beamproof.vocabulary.units import unit_or_own

# What most methods need, of a beam and of an anchored bar. Where one is missing, little can be compared.
OF_BEAMS = ("b", "h", "d", "a", "a_d", "l0", "rho_l", "rho_v", "fy", "fyv", "V_cr_test", "P_cr", "P_diagonal")
OF_BARS = ("db", "la", "cover")
RESULTS_OF_BEAMS, RESULTS_OF_BARS = ("V_test", "P_symmetric", "M_u_test"), ("tau_test", "P_pullout")


@cache
def _spellings() -> dict[str, str]:
    return Headers(QUANTITIES).all_names


def _names_in(about: UnreadColumn) -> Iterator[str]:
    """That of a crack's load, of its symbol, and of the longest name that stands within its words."""
    if re.search(pattern("groups", "cracking"), about.header, re.IGNORECASE):
        is_diagonal = re.search(pattern("groups", "diagonal"), about.header, re.IGNORECASE)
        is_shear = re.search(r"(?<![A-Za-z])V", about.header)
        yield "V_cr_test" if is_shear else "P_diagonal" if is_diagonal else "P_cr"
        return
    symbols = [symbol for _, symbol in words_and_symbol(about.bare) if symbol]
    within = [one for one in _spellings() if len(one) > (1 if is_chinese(one) else 3) and one in spelling(about.bare)]
    names = [_spellings().get(one, "") for one in (*map(spelling, symbols), *sorted(within, key=len)[-1:])]
    if about.bare.startswith("V"):
        names.append("V_test")
    for name in names:
        # The width of a plate is not the beam's, nor is a yield load its strength.
        against = "other_part" if name in ("b", "h", "d") else "other_stage"
        if name in ("fy", "fyv") or not re.search(pattern("groups", against), about.header, re.IGNORECASE):
            yield name


def likely_columns(table: Table, columns: list[UnreadColumn]) -> Iterator[tuple[UnreadColumn, Doubt]]:
    named = [(one, list(_names_in(one))) for one in columns if qualifier_of(one.header) != NOMINAL]
    named = [(one, names) for one, names in named if not one.is_calculated or {"l0", "a"} & set(names)]
    mentioned = {name for _, names in named for name in names} | {name for name in QUANTITIES if has(table, name)}
    is_bond = bool(mentioned & {"la", "la_db", *RESULTS_OF_BARS}) and not mentioned & {"a", "a_d", "V_test"}
    results, meant = (RESULTS_OF_BARS, {"d": "db"}) if is_bond else (RESULTS_OF_BEAMS, {})
    meant |= dict.fromkeys((LOAD, "F", "F_u"), "P_pullout" if is_bond else "P_symmetric")
    wanted = [name for name in (OF_BARS if is_bond else OF_BEAMS) if not has(table, name)]
    wanted += CONCRETE_STRENGTHS if not has(table, "fc_cyl") else ()
    wanted += results if not any(has(table, name) for name in (*results, "F")) else ()
    member, found = typical(table), dict[str, list[UnreadColumn]]()
    for column, names in named:
        for quantity in [QUANTITIES[name] for name in (meant.get(one, one) for one in names) if name in wanted]:
            value = typical({"": values_as(unit_or_own(quantity.unit).dimension, column, table)}).get("", np.nan)
            sizes = (1, 0.01) if quantity.unit == "%" and not column.unit else (1,)
            if any(is_plausible(quantity, value * size, member) for size in sizes):
                found.setdefault(quantity.name, []).append(column)
                break
    for name, (column, *others) in found.items():
        if not others and not (name in results and any(one in found for one in results[: results.index(name)])):
            note = Note("{place} is not read, but may be {quantity}", place=column.place, quantity=name)
            option, ignore = f"{name}={column.name}", f'--ignore "{column.name}"'
            advice = f', the {QUANTITIES[name].meaning}. If so, give --column "{option}"; if not, {ignore}.'
            is_needed = name in results or not QUANTITIES[name].measured
            yield column, Doubt(note, advice, ("--column", option), is_open=is_needed)
