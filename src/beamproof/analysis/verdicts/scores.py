"""The fair ratios of every method, test by test."""

from collections.abc import Collection
from math import nan

import numpy as np
import pandas as pd

from beamproof.analysis.pool.groups import IN_RANGE
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.verdicts.standings import Ratios, Standings


class Scores:
    """Each array runs over the sample's specimens, and has a value at the first copy of each test."""

    def __init__(self, sample: Sample, flattered: Collection[str]) -> None:
        self.sample, self.flattered = sample, flattered
        self.ratios = {id: self.by_test(id, part["ratio"], nan) for id, part in sample.by_method.items()}
        self.inside = {id: self.by_test(id, part["status"] == "ok", False) for id, part in sample.by_method.items()}

    def by_test(self, id: str, values: pd.Series | np.ndarray, otherwise: float) -> np.ndarray:
        """From one value for each of a method's predictions."""
        spread = np.full(len(self.sample.specimens), otherwise)
        spread[self.sample.table["test"][self.sample.by_method[id]["position"]]] = values
        return spread

    def chosen(self, rows: np.ndarray, scope: str | None, ratios: Ratios | None = None) -> Ratios:
        """Without a scope, the tests in range and outside it alike."""
        return {
            id: np.where(rows if scope is None else rows & (self.inside[id] == (scope == IN_RANGE)), values, nan)
            for id, values in (ratios or self.ratios).items()
        }

    def standings(self, ratios: Ratios) -> Standings:
        return Standings(self.sample, ratios, self.flattered)
