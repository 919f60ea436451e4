"""`fit`, a run and Python give one set of figures, which are those of SciPy, statsmodels and scikit-learn."""

import shutil

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import RAW, ROOT, write
from known import beams_with, cov, one, scattered
from scipy.optimize import curve_fit
from scipy.stats import gmean
from scipy.stats import t as student
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from studies import Run, own

import beamproof

CASES = ROOT / "tests/cases"


def typed(**formulas):
    lines = [
        f"  shear.{name}: {{formula: '{text}', fit: {{{fit}}}, predicts: V_test}}"
        for name, (text, fit) in formulas.items()
    ]
    return "\n".join(["methods: [" + ", ".join(f"shear.{name}" for name in formulas) + "]", "formulas:", *lines])


def from_workbook(folder, name):
    (folder / "data/raw").mkdir(parents=True)
    shutil.copy(CASES / "workbooks" / name, folder / "data/raw/tests.xlsx")
    return Run(folder, settings="{}")


def test_two_series_give_one_held_out_figure(tmp_path, cli):
    beams = pd.read_csv(CASES / "verdicts/two_series.csv")
    run = Run(tmp_path, settings=typed(p=("k*SQRT(fc_cyl)*b*d/(a_d+1)", "k: 1")), tests=beams)
    ratios = 1e3 * beams["V_test [kN]"] * (beams["a_d"] + 1) / (beams["fc_cyl [MPa]"] ** 0.5 * beams["b [mm]"])
    ratios /= beams["d [mm]"]
    expected = cov(
        [ratio / gmean(ratios[beams["series"] != lab]) for ratio, lab in zip(ratios, beams["series"], strict=True)]
    )
    assert expected == pytest.approx(0.249, abs=5e-4)
    for table in (run["crossvalidation"], beamproof.fit("shear.p", study=tmp_path).crossvalidation):
        assert list(table["scheme"]) == ["in_sample", "by_series"] and table["cov"][1] == pytest.approx(expected)
    assert one(run["overview"], subset="all")["cov"] == pytest.approx(expected)
    assert "0.249" in run.terminal and f"{expected:.4f}" in cli("fit", "shear.p", "--study", tmp_path).out


def test_a_series_that_the_others_cannot_do_without_is_held_out_a_specimen_at_a_time(tmp_path):
    run = from_workbook(tmp_path, "two_lone_series.xlsx")
    held_out = run["held_out"]
    assert held_out["held_out_by"].value_counts().to_dict() == {"specimen": 17, "series": 2}
    assert cov(held_out["ratio"].to_numpy()) == pytest.approx(0.05, abs=0.005)
    row = one(run["crossvalidation"], scheme="by_specimen", n=19)
    assert row["cov"] == pytest.approx(cov(held_out["ratio"])) and "17 tests are held out a specimen" in run.terminal
    assert set(run["fits"]["method"]) == set(held_out["method"])  # nothing else waits for a refit


def test_a_specimen_that_alone_fixes_a_coefficient_leaves_no_held_out_figure(tmp_path):
    ratios, series = scattered(4, 5)
    beams = beams_with(ratios, series, rho_v=0.004 * (np.arange(20) == 3), fyv=400)
    run = Run(tmp_path, settings=typed(p=("(k + s*rho_v*fyv)*b*d", "k: 1, s: 1")), tests=beams)
    assert run["held_out"]["ratio"].isna().all() and np.isnan(run["crossvalidation"]["cov"][1])
    assert run["overview"].empty and "is not known" in run.terminal


def test_a_threshold_is_not_determined(tmp_path):
    fits = from_workbook(tmp_path, "threshold.xlsx")["fits"].set_index("coefficient")
    assert fits["ci_low"].isna().to_dict() == {"k1": False, "k2": False, "c": True}
    assert "not determined" in fits.loc["c", "note"]


def test_the_form_with_the_size_effect_is_chosen(tmp_path):
    plain = "k*SQRT(fc_cyl)*b*d"
    forms = typed(plain=(plain, "k: 0.2"), sized=(plain + "*(d/400)^m", "k: 0.2, m: 0"))
    run = Run(tmp_path, settings=forms, tests=pd.read_csv(CASES / "verdicts/six_series.csv"))
    assert run["forms"].set_index("method")["verdict"].to_dict() == {
        "shear.plain": "clearly worse",
        "shear.sized": "chosen",
    }
    m = one(run["fits"], coefficient="m")
    assert m[["estimate", "ci_low", "ci_high"]].tolist() == pytest.approx([-0.39, -0.69, -0.10], abs=0.005)


def test_a_multiplier_has_the_interval_of_its_logarithm():
    @beamproof.method("shear.power", predicts="V_test", fit=True)
    def power(b, d, *, k=1.0, p=1.0):
        return k * b * d**p

    depths = np.linspace(350, 450, 12)
    ratios = scattered(1, 12)[0]
    line = sm.OLS(np.log(ratios * depths), sm.add_constant(np.log(depths))).fit()
    k = one(beamproof.fit(power, beams_with(ratios, d=depths)).coefficients, coefficient="k", note="")
    assert np.log(k[["ci_low", "ci_high"]].tolist()) == pytest.approx(line.conf_int()[0], rel=1e-3)


def test_a_papers_formula_by_scipy_and_under_the_name_of_its_equation(tmp_path, cli):
    write(tmp_path / "data/raw/db.yaml", (RAW / "db.yaml").read_text(encoding="utf-8"))
    run = Run(tmp_path, settings="methods: [cracking.wang1990]", db=pd.read_csv(RAW / "db.csv"))
    beams, formula = beamproof.read_table(RAW / "db.csv"), beamproof.get_method("cracking.wang1990")
    inputs = {name: beams[name].to_numpy() for name in ("b", "h", "h_top", "h_bottom", "As", "Ec", "fc_cube")}
    inputs |= {name: beams[name].to_numpy() for name in ("Es",) if name in beams}
    logs, start = np.log(beams["M_cr_test"].to_numpy()), list(formula.coefficients.values())

    def model(rows, *values):
        return np.log(formula(**inputs, **dict(zip(formula.coefficients, values, strict=True))))[rows.astype(int)]

    nine = np.arange(9)
    estimates, covariance = curve_fit(model, nine, logs, start)
    without = [curve_fit(model, np.delete(nine, at), np.delete(logs, at), start)[0] for at in nine]
    held_out = cov(np.exp([logs[at] - model(nine, *values)[at] for at, values in enumerate(without)]))
    highs = (estimates + student.ppf(0.975, 5) * np.sqrt(np.diag(covariance)))[1:]
    tables = [
        run["fits"].query("fit == 'cracking.wang1990'"),
        beamproof.fit("wang1990_eq13", beams).coefficients,
        cli("fit", "wang1990_eq13", RAW / "db.csv", "--format", "csv").table,
    ]
    for table in tables:
        assert list(table["estimate"]) == pytest.approx(estimates, rel=1e-3)
        assert list(table["ci_high"][1:]) == pytest.approx(highs, rel=5e-3)
    row = one(run["crossvalidation"], fit="cracking.wang1990", scheme="by_specimen", n=9)
    assert [row["cov"], cov(run["held_out"]["ratio"])] == pytest.approx([held_out] * 2, rel=1e-3)
    assert one(beamproof.fit("cracking.wang1990", beams, in_range=True, free=["c0"]).summary)["n"] == 4


def test_fit_gives_a_learners_held_out_figures(tmp_path, cli):
    ratios, series = scattered(5, 6)
    concrete = np.random.default_rng(0).uniform(20, 60, 30)
    learner = "from beamproof import learner\nfrom sklearn.linear_model import LinearRegression\n"
    learner += "learner('shear.own_l', LinearRegression(), predicts='V_test', inputs=['fc_cyl'], fitted_to='tests', "
    other = beams_with([3.0, 3.1], "Other", "O", fc_cyl=90)
    run = Run(
        tmp_path, learner + "scale=lambda b, d: b * d)", tests=beams_with(ratios, series, fc_cyl=concrete), other=other
    )
    logs = cross_val_predict(
        LinearRegression(), concrete[:, None], np.log(ratios), groups=series, cv=LeaveOneGroupOut()
    )
    found = [
        one(run["learners"], scheme="series_folds"),
        one(beamproof.fit("shear.own_l", study=tmp_path).crossvalidation, scheme="by_series"),
        one(cli("fit", "shear.own_l", "--study", tmp_path, "--format", "csv").table, scheme="by_series"),
    ]
    assert [row["cov"] for row in found] == pytest.approx([cov(ratios / np.exp(logs))] * 3)


def test_a_run_refits_only_what_it_is_about_and_each_once(tmp_path):
    ratios, series = scattered(4, 5)
    methods = "".join(own(name, "k * b * d", coefficients="k=1.0") for name in "abc")
    settings = "methods: ['*.own_*']\nfocus: [shear.own_a]\nfits: [{method: shear.own_b}]"
    run = Run(tmp_path, methods, settings, one=beams_with(ratios, series), two=beams_with([1.2, 1.3], "Other", "O"))
    assert run["fits"][["fit", "dataset"]].to_numpy().tolist() == [["shear.own_a", "all"], ["shear.own_b", "all"]]
