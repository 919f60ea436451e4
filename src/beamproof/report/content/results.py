"""Everything that a run has worked out, as the chapters read it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from beamproof.analysis import sample
from beamproof.analysis.brief import Brief
from beamproof.analysis.evaluation import no_predictions
from beamproof.analysis.rows import FitRow, RankingRow, SummaryRow, ValidationRow
from beamproof.analysis.tables import Row, Tables, complete, merge
from beamproof.reading.dataset import Dataset
from beamproof.report.content.contribution import Contribution
from beamproof.report.figures import plots
from beamproof.study.folder import POOL, Study
from beamproof.vocabulary.subjects import SUBJECTS, Subject

Kind = TypeVar("Kind", bound=Row)
POOLED_TABLES = ("summary", "ranking", "comparisons", "trends", "scatter", "design_values")


class Results:
    def __init__(
        self,
        study: Study,
        brief: Brief,
        evaluated: list[tuple[Dataset, pd.DataFrame]],
        tables: Tables,
        contributions: Sequence[Contribution],
    ) -> None:
        self.study, self.brief, self.methods, self.contributions = study, brief, brief.methods, contributions
        self.datasets = [dataset for dataset, _ in evaluated]
        self.predictions = pd.concat([no_predictions(), *(table for _, table in evaluated)], ignore_index=True)
        self.parts = sample.contributors(evaluated)
        self.colours = plots.colours(study.all_methods.values())
        # Where one dataset alone has tests of a quantity, its results are also those of the pool.
        alone = [quantity for quantity, parts in self.parts.items() if len(parts) == 1]
        copies = {
            name: tables[name][tables[name]["quantity"].isin(alone)].assign(dataset=POOL)
            for name in POOLED_TABLES
            if name in tables
        }
        self.tables = complete(merge([tables, copies]), brief.tables)
        self._records: dict[type[Row], list[Any]] = {}
        self._indexes: dict[tuple[object, ...], dict[tuple[object, ...], list[Any]]] = {}

    @cached_property
    def samples(self) -> dict[str, sample.Sample]:
        """The pooled tests of each quantity that has any, in the order of the chapters."""
        order = [quantity for quantity in dict.fromkeys([*SUBJECTS, *self.parts]) if quantity in self.parts]
        return {quantity: sample.pool(self.parts[quantity])[0] for quantity in order}

    def subject(self, quantity: str) -> Subject:
        known = self.samples[quantity].quantities if quantity in self.samples else {}
        return self.brief.subject(quantity, known)

    def dataset_names(self, quantity: str) -> list[str]:
        return [dataset.name for dataset, _ in self.parts.get(quantity, [])]

    def rows(self, table: type[Kind], **equal: object) -> list[Kind]:
        """The rows of a table whose columns have these values."""
        key = (table, *equal)
        if key not in self._indexes:
            if table not in self._records:
                self._records[table] = table.read(self.tables)
            index = self._indexes[key] = defaultdict(list)
            for row in self._records[table]:
                index[tuple(getattr(row, column) for column in equal)].append(row)
        return self._indexes[key][tuple(equal.values())]

    def ranking(self, quantity: str, subset: str = "all", dataset: str = POOL) -> list[RankingRow]:
        return self.rows(RankingRow, quantity=quantity, dataset=dataset, subset=subset)

    def summaries(self, quantity: str, subset: str = "all", dataset: str = POOL) -> dict[str, SummaryRow]:
        """By method: the ranked ones first, from the least scatter up."""
        rank = {row.method: row.rank for row in self.ranking(quantity, "all", dataset)}
        rows = self.rows(SummaryRow, quantity=quantity, dataset=dataset, subset=subset)
        return {row.method: row for row in sorted(rows, key=lambda row: rank.get(row.method, len(rank) + 1))}

    def is_in_sample(self, id: str, quantity: str) -> bool:
        """Whether a method was fitted to some of the tests that judge it here."""
        return self.methods[id].fitted_to in self.dataset_names(quantity)

    def marked(self, id: str, quantity: str) -> str:
        return f"{id} †" if self.is_in_sample(id, quantity) else id

    def held_out(self, fit: str, dataset: str) -> ValidationRow | None:
        """The strictest cross-validation of a refit."""
        schemes = {row.scheme: row for row in self.rows(ValidationRow, fit=fit, dataset=dataset)}
        return schemes.get("by_series") or schemes.get("by_specimen")

    def main_refits(self, quantity: str) -> list[FitRow]:
        """Each refit on the pool if it was made there, else on each of its datasets."""
        rows = self.rows(FitRow, quantity=quantity)
        pooled = {row.fit for row in rows if row.dataset == POOL}
        return [row for row in rows if row.dataset == POOL or row.fit not in pooled]
