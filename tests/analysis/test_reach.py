"""No factor, interval or trend reaches beyond the tests behind it. All is generated, with a known truth."""

import numpy as np
import pandas as pd
import pytest
import scipy
from known import analysed, beams_with, evaluated, one, pool, scattered, unit
from sheets import CASES
from studies import Run, own

import beamproof
from beamproof.statistics.bases import BASES
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.design_values import design_values
from beamproof.statistics.model_factor import ModelFactor, followed
from beamproof.statistics.trends import trends

EVERYWHERE = beamproof.method("shear.everywhere", predicts="V_test", independent=True)(lambda b, d: b * d)


def factor_of(ratios, member, **inputs):
    found = trends(ratios, inputs, member, np.arange(len(member)))
    return ModelFactor(ratios, clusters_of(member, "series"), inputs, followed(found))


def size_effect(seed, series=40, size=10, exponent=-0.25):
    """Each laboratory tests one depth, and the truth falls as a power of it."""
    ratios, member = scattered(series, size, 0.08, 0.08, seed)
    d = np.exp(np.random.default_rng(seed + 1000).uniform(np.log(150), np.log(1000), series))[member]
    return 1.3 * (d / 400) ** exponent * ratios, member, d


@pytest.mark.parametrize("depth", [160, 400, 900])
@pytest.mark.parametrize("series", [12, 40])
def test_the_interval_of_a_member_covers_where_there_is_a_trend(depth, series):
    truth = scipy.stats.lognorm(np.hypot(0.08, 0.08), scale=1.3 * (depth / 400) ** -0.25)
    below, above = [], []
    for seed in range(60):
        ratios, member, d = size_effect(seed, series)
        factor = factor_of(ratios, member, d=d)
        low, high = factor.of({"d": np.array([depth])}, 1).interval()
        below.append(truth.cdf(low[0])), above.append(truth.sf(high[0]))
    assert (np.mean(below), np.mean(above)) == pytest.approx((0.05, 0.05), abs=0.025)


def test_a_trend_is_seldom_followed_where_there_is_none():
    def follows(seed):
        ratios, member, d = size_effect(seed, exponent=0)
        return bool(factor_of(ratios, member, d=d).follows)

    assert np.mean([follows(seed) for seed in range(100)]) <= 0.05


def true_beta(factor, median, sd):
    """By sampling the loads at χ = 0.5, with an exact normal tail for ln θ and no other scatter."""
    basis, random = BASES["en1990"], np.random.default_rng(0)
    spread = basis.Q_cov * np.sqrt(6) / np.pi
    Q = basis.Q_mean * random.gumbel(1 - np.euler_gamma * spread, spread, 2_000_000)
    loads = (random.normal(basis.G_mean, basis.G_cov, len(Q)) + Q) / (basis.gamma_G + basis.gamma_Q)
    return -scipy.stats.norm.ppf(scipy.stats.norm.cdf(np.log(loads * factor / median) / sd).mean())


def test_the_factor_of_a_deep_member_follows_the_trend(tmp_path):
    ratios, member, d = size_effect(0)
    (tmp_path / "data/raw").mkdir(parents=True)
    (tmp_path / "study.yaml").write_text("variation: {concrete: 0, steel: 0, width: 0, depth: 0}")
    beams, deep = beams_with(ratios, member, d=d), pd.DataFrame({"b [mm]": [200], "d [mm]": [900]})
    of_member, of_tests = (
        one(
            beamproof.calibrate(EVERYWHERE, beams, members=members, study=tmp_path, load_ratios=(0.5, 0.5)),
            load_ratio="all",
        )
        for members in (deep, None)
    )
    truth = 1.3 * (900 / 400) ** -0.25, np.hypot(0.08, 0.08)
    assert true_beta(of_member["factor"], *truth) == pytest.approx(3.8, abs=0.2)
    assert float(of_member["follows"].removeprefix("d^")) == pytest.approx(-0.25, abs=0.04)
    # One factor for all the tested depths leaves the deepest short of the target, and says so.
    assert of_tests["beta_min"] < 3.6
    assert of_tests["beta_min"] == pytest.approx(
        true_beta(of_tests["factor"], 1.3 * (d.max() / 400) ** -0.25, truth[1]), abs=0.2
    )


def test_a_member_unlike_the_tests_in_a_ratio_is_extrapolation():
    ratios, member = scattered(10, 5)
    beams = beams_with(ratios, member, a=np.tile([800, 850, 900, 950, 1000], 10), rho_v=0)
    planned = beams_with([1, 1], "Planned", "P", a=[1200, 2400], rho_v=0).drop(columns="V_test [N]")
    row = one(beamproof.calibrate(unit, beams, members=planned[1:]), load_ratio="all", subset="a/d ≥ 2, no stirrups")
    assert "extrapolation" in row["note"] and row["note"].endswith("a_d") and row["span"].startswith("a_d 2 to 2.5,")
    assert "extrapolation" not in "".join(beamproof.calibrate(unit, beams, members=planned[:1])["note"])
    near, far = beamproof.evaluate(pd.concat([beams, planned]), unit)[-2:].to_dict("records")
    assert near["interval_low"] > 0 and np.isnan(far["interval_low"]) and far["note"].endswith("a_d")


def test_a_pooled_factor_comes_last_and_is_lowered_for_its_weakest_class():
    ratios, member = scattered(20, 6, 0.04, 0.04)
    is_slender = np.arange(120) % 6 == 0
    beams = beams_with(ratios * np.where(is_slender, 0.75, 1), member, a=np.where(is_slender, 1200, 400), rho_v=0)
    short, slender, pooled = beamproof.calibrate(unit, beams).query("load_ratio == 'all'").to_dict("records")
    assert pooled["subset"] == "all" and pooled["beta_min"] == pytest.approx(3.3, abs=0.001)
    assert pooled["factor"] == pytest.approx(slender["factor"], rel=0.05)
    assert pooled["factor"] < pooled["factor_on_average"] < short["factor"]
    assert "too high for the class" not in short["note"] + slender["note"]
    heavier = beamproof.calibrate(unit, beams, Q_mean=1.1, Q_cov=0.2).query("load_ratio == 'all'")["factor"].iloc[0]
    assert short["factor_heavier_load"] == pytest.approx(heavier, rel=1e-3) and heavier < 0.9 * short["factor"]


def test_a_factor_that_the_series_do_not_fix_is_withheld():
    ratios, member = scattered(5, 6, 0.5, 0.1)
    row = one(beamproof.calibrate(unit, beams_with(ratios, member)))
    assert np.isnan(row["factor"]) and "only to within a factor of" in row["note"]


def test_annex_d_gives_no_partial_factor_that_tells_only_of_few_tests():
    measured = np.array([0.7, 1.0, 1.1, 1.5])
    few, many = (design_values(np.tile(measured, times), np.ones(4 * times), 0.05) for times in (1, 30))
    assert np.isnan([few.partial_factor, few.design_factor]).all() and few.characteristic_factor > 0
    assert many.partial_factor == pytest.approx(np.exp(1.4 * np.sqrt(np.log1p(many.v_r**2))))


def test_annex_d_counts_the_tests_below_a_value_that_follows_the_largest_beams():
    is_large = np.arange(100) < 5
    ratios = scattered(10, 10, 0, 0.1)[0] * np.where(is_large, 1.3, 1)
    row = one(analysed(beams_with(ratios, b=np.where(is_large, 3000.0, 150)))["design_values"])
    assert row["n_below_characteristic"] == (ratios < row["characteristic_factor"]).sum() > 15
    assert f"{row['n_below_characteristic']} % of the tests" in row["note"]


def test_the_interval_of_a_multiplier_stays_above_zero():
    beams = beams_with(np.r_[np.linspace(1.5, 1.7, 20), 4, 4.2, 4.4], [0] * 20 + [1] * 3)
    row = one(beamproof.fit(unit, beams, free=["k"]).coefficients)
    assert 0 < row["ci_low"] < 0.1 and row["ci_low"] * row["ci_high"] == pytest.approx(row["estimate"] ** 2)


def test_a_trend_names_the_collinear_input_that_may_be_its_cause(tmp_path):
    run = Run(tmp_path, settings="methods: [bond.ec2_2004]", bars=pd.read_csv(CASES / "collinear.csv"))
    db, cover = (one(run["trends"], input=name) for name in ("db", "cover_db"))
    assert np.isnan(db["partial_slope"]) and db["slope"] < 0 and not db["words"]
    assert "may also be db" in cover["note"] and "may also be" in run.findings


def test_a_series_far_from_the_methods_is_flagged_named_and_kept(tmp_path):
    ratios, member = scattered(30, 5, 0.04, 0.04)
    ratios[member == 3] *= 0.42
    run = Run(tmp_path, own("a") + own("b", "b * d * (1 + 0.3 * np.sin(b))"), tests=beams_with(ratios, member))
    flagged = run["screening"].query("check == 'series_far_from_the_methods'")
    assert flagged["row"].tolist() == [17, 18, 19, 20, 21] and one(run["overview"], method="shear.own_a")["n"] == 150
    row = one(run["sensitivity"].query("variant.str.contains('far')"), method="shear.own_a")
    rest = ratios[member != 3]
    assert row[["n", "left_out"]].tolist() == [145, "tests, rows 17 to 21"]
    assert row["cov"] == pytest.approx(rest.std(ddof=1) / rest.mean())
    factor = one(run["calibration"], dataset="all", method="shear.own_a", load_ratio="all")
    without = one(beamproof.calibrate(unit, beams_with(rest, member[member != 3])), load_ratio="all")
    assert factor["factor_without_doubtful"] == pytest.approx(without["factor"], rel=0.01)


def test_a_block_that_runs_on_into_a_named_series_is_not_merged_with_it():
    common = {"h": 450.0, "a": 800.0, "rho_l": 0.02, "rho_v": 0}
    named = beams_with(np.linspace(1.3, 1.6, 6), "Named", "N", b=150.0, fy=500, fc_cyl=np.arange(50, 56), **common)
    others = beams_with(np.linspace(0.5, 0.6, 6), None, b=127.0, fy=414, fc_cyl=np.arange(60, 66), **common)
    own_kind = beams_with([1.0], None, b=150.0, fy=500, fc_cyl=70, **common)
    far = {"h": 900.0, "d": 800.0, "a": 1500.0, "rho_l": 0.02, "rho_v": 0}
    second = beams_with(np.linspace(1, 1.2, 8), None, b=300.0, fy=600, fc_cyl=np.arange(20, 28), **far)
    unnamed = pd.concat([others, named.drop(columns="series"), own_kind, second]).drop(columns="specimen")
    sample, _ = pool([evaluated(named, name="named"), evaluated(unnamed, name="unnamed")])
    rows = sample.specimens.query("dataset == 'unnamed'")
    series = one(sample.specimens, specimen="N0")["cluster"]
    assert rows["family"][:13].nunique() == 1 and (rows["cluster"] == series).tolist()[:13] == [False] * 6 + [True] * 7
