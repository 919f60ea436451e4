"""Cracking, bond, crack angles and deflection: hand-worked cases, other implementations, and the papers."""

import numpy as np
import pandas as pd
import pytest
from helpers import RAW
from scipy.optimize import brentq
from structuralcodes.codes import ec2_2004, mc2010

import beamproof
from beamproof import get_method
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.api.frames import from_frame
from beamproof.methods import concrete
from beamproof.methods.bond import gong1986
from beamproof.methods.catalogue import built_in
from beamproof.methods.cracking.wang1990 import neutral_axis
from beamproof.methods.typeset import equations
from beamproof.reading.dataset import as_arrays
from beamproof.report.figures.equations import typeset
from beamproof.study.own_methods import check_methods
from beamproof.vocabulary import conversions
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import SUBJECTS

BEAM = {"b": 200, "h": 450, "d": 400, "l0": 1800, "a": 900, "fc_cyl": 30, "ft": 2.9, "As": 1600, "rho_l": 0.02}
BEAM |= {"rho_v": 0.003, "F": 300e3, "Ec": 32e3}
BAR = {"fc_cyl": 25, "db": 25, "la_db": 10, "cover": 25}
UNITS = {"%": "fraction", "kN": "N"}


@pytest.mark.parametrize(
    ("id", "changes", "expected"),
    [
        ("cracking.aci318_19", {}, 22.922e6),  # 3.396·6.75e6
        ("cracking.aci318_19", {"h_opening": 150, "h_bottom": 150}, 22.073e6),  # W = 6.5e6
        ("cracking.ec2_2004", {}, 15.899e6),  # 0.3·22^⅔·6.75e6
        ("cracking.ec2_2004", {"fc_cyl": 68}, 29.394e6),  # 2.12·ln 7.8·6.75e6
        ("cracking.gb50010_2010", {"Ec": 200e3 / 6}, 35.959e6),  # γ = 1.49833
        ("cracking.gb50010_2010", {"As": 0, "h": 300, "d": 260}, 13.485e6),  # 1.55·2.9·3e6
        ("cracking.gb50010_2010", {"As": 0, "h": 1800}, 376.23e6),  # 0.775·1.55·2.9·108e6
        ("cracking.gb50010_2010_elastic", {"Ec": 200e3 / 6}, 23.999e6),  # I = 1.74375e9, y = 210.7
        ("cracking.wang1990_solid", {"Ec": 200e3 / 6}, 36.065e6),  # γ = 1.8424
        ("bond.mc2010", BAR, 4.790),  # 54·10^0.55/40
        ("bond.mc2010", BAR | {"la_db": 2, "cover": 100}, 12.5),
        ("bond.mc2010", BAR | {"fy": 150}, 3.75),
        ("bond.ec2_2004", BAR, 3.1239),  # 2.25·0.7·0.3·17^⅔
        ("bond.ec2_2004", BAR | {"fc_cyl": 90}, 6.8587),  # 2.25·0.7·2.12·ln 7.8
        ("bond.orangun1977", BAR, 3.818),  # 0.083·9.2·5
        ("bond.orangun1977", BAR | {"cover": 100}, 5.6855),  # 0.083·(1.2 + 7.5 + 5)·5
        ("bond.orangun1977", BAR | {"A_tr": 50, "fyv": 400, "s_tr": 100}, 4.7812),  # 0.083·(9.2 + 2.3209)·5
        ("bond.orangun1977", BAR | {"A_tr": 200, "fyv": 400, "s_tr": 100}, 5.063),  # 0.083·(9.2 + 3)·5
        ("cracking_shear.zhang2016", {}, 82197),
        ("crack_angle.zhang2016_fixed", {"Ec": 25743}, 32.68),
        ("deflection.gb50010_2010", {}, 1.3979),  # ψ = 0.8813, Bs = 2.6075e13
        ("deflection.aci318_19", {"Ec": 25e3}, 1.4450),  # Icr = 1.0046e9, Ie = 1.0090e9
        ("deflection.ec2_2004", {"Ec": 25e3}, 1.4445),  # ζ = 0.9861
        ("deflection.zhang2016", {}, 2.3751),  # Kv1 = 8.019e8, Kv2 = 9.010e7, Kve = 2.072e8
        ("deflection.lu_pan2010", {}, 2.1859),
        ("deflection.park_paulay", {}, 2.8984),  # Kv2 = 4.391e7
        ("deflection.xiong2001", {}, 2.2831),  # Kv2 = 1.1585e8
    ],
)
def test_hand_worked(id, changes, expected):
    method = get_method(id)
    given = {name: value for name, value in (BEAM | changes).items() if name in method.inputs}
    assert method(**given) == pytest.approx(expected, rel=2e-4)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("id", [id for id, method in built_in().items() if method.coefficients])
def test_sets_of_coefficients_in_one_call_give_what_each_gives_alone(id):
    """Refits rely on it. As many sets as specimens, so that a mix-up of the two cannot raise an error."""
    method = get_method(id)
    given = BEAM | BAR | {"fy": 500, "fyv": 400, "rho_h": 0.003, "fyh": 400, "w_load": 100, "w_support": 100}
    given |= {"h_opening": 150, "h_bottom": 150, "As_top": 200, "F_u": 500e3, "delta_test": 3}
    given |= {"db_l": 20, "cover_bars": 30, "s_bars": 60, "Ef": 5e4}
    given |= {"fc_cyl": [20, 40, 80], "a": [300, 600, 900], "rho_v": [0.003, 0.0001, 0.003]}
    units = {name: UNITS.get(QUANTITIES[name].unit, QUANTITIES[name].unit) for name in given}
    beams = pd.DataFrame({f"{name} [{units[name]}]": value for name, value in given.items()})
    values = gather(method, as_arrays(from_frame(beams).specimens)).at(np.arange(3))
    sets = {name: value * np.array([0.9, 1, 1.1]) for name, value in method.coefficients.items()}
    alone = [work(method, values, 3, {name: sets[name][index] for name in sets}).value for index in range(3)]
    together = work(method, values, 3, {name: column[:, None] for name, column in sets.items()}).value
    assert np.isfinite(alone).all() and np.ptp(alone, axis=0).any()
    np.testing.assert_allclose(together, alone, rtol=1e-9)


def test_bond_and_concrete_agree_with_structuralcodes():
    for fc, db, ratio, cover in np.random.default_rng(0).uniform([15, 8, 3, 15], [90, 32, 30, 90], (100, 4)):
        splitting = mc2010.f_stm(fc, db, ratio * db, cover, cover, 0, 0) / (4 * ratio)
        assert get_method("bond.mc2010")(fc, db, ratio, cover) == pytest.approx(
            min(splitting, mc2010.tau_bmax("good", fc)), rel=1e-3
        )
        assert concrete.ec2_tensile_strength(fc) == pytest.approx(ec2_2004.fctm(fc - 8), rel=1e-3)
        assert concrete.ec2_modulus(fc) == pytest.approx(ec2_2004.Ecm(fc), rel=1e-3)


def test_prism_and_cube_strengths_convert_both_ways():
    cube, prism = np.array([30, 50, 65, 80, 100.0]), [22.8, 38, 51.35, 65.6, 82]
    np.testing.assert_allclose(conversions.prism_from_cube(cube), prism)
    np.testing.assert_allclose(conversions.cube_from_prism(np.array(prism)), cube)


def predicted(dataset, id):
    return beamproof.evaluate(RAW / f"{dataset}.csv", id).set_index("specimen")


def test_neutral_axis_of_the_nine_beams():
    beams = beamproof.read_table(RAW / "db.csv")
    x = neutral_axis(beams["h_top"], beams["h_opening"], beams["h_bottom"])[1]
    np.testing.assert_allclose(x, [90.7, 190.7, 310.0, 124.9, 246.3, 223.7, 178.9, 151.0, 268.1], atol=0.05)


def test_eq14_gives_the_papers_statistics_and_its_range():
    table = predicted("db", "cracking.wang1990")
    assert table["ratio"].mean() == pytest.approx(1.032, abs=5e-4)
    assert table["ratio"].std(ddof=0) / table["ratio"].mean() == pytest.approx(0.093, abs=5e-4)
    assert list(table.index[table["status"] == "outside_range"]) == ["DB-1", "DB-2", "DB-3", "DB-5", "DB-7"]
    assert table["note"].str.contains("assumed: b, Es, ft = 0.232").all()


def test_the_theory_equals_integrated_stresses_and_misses_the_print():
    b, top, opening, bottom, As, As_top, ft, n, alpha = 150, 300, 300, 200, 267, 157, 2.4, 7, 1.46
    x = neutral_axis(top, opening, bottom)[1]
    y = np.arange(0.05, 800, 0.1)

    def forces(curvature):  # in units of the cracking strain per mm
        strain = np.where(y < top, (y - x) * curvature, np.minimum(alpha - (800 - y) * curvature, 1))
        strips = np.where((y > top) & (y < top + opening), 0, strain) * ft * b * 0.1
        return np.r_[strips, (top - x) * curvature * ft * n * As_top, alpha * ft * n * As]

    moment = forces(brentq(lambda curvature: forces(curvature).sum(), 1e-4, 0.1)) @ np.r_[y, top, 800]
    ours = get_method("cracking.wang1990_theory")(b, 800, top, opening, bottom, As, As_top, ft, 210e3, 30e3)
    assert ours == pytest.approx(moment, rel=1e-4)
    share = predicted("db", "cracking.wang1990_theory")["predicted"] / [
        39.4,
        31.9,
        30.2,
        34.6,
        32.2,
        48.3,
        27.1,
        41.3,
        47.1,
    ]
    assert (share.min(), share.max()) == pytest.approx((0.45, 1.45), abs=0.01)


def test_bond_as_the_paper_applied_it_and_with_the_real_cover():
    names = [f"III-M-{number}" for number in (2, 3, 4, 6, 7, 8)]
    simple, real = (
        predicted("iii_m", f"bond.gong1986_{kind}").loc[names, "predicted"] for kind in ("pullout", "cover")
    )
    np.testing.assert_allclose(simple, [5.84, 7.37, 7.62, 6.17, 5.26, 5.65], atol=0.006)
    np.testing.assert_allclose(real / 0.85, [6.8, 8.6, 8.9, 6.8, 6.4, 6.8], atol=0.051)
    table = predicted("iii_m", "bond.gong1986")
    assert list(table.index[table["status"] != "lower_bound"]) == [*names, "III-M-15", "III-M-16"]
    assert table.loc["III-M-16", ["measured", "predicted"]].tolist() == pytest.approx([291 / 80, 1.105 * 2.8])


def test_critical_anchorage_lengths():
    assert gong1986.critical_length("spiral", 397, 2.5) == pytest.approx(20.00, abs=0.005)
    assert gong1986.critical_length("crescent", 419, 3.1) == pytest.approx(19.98, abs=0.005)


def test_crack_angles_of_table_1():
    angles = [
        *predicted("hb", "crack_angle.zhang2016")["predicted"],
        *predicted("sb", "crack_angle.zhang2016")["predicted"][:2],
    ]
    np.testing.assert_allclose(angles, [28.93, 28.58, 26.43, 25.19, 24.88, 24.63, 31.73, 31.62], atol=0.006)


def test_every_method_is_documented_and_reads_no_result():
    check_methods(built_in(), QUANTITIES)
    for method in built_in().values():
        assert method.source and method.summary and method.verified, method.id
        has_a_range = method.valid or SUBJECTS[method.predicts].window
        assert has_a_range or method.id == "crack_spacing.ec2_2004"  # it has a rule for every bar
        assert all(
            "<path" in typeset(line)[0] and not any(f"<{name}>" in line for name in method.coefficients)
            for line in equations(method)
        )
