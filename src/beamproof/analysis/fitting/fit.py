"""A method fitted to tests. The terminal, the tables, the verdicts and Python all take their figures from this."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from beamproof.analysis.fitting.formulas import FittedFormula, FormulaTrainer, free_coefficients
from beamproof.analysis.fitting.learners import FEWEST_TESTS, LearnerTrainer, TrainedLearner
from beamproof.analysis.fitting.seen import counterparts
from beamproof.analysis.fitting.tests import Regression, Tests, chosen_rows, tests_of, wanted
from beamproof.analysis.pool.groups import Group, of_one_material
from beamproof.analysis.pool.pooling import SERIES, Parts, Pool
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import work
from beamproof.analysis.tables.words import BY_SERIES, BY_SPECIMEN, HIDDEN_NUMBERS, MEMORISED, SPECIMEN_BY_SPECIMEN
from beamproof.basics.notes import Note, Text, later
from beamproof.methods.base import Method
from beamproof.methods.inspection import hides_numbers
from beamproof.reading.dataset import Dataset
from beamproof.statistics import fitting
from beamproof.statistics.clusters import Clusters, choose_clusters
from beamproof.statistics.crossvalidation import HeldOut, cross_predict
from beamproof.statistics.summary import cov
from beamproof.study.settings import FitSettings
from beamproof.vocabulary.table import Table

LEAST_SCATTER = 0.005  # of real tests, by far. A learner that is held out with less has looked the results up.
SAME_FIT = 0.01  # the root mean square of the log difference between two sets of predictions
CANNOT_BE_HELD_OUT = Note("no held-out figure: without some specimen, the others cannot carry the fit")
NOT_POSITIVE = later("{n} prediction(s) are not positive, so the refit does not hold")


@dataclass
class Fit:
    """Nothing is worked out before it is asked for."""

    method: Method  # with the coefficients to start from
    request: FitSettings
    pool: Pool
    parts: Parts  # the datasets to fit to, with this method's predictions
    seed: int
    dataset: str  # what the tables call those
    group: Group | None = None  # a form of test
    regression: Regression | None = None

    @cached_property
    def sample(self) -> Sample:
        return self.pool.sample(self.parts)

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """The predictions of its tests, and of any with the other kind of bar."""
        rows = wanted(self.sample, self.sample.predictions, self.request)
        return rows[self.group.rows[rows["position"]]] if self.group else rows

    @cached_property
    def predictions(self) -> pd.DataFrame:
        return of_one_material(self.candidates)

    @cached_property
    def tests(self) -> Tests:
        if self.regression:
            return self.regression.tests(self.sample, chosen_rows(self.sample, self.request))
        return tests_of(self.sample, self.method, self.predictions)

    @property
    def exact(self) -> np.ndarray:
        return ~self.tests.censored

    @property
    def n(self) -> int:
        return self.sample.count(self.tests.positions[self.exact], self.method.predicts)

    @property
    def beyond_its_range(self) -> "Fit":
        """With the tests outside the method's range too."""
        return replace(self, request=self.request.model_copy(update={"in_range": False}))

    @property
    def fewest_tests(self) -> int:
        return FEWEST_TESTS if self.method.origin.learner else len(free_coefficients(self.method, self.request)) + 2

    @property
    def has_enough_tests(self) -> bool:
        return bool(self.exact.sum() >= self.fewest_tests)

    @cached_property
    def clusters(self) -> Clusters:
        return choose_clusters(*self.sample.groups(self.tests.positions))

    @cached_property
    def formula(self) -> FormulaTrainer:
        return FormulaTrainer(self.method, self.request, self.tests, is_linear=bool(self.regression))

    @cached_property
    def learner(self) -> LearnerTrainer:
        return LearnerTrainer(self.method, self.tests, self.clusters.codes, self.seed)

    @cached_property
    def estimates(self) -> fitting.Estimates:
        """Of a formula's coefficients."""
        found = fitting.fit(self.formula.problem, self.clusters)
        if found.restarted:  # the usual start ends at a poor optimum, as it would without a series
            self.formula.also_from = (found.estimate,)
        return found

    @cached_property
    def whole(self) -> FittedFormula | TrainedLearner:
        """Fitted to all its tests."""
        every = np.full(len(self.exact), True)
        if not self.method.origin.learner:
            return FittedFormula(self.formula, self.estimates.estimate, every)
        return self.learner.fit(every)  # type: ignore[return-value]

    @cached_property
    def _held_out(self) -> HeldOut | Note:
        is_learner = self.method.origin.learner
        if hides_numbers(self.method) and not is_learner:
            return HIDDEN_NUMBERS
        if not (is_learner or self.method.coefficients):
            return Note("it has no coefficient to refit")
        if not (self.has_enough_tests and self.whole):
            return CANNOT_BE_HELD_OUT
        trainer = self.learner if is_learner else self.formula
        if not (found := cross_predict(trainer, *self.sample.groups(self.tests.positions), self.seed)):
            return CANNOT_BE_HELD_OUT
        if isinstance(self.whole, TrainedLearner):
            self.learner.check_that_it_learns(self.whole, found.models[0], found.models[-1])  # type: ignore[arg-type]
            if self.learner.has_memorised(self.whole):
                return MEMORISED
        predicted = found.predict(self.tests.inputs)[self.exact]
        if failed := np.sum(~(np.isfinite(predicted) & (predicted > 0))):  # to drop only those would flatter it
            return Note(NOT_POSITIVE, n=failed)
        is_too_good = is_learner and cov(self.tests.measured[self.exact] / predicted) < LEAST_SCATTER
        return MEMORISED if is_too_good else found

    @property
    def held_out(self) -> HeldOut | None:
        return self._held_out if isinstance(self._held_out, HeldOut) else None

    @property
    def held_out_by(self) -> str:
        """As most of its tests are."""
        if not self.held_out:
            return ""
        return BY_SERIES if self.held_out.by_series[self.exact].mean() > 0.5 else BY_SPECIMEN

    @property
    def held_out_note(self) -> Text:
        """Why no test is held out, or which series are not held out whole."""
        if isinstance(self._held_out, Note):
            return self._held_out
        singly = self.tests.positions[~self._held_out.by_series & self.exact]
        if not len(singly) or self.clusters.kind != BY_SERIES:
            return ""
        table = self.sample.table
        names = dict.fromkeys(table[SERIES][at] or table["dataset"][at] for at in singly)
        return Note(SPECIMEN_BY_SPECIMEN, names=list(names), n=self.sample.count(singly, self.method.predicts))

    @property
    def follows_each_series(self) -> bool:
        """Whether most of several series cannot be held out whole, as if it had a coefficient for each."""
        if not self.held_out or self.clusters.kind != BY_SERIES:
            return False
        return 2 * len(set(self.clusters.codes[~self.held_out.by_series])) > self.clusters.size

    def seen_in(self, dataset: Dataset, rows: np.ndarray) -> np.ndarray:
        """For these rows of any dataset, the place of each among its tests, or −1. A learner has as good as seen the
        other tests of a series."""
        by_series = self.held_out.by_series if self.method.origin.learner and self.held_out else None
        found = counterparts(self.method, self.pool, self.tests.positions, dataset, by_series)
        return np.array([found.get(row, -1) for row in rows.tolist()], dtype=int)

    def without_what_it_has_seen(
        self, dataset: Dataset, rows: np.ndarray, inputs: Table, predicted: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """A learner knows its own tests by heart, so no table shows those predictions. These are the held-out ones in
        their place, and a note for each."""
        test, notes = self.seen_in(dataset, rows), np.full(len(rows), "", dtype=object)
        seen = test >= 0
        if not self.held_out:
            notes[seen] = self.held_out_note
            return predicted, notes
        predicted[seen] = self.held_out.predict({name: values[seen] for name, values in inputs.items()}, test[seen])
        schemes = np.where(self.held_out.by_series[test[seen]], BY_SERIES, BY_SPECIMEN)
        notes[seen] = [Note("predicted by a model trained without its {state}", state=scheme) for scheme in schemes]
        return predicted, notes

    def written_over_fitted(self, inputs: Table) -> np.ndarray:
        """A formula's predictions with its written coefficients, over those with the fitted ones."""
        fitted = self.whole(inputs)
        return np.asarray(work(self.method, inputs, len(fitted)).value / np.where(fitted > 0, fitted, np.nan))

    @cached_property
    def is_as_written(self) -> bool:
        """Whether a fixed formula's coefficients are those of this fit, but for rounding, as far as can be told."""
        if self.method.is_untrained or not (self.method.coefficients and self.has_enough_tests):
            return True
        return bool(np.mean(np.log(self.written_over_fitted(self.tests.inputs)) ** 2) <= SAME_FIT**2)
