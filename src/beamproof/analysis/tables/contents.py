"""What each result table is for, and where it holds training tests or repeats."""

import numpy as np
import pandas as pd

from beamproof.analysis.tables.storing import Tables
from beamproof.basics.notes import Note, later, together
from beamproof.reading.dataset import COUNTED_ONCE

FAIR = "in range, and held out where a method was fitted"
PURPOSES = {
    "overview": f"The table to quote: n, mean, CoV, intervals and low tail of each method in each class; {FAIR}",
    "ranking": f"The order of the methods in each class, and the standing of each; {FAIR}",
    "comparisons": "The difference of two methods' CoVs on the tests that they share, for the leaders and your own",
    "same_tests": "Every method on the very tests of each formula in focus, also beyond its own range",
    "design_values": f"Characteristic and design values by EN 1990 Annex D; {FAIR}",
    "trends": f"How the ratio moves with each main input; {FAIR}",
    "scatter": f"The scatter between and within series; {FAIR}",
    "dependences": "The columns that no formula reads, but on which the ratios depend",
    "sensitivity": "The figures and the ranking with other tests or other assumed values",
    "training": "Which tests each method has seen, or may have",
    "held_out": "The predictions of training tests by refits that leave them out",
    "model_factors": "The model factor behind the safety factors and the prediction intervals",
    "calibration": "The resistance factor of each method, class and load ratio",
    "learners": "Each learned model on its training tests, in random folds, and with whole series held out",
    "importance": "How much each learned model relies on each input",
    "forms": f"The formulas that the run fits to one result, compared on the tests that they share; {FAIR}",
    "summary": "Each method as published, on each dataset: with training tests, and with those outside its range",
    "fits": "Each refitted coefficient, with its interval",
    "fit_summary": "Each refit: its tests, its equation and its warnings",
    "crossvalidation": "The mean and CoV of each refit, in sample and held out",
    "correlations": "The correlations between the coefficients of a refit",
    "influence": "The tests that move a refit most",
    "fit_sensitivity": "The coefficients with other tests or other assumed values",
    "left_out": "Each database predicted by a refit to the others",
    "audit": "The papers' printed figures beside recomputed ones",
    "range_analysis": "The range analysis of an orthogonal test design",
    "curves": "Mean predicted/measured along each load-deflection curve",
    "accounting": "What became of the rows of each dataset",
    "changes": "What differs from the baseline: specimens, formulas, conclusions and figures",
    "new_tests": "The tests added since the baseline, in range, by the baseline's coefficients and intervals",
    "screening": "Every finding about a row",
    "coverage": "How many specimens each method ran on, and what the others lack",
    "predictions": "Every specimen by every method, as published. 'status', 'training_test' and 'copy' say what it is",
    "specimens": "A row for each specimen, as published: with training tests, extrapolation and repeats",
    "pool": "The series that each test is judged in. Copies of one test have the same number under 'test'",
}
REPEATS = later("{n} tests of this dataset are repeats of another's: the dataset 'all' counts them once")


def contents(tables: Tables) -> pd.DataFrame:
    names = [name for name, table in tables.items() if len(table)]
    return pd.DataFrame({"table": names, "what it is for": [PURPOSES[name] for name in names]})


def with_repeats(tables: Tables) -> Tables:
    """Which rows are repeats is known only once the datasets are pooled."""

    def marked(table: pd.DataFrame, rows: pd.DataFrame, *keys: str) -> np.ndarray:
        return np.where(
            pd.MultiIndex.from_frame(table[list(keys)]).isin(pd.MultiIndex.from_frame(rows[list(keys)])), "yes", ""
        )

    repeats = tables["screening"][tables["screening"]["action"] == COUNTED_ONCE]
    notes = {dataset: Note(REPEATS, n=n) for dataset, n in repeats.groupby("dataset")["row"].nunique().items()}
    tables = dict(tables)
    rows = zip(tables["summary"]["note"], tables["summary"]["dataset"], strict=True)
    tables["summary"] = tables["summary"].assign(note=[together(note, notes.get(name, "")) for note, name in rows])
    seen = marked(tables["predictions"], tables["held_out"], "dataset", "row", "method")
    tables["predictions"] = tables["predictions"].assign(training_test=seen)
    return tables | {
        name: tables[name].assign(copy=marked(tables[name], repeats, "dataset", "row"))
        for name in ("predictions", "specimens")
    }
