"""How often nominal 95 % intervals hold the truth, on generated tests with series effects."""

import numpy as np

from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.fitting import Problem, fit
from beamproof.statistics.summary import intervals
from beamproof.statistics.trends import trend

TRUTH = np.array([0.3, 0.5, 1.0])
BETWEEN, WITHIN = 0.10, 0.12


def trial(seed: int, series: int, loss: str, censor: bool) -> dict[str, bool]:
    random = np.random.default_rng(seed)
    member = np.repeat(np.arange(series), random.integers(3, 20, series))
    # As in real databases, the inputs differ more between series than within one.
    fc = np.exp(random.uniform(3, 4.4, series)[member] + random.normal(0, 0.15, len(member)))
    steel = random.uniform(0, 3, len(member))
    error = np.exp(random.normal(0, BETWEEN, series)[member] + random.normal(0, WITHIN, len(member)))

    def model(coefficients: np.ndarray) -> np.ndarray:
        return coefficients[0] * 40**0.5 * (fc / 40) ** coefficients[1] + coefficients[2] * steel

    strength = model(TRUTH) * error
    other_failure = model(TRUTH) * random.uniform(0.9, 1.5, len(member)) if censor else np.inf
    limits = np.full(3, np.inf)
    problem = Problem(
        model, np.minimum(strength, other_failure), 1.2 * TRUTH, -limits, limits, strength > other_failure, loss
    )
    clusters = clusters_of(member, "series")
    result = fit(problem, clusters)
    covered = dict(
        zip(("k", "exponent", "steel factor"), np.abs(result.estimate - TRUTH) <= result.half_width, strict=True)
    )

    variance, found, slope = BETWEEN**2 + WITHIN**2, intervals(error, clusters, seed), trend(fc, error, clusters)
    covered["mean"] = found.mean_low <= np.exp(variance / 2) <= found.mean_high
    covered["CoV"] = found.cov_low <= np.sqrt(np.expm1(variance)) <= found.cov_high
    return covered | {"trend": slope.ci_low <= 0 <= slope.ci_high}


def coverage(trials: int, series: int, loss: str = "log", censor: bool = False) -> dict[str, float]:
    results = [trial(seed, series, loss, censor) for seed in range(trials)]
    return {name: float(np.mean([result[name] for result in results])) for name in results[0]}


if __name__ == "__main__":
    for case in [(6, "log", False), (15, "log", False), (50, "log", False), (15, "robust", False), (15, "log", True)]:
        shares = ", ".join(f"{name} {100 * share:.1f} %" for name, share in coverage(1000, *case).items())
        print(f"{case[0]} series, {'censored' if case[2] else case[1]}: {shares}", flush=True)
