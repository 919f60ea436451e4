"""What the last run worked out for each method, so that an edit to one formula does not redo the others."""

import hashlib
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd

from beamproof.analysis.sample import Sample
from beamproof.analysis.tables import Row
from beamproof.basics.files import write_text
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_ours
from beamproof.reading.dataset import Dataset

Arguments = ParamSpec("Arguments")
Kind = TypeVar("Kind", bound=Row)


class Memory:
    """This one keeps nothing."""

    def rows(
        self, make: Callable[Arguments, Iterable[Kind]], *arguments: Arguments.args, **named: Arguments.kwargs
    ) -> list[Kind]:
        """The rows of a function that reads only one method's predictions."""
        return list(make(*arguments, **named))


class StoredMemory(Memory):
    """Keeps rows under a checksum of the call. Datasets enter it by name, so the file's own name must change with
    them, and with the package's code. `own_code` is a checksum of the user's method files."""

    def __init__(self, file: Path, own_code: str, kinds: Iterable[type[Row]]) -> None:
        self.file, self.own_code, self.kinds = file, own_code, {kind.TABLE: kind for kind in kinds}
        self.used: dict[str, str] = {}
        try:
            self.stored: dict[str, str] = json.loads(file.read_bytes())
        except (OSError, ValueError):
            self.stored = {}

    def rows(
        self, make: Callable[Arguments, Iterable[Kind]], *arguments: Arguments.args, **named: Arguments.kwargs
    ) -> list[Kind]:
        key = self._checksum([make.__qualname__, arguments, named])
        if key not in self.stored:
            made = [(row.TABLE, vars(row)) for row in make(*arguments, **named)]
            self.stored[key] = json.dumps(made, default=lambda number: number.item())
        self.used[key] = self.stored[key]
        # Fresh rows are read back too, so that a rerun cannot differ from a first run.
        return cast(list[Kind], [self.kinds[table](**values) for table, values in json.loads(self.used[key])])

    def save(self) -> None:
        write_text(self.file, json.dumps(self.used))

    def _checksum(self, value: Any) -> str:
        return hashlib.sha256(json.dumps(value, default=self._known_by).encode()).hexdigest()[:32]

    def _known_by(self, value: Any) -> Any:
        match value:
            case Method():
                return [value.id, "" if is_ours(value) else self.own_code]
            case Sample() | Dataset():
                return value.name
            case pd.DataFrame():  # one method's predictions
                return [value[column].to_numpy() for column in ("position", "row", "ratio") if column in value]
            case np.ndarray():
                return hashlib.sha256(value.tobytes()).hexdigest()
        return repr(value)
