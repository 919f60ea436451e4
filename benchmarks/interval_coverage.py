"""How often nominal 95 % intervals hold the truth, and how often a trend or a verdict is false, on generated tests."""

import numpy as np
import pandas as pd

from beamproof.analysis.pool.pooling import sample_of
from beamproof.analysis.prediction.evaluation import no_predictions
from beamproof.api.frames import from_frame
from beamproof.statistics.clusters import Clusters, choose_clusters
from beamproof.statistics.comparison import compare
from beamproof.statistics.fitting import Problem, fit
from beamproof.statistics.summary import intervals
from beamproof.statistics.trends import regression
from beamproof.statistics.words import BETTER

TRUTH = np.array([0.3, 0.5, 1.0])
BETWEEN, WITHIN = 0.10, 0.12
COVERED = ("k", "exponent", "steel factor", "mean", "CoV")
FALSE = ("false trend", "false partial trend", "false verdict")


def clusters_without_labels(
    member: np.ndarray, fc: np.ndarray, random: np.random.Generator, in_blocks: bool
) -> Clusters:
    """As found in a table that names no series. Each series has its width and steel, and two depths."""
    count, series = len(member), member.max() + 1
    table = pd.DataFrame(
        {
            "b [mm]": random.choice([100, 150, 200, 250, 300], series)[member],
            "d [mm]": random.uniform(200, 600, series).round()[member] * random.choice([1, 1.5], count),
            "fy [MPa]": random.uniform(400, 600, series).round()[member],
            "fc_cyl [MPa]": fc.round(1),
        }
    )
    order = np.arange(count) if in_blocks else random.permutation(count)
    sample = sample_of(from_frame(table.iloc[order]), no_predictions())
    return choose_clusters(*sample.groups(np.argsort(order)))


def trial(seed: int, series: int, case: str) -> dict[str, float]:
    """1 where an interval holds the truth or a finding is false, 0 where not, and NaN where it is withheld."""
    random = np.random.default_rng(seed)
    sizes = (
        np.ceil(random.lognormal(2.2, 1.2, series)).astype(int) + 2
        if case == "uneven"
        else random.integers(3, 20, series)
    )
    member = np.repeat(np.arange(series), sizes + 7 if series == 1 else sizes)
    # As in real databases, the inputs differ more between series than within one.
    fc = np.exp(random.uniform(3, 4.4, series)[member] + random.normal(0, 0.15, len(member)))
    steel = random.uniform(0, 3, len(member))
    between = BETWEEN if series > 1 else 0  # one series speaks for its own laboratory only, so that is the truth
    error, rival = (
        np.exp(random.normal(0, between, series)[member] + random.normal(0, WITHIN, len(member))) for _ in range(2)
    )

    def model(coefficients: np.ndarray) -> np.ndarray:
        return coefficients[0] * 40**0.5 * (fc / 40) ** coefficients[1] + coefficients[2] * steel

    strength = model(TRUTH) * error
    other_failure = model(TRUTH) * random.uniform(0.9, 1.5, len(member)) if case == "censored" else np.inf
    limits, loss = np.full(3, np.inf), "robust" if case == "robust" else "log"
    problem = Problem(
        model, np.minimum(strength, other_failure), 1.2 * TRUTH, -limits, limits, strength > other_failure, loss
    )
    if case in ("unlabelled", "shuffled"):
        clusters = clusters_without_labels(member, fc, random, case == "unlabelled")
    else:
        clusters = choose_clusters(member, np.arange(len(member)))

    def holds(low: float, truth: float, high: float) -> float:
        return np.nan if np.isnan(low) else float(low <= truth <= high)

    result, found, variance = fit(problem, clusters), intervals(error, clusters, seed), between**2 + WITHIN**2
    outcomes = list(map(holds, result.low, TRUTH, result.high))
    outcomes += [
        holds(found.mean_low, np.exp(variance / 2), found.mean_high),
        holds(found.cov_low, np.sqrt(np.expm1(variance)), found.cov_high),
    ]
    for inputs in ({"fc": fc}, {"fc": fc, "steel": steel}):
        line = regression(error, inputs, clusters)["fc"]
        outcomes.append(1 - holds(-line.half_width, line.slope, line.half_width))
    _, (pair,) = compare({"one": error, "its equal": rival}, clusters)
    outcomes.append(np.nan if np.isnan(pair.ci_low) else float(pair.verdict == BETTER))
    return dict(zip(COVERED + FALSE, outcomes, strict=True))


def trials(count: int, series: int, case: str = "labelled") -> pd.DataFrame:
    return pd.DataFrame([trial(seed, series, case) for seed in range(count)])


if __name__ == "__main__":
    cases = [(series, "labelled") for series in (1, 2, 3, 4, 5, 6, 15, 50)]
    cases += [(series, case) for case in ("uneven", "unlabelled") for series in (3, 5, 15)]
    cases += [(5, "shuffled"), (15, "robust"), (15, "censored")]
    print("| Series | Case | " + " | ".join(COVERED + FALSE) + " | Withheld |\n" + "|---" * 11 + "|")
    for series, case in cases:
        outcomes = trials(1000, series, case)
        shares = [
            f"{100 * share:.1f}".replace("nan", "–") for share in (*outcomes.mean(), outcomes.isna().mean(axis=None))
        ]
        print(f"| {series} | {case} | {' | '.join(shares)} |", flush=True)
