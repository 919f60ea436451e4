"""Datasets to and from the DataFrames of a notebook."""

import warnings
from functools import cache

import numpy as np
import pandas as pd

from beamproof.analysis.pool.pooling import SERIES, Pool, pool_of, stacked
from beamproof.analysis.pool.series import as_named, numbered
from beamproof.analysis.pool.study_pools import POOLED
from beamproof.basics.errors import InputError
from beamproof.basics.frames import in_words
from beamproof.basics.notes import Note
from beamproof.reading.dataset import Dataset, Provenance, as_arrays, as_specimens
from beamproof.reading.description import Description
from beamproof.reading.files.cells import sheet_of_columns
from beamproof.reading.ingest import from_sheets
from beamproof.reading.values.columns import as_text
from beamproof.screening.long_curves import thinned
from beamproof.screening.screen import screen
from beamproof.screening.series import assign_families, is_inferred
from beamproof.study.folder import POOL
from beamproof.vocabulary.derivations import derive
from beamproof.vocabulary.table import ANY_ASSUMED, DERIVED, MEASURED, ORIGIN, Table, is_derived, present, put

OUR_COLUMNS = ("row", "identity", "family", "excluded", "lower_bound", "flags")


def announced(dataset: Dataset) -> Dataset:
    for doubt in dataset.provenance.doubts:
        warnings.warn(f"{dataset.provenance.file}, {doubt.text}", stacklevel=3)
    return dataset


def as_frame(dataset: Dataset) -> pd.DataFrame:
    frame = in_words(dataset.specimens)
    frame.attrs = {"dataset": dataset.name, "declared": dataset.provenance.model_dump()["declared"]}
    frame.attrs["not_read"] = str(dataset.provenance.not_read())
    frame.attrs["families"] = dict(zip(frame["series"], frame["family"], strict=True))
    return frame


def pool_from_frame(frame: pd.DataFrame) -> Pool:
    """A pool that we made keeps its series and its repeats as they stand, however it was filtered."""
    if POOLED not in frame.attrs or not {*OUR_COLUMNS, "dataset", "series"} <= set(frame):
        dataset = from_frame(frame)
        return pool_of([dataset], dataset.name)
    if frame.empty:
        raise InputError("The DataFrame has no rows. Choose some tests.")
    datasets = []
    for name, rows in frame.groupby("dataset", sort=False):
        rows = rows.drop(columns=["dataset", *(one for one in rows if one != "series" and rows[one].isna().all())])
        rows.attrs = {"dataset": name, "declared": frame.attrs[POOLED].get(name, {})}
        datasets.append(from_frame(rows.reset_index(drop=True)))
    specimens = stacked(datasets)
    given = frame.set_index(["dataset", "row"]).loc[pd.MultiIndex.from_frame(specimens[["dataset", "row"]])]
    specimens["test"], specimens["identity"] = specimens.index, given["identity"].to_numpy()
    series = as_named(specimens["series"].tolist(), specimens["dataset"].tolist())
    specimens["cluster"], specimens[SERIES] = numbered(series)
    return Pool(POOL, datasets, specimens)


def from_frame(frame: pd.DataFrame) -> Dataset:
    """A frame that we made, perhaps filtered or edited; or any other, which is read like a file, by its headers."""
    if not set(OUR_COLUMNS) <= set(frame):
        columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
        sheet = sheet_of_columns(list(map(str, frame)), columns)
        return announced(thinned(screen(from_sheets("table", "the DataFrame", [sheet], Description()))))
    if frame["row"].duplicated().any():
        raise InputError(
            "The DataFrame joins several tables. Evaluate each by itself, or take them from read_study, which counts "
            "repeats once."
        )

    dataset = Dataset(
        frame.attrs.get("dataset", "table"), frame, provenance=Provenance(declared=frame.attrs.get("declared", {}))
    )
    table, earlier = as_arrays(frame), {}
    for name, quantity in dataset.quantities.items():
        if name not in table:
            table.pop(ORIGIN + name, None)
        elif name not in ("specimen", "series"):
            table[name] = table[name] if quantity.is_text else table[name].astype(float)
            stated = zip(present(table[name]), table.get(ORIGIN + name, [""] * len(frame)), strict=True)
            table[ORIGIN + name] = np.array([_origin(text) if known else "" for known, text in stated], dtype=object)
            if (derived := is_derived(table, name)).any():
                earlier[name] = np.where(derived, table[name], np.nan)
                put(table, name, derived, np.nan, "")
    derive(table, dataset.provenance.declared)
    # After an edit, a derived column and its source disagree, and we cannot know which of them was meant.
    stale = [name for name, old in earlier.items() if (~np.isnan(old) & ~np.isclose(old, table[name])).any()]
    if stale:
        raise InputError(
            f"The derived columns {stale} no longer follow from the given ones. Edit given columns only (the "
            f"'{ORIGIN}' columns say which), and drop these so that they are derived anew."
        )
    table["identity"] = frame.groupby("identity")["row"].transform("first").to_numpy()
    table["series"] = np.array(
        [as_text(label) if pd.notna(label) else "" for label in table.get("series", [""] * len(frame))], dtype=object
    )
    table["family"] = _families(dataset.name, table, frame.attrs.get("families", {}))
    dataset.specimens = as_specimens(table)
    return thinned(dataset)


@cache
def _origin(text: str | None) -> Note:
    """A frame gives each origin in words, and its first words are its kind."""
    for kind in (*ANY_ASSUMED, DERIVED, MEASURED):
        if text and text.startswith(start := kind.format(how="")):
            return Note(kind, how=text.removeprefix(start))
    return Note(MEASURED, how="set in the DataFrame")


def _families(name: str, table: Table, as_read: dict[str, str]) -> np.ndarray:
    """From `series` as it stands now. What the whole table showed about its labels and blocks still holds."""
    first = {as_read[label]: label for label in table["series"] if label in as_read}
    sharing = [(label, first[as_read[label]]) for label in set(table["series"]) & set(as_read)]
    still_inferred = (table["series"] == "") & np.array([is_inferred(family) for family in table["family"]], dtype=bool)
    return np.where(still_inferred, table["family"], assign_families(name, table, sharing))
