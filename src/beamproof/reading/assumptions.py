"""Values that are about to be assumed while a column that could hold them lies unread.

A column could hold a value if its numbers are possible for these members. Its header only decides whether we guess.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.cells import Sheet
from beamproof.reading.dataset import Doubt, Kept
from beamproof.reading.description import Description
from beamproof.reading.headers import Headers
from beamproof.reading.layout import ROWS_SEARCHED
from beamproof.reading.notation import parse_stirrups
from beamproof.reading.phrases import words_and_symbol
from beamproof.vocabulary.plausibility import is_plausible
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import FROM_ASSUMED, Table, has_origin, present, typical
from beamproof.vocabulary.units import SYSTEMS, parse_unit

COULD_HOLD = later("{assumption}, but {places: or } could hold it")
LONGEST_SHORT_SPAN = 2.5  # a/d, up to which horizontal web steel counts
SHEAR_SPANS = (0.1, 0.525)  # of the span
USUAL_WEB_RATIOS = (0.0005, 0.025)
NEARLY_ALL = 0.9


class Unread(NamedTuple):
    about: Kept
    values: np.ndarray
    system: str

    def as_a(self, dimension: str) -> np.ndarray:
        """Its numbers in N and mm if it is of that dimension, or has no unit; else NaN."""
        unit = parse_unit(self.about.unit or SYSTEMS[self.system or "si"].get(dimension, "-"))
        is_one = self.values.dtype != object and unit is not None and unit.dimension == dimension
        return self.values * unit.size if unit and is_one else np.full(len(self.values), np.nan)

    def is_named(self, name: str) -> bool:
        texts = [self.about.header, *(symbol for _, symbol in words_and_symbol(self.about.bare))]
        return any(re.search(pattern("holders", name), text, re.IGNORECASE) for text in texts)


def _mostly_within(values: np.ndarray, low: float, high: float) -> bool:
    known = values[values > 0]
    return bool(known.size) and bool(np.mean((known >= low) & (known <= high)) >= NEARLY_ALL)


def _as_span(column: Unread, table: Table) -> str:
    shortest = np.where(table.get("load_points") == 1, 1.05, 1.9) * table["a"]
    if _mostly_within(column.as_a("length") / shortest, 1, 20):
        return "l0"
    is_a_quotient = "/" in column.about.bare and "h" in table
    return "l0_h" if is_a_quotient and _mostly_within(column.as_a("ratio") * table["h"] / shortest, 1, 20) else ""


def _as_shear_span(column: Unread, table: Table) -> str:
    if _mostly_within(column.as_a("length") / table["l0"], *SHEAR_SPANS):
        return "a"
    is_a_quotient = ("/" in column.about.bare or column.is_named("a")) and "d" in table
    fits = is_a_quotient and _mostly_within(column.as_a("ratio") * table["d"] / table["l0"], *SHEAR_SPANS)
    return "a_d" if fits else ""


def _as_horizontal_steel(column: Unread, table: Table) -> str:
    if column.values.dtype == object:
        for text in filter(None, column.values):
            with suppress(ValueError):
                if parse_stirrups(text).spacing:
                    return "horizontal_bars"
        return ""
    ratios = column.as_a("ratio")
    is_a_ratio = spelling(column.about.bare).startswith("rho") or column.is_named("rho_h")
    scales = (1, 0.01) if is_a_ratio and not column.about.unit else (1,)
    return "rho_h" if any(_mostly_within(ratios * scale, *USUAL_WEB_RATIOS) for scale in scales) else ""


def _has(table: Table, name: str) -> bool:
    return name in table and bool(present(table[name]).any())


def _takes_least_span(table: Table) -> bool:
    return _has(table, "V_test") and _has(table, "a") and not _has(table, "l0") and not _has(table, "l0_h")


def _takes_one_load(table: Table) -> bool:
    moments = [has_origin(table, name, FROM_ASSUMED).any() for name in ("M_cr_test", "M_u_test") if name in table]
    is_told = _has(table, "a") or _has(table, "a_d") or bool(np.all(table.get("load_points") == 1))
    return _has(table, "l0") and not is_told and (_has(table, "delta_test") or any(moments))


def _takes_no_horizontal_steel(table: Table) -> bool:
    is_short = "a_d" in table and bool((table["a_d"] < LONGEST_SHORT_SPAN).any())
    return _has(table, "V_test") and is_short and not _has(table, "rho_h")


class Assumption(NamedTuple):
    words: Note
    is_made: Callable[[Table], bool]
    held_as: Callable[[Unread, Table], str]  # the quantity that a column would be, if it could hold the value
    stated_by: tuple[str, ...]


ASSUMPTIONS = [
    Assumption(Note("no span is read, so l0 = 2a is assumed"), _takes_least_span, _as_span, ("l0", "l0_h")),
    Assumption(
        Note("no shear span is read, so one load at midspan is assumed"),
        _takes_one_load,
        _as_shear_span,
        ("a", "a_d", "load_spacing"),
    ),
    Assumption(
        Note("no horizontal web steel is read, so none is assumed"),
        _takes_no_horizontal_steel,
        _as_horizontal_steel,
        ("rho_h", "horizontal_bars"),
    ),
]


def open_questions(table: Table, kept: list[Kept], sheets: list[Sheet], description: Description) -> Iterator[Doubt]:
    """`sheets` are those of which nothing is read."""
    columns = [Unread(about, table[about.column], description.units) for about in kept]
    for words, is_made, held_as, stated_by in ASSUMPTIONS:
        if not is_made(table):
            continue
        with np.errstate(all="ignore"):
            found = [(column, name) for column in columns if (name := held_as(column, table))]
        named = [(column, name) for column, name in found if column.is_named(stated_by[0])]
        if found:
            column, name = (named or found)[0]
            note = Note(COULD_HOLD, assumption=words, places=[column.about.place for column, _ in named or found])
            header = column.about.name if len(named or found) == 1 else "HEADER"
            advice = f'. If it does, give --column "{name}={header}"; if not, --ignore "{header}".'
            yield Doubt(note, advice, ("--column", f"{name}={header}") if len(named) == 1 else (), is_open=True)
        elif places := [place for sheet in sheets for place in _mentions(sheet, stated_by, description)]:
            advice = (
                f'. Give that sheet a column of the specimens\' names, or state it, as --constant "{stated_by[0]}=…"; '
                'if it does not hold it, give --ignore "HEADER".'
            )
            yield Doubt(Note(COULD_HOLD, assumption=words, places=places[:1]), advice, is_open=True)
    yield from _shear_force(table, columns)


def _mentions(sheet: Sheet, names: tuple[str, ...], description: Description) -> Iterator[Note]:
    headers = Headers(description.vocabulary())
    for cell in (cell for row in sheet.rows[:ROWS_SEARCHED] for cell in row if isinstance(cell, str)):
        reading = headers.read(cell) if 1 < len(cell) < 60 and cell not in description.ignore else None
        if reading and reading.name in names:
            yield Note("'{text}' on sheet '{name}'", text=cell, name=sheet.name)


def _shear_force(table: Table, columns: list[Unread]) -> Iterator[Doubt]:
    """In a table without any result, the one column whose symbol and size are those of a shear force."""
    if any(_has(table, name) for name, one in QUANTITIES.items() if one.measured and not one.is_text):
        return
    member = typical(table)
    forces = [(one.about, typical({"V": one.as_a("force")})) for one in columns if one.about.bare.startswith("V")]
    found = [about for about, force in forces if force and is_plausible(QUANTITIES["V_test"], force["V"], member)]
    found = [about for about in found if not about.is_calculated]
    if len(found) == 1 and {"b", "d"} <= set(member):
        note = Note(COULD_HOLD, assumption=Note("no test result is read"), places=[found[0].place])
        option = f"V_test={found[0].name}"
        yield Doubt(note, f'. If it is the shear force at failure, give --column "{option}".', ("--column", option))
