"""What the reader must not believe, and what must hold of `add` for any table."""

import shlex

import pandas as pd
import pytest
from sheets import CASES, TESTED, with_columns, workbook

from beamproof.screening.screen import read_dataset

GUESSED = CASES / "guessed"
TABLES = sorted(path for path in CASES.rglob("*") if path.suffix in (".csv", ".xlsx", ".xls", ".ods"))


@pytest.fixture
def add(cli, tmp_path):
    (tmp_path / "study/data/raw").mkdir(parents=True)
    return lambda path, *options: cli("add", GUESSED / path, "--study", tmp_path / "study", *options)


@pytest.fixture
def ratios(cli):
    def of(file, method, *options):
        found = cli("evaluate", GUESSED / file, "--method", method, "--format", "csv", *options).table
        return found.loc[found["status"].isin(["ok", "outside_range"]), "ratio"].dropna()

    return of


def commands_in(outcome):
    return [shlex.split(line)[1:] for line in outcome.err.splitlines() if line.startswith("  beamproof add")]


def read(file):
    return read_dataset(GUESSED / file).specimens


def test_a_spacing_of_three_depths_is_asked_about(add, ratios):
    assert commands_in(add("s_is_span.csv"))[0][-1] == "a=s [mm]"
    found = ratios("s_is_span.csv", "shear.aci318_08", "--column", "a=s", "--column", "s_v=Ss")
    assert found.mean() == pytest.approx(1.317, abs=5e-4)


def test_steel_of_another_grade_is_not_taken(add, tmp_path):
    assert read("stirrup_grade.xlsx")["fyv"].fillna(0).tolist() == [455, 0, 0]
    assert "bars of 8 mm and their grade" in add("stirrup_grade.xlsx").err
    columns = [["箍筋等级", "HRB400", "HRB600", "HRB500"], ["箍筋", *["Φ8@150"] * 3], ["Vu/kN", *TESTED]]
    steel = [["钢筋等级", "直径/mm", "屈服强度/MPa"], ["HRB400", 8, 455], ["HRB600", 8, 668]]
    path = workbook(tmp_path / "a.xlsx", 试件=with_columns(*columns, without=["配箍率/%", "fyv/MPa"]), 钢筋=steel)
    assert read(path)["fyv"].fillna(0).tolist() == [455, 668, 0]


@pytest.mark.parametrize(
    ("columns", "steel", "expected"),
    [
        ([["Bars", "3C16", "3A16", "3Φ16"]], [["Size", "Yield [MPa]"], ["C16", 465]], [465, 0, 465]),
        (
            [["Bars", *["3Ø16"] * 3], ["Steel grade", "Grade 60", "Grade 100", "Grade 60"]],
            [["Grade", "Diameter [mm]", "Yield [MPa]"], ["Grade 60", 16, 462]],
            [462, 0, 462],
        ),
        (
            [["Bars", *["3Ø16"] * 3], ["Bar type", "Steel", "GFRP", "BFRP"]],
            [["Type", "Diameter [mm]", "Yield [MPa]", "Modulus [GPa]"], ["Steel", 16, 520, 200], ["GFRP", 16, "-", 46]],
            [520, 0, 0],
        ),
    ],
)
def test_a_diameter_alone_gives_no_steel_to_other_bars(tmp_path, columns, steel, expected):
    beams = read(workbook(tmp_path / "a.xlsx", Beams=with_columns(*columns, ["Vu/kN", *TESTED]), Steel=steel))
    assert beams["fy"].fillna(0).tolist() == pytest.approx(expected)
    assert "Ef" not in beams or beams["Ef"].isna().all()


def test_a_column_of_reinforcement_may_name_its_material(tmp_path):
    columns = ["Reinforcement", "Steel", "Carbon", "Glass"], ["Vu/kN", *TESTED]
    beams = read(workbook(tmp_path / "a.xlsx", Beams=with_columns(*columns)))
    assert beams["bar_material"].tolist() == ["steel", "frp", "frp"]


def test_failure_modes_under_any_header_are_asked_about(add, tmp_path):
    seen = [["编号", "试验现象"], ["L1", "剪压破坏"], ["L2", "剪压破坏"], ["L3", "弯曲破坏"]]
    path = workbook(tmp_path / "a.xlsx", 试件=with_columns(["Vu/kN", *TESTED]), 现象=seen)
    assert commands_in(add(path))[0][-1] == "failure_mode=试验现象"
    assert add(path, "--column", "failure_mode=试验现象").status == 0
    assert (read(tmp_path / "study/data/raw/a.xlsx")["lower_bound"] != "").tolist() == [False, False, True]


def test_a_load_with_a_rival_or_for_one_point_is_not_guessed(add, tmp_path):
    path = workbook(tmp_path / "a.xlsx", 试件=with_columns(["Pu (kN)", 400, 370, 330], ["Pu test (kN)", 425, 376, 343]))
    assert commands_in(add(path))[0][-1] == "P_symmetric=___"
    path = workbook(tmp_path / "b.xlsx", 试件=with_columns(["Load per point (kN)", *TESTED]))
    assert "P_symmetric=Load" not in add(path).err


def test_a_failure_mode_on_another_sheet_is_used_or_asked_about(add, ratios, tmp_path):
    option = commands_in(add("mode_on_results_sheet.xlsx"))[0][-2:]
    found = ratios("mode_on_results_sheet.xlsx", "shear.gb50010_2010_deep", *option)
    assert (len(found), found.mean(), found.std() / found.mean()) == pytest.approx((12, 1.332, 0.079), abs=5e-4)
    modes = [["梁", "破坏形态"], ["甲", "剪压"], ["乙", "弯曲"]]
    asked = add(workbook(tmp_path / "a.xlsx", 试件=with_columns(["Vu/kN", *TESTED]), 形态=modes))
    assert asked.status == 1 and "'破坏形态' on sheet '形态'" in asked.err


def test_a_label_in_the_middle_of_its_block_is_asked_about(add):
    assert "middle of its block" in add("centred_series.csv").err
    assert add("centred_series.csv", "--constant", "series=First").status == 0


def test_no_wild_guess(add, ratios):
    assert commands_in(add("log_result.csv"))[0][-2:] == ["--units", "si"]
    assert ratios("log_result.csv", "flexure.aci318_19", "--units", "si").mean() == pytest.approx(1.052, abs=0.01)
    said = add("wild_guesses.csv").err
    assert "P_symmetric=" not in said and "P_cr=" not in said
    said = add("study_ratio.csv").err
    assert "--result M_E_test" in said and "--quantity" not in said
    assert {"a_d", "series"} <= set(read("study_ratio.csv").dropna(axis=1))


def test_rival_columns_leave_a_blank(add, tmp_path):
    path = workbook(tmp_path / "a.xlsx", 试件=with_columns(["Vu/kN", *TESTED], ["Vu [kN]", 1, 2, 3]))
    assert commands_in(add(path))[0][-1] == "V_test=___"


def test_what_unread_columns_show():
    assert (read("differs_unread.csv")["excluded"] == "").all()
    assert read("control_code.csv")["corroded"].fillna("").tolist() == ["", "", "yes", "yes"]
    sheets = read("steel_with_sheets.csv")
    assert "bar_material" not in sheets and sheets["strengthened"].count() == 2
    assert str(sheets["origin.strengthened"][1]).startswith("assumed")


def test_one_beam_has_one_depth(cli):
    said = cli("explain", GUESSED / "two_depths.csv", "L1", "--method", "cracking.gb50010_2010").out
    assert "237.5" in said and "265" not in said


def test_a_thesis_on_several_sheets_is_sent_to_the_workbook(add):
    asked = add("thesis_flexure.xlsx")
    assert "--workbook" in asked.err and commands_in(asked)[0][-2:] == ["--sheet", "___"]
    assert "P_symmetric=荷载" not in add("thesis_flexure.xlsx", "--sheet", "裂缝与挠度").err
    said = add("thesis_flexure.xlsx", "--sheet", "试验结果", "--column", "P_symmetric=极限荷载Pu").err
    assert "Added 12 rows" in said and not any(text in said for text in ("another way", "h_top", "fy [MPa]"))


def check_add(cli, path, study):
    """Every command that it prints runs, or stops for its blank, and what is saved reads as it was shown."""
    (study / "data/raw").mkdir(parents=True)
    (study / "study.yaml").write_text("")
    outcome = cli("add", path, "--study", study)
    if outcome.status and (offered := commands_in(outcome)):
        if any("___" in word for word in offered[0]):
            with pytest.raises(SystemExit):
                assert "has a blank" in cli(*offered[0]).err
                raise SystemExit  # as an option with fixed choices does
            return
        outcome = cli(*offered[0])
        assert outcome.status == 0, outcome.err
    if outcome.status == 0:
        saved = study / "data/raw" / path.name
        before = read_dataset(saved).specimens
        assert cli("add", saved, "--study", study, "--replace").out == outcome.out
        pd.testing.assert_frame_equal(read_dataset(saved).specimens, before)
        for words in commands_in(outcome):
            again = cli(*words)
            assert again.status == 0 or commands_in(again), again.err  # another sheet may raise its own questions


@pytest.mark.slow
@pytest.mark.parametrize("path", TABLES, ids=lambda path: path.name)
def test_what_add_saves_and_prints(cli, tmp_path, path):
    check_add(cli, path, tmp_path / "study")
