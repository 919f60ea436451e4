"""Result tables: from rows and back, merged, and stored between the steps."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import ClassVar, Self

import pandas as pd

from beamproof.basics.files import replacing
from beamproof.basics.frames import load_table, save_table

Tables = dict[str, pd.DataFrame]


@dataclass(kw_only=True)
class Row:
    """A row of the table named TABLE. A field is a column, of its own name unless its metadata give another."""

    TABLE: ClassVar[str]

    @classmethod
    def columns(cls) -> dict[str, str]:
        return {entry.name: entry.metadata.get("column", entry.name) for entry in fields(cls)}

    @classmethod
    def frame(cls, rows: Iterable[Self] = ()) -> pd.DataFrame:
        columns = cls.columns()
        return pd.DataFrame([[getattr(row, name) for name in columns] for row in rows], columns=list(columns.values()))

    @classmethod
    def read(cls, tables: Tables) -> list[Self]:
        columns = cls.columns()
        values = [tables[cls.TABLE][column].tolist() for column in columns.values()] if cls.TABLE in tables else []
        return [cls(**dict(zip(columns, row, strict=True))) for row in zip(*values, strict=True)]


def tabulate(rows: Iterable[Row]) -> Tables:
    by_kind: dict[type[Row], list[Row]] = defaultdict(list)
    for row in rows:
        by_kind[type(row)].append(row)
    return {kind.TABLE: kind.frame(own) for kind, own in by_kind.items()}


def merge(parts: Iterable[Tables]) -> Tables:
    parts = list(parts)
    names = dict.fromkeys(name for part in parts for name in part if len(part[name]))
    return {
        name: pd.concat([part[name] for part in parts if len(part.get(name, ()))], ignore_index=True) for name in names
    }


def complete(tables: Tables, kinds: Iterable[type[Row]]) -> Tables:
    """A table of each kind, the empty ones too."""
    return {kind.TABLE: tables[kind.TABLE] if kind.TABLE in tables else kind.frame() for kind in kinds}


def save(tables: Tables, folder: Path) -> None:
    with replacing(folder) as partial:
        partial.mkdir()
        for name, table in tables.items():
            save_table(table, partial / f"{name}.parquet")


def load(folder: Path) -> Tables:
    return {path.stem: load_table(path)[0] for path in sorted(folder.glob("*.parquet"))}
