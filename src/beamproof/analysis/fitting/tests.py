"""The tests that a fit takes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import COUNTED, OUTSIDE, gather
from beamproof.basics.frames import noted
from beamproof.methods.base import Method
from beamproof.methods.typed.on_tables import check_condition, holds
from beamproof.study.settings import FitSettings
from beamproof.vocabulary.table import Table


class Tests(NamedTuple):
    positions: np.ndarray  # in their sample
    inputs: Table
    measured: np.ndarray
    censored: np.ndarray  # where the measurement is only a lower bound

    def at(self, rows: np.ndarray) -> "Tests":
        inputs = {name: values[rows] for name, values in self.inputs.items()}
        return Tests(self.positions[rows], inputs, self.measured[rows], self.censored[rows])


@dataclass(frozen=True)
class Regression:
    """A paper's straight line through calculated values, which is refitted wherever the method `beside` is."""

    line: Method
    beside: str
    tests: Callable[[Sample, np.ndarray], Tests]  # among these rows
    remark: str  # for the report


def chosen_rows(sample: Sample, request: FitSettings) -> np.ndarray:
    if not request.where:
        return np.full(len(sample.specimens), True)
    check_condition(request.where, sample.quantities)
    return holds(request.where, sample.specimens)


def wanted(sample: Sample, predictions: pd.DataFrame, request: FitSettings) -> pd.DataFrame:
    """Those of one method's predictions whose tests a request takes."""
    statuses = [*COUNTED, "lower_bound"] if request.lower_bounds else COUNTED
    rows = predictions[predictions["ratio"].notna() & predictions["status"].isin(statuses)]
    rows = rows[chosen_rows(sample, request)[rows["position"]]]
    return rows if request.in_range is False else rows[~noted(rows["note"], OUTSIDE)]


def tests_of(sample: Sample, method: Method, predictions: pd.DataFrame) -> Tests:
    positions = predictions["position"].to_numpy()
    return Tests(
        positions,
        inputs=gather(method, sample.table).at(positions),
        measured=sample.table.get(method.predicts, np.empty(0))[positions],
        censored=(predictions["status"] == "lower_bound").to_numpy(),
    )
