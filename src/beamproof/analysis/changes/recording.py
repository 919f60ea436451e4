"""The state of a study, from the results of its run."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite, nan

import numpy as np
import pandas as pd

from beamproof.analysis.changes import state
from beamproof.analysis.changes.state import Finding, Formula, Place, Predictions, State, Tests, Values
from beamproof.analysis.pool.groups import ALL, Groups, groups_of
from beamproof.analysis.pool.sample import main_inputs
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import CoefficientRow, SummaryRow
from beamproof.analysis.tables.storing import Tables
from beamproof.analysis.tables.verdict_rows import (
    CalibrationRow,
    ComparisonRow,
    OverviewRow,
    TrainingRow,
    TrendRow,
)
from beamproof.analysis.tables.words import EVERY_RATIO
from beamproof.analysis.verdicts.having_seen import has_seen_them
from beamproof.basics.notes import note_in
from beamproof.methods.base import Method
from beamproof.methods.fingerprint import fingerprint
from beamproof.methods.origin import INDEPENDENT
from beamproof.reading.dataset import Dataset
from beamproof.statistics.words import BETTER
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.table import DERIVED, ORIGIN, Table

RISES, FALLS = "rises", "falls"
SETTINGS = {"classes", "calibration", "variation", "seed", "fits"}  # those that can move a finding


def state_of(datasets: Sequence[Dataset], tested: Mapping[str, Tested], tables: Tables, setup: StudySetup) -> State:
    places = places_of(datasets)
    groups = {
        quantity: groups_of(one.published, setup.subject(quantity, one.pool.quantities), quantity)
        for quantity, one in tested.items()
    }
    classes = {(quantity, group.name) for quantity in groups for group in groups[quantity].classes}
    wholes = {(quantity, group.name) for quantity in groups for group in groups[quantity].wholes}
    training = TrainingRow.read(tables)
    unjudged, held_out = has_seen_them(training), {about.method: about.held_out_by for about in training}
    settings = setup.settings.model_dump(include=SETTINGS, exclude_defaults=True)
    return State(
        specimens={dataset.name: _specimens(dataset) for dataset in datasets},
        figures=_figures(tables),
        findings=[
            *(one for one in _in_classes(tables) if (one.quantity, one.group) in classes),
            *_others(tables, wholes),
        ],
        formulas={id: _formula(method, held_out.get(id, "")) for id, method in setup.methods.items()},
        tests={quantity: _tests(one, groups[quantity], places, setup, unjudged) for quantity, one in tested.items()},
        quantities=list(QUANTITIES),
        settings={key: json.dumps(value, ensure_ascii=False) for key, value in settings.items()},
    )


def _names(dataset: Dataset) -> Iterator[str]:
    """They survive sorting the rows."""
    seen = Counter[str]()
    for specimen, series in zip(dataset.specimens["specimen"], dataset.specimens["series"], strict=True):
        name = specimen + (f" ({series})" if series else "")
        seen[name] += 1
        yield name + (f" #{seen[name]}" if seen[name] > 1 else "")


def places_of(datasets: Sequence[Dataset]) -> dict[tuple[str, int], Place]:
    """By dataset and row."""
    return {
        (dataset.name, row): Place(dataset.name, name)
        for dataset in datasets
        for row, name in zip(dataset.specimens["row"].tolist(), _names(dataset), strict=True)
    }


def placed(table: Table, places: Mapping[tuple[str, int], Place]) -> list[Place]:
    return [places[key] for key in zip(table["dataset"], table["row"].tolist(), strict=True)]


def _specimens(dataset: Dataset) -> dict[str, Values]:
    """The given values of each row, in display units."""
    table, rows = dataset.specimens, [Values() for _ in dataset.specimens.index]
    for key, quantity in [(key, one) for key, one in dataset.quantities.items() if ORIGIN + key in table]:
        label, scale = quantity.label, None if quantity.is_text else quantity.scale
        for values, value, origin in zip(rows, table[key].tolist(), table[ORIGIN + key], strict=True):
            if pd.notna(value) and not note_in(origin, DERIVED):
                values[label] = float(f"{value / scale:.10g}") if scale else value
    for key in ("excluded", "lower_bound"):
        for position in np.flatnonzero(table[key] != ""):
            rows[position][key] = "yes"
    return dict(zip(_names(dataset), rows, strict=True))


def stored_name(row: CoefficientRow) -> str:
    """A baseline has one text for a fit and its form of test."""
    return row.fit if row.subset == ALL else f"{row.fit} ({row.subset})"


def _figures(tables: Tables) -> dict[str, dict[str, dict[str, float]]]:
    figures: dict[str, dict[str, dict[str, float]]] = {}

    def record(dataset: str, kind: str, item: str, value: float) -> None:
        if isfinite(value):
            figures.setdefault(dataset, {}).setdefault(kind, {})[item] = float(value)

    for summary in SummaryRow.read(tables):
        if summary.subset == "all":
            for kind, value in (("n", summary.n), ("mean", summary.mean), ("cov", summary.cov)):
                record(summary.dataset, kind, summary.method, value)
    for row in CoefficientRow.read(tables):
        record(row.dataset, "coefficient", f"{stored_name(row)}: {row.coefficient}", row.estimate)
    return figures


def _in_classes(tables: Tables) -> Iterator[Finding]:
    """The means come in the order of the ranking."""
    for row in OverviewRow.read(tables):
        mean = Finding(
            kind=state.MEAN,
            quantity=row.quantity,
            group=row.subset,
            method=row.method,
            n=row.n,
            value=row.mean,
            low=row.mean_low,
            high=row.mean_high,
            state=row.standing,
        )
        yield mean
        yield mean.model_copy(update={"kind": state.COV, "value": row.cov, "low": row.cov_low, "high": row.cov_high})
    for pair in ComparisonRow.read(tables):
        yield Finding(
            kind=state.PAIR,
            quantity=pair.quantity,
            group=pair.subset,
            method=pair.first,
            other=pair.second,
            n=pair.n,
            value=pair.cov_difference,
            low=pair.ci_low,
            high=pair.ci_high,
            state=BETTER if pair.verdict == BETTER else "",
        )
    for factor in CalibrationRow.read(tables):
        if (factor.dataset, factor.load_ratio) == (POOL, EVERY_RATIO) and isfinite(factor.factor):
            yield Finding(
                kind=state.FACTOR,
                quantity=factor.quantity,
                group=factor.subset,
                method=factor.method,
                n=factor.n,
                value=factor.factor,
                low=factor.factor_low,
                high=factor.factor_high,
            )


def _others(tables: Tables, wholes: set[tuple[str, str]]) -> Iterator[Finding]:
    for trend in [row for row in TrendRow.read(tables) if (row.quantity, row.subset) in wholes]:
        slope, low, high = trend.partial_slope, trend.partial_ci_low, trend.partial_ci_high
        slope, low, high = (slope, low, high) if isfinite(slope) else (trend.slope, trend.ci_low, trend.ci_high)
        yield Finding(
            kind=state.TREND,
            quantity=trend.quantity,
            group=trend.subset,
            method=trend.method,
            other=trend.input,
            n=trend.n,
            value=slope,
            low=low,
            high=high,
            state="" if not trend.words else RISES if slope > 0 else FALLS,
        )
    for row in CoefficientRow.read(tables):
        yield Finding(
            kind=state.COEFFICIENT,
            quantity=row.quantity,
            group=row.dataset,
            method=stored_name(row),
            other=row.coefficient,
            value=row.estimate,
            low=row.ci_low,
            high=row.ci_high,
        )


def _formula(method: Method, held_out_by: str) -> Formula:
    origin = method.origin
    fitted = dict(origin.options) if method.is_fitted_by_the_run else origin.fitted_to
    is_independent = (origin.base or method).origin.kind == INDEPENDENT
    declared = "" if method.built_in else json.dumps([fitted, method.free, is_independent], sort_keys=True)
    return Formula(
        form=fingerprint(method),
        coefficients={name: value for name, value in method.coefficients.items() if np.isfinite(value)},
        declared=declared,
        held_out_by=held_out_by,
    )


def predicted_at(
    tested: Tested, method: Method, positions: np.ndarray, coefficients: Mapping[str, float] | None = None
) -> np.ndarray:
    """In the result's unit, and with no test held out."""
    inputs, predicted = gather(method, tested.pool.table), np.full(len(positions), nan)
    if (known := inputs.complete[positions]).any():
        predicted[known] = work(method, inputs.at(positions[known]), int(known.sum()), coefficients).value
    return predicted / tested.pool.quantities[method.predicts].scale


def _rounded(values: np.ndarray) -> list[float]:
    return [float(f"{value:.7g}") for value in values.tolist()]


def _tests(
    tested: Tested, groups: Groups, places: Mapping[tuple[str, int], Place], setup: StudySetup, unjudged: set[str]
) -> Tests:
    sample, rows, predictions = tested.published, tested.published.tested, {}
    for id, (positions, _) in sample.ranges.items():
        ratios = np.full(len(sample.specimens), nan)
        if id in tested.for_design.ranges and id not in unjudged:
            judged, inside = tested.for_design.ranges[id]
            ratios[judged[inside]] = tested.for_design.by_method[id]["ratio"].to_numpy()[inside]
        predictions[id] = Predictions(
            position=np.searchsorted(rows, positions).tolist(),
            predicted=_rounded(predicted_at(tested, setup.methods[id], positions)),
            ratio=_rounded(ratios[positions]),
        )
    inputs = main_inputs(sample.table, setup.subject(tested.quantity, sample.quantities).inputs, rows)
    every = placed(sample.table, places)
    return Tests(
        places=[every[row] for row in rows],
        series=sample.table["cluster"][rows].tolist(),
        inputs={name: values.tolist() for name, values in inputs.items()},
        wholes={group.name: np.flatnonzero(group.rows[rows]).tolist() for group in groups.wholes},
        classes={group.name: np.flatnonzero(group.rows[rows]).tolist() for group in groups.classes},
        predictions=predictions,
    )
