"""What a report is about: a thesis's few tests, or the formulas in focus. All tests here are generated."""

import numpy as np
import pandas as pd
import pytest
from known import beams_with, one, scattered
from scipy.stats import linregress, variation
from studies import Run, own

import beamproof
from beamproof.basics.errors import InputError
from beamproof.report.markup import plain
from beamproof.report.model import Equation, Heading

R = np.repeat([0, 30, 70, 100], 3)
RATIOS = (1.11 - 0.0007 * R) * (1 + np.tile([-0.01, 0, 0.01], 4))
PROPOSED = "formulas: {flexure.mine: {label: Mine, formula: flexure.gb50010_2010 * (k1 - k2*r), fit: {k1: 1, k2: 0}}}"


def bending(**more):
    """Beams whose moments are those of GB 50010 times RATIOS."""
    beams = pd.DataFrame({"specimen": [f"L{n}" for n in range(12)], "series": "Own", "b [mm]": 150, "h [mm]": 300})
    beams = beams.assign(**{"d [mm]": 260, "l0 [mm]": 2400, "fc_cube [MPa]": 40, "fy [MPa]": 450} | more)
    beams = beams.assign(**{"As [mm2]": np.tile([308, 402, 509], 4), "M_u_test [kNm]": 40.0})
    beams["M_u_test [kNm]"] = beamproof.evaluate(beams, "flexure.gb50010_2010")["predicted"] * RATIOS
    return beams


def test_the_chapter_of_a_thesis(tmp_path):
    (tmp_path / "data/raw").mkdir(parents=True)
    (tmp_path / "data/raw/tests.yaml").write_text("quantities: {r: {unit: '%'}}")
    run = Run(tmp_path, settings=PROPOSED, tests=bending().assign(**{"r [%]": R}))
    headings = [block.text for block in run.document.body if isinstance(block, Heading)]
    assert headings[:5] == ["Flexural strength", "Published formulas", "Comparison", "Proposed formula", "Conclusions"]
    assert sum(isinstance(block, Equation) for block in run.document.body) == 3 * 3 + 2
    table = run.shown("flexure_specimens")
    assert list(table)[2:] == ["Mine", "GB 50010-2010", "ACI 318-19", "EN 1992-1-1:2004"] and len(table) == 12 + 2
    code = f"{RATIOS.mean():.3f}", f"{variation(RATIOS, ddof=1):.3f}"
    assert tuple(table["GB 50010-2010"][-2:]) == code
    line = linregress(R, np.log(RATIOS))
    low, high = np.exp(line.intercept + line.slope * np.array([0, 100]))
    assert f"measured/predicted by GB 50010-2010 falls from {low:.2f} to {high:.2f}" in run.findings
    assert f"scatters clearly less than GB 50010-2010 (mean {RATIOS.mean():.2f}, CoV {code[1]})" in run.terminal
    assert "f′c = 0.80·fcu" in run.findings and run.findings.count("one laboratory") == 1
    assert "Design factor" not in headings and ".csv" not in run.findings


@pytest.mark.parametrize("slip", [1, 0.5, 10])
def test_a_slip_of_the_pen_is_named(tmp_path, slip):
    beams = bending()
    beams.loc[4, "M_u_test [kNm]"] *= slip
    run = Run(tmp_path, settings="{}", tests=beams)
    said = (
        f"Check L4: measured/predicted by GB 50010-2010 is {slip * RATIOS[4]:.2f}, far from the others' mean of "
        f"{np.delete(RATIOS, 4).mean():.2f}."
    )
    assert (said in run.terminal, said in run.findings) == (slip != 1, slip != 1)


def test_two_beams_rank_no_formula(tmp_path):
    run = Run(tmp_path, settings="methods: flexure.gb50010_2010", tests=bending()[:2])
    assert (
        f"GB 50010-2010, measured/predicted is {RATIOS[0]:.2f} to {RATIOS[1]:.2f}." in run.terminal
        and "CoV" not in run.terminal
    )


def test_a_star_has_all_its_causes(tmp_path):
    beams = bending(**{"fibre_volume [%]": R / 50, "l0 [mm]": np.where(R, 2400, 1400)})
    run = Run(tmp_path, settings="methods: flexure.gb50010_2010", tests=beams)
    assert "no term for fibres; l0/h ≥ 5 not met" in plain(run.block("flexure_specimens").note)


def test_beams_that_no_code_covers_are_compared_in_full(tmp_path):
    run = Run(tmp_path, settings="{}", tests=bending(**{"fibre_volume [%]": R / 50}))
    column = run.shown("flexure_specimens")["GB 50010-2010"]
    assert column.str.endswith("*").sum() == 9 and column.iloc[-2] == f"{RATIOS.mean():.3f}"
    assert run.findings.count("beyond their range") == 1 and "As Vf goes from 0 to 2" in run.findings


def test_beams_that_the_users_formula_lacks_an_input_for_are_named(tmp_path):
    formula = "formulas: {flexure.mine: {label: Mine, formula: flexure.gb50010_2010 * k * d_g/20, fit: {k: 1}}}"
    run = Run(tmp_path, settings=formula, tests=bending(**{"d_g [mm]": np.where(R, 20, np.nan)}))
    assert "Mine leaves out L0, L1 and L2 (missing: dg)" in run.terminal
    assert f"GB 50010-2010 on the same 9 tests (mean {RATIOS[3:].mean():.2f}" in run.terminal


@pytest.fixture(scope="module")
def beams():
    ratios, series = scattered(8, 5)
    given = {"h": 450.0, "a_d": 2.5, "fc_cube": 30.0, "rho_l": 0.02, "fyv": 400.0, "l0": 3000.0}
    return beams_with(ratios, series, rho_v=np.where(np.arange(40) % 4, 0.003, 0), **given)


def test_a_formula_in_focus_stands_against_the_codes_on_the_same_tests(tmp_path, beams):
    run = Run(tmp_path, own("a"), "focus: shear.shi2013", tests=beams)
    with_stirrups = beams[np.arange(40) % 4 > 0]
    table = run.shown("headline")
    assert table["Formula"][0] == "Shi et al. 2013" and "ACI 318-08" in set(table["Formula"])
    for name, id in (("Shi et al. 2013", "shear.shi2013"), ("EN 1992-1-1:2004", "shear.ec2_2004")):
        ratios = beamproof.evaluate(with_stirrups, id)["ratio"]
        assert list(one(table, Formula=name)[["Mean", "CoV"]]) == [
            f"{ratios.mean():.2f}",
            f"{variation(ratios, ddof=1):.3f}",
        ]
    assert run.block("shear_trends").caption.startswith("Shi et al. 2013")
    assert run.shown("shear_coefficients")["Formula"].str.startswith("Shi et al. 2013").any()


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("focus: shear.shi2031", "Did you mean"),
        ("{focus: shear.shi2013, methods: shear.zsutty}", "leaves shear.shi2013"),
    ],
)
def test_a_slip_in_the_focus(tmp_path, beams, settings, said):
    with pytest.raises(InputError, match=f"study.yaml: focus: .*{said}"):
        Run(tmp_path, settings=settings, tests=beams)
