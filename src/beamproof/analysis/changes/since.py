"""All that has changed since an earlier state of a study."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import isclose

from beamproof.analysis.changes.conclusions import Conclusion, Findings, Review
from beamproof.analysis.changes.new_tests import BlindTest
from beamproof.analysis.changes.recording import stored_name
from beamproof.analysis.changes.specimens import Specimens
from beamproof.analysis.changes.state import COEFFICIENT, COV, FACTOR, MEAN, Finding, State
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import CoefficientRow, NewTestsRow
from beamproof.analysis.tables.storing import Tables
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.tables.words import LEADS
from beamproof.reading.dataset import Dataset
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantity import Kind

SAME_FIGURE = 1e-4  # an optimiser's last digits differ between releases


def differs(before: Finding | None, after: Finding | None) -> bool:
    if not (before and after):
        return before is not after
    is_same = isclose(before.value, after.value, rel_tol=SAME_FIGURE) or str(before.value) == str(after.value)
    return before.n != after.n or not is_same


class Since:
    """A baseline of the first releases has no findings. Only its specimens and coefficients can be compared."""

    def __init__(
        self,
        before: State,
        after: State,
        datasets: Sequence[Dataset],
        tested: Mapping[str, Tested],
        tables: Tables,
        setup: StudySetup,
    ) -> None:
        self.before, self.after = before, after
        self.setup, self.is_whole = setup, before.findings is not None
        self.then, self.now = Findings(before.findings or ()), Findings(self.after.findings or ())
        self.specimens = Specimens(before, self.after, datasets, tested)
        self.blind = {
            quantity: BlindTest(before, self.after, self.specimens, one, setup)
            for quantity, one in tested.items()
            if quantity in before.tests
        }
        self._flattered = [about.method for about in TrainingRow.read(tables) if about.flattered != "no"]

    @cached_property
    def settings(self) -> list[str]:
        """The keys whose values have changed."""
        old, new = self.before.settings, self.after.settings
        return [key for key in old | new if old.get(key) != new.get(key) and self.is_whole]

    @cached_property
    def formulas(self) -> dict[str, str]:
        """Those with tests that were added, removed or changed, other than by a fit or a training of the run."""
        old, new, found = self.before.formulas, self.after.formulas, {}
        lost = {id for blind in self.blind.values() for id in blind.lost}
        for id in [id for state in (self.after, self.before) for one in state.tests.values() for id in one.predictions]:
            if id not in old or id not in new:
                found[id] = "added" if id in new else "removed"
            elif (
                (old[id].form, old[id].declared) != (new[id].form, new[id].declared)
                or (id in lost and not self.setup.methods[id].origin.learner)
                or (old[id].coefficients != new[id].coefficients and not self.setup.methods[id].is_fitted_by_the_run)
            ):
                found[id] = "changed"
        return found if self.is_whole else {}

    @cached_property
    def held_out_otherwise(self) -> dict[str, str]:
        """The methods that were held out by specimen and are by series, or the reverse, with how they are now."""
        old, new = self.before.formulas, self.after.formulas
        ways = {id: (old[id].held_out_by, new[id].held_out_by) for id in new if id in old}
        return {id: now for id, (then, now) in ways.items() if then and now and then != now}

    @property
    def is_regrouped(self) -> bool:
        return any(blind.is_regrouped for blind in self.blind.values())

    @property
    def has_other_tests(self) -> bool:
        return self.specimens.have_changed or self.is_regrouped

    def judged(self, quantity: str) -> list[tuple[str, str]]:
        """Each class and method whose mean, CoV or factor has moved."""
        return list(
            dict.fromkeys(
                (one.group, one.method)
                for kind in (MEAN, COV, FACTOR)
                for one in [*self.now.of(kind, quantity), *self.then.of(kind, quantity)]
                if differs(self.then.like(one), self.now.like(one)) and self.is_whole
            )
        )

    @cached_property
    def conclusions(self) -> list[Conclusion]:
        """On the results whose figures have moved."""
        found: list[Conclusion] = []
        for quantity in [quantity for quantity in self.blind if self.judged(quantity)]:
            own = [id for id, one in self.setup.methods.items() if one.predicts == quantity and not one.built_in]
            found += Review(
                quantity, self.then, self.now, own, self._noise(quantity), self.kind(quantity)
            ).conclusions()
        return found

    def kind(self, quantity: str) -> Kind:
        return self.blind[quantity].sample.quantities[quantity].kind

    def _noise(self, quantity: str) -> dict[str, float]:
        """Nothing is noise in a group whose earlier tests were corrected or removed, since a misprint widens the very
        interval that would excuse it. Nor is it where the first formula did not foresee the new tests."""
        blind, firsts = self.blind[quantity], dict[str, str]()
        for mean in sorted(self.then.of(MEAN, quantity), key=lambda one: one.state != LEADS):
            firsts.setdefault(mean.group, mean.method)
        groups = blind.earlier.wholes | blind.earlier.classes
        unlike = [name for name, rows in groups.items() if (blind.positions[rows] < 0).any()]
        unlike += [name for name, id in firsts.items() if blind.surprises(id, name)]
        return {name: share for name, share in blind.shares.items() if name not in unlike}

    def is_by_the_tests(self, conclusion: Conclusion) -> bool:
        """Whether nothing else that it rests on has changed."""
        settings = {"classes", "seed", *(("calibration", "variation") if conclusion.kind == FACTOR else ())}
        return not (conclusion.methods & {*self.formulas, *self.held_out_otherwise} or settings & set(self.settings))

    def earlier(self, row: CoefficientRow) -> Finding | None:
        """The same coefficient of the same formula. Its fit may have stood on the only dataset."""
        if not self.is_whole:
            value = (
                self.before.figures.get(row.dataset, {})
                .get(COEFFICIENT, {})
                .get(f"{stored_name(row)}: {row.coefficient}")
            )
            return None if value is None else Finding(kind=COEFFICIENT, quantity="", group="", method="", value=value)
        if any(row.method in blind.lost for blind in self.blind.values()):
            return None
        fits = [one for one in self.then.of(COEFFICIENT, row.quantity) if one.other == row.coefficient]
        fits = [one for one in fits if one.method == stored_name(row)]
        same = [one for one in fits if one.group == row.dataset]
        return same[0] if same else fits[0] if len(fits) == 1 and row.dataset == POOL else None

    @cached_property
    def new_tests(self) -> list[NewTestsRow]:
        def rows(blind: BlindTest) -> Iterator[NewTestsRow]:
            for id in blind.methods:
                if blind.is_new[blind.sample.ranges[id][0]].any():
                    yield blind.row(id, self._flattered)

        return [row for blind in self.blind.values() for row in rows(blind)]

    @cached_property
    def refits_on_new_tests(self) -> dict[tuple[str, str], NewTestsRow]:
        """Those that the settings ask for, by the method and the name of the fit."""
        found = {}
        for request in self.setup.settings.fits if "fits" not in self.settings else ():
            method, name = self.setup.methods.get(request.method), request.name or request.method
            blind = (
                self.blind.get(method.predicts)
                if method and (request.name or not method.is_fitted_by_the_run)
                else None
            )
            if not blind or request.method not in set(blind.methods) - blind.lost or len(blind.groups.wholes) > 1:
                continue
            earlier = self.then.of(COEFFICIENT, blind.tested.quantity)
            fits = [one for one in earlier if one.method == name]
            fits = [one for one in fits if one.group == POOL] or fits
            estimates = {one.other: one.value for one in fits}
            if len({one.group for one in fits}) == 1 and (row := blind.of_a_refit(request, estimates)):
                found[request.method, name] = row
        return found
