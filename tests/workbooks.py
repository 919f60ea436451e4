"""The workbook, filled in with generated beams as a user would."""

from functools import cache

import openpyxl
from helpers import write

from beamproof.report.formats.blank_workbook import blank_workbook
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.subjects import WORKBOOKS

BEAM = {"b": 150, "h": 300, "a": 800, "l0": 2400, "cover": 25, "bars": "2C16", "stirrups": "A8@100(2)", "fy": 450}
BEAMS = [
    BEAM | {"specimen": f"L{n}", "fc_cube": 35 + n, "P_symmetric": 120 - 2 * n, "failure_mode": "flexure", "r": 20 * n}
    for n in range(6)
]
STEPS = [
    {"specimen": "L1", "F": 40, "delta_test": 2.5, "w_max_test": 0.1},
    {"F": 60, "delta_test": 4.1},
    {"specimen": "L0", "F": 50, "w_max_test": 0.15},
]
FORMULA = {"label": "Mine", "formula": "flexure.gb50010_2010 * (k1 - k2*r)", "fit": "k1=1，k2=0"}


@cache
def blank(subject, language):
    return blank_workbook(WORKBOOKS[subject], language, "beamproof run")


def cell(sheet, name, row):
    """Under the header of that name. A new name takes a spare column, in % unless it has a unit."""
    name, _, unit = name.partition(" ")
    headers = [str(one.value).split(" ")[0] for one in sheet[2]]
    if name not in headers:
        sheet.cell(2, headers.index("None") + 1, f"{name} {unit or '[%]'}")
        return cell(sheet, name, row)
    return sheet.cell(row, headers.index(name) + 1)


def filled(folder, beams=BEAMS, steps=STEPS, formulas=(FORMULA,), edit=None, subject="flexure", language="en"):
    path = write(folder / "data/raw/tests.xlsx", "")
    path.write_bytes(blank(subject, language))
    write(folder / "study.yaml", f"language: {language}\nmethods: ['own.*', '*.gb50010_2010']\n")
    book = openpyxl.load_workbook(path)
    for sheet, rows in zip(book.worksheets[1:], [beams, *[steps] * (subject != "bond"), formulas], strict=True):
        for row, values in enumerate(rows, 3):
            for name, value in values.items():
                cell(sheet, name, row).value = value
    if edit:
        edit(book.worksheets[1])
    book.save(path)
    return path


def table_of(path):
    return {name: values.to_numpy() for name, values in read_dataset(path).specimens.items()}
