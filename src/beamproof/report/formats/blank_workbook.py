"""The workbook for a user to fill in. Its columns come from the vocabulary."""

import io
import tempfile
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from beamproof.basics.notes import later
from beamproof.methods.catalogue import built_in
from beamproof.reading.workbook import MARK
from beamproof.reading.workbook.formulas import KEYS
from beamproof.reading.workbook.pages import NOTES, SPARE
from beamproof.report.figures import drawing
from beamproof.report.figures.sketches import sketch_of
from beamproof.report.language import as_typed, speaking, symbol_of
from beamproof.report.markup import plain
from beamproof.report.text import width
from beamproof.vocabulary.quantities import QUANTITIES, Quantity, columns_of
from beamproof.vocabulary.spellings import words
from beamproof.vocabulary.subjects import SUBJECTS, Subject

ROWS, SPARE_COLUMNS = 2000, 4
NEEDED, OPTIONAL, OWN = "#FFE2A8", "#E8EDF3", "#DDF0DA"
GUIDE_COLUMNS, GUIDE_WIDTH = 13, 11.5
STEPS = {
    "specimens": later(
        "Sheet '{specimens}': a row for each specimen, with measured values in the units of the headers. Fill the "
        "yellow columns, marked *, and the results that you measured. Leave the rest empty."
    ),
    "beams": later(
        "Loads are the total on the beam. For one load at midspan, a is l0/2. The effective depth d follows from the "
        "cover and the bars, and moments from the loads, unless you give them."
    ),
    "bars": later(
        "Bars: 2C16+1C12 is two of 16 mm and one of 12 mm. Stirrups: A8@100(2) is two legs of 8 mm, 100 mm apart; "
        "write none if there are none. The letter is the grade: A plain, C ribbed."
    ),
    "own": later(
        "A variable of your own goes in a green column: its meaning above, and a header such as r [%] below. The name "
        "of a result of your own ends in _test, as in slip_test [mm]."
    ),
    "steps": later("Sheet '{steps}', if you have curves: a row for each specimen and load."),
    "formulas": later(
        "Sheet '{formulas}', if you propose one: use the bold names of row 2, not the symbols above them, and others "
        "such as {names}. It works in N, mm and MPa, so a 30 under [%] enters it as 0.3. It may build on {methods}."
    ),
    "run": later(
        "Save, and type: {command}   The report is then reports/report.docx. For more specimens, add rows and "
        "run again."
    ),
}


def blank_workbook(subject: Subject, language: str, command: str, examples: Sequence[dict[str, str]] = ()) -> bytes:
    """`examples` are rows to fill in, by header. With them comes the Guide's formula."""
    content = io.BytesIO()
    with speaking(language), xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        workbook.set_custom_property("beamproof", MARK.format(subject=subject.key))
        Writer(workbook, subject, language, examples).write(command)
    return content.getvalue()


class Writer:
    def __init__(
        self, workbook: xlsxwriter.Workbook, subject: Subject, language: str, examples: Sequence[dict[str, str]]
    ) -> None:
        self.workbook, self.subject, self.language, self.examples = workbook, subject, language, examples
        self.names = {key: self.words("workbook", key)[0] for key in ("guide", "specimens", "steps", "formulas")}
        asked = columns_of(subject.key)
        self.at_steps = [one for one in asked if one.name == "F" or one.kind.is_curve]
        self.of_beams = [one for one in asked if one not in self.at_steps]

    def words(self, *keys: str) -> list[str]:
        return words(*keys, of=self.language) or words(*keys, of="en")

    def style(self, **style: Any) -> Any:
        return self.workbook.add_format({"valign": "vcenter"} | style)

    def write(self, command: str) -> None:
        self.guide(self.sheet("guide"), command)
        is_common = [one.measured or self.is_needed(one) or one.name == "d" for one in self.of_beams]
        common, rare = (
            [one for one, is_so in zip(self.of_beams, is_common, strict=True) if is_so == wanted]
            for wanted in (True, False)
        )
        self.table(self.sheet("specimens"), [*common, *[None] * SPARE_COLUMNS, *rare], self.examples)
        if self.at_steps:
            self.table(self.sheet("steps"), [self.of_beams[0], *self.at_steps, None, None])
        self.formulas(self.sheet("formulas"))

    def sheet(self, key: str) -> Worksheet:
        sheet = self.workbook.add_worksheet(self.names[key])
        sheet.set_landscape()
        if key != "guide":
            sheet.freeze_panes(2, 1)
            sheet.set_row(0, 78)
            sheet.set_row(1, 20)
        return sheet

    def is_needed(self, quantity: Quantity) -> bool:
        return f"{self.subject.key}*" in quantity.asked.split()

    def heading(
        self, sheet: Worksheet, index: int, meaning: str, header: str, colour: str, cells: Any, wide: float = 0
    ) -> None:
        shared = {"bg_color": colour, "border": 1, "border_color": "#999999", "align": "center", "num_format": "@"}
        sheet.set_column(index, index, wide or max(width(header) + 3, min(width(meaning) / 3.5 + 5, 22), 11), cells)
        sheet.write_string(0, index, meaning, self.style(text_wrap=True, font_size=10, **shared))
        sheet.write(1, index, header or None, self.style(bold=True, **shared))

    def table(self, sheet: Worksheet, columns: list[Quantity | None], rows: Sequence[dict[str, str]] = ()) -> None:
        text, number = self.style(num_format="@", align="center"), self.style(align="center")
        for index, one in enumerate(columns):
            if one is None:
                self.heading(sheet, index, as_typed("your own variable or result") + SPARE, "", OWN, number, 14)
                continue
            self.heading(
                sheet,
                index,
                self.meaning(one),
                one.label,
                NEEDED if self.is_needed(one) else OPTIONAL,
                text if one.is_text else number,
            )
            sheet.write_column(2, index, [self.cell(one, row.get(one.label, "")) for row in rows])
            if rule := self.rule(one, is_at_steps=sheet.name == self.names["steps"]):
                sheet.data_validation(2, index, ROWS, index, rule | {"error_type": "warning"})
        self.heading(sheet, len(columns), as_typed("remarks, which are not read"), NOTES, OPTIONAL, text, 24)

    def cell(self, quantity: Quantity, text: str) -> str | float | None:
        if quantity.name == "failure_mode":  # the lists of all languages start alike
            return dict(zip(words("workbook", self.subject.key, of="en"), self.choices(quantity), strict=False))[text]
        return None if not text else text if quantity.is_text else float(text)

    def meaning(self, quantity: Quantity) -> str:
        unit = "" if quantity.unit in ("-", "text") else f" ({quantity.unit})"
        lines = [as_typed(quantity.meaning), "" if quantity.is_text else plain(symbol_of(quantity.name)) + unit]
        instead = [one.name for one in self.of_beams if one.name in quantity.instead]
        if self.is_needed(quantity):
            lines.append(as_typed("* or {names}", names=", ".join(instead)) if instead else "*")
        return "\n".join(filter(None, lines))

    def choices(self, quantity: Quantity) -> list[str]:
        if quantity.name == "failure_mode":
            return self.words("workbook", self.subject.key)
        if quantity.name == self.subject.kind_of_test:
            return [self.in_words("test_forms", form) for form in ("pull-out", "beam")]
        return [self.in_words("choices", quantity.name, value) for value in quantity.choices]

    def in_words(self, *keys: str) -> str:
        return keys[-1] if self.language == "en" else next(iter(words(*keys, of=self.language)), keys[-1])

    def rule(self, quantity: Quantity, is_at_steps: bool) -> dict[str, Any]:
        if quantity.name == "specimen" and is_at_steps:
            return {"validate": "list", "source": f"='{self.names['specimens']}'!$A$3:$A${ROWS}"}
        if quantity.is_text:
            return {"validate": "list", "source": choices} if (choices := self.choices(quantity)) else {}
        low, high = (float(f"{end / quantity.scale:.6g}") for end in quantity.plausible)
        message = as_typed(
            "Usual values are {low:g} to {high:g} {unit}.", low=low, high=high, unit=quantity.unit.strip("-")
        )
        least = 0 if quantity.may_be_zero else low
        return {
            "validate": "decimal",
            "criteria": "between",
            "minimum": least,
            "maximum": high,
            "error_message": message,
        }

    def results(self) -> list[str]:
        asked = {one.name for one in (*self.of_beams, *self.at_steps)}
        found = [name for name, one in SUBJECTS.items() if asked & {quantity.name for quantity in one.quantities}]
        return sorted(found, key=lambda name: name != self.subject.result)

    def formulas(self, sheet: Worksheet) -> None:
        widths = {"label": 16, "formula": 56, "fit": 22, "predicts": 20, "valid": 20, "independent": 22}
        lists = {
            "predicts": self.results(),
            "independent": [self.in_words("choices", "confined", value) for value in ("yes", "no")],
        }
        for index, (key, meaning) in enumerate(KEYS.items()):
            sheet.write(2, index, self.example_formula().get(key) if self.examples else None)
            colour, star = (NEEDED, "\n*") if key == "formula" else (OPTIONAL, "")
            self.heading(
                sheet, index, as_typed(meaning) + star, key, colour, self.style(num_format="@"), widths.get(key, 18)
            )
            if key in lists:
                rule = {"validate": "list", "source": lists[key], "error_type": "warning"}
                sheet.data_validation(2, index, ROWS, index, rule)

    def guide(self, sheet: Worksheet, command: str) -> None:
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 1)
        sheet.set_column(0, GUIDE_COLUMNS - 1, GUIDE_WIDTH)
        sheet.write_string(0, 0, as_typed(self.subject.title), self.style(bold=True, font_size=14))
        sheet.write_string(
            0, GUIDE_COLUMNS - 3, MARK.format(subject=self.subject.key), self.style(font_color="#999999")
        )
        results = self.results()
        codes = [id for id, one in built_in().items() if one.predicts in results and id.endswith("gb50010_2010")]
        fields = self.names | {
            "command": command,
            "names": "d, ft, As, a_d (a/d), rho_l, rho_v (ρsv)" if self.subject.is_of_beams else "ft, la_db (la/db)",
            "methods": as_typed(
                "a method, such as {names}",
                names=", ".join(codes or ["bond.mc2010"]),
            ),
        }
        keys = [key for key in STEPS if self.subject.is_of_beams or key not in ("beams", "bars", "steps")]
        for row, key in enumerate(keys, 1):
            text = f"{row}. {as_typed(STEPS[key], **fields)}"
            sheet.merge_range(row, 0, row, GUIDE_COLUMNS - 1, text, self.style(text_wrap=True, bold=key == "run"))
            sheet.set_row(row, 4 + 15 * (1 + width(text) // int(GUIDE_COLUMNS * GUIDE_WIDTH)))
        self.example(sheet, len(keys) + 1)
        with tempfile.TemporaryDirectory() as folder:
            drawing.save(sketch_of(self.subject), Path(folder) / "sketch")
            image = io.BytesIO((Path(folder) / "sketch.png").read_bytes())
        about = {
            "image_data": image,
            "y_offset": 8,
            "x_scale": 1.3,
            "y_scale": 1.3,
            "object_position": 3,
            "description": as_typed("The symbols"),
        }
        sheet.insert_image(len(keys) + 6, 1, "sketch.png", about)

    def example_formula(self) -> dict[str, str]:
        assert self.subject.example
        _, formula, fit, predicts = self.subject.example
        return {"label": as_typed("Proposed"), "formula": formula, "fit": fit, "predicts": predicts}

    def example(self, sheet: Worksheet, row: int) -> None:
        assert self.subject.example
        specimen, formula, *_ = self.subject.example
        cells = {
            QUANTITIES[name].label: self.in_words("choices", name, value) if isinstance(value, str) else value
            for name, value in specimen.items()
        }
        cells = {"specimen": "B-1", **cells, "failure_mode": self.choices(QUANTITIES["failure_mode"])[0]}
        cells |= {"r [%]": 30} if formula.endswith("r)") else {}
        box = {"border": 1, "border_color": "#999999", "align": "center", "shrink": True}
        head, body = self.style(bg_color=OPTIONAL, **box), self.style(**box)
        sheet.write_string(row, 0, as_typed("An example, which is made up and is not read:"), self.style(italic=True))
        sheet.write_row(row + 1, 0, list(cells), head)
        sheet.write_row(row + 2, 0, list(cells.values()), body)
        typed = self.example_formula()
        for (key, text), (first, last) in zip(typed.items(), ((0, 1), (2, 6), (7, 8), (9, 10)), strict=True):
            sheet.merge_range(row + 3, first, row + 3, last, key, head)
            sheet.merge_range(row + 4, first, row + 4, last, text, body)
