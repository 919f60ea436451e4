"""A learner's scatter by three ways of judging it, and what it relies on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.learners import TrainedLearner
from beamproof.analysis.tables.verdict_rows import ImportanceRow, LearnerRow
from beamproof.analysis.tables.words import BY_SERIES, IN_SAMPLE, RANDOM_FOLDS, SERIES_FOLDS
from beamproof.basics.notes import Note
from beamproof.statistics.crossvalidation import HeldOut, cross_predict
from beamproof.statistics.summary import cov, errors_of

SHUFFLES = 5
NOTES = {
    IN_SAMPLE: Note("it has seen these tests: do not quote this"),
    RANDOM_FOLDS: Note("it has seen other tests of the same series, so this holds for those series only"),
    SERIES_FOLDS: Note("the figure to quote for these tests: each series is new to the model that predicts it"),
}


def learner_rows(fit: Fit) -> Iterator[LearnerRow | ImportanceRow]:
    """On its training tests."""
    if not fit.held_out:
        return
    tests, quantity = fit.tests, fit.method.predicts
    ways: dict[str, HeldOut | None] = {IN_SAMPLE: None, RANDOM_FOLDS: fit.held_out}
    if fit.held_out_by == BY_SERIES:
        specimens = fit.sample.groups(tests.positions)[1]
        ways |= {RANDOM_FOLDS: cross_predict(fit.learner, specimens, specimens, fit.seed), SERIES_FOLDS: fit.held_out}
    scale = fit.sample.quantities[quantity].scale
    for scheme, held_out in ways.items():
        predicted = held_out.predict(tests.inputs) if held_out else fit.whole(tests.inputs)
        ratios, errors = tests.measured / predicted, errors_of(tests.measured, predicted)
        yield LearnerRow(
            method=fit.method.id,
            scheme=scheme,
            folds=len(held_out.models) if held_out else 0,
            n=fit.n,
            series=fit.sample.count_series(tests.positions),
            mean=ratios.mean(),
            cov=cov(ratios),
            rmse=errors.rmse / scale,
            mae=errors.mae / scale,
            r2=errors.r2,
            quantity=quantity,
            note=NOTES[scheme],
        )
    yield from _importances(fit, fit.held_out)


def _importances(fit: Fit, held_out: HeldOut) -> Iterator[ImportanceRow]:
    """How much the SD of ln(ratio) of the held-out tests grows when the model is given one input from other tests.

    scikit-learn's permutation_importance shuffles within the tests that it is given, and within one series most
    inputs hardly vary. So the values are drawn from all tests. The scale keeps the true ones.
    """
    tests, random = fit.tests, np.random.default_rng(fit.seed)
    usual = np.log(tests.measured / held_out.predict(tests.inputs))
    corrections = replace(held_out, models=[cast(TrainedLearner, model).correction for model in held_out.models])
    unshuffled, repeated = corrections.predict(tests.inputs), np.tile(np.arange(len(usual)), SHUFFLES)
    for name in fit.learner.learner.features:
        donors = np.concatenate([random.permutation(len(usual)) for _ in range(SHUFFLES)])
        shuffled = corrections.predict(tests.at(repeated).inputs | {name: tests.inputs[name][donors]}, repeated)
        rises = (usual + unshuffled - shuffled.reshape(SHUFFLES, -1)).std(axis=1, ddof=1) - usual.std(ddof=1)
        yield ImportanceRow(
            method=fit.method.id,
            input=name,
            importance=rises.mean(),
            least=rises.min(),
            most=rises.max(),
            held_out_by=fit.held_out_by,
            quantity=fit.method.predicts,
        )
