"""Each test's prediction by a fit that has not seen it: one way, for formulas and learners alike."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

FOLDS = 10


class Model(Protocol):
    def __call__(self, inputs: dict[str, Any]) -> np.ndarray: ...

    def determines(self, rows: np.ndarray) -> bool:
        """Whether its training has settled all that the predictions of these tests need."""


class Trainer(Protocol):
    """`rows` are masks over its tests."""

    most_folds: int  # more groups than this are dealt into ten folds

    def fit(self, rows: np.ndarray) -> Model | None:
        """None where they are too few."""


@dataclass
class HeldOut:
    fold: np.ndarray  # for each test, the place in `models` of the one that has not seen it
    models: list[Callable[[dict[str, Any]], np.ndarray]]
    by_series: np.ndarray  # for each test, whether that model has seen nothing of its series either

    def predict(self, inputs: dict[str, Any], tests: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Each row of inputs, by the model that has not seen its one of these tests."""
        fold = self.fold[tests]
        predicted = np.empty(len(fold))
        for number in np.unique(fold):
            rows = fold == number
            predicted[rows] = self.models[number]({name: values[rows] for name, values in inputs.items()})
        return predicted


def folds(groups: np.ndarray, rows: np.ndarray, most: int, seed: int) -> list[np.ndarray]:
    """These rows in parts. Each group is a part, or where they are many they are dealt into ten."""
    labels = np.unique(groups[rows])
    if len(labels) <= most:
        return [rows & (groups == label) for label in labels]
    dealt = np.random.default_rng(seed).permutation(len(labels)) % FOLDS
    return [rows & np.isin(groups, labels[dealt == number]) for number in range(FOLDS)]


def cross_predict(trainer: Trainer, series: np.ndarray, specimens: np.ndarray, seed: int) -> HeldOut | None:
    """Each series is left out in turn. Where the others cannot carry the fit, or there are no others, its specimens
    are left out one at a time. None if even that fails: a figure from some of the tests would pass for one of all."""
    found = HeldOut(np.zeros(len(series), dtype=int), [], np.full(len(series), False))

    def hold_out(rows: np.ndarray) -> bool:
        model = trainer.fit(~np.isin(specimens, specimens[rows]))  # whatever may be a repeat goes with them
        if model is None or not model.determines(rows):
            return False
        found.fold[rows] = len(found.models)
        found.models.append(model)
        return True

    for rows in folds(series, np.full(len(series), True), trainer.most_folds, seed):
        if hold_out(rows):
            found.by_series[rows] = True
        elif not all(map(hold_out, folds(specimens, rows, trainer.most_folds, seed))):
            return None
    return found
