"""Tables with notes: stored between the steps, and worded for users. Notes stand in the columns of type object."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from beamproof.basics.files import replacing
from beamproof.basics.notes import from_json, note_in, to_json


def _each(column: pd.Series, change: Callable[[Any], Any]) -> pd.Series:
    """Changes each distinct value once."""
    codes, values = column.factorize()
    return pd.Series(np.array([*map(change, values), None], dtype=object)[codes], column.index, dtype=object)


def _with_notes(table: pd.DataFrame) -> list[str]:
    return [name for name, kind in table.dtypes.items() if kind == np.dtype(object)]


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{name: _each(table[name], str).astype("str") for name in _with_notes(table)})


def noted(column: pd.Series, kind: str) -> np.ndarray:
    """Which cells hold a note of this kind."""
    return np.array([note_in(text, kind) is not None for text in column.tolist()], dtype=bool)


def save_table(table: pd.DataFrame, path: Path, about: Any = None) -> None:
    names = _with_notes(table)
    stored = table.assign(**{name: _each(table[name], to_json).astype("category") for name in names})
    stored.attrs = {"beamproof": to_json([names, about])}
    with replacing(path) as temporary:
        stored.to_parquet(temporary, index=False)


def load_table(path: Path) -> tuple[pd.DataFrame, Any]:
    table = pd.read_parquet(path, thrift_string_size_limit=2**31 - 1)  # `about` may hold a finding for each row
    names, about = from_json(table.attrs.pop("beamproof"))
    return table.assign(**{name: _each(table[name], from_json) for name in names}), about
