"""What a method is, and the decorator that makes one from a function."""

import ast
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, isnan
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from beamproof.basics.backslashes import as_typed
from beamproof.basics.digits import to_15_digits
from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.notes import Note
from beamproof.methods.origin import FIXED, TRAINED, Origin, declared_origin
from beamproof.vocabulary.members import FEATURES
from beamproof.vocabulary.table import Array, Rule, parameters, taking


class Result(NamedTuple):
    """A prediction with its working, which a method may return in place of the bare value.

    Attributes:
        value: the prediction for each specimen, in N, mm, MPa and degrees.
        governs: for each named branch of the formula, where it governs, as in {"crushing": V_max < V_s}. It fills
            the column `governs` of the predictions.
        steps: intermediate values by their labels, as in {"θ [°]": theta}, which `beamproof explain` shows.
    """

    value: Array
    governs: Mapping[str, Array] = {}
    steps: Mapping[str, Array] = {}


class Unconfirmed(str):
    """A `verified` that tells of a part that could not be checked against its source."""


@dataclass(frozen=True, eq=False)
class Typed:
    """A formula as it was typed, and the methods that it is built on."""

    text: str
    tree: ast.expr
    bases: "tuple[Method, ...]"
    conditions: Mapping[str, tuple[str, ast.expr]]  # of its own range, by label: the text that holds it, and its tree
    cells: Mapping[str, Note] = field(default_factory=dict)  # by key, if it stands in a workbook


@dataclass(frozen=True, eq=False)
class Method:
    id: str
    function: Callable[..., Any]
    predicts: str
    inputs: tuple[str, ...]
    coefficients: dict[str, float]
    origin: Origin
    source: str = ""
    assumes: dict[str, Any] = field(default_factory=dict)
    equation: tuple[str, ...] = ()
    valid: dict[str, Rule] = field(default_factory=dict)
    needs: dict[str, Rule] = field(default_factory=dict)
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    free: tuple[str, ...] = ()
    verified: str = ""
    reference: str = ""
    label: str = ""
    covers: tuple[str, ...] = ()
    for_flanges: str = ""
    typed: Typed | None = None

    @property
    def is_fitted(self) -> bool:
        return self.origin.kind in (FIXED, TRAINED)

    @property
    def is_untrained(self) -> bool:
        return self.origin.kind == TRAINED and not self.origin.fit

    @property
    def is_fitted_by_the_run(self) -> bool:
        """Whether each run gives it new coefficients. A learner has none."""
        return self.origin.kind == TRAINED and not self.origin.learner

    @property
    def built_on(self) -> "tuple[Method, ...]":
        """The methods that a typed formula names, and those that they name."""
        bases = self.typed.bases if self.typed else ()
        return tuple(dict.fromkeys(one for base in bases for one in (base, *base.built_on)))

    @property
    def ancestors(self) -> "tuple[Method, ...]":
        """The methods that it has numbers from: those that it is built on, refits or corrects, and theirs."""
        scale = self.origin.learner and self.origin.learner.scale
        parents = [one for one in (*self.built_on, self.origin.base, scale) if isinstance(one, Method)]
        return tuple(dict.fromkeys(one for parent in parents for one in (parent, *parent.ancestors)))

    @property
    def improves_on(self) -> "Method | None":
        """The one method for the same result that it is built on, if there is just one."""
        bases = [base for base in (self.typed.bases if self.typed else ()) if base.predicts == self.predicts]
        return bases[0] if len(bases) == 1 else None

    @property
    def summary(self) -> str:
        return " ".join(as_typed(self.function.__doc__ or "").split())

    @property
    def built_in(self) -> bool:
        return bool(self.reference)

    @property
    def rule_inputs(self) -> list[str]:
        """The quantities from which its own rules work out an input that is not given."""
        return [name for rule in self.assumes.values() if callable(rule) for name in parameters(rule)]

    def is_optional(self, name: str) -> bool:
        """An input that the formula can do without is assumed to be NaN."""
        return isinstance(self.assumes.get(name), float) and isnan(self.assumes[name])

    def assumption(self, name: str) -> str:
        assumed = self.assumes[name]
        if callable(assumed):
            return getattr(assumed, "words", "") or inspect.getdoc(assumed) or f"{name} by the method's own rule"
        return f"{name} = {assumed:g}" if isinstance(assumed, Real) else f"{name} = {assumed}"

    def work(self, *positional: Any, **named: Any) -> Result:
        given = dict(zip(self.inputs, positional, strict=False)) | named
        if len(given) < len(positional) + len(named):
            raise InputError(f"{self.id} takes {', '.join(self.inputs)}, each once.")
        known = [*self.inputs, *self.coefficients, *self.rule_inputs]
        for name in given.keys() - known:
            raise InputError(f"{self.id} does not take '{name}'.{suggestion(name, known)}")
        arrays = [self._input(name, given) for name in self.inputs]
        coefficients = {name: given.get(name, value) for name, value in self.coefficients.items()}
        with np.errstate(all="ignore"):  # both sides of a branch are computed; callers check the result
            result = self.function(*arrays, **coefficients)
        return result if isinstance(result, Result) else Result(result)

    def __call__(self, *positional: Any, **named: Any) -> Array:
        if self.is_untrained and not self.coefficients.keys() <= named.keys():
            raise InputError(f"{self.id} is fitted when it is used. Get it from its study, or give each coefficient.")
        value = np.asarray(self.work(*positional, **named).value, dtype=float)
        return value if value.ndim else float(value)

    def _input(self, name: str, given: Mapping[str, Any]) -> Array:
        value = given.get(name, self.assumes.get(name))
        if value is None:
            raise InputError(f"{self.id} needs '{name}'. It takes {', '.join(self.inputs)}, in N, mm and MPa.")
        if callable(value):
            value = value(*[self._input(other, given) for other in parameters(value)])
        array = np.asarray(value)
        return array.astype(float, copy=False) if array.dtype.kind in "iuf" else array


@dataclass(frozen=True)
class Refitted:
    """Another method with new coefficients. It is resolved once all files are read, so their order is free."""

    id: str
    base: str
    coefficients: dict[str, float]
    fitted_to: str
    tests: str  # the table of the tests behind it
    options: dict[str, Any]  # of the fit
    label: str = ""


# Everything that the two functions below have made, for the catalogue to collect.
DEFINED: list[Method | Refitted] = []


def method(
    id: str,
    *,
    predicts: str,
    source: str = "",
    equation: str | Sequence[str] = (),
    valid: Mapping[str, Rule | tuple[float | None, float | None]] | None = None,
    needs: Mapping[str, Rule] | None = None,
    assumes: Mapping[str, Any] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    free: Sequence[str] | None = None,
    verified: str = "",
    reference: str = "",
    fitted_to: str = "",
    label: str = "",
    independent: bool = False,
    fit: bool = False,
    covers: Sequence[str] = (),
    for_flanges: str = "",
) -> Callable[[Callable[..., Any]], Method]:
    """Make a method of a function: use it as a decorator.

    The function's positional parameters name quantities, and arrive as arrays in N, mm, MPa and degrees, with ratios
    as fractions. Its keyword-only numbers are the coefficients. It returns an array in the same units, or a `Result`.

    Args:
        id: subject.name, as in "shear.mine".
        predicts: the measured quantity that it is compared with, such as "V_test".
        source: where the formula is from, with its equation or clause.
        equation: LaTeX, or a list of lines, in which <k> stands for the coefficient k. Simple arithmetic needs none.
        valid: the range of validity, as {quantity: (low, high)} or {words: rule}, where a rule is a function of
            quantities and None is an open end. Outside it a result is computed, and flagged.
        needs: {words: rule}. Where a rule fails, nothing is computed.
        assumes: for inputs that a table may lack, a number, a word or a function of other quantities.
        bounds: {coefficient: (low, high)}, for refits.
        free: the coefficients that a refit changes. By default all, and [] for none.
        verified: how it was checked, for `beamproof methods`.
        reference: the key of a built-in method's entry in the bibliography. Leave it out of your own.
        fitted_to: the dataset that gave the coefficients, so that those tests cannot flatter it.
        label: its name in the report. By default the id.
        independent: your word that no number in it came from the study's tests. Without this or `fitted_to`, it is
            shown but cannot lead.
        fit: each run fits its `free` coefficients to the study's tests in its range, and their defaults are only
            starting values. It then needs neither `fitted_to` nor `independent`.
        covers: special beams that it holds for without a term for them, as in ["flanges"].
        for_flanges: how its equations change for a T-beam. A report says so where there is one.

    Returns:
        The decorator. What that gives can be called like the function, or passed to `evaluate`, `fit` and `calibrate`.
    """
    check_id(id)
    origin = declared_origin(id, fit, fitted_to, independent)

    def define(function: Callable[..., Any]) -> Method:
        inputs, coefficients, defaults = [], {}, {}
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.kind is parameter.KEYWORD_ONLY and isinstance(parameter.default, Real):
                coefficients[name] = float(parameter.default)
            elif parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.POSITIONAL_ONLY):
                inputs.append(name)
                if parameter.default is not parameter.empty:
                    defaults[name] = parameter.default
            else:
                raise InputError(f"{id}: the coefficient '{name}' needs a number as its default, as in {name}=1.0.")
        chosen = tuple(coefficients if free is None else [free] if isinstance(free, str) else free)
        check_coefficients(id, [*chosen, *(bounds or {})], coefficients)
        if fit and not chosen:
            raise InputError(f"{id} has no coefficient to fit. Give each after '*' with a starting value, as in k=1.0.")
        for name in set(covers) - set(FEATURES):
            raise InputError(f"{id}: covers '{name}', which is none of: {', '.join(FEATURES)}.")
        for name in (assumes or {}).keys() - set(inputs):
            raise InputError(f"{id}: assumes '{name}', which it does not take.{suggestion(name, inputs)}")
        made = Method(
            id=id,
            function=function,
            predicts=predicts,
            source=as_typed(source),
            inputs=tuple(inputs),
            coefficients=coefficients,
            assumes=defaults | dict(assumes or {}),
            equation=tuple(map(as_typed, [equation] if isinstance(equation, str) else equation)),
            valid=dict(condition(as_typed(key), limit) for key, limit in (valid or {}).items()),
            needs=dict(needs or {}),
            bounds={name: _closed(pair) for name, pair in (bounds or {}).items()},
            free=chosen,
            verified=verified,
            reference=reference,
            origin=origin,
            label=as_typed(label),
            covers=tuple(covers),
            for_flanges=for_flanges,
        )
        DEFINED.append(made)
        return made

    return define


def refitted(
    id: str,
    *,
    base: str,
    coefficients: Mapping[str, float],
    fitted_to: str = "",
    tests: str = "",
    options: Mapping[str, Any] | None = None,
    label: str = "",
) -> None:
    """Declare a method with other coefficients as a method of its own, in a file of a study's methods folder.

    `beamproof fit --save` writes such a call. It returns nothing: the study finds the new method by its id.

    Args:
        id: of the new method, as in "shear.refit".
        base: the id of the method whose formula it takes.
        coefficients: the new values by name. The others stay as in `base`.
        fitted_to: the dataset that gave them.
        tests: the table of the tests behind them, as a path within the methods folder. They are held out when the
            method is judged.
        options: those of the fit, as for `fit`, so that it can be repeated without each series.
        label: its name in the report.
    """
    check_id(id)
    DEFINED.append(Refitted(id, base, dict(coefficients), fitted_to, tests, dict(options or {}), as_typed(label)))


def only_if_unknown(words: str) -> Callable[[Rule], Rule]:
    """Marks an assumption that gives way to a derived value too. Notes name it by these words."""

    def mark(rule: Rule) -> Rule:
        vars(rule).update(only_if_unknown=True, words=words)
        return rule

    return mark


def check_coefficients(id: str, names: Sequence[str], known: Mapping[str, float]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                f"{id} has no coefficient '{name}'.{suggestion(name, known)} It has: {', '.join(known) or 'none'}."
            )


def check_id(id: str) -> None:
    if not (isinstance(id, str) and re.fullmatch(r"\w+\.\w[\w.-]*", id)):
        raise InputError(f"'{id}' is no method id. Write subject.name in letters, digits and _, as in 'shear.mine'.")


def _closed(pair: tuple[float | None, float | None]) -> tuple[float, float]:
    low, high = pair
    return -inf if low is None else low, inf if high is None else high


def is_limit(rule: Rule) -> bool:
    """Whether a condition was given as (low, high), so that its words are ours."""
    return hasattr(rule, "is_limit")


def condition(key: str, limit: Rule | tuple[float | None, float | None]) -> tuple[str, Rule]:
    """A range is either {"words": rule} or {"quantity": (low, high)}."""
    if callable(limit):
        return key, limit
    low, high = _closed(limit)
    least, most = to_15_digits(low), to_15_digits(high)

    def within(value: Array) -> Array:
        rounded = to_15_digits(value)
        return (rounded >= least) & (rounded <= most)

    vars(taking([key], within))["is_limit"] = True
    if high == inf:
        return f"{key} ≥ {low:g}", within
    return (f"{key} ≤ {high:g}" if low == -inf else f"{low:g} ≤ {key} ≤ {high:g}"), within
