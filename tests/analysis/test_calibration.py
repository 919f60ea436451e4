"""Resistance factors and prediction intervals, against the check figures, Monte Carlo, OpenTURNS and known truths."""

import numpy as np
import openturns as ot
import pandas as pd
import pytest
from helpers import RAW, write
from known import beams_with, one, scattered, unit
from scipy import stats
from studies import Run, own

import beamproof
from beamproof.analysis.calibration.members import Members, resistances
from beamproof.statistics.bases import BASES
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.predictive import predictive
from beamproof.statistics.reliability import Design, Resistances, quadrature
from beamproof.study.settings import Variation

SD = np.sqrt(np.log(1 + 0.15**2))  # of ln θ, for a mean of 1.10 and a CoV of 0.15
CENTRE = np.log(1.1) - SD**2 / 2
EXACT = Resistances(np.zeros((1, 1)), *quadrature([1]))
FIXED = "variation: {concrete: 0, steel: 0, width: 0, depth: 0}\n"
# β at φ = 0.75 for χ = 0.3 and 0.6, and φ for the target there.
CHECK_FIGURES = {
    "en1990": [4.478, 4.065, 0.856, 0.808],
    "aci318": [3.567, 3.594, 0.759, 0.766],
    "gb50068": [4.635, 4.656, 0.883, 0.952],
}


def many_series(count=1500):
    """One test in each series, at the quantiles of that θ."""
    ratios = np.exp(CENTRE + SD * stats.norm.ppf((np.arange(count) + 0.5) / count))
    return beams_with(ratios, range(count), b=200 + np.arange(count) * 7 % 400, d=300 + np.arange(count) % 37 * 8)


@pytest.mark.parametrize("name", BASES)
def test_the_check_figures(name):
    design = Design(EXACT, BASES[name], CENTRE, SD)
    found = [*design.betas(0.75)[[2, 5], 0], design.factor([2]), design.factor([5])]
    assert found == pytest.approx(CHECK_FIGURES[name], rel=1e-3)


def test_the_check_figures_from_a_table(cli, tmp_path):
    write(tmp_path / "methods/own.py", "from beamproof import method\n" + own("unit"))
    write(tmp_path / "study.yaml", FIXED + "calibration: {basis: gb50068, target_beta: 4.635}")
    path = write(tmp_path / "t.csv", many_series().to_csv(index=False))

    def calibrated(*options):
        table = cli("calibrate", "shear.own_unit", path, "--study", tmp_path, "--format", "csv", *options).table
        return table.set_index("load_ratio")

    table = calibrated("--basis", "aci318", "--factor", 0.75)
    found = [*table.loc[["0.3", "0.6"], "beta"], *table.loc[["0.3", "0.6"], "factor"]]
    assert found == pytest.approx(CHECK_FIGURES["aci318"], rel=0.005) and set(table["target_beta"]) == {3.5}
    assert list(table.index) == [f"0.{tenth}" for tenth in range(1, 10)] + ["all"]
    overall = table.loc["all"]
    # The mean of 1/θ is (1 + CoV²)/mean, and the lowest of 1,500 lies about 3.4 SDs down.
    assert overall["design_over_tested"] == pytest.approx(overall["factor"] * 1.0225 / 1.1, rel=1e-3)
    assert overall["lowest_ratio"] == pytest.approx(overall["lowest_expected"], rel=0.01)
    expected = 1500 * stats.norm.cdf((np.log(overall["factor"]) - CENTRE) / SD)
    assert [overall["n_below"], overall["n_expected"]] == pytest.approx([expected] * 2, abs=0.7)
    assert calibrated().loc["0.3", "factor"] == pytest.approx(0.75, rel=0.005)


def test_one_factor_is_nearest_to_the_target_in_least_squares():
    design = Design(EXACT, BASES["en1990"], CENTRE, SD)
    trials = np.linspace(0.7, 0.9, 201)
    best = trials[np.argmin([((design.betas(factor) - 3.8) ** 2).sum() for factor in trials])]
    assert design.factor(range(9)) == pytest.approx(best, abs=1e-3)


@beamproof.method("shear.kinked", predicts="V_test")
def kinked(b, d, fc_cyl, rho_v, fyv):
    return np.minimum(0.3 * fc_cyl ** (2 / 3) + rho_v * fyv, 0.2 * fc_cyl) * b * d


def multiples(scores):
    """Of the concrete, the steel, the width and the depth."""
    sds = np.sqrt(np.log1p(np.square([0.15, 0.05, 0.02, 0.02])))
    return np.exp(sds * scores - sds**2 / 2).T


def margin(scores, factor):
    """g for a member whose two branches cross near its mean, at χ = 0.3 by EN 1990, written out."""

    def resistance(concrete, steel, width, depth):
        return kinked(200 * width, 400 * depth, 30 * concrete, 0.006 / width, 400 * steel)

    nominal = resistance(*multiples(np.array([-1.644854, -1.644854, 0, 0]))[:2], 1, 1)
    total = factor * nominal / (1.35 * 0.7 + 1.5 * 0.3)
    spread = 0.35 * np.sqrt(6) / np.pi
    Q = 0.3 * total * 0.6 * stats.gumbel_r.isf(stats.norm.sf(scores[:, 6]), 1 - np.euler_gamma * spread, spread)
    G = 0.7 * total * (1 + 0.1 * scores[:, 5])
    return (np.exp(CENTRE + SD * scores[:, 4]) * resistance(*multiples(scores[:, :4])) - G - Q) / total


def test_a_nonlinear_formula_against_monte_carlo_and_openturns():
    means = {
        name: np.array([value]) for name, value in zip(kinked.inputs, [200.0, 400.0, 30.0, 0.006, 400.0], strict=True)
    }
    design = Design(resistances(kinked, Members(means, {}, np.array(["A"])), Variation()), BASES["en1990"], CENTRE, SD)
    scores = np.random.default_rng(0).standard_normal((1_000_000, 7))
    failing = scores[margin(scores, 1.25) < 0]
    assert design.betas(1.25)[2, 0] == pytest.approx(stats.norm.isf(len(failing) / len(scores)), rel=0.01)
    assert list(design.failing_scores(1.25)[2, :5]) == pytest.approx(failing.mean(axis=0)[[4, 0, 1, 2, 3]], abs=0.03)

    factor = design.factor([2])
    function = ot.PythonFunction(7, 1, func_sample=lambda scores: margin(np.array(scores), factor)[:, None])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(7))), ot.Less(), 0)
    solver = ot.Cobyla()
    solver.setStartingPoint([-1, 0, 0, 0, -1, 1, 1])
    solver.setMaximumCallsNumber(5000)
    form = ot.FORM(solver, event)
    form.run()
    ot.RandomGenerator.SetSeed(0)
    sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
    sampling.setBlockSize(20_000)
    sampling.setMaximumOuterSampling(1)
    sampling.run()
    assert stats.norm.isf(sampling.getResult().getProbabilityEstimate()) == pytest.approx(3.8, rel=0.01)


@pytest.mark.parametrize(("scatter", "governs"), [(0.3, "model"), (0.01, "load")])
def test_what_governs(scatter, governs):
    table = beamproof.calibrate(unit, beams_with(*scattered(30, 4, scatter, scatter)))
    assert one(table, load_ratio="all")["governs"] == governs


def test_few_series_cost_safety_and_too_few_give_a_reason():
    ratios, _ = scattered(120, 1, 0.15, 0)
    ratios = np.sort(ratios)

    def overall(series):
        return one(beamproof.calibrate(unit, beams_with(ratios, series)), load_ratio="all")

    many, few = overall(np.arange(120) // 2), overall(np.arange(120) // 24)
    assert few["factor"] < 0.7 * many["factor"] and "few series" in few["note"]
    assert few["factor_low"] < few["factor"] < many["factor"] < few["factor_high"]
    assert np.isnan(overall(np.arange(120) // 30)["factor"]) and "4 series" in overall(np.arange(120) // 30)["note"]
    assert "unknown" in overall(None)["note"]


def test_only_tests_in_range_count_and_a_fitted_method_is_held_out(tmp_path):
    ratios, series = scattered(8, 5, 0.2, 0.05)
    beams = pd.concat([beams_with(ratios, series), beams_with([0.1] * 3, name="Deep", d=900.0)])
    options = "valid={'d': (None, 600)}, "
    k = np.exp(np.log(ratios).mean())
    fitted = own("fitted", "k * b * d", options=options + "fitted_to='tests'", coefficients=f"k={k}")
    run = Run(tmp_path, own("plain", f"{k} * b * d", options=options) + fitted, tests=beams[:40], deep=beams[40:])
    plain, held = (
        one(run["calibration"], dataset="all", method=f"shear.own_{id}", load_ratio="all") for id in ("plain", "fitted")
    )
    assert plain["n"] == held["n"] == 40 and held["factor"] < 0.95 * plain["factor"]
    alone = beamproof.calibrate("shear.own_fitted", tmp_path / "data/raw/tests.csv", study=tmp_path)
    assert one(alone, load_ratio="all")["factor"] == pytest.approx(held["factor"])


def test_a_papers_factors_and_intervals_are_for_its_printed_coefficients(tmp_path):
    """Gong and Liu's printed factor of 0.85 is not the fit to their tests."""
    write(tmp_path / "data/raw/iii_m.yaml", (RAW / "iii_m.yaml").read_text(encoding="utf-8"))
    run = Run(tmp_path, settings="methods: [bond.gong1986]", iii_m=pd.read_csv(RAW / "iii_m.csv"))
    refit, tested = one(run["fits"])["estimate"], run.results.tested["tau_test"]
    fair, for_design = (
        sample.by_test(sample.by_method["bond.gong1986"]) for sample in (tested.fair, tested.for_design)
    )
    assert refit != pytest.approx(0.85, abs=0.02) and for_design[:6] == pytest.approx(
        fair[:6] * refit / 0.85, nan_ok=True
    )


def test_members_that_the_tests_do_not_speak_for_are_named():
    ratios, series = scattered(8, 3)
    tests = beams_with(ratios, series, rho_v=0.002, fyv=400.0, a_d=3.0)

    def note(**columns):
        members = beams_with([1, 1, 1], **{"rho_v": 0.002, "fyv": 400.0, "a_d": 3.0} | columns)
        return one(beamproof.calibrate(unit, tests, members=members), subset="all", load_ratio="all")["note"]

    assert "members" not in note()
    assert "lie outside its range: 1 of 3" in note(d=np.array([400, 900, 400.0]))
    assert "class without tests, for which the factor may not hold: 2 of 3" in note(a_d=np.array([1, 1, 3.0]))
    assert note(d=200.0).endswith("far beyond the tests in d")


def test_a_formula_without_a_value_in_the_tail_and_replaced_settings_are_said(tmp_path):
    ratios, series = scattered(8, 3)
    root = own("root", "np.sqrt(fc_cyl - 17) * b * d", "b, d, fc_cyl")
    settings = "methods: ['*.own_*']\ncalibration: {Q_cov: 0.4}"
    run = Run(tmp_path, root + own("plain"), settings, tests=beams_with(ratios, series, fc_cyl=30.0))
    table = run.shown("shear_calibration").set_index("Method")
    assert table.loc["shear.own_root", "φ"].endswith("°") and not table.loc["shear.own_plain", "φ"].endswith("°")
    plain = one(run["calibration"], dataset="all", subset="all", load_ratio="all", method="shear.own_plain")
    assert table.loc["shear.own_plain", "Lowest β"] == f"{plain['beta_min']:.1f}"
    assert "The study sets Q_cov = 0.4" in run.text and "5 % fractile" in run.text


def test_a_declared_stress_is_noted_in_any_unit_and_may_be_absent(tmp_path):
    ratios, series = scattered(8, 3)
    write(tmp_path / "data/raw/tests.yaml", "quantities: {f_fibre: {unit: N/mm2, meaning: fibre stress}}")
    write(tmp_path / "data/raw/planned.yaml", "quantities: {f_other: {unit: MPa, meaning: another stress}}")
    methods = own("given", "f_fibre * b * d", "b, d, f_fibre") + own("absent", "f_other * b * d", "b, d, f_other=1.0")
    run = Run(tmp_path, methods, tests=beams_with(ratios, series).assign(**{"f_fibre [MPa]": 1.0}))
    given, absent = (
        one(run["calibration"], dataset="all", subset="all", load_ratio="all", method=f"shear.own_{name}")
        for name in ("given", "absent")
    )
    assert "f_fibre: taken as exact" in given["note"] and absent["factor"] == pytest.approx(given["factor"])


def test_members_of_the_users_own():
    ratios, series = scattered(20, 3)
    tests = beams_with(ratios * 5, series, fc_cyl=30.0, rho_v=0.002, fyv=400.0)
    nominal = {"fc_cyl": 30 * multiples(np.full(4, -1.644854))[0], "fyv": 400 * multiples(np.full(4, -1.644854))[1]}

    def factor(members):
        return one(beamproof.calibrate(kinked, tests, members=members), load_ratio="all")["factor"]

    assert factor(beams_with([1], rho_v=0.002, **nominal)) == pytest.approx(factor(None), rel=1e-4)
    assert abs(factor(beams_with([1], rho_v=0.02, **nominal)) / factor(None) - 1) > 0.01


def test_what_cannot_be_calibrated():
    with pytest.raises(beamproof.InputError, match="no resistance"):
        beamproof.calibrate("deflection.ec2_2004", beams_with([1, 2]))
    with pytest.raises(beamproof.InputError, match="missing: fc_cyl"):
        beamproof.calibrate("shear.aci318_08", beams_with([1, 2]))
    with pytest.raises(beamproof.InputError, match="target_beta"):
        beamproof.calibrate(unit, beams_with([1, 2]), target_beta=38)


def test_single_tests_give_the_textbook_prediction_interval():
    logs = np.array([0.1, -0.2, 0.05, 0.3, 0.0, -0.1])
    half = 2.015 * logs.std(ddof=1) * np.sqrt(1 + 1 / 6)  # t for 5 degrees of freedom
    found = predictive(np.exp(logs), clusters_of(np.arange(6), "series")).interval()
    assert found == pytest.approx(np.exp(logs.mean() + np.array([-half, half])), rel=1e-4)


@pytest.mark.parametrize(("series", "between", "within"), [(4, 0.15, 0.05), (8, 0.1, 0.1), (30, 0.03, 0.15)])
def test_a_new_series_is_covered_nine_times_in_ten(series, between, within):
    covered = []
    for seed in range(400):
        ratios, member = scattered(series + 1, 6, between, within, seed)
        low, high = predictive(ratios[member > 0], clusters_of(member[member > 0], "series")).interval()
        covered.append(((ratios[member == 0] > low) & (ratios[member == 0] < high)).mean())
    assert 0.87 < np.mean(covered) < 0.94


def test_planned_specimens_get_the_interval_of_their_class(tmp_path):
    ratios, series = scattered(40, 4)
    a_d = np.where(series < 20, 1.0, 3.0)
    tests = beams_with(ratios * np.where(a_d < 2, 2, 1), series, a_d=a_d, rho_v=0.0)
    planned = beams_with([np.nan] * 3, name="P", a_d=[1.0, 3.0, 3.0], rho_v=0.0, d=np.array([400.0, 400.0, 900.0]))
    method = own("unit", options="valid={'d': (None, 600)}")
    table = Run(tmp_path, method, tests=tests, planned=planned).exported["predictions"]
    table = table[table["dataset"] == "planned"]
    # ln(ratio) has an SD of √2·0.1, and 90 % lie within 1.645 of them.
    expected = np.exp([-0.233, 0.233])
    ends = table[["interval_low", "interval_high"]].to_numpy() / table[["predicted"]].to_numpy()
    assert list(ends[0]) == pytest.approx(2 * expected, rel=0.08) and list(ends[1]) == pytest.approx(expected, rel=0.08)
    assert np.isnan(ends[2]).all()
    together = beamproof.evaluate(pd.concat([tests, planned]), unit)
    assert list(together["interval_low"][-3:-1]) == pytest.approx(list(table["interval_low"][:2]))


def test_annex_d_counts_the_tests_below_the_design_value(tmp_path):
    ratios, series = scattered(100, 6, 0.02, 0.02)
    ratios[:2] = 0.45
    run = Run(tmp_path, own("unit"), tests=beams_with(ratios, series))
    row = one(run["design_values"])
    assert "may be too high" in one(run["calibration"], dataset="all", load_ratio="all")["note"]
    assert (row["n_below"], row["n_expected"]) == (2, pytest.approx(600 * 0.001183, rel=1e-3))
