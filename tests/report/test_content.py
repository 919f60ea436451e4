"""What the reader came for stands on the pages, once, and fits the tests. All is generated."""

import re
import shutil

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import RAW, write
from known import beams_with, generated_curves, one, scattered
from scipy.stats import variation
from studies import Run, own

import beamproof
from beamproof.report.content.formulas import in_our_symbols
from beamproof.report.figures.plots import OWN_PALETTE
from beamproof.report.language import speaking, with_symbols
from beamproof.report.markup import plain
from beamproof.report.model import Figure, Paragraph, Table, flattened

RATIOS, SERIES = scattered(12, 10, 0.05, 0.08)
DATABASE = beams_with(RATIOS, SERIES, a_d=np.resize([1.0, 1.5, 2.5, 3], 120), rho_v=0, rho_l=0.02, fc_cyl=30)
THESIS = beams_with([1.2, 1.3, 1.1, 1.25, 1.4], "Thesis", "T", d=310.0, a_d=[1.1, 1.4, 1.7, 2.2, 2.6], rho_v=0)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    mine = own("mine", "k * b * d", options="label='Mine', fitted_to='thesis'", coefficients="k=1.25")
    settings = "methods: ['*.own_*', shear.zsutty]"
    return Run(tmp_path_factory.mktemp("content"), mine, settings, database=DATABASE, thesis=THESIS)


def test_the_users_specimens_are_listed_and_marked_beside_a_database(run):
    assert list(run.shown("shear_specimens")["Specimen"]) == ["T0", "T1", "T2", "T3", "T4", "Mean", "CoV"]
    mine, rival = run.block("headline_parity").panels
    (marked,) = [layer for layer in mine["layers"] if layer.get("marker")]
    assert marked["y"] == pytest.approx(list(THESIS["V_test [N]"] / 1e3), rel=1e-4)
    assert mine["layers"][0]["colour"] in OWN_PALETTE and rival["layers"][0]["colour"] not in OWN_PALETTE


def test_captions_are_short_and_nothing_is_said_twice(run):
    blocks = run.document.opening + run.document.body
    captions = [block.caption for block in flattened(blocks) if isinstance(block, Table | Figure)]
    assert max(len(caption.split()) for caption in captions) <= 30
    texts = [block.text for block in blocks if isinstance(block, Paragraph)]
    assert len([text for text in texts if text]) == len(set(texts) - {""})
    assert sum("†" in block.note for block in flattened(blocks) if isinstance(block, Table)) == 1
    assert sum(isinstance(block, Table) for block in blocks) <= 7


def test_the_full_length_prints_the_evidence(tmp_path):
    run = Run(tmp_path, own("a"), "{methods: ['*.own_*'], length: full}", tests=DATABASE)
    assert {"shear_design", "shear_safety", "checksums"} <= {getattr(block, "name", "") for block in run.document.body}


def test_the_papers_agreement_stands_beside_what_weakens_it(tmp_path):
    shutil.copytree(RAW, tmp_path / "data/raw")
    run = Run(tmp_path, settings="methods: [bond.gong1986, crack_angle.zhang2016]")
    angles = [24, 25, 30.5, 29, 29.5, 25, 31.5, 32]  # the means of both sides in Zhang et al.'s Table 1
    assert f"a constant, whose CoV is {variation(angles, ddof=1):.3f}" in run.findings
    by_eq_1 = np.array([4.9625, 5.95, 9.30, 4.929, 5.05, 4.525, 3.04, 3.6375])  # σs·db/(4·la), by hand
    ratios = by_eq_1 / run.exported["predictions"].query("method == 'bond.gong1986' and status == 'ok'")["predicted"]
    assert f"their formula has mean {ratios.mean():.2f} and CoV {variation(ratios, ddof=1):.3f}" in run.findings


def test_a_saved_refit_has_its_coefficients_with_their_intervals(tmp_path):
    logs = sm.OLS(np.log([1.2, 1.3, 1.1, 1.25, 1.4]), np.ones(5)).fit()
    k = float(np.exp(logs.params[0]))
    write(tmp_path / "methods/training/saved.csv", THESIS.to_csv(index=False))
    saved = f"refitted('shear.saved', base='shear.own_a', coefficients={{'k': {k}}}, fitted_to='thesis', "
    saved += "tests='training/saved.csv')"
    run = Run(
        tmp_path, own("a", "k * b * d", coefficients="k=0.9") + saved, "methods: [shear.saved]", database=DATABASE
    )
    low, high = np.exp(logs.conf_int()[0])
    row = one(run.shown("shear_coefficients")).tolist()
    assert row[1:] == ["k", "0.9", f"{k:.4g}", f"{low:.4g} to {high:.4g}"]
    assert f"k = {k:.3g} (originally 0.9)" in run.findings


def test_measured_curves_stand_beside_the_predicted_ones(tmp_path):
    curves = generated_curves(3.0, 1.25)
    run = Run(tmp_path, settings="methods: [deflection.zhang2016]", curves=curves)
    panels = run.block("deflection_measured_curves").panels
    measured, _, predicted = panels[0]["layers"]
    assert [panel["title"] for panel in panels] == ["C1", "C2"] and measured["y"] == list(range(0, 401, 50))  # 0.8·Fu
    assert measured["x"] == pytest.approx(list(curves["delta_test [mm]"][:9]), rel=1e-4)
    assert np.array(predicted["x"]) * 1.25 == pytest.approx(measured["x"][4:], rel=0.01)  # from Fcr on
    assert "(2 beams)" in run.findings and run.shown("deflection_specimens").iloc[0, 1].startswith("1.25 (")


@pytest.mark.parametrize(
    ("result", "columns", "words"),
    [
        ("M_cr_test", {"M_cr_test": [20, 22, 25]}, "first flexural crack"),
        ("M_cr_test", {"M_cr_test": [20, 22, 25], "h_opening": 100}, "opening"),
        ("tau_test", {"tau_test": [8, 9, 10]}, "pulled out"),
        ("tau_test", {"tau_test": [8, 9, 10], "w_support": 100}, "support"),
    ],
)
def test_a_sketch_shows_the_member_that_was_tested(tmp_path, result, columns, words):
    run = Run(tmp_path, own("a", "b", "b", predicts=result), tests=beams_with([1, 1, 1], **columns))
    assert words in run.block("cracking_symbols" if result == "M_cr_test" else "bond_symbols").caption


def test_chinese_has_the_symbols_of_gb_50010(tmp_path):
    with speaking("zh"):
        line = in_our_symbols(
            beamproof.get_method("shear.zsutty"), r"\rho_v f_{cd} b d + d_v k_d \cdot \frac{d}{a} d^2"
        )
        assert line == r"\rho_{sv} f_{cd} b h_0 + d_v k_d \cdot \frac{h_0}{a} h_0^2"
        assert in_our_symbols(beamproof.get_method("bond.gong1986"), r"\frac{d}{l_a}") == r"\frac{d}{l_a}"
    run = Run(tmp_path, settings="{methods: [shear.zsutty], language: zh}", tests=DATABASE)
    assert {"h0", "λ", "ρsv"} <= set(run.shown("notation").iloc[:, [0, 2]].to_numpy().ravel())
    assert not re.search(r"a/d|ρv|\bd\b", plain(run.findings))


def test_a_table_of_shear_and_flexural_failures_has_both_on_the_first_page(tmp_path):
    beams = beams_with(np.linspace(1, 2, 15), a=1200.0, h=450.0, fc_cyl=30.0, rho_v=0.0, rho_l=0.01, fy=500.0)
    beams["failure_mode"] = ["flexure"] * 8 + ["shear"] * 7
    run = Run(tmp_path, settings="methods: [shear.aci318_19, flexure.aci318_19]", tests=beams)
    assert "Shear strength, on 7 tests" in run.terminal and "Flexural strength, on 8 tests" in run.terminal


def test_a_bars_diameter_never_becomes_a_depth_in_chinese():
    with speaking("zh"):
        assert plain(with_symbols("c/d = 1, la/d = 10, la/db = 10, V/d")) == "c/db = 1, la/db = 10, la/db = 10, V/h0"
