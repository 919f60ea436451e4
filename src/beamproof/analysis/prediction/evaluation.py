"""Methods × specimens."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.scope import against_the_window, out_of_scope, with_usual_members
from beamproof.analysis.prediction.slips import check_rows_are_independent, unit_slip
from beamproof.analysis.tables.rows import CoverageRow
from beamproof.basics.errors import InputError
from beamproof.basics.notes import LISTED, Note, Text, later, together
from beamproof.basics.users_code import users_code
from beamproof.methods.base import Method, Result
from beamproof.methods.catalogue import is_ours, runs_users_code
from beamproof.methods.mechanics import LEAST_SPAN, least_span
from beamproof.reading.dataset import Dataset, as_arrays, lower_bounds
from beamproof.study.own_methods import describe, where_raised
from beamproof.vocabulary.members import has_frp_bars, with_frp_bars
from beamproof.vocabulary.quantities import QUANTITIES, Quantity, subject_of
from beamproof.vocabulary.sections import FLANGE
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import ANY_ASSUMED, Rule, Table, has_origin, is_derived, parameters, present

COLUMNS = ["dataset", "specimen", "series", "method", "predicted", "measured", "unit", "ratio", "status", "note"]
COLUMNS += ["governs", "row", "quantity", "bars"]
STEEL, FRP = "steel bars", "FRP bars"
COUNTED = ("ok", "outside_range")
OUTSIDE, UNCHECKED = later("outside the range: {items}"), later("range not checked: {items}")
MISSING, RESTS_ON = later("missing: {quantities}"), later("assumed: {items}")
NOT_MEASURED = later("no measured {quantity}")
ANY_STEEL = 400.0  # MPa, where only its product with the stirrup ratio counts
Masks = dict[str, np.ndarray]


@dataclass
class Inputs:
    """What a method gets for each specimen, what is missing, and what the method had to assume."""

    values: Table
    missing: Masks
    assumed_by_method: Masks

    @property
    def complete(self) -> np.ndarray:
        return ~np.logical_or.reduce(list(self.missing.values()))

    def at(self, rows: np.ndarray) -> Table:
        return {name: values[rows] for name, values in self.values.items()}


def _taken(method: Method, quantities: Mapping[str, Quantity]) -> list[str]:
    """The names in a built-in method that a description has declared for something of its own."""
    if not is_ours(method):
        return [name for base in method.built_on for name in _taken(base, quantities)]
    inputs = [name for name in method.inputs if quantities[name].declared and name not in FLANGE]
    return inputs if subject_of(method.predicts, quantities) else [*inputs, method.predicts]


def gather(method: Method, table: Table, quantities: Mapping[str, Quantity] = QUANTITIES) -> Inputs:
    count = len(table["row"])
    inputs = Inputs({}, {"": np.zeros(count, dtype=bool)}, {})
    for name in method.inputs:
        default = method.assumes.get(name)
        values = table.get(name, np.full(count, None if isinstance(default, str) else np.nan))
        if name in FLANGE and method.is_optional(name) and quantities[name].declared:  # the user's, not ours
            values = np.full(count, np.nan)
        if default is not None and not method.is_optional(name):
            gaps = ~present(values)
            if callable(default):  # the source's own rule comes before our general derivation
                gaps |= is_derived(table, name) if name in table and not hasattr(default, "only_if_unknown") else False
                default = _call(
                    method, default, [table.get(needed, np.full(count, np.nan)) for needed in parameters(default)]
                )
                gaps &= present(np.broadcast_to(default, count))
            elif name == "fyh" and "rho_h" in table:  # steel that is there has a strength, known or not
                gaps &= ~(table["rho_h"] > 0)
            values = np.where(gaps, default, values)
            inputs.assumed_by_method[name] = gaps
        inputs.values[name] = values
        if not method.is_optional(name):
            inputs.missing[name] = ~present(values)
    inputs.missing |= _broken(method, method.needs, table)
    if has_frp_bars in method.needs.values():  # a modulus alone may be that of sheets or fibres
        inputs.missing["FRP bars"] = ~with_frp_bars(table)
    inputs.missing |= dict.fromkeys(_taken(method, quantities), np.full(count, True))
    if {"rho_v", "fyv"} <= set(method.inputs) and "rho_fyv" in table and not method.origin.learner:
        _split_stirrup_stress(method, inputs, table["rho_fyv"])
    return inputs


def _split_stirrup_stress(method: Method, inputs: Inputs, stress: np.ndarray) -> None:
    """A table may give only ρv·fyv. That will do wherever the weakest and the strongest steel give the same result."""
    others = [rows for name, rows in inputs.missing.items() if name not in ("rho_v", "fyv")]
    rows = (stress > 0) & np.isnan(inputs.values["rho_v"]) & np.isnan(inputs.values["fyv"]) & ~np.any(others, axis=0)
    if not rows.any():
        return
    # A starting value of 0 or 1 could hide a term.
    starts = method.coefficients if method.is_untrained else {}
    moved = {name: value + 0.01 * number for number, (name, value) in enumerate(starts.items(), 1)}
    steels = [{"rho_v": stress[rows] / fyv, "fyv": np.full(rows.sum(), fyv)} for fyv in QUANTITIES["fyv"].plausible]
    weak, strong = (work(method, inputs.at(rows) | steel, rows.sum(), moved).value for steel in steels)
    rows[rows] = np.isclose(weak, strong, rtol=1e-9)
    for name, value in {"rho_v": stress / ANY_STEEL, "fyv": ANY_STEEL}.items():
        inputs.values[name] = np.where(rows, value, inputs.values[name])
        if name in inputs.missing:
            inputs.missing[name] = inputs.missing[name] & ~rows


def _call(method: Method, function: Rule, arguments: list[Any], named: Mapping[str, Any] | None = None) -> Any:
    try:
        with np.errstate(all="ignore"), users_code():
            return function(*arguments, **(named or {}))
    except (Exception, SystemExit) as error:
        place = where_raised(error, method.function.__code__.co_filename)
        raise InputError(f"{method.id} failed ({place}): {describe(error)}") from None


def _can_be_checked(rule: Rule, table: Table) -> np.ndarray:
    """Where a specimen has all the quantities of a condition."""
    return np.logical_and.reduce(
        [present(table[name]) if name in table else np.full(len(table["row"]), False) for name in parameters(rule)]
    )


def _broken(method: Method, rules: Mapping[str, Rule], table: Table) -> Masks:
    """Where each condition can be checked, and fails."""
    broken = {}
    for label, rule in rules.items():
        names = parameters(rule)
        if all(name in table for name in names):
            met = np.asarray(_call(method, rule, [table[name] for name in names]), dtype=bool)
            broken[label] = ~met & _can_be_checked(rule, table)
    return broken


def work(method: Method, values: Table, count: int, coefficients: Mapping[str, float] | None = None) -> Result:
    """Run a method on copies of its inputs, which it might change in place. Coefficients given as columns give a
    row of results for each of their rows."""
    shape = (*max(map(np.shape, (coefficients or {}).values()), default=())[:1], count)
    result = _call(
        method, method.work, [], {name: column.copy() for name, column in values.items()} | dict(coefficients or {})
    )
    if isinstance(result.value, tuple):
        raise InputError(f"{method.id} returns several values. Is there a decimal comma, as in 0,17 for 0.17?")
    value = np.asarray(result.value)
    if value.dtype.kind not in "fiu" or value.shape not in ((), (count,), shape):
        raise InputError(f"{method.id} must return one real number per specimen. Check its return statement.")
    return result._replace(value=np.broadcast_to(value.astype(float), shape))


def joined(masks: Mapping[str, Any], count: int, kind: str = LISTED, field: str = "items") -> np.ndarray:
    """For each row, a note of the labels whose masks hold there."""
    masks = {label: np.broadcast_to(mask, count) for label, mask in masks.items() if np.any(mask)}
    if not masks:
        return np.full(count, "", dtype=object)
    patterns, which = np.unique(np.array(list(masks.values()), dtype=bool), axis=1, return_inverse=True)
    chosen = [[label for label, holds in zip(masks, pattern, strict=True) if holds] for pattern in patterns.T]
    return np.array([Note(kind, **{field: items}) if items else "" for items in chosen], dtype=object)[which]


def _where(rows: np.ndarray, note: Text | np.ndarray) -> np.ndarray:
    return np.where(rows, np.asarray(note, dtype=object), "")


def _for_the_range(method: Method, table: Table, inputs: Inputs) -> tuple[Table, Masks]:
    """The values that a range is judged by: the table's and the method's own assumptions, and where a shear test
    has no span, the shortest that it can have. Also where that span is assumed."""
    judged = table | inputs.values
    if "A_tr" in table:  # an area of transverse steel says that there is some
        judged["confined"] = np.where(
            table["A_tr"] > 0, "yes", judged.get("confined", np.full(len(table["row"]), None))
        )
    subject = SUBJECTS.get(method.predicts)
    if subject and subject.is_of_beams:  # as in the classes, bars are steel unless the table says otherwise
        judged["bar_material"] = np.where(with_frp_bars(table), "frp", "steel").astype(object)
    about_the_span = any({"l0", "l0_h"} & set(parameters(rule)) for rule in method.valid.values())
    if not (subject and subject.assumes_least_span and about_the_span and "a" in table):
        return judged, {}
    unknown = np.full(len(table["row"]), np.nan)
    gaps = np.isnan(table.get("l0", unknown)) & np.isnan(table.get("l0_h", unknown)) & present(table["a"])
    judged["l0"] = np.where(gaps, least_span(table["a"]), table.get("l0", unknown))
    judged["l0_h"] = np.where(gaps, judged["l0"] / table.get("h", unknown), table.get("l0_h", unknown))
    return judged, {LEAST_SPAN: gaps}


def _unchecked(method: Method, table: Table) -> Masks:
    return {label: ~_can_be_checked(rule, table) for label, rule in method.valid.items()}


def _check_independence(method: Method, values: Table, result: Result, names: np.ndarray, scale: float) -> None:
    def alone(row: int) -> float:
        try:
            return float(work(method, {name: column[[row]] for name, column in values.items()}, 1).value[0])
        except InputError:  # such as a formula that squeezes its arrays
            return np.nan

    check_rows_are_independent(method, values, result.value, alone, names, scale)


def _assumptions(method: Method, table: Table, inputs: Inputs) -> Masks:
    own = inputs.assumed_by_method
    used = [name for name in dict.fromkeys([*method.inputs, *method.rule_inputs, method.predicts]) if name in table]
    of_data = {name: has_origin(table, name, *ANY_ASSUMED) & ~own.get(name, np.False_) for name in used}
    subject = SUBJECTS.get(method.predicts)
    of_data |= subject.assumed(method.inputs, table) if subject and subject.assumed else {}
    # Point loading is the stated default of every table, not a guess.
    return of_data | {method.assumption(name): rows for name, rows in own.items() if name != "loading"}


def _bounds(table: Table, result: Quantity | None) -> np.ndarray:
    if result is None or result.kind.is_before_failure:
        return np.full(len(table["row"]), "", dtype=object)
    return lower_bounds(table, result.name)


def is_for_other_beams(method: Method, table: Table) -> bool:
    """A formula for FRP bars is not worth a word on a table that has none."""
    return has_frp_bars in method.needs.values() and not with_frp_bars(table).any()


def could_count(method: Method, table: Table, quantities: Mapping[str, Quantity]) -> np.ndarray:
    """Where a prediction would enter the statistics. The formula itself is not asked."""
    if method.predicts not in table or not len(table["row"]) or table[method.predicts].dtype == object:
        return np.full(len(table["row"]), False)
    is_exact = _bounds(table, quantities.get(method.predicts)) == ""
    is_tested = present(table[method.predicts]) & (table["excluded"] == "") & is_exact
    return np.asarray(is_tested & gather(method, table, quantities).complete)


def predict(method: Method, dataset: Dataset, table: Table, inputs: Inputs) -> pd.DataFrame:
    count, quantity = len(table["row"]), dataset.quantities.get(method.predicts)
    complete, scale = inputs.complete, quantity.scale if quantity else 1.0
    predicted, governs = np.full(count, np.nan), np.full(count, "", dtype=object)
    measured = table.get(method.predicts, np.full(count, np.nan))
    if method.is_untrained:  # it is only asked which tests it is for
        predicted[complete] = np.where(measured > 0, measured, 1)[complete]
    elif complete.any():
        result = work(method, inputs.at(complete), int(complete.sum()))
        predicted[complete], governs[complete] = result.value, joined(result.governs, int(complete.sum()))
        if runs_users_code(method):
            _check_independence(method, inputs.at(complete), result, table["specimen"][complete], scale)
    held_out = np.full(count, "", dtype=object)
    if method.origin.learner and method.origin.fit and complete.any():
        predicted[complete], held_out[complete] = method.origin.fit.without_what_it_has_seen(
            dataset, table["row"][complete], inputs.at(complete), predicted[complete]
        )

    excluded = table["excluded"] != ""
    judged, span_assumed = _for_the_range(method, table, inputs)
    beyond, unsure = against_the_window(method.predicts, dataset, table)
    not_for_it = beyond | out_of_scope(method, judged, dataset.quantities)
    judged = with_usual_members(judged, dataset.quantities)
    outside = joined(_broken(method, method.valid, judged) | not_for_it, count, OUTSIDE)
    is_beyond = np.any(list(beyond.values()), axis=0)  # such a step has no ratio, so that it counts nowhere
    assumed = _assumptions(method, table, inputs) | span_assumed
    invalid = complete & ~(np.isfinite(predicted) & (predicted > 0))
    if not method.built_in and (unexplained := invalid & ~excluded & (outside == "")).any():
        cases = [
            f"{table['specimen'][i]} (row {table['row'][i]}): {predicted[i]:g}" for i in np.flatnonzero(unexplained)
        ]
        raise InputError(
            f"{method.id} gives a negative, zero or non-finite result for {len(cases)} specimen(s) of {dataset.name}: "
            f"{'; '.join(cases[:5])}. Mend the formula, or state with "
            f"{'valid:' if method.typed else 'needs='} which specimens it is for."
        )
    predicted[invalid] = np.nan

    lower_bound, subject = _bounds(table, quantity), subject_of(method.predicts, dataset.quantities)
    states = {
        "excluded": excluded | invalid,
        "missing_input": ~complete,
        "lower_bound": lower_bound != "",
        "outside_range": outside != "",
    }
    notes = [
        table["excluded"],
        joined(inputs.missing, count, MISSING, "quantities"),
        _where(invalid & ~excluded, Note("the formula gives no positive, finite result")),
        lower_bound,
        held_out,
        _where(complete, outside),
        _where(complete, joined(_unchecked(method, judged) | unsure, count, UNCHECKED)),
        _where(complete & np.isnan(measured), Note(NOT_MEASURED, quantity=method.predicts)),
        _where(complete, joined(assumed, count, RESTS_ON)),
        table["flags"],
        _where(complete, unit_slip(quantity, predicted, measured) if quantity and not method.built_in else ""),
    ]
    columns = {
        "dataset": dataset.name,
        "specimen": table["specimen"],
        "series": table["series"],
        "method": method.id,
        "predicted": predicted / scale,
        "measured": measured / scale,
        "unit": quantity.unit if quantity else "",
        "ratio": np.where(is_beyond, np.nan, measured / predicted),
        "status": np.select(list(states.values()), list(states), "ok"),
        "note": pd.Series(list(map(together, *(note.tolist() for note in notes))), dtype=object),
        "governs": governs,
        "row": table["row"],
        "quantity": method.predicts,
        "bars": np.where(with_frp_bars(table), FRP, STEEL) if subject and subject.is_of_beams else "",
    }
    return pd.DataFrame(columns)


def evaluate(dataset: Dataset, methods: Iterable[Method], every: bool = False) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Predictions, and the coverage: how many specimens each method ran on, and why not on the others.

    A method that has neither its inputs nor its measured result anywhere in the dataset stands in the coverage
    alone, unless `every` is set.
    """
    table, frames, coverage = as_arrays(dataset.specimens), [], []
    count, quantities = len(table["row"]), dataset.quantities
    for method in methods if count else []:
        if is_for_other_beams(method, table) and not every:
            continue
        inputs = gather(method, table, quantities)
        runs = int(inputs.complete.sum()) if method.predicts in quantities else 0
        has_result = method.predicts in table.keys() - inputs.missing and present(table[method.predicts]).any()
        compared = 0
        if runs or has_result or every:
            frames.append(predict(method, dataset, table, inputs))
            compared = len(counted(frames[-1]))
        lacking = [name for name, rows in inputs.missing.items() if rows.any()]
        if not has_result and method.predicts not in lacking:
            lacking.append(method.predicts)
        coverage.append(
            CoverageRow(
                dataset=dataset.name,
                method=method.id,
                specimens=count,
                computed=runs,
                compared=compared,
                reason=Note(MISSING, quantities=lacking) if lacking else "",
            )
        )
    predictions = pd.concat(frames, ignore_index=True) if frames else no_predictions()
    return predictions, CoverageRow.frame(coverage)


def no_predictions() -> pd.DataFrame:
    types = dict.fromkeys(COLUMNS, "str") | dict.fromkeys(["predicted", "measured", "ratio"], "float") | {"row": "int"}
    return pd.DataFrame(columns=COLUMNS).astype(types)


def is_counted(predictions: pd.DataFrame) -> pd.Series:
    return predictions["status"].isin(COUNTED) & predictions["ratio"].notna()


def counted(predictions: pd.DataFrame) -> pd.DataFrame:
    """The predictions that enter the statistics."""
    return predictions[is_counted(predictions)]
