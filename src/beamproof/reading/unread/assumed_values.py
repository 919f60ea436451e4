"""Values that are about to be assumed while a column that could hold them lies unread.

A column could hold a value if its numbers are possible for these members. Its header only decides whether we guess.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import Doubt, UnreadColumn
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Sheet
from beamproof.reading.headers.mapping import Source
from beamproof.reading.headers.names import Headers
from beamproof.reading.headers.phrases import words_and_symbol
from beamproof.reading.layout.finding import ROWS_SEARCHED
from beamproof.reading.layout.headings import Layout
from beamproof.reading.notation.parsers import parse_stirrups
from beamproof.reading.unread.columns import labels_among, texts_of, values_as
from beamproof.reading.unread.missing_quantities import RESULTS, likely_columns
from beamproof.reading.values.columns import fits_choice
from beamproof.vocabulary.failures import NOT_UNDERSTOOD
from beamproof.vocabulary.quantities import QUANTITIES, failure_modes
from beamproof.vocabulary.spellings import is_chinese, pattern, says, spelling
from beamproof.vocabulary.table import FROM_ASSUMED, Table, has, has_origin

COULD_HOLD = later("{assumption}, but {places: or } could hold it")
LONGEST_SHORT_SPAN = 2.5  # a/d, up to which horizontal web steel counts
SHEAR_SPANS = (0.1, 0.525)  # of the span
USUAL_WEB_RATIOS = (0.0005, 0.025)
NOT_AS_IT_STANDS = "?"  # in place of a quantity, for a column that speaks of it in a form that we cannot read
IN_WORDS = ("loading", "failure_mode")  # their cells say what they are
NEARLY_ALL = 0.9


def _mostly_within(values: np.ndarray, low: float, high: float) -> bool:
    known = values[~np.isnan(values)]
    return bool(known.size) and bool(np.mean((known >= low) & (known <= high)) >= NEARLY_ALL)


def _is_named(column: UnreadColumn, name: str) -> bool:
    texts = [column.header, *(symbol for _, symbol in words_and_symbol(column.bare))]
    return any(re.search(pattern("holders", name), text, re.IGNORECASE) for text in texts)


def _is_a_quotient(column: UnreadColumn) -> bool:
    return bool(re.search(r"[A-Za-z]\w?/[hd]0?$", column.bare, re.IGNORECASE))


def _as_span(column: UnreadColumn, table: Table) -> str:
    shortest = np.where(table.get("load_points") == 1, 1.05, 1.9) * table["a"]
    if _mostly_within(values_as("length", column, table) / shortest, 1, 20):
        return "l0"
    fits = (
        _is_a_quotient(column)
        and "h" in table
        and _mostly_within(values_as("ratio", column, table) * table["h"] / shortest, 1, 20)
    )
    return "l0_h" if fits else ""


def _as_shear_span(column: UnreadColumn, table: Table) -> str:
    if _mostly_within(values_as("length", column, table) / table["l0"], *SHEAR_SPANS):
        return "a"
    is_a_ratio = (_is_a_quotient(column) or _is_named(column, "a")) and "d" in table
    fits = is_a_ratio and _mostly_within(values_as("ratio", column, table) * table["d"] / table["l0"], *SHEAR_SPANS)
    return "a_d" if fits else ""


def _as_horizontal_steel(column: UnreadColumn, table: Table) -> str:
    if texts := texts_of(column, table):
        for text in texts:
            with suppress(ValueError):
                if parse_stirrups(text).spacing:
                    return "horizontal_bars"
        return NOT_AS_IT_STANDS if _is_named(column, "rho_h") else ""
    # Mixes have many percentages of this size, so a header in words must speak of steel.
    is_of_steel = _is_named(column, "rho_h") or _is_named(column, "steel") or spelling(column.bare).startswith("rho")
    is_a_symbol = len(column.bare) <= 4 and not is_chinese(column.bare)
    ratios, scales = values_as("ratio", column, table), (1, 0.01) if is_of_steel and not column.unit else (1,)
    fits = any(_mostly_within(ratios[ratios > 0] * scale, *USUAL_WEB_RATIOS) for scale in scales)
    return "rho_h" if fits and (is_of_steel or is_a_symbol) else ""


def _as_loading(column: UnreadColumn, table: Table) -> str:
    texts = set(texts_of(column, table))
    says_one = any(says(pattern("load_points", "one", "off_centre"), text) for text in texts)
    return "loading" if says_one and all(fits_choice("loading", "point", text) for text in texts) else ""


def _as_failure_mode(column: UnreadColumn, table: Table) -> str:
    texts, modes = labels_among(texts_of(column, table)), failure_modes(QUANTITIES).values()
    says_so = any(says(pattern("failures", "failure"), text) for text in (column.header, *texts))
    understood = [any(one.kind(text) != NOT_UNDERSTOOD for one in modes) for text in texts] if says_so else []
    return "failure_mode" if sum(understood) > len(understood) / 2 else ""


def _takes_least_span(table: Table) -> bool:
    return has(table, "V_test") and has(table, "a") and not has(table, "l0") and not has(table, "l0_h")


def _takes_one_load(table: Table) -> bool:
    moments = [
        has_origin(table, name, FROM_ASSUMED).any() for name in ("M_cr_test", "M_y_test", "M_u_test") if name in table
    ]
    is_told = has(table, "a") or has(table, "a_d") or bool(np.all(table.get("load_points") == 1))
    return has(table, "l0") and not is_told and (has(table, "F") or any(moments))


def _takes_symmetric_loads(table: Table) -> bool:
    return has(table, "P_symmetric") and not has(table, "loading") and not has(table, "load_points")


def _takes_no_horizontal_steel(table: Table) -> bool:
    is_short = "a_d" in table and bool((table["a_d"] < LONGEST_SHORT_SPAN).any())
    return has(table, "V_test") and is_short and not has(table, "rho_h")


def _takes_no_other_failure(table: Table) -> bool:
    return any(has(table, name) for name in RESULTS) and not has(table, "failure_mode")


class Assumption(NamedTuple):
    words: Note
    is_made: Callable[[Table], bool]
    held_as: Callable[[UnreadColumn, Table], str]  # the quantity that a column would be, if it could hold the value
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
        Note("no kind of loading is read, so the total load is halved"),
        _takes_symmetric_loads,
        _as_loading,
        ("loading",),
    ),
    Assumption(
        Note("no horizontal web steel is read, so none is assumed"),
        _takes_no_horizontal_steel,
        _as_horizontal_steel,
        ("rho_h", "horizontal_bars"),
    ),
    Assumption(Note("no failure mode is read"), _takes_no_other_failure, _as_failure_mode, ("failure_mode",)),
]


def open_questions(
    table: Table, columns: list[UnreadColumn], sheets: list[Sheet], description: Description
) -> Iterator[Doubt]:
    """`sheets` are those of which nothing is read."""
    likely = list(likely_columns(table, columns))
    yield from (doubt for _, doubt in likely)
    columns = [one for one in columns if all(one is not other for other, _ in likely)]
    offered = {doubt.note.fields["quantity"] for _, doubt in likely}
    for words, is_made, held_as, stated_by in ASSUMPTIONS:
        if not is_made(table) or offered & set(stated_by):
            continue
        with np.errstate(all="ignore"):
            found = [(column, name) for column in columns if (name := held_as(column, table))]
        named = [(column, name) for column, name in found if name in IN_WORDS or _is_named(column, stated_by[0])]
        if found:
            column, name = (named or found)[0]
            note = Note(COULD_HOLD, assumption=words, places=[column.place for column, _ in named or found])
            header = column.name if len(named or found) == 1 else "HEADER"
            advice = f'. If it does, give --column "{name}={header}"; if not, --ignore "{header}".'
            if name == NOT_AS_IT_STANDS:
                advice = f'. If it does, add a column of {stated_by[0]}; if not, give --ignore "{header}".'
            can_guess = len(named) == 1 and name != NOT_AS_IT_STANDS
            yield Doubt(note, advice, ("--column", f"{name}={header}") if can_guess else (), is_open=True)
        elif places := [place for sheet in sheets for place in _mentions(sheet, stated_by, description)]:
            advice = (
                f'. Give that sheet a column of the specimens\' names, or state it, as --constant "{stated_by[0]}=…"; '
                'if it does not hold it, give --ignore "HEADER".'
            )
            yield Doubt(Note(COULD_HOLD, assumption=words, places=places[:1]), advice, is_open=True)


def _mentions(sheet: Sheet, names: tuple[str, ...], description: Description) -> Iterator[Note]:
    headers = Headers(description.vocabulary())
    for cell in (cell for row in sheet.rows[:ROWS_SEARCHED] for cell in row if isinstance(cell, str)):
        reading = headers.read(cell) if 1 < len(cell) < 60 and cell not in description.ignore else None
        if reading and reading.name in names:
            yield Note("'{text}' on sheet '{name}'", text=cell, name=sheet.name)


def unplaced_load(table: Table, layout: Layout, sources: dict[str, Source]) -> Iterator[Doubt]:
    """A load that is said to stand off the centre must not be halved in silence."""
    words = set(map(str, layout.cells(sources["loading"].heading.index))) if "loading" in sources else set()
    lacking = [name for name in ("a", "l0") if not has(table, name)]
    if lacking and has(table, "P_symmetric") and any(says(pattern("load_points", "off_centre"), one) for one in words):
        note = Note("the load stands off the centre, but without {quantities: and } it is halved", quantities=lacking)
        advice = (
            f'. Give --column "{lacking[0]}=HEADER" or --constant "{lacking[0]}=…", or a column of the shear force.'
        )
        yield Doubt(note, advice, is_open=True)
