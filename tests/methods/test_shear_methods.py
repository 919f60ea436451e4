"""Expected values are worked by hand, or come from another implementation."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from structuralcodes.codes import ec2_2004, ec2_2023, mc2010

from beamproof import InputError, get_method
from beamproof.methods.catalogue import built_in

BEAM = {"b": 200, "h": 450, "d": 400, "a": 1200, "fc_cyl": 30, "fc_cube": 37.5, "fc_prism": 28.5, "ft": 2.9}
BEAM |= {"rho_l": 0.02, "fy": 500, "rho_v": 0.003, "fyv": 400}
PLAIN = {"rho_v": 0}
PLATES = {"w_load": 100, "w_support": 100}
SHEAR = [id for id in built_in() if id.startswith("shear.")]


def working(id, **changes):
    method = get_method(id)
    return method.work(**{name: value for name, value in (BEAM | changes).items() if name in method.inputs})


@pytest.mark.parametrize(
    ("id", "changes", "kilonewtons", "governs"),
    [
        # (1.75/4·2.9 + 1.2)·80,000
        ("gb50010_2010", {}, 197.5, "6.3.4"),
        ("gb50010_2010", {"loading": "uniform"}, 258.4, "6.3.4"),
        ("gb50010_2010", {"rho_v": 0.03}, 570.0, "6.3.1"),
        # h0/b = 5 and C65: 0.225·0.9·51.35·32,000
        ("gb50010_2010", {"rho_v": 0.03, "b": 80, "fc_cube": 65, "fc_prism": 51.35}, 332.75, "6.3.1"),
        # l0/h = 3, λ = 1: (2.5375 + 0.4 + 0.4)·80,000
        ("gb50010_2010_deep", {"l0": 1350, "a": 400, "rho_h": 0.003, "fyh": 400}, 267.0, "G.0.4"),
        ("gb50010_2010_deep", {"l0": 900, "a": 300, "rho_h": 0.02, "fyh": 400}, 456.0, "G.0.3"),
        # no span, so l0 = 2a = 3h and λ = 1.18: (2.3280 + 0.4)·80,000
        ("gb50010_2010_deep", {"a": 675}, 218.24, "G.0.4"),
        ("aci318_08", {}, 170.49, "vc + vs"),
        ("aci318_08", {"fyv": 600}, 175.29, "420"),
        ("aci318_08", PLAIN | {"fc_cyl": 100}, 112.88, "8.3"),
        # vc = 0.66·0.02^⅓·√30 = 0.9813; without stirrups λs = 0.8771
        ("aci318_19", {}, 174.50, "vc + vs"),
        ("aci318_19", PLAIN, 68.85, "below minimum"),
        ("aci318_19", {"a": 400, "rho_v": 0.02}, 363.69, "deep-beam"),
        # c = 156.9, θ = 38.8°, βs = 0.4: 0.4·5,100·(62.66 + 77.94)·0.6266
        ("aci318_19_stm", {"a": 400, "w_load": 100, "w_support": 100}, 179.70, "strut at the support"),
        # tan θ = 1.2863, and the strut carries 161 kN at βs = 0.4 and 302 at 0.75: 0.42·1.2863·0.8771·√30·80,000
        ("aci318_19_stm", PLAIN | {"a": 250, "h": 430, "w_load": 80, "w_support": 80}, 207.62, "23.4.4"),
        # c = 127.1, θ = 62.44°, and the limit is 405.65 kN against 227.3 at βs = 0.4
        ("aci318_19_stm", PLAIN | PLATES | {"h": 640, "d": 600, "a": 280, "rho_l": 0.012, "fy": 450}, 405.65, "23.4.4"),
        # k = 1.707, vRd,c = 1.203; cot θ = 2.5; β = 0.5
        ("ec2_2004", PLAIN, 96.24, "concrete"),
        ("ec2_2004", {}, 216.0, "truss"),
        ("ec2_2004", PLAIN | {"a": 500, "w_load": 100, "w_support": 100}, 192.47, "av < 2d"),
        # cot θ = √(15.84/4 − 1) = 1.7205; with 5 MPa of stirrups, eq. 6.19 gives 7.5 MPa and 45° struts 7.128
        ("ec2_2004", {"a": 600, "rho_v": 0.01}, 495.49, "truss"),
        ("ec2_2004", {"a": 600, "rho_v": 0.0125}, 570.24, "6.19"),
        # Blueprints 0.8.0 gives 1.29971 MPa by eq. 8.27, and 4.30660 MPa by eq. 8.55 at its best angle
        ("ec2_2023", PLAIN, 1.29971 * 72, "8.27"),
        ("ec2_2023", {"a": 360}, 4.30660 * 72, "8.55"),
        ("ec2_2023", {}, 216.0, "truss"),
        # av = 200 mm, so τ = 0.66·10.8^⅓ = 1.45888; β = 0.75, and at its least 0.5
        ("ec2_2023", PLAIN | PLATES | {"a": 700}, 1.45888 * 72 / 0.75, "aq < 2d"),
        ("ec2_2023", PLAIN | PLATES | {"a": 300}, 1.45888 * 72 / 0.5, "aq < 2d"),
        ("mc2010_1", PLAIN, 48.955, "concrete"),
        ("mc2010_1", PLAIN | PLATES | {"a": 700}, 48.955 / 0.75, "av < 2d"),
        ("mc2010_1", PLAIN | PLATES | {"a": 300}, 48.955 / 0.5, "av < 2d"),
        ("mc2010_1", PLAIN | {"a": 300, "loading": "uniform"}, 48.955, "concrete"),
        # 4·√3/0.5 MPa would pass the crushing limit of 0.55·30/2
        ("mc2010_1", PLATES | {"a": 500, "rho_v": 0.01}, 8.25 * 72, "av < 2d"),
        ("mc2010_1", {}, 149.65, "truss"),
        # V·(1 + 7.552e-6·V) = 155,354 N
        ("mc2010_2", PLAIN, 91.76, "concrete"),
        # β = 0.5: V·(1 + 3.9714e-6·V) = 2·155,354 N
        ("mc2010_2", PLAIN | PLATES | {"a": 500}, 180.84, "av < 2d"),
        ("mc2010_3", PLAIN | PLATES | {"a": 500}, 180.84, "av < 2d"),
        # εx would be 0.0036: 155,354/(1 + 4.5)
        ("mc2010_2", PLAIN | {"rho_l": 0.0008}, 28.246, "0.003"),
        # by iteration: εx = 0.969e-3, θ = 29.7°
        ("mc2010_3", {}, 192.5, "concrete and stirrups"),
        # V·(1 + 7.8125e-6·V) = 150,785 N; with stirrups εx = 0.962e-3, θ = 35.7°
        ("csa_a23_3", PLAIN, 88.96, "below minimum"),
        ("csa_a23_3", {}, 184.7, "Vc + Vs"),
        ("zsutty", {}, 197.52, "beam action"),
        ("zsutty", PLAIN | {"a": 500}, 271.85, "arch action"),
        # k = 0.4233, χ = 0.8456, cos θ = 0.6191
        ("russo2005", {"a": 400}, 429.78, "web steel"),
        # λ = t = w = 1: (9.44/2.16/√1.0484 + 0.313·1.2)·64,000
        ("beamproof", {"b": 160, "a": 508, "fy": 450}, 297.21, "strut"),
        # λ = t = w = 1, a0/d = 3.5942: 0.99806·(8.76/2.11 + 0.411·1.2)·64,000
        ("arch_beam", {"b": 160, "a": 508, "fy": 450}, 296.69, "arch"),
        # λ = 2, t = 0.5, w = 0.625: 0.78787·(10.5224/5.2710 + 0.274·2/5)·40,000
        (
            "arch_beam",
            PLAIN | PLATES | {"b": 100, "a": 900, "fc_cyl": 60, "rho_l": 0.01, "fy": 450, "rho_h": 0.005, "fyh": 400},
            66.367,
            "arch",
        ),
        # cot θ = λ/0.9 = 2.222, not 2.356: 4·2·80,000
        ("arch_beam", PLATES | {"a": 900, "fc_cyl": 60, "rho_v": 0.01}, 640.0, "truss"),
        # the web crushes at 0.5·20/2 MPa, however heavy the stirrups
        ("arch_beam", {"fc_cyl": 20, "rho_v": 0.03}, 360.0, "truss"),
        # av = d: 0.66·5.4^⅓·72,000
        ("arch_beam", PLAIN | {"a": 2400}, 83.370, "concrete"),
    ],
)
def test_hand_worked(id, changes, kilonewtons, governs):
    result = working(f"shear.{id}", **changes)
    assert result.value / 1e3 == pytest.approx(kilonewtons, rel=4e-4)
    assert any(governs in label for label, holds in result.governs.items() if holds)


@pytest.mark.parametrize(
    ("b", "h", "a", "fc", "stress", "root", "printed"),
    [
        (200, 400, 800, 30, 1.2, 224.692, 227.510),
        (150, 300, 600, 45, 8.0, 275.995, 277.664),
        (200, 500, 1500, 20, 0, 85.431, 86.518),
    ],
)
def test_truss_arch_in_both_readings(b, h, a, fc, stress, root, printed):
    beam = {"b": b, "h": h, "a": a, "fc_prism": fc, "rho_v": stress / 400, "fyv": 400}
    assert get_method("shear.shi2013")(**beam) / 1e3 == pytest.approx(root, abs=5e-4)
    assert get_method("shear.shi2013_printed")(**beam) / 1e3 == pytest.approx(printed, abs=5e-4)
    assert get_method("shear.shi2013")(**beam | {"a": 1, "l0": 2 * a, "loading": "uniform"}) / 1e3 == pytest.approx(
        root, abs=5e-4
    )


def random_beams(count):
    random = np.random.default_rng(1)
    for _ in range(count):
        d = random.uniform(150, 1200)
        yield {
            "b": random.uniform(100, 500),
            "d": d,
            "a": d * random.uniform(2.1, 5),
            "fc_cyl": random.uniform(15, 90),
            "rho_l": random.uniform(0.01, 0.04),
            "rho_v": random.choice([0, random.uniform(0.002, 0.02)]),
            "fyv": random.uniform(400, 600),
        }


def at_best_angle(resistance, low):
    best = minimize_scalar(
        lambda theta: -resistance(theta), bounds=(low, 45), method="bounded", options={"xatol": 1e-6}
    )
    return -best.fun


def ec2_oracle(b, d, a, fc_cyl, rho_l, rho_v, fyv):
    def truss(theta):
        stirrups = ec2_2004.VRds(rho_v * b, 1, 0.9 * d, theta, fyv, gamma_s=1)
        return min(stirrups, ec2_2004.VRdmax(b, 0.9 * d, fc_cyl, theta, 0, b * d, fc_cyl))

    return max(ec2_2004.VRdc(fc_cyl, d, rho_l * b * d, b, 0, b * d, fc_cyl, gamma_c=1), at_best_angle(truss, 21.8015))


def mc2010_oracle(level, b, d, a, fc_cyl, rho_l, rho_v, fyv):
    z, steel = 0.9 * d, (200e3, rho_l * b * d)

    def resistance(V):
        loads = mc2010.create_load_dict(V * (a - d), V, 0, 0)
        least_angle = 30 if level == 1 else min(20 + 10_000 * mc2010.epsilon_x(*steel, z, loads), 45)

        def stirrups(theta):
            return mc2010.v_rds(rho_v * b, 1, z, fyv, theta, gamma_s=1)

        def crushing(theta):
            return mc2010.v_rd_max(min(level, 2), fc_cyl, b, theta, z, *steel, loads, gamma_c=1)

        options = [mc2010.v_rdc(min(level, 2), fc_cyl, z, b, 20, *steel, loads, gamma_c=1)]
        options.append(at_best_angle(lambda theta: min(stirrups(theta), crushing(theta)), least_angle))
        if level == 3 and rho_v:
            concrete = mc2010.v_rdc(3, fc_cyl, z, b, 20, *steel, loads, gamma_c=1) if least_angle < 45 else 0
            options.append(min(concrete + stirrups(least_angle), crushing(least_angle)))
        return max(options), least_angle

    V = brentq(lambda V: resistance(V)[0] - V, 1, 1e8, rtol=1e-7)
    return V if resistance(V)[1] < 44 else math.nan  # past 45° the library's angle and ours part ways


def test_ec2_agrees_with_structuralcodes():
    for beam in random_beams(150):
        assert working("shear.ec2_2004", **beam).value == pytest.approx(ec2_oracle(**beam), rel=1e-3)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_model_code_agrees_with_structuralcodes(level):
    pairs = [
        (float(working(f"shear.mc2010_{level}", **beam).value), mc2010_oracle(level, **beam))
        for beam in random_beams(60)
    ]
    ours, theirs = np.array([pair for pair in pairs if not math.isnan(pair[1])]).T
    assert len(ours) >= 50
    np.testing.assert_allclose(ours, theirs, rtol=1e-3)


@pytest.mark.parametrize("fc", [30, 80])
def test_the_2023_crushing_limit_agrees_with_structuralcodes(fc):
    limit = working("shear.ec2_2023", fc_cyl=fc, rho_v=0.1).value
    assert limit == pytest.approx(0.5 * ec2_2023.eta_cc(fc) * fc / 2 * 200 * 360, rel=1e-3)


OURS = ["shear.beamproof", "shear.arch_beam"]
COMPLETE = {"l0": 1800, "w_load": 100, "w_support": 100, "rho_h": 0.002, "fyh": 400, "Ef": 5e4, "Ec": 3e4}


@pytest.mark.parametrize("id", sorted(set(SHEAR) - set(OURS)))
def test_strength_is_proportional_to_a_stocky_width(id):
    narrow, wide = working(id, **COMPLETE, b=np.array([200.0, 400.0])).value
    assert wide == pytest.approx(2 * narrow)


# ACI's strut factor jumps where the web steel begins to qualify. The sweeps stay clear of the codes' other jumps:
# minimum stirrups, and the Model Code's 70 MPa.
JUMPS = {("aci318_19_stm", "a"), ("aci318_19_stm", "fc_cyl"), ("aci318_19_stm", "rho_l"), ("aci318_19_stm", "rho_v")}
SWEEPS = {"a": (150, 2400), "fc_cyl": (15, 69), "fc_prism": (12, 80), "rho_l": (0.003, 0.05), "rho_v": (0.002, 0.04)}


@pytest.mark.parametrize("id", SHEAR)
def test_continuous_across_branches(id):
    for name, (low, high) in SWEEPS.items():
        if name in get_method(id).inputs and (id.removeprefix("shear."), name) not in JUMPS:
            values = working(id, **COMPLETE | {name: np.geomspace(low, high, 3000)}).value
            assert np.abs(np.diff(np.log(np.broadcast_to(values, 3000)))).max() < 0.01, name


@pytest.mark.parametrize("id", OURS)
@pytest.mark.parametrize("name", ["fc_cyl", "fy", "fyv", "fyh", "rho_l", "rho_v", "rho_h"])
def test_our_formulas_never_weaken_with_stronger_materials(id, name):
    random = np.random.default_rng(2)
    beams = {key: value * random.uniform(0.2, 3, 2000) for key, value in (BEAM | COMPLETE | {"d_g": 15}).items()}
    beams["rho_v"][::2] = 0
    stronger = working(id, **beams | {name: beams[name] * 1.05}).value
    assert (stronger >= working(id, **beams).value * (1 - 1e-12)).all()


def test_the_first_stirrups_make_no_jump():
    spans = np.linspace(100, 2400, 50)
    none, few = (working("shear.arch_beam", a=spans, rho_v=rho_v).value for rho_v in (0, 1e-8))
    np.testing.assert_allclose(few, none, rtol=1e-4)


def test_slender_beams_rest_on_the_code_and_not_on_our_fit():
    for beam in random_beams(100):
        beam |= {"a": 2 * beam["a"], "fc_cyl": min(beam["fc_cyl"], 60)}
        code = working("shear.ec2_2023", **beam, fy=1e9)  # so that its minimum, which we leave out, does not govern
        assert working("shear.arch_beam", **beam).value == pytest.approx(code.value)


def test_a_method_on_plain_numbers_names_what_is_wrong():
    method = get_method("shear.aci318_08")
    assert isinstance(method(200, 400, 30, 0, 0), float)
    with pytest.raises(InputError, match="needs 'fyv'"):
        method(200, 400, 30, 0)
    with pytest.raises(InputError, match="Did you mean 'fc_cyl'"):
        method(b=200, d=400, fc_cy=30, rho_v=0, fyv=0)
