"""Predictions with the held-out ones in the place of those that saw their test."""

import pandas as pd

from beamproof.analysis.sample import Parts


def with_held_out(parts: Parts, held_out: pd.DataFrame) -> Parts:
    """Adds the column `seen`. A training test that could not be held out has no ratio."""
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
