"""Tables as researchers write them: nothing is dropped or guessed in silence. Expected values are hand calculations."""

import shlex
from math import pi

import numpy as np
import pytest
import xlwt
from helpers import command, contents, result, write
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from sheets import BEAMS, BY_GB, CASES, HEADER, STEEL, TESTED, thesis, with_columns, workbook

import beamproof
from beamproof.reading.notation.parsers import parse_bars, parse_section, parse_stirrups

GB, ACI = "shear.gb50010_2010", "shear.aci318_08"
VU = ["Vu/kN", *TESTED]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def run(cli):
    return lambda file, *options, method=GB: cli(
        "evaluate", CASES / file, "--method", method, "--format", "csv", *options
    )


@pytest.fixture
def sheet(tmp_path):
    return lambda rows, merged=(), edit=None, **more: workbook(tmp_path / "t.xlsx", merged, edit, tests=rows, **more)


def near(values, expected, rel=1e-3):
    return list(values) == pytest.approx(expected, rel=rel, nan_ok=True)


def offered(outcome, blank=""):
    """The command that a message offers to copy."""
    lines = [line for line in outcome.err.splitlines() if line.startswith("  beamproof")]
    return shlex.split(lines[-1].replace("___", blank))[1:]


@pytest.mark.parametrize(
    ("top", "calculated", "tested"),
    [
        ("受剪承载力/kN", "计算值", "试验值"),
        ("Vu [kN]", "Predicted", "Test"),
        ("Shear strength (kN)", "ACI 318", "Exp."),
        ("Querkraft [kN]", "Rechnung", "Versuch"),
    ],
)
def test_the_tested_column_under_one_heading(run, sheet, top, calculated, tested):
    rows = with_columns([top, *BY_GB], [None, *TESTED])
    outcome = run(sheet([rows[0], [None] * 8 + [calculated, tested], *rows[1:]], ["I1:J1"]))
    assert near(outcome.table["measured"], TESTED) and outcome.table["ratio"].mean() == pytest.approx(1.121, abs=1e-3)
    assert "not read: column I" in outcome.err


def test_a_stored_description_of_such_a_heading_means_the_tested_column(run, sheet):
    rows = with_columns(["受剪承载力/kN", *BY_GB], [None, *TESTED])
    path = sheet([rows[0], [None] * 8 + ["计算值", "试验值"], *rows[1:]], ["I1:J1"])
    write(path.with_suffix(".yaml"), "columns: {V_test: 受剪承载力/kN}")
    assert near(run(path).table["measured"], TESTED)


def test_unknown_words_that_divide_a_heading_are_a_warning(run, sheet):
    rows = with_columns(["Vu/kN", *BY_GB], [None, *TESTED])
    outcome = run(sheet([rows[0], [None] * 8 + ["甲", "乙"], *rows[1:]], ["I1:J1"]))
    assert "whatever '甲' means" in outcome.err and "column J '乙' is not read: it is a force" in outcome.err


@pytest.mark.parametrize(
    ("calculated", "tested"),
    [
        ("受剪承载力计算值/kN", "受剪承载力试验值/kN"),
        ("Vu,calc [kN]", "Vu,exp [kN]"),
        ("V (calc) (kN)", "V (test) (kN)"),
        ("Vpred (kN)", "Measured shear strength (kN)"),
        ("理论剪力/kN", "Vu/kN(实测)"),
        ("Design shear strength [kN]", "Peak shear (Vmax) [kN]"),
    ],
)
def test_qualifiers_in_one_header(run, sheet, calculated, tested):
    assert near(run(sheet(with_columns([calculated, *BY_GB], [tested, *TESTED]))).table["measured"], TESTED)


@pytest.mark.parametrize("two_rows", [True, False])
def test_a_measured_strength_comes_before_a_nominal_one(run, sheet, two_rows):
    heads = ("fcu/MPa", None) if two_rows else ("fcu/MPa", "实测fcu/MPa")
    rows = with_columns([heads[0], 30, 30, 30], [heads[1], 35.2, 36.8, 42.5], VU, without=["fcu/MPa"])
    path = sheet([rows[0], [None] * 7 + ["设计值", "实测值"], *rows[1:]], ["H1:I1"]) if two_rows else sheet(rows)
    assert near(run(path).table["predicted"], BY_GB)


def test_loading_and_failure_words(run):
    assert near(run("uniform_load.csv").table["predicted"], [221.9, 164.5, 208.0])
    assert near(run("loading_words.csv").table["predicted"], BY_GB)
    assert list(run("failure_header.csv").table["status"] == "lower_bound") == [True, True, False]
    assert list(run("failure_words.csv").table["status"] == "lower_bound") == [False, False, True]


@pytest.mark.parametrize(
    ("column", "feature"),
    [
        (["轴力/kN", -300, 0, 500], "axial force"),
        (["Axial load ratio", 0.1, 0, 0.2], "axial force"),
        (["混凝土类型", "轻骨料", "普通", "陶粒混凝土"], "lightweight concrete"),
        (["Density (kg/m³)", 1750, 2400, 1900], "lightweight concrete"),
        (["Vf (%)", 0.75, 0, 1.5], "fibres"),
        (["bf/mm", 600, 200, 600], "flanges"),
        (["截面形式", "T形", "矩形", "工字形"], "flanges"),
        (["Prestress (MPa)", 3, 0, 5], "prestress"),
    ],
)
def test_a_beam_with_a_feature_is_outside_the_range_of_a_method_without_a_term(run, sheet, column, feature):
    notes = run(sheet(with_columns(VU, column, ["rho_l [%]", 2, 2, 2])), method="shear.zsutty").table["note"]
    assert list(notes.str.contains(f"no term for {feature}")) == [True, False, True]


def test_a_method_with_a_term_keeps_such_beams_in_range():
    @beamproof.method("shear.with_n", predicts="V_test")
    def with_n(b, d, ft, N_axial):
        return 0.7 * ft * b * d + 0.07 * N_axial

    table = beamproof.evaluate(CASES / "axial_load.csv", with_n)
    assert set(table["status"]) == {"ok"} and table["predicted"][0] == pytest.approx(141.1 - 21, rel=1e-3)
    assert set(beamproof.evaluate(CASES / "lightweight.csv", GB)["status"]) == {"outside_range"}


@pytest.mark.parametrize(
    "column",
    [
        ["备注", "弯曲破坏", None, None],
        ["Remarks", None, "UDL", None],
        ["Axial stress level", 0.1, 0, 0.2],
        ["玄武岩纤维/(kg/m³)", 0, 3, 6],
        ["Q2 [kN]", 1, 2, 3],
        ["Peak shear (kN)", 200, 180, 170],
    ],
)
def test_an_unread_column_that_may_change_the_answer_is_a_warning(run, sheet, column):
    path = sheet(with_columns(VU, column))
    outcome = run(path)
    assert near(outcome.table["measured"], TESTED) and f"warning: t.xlsx, column J '{column[0]}'" in outcome.err
    assert "warning" not in run(path, "--ignore", column[0]).err
    with pytest.warns(UserWarning, match="column J"):
        beamproof.read_table(path)


def test_harmless_columns_and_sheets_are_named_without_a_warning(run, sheet):
    outcome = run(sheet(with_columns(VU, ["Date", "May", "May", "June"], [None, 1, 2, 3]), photos=[["x"]]))
    assert "not read: column J 'Date'; column K; sheet 'photos'" in outcome.err and "warning" not in outcome.err


def test_headers_that_mean_something_else(run):
    cover = beamproof.read_table(CASES / "as_is_cover.csv", units="si")
    assert "As" not in cover and list(cover["a_s"]) == [40, 40]
    assert near(run("steel_strength.csv").table["predicted"], BY_GB)
    named = ["--column", "V_test=Peak shear (Vmax) [kips]", "--units", "si"]
    assert near(run("two_brackets.csv", *named, method=ACI).table["measured"], [177.9, 195.7])
    advice = run("wrong_advice.csv", method=ACI)
    assert list(advice.table["measured"]) == [72] and "--column" not in advice.err
    assert list(run("test_value_header.csv").table["measured"]) == [300] * 3


def test_lambda_is_asked_about_where_it_may_be_the_lightweight_factor(run, cli, sheet):
    asked = run("lambda_is_lightweight.csv", method=ACI)
    assert asked.status == 1 and "'λ'" in asked.err and "lightweight" in asked.err and "shear span ratio" in asked.err
    assert cli(*offered(asked)).table["note"].str.contains("no term for lightweight").all()
    chinese = sheet(with_columns(["λ", 0.75, 1, 0.85], VU, without=["剪跨比"]))
    assert list(beamproof.read_table(chinese)["a_d"]) == [0.75, 1, 0.85]


def test_a_zero_result_leaves_the_others(run):
    assert run("zero_deflection.csv", method=ACI).table["status"].tolist() == ["ok"] * 3


def test_deflection_under_two_loads(run):
    # By hand: Ec = 30.89 GPa, Mcr = 7.28 kN·m, M = 18 kN·m, ζ = 0.836, Icr = 1.944e8 mm⁴; δ = F·a·(3l² − 4a²)/48EI.
    assert near(run("two_loads.csv", method="deflection.ec2_2004").table["predicted"], [5.555, 2.895], rel=2e-3)
    gb = beamproof.get_method("deflection.gb50010_2010")
    beam = {"b": 200, "h": 300, "d": 260, "l0": 3000, "rho_l": 0.015, "ft": 2.8, "Ec": 30e3}
    # At one midspan moment, loads at the third points bend a beam 23/18 times as far as one load does.
    assert gb(F=90e3, a=1000, **beam) / gb(F=60e3, **beam) == pytest.approx(23 / 18)


@pytest.mark.parametrize(
    ("loading", "a", "status"),
    [
        ("四点弯曲", 600, "ok"),
        ("四点弯曲", "", "outside_range"),
        ("三点加载", 600, "outside_range"),
        ("均布", "", "outside_range"),
    ],
)
def test_deflection_needs_to_know_where_the_loads_stand(run, tmp_path, loading, a, status):
    text = (CASES / "two_loads.csv").read_text().splitlines()
    path = write(tmp_path / "t.csv", f"{text[0]},loading\n{text[2].replace(',600,', f',{a},')},{loading}\n")
    assert list(run(path, method="deflection.ec2_2004").table["status"]) == [status]


def test_load_steps(run, cli):
    asked = run("load_steps.csv", method=ACI)
    assert asked.status == 1 and asked.err.count("load step") == 1
    peak = cli(*offered(asked, "peak")).table
    assert list(peak.loc[peak["status"] == "ok", "measured"]) == [72]
    assert (run("load_steps.csv", "--load-steps", "tests", method=ACI).table["status"] == "ok").sum() == 4
    assert (beamproof.read_table(CASES / "load_steps.csv")["excluded"] != "").all()


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("3Φ22", 1140.4),
        ("2C25+1C20", 1295.9),
        ("3 Ø 20", 942.5),
        ("4T16", 804.2),
        ("3-#8", 1529.0),
        ("2 No. 9 + 1 No. 6", 1574.2),
        ("3-25M", 1500),
        ("6\ue00125 2/4", 2945.2),
    ],
)
def test_bars(text, area):
    assert sum(bar.count_ * bar.area for bar in parse_bars(text)) == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "area", "spacing"),
    [
        ("Φ8@150", 100.53, 150),
        ("A8@100(4)", 201.06, 100),
        ("4肢φ10@200", 314.16, 200),
        ("Ø8/15", 100.53, 150),
        ("R6-125", 56.55, 125),
        ("2-leg T10@200 c/c", 157.08, 200),
        ("#4 @ 6 in.", 258.06, 152.4),
        ("#3@8", 141.94, 203.2),
        ("6.5@150", 66.37, 150),
        ("无", 0, 0),
    ],
)
def test_stirrups(text, area, spacing):
    found = parse_stirrups(text)
    assert near([found.bar.count_ * found.bar.area, found.spacing], [area, spacing])


@pytest.mark.parametrize(
    ("parse", "text"), [(parse_bars, "322"), (parse_stirrups, "Φ8@100/200"), (parse_section, "2000×200×400")]
)
def test_unclear_notation_is_not_guessed(parse, text):
    with pytest.raises(ValueError, match="not understood"):
        parse(text)


def test_a_thesis(tmp_path):
    table = beamproof.read_table(
        thesis(tmp_path / "t.xlsx"), columns={"P_symmetric": "极限荷载/kN"}, constants={"cover": 25}
    )
    first, second, none, mixed = (table.iloc[index] for index in (0, 1, 2, 12))
    assert near(
        first[["b", "h", "d", "As", "fy", "fyv", "fc_cube", "P_cr"]], [200, 400, 356, 1140.4, 452, 340, 33, 60e3]
    )
    assert near([first["rho_v"], second["fyv"], none["rho_v"], none["d"]], [2 * pi * 16 / 200 / 150, 345, 0, 364])
    assert near(mixed[["As", "fy"]], [1295.9, 448]) and mixed["origin.fy"].startswith("assumed")
    assert "two legs" in first["origin.A_sv"] and first["origin.d"].startswith("assumed")


@pytest.mark.slow
def test_a_thesis_reaches_a_report_after_one_round_of_questions(tmp_path, cli):
    study = tmp_path / "study"
    write(study / "study.yaml", f"methods: [{GB}]")
    (study / "data/raw").mkdir(parents=True)
    asked = cli("add", thesis(tmp_path / "thesis.xlsx"), "--study", study)
    assert asked.status == 1 and "极限荷载" in asked.err and "effective depth" in asked.err
    added = cli(*offered(asked, "25"))
    assert added.status == 0 and GB in added.err and "Lacking w_load, w_support: shear.aci318_19_stm" in added.err
    assert "not read: column C" in command("run", study).stderr
    assert result(study, "summary")["n"][0] == 19
    assert "a grade, which is no measured strength" in (study / "reports/report.html").read_text(encoding="utf-8")


def test_concrete_on_a_second_sheet(run, sheet):
    main = with_columns(["混凝土强度等级", "C30", "C30", "C40"], VU, without=["fcu/MPa"])
    cubes = [["等级", "立方体抗压强度/MPa"], ["C30", 35], [None, 35.4], ["C40", 42.5]]
    assert near(beamproof.read_table(sheet(main, 混凝土=cubes))["fc_cube"], [35.2, 35.2, 42.5])
    assert "Lacking fc_cyl" in run(sheet(main)).err
    assert near(run(sheet(with_columns(VU), 混凝土=cubes, 材性=STEEL)).table["predicted"], BY_GB)


def test_american_and_german_tables():
    us, de = (beamproof.read_table(CASES / name) for name in ("us.csv", "de.csv"))
    assert near(us["rho_v"], [0.4 / 12 / 6, 0.22 / 12 / 8, 0]) and near(us["fc_cyl"][:1], [31.16])
    assert near(de["rho_v"], [0.00335, 0.001415]) and near(de["fc_cube"], [41.2, 43.5])
    assert list(de["specimen"]) == ["V1", "V2"] and list(de["lower_bound"] != "") == [False, True]


def test_specimens_in_columns(run, sheet):
    rows = [list(row) for row in zip(*with_columns(VU), strict=True)]
    assert near(run(sheet(rows)).table["predicted"], BY_GB)
    rows[1][2] = "wide"
    assert "row 2, column C 'b/mm'" in run(sheet(rows)).err


def test_curves(sheet):
    pairs = [
        ["L-1", None, "L-2"],
        ["挠度", "荷载"] * 2,
        ["mm", "kN"] * 2,
        [0.5, 30, 0.6, 28],
        [1, 60, 1.2, 56],
        [2, 90],
    ]
    table = beamproof.read_table(
        sheet(pairs, ["A1:B1", "C1:D1"], beams=with_columns()[:1] + [["L-1", *BEAMS[0][1:]]]), sheet="tests"
    )
    assert list(table["specimen"]) == ["L-1"] * 3 + ["L-2"] * 2 and near(table["F"], [30e3, 60e3, 90e3, 28e3, 56e3])
    assert near(table["delta_test"], [0.5, 1, 2, 0.6, 1.2]) and near(table["b"], [200] * 3 + [np.nan] * 2)
    logged = beamproof.evaluate(CASES / "logger.csv", "deflection.ec2_2004")
    assert list(logged["status"]) == ["excluded", "excluded", "ok", "ok", "outside_range", "excluded"]


def test_a_strength_beside_a_curve_counts_once(run, sheet):
    rows = [
        [*HEADER, "Vu/kN", "F/kN", "挠度/mm"],
        [*BEAMS[0], 212.4, 100, 1],
        *([None] * 9 + [F, F / 90] for F in (200, 424.8)),
    ]
    assert near(run(sheet(rows)).table["measured"].dropna(), [212.4])


def test_marked_numbers(run, sheet):
    outcome = run("marked_numbers.csv")
    assert near(outcome.table["predicted"], BY_GB) and near(outcome.table["measured"], [212.4, 250, 171.7])
    assert outcome.table["status"][1] == "lower_bound" and "footnote" in outcome.table["note"][2]
    rows = with_columns(["b", "20 cm", "200mm", "0.2 m"], ["Vu/kN", 212.4, "188.1①", "171.7*"], without=["b/mm"])
    noted = run(sheet([*rows, ["注：*表示弯曲破坏；①为两次加载"]])).table
    assert near(noted["predicted"], BY_GB) and list(noted["status"] == "lower_bound") == [False, False, True]
    assert "only a bound" in run(sheet(with_columns(["b/mm", ">200", 200, 200], VU, without=["b/mm"]))).err


@pytest.mark.parametrize(
    ("values", "style"),
    [([0.0033, 0.0025, 0.0021], "0.00%"), ([0.33, 0.25, 0.21], '0.00"%"'), ([0.33, 0.25, 0.21], "0%")],
)
def test_cells_formatted_as_percent(run, sheet, values, style):
    def edit(book):
        for cell in book.worksheets[0]["H"][1:]:
            cell.number_format = style

    assert near(
        run(sheet(with_columns(["配箍率/%", *values], VU, without=["配箍率/%"]), edit=edit)).table["predicted"], BY_GB
    )


def test_a_row_of_explanations(run):
    outcome = run("description_row.csv", method=ACI)
    assert list(outcome.table["measured"]) == [70, 75] and "row 2: skipped: a row of explanations" in outcome.err


def test_only_the_stirrup_stress(run):
    # (1.75/4·0.395·50^0.55 + 0.8)·200·350. ACI caps fyv, so it needs the two apart.
    assert near(run("stirrup_stress_only.csv").table["predicted"], [160.0])
    assert list(run("stirrup_stress_only.csv", method=ACI).table["status"]) == ["missing_input"]


@pytest.mark.parametrize("place", [("tests", "RW199001"), ("tests", "XFD3"), ("other", "XFD1048576")])
def test_a_stray_cell(run, sheet, place):
    def edit(book):
        book[place[0]][place[1]] = "x"

    outcome = run(sheet(with_columns(VU), edit=edit, other=[]))
    assert near(outcome.table["predicted"], BY_GB) and (place[1] if place[0] == "tests" else "'other'") in outcome.err


def test_large_sheets_are_read_only_if_chosen(run, sheet, monkeypatch):
    monkeypatch.setattr("beamproof.reading.files.spreadsheet.TOP_CELLS", 30)
    path = sheet(with_columns(VU), log=[["t", "strain"], *([step, step] for step in range(200))])
    assert near(run(path).table["predicted"], BY_GB)


def test_add_says_what_is_lacking_and_can_be_redone(study, cli):
    first = cli("add", CASES / "no_stirrup_column.csv", "--study", study)
    assert first.status == 0 and "Lacking rho_v" in first.err and '--constant "rho_v=0"' in first.err
    before = (study / "data/raw/no_stirrup_column.yaml").read_bytes()
    stored = contents(study)
    assert cli(*offered(first), "--constant", "rho_v=much").status == 1 and contents(study) == stored
    again = cli(*offered(first), "--constant", "rho_v=0", "--constant", "h=d+40", "--constant", "fy=60 ksi")
    assert again.status == 0 and (study / "data/raw/replaced/1/no_stirrup_column.yaml").read_bytes() == before
    assert near(
        beamproof.read_table(study / "data/raw/no_stirrup_column.csv").iloc[0][["rho_v", "h", "fy"]], [0, 340, 413.7]
    )


def test_all_questions_come_in_one_round(cli, tmp_path):
    path = write(tmp_path / "a $table.csv", "试件编号,b,h0,a,fc,配箍率,fyv,P\nG1,200,400,1200,37.5,0.03,400,360\n")
    asked = cli("evaluate", path, "--method", GB, "--format", "csv")
    assert all(word in asked.err for word in ("'fc'", "'P'", "no unit", "percentages or fractions"))
    assert "has a blank" in cli(*offered(asked, "___")).err
    assert list(cli(*offered(asked, "fc_prism")).table["measured"]) == [180]


def test_a_column_with_a_new_spelling_never_stops_a_table(run, sheet):
    more = [
        ["加载形式", "甲", "均布", "集中"],
        ["轴力", 0, 0, 0],
        ["箍筋", "有", "有", "有"],
        ["Density (kg/m3)", "heavy", 1, 2],
    ]
    outcome = run(sheet(with_columns(VU, *more)))
    assert len(outcome.table) == 3 and all(f"column {letter}" in outcome.err for letter in "JKLM")


def test_screening_cases():
    def read(name):
        return beamproof.read_table(CASES / name)

    assert (read("different_beams.csv")["excluded"] == "").sum() == 6
    assert list(read("own_quantities.csv")["excluded"] != "") == [False, False, True, True]
    assert read("two_author_lists.csv")["family"].nunique() == 2
    assert read("too_smooth.csv")["flagged.values"].all()


def test_read_table_takes_numbers():
    lines = {"corrections": [{"specimen": "A", "quantity": "b", "value": 250, "reason": "generated"}]}
    constants = {"d_g": {"value": 1.6, "unit": "cm", "reason": "generated"}, "rho_v": 0}
    table = beamproof.read_table(CASES / "no_stirrup_column.csv", constants=constants, **lines)
    assert list(table.iloc[0][["b", "d_g", "rho_v"]]) == [250, 16, 0]


def test_stray_and_percent_cells_in_ods(run, tmp_path):
    def cell(value):
        if isinstance(value, str):
            made = TableCell(valuetype="string")
            made.addElement(P(text=value))
            return made
        return (
            TableCell(valuetype="percentage", value=value / 100)
            if value < 1
            else TableCell(valuetype="float", value=value)
        )

    document, table = OpenDocumentSpreadsheet(), Table(name="tests")
    far = [[TableCell(numbercolumnsrepeated=9000), cell("x")]]
    for index, cells in enumerate([*([cell(value) for value in row] for row in with_columns(VU)), [TableCell()], *far]):
        table.addElement(row := TableRow(numberrowsrepeated=900_000 if index == 4 else 1))
        for one in cells:
            row.addElement(one)
    document.spreadsheet.addElement(table)
    document.save(tmp_path / "t.ods")
    outcome = run(tmp_path / "t.ods")
    assert near(outcome.table["predicted"], BY_GB) and "stray cell MHE900005" in outcome.err


def test_stray_and_percent_cells_in_xls(run, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("tests")
    for row, values in enumerate(with_columns(VU), 2):
        for column, value in enumerate(values, 1):
            is_ratio = not isinstance(value, str) and value < 1
            sheet.write(row, column, value / 100 if is_ratio else value, xlwt.easyxf("", "0.00%" if is_ratio else "0"))
    sheet.write(9999, 200, "x")
    book.save(tmp_path / "t.xls")
    outcome = run(tmp_path / "t.xls")
    assert (
        near(outcome.table["predicted"], BY_GB) and list(outcome.table["row"]) == [4, 5, 6] and "GS10000" in outcome.err
    )


def divided(sheet, top, left, right, *more, without=()):
    """One heading over two columns, each given as its own header and three values."""
    rows = with_columns(*more, [top, *left[1:]], [None, *right[1:]], without=without)
    width = len(rows[0])
    merged = f"{chr(63 + width)}1:{chr(64 + width)}1"
    return beamproof.read_table(sheet([rows[0], [None] * (width - 2) + [left[0], right[0]], *rows[1:]], [merged]))


@pytest.mark.parametrize(
    ("top", "left", "right", "expected"),
    [
        ("Cracking", ["V (kN)", 80], ["θ (deg)", 30], {"V_cr_test": 80e3, "V_test": 0}),
        ("Service", ["V (kN)", 80], ["w (mm)", 0.3], {"V_test": 0}),
        ("ABAQUS", ["Vu (kN)", 80], ["ratio", 1], {"V_test": 0}),
        ("Shear force (kN)", ["Cracking", 80], ["Ultimate", 200], {"V_cr_test": 80e3, "V_test": 200e3}),
        ("Loading plate", ["Width (mm)", 100], ["t (mm)", 20], {"b": 200}),
        ("Horizontal web bars", ["s (mm)", 100], ["dia (mm)", 10], {"s_v": 0}),
        ("ft/MPa", ["平均值", 2.8], ["标准差", 0.6], {"ft": 2.8}),
        ("l0 [mm]", ["Soll", 2000], ["Ist", 2010], {"l0": 2010}),
        ("As [cm²]", ["oben", 2.26], ["unten", 14.7], {"As": 1470}),
        ("纵筋", ["受压", "2Φ12"], ["受拉", "3Φ22"], {"As": 1140.4}),
        ("屈服强度/MPa", ["箍筋", 340], ["纵筋", 450], {"fy": 450}),
    ],
)
def test_the_words_above_or_below_a_header_say_what_it_means(sheet, top, left, right, expected):
    first = divided(sheet, top, left + left[1:] * 2, right + right[1:] * 2).iloc[0]
    assert {name: first.get(name, 0) for name in expected} == pytest.approx(expected, rel=1e-4)


def test_three_rows_of_header(run, sheet):
    rows = with_columns(["承载力", 70, 70, 70], [None, 80, 80, 80], [None, *BY_GB], [None, *TESTED])
    below = [[None] * 8 + ["开裂剪力/kN", None, "极限剪力/kN"], [None] * 8 + ["计算值", "试验值"] * 2]
    assert near(run(sheet([rows[0], *below, *rows[1:]], ["I1:L1", "I2:J2", "K2:L2"])).table["measured"], TESTED)


def test_negations(sheet):
    modes = ["failure_mode", "no flexural failure", "未发生剪切破坏", "did not fail in shear"]
    kinds = ["concrete_type", "without fibres", "无纤维", "non-lightweight"]
    table = beamproof.read_table(sheet(with_columns(VU, modes, kinds)))
    assert list(table["lower_bound"] != "") == [False, True, True] and set(table["concrete_type"]) == {"normal"}
    noted = sheet([*with_columns(["Vu/kN", "212.4*", 188, 172]), ["* first flexural cracking was not recorded"]])
    assert (beamproof.read_table(noted)["lower_bound"] == "").all()


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"截面尺寸 h×b/mm": "400×200"}, {"b": 200, "h": 400}),
        ({"截面尺寸(b×h0)/cm": "20×36"}, {"b": 200, "d": 360, "h": 0}),
        ({"Vu, kips (kN)": "47.7 (212)"}, {"V_test": 212.2e3}),
        ({"Vu (t)": 21.2, "Ec/(×10⁴MPa)": 3.1}, {"V_test": 207.9e3, "Ec": 31e3}),
        ({"箍筋": "Φ8@150", "肢数": 4}, {"A_sv": 201.06}),
        ({"箍筋直径/mm": 8, "箍筋间距/mm": 150}, {"A_sv": 100.53}),
        ({"fcu (100mm) [MPa]": 40}, {"fc_cube": 40}),
    ],
)
def test_headers_that_say_more(sheet, columns, expected):
    first = beamproof.read_table(sheet([["specimen", "a/d", *columns], ["G", 2, *columns.values()]])).iloc[0]
    assert {name: first.get(name, 0) for name in expected} == pytest.approx(expected, rel=1e-3)


def test_constants_fill_only_what_notation_leaves(tmp_path):
    stated = {"columns": {"P_symmetric": "极限荷载/kN"}, "constants": {"d": "h-40", "rho_v": 0}}
    first = beamproof.read_table(thesis(tmp_path / "t.xlsx"), **stated).iloc[0]
    assert near(first[["d", "rho_v"]], [360, 0.003351])


def test_the_measured_steel_of_a_second_sheet_and_its_coupons(sheet):
    steel = [["直径/mm", "屈服强度/MPa"], [None, "设计值", "实测值"], [8, 270, 340], [None, 270, 360]]
    main = with_columns(["箍筋", "Φ8@150", "同上", "同上"], VU, without=["配箍率/%", "fyv/MPa"])
    assert list(beamproof.read_table(sheet(main, 设计值=STEEL, 钢筋=steel))["fyv"]) == pytest.approx([350] * 3)


def test_the_likeliest_units_follow_from_the_values(cli, tmp_path):
    path = write(tmp_path / "t.csv", "beam,bw,d,f'c,fyv,rho_v [%],Vu\nG,12,18,4500,60,0.2,60\n")
    table = cli(*offered(cli("evaluate", path, "--method", ACI, "--format", "csv"))).table
    assert near(table["predicted"], [(0.17 * 31.03**0.5 + 0.002 * 413.7) * 304.8 * 457.2 / 1000])
