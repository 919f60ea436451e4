"""Verdicts in range and class by class, what they rest on, and the sentences that state them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import write
from known import analysed, beams_with, cov, one, scattered, unit
from scipy import stats
from studies import Run, own

import beamproof
from beamproof.analysis.verdicts.sensitivity import Figures, _changes
from beamproof.vocabulary.quantity import RESISTANCE

RATIOS, SERIES = scattered(10, 8, 0.02, 0.03)
NOISE = scattered(10, 8, 0, 0.3, seed=1)[0]
ODD = np.arange(80) % 2 == 1
NOISY = own("noisy", "b * d * fy / 500", "b, d, fy")
ONLY_OWN = "methods: ['*.own_*']\n"


def verdicts(run, subset="all"):
    return (
        run["ranking"]
        .query("subset == @subset")
        .set_index("method")["verdict"]
        .rename(lambda id: id.removeprefix("shear.own_"))
        .to_dict()
    )


def leaders(run):
    return run["overview"].query("standing == 'leads'")[["subset", "method", "n"]].to_numpy().tolist()


def test_a_method_is_judged_in_its_range_and_extrapolation_stands_apart(tmp_path):
    ranged = own("ranged", "b * d * np.where(d > 500, 0.3, 1)", options="valid={'d': (None, 500)}")
    run = Run(tmp_path, ranged + NOISY, tests=beams_with(RATIOS, SERIES, d=np.where(ODD, 600, 400), fy=500 * NOISE))
    assert verdicts(run) == {"ranged": "winner", "noisy": "worse"}
    inside, behind = RATIOS[~ODD], cov((RATIOS / NOISE)[~ODD]) - cov(RATIOS[~ODD])
    first, second = (row for _, row in run["ranking"].iterrows())
    assert first[["dataset", "kind", "quantity", "note"]].tolist() == ["all", "class", "V_test", ""]
    assert first[["rank", "n", "series", "mean", "cov"]].tolist() == pytest.approx(
        [1, 40, 10, inside.mean(), cov(inside)]
    )
    assert second[["rank", "n", "shared", "behind_best"]].tolist() == pytest.approx([2, 80, 40, behind])
    pair = one(
        run["comparisons"],
        dataset="all",
        subset="all",
        first="shear.own_ranged",
        n=40,
        verdict="better",
        quantity="V_test",
    )
    assert (
        pair[["ci_low", "ci_high"]].tolist() == second[["ci_low", "ci_high"]].tolist()
        and 0 < pair["ci_low"] < behind < pair["ci_high"]
    )

    this = {"dataset": "all", "method": "shear.own_ranged"}
    summary = one(run["overview"], method="shear.own_ranged", subset="all", n=40, series=10)
    assert (
        summary["share_unsafe"] == (inside < 1).mean()
        and summary[["cov_low", "cov_high"]].tolist() == first[["cov_low", "cov_high"]].tolist()
    )
    assert one(run["summary"], **this, subset="outside_range")["mean"] == pytest.approx(RATIOS[ODD].mean() / 0.3)
    design = one(run["design_values"], **this, subset="all", n=40, series=10, note="")
    assert design["v_delta"] == pytest.approx(np.expm1(np.log(inside).var(ddof=1)) ** 0.5)
    assert one(run["scatter"], **this, subset="all", n=40)["sd_within"] < 0.04
    assert one(run.shown("shear_design"), Method="shear.own_ranged")["γM"] == f"{design['partial_factor']:.3f}"
    assert one(run.shown("shear_extrapolation"))[["Method", "n"]].tolist() == ["shear.own_ranged", "40"]
    row = one(run.shown("shear_comparison"), Formula="shear.own_ranged").tolist()[1:5]
    assert row == ["40", f"{inside.mean():.2f}", f"{cov(inside):.3f}", f"{100 * (inside < 1).mean():.0f} %"]
    assert (
        f"shear.own_ranged (mean {row[1]}, CoV {row[2]}) scatters least, clearly less than shear.own_noisy."
        in run.findings
    )


def test_each_class_has_its_own_winner(tmp_path):
    a_d, stirrups = np.where(ODD, 2.0, 1.99), np.arange(80) % 4 < 2
    short = own("short", "b * d * np.where(a_d < 2, 1, fy / 500)", "b, d, a_d, fy")
    long = own("long", "b * d * np.where(a_d < 2, fy / 500, 1)", "b, d, a_d, fy")
    beams = beams_with(RATIOS, SERIES, a_d=a_d, rho_v=0.003 * stirrups, fyv=400, fy=500 * NOISE)
    beams.loc[[0, 4], "rho_v [fraction]"] = np.nan
    assert leaders(Run(tmp_path, short + long, tests=beams))[:4] == [
        ["a/d < 2, with stirrups", "shear.own_short", 18],
        ["a/d < 2, no stirrups", "shear.own_short", 20],
        ["a/d ≥ 2, with stirrups", "shear.own_long", 20],
        ["a/d ≥ 2, no stirrups", "shear.own_long", 20],
    ]
    run = Run(tmp_path, short + long, ONLY_OWN + "classes: {shear: {squat: a_d < 2, slim: a_d >= 2}}")
    assert leaders(run) == [["squat", "shear.own_short", 40], ["slim", "shear.own_long", 40]]
    assert "squat: shear.own_short (" in run.terminal and "slim: shear.own_long (" in run.terminal
    for settings, message in (
        ("{sheer: {x: b > 1}}", "Did you mean 'shear'"),
        ("{shear: {x: bb > 1}}", "no quantity"),
        ("{shear: {all: b > 1}}", "another"),
    ):
        with pytest.raises(beamproof.InputError, match=message):
            Run(tmp_path, short, f"classes: {settings}")


def test_forms_of_bond_test_are_never_pooled(tmp_path):
    forms = np.tile(["Cube", "拔出试验", "Beam", "beam"], 20)
    is_beam = np.arange(80) % 4 >= 2
    tests = pd.DataFrame(
        {
            "series": SERIES,
            "test_form": forms,
            "db [mm]": np.linspace(8, 30, 80),
            "tau_test [MPa]": 5 * RATIOS * np.where(is_beam, 1, 2),
        }
    )
    run = Run(tmp_path, own("bond", "k * 5 + 0 * db", "db", coefficients="k=0.85", predicts="tau_test"), tests=tests)
    assert run["fits"].set_index("subset")["estimate"].to_dict() == pytest.approx(
        {"pull-out": 2 * stats.gmean(RATIOS[~is_beam]), "beam": stats.gmean(RATIOS[is_beam])}
    )
    together = beamproof.fit("shear.own_bond", study=tmp_path).summary
    assert "pools unlike forms of test (pull-out, beam)" in one(together)["warnings"]
    assert "shear.own_bond" not in set(run.shown("bond_coefficients")["Formula"])
    assert "pools unlike forms" in one(run["overview"], subset="all")["note"]
    for name in ("ranking", "design_values", "trends"):
        assert set(run[name]["subset"]) == {"pull-out", "beam"} and set(run[name]["n"]) == {40}


@pytest.mark.parametrize(("with_plates", "rank"), [(40, 3), (39, np.nan)])
def test_a_missing_input_costs_only_the_pairs_of_that_method(tmp_path, with_plates, rank):
    beams = beams_with(RATIOS, SERIES, fy=500 * NOISE, w_load=100 * NOISE**2)
    tables = {"first": beams[:with_plates], "second": beams[with_plates:].drop(columns="w_load [mm]")}
    run = Run(tmp_path, own("good") + NOISY + own("plates", "b * d * w_load / 100", "b, d, w_load"), **tables)
    ranking = run["ranking"]
    assert list(ranking["rank"]) == pytest.approx([1, 2, rank], nan_ok=True) and list(ranking["n"]) == [
        80,
        80,
        with_plates,
    ]
    assert list(ranking["shared"][1:]) == [80, with_plates]


def test_the_order_comes_from_shared_tests_not_from_easy_ones(tmp_path):
    """`easy` scatters less than `good` only because its range leaves out the wild half."""
    ratios = RATIOS * np.where(ODD, NOISE, 1)
    easy = own("easy", "b * d * (fy / 500)**0.3", "b, d, fy", "valid={'d': (None, 500)}")
    run = Run(tmp_path, own("good") + easy, tests=beams_with(ratios, SERIES, d=np.where(ODD, 600, 400), fy=500 * NOISE))
    assert verdicts(run) == {"good": "winner", "easy": "worse"} and run["ranking"]["cov"].is_monotonic_decreasing
    shared = cov(RATIOS[~ODD]), cov((RATIOS / NOISE**0.3)[~ODD])
    assert "40 tests, shear.own_good has a CoV of {:.3f} and shear.own_easy {:.3f}".format(*shared) in run.terminal


def test_no_method_wins_that_an_unranked_one_beats(tmp_path):
    few = np.arange(80) % 8 < 3
    middling = own("middling", "b * d * (fy / 500)**0.4", "b, d, fy")
    run = Run(
        tmp_path,
        middling + NOISY + own("exact", options="valid={'d': (None, 500)}"),
        tests=beams_with(RATIOS, SERIES, d=np.where(few, 400, 600), fy=500 * NOISE),
    )
    assert verdicts(run) == {"middling": "no winner", "noisy": "worse", "exact": "better"}
    last = one(run["ranking"], method="shear.own_exact")
    assert (
        last["ci_low"] < last["behind_best"] < last["ci_high"] < 0
        and "shear.own_exact scatters clearly less" in run.findings
    )


def test_a_tie_is_no_win_and_a_formula_that_overestimates_does_not_lead(tmp_path):
    run = Run(
        tmp_path, own("one") + own("twice", "2 * b * d") + NOISY, tests=beams_with(RATIOS, SERIES, fy=500 * NOISE)
    )
    assert verdicts(run) == {"one": "no winner", "twice": "cannot be told apart", "noisy": "worse"} and list(
        run["ranking"]["rank"]
    ) == [1, 1, 3]
    assert leaders(run) == [["all", "shear.own_one", 80]] and "clearly less than shear.own_noisy." in run.findings
    assert f"shear.own_twice is unconservative (mean {RATIOS.mean() / 2:.2f}" in run.findings


def test_a_safe_formula_leads_though_one_that_overestimates_scatters_clearly_less(tmp_path):
    safe = own("safe", "0.7 * b * d * fy / 500", "b, d, fy")
    run = Run(tmp_path, own("twice", "2 * b * d") + safe, tests=beams_with(RATIOS, SERIES, fy=500 * NOISE))
    standings = run["overview"].set_index("method")["standing"].to_dict()
    assert standings == {"shear.own_twice": "overestimates", "shear.own_safe": "leads"}
    assert "is unconservative. The only other formula ranked is shear.own_safe" in run.terminal


def test_a_tie_behind_a_formula_that_overestimates_is_told_as_a_tie(tmp_path):
    twins = "".join(own(name, "0.7 * b * d * fy / 500", "b, d, fy") for name in "ab")
    run = Run(tmp_path, own("twice", "2 * b * d") + twins, tests=beams_with(RATIOS, SERIES, fy=500 * NOISE))
    assert "Of the others, shear.own_a" in run.terminal and "scatter about equally" in run.terminal


def test_a_study_of_lower_bounds_only_says_so(tmp_path):
    run = Run(tmp_path, own("one"), tests=beams_with(RATIOS[:6], failure_mode="flexure"))
    for text in (run.findings, run.terminal):
        assert "only lower bounds (6 tests)" in text and "no shear test" not in text


@pytest.mark.parametrize(
    ("series", "verdict", "words"),
    [
        ("One", "winner", "one laboratory"),
        (None, "no winner", "cannot be ranked"),
    ],
)
def test_one_series_or_none(tmp_path, series, verdict, words):
    run = Run(tmp_path, own("good") + NOISY, tests=beams_with(RATIOS, series, fy=500 * NOISE))
    assert verdicts(run)["good"] == verdict and words in run.findings and words in run.terminal
    row = one(run["summary"], dataset="all", subset="all", method="shear.own_good")
    assert (
        np.isnan(row["mean_low"]) == (series is None)
        and ("that laboratory only" if series else "names no series") in row["note"]
    )


def test_one_shared_series_decides_nothing_for_the_others(tmp_path):
    d = np.select([SERIES < 5, SERIES == 5], [300, 400], 500)
    low, high = (
        own("low", options="valid={'d': (None, 400)}"),
        own("high", "b * d * fy / 500", "b, d, fy", "valid={'d': (400, None)}"),
    )
    assert verdicts(Run(tmp_path, low + high, tests=beams_with(RATIOS, SERIES, d=d, fy=500 * NOISE))) == {
        "low": "no winner",
        "high": "too few tests",
    }


def test_shis_claim_is_tried_on_the_same_tests(tmp_path):
    beams = beams_with(
        RATIOS,
        SERIES,
        b=200.0 + 10 * SERIES,
        h=450,
        l0=2400,
        a_d=np.where(ODD, 1, 2.5),
        fc_cube=50,
        rho_v=0.003,
        fyv=400,
    )
    predicted = beamproof.evaluate(beams, "shear.gb50010_2010")["predicted"]
    beams["V_test [N]"] = 1e3 * predicted * RATIOS * np.where(ODD, 2, 0.8)
    run = Run(tmp_path, settings="methods: [shear.gb50010_2010, shear.shi2013]", shi2013=beams)
    row = one(run.shown("shi2013_claim"), **{"Beams with stirrups": "above C40"})
    ratios = RATIOS * np.where(ODD, 2, 0.8)
    assert row[["n", "GB 50010-2010"]].tolist() == ["80", f"{ratios.mean():.2f} (50 %)"]


def test_a_verdict_and_a_coefficient_that_rest_on_flagged_tests(tmp_path):
    """The flagged half is twice as strong, and only there does `noisy` go wrong."""
    ratios = RATIOS * np.where(ODD, 1.3, 1)
    beams = beams_with(
        ratios,
        SERIES,
        a=np.where(ODD, 4000, 400),
        fc_cyl=30,
        rho_l=0.02,
        fy=np.where(ODD, 500 * NOISE**2, 500).clip(200, 700),
    )
    run = Run(tmp_path, own("good", "k * b * d", coefficients="k=1.1") + NOISY, tests=beams)
    variant = "without the tests at their flexural capacity"
    row = one(
        run["sensitivity"],
        dataset="all",
        variant=variant,
        method="shear.own_good",
        scope="in_range",
        subset="all",
        quantity="V_test",
    )
    assert row[["base_verdict", "verdict", "changes"]].tolist() == ["winner", "no winner", "ranking, safety"]
    kept = RATIOS[~ODD] / 1.1
    assert row[["n", "mean", "cov", "share_unsafe"]].tolist() == pytest.approx(
        [40, kept.mean(), cov(kept), (kept < 1).mean()]
    )
    assert row[["base_n", "base_mean", "base_cov", "base_share_unsafe"]].tolist() == pytest.approx(
        [80, ratios.mean() / 1.1, cov(ratios), (ratios < 1.1).mean()]
    )
    moved = one(
        run["fit_sensitivity"],
        fit="shear.own_good",
        dataset="tests",
        variant=variant,
        n=40,
        coefficient="k",
        outside_interval="yes",
        quantity="V_test",
    )
    assert moved[["estimate", "base_estimate", "mean", "cov"]].tolist() == pytest.approx(
        [stats.gmean(1.1 * kept), stats.gmean(ratios), kept.mean() / stats.gmean(kept), cov(kept)], rel=1e-5
    )
    assert (
        f"k of shear.own_good (refitted) would be {stats.gmean(1.1 * kept):.3g} instead of {stats.gmean(ratios):.3g}"
        in run.findings
    )
    assert "Without the tests at their flexural capacity, no formula would lead clearly" in run.findings


def test_a_conclusion_that_rests_on_an_assumed_value(tmp_path):
    write(
        tmp_path / "data/raw/tests.yaml",
        "constants:\n  fc_cube: {value: 37.5, unit: MPa, reason: generated}\n  fy: {value: 500, unit: MPa, "
        "reason: generated}",
    )
    methods = own("concrete", "k * b * d * fc_cyl / 30 * (d_g / 16)**0.1", "b, d, fc_cyl, d_g=16", coefficients="k=1.0")
    run = Run(tmp_path, methods, tests=beams_with(0.9 * RATIOS, SERIES))
    factors = {"fc_cube × 0.8": 0.8, "fc_cube × 1.25": 1.25, "d_g × 0.5": 0.5**0.1, "d_g × 2": 2**0.1}
    for table, column, base in (
        ("sensitivity", "mean", 0.9 * RATIOS.mean()),
        ("fit_sensitivity", "estimate", 0.9 * stats.gmean(RATIOS)),
    ):
        assert run[table].set_index("variant")[column].to_dict() == pytest.approx(
            {f"with the assumed {name}": base / factor for name, factor in factors.items()}, rel=1e-5
        )
    assert list(run["sensitivity"]["changes"]) == ["safety", "", "", ""]
    assert f"fcu × 0.8, shear.own_concrete would have a mean of {0.9 * RATIOS.mean() / 0.8:.2f}." in run.findings


def test_a_trend_that_belongs_to_another_input_and_one_with_the_users_own(tmp_path):
    random = np.random.default_rng(0)
    age = np.exp(random.normal(4, 0.5, 80))
    d = 400 * (age / 55) ** 0.3 * np.exp(random.normal(0, 0.05, 80))
    ratios = RATIOS * (age / 55) ** -0.3
    write(tmp_path / "data/raw/tests.yaml", "quantities: {age: {unit: days, meaning: age}}")
    run = Run(tmp_path, own("one"), tests=beams_with(ratios, d=d).assign(**{"age [days]": age}))
    theirs = sm.OLS(np.log(ratios), sm.add_constant(np.log(np.column_stack([d, age])))).fit()
    borrowed, real = (one(run["trends"], input=name) for name in ("d", "age"))
    assert borrowed["ci_high"] < 0 and borrowed[["strength", "held_constant", "words"]].tolist() == ["none", "age", ""]
    assert real[["partial_slope", "partial_ci_low", "partial_ci_high"]].tolist() == pytest.approx(
        [theirs.params[2], *theirs.conf_int()[2]]
    )
    ends = theirs.predict([[1, np.log(d).mean(), np.log(end)] for end in np.quantile(age, [0.05, 0.95])])
    assert real[["partial_ratio_at_low", "partial_ratio_at_high"]].tolist() == pytest.approx(list(np.exp(ends)))
    low, high = np.exp(ends)
    assert f"constant, the ratio of shear.own_one goes from {low:.2f} to {high:.2f}" in run.findings
    assert " over age = " in run.findings and " over d = " not in run.findings


def test_a_trend_between_two_series_is_not_judged():
    ratios, series = scattered(2, 20, within=0.02)
    row = one(analysed(beams_with(ratios * (1 + series), series, d=300.0 + 200 * series))["trends"], input="d")
    assert np.isnan(row["ci_low"]) and row[["strength", "words", "note"]].tolist() == [
        "none",
        "",
        "no interval: it rests on a single series or specimen",
    ]


@pytest.mark.parametrize("factor", [10, 0.1, 1.05])
def test_a_result_dominated_by_one_wild_test_says_so(factor):
    ratios = RATIOS * np.where(np.arange(80) == 7, factor, 1)
    fitted = ratios / stats.gmean(ratios)
    words = (
        f"dominated by G7 (table, row 9, ratio {fitted[7]:.3g}), without which the CoV is "
        f"{cov(np.delete(ratios, 7)):.3f}"
    )
    assert one(beamproof.fit(unit, beams_with(ratios, SERIES)).summary)["warnings"] == ("" if factor == 1.05 else words)


def test_a_refit_leaves_the_plateau_that_it_starts_on():
    """Above 36 MPa the published ν is at its floor, where neither coefficient has an effect."""
    method, prism = beamproof.get_method("shear.shi2013"), np.linspace(42, 80, 80)
    beams = beams_with(RATIOS, SERIES, h=450, a=800, fc_prism=prism, rho_v=0.002, fyv=400)
    beams["V_test [N]"] = method(beams["b [mm]"], 450, 800, prism, 0.002, 400, nu0=0.75, f0=320)
    refit = beamproof.fit(method, beams)
    assert list(refit.coefficients["estimate"]) == pytest.approx([0.75, 320], rel=1e-3)
    assert refit.crossvalidation["cov"].max() < 1e-4


def test_wild_tests_do_not_hide_each_other():
    ratios = RATIOS * np.where(np.isin(np.arange(80), [7, 30]), 10, 1)
    note = one(analysed(beams_with(ratios, SERIES))["summary"], subset="all")["note"]
    assert (
        "G7 (generated, row 9" in note
        and "G30 (" in note
        and f"the CoV is {cov(np.delete(ratios, [7, 30])):.3f}" in note
    )


def test_a_difference_below_the_printed_digits_is_a_tie(tmp_path):
    nearly = own("nearly", "b * d * (fy / 500)**1.001", "b, d, fy")
    assert (
        verdicts(Run(tmp_path, NOISY + nearly, tests=beams_with(RATIOS, SERIES, fy=500 * NOISE)))["noisy"]
        == "no winner"
    )


def test_the_figures_are_also_given_with_the_excluded_rows_in(tmp_path):
    ratios = np.r_[RATIOS, 0.3, 0.4, 0.5, RATIOS[0]]
    beams = beams_with(ratios, np.r_[SERIES, 0, 0, 0, 0], h=[*[450] * len(RATIOS), 450, 350, 750, 450])
    beams.loc[len(RATIOS) + 2, "d [mm]"] = 700
    beams.iloc[-1] = beams.iloc[0]
    # Of the four, the second is impossible, the third is out of range and the last repeats the first test.
    write(tmp_path / "data/raw/tests.yaml", f"exclusions: [{{where: row > {len(RATIOS) + 1}, reason: generated}}]")
    run = Run(tmp_path, own("a", options="valid={'d': (None, 600)}"), tests=beams)
    row = one(run["sensitivity"], variant="with the rows that descriptions exclude", scope="in_range")
    assert row[["n", "mean", "base_n", "base_mean"]].tolist() == pytest.approx(
        [len(RATIOS) + 1, np.r_[RATIOS, 0.3].mean(), len(RATIOS), RATIOS.mean()]
    )


@pytest.mark.parametrize(("series", "size"), [(6, 8), (1, 110)])
@pytest.mark.slow
def test_the_seed_settles_every_table(tmp_path, series, size):
    ratios, member = scattered(series, size)
    method = own("fitted", "k * b * d", options="fitted_to='first'", coefficients="k=1.25")
    tables = {"first": beams_with(ratios, member), "second": beams_with(ratios[::-1] ** 2, member + 9, "H", d=300.0)}
    first, second = (Run(tmp_path, method, **tables).results.tables for _ in range(2))
    for name in first:
        pd.testing.assert_frame_equal(first[name], second[name], obj=name)


@pytest.mark.parametrize(
    ("before", "after", "changes"),
    [
        ("no winner", "no winner", False),
        ("worse", "worse", False),
        ("worse", "no winner", True),
        ("winner", "no winner", True),
    ],
)
def test_what_counts_as_a_change_of_the_ranking(before, after, changes):
    found = _changes(Figures(9, 1, 0.1, 0.5, before), Figures(9, 1, 0.1, 0.5, after), RESISTANCE)
    assert list(found) == ["ranking"] * changes


def test_an_assumed_value_that_moves_nothing_is_not_listed(tmp_path):
    methods = own("a", "b * d * (d_g / 20) ** 0.01 * (Es / 2e5) ** 2", "b, d, d_g=20, Es=2e5")
    run = Run(tmp_path, methods, tests=beams_with(RATIOS, SERIES))
    assert set(run["sensitivity"]["variant"]) == {"with the assumed Es × 0.97", "with the assumed Es × 1.03"}


def test_the_summary_says_how_many_of_its_tests_are_out_of_range():
    tables = analysed(beams_with(RATIOS, SERIES, d=np.where(SERIES < 3, 700, 400)))
    assert "24 of these tests lie outside its range" in one(tables["summary"], subset="all")["note"]


def test_tests_of_one_form_are_all_judged(tmp_path):
    bars = beams_with(RATIOS, SERIES, db=20, tau_test=5 * RATIOS, test_form="pull-out")
    run = Run(tmp_path, own("a", "db / 4", "db", predicts="tau_test"), tests=bars)
    assert one(run["ranking"], subset="all")[["n", "mean"]].tolist() == pytest.approx([80, RATIOS.mean()])
