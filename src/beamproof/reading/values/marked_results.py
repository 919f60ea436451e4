"""What the marks beside numbers, and zeros in place of them, mean for a specimen."""

import re
from collections.abc import Iterator, Mapping
from math import nan
from typing import Any

import numpy as np

from beamproof.basics.notes import Note, Text
from beamproof.reading.dataset import FLAGGED, LOWER_BOUND, Finding, finding_at, findings_at
from beamproof.reading.headers.mapping import Source
from beamproof.reading.layout.headings import Layout
from beamproof.reading.values.columns import ReadColumn
from beamproof.reading.values.marks import holds_a_number
from beamproof.vocabulary.derivations import DERIVATIONS
from beamproof.vocabulary.failures import ANOTHER_WAY
from beamproof.vocabulary.quantities import Quantity, failure_modes
from beamproof.vocabulary.spellings import pattern, says, spelling
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import ORIGIN, Table, parameters, present, put

NOTE_MARK = re.compile(r"[*†‡]+$|[①-⑩]$")
# A zero here is a value that was not measured. The specimen's other results stand.
UNMEASURED = ("ft", "Ec", "Es", "Ef")
NOT_OF_BEAMS = [one.name for subject in SUBJECTS.values() if not subject.is_of_beams for one in subject.quantities]


def marks(
    table: Table,
    layout: Layout,
    sources: dict[str, Source],
    columns: dict[str, ReadColumn],
    quantities: Mapping[str, Quantity],
) -> Iterator[Finding]:
    notes = [cell for row in layout.sheet.rows for cell in row[:3] if isinstance(cell, str) and len(cell) > 4]
    notes = [note for note in notes if not holds_a_number(note) and not NOTE_MARK.search(note)]

    def footnote(position: int, what: Text, mark: str, on_strength: bool) -> Finding:
        bare = re.escape(mark.strip("^[]()"))
        start = rf"(?<![\w*]){bare}[\s):]" if bare.isalnum() and bare.isascii() else rf"(?<!\*){bare}(?!\*)"
        said = next((found[0].strip() for note in notes if (found := re.search(f"{start}[^;。]*", note))), "")
        is_a_failure = on_strength and says(pattern("failures", "failure"), said)
        bounded = tuple(
            result
            for result, modes in failure_modes(quantities).items()
            if is_a_failure and modes.in_footnotes and modes.kind(said) == ANOTHER_WAY
        )
        other_way = any(one.name in table for result in bounded for one in SUBJECTS[result].quantities)
        detail = Note("{what} has the footnote mark {mark}; see what it says", what=what, mark=mark)
        if said:
            detail = Note("{what} has the footnote mark {mark}: '{text}'", what=what, mark=mark, text=said)
        return finding_at(table, position, "footnote", LOWER_BOUND if other_way else FLAGGED, detail, bounded)

    def flag(position: int, detail: Note) -> Finding:
        return finding_at(table, position, "marked_number", FLAGGED, detail)

    for position, name in enumerate(table["specimen"]):
        found = NOTE_MARK.search(name)
        if found and (finding := footnote(position, Note("the name"), found[0], True)).action == LOWER_BOUND:
            yield finding
    for name, column in columns.items():
        is_strength = quantities[name].measured and not quantities[name].kind.is_before_failure
        for position, mark in column.marks.items():
            if mark.at_least and is_strength:
                detail = Note("{quantity} is given as more than this", quantity=name)
                bounded = _bounded_by(quantities[name], table, position)
                yield finding_at(table, position, "marked_number", LOWER_BOUND, detail, bounded)
            elif mark.at_least:
                put(table, name, np.arange(len(table["row"])) == position, np.nan, "")
                yield flag(position, Note("{quantity} is only a bound, so it is left out", quantity=name))
            elif mark.about:
                yield flag(position, Note("{quantity} is given as approximate", quantity=name))
            if mark.note:
                yield footnote(
                    position, Note("{quantity} = {value}", quantity=name, value=mark.number), mark.note, is_strength
                )
        for position in column.noise:
            yield flag(position, Note("{quantity} is just below zero: noise, taken as 0", quantity=name))


def _bounded_by(quantity: Quantity, table: Table, position: int) -> tuple[str, ...]:
    """A result that is given as "more than" bounds itself, and the results that will be derived from it. A load
    bounds every strength."""
    if quantity.name not in SUBJECTS and not quantity.declared:
        return ()
    following = [one.name for one in DERIVATIONS if quantity.name in parameters(one.rule)]
    return quantity.name, *(name for name in following if name not in table or not table[name][position] > 0)


def zeros(table: Table, quantities: Mapping[str, Quantity]) -> Iterator[Finding]:
    """Empty a zero that would else exclude a specimen with another result."""
    results = [name for name, one in quantities.items() if name in table and one.measured and not one.is_text]
    results = [name for name in results if name != "F_u"]
    has_result = np.logical_or.reduce([table[name] > 0 for name in results]) if results else False
    inputs = [name for name, one in quantities.items() if name in table and not (one.measured or one.declared)]
    # A zero that no beam can have says nothing against a test of something else, such as a joint without bars.
    is_of_beams = not any(quantities[name].declared or name in NOT_OF_BEAMS for name in results)
    inputs = [name for name in inputs if name in UNMEASURED or not (is_of_beams or quantities[name].may_be_zero)]
    for name in [*results, *inputs]:
        if name not in ("P_cr", "P_y") and (rows := (table[name] == 0) & has_result).any():
            put(table, name, rows, np.nan, "")
            detail = Note("{quantity} is zero, and is taken as not measured", quantity=name)
            if not quantities[name].kind.is_curve:  # else it is the start of a curve, or a crack that is yet to open
                yield from findings_at(table, rows, "marked_number", FLAGGED, detail)


def count_loads(table: Table, written: list[Any]) -> None:
    """Words such as "four-point bending" also say how many loads there are."""
    counts = {}
    for text in set(written):
        fitting = [
            n
            for n, key in ((1, "one"), (1, "off_centre"), (2, "two"))
            if re.search(pattern("load_points", key), spelling(str(text)))
        ]
        counts[text] = max(fitting, default=nan)
    values = np.array([counts[text] for text in written], dtype=float)
    rows = present(values) & (table["loading"] == "point") & ~present(table.get("load_points", values * nan))
    if rows.any():
        put(table, "load_points", rows, values, table[ORIGIN + "loading"])
