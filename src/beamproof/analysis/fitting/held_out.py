"""What a fitted method has seen of a pool's tests, and what it predicts for them when it has not."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import nan

import numpy as np
import pandas as pd

from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.fit_rows import kept_from_a_fit
from beamproof.analysis.fitting.fixed import training_fit
from beamproof.analysis.pool.pooling import Parts, Pool
from beamproof.analysis.pool.sample import positions_in
from beamproof.analysis.prediction.evaluation import counted, gather
from beamproof.analysis.tables.verdict_rows import HeldOutRow, TrainingRow
from beamproof.analysis.tables.words import (
    BY_SERIES,
    BY_SPECIMEN,
    FOR_EACH_SERIES,
    HIDDEN_NUMBERS,
    MEMORISED,
    NOT_ITS_FIT,
)
from beamproof.basics.notes import Note, Text, later, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import may_have_seen_tests
from beamproof.methods.inspection import hides_numbers
from beamproof.methods.origin import TRAINED
from beamproof.study.training import BY_NAME, BY_TESTS, UNKNOWN, Source

NOT_HELD_OUT = "not held out"
NOT_JUDGED = later("{n} of its training tests cannot be held out, so it is not judged on them")


def held_out_rows(
    method: Method, fit: Fit | None, pool: Pool, parts: Parts, sources: Mapping[str, Source]
) -> Iterator[TrainingRow | HeldOutRow]:
    """`fit` is the one that it has its numbers from, and `parts` have its predictions alone."""
    source = Source((), BY_TESTS) if method.origin.kind == TRAINED else sources[method.id]
    about = TrainingRow(
        method=method.id, fitted_to=method.origin.fitted_to, known_by=source.known_by, quantity=method.predicts
    )
    if not fit:
        yield replace(about, known_by=UNKNOWN, flattered="unknown", note=_unknown(method, source))
        return
    rows = pd.concat([counted(part) for _, part in parts], ignore_index=True)
    test = places_among(fit, parts)
    rows = _held_out(fit, pool, rows, test)
    seen = test >= 0
    about.flattered, notes = _how_far_known(method, fit, source, bool(seen.any()))
    for ancestor, kept in _earlier_fits(method):
        earlier = sources.get(ancestor.id, Source((), UNKNOWN, (ancestor.origin.fitted_to,)))
        if earlier.lacking and (kept or not seen.all()):
            about.flattered = "unknown"
            notes.append(
                Note("it has numbers from {method}: {why}", method=ancestor.id, why=_unknown(ancestor, earlier))
            )
        elif earlier_fit := training_fit(ancestor, earlier.tables, pool, fit.seed):
            seen_before = places_among(earlier_fit, parts) >= 0
            if kept and seen_before.any():
                about.flattered = "yes"
                kind = later("{coefficients}: held at values that were fitted to some of these tests")
                notes.append(Note(kind, coefficients=kept))
            elif not kept:  # a learner's scale, whose refit leaves some coefficients where those tests put them
                rows.loc[seen_before & ~seen, "predicted"] = nan
            seen |= seen_before

    if rows.loc[test >= 0, "predicted"].notna().any():
        about.held_out_by = fit.held_out_by
    if not method.origin.learner:
        about.refitted = len(fit.formula.free) if about.held_out_by else 0
    sample = pool.sample(parts)
    once = np.isin(rows["position"], counted(sample.predictions)["position"])
    about.n_seen, about.n_unseen = (sample.count(rows["position"][once & one], about.quantity) for one in (seen, ~seen))
    if lost := sample.count(rows["position"][once & rows["predicted"].isna()], about.quantity):
        notes.append(Note(NOT_JUDGED, n=lost))
    yield replace(about, note=together(*notes))
    for row in rows[seen].itertuples():
        yield HeldOutRow(
            dataset=row.dataset,
            specimen=row.specimen,
            row=row.row,
            method=method.id,
            predicted=row.predicted,
            ratio=row.measured / row.predicted,
            held_out_by=row.held_out_by,
            quantity=method.predicts,
            written_over_refit=row.written_over_refit,
        )


def places_among(fit: Fit, parts: Parts) -> np.ndarray:
    """For each prediction that counts, the place of its test among those of the fit, or −1."""
    return np.concatenate([fit.seen_in(dataset, counted(part)["row"].to_numpy()) for dataset, part in parts])


def _held_out(fit: Fit, pool: Pool, rows: pd.DataFrame, test: np.ndarray) -> pd.DataFrame:
    """A test that it has seen gets the prediction of a fit that has not, or none. A user's formula whose coefficients
    are not those of its fit is another formula than those fits, so they cannot judge it."""
    method, seen = fit.method, test >= 0
    rows = rows.assign(position=positions_in(pool.table, rows), held_out_by=NOT_HELD_OUT, written_over_refit=1.0)
    rows.loc[seen, "predicted"] = nan
    if not (seen.any() and (method.built_in or fit.is_as_written) and fit.held_out):
        return rows
    inputs = gather(method, pool.table).at(rows["position"].to_numpy()[seen])
    predicted = fit.held_out.predict(inputs, test[seen])
    if (np.isfinite(predicted) & (predicted > 0)).all():
        rows.loc[seen, "predicted"] = predicted / pool.quantities[method.predicts].scale
        rows.loc[seen, "held_out_by"] = np.where(fit.held_out.by_series[test[seen]], BY_SERIES, BY_SPECIMEN)
        rows.loc[seen, "written_over_refit"] = 1.0 if fit.is_as_written else fit.written_over_fitted(inputs)
    return rows


def _how_far_known(method: Method, fit: Fit, source: Source, has_seen_some: bool) -> tuple[str, list[Text]]:
    """Whether the tests may flatter it, by what is known of its own fit; and what must be said of that."""
    origin, flattered, notes = method.origin, "no", list[Text]()
    if source.known_by == BY_NAME:
        names = [Note("the table {name}", name=table.name) for table in source.tables]
        notes.append(Note("every test of {tables: and } is taken as a training test", tables=names))
    if not (method.built_in or hides_numbers(method) or fit.is_as_written):
        notes.append(NOT_ITS_FIT)
    elif has_seen_some:
        notes.append(fit.held_out_note)
        if fit.follows_each_series:
            flattered, notes = "yes", [FOR_EACH_SERIES, *notes]
    if fixed := [name for name in origin.changed if name not in fit.request.free]:
        notes.append(Note("{coefficients}: held fixed, and taken not to come from these tests", coefficients=fixed))
    if MEMORISED in notes:
        return "unknown", [*notes, HIDDEN_NUMBERS]
    if source.lacking:
        return "unknown", [*notes, _unknown(method, source)]
    if origin.base and hides_numbers(method):  # those numbers came before the refit, from tests that nobody has named
        return "unknown", notes
    scale = origin.learner and origin.learner.scale
    is_undeclared = (
        isinstance(scale, Method) and may_have_seen_tests(scale) and not (scale.is_fitted and scale.coefficients)
    )
    if origin.learner and (is_undeclared or hides_numbers(method)):
        return "unknown", [*notes, Note("its scale may have been fitted to these tests")]
    return flattered, notes


def _unknown(method: Method, source: Source) -> Note:
    if not method.origin.fitted_to:
        return Note("it does not say which tests it was fitted to, so it may have seen any of these")
    lacking = source.lacking or method.origin.fitted_to
    return Note(
        "it was fitted to {names}, which the study lacks, so it may have seen any of these tests", names=lacking
    )


def _earlier_fits(method: Method) -> Iterator[tuple[Method, list[str]]]:
    """A learner's fitted scale; or the methods that a saved refit builds on, with the fitted coefficients that it keeps
    from each."""
    scale = method.origin.learner and method.origin.learner.scale
    if isinstance(scale, Method) and scale.is_fitted:
        yield scale, []
    changed: list[str] = []
    while base := method.origin.base:
        changed += method.origin.changed
        method = base
        if kept := kept_from_a_fit(method, changed):
            yield method, kept
