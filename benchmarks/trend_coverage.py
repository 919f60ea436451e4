"""How often a new test of a deep member lies below its 90 % interval, where the formula lacks a size effect.

The tests are generated. The truth is known, so each share is exact for the interval of its trial.
"""

import numpy as np
import scipy.stats

from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.model_factor import ModelFactor, followed
from beamproof.statistics.trends import trends

EXPONENT, SD, DEPTH, TRIALS = -0.25, 0.08, 900.0, 500


def median(depth: np.ndarray | float) -> np.ndarray | float:
    return 1.3 * (depth / 400) ** EXPONENT


def trial(seed: int, series: int) -> tuple[float, float, bool]:
    """The share below the interval with one θ for all members, and with θ by the trend; and whether one was found."""
    random, member = np.random.default_rng(seed), np.repeat(np.arange(series), 6)
    depths = np.exp(random.uniform(np.log(170), np.log(900), series)[member] + random.uniform(-0.2, 0.2, len(member)))
    ratios = median(depths) * np.exp(random.normal(0, SD, series)[member] + random.normal(0, SD, len(member)))
    found = trends(ratios, {"d": depths}, member, np.arange(len(member)))
    factor = ModelFactor(ratios, clusters_of(member, "series"), {"d": depths}, followed(found))
    truth = scipy.stats.lognorm(np.hypot(SD, SD), scale=median(DEPTH))
    following = factor.of({"d": np.array([DEPTH])}, 1).interval()[0][0]
    return truth.cdf(factor.plain.interval()[0]), truth.cdf(following), bool(factor.follows)


if __name__ == "__main__":
    for count in (6, 12, 40):
        shared, following, found = 100 * np.mean([trial(seed, count) for seed in range(TRIALS)], axis=0)
        print(f"| {count} | {shared:.1f} | {following:.1f} | {found:.0f} |")
