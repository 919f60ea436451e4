"""Flanges, supports and the service range. Every table is generated, except the curves that say otherwise."""

import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import ROOT, write
from studies import Run
from workbooks import BEAM, BEAMS, cell, filled, table_of

import beamproof
from beamproof.analysis.calibration.variation import EXPONENTS
from beamproof.basics.errors import InputError
from beamproof.methods.catalogue import built_in
from beamproof.methods.flexure.codes import aci318_19, ec2_2004, gb50010_2010
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.sections import Section, cracked, uncracked

MEMBERS = ROOT / "tests/cases/members"
GB_SHEAR, GB_DEFLECTION = "shear.gb50010_2010", "deflection.gb50010_2010"
T_BEAM = {"b": 200, "d": 450, "b_flange": 600, "h_flange": 80, "fy": 400}
SHORT_SPAN = {"b": 200, "h": 450, "d": 400, "a": 400, "l0": 3000, "ft": 3, "fc_cube": 40, "fc_prism": 30}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def table(folder, *rows):
    units = {name: f" [{QUANTITIES[name].unit}]" if name in QUANTITIES else "" for name in rows[0]}
    lines = [",".join(name + unit.replace(" []", "") for name, unit in units.items())]
    lines += [",".join(str(row.get(name, "")) for name in units) for row in rows]
    return write(folder / "t.csv", "\n".join(lines))


@pytest.mark.parametrize(
    ("code", "given", "kNm"),
    [
        (gb50010_2010, {"As": 1500, "fc_prism": 25, "fc_cube": 33}, 258.0),  # x = 40, within the flange
        (gb50010_2010, {"As": 3600, "fc_prism": 25, "fc_cube": 33}, 575.0),  # 800 kN·410 + 640 kN·386
        (aci318_19, {"As": 3600, "fc_cyl": 30}, 577.2),
        (ec2_2004, {"As": 3600, "fc_cyl": 30}, 590.4),
    ],
)
def test_a_t_beams_moment_by_hand(code, given, kNm):
    assert code(**T_BEAM, **given) / 1e6 == pytest.approx(kNm, abs=0.05)


def test_a_t_beams_inertias_against_thin_slices():
    depth = np.arange(0.005, 500, 0.01)
    area = np.where(depth < 80, 600, 200) * 0.01
    centroid = np.average(depth, weights=area)
    inertia = np.sum(area * (depth - centroid) ** 2)
    assert uncracked(Section(200, 400, 80), 500) == pytest.approx((inertia, inertia / (500 - centroid)), rel=1e-6)
    for n_As, is_in_the_web in ((3000, False), (25000, True)):
        Icr, x = cracked(Section(200, 400, 80), 450, n_As)
        above = np.maximum(x - depth, 0)
        assert (x > 80) == is_in_the_web
        assert np.sum(area * above) == pytest.approx(n_As * (450 - x), rel=1e-6)
        assert Icr == pytest.approx(np.sum(area * above**2) + n_As * (450 - x) ** 2, rel=1e-6)


def test_a_flange_reaches_the_cracking_moment_and_the_stiffness(tmp_path):
    beam = T_BEAM | {"specimen": "T", "h": 500, "As": 1500, "fc_cyl": 25, "ft": 2.5, "Ec": 25000, "l0": 6000}
    path = table(tmp_path, beam | {"a": 2000, "F": 150, "delta_test": 12})
    found = beamproof.evaluate(path, ["cracking.aci318_19", GB_DEFLECTION]).set_index("method")["predicted"]
    assert found["cracking.aci318_19"] == pytest.approx(3.1 * 3.16949e9 / 300.91 / 1e6, rel=1e-4)
    # σs = 255.4, ρte = 0.03, ψ = 0.8879, γf = 0.3556, so Bs = 6.075e13/(1.0211 + 0.2 + 0.8/2.2444)
    assert found[GB_DEFLECTION] == pytest.approx(14.931, rel=1e-3)


def test_a_code_covers_a_flange_in_shear_and_a_flange_of_unknown_size_stays_out_in_bending(tmp_path):
    beam = T_BEAM | {"specimen": "T", "a": 1350, "As": 1500, "fc_cyl": 30, "rho_v": 0, "V_test": 90, "M_u_test": 260}
    path = table(tmp_path, beam, beam | {"specimen": "U", "h_flange": "", "V_test": 95, "M_u_test": 250})
    statuses = beamproof.evaluate(path, ["shear.aci318_19", "shear.zsutty", "flexure.aci318_19"])
    assert statuses.groupby("method")["status"].agg(list).to_dict() == {
        "shear.aci318_19": ["ok", "ok"],
        "shear.zsutty": ["outside_range", "outside_range"],
        "flexure.aci318_19": ["ok", "outside_range"],
    }


@pytest.mark.parametrize("flange", [{"h_flange": 800}, {"b_flange": 80, "h_flange": 600}, {"b_flange": 140}])
def test_a_flange_that_cannot_be(tmp_path, flange):
    beam = T_BEAM | {"specimen": "T", "h": 500, "As": 1500, "fc_cyl": 30, "M_cr_test": 37} | flange
    found = beamproof.evaluate(table(tmp_path, beam), "cracking.aci318_19")
    assert found["status"][0] == "outside_range" and "narrower than the web" in found["note"][0]
    with pytest.raises(InputError, match="cannot be more than (h|b_flange)"):
        read_dataset(filled(tmp_path, [BEAMS[0] | {"b_flange": 600, "h_flange": 80} | flange], [], []))


def test_gbs_section_limit_takes_the_height_of_the_web():
    beam = {"b": 80, "d": 540, "a": 1000, "ft": 3, "fc_cube": 40, "fc_prism": 30, "rho_v": 0.03, "fyv": 400}
    shear = built_in()[GB_SHEAR]
    assert shear(**beam) == pytest.approx(0.2 * 30 * 80 * 540)
    assert shear(**beam, b_flange=400, h_flange=150) == pytest.approx(0.228125 * 30 * 80 * 540)  # hw/b = 4.875


def test_a_deflection_formula_of_ones_own_is_for_a_simple_span(tmp_path, cli):
    beams = [BEAMS[0], BEAMS[1] | {"support": "continuous", "M_u_test": 40}]
    steps = [{"specimen": beam["specimen"], "F": 60, "delta_test": 4} for beam in beams]
    formula = {"label": "Mine", "predicts": "delta_test", "formula": "F*a*l0^2/(Ec*b*h^3)"}
    for valid, statuses in (("", ["ok", "outside_range"]), ('support = "continuous"', ["outside_range", "ok"])):
        path = filled(tmp_path, beams, steps, [formula | {"valid": valid}])
        found = cli("evaluate", path, "--study", tmp_path, "--method", "own.*", "--format", "csv").table
        assert list(found.dropna(subset="measured")["status"]) == statuses


def test_the_yield_moment_never_exceeds_a_codes_ultimate_moment():
    beam = {"b": 200, "d": 400, "As": np.linspace(200, 4000, 39), "fy": 400}
    strengths = {"fc_cyl": 30, "fc_cube": 37.5, "fc_prism": 28.5}
    yields = built_in()["yield_moment.elastic"](**beam, **strengths, Ec=25700)
    for code in (gb50010_2010, aci318_19, ec2_2004):
        assert np.all(yields <= code(**beam, **{name: one for name, one in strengths.items() if name in code.inputs}))
    assert yields[6] / 1e6 == pytest.approx(114.16, abs=0.01)  # ρ = 1 %: x = 129.7, and the elastic section stands


def test_uncracked_steps_are_compared_with_no_formula():
    steps = beamproof.evaluate(MEMBERS / "uncracked_steps.csv", "deflection.*").dropna(subset="ratio")
    by_method = steps.groupby("method")
    assert by_method["ratio"].mean()[GB_DEFLECTION] == pytest.approx(1, abs=0.02)  # its curves were made by GB
    assert by_method["row"].agg(tuple).nunique() == 1


@pytest.mark.parametrize(("valid", "loads"), [("", [30, 60, 80]), ("F >= 40000", [60, 80]), ("F >= 0", [30, 60, 80])])
def test_a_range_narrows_the_window_and_never_opens_it(tmp_path, cli, valid, loads):
    beams = [BEAM | {"specimen": "L1", "fc_cube": 35, "P_cr": 25, "P_symmetric": 100, "failure_mode": "flexure"}]
    steps = [{"specimen": "L1", "F": F, "delta_test": F / 15} for F in (10, 24, 30, 60, 80, 81, 95)]
    formula = {"label": "Mine", "predicts": "delta_test", "formula": f"1.1*{GB_DEFLECTION}", "valid": valid}
    path = filled(tmp_path, beams, steps, [formula])
    found = cli("evaluate", path, "--study", tmp_path, "--method", "own.*", "--format", "csv").table
    assert list(found.query("status == 'ok'")["measured"] * 15) == pytest.approx(loads)
    assert found["ratio"].count() == 3


def test_the_catalogue_says_what_the_measured_curves_give(databases):
    steps = beamproof.evaluate(databases / "bmcs_curves.csv", "deflection.*").query("status == 'ok'")
    slender = steps[steps["specimen"] != "RC1"]  # a T-beam
    for id in ("aci318_19", "branson", "ec2_2004", "gb50010_2010"):
        ratios = slender.query(f"method == 'deflection.{id}'")["ratio"]
        for figure in (f"{len(ratios)} load", f"{ratios.mean():.2f}", f"{ratios.std() / ratios.mean():.2f}"):
            assert figure in built_in()[f"deflection.{id}"].verified


def test_a_continuous_beams_load_is_not_halved(cli):
    asked = cli("evaluate", MEMBERS / "continuous.csv", "--method", GB_SHEAR)
    assert "V_test" in asked.err and "continuous" in asked.err
    assert "V_test" not in beamproof.read_table(MEMBERS / "continuous.csv")


def test_statics_serves_the_simple_beam_alone(tmp_path):
    beam = BEAM | {"fc_cube": 35, "failure_mode": "flexure", "P_symmetric": 120, "P_cr": 20, "fyv": 300}
    beams = [beam | {"specimen": name, "support": name} for name in ("simple", "continuous", "框架梁")]
    beams[1]["V_test"] = 82.5  # 11/16 of the load, at the inner support
    read = table_of(filled(tmp_path, beams, [], [], subject="shear"))
    np.testing.assert_allclose(read["V_test"], [60e3, 82.5e3, np.nan])
    np.testing.assert_allclose(read["M_u_test"], [48e6, np.nan, np.nan])
    np.testing.assert_allclose(read["M_cr_test"], [8e6, np.nan, np.nan])


def test_a_formula_for_simple_spans_does_not_judge_a_continuous_beam(tmp_path):
    beam = {"specimen": "C", "support": "continuous", "b": 200, "h": 450, "d": 400, "a": 1200, "l0": 2400}
    beam |= {"fc_cyl": 30, "rho_l": 2, "fy": 400, "rho_v": 0.5, "fyv": 400, "V_test": 300}  # V·a is above Mu
    found = beamproof.evaluate(table(tmp_path, beam), [GB_SHEAR, "shear.zsutty"]).set_index("method")
    assert found["status"].to_dict() == {GB_SHEAR: "ok", "shear.zsutty": "outside_range"}
    assert "flexur" not in str(found["note"][GB_SHEAR])


def test_gb_takes_a_shear_span_ratio_of_one_and_a_half_for_less(tmp_path):
    beam = SHORT_SPAN | {"specimen": "S", "rho_v": 0, "V_test": 300}
    found = beamproof.evaluate(table(tmp_path, beam, beam | {"specimen": "deep", "l0": 800, "V_test": 350}), GB_SHEAR)
    assert list(found["status"]) == ["ok", "outside_range"]
    assert found["predicted"][0] == pytest.approx(0.7 * 3 * 80)


def test_a_typed_formula_sets_the_limit_on_the_stirrups(tmp_path, cli):
    path = table(tmp_path, SHORT_SPAN | {"specimen": "S", "rho_v": 0.5, "fyv": 600, "V_test": 400})
    formula = f"{{predicts: V_test, formula: '{GB_SHEAR}(fyv_max=360)'}}"
    write(tmp_path / "study.yaml", f"formulas:\n  shear.limited: {formula}\n")
    methods = ("--method", GB_SHEAR, "--method", "shear.limited")
    found = cli("evaluate", path, "--study", tmp_path, *methods, "--format", "csv").table.set_index("method")
    assert found["predicted"].to_dict() == pytest.approx({GB_SHEAR: 168 + 240, "shear.limited": 168 + 144})


def test_every_steel_strength_and_ratio_scatters():
    assert {"fy", "fy_comp", "fyv", "fyh"} <= set(EXPONENTS["steel"])
    assert EXPONENTS["width"]["rho_comp"] == EXPONENTS["depth"]["rho_comp"] == -1
    with pytest.raises(TypeError, match="scatter"):
        Quantity("fy_new", "MPa", "a strength", (200, 900))


@pytest.mark.parametrize(("cells", "is_own"), [(["pad", "roller"], True), (["simple", "continuous"], False)])
def test_a_column_support_of_workbook_1(tmp_path, cells, is_own):
    path = shutil.copy(ROOT / "tests/stored/00fa224/study/data/raw/tests.xlsx", tmp_path)
    book = openpyxl.load_workbook(path)
    for row, text in enumerate(cells, 3):
        cell(book.worksheets[1], "support [text]", row).value = text
        cell(book.worksheets[1], "support", 2).value = "support"
    book.save(path)
    dataset = read_dataset(Path(path))
    assert dataset.quantities["support"].declared == is_own
    assert dataset.specimens["M_u_test"].count() == (7 if is_own else 6)


def test_the_report_names_the_t_beams_and_what_it_leaves_out(tmp_path):
    beams = [BEAMS[0] | {"b_flange": 450, "h_flange": 60}, BEAMS[1] | {"support": "frame", "M_u_test": 45}, *BEAMS[2:]]
    steps = [{"specimen": beam["specimen"], "F": 60, "delta_test": 4 + n / 9} for n, beam in enumerate(beams)]
    filled(tmp_path, beams, steps, [])
    text = Run(tmp_path, settings="methods: ['*.gb50010_2010']").text
    assert "With a flange: L0. Continuous or in a frame: L1." in text
    assert "Left out, since they are continuous or in a frame: L1." in text
    assert "b is bf" in text and "beyond their range" not in text
