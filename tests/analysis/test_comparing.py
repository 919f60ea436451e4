"""From predictions to the tables of summaries, rankings, trends and design values."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from known import analysed, analysed_pool, beams_with, cov, evaluated, one, scattered, setup_of, unit
from scipy import stats

import beamproof


def test_every_column_of_a_summary():
    ratios = np.repeat([0.4, 0.7, 1.0, 1.5, 3.0], [1, 2, 10, 4, 3]) * np.linspace(0.99, 1.01, 20)
    row = one(analysed(beams_with(ratios))["summary"], subset="all")
    logs = np.log(ratios)
    assert row[["dataset", "method", "quantity", "resampled_by"]].tolist() == [
        "generated",
        "shear.unit",
        "V_test",
        "specimen",
    ]
    assert row[
        ["n", "clusters", "n_below_0.5", "n_0.5_to_0.85", "n_0.85_to_1.15", "n_1.15_to_2", "n_from_2"]
    ].tolist() == [20, 20, 1, 2, 10, 4, 3]
    expected = {
        "mean": ratios.sum() / 20,
        "sd": stats.tstd(ratios),
        "cov": stats.variation(ratios, ddof=1),
        "min": 0.396,
        "max": 3.03,
        "share_unsafe": 0.5,
        "fractile_5": 0.05 * ratios[0] + 0.95 * ratios[1],
        "fractile_5_lognormal": stats.lognorm(stats.tstd(logs), scale=stats.gmean(ratios)).ppf(0.05),
        "lognormal_p": stats.shapiro(logs).pvalue,
        "demerit": (10 + 2 * 5 + 4 + 3 * 2) / 20,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("n", "given"),
    [
        (1, []),
        (2, ["cov"]),
        (4, ["cov"]),
        (5, ["cov", "mean_low", "fractile_5_lognormal"]),
        (19, ["cov", "mean_low", "fractile_5_lognormal"]),
        (20, ["cov", "mean_low", "fractile_5_lognormal", "fractile_5", "lognormal_p"]),
    ],
)
def test_each_figure_waits_for_enough_tests(n, given):
    tables = analysed(beams_with(np.linspace(0.9, 1.3, n), fc_cyl=np.linspace(20, 50, n)))
    row = one(tables["summary"], subset="all")
    assert list(row[["cov", "mean_low", "fractile_5_lognormal", "fractile_5", "lognormal_p"]].dropna().index) == given
    assert (len(tables["ranking"]) > 0, len(tables["design_values"]), len(tables["trends"])) == (n >= 2, n >= 4, n >= 8)


def test_subsets_hold_the_tests_that_they_name():
    beams = beams_with(
        [1, 2, 4, 8],
        d=np.array([400, 600, 601, 700]),
        a_d=[1, 2.49, 2.5, 3],
        fc_cyl=[32, 32.1, 50, 51],
        rho_v=[0.01, 0.0101, 0, 0.002],
        fyv=400,
    )
    summary = analysed(beams, subsets={"deep": "d > 650"})["summary"].set_index("subset")
    # The ratios are powers of two, so their sum names the members.
    assert (summary["n"] * summary["mean"]).to_dict() == pytest.approx(
        {
            "all": 15,
            "in_range": 3,
            "outside_range": 12,
            "with_stirrups": 11,
            "without_stirrups": 4,
            "slender": 12,
            "short": 3,
            "normal_strength": 7,
            "high_strength": 8,
            "stirrups_to_c40": 1,
            "stirrups_above_c40": 10,
            "light_stirrups": 9,
            "heavy_stirrups": 2,
            "deep": 8,
        }
    )


@beamproof.method("shear.noisy", predicts="V_test", free=[])
def noisy(b, d, fy):
    return b * d * fy / 500


@beamproof.method("shear.partial", predicts="V_test", free=[])
def partial(b, d, fyv):
    return b * d * fyv / 400


def test_a_ranking_recomputed_with_the_jackknife():
    ratios, series = scattered(8, 5, 0.05, 0.05)
    fy = 500 * scattered(8, 5, 0, 0.4, seed=1)[0]
    fyv = np.where(np.arange(40) < 30, 400 * scattered(8, 5, 0, 0.15, seed=2)[0], np.nan)
    tables = analysed(beams_with(ratios, series, fy=fy, fyv=fyv), [unit, noisy, partial])
    ranking = tables["ranking"].set_index("method")
    assert ranking["rank"].to_dict() == {"shear.unit": 1, "shear.partial": 2, "shear.noisy": 3}
    for id, theirs in {"shear.noisy": ratios * 500 / fy, "shear.partial": (ratios * 400 / fyv)[:30]}.items():
        first, member, row = ratios[: len(theirs)], series[: len(theirs)], ranking.loc[id]
        expected = [len(theirs), theirs.mean(), cov(theirs), cov(theirs) - cov(first)]
        assert row[["shared", "mean", "cov", "behind_best"]].tolist() == pytest.approx(expected)
        without_one = np.array([cov(theirs[member != k]) - cov(first[member != k]) for k in set(member)])
        error = np.sqrt((len(without_one) - 1) * np.mean((without_one - expected[-1]) ** 2))
        assert (row["ci_high"] - row["ci_low"]) / 2 == pytest.approx(stats.t.ppf(0.975, len(without_one) - 1) * error)


@pytest.mark.parametrize(
    ("low", "high", "strength", "words"),
    [
        (1.2, 0.9, "strong", "unsafe as the effective depth grows"),
        (0.9, 1.2, "strong", "unsafe as the effective depth falls"),
        (1.5, 1.21, "clear", "less conservative as the effective depth grows"),
        (1.1, 1.22, "clear", "less conservative as the effective depth falls"),
        (1.1, 1.2, "none", ""),
    ],
)
def test_a_trend_is_worded_in_its_own_direction(low, high, strength, words):
    d = np.geomspace(200, 550, 21)  # its 5 and 95 % points are the second and the last but one
    ratios = low * (high / low) ** np.linspace(-1 / 18, 19 / 18, 21)
    row = one(
        analysed(beams_with(ratios, d=d))["trends"],
        method="shear.unit",
        input="d",
        n=21,
        quantity="V_test",
    )
    assert row[["strength", "words", "scale", "resampled_by"]].tolist() == [strength, words, "log", "specimen"]
    assert row[["ratio_at_low", "ratio_at_high", "input_low", "input_high"]].tolist() == pytest.approx(
        [low, high, d[1], d[-2]]
    )


def test_a_trend_is_in_display_units_and_linear_where_the_input_has_zeros():
    rho_h = np.r_[np.nan, np.linspace(0, 0.01, 20)]
    ratios = np.exp(0.1 - 30 * np.nan_to_num(rho_h)) * scattered(1, 21, 0, 0.02)[0]
    row = one(analysed(beams_with(ratios, rho_h=rho_h))["trends"], input="rho_h", scale="linear", n=20)
    theirs = sm.OLS(np.log(ratios[1:]), sm.add_constant(100 * rho_h[1:])).fit()
    assert row[["intercept", "slope", "ci_low", "ci_high"]].tolist() == pytest.approx(
        [*theirs.params, *theirs.conf_int()[1]]
    )


def test_a_large_change_that_may_be_chance_is_no_trend():
    ratios = np.tile([0.5, 2], 4) * np.geomspace(1, 1.5, 8)
    row = one(analysed(beams_with(ratios, d=np.geomspace(200, 550, 8)))["trends"], input="d")
    assert row["ratio_at_high"] > 1.5 * row["ratio_at_low"] and (row["strength"], row["words"]) == ("none", "")


@pytest.mark.parametrize(("exponent", "word"), [(0.5, "rises"), (-0.5, "falls")])
def test_an_angle_is_never_called_unsafe(exponent, word):
    @beamproof.method("crack_angle.constant", predicts="theta_test")
    def constant(fc_cube):
        return 0 * fc_cube + 30

    fc = np.linspace(20, 60, 20)
    beams = pd.DataFrame({"series": "Generated", "fc_cube [MPa]": fc, "theta_test [deg]": 30 * (fc / 40) ** exponent})
    tables = analysed(beams, [constant])
    assert one(tables["trends"])["words"] == f"the ratio {word} as the concrete cube strength grows"
    assert tables["design_values"].empty
    assert tables["summary"][["share_unsafe", "fractile_5", "fractile_5_lognormal", "demerit"]].isna().all(axis=None)


@pytest.mark.parametrize(("series", "size", "given"), [(5, 2, True), (4, 9, False), (9, 1, False)])
def test_the_split_of_the_scatter(series, size, given):
    ratios, member = scattered(series, size, 0.3, 0.05)
    scatter = analysed(beams_with(ratios, member))["scatter"]
    assert len(scatter) == given
    if given:
        logs = np.log(ratios).reshape(series, size)
        within = logs.var(axis=1, ddof=1).mean()
        between = logs.mean(axis=1).var(ddof=1) - within / size
        row = one(scatter, subset="all", method="shear.unit", n=10, series=5, quantity="V_test")
        assert row[["sd_between", "sd_within", "share_between"]].tolist() == pytest.approx(
            [between**0.5, within**0.5, between / (between + within)], rel=0.005
        )


# How a formula proportional to each input moves with the concrete, the steel, the width and the depth.
ELASTICITIES = {
    "fc_cyl": (1, 0, 0, 0), "fc_cube": (1, 0, 0, 0), "fc_prism": (1, 0, 0, 0), "ft": (0.55, 0, 0, 0),
    "fy": (0, 1, 0, 0), "fyv": (0, 1, 0, 0), "fyh": (0, 1, 0, 0), "rho_fyv": (0, 1, -1, 0),
    "rho_v": (0, 0, -1, 0), "rho_h": (0, 0, -1, 0), "rho_l": (0, 0, -1, -1),
    "h": (0, 0, 0, 1), "a_d": (0, 0, 0, -1), "l0_h": (0, 0, 0, -1), "a": (0, 0, 0, 0),
}  # fmt: skip


@pytest.mark.parametrize("name", ELASTICITIES)
def test_vrt_follows_the_formulas_derivatives(name):
    function = eval(
        f"lambda b, d, fc_cyl, fy, {'' if name in ('fc_cyl', 'fy') else name}: b**2 * d**3 * fc_cyl**0.5 * fy * {name}"
    )
    beams = beams_with(
        [1, 1.1, 1.2, 1.3],
        h=450,
        a=900,
        l0=2000,
        fc_cyl=30,
        fy=500,
        fyv=400,
        fyh=400,
        rho_v=0.003,
        rho_h=0.003,
        rho_l=0.02,
    )
    variation = {"concrete": 0.15, "steel": 0.05, "width": 0.03, "depth": 0.02}
    row = one(
        analysed(beams, [beamproof.method("shear.power", predicts="V_test")(function)], variation=variation)[
            "design_values"
        ],
        subset="all",
    )
    elasticities = np.add((0.5, 1, 2, 3), ELASTICITIES[name])
    assert row["v_rt"] == pytest.approx(np.linalg.norm(elasticities * list(variation.values())), rel=1e-6)


def test_a_jump_in_a_formula_is_no_derivative():
    @beamproof.method("shear.jump", predicts="V_test")
    def jump(d, fc_cyl):
        return np.where(fc_cyl > 30, 2.0, 1.0) * fc_cyl * 1e4 + 0 * d

    row = one(analysed(beams_with([1, 1.1, 1.2, 1.3], fc_cyl=[20, 25, 30, 35]), [jump])["design_values"])
    assert row["v_rt"] == pytest.approx(0.15 * (3 / 4) ** 0.5)


def test_annex_d_on_beams_of_unlike_size():
    # rt = 40, 80, 120, 160 kN and re = 52, 96, 132, 160 kN: b = 51,200/48,000, where the mean ratio is 1.15.
    beams = beams_with([1.3, 1.2, 1.1, 1.0], b=np.array([100.0, 200, 300, 400]))
    row = one(analysed(beams)["design_values"], subset="all", method="shear.unit", n=4, quantity="V_test")
    # s² = 0.012751; Vrt = √2·0.02
    assert row[["b", "v_delta", "v_rt", "v_r"]].tolist() == pytest.approx(
        [1.06667, 0.11328, 0.028284, 0.11676], rel=2e-4
    )


def test_the_pool_is_compared_on_each_test_once():
    first = beams_with([1.0, 1.1, 1.2, 1.3], fc_cyl=30)
    second = pd.concat([first.head(2), beams_with([2.0], "Other", "H", fc_cyl=30)])
    parts = [evaluated(first, name="first"), evaluated(second, name="second")]
    tables = analysed_pool(parts, setup_of([unit]))
    assert one(tables["summary"], dataset="all", subset="all")[["n", "mean"]].tolist() == pytest.approx([5, 1.32])
    assert tables["screening"].to_numpy().tolist() == [
        [
            "second",
            f"G{index}",
            index + 2,
            "repeat_across_datasets",
            "counted_once",
            f"the same test as first, row {index + 2} (G{index})",
        ]
        for index in range(2)
    ]


def test_summarise_by_hand_and_as_a_run_does():
    beams = beams_with([0.8, 1.0, 1.2, 1.4], d=np.array([400.0, 400, 400, 700]))
    predictions = beamproof.evaluate(beams, unit)
    found = beamproof.summarise(predictions)
    assert list(found) == ["dataset", "method", "subset", "n", "mean", "cov", "sd", "min", "max"]
    expected = [[4, 1.1, 0.234726, 0.258199, 0.8, 1.4], [3, 1.0, 0.2, 0.2, 0.8, 1.2]]
    np.testing.assert_allclose(found.loc[:, "n":], expected, rtol=1e-5)
    of_a_run = analysed(beams)["summary"].set_index("subset").loc[["all", "in_range"], list(found)[3:]]
    assert found.loc[:, "n":].to_numpy().tolist() == of_a_run.to_numpy().tolist()
    assert list(beamproof.summarise(predictions[:0])) == list(found)
