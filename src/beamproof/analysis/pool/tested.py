"""The predictions that are judged."""

from dataclasses import replace

import numpy as np
import pandas as pd

from beamproof.analysis.pool.sample import Parts, Sample
from beamproof.analysis.prediction.evaluation import OUTSIDE
from beamproof.basics.frames import noted
from beamproof.reading.dataset import EXCLUDED, lower_bounds


def with_held_out(parts: Parts, held_out: pd.DataFrame) -> Parts:
    """Held-out predictions take the place of those that saw their test, and the column `seen` says where.
    A training test that could not be held out has no ratio."""
    keys, fair = ["dataset", "row", "method"], []
    held = held_out.set_index(keys)
    for dataset, predictions in parts:
        at = held.index.get_indexer(pd.MultiIndex.from_frame(predictions[keys]))
        seen = at >= 0
        predictions = predictions.assign(seen=seen)
        for column in ("predicted", "ratio"):
            predictions.loc[seen, column] = held[column].to_numpy(dtype=float)[at[seen]]
        fair.append((dataset, predictions))
    return fair


def as_written(held_out: pd.DataFrame) -> pd.DataFrame:
    """A factor or an interval multiplies the coefficients as they stand, which need not be those of the refits."""
    multiple = held_out["written_over_refit"]
    return held_out.assign(predicted=held_out["predicted"] * multiple, ratio=held_out["ratio"] / multiple)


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
