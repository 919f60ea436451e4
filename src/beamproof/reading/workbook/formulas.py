"""The sheet of formulas, as the settings would give them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from beamproof.basics.errors import suggestion
from beamproof.basics.notes import Note, later
from beamproof.reading.files.cells import Sheet, tidy
from beamproof.reading.values.columns import as_text
from beamproof.reading.workbook.pages import Page
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.spellings import words

KEYS = {
    "label": later("name in the report"),
    "formula": later("formula, typed as in Excel, in N, mm and MPa"),
    "fit": later("coefficients to fit, with starting values"),
    "predicts": later("the result that it predicts, unless it is built on a method"),
    "valid": later("its range, such as a_d <= 3"),
    "independent": later("without coefficients to fit: yes, if none of its numbers came from these tests"),
    "source": later("where it is from"),
    "id": later("its id in commands and result tables, if you want to choose one"),
}
STARTING_VALUE = re.compile(r"([^\W\d]\w*)(?:\s*[=:]\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?))?")

CELL_NAME = re.compile(r"(?<![\w.])[A-Z]{1,3}\d+(?![\w(])")
TAKEN_BY_EXCEL = Note(
    "the spreadsheet took this for a formula of its own, and names such as k1 for its cells. Type it again without "
    "the leading =."
)


class TypedRow(NamedTuple):
    id: str
    settings: dict[str, Any]
    cells: dict[str, Note]


def as_typed(sheet: Sheet) -> Sheet:
    """A cell that has lost its text format takes a leading = for one of Excel's own formulas."""
    rows = [list(row) for row in sheet.rows]
    typed = sheet.formulas
    for (row, column), text in typed.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = tidy(text)
    errors, unstored = ([place for place in places if place not in typed] for places in (sheet.errors, sheet.unstored))
    return replace(sheet, rows=rows, errors=errors, unstored=unstored)


def formulas_on(page: Page, quantities: Mapping[str, Quantity]) -> Iterator[TypedRow]:
    """Those whose cells have no problem."""
    for column in [column for column in page.columns.values() if column.name not in KEYS]:
        page.complain(page.top, column.index_, Note("the headers of this sheet are: {names}.", names=list(KEYS)))
    columns, ids = {key: page.columns[key].index_ for key in KEYS if key in page.columns}, set()
    for cell in [cell for cell in page.sheet.errors if cell[0] > page.top and cell[1] == columns.get("formula")]:
        del page.problems[cell]  # xls and ods give no text of such a formula
        page.complain(*cell, TAKEN_BY_EXCEL)
    for row in page.rows:
        given: dict[str, Any] = {
            key: text for key, at in columns.items() if (text := as_text(page.sheet.cell(row, at)))
        }
        name = "_".join(re.findall(r"\w+", given.get("label", ""))) or f"row{row + 1}"
        id = given.pop("id", f"own.{name}")
        problems = _read(given, quantities)
        cell = row, columns["formula"]
        cell_names = CELL_NAME.findall(page.sheet.formulas.get(cell, ""))
        if set(cell_names) - {*quantities, *given.get("fit", ())}:
            problems["formula"] = TAKEN_BY_EXCEL
        if id in ids:
            problems["label"] = Note("another formula has this name too. Rename one.")
        if not re.fullmatch(r"\w+\.\w[\w.-]*", id):
            problems["id"] = Note("write subject.name in letters, digits and _, as in shear.mine, or leave it empty.")
        ids.add(id)
        for key, problem in problems.items():
            page.complain(row, columns.get(key, columns["formula"]), problem)
        if not any(at == row for at, _ in page.problems):
            yield TypedRow(id, given, {key: page.place(row, at) for key, at in columns.items()})


def _read(given: dict[str, Any], quantities: Mapping[str, Quantity]) -> dict[str, Note]:
    """Turn the texts into settings, and give the problem of each key."""
    problems = {} if "formula" in given else {"formula": Note("it is empty. Type the formula, or empty the row.")}
    if "fit" in given:
        found = [STARTING_VALUE.fullmatch(part.strip()) for part in re.split("[,;、]", given["fit"].strip("{},; "))]
        given["fit"] = {one[1]: float(one[2] or 1) for one in found if one}
        if not all(found):
            problems["fit"] = Note("write each coefficient with a rough starting value, as in k1=1, k2=0.")
    if "independent" in given:
        yes, no = ([value, *words("choices", "confined", value)] for value in ("yes", "no"))
        answer = given["independent"].casefold()
        given["independent"] = answer in yes
        if answer not in yes + no:
            problems["independent"] = Note("Choose from the cell's list.")
        elif answer in yes and "fit" in given:
            problems["independent"] = Note("a formula with coefficients to fit is not independent. Empty this cell.")
    results = [name for name, one in quantities.items() if one.measured and (one.declared or name.endswith("_test"))]
    if "predicts" in given and (name := given["predicts"].split(" ")[0]) not in results:
        problems["predicts"] = Note("'{name}' is no test result.{hint}", name=name, hint=suggestion(name, results))
    elif "predicts" in given:
        given["predicts"] = name
    return problems
