"""How often the comparison of forms takes a needless term, and misses a real one, on generated tests."""

import numpy as np
import pandas as pd

from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import choose_form
from beamproof.statistics.crossvalidation import folds, held_out
from beamproof.statistics.fitting import Problem

BETWEEN, WITHIN = 0.10, 0.12
EXPONENTS = (0, -0.1, -0.25, -0.5)
SIZES = {"plain": 1, "sized": 2}


def trial(seed: int, series: int, exponent: float) -> dict[str, bool]:
    """The truth is k·(d/400)^exponent. Whether the form with that term is chosen, and whether its CoV is lower."""
    random = np.random.default_rng(seed)
    member = np.repeat(np.arange(series), random.integers(3, 20, series) if series > 1 else 20)
    count = len(member)
    depth = np.exp(random.uniform(np.log(200), np.log(800), series)[member] + random.normal(0, 0.3, count))
    error = np.exp(random.normal(0, BETWEEN, series)[member] + random.normal(0, WITHIN, count))
    measured = 2 * (depth / 400) ** exponent * error
    clusters = choose_clusters(member, np.arange(count))

    def model(coefficients: np.ndarray) -> np.ndarray:
        return coefficients[0] * (depth / 400) ** (coefficients[1] if len(coefficients) > 1 else 0)

    ratios = {}
    for form, size in SIZES.items():
        limits = np.full(size, np.inf)
        problem = Problem(model, measured, np.array([1.0, 0.0][:size]), -limits, limits, np.full(count, False))
        ratios[form] = measured / held_out(problem, folds(clusters, seed))
    choice = choose_form(ratios, SIZES, clusters)
    return {"chosen": choice.chosen == "sized", "lower": choice.against_the_simplest["sized"][0] < 0}


def trials(count: int, series: int, exponent: float) -> pd.Series:
    return pd.DataFrame([trial(seed, series, exponent) for seed in range(count)]).mean()


if __name__ == "__main__":
    missed = " | ".join(f"Missed: m = {exponent}" for exponent in EXPONENTS[1:])
    print(f"| Series | Needless term chosen | It has the lower CoV | {missed} |\n" + "|---" * 6 + "|")
    for series in (1, 3, 6, 15, 50):
        needless, *real = (trials(400, series, exponent) for exponent in EXPONENTS)
        shares = [needless["chosen"], needless["lower"], *(1 - one["chosen"] for one in real)]
        print(f"| {series} | " + " | ".join(f"{100 * share:.1f}" for share in shares) + " |", flush=True)
