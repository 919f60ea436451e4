import numpy as np
import pytest
from generated import TRUE_K, generated_beams
from helpers import MINE, RAW, write
from known import generated_curves

import beamproof
from beamproof.analysis.pool.pooling import sample_of
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.analysis.tables.storing import tabulate
from beamproof.papers.zhang2016.analysis import curve_statistics
from beamproof.screening.screen import read_dataset


def test_eq12(cli):
    fit = beamproof.fit("wang1990_eq12", RAW / "db.csv")
    assert list(fit.coefficients["estimate"]) == pytest.approx([0.0362, 0.5642], abs=5e-5)
    assert fit.summary["R"][0] == pytest.approx(0.978, abs=5e-4)
    table = cli("fit", "wang1990_eq12", RAW / "db.csv", "--format", "csv").table
    assert list(table)[:7] == ["fit", "dataset", "coefficient", "published", "estimate", "ci_low", "ci_high"]


def test_nine_beams_do_not_determine_the_steel_term_of_eq13():
    fit = beamproof.fit("cracking.wang1990", RAW / "db.csv")
    assert list(fit.coefficients["estimate"]) == pytest.approx([0.130, 2.30, 11.65, -9.2], rel=0.005)
    steel = fit.coefficients.iloc[3]
    assert (steel["ci_high"] - steel["estimate"]) / 2.571 == pytest.approx(18, abs=0.5)
    assert "not determined" in steel["note"] and "too few tests" in fit.summary["warnings"][0]
    assert list(fit.crossvalidation["cov"]) == pytest.approx([0.092, 0.154], abs=6e-4)


def test_a_fit_that_ends_where_its_formula_does_has_no_interval():
    alpha = beamproof.fit("cracking.wang1990_theory", RAW / "db.csv").coefficients.iloc[0]
    assert np.isnan(alpha["ci_low"]) and "edge" in alpha["note"]


def test_the_bond_factor_is_the_geometric_mean_and_lower_bounds_raise_it():
    ratios = np.array([4.8, 6.1, 7.5, 5.4, 5.2, 4.9]) / [5.84, 7.37, 7.62, 6.17, 5.26, 5.65]
    plain, censored = (beamproof.fit("bond.gong1986", RAW / "iii_m.csv", lower_bounds=use) for use in (False, True))
    assert plain.coefficients["estimate"][0] == pytest.approx(np.exp(np.log(ratios).mean()), rel=1e-3)
    assert (
        censored.summary["lower_bounds"][0] == 8
        and censored.coefficients["estimate"][0] > plain.coefficients["estimate"][0]
    )


def test_too_few_rows_give_a_reason_and_no_number(cli):
    outcome = cli("fit", "crack_angle.zhang2016", RAW / "sb.csv")
    assert (outcome.status, outcome.out) == (1, "") and "too few tests" in outcome.err
    assert "V_test" in cli("fit", "shear.shi2013", RAW / "hb.csv").err


def test_a_users_coefficient_is_recovered_saved_and_used(cli, study, tmp_path):
    write(study / "methods/mine.py", MINE)
    table = write(tmp_path / "generated.csv", generated_beams(200, 20).to_csv(index=False))
    outcome = cli("fit", "shear.mine", table, "--study", study, "--format", "csv", "--save", "shear.a_refit")
    k = outcome.table.iloc[0]
    assert k["ci_low"] < TRUE_K < k["ci_high"] < 1.2 * TRUE_K and "by_series" in outcome.err
    saved = beamproof.get_method("shear.a_refit", study=study)
    assert saved(100, 100, 25, 0, 0) == pytest.approx(k["estimate"] * 5e4) and saved.origin.fitted_to == "generated"
    assert "nothing is overwritten" in cli("fit", "shear.mine", table, "--study", study, "--save", "shear.a_refit").err
    equation = beamproof.fit("shear.mine", table, study=study).summary["equation"][0]
    assert equation.startswith(rf"V = \left({k['estimate']:.4g} \cdot")


def test_options_choose_coefficients_bounds_and_specimens(cli, tmp_path):
    beams = generated_beams(60)
    table = write(tmp_path / "generated.csv", beams.to_csv(index=False))
    fits = cli("fit", "shear.zsutty", table, "--fix", "k_s=1", "--bounds", "k=5:", "--format", "csv").table
    assert (list(fits["coefficient"]), fits["estimate"][0]) == (["k"], pytest.approx(5)) and "bound" in fits["note"][0]
    fit = beamproof.fit("shear.zsutty", table, where="rho_v == 0")
    assert fit.summary["n"][0] == (beams["rho_v [%]"] == 0).sum() and "not identifiable" in fit.coefficients["note"][1]
    assert "Did you mean 'k_s'" in cli("fit", "shear.zsutty", table, "--free", "ks").err


def test_the_softening_law_is_recovered_from_generated_beams():
    beams = generated_beams(80)
    method = beamproof.get_method("shear.shi2013")
    prism = np.linspace(12, 50, 80)
    strength = method(
        beams["b [mm]"],
        beams["h [mm]"],
        beams["a [mm]"],
        prism,
        beams["rho_v [%]"] / 100,
        beams["fyv [MPa]"],
        nu0=0.8,
        f0=160,
    )
    beams = beams.drop(columns="fc_cyl [MPa]").assign(**{"fc_prism [MPa]": prism, "V_test [kN]": strength / 1e3})
    assert list(beamproof.fit(method, beams).coefficients["estimate"]) == pytest.approx([0.8, 160], rel=1e-4)


def test_curves_give_the_exponent_and_the_papers_statistic(tmp_path):
    assert beamproof.fit("deflection.zhang2016", generated_curves(2)).coefficients["estimate"][0] == pytest.approx(
        2, rel=1e-4
    )
    dataset = read_dataset(write(tmp_path / "generated.csv", generated_curves(3, 1.25).to_csv(index=False)))
    predictions = evaluate(dataset, [beamproof.get_method("deflection.zhang2016")])[0]
    curves = tabulate(curve_statistics(sample_of(dataset, predictions)))["curves"]
    # Fcr is 164 kN and 0.8·Fu is 400 kN, which leaves the steps from 200 to 400 kN.
    assert list(curves["steps"]) == [5, 5, 10] and list(curves["predicted_over_measured"]) == pytest.approx([0.8] * 3)
