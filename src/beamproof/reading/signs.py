"""What columns that we do not read, or that are the user's own, say about the kind of member."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from beamproof.basics.notes import Note, Text, later
from beamproof.reading.kept import is_nothing
from beamproof.reading.phrases import words_and_symbol
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import MEASURED, Table, present, put

FRP, STRENGTHENED = "frp", "strengthened"
# By their keys in the spellings: the quantity, its value, and the feature in words.
KINDS = {
    STRENGTHENED: ("strengthened", "yes", "bonded strengthening"),
    FRP: ("bar_material", "frp", "FRP bars"),
    "corroded": ("corroded", "yes", "corrosion"),
    "other_opening": ("other_opening", "yes", "openings of unknown size"),
    "circular": ("section_shape", "circular", "circular sections"),
}
SHOWS = later("{places: and }: taken to show {feature}, in {n} row(s)")
LONGEST_LABEL = 30  # characters of a cell
# A symbol of FRP counts only with values that fit it: a modulus in GPa or MPa, a strength, a sheet's thickness in mm.
FRP_SYMBOLS: dict[str, list[tuple[float, float]]] = {"ef": [(10, 700), (1e4, 7e5)], "ffu": [(300, 6000)]}
SHEET_THICKNESS = (0.02, 6)
STIFFEST_FRP = 150e3  # MPa: a bar's modulus below this is not steel's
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
    kind, by_cell = tells(column.header), np.full(len(column.values), "")
    if column.values.dtype == object:
        labels = {text: tells(text) for text in set(column.values) if text and len(text) <= LONGEST_LABEL}
        by_cell = np.array([labels.get(text, "") for text in column.values])
    if kind:
        return {STRENGTHENED if kind == FRP and STRENGTHENED in by_cell else kind: column.shows_some()}
    if column.values.dtype == object:
        return {kind: (by_cell == kind) & column.shows_some() for kind in KINDS}
    ranges = [one for symbol in column.symbols for one in FRP_SYMBOLS.get(symbol, [])]
    return {FRP: column.within(*ranges)} if ranges and not has_fibres else {}  # fibres have a modulus Ef too


def mark_members(table: Table, columns: Iterable[Column], declared: Collection[str], remarks: list[Text]) -> set[Note]:
    """Fill in what the table does not state outright, and give the places of the columns that showed it."""
    columns, found = list(columns), {kind: list[tuple[Note, np.ndarray]]() for kind in KINDS}
    for column in columns:
        for kind, rows in _rows_by_kind(column, "fibre_volume" in table).items():
            found[kind] += [(column.place, rows)] * bool(rows.any())
    if found[FRP]:
        sheets = [(column.place, column.within(SHEET_THICKNESS)) for column in columns if "tf" in column.symbols]
        found[STRENGTHENED] += [(place, rows) for place, rows in sheets if rows.any()]
    places = {place for signs in found.values() for place, _ in signs}
    if found[STRENGTHENED]:  # then the FRP is the sheets'
        found[FRP] = []
    if "Es" in table:
        low, high = QUANTITIES["Es"].plausible[0], STIFFEST_FRP
        found[FRP].append((Note("{quantity}", quantity="Es"), (table["Es"] >= low) & (table["Es"] < high)))
    moduli = [column.within(*STEEL_MODULI) for column in columns if "ef" in column.symbols]
    exempt = {FRP: np.any(moduli, axis=0)}  # the steel controls of a series with FRP bars
    exempt["other_opening"] = present(table["h_opening"]) if "h_opening" in table else np.False_
    for kind, (name, value, feature) in KINDS.items():
        marked = []
        for place, rows in found[kind] if name not in declared else []:
            gaps = rows & ~exempt.get(kind, np.False_) & (~present(table[name]) if name in table else True)
            if gaps.any():
                put(table, name, gaps, value, Note(MEASURED, how=place))
                marked.append(place)
        if marked:
            n = int((table[name] == value).sum())
            remarks.append(Note(SHOWS, places=marked, feature=Note(feature), n=n))
    return places
