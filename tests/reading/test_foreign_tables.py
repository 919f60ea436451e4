"""Other people's tables, of which something was once guessed, lost or left unsaid."""

import openpyxl
import pytest
from helpers import write
from sheets import CASES

from beamproof import read_table
from beamproof.screening.screen import read_dataset

FOREIGN = CASES / "foreign"


@pytest.mark.parametrize("dropped", [None, "Specimen", "No."])
def test_nothing_is_taken_from_other_beams(tmp_path, dropped):
    book = openpyxl.load_workbook(FOREIGN / "two_groups.xlsx")
    for sheet in book if dropped else ():
        sheet.delete_cols([cell.value for cell in sheet[1]].index(dropped) + 1)
    book.save(tmp_path / "t.xlsx")
    assert not {"rho_v", "fyv"} & set(read_table(tmp_path / "t.xlsx", sheet="Without stirrups"))


def test_a_header_that_is_only_a_unit(cli, study):
    add = ["add", FOREIGN / "unit_headers.csv", "--study", study]
    assert cli(*add, "--quantity", "E=(GPa)").status == 0
    assert read_table(study / "data/raw/unit_headers.csv")["E"][0] == 88e3
    assert cli(*add, "--replace", "--quantity", "E=(GPa)", "--unit", "E=-").status == 0
    assert cli(*add, "--replace", "--unit", "E=GPa").status == 0
    assert read_table(study / "data/raw/unit_headers.csv")["E"][0] == 88e3


def test_a_zero_that_the_result_does_not_use():
    own = {"quantities": {"tau_j": {"unit": "MPa", "measured": True}}, "columns": {"tau_j": "tau [MPa]"}}
    joints = read_table(FOREIGN / "joints_zero_fy.csv", **own)
    assert (joints["excluded"] == "").sum() == 10 and joints["fy"].count() == 4


@pytest.mark.parametrize("series", ["Lab A", "Lab B"])
def test_repeats_that_differ_in_their_failure_mode(tmp_path, series):
    text = (FOREIGN / "repeat_two_modes.csv").read_text().replace("shear,Lab A", f"shear,{series}")
    found = [(one.row, one.check) for one in read_dataset(write(tmp_path / "t.csv", text)).findings]
    assert [one for one in found if "repeat" in one[1]] == [(row, "repeat_disagrees") for row in (8, 9, 10)]
    reworded = read_table(write(tmp_path / "t.csv", text.replace("flexure", "diagonal tension")))
    assert (reworded["excluded"] != "").sum() == 3


def test_a_repeated_row_keeps_its_percent_format():
    assert list(read_table(FOREIGN / "twin_rows.ods")["rho_l"]).count(0.0184) == 2


@pytest.mark.parametrize("name", ["legend_beside.csv", "paper_no.csv"])
def test_a_legend_and_a_source_suggest_nothing(name):
    assert read_dataset(FOREIGN / name).provenance.doubts == []


def test_rho_s_is_not_guessed(cli):
    command = cli("evaluate", FOREIGN / "rho_s.csv").err.splitlines()[-1]
    assert "___=ρs" in command and "rho_l" not in command


def test_evaluate_says_what_is_lacking(cli):
    assert "Lacking rho_v" in cli("evaluate", FOREIGN / "no_advice.csv").err


def test_no_beam_is_far_from_methods_that_are_not_for_it(cli):
    assert "flagged" not in cli("evaluate", FOREIGN / "frp_stirrups.csv").err


def test_one_curve():
    curve = read_table(FOREIGN / "one_curve.csv", units="si")
    assert (len(curve), set(curve["specimen"]), curve["F"].max(), curve["delta_test"].max()) == (9, {"B1"}, 80e3, 8)


def test_a_percentage_of_the_users_is_read_as_its_cell_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["b [mm]", "d [mm]", "r [%]"], [200, 300, 0.5], [200, 400, 2.5]):
        book.active.append(row)
    book.active["C2"].number_format = book.active["C3"].number_format = "0%"
    book.save(tmp_path / "t.xlsx")
    assert list(read_table(tmp_path / "t.xlsx", quantities={"r": {"unit": "%"}})["r"]) == [0.5, 2.5]
