"""Pooled specimens with their predictions, in which each test counts once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import counted
from beamproof.reading.dataset import as_arrays
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import Table


@dataclass
class Sample:
    """`specimens` are those of a `Pool`. `predictions` has the column `position`: its row in `specimens`."""

    name: str
    specimens: pd.DataFrame
    predictions: pd.DataFrame
    quantities: dict[str, Quantity]

    @cached_property
    def table(self) -> Table:
        return as_arrays(self.specimens)

    @cached_property
    def by_method(self) -> dict[str, pd.DataFrame]:
        """The predictions that count."""
        return dict(iter(counted(self.predictions).groupby("method", sort=True)))

    @cached_property
    def tested(self) -> np.ndarray:
        """The positions at which some method's prediction counts."""
        return np.unique(counted(self.predictions)["position"])

    def only(self, id: str) -> "Sample":
        """With one method's predictions."""
        if id not in self._narrowed:
            own = self._narrowed[id] = replace(self, predictions=self.predictions[self.predictions["method"] == id])
            own.table = self.table
        return self._narrowed[id]

    @cached_property
    def _narrowed(self) -> dict[str, "Sample"]:
        return {}

    def flagged(self, column: str) -> np.ndarray:
        """Whether each row, or a copy of it, has this flag."""
        return np.isin(self.table["test"], self.table["test"][self.table[column].astype(bool)])

    @cached_property
    def ranges(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """For each of `by_method`, the positions, and whether each lies within the method's range."""
        return {
            id: (part["position"].to_numpy(), (part["status"] == "ok").to_numpy())
            for id, part in self.by_method.items()
        }

    def by_test(self, predictions: pd.DataFrame, values: np.ndarray | None = None) -> np.ndarray:
        """One method's ratios, or other values, over all rows: at the first copy of each test, and elsewhere NaN."""
        spread = np.full(len(self.specimens), np.nan)
        spread[self.table["test"][predictions["position"]]] = predictions["ratio"] if values is None else values
        return spread

    @cached_property
    def ratios_in_range(self) -> dict[str, np.ndarray]:
        """For each of `by_method`, as `by_test` gives them."""
        return {id: self.by_test(self.by_method[id][inside]) for id, (_, inside) in self.ranges.items()}

    def ratios_among(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        """Those in range, and NaN outside this mask."""
        return {id: np.where(rows, ratios, np.nan) for id, ratios in self.ratios_in_range.items()}

    def count(self, positions: np.ndarray | pd.Series, result: str) -> int:
        """The tests behind these rows: the load steps of a beam are one."""
        if self.quantities[result].kind.is_curve:
            return len(set(self.table["identity"][positions]))
        return len(positions)

    def count_series(self, positions: np.ndarray) -> int:
        """0 where they are unknown."""
        series = set(self.table["cluster"][positions])
        return 0 if len(series) == 1 and min(series) < 0 else len(series)

    def groups(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The series and the specimen of each row."""
        return self.table["cluster"][positions], self.table["identity"][positions]


def positions_in(table: Table, predictions: pd.DataFrame) -> np.ndarray:
    located = pd.MultiIndex.from_arrays([table["dataset"], table["row"]])
    return located.get_indexer(pd.MultiIndex.from_frame(predictions[["dataset", "row"]]))


def main_inputs(table: Table, names: Iterable[str], rows: np.ndarray) -> Table:
    return {name: table[name][rows] for name in names if name in table and table[name].dtype.kind == "f"}
