"""The pools of a study, one for each measured quantity: made once in a run, stored, and given to users."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from beamproof.analysis.pool.pooling import SERIES, Pool, pool_of, stacked
from beamproof.analysis.prediction.evaluation import could_count
from beamproof.basics.errors import InputError
from beamproof.basics.files import replacing
from beamproof.basics.frames import in_words, load_table, save_table
from beamproof.methods.base import Method
from beamproof.reading.dataset import EXCLUDED, Dataset, as_arrays
from beamproof.screening.links import connected
from beamproof.study.folder import POOL

POOLED = "pooled"  # in the attributes of the users' frame: the quantities that each dataset declares
Pools = dict[str, Pool]  # by measured quantity


def pools_of(datasets: Sequence[Dataset], methods: Iterable[Method]) -> Pools:
    """A dataset is in the pool of a quantity if some method can be compared with one of its results."""
    members: dict[str, list[Dataset]] = {}
    methods = list(methods)
    for dataset in datasets:
        table, tested = as_arrays(dataset.specimens), set()
        for method in methods:
            if method.predicts not in tested and could_count(method, table, dataset.quantities).any():
                tested.add(method.predicts)
                members.setdefault(method.predicts, []).append(dataset)
    return {quantity: pool_of(members[quantity]) for quantity in sorted(members)}


def save_pools(pools: Pools, folder: Path) -> None:
    with replacing(folder) as partial:
        partial.mkdir()
        for number, (quantity, pool) in enumerate(pools.items()):
            about = [quantity, [dataset.name for dataset in pool.datasets], pool.repeats]
            save_table(pool.specimens, partial / f"{number:03}.parquet", about)


def load_pools(folder: Path, datasets: Iterable[Dataset]) -> Pools:
    by_name, pools = {dataset.name: dataset for dataset in datasets}, {}
    for path in sorted(folder.glob("*.parquet")):
        specimens, (quantity, names, repeats) = load_table(path)
        pools[quantity] = Pool(POOL, [by_name[name] for name in names], specimens, repeats)
    return pools


def each_test_once(datasets: Sequence[Dataset], pools: Pools, methods: Mapping[str, Method]) -> pd.DataFrame:
    """The rows of all datasets without their repeats, and with the series of their pool: of two pools, the first.
    Of the copies of a test, the one stays that most methods can be compared on."""
    if not datasets:
        raise InputError("The study has no table. 'beamproof add' and 'beamproof fetch' bring some in.")
    pooled = {dataset.name for pool in pools.values() for dataset in pool.datasets}
    others = [dataset for dataset in datasets if dataset.name not in pooled]
    every = [*pools.values(), pool_of(others)] if others else list(pools.values())
    specimens = stacked(datasets)
    rows = pd.MultiIndex.from_frame(specimens[["dataset", "row"]])
    series = np.full(len(rows), "", dtype=object)
    links: dict[str, list[tuple[int, int]]] = {"test": [], "identity": []}
    for pool in reversed(every):
        at = rows.get_indexer(pd.MultiIndex.from_frame(pool.specimens[["dataset", "row"]]))
        series[at] = pool.table[SERIES]
        for column in links:
            links[column] += zip(at.tolist(), at[pool.table[column]].tolist(), strict=True)
    tests, identities = (pd.Series(connected(range(len(rows)), pairs)) for pairs in links.values())

    usable = pd.Series(0, rows)
    for dataset in datasets:
        table = as_arrays(dataset.specimens)
        usable[usable.index.get_level_values("dataset") == dataset.name] = sum(
            could_count(method, table, dataset.quantities).astype(int) for method in methods.values()
        )
    is_kept = specimens.index.isin(usable.reset_index(drop=True).groupby(tests).idxmax())
    within_a_table = [
        (dataset.name, one.row)
        for dataset in datasets
        for one in dataset.findings
        if (one.check, one.action) == ("repeat", EXCLUDED)
    ]
    names = pd.Series(series, dtype="str")
    specimens = specimens.assign(series=names, family=names, identity=identities)[is_kept & ~rows.isin(within_a_table)]
    frame = in_words(specimens[["dataset", *specimens.columns.drop("dataset")]].reset_index(drop=True))
    frame.attrs = {POOLED: {dataset.name: dataset.provenance.model_dump()["declared"] for dataset in datasets}}
    return frame
