"""The fit behind a formula whose coefficients stay as written: which tests it has seen, and whether they still fit."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import cast

from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.formulas import training_request
from beamproof.analysis.fitting.seen import same_among
from beamproof.analysis.pool.pooling import Pool, pool_of
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.basics.files import checksum
from beamproof.methods.base import Method
from beamproof.methods.origin import FIXED
from beamproof.screening.screen import read_dataset
from beamproof.study.layout import TRAINING, Layout
from beamproof.study.training import Source


def own_fit(method: Method, sources: Mapping[str, Source], pool: Pool, seed: int) -> Fit | None:
    """The one that a method has its numbers from, if it has any from tests, and those are at hand."""
    if method.origin.kind == FIXED:
        return training_fit(method, sources[method.id].tables, pool, seed)
    return cast(Fit | None, method.origin.fit)


def training_fit(method: Method, tables: Iterable[Path], pool: Pool | None, seed: int) -> Fit | None:
    """The tables are pooled with a study's, so that the repeats link them. None if they hold no test of it."""
    pooled, training = pool.datasets if pool else [], []
    for table in tables:
        same = [one for one in pooled if one.provenance.sha256 == checksum(table)]
        own = min(same, key=lambda one: one.name != table.stem, default=None)
        training.append(own or replace(read_dataset(table), name=f"{TRAINING}/{table.stem}"))
    if not training:
        return None
    outside = [one for one in training if not same_among(pooled, one)]
    pool = pool if pool and not outside else pool_of([*pooled, *outside])
    parts = [(dataset, evaluate(dataset, [method], every=True)[0]) for dataset in training]
    fit = Fit(method, training_request(method), pool, parts, seed, TRAINING)
    if fit.request.in_range is None and not (fit.n and fit.is_as_written):  # its author may have taken all
        fit = fit.beyond_its_range
    return fit if len(fit.tests.positions) else None


def outdated_refits(study: Path, methods: Iterable[Method]) -> list[str]:
    """A warning for each saved refit that no longer fits its own tests best. That shows any change that matters to the
    coefficients, whether in the formula, in a file that it reads, or in a new release."""
    warnings = []
    for method in methods:
        if method.origin.base and (tests := Layout(study).own_methods / method.origin.tests).is_file():
            fit = training_fit(method, [tests], None, 0)
            if not (fit and fit.is_as_written):
                warnings.append(
                    f"warning: {method.id}: its coefficients are no longer the best fit to its tests, since they or "
                    f"the formula of {method.origin.base.id} have changed. Delete its file in methods/, and fit and "
                    "save it again."
                )
    return warnings
