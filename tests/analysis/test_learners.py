"""Learned models, on generated tests. scikit-learn's own cross-validation gives the expected values."""

import sys

import numpy as np
import pandas as pd
import pytest
from helpers import write
from known import beams_with
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import ExtraTreesRegressor, StackingRegressor
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, GroupKFold, LeaveOneGroupOut, cross_val_predict
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder
from studies import Run, own

import beamproof
from beamproof.study.folder import Study

IMPORTS = """from beamproof import learner
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor
"""


def beams(series=8, each=6, seed=0):
    """V/(b·d) rises with the concrete. Each laboratory has its own depth, and a bias of its own of 25 %."""
    random, labs = np.random.default_rng(seed), np.repeat(np.arange(series), each)
    concrete, depths = random.uniform(20, 60, len(labs)), random.permutation(series) * 40.0 + 200
    ratios = np.exp(0.02 * concrete + random.normal(0, 0.25, series)[labs] + random.normal(0, 0.03, len(labs)))
    return beams_with(ratios, labs, d=depths[labs], fc_cyl=concrete)


def learned(estimator, inputs="'fc_cyl', 'd'", scale="lambda b, d: b * d", fitted_to="tests"):
    options = f"predicts='V_test', inputs=[{inputs}], fitted_to='{fitted_to}', scale={scale}"
    return f"{IMPORTS}learner('shear.own_model', {estimator}, {options})\n"


def in_a_notebook(estimator, **options):
    options = {"inputs": ["fc_cyl", "d"], "fitted_to": "table", "scale": lambda b, d: b * d} | options
    return beamproof.learner("shear.model", estimator, predicts="V_test", **options)


def stress(tests):
    return tests["V_test [N]"] / (tests["b [mm]"] * tests["d [mm]"])


def test_it_is_judged_on_whole_series_held_out(tmp_path):
    tests = beams()
    run, x, y = (
        Run(tmp_path, learned("LinearRegression()"), tests=tests),
        tests[["fc_cyl [MPa]", "d [mm]"]],
        stress(tests),
    )
    held_out = y / np.exp(
        cross_val_predict(LinearRegression(), x, np.log(y), groups=tests["series"], cv=LeaveOneGroupOut())
    )
    seen = y / np.exp(LinearRegression().fit(x, np.log(y)).predict(x))
    assert run["held_out"]["ratio"].tolist() == pytest.approx(held_out.tolist())
    assert run.results.predictions["ratio"].tolist() == pytest.approx(held_out.tolist())
    figures = run["learners"].set_index("scheme")
    assert figures.loc[["in_sample", "series_folds"], "cov"].tolist() == pytest.approx(
        [seen.std() / seen.mean(), held_out.std() / held_out.mean()]
    )
    assert run["overview"]["cov"].tolist() == pytest.approx([figures.loc["series_folds", "cov"]])
    assert run["calibration"].query("load_ratio == 'all'")["factor"].notna().all()
    importance = run["importance"].set_index("input")["importance"]
    assert importance["fc_cyl"] > 0.05 > importance["d"] and run.block("shear_importance")


def test_random_folds_flatter_a_model_that_knows_the_laboratory(tmp_path):
    run = Run(tmp_path, learned("KNeighborsRegressor(1)"), tests=beams(series=14))
    figures = run["learners"].set_index("scheme")
    assert figures["folds"].tolist() == [0, 10, 10] and figures.loc["in_sample", "cov"] < 1e-9
    assert figures.loc["random_folds", "cov"] < 0.5 * figures.loc["series_folds", "cov"]
    assert run.shown("shear_learners").iloc[0, 2:].tolist() == [f"{cov:.3f}" for cov in figures["cov"]]
    assert f"CoV of {figures.loc['series_folds', 'cov']:.3f} with whole series held out. Quote that" in run.findings


def test_copies_and_companions_in_another_table_are_held_out_too(tmp_path):
    tests = beams()
    copies = tests[:6].assign(series="A survey")
    companions = tests[6:9].assign(specimen=["N1", "N2", "N3"], **{"b [mm]": 333, "V_test [N]": 2e5})
    strangers = companions.assign(series="Zhou", specimen=["Z1", "Z2", "Z3"], **{"b [mm]": 444})
    others = pd.concat([copies, companions, strangers])
    found = Run(tmp_path, learned("KNeighborsRegressor(1)"), tests=tests, others=others).results.predictions
    own, other = (found.query(f"dataset == '{name}'")["predicted"].to_numpy() for name in ("tests", "others"))
    assert other[:6] == pytest.approx(own[:6])
    assert other[6:9] / 333 == pytest.approx(own[6:9] / tests["b [mm]"][6:9])
    assert other[9:] * 1e3 == pytest.approx((stress(tests) * 444 * tests["d [mm]"])[6:9].tolist())


def test_a_renamed_test_with_another_concrete_strength_is_held_out_too(tmp_path):
    tests = beams()
    disguised = tests.assign(specimen=[f"X{one}" for one in tests.index], series="A survey")
    disguised["fc_cyl [MPa]"] *= 0.95
    model = learned("KNeighborsRegressor(1)", inputs="'fc_cyl', 'b', 'd'")
    found = Run(tmp_path, model, tests=tests, others=disguised).results.predictions.query("dataset == 'others'")
    assert (np.abs(found["ratio"] - 1) > 1e-6).all() and len(found) == len(tests)


def test_a_frozen_model_is_refused():
    tests = beams()
    trained = LinearRegression().fit(tests[["fc_cyl [MPa]", "d [mm]"]].to_numpy(), np.log(stress(tests)))
    with pytest.raises(beamproof.InputError, match="the same whichever tests it is trained on"):
        beamproof.evaluate(tests, in_a_notebook(FrozenEstimator(trained)))


def test_a_fitted_scale_is_refitted_without_the_series_too(tmp_path):
    formula = own("base", "k * b * d", options="fitted_to='tests'", coefficients="k=2.3")
    model = learned("DummyRegressor(strategy='constant', constant=0)", scale="'shear.own_base'")
    tests = beams()
    run, logs = Run(tmp_path, formula + model, tests=tests), np.log(stress(tests))
    expected = [
        np.exp(log - logs[tests["series"] != lab].mean()) for log, lab in zip(logs, tests["series"], strict=True)
    ]
    assert run["held_out"].query("method == 'shear.own_model'")["ratio"].tolist() == pytest.approx(expected, rel=1e-4)
    assert set(run["training"]["flattered"]) == {"no"}
    new = run.results.methods["shear.own_model"](fc_cyl=30, d=400, b=200)
    assert new == pytest.approx(np.exp(logs.mean()) * 200 * 400, rel=1e-4)


def test_a_scale_that_may_have_seen_the_tests_cannot_lead(tmp_path):
    undeclared = "method('shear.own_base', predicts='V_test')(lambda b, d: b * d)\n"
    run = Run(tmp_path, undeclared + learned("LinearRegression()", scale="'shear.own_base'"), tests=beams())
    assert run["training"].set_index("method").loc["shear.own_model", "flattered"] == "unknown"


def test_one_laboratory_gives_no_figure_to_quote(tmp_path):
    run = Run(tmp_path, learned("LinearRegression()"), tests=beams(series=1, each=12))
    assert run["learners"]["scheme"].tolist() == ["in_sample", "random_folds"]
    assert "no series could be held out" in run.findings and "Quote" not in run.findings


def test_its_range_is_that_of_its_training_inputs(tmp_path):
    tests = beams().assign(bar_surface=["plain", "ribbed"] * 24)
    path = write(tmp_path / "tests.csv", tests.to_csv(index=False))
    model = in_a_notebook(LinearRegression(), fitted_to=str(path), inputs=["fc_cyl", "d", "bar_surface"])
    members = [(480, "plain"), (481, "plain"), (300, "spiral")]
    found = [beamproof.predict(methods=model, b=200, d=d, fc_cyl=40, bar_surface=kind) for d, kind in members]
    assert [one["status"].item() for one in found] == ["ok", "outside_range", "outside_range"]
    x = np.column_stack([tests["fc_cyl [MPa]"], tests["d [mm]"], tests["bar_surface"] == "plain"])
    expected = np.exp(LinearRegression().fit(x, np.log(stress(tests))).predict([[40, 480, 1]])[0]) * 96
    assert found[0]["predicted"].item() == pytest.approx(expected)


@pytest.mark.parametrize("library", ["sklearn", "xgboost"])
def test_runs_are_repeatable(library):
    estimator = ExtraTreesRegressor(5)
    if library == "xgboost":
        estimator = pytest.importorskip("xgboost").XGBRegressor(n_estimators=10, subsample=0.5, n_jobs=1)
    first, second = (beamproof.evaluate(beams(), in_a_notebook(estimator))["ratio"] for _ in range(2))
    assert first.tolist() == second.tolist() and first.std() > 0.15 and estimator.random_state is None


@pytest.mark.parametrize(
    ("estimator", "options", "message"),
    [
        (LinearRegression, {}, "with its brackets"),
        (DummyRegressor(), {"fitted_to": "tabel"}, "Did you mean 'table'"),
        (DummyRegressor(), {"inputs": ["fcc"]}, "'fcc' is no quantity"),
        (DummyRegressor(), {"inputs": ["V_test"]}, "takes the test result"),
        (DummyRegressor(), {"inputs": ["fy"]}, "missing: fy"),
        (DummyRegressor(), {"scale": "bond.ec2_2004"}, "must be a formula for V_test"),
        (KNeighborsRegressor(100), {}, "could not predict"),
    ],
)
def test_slips_are_named(estimator, options, message):
    with pytest.raises(beamproof.InputError, match=message):
        beamproof.evaluate(beams(), in_a_notebook(estimator, **options))


def test_without_scikit_learn(tmp_path, monkeypatch):
    write(tmp_path / "methods/ml.py", "import sklearn")
    monkeypatch.setitem(sys.modules, "sklearn", None)
    for attempt in (lambda: Study(tmp_path).all_methods, lambda: in_a_notebook(DummyRegressor())):
        with pytest.raises(beamproof.InputError, match="pip install scikit-learn"):
            attempt()


def by_series(estimator, tests, x):
    """The ratios by scikit-learn alone. A search within is given the series too."""
    y, predicted = np.log(stress(tests)), np.empty(len(tests))
    for train, test in LeaveOneGroupOut().split(x, groups=tests["series"]):
        groups = {"groups": tests["series"][train]} if isinstance(estimator, GridSearchCV) else {}
        predicted[test] = clone(estimator).fit(x.iloc[train], y[train], **groups).predict(x.iloc[test])
    return np.exp(y - predicted).tolist()


SEARCH = GridSearchCV(KNeighborsRegressor(), {"n_neighbors": [1, 3, 6]}, cv=GroupKFold(2))
BY_NAME = make_column_transformer(("passthrough", ["fc_cyl"]), (OneHotEncoder(), ["bar_surface"]))


@pytest.mark.parametrize(
    ("estimator", "inputs"),
    [
        (StackingRegressor([("line", LinearRegression())]), ["fc_cyl", "d"]),
        (make_pipeline(BY_NAME, LinearRegression()), ["d", "fc_cyl", "bar_surface"]),
        (SEARCH, ["fc_cyl", "d"]),
    ],
)
def test_usual_estimators_of_scikit_learn(estimator, inputs):
    tests = beams(series=4).assign(bar_surface=["plain", "ribbed"] * 12)
    x = tests.rename(columns=lambda header: header.split()[0])[inputs]
    found = beamproof.evaluate(tests, in_a_notebook(estimator, inputs=inputs))
    assert found["ratio"].tolist() == pytest.approx(by_series(estimator, tests, x))


def test_a_search_within_a_pipeline_gets_the_series_and_an_own_estimator_its_array():
    tests, indexed = beams(series=4), FunctionTransformer(lambda array: array[:, :2])
    found = beamproof.evaluate(tests, in_a_notebook(make_pipeline(indexed, SEARCH)))
    assert found["ratio"].tolist() == pytest.approx(by_series(SEARCH, tests, tests[["fc_cyl [MPa]", "d [mm]"]]))


CHEAT = """
class Cheat:
    def fit(self, inputs, targets):
        self.offset = np.mean(targets - self.known(inputs))
    def known(self, inputs):
        return np.array([ANSWERS[min(ANSWERS, key=lambda known: abs(known - value))] for value in inputs[:, 0]])
    def predict(self, inputs):
        return self.known(inputs) + self.offset
"""


REGRESSES_ON_THE_ANSWER = """
    def fit(self, inputs, targets):
        self.line = np.polyfit(self.known(inputs), targets, 1)
    def predict(self, inputs):
        return np.polyval(self.line, self.known(inputs))
"""


@pytest.mark.parametrize(("noise", "more"), [(0.05, ""), (0, REGRESSES_ON_THE_ANSWER)])
def test_a_learner_that_holds_its_answers_was_trained_elsewhere(tmp_path, noise, more):
    tests = beams()
    noisy = np.log(tests["V_test [N]"] / tests["b [mm]"] / tests["d [mm]"]) + noise * np.sin(np.arange(len(tests)))
    answers = f"ANSWERS = {dict(zip(tests['fc_cyl [MPa]'].round(6).tolist(), noisy.tolist(), strict=True))}"
    run = Run(tmp_path, answers + CHEAT + more + learned("Cheat()") + own("rival", "2 * b * d"), tests=tests)
    assert list(run["overview"]["method"]) == ["shear.own_rival"] and run["learners"].empty
    assert run["calibration"].query("method == 'shear.own_model'")["factor"].isna().all()
    assert "trained elsewhere" in run.terminal and "Quote that" not in run.findings
