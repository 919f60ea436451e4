"""Which refits are made: those of a sample, and one that is asked for by itself."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from beamproof.analysis.cautions import POOLS_UNLIKE
from beamproof.analysis.pool.groups import ALL, Group, groups_of
from beamproof.analysis.pool.pooling import SERIES, Parts, Pool, of_method, predicted_by
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import gather
from beamproof.analysis.refit.checks import about_kept_coefficients, left_out, sensitivity
from beamproof.analysis.refit.estimates import has_enough_tests, refit
from beamproof.analysis.refit.formulas import FormulaFit, among
from beamproof.analysis.refit.targets import before_of, method_target, training_request
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import CoefficientRow, FitRow, LeftOutRow, ValidationRow
from beamproof.analysis.tables.storing import Row, Tables, complete, tabulate
from beamproof.analysis.verdicts.holdout import Overlap
from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, Text, together
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset, Provenance
from beamproof.study.folder import POOL
from beamproof.study.layout import TRAINING
from beamproof.study.settings import FitSettings, Settings
from beamproof.vocabulary.quantities import curves_in

IN_ITS_RANGE = "in range"


def requests(methods: Mapping[str, Method], settings: Settings, sample: Sample) -> list[FitSettings]:
    """The refits of a dataset: each method's own, unless the settings replace it, and those that they add."""
    curves = curves_in(sample.table, sample.quantities)
    wanted = {
        # A curve is compared only over a part of its loads, so that is where it is fitted too.
        id: FitSettings(method=id, in_range=True) if method.predicts in curves else FitSettings(method=id)
        for id, method in methods.items()
        if method.free and not method.fitting
    }
    asked = [one for one in _asked(methods, settings) if sample.name in one.datasets or not one.datasets]
    return list((wanted | {one.name or one.method: one for one in asked}).values())


def _asked(methods: Mapping[str, Method], settings: Settings) -> list[FitSettings]:
    """Without those that only give the options of a formula that each run fits."""
    return [one for one in settings.fits if one.method in methods and (one.name or not methods[one.method].fitting)]


class Job(NamedTuple):
    request: FitSettings
    method: Method
    group: Group
    warning: Text = ""


def in_range_name(fit: str) -> str:
    return name_for_kind(fit, IN_ITS_RANGE)


def training_name(method: Method) -> str:
    """Of `training_fit`. A formula that is not a saved refit has other fits under its id."""
    return method.id if method.refit else name_for_kind(method.id, "as judged")


def name_for_kind(fit: str, kind: str) -> str:
    return f"{fit} ({kind})"


def jobs(sample: Sample, setup: StudySetup, request: FitSettings) -> list[Job]:
    """A refit as it was asked for, and then those that a report quotes in its place: one in range, or where it pools
    unlike kinds of test, one in range for each kind."""
    method = setup.methods[request.method]
    everything = Group(ALL, np.full(len(sample.specimens), True))
    target = method_target(sample, method, request)
    wholes = groups_of(sample, setup.subject(method.predicts, sample.quantities), method.predicts).wholes
    kinds = [whole for whole in wholes if whole.rows[target.positions].any()]
    if len(kinds) < 2:
        wanted = [request]
        if target.outside and "in_range" not in request.model_fields_set:
            inside = request.model_copy(update={"name": in_range_name(request.name or method.id), "in_range": True})
            wanted += [inside] if has_enough_tests(method_target(sample, method, inside), inside) else []
        return [Job(one, method, everything) for one in wanted]
    warning = Note(POOLS_UNLIKE, groups=[kind.name for kind in kinds])
    each = [{"name": name_for_kind(request.name or method.id, kind.name), "in_range": True} for kind in kinds]
    return [
        Job(request, method, everything, warning),
        *(Job(request.model_copy(update=changes), method, kind) for changes, kind in zip(each, kinds, strict=True)),
    ]


def refit_method(sample: Sample, job: Job, seed: int) -> Iterator[Row]:
    target = method_target(sample, job.method, job.request, job.group.rows)
    rows = list(refit(sample, target, job.request, seed))
    kept = about_kept_coefficients(job.method, job.request, target)
    for row in rows:
        if isinstance(row, FitRow):
            row.subset, row.warnings = job.group.name, together(job.warning, row.warnings)
        elif isinstance(row, ValidationRow) and row.scheme != "in_sample":
            row.note = together(row.note, kept)
    yield from rows
    yield from sensitivity(
        sample, job.method, job.request, target, [row for row in rows if isinstance(row, CoefficientRow)]
    )


def refit_all(sample: Sample, setup: StudySetup) -> Iterator[Row]:
    for request in requests(setup.methods, setup.settings, sample):
        for job in jobs(sample, setup, request) if request.method in sample.by_method else ():
            yield from setup.memory.rows(job.method, refit_method, sample, job, setup.settings.seed)
    for regression in setup.regressions.values():
        if regression.beside in sample.by_method:
            request = FitSettings(method=regression.id)
            yield from refit(sample, regression.target(sample, request), request, setup.settings.seed)


def refit_pool(tested: Tested, setup: StudySetup) -> Tables:
    """For the pool of one dataset, only the refits that ask for the pool by name are left to do."""
    sample = tested.published
    if len(tested.parts) > 1:
        return tabulate([*refit_all(sample, setup), *_leave_each_database_out(sample, tested.parts, setup)])
    rows: list[Row] = []
    for request in _asked(setup.methods, setup.settings):
        if POOL in request.datasets and request.method in sample.by_method:
            for job in jobs(sample, setup, request):
                rows += refit_method(sample, job, setup.settings.seed)
    return tabulate(rows)


def _leave_each_database_out(sample: Sample, parts: Parts, setup: StudySetup) -> Iterator[LeftOutRow]:
    """For every refit of the pool, and every fitted method."""
    wanted = {
        id: training_request(method) for id, method in setup.methods.items() if method.is_fitted and method.coefficients
    }
    wanted |= {request.name or request.method: request for request in requests(setup.methods, setup.settings, sample)}
    for request in [one for one in wanted.values() if not one.datasets or POOL in one.datasets]:
        for job in jobs(sample, setup, request) if request.method in sample.by_method else ():
            if not job.warning:
                yield from setup.memory.rows(
                    job.method,
                    left_out,
                    sample,
                    of_method(parts, job.method.id),
                    job.method,
                    job.request,
                    job.group.rows,
                )


def training_fit(method: Method, tests: Sequence[Path], setup: StudySetup) -> Iterator[Row]:
    """The fit behind a method's held-out figures, for its intervals, if the study has its tests. A saved refit is set
    beside its base."""
    seed = setup.settings.seed
    if method.fitting:
        model: FormulaFit = method.fitting.model
        setup = replace(setup, methods={**setup.methods, method.id: model.unfitted})
        yield from refit_method(model.sample, jobs(model.sample, setup, model.request)[0], seed)
    elif tests and len((overlap := Overlap(None, method, tests)).target.positions):
        positions = overlap.target.positions
        request = overlap.request.model_copy(update={"name": training_name(method)})
        before = before_of(method.base or method, gather(method, overlap.sample.table).at(positions), len(positions))
        for row in refit(replace(overlap.sample, name=TRAINING), replace(overlap.target, before=before), request, seed):
            if isinstance(row, ValidationRow):
                row.note = together(row.note, about_kept_coefficients(method, request, overlap.target))
            yield row


def as_requested(method: Method, options: Mapping[str, Any], place: str) -> FitSettings:
    """For a formula that each run fits, the options start from those of that fit."""
    request = FitSettings.checked(options, place)
    if not method.fitting:
        return request
    own = {"in_range": True, **method.fitting.options}
    return FitSettings.checked(own | request.model_dump(exclude_defaults=True), place)


def refit_on_request(pool: Pool, setup: StudySetup, request: FitSettings) -> tuple[Tables, Dataset]:
    """One refit that was asked for by itself, and its tests. If it cannot be made, that is an error."""
    regression = setup.regressions.get(request.method)
    method = setup.method_behind(request.method)
    parts, lacking = predicted_by(method, pool)
    sample = pool.sample(among(parts, request) if pool.name == POOL else parts)
    target = regression.target(sample, request) if regression else method_target(sample, method, request)
    seed = setup.settings.seed
    rows = (
        refit(sample, target, request, seed)
        if regression
        else refit_method(sample, jobs(sample, setup, request)[0], seed)
    )
    tables = complete(tabulate(rows), setup.tables)
    if tables["crossvalidation"].empty:
        reason = f"{tables['fit_summary']['warnings'].iloc[0]}" + (f" ({lacking})" if lacking else "")
        raise InputError(
            f"{request.method} cannot be refitted to {pool.title}: {reason}. Add tests, or free fewer coefficients."
        )
    tests = pool.specimens.iloc[target.positions]
    declared = {name: one for dataset in pool.datasets for name, one in dataset.provenance.declared.items()}
    name = ", ".join(tests["dataset"].unique())
    return tables, Dataset(name, tests.assign(family=tests[SERIES]), provenance=Provenance(declared=declared))
