"""The blind test: how each formula, as it was, predicts the tests that came since."""

from collections.abc import Collection, Mapping
from functools import cached_property
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.intervals import Theta, beyond, thetas, with_intervals
from beamproof.analysis.changes.recording import predicted_at
from beamproof.analysis.changes.specimens import Specimens
from beamproof.analysis.changes.state import State
from beamproof.analysis.fitting.tests import chosen_rows
from beamproof.analysis.pool.groups import Group, Groups, groups_of
from beamproof.analysis.pool.sample import Sample, main_inputs
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import NewTestsRow
from beamproof.basics.notes import Note, later, together
from beamproof.methods.base import Method
from beamproof.statistics.summary import cov
from beamproof.study.folder import POOL
from beamproof.study.settings import FitSettings

SAME_PREDICTION = 1e-5
JUST_BEYOND = 1.05
FEWEST_TO_SURPRISE = 3
EDITED = Note("it has changed since the baseline, so its earlier form cannot be tested")
RETRAINED = Note("it has been trained anew, and no earlier model is stored")
MAY_HAVE_SEEN = Note("it may have been fitted to these tests elsewhere")
HAS_SEEN = later("{n} of the new tests are left out, since it was fitted to them")
NOT_POSITIVE = later("it gives no positive result for {n} of the new tests")


class Beyond(NamedTuple):
    """The extremes of an input, in its display unit."""

    input: str
    new: tuple[float, float]  # of the tests that lie beyond
    earlier: tuple[float, float]


class BlindTest:
    """Of one measured quantity."""

    def __init__(self, before: State, after: State, specimens: Specimens, tested: Tested, setup: StudySetup) -> None:
        self.before, self.after, self.tested, self.setup = before, after, tested, setup
        self.earlier, self.sample = before.tests[tested.quantity], tested.published
        self.subject = setup.subject(tested.quantity, self.sample.quantities)
        self.is_new, unchanged = specimens.new_in(tested), specimens.unchanged_in(tested)
        self.new = self.sample.tested[self.is_new[self.sample.tested]]
        # For each earlier test, its position now; -1 if it has gone or was edited.
        self.positions = np.array([unchanged.get(place, -1) for place in self.earlier.places])
        self.methods = [id for id in self.sample.by_method if id in before.formulas]
        self.lost = {id for id in self.methods if not self._is_as_it_was(setup.methods[id])}

    def _is_as_it_was(self, method: Method) -> bool:
        """With its earlier coefficients it must predict the earlier tests as it did: a release may have corrected it,
        or a file that it reads may have changed."""
        then, now = self.before.formulas[method.id], self.after.formulas[method.id]
        if then.form != now.form or then.coefficients.keys() != now.coefficients.keys():
            return False
        if not (stored := self.earlier.predictions.get(method.id)):
            return not method.origin.learner
        positions = self.positions[stored.position]
        again = predicted_at(self.tested, method, positions[positions >= 0], then.coefficients)
        return bool(np.allclose(again, np.array(stored.predicted)[positions >= 0], SAME_PREDICTION, 0, equal_nan=True))

    @cached_property
    def _thetas(self) -> list[Theta]:
        count, stored = len(self.earlier.places), self.earlier.predictions
        tests = pd.DataFrame({"cluster": self.earlier.series, "identity": range(count), **self.earlier.inputs})
        ratios = pd.concat(pd.DataFrame(one.model_dump()).assign(method=id) for id, one in stored.items())
        sample = Sample(POOL, tests, ratios.assign(status="ok", quantity=self.tested.quantity), self.sample.quantities)

        def rows(positions: list[int]) -> np.ndarray:
            return np.isin(np.arange(count), positions)

        wholes = [Group(name, rows(positions), whole=name) for name, positions in self.earlier.wholes.items()]
        classes = [
            Group(name, rows(positions), whole=whole.name)
            for name, positions in self.earlier.classes.items()
            for whole in wholes
            if whole.rows[positions].all()
        ]
        has_its_classes = self.before.settings.get("classes") == self.after.settings.get("classes")
        return list(thetas(sample, Groups(wholes, classes if has_its_classes else [], []), self.subject.inputs))

    def predictions(self, id: str, refitted: Mapping[str, float] | None = None) -> pd.DataFrame:
        """Of all tests, with the earlier coefficients. `is_new` marks the new ones that it cannot have seen."""
        method, part = self.setup.methods[id], self.sample.by_method[id]
        positions = part["position"].to_numpy()
        coefficients = self.before.formulas[id].coefficients | dict(refitted or {})
        predicted = predicted_at(self.tested, method, positions, coefficients)
        predicted = np.where(np.isfinite(predicted) & (predicted > 0), predicted, nan)
        has_seen = np.full(len(part), False)
        if not method.is_fitted_by_the_run:
            # A user's `fitted_to` names a whole table, and cannot have meant the rows that were added to it since.
            fair = self.tested.fair.only(id).predictions
            has_seen = np.isin(positions, fair.loc[fair["seen"], "position"])
            has_seen &= method.built_in or ~part["dataset"].isin(self.before.specimens).to_numpy()
        is_new = self.is_new[positions]
        return part.assign(
            predicted=predicted, ratio=part["measured"] / predicted, is_new=is_new & ~has_seen, seen=is_new & has_seen
        )

    def row(self, id: str, flattered: Collection[str]) -> NewTestsRow:
        row = NewTestsRow(quantity=self.tested.quantity, method=id)
        if id in self.lost:
            row.note = RETRAINED if self.setup.methods[id].origin.learner else EDITED
            return row
        part = self.predictions(id).query("status == 'ok'")
        new = part[part["is_new"]]
        row.note = together(
            MAY_HAVE_SEEN if id in flattered else "",
            Note(HAS_SEEN, n=seen) if (seen := part["seen"].sum()) else "",
            Note(NOT_POSITIVE, n=failed) if (failed := new["ratio"].isna().sum()) else "",
        )
        if len(new := new[new["ratio"].notna()]):
            row.n, row.mean, row.cov = len(new), new["ratio"].mean(), cov(new["ratio"].to_numpy())
            row.specimens = len(set(self.sample.table["identity"][new["position"]]))
            within = self._within(new)
            row.n_with_interval, row.n_within = len(within), within.sum() if len(within) else nan
        return row

    def of_a_refit(self, request: FitSettings, estimates: Mapping[str, float]) -> NewTestsRow | None:
        """One that the settings ask for. It had no prediction interval."""
        part = self.predictions(request.method, request.fixed | dict(estimates)).query("is_new and status == 'ok'")
        part = part[chosen_rows(self.sample, request)[part["position"]]]
        if part.empty or part["ratio"].isna().any():
            return None
        return NewTestsRow(
            quantity=self.tested.quantity,
            method=request.name or f"{request.method} (refitted)",
            n=len(part),
            mean=part["ratio"].mean(),
            cov=cov(part["ratio"].to_numpy()),
            specimens=len(set(self.sample.table["identity"][part["position"]])),
        )

    def _within(self, predictions: pd.DataFrame) -> pd.Series:
        """For each test that had an interval, whether it lies within it."""
        tests = pd.concat(
            with_intervals(dataset, predictions[predictions["dataset"] == dataset.name], self._thetas, self.setup)
            for dataset, _ in self.tested.parts
        )
        tests = tests[tests["interval_low"].notna()]
        return tests["measured"].between(tests["interval_low"], tests["interval_high"])

    def surprises(self, id: str, group: str) -> bool:
        """Whether most of a group's new tests lie outside the method's earlier 90 % interval."""
        rows = [one.rows for one in self.groups.distinct() if one.name == group]
        if not (rows and id in self.methods and id not in self.lost and rows[0][self.new].any()):
            return False
        new = self.predictions(id).query("status == 'ok' and is_new")
        within = self._within(new[rows[0][new["position"]]])
        return bool(len(within) >= FEWEST_TO_SURPRISE and within.mean() < 0.5)

    @property
    def count(self) -> int:
        """Of the new tests."""
        return len(set(self.sample.table["test"][self.new]))

    @property
    def new_series(self) -> int:
        """How many series the new tests are of, if none of those was there before."""
        series = self.sample.table["cluster"]
        is_new = (series[self.new] >= 0) & ~np.isin(series[self.new], series[~self.is_new])
        return len(set(series[self.new])) if is_new.all() else 0

    def had_intervals(self, id: str) -> bool:
        return any(theta.method == id for theta in self._thetas)

    def earlier_ratios(self, id: str) -> tuple[float, float]:
        """The least and the greatest, held out and in range."""
        ratios = pd.Series(self.earlier.predictions[id].ratio if id in self.earlier.predictions else [], dtype=float)
        return ratios.min(), ratios.max()

    @cached_property
    def groups(self) -> Groups:
        return groups_of(self.sample, self.subject, self.tested.quantity)

    @cached_property
    def beyond(self) -> dict[str, list[Beyond]]:
        """By class, where its new tests lie beyond its earlier ones; or beyond all, if the class is new."""
        found: dict[str, list[Beyond]] = {}
        for group in self.groups.classes:
            rows = self.earlier.classes.get(group.name) or slice(None)
            old = {name: np.array(values)[rows] for name, values in self.earlier.inputs.items()}
            new = main_inputs(self.sample.table, self.subject.inputs, self.new[group.rows[self.new]])
            for name, passes in beyond(new, old, JUST_BEYOND).items():
                if passes.any():
                    sides = [side / self.sample.quantities[name].scale for side in (new[name][passes], old[name])]
                    ends = [(np.nanmin(side), np.nanmax(side)) for side in sides]
                    found.setdefault(group.name, []).append(Beyond(name, *ends))
        return found

    @cached_property
    def shares(self) -> dict[str, float]:
        """Of each group, the share of its tests that are new. A refit carries a change in one class to all, so none is
        less than that of all tests."""
        is_new, tested = self.is_new[self.sample.tested], self.sample.tested
        groups = [*self.groups.wholes, *self.groups.classes]
        return {group.name: float(max(is_new[group.rows[tested]].mean(), is_new.mean())) for group in groups}

    @property
    def is_regrouped(self) -> bool:
        """Whether the earlier tests fall into other series now."""
        kept = self.positions >= 0
        then, now = np.array(self.earlier.series)[kept], self.sample.table["cluster"][self.positions[kept]]
        return len(set(zip(then, now, strict=True))) > min(len(set(then)), len(set(now)))
