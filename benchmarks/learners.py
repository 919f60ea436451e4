"""The tables of learned models in docs/shear-formulas.md, from a study that holds the public databases.

python benchmarks/learners.py STUDY
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import ExtraTreesRegressor, HistGradientBoostingRegressor
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import QuantileTransformer
from sklearn.svm import SVR

from beamproof import learner
from beamproof.analysis.fitting.learner_rows import learner_rows
from beamproof.analysis.fitting.trained import with_trained
from beamproof.statistics.summary import cov
from beamproof.study.folder import Study

POOL, FORMULA = "megahed2024, megahed2024_early, feng2021", "shear.arch_beam"
INPUTS = ["b", "d", "a_d", "fc_cyl", "rho_l", "fy", "rho_v", "fyv", "rho_h", "fyh"]
SEEDS, RESAMPLES = range(5), 2000
ESTIMATORS = {
    "gradient boosting": HistGradientBoostingRegressor(),
    "extra trees": ExtraTreesRegressor(min_samples_leaf=3),
    "support vectors": make_pipeline(QuantileTransformer(n_quantiles=100), SVR()),
    "ridge": make_pipeline(QuantileTransformer(n_quantiles=100), Ridge()),
}
SCALES = {"V/(b·d)": lambda b, d: b * d, "a correction": FORMULA}


def trained(study, estimator, scale, fitted_to):
    method = learner("shear.trial", estimator, predicts="V_test", inputs=INPUTS, fitted_to=fitted_to, scale=scale)
    return with_trained({method.id: method}, study)[method.id]


def held_out(study, estimator, scale):
    """The ratios of the pooled tests, a row for each dealing of the series into ten folds; and each test's series."""
    fit = trained(study, estimator, scale, POOL).origin.fit
    predicted = [replace(fit, seed=seed).held_out.predict(fit.tests.inputs) for seed in SEEDS]
    return fit.tests.measured / np.array(predicted), fit.clusters.codes


def mean_cov(ratios):
    return np.mean([cov(row) for row in ratios])


def main(folder):
    study, rows = Study(folder), {}
    for learns, scale in {"V": None, "V/(b·d)": SCALES["V/(b·d)"]}.items():
        fit = trained(study, ESTIMATORS["gradient boosting"], scale, "megahed2024").origin.fit
        figures = {row.scheme: round(float(row.cov), 3) for row in learner_rows(fit) if row.TABLE == "learners"}
        print(f"gradient boosting of {learns} on megahed2024: {figures}")
    formula, series = held_out(study, DummyRegressor(strategy="constant", constant=0), FORMULA)
    members = [np.flatnonzero(series == one) for one in np.unique(series)]
    draws = np.random.default_rng(0).integers(len(members), size=(RESAMPLES, len(members)))
    samples = [np.concatenate([members[one] for one in draw]) for draw in draws]
    print(f"{FORMULA}: {len(series)} tests, {len(members)} series, CoV {mean_cov(formula):.3f}")
    for learns, scale in SCALES.items():
        for name, estimator in ESTIMATORS.items():
            ratios, _ = held_out(study, estimator, scale)
            gaps = [mean_cov(ratios[:, tests]) - mean_cov(formula[:, tests]) for tests in samples]
            low, high = np.quantile(gaps, [0.025, 0.975])
            rows[learns, name] = {"mean": ratios.mean(), "cov": mean_cov(ratios), "gap from": low, "to": high}
    print(pd.DataFrame(rows).T.round(3))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
