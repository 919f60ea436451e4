"""Each check of a specimen, on both sides of its limit, with its words."""

import numpy as np
import pandas as pd
import pytest
from known import beams_with, evaluated, one, scattered, unit
from scipy.optimize import brentq

import beamproof
from beamproof.analysis.prediction.accounting import account
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.api.frames import from_frame
from beamproof.methods.mechanics import Bars, flexural_capacity
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.sections import Section


def details(beams, check, action="flagged"):
    findings = [finding for finding in from_frame(beams).findings if finding.check == check]
    assert all(finding.action == action for finding in findings)
    return {finding.specimen: str(finding.detail) for finding in findings}


@pytest.mark.parametrize(
    ("rho_l", "kilonewton_metres"),
    [
        (0.01, 144.314),  # T = 400 kN, block 78.43 mm
        (0.06, 339.26),  # the bars stay elastic: 4,262·c² = 4,800·600·(400 − c), c = 282.2 mm, block 235.8 mm
    ],
)
def test_flexural_capacity_by_hand(rho_l, kilonewton_metres):
    assert flexural_capacity(Section(200), 30, [Bars(rho_l * 200 * 400, np.float64(400), 500)]) / 1e6 == pytest.approx(
        kilonewton_metres, rel=1e-3
    )


@pytest.mark.parametrize(("loading", "lever"), [("point", 1000), ("uniform", 500)])
def test_the_flag_stands_at_the_flexural_capacity(loading, lever):
    ratios = np.array([0.99, 1.01]) * 144.314e6 / lever / 80e3
    beams = beams_with(ratios, b=200.0, a=1000, fc_cyl=30, rho_l=0.01, fy=500, loading=loading)
    assert details(beams, "flexural_capacity") == {
        "G1": "the moment at failure is 1.01 times the flexural capacity: it may not have failed in shear"
    }


@pytest.mark.parametrize(
    ("columns", "detail"),
    [
        ({"h": [401, 400]}, "d ≥ h: the bars would lie outside the section"),
        ({"h": 500, "h_opening": [499, 500]}, "the opening is as high as the beam"),
        ({"l0": 900, "a": [900, 901]}, "a > l0: the load would stand outside the span"),
        ({"h": 500, "h_top": 200, "h_bottom": [300, 301]}, "h_opening is negative"),
        ({"fy": [1, 0], "rho_v": 0}, "fy is zero; leave the cell empty if it is unknown"),
        ({"rho_l": [0.02, 1]}, "rho_l is 100 % or more"),
    ],
)
def test_impossible_values(columns, detail):
    beams = beams_with([1, 1], **columns)
    assert details(beams, "impossible_value", "excluded") == {"G1": detail}
    assert list(map(str, from_frame(beams).specimens["excluded"])) == ["", detail]


def test_a_load_step_without_load_or_deflection():
    steps = pd.DataFrame({"specimen": ["A", "B", "C"], "F [kN]": [0, 1, 1], "delta_test [mm]": [1, 0, 1]})
    assert details(steps, "impossible_value", "excluded") == dict.fromkeys(
        "AB", "no load, or a reading of zero, so there is no ratio"
    )


def test_implausible_values():
    found = details(beams_with([1] * 5, fy=[149, 150, 2000, 2001, 500], rho_v=0), "implausible_value")
    assert found == {
        name: f"fy = {value} MPa is outside the usual 150 MPa to 2000 MPa; check its unit, and for a factor of ten"
        for name, value in (("G0", 149), ("G3", 2001))
    }
    beams = beams_with([0.19, 0.21, 20.9, 21.1], fc_cyl=30)
    assert details(beams, "implausible_value") == {
        name: f"V/(b·d) = {value} MPa is hardly possible; check the units, and for a factor of ten"
        for name, value in (("G0", 0.19), ("G3", 21.1))
    }
    assert [flags != "" for flags in from_frame(beams).specimens["flags"]] == [True, False, False, True]


@pytest.mark.parametrize(
    ("columns", "detail"),
    [
        ({"a": 800, "a_d": [2.09, 2.11]}, "a_d is given as 2.11, but a/d = 2"),
        ({"a": 200, "a_d": [0.549, 0.56]}, "a_d is given as 0.56, but a/d = 0.5"),
        ({"a": 800, "a_d": [2, 0.2]}, "a_d is given as 0.2, but a/d = 2; likely a slip of a factor of ten"),
        ({"a": 800, "a_d": [2, 24]}, "a_d is given as 24, but a/d = 2"),
        ({"b": 200.0, "As": 800, "rho_l": [0.0109, 0.0111]}, "rho_l is given as 1.11 %, but As/(b·d) = 1 %"),
        (
            {"fc_cube": 50, "fc_cyl": [51, 5800]},
            "fc_cyl is given as 5800 MPa, but 0.80·fc_cube = 40 MPa; likely a slip of psi and MPa",
        ),
    ],
)
def test_contradictions(columns, detail):
    assert details(beams_with([1, 1], **columns), "contradiction") == {"G1": detail}


@pytest.mark.parametrize(
    ("name", "usual", "shown"),
    [("b", 200, "mm"), ("h", 3000, "mm"), ("d", 400, "mm"), ("a", 900, "mm"), ("fy", 500, "MPa"), ("fyv", 400, "MPa")]
    + [(name, 30, "MPa") for name in ("fc_cyl", "fc_cube", "fc_prism")],
)
def test_a_value_far_from_the_rest_of_its_series(name, usual, shown):
    factors = np.array([5.1, 1, 1, 0.9, 1, 1, 1 / 5.1, 1.1, 4.9, 1, 1, 1, 9, 1, 1])
    beams = beams_with(np.ones(15), np.repeat(range(4), [4, 4, 4, 3]), **{name: usual * factors}).drop(
        columns="V_test [N]"
    )
    assert details(beams, "unit_slip") == {
        specimen: f"{name} = {usual * factor:.4g} {shown}, and the nearest in its series is {usual} {shown}; check "
        "its unit, and for a factor of ten"
        for specimen, factor in (("G0", 5.1), ("G6", 1 / 5.1))
    }


@pytest.mark.parametrize(("offset", "flagged"), [(0.4, True), (0.6, False)])
def test_a_row_of_means_lies_within_a_twentieth_of_a_deviation(offset, flagged):
    spread = np.array([-10, 10, -10, 10, offset])  # SD 8.9; the last row lies 0.8·offset from the mean
    beams = beams_with(np.ones(5), b=200 + spread, d=300 + spread, fy=400 + spread).drop(columns="V_test [N]")
    assert details(beams, "column_means") == (
        {"G4": "its values are the means of the columns: not a test?"} if flagged else {}
    )


def test_names_that_excel_made_dates_of():
    beams = beams_with(np.linspace(1, 2, 8))
    beams["specimen"] = ["45321", "10990", "2024-03-05", "30-Jan", "10991", "1-30", "50000", "4532"]
    words = "Excel seems to have made a date of this name"
    assert details(beams, "name_is_date") == {
        "45321": f"{words}, probably from '1-30'",
        "10990": f"{words}, probably from '2-30'",
        "2024-03-05": f"{words}, probably from '3-5'",
        "30-Jan": words,
    }


def test_failure_modes():
    beams = beams_with(
        np.linspace(1, 2, 5), failure_mode=["Shear", "Flexural failure", "局压破坏", "F", "flexure-shear"]
    )
    dataset = from_frame(beams)
    assert list(map(str, dataset.specimens["lower_bound"])) == [
        "",
        "failed another way: Flexural failure",
        "failed another way: 局压破坏",
        "",
        "",
    ]
    flagged = [(it.specimen, it.check, it.detail.fields) for it in dataset.findings if it.action == "flagged"]
    assert flagged == [("G3", "failure_mode", {"mode": "F", "quantity": "V_test"})]


def far(ratios, methods):
    screening = account(*evaluated(beams_with(ratios), methods))["screening"]
    return screening[screening["check"] == "far_from_every_method"]


@beamproof.method("shear.thrice", predicts="V_test")
def thrice(b, d):
    return 3 * b * d


def test_a_result_far_from_what_every_method_usually_gives():
    found = far([1, 1, 1, 1, 2.1, 1.9, 0.48, 0.52], [unit, thrice])
    assert found[["specimen", "row", "action"]].to_numpy().tolist() == [["G4", 6, "flagged"], ["G6", 8, "flagged"]]
    assert (
        str(found["detail"].iloc[0])
        == "V_test is 0.70 to 2.10 times the predictions of 2 method(s); check the row against its source. It stays "
        "in the statistics"
    )
    # Below eight tests no method has a usual ratio, so only the predictions themselves count.
    assert list(far([1, 1, 1, 2.1, 6.1, 0.48, 0.52], [unit, thrice])["specimen"]) == ["G4", "G5"]


def test_what_became_of_every_row(tmp_path):
    beams = beams_with(
        scattered(1, 20)[0],
        fc_cyl=30,
        h=[300] + [450] * 19,
        failure_mode=["flexure"] * 5 + ["?"] * 6 + ["shear"] * 9,
    )
    (tmp_path / "t.csv").write_text(pd.concat([beams, beams.tail(2)]).to_csv(index=False) + "a note\n" * 4)
    (tmp_path / "t.yaml").write_text("exclusions: [{specimen: [G0, G11, G12], reason: generated so}]")
    dataset = read_dataset(tmp_path / "t.csv")
    assert one(account(dataset, evaluate(dataset, [unit])[0])["accounting"]).to_dict() == {
        "dataset": "t", "rows": 26, "not_specimens": 4, "impossible": 0, "repeats": 2, "by_description": 3,
        "specimens": 17, "lower_bounds": 4, "flagged": 6,
    }  # fmt: skip
    assert one(account(*evaluated(beams))["accounting"])["impossible"] == 1


@pytest.mark.parametrize(
    ("more", "kilonewton_metres"),
    [
        ({}, 257.255),  # T = 800 kN, block 156.9 mm
        # The compression bars yield: 240 kN at 30 mm, and 560 kN on a block of 109.8 mm.
        ({"As_comp": 800, "fy_comp": 300, "d_comp": 30}, 282.055),
        ({"rho_comp": 0.01, "fy_comp": 300, "h": 430}, 282.055),
        # Without their strength they take fy and stay elastic: 4,262·c² − 320,000·c − 19.2e6 = 0, c = 114.4 mm.
        ({"As_comp": 800, "d_comp": 40}, 284.19),
        # By integration over 4,000 strips of web steel.
        ({"rho_h": 0.01, "fyh": 400}, None),
    ],
)
def test_compression_and_web_bars_count(more, kilonewton_metres):
    if kilonewton_metres is None:
        depths = np.r_[np.arange(0.05, 400, 0.1), 400]
        areas, fy = np.r_[np.full(4000, 0.2), 1600], np.r_[np.full(4000, 400), 500]

        def forces(c):
            return areas * np.clip(600 * (depths - c) / c, -fy, fy)

        c = brentq(lambda c: forces(c).sum() - 4262.14 * c, 1, 400)
        kilonewton_metres = forces(c) @ (depths - 0.8357 * c / 2) / 1e6
    ratios = np.array([0.996, 1.004]) * kilonewton_metres * 1e3 / 80e3
    beams = beams_with(ratios, b=200.0, a=1000, fc_cyl=30, rho_l=0.02, fy=500, **more)
    assert list(details(beams, "flexural_capacity")) == ["G1"]
    assert list(from_frame(beams).specimens["flagged.flexure"]) == [False, True]


@pytest.mark.parametrize(
    ("scatter", "count", "flagged"), [(0.003, 20, True), (0.008, 20, False), (0, 8, True), (0, 7, False)]
)
def test_results_that_follow_a_formula(scatter, count, flagged):
    fc = np.linspace(20, 60, count) ** np.tile([1, 1.1], 10)[:count]
    calculated = beams_with(0.3 * fc**0.5 * np.exp(scatter * np.tile([1, 1, -1, -1], 5)[:count]), fc_cyl=fc)
    tested = beams_with(scattered(1, 20)[0], "Tested", "T", fc_cyl=30)
    for beams in (calculated, pd.concat([tested, calculated])):
        assert set(details(beams, "too_smooth")) == (set(calculated["specimen"]) if flagged else set())
        assert from_frame(beams).specimens["flagged.values"].sum() == count * flagged


@pytest.mark.parametrize(("stress", "fc", "flagged"), [(1.75, 60, True), (1.85, 60, False), (1.75, 17, False)])
def test_a_beam_that_failed_far_below_the_force_of_its_stirrups(stress, fc, flagged):
    """ρv·fyv = 3 MPa, of which 60 % is 1.8 MPa. At a tenth of f'c the web may have crushed."""
    beams = beams_with([stress], a=1000, fc_cyl=fc, rho_v=0.0075, fyv=400)
    assert bool(details(beams, "mechanics")) == flagged
    assert not details(beams.assign(failure_mode="flexure"), "mechanics")


def test_a_bond_stress_that_the_bar_could_not_carry():
    """σs = 4·τ·la/db = 20·τ, against 1.5·fy = 600 MPa."""
    bars = pd.DataFrame({"specimen": ["A", "B"], "tau_test [MPa]": [29.9, 30.1]})
    bars = bars.assign(**{"db [mm]": 16, "la [mm]": 80, "fy [MPa]": 400})
    assert list(details(bars, "mechanics")) == ["B"] and not any(from_frame(bars).specimens["excluded"])
