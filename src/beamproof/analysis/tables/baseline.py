"""Save the state of a study, and say what has changed since."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import isclose
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from beamproof.analysis.tables.rows import ChangeRow, CoefficientRow, SummaryRow
from beamproof.analysis.tables.storing import Tables
from beamproof.basics.errors import InputError
from beamproof.basics.files import write_text
from beamproof.basics.notes import note_in
from beamproof.reading.dataset import Dataset
from beamproof.study.folder import POOL
from beamproof.vocabulary.table import DERIVED, ORIGIN

FORMAT = 1
Values = dict[str, float | str]  # a specimen's given values, by their labels
Figures = dict[str, dict[str, float]]  # by kind and item


class State(NamedTuple):
    """Both by dataset."""

    specimens: dict[str, dict[str, Values]]
    figures: dict[str, Figures]


def item_of(row: CoefficientRow) -> str:
    return f"{row.fit}: {row.coefficient}"


def state_of(datasets: list[Dataset], tables: Tables) -> State:
    figures: dict[str, Figures] = {}

    def record(dataset: str, kind: str, item: str, value: float) -> None:
        if pd.notna(value):
            figures.setdefault(dataset, {}).setdefault(kind, {})[item] = float(value)

    for summary in SummaryRow.read(tables):
        if summary.subset == "all":
            for kind, value in (("n", summary.n), ("mean", summary.mean), ("cov", summary.cov)):
                record(summary.dataset, kind, summary.method, value)
    for row in CoefficientRow.read(tables):
        record(row.dataset, "coefficient", item_of(row), row.estimate)
    return State({dataset.name: _specimens(dataset) for dataset in datasets}, figures)


def _specimens(dataset: Dataset) -> dict[str, Values]:
    """The given values of each specimen, in display units, under a name that survives sorting the rows."""
    records = dataset.specimens.to_dict("records")
    quantities = {name: quantity for name, quantity in dataset.quantities.items() if ORIGIN + name in dataset.specimens}
    specimens, seen = {}, Counter[str]()
    for record in records:
        name = record["specimen"] + (f" ({record['series']})" if record["series"] else "")
        seen[name] += 1
        values = {
            quantity.label: record[key] if quantity.is_text else float(f"{record[key] / quantity.scale:.10g}")
            for key, quantity in quantities.items()
            if pd.notna(record[key]) and not note_in(record[ORIGIN + key], DERIVED)
        }
        states = {state: "yes" for state in ("excluded", "lower_bound") if record[state]}
        specimens[name + (f" #{seen[name]}" if seen[name] > 1 else "")] = values | states
    return specimens


def save(state: State, path: Path) -> None:
    write_text(path, json.dumps({"format": FORMAT} | state._asdict(), ensure_ascii=False))


def load(path: Path) -> State:
    try:
        stored = json.loads(path.read_bytes())
        version, state = stored["format"], State(stored["specimens"], stored["figures"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path.name} is damaged. Restore it, or delete it and run 'beamproof baseline'.") from None
    if version != FORMAT:
        raise InputError(f"{path.name} has format {version}, and this release reads {FORMAT}. Upgrade beamproof.")
    return state


def changes(before: State, after: State) -> pd.DataFrame:
    rows: list[ChangeRow] = []
    for dataset in sorted({*before.specimens, *after.specimens}):
        rows += _changed_specimens(dataset, before.specimens.get(dataset, {}), after.specimens.get(dataset, {}))
    for dataset in sorted({*before.figures, *after.figures}):
        for kind in ("n", "mean", "cov", "coefficient"):
            old, new = (state.figures.get(dataset, {}).get(kind, {}) for state in (before, after))
            rows += _changed_figures(dataset, kind, old, new)
    # The pool of one dataset is that dataset, so its changes would stand twice.
    for item in {row.item for row in rows if row.dataset == POOL}:
        pooled = [replace(row, dataset="") for row in rows if (row.dataset, row.item) == (POOL, item)]
        for dataset in {row.dataset for row in rows if row.item == item} - {POOL}:
            if pooled == [replace(row, dataset="") for row in rows if (row.dataset, row.item) == (dataset, item)]:
                rows = [row for row in rows if (row.dataset, row.item) != (POOL, item)]
    return ChangeRow.frame(rows)


def _changed_specimens(dataset: str, old: dict[str, Values], new: dict[str, Values]) -> Iterator[ChangeRow]:
    for name in old | new:
        if name not in old or name not in new:
            yield ChangeRow(dataset=dataset, kind="specimen", item=name, change="added" if name in new else "removed")
        elif keys := [key for key in old[name] | new[name] if old[name].get(key) != new[name].get(key)]:
            before, after = ("; ".join(f"{key} = {side[name].get(key, 'none')}" for key in keys) for side in (old, new))
            yield ChangeRow(dataset=dataset, kind="specimen", item=name, change="changed", before=before, after=after)


def _changed_figures(dataset: str, kind: str, old: dict[str, float], new: dict[str, float]) -> Iterator[ChangeRow]:
    tolerance = 1e-4 if kind == "coefficient" else 1e-6  # an optimiser's last digits differ between releases
    for item in old | new:
        if item not in old or item not in new or not isclose(old[item], new[item], rel_tol=tolerance):
            change = "added" if item not in old else "removed" if item not in new else "changed"
            before, after = (f"{side[item]:.6g}" if item in side else "" for side in (old, new))
            yield ChangeRow(dataset=dataset, kind=kind, item=item, change=change, before=before, after=after)
