"""Run when BEAMPROOF_DATABASES names the folder of their files. Expected figures were computed independently."""

import docx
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
    command("run", study, "--", "tables", "docx", "pdf", "html")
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
    """They leave out the bounds on λ and G.0.3, and take the cube strength as f'c/0.79."""
    theirs = 1e3 * pd.read_excel(databases / "em_data.xlsx")["VGB"]
    beams, method = beamproof.read_table(databases / "em_data.xlsx"), beamproof.get_method("shear.gb50010_2010_deep")
    given = {name: beams[name].fillna(0).to_numpy() for name in method.inputs if name in beams}
    ours = method.work(**given | {"ft": 0.395 * (beams["fc_cyl"].to_numpy() / 0.79) ** 0.55, "fc_prism": 1e3})
    unbounded = np.where(beams["l0"] <= 2 * beams["h"], 0.25, beams["a"] / beams["d"])
    V = ours.steps["concrete [N]"] * (ours.steps["λ"] + 1) / (unbounded + 1) + ours.steps["web steel [N]"]
    assert np.isclose(V, theirs, rtol=0.01).sum() == 247


def test_the_codes_check_figures(databases):
    def ratios(id, statuses=("ok", "outside_range")):
        table = beamproof.evaluate(databases / "deep_beam2222.xlsx", id)
        return table.loc[table["status"].isin(statuses), "ratio"]

    assert mean_and_cov(ratios("shear.aci318_19_stm")) == pytest.approx((1.893, 0.291), abs=5e-4)
    inside = ratios("shear.aci318_19_stm", ["ok"])
    assert (len(inside), *mean_and_cov(inside)) == pytest.approx((654, 1.916, 0.266), abs=5e-4)
    assert mean_and_cov(ratios("shear.gb50010_2010_deep")) == pytest.approx((1.34, 0.29), abs=5e-3)
    assert ratios("shear.mc2010_2").mean() == pytest.approx(1.92, abs=5e-3)
    assert ratios("shear.gb50010_2010", ["ok"]).empty


@pytest.mark.slow
def test_our_first_formula_on_the_beams_that_megahed2024_lacks(public):
    unseen = result(public, "summary").query("subset == 'unseen' and method == 'shear.beamproof'").set_index("dataset")
    figures = unseen[["n", "mean", "cov"]]
    assert figures.loc["feng2021"].tolist() == pytest.approx([68, 0.978, 0.265], abs=5e-4)
    assert figures.loc["megahed2024_early"].tolist() == pytest.approx([210, 0.765, 0.325], abs=5e-4)


@pytest.mark.slow
def test_arch_beam_is_the_fit_to_the_pool_and_has_the_figures_of_the_manual(public):
    this = "dataset == 'all' and fit == 'shear.arch_beam'"
    fits = result(public, "fits").query(this)
    np.testing.assert_allclose(fits["published"], fits["estimate"], rtol=0.005)
    held_out = result(public, "crossvalidation").query(f"{this} and scheme == 'by_series'").iloc[0]
    assert held_out[["n", "mean", "cov", "folds"]].tolist() == pytest.approx([1104, 1.014, 0.2085, 76], abs=1e-3)
    assert result(public, "training").set_index("method").loc["shear.arch_beam", "n_unseen"] == 0


@pytest.mark.slow
def test_the_known_oddities_are_found(public):
    screening = result(public, "screening")
    megahed = screening[screening["dataset"] == "megahed2024"].groupby("check")
    assert len(megahed.get_group("name_is_date")) == 24
    assert [len(megahed.get_group(check)) for check in ("repeat", "description", "repeat_disagrees")] == [14, 3, 3]
    assert {"0A0-44", "0A0-48", "V411"} <= set(megahed.get_group("repeat_disagrees")["specimen"])
    assert megahed.get_group("series_labels")["detail"].str.contains("Lehwa").sum() == 2
    assert megahed.get_group("far_from_every_method")[["row", "action"]].to_numpy().tolist() == [[31, "flagged"]]
    feng = screening[screening["dataset"] == "feng2021"]
    assert 195 <= feng.loc[feng["action"] == "counted_once", "row"].nunique() <= 210
    assert feng["detail"].str.contains("fyv 437.4 MPa against 484").any()


@pytest.mark.slow
def test_every_row_is_accounted_for(public):
    rows = result(public, "accounting").set_index("dataset")
    assert list(rows.loc[["megahed2024", "megahed2024_early", "feng2021", "cakiroglu_bond"], "rows"]) == [
        840,
        689,
        271,
        499,
    ]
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


@pytest.mark.slow
def test_our_formula_with_series_held_out(public):
    this = "dataset == 'megahed2024' and fit == 'shear.beamproof'"
    held_out = result(public, "crossvalidation").query(f"{this} and scheme == 'by_series'").iloc[0]
    assert held_out[["mean", "cov", "folds"]].tolist() == pytest.approx([1.011, 0.155, 62], abs=1e-3)
    fits = result(public, "fits").query(this)
    np.testing.assert_allclose(fits["published"], fits["estimate"], rtol=0.01)
    assert "strong" not in set(
        result(public, "trends").query("method == 'shear.beamproof' and dataset == 'megahed2024'")["strength"]
    )


@pytest.mark.slow
def test_the_first_page_is_about_shi_et_al_and_does_not_crown_our_formulas(public):
    page = " ".join(one.text for one in docx.Document(public / "reports/report.docx").paragraphs[:16])
    verdicts, ours = page.split("Our own formulas")
    assert "On the same 383 tests, Shi et al. 2013" in verdicts and "beamproof arch" not in verdicts
    assert "Russo et al. 2005 (mean 1.05, CoV 0.193) scatters least" in verdicts
    assert "the table's codes 0.259 to 0.480" in verdicts  # EN 1992-1-1:2023 scatters less than Shi et al.
    assert "Parts of Russo et al. 2005" in " ".join(
        PdfReader(public / "reports/report.pdf").pages[0].extract_text().split()
    )
    assert "Held fixed: νmin = 0.1 (originally 0.4). With whole series held out" in ours
    assert "forty forms" in ours and "is 0.86 instead of 0.96" in ours
    assert result(public, "ranking").query("method == 'shear.arch_beam'")["rank"].isna().all()


@pytest.mark.slow
def test_the_reports_stay_within_their_sizes(public):
    assert len(PdfReader(public / "reports/report.pdf").pages) <= 22
    assert len(docx.Document(public / "reports/report.docx").tables) <= 24
    assert (public / "reports/report.html").stat().st_size < 15e6


@pytest.mark.slow
def test_the_stirrup_term_rests_on_beams_at_their_flexural_capacity(public):
    refits = result(public, "fit_sensitivity").query("dataset == 'megahed2024' and fit == 'shear.beamproof'")
    k_v = refits.query("coefficient == 'k_v' and variant.str.contains('flexural')").iloc[0]
    assert k_v[["base_estimate", "estimate"]].tolist() == pytest.approx([0.31, 0.21], abs=0.005)
    assert k_v["outside_interval"] == "yes"


def test_a_refit_that_starts_on_a_plateau(databases):
    refit = beamproof.fit("shear.shi2013", databases / "deep_beam2222.xlsx", where="fc_cyl > 40", in_range=False)
    assert [*refit.coefficients["estimate"], refit.crossvalidation["cov"][0]] == pytest.approx(
        [0.666, 324, 0.279], rel=0.01
    )


def test_the_frp_codes_on_the_distinct_slender_beams_of_liang2026(databases, tmp_path):
    command("init", tmp_path, "--empty")
    command("fetch", "--study", tmp_path, "--from", databases)
    assert not list((tmp_path / "data/raw").glob("liang*"))
    command("fetch", "liang2026", "--study", tmp_path, "--from", databases)
    beams = beamproof.read_table(tmp_path / "data/raw/liang2026.xls")
    slender = beams[(beams["a_d"] >= 2.5) & (beams["section_shape"] == "rectangular") & beams["b"].notna()]
    distinct = slender.drop_duplicates(["a_d", "d", "b", "fc_cyl", "V_test"]).assign(excluded="")
    assert (len(beams), len(distinct)) == (728, 423)
    for id, expected in {"aci440_15": (1.99, 0.414), "jsce_1997": (1.41, 0.360), "csa_s806_12": (1.14, 0.309)}.items():
        mean, cov = mean_and_cov(beamproof.evaluate(distinct, f"shear.{id}")["ratio"])
        assert (round(mean, 2), round(cov, 3)) == expected
