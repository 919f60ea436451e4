"""The pool outside a run is the run's. In the generated tables, a survey repeats some tests without their series."""

import numpy as np
import pandas as pd
import pytest
from generated import generated_beams
from known import one
from scipy import stats
from studies import Run, own

import beamproof

FORMULA = "shear.own_stress"
LAB, OTHERS = generated_beams(36, 6), generated_beams(5, 1, seed=1).drop(columns="series")
SURVEY = pd.concat([LAB[:4].drop(columns="series"), OTHERS])
LOGS = np.log(pd.concat([LAB, OTHERS]).eval("`V_test [kN]` * 1000 / `b [mm]` / `d [mm]`"))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    formula = own("stress", "k * b * d", coefficients="k=2.0")
    return Run(tmp_path_factory.mktemp("pool"), formula, lab=pd.concat([LAB, LAB[-1:]]), survey=SURVEY)


def test_each_test_stands_once_with_its_series(run):
    pool = beamproof.read_study(run.results.study.folder)
    assert list(pool["specimen"]) == [*LAB["specimen"], *OTHERS["specimen"]]
    assert list(pool["dataset"]) == ["lab"] * 36 + ["survey"] * 5 and list(pool["row"][36:]) == [6, 7, 8, 9, 10]
    assert list(pool["series"]) == [*LAB["series"], *[""] * 5]
    table = run.exported["pool"]
    copies = table.query("dataset == 'survey' and row < 6")
    assert list(copies["series"]) == list(LAB["series"][:4]) and list(copies["test"]) == list(table["test"][:4])


def test_the_frame_serves_like_a_tables(run):
    folder = run.results.study.folder
    pool = beamproof.read_study(folder)
    summary = beamproof.summarise(beamproof.evaluate(pool, FORMULA, study=folder))
    assert list(one(summary, dataset="all", subset="all")[["n", "mean"]]) == pytest.approx(
        [41, np.exp(LOGS).mean() / 2]
    )
    deep = beamproof.fit(FORMULA, pool[pool["d"] > 500], study=folder).coefficients["estimate"].item()
    assert deep == pytest.approx(stats.gmean(np.exp(LOGS)[(pool["d"] > 500).to_numpy()]))
    ours, runs = beamproof.fit(FORMULA, pool, study=folder).coefficients.iloc[0], one(run["fits"], dataset="all")
    assert ours["ci_low"] == pytest.approx(runs["ci_low"])


def test_fit_and_calibrate_without_a_file_give_the_runs_figures(run, cli, monkeypatch):
    monkeypatch.chdir(run.results.study.folder)
    figures, runs = ["estimate", "ci_low", "ci_high"], one(run["fits"], dataset="all")
    assert runs["estimate"] == pytest.approx(np.exp(LOGS.mean()))
    for found in (cli("fit", FORMULA, "--format", "csv").table, beamproof.fit(FORMULA).coefficients):
        assert list(found.loc[0, figures]) == pytest.approx(list(runs[figures]))
    factor = one(run["calibration"], dataset="all", subset="all", load_ratio="all")["factor"]
    for found in (cli("calibrate", FORMULA, "--format", "csv").table, beamproof.calibrate(FORMULA)):
        assert factor > 0 and one(found, subset="all", load_ratio="all")["factor"] == pytest.approx(factor)
    assert "--units says how to read a file" in cli("fit", FORMULA, "--units", "si").err
    assert "no test with a measured tau_test" in cli("fit", "bond.gong1986").err
    after_options = cli("fit", FORMULA, "--study", ".", "--format", "csv", "data/raw/lab.csv").table
    assert after_options["estimate"].item() == pytest.approx(np.exp(LOGS[:36].mean()))


def test_a_refit_to_the_pool_can_be_saved(cli, tmp_path):
    Run(tmp_path, own("stress", "k * b * d", coefficients="k=2.0"), lab=LAB, survey=SURVEY)
    assert cli("fit", FORMULA, "--study", tmp_path, "--save", "shear.own_saved").status == 0
    assert beamproof.get_method("shear.own_saved", study=tmp_path).coefficients["k"] == pytest.approx(
        np.exp(LOGS.mean())
    )
    assert len(beamproof.read_table(tmp_path / "methods/training/shear_own_saved.csv")) == 41
