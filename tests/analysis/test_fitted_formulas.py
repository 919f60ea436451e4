"""Formulas that the run fits, on generated tests. statsmodels and closed forms give the expected values."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import RAW, command, write
from known import beams_with, cov, one, scattered
from scipy.optimize import curve_fit
from scipy.stats import gmean
from scipy.stats import t as student
from studies import Run, own

import beamproof
from beamproof.basics.errors import InputError
from beamproof.report.model import Equation, flattened

SCATTER, SERIES = scattered(8, 5, between=0.05, within=0.05)
DEPTHS = np.random.default_rng(1).uniform(200, 900, len(SERIES)).round()
RATIOS = 2.2 * (DEPTHS / 400) ** -0.3 * SCATTER
SLIGHT = SCATTER * (DEPTHS / 400) ** -0.03
TESTS = beams_with(RATIOS, SERIES, d=DEPTHS)
PLAIN = {"formula": "k*b*d", "fit": {"k": 77}, "predicts": "V_test", "label": "Plain"}
SIZED = PLAIN | {"formula": "k*b*d*(d/400)^m", "fit": {"k": 77, "m": 0}, "label": "Sized"}
IN_RANGE = DEPTHS <= 600


def run_of(folder, methods="", tests=TESTS, more=(), tables=(), **formulas):
    settings = {"methods": ["*.own_*"], "formulas": {f"shear.own_{name}": one for name, one in formulas.items()}}
    return Run(folder, methods, json.dumps(settings | dict(more)), tests=tests, **dict(tables))


def held_out(ratios, series):
    return np.array([ratio / gmean(ratios[series != label]) for ratio, label in zip(ratios, series, strict=True)])


def printed(run):
    return [block.latex for block in flattened(run.document.body) if isinstance(block, Equation)]


def test_coefficients_and_intervals_are_those_of_statsmodels(tmp_path):
    """In logarithms the formula is a straight line. With one series the intervals are the classical ones."""
    run = run_of(tmp_path, tests=beams_with(RATIOS, d=DEPTHS), sized=SIZED | {"formula": "EXP(k)*b*d*(d/400)^m"})
    line = sm.OLS(np.log(RATIOS), sm.add_constant(np.log(DEPTHS / 400))).fit()
    assert list(run["fits"]["estimate"]) == pytest.approx(line.params, rel=1e-6)
    assert run["fits"][["ci_low", "ci_high"]].to_numpy() == pytest.approx(line.conf_int(), rel=1e-5)
    assert list(run.exported["predictions"]["ratio"]) == pytest.approx(np.exp(line.resid), rel=1e-6)
    assert list(run["held_out"]["ratio"]) == pytest.approx(np.exp(line.get_influence().resid_press), rel=1e-5)


@pytest.mark.parametrize(("k", "m"), [(1, 0), (0, 0), (1, 1), (1e-6, 0), (1e3, 0), (2, -1e-9)])
@pytest.mark.parametrize("unit", [1, 1e-6, 1e3])
@pytest.mark.slow
def test_no_figure_depends_on_the_starting_values(k, m, unit):
    """Whatever the sizes that the coefficients turn out to have."""

    @beamproof.method("shear.loose", predicts="V_test", fit=True)
    def loose(b, d, *, k=k, m=m):
        return (k + m * d) * b * d * unit

    def line(d, k, m):
        return np.log(k + m * d)

    estimates, covariance = curve_fit(line, DEPTHS, np.log(RATIOS), [2.5, -1e-3], xtol=1e-14, ftol=1e-14)
    half = student.ppf(0.975, len(DEPTHS) - 2) * np.sqrt(np.diag(covariance))
    found = beamproof.fit(loose, beams_with(RATIOS, d=DEPTHS))
    assert list(found.coefficients["estimate"] * unit) == pytest.approx(estimates, rel=1e-4)
    assert list(found.coefficients["ci_high"] * unit) == pytest.approx(estimates + half, rel=1e-4)


@pytest.mark.parametrize("is_typed", [True, False])
def test_one_set_of_coefficients_fitted_where_it_is_judged(tmp_path, is_typed):
    written = own("plain", "k * b * d", options="label='Plain', valid={'d': (None, 600)}", coefficients="k=77")
    if is_typed:
        run = run_of(tmp_path, plain=PLAIN | {"valid": "d <= 600"})
    else:
        run = run_of(tmp_path, written.replace("independent=True", "fit=True"))
    k, ratios = gmean(RATIOS[IN_RANGE]), held_out(RATIOS[IN_RANGE], SERIES[IN_RANGE])
    assert one(run["fits"])["estimate"] == pytest.approx(k) and np.isnan(one(run["fits"])["published"])
    assert list(run.exported["predictions"]["ratio"]) == pytest.approx(RATIOS / k)
    figures = [IN_RANGE.sum(), ratios.mean(), cov(ratios)]
    assert list(one(run["overview"], subset="all")[["n", "mean", "cov"]]) == pytest.approx(figures, rel=1e-5)
    said = f"Plain has k = {k:.4g}, fitted to {figures[0]} tests in its range. With whole series held out, it has mean "
    assert said + f"{figures[1]:.2f} and CoV {figures[2]:.3f}." in run.terminal and said in run.findings
    assert set(printed(run)) == {rf"V = {k:.4g} \cdot b \cdot d"}
    cells = [cell for table in run.document.tables() for row in table.rows for cell in row]
    assert not {"77", "77.0"} & set(" ".join([run.text, *cells]).replace(",", " ").split())

    same = own("plain", "k * b * d", options="fitted_to='tests', valid={'d': (None, 600)}", coefficients=f"k={k}")
    by_hand = run_of(tmp_path / "by hand", same)
    assert "as written" not in by_hand.findings
    factors = [one(each["calibration"], dataset="all", load_ratio="all")["factor"] for each in (run, by_hand)]
    assert factors[0] == pytest.approx(factors[1], rel=1e-4)


def test_every_way_in_has_the_coefficients_of_the_run(tmp_path, cli):
    run_of(tmp_path, plain=PLAIN | {"valid": "d <= 600", "formula": "k*(b*d)"})
    k, id, file = gmean(RATIOS[IN_RANGE]), "shear.own_plain", tmp_path / "data/raw/tests.csv"
    assert beamproof.get_method(id, study=tmp_path)(b=200, d=400) == pytest.approx(k * 80e3)
    with pytest.warns(UserWarning, match="has not been run"):
        assert one(beamproof.predict(b=200, d=400, methods=id, study=tmp_path))["predicted"] == pytest.approx(k * 80)
    assert one(beamproof.evaluate(beams_with([3.0]), id, study=tmp_path))["ratio"] == pytest.approx(3 / k)
    assert one(beamproof.fit(id, study=tmp_path).coefficients)["estimate"] == pytest.approx(k)
    assert one(cli("fit", id, "--study", tmp_path, "--format", "csv").table)["estimate"] == pytest.approx(k)
    working = " ".join(cli("explain", file, "G0", "--study", tmp_path, "--method", id).out.split())
    assert f"coefficient k {k:.6g} b*d {200 * DEPTHS[0]:.6g}" in working
    for arguments in (["methods", id], ["fit", id]):
        assert "77" not in cli(*arguments, "--study", tmp_path).out.split()
    alone = beamproof.calibrate(id, file, study=tmp_path)
    assert (
        one(alone, load_ratio="all")["factor"]
        == one(beamproof.calibrate(id, study=tmp_path), load_ratio="all")["factor"]
    )


def test_in_a_notebook_it_is_fitted_to_the_table_at_hand():
    @beamproof.method("shear.loose", predicts="V_test", fit=True)
    def loose(b, d, *, k=0.0):
        return k * b * d

    assert list(beamproof.evaluate(TESTS, loose)["ratio"]) == pytest.approx(RATIOS / gmean(RATIOS))
    for use in (lambda: loose(200, 400), lambda: beamproof.predict(b=200, d=400, methods=loose)):
        with pytest.raises(InputError, match="fitted"):
            use()


def test_it_is_set_beside_the_method_that_it_is_built_on(tmp_path):
    base = own("code", "k * b * d", options="label='Code', free=[]", coefficients="k=2")
    run = run_of(tmp_path, base, sized={"formula": "shear.own_code(k=c)*(d/400)^m", "fit": {"c": 1, "m": 0}})
    before = [RATIOS.mean() / 2, cov(RATIOS)]
    assert f"On the same tests, Code has {before[0]:.2f} and {before[1]:.3f}." in run.terminal
    row = one(run["crossvalidation"], scheme="by_series")
    assert [row["mean_published"], row["cov_published"]] == pytest.approx(before)
    assert one(run["overview"], method="shear.own_sized")["cov"] == pytest.approx(row["cov"], rel=1e-4)
    assert r"V = k \cdot b \cdot d" in printed(run) and "Coefficients: k = 2." in run.findings


@pytest.mark.parametrize(
    ("origin", "flattered"),
    [("fitted_to='tests'", "unknown"), ("fitted_to='other'", "no"), ("label='No word'", "unknown")],
)
def test_it_has_seen_what_its_method_has_seen(tmp_path, origin, flattered):
    base = own("code", "2 * b * d", options=origin).replace("independent=True, ", "")
    other = (
        beams_with([1.5, 1.7, 1.9], "Other", "O").drop(columns="V_test [N]").assign(**{"V_test [N]": [1e5, 2e5, 3e5]})
    )
    scaled = {"formula": "k*shear.own_code", "fit": {"k": 1}}
    run = run_of(tmp_path, base, more={"datasets": ["tests"]}, tables={"other": other}, scaled=scaled)
    assert one(run["training"], method="shear.own_scaled")["flattered"] == flattered
    assert ("shear.own_scaled cannot lead: it is built on" in run.findings) == (flattered != "no")


@pytest.mark.parametrize("under_fits", [False, True])
def test_the_options_of_a_fit_narrow_it(tmp_path, under_fits):
    options, new = {"datasets": ["tests"], "where": "d > 400"}, np.array([3.0, 3.1, 3.3])
    more = {"fits": [{"method": "shear.own_plain"} | options]} if under_fits else {}
    tables = {"new": beams_with(new, "New", "N", d=500.0)}
    run = run_of(tmp_path, more=more, tables=tables, plain=PLAIN if under_fits else PLAIN | options)
    k = gmean(RATIOS[DEPTHS > 400])
    assert one(run["fits"])["estimate"] == pytest.approx(k)
    assert one(run["summary"], dataset="new", subset="unseen")["mean"] == pytest.approx(new.mean() / k)
    assert one(beamproof.fit("shear.own_plain", study=tmp_path).coefficients)["estimate"] == pytest.approx(k)


def test_a_repeat_in_another_table_counts_once(tmp_path):
    tests = beams_with(RATIOS, SERIES, d=DEPTHS, fc_cyl=30.0)
    run = run_of(tmp_path, tests=tests, tables={"copies": tests.head(9)}, plain=PLAIN)
    assert one(run["fits"])["estimate"] == pytest.approx(gmean(RATIOS)) and one(run["fit_summary"])["n"] == 40


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"formula": "k*m*b*d", "fit": {"k": 1, "m": 1}}, "cannot settle k, m"),
        ({"formula": "k*b*d*(1+m*(b-b))"}, "cannot settle m"),
        ({"formula": "k*b*d*ft^m"}, r"needs at least 4, and there are 0 \(missing: ft\)"),
        ({"formula": "(k+m*d)*b*d*1e6", "fit": {"k": 1e6, "m": 0}}, "starting values"),
        ({"valid": "d > 5000"}, "there are 0 .outside the range: d > 5000.. 40 more lie outside its range"),
        ({"formula": "k*b*d^m*SQRT(500-d)"}, "non-finite result for 2[0-9] of its tests, such as G"),
    ],
)
def test_no_starting_value_passes_for_a_result(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        run_of(tmp_path, sized=SIZED | changes)


def test_one_that_each_run_fits_is_no_part_of_another(tmp_path):
    with pytest.raises(InputError, match="is itself fitted by each run"):
        run_of(tmp_path, plain=PLAIN, sized={"formula": "shear.own_plain*(d/400)^m", "fit": {"m": 0}})


@pytest.mark.parametrize(
    ("ratios", "chosen", "other"),
    [(RATIOS, "Sized", "clearly worse"), (SLIGHT, "Plain", "not clearly better")],
)
def test_which_form_is_justified(tmp_path, ratios, chosen, other):
    run = run_of(tmp_path, tests=beams_with(ratios, SERIES, d=DEPTHS), plain=PLAIN, sized=SIZED | {"valid": "d < 800"})
    shared, forms = DEPTHS < 800, run["forms"]
    plain, x, y = held_out(ratios, SERIES)[shared], np.log(DEPTHS[shared] / 400), np.log(ratios[shared])
    sized = np.empty(len(x))
    for rows in (SERIES[shared] == label for label in set(SERIES)):
        sized[rows] = np.exp(y[rows] - np.polyval(np.polyfit(x[~rows], y[~rows], 1), x[rows]))
    assert list(forms["cov"]) == pytest.approx([cov(plain), cov(sized)], rel=1e-4) and set(forms["n"]) == {shared.sum()}
    assert forms["cov_difference"][1] == pytest.approx(cov(sized) - cov(plain), abs=1e-5)
    assert (forms["ci_high"][1] < 0) == (chosen == "Sized") and set(forms["verdict"]) == {"chosen", other}
    assert list(forms["log_sd"]) == pytest.approx([np.log(one).std(ddof=1) for one in (plain, sized)], rel=1e-4)
    assert list(forms["further"]) == ["", "m"] and f"justify {chosen}." in run.terminal


@pytest.mark.parametrize(
    ("exponent", "verdicts"), [(-0.13, ["clearly worse", "chosen"]), (-0.04, ["undecided", "undecided"])]
)
def test_a_further_term_is_judged_by_its_interval(tmp_path, exponent, verdicts):
    ratios, depths = (SCATTER ** (1 if exponent < -0.1 else 3) * (DEPTHS / 400) ** exponent)[:15], DEPTHS[:15]
    low, high = sm.OLS(np.log(ratios), sm.add_constant(np.log(depths))).fit().conf_int()[1]
    assert (high < 0) == ("chosen" in verdicts) and low < -0.15
    run = run_of(tmp_path, tests=beams_with(ratios, d=depths), plain=PLAIN, sized=SIZED)
    assert list(run["forms"]["verdict"]) == verdicts and "Sized has k = " in run.findings
    assert ("Plain has k = " in run.findings) == ("chosen" not in verdicts)


def test_a_term_is_found_whatever_it_is_called_and_whichever_value_switches_it_off(tmp_path):
    other = PLAIN | {"formula": "c*b*d^p", "fit": {"c": 1, "p": 1}}
    run = run_of(tmp_path, tests=beams_with(SCATTER, SERIES, d=DEPTHS), plain=PLAIN, other=other)
    assert run["forms"][["verdict", "further"]].to_numpy().tolist() == [["chosen", ""], ["not clearly better", "p"]]


def test_the_printed_coefficients_of_a_polynomial_give_its_predictions(tmp_path):
    cubic = {"formula": "(c0+c1*LN(d)+c2*LN(d)^2+c3*LN(d)^3)*b*d", "fit": {"c0": 1, "c1": 0, "c2": 0, "c3": 0}}
    run = run_of(tmp_path, cubic=PLAIN | cubic)
    values = [float(text) for text in run.shown("shear_coefficients")["Value"].str.replace("−", "-")]
    by_hand = RATIOS / np.polyval(values[::-1], np.log(DEPTHS))
    assert list(run.exported["predictions"]["ratio"]) == pytest.approx(by_hand, rel=0.002)
    assert all(f"{abs(value):.8g}" in printed(run)[0] for value in values)


def test_without_series_no_form_is_preferred(tmp_path):
    many = beams_with(np.tile(RATIOS, 3) * scattered(1, 120)[0], None, d=np.tile(DEPTHS, 3) + np.arange(120))
    run = run_of(tmp_path, tests=many, plain=PLAIN, sized=SIZED)
    assert set(run["forms"]["verdict"]) == {"cannot be compared"} and "no form can be preferred" in run.terminal


def test_written_coefficients_that_are_not_the_fit_are_judged_on_other_tests_alone(tmp_path):
    new, options = np.array([3.0, 3.1, 3.3]), "label='Proposed', fitted_to='tests', valid={'d': (None, 600)}"
    method = own("p", "k * b * d", options=options, coefficients="k=1.5")
    run = run_of(tmp_path, method, tables={"new": beams_with(new, "New", "N")})
    assert list(one(run["overview"])[["n", "mean"]]) == pytest.approx([3, new.mean() / 1.5])
    assert one(run["fits"])["estimate"] == pytest.approx(gmean([*RATIOS[IN_RANGE], *new]))
    assert list(run.shown("shear_comparison")["Formula"]) == ["Proposed"] and printed(run)[0].startswith("V = 1.5")
    assert list(run.shown("shear_coefficients")["Formula"]) == ["Proposed (refitted)"]
    assert run.findings.count("fit=True") == 1 == run.terminal.count("fit=True")


def test_coefficients_that_were_fitted_beyond_the_range_are_held_out_as_they_were_fitted(tmp_path):
    options = "fitted_to='tests', valid={'d': (None, 600)}"
    run = run_of(tmp_path, own("p", "k * b * d", options=options, coefficients=f"k={gmean(RATIOS)}"))
    assert one(run["overview"])["cov"] == pytest.approx(cov(held_out(RATIOS, SERIES)[IN_RANGE]))


@pytest.mark.parametrize(("asked", "rows"), [({}, IN_RANGE), ({"in_range": False}, DEPTHS > 0)])
def test_a_refit_is_in_range_unless_all_tests_are_asked_for(tmp_path, cli, asked, rows):
    method = own("p", "k * b * d", options="label='P', valid={'d': (None, 600)}", coefficients="k=1")
    run, k = run_of(tmp_path, method, more={"fits": [{"method": "shear.own_p"} | asked]}), gmean(RATIOS[rows])
    assert one(run["fits"])["estimate"] == pytest.approx(k)
    assert one(beamproof.fit("shear.own_p", study=tmp_path, **asked).coefficients)["estimate"] == pytest.approx(k)
    said = cli("fit", "shear.own_p", "--study", tmp_path, "--format", "csv", *["--all-tests"] * len(asked))
    assert one(said.table)["estimate"] == pytest.approx(k) and f"{(~IN_RANGE).sum()} " in said.err
    assert float(one(run.shown("shear_coefficients"))["Refitted"]) == pytest.approx(k, abs=1e-3)
    assert (f"Outside its range: {(~IN_RANGE).sum()} tests." in run.findings) == bool(asked)


def test_a_papers_refit_stays_on_all_its_beams(tmp_path):
    write(tmp_path / "data/raw/db.yaml", (RAW / "db.yaml").read_text(encoding="utf-8"))
    run = Run(tmp_path, settings="methods: [cracking.wang1990]", db=pd.read_csv(RAW / "db.csv"))
    assert run.findings.count("It is fitted to 9 tests of db.") == 2


def test_a_partial_refit_holds_the_others_at_their_fit_and_saves_them(tmp_path):
    run_of(tmp_path, sized=SIZED)
    level, slope = sm.OLS(np.log(RATIOS), sm.add_constant(np.log(DEPTHS / 400))).fit().params
    assert one(beamproof.fit("shear.own_sized", study=tmp_path, free=["m"]).coefficients)["estimate"] == pytest.approx(
        slope, rel=1e-4
    )
    command("fit", "shear.own_sized", "--study", tmp_path, "--free", "m", "--save", "shear.own_saved")
    saved = beamproof.get_method("shear.own_saved", study=tmp_path)
    assert saved.coefficients == pytest.approx({"k": np.exp(level), "m": slope}, rel=1e-4)


def test_a_saved_refit_has_no_starting_value_for_its_original(tmp_path):
    run_of(tmp_path, sized=SIZED)
    command("fit", "shear.own_sized", "--study", tmp_path, "--save", "shear.own_saved")
    fits = run_of(tmp_path, sized=SIZED)["fits"].query("fit == 'shear.own_saved' and dataset == 'training'")
    assert len(fits) == 2 and fits["published"].isna().all()


def test_the_report_is_about_the_chosen_form(tmp_path):
    run = run_of(tmp_path, plain=PLAIN, sized=SIZED)
    assert one(run["forms"], verdict="chosen")["method"] == run.results.focus("V_test")[0] == "shear.own_sized"
