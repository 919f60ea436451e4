"""What each result table is for, and where it holds training tests or repeats."""

import numpy as np
import pandas as pd

from beamproof.analysis.tables.storing import Tables
from beamproof.basics.notes import Note, later, together
from beamproof.reading.dataset import COUNTED_ONCE

FAIR = "in range, and held out where a method was fitted"
AS_PUBLISHED = "as published, with training tests and extrapolation: see its notes"
PURPOSES = {
    "overview": f"The table to quote: n, mean, CoV and errors of each method in each class; {FAIR}",
    "fair_ranking": f"The order of the methods in each class and subset, and which ones each beats; {FAIR}",
    "fair_comparisons": "The difference of two methods' CoVs on the tests that they share",
    "fair_summary": "As overview, with intervals and the low tail, and with extrapolation in rows of its own",
    "fair_design_values": f"Characteristic and design values by EN 1990 Annex D; {FAIR}",
    "fair_trends": f"How the ratio moves with each main input; {FAIR}",
    "fair_scatter": f"The scatter between and within series; {FAIR}",
    "sensitivity": "The figures and the ranking with other tests or other assumed values",
    "training": "Which tests each method has seen, or may have",
    "held_out": "The predictions of training tests by refits that leave them out",
    "model_factors": "The model factor behind the safety factors and the prediction intervals",
    "calibration": "The resistance factor of each method, class and load ratio",
    "learners": "Each learned model on its training tests, in random folds, and with whole series held out",
    "importance": "How much each learned model relies on each input",
    "forms": f"The formulas that the run fits to one result, compared on the tests that they share; {FAIR}",
    "summary": f"Statistics of each dataset, method and subset; {AS_PUBLISHED}",
    "ranking": f"The order of the methods on the tests that they all share; {AS_PUBLISHED}",
    "comparisons": f"The pairs behind ranking; {AS_PUBLISHED}",
    "trends": f"How the ratio moves with each main input; {AS_PUBLISHED}",
    "scatter": f"The scatter between and within series; {AS_PUBLISHED}",
    "design_values": f"Characteristic and design values by EN 1990 Annex D; {AS_PUBLISHED}",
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
DESCRIPTIVE = ("summary", "ranking", "comparisons", "trends", "scatter", "design_values")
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
    for name in DESCRIPTIVE:
        rows = zip(tables[name]["note"], tables[name]["dataset"], strict=True)
        tables[name] = tables[name].assign(note=[together(note, notes.get(dataset, "")) for note, dataset in rows])
    seen = marked(tables["predictions"], tables["held_out"], "dataset", "row", "method")
    tables["predictions"] = tables["predictions"].assign(training_test=seen)
    return tables | {
        name: tables[name].assign(copy=marked(tables[name], repeats, "dataset", "row"))
        for name in ("predictions", "specimens")
    }
