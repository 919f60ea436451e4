"""Columns that we do not know are kept and asked about, and never taken as harmless. Expected values are by hand."""

import shlex
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import write
from sheets import CASES, with_columns, workbook

import beamproof
from beamproof.reading.headers.names import Headers
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.quantities import QUANTITIES

UNKNOWN = CASES / "unknown"
RESULT = ["Vu/kN", 212.4, 188.1, 171.7]


@pytest.fixture
def evaluated(cli):
    def run(file, method, *options):
        return cli("evaluate", UNKNOWN / file, "--method", method, "--format", "csv", *options).table

    return run


@pytest.fixture
def add(cli, tmp_path, monkeypatch):
    """In an empty study. With `follow`, the command that it suggests is run too."""
    assert cli("init", tmp_path / "study", "--empty").status == 0
    monkeypatch.chdir(tmp_path / "study")

    def run(path, *options, follow=False, blank=""):
        first = cli("add", path, *options)
        if not follow:
            return first
        assert first.status == 1
        second = cli(*shlex.split(first.err.splitlines()[-1].replace("___", blank))[1:])
        assert second.status == 0, second.err
        return read_dataset(tmp_path / "study/data/raw" / path.name).specimens

    return run


def table(tmp_path, *columns, without=(), name="beams.xlsx", **sheets):
    return workbook(tmp_path / name, 试件=with_columns(*columns, without=without), **sheets)


@pytest.mark.parametrize("system", ["units: si", "units: us", ""])
def test_a_declared_unit_beats_a_system(tmp_path, system):
    write(tmp_path / "a.yaml", (UNKNOWN / "declared_unit.yaml").read_text("utf-8").replace("units: si", system))
    path = write(tmp_path / "a.csv", "b [mm],d [mm],A_f,E_f,M_u\n150,260,20,230,41")
    assert read_dataset(path).specimens.loc[0, ["A_f", "E_f", "M_u"]].tolist() == [20, 230e3, 41e6]


@pytest.mark.parametrize(
    ("file", "options", "inside", "why"),
    [
        ("frp_bars.csv", [], [], "FRP bars"),
        ("corroded.csv", [], ["K1"], "corrosion"),
        ("corroded.csv", ["--quantity", "eta=Mass Loss (%)", "--ignore", "Icorr"], ["K1"], "corrosion"),
        ("circular.csv", [], ["R1", "R2"], "circular sections"),
        ("opening.csv", [], ["D1"], "web openings"),
        ("frp_sheets.csv", ["--units", "si", "--column", "V_test=V_R_exp"], [], "bonded strengthening"),
        ("full_depth_flange.csv", [], ["S1", "S2", "S3"], ""),
    ],
)
def test_members_that_a_formula_does_not_cover(evaluated, file, options, inside, why):
    found = evaluated(file, "shear.gb50010_2010_deep" if file == "opening.csv" else "shear.aci318_08", *options)
    assert found.query("status == 'ok'")["specimen"].tolist() == inside
    for row in found.query("status != 'ok'").itertuples():
        assert row.status == "outside_range" and f"range: no term for {why};" in row.note


@pytest.mark.parametrize(
    ("column", "name", "marked"),
    [
        (["锈蚀率/%", 0, 5.2, 11], "corroded", [0, 1, 1]),
        (["加固方式", "未加固", "U形", "全包"], "strengthened", [0, 1, 1]),
        (["CFRP layers", "-", 1, 2], "strengthened", [0, 1, 1]),
        (["Kind", "steel", "GFRP", "BFRP"], "bar_material", [0, 1, 1]),
        (["Ef (GPa)", 200, 45, 140], "bar_material", [0, 1, 1]),
        (["孔径/mm", 0, 0, 100], "other_opening", [0, 0, 1]),
        (["Crack opening (mm)", 0.3, 0.4, 1], "other_opening", [0, 0, 0]),
        (["Ef", 0.2, 0.4, 0.1], "bar_material", [0, 0, 0]),
    ],
)
def test_the_controls_of_a_series_stay_ordinary(tmp_path, column, name, marked):
    specimens = read_dataset(table(tmp_path, RESULT, column)).specimens
    assert specimens.reindex(columns=[name])[name].notna().tolist() == list(map(bool, marked))


def test_a_formula_that_reads_the_users_own_quantity_covers_those_members():
    @beamproof.method("shear.rusty", predicts="V_test")
    def rusty(b, d, eta):
        return 2.7 * b * d * (1 - 1.4 * eta)

    own = {"quantities": {"eta": {"unit": "%"}}, "columns": {"eta": "Mass Loss (%)"}}
    found = beamproof.evaluate(beamproof.read_table(UNKNOWN / "corroded.csv", **own), rusty)
    assert set(found["status"]) == {"ok"} and found["predicted"][1] == pytest.approx(162 * 0.748)


def test_the_rules_for_beams_do_not_bind_a_wall():
    wall = beamproof.method("wall.plain", predicts="V_wall")(lambda lw, tw: 2.4 * lw * tw)
    assert set(beamproof.evaluate(UNKNOWN / "walls.csv", wall)["status"]) == {"ok"}


def test_horizontal_bars_in_notation(evaluated):
    first = evaluated("web_h.csv", "shear.gb50010_2010_deep").iloc[0]
    # 1.4·ft·b·h0 = 347.0 kN, and half of 2·50.27/(150·150)·400·b·h0 = 73.7 kN
    assert first["predicted"] == pytest.approx(420.7, abs=0.1) and "fyh" in first["note"]


def test_one_load_off_the_centre(add):
    specimens = add(UNKNOWN / "one_point.csv", follow=True)
    assert specimens["V_test"].tolist() == pytest.approx([320e3 * 1800 / 2400, 310e3 * 1600 / 2400])


def test_cracking_loads_off_the_centre(tmp_path):
    text = "b [mm],a [mm],l0 [mm],load_points,P_cr [kN],P_diagonal [kN]\n200,600,2400,1,40,120\n200,600,2400,2,40,120"
    specimens = read_dataset(write(tmp_path / "a.csv", text)).specimens
    assert specimens["M_cr_test"].tolist() == [18e6, 12e6] and specimens["V_cr_test"].tolist() == [90e3, 60e3]


def test_which_crack(add):
    assert "M_cr_test" not in read_dataset(UNKNOWN / "shear_crack.csv").specimens
    specimens = add(UNKNOWN / "shear_crack.csv", follow=True)
    assert specimens["V_cr_test"].tolist() == [110e3, 95e3] and "M_cr_test" not in specimens


def test_a_cracking_load_that_may_be_flexural_stays_in_doubt(add, tmp_path):
    assert add(table(tmp_path, RESULT, ["开裂荷载/kN", 60, 50, 45])).status == 0
    stored = read_dataset(tmp_path / "study/data/raw/beams.xlsx")
    assert stored.specimens["M_cr_test"][0] == 30e3 * 720
    assert [doubt.options for doubt in stored.provenance.doubts] == [("--column", "P_cr=开裂荷载/kN")]


@pytest.mark.parametrize(
    ("bars", "d"),
    [
        ("3C22", 400 - 33 - 11),
        ("6C22 2/4", 400 - 33 - 11 - 47 * 2 / 6),
        ("2C22/3C22", 400 - 33 - 11 - 47 * 2 / 5),
        ("4C20(两排)", 400 - 33 - 10 - 45 / 2),
        ("6C25", 400 - 33 - 12.5 - 50 / 2),  # six do not fit within 134 mm, and three do
    ],
)
def test_bars_in_layers(tmp_path, bars, d):
    text = (UNKNOWN / "two_rows.csv").read_text("utf-8").replace("6C22 2/4", bars)
    assert read_dataset(write(tmp_path / "a.csv", text)).specimens["d"][0] == pytest.approx(d)


@pytest.mark.parametrize(("header", "sizes"), [("洞口尺寸/mm", [300, 150]), ("洞口尺寸h×b/cm", [1500, 3000])])
def test_an_openings_size_in_one_cell(tmp_path, header, sizes):
    specimens = read_dataset(table(tmp_path, [header, "无", "300×150", "Φ10"])).specimens
    assert specimens.loc[:1, ["w_opening", "h_opening"]].to_numpy().tolist() == [[0, 0], sizes]


def test_a_bond_stress_from_the_pull_out_force(add, tmp_path):
    given = pd.read_csv(UNKNOWN / "bond_headers.csv")
    assert read_dataset(UNKNOWN / "bond_headers.csv").specimens.loc[0, ["db", "la", "cover"]].tolist() == [16, 80, 67]
    bare = given.iloc[:, :-1].rename(columns={"极限拉拔力Pu/kN": "Pmax/kN", "钢筋直径d/mm": "d/mm"})
    specimens = add(write(tmp_path / "a.csv", bare.to_csv(index=False)), follow=True)
    assert specimens["tau_test"].tolist() == pytest.approx(given.iloc[:, -1].tolist(), abs=0.01)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("跨度L/mm", "l0"),
        ("L 跨度 (mm)", "l0"),
        ("Span, Le [m]", "l0"),
        ("d (effective depth) [mm]", "d"),
        ("Width (B) [mm]", "b"),
        ("Effective flexural depth of the slab", "d"),
        ("Yield strength of the stirrup (MPa)", "fyv"),
        ("粘结强度τu/MPa", "tau_test"),
        ("b×h/(mm×mm)", "section_size"),
        ("FRP width b [mm]", None),
        ("剪力Vs/kN", None),
        ("立方体抗压强度fcu,k/MPa", None),
        ("Load step", None),
        ("Column width", None),
        ("Beam A", None),
    ],
)
def test_a_header_is_a_name_a_symbol_and_a_unit(header, name):
    reading = Headers(QUANTITIES).read(header)
    assert (reading and reading.name) == name


def test_sizes_in_mm_by_mm():
    assert read_dataset(UNKNOWN / "mm_mm.csv").specimens.loc[0, ["b", "h"]].tolist() == [200, 400]


def test_headers_of_plain_phrases(add):
    specimens = add(UNKNOWN / "long_headers.csv", follow=True, blank="fc_cyl")
    assert specimens.loc[0, ["d", "a", "rho_l", "fc_cyl"]].tolist() == pytest.approx([110, 700, 0.011, 27])


@pytest.mark.parametrize(
    ("columns", "believed"),
    [
        ([["Vf/%", 0, 0.5, 1]], True),
        ([["Vf", 5, 48, 135]], False),
        ([["Vf", 1, 2, 3], ["Vc", 80, 81, 90]], False),
        ([["bf/mm", 200, 600, 600]], True),
        ([["bf/mm", 50, 200, 100]], False),
        ([["n", 1, 2, 2]], False),
    ],
)
def test_a_short_symbol_needs_its_values_and_neighbours(tmp_path, columns, believed):
    path = table(tmp_path, RESULT, *columns)
    write(path.with_suffix(".yaml"), "units: si")
    specimens = read_dataset(path).specimens
    assert bool({"fibre_volume", "b_flange", "N_axial"} & set(specimens)) == believed
    assert set(specimens["excluded"]) == {""}


def test_the_span_under_a_name_and_a_symbol(evaluated):
    assert set(evaluated("span_L.csv", "shear.gb50010_2010")["status"]) == {"ok"}


@pytest.mark.parametrize(
    ("column", "name", "values"),
    [
        (["净跨/m", 2.4, 2.4, 3], "l0", [2400, 2400, 3000]),
        (["腰筋", "无", "C8@200", "C8@100"], "rho_h", [0, 0.002513, 0.005027]),
        (["ρ_wh/%", 0, 0.3, 0.5], "rho_h", [0, 0.003, 0.005]),
    ],
)
@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_column_that_could_hold_an_assumed_value_is_a_question(add, tmp_path, column, name, values, elsewhere):
    other = {"其他": list(zip(["试件编号", "L3", "L2", "L1"], column[:1] + column[:0:-1], strict=True))}
    path = table(tmp_path, RESULT, **other) if elsewhere else table(tmp_path, RESULT, column)
    assert column[0] in "".join(doubt.text for doubt in read_dataset(path).provenance.doubts)
    assert add(path, follow=True)[name].tolist() == pytest.approx(values, rel=1e-3)


def test_no_guess_where_only_the_values_fit(add, tmp_path):
    path = table(tmp_path, RESULT, ["模板长/mm", 2700, 2700, 2700], ["坍落度/mm", 120, 150, 160])
    asked = add(path)
    assert asked.status == 1 and "模板长" in asked.err and "坍落度" not in asked.err and "beamproof" not in asked.err
    added = add(path, "--ignore", "模板长/mm")
    assert added.status == 0 and "What is the span?" in added.err


def test_a_sheet_without_names_is_asked_about(add, tmp_path):
    path = table(tmp_path, RESULT, 装置=[["计算跨度/mm", 2400], ["加载速率", 5]])
    assert "'计算跨度/mm' on sheet '装置'" in add(path).err
    assert add(path, "--constant", "l0=2400 mm").status == 0


def test_the_shear_span_of_curves_on_another_sheet(cli, evaluated, tmp_path):
    def mean(found):
        return found.query("status == 'ok'")["ratio"].mean()

    method = "deflection.gb50010_2010"
    by_hand = (1.342 + 1.225 + 1.367 + 1.241) / 4  # at 40 and 60 kN, which lie after cracking
    assert mean(evaluated("curve_span.xlsx", method, "--sheet", "曲线")) == pytest.approx(by_hand, abs=0.001)
    book = openpyxl.load_workbook(UNKNOWN / "curve_span.xlsx")
    book["试件"]["F1"] = "x/mm"
    book.save(tmp_path / "a.xlsx")
    unread = cli("evaluate", tmp_path / "a.xlsx", "--sheet", "曲线", "--method", method, "--format", "csv")
    assert "'x/mm' could hold it" in unread.err and unread.table["note"].str.contains("one load at midspan").all()
    told = evaluated(tmp_path / "a.xlsx", method, "--sheet", "曲线", "--column", "a=x/mm")
    assert mean(told) == pytest.approx(by_hand, abs=0.001) and not told["note"].str.contains("midspan").any()


def test_the_tables_own_column_comes_before_a_closer_name_on_another_sheet(tmp_path):
    path = table(tmp_path, ["Age (days)", 28, 56, 90], 其他=[["试件编号", "Age"], ["L1", 7], ["L2", 7], ["L3", 7]])
    specimens = beamproof.read_table(path, quantities={"t": {"unit": "days"}}, columns={"t": "Age"})
    assert specimens["t"].tolist() == [28, 56, 90]


def test_results_and_properties_on_two_sheets(tmp_path):
    results = [["试件编号", "Vu/kN"], ["L2", 188.1], ["L1", 212.4]]
    path = table(tmp_path, 结果=results)
    specimens = beamproof.read_table(path, sheet="结果")
    assert specimens[["a", "fc_cube"]].to_numpy().tolist() == [[900, 36.8], [720, 35.2]]


def test_guesses_by_mechanics(add):
    assert add(UNKNOWN / "meganewtons.csv", follow=True)["V_test"][0] == 710e3
    assert add(UNKNOWN / "p_is_a_ratio.csv", follow=True).loc[0, ["rho_l", "V_test"]].tolist() == pytest.approx(
        [0.013, 61e3]
    )


def test_no_guess_is_better_than_an_implausible_one(add, tmp_path):
    asked = add(table(tmp_path, ["P/kN", 1.3, 1.2, 0.6]))
    assert asked.status == 1 and "P_symmetric=" not in asked.err and "V_test=" not in asked.err


def test_no_odd_advice(add):
    assert "Notes on source" not in add(UNKNOWN / "odd_advice.csv").err
    assert not read_dataset(UNKNOWN / "letters.csv").provenance.doubts
    said = add(UNKNOWN / "odd_advice.csv", "--column", "rho_l=p")
    assert said.status == 0 and "force" not in said.err and "warning" not in said.err


def test_what_is_really_missing_is_named(add, evaluated, tmp_path):
    assert set(evaluated("lacking_rho.csv", "cracking.gb50010_2010")["status"]) == {"ok"}
    without_bars = pd.read_csv(UNKNOWN / "lacking_rho.csv").drop(columns="受拉钢筋")
    assert "Lacking d: cracking.gb50010_2010" in add(write(tmp_path / "a.csv", without_bars.to_csv(index=False))).err


def test_rows_that_differ_in_an_unread_column_are_tests():
    dataset = read_dataset(UNKNOWN / "not_load_steps.csv")
    assert set(dataset.specimens["excluded"]) == {""} and not dataset.provenance.doubts
    assert dataset.specimens["unread.ρf (%)"].tolist() == [0.2, 0.4, 0.6, 0.9, 1.1]


@pytest.mark.parametrize(("modulus", "action"), [("46", "excluded"), ("", "flagged"), ("52", "flagged")])
def test_declaring_a_column_hides_no_repeat(tmp_path, modulus, action):
    shutil.copy(UNKNOWN / "rounded_copies.yaml", tmp_path / "a.yaml")
    text = (UNKNOWN / "rounded_copies.csv").read_text("utf-8").replace(",46,", f",{modulus},")
    found = read_dataset(write(tmp_path / "a.csv", text)).screening()
    assert found[found["check"].str.contains("repeat") & (found["action"] == action)]["row"].tolist() == [5, 6, 7]


def test_a_run_of_miscopied_rows_is_flagged():
    found = read_dataset(UNKNOWN / "miscopied_run.csv").screening().query("check == 'repeat_disagrees'")
    assert found["row"].tolist() == [7, 8, 9] and set(found["action"]) == {"flagged"}


def test_own_variables_as_add_offers_them(add, tmp_path):
    columns = [["再生骨料取代率r/%", 0, 50, 100], ["Age (days)", 28, 56, 90], ["w/c", 0.4, 0.45, 0.5]]
    path = table(tmp_path, RESULT, *columns, ["挤压力/kN", 5, 6, 7], ["养护", "水中", "空气", "水中"])
    (offer,) = [shlex.split(line) for line in add(path).err.splitlines() if line.startswith("  --quantity")]
    more = ["--result", "Q=挤压力/kN", "--quantity", "curing=养护"]
    assert add(path, "--replace", *offer[:6], *more).status == 0
    stored = read_dataset(tmp_path / "study/data/raw/beams.xlsx")
    assert stored.specimens.loc[1, ["r", "Age", "w_c_own", "Q", "curing"]].tolist() == [0.5, 56, 0.45, 6e3, "空气"]
    units = {name: (one.unit, one.measured) for name, one in stored.provenance.declared.items()}
    assert [units[name] for name in ("r", "Age", "w_c_own", "Q")] == [("%", 0), ("days", 0), ("-", 0), ("kN", 1)]


def test_a_result_of_ones_own_needs_its_unit(add, tmp_path):
    path = table(tmp_path, ["Q", 5, 6, 7])
    assert '--unit "Q=kN"' in add(path, "--result", "Q=Q").err
    assert add(path, "--result", "Q=Q", "--unit", "Q=kips").status == 0
    assert np.isclose(read_dataset(tmp_path / "study/data/raw/beams.xlsx").specimens["Q"][0], 22241.1)


def test_formulas_without_a_stored_value(add, tmp_path):
    refused = add(table(tmp_path, ["Vu/kN", 212.4, "=376.2/2", "=343.4/2"]))
    assert refused.status == 1 and "2 cell(s), from I3 on, hold a formula without a stored value" in refused.err


def test_a_web_page_saved_as_xls(add, tmp_path):
    path = write(tmp_path / "a.xls", "<html><body><table><tr><td>b [mm]</td><td>d, mm</td></tr></table></body></html>")
    assert "web page" in add(path).err


def test_a_known_symbol_under_unknown_words_is_asked_about(add, tmp_path):
    columns = [["加载点至近端支座距离a/mm", 600, 800, 900], ["两支座中心线间距Ln/mm", 2400, 2400, 2400]]
    columns += [
        ["加载方式", *["偏心加载"] * 3],
        ["斜裂缝出现荷载Pdc/kN", 120, 90, 80],
        ["破坏荷载Pu/kN", 320, 300, 280],
    ]
    assert add(table(tmp_path, *columns, without=["剪跨比"]), follow=True)["V_test"][0] == 240e3


def test_a_load_off_the_centre_is_not_halved_in_silence(add, tmp_path):
    load, words = ["P_symmetric/kN", 320, 300, 280], ["Position", *["off-centre, one jack"] * 3]
    specimens = add(table(tmp_path, load, words, ["l0/mm", 3600, 3600, 3600]), follow=True)
    assert specimens["V_test"][0] == 320e3 * 0.8
    assert "without l0 it is halved" in add(table(tmp_path, load, ["loading", *words[1:]], name="b.xlsx")).err


@pytest.mark.parametrize(
    "column",
    [
        ["Remarks", "not strengthened", "no opening", "no corrosion seen"],
        ["备注", "钢筋表面除锈", "未加固", ""],
        ["Tie hole spacing (mm)", 100, 100, 150],
        ["粉煤灰掺量/%", 1, 1.5, 2],
        ["n", 6.5, 7, 7.2],
    ],
)
def test_harmless_columns_cause_nothing(tmp_path, column):
    dataset = read_dataset(table(tmp_path, RESULT, column))
    assert not (dataset.provenance.doubts or dataset.provenance.remarks)


def test_a_modulus_far_below_that_of_steel_means_frp_bars(tmp_path):
    dataset = read_dataset(table(tmp_path, RESULT, ["纵筋弹性模量E/GPa", 200, 45, 52]))
    assert dataset.specimens["bar_material"].eq("frp").tolist() == [False, True, True]


def test_loads_that_reach_the_flexural_capacity_are_asked_about(add, tmp_path):
    # Mn = 402·450·(360 − 19) = 61.7 kN·m, and P·a/2 is 65 kN·m.
    path = table(tmp_path, ["纵筋", *["2C16"] * 3], ["fy/MPa", 450, 450, 450], ["极限荷载/kN", 180, 144, 120])
    assert add(path, follow=True, blank="flexure")["M_u_test"].tolist() == pytest.approx([64.8e6] * 3)


def test_the_command_for_the_curves_of_the_same_workbook(add, cli, tmp_path):
    book = openpyxl.load_workbook(UNKNOWN / "curve_span.xlsx")
    for row, cells in enumerate([("x/mm", "Mu/(kN·m)"), (800, 44), (800, 52)], 1):
        book["试件"].cell(row, 6, cells[0]), book["试件"].cell(row, 9, cells[1])
    book.save(tmp_path / "a.xlsx")
    said = add(tmp_path / "a.xlsx", "--column", "a=x/mm").err
    (line,) = [line for line in said.splitlines() if "--sheet" in line]
    assert cli(*shlex.split(line)[1:]).status == 0
    assert set(read_dataset(tmp_path / "study/data/raw/a_曲线.xlsx").specimens["a"]) == {800}
