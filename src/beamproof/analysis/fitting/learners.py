"""Train a learner: its estimator learns ln(result/scale)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from beamproof.analysis.fitting.estimators import Estimator
from beamproof.analysis.fitting.formulas import FormulaTrainer, training_request
from beamproof.analysis.fitting.tests import Tests
from beamproof.analysis.prediction.evaluation import work
from beamproof.basics.errors import InputError, within
from beamproof.basics.users_code import users_code
from beamproof.methods import catalogue
from beamproof.methods.base import Method, condition
from beamproof.methods.origin import TRAINED
from beamproof.statistics.crossvalidation import FOLDS
from beamproof.vocabulary.table import Array, Rule, Table, applied, taking

FEWEST_TESTS = 10
SHUFFLES, MUCH_LESS = 5, 0.5  # of the variance of the results
ROUNDING = 1e-9  # a value that has passed through another unit stays within its own range


class LearnerTrainer:
    """`groups` are for an estimator that splits its tests itself."""

    most_folds = FOLDS

    def __init__(self, method: Method, tests: Tests, groups: np.ndarray, seed: int) -> None:
        assert method.origin.learner
        self.method, self.learner, self.tests, self.groups, self.seed = (
            method,
            method.origin.learner,
            tests,
            groups,
            seed,
        )
        features = {name: tests.inputs[name] for name in self.learner.features}
        self.estimator = Estimator(method.id, self.learner.estimator, features, seed % 2**32)

    def scale(self, inputs: Table, coefficients: Mapping[str, float]) -> np.ndarray:
        scale, count = self.learner.scale, len(inputs[self.learner.features[0]])
        if isinstance(scale, Method):
            return np.asarray(work(scale, {name: inputs[name] for name in scale.inputs}, count, coefficients).value)
        with users_code():
            return np.broadcast_to(applied(scale, inputs) if callable(scale) else 1.0, count)

    def fit(self, rows: np.ndarray) -> "TrainedLearner | None":
        """A fitted scale is refitted to these tests too, since it may have seen others."""
        if 2 * rows.sum() < FEWEST_TESTS:
            return None
        refit = self._scale_trainer and self._scale_trainer.fit(rows)
        if self._scale_trainer and not refit:
            return None
        coefficients, tests = refit.coefficients if refit else {}, self.tests.at(rows)
        targets = np.log(tests.measured / self.scale(tests.inputs, coefficients))
        return TrainedLearner(self, self.estimator.trained(tests.inputs, targets, self.groups[rows]), coefficients)

    @cached_property
    def _scale_trainer(self) -> FormulaTrainer | None:
        scale = self.learner.scale
        if not (isinstance(scale, Method) and scale.is_fitted and scale.coefficients):
            return None
        inputs = {name: self.tests.inputs[name] for name in scale.inputs}
        return FormulaTrainer(scale, training_request(scale), self.tests._replace(inputs=inputs))

    def has_memorised(self, whole: "TrainedLearner") -> bool:
        """Trained on shuffled results, a model that learns from its tests alone explains none of their scatter. One
        that explains most of it, at each of five shuffles, has its knowledge from elsewhere."""
        random, inputs = np.random.default_rng(self.seed), self.tests.inputs
        targets = np.log(self.tests.measured / self.scale(inputs, whole.coefficients))

        def left_unexplained() -> float:
            shuffled = self.estimator.trained(inputs, random.permutation(targets), self.groups)
            return float(np.var(targets - self.estimator.output(shuffled, inputs)))

        return all(left_unexplained() < MUCH_LESS * np.var(targets) for _ in range(SHUFFLES))

    def check_that_it_learns(self, *models: "TrainedLearner") -> None:
        """A frozen model ignores its training, and would pass for one that had not seen the tests."""
        first, *others = (model.correction(self.tests.inputs) for model in models)
        if np.ptp(first) > 0 and all(np.array_equal(first, other) for other in others):
            raise InputError(
                f"{self.method.id} predicts the same whichever tests it is trained on, so none can be held out. Give "
                "an estimator that is not yet trained or frozen."
            )

    def ranges(self) -> Iterator[tuple[str, Rule]]:
        """Those of its training inputs."""
        for name in self.learner.features:
            if name in self.estimator.words:
                yield _one_of(name, self.estimator.words[name])
            else:
                low, high = self.tests.inputs[name].min(), self.tests.inputs[name].max()
                _, rule = condition(name, (low - ROUNDING * abs(low), high + ROUNDING * abs(high)))
                yield f"{low:.4g} ≤ {name} ≤ {high:.4g}", rule


@dataclass
class TrainedLearner:
    trainer: LearnerTrainer
    estimator: object
    coefficients: dict[str, float]  # of the scale, if that is a fitted method

    def correction(self, inputs: Table) -> np.ndarray:
        """ln(result/scale)."""
        return self.trainer.estimator.output(self.estimator, inputs)

    def __call__(self, inputs: Table) -> np.ndarray:
        return np.asarray(self.trainer.scale(inputs, self.coefficients) * np.exp(self.correction(inputs)))

    def determines(self, rows: np.ndarray) -> bool:
        return True


def _one_of(name: str, words: list[str]) -> tuple[str, Rule]:
    def is_known(value: Array) -> Array:
        return np.isin(value, words)

    return f"{name}: {', '.join(words)}", taking([name], is_known)


def with_its_scale(method: Method, known: Mapping[str, Method]) -> Method:
    """A method that serves as the scale brings its inputs and its assumptions."""
    learner = method.origin.learner
    assert learner
    scale = learner.scale
    if isinstance(scale, str):
        with within(f"{method.id}: scale"):
            scale = catalogue.find(scale, known)
    if not isinstance(scale, Method):
        return method
    if scale.origin.kind == TRAINED or scale.predicts != method.predicts:
        raise InputError(
            f"{method.id}: its scale must be a formula for {method.predicts} with written coefficients, which "
            f"{scale.id} is not."
        )
    features = learner.features
    return replace(
        method,
        inputs=tuple(dict.fromkeys([*features, *scale.inputs])),
        assumes={
            name: one for name, one in scale.assumes.items() if not (name in features and scale.is_optional(name))
        },
        needs=scale.needs,
        origin=replace(method.origin, learner=learner._replace(scale=scale)),
    )
