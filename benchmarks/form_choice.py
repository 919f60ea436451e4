"""How often the comparison of forms takes a needless term, and dismisses a real one, on generated tests."""

from dataclasses import replace

import numpy as np
import pandas as pd

from beamproof import method
from beamproof.analysis.fitting.formulas import FormulaTrainer
from beamproof.analysis.fitting.tests import Tests
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.crossvalidation import cross_predict
from beamproof.statistics.fitting import fit
from beamproof.statistics.forms import Form, choose_form
from beamproof.statistics.words import CHOSEN
from beamproof.study.settings import FitSettings

BETWEEN, WITHIN = 0.10, 0.12
EXPONENTS = (0, -0.1, -0.25, -0.5)


@method("shear.plain", predicts="V_test")
def plain(d, *, k=1.0):
    return k * np.ones_like(d)


@method("shear.sized", predicts="V_test")
def sized(d, *, k=1.0, m=0.0):
    return k * (d / 400) ** m


def trial(seed: int, series: int, exponent: float) -> dict[str, bool]:
    """The truth is k·(d/400)^exponent. Which form is chosen, if any."""
    random = np.random.default_rng(seed)
    member = np.repeat(np.arange(series), random.integers(3, 20, series) if series > 1 else 20)
    count = len(member)
    depth = np.exp(random.uniform(np.log(200), np.log(800), series)[member] + random.normal(0, 0.3, count))
    error = np.exp(random.normal(0, BETWEEN, series)[member] + random.normal(0, WITHIN, count))
    specimens = np.arange(count)
    tests = Tests(specimens, {"d": depth}, 2 * (depth / 400) ** exponent * error, np.full(count, False))
    clusters, forms = choose_clusters(member, specimens), {}
    for name, formula in {"plain": plain, "sized": sized}.items():
        trainer = FormulaTrainer(formula, FitSettings(method=formula.id), tests)
        found, held_out = fit(trainer.problem, clusters), cross_predict(trainer, member, specimens, seed)
        ratios = tests.measured / held_out.predict(tests.inputs)
        forms[name] = Form(replace(trainer.problem, start=found.estimate), found.low, found.high, ratios)
    return {name: outcome.verdict == CHOSEN for name, outcome in choose_form(forms, clusters).items()}


def trials(count: int, series: int, exponent: float) -> pd.Series:
    return pd.DataFrame([trial(seed, series, exponent) for seed in range(count)]).mean()


if __name__ == "__main__":
    print("| Series | " + " | ".join(f"m = {exponent}" for exponent in EXPONENTS) + " |\n" + "|---" * 5 + "|")
    for series in (1, 2, 3, 6, 15, 50):
        shares = [100 * trials(400, series, exponent) for exponent in EXPONENTS]
        cells = [f"{one['sized']:.1f} / {one['plain']:.1f}" for one in shares]
        print(f"| {series} | " + " | ".join(cells) + " |", flush=True)
