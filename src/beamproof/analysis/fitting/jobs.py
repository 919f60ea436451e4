"""Which fits are made: those of a run, and one that is asked for by itself."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from beamproof.analysis.fitting.checks import left_out, sensitivity
from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.fit_rows import fit_rows, key_of, validation_rows
from beamproof.analysis.fitting.fixed import own_fit
from beamproof.analysis.fitting.formulas import free_coefficients, training_request
from beamproof.analysis.fitting.held_out import held_out_rows
from beamproof.analysis.fitting.tests import Regression
from beamproof.analysis.fitting.trained import fit_in, require_enough_tests, trained_in
from beamproof.analysis.pool.groups import forms_of_test
from beamproof.analysis.pool.pooling import SERIES, Parts, Pool, of_method, pool_of
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import Row, Tables, complete, tabulate
from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note
from beamproof.methods.base import Method
from beamproof.methods.origin import FIXED
from beamproof.reading.dataset import Dataset, Provenance
from beamproof.study.folder import POOL
from beamproof.study.settings import FitSettings
from beamproof.study.training import Source

REMEDY = Note("Add tests, free fewer coefficients, or take those outside its range too, with --all-tests.")


def refit(tested: Tested, setup: StudySetup, sources: Mapping[str, Source]) -> Tables:
    """All fits of a run to one pool, and the held-out predictions that its verdicts take."""
    rows: list[Row] = []
    for id in tested.published.by_method:
        method, requests = setup.methods[id], _requests(tested, setup, id)
        if requests or method.is_fitted:
            lineage = {one.id: sources[one.id] for one in (method, *method.ancestors) if one.id in sources}
            arguments = tested.pool, of_method(tested.parts, id), method, requests, lineage, setup.settings.seed
            rows += setup.memory.rows(method, _rows_of_a_method, *arguments)
    for regression in setup.regressions.values():
        for name in _usual_datasets(tested, setup, regression.beside):
            pool, parts = _narrowed(tested.pool, of_method(tested.parts, regression.beside), name)
            rows += fit_rows(_regression(regression, pool, parts, {}, setup.settings.seed, name))
    return tabulate(rows)


def _usual_datasets(tested: Tested, setup: StudySetup, id: str) -> list[str]:
    """A formula in focus is refitted to the pool, and a paper's formula to the paper's table."""
    if id not in tested.published.by_method:
        return []
    names = [dataset.name for dataset, _ in tested.parts]
    of_the_paper = [
        name for name in names if id in setup.papers_formulas and name == setup.methods[id].origin.fitted_to
    ]
    of_the_pool = [POOL if len(names) > 1 else names[0]] if id in setup.focus else []
    return list(dict.fromkeys(of_the_paper + of_the_pool))


def _requests(tested: Tested, setup: StudySetup, id: str) -> list[tuple[str, FitSettings]]:
    """A method's refits, each with its dataset. An entry of `fits:` without a name replaces the usual one."""
    method, names = setup.methods[id], [dataset.name for dataset, _ in tested.parts]
    asked = [request for request in setup.settings.fits if request.method == id]
    found = []
    if method.is_fitted_by_the_run:  # there such an entry gives the options of its own fit
        asked = [request for request in asked if request.name]
    elif method.free and all(request.name for request in asked):
        found = [(name, FitSettings(method=id)) for name in _usual_datasets(tested, setup, id)]
    for request in asked:
        datasets = request.datasets or [POOL if len(names) > 1 else names[0]]
        found += [(name, request) for name in datasets if name in (*names, POOL)]
    return found


def _narrowed(pool: Pool, parts: Parts, name: str) -> tuple[Pool, Parts]:
    """One of several datasets by itself, with its own copies and series."""
    if name == POOL or len(parts) == 1:
        return pool, parts
    parts = [part for part in parts if part[0].name == name]
    return pool_of([parts[0][0]], name), parts


def _rows_of_a_method(
    pool: Pool,
    parts: Parts,
    method: Method,
    requests: list[tuple[str, FitSettings]],
    sources: Mapping[str, Source],
    seed: int,
) -> Iterator[Row]:
    own, fits = own_fit(method, sources, pool, seed), []
    for name, request in requests:
        fit = _as_its_paper_did(Fit(method, request, *_narrowed(pool, parts, name), seed, name), own)
        forms = forms_of_test(fit.sample, method.predicts, fit.tests.positions)
        fits += [replace(fit, group=form) for form in forms] if len(forms) > 1 else [fit]
    same = next((fit for fit in fits if own and _are_the_same(fit, own)), None)
    if method.is_fitted:
        verdict = list(held_out_rows(method, same or own, pool, parts, sources))
        yield from verdict
        is_used = len(verdict) > 1 if method.built_in else own and own.is_as_written
        if own and is_used and not same and method.coefficients:
            fits.append(_named(own, pool, [key_of(fit) for fit in fits]))
    for fit in fits:
        yield from fit_rows(fit)
        if fit.has_enough_tests:
            yield from (*sensitivity(fit), *left_out(fit))


def _as_its_paper_did(fit: Fit, own: Fit | None) -> Fit:
    """On nothing but the tests that its authors fitted it to, a built-in formula takes them all, in range or not."""
    if fit.request.in_range is not None or not (own and fit.method.built_in):
        return fit
    whole = fit.beyond_its_range
    rows = whole.predictions[whole.exact]
    for dataset, _ in fit.parts:
        if (own.seen_in(dataset, rows.loc[rows["dataset"] == dataset.name, "row"].to_numpy()) < 0).any():
            return fit
    return whole


def _are_the_same(refit: Fit, own: Fit) -> bool:
    def essence(fit: Fit) -> tuple[Any, ...]:
        options = fit.request.model_dump(include={"name", "fixed", "bounds", "loss"})
        tests = sorted(fit.predictions[["measured", "predicted"]].to_numpy().tolist())  # in whichever copy of a table
        return fit.method, set(free_coefficients(fit.method, fit.request)), options, tests, fit.clusters.size

    return essence(refit) == essence(own)


def _named(own: Fit, pool: Pool, taken: list[dict[str, Any]]) -> Fit:
    """The fit behind a fixed formula is called by its tests, if they are the study's and no refit has that name."""
    names = [dataset.name for dataset, _ in own.parts]
    if own.method.origin.kind != FIXED or own.method.origin.base or own.pool is not pool:
        return own
    name = names[0] if len(names) == 1 else POOL if len(names) == len(pool.datasets) else own.dataset
    if key_of(own) | {"dataset": name} not in taken:
        own.dataset = name
    return own


def _regression(
    regression: Regression, pool: Pool, parts: Parts, options: Mapping[str, Any], seed: int, name: str
) -> Fit:
    request = FitSettings(**{**options, "method": regression.line.id, "loss": "linear", "in_range": False})
    return Fit(regression.line, request, pool, [(one, part[:0]) for one, part in parts], seed, name, None, regression)


def fit_on_request(
    pool: Pool, setup: StudySetup, sources: Mapping[str, Source], options: Mapping[str, Any], place: str
) -> tuple[Fit, Tables]:
    """If it cannot be made, that is an error."""
    request, seed = FitSettings.checked(options, place), setup.settings.seed
    method, given = setup.method_behind(request.method), request.model_dump(exclude_defaults=True)
    if method.origin.learner and (idle := given.keys() & {"free", "fixed", "bounds", "loss"}):
        raise InputError(f"{method.id} is a learner, and has no coefficients. Leave out: {', '.join(sorted(idle))}.")
    if method.is_untrained:  # the options start from those of the run's fit
        usual = training_request(method)
        given = usual.model_dump(exclude_defaults=True) | given
        if request.free and set(free_coefficients(method, usual)) - {*request.free, *request.fixed}:
            method = trained_in(pool, method, seed)  # the others are held at that fit, since starts are no results
    if request.method in setup.equations:
        given = {"name": request.method} | given
    fit = fit_in(pool, method, FitSettings.checked(given | {"method": method.id}, place), seed)
    if regression := setup.regressions.get(request.method):
        fit = _regression(regression, pool, fit.parts, given, seed, pool.name)
    elif method.built_in:
        fit = _as_its_paper_did(fit, own_fit(method, sources, pool, seed))
    require_enough_tests(fit, REMEDY)
    rows: list[Row] = [*validation_rows(fit)] if method.origin.learner else [*fit_rows(fit)]
    if not (method.origin.learner or regression):
        rows += sensitivity(fit)
    return fit, complete(tabulate(rows), setup.tables)


def tests_to_save(fit: Fit) -> Dataset:
    tests = fit.pool.specimens.iloc[fit.tests.positions]
    declared = {name: one for dataset in fit.pool.datasets for name, one in dataset.provenance.declared.items()}
    name = ", ".join(tests["dataset"].unique())
    return Dataset(name, tests.assign(family=tests[SERIES]), provenance=Provenance(declared=declared))
