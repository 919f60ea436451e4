"""One generated table, saved as people save it, must always give the same specimens."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import write
from hypothesis import given
from hypothesis import strategies as st

from beamproof import InputError, read_table

HEADER = "specimen,series,b [mm],d [mm],fc_cyl [MPa],rho_v [%],fyv [MPa],V_test [kN]"
BODY = (
    "007,Lab A,200,350.5,30.2,0.25,400,181.5\n1-30,Lab A,250,540,41.8,0,,95.25\n1E3,Lab "
    "B,300,640,28.4,0.125,350,1302.7\nNA,Lab B,150,260,60.1,0.4,420,160"
)
CLEAN = f"{HEADER}\n{BODY}\n"
EXPECTED = {
    "b": [200, 250, 300, 150],
    "d": [350.5, 540, 640, 260],
    "fc_cyl": [30.2, 41.8, 28.4, 60.1],
    "rho_v": [0.0025, 0, 0.00125, 0.004],
    "fyv": [400, 0, 350, 420],
    "V_test": [181.5e3, 95.25e3, 1302.7e3, 160e3],
}
CHINESE = "试件编号,数据来源,截面宽度b/mm,有效高度h0/mm,圆柱体抗压强度（MPa）,配箍率/%,箍筋屈服强度/MPa,受剪承载力/kN"
FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")


def is_the_table(table):
    assert list(table["specimen"]) == ["007", "1-30", "1E3", "NA"]
    assert list(table["series"]) == ["Lab A", "Lab A", "Lab B", "Lab B"]
    for name, values in EXPECTED.items():
        np.testing.assert_allclose(table[name], values, rtol=1e-9)
    return True


def lines(change):
    return "\n".join(change(number, line) for number, line in enumerate(CLEAN.splitlines()))


FORMS = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "German thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1302,7", "1.302,7"),
    "quoted thousands": CLEAN.replace("1302.7", '"1,302.7"'),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "title": "Shear tests, 2026, all beams\n\nTable 1\n" + CLEAN,
    "empty rows and columns": ",,\n" + lines(lambda _, line: "," + line.replace(",", ",,", 1) + "\n"),
    "case and spaces": HEADER.upper().replace(",", " , ") + "\n" + BODY.replace(",", " ,"),
    "symbols": "Specimen,Author,bw (mm),h0/mm,f’c (N/mm²),ρv (%),f_yv_MPa,Vu_kN\n" + BODY,
    "words and symbols": "Beam,Ref.,Width b (mm),d (mm),Concrete strength f'c (MPa),ρsv,fyv (MPa),Vexp (kN)\n" + BODY,
    "Chinese": f"{CHINESE}\n{BODY}",
    "row of units": "specimen,series,b,d,fc_cyl,rho_v,fyv,V_test\n-,,mm,(mm),MPa,%,[MPa],kN\n" + BODY,
    "groups": "specimen,series,Section (mm),,Concrete,Stirrups,,Result\n,,b,d,f'c (MPa),ρ (%),fy (MPa),V (kN)\n" + BODY,
    "three header rows": ",,Section,,Concrete,箍筋,,\nspecimen,series,b,d,f'c,ρ,fy,V\n,,mm,mm,MPa,%,MPa,kN\n" + BODY,
    "full width": f"{HEADER}\n{BODY.translate(FULL_WIDTH)}",
    "dash": CLEAN.replace(",0,,", ",0,—,"),
    "n/a": CLEAN.replace(",0,,", ",0,n/a,"),
    "percent signs": CLEAN.replace("0.25,", "0.25%,").replace("rho_v [%]", "rho_v"),
    "fractions": CLEAN.replace("rho_v [%]", "rho_v")
    .replace("0.25,", "0.0025,")
    .replace("0.125", "0.00125")
    .replace("0.4,", "0.004,"),
    "series on first rows": CLEAN.replace("1-30,Lab A", "1-30,").replace("NA,Lab B", "NA,"),
    "series above its rows": CLEAN.replace(",Lab A,", ",,")
    .replace(",Lab B,", ",,")
    .replace("007", ",Lab A,,,,,,\n007")
    .replace("1E3", ",Lab B\n1E3"),
    "notes below": CLEAN + "\nNote: all failed in shear\n,,see report 12,,,,,\n",
    "statistics below": CLEAN + "Mean,,225,447.6,40.1,0.19,390,434.9\nSD,,64,173,14,0.17,36,580\nn,,4,4,4,4,3,4\n",
    "statistics under one column": CLEAN + "\n,,,,,,平均值,434.9\n,,,,,,变异系数,1.33\n",
    "statistics beside": lines(lambda n, line: line + [",,,V_test [kN]", ",,mean,434.9", ",,sd,580", ",,,", ",,,"][n]),
    "notes beside": lines(lambda n, line: line + ",,checked" * (n == 2)),
    "repeated header": CLEAN.replace("1E3", f"{HEADER}\n1E3"),
    "other columns": lines(lambda n, line: line + (",Vtest/VACI,v [MPa],V_n" if n == 0 else ",1.2,3.4,99")),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(tmp_path, form):
    assert is_the_table(read_table(write(tmp_path / "t.csv", FORMS[form])))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gbk"])
def test_chinese_encodings(tmp_path, encoding):
    assert is_the_table(read_table(write(tmp_path / "t.csv", FORMS["Chinese"], encoding)))


@pytest.mark.parametrize(("name", "encoding"), [("Müller Größe", "cp1252"), ("Conceição", "cp1252"), ("王伟", "gbk")])
def test_code_pages_keep_names(tmp_path, name, encoding):
    assert read_table(write(tmp_path / "t.csv", CLEAN.replace("Lab A", name), encoding))["series"][0] == name


@pytest.mark.parametrize("author", ["Min", "Min (2010)", "Mean"])
def test_an_author_is_not_taken_for_a_statistic(tmp_path, author):
    assert list(read_table(write(tmp_path / "t.csv", CLEAN.replace("Lab B", author)))["series"][2:]) == [author] * 2


def clean_frame():
    return pd.read_csv(io.StringIO(CLEAN), dtype={"specimen": str}, keep_default_na=False, na_values=[""])


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls", "parquet"])
def test_file_formats(tmp_path, suffix):
    path, frame = tmp_path / f"t.{suffix}", clean_frame()
    if suffix == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("tests")
        for row, cells in enumerate([list(frame), *frame.astype(object).fillna("").to_numpy().tolist()]):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
        book.save(path)
    elif suffix == "parquet":
        frame.to_parquet(path)
    else:
        frame.to_excel(path, index=False, startrow=2, startcol=1)
    assert is_the_table(read_table(path))


def workbook(path, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.create_sheet("notes").append(["tested in 2026"])
    book.save(path)
    return path


def test_merged_cells(tmp_path):
    header = [
        ["Shear tests"],
        ["specimen", "series", "Section (mm)", None, "f'c (MPa)", "Stirrups", None, "V (kN)"],
        [None, None, "b", "d", None, "ρ (%)", "fy (MPa)"],
    ]
    body = clean_frame().astype(object).where(clean_frame().notna(), None).to_numpy().tolist()
    merged = ["A1:H1", "A2:A3", "B2:B3", "C2:D2", "E2:E3", "F2:G2", "H2:H3", "B4:B5", "B6:B7"]
    table = read_table(workbook(tmp_path / "t.xlsx", header + body, merged))
    assert is_the_table(table) and list(table["row"]) == [4, 5, 6, 7]


def test_names_that_excel_changed(tmp_path):
    rows = [["specimen", "b [mm]", "d [mm]"], [datetime.date(2024, 1, 30), 200, 300], [12, 200, 310]]
    assert list(read_table(workbook(tmp_path / "t.xlsx", rows))["specimen"]) == ["2024-01-30", "12"]


def test_two_sheets_of_specimens_need_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        clean_frame().to_excel(book, sheet_name="2025", index=False)
        clean_frame().head(2).to_excel(book, sheet_name="2026", index=False)
    with pytest.raises(InputError, match="'2025', '2026'.*--sheet"):
        read_table(tmp_path / "t.xlsx")
    assert len(read_table(tmp_path / "t.xlsx", sheet="2026")) == 2


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("b [in],fc_cyl [psi],V_test [kips]", "10,4351.13,100", {}),
        ("b (ft),fc_cyl (ksi),V_test (lb)", "0.833333,4.35113,100000", {}),
        ("b/cm,fc_cyl/(kgf/cm²),V_test/tf", "25.4,305.915,45.3592", {}),
        ("b,fc_cyl,V_test", "10,4351.13,100", {"units": "us"}),
        ("b [m],fc [MPa],P [MN]", "0.254,30,0.889644", {"columns": {"fc_cyl": "fc", "P_symmetric": "P"}}),
    ],
)
def test_units(tmp_path, header, row, options):
    table = read_table(write(tmp_path / "t.csv", f"{header}\n{row}"), **options)
    assert table.loc[0, ["b", "fc_cyl", "V_test"]].tolist() == pytest.approx([254, 30, 444822], rel=2e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("fc_cyl", "fc"), "column E 'fc.*cylinder, cube or prism.*--column"),
        (CLEAN.replace("fc_cyl", "fck"), "cylinder, cube or prism"),
        (CLEAN.replace("rho_v", "ρs"), "longitudinal bars or of the stirrups"),
        (CLEAN.replace("V_test", "Pu"), "total load"),
        (CLEAN.replace("V_test", "Fu"), "total load"),
        (CLEAN.replace("b [mm]", "b"), "column C 'b': no unit.*--units"),
        (CLEAN.replace("b [mm]", "b [kN]"), "'kN' is not a known unit for b"),
        (CLEAN.replace("b [mm]", "b [furlong]"), "'furlong' is not a known unit"),
        ("b [mm],rho_v\n200,0.03\n210,0.04", "percentages or fractions"),
        ("b [mm],rho_l\n200,0.02\n210,2.1", "percentages or fractions"),
        ("b [mm],rho_l [%]\n200,0.02\n210,0.015", "do not look like rho_l in '%'"),
        ("b [mm];a [mm]\n200;1.200", "row 2, column B.*thousands separator"),
        ('b [mm],a [mm]\n200,"1,200"', "thousands separator"),
        (CLEAN.replace("250", "abc"), r"t.csv, row 3, column C 'b \[mm\]': 'abc' is not a number"),
        (CLEAN.replace("250", "-250"), r"t.csv, row 3, column C 'b \[mm\]': -250 is negative"),
        (CLEAN.replace("250", "inf"), "not a number"),
        (CLEAN.replace("350.5", "350,5"), "row 2: has 9 cells"),
        (CLEAN.replace("350.5,", ""), "row 2: has 7 cells"),
        (CLEAN.replace("1-30", '"1-30'), "row 3.*quot"),
        (CLEAN.replace("1-30", '"1-30').replace("1E3", '1E3"'), "row 3.*quot"),
        (CLEAN + "B5;Lab B;150;260;60;0.4;420;160", "row 6.*another separator"),
        (CLEAN.replace("d [mm]", "bw [mm]"), "both read as b"),
        (HEADER + ",loading\n" + BODY.replace("\n", ",point\n") + ",cyclic", "row 5.*not one of point, uniform"),
        ("", "empty"),
        ("x,y\n1,2", "no header"),
        ("b [mm],d [mm]\n" + "1,2\n" * 200_001, "limit"),
        ("b [mm],d [mm]" + ",x" * 600, "limit"),
    ],
    ids=lambda value: value[:25],
)
def test_refusals_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_table(write(tmp_path / "t.csv", text))


def test_files_that_are_no_tables(tmp_path):
    with zipfile.ZipFile(tmp_path / "letter.xlsx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    whole = workbook(tmp_path / "whole.xlsx", [HEADER.split(",")]).read_bytes()
    (tmp_path / "cut.xlsx").write_bytes(whole[:-300])
    (tmp_path / "picture.csv").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    (tmp_path / "russian.csv").write_bytes(CLEAN.replace("Lab A", "Иванович").encode("cp1251") + b"\xff")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "b [mm]", 1
    book.save(tmp_path / "stray.xlsx")
    for name in ("letter.xlsx", "cut.xlsx", "picture.csv", "russian.csv", "stray.xlsx", "absent.csv"):
        with pytest.raises(InputError, match=name):
            read_table(tmp_path / name)


def described(tmp_path, description, text=CLEAN):
    write(tmp_path / "t.yaml", description)
    return read_table(write(tmp_path / "t.csv", text))


def test_a_description_amends_the_table_with_reasons(tmp_path):
    description = """format: 1
constants:
  h: {value: d + 40, reason: usual cover}
  rho_l: {value: 2, unit: '%', reason: stated in the text}
corrections:
  - {specimen: 007, quantity: V_test, value: 118.5, reason: digits swapped}
exclusions:
  - {specimen: 1E3, reason: jack failed}
lower_bounds:
  - {where: b < 200, reason: bearing}
"""
    table = described(tmp_path, description, CLEAN.replace("181.5", "?").replace("1302.7", "none taken"))
    assert table.loc[0, ["h", "rho_l", "V_test"]].tolist() == [390.5, 0.02, 118.5e3]
    assert table["origin.h"][0] == "assumed: d + 40 (usual cover)" and table["origin.As"][0].startswith("assumed")
    assert list(table["excluded"]) == ["", "", "jack failed", ""] and table["lower_bound"][3] == "bearing"


@pytest.mark.parametrize(
    ("description", "message"),
    [
        ("colums: {}", "t.yaml: unknown key 'colums'. Did you mean 'columns'"),
        ("columns: {b: {heder: x}}", "Did you mean 'header'"),
        ("columns: {fc_cly: b}", "Did you mean 'fc_cyl'"),
        ("columns: {b: breadth}", "t.csv: the description names the column 'breadth'"),
        ("format: 2", "Upgrade"),
        ("source: a\nsource: b", "line 2: 'source' stands twice"),
        ("exclusions: [{specimen: NA}]", "reason"),
        ("exclusions: [{specimen: 7, reason: r}]", "no specimen '7'"),
        ("exclusions: [{where: fc_cly > 3, reason: r}]", "Did you mean 'fc_cyl'"),
        ("exclusions: [{where: \"__import__('os')\", reason: r}]", "no function"),
        ("constants: {rho_l: {value: 2, reason: r}}", "'%' or 'fraction'"),
        ("constants: {a: {value: -5, reason: r}}", "negative"),
        ("- a list", "t.yaml"),
    ],
)
def test_bad_descriptions(tmp_path, description, message):
    with pytest.raises(InputError, match=message):
        described(tmp_path, description)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@given(
    st.sampled_from(["csv", "xlsx", "parquet"]),
    st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 9), st.binary(max_size=4)), min_size=1, max_size=4),
)
def test_damaged_files_give_a_table_or_a_clear_error(scratch, suffix, damage):
    path = scratch / f"t.{suffix}"
    getattr(clean_frame(), {"xlsx": "to_excel"}.get(suffix, f"to_{suffix}"))(path, index=False)
    data = bytearray(path.read_bytes())
    for place, length, replacement in damage:
        start = int(place * len(data))
        data[start : start + length] = replacement
    path.write_bytes(data)
    try:
        assert len(read_table(path)) <= 8
    except InputError as error:
        assert path.name in str(error)


ODD = [
    "",
    "-",
    "0",
    "1",
    "2.5",
    "1,5",
    "1e999",
    "%",
    "5%",
    "mm",
    "b",
    "b [mm]",
    "d [mm]",
    "F [kN]",
    "delta_test [mm]",
    "V [kN]",
    "series",
    "specimen",
    "mean",
    "ρv",
    "é",
    "failure",
    "fyv/MPa",
]


@given(st.lists(st.lists(st.sampled_from(ODD), min_size=1, max_size=6), max_size=7))
def test_odd_cells_give_a_table_or_a_clear_error(scratch, rows):
    try:
        assert len(read_table(write(scratch / "odd.csv", "\n".join(";".join(row) for row in rows)))) < len(rows)
    except InputError as error:
        assert "odd.csv" in str(error)


@given(
    st.permutations(range(8)),
    st.sampled_from(",;\t"),
    st.booleans(),
    st.integers(0, 3),
    st.sampled_from(["utf-8", "utf-16", "gbk"]),
    st.sampled_from([HEADER, CHINESE]),
)
@pytest.mark.slow
def test_any_mix_of_forms_gives_the_table(scratch, order, delimiter, commas, blank_rows, encoding, header):
    body = BODY.replace(",", "|").replace(".", "," if commas and delimiter != "," else ".")
    rows = [line.split("|") for line in [header.replace(",", "|"), *body.splitlines()]]
    text = "Title\n" + ("\n" * (blank_rows + 1)).join(delimiter.join(row[index] for index in order) for row in rows)
    assert is_the_table(read_table(write(scratch / "mixed.csv", text, encoding)))


def test_a_correction_can_say_that_a_value_is_unknown(tmp_path):
    table = write(tmp_path / "t.csv", "specimen,w_load [mm],V_test [kN]\nG1,10,100\nG2,120,150\n")
    write(tmp_path / "t.yaml", "corrections: [{where: w_load < 20, quantity: w_load, value: unknown, reason: filler}]")
    np.testing.assert_array_equal(read_table(table)["w_load"], [np.nan, 120])


@pytest.mark.parametrize(("above", "is_read"), [("Diagonal crack", False), ("斜截面", False), ("正截面", True)])
def test_a_diagonal_cracking_load_is_not_the_flexural_one(tmp_path, above, is_read):
    table = write(tmp_path / "t.csv", f"specimen,b [mm],a [mm],{above}\n,,,Pcr [kN]\nG1,200,1000,160\n")
    assert ("M_cr_test" in read_table(table)) == is_read
