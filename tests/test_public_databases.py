"""Run when BEAMPROOF_DATABASES names the folder of the three files. Expected figures were computed independently."""

import numpy as np
import pandas as pd
import pytest
from helpers import command, result
from pypdf import PdfReader

import beamproof

pytestmark = pytest.mark.xdist_group("public")


@pytest.fixture(scope="module")
def public(databases, tmp_path_factory):
    study = tmp_path_factory.mktemp("public")
    command("init", study)
    command("fetch", "--study", study, "--from", databases)
    command("run", study)
    return study


def mean_and_cov(ratios):
    return ratios.mean(), ratios.std() / ratios.mean()


def test_figures_before_exclusions(databases):
    beams = beamproof.read_table(databases / "deep_beam2222.xlsx")
    ratios = beamproof.evaluate(beams[beams["rho_v"] > 0], "shear.shi2013")["ratio"]
    assert len(ratios) == 494 and mean_and_cov(ratios) == pytest.approx((1.067, 0.265), abs=5e-4)
    assert mean_and_cov(beamproof.evaluate(beams, "shear.russo2005")["ratio"]) == pytest.approx(
        (1.034, 0.203), abs=5e-4
    )


def test_appendix_g_against_the_compilers_own_predictions(databases):
    theirs = pd.read_excel(databases / "em_data.xlsx", engine="calamine")["VGB"]
    share = beamproof.evaluate(databases / "em_data.xlsx", "shear.gb50010_2010_deep")["predicted"] / theirs
    assert share.median() == pytest.approx(1, abs=0.01)


def test_our_formula_on_the_beams_that_megahed2024_lacks(public):
    screening, predictions = result(public, "screening"), result(public, "predictions")
    ours = result(public, "summary").query("dataset == 'all' and subset == 'unseen' and method == 'shear.beamproof'")
    assert ours[["n", "mean", "cov"]].to_numpy().tolist() == [pytest.approx([68, 0.978, 0.265], abs=5e-4)]
    seen = screening.query("dataset == 'feng2021' and check in ('repeat_across_datasets', 'repeat_disagrees')")["row"]
    unseen = predictions[(predictions["dataset"] == "feng2021") & ~predictions["row"].isin(seen)]
    ours, russo = (
        mean_and_cov(unseen.loc[unseen["method"] == id, "ratio"]) for id in ("shear.beamproof", "shear.russo2005")
    )
    assert (*ours, russo[1]) == pytest.approx((0.978, 0.265, 0.45), abs=5e-3)


def test_the_known_oddities_are_found(public):
    screening = result(public, "screening")
    megahed = screening[screening["dataset"] == "megahed2024"].groupby("check")
    assert len(megahed.get_group("name_is_date")) == 24
    assert [len(megahed.get_group(check)) for check in ("repeat", "description", "repeat_disagrees")] == [14, 3, 3]
    assert {"0A0-44", "0A0-48", "V411"} <= set(megahed.get_group("repeat_disagrees")["specimen"])
    assert megahed.get_group("series_labels")["detail"].str.contains("Lehwa").sum() == 2
    assert megahed.get_group("far_from_every_method")[["row", "action"]].to_numpy().tolist() == [[31, "flagged"]]
    feng = screening[screening["dataset"] == "feng2021"]
    assert 195 <= (feng["action"] == "counted_once").sum() <= 210
    assert feng["detail"].str.contains("fyv 437.4 MPa against 484").any()


def test_every_row_is_accounted_for(public):
    rows = result(public, "accounting").set_index("dataset")
    assert list(rows.loc[["megahed2024", "feng2021", "cakiroglu_bond"], "rows"]) == [840, 271, 499]
    assert (
        rows["rows"] == rows[["not_specimens", "impossible", "repeats", "by_description", "specimens"]].sum(axis=1)
    ).all()
    assert rows.loc["cakiroglu_bond", ["by_description", "lower_bounds"]].tolist() == [160, 13]
    summary = result(public, "summary").query("subset == 'all'").set_index(["dataset", "method"])
    counted = (
        result(public, "predictions")
        .query("status in ('ok', 'outside_range')")
        .groupby(["dataset", "method"])["ratio"]
        .mean()
        .dropna()
    )
    np.testing.assert_allclose(summary.loc[counted.index, "mean"], counted, rtol=1e-8)


def test_our_formula_with_series_held_out(public):
    this = "dataset == 'megahed2024' and fit == 'shear.beamproof'"
    held_out = result(public, "crossvalidation").query(f"{this} and scheme == 'by_series'").iloc[0]
    assert held_out[["mean", "cov", "folds"]].tolist() == pytest.approx([1.011, 0.155, 62], abs=1e-3)
    fits = result(public, "fits").query(this)
    # The released coefficients came from the other copies of two repeats.
    assert ((fits["published"] - fits["estimate"]).abs() < 0.05 * (fits["ci_high"] - fits["estimate"])).all()
    assert "strong" not in set(
        result(public, "trends").query("method == 'shear.beamproof' and dataset == 'megahed2024'")["strength"]
    )


def test_the_reports_stay_within_their_sizes(public):
    assert len(PdfReader(public / "reports/report.pdf").pages) <= 40
    assert (public / "reports/report.html").stat().st_size < 15e6


def test_figures_in_range(public):
    gb = result(public, "fair_summary").query(
        "method == 'shear.gb50010_2010' and subset == 'stirrups_above_c40' and scope == 'in_range'"
    )
    assert list(gb["mean"]) == pytest.approx([1.19], abs=0.005)
    ec2 = result(public, "fair_design_values").query("method == 'shear.ec2_2023' and subset == 'all'")
    assert list(ec2["partial_factor"]) == pytest.approx([1.84], abs=0.015)
    k_v = (
        result(public, "fit_sensitivity")
        .query("dataset == 'all' and coefficient == 'k_v' and variant.str.contains('flexural')")
        .iloc[0]
    )
    assert (
        k_v[["base_estimate", "estimate"]].tolist() == pytest.approx([0.31, 0.20], abs=0.005)
        and k_v["outside_interval"] == "yes"
    )


def test_a_refit_that_starts_on_a_plateau(databases):
    refit = beamproof.fit("shear.shi2013", databases / "deep_beam2222.xlsx", where="fc_cyl > 40")
    assert [*refit.coefficients["estimate"], refit.crossvalidation["cov"][0]] == pytest.approx(
        [0.666, 324, 0.279], rel=0.01
    )
