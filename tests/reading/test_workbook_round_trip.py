"""Whatever is typed into any column of any workbook is read back."""

import io
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from odf.namespaces import nsdict
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from workbooks import blank

from beamproof import read_table
from beamproof.reading.files.opening import read_sheets
from beamproof.study.folder import Study
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import WORKBOOKS

LIBREOFFICE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
SIZES = {"kN": 1e3, "kN·m": 1e6, "%": 0.01, "GPa": 1e3}
# One beam whose cells agree with each other, in the units of the headers. Any other column gets a usual value.
NUMBERS = {"b": 200, "h": 400, "d": 350, "a": 875, "a_d": 2.5, "l0": 2700, "cover": 25, "db": 16, "la": 80}
NUMBERS |= {"fc_cube": 45, "fc_cyl": 36, "fc_prism": 34, "tau_test": 15, "P_pullout": 60}
NUMBERS |= {"P_cr": 50, "P_diagonal": 120, "P_y": 180, "P_symmetric": 220, "V_test": 110}
NUMBERS |= {"M_cr_test": 22, "M_y_test": 79, "M_u_test": 96, "w_max_test": 0.3, "w_mean_test": 0.15}
NOTATION = {"bars": "3C25", "bars_comp": "2C10", "stirrups": "A8@150(2)", "horizontal_bars": "C8@150"}
NOTATION |= {"opening_size": "200×100"}
TEXTS = ["甲 1", "007", "a=b", "O'Neil", "C30/37", "<i>x</i>", "1-2"]
SPARE = {
    "specimens": [["r [%]", "age [d]", "mix", "slip_test [mm]"], ["掺量 [-]", "bolt_test [kN]", "E2 [GPa]", "note2"]],
    "steps": [["wd_test [mm]", "minutes [min]"], ["gauge", "strain_test [-]"]],
}


def typed_into(sheet, names, rng, spare, given):
    """Fill every column for these specimens, and give what each should be read as."""
    lists = {
        cells.min_col: rule.formula1.strip('"').split(",")
        for rule in sheet.data_validations.dataValidation
        for cells in rule.sqref.ranges
        if rule.type == "list"
    }
    spare, expected = iter(spare), {}
    for head in sheet[2]:
        head.value = head.value or next(spare)
        name, _, unit = head.value.rstrip("]").partition(" [")
        one, count = QUANTITIES.get(name), len(names)
        if name in given:
            values = given[name]
        elif unit:
            usual = NUMBERS.get(name) or (np.sqrt(np.prod(one.plausible)) / SIZES.get(unit, 1) if one else 30)
            values = [float(f"{value:.4g}") for value in usual * rng.uniform(0.99, 1.01, count)]
        else:
            values = rng.choice(lists.get(head.column) or [NOTATION.get(name, text) for text in TEXTS], count).tolist()
        for row, value in enumerate(values, 3):
            cell = sheet.cell(row, head.column, value)
            if unit == "%" and rng.random() < 0.5:
                cell.value, cell.number_format = value / 100, "0.0%"
        if name not in (*NOTATION, "notes") and not (one and one.choices):
            expected[name] = np.array(values) * SIZES.get(unit, 1) if unit else values
    return pd.DataFrame(expected)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("subject", list(WORKBOOKS))
def test_every_column_of_every_sheet_is_read_back(tmp_path, subject, seed):
    rng, book = np.random.default_rng(seed), openpyxl.load_workbook(io.BytesIO(blank(subject, ["en", "zh"][seed % 2])))
    names = rng.permutation(TEXTS)[: rng.integers(2, 6)].tolist()
    beams = typed_into(book.worksheets[1], names, rng, SPARE["specimens"][seed // 2], {"specimen": names})
    steps = pd.DataFrame()
    if subject != "bond":
        owners = np.repeat(names, 4).tolist()
        given = {"specimen": owners, "F": [40, 80, 120, 160] * len(names)}
        steps = typed_into(book.worksheets[2], owners, rng, SPARE["steps"][seed // 2], given)
    own = SPARE["specimens"][seed // 2][0].split()[0]
    formula = [f"Mine {seed}", f"k1*ft*(1 + k2*{own})", "k1=2, k2=0", WORKBOOKS[subject].result, f"{own} < 9000%", None]
    for column, text in enumerate([*formula, "Generated 2026", "own.chosen"], 1):
        book.worksheets[-1].cell(3, column, text)
    (tmp_path / "data/raw").mkdir(parents=True)
    book.save(tmp_path / "data/raw/tests.xlsx")

    table = read_table(tmp_path / "data/raw/tests.xlsx")
    for expected, rows in ((beams, table["row"] < 1000), (steps, table["row"] > 1000)):
        read = table.loc[rows, list(expected)].reset_index(drop=True)
        pd.testing.assert_frame_equal(read, expected, check_dtype=False, check_column_type=False, rtol=1e-12)
    Study(tmp_path).check()
    read = Study(tmp_path).settings.formulas["own.chosen"]
    assert [read.label, read.formula, read.predicts, *read.valid] == formula[:2] + formula[3:5]
    assert (read.fit, read.source) == ({"k1": 2, "k2": 0}, "Generated 2026")


def as_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["a_x000A_b", 0.25, 38.7, "#N/A", True, "merged"])
    book.active["B1"].number_format, book.active["C1"].number_format = "0%", "yyyy-mm-dd"
    book.active.merge_cells("F1:G3")
    book.save(path)


def as_strict_xlsx_with_an_odd_fill(path):
    as_xlsx(usual := io.BytesIO())
    changes = {
        b"schemas.openxmlformats.org/spreadsheetml/2006/main": b"purl.oclc.org/ooxml/spreadsheetml/main",
        b"schemas.openxmlformats.org/officeDocument/2006/relationships": b"purl.oclc.org/ooxml/officeDocument/relationships",  # noqa: E501
        b"</fills>": b"<fill/></fills>",
    }
    with zipfile.ZipFile(usual) as old, zipfile.ZipFile(path, "w") as new:
        for part in old.namelist():
            content = old.read(part)
            for before, after in changes.items():
                content = content.replace(before, after)
            new.writestr(part, content)


def as_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for column, (value, code) in enumerate([("a\nb", "@"), (0.25, "0%"), (38.7, "yyyy-mm-dd")]):
        sheet.write(0, column, value, xlwt.easyxf("", code))
    sheet.row(0).set_cell_error(3, "#N/A!")
    sheet.write(0, 4, True)
    sheet.write_merge(0, 2, 5, 6, "merged")
    book.save(path)


def as_ods(path):
    document, table, row = OpenDocumentSpreadsheet(), Table(name="Sheet"), TableRow()
    error, merged = (
        TableCell(valuetype="string"),
        TableCell(valuetype="string", numberrowsspanned=3, numbercolumnsspanned=2),
    )
    nsdict[LIBREOFFICE] = "calcext"
    error.attributes[LIBREOFFICE, "value-type"] = "error"
    error.get_nsprefix(LIBREOFFICE)
    merged.addElement(P(text="merged"))
    cells = [TableCell(valuetype="string", stringvalue="a\nb"), TableCell(valuetype="percentage", value=0.25)]
    cells += [TableCell(valuetype="date", datevalue="1900-02-06T16:48:00"), error]
    for cell in [*cells, TableCell(valuetype="boolean", booleanvalue=True), merged, CoveredTableCell()]:
        row.addElement(cell)
    table.addElement(row)
    document.spreadsheet.addElement(table)
    document.save(path)


@pytest.mark.parametrize("save", [as_xlsx, as_strict_xlsx_with_an_odd_fill, as_xls, as_ods])
def test_each_format_gives_the_same_cells(tmp_path, save):
    save(path := tmp_path / ("t.xlsx" if "xlsx" in save.__name__ else f"t.{save.__name__[3:]}"))
    (sheet,) = read_sheets(path, "", "")
    assert sheet.rows == [["a\nb", 0.25, datetime(1900, 2, 6, 16, 48), "", True, "merged"]]
    assert type(sheet.rows[0][1]).__name__ == "Percent"
    assert (sheet.errors, sheet.merged) == ([(0, 3)], [((0, 5), (2, 6))])
