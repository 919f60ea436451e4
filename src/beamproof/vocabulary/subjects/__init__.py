"""What is particular to each measured result. Each file beside this one defines a subject, and is found by itself.
The ids of the subject's formulas, in methods/, start with its key."""

import pkgutil
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from beamproof.vocabulary.failures import FailureModes
from beamproof.vocabulary.quantity import Derivation, Quantity
from beamproof.vocabulary.sketch import Sketch
from beamproof.vocabulary.table import Rule, Table, parameters


class Example(NamedTuple):
    """For the Guide of a workbook. The specimen is made up."""

    specimen: dict[str, Any]  # in the units of the columns
    formula: str
    fit: str
    predicts: str = ""


@dataclass(frozen=True)
class Subject:
    key: str
    title: str
    inputs: tuple[str, ...]  # the main ones, against which trends are sought
    subsets: dict[str, str] = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)  # of member, by their conditions; each is ranked by itself
    frp_classes: dict[str, str] | None = None  # in their place, of beams with FRP bars
    kind_of_test: str = ""  # a text quantity whose values measure different things, so that they are never pooled

    result: str = ""  # the quantity that its methods predict
    quantities: tuple[Quantity, ...] = ()  # the result, and what a test records beside it
    derivations: tuple[Derivation, ...] = field(default=(), repr=False)  # in order of preference
    failures: FailureModes | None = None
    is_of_beams: bool = True  # then those with FRP bars are never pooled with the others
    adopts_its_name: bool = False  # a like result that a description declared under that name is taken for this one

    # Which load steps are compared, whatever the formula. Each limit gives a margin, which is negative beyond it.
    window: Mapping[str, Rule] = field(default_factory=dict, repr=False)
    rests_on_statics: bool = False  # then a published formula is for simple spans, unless it says otherwise
    assumes_least_span: bool = False  # a range is judged by l0 = 2a where no span is given
    # For a method's inputs and a table: each further condition of its range, and the rows that break it.
    outside: Callable[[Collection[str], Table], Table] | None = field(default=None, repr=False)
    # Likewise, what a method takes for granted where an optional input is missing.
    assumed: Callable[[Collection[str], Table], Table] | None = field(default=None, repr=False)

    harmless_flags: tuple[str, ...] = ()  # of screening, which put none of its tests in doubt

    chapter: int = 0  # its place in the report
    sketches: tuple[Sketch, ...] = field(default=(), repr=False)
    shown_with: str = ""  # a result on the way to this one, whose formulas stand here unless it has tests
    if_far_above: str = ""  # what else may have been measured, where the tests are far above every formula
    if_below: str = ""  # and where they are below every one, and far below some
    caution: str = ""  # what a reader must know to set the formulas against these tests
    example: Example | None = field(default=None, repr=False)  # if it has a workbook

    @property
    def follows_from(self) -> set[str]:
        """The quantities that its result may be derived from."""
        return {name for one in self.derivations if one.name == self.result for name in parameters(one.rule)}


def _discover() -> list[Subject]:
    """File by file, in the order of their first chapters."""
    modules = [import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    by_file = [[item for item in vars(module).values() if isinstance(item, Subject)] for module in modules]
    return [subject for subjects in sorted(by_file, key=lambda subjects: subjects[0].chapter) for subject in subjects]


_FOUND = _discover()
SUBJECTS = {subject.result: subject for subject in sorted(_FOUND, key=lambda subject: subject.chapter)}
# Results that may be another one over again, as a moment is a shear force times its lever; and those others.
RESTATES = {subject.result: others for subject in _FOUND if (others := subject.follows_from & set(SUBJECTS))}
WORKBOOKS = {subject.key: subject for subject in SUBJECTS.values() if subject.example}
TEST_QUANTITIES = [quantity for subject in _FOUND for quantity in subject.quantities]
