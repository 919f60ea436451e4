"""EN 1990 Annex D.8: characteristic and design values of a resistance model from tests."""

from typing import NamedTuple

import numpy as np
import scipy

FEWEST_TESTS = 4
LARGEST_PARTIAL_FACTOR = 3  # from many tests even a CoV of 0.8 gives less, so a larger one tells only of few tests


class DesignValues(NamedTuple):
    b: float
    v_delta: float
    v_rt: float
    v_r: float
    characteristic_factor: float
    design_factor: float
    partial_factor: float
    n_below: float  # tests below their design value,
    n_expected: float  # and as many as its fractile stands for
    n_below_characteristic: int


def fractile_factors(n: int) -> tuple[float, float]:
    """kn and kd,n of Tables D1 and D2, V unknown: Student's t at 0.95 and 0.999, times √(1 + 1/n)."""
    if n >= 100:
        return 1.64, 3.04
    kn, kdn = scipy.special.stdtrit(n - 1, [0.95, 0.999]) * np.sqrt(1 + 1 / n)
    return kn, kdn


def design_values(measured: np.ndarray, predicted: np.ndarray, v_rt: float) -> DesignValues:
    """The factors turn a prediction from mean values into rk and rd. `v_rt` is the scatter from the basic variables.

    b  = Σ re·rt / Σ rt², the least-squares slope of measured (re) on predicted (rt)
    Vδ = √(exp(s²) − 1), where s² is the variance of ln(re/(b·rt))
    Vr = √(Vδ² + Vrt²), and each Q = √ln(1 + V²)
    rk/rt = b·exp(−(1.64·Qrt² + kn·Qδ²)/Q − Q²/2), or from 100 tests b·exp(−1.64·Q − Q²/2)
    rd/rt is the same with kd,n and 3.04, which is αR·β = 0.8·3.8; and γM = rk/rd
    """
    b = measured @ predicted / (predicted @ predicted)
    v_delta = np.sqrt(np.expm1(np.log(measured / (b * predicted)).var(ddof=1)))
    v_r = np.hypot(v_delta, v_rt)
    q_delta, q_rt, q = np.sqrt(np.log1p(np.square([v_delta, v_rt, v_r])))
    kn, kdn = fractile_factors(len(measured))

    def factor(k_infinite: float, k_n: float) -> float:
        spread = k_infinite * q if len(measured) >= 100 or q == 0 else (k_infinite * q_rt**2 + k_n * q_delta**2) / q
        return b * np.exp(-spread - q**2 / 2)

    characteristic, design = factor(1.64, kn), factor(3.04, kdn)
    below, expected = int((measured < design * predicted).sum()), len(measured) * scipy.special.ndtr(-3.04)
    of_design = [design, characteristic / design, below, expected]
    of_design = of_design if characteristic / design <= LARGEST_PARTIAL_FACTOR else [np.nan] * 4
    return DesignValues._make(
        [b, v_delta, v_rt, v_r, characteristic, *of_design, int((measured < characteristic * predicted).sum())]
    )


def too_many_below(count: int, tests: int) -> bool:
    """Whether so many would lie below a true 5 % fractile under once in twenty times."""
    return bool(count > 0 and scipy.special.bdtrc(count - 1, tests, 0.05) < 0.05)
