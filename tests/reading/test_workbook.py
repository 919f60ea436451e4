"""The workbook, filled in with generated beams as a user would, and after what spreadsheets do to it."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from helpers import command, result, write
from openpyxl.utils import get_column_letter
from workbooks import BEAMS, FORMULA, cell, filled, table_of

from beamproof.basics.errors import InputError
from beamproof.reading.workbook import mark_in
from beamproof.report.language import on_the_terminal
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study
from beamproof.vocabulary.failures import NOT_UNDERSTOOD
from beamproof.vocabulary.subjects import WORKBOOKS


def numbers(path):
    table = table_of(path)
    return {name: values.round(9).tobytes() for name, values in table.items() if values.dtype == float}


def test_beams_and_their_load_steps(tmp_path):
    table = table_of(filled(tmp_path))
    assert list(table["specimen"][:6]) == ["L0", "L0", "L1", "L1", "L1", "L2"]
    assert set(table["d"]) == {300 - 25 - 8 - 16 / 2} and table["r"][2] == pytest.approx(0.2)
    np.testing.assert_allclose(table["M_u_test"][:5], [120e3 * 400, np.nan, 118e3 * 400, np.nan, np.nan])
    np.testing.assert_allclose(table["w_max_test"][:5], [np.nan, 0.15, np.nan, 0.1, np.nan])
    assert (table["F"][4], table["F_u"][4], table["delta_test"][4]) == (60e3, 118e3, 4.1)


def moved(sheet):
    letter = cell(sheet, "b", 1).column_letter
    sheet.move_range(f"{letter}1:{letter}20", cols=50)


def hidden(sheet):
    sheet.column_dimensions[cell(sheet, "h", 1).column_letter].hidden = True


def deleted(sheet):
    for name in ("Ef", "d", "notes"):
        sheet.delete_cols(cell(sheet, name, 1).column)
    sheet.delete_rows(1)


def pasted(sheet):
    for row in range(3, 9):
        cell(sheet, "b", row).value = " １５０ "
        cell(sheet, "h", row).number_format = "yyyy-mm-dd"
        cell(sheet, "fy", row).number_format = "0%"
        share = cell(sheet, "r", row)
        share.value, share.number_format = share.value / 100, "0%"


def merged(sheet):
    letter = cell(sheet, "l0", 1).column_letter
    sheet.merge_cells(f"{letter}3:{letter}8")


@pytest.mark.parametrize("edit", [moved, hidden, deleted, pasted, merged])
def test_the_habits_of_excel_change_nothing(tmp_path, edit):
    assert numbers(filled(tmp_path / "edited", edit=edit)) == numbers(filled(tmp_path / "plain"))


def test_the_mark_is_found_where_a_program_drops_the_properties_and_writes_text_in_its_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "tests.xlsx", {"constant_memory": True}) as book:
        book.add_worksheet("Guide").write("K1", "beamproof workbook 1: bond")
    assert mark_in(tmp_path / "tests.xlsx") == (1, "bond")


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_libreoffice_works_out_the_cells_and_keeps_the_mark(tmp_path, ending):
    def calculated(sheet):
        cell(sheet, "l0", 3).value = f"=3*{cell(sheet, 'a', 3).coordinate}"

    path = filled(tmp_path / "edited", edit=calculated)
    with pytest.raises(InputError, match="cell F3: the cell holds an Excel formula without its value"):
        read_dataset(path)
    if shutil.which("soffice"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run(["soffice", profile, "--headless", "--convert-to", ending, "--outdir", tmp_path, path])
    if not (tmp_path / f"tests.{ending}").exists():
        pytest.skip("needs LibreOffice Calc")
    assert numbers(tmp_path / f"tests.{ending}") == numbers(filled(tmp_path / "plain"))


def test_all_errors_come_at_once_in_the_studys_language(tmp_path):
    slips = [
        {"b": "宽"},
        {"fc_cube": 38500},
        {"bars": "两根"},
        {"specimen": "L0"},
        {"fy": None},
        {"failure_mode": "好"},
    ]
    beams = [beam | slip for beam, slip in zip(BEAMS, slips, strict=True)]
    formulas = [
        FORMULA | {"formula": "flexure.gb50010_2010 * (k1 - k2*rr)"},
        {"formula": "b*(h", "predicts": "M_u_test"},
    ]
    filled(tmp_path, beams, [{"specimen": "L9", "F": 10}], formulas, language="zh")
    with pytest.raises(InputError) as error:
        Study(tmp_path).check()
    said = on_the_terminal(error.value.said, Study(tmp_path))
    places = [("试件", one) for one in ("B3", "J4", "H5", "A6", "K7", "S8")] + [("分级加载", "A3")]
    for sheet, place in [*places, ("公式", "B3"), ("公式", "B4")]:
        assert f"工作表“{sheet}”，单元格 {place}：" in said
    assert said.count("单元格 ") == 9 and " the " not in said


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("fcu [MPa]", r"beamproof writes this as fc_cube \[MPa\]"),
        ("my ratio", "this column needs a header"),
        ("b [mm]", "column B has this header too"),
        ("delta_test [mm]", "this column belongs on the sheet 'Load steps'"),
        ("rho_v [mm]", "its unit is missing or wrong"),
    ],
)
def test_a_slip_in_a_spare_header(tmp_path, header, said):
    with pytest.raises(InputError, match=f"cell T2: {said}"):
        read_dataset(filled(tmp_path, edit=lambda sheet: setattr(cell(sheet, "r", 2), "value", header)))


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"d": 290}, "D3: d cannot be more than h − cover"),
        ({"a": 1600}, "E3: a cannot be more than l0/2"),
        ({"P_y": 150}, "M3: P_y cannot be more than P_symmetric"),
        ({"M_u_test": 96}, "Q3: it should be about P_symmetric·a/2"),
        ({"P_symmetric": 30}, "'Load steps', cell B5: F cannot be more"),
    ],
)
def test_cells_that_contradict_each_other(tmp_path, slip, said):
    with pytest.raises(InputError, match=said):
        read_dataset(filled(tmp_path, [BEAMS[0] | slip, *BEAMS[1:]]))


def test_compression_bars_lie_within_the_stirrups(tmp_path):
    table = table_of(filled(tmp_path, [BEAMS[0] | {"bars_comp": "2Φ10"}], [], []))
    assert (table["d_comp"][0], table["As_comp"][0]) == pytest.approx((25 + 8 + 5, 157.08), abs=0.01)


def test_a_formula_that_the_spreadsheet_took_for_its_own(tmp_path):
    filled(tmp_path, formulas=[FORMULA | {"formula": "=IF(r<1, k1, k2) * flexure.gb50010_2010"}])
    assert Study(tmp_path).settings.formulas["own.Mine"].formula == "IF(r<1, k1, k2) * flexure.gb50010_2010"


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("subject", list(WORKBOOKS))
def test_the_guides_example_and_every_choice_of_a_list_are_read(tmp_path, subject, language):
    book = openpyxl.load_workbook(filled(tmp_path, [], [], [], subject=subject, language=language))
    rows = list(book.worksheets[0].values)
    at = next(index for index, row in enumerate(rows) if row[0] == "specimen")
    example, formula = (
        {head.split(" ")[0]: value for head, value in zip(*rows[top : top + 2], strict=True) if head}
        for top in (at, at + 2)
    )
    sheet, beams = book.worksheets[1], [example]
    headers = {get_column_letter(one.column): one.value for one in sheet[2]}
    for rule in [rule for rule in sheet.data_validations.dataValidation if rule.type == "list"]:
        for column in [headers[get_column_letter(cells.min_col)] for cells in rule.sqref.ranges]:
            for choice in rule.formula1.strip('"').split(","):
                beams.append(example | {"specimen": f"S{len(beams)}", column: choice})
    table = table_of(filled(tmp_path, beams, [], [formula], subject=subject, language=language))
    Study(tmp_path).check()
    assert len(beams) > 8 and len(table["specimen"]) == len(beams) and table[WORKBOOKS[subject].result][0] > 0
    assert NOT_UNDERSTOOD not in map(WORKBOOKS[subject].failures.kind, table["failure_mode"])


@pytest.mark.slow
def test_it_is_edited_in_place_while_open_and_never_written(tmp_path):
    path = filled(tmp_path)
    for lock in ("~$tests.xlsx", ".~lock.tests.xlsx#"):
        write(path.with_name(lock), "a lock")
    before = path.read_bytes()
    command("run", tmp_path, "--", "tables")
    assert path.read_bytes() == before and result(tmp_path, "training")["n_seen"].max() == 6
    more = [BEAMS[1] | {"specimen": "L6", "P_symmetric": 117}, BEAMS[2] | {"specimen": "L7", "P_symmetric": 119}]
    filled(
        tmp_path,
        BEAMS + more,
        formulas=[FORMULA | {"formula": "k1 * As * fy * d", "fit": "k1", "predicts": "M_u_test"}],
    )
    command("run", tmp_path, "--", "tables")
    ratios = result(tmp_path, "predictions").query("method == 'own.Mine'")
    assert result(tmp_path, "training")["n_seen"].max() == 8 and ratios["predicted"].nunique() == 1
