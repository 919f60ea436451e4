"""What stands on another sheet: steel by its diameter, concrete by grade or batch, and anything by specimen."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, Text, later, together
from beamproof.reading.dataset import Doubt
from beamproof.reading.description import Description
from beamproof.reading.files.cells import Sheet
from beamproof.reading.headers.mapping import Mapped, Source, closest
from beamproof.reading.headers.meaning import meaning_of
from beamproof.reading.headers.names import COMPUTED, CONCRETE, LOAD, NOMINAL, ROW_NUMBER, TESTED, Headers, qualifier_of
from beamproof.reading.layout.finding import ROWS_SEARCHED, Candidate, layout_of
from beamproof.reading.layout.headings import Heading, Layout
from beamproof.reading.notation.parsers import Bar, one_bar
from beamproof.reading.notation.reinforcement import mean_by_area, parsed
from beamproof.reading.unread.columns import keep
from beamproof.reading.unread.missing_quantities import RESULTS
from beamproof.reading.values.columns import as_text, decimal_mark_of_file, read_numbers
from beamproof.reading.values.marked_results import count_loads
from beamproof.reading.values.numbers import is_number
from beamproof.reading.values.texts import read_words
from beamproof.vocabulary.members import with_frp_bars
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, QUANTITIES
from beamproof.vocabulary.spellings import pattern, spelling
from beamproof.vocabulary.table import ASSUMED, MEASURED, Table, has, present, put

# How the letters of Chinese bar notation name the grades of steel.
GRADES = {"A": "HPB", "B": "335", "C": "400", "D": "500", "E": "600"}
GRADE = re.compile(r"[HR][RP]BF?\d{3}|Grade ?\d+|\b(?:B|SD)\d{3}")
BAR_GROUPS = ("tension", "compression", "stirrups", "horizontal")
NAMES = ("specimen", ROW_NUMBER)
SAME_DIAMETER = 0.35  # mm
CONCRETE_PROPERTIES = (*CONCRETE_STRENGTHS, "ft", "Ec", "density", "concrete_type", "fibre_volume", "d_g")
SIZES = ("b", "h", "d", "db", "section_size")
TAKEN_FROM = later("{quantities} from {how}")
WIDEST_BATCH = 1.2  # the highest of its strengths over the lowest


class Steel(NamedTuple):
    kind: str  # with the grade that the sign of its bar stands for
    is_graded: bool
    diameter: float
    fy: float
    Es: float


def described_elsewhere(layout: Layout, sides: list[Layout], description: Description) -> dict[str, Heading]:
    """The columns that the description names, and that stand on another sheet than the table."""
    found, others = {}, [heading for side in sides for heading in side.headings]
    for name, column in description.columns.items():
        if column.header:
            fitting = closest(layout.headings, column.header) or (others and closest(others, column.header))
        else:
            fitting = [one for one in (*layout.headings, *others) if one.reading and one.reading.name == name]
        if fitting and all(fitting[0] is not heading for heading in layout.headings):
            found[name] = fitting[0]
    return found


@dataclass
class Joining:
    """Fills only what the table of specimens lacks altogether, or what the description names."""

    file: str
    table: Table
    layout: Layout
    description: Description
    described: dict[str, Heading]
    mapped: Mapped
    remarks: list[Text]

    def join(self, sheets: list[Sheet], sides: list[Layout]) -> list[Sheet]:
        """Gives the sheets of which nothing was read."""
        usable = [one for one in sheets if one.is_whole and qualifier_of(one.name) not in (NOMINAL, COMPUTED)]
        steps = [(sheet, partial(self._steel, sheet)) for sheet in usable if sheet.rows]
        keyed = [
            (side.sheet, partial(self._by_key, side)) for side in sides if side.sheet in usable or self._told(side)
        ]
        # The steel is found by the bars, which another sheet may have to give first.
        has_bars = bool({"bars", "stirrups"} & set(self.table))
        read = set()
        for sheet, step in steps + keyed if has_bars else keyed + steps:
            said = len(self.remarks)
            try:
                step()
            except InputError as error:
                if any(side.sheet is sheet and self._told(side) for side in sides):
                    raise
                self.mapped.doubts.append(Doubt(Note("sheet '{name}' is not read", name=sheet.name), f": {error}"))
            read |= {sheet.name} if len(self.remarks) > said else set()
        return [sheet for sheet in sheets if sheet.name not in read]

    def _told(self, side: Layout) -> dict[str, Heading]:
        return {name: one for name, one in self.described.items() if any(one is other for other in side.headings)}

    def _lacks(self, *names: str) -> bool:
        return not any(has(self.table, name) or name in self.description.constants for name in names)

    def _cells(self, side: Layout, heading: Heading) -> list[Any]:
        return [side.sheet.cell(row, heading.index) for row in range(side.first_row, len(side.sheet.rows))]

    def _numbers(self, side: Layout, heading: Heading, name: str) -> np.ndarray:
        cells, stated = self._cells(side, heading), self.description.columns.get(name)
        source = Source(self.description.vocabulary()[name], heading, stated if name in self._told(side) else None)
        place = f"{self.file}, sheet '{side.sheet.name}'" if source.stated else ""
        if source.quantity.is_text:
            return read_words(place, source, cells, self.description).values
        mark = decimal_mark_of_file([cells], "")
        return read_numbers(place, source, cells, self.description, mark).values  # notes among them are NaN

    def _steel(self, sheet: Sheet) -> None:
        origin = Note("sheet '{name}', by the bars' diameter", name=sheet.name)
        in_part = Note(ASSUMED, how=Note("{how}, of the bars that it lists", how=origin))
        stirrups, horizontal = (
            [[one.bar] if one and one.spacing else None for one in parsed(self.table, name)]
            for name in ("stirrups", "horizontal_bars")
        )
        is_frp = with_frp_bars(self.table)  # a yield strength is not theirs, nor is the modulus beside it
        bars = [None if is_frp[at] else one for at, one in enumerate(parsed(self.table, "bars"))]
        wanted = [("fy", "fy", bars), ("Es", "Es", bars)] if self._lacks("fy") else []
        wanted += [("fyv", "fy", stirrups)] if self._lacks("fyv", "rho_fyv") else []
        wanted += [("fyh", "fy", horizontal)] if self._lacks("fyh") else []
        wanted = [(name, column, groups) for name, column, groups in wanted if any(groups)]
        steels, read = self._steels(sheet) if wanted else [], []
        for name, column, groups in wanted if steels else []:
            unlisted: set[float] = set()
            grades = self._grades("stirrups" if name == "fyv" else "horizontal" if name == "fyh" else "tension")
            found = [_of_bars(one or [], grades[at], steels, column, unlisted) for at, one in enumerate(groups)]
            values = np.array([value for value, _ in found])
            if self._lacks(name) and present(values).any():
                origins = [Note(MEASURED, how=origin) if whole else in_part for _, whole in found]
                put(self.table, name, present(values), values, np.array(origins, dtype=object))
                read.append(name)
            if unlisted and name != "Es":
                note = Note(
                    "sheet '{name}' gives no single yield strength for bars of {sizes: and } mm and their grade. A "
                    "beam's {quantity} is that of its other bars, or missing",
                    name=sheet.name,
                    sizes=[f"{size:.3g}" for size in sorted(unlisted)],
                    quantity=name,
                )
                self.mapped.doubts.append(Doubt(note, ". Add a row for them, or correct it in the description."))
        if read:
            self.remarks.append(Note(TAKEN_FROM, quantities=read, how=origin))

    def _grades(self, group: str) -> list[str]:
        """Of each row, from a column of grades whose header names that group of bars. Plain "steel" is in tension."""

        def is_about(header: str) -> bool:
            named = [one for one in BAR_GROUPS if re.search(pattern("groups", one), header, re.IGNORECASE)]
            if named:
                return group in named
            return group == "tension" and bool(re.search(pattern("holders", "steel"), header, re.IGNORECASE))

        columns = [one for one in self.mapped.kept if is_about(one.header)]
        rows = zip(self.table["row"], *(self.table[one.column] for one in columns), strict=True)
        return [next(iter(GRADE.findall(str(cells))), "") for cells in rows]

    def _steels(self, sheet: Sheet) -> list[Steel]:
        def speaks_of(key: str, text: Any) -> bool:
            return isinstance(text, str) and bool(re.search(pattern("steel_sheet", key), text, re.IGNORECASE))

        def column(key: str) -> Heading | None:
            fitting = [one for one in side.headings if speaks_of(key, one.text) or speaks_of(key, one.group)]
            kinds = {qualifier_of(f"{one.group} {one.text}"): one for one in reversed(fitting)}
            found = kinds.get(TESTED) or kinds.get("")
            return found and replace(found, reading=None)

        rows = [
            index for index, row in enumerate(sheet.rows[:ROWS_SEARCHED]) if any(speaks_of("fy", cell) for cell in row)
        ]
        if not rows:
            return []
        side = layout_of(Candidate(2, 2, rows[0], sheet, True), Headers(QUANTITIES))
        kind, diameter, fy, Es = map(column, ("kind", "diameter", "fy", "Es"))
        if fy is None:
            raise InputError("it gives no measured yield strength.")
        strengths = self._numbers(side, fy, "fy")
        moduli = strengths * nan
        with suppress(InputError):  # the yield strengths are of use without it
            moduli = moduli if Es is None else self._numbers(side, Es, "Es")
        low, high = QUANTITIES["Es"].plausible
        steels, labels = [], ["", ""]
        for at, (strength, modulus) in enumerate(zip(strengths, moduli, strict=True)):
            cells = [as_text(sheet.cell(side.first_row + at, one.index)) if one else "" for one in (kind, diameter)]
            labels = [cell or above for cell, above in zip(cells, labels, strict=True)]  # merged cells
            bar = one_bar(labels[1]) or one_bar(labels[0])
            if bar and strength > 0:
                grade = GRADES.get(bar.sign, "") if bar.sign != "D" else ""  # D may stand for the diameter
                is_graded = bool(grade or GRADE.search(labels[0]))
                modulus = modulus if low <= modulus <= high else nan
                steels.append(Steel(f"{labels[0]} {grade}", is_graded, bar.diameter, strength, modulus))
        return steels

    def _wanted(self, offered: dict[str, Heading], lists_specimens: bool) -> list[str]:
        inputs = [name for name in offered if name in self.description.vocabulary() and name not in ("specimen", "F")]
        inputs = [name for name in inputs if not self.description.vocabulary()[name].measured]
        if "F" in self.table:  # a table of curves has nothing but loads and deflections
            return [name for name in inputs if name != "series"]
        wanted = [name for name in inputs if name in ("fy", "fyv") and self._lacks("rho_fyv")]
        wanted += [name for name in inputs if name in CONCRETE_PROPERTIES and self._lacks(*CONCRETE_STRENGTHS)]
        if lists_specimens:
            # Beside a section, the sizes on another sheet are likelier those of the cubes and the coupons.
            is_sized = not self._lacks("b", "section_size", "db")
            skipped = ("series", "fy", "fyv", *CONCRETE_PROPERTIES, *(SIZES if is_sized else ()))
            wanted += [name for name in inputs if name not in skipped]
            has_result = not self._lacks(*RESULTS) or set(RESULTS) & set(self.described)
            wanted += ["failure_mode"] if has_result and "failure_mode" in offered else []
        return wanted

    def _by_key(self, side: Layout) -> None:
        """A column that both sheets have says which row of this one belongs to each specimen."""
        told, key = self._told(side), self._key(side)
        settled = [*told.values(), *(one for name in self.description.ignore for one in closest(side.headings, name))]
        free = [one for one in side.headings if one not in settled]
        meanings = [(one, meaning_of(one, side, self.description)) for one in free if one.reading]
        offered = {meaning.name: one for one, meaning in reversed(meanings) if not meaning.objection} | told
        if self._lacks(*CONCRETE_STRENGTHS) and CONCRETE in offered and not set(CONCRETE_STRENGTHS) & set(offered):
            raise InputError(
                f"{offered[CONCRETE].place} could be a cylinder, cube or prism strength. Say which, as "
                f'--column "fc_cube={offered[CONCRETE].name}".'
            )
        if key is None and told:
            raise InputError(
                f"{self.file}, sheet '{side.sheet.name}': nothing says which row of {next(iter(told.values())).place} "
                "belongs to which specimen. Give this sheet a column of their names, or use --constant."
            )
        if key is None:
            return
        heading, ours, theirs = key
        lists_specimens = bool(heading.reading and heading.reading.name in NAMES)
        wanted = [*told, *(name for name in self._wanted(offered, lists_specimens) if self._lacks(name))]
        wanted = list(dict.fromkeys(wanted))
        origin = Note("sheet '{name}', by '{header}'", name=side.sheet.name, header=heading.text)
        values = {name: self._numbers(side, offered[name], name) for name in wanted}
        for name in wanted:
            self._put(name, pd.Series(values[name]).groupby(theirs), ours, origin)

        def of_each_specimen(column: Heading) -> list[Any]:
            first = dict(zip(theirs[::-1], self._cells(side, column)[::-1], strict=True))
            return [first.get(label, "") for label in ours]

        if "loading" in wanted and "loading" in self.table and "load_points" not in self.description.quantities:
            count_loads(self.table, of_each_specimen(offered["loading"]))
        unread = [one for one in free if one is not heading and one not in map(offered.get, wanted)]
        for one in unread if lists_specimens and len(set(theirs)) > len(theirs) / 2 else []:  # not of load steps
            if not one.reading or one.reading.name not in self.description.vocabulary():
                self.mapped.kept += keep(
                    self.table, one, of_each_specimen(one), self.description.units, side.sheet.name
                )
        if wanted:
            left = Note("not read there: {places}", places=[one.place for one in unread]) if unread else ""
            self.remarks.append(together(Note(TAKEN_FROM, quantities=wanted, how=origin), left))

    def _put(self, name: str, by_key: Any, ours: list[str], origin: Note) -> None:
        is_text = self.description.vocabulary()[name].is_text
        values = (by_key.first() if is_text else by_key.mean()).reindex(ours)
        found = values.to_numpy(dtype=object, na_value=None) if is_text else values.to_numpy()
        is_mean = not is_text and by_key.count().max() > 1
        how = Note("{how}, the mean of its rows", how=origin) if is_mean else origin
        if not is_text and (by_key.max() > WIDEST_BATCH * by_key.min()).any():
            kind = later("sheet '{name}': the rows of one '{header}' differ much in {quantity}, and their mean is used")
            advice = ". If they are of different ages, keep only that of the test."
            self.mapped.doubts.append(Doubt(Note(kind, **origin.fields, quantity=name), advice))
        put(self.table, name, present(found), found, Note(MEASURED, how=how))

    def _key(self, side: Layout) -> tuple[Heading, list[str], list[str]] | None:
        def labels(layout: Layout, heading: Heading, rows: Iterable[int]) -> list[str]:
            texts = pd.Series([as_text(layout.sheet.cell(row, heading.index)) or None for row in rows], dtype=object)
            return list(texts.ffill().fillna(""))

        for heading in sorted(side.headings, key=lambda one: not (one.reading and one.reading.name in NAMES)):
            theirs = labels(side, heading, range(side.first_row, len(side.sheet.rows)))
            for own in self.layout.headings:
                ours = labels(self.layout, own, self.table["row"] - 1)
                shared = (set(ours) & set(theirs)) - {""}
                is_label = spelling(own.text) == spelling(heading.text) or not any(map(is_number, shared))
                is_property = heading.reading and heading.reading.name in CONCRETE_PROPERTIES
                counts_rows = theirs[:3] == ["1", "2", "3"] and not (heading.reading and heading.reading.name in NAMES)
                if shared and not counts_rows and len(shared) >= len(set(ours)) / 2 and is_label and not is_property:
                    return None if self._has_other_beams(side, heading, ours, theirs) else (heading, ours, theirs)
        return None

    def _has_other_beams(self, side: Layout, key: Heading, ours: list[str], theirs: list[str]) -> bool:
        """Whether the rows that a key would join have other results there, or other names."""
        is_numbered = key.reading and key.reading.name == ROW_NUMBER  # else the names may be those of the cubes
        telling = [*(() if "F" in self.table else (*RESULTS, LOAD)), *(("specimen",) if is_numbered else ())]
        for name in telling:
            here, there = (
                [one for one in layout.headings if one.reading and one.reading.name == name]
                for layout in (self.layout, side)
            )
            if here and there:
                cells = [self.layout.sheet.cell(row - 1, here[0].index) for row in self.table["row"]]
                if set(zip(ours, cells, strict=True)).isdisjoint(zip(theirs, self._cells(side, there[0]), strict=True)):
                    return True
        return False


def _of_bars(bars: list[Bar], grade: str, steels: list[Steel], column: str, unlisted: set[float]) -> tuple[float, bool]:
    """The mean by area over the bars that the sheet lists, and whether it lists them all."""
    values = {}
    for bar in bars:
        rows = [steel for steel in steels if abs(steel.diameter - bar.diameter) < SAME_DIAMETER]
        stated = grade or GRADES.get(bar.sign) or "".join(GRADE.findall(bar.sign))
        unopposed = [steel for steel in rows if not (stated and steel.is_graded)]
        rows = [steel for steel in rows if (stated or bar.sign or "?") in steel.kind] or unopposed
        if len({steel.kind for steel in rows}) == 1:  # several rows of one kind are coupons
            values[bar] = float(np.mean([getattr(steel, column) for steel in rows]))
        else:
            unlisted.add(bar.diameter)
    return mean_by_area(list(values), values.__getitem__) if values else nan, len(values) == len(set(bars))
