"""What users stored in format 1 must open in every later release."""

import shutil

import pytest
from helpers import ROOT, write
from studies import Run

import beamproof
from beamproof.basics.errors import InputError
from beamproof.study.folder import Study

STORED = ROOT / "tests" / "format1"
TABLE = STORED / "data/raw/generated.csv"


def test_descriptions_and_methods():
    predictions = beamproof.evaluate(TABLE, "shear.mine*", study=STORED)
    assert list(predictions["status"][:4]) == ["ok", "ok", "excluded", "lower_bound"]
    assert list(predictions["predicted"][[0, 1, 4]]) == pytest.approx([74.49, 170.49, 148.98], abs=0.01)


def test_only_a_name_that_format_1_left_free_may_be_declared(tmp_path):
    table = write(tmp_path / "t.csv", "b [mm]\n200\n")
    write(tmp_path / "t.yaml", "quantities: {M_cr_test: {unit: kNm, measured: true}}")
    with pytest.raises(InputError, match="'M_cr_test' is taken"):
        beamproof.read_table(table)


def test_settings():
    study = Study(STORED)
    study.check()
    assert list(study.methods) == ["shear.mine", "shear.mine_refitted"]
    assert study.settings.fits[0].bounds == {"k": (0, float("inf"))}


def test_a_baseline_shows_what_changed(tmp_path):
    study = shutil.copytree(STORED, tmp_path / "study")
    table = study / "data/raw/generated.csv"
    table.write_bytes(TABLE.read_bytes().replace(b",100\n", b",110\n").replace(b"G4", b"G5"))
    run = Run(study, settings=(study / "study.yaml").read_text(encoding="utf-8"))
    changes = run["changes"].query("kind == 'specimen'")
    assert list(changes["change"]) == ["changed", "removed", "added"]
    assert changes.iloc[0][["before", "after"]].tolist() == ["V_test [kN] = 100.0", "V_test [kN] = 110.0"]
    assert "Edited: 1 beam (G1: Vtest from 100 to 110 kN). This baseline is from an earlier release" in run.news
    assert "Formula added" not in run.news and run["new_tests"].empty


def test_a_declared_quantity_whose_name_is_built_in_now(tmp_path):
    write(tmp_path / "data/raw/t.yaml", "quantities: {test_form: {unit: text, meaning: mine}, d_comp: {unit: days}}")
    table = write(tmp_path / "data/raw/t.csv", "b [mm],test_form,d_comp [days]\n200,Cube,28\n")
    Study(tmp_path).check()
    assert beamproof.read_table(table).loc[0, ["test_form", "d_comp"]].tolist() == ["Cube", 28]


@pytest.mark.parametrize("description", ["quantities: {P_cr: {unit: kN, meaning: diagonal cracking load}}", ""])
def test_a_column_that_format_1_did_not_know_keeps_its_table_as_it_was(tmp_path, description):
    load = 50 if description else "not seen"
    table = write(tmp_path / "t.csv", f"specimen,a [mm],P_cr [kN],V_test [kN]\nG1,600,{load},100\n")
    write(tmp_path / "t.yaml", description)
    beams = beamproof.read_table(table)
    assert "M_cr_test" not in beams and list(beams["V_test"]) == [100e3]
    assert ("P_cr" in beams) == bool(description)
