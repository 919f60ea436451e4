"""What one ranking, one trend model and one factor must hold for every test. All is generated, with a known truth."""

import numpy as np
import pandas as pd
import pytest
import scipy
import statsmodels.api as sm
from known import analysed, beams_with, evaluated, one, pool, scattered, unit
from studies import Run, own

import beamproof
from beamproof.analysis.tables.specimens import by_specimen, with_mean_and_cov
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.model_factor import ModelFactor, followed
from beamproof.statistics.trends import trends

ORDER = ["leads", "not shown to be worse", "behind"]


def overall(beams, **options):
    return one(beamproof.calibrate(unit, beams, **options), subset="all", load_ratio="all")


def test_one_weak_member_among_many_is_found_and_kept_near_the_target():
    ratios, member = scattered(40, 10, 0.05, 0.05)
    d = np.r_[np.random.default_rng(1).uniform(300, 600, 399), 60]  # an even sample of 60 would miss the last
    beams = beams_with(ratios * (d / 400) ** 0.3, member, d=d)
    row, again = overall(beams), overall(beams[::-1])
    assert (
        row["beta_min"] == pytest.approx(3.3, abs=0.001) and row["beta"] > 4.5 and "worst member, G399" in row["note"]
    )
    assert row["factor"] < 0.75 * row["factor_on_average"]
    assert again["factor"] == pytest.approx(row["factor"])
    alone = overall(beams, members=beams[-1:].drop(columns="V_test [N]"), factor=row["factor"])
    assert alone["beta_min"] == pytest.approx(3.3, abs=0.02)


def test_without_a_trend_the_factor_is_that_of_the_average():
    for seed in range(5):
        ratios, member = scattered(20, 6, seed=seed)
        row = overall(beams_with(ratios, member, d=np.tile(np.linspace(200, 600, 6), 20)))
        assert row["factor"] == row["factor_on_average"] and row["beta_min"] > 3.3


def theta(ratios, member, **inputs):
    found = trends(ratios, inputs, member, np.arange(len(member)))
    return ModelFactor(ratios, clusters_of(member, "series"), inputs, followed(found))


def test_a_slope_that_is_not_clear_still_widens_the_interval_of_a_deep_member():
    truth, below = scipy.stats.lognorm(np.hypot(0.08, 0.08), scale=(900 / 400) ** -0.25), []
    for seed in range(150):
        ratios, member = scattered(6, 6, 0.08, 0.08, seed)
        d = np.exp(np.random.default_rng(seed + 1000).uniform(np.log(170), np.log(900), 6))[member]
        low, _ = theta(ratios * (d / 400) ** -0.25, member, d=d).of({"d": np.array([900.0])}, 1).interval()
        below.append(truth.cdf(low[0]))
    assert np.mean(below) <= 0.08


@pytest.mark.parametrize("flattens_at", [2.5, np.inf])
def test_a_straight_trend_goes_on_into_a_long_tail_only_if_the_tests_there_do(flattens_at):
    ratios, member = scattered(40, 10, 0.05, 0.05)
    stirrups = np.random.default_rng(1).permutation(np.r_[0, np.linspace(0, 2.5, 384), np.linspace(4, 8, 15)])
    found = theta(ratios * np.exp(-0.3 * np.minimum(stirrups, flattens_at)), member, x=stirrups)
    low, high = found.of({"x": np.array([8.0])}, 1).interval()
    assert low[0] < np.exp(-0.3 * min(8, flattens_at)) < high[0]


@pytest.mark.parametrize(("twins", "series"), [(3, 5), (2, 6)])
def test_series_that_share_several_twins_are_one(twins, series):
    ratios, member = scattered(5, 6)
    sizes = {"d": 300.0 + 10 * member, "fc_cyl": 25.0 + np.arange(30), "rho_l": 0.02, "a": 900, "fy": 500, "h": 480}
    beams = beams_with(ratios, member, **sizes)
    copies = beams[:twins].assign(series="Survey", specimen=[f"X{number}" for number in range(twins)])
    copies["V_test [N]"] *= 1.03
    sample, _ = pool([evaluated(pd.concat([beams, copies]))])
    assert len(set(sample.table["cluster"])) == series and len(sample.tested) == 30 + twins


def noisy(name, seed, sd, share):
    """Off by a lognormal factor, and with a range that holds this share of the tests."""
    errors = scattered(1, 60, 0, sd, seed)[0]

    def formula(b, d, a):
        return b * d * errors[a.astype(int) - 1400]

    valid = {"a": (None, 1399 + 60 * share)}
    return beamproof.method(f"shear.{name}", predicts="V_test", independent=True, valid=valid)(formula)


@pytest.mark.parametrize("seed", range(8))
def test_the_standings_read_in_order(seed):
    ratios, member = scattered(10, 6, 0.08, 0.08, seed)
    kinds = zip("abcdef", (0, 0.08, 0.12, 0.16, 0.2, 0.25), (1, 1, 0.6, 1, 0.6, 0.6), strict=True)
    methods = [noisy(name, seed + ord(name), sd, share) for name, sd, share in kinds]
    ranking = analysed(beams_with(1.2 * ratios, member, a=1400.0 + np.arange(60)), methods)["ranking"]
    places = ranking["standing"].map(ORDER.index)
    assert places.is_monotonic_increasing and places.iloc[0] == 0
    assert not ranking["cov"][places == 1].max() > ranking["cov"][places == 2].min()


def test_pairs_are_made_for_the_first_the_leaders_and_the_formula_in_focus(tmp_path):
    ratios, member = scattered(8, 5)
    beams = beams_with(ratios, member, fc_cyl=30.0 + np.arange(40), rho_v=0.0, rho_l=0.02, a_d=3.0)
    run = Run(tmp_path, own("mine"), "focus: [shear.own_mine]", tests=beams)
    ranking, pairs = run["ranking"], run["comparisons"]
    main = {"shear.own_mine", ranking["method"][0], *ranking.query("standing == 'leads'")["method"]}
    assert (pairs["first"].isin(main) | pairs["second"].isin(main)).all() and len(ranking) > len(main) + 3
    assert set(ranking["method"]) <= set(run["summary"]["method"])


def test_the_doubt_about_a_slope_of_zero_widens_the_interval_far_from_the_middle():
    ratios, member = scattered(6, 6, 0.1, 0.05)
    d = np.geomspace(200, 900, 6)[member]
    level = ratios / d ** np.polyfit(np.log(d), np.log(ratios), 1)[0]  # as after a fit of the exponent
    middle, deep = theta(level, member, d=d).of({"d": np.array([425.0, 900])}, 2).scale
    assert deep > 1.05 * middle


def test_two_inputs_that_hide_each_other_leave_one_trend():
    random = np.random.default_rng(3)
    size = random.normal(0, 0.4, 16)
    d, steel = 400 * np.exp(size + random.normal(0, 0.1, 16)), 0.02 * np.exp(size + random.normal(0, 0.1, 16))
    ratios = np.exp(-0.2 * size + random.normal(0, 0.08, 16))
    joint = sm.OLS(np.log(ratios), sm.add_constant(np.log([d, steel]).T)).fit()
    assert joint.pvalues[1:].min() > 0.05 > 50 * joint.f_pvalue
    row = one(analysed(beams_with(ratios, d=d, rho_l=steel))["trends"].query("words != ''"))
    assert row["partial_slope"] == pytest.approx(-0.2, abs=0.07) and "may also be" in row["note"]


def test_frp_and_steel_bars_share_no_mean():
    ratios, member = scattered(6, 4)
    is_frp = member < 3
    beams = beams_with(ratios * np.where(is_frp, 0.5, 1), member, bar_material=np.where(is_frp, "frp", "steel"))
    _, predictions = evaluated(beams)
    footer = with_mean_and_cov(by_specimen(predictions)).query("specimen == 'mean'")
    summary = analysed(beams)["summary"].set_index("subset")
    expected = [0.5 * ratios[is_frp].mean(), ratios[~is_frp].mean()]
    assert list(footer["shear.unit ratio"]) == pytest.approx(expected)
    assert (
        list(summary.loc[["FRP bars", "steel bars"], "mean"]) == pytest.approx(expected) and "all" not in summary.index
    )
