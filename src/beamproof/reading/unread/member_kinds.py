"""What columns that we do not read, or that are the user's own, say about the kind of member."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from beamproof.basics.notes import Note, Text, later
from beamproof.reading.dataset import UnreadColumn
from beamproof.reading.headers.phrases import words_and_symbol
from beamproof.reading.unread.columns import is_nothing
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


def _symbols(column: UnreadColumn) -> set[str]:
    return {spelling(symbol or words) for words, symbol in words_and_symbol(column.bare)}


def _within(values: np.ndarray, *ranges: tuple[float, float]) -> np.ndarray:
    if values.dtype == object:
        return np.full(len(values), False)
    return np.any([(values >= low) & (values <= high) for low, high in ranges], axis=0)


def _not_controls(values: np.ndarray) -> np.ndarray:
    if values.dtype != object:
        return values > 0
    texts = [text for text in values if text and not is_nothing(text)]
    treated = {text for text in texts if not re.fullmatch(pattern("members", "untouched"), text, re.IGNORECASE)}
    return np.array([text in treated for text in values], dtype=bool)


def tells(text: str) -> str:
    """The kind of member that a header or a cell speaks of, if any."""
    plain = text.replace("_", " ")
    return next((kind for kind in KINDS if re.search(pattern("members", kind), plain, re.IGNORECASE)), "")


def _rows_by_kind(column: UnreadColumn, values: np.ndarray, has_fibres: bool) -> dict[str, np.ndarray]:
    kind, by_cell = tells(column.header), np.full(len(values), "")
    if values.dtype == object:
        labels = {text: tells(text) for text in set(values) if text and len(text) <= LONGEST_LABEL}
        by_cell = np.array([labels.get(text, "") for text in values])
    if kind:
        return {STRENGTHENED if kind == FRP and STRENGTHENED in by_cell else kind: _not_controls(values)}
    if values.dtype == object:
        return {kind: (by_cell == kind) & _not_controls(values) for kind in KINDS}
    ranges = [one for symbol in _symbols(column) for one in FRP_SYMBOLS.get(symbol, [])]
    return {FRP: _within(values, *ranges)} if ranges and not has_fibres else {}  # fibres have a modulus Ef too


def mark_members(
    table: Table, columns: Iterable[UnreadColumn], declared: Collection[str], remarks: list[Text]
) -> set[Note]:
    """Fill in what the table does not state outright, and give the places of the columns that showed it."""
    columns, found = list(columns), {kind: list[tuple[Note, np.ndarray]]() for kind in KINDS}
    for column in columns:
        for kind, rows in _rows_by_kind(column, table[column.column], "fibre_volume" in table).items():
            if rows.any():
                found[kind].append((column.place, rows))
    if "Ef" in table and "Ef" not in declared and "fibre_volume" not in table:
        found[FRP].append((Note("{quantity}", quantity="Ef"), table["Ef"] > 0))
    if found[FRP]:
        sheets = [
            (column.place, _within(table[column.column], SHEET_THICKNESS))
            for column in columns
            if "tf" in _symbols(column)
        ]
        found[STRENGTHENED] += [(place, rows) for place, rows in sheets if rows.any()]
    places = {place for signs in found.values() for place, _ in signs}
    if found[STRENGTHENED]:  # then the FRP is the sheets'
        found[FRP] = []
    if "Es" in table:
        low, high = QUANTITIES["Es"].plausible[0], STIFFEST_FRP
        found[FRP].append((Note("{quantity}", quantity="Es"), (table["Es"] >= low) & (table["Es"] < high)))
    moduli = [_within(table[column.column], *STEEL_MODULI) for column in columns if "ef" in _symbols(column)]
    moduli += [_within(table["Ef"], *STEEL_MODULI)] if "Ef" in table else []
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
