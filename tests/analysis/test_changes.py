"""Histories of generated tests whose ratios are chosen, so that what must be said of each is known beforehand."""

import json

import false_alarms
import numpy as np
import pandas as pd
import pytest
from helpers import write
from known import beams_with, cov, generated_curves, one, scattered
from scipy.stats import gmean
from studies import Run, own

from beamproof import InputError
from beamproof.analysis.changes.conclusions import has_moved
from beamproof.analysis.changes.state import Finding, State, load
from beamproof.analysis.changes.tables import figure_rows
from beamproof.report.model import Paragraph

SCATTER, SERIES = scattered(8, 5, between=0.04, within=0.04)
DEPTHS = np.random.default_rng(1).uniform(300, 800, len(SERIES)).round()
RATIOS = 2 * SCATTER
TESTS = beams_with(RATIOS, SERIES, d=DEPTHS)
WEAK = np.array([1.0, 1.1, 1.2, 1.05, 1.15, 2.0])
FITTED = own("p", "k * b * d", options="label='P'", coefficients="k=1").replace("independent", "fit")
CODE = own("code", "1.5 * b * d", options="label='Code'")


def history(folder, now, methods=FITTED, later=None, settings="", then=TESTS, **tables):
    """The runs before and after."""
    before = Run(folder, methods, tests=then).as_baseline()
    return before, Run(folder, later or methods, f"methods: ['*.own_*']\n{settings}", tests=now, **tables)


def with_more(ratios, series="New", **columns):
    return pd.concat([TESTS, beams_with(ratios, series, "N", **{"d": 500.0} | columns)])


def test_a_weak_series_meets_the_earlier_formula(tmp_path):
    before, after = history(tmp_path, with_more(WEAK, d=900.0))
    old, new, ratios = one(before["fits"]), one(after["fits"]), WEAK / gmean(RATIOS)
    theta = one(before["model_factors"], subset="all")
    within = ((ratios > theta["ratio_low"]) & (ratios < theta["ratio_high"])).sum()
    row = one(after["new_tests"], quantity="V_test", method="shear.own_p")
    assert list(row[["n", "mean", "cov", "n_within"]]) == pytest.approx([6, ratios.mean(), cov(ratios), within], 1e-5)
    phi = [one(run["calibration"], dataset="all", load_ratio="all")["factor"] for run in (before, after)]
    for said in (
        "Added: 6 beams of 1 new series (in tests).",
        f"φ of P went from {phi[0]:.2f} to {phi[1]:.2f}",
        f"P, with its earlier coefficients, predicted too much: mean {ratios.mean():.2f}, CoV {cov(ratios):.3f}.",
        "Within its earlier 90 % interval: 1 of 6.",
        f"Beyond the earlier tests: d = 900 mm (before: {DEPTHS.min():.0f} to {DEPTHS.max():.0f} mm).",
        f"k from {gmean(RATIOS):.4g} to {gmean([*RATIOS, *WEAK]):.4g}, out of its earlier 95 % interval "
        f"({old['ci_low']:.4g} to {old['ci_high']:.4g}).",
    ):
        assert said in after.news and said in " ".join(after.findings.split())
    assert (
        new["estimate"] < old["ci_low"] and "outside its earlier" in one(after["changes"], kind="coefficient")["note"]
    )

    printed = [one(run.shown("shear_comparison")) for run in (before, after)]
    assert list(one(after.shown("changed_statistics"))[["Before", "Now"]]) == [
        f"{cells['Mean']} / {cells['CoV']} ({cells['In range']})" for cells in printed
    ]
    (triangles,) = [layer for layer in after.block("shear_new_tests").panels[1]["layers"] if layer.get("marker")]
    assert triangles["x"] == [900] * 6 and triangles["y"] == pytest.approx(ratios, 1e-4)
    leads = [block.lead for block in after.document.opening if isinstance(block, Paragraph)]
    assert leads[:2] == ["Shear strength (46 tests in 9 series).", "Since the baseline."]


def test_tests_far_beyond_the_earlier_ones_had_no_interval(tmp_path):
    _, after = history(tmp_path, with_more(WEAK, d=np.array([500.0] * 4 + [2000] * 2)))
    assert list(one(after["new_tests"])[["n", "n_within", "n_with_interval"]]) == [6, 0, 4]
    assert "interval: none of 4. It had no interval for 2" in after.news


def test_two_more_beams_of_a_thesis(tmp_path):
    beams = beams_with([*RATIOS[:14], 2.0, 1.98])
    before, after = history(tmp_path, beams, then=beams.head(14))
    k, earlier = gmean(RATIOS[:14]), before["held_out"]["ratio"]
    assert "Added: 2 beams (G14 and G15). Conclusions on bias and scatter: all 2 stand." in after.news
    assert (
        f"was about right on average: measured/predicted is {2 / k:.2f} and {1.98 / k:.2f}. Its earlier ratios ran "
        f"from {earlier.min():.2f} to {earlier.max():.2f}." in after.news
    )
    assert "within the earlier 95 % interval" in after.news and np.isnan(one(after["new_tests"])["n_within"])


def test_two_beams_that_are_far_off_are_not_about_right(tmp_path):
    beams = beams_with([*RATIOS[:14], 1.4, 2.6])
    before, after = history(tmp_path, beams, then=beams.head(14))
    covs = [one(run["overview"])["cov"] for run in (before, after)]
    assert (
        "fared unevenly" in after.news
        and f"Changed: the CoV of P went from {covs[0]:.3f} to {covs[1]:.3f}" in after.news
    )


def test_a_second_series_makes_the_holding_out_stricter(tmp_path):
    first = beams_with(RATIOS[:14])
    _, after = history(tmp_path, pd.concat([first, beams_with([2.6, 2.7, 2.65], "Second", "N")]), then=first)
    assert "For P, whole series are now held out" in after.news and "Changed:" not in after.news
    assert "Changed, but not by the tests alone: P is now unconservative" in after.news


def test_a_refit_of_the_settings_is_tried_too(tmp_path):
    code, fits = (
        own("code", "k * b * d", options="label='Code'", coefficients="k=1"),
        "fits: [{method: shear.own_code}]",
    )
    Run(tmp_path, code, f"methods: [shear.own_code]\n{fits}", tests=TESTS).as_baseline()
    after = Run(tmp_path, code, f"methods: [shear.own_code]\n{fits}", tests=with_more(WEAK))
    means = dict(zip(after["new_tests"]["method"], after["new_tests"]["mean"], strict=True))
    assert means == pytest.approx(
        {"shear.own_code": WEAK.mean(), "shear.own_code (refitted)": WEAK.mean() / gmean(RATIOS)}
    )
    assert "Code (refitted), with its earlier coefficients, predicted too much" in after.news


def test_exclusions_and_other_series_are_named(tmp_path):
    Run(tmp_path, FITTED, tests=TESTS).as_baseline()
    write(tmp_path / "data/raw/tests.yaml", "exclusions: [{row: 3, reason: generated}]")
    after = Run(tmp_path, FITTED, tests=TESTS.replace("Lab 7", "Lab 6"))
    assert "Excluded: 1 beam (G1). The earlier tests fall into other series now." in after.news


def test_a_corrected_misprint_is_no_new_test(tmp_path):
    misprinted = TESTS.copy()
    misprinted.loc[3, "V_test [N]"] *= 10
    _, after = history(tmp_path, TESTS, own("p", "2 * b * d", options="label='P'"), then=misprinted)
    values = [table["V_test [N]"][3] / 1e3 for table in (misprinted, TESTS)]
    means = [(RATIOS.sum() + 9 * RATIOS[3]) / 80, RATIOS.mean() / 2]
    assert f"Edited: 1 beam (G3: Vtest from {values[0]:g} to {values[1]:g} kN)." in after.news
    assert f"P is no longer conservative (mean {means[1]:.2f}, was {means[0]:.2f})" in after.news
    assert after["new_tests"].empty and "The new tests" not in after.news and "noise" not in after.news


def test_a_lead_that_is_lost(tmp_path):
    """The earlier tests follow b·d, and the many new ones b·√d."""
    rival = own("rival", "45 * b * d**0.5", options="label='Rival'")
    scatter, series = scattered(30, 5, 0.02, 0.02, seed=2)
    depths = np.random.default_rng(2).uniform(200, 1000, 150).round()
    more = with_more(45 / depths**0.5 * scatter, series + 100, d=depths)
    _, after = history(tmp_path, more, own("p", "2 * b * d", options="label='P'") + rival)
    assert "Changed: the lead has passed from P to Rival" in after.news
    assert "the ratio of P now clearly falls with d" in set(after.shown("changed_conclusions")["Now"])
    assert list(one(after["changes"], kind="leaders")[["change", "before", "after"]]) == [
        "changed",
        "shear.own_p",
        "shear.own_rival",
    ]


def test_a_mean_that_tips_over_a_threshold_is_no_change(tmp_path):
    code = own("code", f"{RATIOS.mean() / 1.049} * b * d")
    _, after = history(tmp_path, with_more([2.1, 2.08, 2.12]), code)
    assert list(one(after["changes"], kind="bias")[["change", "after"]]) == ["within the noise", "conservative"]
    assert "Changed" not in after.news and "no change: shear.own_code is now conservative" in after.news


@pytest.mark.parametrize(("after", "has"), [(1.059, False), (1.061, True), (0.941, False), (0.939, True)])
def test_the_noise_by_hand(after, has):
    """With 4 % of the tests new, it is 1.5 · 0.2 · √0.04 = 0.06."""
    before = Finding(kind="mean", quantity="", group="", method="", n=96, value=1, low=0.8, high=1.2)
    assert has_moved(before, before.model_copy(update={"value": after, "n": 100}), 0.04) == has


@pytest.mark.slow
def test_the_same_truth_is_seldom_announced_and_a_weaker_one_mostly():
    same, weaker = zip(*(false_alarms.trial(seed, "a series added to 25") for seed in range(4)), strict=True)
    assert sum("changed" in one for one in same) <= 1 and sum("changed" in one for one in weaker) >= 3


@pytest.mark.parametrize(
    "rearranged",
    [
        TESTS[::-1],
        TESTS.assign(specimen=[f"Renamed {number}" for number in range(40)]),
        TESTS.drop(columns="specimen").sample(frac=1, random_state=0),
    ],
    ids=["sorted", "renamed", "unnamed"],
)
def test_rearranging_or_rewording_is_no_change(tmp_path, rearranged):
    reworded = FITTED.replace("'P'", "'Q'").replace("k=1", "k=3").replace("    return", '    "Said."  # so\n    return')
    _, after = history(tmp_path, rearranged, later=reworded + "\nUNUSED = 1\n", settings="title: Another")
    assert after.news == "Since the baseline. No test, formula or setting has changed."


def test_a_renamed_table_and_copies_of_earlier_tests_are_not_new(tmp_path):
    tests = beams_with(RATIOS, SERIES, d=DEPTHS, fc_cyl=30.0)
    Run(tmp_path, FITTED, tests=tests).as_baseline()
    (tmp_path / "data/raw/tests.csv").unlink()
    copies = tests.head(9).assign(**{"h [mm]": 900})
    after = Run(tmp_path, FITTED, moved=tests, survey=pd.concat([copies, beams_with([1.9], "New", "N", fc_cyl=30.0)]))
    assert "(N0). Added, but repeats of other tests: 9 beams." in after.news and "Removed" not in after.news
    assert list(one(after["new_tests"])[["n", "mean"]]) == pytest.approx([1, 1.9 / gmean(RATIOS)])


def test_load_steps_are_counted_as_beams(tmp_path):
    curves, settings = generated_curves(0.5), "methods: [deflection.zhang2016]"
    Run(tmp_path, settings=settings, curves=curves.head(11)).as_baseline()
    more = Run(tmp_path, settings=settings, curves=curves).as_baseline()
    assert "Added: 1 beam (C2)." in more.news and "load steps in its range" in more.news
    assert one(more["new_tests"])["specimens"] == 1 < one(more["new_tests"])["n"]
    fewer = Run(tmp_path, settings=settings, curves=curves.head(10))
    assert "Edited: 1 beam (C1). Removed: 1 beam (C2)." in fewer.news


@pytest.mark.parametrize(
    "edit",
    [
        ("k * b * d", "k * b * d * np.where(d > 850, 0.55, 1)"),  # which no earlier test would show
        ("label='P'", "label='P', valid={'d': (None, 950)}"),
    ],
)
def test_an_edited_formula_gets_no_blind_test_and_the_tests_no_credit(tmp_path, edit):
    _, after = history(tmp_path, with_more(WEAK, d=900.0), FITTED + CODE, FITTED.replace(*edit) + CODE)
    assert dict(zip(after["new_tests"]["method"], after["new_tests"]["n"], strict=True)) == {
        "shear.own_code": 6,
        "shear.own_p": 0,
    }
    assert "Formula changed: P. So not every move below is due to the tests." in after.news
    assert "P: it has changed since the baseline" in after.news and "Coefficients." not in after.news
    by_the_tests = after.news.partition("Changed:")[2].partition("Changed, but not by the tests alone:")[0]
    assert " P " not in by_the_tests and "Code" in by_the_tests


def test_a_file_that_a_formula_reads_has_changed(tmp_path):
    reads = own("p", f"float(open(r'{tmp_path}/k').read()) * b * d", options="label='P'")
    write(tmp_path / "k", "2")
    Run(tmp_path, reads, tests=TESTS).as_baseline()
    write(tmp_path / "k", "2.5")
    after = Run(tmp_path, reads, tests=TESTS)
    assert "Formula changed: P. The tests are the same." in after.news and "P is now unconservative" in after.news


def test_coefficients_that_were_rewritten_by_hand_are_tested_as_they_were(tmp_path):
    written = own("p", "k * b * d", options="label='P', fitted_to='tests'", coefficients="k=2")
    _, after = history(tmp_path, with_more(WEAK), written, written.replace("k=2", "k=1.85"))
    assert one(after["new_tests"])["mean"] == pytest.approx(WEAK.mean() / 2) and "Formula changed: P." in after.news


def test_tests_that_a_formula_was_fitted_to_are_no_blind_test(tmp_path):
    written = own("p", "k * b * d", options="label='P', fitted_to='late'", coefficients="k=2")
    _, after = history(tmp_path, TESTS, written, late=beams_with([2.0, 2.1, 1.9, 2.0], "New", "N"))
    assert one(after["new_tests"])["n"] == 0 and "4 of the new tests are left out" in after.news


def test_a_setting_takes_the_credit_for_what_it_moves(tmp_path):
    _, after = history(tmp_path, with_more([2.0, 2.02]), settings="calibration: {target_beta: 2.5}")
    assert "Settings changed: calibration." in after.news
    assert "Changed, but not by the tests alone: φ of P went from" in after.news


def test_a_baseline_holds_given_values_and_plain_json(tmp_path):
    modes = ["shear"] * 3 + ["flexure"]
    beams = beams_with([1.0, 2.0, 4.0, 9.0], b=200.0, fc_cyl=[30, 40, np.nan, 60], failure_mode=modes)
    Run(tmp_path, FITTED, generated=beams.assign(specimen=["梁", "梁", "C", "D"])).as_baseline()
    stored = json.loads((tmp_path / "baseline.json").read_bytes(), parse_constant=pytest.fail)
    specimens = stored["specimens"]["generated"]
    assert list(specimens) == ["梁 (Generated)", "梁 (Generated) #2", "C (Generated)", "D (Generated)"]
    assert specimens["C (Generated)"] == {"failure_mode": "shear", "b [mm]": 200, "d [mm]": 400, "V_test [kN]": 320}
    assert specimens["D (Generated)"]["lower_bound"] == "yes" and "fc_cube [MPa]" not in specimens["D (Generated)"]
    assert stored["figures"]["generated"] == {
        "n": {"shear.own_p": 3},
        "mean": {"shear.own_p": pytest.approx(7 / 6)},
        "cov": {"shear.own_p": pytest.approx((3 / 7) ** 0.5)},
    }
    assert stored["formulas"]["shear.own_p"]["coefficients"] == {"k": pytest.approx(2)}
    assert Run(tmp_path, FITTED)["changes"].empty


def moved(before, after):
    rows = figure_rows(*(State(specimens={}, figures=figures) for figures in (before, after)))
    return [[row.dataset, row.kind, row.item, row.change, row.before, row.after] for row in rows]


def test_every_kind_of_change_of_a_figure():
    before = {"one": {"mean": {"m": 1.0}, "cov": {"m": 0.1}, "coefficient": {"m: c": 2.6079}}, "gone": {"n": {"m": 1}}}
    after = {"one": {"mean": {"m": 1.0000001}, "cov": {"m": 0.10001}, "coefficient": {"m: c": 2.60791, "m: k": 1 / 3}}}
    assert moved(before, after) == [
        ["gone", "n", "m", "removed", "1", ""],
        ["one", "cov", "m", "changed", "0.1", "0.10001"],
        ["one", "coefficient", "m: k", "added", "", "0.333333"],
    ]


def test_a_change_stands_once_for_a_pool_of_one_dataset():
    def means(own, pooled):
        return {"t": {"mean": {"shear.a": own}}, "all": {"mean": {"shear.a": pooled}}}

    assert [row[0] for row in moved(means(1.0, 1.0), means(1.1, 1.1))] == ["t"]
    assert [row[0] for row in moved(means(1.0, 1.2), means(1.1, 1.3))] == ["all", "t"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "damaged"),
        ('{"format": 1, "specimens": [], "figures": {}}', "damaged"),
        ('{"format": 2, "specimens": {}, "figures": {}}', "Upgrade"),
    ],
)
def test_a_baseline_that_cannot_be_read(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(write(tmp_path / "baseline.json", text))


def test_an_older_baseline_has_its_fit_in_range_under_the_formulas_name(tmp_path):
    fits = {"shear.own_p": 1.0, "shear.own_p (in range)": 2.0}
    about = {"kind": "coefficient", "quantity": "V_test", "group": "all", "other": "k"}
    stored = {
        "format": 1,
        "specimens": {},
        "figures": {"all": {"coefficient": {f"{fit}: k": fits[fit] for fit in fits}}},
    }
    stored["findings"] = [about | {"method": fit, "value": value} for fit, value in fits.items()]
    state = load(write(tmp_path / "baseline.json", json.dumps(stored)))
    assert state.figures["all"]["coefficient"] == {"shear.own_p: k": 2.0}
    assert (state.findings[-1].method, state.findings[-1].value) == ("shear.own_p", 2.0)
