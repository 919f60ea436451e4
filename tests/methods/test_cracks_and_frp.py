"""Cracks in bending, the yield moment, Branson's deflection and shear with FRP bars, against hand-worked cases and
structuralcodes. The beams are made up."""

from math import pi

import numpy as np
import pandas as pd
import pytest
from structuralcodes.codes import ec2_2004 as oracle

import beamproof

BEAM = {"b [mm]": 200, "h [mm]": 450, "d [mm]": 410, "bars": "3Ø20", "fc_cyl [MPa]": 38, "fy [MPa]": 400}
BEAM |= {"l0 [mm]": 4200, "a [mm]": 1400, "F [kN]": 2 * 80 / 1.4, "w_max_test [mm]": 0.15}
FRP = {"b [mm]": 200, "h [mm]": 350, "d [mm]": 300, "a [mm]": 900, "fc_cyl [MPa]": 40, "rho_l [%]": 1}
FRP |= {"Ef [GPa]": 50, "rho_v [%]": 0}


def table(beam, **changes):
    changed = {header: changes.pop(header.split(" ")[0], value) for header, value in beam.items()}
    changed |= {name if isinstance(value, str) else f"{name} [mm]": value for name, value in changes.items()}
    return pd.DataFrame(
        [{"specimen": "G1"} | {header: value for header, value in changed.items() if value is not None}]
    )


def result(id, beam=BEAM, **changes):
    return beamproof.evaluate(table(beam, **changes), id).iloc[0]


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("crack_width.gb50010_2010", 0.1358),
        ("crack_width.ec2_2004", 0.1598),
        ("crack_width.mc2010", 0.1632),
        ("crack_width.frosch", 0.1330),
        ("mean_crack_width.gb50010_2010", 0.0818),
        ("mean_crack_width.ec2_2004", 0.1598 / 1.7),
        ("mean_crack_width.mc2010", 0.1632 / 1.7),
        ("mean_crack_width.frosch", 0.1330 * 0.75),
        ("crack_spacing.gb50010_2010", 133.4),
        ("crack_spacing.ec2_2004", 174.2 / 1.7),
        ("crack_spacing.mc2010", 2 * 88.9 / 1.7),
        ("crack_spacing.frosch", 75),
        ("deflection.branson", 7.572),
        ("yield_moment.elastic", 138.81),  # Ec = 34,123, so x = 125.39
    ],
)
def test_the_check_beam(id, expected):
    assert result(id)["predicted"] == pytest.approx(expected, rel=7e-4)


@pytest.mark.parametrize(
    ("id", "changes", "expected"),
    [
        ("aci440_15", {}, 25.40),
        ("gb50608_2020", {}, 27.39),
        ("jsce_1997", {}, 34.93),
        ("jsce_1997", {"fc_cyl": 80, "d": 150, "h": 200}, 0.72 * 1.5 * 0.25 ** (1 / 3) * 30),
        ("csa_s806_12", {}, 47.64),
        ("csa_s806_12", {"h": None}, 47.64),
        ("csa_s806_12", {"h": 400}, 47.64 * 288 / 270),
        ("csa_s806_12", {"a": 240}, 2.5 * 0.22 * 40**0.5 * 54),
        ("csa_s806_12", {"d": 900, "h": 1000, "a": 9000, "fc_cyl": 90}, 750 / 1350 * 0.11 * 60**0.5 * 162),
    ],
)
def test_shear_with_frp_bars(id, changes, expected):
    assert result(f"shear.{id}", FRP, **changes)["predicted"] == pytest.approx(expected, rel=3e-4)
    unsaid = {header: value for header, value in FRP.items() if header != "rho_v [%]"}
    assert result(f"shear.{id}", unsaid)["status"] == "missing_input"


@pytest.mark.parametrize("seed", range(12))
def test_eurocode_2_against_structuralcodes(seed):
    random = np.random.default_rng(seed)
    b, h, cover, fcm = random.uniform([150, 200, 20, 25], [900, 800, 50, 85])
    count, size, surface = random.integers(2, 4), random.choice([12, 16, 20]), ["ribbed", "plain"][seed % 2]
    d, As, spacing = h - cover - size / 2, count * pi * size**2 / 4, (b - 2 * cover - size) / (count - 1)
    ratio = 200e3 / oracle.Ecm(fcm)
    x = max(np.roots([b / 2, ratio * As, -ratio * As * d]))
    stress, rho = random.uniform(100, 400), As / (b * oracle.hc_eff(h, d, x))
    close = oracle.sr_max_close(cover, size, rho, oracle.k1(["bond", "plain"][seed % 2]), 0.5)
    greatest = oracle.sr_max_far(h, x) if spacing > oracle.w_spacing(cover, size) else close
    strain = oracle.eps_sm_eps_cm(stress, ratio, rho, oracle.kt("short"), oracle.fctm(fcm - 8), 200e3)
    ours = beamproof.get_method("crack_width.ec2_2004")(
        F=2 * stress * As * (d - x / 3) / 1000, a=1000, b=b, h=h, d=d, As=As, db_eq=size, cover_bars=cover,
        s_bars=spacing, fc_cyl=fcm, bar_surface=surface,
    )  # fmt: skip
    assert ours == pytest.approx(oracle.wk(greatest, strain), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "cover", "spacing", "diameter"),
    [
        ({}, 30, 60, 20),
        ({"cover": 22, "stirrups": "Φ8@100"}, 30, 60, 20),
        ({"cover": 30, "stirrups": "Φ8@100"}, 30, 60, 20),  # d shows that this cover is the bars' own
        ({"cover": 22, "stirrups": "Φ8@100", "d": None}, 30, 60, 20),
        ({"cover": 22, "stirrups": "Φ8@100", "d": 395, "bars": "6C20 2/4"}, 30, 40, 20),
        ({"d": 395, "bars": "6C20 2/4"}, np.nan, np.nan, 20),
        ({"d": 385, "bars": "4C20"}, np.nan, np.nan, 20),  # they cannot lie in one layer
        ({"cover": 20, "stirrups": "Φ8@100", "d": None, "bars": "2C25+1C20"}, 28, 60.1, 1650 / 70),
        ({"bars": "1C20"}, 30, 200, 20),
    ],
)
def test_cover_and_spacing_follow_from_the_notation_where_they_can(tmp_path, changes, cover, spacing, diameter):
    table(BEAM, **changes).to_csv(tmp_path / "t.csv", index=False)
    beam = beamproof.read_table(tmp_path / "t.csv").reindex(columns=["cover_bars", "s_bars", "db_eq"]).iloc[0]
    assert list(beam) == pytest.approx([cover, spacing, diameter], rel=1e-3, nan_ok=True)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "ok"),
        ({"F": 25}, "outside_range"),
        ({"F": 200}, "outside_range"),
        ({"loading": "uniform"}, "outside_range"),
    ],
)
def test_widths_hold_from_cracking_to_yield(changes, status):
    assert result("crack_width.gb50010_2010", **changes)["status"] == status


def test_an_over_reinforced_beam_does_not_yield():
    assert result("yield_moment.elastic", bars="8C32")["status"] == "outside_range"


@pytest.mark.parametrize("header", ["Py (kN)", "屈服荷载/kN", "Yield load Fy [kN]"])
def test_the_yield_moment_follows_from_a_yield_load(header):
    assert result("yield_moment.elastic", BEAM | {header: 200})["measured"] == pytest.approx(140)


@pytest.mark.parametrize("other", [{"tf [mm]": 0.17}, {"Vf [%]": 1}, {"bar_material": "steel"}, {"Ef [GPa]": 200}])
def test_a_modulus_of_sheets_fibres_or_steel_makes_no_frp_bars(other):
    assert result("shear.aci440_15", FRP | other)["status"] == "missing_input"
