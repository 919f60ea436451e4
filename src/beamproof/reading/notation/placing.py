"""What follows from notation once the section is known: the depth of bars in layers, and the horizontal web steel."""

from collections.abc import Collection
from math import nan

import numpy as np

from beamproof.basics.notes import Note, note_in
from beamproof.reading.notation.parsers import stated_layers
from beamproof.reading.notation.reinforcement import area_of, parsed
from beamproof.reading.values.amendments import with_derived
from beamproof.vocabulary.derivations import ONE_LAYER
from beamproof.vocabulary.subjects.crack_width import LEAST_GAP
from beamproof.vocabulary.table import ASSUMED, ORIGIN, Table, present, put, with_gaps

USUAL_GAP = 25  # mm between bars and between layers, or the bars' diameter if that is more (GB 50010, 9.2.1)


def place_bars(table: Table, declared: Collection[str]) -> None:
    if "bars" in table and "bars" not in declared:
        layers = _layers({name: values for name, values in table.items() if name not in declared})
        _depth_of_layers(table, layers)
        if "n_bars" not in declared:
            lowest = np.array([counts[0] if counts else nan for counts in layers], dtype=float)
            gaps = present(lowest) & ~present(table.get("n_bars", lowest * nan))
            put(table, "n_bars", gaps, lowest, table[ORIGIN + "bars"])
        # Beside a ratio the area was not needed, unless no depth turns the one into the other.
        areas = np.array([area_of(bars or []) or nan for bars in parsed(table, "bars")])
        _fill(table, "As", areas, table[ORIGIN + "bars"])
    if "horizontal_bars" in table and "horizontal_bars" not in declared and "b" in table:
        _horizontal_steel(table)


def _fill(table: Table, name: str, values: np.ndarray, origin: Note | np.ndarray) -> None:
    gaps = present(values) & ~present(with_derived(table).get(name, values * nan))
    if gaps.any():
        put(table, name, gaps, values, origin)


def layers_that_fit(count: int, diameter: float, width: float) -> list[int]:
    """`width` is that within the stirrups."""
    if not count * diameter + (count - 1) * LEAST_GAP > width:
        return [count]
    gap = max(USUAL_GAP, diameter)
    most = max(int((width + gap) // (diameter + gap)), 2, -(-count // 3))
    return [min(most, count - placed) for placed in range(0, count, most)]


def _layers(table: Table) -> list[list[int]]:
    """For each row, the bars in each layer: as the cell says, or else as they can lie side by side."""
    full = with_gaps(with_derived(table))
    b, cover, db_v, db_l = (full[name] for name in ("b", "cover", "db_v", "db_l"))
    return [
        stated_layers(text) or layers_that_fit(sum(bar.count_ for bar in bars), diameter, width) if bars else []
        for text, bars, diameter, width in zip(
            table["bars"], parsed(table, "bars"), db_l, b - 2 * (cover + db_v), strict=True
        )
    ]


def _depth_of_layers(table: Table, each_row: list[list[int]]) -> None:
    """Where d would be taken for one layer, but there are more."""
    full = with_derived(table)
    depths, origins = np.full(len(table["row"]), nan), np.full(len(table["row"]), "", dtype=object)
    for row, layers in enumerate(each_row):
        if len(layers) > 1 and "d" in full and note_in(full[ORIGIN + "d"][row], ONE_LAYER):
            pitch = full["db_l"][row] + max(USUAL_GAP, full["db_l"][row])
            depths[row] = full["d"][row] - pitch * np.average(range(len(layers)), weights=layers)
            origins[row] = Note(ASSUMED, how=Note("from the cover, for layers of {counts: + } bars", counts=layers))
    if present(depths).any():
        put(table, "d", present(depths), depths, origins)


def _horizontal_steel(table: Table) -> None:
    bars, origins = parsed(table, "horizontal_bars"), table[ORIGIN + "horizontal_bars"].copy()
    per_length = [nan if not one else one.spacing and one.bar.count_ * one.bar.area / one.spacing for one in bars]
    for row, one in enumerate(bars):
        if one and one.assumed:
            what = Note("a bar at each face") if one.spacing else Note("a dash taken as none")
            origins[row] = Note(
                ASSUMED, how=Note("{how}, with {what: and }", how=origins[row].fields["how"], what=[what])
            )
    _fill(table, "rho_h", np.array(per_length) / table["b"], origins)
    if "fyv" in table:
        strengths = np.where((np.array(per_length) > 0) & (table["fyv"] > 0), table["fyv"], nan)
        _fill(table, "fyh", strengths, Note(ASSUMED, how=Note("as fyv, since the table gives no other")))
