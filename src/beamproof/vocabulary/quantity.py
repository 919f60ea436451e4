"""What a quantity is, and how one follows from others."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from beamproof.vocabulary.table import Array, Rule
from beamproof.vocabulary.units import unit_or_own

LEAST_MEAN = 0.9  # of measured/predicted, for a resistance that is not unconservative
TOO_HIGH, TOO_LOW, NEITHER = "too high", "too low", ""


class Kind(NamedTuple):
    """Of a measured result."""

    unsafe: str = TOO_HIGH  # the prediction that is
    is_before_failure: bool = False  # it stays valid however the specimen failed
    is_curve: bool = False  # it is read at each load step F, so that a row is no test

    @property
    def is_resistance(self) -> bool:
        """Only that gets design values and a factor."""
        return self.unsafe == TOO_HIGH

    def margin(self, ratio: Array) -> Array:
        """From measured/predicted: under 1 where the prediction is unsafe."""
        return 1 / ratio if self.unsafe == TOO_LOW else ratio

    def is_unconservative(self, mean: float) -> bool:
        return bool(self.unsafe and self.margin(mean) < LEAST_MEAN)


RESISTANCE, ONSET, NEUTRAL = Kind(), Kind(is_before_failure=True), Kind(NEITHER, is_before_failure=True)
RESPONSE, CURVE = Kind(TOO_LOW, is_before_failure=True), Kind(TOO_LOW, is_before_failure=True, is_curve=True)


class Scatter(NamedTuple):
    """In a safety factor a quantity follows each basic variable to this power."""

    concrete: float = 0
    steel: float = 0
    width: float = 0
    depth: float = 0


FIXED = Scatter()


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
    kind: Kind = RESISTANCE  # if it is a result
    short: str = ""  # what an axis says before its symbol
    symbol: str = ""  # where it does not follow from the name; _ starts a subscript
    asked: str = ""  # the subjects whose workbook has a column for it; a star marks where that must be filled in,
    instead: tuple[str, ...] = ()  # unless one of these is
    scatter: Scatter | None = None  # each built-in number that a formula may take must say how it scatters

    def __post_init__(self) -> None:
        if self.scatter is None and not (self.is_text or self.measured or self.declared):
            raise TypeError(f"{self.name} needs its `scatter`, or FIXED")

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
