"""Generated beams, for tests and benchmarks only. None of them was ever cast."""

import numpy as np
import pandas as pd

TRUE_K = 0.3


def generated_beams(
    count: int, series: int = 10, seed: int = 0, between: float = 0.08, within: float = 0.1
) -> pd.DataFrame:
    """A shear table whose strength is (TRUE_K·√fc + ρv·fyv)·b·d, with lognormal scatter between and within series."""
    random = np.random.default_rng(seed)
    member = np.arange(count) % series
    b, d = random.uniform(150, 400, count).round(), random.uniform(250, 900, count).round()
    fc, fyv = random.uniform(20, 80, count).round(1), random.uniform(300, 550, count).round()
    rho_v = np.where(random.random(count) < 0.7, random.uniform(0.1, 0.7, count), 0).round(2)
    scatter = np.exp(random.normal(0, between, series)[member] + random.normal(0, within, count))
    return pd.DataFrame(
        {
            "specimen": [f"G{seed}-{number}" for number in range(count)],
            "series": [f"Generated {seed}-{number}" for number in member],
            "b [mm]": b,
            "h [mm]": d + 50,
            "d [mm]": d,
            "a [mm]": (d * random.uniform(1, 4, count)).round(),
            "fc_cyl [MPa]": fc,
            "rho_l [%]": random.uniform(1.5, 3.5, count).round(2),
            "fy [MPa]": random.uniform(450, 600, count).round(),
            "rho_v [%]": rho_v,
            "fyv [MPa]": fyv,
            "V_test [kN]": ((TRUE_K * fc**0.5 + rho_v / 100 * fyv) * b * d * scatter / 1e3).round(2),
        }
    )


def generated_curves(beams: int, steps: int, seed: int = 0) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Beams in bending, and a data logger's readings of each up to its peak."""
    rng, names = np.random.default_rng(seed), [f"G{number + 1}" for number in range(beams)]
    bars = rng.integers(2, 5, beams)
    peak = (bars * 201 * 450 * (359 - bars * 7.5) / 550e3 * rng.normal(1.08, 0.03, beams)).round(1)
    sizes = {"b [mm]": 200, "h [mm]": 400, "a [mm]": 1100, "l0 [mm]": 3300, "cover [mm]": 25, "stirrups": "C8@100(2)"}
    specimens = pd.DataFrame({"specimen": names, **sizes, "bars": [f"{count}C16" for count in bars]})
    specimens["fc_cube [MPa]"], specimens["fy [MPa]"] = rng.normal(40, 3, beams).round(1), 450
    specimens["P_symmetric [kN]"], specimens["failure_mode"] = peak, "flexure"
    share = np.tile(np.linspace(0, 1, steps), beams)
    deflection = (9 * share + 30 * share**12) * np.repeat(rng.normal(1, 0.06, beams), steps)
    readings = {"specimen": np.repeat(names, steps), "F [kN]": (share * np.repeat(peak, steps)).round(2)}
    readings["delta_test [mm]"] = (deflection * rng.normal(1, 0.005, len(share))).round(3)
    return specimens, pd.DataFrame(readings)
