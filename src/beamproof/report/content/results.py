"""Everything that a run has worked out, as the chapters read it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate
from math import isfinite
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from beamproof.analysis.pool.groups import ALL, IN_RANGE, Group, Groups, compared_tests, groups_of
from beamproof.analysis.pool.pooling import Parts
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import OUTSIDE, counted
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.assembling import all_predictions
from beamproof.analysis.tables.rows import FitRow, SummaryRow
from beamproof.analysis.tables.storing import Row, Tables
from beamproof.analysis.tables.verdict_rows import ComparisonRow, FormRow, OverviewRow, RankingRow, TrainingRow, leaders
from beamproof.analysis.tables.words import SET_ASIDE, SPECIAL
from beamproof.basics.notes import note_in
from beamproof.methods.base import Method
from beamproof.reading.public import DESCRIPTIONS
from beamproof.report.content.contribution import Contribution, OwnTests
from beamproof.report.content.names import Names
from beamproof.report.figures import plots
from beamproof.report.language import say
from beamproof.report.model import Block, More
from beamproof.statistics.words import CHOSEN
from beamproof.study.folder import POOL, Study
from beamproof.vocabulary.members import has_frp_bars, with_frp_bars
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.quantity import Kind
from beamproof.vocabulary.subjects import SUBJECTS, Subject

if TYPE_CHECKING:
    from beamproof.analysis.changes.since import Since

MOST_SPECIMENS, MOST_SERIES, MOST_CODES = 60, 4, 4
# By the start of their references, with the edition to take where several cover as many tests.
CODES = {"gb": "gb50010_2010", "aci": "aci318_19", "ec2": "ec2_2004"}
Record = TypeVar("Record", bound=Row)


class Results:
    def __init__(
        self,
        study: Study,
        setup: StudySetup,
        evaluated: Parts,
        tested: Mapping[str, Tested],
        tables: Tables,
        contributions: Sequence[Contribution["Results"]],
        since: "Since | None" = None,
    ) -> None:
        """`tested` has the held-out predictions of the verdicts, and `tables` are assembled."""
        self.since = since
        self.study, self.setup, self.methods = study, setup, setup.methods
        names = {dataset.name for dataset, _ in evaluated}
        self.contributions = [added for added in contributions if names & set(added.datasets)]
        self.paper_references = {key: entry for added in contributions for key, entry in added.references.items()}
        self.datasets = [dataset for dataset, _ in evaluated]
        self.quantities = QUANTITIES | {
            name: one for dataset in self.datasets for name, one in dataset.quantities.items()
        }
        self.evaluated = evaluated
        self.predictions, self.tables = all_predictions(evaluated), tables
        self.tested = {
            one: tested[one] for one in dict.fromkeys([*SUBJECTS, *tested]) if one in tested
        }  # as the chapters
        self.parts = {quantity: one.parts for quantity, one in tested.items()}
        self.samples = {quantity: one.published for quantity, one in self.tested.items()}
        self.fair_samples = {quantity: one.fair for quantity, one in tested.items()}
        self.colours = plots.colours(study.all_methods.values())
        self.groups, self.compared = cache(self._groups), cache(self._compared)
        self.is_few, self.judged_classes = cache(self._is_few), cache(self._judged_classes)
        self.cautions: dict[str, list[str]] | None = None  # worded once, by limits/cautions.py
        self._records: dict[type[Row], list[Any]] = {}
        self._indexes: dict[tuple[object, ...], dict[tuple[object, ...], list[Any]]] = {}

    @cached_property
    def names(self) -> Names:
        groups = [group for quantity in self.samples for group in self.groups(quantity).distinct()]
        return Names(self.study.all_methods, self.setup, self.quantities, groups)

    def subject(self, quantity: str) -> Subject:
        known = self.samples[quantity].quantities if quantity in self.samples else self.study.vocabulary()
        return self.setup.subject(quantity, known)

    def kind(self, quantity: str) -> Kind:
        return (self.samples[quantity].quantities if quantity in self.samples else self.quantities)[quantity].kind

    def title(self, quantity: str) -> str:
        subject = self.subject(quantity)
        return say(subject.title) if subject.result else subject.title

    def dataset_names(self, quantity: str) -> list[str]:
        return [dataset.name for dataset, _ in self.parts.get(quantity, [])]

    def rows(self, table: type[Record], **equal: object) -> list[Record]:
        """The rows of a table whose columns have these values."""
        key = (table, *equal)
        if key not in self._indexes:
            if table not in self._records:
                self._records[table] = table.read(self.tables)
            index = self._indexes[key] = defaultdict(list)
            for row in self._records[table]:
                index[tuple(getattr(row, column) for column in equal)].append(row)
        return self._indexes[key][tuple(equal.values())]

    def of_fit(self, table: type[Record], fit: FitRow, **equal: object) -> list[Record]:
        return self.rows(table, fit=fit.fit, dataset=fit.dataset, subset=fit.subset, **equal)

    def _groups(self, quantity: str) -> Groups:
        return groups_of(self.samples[quantity], self.subject(quantity), quantity)

    def ranking(self, quantity: str, group: str) -> list[RankingRow]:
        return [row for row in self.rows(RankingRow, quantity=quantity, subset=group) if row.standing != SET_ASIDE]

    def ours(self, quantity: str) -> list[str]:
        """Those whose form we chose on some of these tests, and which we therefore do not rank."""
        return sorted({row.method for row in self.rows(RankingRow, quantity=quantity, standing=SET_ASIDE)})

    def standings(self, quantity: str) -> list[RankingRow]:
        return [row for group in self.judged_classes(quantity) for row in self.ranking(quantity, group.name)]

    def overview(self, quantity: str, group: str) -> dict[str, OverviewRow]:
        """By method, in the order of their ids: they are on different tests, so their order is no ranking."""
        rows = self.rows(OverviewRow, quantity=quantity, subset=group)
        return {row.method: row for row in sorted(rows, key=lambda row: row.method)}

    def summary(self, id: str, subset: str = ALL, dataset: str = POOL) -> SummaryRow | None:
        return next(iter(self.rows(SummaryRow, dataset=dataset, method=id, subset=subset)), None)

    def covered(self, id: str, dataset: str = POOL) -> SummaryRow | None:
        """On the tests in its range, or outside it only for what makes them special."""
        return self.summary(id, SPECIAL, dataset) or self.summary(id, IN_RANGE, dataset)

    def as_compared(self, id: str, dataset: str = POOL) -> SummaryRow | None:
        """On the tests that `compared_tests` gives."""
        method, every = self.methods[id], self.summary(id, ALL, dataset)
        if method.built_in and not self.kind(method.predicts).is_curve:
            return every
        inside = self.summary(id, IN_RANGE, dataset) if method.is_fitted_by_the_run else self.covered(id, dataset)
        return inside or every

    def group(self, quantity: str, name: str) -> Group:
        return next(group for group in self.groups(quantity).distinct() if group.name == name)

    def pair(self, quantity: str, group: str, *ids: str) -> ComparisonRow | None:
        pairs = self.rows(ComparisonRow, quantity=quantity, subset=group)
        return next((row for row in pairs if {row.first, row.second} == set(ids)), None)

    def leading(self, quantity: str) -> list[str]:
        """Those that lead in some class, the ones on most tests first."""
        tests = Counter[str]()
        for group in self.judged_classes(quantity):
            tests.update({row.method: row.n for row in leaders(self.ranking(quantity, group.name))})
        return [id for id, _ in tests.most_common()]

    def focus(self, quantity: str) -> list[str]:
        """Those that the report is about."""
        ids = [id for id in self.setup.focus if self.methods[id].predicts == quantity]
        return ids if self.study.settings.focus else self._best_form_first(ids)

    def _best_form_first(self, ids: list[str]) -> list[str]:
        forms = sorted(self.rows(FormRow), key=lambda row: (row.verdict != CHOSEN, bool(row.beaten_by), row.log_sd))
        return list(dict.fromkeys([*(row.method for row in forms if row.method in ids), *ids]))

    def main_methods(self, quantity: str) -> list[str]:
        ids = [*self.focus(quantity), *self.own(quantity), *self.papers_methods(quantity), *self.leading(quantity)]
        return list(dict.fromkeys(ids))

    def _is_few(self, quantity: str) -> bool:
        """Whether all tests stand in one comparison, specimen by specimen, and not in classes."""
        if quantity not in self.samples or len(self.highlighted(quantity)) < len(self.parts[quantity]):
            return False
        sample = self.samples[quantity]
        has_classes = {quantity, self.subject(quantity).key} & set(self.study.settings.classes)
        is_alike = len(self.groups(quantity).wholes) == 1 and not has_classes
        return is_alike and sample.count_series(sample.tested) <= MOST_SERIES

    def is_thesis(self, quantity: str) -> bool:
        return self.is_few(quantity) and not self.has_only_the_papers_tests(quantity)

    def _compared(self, quantity: str) -> list[str]:
        """The methods with tests. FRP bars have their own codes, and a thesis has room for a few."""
        sample = self.samples[quantity]
        own, ids = [id for id in self.own(quantity) if id in sample.by_method], list(sample.by_method)
        codes = [id for id in ids if has_frp_bars in self.methods[id].needs.values()]
        if codes and with_frp_bars(sample.table)[sample.tested].all():
            ids = list(dict.fromkeys([*own, *codes]))
        if not self.is_thesis(quantity):
            return ids
        others = [self.methods[id] for id in ids if id not in own]
        is_chosen = self.study.settings.methods and len(others) <= MOST_CODES + 2
        codes = [one.id for one in others] if is_chosen else self._codes_among(others)
        bases = [base.id for id in own for base in self.methods[id].built_on]
        return [id for id in dict.fromkeys([*self.study.focus, *own, *bases, *codes]) if id in sample.by_method]

    def _codes_among(self, methods: list[Method]) -> list[str]:
        """All that cover some test, if they are few. Else each code's clause that covers most, and then others."""
        references = {one.id: one.reference for one in methods}
        covering = dict.fromkeys(references, 0) | {
            row.method: row.rows for row in filter(None, map(self.covered, references))
        }
        order = sorted(covering, key=lambda id: (-covering[id], id.partition(".")[2] not in CODES.values()))
        firsts = {(references[id], covering[id]): id for id in reversed(order)}  # of a source's like variants
        useful = [id for id in order if covering[id] and id in firsts.values()] or order
        codes = [id for code in CODES for id in [id for id in useful if references[id].startswith(code)][:1]]
        ids = list(dict.fromkeys([*codes, *useful]))
        return ids if len(ids) <= MOST_CODES else ids[: len(CODES)]

    def methods_by_standing(self, quantity: str) -> list[str]:
        """Those with tests: the main ones first, and then those that are ranked high on many tests."""
        merit = {id: 0.0 for id in self.compared(quantity) if id in self.fair_samples[quantity].by_method}
        for row in [row for row in self.standings(quantity) if row.method in merit and isfinite(row.rank)]:
            merit[row.method] += row.n / row.rank
        order = [*self.main_methods(quantity), *sorted(merit, key=lambda id: -merit[id])]
        return [id for id in dict.fromkeys(order) if id in merit]

    def in_order(self, quantity: str) -> list[str]:
        """As the tables by specimen and the plots have them."""
        ids = [] if self.is_thesis(quantity) else [*self.main_methods(quantity), *self.methods_by_standing(quantity)]
        return [id for id in dict.fromkeys(ids + self.compared(quantity)) if id in self.compared(quantity)]

    def shown(self, quantity: str) -> Sample:
        """A few tests are plotted as their table has them, and others as their verdicts do."""
        return self.samples[quantity] if self.is_few(quantity) else self.fair_samples[quantity]

    @property
    def is_short(self) -> bool:
        return self.study.settings.length != "full"

    @cached_property
    def featured(self) -> list[str]:
        """The subjects of the summary: those in focus, or of the user's formulas; or else the one with most tests
        beyond the papers', and any other that has a quarter as many on other specimens. Then the rest of a thesis."""
        sizes = {
            quantity: len(set(one.table["identity"][one.tested]))  # a curve is one test
            for quantity, one in self.samples.items()
            if not self.has_only_the_papers_tests(quantity)
        }
        chosen, specimens = list[str](), set[tuple[str, int]]()
        for quantity in sorted(sizes, key=lambda one: -sizes[one]):
            table, tested = self.samples[quantity].table, self.samples[quantity].tested
            firsts = tested[np.unique(table["identity"][tested], return_index=True)[1]]
            own = set(zip(table["dataset"][firsts], table["row"][firsts], strict=True)) - specimens
            if not chosen or 4 * len(own) >= sizes[chosen[0]]:
                chosen.append(quantity)
                specimens |= own
        asked = [self.methods[id].predicts for id in self.study.focus] + list(filter(self.own, self.samples))
        theses = sorted(filter(self.is_thesis, sizes), key=lambda one: 2 * sizes[one] < sizes[chosen[0]])
        chosen = [one for one in asked if one in self.samples] or [one for one in chosen if one not in theses]
        return list(dict.fromkeys(chosen + theses))

    @cached_property
    def papers_datasets(self) -> set[str]:
        return {name for added in self.contributions for name in added.datasets}

    def has_only_the_papers_tests(self, quantity: str) -> bool:
        return set(self.dataset_names(quantity)) <= self.papers_datasets

    def _judged_classes(self, quantity: str) -> list[Group]:
        """Beside other tests, a class that has only a paper's is left to the table of the papers."""
        sample, classes = self.samples[quantity], self.groups(quantity).classes
        others = sample.tested[~np.isin(sample.table["dataset"][sample.tested], list(self.papers_datasets))]
        return [group for group in classes if group.rows[others].any()] or classes

    def papers_methods(self, quantity: str) -> list[str]:
        ids = [id for added in self.contributions for id in added.methods]
        return [id for id in ids if id in self.methods and self.methods[id].predicts == quantity]

    @cached_property
    def paper_subjects(self) -> set[str]:
        """Those that have a chapter even without tests."""
        predicted = {method.predicts for method in self.methods.values()}
        return {quantity for added in self.contributions for quantity in added.subjects} & predicted

    @cached_property
    def papers_tests(self) -> list[OwnTests]:
        found = [own for added in self.contributions if added.own_tests for own in added.own_tests(self)]
        return [own for own in found if own.method in self.methods]

    def on_own_tests(self, own: OwnTests) -> pd.DataFrame:
        rows = (self.predictions["method"] == own.method) & self.predictions["dataset"].isin(own.datasets)
        return counted(self.predictions[rows])

    def figures_on(self, own: OwnTests) -> SummaryRow | None:
        names = [name for name in self.dataset_names(self.methods[own.method].predicts) if name in own.datasets]
        return self.summary(own.method, dataset=", ".join(names))

    @cached_property
    def _own_sizes(self) -> dict[str, dict[str, int]]:
        """By quantity, the number of tests in each dataset that is no public one."""
        return {
            quantity: {
                dataset.name: dataset.specimens["identity"][
                    dataset.specimens["row"].isin(counted(part)["row"])
                ].nunique()
                for dataset, part in parts
                if dataset.provenance.reference not in DESCRIPTIONS
            }
            for quantity, parts in self.parts.items()
        }

    def highlighted(self, quantity: str) -> list[str]:
        """The datasets whose specimens are shown one by one: the user's small ones, or else the papers'."""
        sizes = self._own_sizes[quantity]
        small = sorted((name for name in sizes if sizes[name] <= MOST_SPECIMENS), key=sizes.__getitem__)
        names = [name for name in small if name not in self.papers_datasets] or small
        return sorted(
            name
            for name, total in zip(names, accumulate(map(sizes.__getitem__, names)), strict=True)
            if total <= MOST_SPECIMENS
        )

    def marked_points(self, quantity: str, part: pd.DataFrame) -> np.ndarray:
        """Which predictions are of those specimens, where there are others to tell them from."""
        table, names = self.samples[quantity].table, self.highlighted(quantity)
        own = np.isin(table["test"], table["test"][np.isin(table["dataset"], names)])[part["position"]]
        return own & (len(names) < len(self.parts[quantity]))

    def aside(self, blocks: Iterable[Block], when: bool = True) -> list[Block]:
        """A short report has these in its HTML only."""
        blocks = list(blocks)
        return [More(blocks)] if blocks and when and self.is_short else blocks

    def own(self, quantity: str) -> list[str]:
        """The user's formulas for a quantity."""
        ids = [id for id, method in self.methods.items() if method.predicts == quantity and not method.built_in]
        return self._best_form_first(ids)

    def marked(self, id: str) -> str:
        """† for held-out predictions, ‡ for ones that may have seen their tests."""
        name = self.names.method(id)
        for about in self.rows(TrainingRow, method=id):
            if about.flattered != "no":
                return f"{name} ‡"
            if about.held_out_by:
                return f"{name} †"
        return name

    def causes_out_of_range(self, quantity: str, ids: list[str]) -> list[str]:
        """The conditions that the tests break, the commonest first."""
        parts = [compared_tests(self.samples[quantity], self.methods[id]) for id in ids]
        reasons = [note_in(note, OUTSIDE) for part in parts for note in part["note"].unique()]
        common = Counter(label for reason in reasons if reason for label in reason.fields["items"]).most_common()
        return list(dict.fromkeys(self.names.range_label(label) for label, _ in common))

    def lower_bounds_only(self) -> dict[str, int]:
        """The number of tests of each quantity whose tests are all lower bounds."""
        bounds = self.predictions[(self.predictions["status"] == "lower_bound") & self.predictions["measured"].notna()]
        counts = bounds.drop_duplicates(["quantity", "dataset", "row"])["quantity"].value_counts().sort_index()
        return {quantity: count for quantity, count in counts.items() if quantity not in self.samples}
