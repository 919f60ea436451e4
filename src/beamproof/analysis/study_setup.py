"""What the analyses of a study go by: its methods, its settings, and what papers add to the usual analyses."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cached_property

from beamproof.analysis.fitting.tests import Regression
from beamproof.analysis.memory import Memory
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.rows import RECORDS, STATISTICS
from beamproof.analysis.tables.storing import Row
from beamproof.analysis.tables.verdict_rows import VERDICTS
from beamproof.methods.base import Method
from beamproof.methods.catalogue import find
from beamproof.reading.headers.meaning import FEATURED
from beamproof.statistics.bases import BASES, Basis
from beamproof.study.settings import Calibration, Settings
from beamproof.vocabulary.quantities import Quantity, subject_of
from beamproof.vocabulary.subjects import Subject


def basis_of(settings: Calibration) -> Basis:
    return BASES[settings.basis]._replace(**settings.model_dump(include=set(Basis._fields), exclude_none=True))


@dataclass(frozen=True)
class Extras:
    """What one paper adds."""

    subsets: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # conditions, by measured quantity and name
    formulas: tuple[str, ...] = ()  # the ids of its main ones
    datasets: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()  # to set beside its formulas in each of its subsets
    equations: Mapping[str, str] = field(default_factory=dict)  # a method's id, by what `fit` may also call it
    regressions: tuple[Regression, ...] = ()
    statistics: tuple[Callable[[Sample], Iterable[Row]], ...] = ()
    tables: tuple[type[Row], ...] = ()


@dataclass(frozen=True)
class StudySetup:
    methods: Mapping[str, Method]
    settings: Settings
    extras: Sequence[Extras] = ()
    memory: Memory = Memory()

    @property
    def regressions(self) -> dict[str, Regression]:
        return {regression.line.id: regression for extra in self.extras for regression in extra.regressions}

    @property
    def equations(self) -> dict[str, str]:
        return {name: id for extra in self.extras for name, id in extra.equations.items()}

    @property
    def papers_formulas(self) -> list[str]:
        return [id for extra in self.extras for id in extra.formulas if id in self.methods]

    @cached_property
    def focus(self) -> list[str]:
        """The formulas that a study is about: those that it names, or else the user's, or else the papers'."""
        named = [id for pattern in self.settings.focus for id in self.methods if fnmatchcase(id, pattern)]
        own = [id for id, method in self.methods.items() if not method.built_in]
        return list(dict.fromkeys(named or own or self.papers_formulas))

    def watched(self, quantity: str) -> list[str]:
        """The formulas for a result that are in focus, or are the user's."""
        ids = [*self.focus, *(id for id, method in self.methods.items() if not method.built_in)]
        return [id for id in dict.fromkeys(ids) if self.methods[id].predicts == quantity]

    def method_behind(self, id: str) -> Method:
        """That of an id or of a paper's equation, or the one beside which a paper's regression is made."""
        others = self.equations | {name: regression.beside for name, regression in self.regressions.items()}
        return find(id, {name: self.methods[one] for name, one in others.items()} | dict(self.methods))

    @property
    def tables(self) -> list[type[Row]]:
        return [*VERDICTS, *STATISTICS, *(kind for extra in self.extras for kind in extra.tables), *RECORDS]

    def subject(self, quantity: str, quantities: Mapping[str, Quantity]) -> Subject:
        """With the papers' subsets, and the user's subsets, classes and quantities. What makes a beam special, such as
        its fibres, is one of its inputs."""
        subject = subject_of(quantity, quantities) or self._declared_subject(quantity, quantities)
        subsets = dict(subject.subsets)
        for extra in self.extras:
            subsets |= extra.subsets.get(quantity, {})
        declared = [name for name, own in quantities.items() if own.declared and not (own.is_text or own.measured)]
        special = [name for name in sorted(FEATURED) if subject.is_of_beams and not quantities[name].is_text]
        subject = replace(
            subject,
            subsets=subsets | self.settings.subsets,
            inputs=tuple(dict.fromkeys([*subject.inputs, *declared, *special])),
        )
        classes = self.settings.classes.get(subject.key, self.settings.classes.get(quantity))
        return subject if classes is None else replace(subject, classes=classes, frp_classes=None)

    def _declared_subject(self, quantity: str, quantities: Mapping[str, Quantity]) -> Subject:
        """A quantity that the user declared takes its subject from the methods that predict it."""
        own = [method for method in self.methods.values() if method.predicts == quantity]
        inputs = [
            name for method in own for name in method.inputs if name in quantities and not quantities[name].is_text
        ]
        prefix = own[0].id.split(".")[0].replace("_", " ").capitalize()
        meaning = quantities[quantity].meaning
        title = meaning if prefix.casefold() in ("own", meaning.casefold()) else f"{prefix}: {meaning}"
        return Subject(quantity, title, tuple(dict.fromkeys(inputs))[:6])
