"""Specimens with their predictions: of one dataset, or pooled so that each test counts once."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import counted, is_counted
from beamproof.basics.notes import Note
from beamproof.reading.dataset import COUNTED_ONCE, FLAGGED, SCREENING_COLUMNS, Dataset, as_arrays, row_and_name
from beamproof.screening.links import connected, hubs
from beamproof.screening.pairs import SAME_VALUE
from beamproof.screening.repeats import SAME_TEST, Repeat, find_repeats
from beamproof.screening.series import families, is_inferred
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import ORIGIN, Table

Parts = list[tuple[Dataset, pd.DataFrame]]  # datasets with their predictions


@dataclass
class Sample:
    """`specimens` has the columns of a dataset, and these:

    test      the same for all copies of one test
    identity  the same for all rows that may be one specimen, which no fold may part
    cluster   the same for all rows of one series; negative for the rows of a dataset whose series are unknown

    `predictions` has the column `position`: its row in `specimens`.
    """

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

    def count_series(self, positions: np.ndarray) -> int:
        """0 where they are unknown."""
        series = set(self.table["cluster"][positions])
        return 0 if len(series) == 1 and min(series) < 0 else len(series)

    def groups(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The series and the specimen of each row."""
        return self.table["cluster"][positions], self.table["identity"][positions]


def combine(name: str, parts: Parts) -> tuple[Sample, pd.DataFrame]:
    """The sample of some datasets, and the screening's findings on the repeats between them."""
    # Of two copies the one in the larger dataset is kept, since its series are the more complete.
    parts = sorted(parts, key=lambda part: (-len(part[0].specimens), part[0].name))
    quantities = {name: quantity for dataset, _ in parts for name, quantity in dataset.quantities.items()}
    specimens = pd.concat([dataset.specimens.assign(dataset=dataset.name) for dataset, _ in parts], ignore_index=True)
    specimens = specimens.fillna({column: "" for column in specimens if column.startswith(ORIGIN)})
    table = as_arrays(specimens)
    keys = list(zip(table["dataset"], table["row"].tolist(), strict=True))
    position = {key: index for index, key in enumerate(keys)}
    rows = range(len(keys))

    repeats = find_repeats(table, quantities, table["dataset"]) if len(parts) > 1 else []
    copies, repeats = _one_to_one(repeats, table)
    alike = [(pair.first, pair.second) for pair in repeats]
    alike += [
        (position[key[0], first], row) for row, (key, first) in enumerate(zip(keys, table["identity"], strict=True))
    ]
    identity = connected(rows, alike)
    specimens["test"] = list(connected(rows, copies).values())
    specimens["identity"] = list(identity.values())
    specimens["cluster"] = _clusters(table, copies)

    predictions = pd.concat([predictions for _, predictions in parts], ignore_index=True)
    predictions["position"] = positions_in(table, predictions)
    if copies:
        order = predictions.assign(test=specimens["test"].to_numpy()[predictions["position"]])
        order["unusable"] = ~is_counted(order)
        kept = order.sort_values("unusable", kind="stable").drop_duplicates(["method", "test"]).index
        predictions = predictions.loc[kept.sort_values()]

    findings: list[tuple[object, ...]] = []
    for pair in repeats:
        here = (table["dataset"][pair.second], table["specimen"][pair.second], table["row"][pair.second])
        place = row_and_name(table["row"][pair.first], table["specimen"][pair.first])
        other = Note("{dataset}, {place}", dataset=table["dataset"][pair.first], place=place)
        if (pair.first, pair.second) in copies:
            findings.append((*here, "repeat_across_datasets", COUNTED_ONCE, Note(SAME_TEST, other=other)))
        if doubt := pair.doubt(other):
            findings.append((*here, pair.check, FLAGGED, doubt))
    return Sample(name, specimens, predictions, quantities), pd.DataFrame(findings, columns=SCREENING_COLUMNS)


def positions_in(table: Table, predictions: pd.DataFrame) -> np.ndarray:
    located = pd.MultiIndex.from_arrays([table["dataset"], table["row"]])
    return located.get_indexer(pd.MultiIndex.from_frame(predictions[["dataset", "row"]]))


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


def _clusters(table: Table, copies: Collection[tuple[int, int]]) -> list[int]:
    """A copy takes the series of a partner that knows it better; partners that know it equally well join theirs."""
    spelt = families([family for family in table["family"] if not is_inferred(family)], [])
    named = [spelt.get(family, "") for family in table["family"]]
    surveys = hubs((named[first], named[second]) for first, second in copies if named[first] and named[second])
    # A survey's label, like an inferred series, may span several series.
    sureness = [
        2 if name and name not in surveys else 1 if family else 0
        for name, family in zip(named, table["family"], strict=True)
    ]

    unknown = {dataset: f"\0{dataset}" for dataset in table["dataset"]}
    own = [
        name or family or unknown[dataset]
        for name, family, dataset in zip(named, table["family"], table["dataset"], strict=True)
    ]
    partners = sorted(
        (pair for first, second in copies for pair in ((first, second), (second, first))),
        key=lambda pair: sureness[pair[1]],
    )
    lent = {row: own[other] for row, other in partners if sureness[other] > sureness[row]}
    votes: dict[str, list[int]] = defaultdict(list)
    for row in lent:
        if is_inferred(own[row]):
            votes[own[row]].append(row)

    def by_its_block(row: int) -> str:
        """A block of like rows may run on into another series, so only copies of its own width or steel speak."""
        columns = [table[name] for name in ("b", "db", "fy") if name in table]
        alike = [
            lent[other]
            for other in votes[own[row]]
            if not columns
            or any(abs(values[other] / values[row] - 1) < SAME_VALUE for values in columns if values[row] > 0)
        ]
        return Counter(alike).most_common(1)[0][0] if alike else own[row]

    names = [lent.get(row) or by_its_block(row) for row in range(len(own))]
    links = [(names[first], names[second]) for first, second in copies if sureness[first] == sureness[second]]
    merged = connected(names, links)
    numbers = {name: -1 - number if name in unknown.values() else number for number, name in enumerate(merged)}
    return [numbers[merged[name]] for name in names]


def sample_of(dataset: Dataset, predictions: pd.DataFrame) -> Sample:
    return combine(dataset.name, [(dataset, predictions)])[0]


def contributors(parts: Parts) -> dict[str, Parts]:
    """For each measured quantity, the datasets that have tests of it, with their predictions of it."""
    found: dict[str, Parts] = {}
    for dataset, predictions in parts:
        for quantity in counted(predictions)["quantity"].unique():
            found.setdefault(quantity, []).append((dataset, predictions[predictions["quantity"] == quantity]))
    return dict(sorted(found.items()))


def of_method(parts: Parts, id: str) -> Parts:
    return [(dataset, predictions[predictions["method"] == id]) for dataset, predictions in parts]


def pool(parts: Parts) -> tuple[Sample, pd.DataFrame]:
    return combine(POOL, parts)
