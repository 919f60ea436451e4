"""Train a learner, and predict the tests of its training series by models that have not seen them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from beamproof.analysis.learners.estimators import Trainer
from beamproof.analysis.pool.groups import of_one_material
from beamproof.analysis.pool.pooling import pool_of, predicted_by
from beamproof.analysis.prediction.evaluation import Inputs, counted, gather, work
from beamproof.analysis.refit.targets import method_target, problem_of, training_request
from beamproof.basics.errors import InputError, suggestion, within
from beamproof.basics.notes import Note, later
from beamproof.basics.users_code import users_code
from beamproof.methods import catalogue
from beamproof.methods.base import Method, condition
from beamproof.reading.dataset import Dataset
from beamproof.screening.screen import read_dataset
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.crossvalidation import FOLDS, folds
from beamproof.statistics.fitting import solve
from beamproof.study.folder import Study
from beamproof.study.training import source_of
from beamproof.vocabulary.table import Array, Rule, Table, applied, taking

FEWEST_TESTS = 10
BY_SERIES, BY_SPECIMEN = "series", "specimen"
PREDICTED_WITHOUT = later("predicted by a model trained without its {state}")
KNOWS_THE_ANSWERS = Note("it predicts its tests even when trained on shuffled results, so it was trained elsewhere")
SHUFFLES, MUCH_LESS = 5, 0.5  # of the variance of the results
ROUNDING = 1e-9  # a value that has passed through another unit stays within its own range


@dataclass
class Fitted:
    """One training of the estimator: result = scale·exp(its output)."""

    model: "Model"
    estimator: Any
    coefficients: dict[str, float]  # of the scale, if that is a fitted method

    def correction(self, values: Table) -> np.ndarray:
        """ln(result/scale)."""
        return self.model.trainer.output(self.estimator, values)

    def __call__(self, values: Table) -> np.ndarray:
        return np.asarray(self.model.scale(values, self.coefficients) * np.exp(self.correction(values)))


class Model:
    """A learner's training tests, each once, and its trainings on all of them and on parts."""

    def __init__(self, method: Method, datasets: Sequence[Dataset], seed: int) -> None:
        assert method.learning
        self.method, self.learning, self.datasets, self.seed = method, method.learning, datasets, seed
        scale_alone = replace(method, function=lambda *values: self.scale(self.named(values), {}))
        pool = pool_of(datasets)
        self.sample = pool.sample(predicted_by(scale_alone, pool)[0])
        self.positions = of_one_material(self.sample, counted(self.sample.predictions))["position"].to_numpy()
        inputs = gather(method, self.sample.table)
        if len(self.positions) < FEWEST_TESTS:
            lacking = ", ".join(name for name, rows in inputs.missing.items() if rows.any()) or method.predicts
            raise InputError(
                f"{method.id}: {method.fitted_to} has {len(self.positions)} tests with all its inputs and a result, "
                f"and training takes {FEWEST_TESTS}. Add tests, or see where {lacking} is missing."
            )
        self.values, self.measured = inputs.at(self.positions), self.sample.table[method.predicts][self.positions]
        self.series, self.specimens = self.sample.groups(self.positions)
        self.scheme = BY_SERIES if len(set(self.series)) > 1 else BY_SPECIMEN
        self.fold = self._folds()
        features = {name: self.values[name] for name in self.learning.features}
        self.trainer = Trainer(method.id, self.learning.estimator, features, seed % 2**32)
        self.words = self.trainer.words
        self._without: dict[int, Fitted] = {}

    def _folds(self) -> np.ndarray:
        groups = self.series if self.scheme == BY_SERIES else self.specimens
        return folds(clusters_of(groups, self.scheme), self.seed, most_singly=FOLDS)

    def named(self, values: Sequence[Array]) -> Table:
        return dict(zip(self.method.inputs, np.broadcast_arrays(*map(np.atleast_1d, values)), strict=True))

    def scale(self, values: Table, coefficients: Mapping[str, float]) -> np.ndarray:
        scale, count = self.learning.scale, len(values[self.learning.features[0]])
        if isinstance(scale, Method):
            return np.asarray(work(scale, {name: values[name] for name in scale.inputs}, count, coefficients).value)
        with users_code():
            return np.broadcast_to(applied(scale, values) if callable(scale) else 1.0, count)

    def at(self, rows: np.ndarray) -> Table:
        return {name: column[rows] for name, column in self.values.items()}

    def train(self, rows: np.ndarray) -> Fitted:
        """On some of the training tests. A fitted scale is refitted to those too, since it may have seen others."""
        coefficients, values = self._refitted_scale(rows), self.at(rows)
        targets = np.log(self.measured[rows] / self.scale(values, coefficients))
        groups = (self.series if self.scheme == BY_SERIES else self.specimens)[rows]
        return Fitted(self, self.trainer.trained(values, targets, groups), coefficients)

    def _refitted_scale(self, rows: np.ndarray) -> dict[str, float]:
        scale = self.learning.scale
        if not (isinstance(scale, Method) and scale.is_fitted and scale.coefficients):
            return {}
        sample = replace(self.sample, predictions=self.sample.predictions.assign(method=scale.id))
        request = training_request(scale).model_copy(update={"where": "", "in_range": False, "lower_bounds": False})
        problem = problem_of(method_target(sample, scale, request), request)
        free = [name for name in request.free if name not in request.fixed]
        return dict(zip(free, solve(problem, rows).estimate, strict=True))

    @cached_property
    def whole(self) -> Fitted:
        return self.train(np.full(len(self.positions), True))

    def without(self, fold: int) -> Fitted:
        """Whatever may be a repeat of a test in the fold is left out with it."""
        if fold not in self._without:
            rows = ~np.isin(self.specimens, self.specimens[self.fold == fold])
            if rows.sum() < 2:
                raise InputError(f"{self.method.id}: its training tests are nearly all repeats of one another.")
            self._without[fold] = self.train(rows)
        return self._without[fold]

    def predicted_by_fold(self, fold: np.ndarray, fitted: Callable[[int], Fitted]) -> np.ndarray:
        """Each training test, by the training that `fitted` gives for its fold."""
        predicted = np.empty(len(fold))
        for number in np.unique(fold):
            predicted[fold == number] = fitted(number)(self.at(fold == number))
        return predicted

    def check_that_it_learns(self) -> None:
        """A frozen model ignores its training, and would pass for one that had not seen the tests."""
        whole, first, last = (
            one.correction(self.values) for one in (self.whole, *map(self.without, (self.fold.min(), self.fold.max())))
        )
        if np.ptp(whole) > 0 and np.array_equal(whole, first) and np.array_equal(whole, last):
            raise InputError(
                f"{self.method.id} predicts the same whichever tests it is trained on, so none can be held out. Give "
                "an estimator that is not yet trained or frozen."
            )

    @cached_property
    def knows_the_answers(self) -> bool:
        """Trained on shuffled results, a model that learns from its tests alone explains none of their scatter. One
        that explains most of it, at each of five shuffles, has its knowledge from elsewhere."""
        random, everything = np.random.default_rng(self.seed), np.full(len(self.positions), True)
        targets = np.log(self.measured / self.scale(self.values, self._refitted_scale(everything)))
        groups = self.series if self.scheme == BY_SERIES else self.specimens

        def left_unexplained() -> float:
            estimator = self.trainer.trained(self.values, random.permutation(targets), groups)
            return float(np.var(targets - self.trainer.output(estimator, self.values)))

        return all(left_unexplained() < MUCH_LESS * np.var(targets) for _ in range(SHUFFLES))

    def held_out(
        self, dataset: Dataset, rows: np.ndarray, inputs: Inputs, predicted: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The predictions for these rows of a dataset, with those replaced that must be, and a note for each."""
        fold_of_row = self._fold_of_each(dataset) if self.method.predicts in dataset.specimens else {}
        fold = np.where(inputs.complete, [fold_of_row.get(row, -1) for row in rows.tolist()], -1)
        predicted = predicted.copy()
        if (fold >= 0).any():
            self.check_that_it_learns()
            if self.knows_the_answers:
                return predicted, np.where(fold >= 0, np.array(KNOWS_THE_ANSWERS, dtype=object), "")
        for number in np.unique(fold[fold >= 0]):
            predicted[fold == number] = self.without(number)(inputs.at(fold == number))
        return predicted, np.where(fold >= 0, np.array(Note(PREDICTED_WITHOUT, state=self.scheme), dtype=object), "")

    def _fold_of_each(self, dataset: Dataset) -> dict[int, int]:
        """By row. A test belongs to the fold of its repeat; and else to that of its series, whose other tests would
        tell the model nearly as much."""
        same = [
            one for one in self.datasets if one is dataset or one.provenance.sha256 == dataset.provenance.sha256 != ""
        ]
        own = same[0] if same else replace(dataset, name="\0evaluated")
        table = self.sample.table
        if not same:
            table = pool_of([*self.datasets, own]).table
        place = {key: at for at, key in enumerate(zip(table["dataset"], table["row"].tolist(), strict=True))}
        keys = zip(self.sample.table["dataset"][self.positions], self.sample.table["row"][self.positions], strict=True)
        trained = [place[key] for key in keys]
        links = [table["identity"].tolist(), *self._lookalikes(table)]
        if self.scheme == BY_SERIES:
            links.append(table["cluster"].tolist())
        found: dict[int, int] = {}
        for labels in reversed(links):  # the surest comes last
            votes: dict[Any, Counter[int]] = defaultdict(Counter)
            for at, fold in zip(trained, self.fold.tolist(), strict=True):
                votes[labels[at]][fold] += 1
            rows = [at for at in np.flatnonzero(table["dataset"] == own.name) if labels[at] in votes]
            found |= {int(table["row"][at]): votes[labels[at]].most_common(1)[0][0] for at in rows}
        return found

    def _lookalikes(self, table: Table) -> Iterator[list[Any]]:
        """Labels for rows with the very same result, and the same name or all inputs but one, as another conversion
        of the concrete's strength leaves them. To screening they are two tests, but a model would know them."""
        result, features = np.char.mod("%.7g", table[self.method.predicts]), self.learning.features
        yield list(zip(result, table["specimen"], strict=True))
        values = gather(self.method, table).values
        columns = {name: values[name] if name in self.words else np.char.mod("%.3g", values[name]) for name in features}
        for differing in features:
            yield list(zip(result, *(columns[name] for name in features if name != differing), strict=True))

    def ranges(self) -> Iterator[tuple[str, Rule]]:
        for name in self.learning.features:
            if name in self.words:
                yield _one_of(name, self.words[name])
            else:
                low, high = self.values[name].min(), self.values[name].max()
                _, rule = condition(name, (low - ROUNDING * abs(low), high + ROUNDING * abs(high)))
                yield f"{low:.4g} ≤ {name} ≤ {high:.4g}", rule


def _one_of(name: str, words: list[str]) -> tuple[str, Rule]:
    def is_known(value: Array) -> Array:
        return np.isin(value, words)

    return f"{name}: {', '.join(words)}", taking([name], is_known)


def with_its_scale(method: Method, known: Mapping[str, Method]) -> Method:
    """A method that serves as the scale brings its inputs and its assumptions."""
    assert method.learning
    scale = method.learning.scale
    if isinstance(scale, str):
        with within(f"{method.id}: scale"):
            scale = catalogue.find(scale, known)
    if not isinstance(scale, Method):
        return method
    if scale.training or scale.predicts != method.predicts:
        raise InputError(
            f"{method.id}: its scale must be a formula for {method.predicts} with written coefficients, which "
            f"{scale.id} is not."
        )
    features = method.learning.features
    return replace(
        method,
        inputs=tuple(dict.fromkeys([*features, *scale.inputs])),
        assumes={
            name: one for name, one in scale.assumes.items() if not (name in features and scale.is_optional(name))
        },
        needs=scale.needs,
        learning=replace(method.learning, scale=scale),
    )


def _training_tables(method: Method, study: Study | None, at_hand: Sequence[Dataset]) -> list[Dataset]:
    """The study's come first, then the table that is being evaluated, and then a file of that name."""
    tables = study.all_tables() if study else {}
    source = source_of(tables, method, study)
    datasets = [read_dataset(table) for table in source.tables]
    for name in source.lacking:
        if named := [one for one in at_hand if name in (one.name, one.provenance.reference)]:
            datasets.append(named[0])
        elif not study and Path(name).is_file():
            datasets.append(read_dataset(Path(name)))
        else:
            known = [*tables, *(one.name for one in at_hand)]
            raise InputError(
                f"{method.id} is to be trained on '{name}', which is not here.{suggestion(name, known)} The datasets "
                f"are: {', '.join(known) or 'none'}. 'beamproof add' and 'beamproof fetch' bring others into a study."
            )
    return datasets


def learned(method: Method, study: Study | None, at_hand: Sequence[Dataset]) -> Method:
    assert method.learning
    model = Model(method, _training_tables(method, study, at_hand), study.settings.seed if study else 0)
    return replace(
        method,
        function=lambda *values: model.whole(model.named(values)).reshape(np.broadcast(*values, 0).shape),
        valid=dict(model.ranges()),
        learning=replace(method.learning, model=model),
    )
