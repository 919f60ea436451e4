"""A learner's scatter by three ways of judging it, and what it relies on."""

from collections.abc import Callable, Iterator

import numpy as np

from beamproof.analysis.learners.training import BY_SERIES, Fitted, Model
from beamproof.analysis.tables.verdict_rows import ImportanceRow, LearnerRow
from beamproof.basics.notes import Note
from beamproof.methods.base import Method
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.crossvalidation import FOLDS, folds
from beamproof.statistics.summary import cov, errors_of

IN_SAMPLE, RANDOM_FOLDS, SERIES_FOLDS = "in_sample", "random_folds", "series_folds"
SHUFFLES = 5
NOTES = {
    IN_SAMPLE: Note("it has seen these tests: do not quote this"),
    RANDOM_FOLDS: Note("it has seen other tests of the same series, so this holds for those series only"),
    SERIES_FOLDS: Note("the figure to quote for these tests: each series is new to the model that predicts it"),
}


def learner_rows(method: Method) -> Iterator[LearnerRow | ImportanceRow]:
    """On its training tests."""
    assert method.learning
    model: Model = method.learning.model
    ways: dict[str, tuple[np.ndarray, Callable[[int], Fitted]]] = {
        IN_SAMPLE: (np.zeros(len(model.fold), dtype=int), lambda _: model.whole),
        RANDOM_FOLDS: (model.fold, model.without),
    }
    if model.scheme == BY_SERIES:
        at_random = folds(clusters_of(model.specimens, "specimen"), model.seed, most_singly=FOLDS)
        ways[RANDOM_FOLDS] = at_random, lambda number: model.train(at_random != number)
        ways[SERIES_FOLDS] = model.fold, model.without
    scale = model.sample.quantities[method.predicts].scale
    for scheme, (fold, fitted) in ways.items():
        predicted = model.predicted_by_fold(fold, fitted)
        ratios, errors = model.measured / predicted, errors_of(model.measured, predicted)
        yield LearnerRow(
            method=method.id,
            scheme=scheme,
            folds=0 if scheme == IN_SAMPLE else len(set(fold)),
            n=model.sample.count(model.positions, method.predicts),
            series=model.sample.count_series(model.positions),
            mean=ratios.mean(),
            cov=cov(ratios),
            rmse=errors.rmse / scale,
            mae=errors.mae / scale,
            r2=errors.r2,
            quantity=method.predicts,
            note=NOTES[scheme],
        )
    yield from _importances(method, model, ratios)


def _importances(method: Method, model: Model, held_out_ratios: np.ndarray) -> Iterator[ImportanceRow]:
    """How much the SD of ln(ratio) of the held-out tests grows when the model is given one input from other tests.

    scikit-learn's permutation_importance shuffles within the tests that it is given, and within one series most
    inputs hardly vary. So the values are drawn from all tests. The scale keeps the true ones.
    """
    random, count, usual = np.random.default_rng(model.seed), len(model.fold), np.log(held_out_ratios)
    rows_of = {number: np.flatnonzero(model.fold == number) for number in np.unique(model.fold)}
    unshuffled = {number: model.without(number).correction(model.at(rows)) for number, rows in rows_of.items()}
    for name in model.learning.features:
        donors = np.array([random.permutation(count) for _ in range(SHUFFLES)])
        logs = np.tile(usual, (SHUFFLES, 1))
        for number, rows in rows_of.items():
            shuffled = model.at(np.tile(rows, SHUFFLES)) | {name: model.values[name][donors[:, rows].ravel()]}
            logs[:, rows] += unshuffled[number] - model.without(number).correction(shuffled).reshape(SHUFFLES, -1)
        rises = logs.std(axis=1, ddof=1) - usual.std(ddof=1)
        yield ImportanceRow(
            method=method.id,
            input=name,
            importance=rises.mean(),
            least=rises.min(),
            most=rises.max(),
            held_out_by=model.scheme,
            quantity=method.predicts,
        )
