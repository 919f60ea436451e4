"""Fill a table's quantities from its cells of notation. What a column of numbers gives comes first."""

from collections.abc import Callable, Collection
from contextlib import suppress
from math import nan
from typing import Any

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import FLAGGED, Finding, findings_at
from beamproof.reading.notation.parsers import PARSERS, TWO_LEGS, Bar, with_legs
from beamproof.reading.values.amendments import with_derived
from beamproof.vocabulary.table import ASSUMED, ORIGIN, Table, present, put, with_gaps
from beamproof.vocabulary.units import unit_or_own

DISAGREEMENT = 0.1


def parsed(table: Table, name: str) -> list[Any]:
    """Each row's cell of notation in parts, or None."""
    known = {}
    for text in set(filter(None, table.get(name, []))):
        with suppress(ValueError):  # the reading of the column has named it
            known[text] = PARSERS[name](text)
    return [known.get(text) for text in table.get(name, [None] * len(table["row"]))]


def expand(table: Table, declared: Collection[str]) -> list[Finding]:
    count, findings = len(table["row"]), []

    def fill(name: str, notation: str, values: list[float], rivals: tuple[str, ...] = (), assumed: Any = "") -> None:
        if name in declared:
            return
        new, given = np.array(values, dtype=float), with_derived(table)
        # Only a value that the other columns give without this one can disagree with it.
        old = with_gaps(given)[name]
        if name == "A_sv" and {"rho_v", "b", "s_v"} <= set(given):
            old = np.where(present(old), old, given["rho_v"] * given["b"] * given["s_v"])
        known = np.logical_or.reduce([present(with_gaps(given)[other]) for other in (name, *rivals)])
        origin = table[ORIGIN + notation]
        origins = [
            Note(ASSUMED, how=Note("{how}, with {what: and }", how=source.fields["how"], what=why))
            if why and source
            else source
            for source, why in zip(origin, assumed or [""] * count, strict=True)
        ]
        if (rows := present(new) & ~known).any():
            put(table, name, rows, new, np.array(origins, dtype=object))
        kind = later("{quantity} = {new:.4g} by its notation, but {old:.4g} by the other columns, which are used")
        differs = np.abs(new - old) > DISAGREEMENT * old
        findings.extend(
            findings_at(
                table, differs, "notation", FLAGGED, lambda i: Note(kind, quantity=name, new=new[i], old=old[i])
            )
        )

    if "section_size" in table and "section_size" not in declared:
        sections = parsed(table, "section_size")
        for name in ("b", "h", "d"):
            sizes = [one[0].get(name, nan) * unit_or_own(one[1] or "mm").size if one else nan for one in sections]
            fill(name, "section_size", sizes)
    if "opening_size" in table and "opening_size" not in declared:
        openings = parsed(table, "opening_size")
        for side, name in enumerate(("w_opening", "h_opening")):
            fill(name, "opening_size", [one[side] if one else nan for one in openings])
    if "bars" in table and "bars" not in declared:
        groups = parsed(table, "bars")
        areas = [area_of(bars) if bars else nan for bars in groups]
        fill("As", "bars", areas, ("rho_l",))
        fill("db_eq", "bars", [equivalent_diameter(bars) if bars else nan for bars in groups])
        fill("db_l", "bars", [mean_by_area(bars, lambda bar: bar.diameter) if bars else nan for bars in groups])
    legs = table["stirrup_legs"] if "stirrup_legs" in table.keys() - declared else np.full(count, nan)
    if "stirrups" in table and "stirrups" not in declared:
        stirrups = parsed(table, "stirrups")
        stirrups = [one and with_legs(one, count) for one, count in zip(stirrups, legs, strict=True)]
        assumed = [one.assumed if one else () for one in stirrups]
        fill("s_v", "stirrups", [one.spacing if one else nan for one in stirrups])
        areas = [one.bar.count_ * one.bar.area if one else nan for one in stirrups]
        fill("A_sv", "stirrups", areas, ("rho_v",), assumed)
        fill("db_v", "stirrups", [one.bar.diameter if one else nan for one in stirrups])
    elif {"db_v", "s_v"} <= set(table) and "db_v" not in declared:
        areas = list(np.where(legs > 0, legs, 2) * np.pi * table["db_v"] ** 2 / 4)
        fill("A_sv", "db_v", areas, ("rho_v",), [() if count > 0 else (TWO_LEGS,) for count in legs])
    if "bars_comp" in table.keys() - declared:
        groups = parsed(table, "bars_comp")
        fill("As_comp", "bars_comp", [area_of(bars) if bars else nan for bars in groups])
        radii = np.array([mean_by_area(bars, lambda bar: bar.diameter) / 2 if bars else nan for bars in groups])
        fill("d_comp", "bars_comp", list(table.get("cover", nan) + np.nan_to_num(table.get("db_v", 0)) + radii))
    return findings


def area_of(bars: list[Bar]) -> float:
    return sum(bar.count_ * bar.area for bar in bars)


def mean_by_area(bars: list[Bar], value: Callable[[Bar], float]) -> float:
    return sum(bar.count_ * bar.area * value(bar) for bar in bars) / area_of(bars)


def equivalent_diameter(bars: list[Bar]) -> float:
    """GB 50010, 7.1.2, and EN 1992-1-1, eq. 7.12."""
    return sum(bar.count_ * bar.diameter**2 for bar in bars) / sum(bar.count_ * bar.diameter for bar in bars)
