"""What the last run worked out for each built-in method, so that an edit to one formula does not redo the others."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
from pydantic import BaseModel

from beamproof.analysis.pool.pooling import Pool
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.storing import Row
from beamproof.basics.files import checksum, write_text
from beamproof.basics.notes import Note, from_json, to_json
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_ours
from beamproof.reading.description import description_path

Kind = TypeVar("Kind", bound=Row)


class Memory:
    """This one keeps nothing."""

    def rows(self, method: Method, make: Callable[..., Iterable[Kind]], *arguments: Any) -> list[Kind]:
        """The rows of a function about one method."""
        return list(make(*arguments))


class StoredMemory(Memory):
    """Keeps rows under a checksum of the whole content of their function's arguments. Its file must belong to one
    version of the program."""

    def __init__(self, file: Path, kinds: Iterable[type[Row]]) -> None:
        self.file, self.kinds = file, {kind.TABLE: kind for kind in kinds}
        self.used: dict[str, str] = {}
        self._known: dict[int, tuple[Any, str]] = {}  # each object is held, so that its id stays its own
        try:
            self.stored: dict[str, str] = json.loads(file.read_bytes())
        except (OSError, ValueError):
            self.stored = {}

    def rows(self, method: Method, make: Callable[..., Iterable[Kind]], *arguments: Any) -> list[Kind]:
        if not is_ours(method):
            return list(make(*arguments))
        # The function does not see the other methods' predictions, so it cannot depend on them.
        own = [argument.only(method.id) if isinstance(argument, Sample) else argument for argument in arguments]
        key = self._checksum([make.__module__, make.__qualname__, own])
        if key not in self.stored:
            made = [(row.TABLE, vars(row)) for row in make(*own)]
            self.stored[key] = to_json(made)
        self.used[key] = self.stored[key]
        # Fresh rows are read back too, so that a rerun cannot differ from a first run.
        return cast(list[Kind], [self.kinds[table](**values) for table, values in from_json(self.used[key])])

    def save(self) -> None:
        write_text(self.file, json.dumps(self.used))

    def _checksum(self, value: Any) -> str:
        return hashlib.sha256(json.dumps(value, default=self._known_by).encode()).hexdigest()[:32]

    def _known_by(self, value: Any) -> str:
        if id(value) not in self._known:
            self._known[id(value)] = value, self._checksum(_content(value))
        return self._known[id(value)][1]


def _content(value: Any) -> Any:
    match value:
        case Method() if is_ours(value):
            return value.id
        case Pool():  # it follows from its datasets
            return value.datasets
        case pd.DataFrame():
            return {name: _content(column.to_numpy()) for name, column in value.items()}
        case np.ndarray() if value.dtype != object:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
        case np.ndarray():
            codes, distinct = pd.factorize(value)
            return [_content(codes), to_json(distinct.tolist())]
        case np.generic() | Note():
            return to_json(value)
        case BaseModel():
            return value.model_dump()
        case Path():  # a table
            return [(path.name, checksum(path)) for path in (value, description_path(value)) if path]
        case _ if is_dataclass(value):
            return {field.name: getattr(value, field.name) for field in fields(value)}
    raise TypeError(f"The content of {value!r} is not known, so no result can be kept under it.")
