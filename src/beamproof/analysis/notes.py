"""What must be said beside a figure."""

from math import isnan

import numpy as np
import pandas as pd

from beamproof.analysis.sample import Sample
from beamproof.methods.base import Method
from beamproof.statistics.clusters import Clusters
from beamproof.statistics.summary import Intervals, cov, wild_tests

ONE_SERIES = "one series: holds for that laboratory only"
POOLS_UNLIKE = "it pools unlike forms of test"
ONE_SOURCE = "no interval: it rests on a single series or specimen"
NO_SERIES = (
    "no interval: the table names no series, and its rows show none; name them, in a column 'series' or "
    "as a constant of the description"
)


def about_series(clusters: Clusters) -> str:
    return {"series": "", "specimen": ONE_SERIES, "": NO_SERIES}[clusters.kind]


def about_intervals(clusters: Clusters, intervals: Intervals) -> str:
    if not clusters.kind:
        return NO_SERIES
    if isnan(intervals.mean_low):
        return together("no interval: too few tests", about_series(clusters))
    return together(
        "no interval of the CoV: it would be too wide to mean anything" if isnan(intervals.cov_low) else "",
        about_series(clusters),
    )


def about_wild_tests(sample: Sample, positions: np.ndarray, ratios: np.ndarray) -> str:
    wild = wild_tests(ratios)
    if not wild:
        return ""
    name, dataset, row = (sample.table[column][positions[wild]] for column in ("specimen", "dataset", "row"))
    names = " and ".join(
        f"{name[i]} ({dataset[i]}, row {row[i]}, ratio {ratios[test]:.3g})" for i, test in enumerate(wild)
    )
    return f"dominated by {names}, without which the CoV is {cov(np.delete(ratios, wild)):.3f}"


def about_fairness(method: Method, statuses: pd.Series, table: str) -> str:
    """For the tables that take every test, with the published coefficients."""
    outside = int((statuses != "ok").sum())
    faults = [
        f"{outside} of these tests lie outside its range" if outside else "",
        "it may have been fitted to these tests" if method.is_fitted else "",
    ]
    return f"{' and '.join(filter(None, faults))}: quote {table}.csv" if any(faults) else ""


def together(*notes: str) -> str:
    return "; ".join(filter(None, notes))
