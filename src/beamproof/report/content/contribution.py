"""What a paper adds to the report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from beamproof.basics.notes import later
from beamproof.report.model import Block, Reference

Results = TypeVar("Results")  # those of the run, which in turn hold the contributions


class OwnTests(NamedTuple):
    """A row of the summary's table of the papers."""

    method: str
    datasets: tuple[str, ...]
    name: str  # of the tests, in the paper
    printed: str = ""  # its own mean and CoV
    unlisted: str = ""  # their number, where it does not list them
    member: str = later("beams")


@dataclass(frozen=True)
class Contribution(Generic[Results]):
    """`sections`, `without_tests` and `symbol_notes` are by measured quantity."""

    datasets: tuple[str, ...] = ()  # it stands in the report only with one of these
    subjects: tuple[str, ...] = ()  # these have a chapter even without tests
    sections: Mapping[str, Callable[[Results], Iterable[Block]]] = field(default_factory=dict)
    without_tests: Mapping[str, str] = field(default_factory=dict)
    symbol_notes: Mapping[str, str] = field(default_factory=dict)
    methods: tuple[str, ...] = ()  # its own main formulas, which are written out
    own_tests: Callable[[Results], Iterable[OwnTests]] | None = None
    findings: Callable[[Results], Iterable[str]] | None = None  # these three are for the summary
    refits: Callable[[Results], Iterable[str]] | None = None
    limits: Callable[[Results], Iterable[str]] | None = None
    limits_name_assumptions: bool = False  # else its chapter lists them
    chapter: Callable[[Results], Iterable[Block]] | None = None
    references: Mapping[str, Reference] = field(default_factory=dict)
