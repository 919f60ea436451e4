"""Learners, and formulas that each run fits: each is trained when it is used, and is never stored."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.formulas import training_request
from beamproof.analysis.fitting.learners import with_its_scale
from beamproof.analysis.pool.pooling import Pool, pool_of, predicted_by
from beamproof.analysis.pool.study_pools import Pools, pools_of
from beamproof.analysis.prediction.evaluation import MISSING, OUTSIDE, counted
from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.notes import Note, later, note_in, together
from beamproof.methods import catalogue
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import POOL, Study
from beamproof.study.settings import FitSettings
from beamproof.study.training import source_of
from beamproof.study.typed_formulas import placed
from beamproof.vocabulary.table import Array

FAR_OFF = 10
TOO_FEW = later(
    "{id} cannot be fitted: too few tests. It needs at least {least}, and there are {n}{lacks}.{why} {remedy}"
)
WIDEN = Note(
    "Add tests, fit fewer coefficients, or widen its range: with 'valid', or by a term for what sets these tests "
    "apart, such as a or b_flange."
)
NOT_POSITIVE = later(
    "{id} gives a negative, zero or non-finite result for {n} of its tests, such as {names}. Mend the formula, give "
    "other starting values, or narrow it with 'valid'."
)
IN_OTHER_UNITS = later(
    "{id} gives {times:.2g} times its tests' results, even as fitted. Write it in N, mm and MPa, or give starting "
    "values nearer to the result."
)
UNSETTLED = later(
    "{id} cannot be fitted: its {n} tests cannot settle {names}. Such a coefficient has no effect on them, or acts "
    "only together with another. Write a number in its place; or drop its term, if the tests show no such effect."
)
NOT_CONVERGING = later(
    "{id} cannot be fitted: the fit does not converge. Give starting values nearer to the result, give 'bounds', or "
    "fit fewer coefficients."
)


def with_inputs_known(chosen: Mapping[str, Method], study: Study | None) -> dict[str, Method]:
    """Enough to tell which tests each could predict, without training it."""
    known = (study.all_methods if study else catalogue.built_in()) | dict(chosen)
    return {
        id: with_its_scale(one, known) if one.origin.learner and one.is_untrained else one for id, one in chosen.items()
    }


def pools_for(chosen: Mapping[str, Method], study: Study | None, datasets: Sequence[Dataset]) -> Pools:
    """Those that a run would have for these methods' results, with them among its chosen ones."""
    results = {method.predicts for method in chosen.values()}
    rivals = {id: one for id, one in (study.methods if study else {}).items() if one.predicts in results}
    return pools_of(datasets, with_inputs_known(rivals | dict(chosen), study).values())


def with_trained(
    chosen: Mapping[str, Method],
    study: Study | None,
    at_hand: Sequence[Dataset] = (),
    of_the_run: Callable[[], Pools] | None = None,
) -> dict[str, Method]:
    """A learner is trained on the tables that it names. A formula is fitted to the study's tests, and without a study
    to those at hand."""

    @cache
    def datasets() -> Sequence[Dataset]:
        return [read_dataset(path) for path in study.tables().values()] if study else at_hand

    pools = of_the_run or cache(lambda: pools_for(chosen, study, datasets()))

    def pool_for(method: Method) -> Pool:
        if method.origin.learner:
            return learners_pool(method, study, at_hand)
        if method.predicts in pools():
            return pools()[method.predicts]
        if not datasets():
            raise InputError(f"{method.id} is to be fitted, and there are no tests. Give a study that has some.")
        return pool_of(datasets())  # the fit then says what they lack

    seed = study.settings.seed if study else 0
    return {
        id: trained_in(pool_for(one), one, seed) if one.is_untrained else one
        for id, one in with_inputs_known(chosen, study).items()
    }


def learners_pool(method: Method, study: Study | None, at_hand: Sequence[Dataset]) -> Pool:
    """Of the tables that it names: the study's, or else those at hand, or else files."""
    tables = study.all_tables() if study else {}
    source = source_of(tables, method, study)
    datasets = [read_dataset(table) for table in source.tables]
    for name in source.lacking:
        if named := [one for one in at_hand if name in (one.name, one.provenance.reference)]:
            datasets.append(named[0])
        elif not study and Path(name).is_file():
            datasets.append(read_dataset(Path(name)))
        else:
            known = [*tables, *(one.name for one in at_hand)]
            raise InputError(
                f"{method.id} is to be trained on '{name}', which is not here.{suggestion(name, known)} The datasets "
                f"are: {', '.join(known) or 'none'}. 'beamproof add' and 'beamproof fetch' bring others into a study."
            )
    return pool_of(datasets)


def fit_in(pool: Pool, method: Method, request: FitSettings, seed: int) -> Fit:
    """To those of a study's datasets that the request names."""
    parts = predicted_by(method, pool)[0]
    if pool.name == POOL and request.datasets and POOL not in request.datasets:
        parts = [(dataset, part if dataset.name in request.datasets else part[:0]) for dataset, part in parts]
    return Fit(method, request, pool, parts, seed, pool.name)


def trained_in(pool: Pool, method: Method, seed: int) -> Method:
    fit = fit_in(pool, method, training_request(method), seed)
    require_enough_tests(fit, Note("Add tests, or take fewer inputs.") if method.origin.learner else WIDEN)
    if not method.origin.learner:
        _require_settled(fit)
        fitted_to = ", ".join(dict.fromkeys(fit.sample.table["dataset"][fit.tests.positions]))
        origin = replace(method.origin, fitted_to=fitted_to, fit=fit)
        return replace(method, coefficients=fit.whole.coefficients, origin=origin)

    def predict(*values: Array) -> Array:
        inputs = dict(zip(method.inputs, np.broadcast_arrays(*map(np.atleast_1d, values)), strict=True))
        return fit.whole(inputs).reshape(np.broadcast(*values, 0).shape)

    return replace(method, function=predict, valid=dict(fit.learner.ranges()), origin=replace(method.origin, fit=fit))


def require_enough_tests(fit: Fit, remedy: Note) -> None:
    if fit.has_enough_tests:
        return
    predictions, n = fit.sample.predictions, fit.exact.sum()
    others = len(counted(predictions)) - n
    reasons = Counter(note_in(note, OUTSIDE) for note in counted(predictions)["note"]).most_common()
    reasons = reasons + Counter(note_in(note, MISSING) for note in predictions["note"]).most_common()
    unmeasured = "" if predictions["measured"].notna().any() else Note(MISSING, quantities=[fit.method.predicts])
    reason = together(*[note for note, _ in reasons if note][:2], unmeasured)
    why = Note(" {n} more lie outside its range, or its 'where'.", n=others) if others > 0 else ""
    fields = {"lacks": Note(" ({reason})", reason=reason) if reason else "", "why": why}
    raise _at_its_place(
        fit.method, Note(TOO_FEW, id=fit.method.id, least=fit.fewest_tests, n=n, remedy=remedy, **fields)
    )


def _require_settled(fit: Fit) -> None:
    """A coefficient that the fit has not settled would keep its starting value, and pass for a result."""
    method, predicted = fit.method, fit.whole(fit.tests.inputs)
    failed = fit.sample.table["specimen"][fit.tests.positions[~(np.isfinite(predicted) & (predicted > 0))]]
    if len(failed):
        raise _at_its_place(method, Note(NOT_POSITIVE, id=method.id, n=len(failed), names=list(failed[:3])))
    typical = np.exp(np.median(np.log(predicted / fit.tests.measured)))
    if not 1 / FAR_OFF < typical < FAR_OFF:
        raise _at_its_place(method, Note(IN_OTHER_UNITS, id=method.id, times=typical))
    if unsettled := np.array(fit.formula.free)[~fit.estimates.identifiable].tolist():
        raise _at_its_place(method, Note(UNSETTLED, id=method.id, n=fit.n, names=unsettled))
    if not fit.estimates.converged:
        raise _at_its_place(method, Note(NOT_CONVERGING, id=method.id))


def _at_its_place(method: Method, problem: Note) -> InputError:
    return InputError(
        placed(problem, method.id, method.typed.cells) if method.typed and method.typed.cells else problem
    )
