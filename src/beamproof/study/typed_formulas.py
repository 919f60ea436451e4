"""Make a method of a formula in study.yaml or the workbook."""

import ast
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from beamproof.basics.errors import PLACED, InputError, suggestion, within
from beamproof.basics.notes import Note, Text, later
from beamproof.methods.base import Method, Result, Typed, check_id
from beamproof.methods.origin import TRAINED, declared_origin
from beamproof.methods.typed.arithmetic import Calculation
from beamproof.methods.typed.meaning import CONDITION, NUMBER, Meaning, method_calls, names_in
from beamproof.methods.typed.parsing import parse
from beamproof.methods.typed.words import PLAIN, slip
from beamproof.reading.format1 import ADDED_SINCE_FORMAT_1
from beamproof.study.settings import FitOptions, FormulaSettings
from beamproof.vocabulary.quantities import Quantity, meaning_of
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import Rule, taking


@dataclass
class Formula:
    """`ids` are those of all the study's methods."""

    id: str
    given: FormulaSettings
    ids: Collection[str]

    @cached_property
    def tree(self) -> ast.expr:
        with within("formula"):
            return parse(self.given.formula, self.ids)

    @property
    def needs(self) -> list[str]:
        """The ids of the methods that it is built on."""
        return list(dict.fromkeys(id for id, _ in method_calls(self.tree)))

    def method(self, known: Mapping[str, Method]) -> Method:
        given, bases = self.given, {id: known[id] for id in self.needs}
        check_id(self.id)
        origin = declared_origin("it", bool(given.fit), given.fitted_to, given.independent)
        with within("formula"):
            self._check_calls(bases)
        named = names_in(self.tree)
        for name in [name for name in given.fit if name not in named]:
            raise _about("fit", Note("'{name}' is not in the formula.{hint}", name=name, hint=suggestion(name, named)))
        options = given.model_dump(include=set(FitOptions.model_fields), exclude_unset=True)
        if options and not given.fit:
            raise InputError(f"'{next(iter(options))}' is an option of a fit. Add 'fit:', or use 'valid:'.")
        own = [name for name in named if name not in given.fit]
        inputs = tuple(dict.fromkeys([*own, *(name for base in bases.values() for name in base.inputs)]))
        with within("valid"):
            conditions = dict(part for text in given.valid or () for part in _conditions(text))
        inherited = {label: rule for base in bases.values() for label, rule in base.valid.items()}

        def calculate(*values: Any, **coefficients: Any) -> Result:
            by_name = dict(zip(inputs, values, strict=True)) | coefficients
            return Calculation(given.formula, by_name, bases).result(self.tree)

        return Method(
            id=self.id,
            function=calculate,
            predicts=given.predicts or self._result_of(bases.values()),
            source=given.source,
            inputs=inputs,
            coefficients=dict(given.fit),
            assumes=_assumptions(list(bases.values()), own),
            valid=inherited if given.valid is None else {label: _rule(*one) for label, one in conditions.items()},
            needs={label: rule for base in bases.values() for label, rule in base.needs.items()},
            bounds=dict(self._bounds(bases)),
            free=tuple(given.fit),
            label=given.label,
            origin=replace(origin, options=options),
            typed=Typed(given.formula, self.tree, tuple(bases.values()), conditions, given.cells),
        )

    def _check_calls(self, bases: Mapping[str, Method]) -> None:
        text = self.given.formula
        for id, call in method_calls(self.tree):
            if bases[id].origin.kind == TRAINED:
                kind = later("{id} is itself fitted by each run, so it cannot be a part. Write its formula out here.")
                raise slip(text, call.col_offset, Note(kind, id=id))
            left = list(bases[id].coefficients)
            for one in call.keywords:
                if one.arg not in left:
                    kind = later("{id} has no coefficient '{name}' to set. It has, once each: {names}.")
                    names = list(bases[id].coefficients) or Note("none")
                    raise slip(text, one.col_offset, Note(kind, id=id, name=one.arg, names=names))
                left.remove(one.arg)

    def _result_of(self, bases: Collection[Method]) -> str:
        if len(results := {base.predicts for base in bases}) == 1:
            return results.pop()
        likely = [name for name, subject in SUBJECTS.items() if self.id.startswith(f"{subject.key}.")] or ["V_test"]
        raise _about("predicts", Note("say which test result it predicts, such as {name}.", name=likely[0]))

    def _bounds(self, bases: Mapping[str, Method]) -> Iterator[tuple[str, tuple[float, float]]]:
        """A coefficient that stands in for one of a method keeps within its bounds."""
        for id, call in method_calls(self.tree):
            for one in call.keywords:
                if isinstance(one.value, ast.Name) and one.value.id in self.given.fit and one.arg in bases[id].bounds:
                    yield one.value.id, bases[id].bounds[one.arg]


def _about(key: str, problem: Note) -> InputError:
    return InputError(Note(PLACED, place=key, what=problem))


def placed(problem: Text, id: str, cells: Mapping[str, Note]) -> Note:
    """A typed formula's problem, at its key in the settings or at its cell in the workbook."""
    if not cells:
        return Note(PLACED, place=f"study.yaml: formulas: {id}", what=problem)
    if isinstance(problem, Note) and problem.fields.get("place") in cells:
        return Note(PLACED, place=cells[problem.fields["place"]], what=problem.fields["what"])
    return Note(PLACED, place=cells["formula"], what=problem)


def _assumptions(bases: list[Method], own: Collection[str]) -> dict[str, Any]:
    """An input that a method can do without is needed where the formula, or another method, takes it."""
    found = {}
    for base in bases:
        for name, assumed in base.assumes.items():
            others = [other for other in bases if other is not base and name in other.inputs]
            if base.is_optional(name):
                if name in own or not all(other.is_optional(name) for other in others):
                    continue
            else:
                for other in others:
                    # A rule replaces even a derived value, and so would change the other method's result.
                    if other.assumes.get(name, None if callable(assumed) else assumed) != assumed:
                        raise InputError(
                            f"{base.id} and {other.id} assume '{name}' differently. Write one of them out."
                        )
            found[name] = assumed
    return found


def _conditions(text: str) -> Iterator[tuple[str, tuple[str, ast.expr]]]:
    """Each part of a range by itself, so that a note can say which one a test fails."""
    tree = parse(text)
    is_several = isinstance(tree, ast.BoolOp) and isinstance(tree.op, ast.And) and "is_chain" not in vars(tree)
    for part in vars(tree)["values"] if is_several else [tree]:
        if not names_in(part):
            raise slip(text, part.col_offset, Note("this names no quantity. Write a condition, such as a_d < 2."))
        yield text.translate(PLAIN)[part.col_offset : part.end_col_offset], (text, part)


def _rule(text: str, tree: ast.expr) -> Rule:
    names = names_in(tree)
    return taking(names, lambda *values: Calculation(text, dict(zip(names, values, strict=True)), {}).value(tree) == 1)


def check_typed(method: Method, quantities: Mapping[str, Quantity], meant: Callable[[str], Text]) -> None:
    assert method.typed
    shadowed = [name for name in method.coefficients if name in ADDED_SINCE_FORMAT_1 and name not in method.inputs]
    quantities = {name: one for name, one in quantities.items() if name not in shadowed or one.declared}
    for name in [name for name in method.coefficients if name in quantities]:
        kind = later("'{name}' is a quantity: {what}. Name the coefficient otherwise.")
        raise _about("fit", Note(kind, name=name, what=meaning_of(quantities[name])))
    with within("formula"):
        Meaning(method.typed.text, quantities, method.coefficients, meant).check(method.typed.tree, NUMBER)
    with within("valid"):
        for text, tree in method.typed.conditions.values():
            Meaning(text, quantities, (), meant).check(tree, CONDITION)
