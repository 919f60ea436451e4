"""A model that has seen the answers does not win, is not called held out, and gets no factor. All is generated."""

import numpy as np
import pandas as pd
import pytest
from known import beams_with, evaluated, one, scattered
from scipy.interpolate import interp1d
from scipy.stats import gmean
from studies import Run, own

import beamproof
from beamproof.analysis.pool.pooling import sample_of
from beamproof.analysis.verdicts.having_seen import twin_scatter
from beamproof.methods.catalogue import built_in
from beamproof.methods.inspection import hides_numbers

RIVAL = own("rival", "b * d * (1 + 0.4 * np.sin(b))")
TABLE, CURVE = np.ones(100), interp1d([0, 1], [0, 1])


def laboratories():
    ratios, series = scattered(8, 10, 0.05, 0.05)
    return beams_with(ratios, series, b=200.0 + 5 * np.arange(80))


@pytest.mark.parametrize(
    ("declared", "verdict", "standing"),
    [("independent=True", "winner", "leads"), ("independent=False", "no winner", "may have seen the tests")],
)
def test_only_a_method_that_says_where_its_numbers_come_from_can_win(tmp_path, declared, verdict, standing):
    run = Run(tmp_path, own("a", options=declared) + RIVAL, tests=laboratories())
    row = one(run["ranking"], subset="all", method="shear.own_a")
    assert row[["rank", "verdict", "standing"]].tolist() == [1, verdict, standing]
    note = one(run["overview"], method="shear.own_a")["note"]
    assert ("independent=True" in note and "fitted_to" in note) == (verdict != "winner")


def test_a_method_cannot_be_both_fitted_and_independent():
    with pytest.raises(beamproof.InputError, match="Keep the one that is true"):
        beamproof.method("shear.both", predicts="V_test", fitted_to="tests", independent=True)


def helper(d):
    return TABLE[0] * d


AS_TEXT = "1.25 " * 100
SIZE_FACTOR = np.vectorize(lambda d: min(1, (400 / d) ** 0.25))
VECTORIZED, UFUNC, BOUND = np.vectorize(helper), np.frompyfunc(helper, 1, 1), CURVE.__call__


@pytest.mark.parametrize(
    ("function", "hides"),
    [
        (lambda b, d, *, k=1.0: k * np.minimum(b, 300) * d**0.75, False),
        (lambda b, d: np.interp(d, [200, 400], [1.0, 0.8]) * b * d, False),
        (lambda b, d: b * SIZE_FACTOR(d), False),
        (lambda b, d: b * np.array(AS_TEXT.split(), float)[d], True),
        (lambda b, d: b * helper(d), True),
        (lambda b, d: b * VECTORIZED(d), True),
        (lambda b, d: b * UFUNC(d), True),
        (lambda b, d: b * BOUND(d), True),
        (lambda b, d: b * CURVE(d), True),
        (lambda b, d: b * np.load("model.npy")[0], True),
        (lambda b, d: b * pd.read_csv("model.csv").iloc[0], True),
    ],
)
def test_numbers_that_no_refit_reaches(function, hides):
    assert hides_numbers(beamproof.method("shear.some", predicts="V_test", fitted_to="t")(function)) == hides


def test_no_built_in_fit_hides_numbers():
    assert not [id for id, method in built_in().items() if hides_numbers(method)]


def lookup(beams, options):
    """A model that has learnt each beam's result by its width, with one multiplier."""
    learnt = (beams["V_test [N]"] / 400).groupby(beams["b [mm]"]).mean()
    model = f"WIDTHS, FORCES = np.array({learnt.index.tolist()}), np.array({learnt.tolist()})\n"
    return model + own("learnt", "k * np.interp(b, WIDTHS, FORCES) * d", options=options, coefficients="k=1.0")


def test_a_trained_model_with_a_multiplier_is_not_held_out(tmp_path):
    beams = laboratories()
    k = gmean(beams["V_test [N]"] / beams["b [mm]"] / 400)
    run = Run(
        tmp_path,
        lookup(beams, "fitted_to='tests'")
        + own("plain", "k * b * d", options="fitted_to='tests'", coefficients=f"k={k}"),
        tests=beams,
    )
    training = run["training"].set_index("method")[["n_seen", "held_out_by", "refitted"]]
    assert training.to_numpy().tolist() == [[80, "", 0], [80, "series", 1]]
    for table in ("overview", "calibration", "model_factors", "design_values"):
        assert set(run[table]["method"]) == {"shear.own_plain"}
    assert "1 coefficient" in run["overview"]["judged"][0]


def without_twins():
    return beams_with(*scattered(8, 10, 0.05, 0.05), b=(100 * 1.04 ** np.arange(80)).round())


def test_a_trained_model_that_declares_nothing_gets_no_factor_and_no_interval(tmp_path):
    beams = without_twins()
    run = Run(tmp_path, lookup(beams, "independent=False") + own("plain", options="independent=False"), tests=beams)
    factors = run["calibration"].query("dataset == 'all' and load_ratio == 'all'").set_index("method")
    assert factors["factor"].notna().to_dict() == {"shear.own_learnt": False, "shear.own_plain": True}
    assert "trained model" in factors.loc["shear.own_learnt", "note"]
    assert "may be flattered" in one(run["design_values"], method="shear.own_plain")["note"]
    assert len(run["design_values"]) == 1
    intervals = run.exported["predictions"].groupby("method")["interval_low"].count()
    assert intervals.to_dict() == {"shear.own_learnt": 0, "shear.own_plain": 80}
    assert run.findings.count("independent=True") == 1


def test_a_trained_model_that_is_declared_independent_is_taken_on_trust_and_the_report_says_so(tmp_path):
    beams = without_twins()
    run = Run(tmp_path, lookup(beams, "independent=True") + own("plain"), tests=beams)
    assert "The figures of shear.own_learnt rest on the author's word" in run.terminal


def with_twins():
    """Eighty tests in eight series, of which 32 are pairs of twins. Each scatters by 0.1 about its truth."""
    ratios, series = scattered(8, 10, 0.2, 0.1)
    widths = 200 * 1.05 ** np.array([10 * lab + place for lab in range(8) for place in (0, 0, 1, 1, 2, 3, 4, 5, 6, 7)])
    return beams_with(ratios, series, b=widths.round())


def test_the_scatter_between_twins_by_hand():
    beams = with_twins()
    logs = np.log(beams["V_test [N]"].to_numpy()).reshape(8, 10)
    differences = np.r_[logs[:, 0] - logs[:, 1], logs[:, 2] - logs[:, 3]]
    found = twin_scatter(sample_of(*evaluated(beams)), "V_test", np.arange(80))
    assert found == pytest.approx((np.sqrt((differences**2).mean() / 2), 16))


def test_scatter_below_that_of_twins_overrules_a_declaration(tmp_path):
    beams = with_twins()
    run = Run(tmp_path, lookup(beams, "independent=True") + own("plain"), tests=beams)
    assert one(run["training"])[["method", "flattered"]].tolist() == ["shear.own_learnt", "yes"]
    assert run["overview"].set_index("method")["standing"].to_dict() == {
        "shear.own_learnt": "may have seen the tests",
        "shear.own_plain": "not compared",
    }
    factor = one(run["calibration"], dataset="all", method="shear.own_learnt")
    assert np.isnan(factor["factor"]) and "twin" in factor["note"]
    intervals = run.exported["predictions"].groupby("method")["interval_low"].count()
    assert intervals.to_dict() == {"shear.own_learnt": 0, "shear.own_plain": 80}
