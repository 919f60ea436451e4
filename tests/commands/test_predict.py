"""One member. The study's tests are generated."""

import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import command, result, write
from known import beams_with
from studies import Run, own

import beamproof
from beamproof.analysis.member.answer import _has_changed

pytestmark = pytest.mark.xdist_group("predict")
MEMBER = ["b=200", "d=400", "fc_cyl=25", "a/d=3", "stirrups=无"]
DEPTHS = np.append(np.geomspace(200, 480, 66), np.geomspace(1000, 1200, 6))  # few are deep
LEARNER = """from sklearn.linear_model import Ridge
learner("shear.own_model", Ridge(), predicts="V_test", inputs=["d"], fitted_to="tests", scale=lambda b, d: b * d)
"""


def test_every_method_in_range(cli):
    outcome = cli("predict", *MEMBER, "rho_l=1.5%", "h=450", "--format", "csv")
    found = outcome.table.set_index("method")
    assert found.loc["shear.aci318_08", "predicted"] == pytest.approx(0.17 * 5 * 80)
    assert set(found["status"]) == {"ok"} and "shear.russo2005" not in found.index
    assert "shear.russo2005 is left out: outside the range: a_d ≤ 2.5" in outcome.err
    assert "l0 = 2a" in found.loc["shear.aci318_08", "note"] and found["interval_low"].isna().all()


def test_units_as_in_cells_and_numbers_as_in_python(cli):
    expected = 0.17 * (4000 * 0.00689476) ** 0.5 * 203.2 * 400 / 1e3
    typed = cli(
        "predict", "b=8in", "h0=0.4 m", "f'c=4000psi", "rho_v=0", "--method", "shear.aci318_08", "--format", "csv"
    )
    called = beamproof.predict({"b": "8 in"}, "shear.aci318_08", d=400, fc_cyl=27.579, rho_v=0)
    assert [typed.table["predicted"].item(), called["predicted"].item()] == pytest.approx([expected] * 2, rel=1e-5)
    with_stirrups = beamproof.predict(methods="shear.aci318_08", b=200, d=400, fc_cyl=25, rho_v=0.002, fyv=400)
    assert with_stirrups["predicted"].item() == pytest.approx(68 + 64)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_beam_that_fails_in_flexure_first(cli):
    beam = ["b=200", "d=400", "a=900", "fy=300", "fc_cyl=40", "rho_v=0.4%", "fyv=400"]
    tension = 0.008 * 200 * 400 * 300
    shear = tension * (400 - tension / (0.85 * 40 * 200) / 2) / 900 / 1e3
    said = cli("predict", *beam, "rho_l=0.8%", "--method", "shear.zsutty").out
    assert float(re.search(r"flexural capacity first, at a shear of ([\d.]+) kN", said)[1]) == pytest.approx(
        shear, 0.01
    )
    assert "flexural" not in cli("predict", *beam, "rho_l=4%", "--method", "shear.aci318_08").out


@pytest.mark.parametrize(("ratio", "is_told"), [("0", True), ("0.1%", True), ("0.34%", False)])
def test_stirrups_that_contradict_their_ratio(cli, ratio, is_told):
    said = cli("predict", *MEMBER[:4], "fyv=400", "stirrups=Φ8@150", f"rho_v={ratio}").err
    assert ("A_sv = 100.5 by its notation" in said) == is_told


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["fc=30"], "fc_cyl or fc_cube"),
        (["widht=200"], "is no quantity"),
        (["b=200", "bw=300"], "given twice"),
        (["b=200", "d=400", "h=300"], "no such member"),
        (["b=200", "d=wide"], "not a number"),
        (["b=200", "d=5kN"], "is no d"),
        (["b=200", "rho_l=0.08"], "rho_l with a unit"),
        (["b=200", "V_test=80"], "test result"),
        (["b=200"], "No method has all its inputs"),
    ],
)
def test_slips_are_named(cli, values, message):
    outcome = cli("predict", *values)
    assert outcome.status == 1 and message in outcome.err


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Twelve series. The stress falls as d^−0.4, which own_sized knows and own_plain does not. Deep members have strong
    concrete, so that a shallow strong one lies within each input's span but far from every test."""
    folder, random, labs = tmp_path_factory.mktemp("study"), np.random.default_rng(1), np.repeat(np.arange(12), 6)
    d = DEPTHS
    ratios = (d / 400) ** -0.4 * np.exp(random.normal(0, 0.03, 12)[labs] + random.normal(0, 0.05, 72))
    tests = beams_with(ratios, labs, d=d, fc_cyl=20 + d / 20, a_d=3.0, rho_v=0.0)
    write(folder / "data/raw/tests.csv", tests.to_csv(index=False))
    write(folder / "study.yaml", "methods: ['*.own_*']")
    sized = own("sized", "b * d * (d / 400) ** -0.4 * (fc_cyl / (20 + d / 20)) ** 0.5", "b, d, fc_cyl")
    write(folder / "methods/own.py", f"from beamproof import learner, method\n{own('plain')}{sized}{LEARNER}")
    command("run", folder, "--", "tables")
    return folder


def of(study, d, **others):
    member = {"b": 221, "d": d, "fc_cyl": 20 + d / 20, "a_d": 3, "rho_v": 0} | others
    return beamproof.predict(member, "*.own_*", study=study).set_index("method")


@pytest.mark.slow
def test_the_interval_the_design_value_and_the_nearest_tests(study):
    test = result(study, "predictions").query("specimen == 'G3'").set_index("method")
    found = of(study, DEPTHS[3])
    for id in ("shear.own_plain", "shear.own_sized"):
        ends = ["interval_low", "interval_high"]
        assert found.loc[id, ends].tolist() == pytest.approx(test.loc[id, ends].tolist())
    sized, factors = found.loc["shear.own_sized"], result(study, "calibration")
    assert (sized["interval_high"] / sized["interval_low"]) == pytest.approx(np.exp(2 * 1.645 * 0.058), rel=0.05)
    (factor,) = set(factors.query("method == 'shear.own_sized' and load_ratio == 'all' and subset != 'all'")["factor"])
    sd = np.log1p(0.15**2) ** 0.5  # of the concrete, whose nominal strength is its 5 % fractile
    assert sized["design_value"] == pytest.approx(
        factor * sized["predicted"] * np.exp(-1.645 * sd - sd**2 / 2) ** 0.5, 1e-3
    )
    nearest = found.attrs["similar"]["V_test"]
    assert nearest[0]["specimen"] == "G3" and {one["specimen"] for one in nearest} == {"G1", "G2", "G3", "G4", "G5"}
    assert nearest[0]["V_test [kN]"] == pytest.approx(test["measured"].iloc[0])
    assert found.loc["shear.own_model", "interval_low"] > 0


@pytest.mark.slow
def test_the_interval_and_the_factor_allow_for_a_trend_against_the_member(study):
    deep = of(study, 1100, b=389)
    assert deep.loc["shear.own_plain", "design_value"] <= deep.loc["shear.own_sized", "design_value"] * 1.15
    assert deep.loc["shear.own_plain", "interval_high"] < 0.8 * deep.loc["shear.own_plain", "predicted"]


@pytest.mark.slow
def test_no_design_value_just_beyond_the_tests(study):
    row = of(study, 1300, b=389).loc["shear.own_sized"]
    assert row["interval_low"] > 0 and np.isnan(row["design_value"]) and "beyond the tests in d" in row["note"]


@pytest.mark.parametrize(
    ("d", "others", "why"),
    [(2000, {}, "far beyond them in d"), (210, {"fc_cyl": 78}, "none combines"), (400, {"rho_v": 0.003}, "class")],
)
@pytest.mark.slow
def test_a_member_unlike_any_test(study, d, others, why):
    found = of(study, d, **others)
    assert found["note"].str.contains(f"unlike any test: .*{why}").all()
    assert found[["interval_low", "design_value"]].isna().all(axis=None) and not found["standing"].any()


@pytest.mark.slow
def test_the_command_and_a_study_that_has_changed(study, cli):
    printed = cli(
        "predict", "b=389", "d=400", "fc_cyl=40", *MEMBER[3:], "--study", study, "--method", "shear.own_sized"
    ).out
    assert "90 % interval" in printed and "The most similar tests" in printed
    note = write(study / "data/raw/notes.txt", "")
    outcome = cli("predict", *MEMBER, "--study", study, "--format", "csv")
    note.unlink()
    assert "has not been run since it last changed" in outcome.err and outcome.table["interval_low"].isna().all()


def test_one_load_is_not_taken_for_the_peak(cli):
    member = [
        "b=200",
        "h=450",
        "d=410",
        "bars=3C20",
        "cover_bars=30",
        "fc_cyl=38",
        "fy=450",
        "l0=4200",
        "a=1400",
        "F=114",
    ]
    found = cli("predict", *member, "--method", "deflection.gb50010_2010", "--format", "csv").table
    assert found["status"].tolist() == ["ok"]


def test_a_formula_on_a_method_with_its_own_rule_for_an_input_is_not_taken_for_changed(tmp_path):
    beams = beams_with([1, 1.1, 1.2], fc_cyl=30.0, rho_l=0.01, rho_v=0.0, a_d=3.0).assign(**{"Ef [MPa]": 5e4})
    settings = "formulas: {shear.twice: {formula: 2 * shear.aci440_15, independent: true}}"
    results = Run(tmp_path, settings=settings, tests=beams).results
    sample = results.fair_samples["V_test"]
    stored = replace(sample, specimens=sample.specimens.filter(regex="^(?!origin)"))
    assert not _has_changed(results.methods["shear.twice"], stored)
    stored = replace(stored, predictions=stored.predictions.eval("predicted = 1.01 * predicted"))
    assert _has_changed(results.methods["shear.twice"], stored)
