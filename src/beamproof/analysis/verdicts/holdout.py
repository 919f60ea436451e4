"""Which tests a fitted method has seen, and what it predicts for them when it has not."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import nan
from pathlib import Path

import numpy as np
import pandas as pd

from beamproof.analysis.cautions import HIDDEN_NUMBERS
from beamproof.analysis.learners.training import BY_SERIES, BY_SPECIMEN, KNOWS_THE_ANSWERS, PREDICTED_WITHOUT
from beamproof.analysis.pool.pooling import Parts, Pool, of_method, pool_of
from beamproof.analysis.pool.sample import Sample, positions_in
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import counted, evaluate, gather, work
from beamproof.analysis.refit.estimates import has_enough_tests
from beamproof.analysis.refit.targets import (
    free_coefficients,
    kept_from_a_fit,
    method_target,
    problem_of,
    training_request,
)
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.verdict_rows import NOT_SEEN, HeldOutRow, TrainingRow
from beamproof.basics.files import checksum
from beamproof.basics.frames import noted
from beamproof.basics.notes import Note, together
from beamproof.basics.notes import parts as parts_of
from beamproof.methods.base import Method
from beamproof.methods.catalogue import may_have_seen_tests
from beamproof.methods.inspection import hides_numbers
from beamproof.reading.dataset import Dataset
from beamproof.screening.screen import read_dataset
from beamproof.statistics.clusters import clusters_of
from beamproof.statistics.crossvalidation import folds, rests_on_its_start
from beamproof.statistics.fitting import Solution, other_starts, solve
from beamproof.study.training import BY_NAME, BY_TESTS, UNKNOWN, Source
from beamproof.vocabulary.quantities import curves_in

NOT_HELD_OUT = "not held out"
NOT_ITS_REFIT = Note("its coefficients are not those of its refit: see held_out.csv")
SAME_FIT = 0.01  # the root mean square of the log difference between two sets of predictions


class Overlap:
    """A study's tests and a method's training tests in one sample, so that the repeats link them."""

    def __init__(self, pool: Pool | None, method: Method, tables: Iterable[Path]) -> None:
        pooled = {dataset.name: dataset for dataset in pool.datasets} if pool else {}
        given = method.fitting.model.datasets if method.fitting else tables
        training = [_as_pooled(one, pooled) for one in given]
        if not pool or any(dataset.name not in pooled for dataset in training):
            pool = pool_of(list((pooled | {dataset.name: dataset for dataset in training}).values()))
        self.sample = pool.sample([(dataset, evaluate(dataset, [method], every=True)[0]) for dataset in training])
        self.method, self.request = method, training_request(method)
        self.target = method_target(self.sample, method, self.request)
        self.is_the_users_word = bool(method.fitted_to) and not (method.built_in or method.refit or method.fitting)
        if self.is_the_users_word and self.target.outside and not self.fits_as_written():
            self._narrow_to_the_range()

        columns, trained = self.sample.table, self.target.positions.tolist()
        # A name with the very same result is that test too, even if an input has been corrected since.
        # A curve is one test at whichever loads it is read, so there the name and the depth say so.
        is_curve = method.predicts in curves_in(columns, self.sample.quantities)
        results = columns.get(
            "d" if is_curve or "F" in method.inputs else method.predicts, np.full(len(columns["row"]), nan)
        )
        keys = [(name, f"{result:.7g}") for name, result in zip(columns["specimen"], results, strict=True)]
        by_key = {keys[position]: index for index, position in enumerate(trained)}
        by_identity = {columns["identity"][position]: index for index, position in enumerate(trained)}
        self.counterpart = np.array(
            [
                by_identity.get(identity, by_key.get(key, -1))
                for identity, key in zip(columns["identity"], keys, strict=True)
            ]
        )

    def _narrow_to_the_range(self) -> None:
        """Unless its coefficients show that it was fitted to all tests, it is refitted where it is judged."""
        request = self.request.model_copy(update={"in_range": True})
        if has_enough_tests(target := method_target(self.sample, self.method, request), request):
            self.request, self.target = request, target
            vars(self).pop("solution", None)

    @cached_property
    def solution(self) -> Solution:
        """On all training tests. Written values that are a mere guess may lie far from it."""
        problem = problem_of(self.target, self.request)
        starts = other_starts(problem) if self.is_the_users_word else []
        return solve(problem, np.full(len(problem.measured), True), starts)

    def has_seen(self, predictions: pd.DataFrame) -> np.ndarray:
        return self.counterpart[positions_in(self.sample.table, predictions)] >= 0

    def held_out(self, positions: np.ndarray, seed: int) -> tuple[np.ndarray, str]:
        """For training tests, the prediction of a refit without their series; NaN where there is none."""
        series, specimens = self.sample.groups(self.target.positions)
        scheme = BY_SERIES if len(set(series)) > 1 else BY_SPECIMEN
        predicted = np.full(len(positions), nan)
        if not self.method.coefficients or hides_numbers(self.method):
            return predicted, scheme
        problem, free = problem_of(self.target, self.request), free_coefficients(self.target, self.request)
        fold = folds(clusters_of(series if scheme == BY_SERIES else specimens, scheme), seed)
        inputs, counterpart = gather(self.method, self.sample.table), self.counterpart[positions]
        also_from = [self.solution.estimate] if self._can_be_refitted() and self.solution.restarted else []
        for number in np.unique(fold[counterpart]):
            training, rows = ~np.isin(specimens, specimens[fold == number]), fold[counterpart] == number
            if (training & ~problem.censored).sum() > len(free):
                estimate = solve(problem, training, also_from).estimate
                values = work(
                    self.method, inputs.at(positions[rows]), rows.sum(), dict(zip(free, estimate, strict=True))
                ).value
                if not (np.isfinite(values) & (values > 0)).all():  # to drop only the failures would flatter it
                    return np.full(len(positions), nan), scheme
                predicted[rows] = np.where(
                    rests_on_its_start(problem, estimate, training)[counterpart[rows]], nan, values
                )
        return predicted, scheme

    def _can_be_refitted(self) -> bool:
        has_coefficients = bool(self.method.coefficients)
        return has_coefficients and (~self.target.censored).sum() > len(free_coefficients(self.target, self.request))

    def written_over_refit(self, positions: np.ndarray) -> np.ndarray:
        """The method's predictions over those of its refit to all training tests."""
        inputs = gather(self.method, self.sample.table).at(positions)
        estimates = dict(zip(free_coefficients(self.target, self.request), self.solution.estimate, strict=True))
        written, refitted = (work(self.method, inputs, len(positions), values).value for values in ({}, estimates))
        return np.asarray(written / np.where(refitted > 0, refitted, nan))

    def fits_as_written(self, positions: np.ndarray | None = None) -> bool:
        """Whether the two differ by rounding only: by default on its training tests."""
        positions = self.target.positions if positions is None else positions
        if self.method.fitting or not (self._can_be_refitted() and len(positions)):
            return True
        return bool(np.mean(np.log(self.written_over_refit(positions)) ** 2) <= SAME_FIT**2)


def _as_pooled(tests: Path | Dataset, pooled: Mapping[str, Dataset]) -> Dataset:
    """The pool's own copy of a table, if it has one."""
    name, sha256 = (tests.stem, checksum(tests)) if isinstance(tests, Path) else (tests.name, tests.provenance.sha256)
    same = [one for one in pooled.values() if one is tests or one.provenance.sha256 == sha256 != ""]
    if same:
        return next((one for one in same if one.name == name), same[0])
    return replace(read_dataset(tests) if isinstance(tests, Path) else tests, name=f"training/{name}")


def hold_out_all(
    tested: Tested, setup: StudySetup, sources: Mapping[str, Source]
) -> tuple[list[TrainingRow], list[HeldOutRow]]:
    pooled = tested.published
    fitted = [setup.methods[id] for id in pooled.by_method if setup.methods[id].is_fitted]
    rows = [
        row
        for method in fitted
        for row in setup.memory.rows(
            method,
            _of_a_learner if method.learning else hold_out,
            tested.pool,
            of_method(tested.parts, method.id),
            pooled,
            method,
            _lineage(method, sources),
            setup.settings.seed,
        )
    ]
    return [row for row in rows if isinstance(row, TrainingRow)], [row for row in rows if isinstance(row, HeldOutRow)]


def _lineage(method: Method, sources: Mapping[str, Source]) -> dict[str, Source]:
    scale = method.learning and method.learning.scale
    ids = [
        method.id,
        *(base.id for base, _ in _earlier_fits(method)),
        *([scale.id] if isinstance(scale, Method) else []),
    ]
    return {id: sources[id] for id in ids if id in sources}


def hold_out(
    pool: Pool, parts: Parts, pooled: Sample, method: Method, sources: Mapping[str, Source], seed: int
) -> list[TrainingRow | HeldOutRow]:
    """`parts` have this method's predictions alone."""
    own = pd.concat([counted(part) for _, part in parts], ignore_index=True)
    source = sources[method.id]
    about = TrainingRow(
        method=method.id, fitted_to=method.fitted_to, known_by=source.known_by, quantity=method.predicts
    )
    has_tests = source.tables or method.fitting
    if not has_tests or not len((overlap := Overlap(pool, method, source.tables)).target.positions):
        return [replace(about, known_by=UNKNOWN, flattered="unknown", note=_unknown(method, source))]

    seen = overlap.has_seen(own)
    positions, scale = positions_in(overlap.sample.table, own), pooled.quantities[method.predicts].scale
    predicted, scheme = overlap.held_out(positions[seen], seed)
    differs = np.isfinite(predicted).any() and not overlap.fits_as_written(positions[seen])
    own["written_over_refit"] = overlap.written_over_refit(positions) if differs else 1.0
    own["held_out_by"] = np.where(seen, scheme, NOT_HELD_OUT)
    # Where the user's coefficients are not those of the refit, the refit is what is judged: on new tests too.
    by_the_refit = own.assign(predicted=own["predicted"] / own["written_over_refit"], held_out_by=NOT_SEEN)
    own.loc[seen, "predicted"] = predicted / scale
    own.loc[~seen | own["predicted"].isna(), "written_over_refit"] = 1.0
    about.held_out_by, about.flattered = scheme if np.isfinite(predicted).any() else "", "no"

    about.refitted = len(free_coefficients(overlap.target, overlap.request)) if about.held_out_by else 0
    notes = [HIDDEN_NUMBERS] if hides_numbers(method) else []
    if notes and method.refit:  # those numbers came before the refit, from tests that nobody has named
        about.flattered = "unknown"
    if source.known_by == BY_NAME:
        names = [Note("the table {name}", name=table.name) for table in source.tables]
        notes.append(Note("every test of {tables: and } is taken as a training test", tables=names))
    if differs:
        notes.append(NOT_ITS_REFIT)
    if source.lacking:
        about.flattered = "unknown"
        notes.append(_unknown(method, source))
    for base, kept in _earlier_fits(method):
        earlier = sources[base.id]
        seen_before = None if earlier.lacking else Overlap(pool, base, earlier.tables).has_seen(own)
        if seen_before is None:
            about.flattered = "unknown"
            notes.append(Note("{coefficients}: held at the values of {method}", coefficients=kept, method=base.id))
            notes.append(_unknown(base, earlier))
        elif seen_before.any():
            about.flattered, seen = "yes", seen | seen_before
            notes.append(
                Note("{coefficients}: held at values that were fitted to some of these tests", coefficients=kept)
            )
    if fixed := [
        name for name in (method.refit.coefficients if method.refit else ()) if name not in overlap.request.free
    ]:
        notes.append(Note("{coefficients}: held fixed, and taken not to come from these tests", coefficients=fixed))

    others = _rows(about, by_the_refit[~seen]) if differs and not method.built_in else []
    return [*_with_its_tests(about, own[seen], pooled, notes), *others]


def is_two_formulas(method: Method, about: TrainingRow) -> bool:
    """Whether the verdicts are on the refit of a user's formula, and its predictions and factors on another."""
    return not method.built_in and NOT_ITS_REFIT in parts_of(about.note)


def _of_a_learner(
    pool: Pool, parts: Parts, pooled: Sample, method: Method, sources: Mapping[str, Source], seed: int
) -> list[TrainingRow | HeldOutRow]:
    """Its predictions are held out already. What is left to ask is whether its scale has seen the other tests."""
    assert method.learning
    own = pd.concat([counted(part) for _, part in parts], ignore_index=True)
    scheme, scale, seen = method.learning.model.scheme, method.learning.scale, noted(own["note"], PREDICTED_WITHOUT)
    own = own.assign(held_out_by=np.where(seen, scheme, NOT_HELD_OUT), written_over_refit=1.0)
    about = TrainingRow(
        method=method.id,
        fitted_to=method.fitted_to,
        known_by=BY_TESTS,
        held_out_by=scheme if seen.any() else "",
        flattered="no",
        quantity=method.predicts,
    )
    notes = []
    if method.learning.model.knows_the_answers:
        seen = noted(own["note"], KNOWS_THE_ANSWERS.kind)
        own, about = own.assign(predicted=nan), replace(about, flattered="unknown")
        notes = [KNOWS_THE_ANSWERS, HIDDEN_NUMBERS]
    elif hides_numbers(method) or (isinstance(scale, Method) and may_have_seen_tests(scale)):
        source = sources.get(scale.id) if isinstance(scale, Method) else None
        is_refitted = isinstance(scale, Method) and scale.is_fitted and scale.coefficients and not hides_numbers(scale)
        if not is_refitted or not (seen.all() or (source and not source.lacking)):
            about.flattered = "unknown"
            notes.append(Note("its scale may have been fitted to these tests"))
        elif source and isinstance(scale, Method) and not seen.all():
            by_the_scale = Overlap(pool, scale, source.tables).has_seen(own) & ~seen
            own.loc[by_the_scale, "predicted"], seen = nan, seen | by_the_scale
    return _with_its_tests(about, own[seen], pooled, notes)


def _rows(about: TrainingRow, predictions: pd.DataFrame) -> list[HeldOutRow]:
    return [
        HeldOutRow(
            dataset=row.dataset,
            specimen=row.specimen,
            row=row.row,
            method=about.method,
            predicted=row.predicted,
            ratio=row.measured / row.predicted,
            held_out_by=row.held_out_by,
            quantity=about.quantity,
            written_over_refit=row.written_over_refit,
        )
        for row in predictions.itertuples()
    ]


def _with_its_tests(
    about: TrainingRow, seen: pd.DataFrame, pooled: Sample, notes: list[Note]
) -> list[TrainingRow | HeldOutRow]:
    rows = _rows(about, seen)
    ratios = {(row.dataset, row.row): row.ratio for row in rows}
    once = pooled.by_method[about.method]
    of_pool = [ratios[key] for key in zip(once["dataset"], once["row"], strict=True) if key in ratios]
    if lost := int(np.isnan(of_pool).sum()):
        notes.append(Note("{n} of its training tests cannot be held out, so it is not judged on them", n=lost))
    is_seen = np.array([key in ratios for key in zip(once["dataset"], once["row"], strict=True)], dtype=bool)
    n_seen, n_unseen = (pooled.count(once["position"][rows], about.quantity) for rows in (is_seen, ~is_seen))
    return [replace(about, n_seen=n_seen, n_unseen=n_unseen, note=together(*notes)), *rows]


def _unknown(method: Method, source: Source) -> Note:
    if not method.fitted_to:
        return Note("it does not say which tests it was fitted to, so it may have seen any of these")
    lacking = source.lacking or method.fitted_to
    return Note(
        "it was fitted to {names}, which the study lacks, so it may have seen any of these tests", names=lacking
    )


def _earlier_fits(method: Method) -> Iterator[tuple[Method, list[str]]]:
    """The methods that a saved refit builds on, and the fitted coefficients that it keeps from each."""
    changed: list[str] = []
    while method.base and method.refit:
        changed += method.refit.coefficients
        method = method.base
        if kept := kept_from_a_fit(method, changed):
            yield method, kept
