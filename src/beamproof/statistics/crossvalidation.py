"""Predictions for tests that the fit has not seen."""

from collections.abc import Sequence

import numpy as np

from beamproof.statistics.clusters import Clusters
from beamproof.statistics.fitting import Problem, jacobian_at, solve

MOST_LEFT_OUT_SINGLY = 100
FOLDS = 10


def folds(clusters: Clusters, seed: int, most_singly: int = MOST_LEFT_OUT_SINGLY) -> np.ndarray:
    """A fold for each test. Clusters stay whole: each is a fold, or where they are many they are dealt into ten."""
    if clusters.size <= most_singly:
        return clusters.codes
    return (np.random.default_rng(seed).permutation(clusters.size) % FOLDS)[clusters.codes]


def held_out(problem: Problem, fold: np.ndarray, also_from: Sequence[np.ndarray] = ()) -> np.ndarray | None:
    """Each test's prediction by a fit to the other folds, or None if some fold leaves too few tests."""
    predicted = np.full(len(fold), np.nan)
    for number in np.unique(fold):
        training = fold != number
        if (training & ~problem.censored).sum() <= len(problem.start):
            return None
        predicted[~training] = problem.model(solve(problem, training, also_from).estimate)[~training]
    return predicted


def _open_directions(problem: Problem, estimate: np.ndarray, training: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The Jacobian in unit columns, and the moves of the coefficients that change no training test's prediction."""
    jacobian = jacobian_at(problem, estimate / problem.scale)
    length = np.linalg.norm(jacobian, axis=0)
    unit = jacobian / np.where(length > 1e-6, length, np.inf)
    _, singular, directions = np.linalg.svd(unit[training], full_matrices=False)
    return unit, directions[singular < 1e-5]


def left_open(problem: Problem, estimate: np.ndarray, training: np.ndarray) -> np.ndarray:
    """Which coefficients the training tests do not determine."""
    return np.linalg.norm(_open_directions(problem, estimate, training)[1], axis=0) > 1e-3


def rests_on_its_start(problem: Problem, estimate: np.ndarray, training: np.ndarray) -> np.ndarray:
    """Whether each test's prediction needs such a coefficient, which the fit has left at its start."""
    unit, directions = _open_directions(problem, estimate, training)
    return np.linalg.norm(unit @ directions.T, axis=1) > 1e-3
