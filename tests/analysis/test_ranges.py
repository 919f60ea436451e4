"""Which tests are within a method's range, and what is said where that cannot be known."""

import pytest
from known import beams_with

import beamproof

BEAM = {"b": 200, "h": 450, "a": 1200, "fc_cyl": 30, "rho_l": 0.02, "fy": 500, "rho_v": 0.003, "fyv": 400}
BEAM |= {"w_load": 100, "w_support": 100}


def evaluated(id, **changes):
    given = {name: value for name, value in (BEAM | changes).items() if value is not None}
    return beamproof.evaluate(beams_with([2.0], **given), id).iloc[0]


@pytest.mark.parametrize(
    ("id", "inside", "outside", "condition"),
    [
        ("shear.gb50010_2010", {"a": 1130}, {"a": 1120}, "l0_h"),
        ("shear.gb50010_2010", {"a": 800, "l0": 2260}, {"a": 800, "l0": 2240}, "l0_h"),
        ("shear.gb50010_2010_deep", {"a": 1120}, {"a": 1130}, "l0/h"),
        ("shear.gb50010_2010", {"fc_cyl": 63.9}, {"fc_cyl": 64.1}, "fc_cube"),
        ("shear.gb50010_2010_deep", {"a": 600, "fc_cyl": 63.9}, {"a": 600, "fc_cyl": 64.1}, "fc_cube"),
        ("cracking.gb50010_2010", {"fc_cyl": 63.9}, {"fc_cyl": 64.1}, "fc_cube"),
        # the lever arm is 321.6 mm, so 25° at a = 689.6 mm
        ("shear.aci318_19_stm", {"a": 689}, {"a": 691}, "25°"),
        *[
            (f"shear.{id}", {"a": 301, "l0": 2000}, {"a": 299, "l0": 2000}, "av ≥ 0.5d")
            for id in ("ec2_2004", "ec2_2023", "mc2010_1", "mc2010_2", "mc2010_3")
        ],
        ("shear.mc2010_1", {"fc_cyl": 80}, {"fc_cyl": 80, "rho_v": 0}, "fc_cyl"),
        ("shear.mc2010_1", {"fy": 700}, {"fy": 700, "rho_v": 0}, "fy"),
        ("shear.mc2010_1", {"d_g": 8}, {"d_g": 8, "rho_v": 0}, "d_g"),
        ("shear.beamproof", {"a": 799}, {"a": 800}, "a/d < 2"),
        ("shear.beamproof", {"a": 399, "rho_v": 0}, {"a": 400, "rho_v": 0}, "a/d < 1"),
        ("shear.arch_beam", {"a": 4000, "rho_v": 0}, {"a": 90}, "a_d"),
    ],
)
def test_each_limit_from_both_sides(id, inside, outside, condition):
    assert evaluated(id, **inside)["status"] == "ok"
    beyond = evaluated(id, **outside)
    assert beyond["status"] == "outside_range" and condition in beyond["note"].split("; ")[0]


@pytest.mark.parametrize("id", ["shear.gb50010_2010", "shear.gb50010_2010_deep"])
def test_the_least_span_is_a_stated_assumption_and_gives_way_to_a_known_one(id):
    assert "l0 = 2a" in evaluated(id)["note"]
    assert "l0 = 2a" not in evaluated(id, l0=3000)["note"] + evaluated(id, l0_h=6)["note"]
    assert evaluated(id, a=400, l0_h=4)["predicted"] == evaluated(id, a=400, l0=1800)["predicted"]


def test_a_condition_that_cannot_be_checked_is_noted():
    without_depth = evaluated("shear.gb50010_2010", h=None)
    assert without_depth["status"] == "ok" and "range not checked: l0_h" in without_depth["note"]
    assert "not checked" not in evaluated("shear.gb50010_2010")["note"]


@pytest.mark.parametrize(
    ("given", "moment"),
    [({"a": 600}, 15), ({"a": None, "l0": 2000}, 25), ({"a": None, "l0": 2000, "loading": "uniform"}, 12.5)],
)
def test_a_solid_beam_with_a_cracking_load_of_50_kn(given, moment):
    row = evaluated("cracking.aci318_19", P_cr=50, **given)
    assert [row["measured"], row["predicted"]] == pytest.approx([moment, 22.922], rel=1e-4)


def test_an_area_of_transverse_steel_says_that_a_bar_is_confined():
    bar = {"db": 25, "la_db": 10, "cover": 25, "A_tr": 50, "s_tr": 150}
    assert evaluated("bond.orangun1977", **bar)["status"] == "ok"
    assert evaluated("bond.orangun1977", **bar, fyv=None, rho_v=None)["status"] == "outside_range"
    assert "outside the range: no transverse steel" in evaluated("bond.mc2010", **bar)["note"]


def test_a_cracking_load_that_is_not_at_midspan_or_not_symmetric():
    assert "not symmetric" in evaluated("cracking.aci318_19", P_cr=60, a=2000, l0=3000)["note"]
    assert "not symmetric" not in evaluated("cracking.aci318_19", P_cr=60, a=1500, l0=3000)["note"]
    beams = beams_with([2.0], h=450, fc_cyl=30, P_cr=60, a_d=2, l0=3000).drop(columns="d [mm]")
    assert beamproof.evaluate(beams, "cracking.aci318_19")["measured"].isna().all()


def test_a_formula_of_the_shear_span_ratio_is_for_point_loads():
    @beamproof.method("shear.own", predicts="V_test")
    def own(b, d, a_d):
        return b * d / a_d

    assert [evaluated(own, loading=loading)["status"] for loading in ("point", "uniform")] == ["ok", "outside_range"]
