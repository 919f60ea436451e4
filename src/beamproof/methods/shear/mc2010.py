"""fib Model Code 2010, 7.3.3: levels of approximation I to III."""

from collections.abc import Callable
from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import AGGREGATE_SIZE, STEEL_MODULUS
from beamproof.methods.mechanics import fixed_point, load_share
from beamproof.methods.shear.ranges import ANY_BEAM, FLANGED, NO_PLATES, SECTIONAL
from beamproof.vocabulary.table import Array

SHARED: dict[str, Any] = {
    "predicts": "V_test",
    "reference": "mc2010",
    "free": [],
    "verified": "Agrees with the component functions of structuralcodes within 0.1 % on random beams. "
    "That library leaves the least angle of level I and the control section to the caller, so those are unconfirmed. "
    "The rule for loads near supports is as the 2020 edition has it. Hand-worked cases.",
}
ASSUMED = {"Es": STEEL_MODULUS, "d_g": AGGREGATE_SIZE} | NO_PLATES
MOST_STRAIN = 0.003
NEAR_SUPPORT = r"\beta V \le V_R, \quad 0.5 \le \beta = \frac{a_v}{2d} \le 1, \quad V \le V_{max}(45^\circ)"
STRAIN = r"\varepsilon_x = \frac{M/z + V}{2 E_s A_s} \le 0.003, \quad \theta_{min} = 20^\circ + 10000\, \varepsilon_x"


def root_fc(fc: Array) -> Array:
    return np.minimum(np.sqrt(fc), 8)


def plastic_strength(fc: Array) -> Array:
    return np.minimum(np.cbrt(30 / fc), 1) * fc


def cot_min_angle(strain: Array) -> Array:
    return 1 / np.tan(np.radians(np.minimum(20 + 10_000 * strain, 45)))


def crushing_stress(fc: Array, strain: Array, cot: Array) -> Array:
    k_epsilon = np.minimum(1 / (1.2 + 55 * (strain + (strain + 0.002) * cot**2)), 0.65)
    return k_epsilon * plastic_strength(fc) * cot / (1 + cot**2)


def level2_stresses(fc: Array, stress: Array, z: Array, d_g: Array, strain: Array, k: float) -> dict[str, Array]:
    k_dg = np.maximum(32 / (16 + np.where(fc > 70, 0, d_g)), 0.75)
    concrete = k / (1 + 1500 * strain) * 1300 / (1000 + k_dg * z) * root_fc(fc)
    # Stirrups yield as the struts crush where (1 + cot²θ)·(p + q·cot²θ) = r, or at the cap on kε.
    p, q, r = 1.2 + 55 * strain, 55 * (strain + 0.002), plastic_strength(fc) / stress
    balanced = np.minimum((np.sqrt((p - q) ** 2 + 4 * q * r) - p - q) / (2 * q), 0.65 * r - 1)
    cot = np.minimum(np.sqrt(np.maximum(balanced, 1)), cot_min_angle(strain))
    return {"concrete alone": concrete, "truss": np.minimum(stress * cot, crushing_stress(fc, strain, cot))}


def near_support(stress: Array, beta: Array, crushing: Array) -> Array:
    """Only β of the load counts against the resistance, but all of it against crushing at 45°."""
    return np.maximum(stress, np.minimum(stress / beta, crushing))


def solve(
    stresses: Callable[[Array], dict[str, Array]], b: Array, d: Array, a: Array, fc: Array, rho_l: Array, Es: Array,
    beta: Array,
) -> Result:  # fmt: skip
    """The load at which the best of the resisting stresses, taken at the strain of that whole load, carries it."""
    z = 0.9 * d

    def strain_at(V: Array) -> Array:
        return np.minimum(V * (np.maximum(a - d, a / 2) / z + 1) / (2 * Es * rho_l * b * d), MOST_STRAIN)

    def resistance(V: Array) -> Array:
        best = np.maximum.reduce(np.broadcast_arrays(*stresses(strain_at(V)).values()))
        return near_support(best, beta, crushing_stress(fc, strain_at(V), 1.0)) * b * z

    V = fixed_point(resistance)
    options = stresses(strain_at(V))
    best = np.argmax(np.broadcast_arrays(*options.values()), axis=0)
    governs = {name: best == index for index, name in enumerate(options)}
    governs |= {"av < 2d": beta < 1, "εx ≤ 0.003": strain_at(V) == MOST_STRAIN}
    return Result(
        V, governs, {"εx": strain_at(V), "β": beta} | {f"{name} [MPa]": value for name, value in options.items()}
    )


@method(
    "shear.mc2010_1",
    label="fib MC2010 level I",
    source="fib Model Code 2010, 7.3.3, level I",
    equation=[
        r"V = \max\left(\frac{<k> \sqrt{f'_c}}{1000 + 1.25 z},\; \min\left(\rho_v f_{yv} \cot\theta,\;"
        r" \frac{0.55\, \eta_{fc} f'_c}{\cot\theta + \tan\theta}\right)\right) b z",
        NEAR_SUPPORT,
    ],
    valid=SECTIONAL
    | {
        "fc_cyl ≤ 70 without stirrups": lambda rho_v, fc_cyl: (rho_v > 0) | (fc_cyl <= 70),
        "fy ≤ 600 without stirrups": lambda rho_v, fy: (rho_v > 0) | (fy <= 600),
        "d_g ≥ 10 without stirrups": lambda rho_v, d_g: (rho_v > 0) | (d_g >= 10),
    },
    assumes={"a": np.nan, "loading": "point"} | NO_PLATES,
    covers=ANY_BEAM,
    **SHARED,
)
def mc2010_1(
    b: Array, d: Array, fc_cyl: Array, rho_v: Array, fyv: Array, a: Array, w_load: Array, w_support: Array,
    loading: Array, *, k: float = 180,
) -> Result:  # fmt: skip
    """Level I: the concrete alone, or a truss at the best angle between 30° and 45°; z = 0.9·d; √fc ≤ 8 MPa."""
    z = 0.9 * d
    concrete = k / (1000 + 1.25 * z) * root_fc(fc_cyl)
    crushing = 0.55 * plastic_strength(fc_cyl)
    cot = np.sqrt(np.clip(crushing / (rho_v * fyv) - 1, 1, 3))
    truss = np.minimum(rho_v * fyv * cot, crushing / 2)
    beta = np.where(loading == "uniform", 1, load_share(a, d, w_load, w_support, 0.5))
    governs = {"concrete alone": concrete >= truss, "truss": truss > concrete, "av < 2d": beta < 1}
    steps = {"concrete [MPa]": concrete, "truss [MPa]": truss, "cot θ": cot, "β": beta}
    return Result(near_support(np.maximum(concrete, truss), beta, crushing / 2) * b * z, governs, steps)


@method(
    "shear.mc2010_2",
    label="fib MC2010 level II",
    source="fib Model Code 2010, 7.3.3, level II",
    equation=[
        r"V = \max\left(\frac{<k>}{1 + 1500 \varepsilon_x} \frac{1300 \sqrt{f'_c}}{1000 + k_{dg} z},\;"
        r" \min\left(\rho_v f_{yv} \cot\theta,\;"
        r" \frac{k_\varepsilon \eta_{fc} f'_c}{\cot\theta + \tan\theta}\right)\right) b z",
        STRAIN,
        NEAR_SUPPORT,
    ],
    valid=SECTIONAL,
    assumes=ASSUMED,
    covers=FLANGED,
    **SHARED,
)
def mc2010_2(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array, Es: Array, d_g: Array,
    w_load: Array, w_support: Array, *, k: float = 0.4,
) -> Result:  # fmt: skip
    """Level II, solved for the load: the concrete alone, or a truss at the best angle from θmin to 45°.
    The section is d from the load, or at the middle of a shorter shear span."""
    beta = load_share(a, d, w_load, w_support, 0.5)
    return solve(
        lambda strain: level2_stresses(fc_cyl, rho_v * fyv, 0.9 * d, d_g, strain, k), b, d, a, fc_cyl, rho_l, Es, beta
    )


@method(
    "shear.mc2010_3",
    label="fib MC2010 level III",
    source="fib Model Code 2010, 7.3.3, level III",
    equation=[
        r"V = \left[\frac{<k> \sqrt{f'_c}}{1 + 1500 \varepsilon_x} \left(1 - \frac{V}{V_{max}}\right)"
        r" + \rho_v f_{yv} \cot\theta_{min}\right] b z \le V_{max}(\theta_{min})",
        STRAIN,
        NEAR_SUPPORT,
    ],
    valid=SECTIONAL,
    assumes=ASSUMED,
    covers=FLANGED,
    **SHARED,
)
def mc2010_3(
    b: Array, d: Array, a: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, fyv: Array, Es: Array, d_g: Array,
    w_load: Array, w_support: Array, *, k: float = 0.4,
) -> Result:  # fmt: skip
    """Level III, solved for the load at the section of level II: concrete plus stirrups. Level II applies where
    it gives more, and where ρv·fyv is below the minimum of 0.08·√fc."""
    stress = rho_v * fyv

    def stresses(strain: Array) -> dict[str, Array]:
        cot = cot_min_angle(strain)
        limit = crushing_stress(fc_cyl, strain, cot)
        concrete = k / (1 + 1500 * strain) * root_fc(fc_cyl)
        both = (concrete + stress * cot) / (1 + concrete / limit)  # v = concrete·(1 − v/limit) + stirrups, solved
        both = np.where(stress >= 0.08 * np.sqrt(fc_cyl), np.minimum(both, limit), 0)
        return level2_stresses(fc_cyl, stress, 0.9 * d, d_g, strain, k) | {"concrete and stirrups": both}

    return solve(stresses, b, d, a, fc_cyl, rho_l, Es, load_share(a, d, w_load, w_support, 0.5))
