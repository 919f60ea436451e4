"""Input that is very long, very large or saved by another program. Each of the long ones once took minutes."""

import zipfile

import pandas as pd
import pytest
from generated import generated_beams
from helpers import write
from sheets import CASES

import beamproof
from beamproof import InputError, read_table
from beamproof.study.settings import Settings

GAP, HUGE = " " * 30_000, "9" * 400
HEAD = "specimen,b [mm],d [mm],fc_cyl [MPa],V_test [kN]"


def test_long_gaps_and_long_texts(tmp_path):
    head = f"specimen,b{GAP}[mm],d [mm],V_test [kN],bars,stirrups,{'a (' * 10_000},note{GAP}({GAP}x"
    table = write(tmp_path / "t.csv", f"{head}\nG1,200,400,150{GAP}(a),3{GAP}Φ20,Φ8{GAP}@150,{'1.' * 10_000},x\n")
    beam = read_table(table).iloc[0]
    assert list(beam[["b", "V_test", "As", "rho_v"]]) == pytest.approx([200, 150e3, 942.48, 0.003351], rel=1e-4)
    with pytest.raises(InputError, match="row 2, column E.*not a number"):
        read_table(write(table, f"{HEAD}\nG1,200,400,30,150{GAP}(\n"))


@pytest.mark.parametrize("empty", [",,,,\r\n", "\n", '"","","","",""\n'])
def test_empty_rows_and_columns_do_not_count(tmp_path, empty):
    rows = [HEAD, "G1,200,400,30,150", "G2,250,400,30,"]
    text = "".join(row + "," * 600 + "\n" for row in rows) + empty * 1_048_573
    assert list(read_table(write(tmp_path / "t.csv", text))["b"]) == [200, 250]


@pytest.mark.parametrize("name", ["backslash_parts", "no_cell_addresses", "part_name_case"])
def test_workbooks_of_other_programs(name):
    beams = read_table(CASES / f"saved/{name}.xlsx")
    pd.testing.assert_frame_equal(beams, read_table(CASES / "saved/as_usually_saved.xlsx"))
    assert list(beams["rho_v"][:3]) == [0, 0.0025, 0.012]


def test_far_cells_without_a_value_in_a_workbook_without_addresses(tmp_path):
    far = b'<row r="900000">' + b'<c t="str"><f>""</f><v></v></c><c s="1"></c>' * 3 + b"</row></sheetData>"
    with (
        zipfile.ZipFile(CASES / "saved/no_cell_addresses.xlsx") as old,
        zipfile.ZipFile(tmp_path / "t.xlsx", "w") as new,
    ):
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"</sheetData>", far))
    assert list(read_table(tmp_path / "t.xlsx")["rho_l"][:2]) == [0.012, 0.013]


@pytest.mark.parametrize(
    ("description", "message"),
    [
        ("source: " + "[" * 2000 + "]" * 2000, "t.yaml, line 1: .*limit of 20 levels"),
        ("exclusions: [{reason: r, where: " + " + ".join(["b"] * 600) + " > 0}]", "more than 400 operations"),
        ("exclusions: [{reason: r, where: " + " + ".join(["b"] * 6000) + " > 0}]", "more than 400 operations"),
        (f"exclusions: [{{reason: r, where: b < {HUGE}}}]", "limit of 1e308"),
        (f"constants: {{h: d + {HUGE}}}", "limit of 1e308"),
        (f"constants: {{h: {HUGE}}}", "not a number"),
        (f"constants: {{bars: {HUGE}C20}}", "not understood as bars"),
        (f"exclusions: [{{reason: r, row: {HUGE}}}]", "no row fits"),
        (f"header_row: {HUGE}", "no header"),
    ],
    ids=lambda text: text[:40],
)
def test_a_description_past_a_limit(tmp_path, description, message):
    write(tmp_path / "t.yaml", description)
    with pytest.raises(InputError, match=message):
        read_table(write(tmp_path / "t.csv", f"{HEAD}\nG1,200,400,30,150\n"))


def test_a_condition_at_the_limit(tmp_path):
    write(tmp_path / "t.yaml", "exclusions: [{reason: r, where: " + " + ".join(["b"] * 400) + " > 90000}]")
    table = write(tmp_path / "t.csv", f"{HEAD}\nG1,200,400,30,150\nG2,250,400,30,190\n")
    assert list(read_table(table)["excluded"]) == ["", "r"]


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: beamproof.predict(b=int(HUGE), d=400),
        lambda: beamproof.evaluate(pd.DataFrame({"b [mm]": [int(HUGE)], "d [mm]": [400]}, dtype=object)),
        lambda: beamproof.fit("shear.zsutty", generated_beams(9, 3), fixed={"k": HUGE}),
        lambda: Settings.checked({"seed": HUGE * 20}, "study.yaml"),
    ],
)
def test_a_huge_integer_elsewhere(attempt):
    with pytest.raises(InputError):
        attempt()
