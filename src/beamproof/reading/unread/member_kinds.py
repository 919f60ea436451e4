"""What columns that we do not read, or that are the user's own, say about the kind of member."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from beamproof.basics.notes import Note, Text, later
from beamproof.reading.dataset import UnreadColumn
from beamproof.reading.unread.columns import LONGEST_LABEL, is_nothing
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import ASSUMED, Table, present, put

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
THICKEST_SHEET, STIFFEST_IN_GPA = 6, 700  # mm
READ = ("Ef", "Es", "fy", "h_opening")
STIFFEST_FRP, SOFTEST_STEEL, STIFFEST_STEEL = 150e3, 195e3, 215e3  # MPa: a bar's modulus below the first is not steel's


def _is_thin(values: np.ndarray) -> np.ndarray:
    return np.full(len(values), False) if values.dtype == object else (values > 0) & (values <= THICKEST_SHEET)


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


def _rows_by_kind(column: UnreadColumn, values: np.ndarray) -> dict[str, np.ndarray]:
    kind, by_cell = tells(column.header), np.full(len(values), "")
    if values.dtype == object:
        labels = {text: tells(text) for text in set(values) if text and len(text) <= LONGEST_LABEL}
        by_cell = np.array([labels.get(text, "") for text in values])
    if kind:
        return {STRENGTHENED if kind == FRP and STRENGTHENED in by_cell else kind: _not_controls(values)}
    return {kind: (by_cell == kind) & _not_controls(values) for kind in KINDS}


def mark_members(
    table: Table, columns: Iterable[UnreadColumn], declared: Collection[str], remarks: list[Text]
) -> set[Note]:
    """Fill in what the table does not state outright, and give the places of the columns that showed it."""
    columns, found = list(columns), {kind: list[tuple[Note, np.ndarray]]() for kind in KINDS}
    unknown = np.full(len(table["row"]), np.nan)
    Ef, Es, fy, h_opening = (table.get(name, unknown) if name not in declared else unknown for name in READ)
    for column in [one for one in columns if spelling(one.bare) == "ef" and table[one.column].dtype != object]:
        Ef = table[column.column] * np.where(table[column.column] < STIFFEST_IN_GPA, 1e3, 1)  # it has no unit
        Ef = np.where((Ef >= QUANTITIES["Ef"].plausible[0] / 2) & (Ef <= 1e3 * STIFFEST_IN_GPA), Ef, np.nan)
    exempt = {FRP: (Ef >= SOFTEST_STEEL) & (Ef <= STIFFEST_STEEL), "other_opening": present(h_opening)}
    amounts = defaultdict[str, list[np.ndarray]](list)
    for column in columns:
        for kind, rows in _rows_by_kind(column, values := table[column.column]).items():
            found[kind] += [(column.place, rows)] * bool(rows.any())
            amounts[kind] += [values] * bool(rows.any() and values.dtype != object)
    for kind in [kind for kind in KINDS if amounts[kind]]:  # a code such as C says less than a mass loss of zero
        exempt[kind] = exempt.get(kind, False) | np.all(np.equal(amounts[kind], 0), axis=0)
    if (Ef > 0).any() and "fibre_volume" not in table:  # fibres have a modulus Ef too
        is_beside_steel = (Ef > 0) & (Es > STIFFEST_FRP) & (fy > 0) & ~exempt[FRP]
        found[STRENGTHENED if is_beside_steel.any() else FRP].append((Note("{quantity}", quantity="Ef"), Ef > 0))
    for column in [one for one in columns if found[FRP] and spelling(one.bare).endswith("tf")]:
        if (rows := _is_thin(table[column.column])).any():
            found[STRENGTHENED].append((column.place, rows))
    places = {place for signs in found.values() for place, _ in signs}
    found[FRP] = [] if found[STRENGTHENED] else found[FRP]  # then the FRP is the sheets'
    found[FRP].append((Note("{quantity}", quantity="Es"), (Es >= QUANTITIES["Es"].plausible[0]) & (Es < STIFFEST_FRP)))
    for kind, (name, value, feature) in KINDS.items():
        marked = []
        for place, rows in found[kind] if name not in declared else []:
            gaps = rows & ~exempt.get(kind, np.False_) & (~present(table[name]) if name in table else True)
            if gaps.any():
                put(table, name, gaps, value, Note(ASSUMED, how=place))
                marked.append(place)
        if marked:
            n = int((table[name] == value).sum())
            remarks.append(Note(SHOWS, places=marked, feature=Note(feature), n=n))
    return places
