"""What a quantity is, and how one follows from others."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from beamproof.vocabulary.table import Rule
from beamproof.vocabulary.units import unit_or_own


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str  # for display, or "text"; values are held in N, mm, MPa and degrees, ratios as fractions
    meaning: str
    plausible: tuple[float, float] = (-inf, inf)
    may_be_zero: bool = False
    measured: bool = False  # a test result, which no method may read
    choices: tuple[str, ...] = ()  # a text quantity's values
    signed: bool = False
    declared: bool = False  # by a description, so it may mean something else than a built-in one of its name

    @property
    def is_text(self) -> bool:
        return self.unit == "text"

    @property
    def scale(self) -> float:
        """A held value divided by this is in the display unit."""
        return unit_or_own(self.unit).size

    @property
    def label(self) -> str:
        return self.name if self.is_text else f"{self.name} [{self.unit}]"


class Derivation(NamedTuple):
    name: str
    formula: str  # as the value's origin states it
    rule: Rule  # NaN where it does not hold
    is_assumed: bool = False
    unless: tuple[Rule, ...] = ()  # what rules it out, in a table that has those quantities
