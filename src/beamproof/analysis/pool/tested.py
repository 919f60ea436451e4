"""The pooled tests of one measured quantity, with the predictions that each purpose takes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from beamproof.analysis.pool.pooling import Parts, Pool
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import OUTSIDE, is_counted
from beamproof.analysis.tables.storing import Tables
from beamproof.analysis.tables.verdict_rows import HeldOutRow
from beamproof.basics.frames import noted
from beamproof.reading.dataset import EXCLUDED, Dataset, lower_bounds


@dataclass
class Tested:
    quantity: str
    pool: Pool
    parts: Parts  # the pool's datasets, with their predictions of this quantity
    held_out: pd.DataFrame = field(default_factory=HeldOutRow.frame)

    def judged_by(self, verdicts: Tables) -> "Tested":
        """With the held-out predictions that the fits have made."""
        held_out = verdicts.get(HeldOutRow.TABLE, HeldOutRow.frame())
        judged = replace(self, held_out=held_out[held_out["quantity"] == self.quantity])
        if "published" in vars(self):
            judged.published = self.published
        return judged

    @cached_property
    def published(self) -> Sample:
        """Each method as it stands, also on the tests that it was fitted to."""
        return self.pool.sample(self.parts)

    @cached_property
    def fair_parts(self) -> Parts:
        return _with_held_out(self.parts, self.held_out)

    @cached_property
    def fair(self) -> Sample:
        """For verdicts: a test that a method was fitted to is predicted by a refit without it."""
        return self.pool.sample(self.fair_parts)

    @cached_property
    def for_design(self) -> Sample:
        """As `fair`. But a factor or an interval multiplies a paper's printed coefficients, which need not be those of
        a fit to its tests."""
        multiple = self.held_out["written_over_refit"]
        if (multiple == 1).all():
            return self.fair
        written = {"predicted": self.held_out["predicted"] * multiple, "ratio": self.held_out["ratio"] / multiple}
        return self.pool.sample(_with_held_out(self.parts, self.held_out.assign(**written)))


def tested_in(pools: Mapping[str, Pool], evaluated: Iterable[tuple[Dataset, pd.DataFrame]]) -> dict[str, Tested]:
    """For each quantity of which some prediction counts."""
    predictions, found = {dataset.name: table for dataset, table in evaluated}, {}
    for quantity, pool in pools.items():
        parts = [(one, predictions[one.name][predictions[one.name]["quantity"] == quantity]) for one in pool.datasets]
        if any(is_counted(part).any() for _, part in parts):
            found[quantity] = Tested(quantity, pool, parts)
    return found


def _with_held_out(parts: Parts, held_out: pd.DataFrame) -> Parts:
    """Held-out predictions take the place of those that saw their test, and the column `seen` says where.
    A training test that could not be held out has no ratio."""
    keys, fair = ["dataset", "row", "method"], []
    held = held_out.set_index(keys)
    for dataset, predictions in parts:
        at = held.index.get_indexer(pd.MultiIndex.from_frame(predictions[keys]))
        replaced = at >= 0
        predictions = predictions.assign(seen=replaced)
        for column in ("predicted", "ratio"):
            predictions.loc[replaced, column] = held[column].to_numpy(dtype=float)[at[replaced]]
        fair.append((dataset, predictions))
    return fair


def with_excluded(sample: Sample, parts: Parts) -> Sample:
    """The rows that only a description excludes count again, unless they repeat one that counts."""
    table, predictions = sample.table, sample.predictions
    otherwise = {
        (dataset.name, finding.row)
        for dataset, _ in parts
        for finding in dataset.findings
        if finding.action == EXCLUDED and finding.check != "description"
    }
    by_choice = np.array([key not in otherwise for key in zip(table["dataset"], table["row"].tolist(), strict=True)])
    back = by_choice & ~np.isin(table["identity"], table["identity"][table["excluded"] == ""])
    for quantity in predictions["quantity"].unique():  # a sample is of one
        back &= lower_bounds(table, quantity) == ""
    status = np.where(noted(predictions["note"], OUTSIDE), "outside_range", "ok")
    status = np.where(back[predictions["position"]], status, predictions["status"])
    return replace(sample, predictions=predictions.assign(status=status))
