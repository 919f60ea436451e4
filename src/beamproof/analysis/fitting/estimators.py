"""Train a user's estimator, as scikit-learn's conventions ask."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from beamproof.basics.errors import InputError
from beamproof.basics.users_code import users_code
from beamproof.study.own_methods import describe
from beamproof.vocabulary.table import Table


class Estimator:
    """A user's, with the inputs of all its training tests."""

    def __init__(self, id: str, estimator: Any, inputs: Table, seed: int) -> None:
        self.id, self.estimator, self.names, self.seed = id, estimator, list(inputs), seed
        self.words = {name: sorted(set(values)) for name, values in inputs.items() if values.dtype == object}
        self.needs_names: bool | None = None  # known after the first training

    def trained(self, values: Table, targets: np.ndarray, groups: np.ndarray) -> Any:
        """A copy. An array is tried first, since an estimator of the user's own may index it."""
        problems = []
        for by_name in (False, True) if self.needs_names is None else (self.needs_names,):
            try:
                with users_code(), _seeded(self.seed):
                    estimator = self._prepared(groups)
                    estimator.fit(self._features(values, by_name), targets)
            except Exception as error:
                problems.append(describe(error))
            else:
                self.needs_names = by_name
                return estimator
        raise InputError(f"{self.id} could not be trained: " + " With named columns: ".join(dict.fromkeys(problems)))

    def output(self, estimator: Any, values: Table) -> np.ndarray:
        try:
            with users_code():
                return np.ravel(estimator.predict(self._features(values, bool(self.needs_names)))).astype(float)
        except Exception as error:
            raise InputError(f"{self.id} could not predict: {describe(error)}") from None

    def _features(self, values: Table, by_name: bool) -> np.ndarray | pd.DataFrame:
        if by_name:
            return pd.DataFrame({name: values[name] for name in self.names})
        columns = []
        for name in self.names:
            columns += [values[name] == word for word in self.words[name]] if name in self.words else [values[name]]
        return np.column_stack(columns).astype(float)

    def _prepared(self, groups: np.ndarray) -> Any:
        """With our seed wherever none is set. A splitter by groups is replaced by its splits, which reaches it at any
        depth; but within another search it would see only some of the tests."""
        from sklearn.base import clone

        estimator = clone(self.estimator, safe=False)
        settings = estimator.get_params() if hasattr(estimator, "get_params") else {}
        changes = {name: self.seed for name in settings if name.endswith("random_state") and settings[name] is None}
        searches = [name.removesuffix("cv") for name in settings if name.rpartition("__")[2] == "cv"]
        for place in searches:
            is_inner = any(place.startswith(other) for other in searches if other != place)
            if _splits_by_groups(splitter := settings[f"{place}cv"]) and not is_inner:
                changes[f"{place}cv"] = list(splitter.split(groups[:, None], groups=groups))  # type: ignore[assignment]
        if changes:
            estimator.set_params(**changes)
        return estimator


def _splits_by_groups(splitter: Any) -> bool:
    routing = splitter.get_metadata_routing() if hasattr(splitter, "get_metadata_routing") else None
    return bool(routing and routing.consumes("split", ["groups"]))


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """For an estimator that has no setting for it."""
    state = np.random.get_state()
    np.random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(state)
