"""Which rows of a dataset are among a fit's tests, under whatever name."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from beamproof.analysis.pool.pooling import Pool, pool_of
from beamproof.analysis.prediction.evaluation import gather
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset


def same_among(datasets: Iterable[Dataset], dataset: Dataset) -> Dataset | None:
    """One that was read from the same bytes, and if possible has the same name."""
    same = [one for one in datasets if one is dataset or one.provenance.sha256 == dataset.provenance.sha256 != ""]
    return min(same, key=lambda one: one.name != dataset.name, default=None)


def counterparts(
    method: Method, pool: Pool, tests: np.ndarray, dataset: Dataset, by_series: np.ndarray | None
) -> dict[int, int]:
    """By row, the place of its test among `tests`, which are positions in the pool. Those marked `by_series` stand for
    their whole series."""
    if method.predicts not in dataset.specimens:
        return {}
    trained = list(zip(pool.table["dataset"][tests], pool.table["row"][tests].tolist(), strict=True))
    if not (own := same_among(pool.datasets, dataset)):
        own = replace(dataset, name="\0other")
        pool = pool_of([*pool.datasets, own])
    table, found = pool.table, dict[int, int]()
    places = list(zip(table["dataset"], table["row"].tolist(), strict=True))
    position = {place: at for at, place in enumerate(places)}

    def link(labels: list[Any], which: Iterable[int]) -> None:
        test_of = {labels[position[trained[index]]]: index for index in which}
        for at in np.flatnonzero(table["dataset"] == own.name):
            if labels[at] in test_of:
                found.setdefault(int(table["row"][at]), test_of[labels[at]])

    for labels in (places, table["identity"].tolist(), *_lookalikes(method, pool)):  # the surest first
        link(labels, range(len(tests)))
    if by_series is not None:
        link(table["cluster"].tolist(), np.flatnonzero(by_series))
    return found


def _lookalikes(method: Method, pool: Pool) -> Iterator[list[Any]]:
    """Labels that are the same for rows which screening takes for two tests, but which are one to a fit."""
    table = pool.table
    is_curve = pool.quantities[method.predicts].kind.is_curve or "F" in method.inputs
    # A name with the very same result, even if an input has been corrected since. A curve is one test at whichever
    # loads it is read, so there the depth takes the result's place.
    result = np.char.mod("%.7g", table.get("d" if is_curve else method.predicts, np.full(len(table["row"]), np.nan)))
    yield list(zip(result, table["specimen"], strict=True))
    if method.origin.learner and not is_curve:
        # The same result and all inputs but one, as another conversion of the concrete's strength leaves them.
        values, features = gather(method, table).values, method.origin.learner.features
        columns = {name: one if one.dtype == object else np.char.mod("%.3g", one) for name, one in values.items()}
        for differing in features:
            yield list(zip(result, *(columns[name] for name in features if name != differing), strict=True))
