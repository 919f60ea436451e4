"""What columns that we do not read, or that are the user's own, say about the kind of member."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from beamproof.basics.notes import Note
from beamproof.reading.kept import is_nothing
from beamproof.reading.phrases import words_and_symbol
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import MEASURED, Table, present, put

FRP, STRENGTHENED = "frp", "strengthened"
KINDS = (STRENGTHENED, FRP, "corroded", "other_opening")
LONGEST_LABEL = 30  # characters of a cell
# A symbol of FRP counts only with values that fit it: a modulus in GPa or MPa, a strength, a sheet's thickness in mm.
FRP_SYMBOLS: dict[str, list[tuple[float, float]]] = {"ef": [(10, 700), (1e4, 7e5)], "ffu": [(300, 6000)]}
SHEET_THICKNESS = (0.02, 6)
STEEL_MODULI = [(190, 215), (1.9e5, 2.15e5)]


class Column(NamedTuple):
    header: str
    bare: str  # without its unit
    place: Note
    values: np.ndarray

    @property
    def symbols(self) -> set[str]:
        return {spelling(symbol or words) for words, symbol in words_and_symbol(self.bare)}

    def within(self, *ranges: tuple[float, float]) -> np.ndarray:
        if self.values.dtype == object:
            return np.full(len(self.values), False)
        return np.any([(self.values >= low) & (self.values <= high) for low, high in ranges], axis=0)

    def shows_some(self) -> np.ndarray:
        """The rows that are not a control's."""
        if self.values.dtype != object:
            return self.values > 0
        texts = [text for text in self.values if text and not is_nothing(text)]
        treated = {text for text in texts if not re.fullmatch(pattern("members", "untouched"), text, re.IGNORECASE)}
        return np.array([text in treated for text in self.values], dtype=bool)


def tells(text: str) -> str:
    """The kind of member that a header or a cell speaks of, if any."""
    plain = text.replace("_", " ")
    return next((kind for kind in KINDS if re.search(pattern("members", kind), plain, re.IGNORECASE)), "")


def _rows_by_kind(column: Column, has_fibres: bool) -> dict[str, np.ndarray]:
    if kind := tells(column.header):
        return {kind: column.shows_some()}
    if column.values.dtype == object:
        labels = {text: tells(text) for text in set(column.values) if text and len(text) <= LONGEST_LABEL}
        kinds = np.array([labels.get(text, "") for text in column.values])
        return {kind: (kinds == kind) & column.shows_some() for kind in KINDS}
    ranges = [one for symbol in column.symbols for one in FRP_SYMBOLS.get(symbol, [])]
    return {FRP: column.within(*ranges)} if ranges and not has_fibres else {}  # fibres have a modulus Ef too


def mark_members(table: Table, columns: Iterable[Column], declared: Iterable[str]) -> set[Note]:
    """Fill in what the table does not state outright, and give the places of the columns that showed it."""
    columns, found = list(columns), {kind: list[tuple[Column, np.ndarray]]() for kind in KINDS}
    for column in columns:
        for kind, rows in _rows_by_kind(column, "fibre_volume" in table).items():
            found[kind] += [(column, rows)] * bool(rows.any())
    if found[FRP]:
        sheets = [(column, column.within(SHEET_THICKNESS)) for column in columns if "tf" in column.symbols]
        found[STRENGTHENED] += [(column, rows) for column, rows in sheets if rows.any()]
    places = {column.place for signs in found.values() for column, _ in signs}
    if found[STRENGTHENED]:  # then the FRP is the sheets'
        found[FRP] = []
    moduli = [column.within(*STEEL_MODULI) for column in columns if "ef" in column.symbols]
    is_steel = np.any(moduli, axis=0)  # the controls of a series with FRP bars
    has_opening = present(table["h_opening"]) if "h_opening" in table else np.False_
    for kind, name, value, unless in (
        (STRENGTHENED, "strengthened", "yes", np.False_),
        (FRP, "bar_material", "frp", is_steel),
        ("corroded", "corroded", "yes", np.False_),
        ("other_opening", "other_opening", "yes", has_opening),
    ):
        for column, rows in found[kind] if name not in declared else []:
            gaps = rows & ~unless & (~present(table[name]) if name in table else True)
            if gaps.any():
                put(table, name, gaps, value, Note(MEASURED, how=column.place))
    return places
