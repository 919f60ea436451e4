"""Where a method's numbers come from. `fit:`, `fit=True`, `fitted_to`, `refitted` and `learner` are ways to say it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from beamproof.basics.errors import InputError
from beamproof.vocabulary.table import Rule

if TYPE_CHECKING:
    from beamproof.methods.base import Method

INDEPENDENT = "independent"  # no number in it came from a study's tests
UNDECLARED = "undeclared"  # nobody has said
FIXED = "fixed"  # its coefficients stay as written, and came from the tests of `fitted_to`
TRAINED = "trained"  # by each run. Until then a formula's coefficients are starting values.


class Learner(NamedTuple):
    estimator: Any
    features: tuple[str, ...]
    scale: "Rule | str | Method | None"


@dataclass(frozen=True, eq=False)
class Origin:
    kind: str
    fitted_to: str = ""  # the names of datasets
    options: Mapping[str, Any] = field(default_factory=dict)  # of the fit, as in the settings
    base: "Method | None" = None  # a saved refit has the formula of this method,
    changed: tuple[str, ...] = ()  # with other values for these coefficients,
    tests: str = ""  # from the tests in this file of the methods folder
    learner: Learner | None = None
    fit: Any = None  # once it is trained: the `Fit` of analysis/fitting


def declared_origin(id: str, fit: bool, fitted_to: str, independent: bool) -> Origin:
    words = {"fitted by each run": fit, f"fitted to {fitted_to}": fitted_to, "independent": independent}
    if len(stated := [word for word, is_stated in words.items() if is_stated]) > 1:
        raise InputError(f"{id} cannot be both {stated[0]} and {stated[1]}. Keep the one that is true.")
    return Origin(TRAINED if fit else FIXED if fitted_to else INDEPENDENT if independent else UNDECLARED, fitted_to)
