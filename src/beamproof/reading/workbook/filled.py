"""A filled-in workbook: its beams with their load steps, its formulas, and all that is wrong with it."""

from pathlib import Path

import numpy as np
import pandas as pd

from beamproof.basics.errors import PLACED, raise_together
from beamproof.basics.notes import Note, Text, later
from beamproof.reading.dataset import LOAD_STEPS, ColumnRead, Dataset, Provenance
from beamproof.reading.description import Declared, Description, vocabulary
from beamproof.reading.files.opening import read_sheets
from beamproof.reading.layout.headings import HEADED
from beamproof.reading.values.columns import ReadColumn
from beamproof.reading.values.completing import as_dataset, complete, correct, fill_gaps
from beamproof.reading.workbook import MOST_PROBLEMS, mark_in
from beamproof.reading.workbook.checks import check_beams, check_span_ratios, check_steps
from beamproof.reading.workbook.formulas import as_typed, formulas_on
from beamproof.reading.workbook.pages import Page
from beamproof.reading.workbook.values import declared_by, is_an_earlier_variable, values_of
from beamproof.vocabulary.derivations import derive
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.spellings import words
from beamproof.vocabulary.statics import restrained_in
from beamproof.vocabulary.subjects import WORKBOOKS
from beamproof.vocabulary.table import ASSUMED, MEASURED, ORIGIN, Table, present, put, with_gaps

OWN_SERIES = "Own tests"
FIRST_HEADERS = {"specimens": "specimen", "steps": "specimen", "formulas": "formula"}
NO_SHEET = later("it has no sheet '{name}'. Give the sheet of the specimens that name again.")
WRONG_SHEET = later("this column belongs on the sheet '{name}'.")


class Filled:
    """Without `every_step` only the top of a long sheet of load steps is read, which tells its columns."""

    def __init__(self, path: Path, every_step: bool = True) -> None:
        self.format, key = mark_in(path)
        self.file, self.subject = path.name, WORKBOOKS[key]
        sheets = {sheet.name: sheet for sheet in read_sheets(path, "", "")}
        self.pages: dict[str, Page] = {}
        for key, first in FIRST_HEADERS.items():
            for name in [name for name in words("workbook", key) if name in sheets][:1]:
                sheet = sheets.pop(name)
                if not sheet.is_whole and (every_step or key != "steps"):
                    sheet = next(one for one in read_sheets(path, name, "") if one.name == name)
                self.pages[key] = Page(path.name, as_typed(sheet) if key == "formulas" else sheet, first)
        self.other_sheets = [
            name for name, one in sheets.items() if one.rows and name not in words("workbook", "guide")
        ]
        self.declared: dict[str, Declared] = {}
        self.beams = self._table("specimens", {})
        self.steps = self._table("steps", self.beams)
        self.peaks: dict[str, float] = {}
        if "specimen" in self.beams:
            derived = self._derived()
            check_beams(self.pages["specimens"], self.beams, self.subject)
            check_span_ratios(self.pages["specimens"], self.beams, derived)
            self.peaks = {name: peak for name, peak in zip(derived["specimen"], _peaks(derived), strict=True) if name}
        if "specimen" in self.steps:
            names = pd.Series(self.steps["specimen"], dtype=object).ffill()  # a name holds for the rows below it
            self.steps["specimen"] = names.to_numpy(dtype=object, na_value=None)
            check_steps(self.pages["steps"], self.steps, self.peaks)
        page = self.pages.get("formulas")
        self.formulas = list(formulas_on(page, vocabulary(self.declared))) if page else []

    @property
    def problems(self) -> list[Text]:
        found: list[Text] = [page.problems[at] for page in self.pages.values() for at in sorted(page.problems)]
        if "specimens" not in self.pages:
            names = Note("{items: or }", items=words("workbook", "specimens"))
            return [Note(PLACED, place=self.file, what=Note(NO_SHEET, name=names)), *found]
        return found

    def _table(self, key: str, beams: Table) -> Table:
        """Without the empty columns. `beams` is the table of specimens, if this is that of their steps."""
        page, at_steps = self.pages.get(key), key == "steps"
        if not page:
            return {"row": np.array([], dtype=int)}
        table: Table = {"row": np.array(page.rows, dtype=int) + 1}
        for name, column in page.columns.items():
            if (name not in QUANTITIES or is_an_earlier_variable(page, column, self.format)) and name not in beams:
                if not (declared := declared_by(page, column, at_steps)):
                    continue
                self.declared[name] = declared
            quantity = vocabulary(self.declared)[name]
            values = values_of(page, column, quantity)
            is_stepped = name == "F" or quantity.kind.is_curve
            is_misplaced = name in beams if quantity.declared and at_steps else is_stepped != at_steps
            if name != "specimen" and is_misplaced and present(values).any():
                other = self.pages.get("specimens" if at_steps else "steps")
                right = other.sheet.name if other else words("workbook", "steps")[0]
                page.complain(page.top, column.index_, Note(WRONG_SHEET, name=right))
            elif name == "specimen" or present(values).any():
                place = Note(HEADED, line=page.column_place(column.index_), header=column.header)
                put(table, name, present(values), values, Note(MEASURED, how=place))
        return table

    def _derived(self) -> Table:
        """The beams, with all that follows from their cells."""
        table = {name: values for name, values in self.beams.items() if name not in self.declared}
        fill_gaps(self.file, table, Description())
        derive(table)
        return table

    def dataset(self, name: str, described: Description) -> Dataset:
        raise_together(self.problems, MOST_PROBLEMS)
        description = described.model_copy(update={"quantities": self.declared | described.quantities})
        table = self._joined()
        units = {name: one.unit for page in self.pages.values() for name, one in page.columns.items()}
        columns = {name: ReadColumn(table[name], unit, {}) for name, unit in units.items() if name in table}
        findings = correct(self.file, table, columns, description)
        findings += fill_gaps(self.file, table, description)
        findings += complete(self.file, table, description)
        derive(table, description.quantities)
        unread = [place for page in self.pages.values() for place in page.unread]
        provenance = Provenance(
            file=self.file,
            source=description.source,
            reference=description.reference,
            columns=[one for page in self.pages.values() for one in self._columns_read(page)],
            declared=description.quantities,
            unread_sheets=self.other_sheets,
            remarks=[Note("{place} has no header, so it is not read", place=one) for one in unread],
            doubts=[doubt for page in self.pages.values() for doubt in page.doubts],
            is_workbook=True,
        )
        return as_dataset(name, table, findings, provenance)

    def _columns_read(self, page: Page) -> list[ColumnRead]:
        filled = (
            self.beams if page is self.pages["specimens"] else self.steps if page is self.pages.get("steps") else {}
        )
        return [
            ColumnRead(
                str(page.column_place(one.index_)), one.header, name, one.unit, "", page.column_place(one.index_)
            )
            for name, one in page.columns.items()
            if name in filled
        ]

    def _joined(self) -> Table:
        """Each beam has a row with its own results, and then one for each load step."""
        beams, steps, quantities = dict(self.beams), self.steps, vocabulary(self.declared)
        count, place = len(beams["row"]), {name: at for at, name in enumerate(beams["specimen"])}
        beams["series"] = np.array([label or OWN_SERIES for label in beams.get("series", [None] * count)], object)
        if "Ef" in beams and "bar_material" not in beams:
            put(beams, "bar_material", beams["Ef"] > 0, "frp", beams[ORIGIN + "Ef"])
        owner = np.array([*range(count), *(place[name] for name in steps.get("specimen", []))], dtype=int)
        is_step = np.arange(len(owner)) >= count
        table = {name: values[owner] for name, values in beams.items()}
        table["row"] = np.concatenate([beams["row"], LOAD_STEPS + steps["row"]])
        for name in [name for name in quantities if name != "specimen"]:
            if name in steps:
                at = np.maximum(np.arange(len(owner)) - count, 0)
                put(table, name, is_step & present(steps[name])[at], steps[name][at], steps[ORIGIN + name][at])
            elif name in beams and quantities[name].measured and name != "F_u":
                table[name] = np.where(is_step, None if quantities[name].is_text else np.nan, table[name])
                table[ORIGIN + name] = np.where(is_step, "", table[ORIGIN + name])
        if "F" in table:
            self._put_peaks(table, owner)
        order = np.argsort(owner, kind="stable")
        return {
            name: values[order]
            for name, values in table.items()
            if name not in (ORIGIN + "specimen", ORIGIN + "series")
        }

    def _put_peaks(self, table: Table, owner: np.ndarray) -> None:
        """The peak of a curve is the beam's load at failure, since readings often end well before it."""
        largest = np.full(len(owner), np.nan)
        np.fmax.at(largest, owner, table["F"])
        peaks = np.array(list(self.peaks.values()))[owner]
        for name in [name for name in ("P_symmetric", "V_test", "M_u_test") if name in table]:
            gaps = ~present(with_gaps(table)["F_u"]) & present(table[name])[owner] & present(peaks)
            put(table, "F_u", gaps, peaks, table[ORIGIN + name][owner])
        gaps = ~present(with_gaps(table)["F_u"]) & present(largest[owner])
        put(table, "F_u", gaps, largest[owner], Note(ASSUMED, how=Note("the largest load of the curve")))


def _peaks(beams: Table) -> np.ndarray:
    """The total load at failure."""
    load, shear, moment, a = (with_gaps(beams)[name] for name in ("P_symmetric", "V_test", "M_u_test", "a"))
    return np.select([present(load) | restrained_in(beams), present(shear)], [load, 2 * shear], 2 * moment / a)
