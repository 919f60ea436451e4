"""Flexural strength: the codes by hand, and which tests count. All tables are generated."""

import pandas as pd
import pytest
from helpers import ROOT, write

import beamproof
from beamproof.analysis.pool.pooling import sample_of
from beamproof.analysis.pool.variants import unflagged
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.methods.flexure.codes import aci318_19, ec2_2004, gb50010_2010
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study

TWO_RESULTS = ROOT / "tests/cases/two_results.csv"
ACI = "flexure.aci318_19"
SECTION, BEAM = "specimen,b [mm],d [mm],As [mm2],fy [MPa],fc_cyl [MPa]", "G1,200,400,1000,400,30"


def statuses(table, method, **options):
    return list(beamproof.evaluate(table, method, **options)["status"])


def one_beam(folder, headers, cells, description=""):
    write(folder / "t.yaml", description)
    return write(folder / "t.csv", f"{SECTION},{headers}\n{BEAM},{cells}\n")


# b = 200, d = 400 and fy = 400 throughout.
@pytest.mark.parametrize(
    ("code", "given", "kNm"),
    [
        # The bars yield: M = 400 kN·(d − x/2), with x = 400 kN/(stress·b).
        (gb50010_2010, {"fc_prism": 25, "fc_cube": 33}, 144.0),  # x = 80
        (aci318_19, {"fc_cyl": 30}, 144.31),  # x = 78.43
        (ec2_2004, {"fc_cyl": 30}, 146.67),  # x = 66.67
        (gb50010_2010, {"fc_prism": 50, "fc_cube": 65}, 151.75),  # α1 = 0.97, x = 41.24
        (ec2_2004, {"fc_cyl": 70}, 153.65),  # η = 0.9, x = 31.75
        # They do not: K·c² = As·Es·εcu·(d − c), with K = stress·b·x/c, and M = K·c·(d − x/2).
        (aci318_19, {"fc_cyl": 28, "As": 4000}, 314.15),  # K = 4046, c = 273.71
        (aci318_19, {"fc_cyl": 55, "As": 4800, "fy": 500}, 496.8),  # β1 = 0.65: K = 6077.5, c = 258.7
        (ec2_2004, {"fc_cyl": 70, "As": 8000}, 733.84),  # K = 9450, εcu = 0.002656, c = 255.19
        # GB takes x = ξb·h0 instead, and below x = 2a′ the moment about the compression bars.
        (gb50010_2010, {"fc_prism": 25, "fc_cube": 33, "As": 4000}, 299.2),  # ξb = 0.4981
        (gb50010_2010, {"fc_prism": 50, "fc_cube": 65, "As": 8000}, 558.82),  # ξb = 0.77/(1 + 400/630) = 0.4710
        (gb50010_2010, {"fc_prism": 25, "fc_cube": 33, "As": 1000, "As_comp": 500, "d_comp": 30}, 148.0),
        # Hanger bars do not lower it: alone, x = 18.08, where the moment about them would be 32.54.
        (gb50010_2010, {"fc_prism": 25, "fc_cube": 33, "As": 226, "As_comp": 226, "d_comp": 40}, 35.343),
        # Compression bars that yield: x = 120, and M = 600 kN·340 + 200 kN·360.
        (gb50010_2010, {"fc_prism": 25, "fc_cube": 33, "As": 2000, "As_comp": 500, "d_comp": 40}, 276.0),
        (gb50010_2010, {"fc_prism": 25, "fc_cube": 33, "As": 2000, "rho_comp": 0.00625}, 276.0),
        # And that do not: 4800·c + 500·700·(c − 50)/c = 400 kN, so c = 65.81, and they carry 84.1 kN.
        (ec2_2004, {"fc_cyl": 30, "As_comp": 500, "d_comp": 50}, 147.48),
    ],
)
def test_the_codes_by_hand(code, given, kNm):
    assert code(**{"b": 200, "d": 400, "As": 1000, "fy": 400} | given) / 1e6 == pytest.approx(kNm, rel=2e-4)


@pytest.mark.parametrize("read", [str, beamproof.read_table])
def test_each_beam_measures_one_result_and_bounds_the_other(read):
    flexure = beamproof.evaluate(read(TWO_RESULTS), ACI)
    assert list(flexure["status"]) == ["ok", "ok", "lower_bound", "lower_bound"]
    assert list(flexure["measured"]) == [78, 96, 120, 72]
    assert flexure["predicted"][0] == pytest.approx(76.08, abs=0.01)  # 200 kN·(400 − 39.22/2)
    assert statuses(read(TWO_RESULTS), "shear.aci318_19") == ["lower_bound", "lower_bound", "ok", "ok"]


def test_the_frames_lower_bound_is_that_of_the_shear():
    assert list(beamproof.read_table(TWO_RESULTS)["lower_bound"] != "") == [True, True, False, False]


@pytest.mark.parametrize(
    ("headers", "cells", "kNm"),
    [
        ("a [mm],V_test [kN]", "1500,100", 150),
        ("a_d,P_symmetric [kN]", "3,200", 120),
        ("l0 [mm],P_symmetric [kN],loading", "4000,200,uniform", 100),  # W·l/8
        ("l0 [mm],P_symmetric [kN]", "4000,200", 200),  # P·l/4
        ("l0 [mm],P_symmetric [kN],load_points", "4000,200,2", None),
        ("a [mm],V_test [kN],loading", "1500,100,uniform", None),
        ("a [mm],l0 [mm],V_test [kN],load_points", "1000,4000,100,3", None),
        ("a [mm],l0 [mm],P_symmetric [kN],load_points", "1000,4000,200,1", 150),
    ],
)
def test_the_moment_by_statics(tmp_path, headers, cells, kNm):
    beams = beamproof.read_table(one_beam(tmp_path, f"{headers},failure_mode", f"{cells},flexure"))
    assert list(beams.get("M_u_test", [])) == ([pytest.approx(kNm * 1e6)] if kNm else [])


@pytest.mark.parametrize("mode", ["", "shear", "flexure-shear", "弯剪破坏", "shear/flexure", "not flexure", "F"])
def test_a_load_gives_no_moment_unless_the_beam_failed_in_flexure(tmp_path, mode):
    table = one_beam(tmp_path, "a [mm],V_test [kN],failure_mode", f"1500,100,{mode}")
    assert "M_u_test" not in beamproof.read_table(table)


@pytest.mark.parametrize(
    ("header", "cell", "description"),
    [
        ("破坏形态", "适筋破坏", ""),
        ("remark", "", "constants: {failure_mode: flexure}"),
        ("failure_mode", "F", "columns: {failure_mode: {values: {F: flexure, S: shear}}}"),
    ],
)
def test_ways_to_say_flexure(tmp_path, header, cell, description):
    table = one_beam(tmp_path, f"a [mm],V_test [kN],{header}", f"1500,100,{cell}", description)
    assert beamproof.evaluate(table, ACI).loc[0, ["measured", "status"]].tolist() == [150, "ok"]


@pytest.mark.parametrize(
    ("load", "description"), [(">100", ""), ("100", "lower_bounds: [{specimen: G1, reason: stopped}]")]
)
def test_a_bound_on_the_load_bounds_its_moment(tmp_path, load, description):
    table = one_beam(tmp_path, "a [mm],V_test [kN],failure_mode", f"1500,{load},flexure", description)
    assert statuses(table, ACI) == ["lower_bound"]


@pytest.mark.parametrize("header", ["Mu (kN·m)", "Mu_exp [kNm]", "Ultimate moment [kN m]", "极限弯矩/kN·m"])
def test_headers(tmp_path, header):
    assert beamproof.read_table(one_beam(tmp_path, header, "150"))["M_u_test"][0] == 150e6


@pytest.mark.parametrize("header", ["Mu_cal [kNm]", "mu"])
def test_headers_of_something_else(tmp_path, header):
    assert "M_u_test" not in beamproof.read_table(one_beam(tmp_path, header, "3.5", "units: si"))


def test_a_moment_beside_shear_tests_without_modes_is_read_only_as_told(tmp_path):
    with pytest.warns(UserWarning, match="M_u_test=Mu"):
        assert "M_u_test" not in beamproof.read_table(one_beam(tmp_path, "V_test [kN],Mu [kNm]", "100,150"))
    assert "M_u_test" in beamproof.read_table(
        one_beam(tmp_path, "V_test [kN],Mu [kNm]", "100,150", "columns: {M_u_test: Mu}")
    )


@pytest.mark.parametrize("mode", ["", "DT", "shear"])
def test_nor_do_other_modes_make_it_a_flexural_strength(tmp_path, mode):
    table = one_beam(tmp_path, "V_test [kN],Mu [kNm],failure_mode", f"100,150,{mode}")
    with pytest.warns(UserWarning, match="M_u_test=Mu"):
        assert "M_u_test" not in beamproof.read_table(table)


def test_an_unreadable_moment_does_not_stop_a_stored_table(tmp_path):
    table = write(
        tmp_path / "t.csv", "b [mm],Vmax [kN],Mu [kNm],failure_mode\n200,90,80,flexure\n220,99,see text,shear\n"
    )
    with pytest.warns(UserWarning, match="not read as M_u_test"):
        assert list(beamproof.read_table(table)["V_test"]) == [90e3, 99e3]


def test_a_declared_moment_is_the_flexural_strength_as_given(tmp_path):
    table = write(tmp_path / "t.csv", TWO_RESULTS.read_text().replace(",96,", ",,"))
    write(tmp_path / "t.yaml", "quantities: {M_u_test: {unit: kNm, measured: true}}")
    predictions = beamproof.evaluate(table, ACI)
    assert list(predictions["status"]) == ["ok", "ok", "lower_bound", "lower_bound"]
    assert list(predictions["measured"].isna()) == [False, True, False, False]


@pytest.mark.parametrize(
    ("declared", "header"),
    [
        ("M_u_test: {unit: kNm}", "M_u_test [kNm]"),
        ("M_u_test: {unit: kN, measured: true}", "M_u_test [kN]"),
        ("d_comp: {unit: days}", "d_comp [days]"),
        ("As_comp: {unit: text}", "As_comp"),
    ],
)
def test_the_codes_leave_a_name_alone_that_was_declared_for_something_else(tmp_path, declared, header):
    table = one_beam(tmp_path / "data/raw", header, "28", f"quantities: {{{declared}}}")
    Study(tmp_path).check()
    predictions, coverage = evaluate(read_dataset(table), [aci318_19])
    assert predictions.empty and declared.split(":")[0] in coverage["reason"][0].fields["quantities"]


def test_reaching_the_flexural_capacity_is_no_doubt_about_a_flexural_test():
    dataset = read_dataset(TWO_RESULTS)
    sample = sample_of(dataset, evaluate(dataset, [aci318_19])[0])
    assert [list(kept) for _, kept in unflagged(sample, ["V_test"])] == [[False, False, True, True]]
    assert not list(unflagged(sample, ["M_u_test"]))


@pytest.mark.parametrize("is_given", [True, False])
def test_a_saved_refit_keeps_its_moments_and_their_bounds(study, cli, tmp_path, is_given):
    beams = pd.read_csv(TWO_RESULTS).iloc[[0, 1, 0, 1, 2]].assign(specimen=list("ABCDE"))
    beams["b [mm]"] = [200, 210, 230, 250, 200]
    beams["V_test [kN]"], beams["M_u_test [kNm]"] = [50, 60, 55, 75, 100], [80, 96, 88, 120, 120]
    table = write(tmp_path / "t.csv", beams.drop(columns=[] if is_given else "M_u_test [kNm]").to_csv(index=False))
    done = cli("fit", ACI, table, "--free", "k", "--lower-bounds", "--save", "flexure.mine", "--study", study)
    assert done.status == 0, done.err
    (saved,) = (study / "methods").rglob("flexure_mine.csv")
    predictions = beamproof.evaluate(saved, ACI)
    assert list(predictions["measured"]) == pytest.approx([80, 96, 88, 120] + [120] * is_given)
    assert list(predictions["status"]) == ["ok"] * 4 + ["lower_bound"] * is_given
