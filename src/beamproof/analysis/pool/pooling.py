"""Pool datasets: which rows are copies of one test, and which tests are one series."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.pool.sample import Sample, positions_in
from beamproof.analysis.pool.series import numbered, series_of
from beamproof.analysis.prediction.evaluation import evaluate, is_counted
from beamproof.basics.notes import Note, Text
from beamproof.methods.base import Method
from beamproof.reading.dataset import COUNTED_ONCE, FLAGGED, Dataset, as_arrays, row_and_name
from beamproof.screening.links import connected
from beamproof.screening.recopied import recopied_series
from beamproof.screening.repeats import SAME_TEST, Repeat, find_repeats
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import ORIGIN, Table

Parts = list[tuple[Dataset, pd.DataFrame]]  # datasets with their predictions
SERIES = "pooled.series"


@dataclass
class Pool:
    """`specimens` has every row of the datasets, with its `dataset`, and these:

    test           the same for all copies of one test
    identity       the same for all rows that may be one specimen, which no fold may part
    cluster        the same for all rows of one series; negative for the rows of a dataset whose series are unknown
    pooled.series  the name of that series, or ""

    `repeats` are the screening's findings on the repeats between the datasets, and between series.
    """

    name: str
    datasets: list[Dataset]
    specimens: pd.DataFrame
    repeats: Sequence[Sequence[Any]] = ()

    @property
    def title(self) -> str:
        return "the study's tests" if self.name == POOL else self.name

    @cached_property
    def table(self) -> Table:
        return as_arrays(self.specimens)

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        return {name: one for dataset in _largest_first(self.datasets) for name, one in dataset.quantities.items()}

    def sample(self, parts: Parts) -> Sample:
        """Of the copies of a test, each method keeps the first on which its prediction counts."""
        by_dataset = {dataset.name: predictions for dataset, predictions in parts}
        order = [dataset.name for dataset in _largest_first(self.datasets) if dataset.name in by_dataset]
        predictions = pd.concat([by_dataset[name] for name in order], ignore_index=True)
        predictions["position"] = positions_in(self.table, predictions)
        if self.specimens["test"].duplicated().any():
            copies = predictions.assign(test=self.table["test"][predictions["position"]])
            copies["unusable"] = ~is_counted(copies)
            kept = copies.sort_values("unusable", kind="stable").drop_duplicates(["method", "test"]).index
            predictions = predictions.loc[kept.sort_values()]
        sample = Sample(self.name, self.specimens, predictions, self.quantities)
        sample.table = self.table
        return sample


def _largest_first(datasets: Iterable[Dataset]) -> list[Dataset]:
    """Of two copies the one in the larger dataset is kept, since its series are the more complete."""
    return sorted(datasets, key=lambda dataset: (-len(dataset.specimens), dataset.name))


def stacked(datasets: Iterable[Dataset]) -> pd.DataFrame:
    frames = [dataset.specimens.assign(dataset=dataset.name) for dataset in _largest_first(datasets)]
    specimens = pd.concat(frames, ignore_index=True)
    return specimens.fillna({column: "" for column in specimens if column.startswith(ORIGIN)})


def pool_of(datasets: Sequence[Dataset], name: str = POOL) -> Pool:
    specimens = stacked(datasets)
    table, rows = as_arrays(specimens), range(len(specimens))
    quantities = Pool(name, list(datasets), specimens).quantities
    repeats = find_repeats(table, quantities, table["dataset"]) if len(datasets) > 1 else []
    copies, repeats = _one_to_one(repeats, table)

    position = {key: at for at, key in enumerate(zip(table["dataset"], table["row"].tolist(), strict=True))}
    within_datasets = [(position[table["dataset"][at], table["identity"][at]], at) for at in rows]
    between_datasets = [(pair.first, pair.second) for pair in repeats]
    specimens["test"] = list(connected(rows, copies).values())
    specimens["identity"] = list(connected(rows, between_datasets + within_datasets).values())
    table |= {column: specimens[column].to_numpy() for column in ("test", "identity")}
    series, same = series_of(table, copies)
    recopied = recopied_series(table, quantities, np.array(numbered(series, same)[0]))
    same += [(series[pairs[0][0]], series[pairs[0][1]]) for pairs in recopied]
    specimens["cluster"], specimens[SERIES] = numbered(series, same)
    findings = [*_findings(table, repeats, copies), *(_as_one_series(table, pairs) for pairs in recopied)]
    return Pool(name, list(datasets), specimens, findings)


def sample_of(dataset: Dataset, predictions: pd.DataFrame) -> Sample:
    """One dataset by itself."""
    return pool_of([dataset], dataset.name).sample([(dataset, predictions)])


def predicted_by(method: Method, pool: Pool) -> tuple[Parts, Text]:
    """With what the largest dataset lacks for that method."""
    found = {dataset.name: evaluate(dataset, [method], every=True) for dataset in pool.datasets}
    coverage = found[_largest_first(pool.datasets)[0].name][1]
    return [(dataset, found[dataset.name][0]) for dataset in pool.datasets], next(iter(coverage["reason"]), "")


def of_method(parts: Parts, id: str) -> Parts:
    return [(dataset, predictions[predictions["method"] == id]) for dataset, predictions in parts]


def _one_to_one(repeats: list[Repeat], table: Table) -> tuple[dict[tuple[int, int], None], list[Repeat]]:
    """The copies, and the repeats that still say something. Twins match each other's copies too, so each row keeps
    one partner per dataset: by name where it can, and else the closest."""

    def places(pair: Repeat) -> set[tuple[int, str]]:
        return {(pair.first, table["dataset"][pair.second]), (pair.second, table["dataset"][pair.first])}

    def distance(pair: Repeat) -> tuple[bool, int]:
        return table["specimen"][pair.first] != table["specimen"][pair.second], len(pair.differences)

    taken: set[tuple[int, str]] = set()
    copies: dict[tuple[int, int], None] = {}
    for pair in sorted(repeats, key=distance):
        if pair.certain and not places(pair) & taken:
            taken |= places(pair)
            copies[pair.first, pair.second] = None
    # Once each row has its partner, its likeness to that partner's twins says nothing.
    return copies, [pair for pair in repeats if (pair.first, pair.second) in copies or not places(pair) <= taken]


def _findings(table: Table, repeats: list[Repeat], copies: dict[tuple[int, int], None]) -> Iterator[tuple[Any, ...]]:
    for pair in repeats:
        here = (table["dataset"][pair.second], table["specimen"][pair.second], table["row"][pair.second])
        place = row_and_name(table["row"][pair.first], table["specimen"][pair.first])
        other = Note("{dataset}, {place}", dataset=table["dataset"][pair.first], place=place)
        if (pair.first, pair.second) in copies:
            yield *here, "repeat_across_datasets", COUNTED_ONCE, Note(SAME_TEST, other=other)
        if doubt := pair.doubt(other):
            yield *here, pair.check, FLAGGED, doubt


def _as_one_series(table: Table, twins: list[tuple[int, int]]) -> tuple[Any, ...]:
    first, second = twins[0]
    detail = Note(
        "{n} tests of its series match tests of '{other}' in every input, so the two are taken as one series",
        n=len({row for _, row in twins}),
        other=table["family"][first] or table["dataset"][first],
    )
    return table["dataset"][second], table["specimen"][second], table["row"][second], "recopied_series", FLAGGED, detail
