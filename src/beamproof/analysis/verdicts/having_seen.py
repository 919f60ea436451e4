"""Which methods may have seen the tests: by what they declare, and by scattering less than any formula can."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from beamproof.analysis.fitting.fixed import training_fit
from beamproof.analysis.fitting.held_out import places_among
from beamproof.analysis.pool.pooling import of_method
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import Tables
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.tables.words import (
    BUILT_ON,
    FOR_EACH_SERIES,
    HIDDEN_NUMBERS,
    MAY_HAVE_SEEN,
    SET_ASIDE,
    TOO_TIGHT,
    UNDECLARED,
)
from beamproof.basics import notes
from beamproof.basics.notes import Note, Text, note_in, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_independent, is_ours
from beamproof.methods.inspection import hides_numbers
from beamproof.statistics.summary import cov
from beamproof.study.training import UNKNOWN, Source
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS

SAME_INPUT, SAME_CONCRETE = 0.02, 0.10
FEWEST_TWINS, CLEARLY_LESS = 10, 0.8


def training_of(tested: Tested, setup: StudySetup, sources: Mapping[str, Source], fits: Tables) -> list[TrainingRow]:
    """A row for each method that has, or may have, seen some tests. `fits` have those of the fitted ones, and
    `tested` their held-out predictions."""
    pooled, fair = tested.published, tested.fair
    training = [row for row in TrainingRow.read(fits) if row.quantity == tested.quantity]
    by_method = {about.method: about for about in training}
    for id, part in pooled.by_method.items():
        method = setup.methods[id]
        if is_ours(method):
            continue
        about = by_method.get(id) or TrainingRow(method=id, fitted_to="", known_by=UNKNOWN, quantity=method.predicts)
        if not (method.is_fitted or is_independent(method)):
            about = by_method[id] = replace(about, flattered="unknown", note=UNDECLARED)
        if hides_numbers(method) and HIDDEN_NUMBERS not in notes.parts(about.note):
            about = by_method[id] = replace(about, note=together(about.note, HIDDEN_NUMBERS))
        for base in [base for base in method.built_on if _may_have_seen(base, tested, id, sources)][:1]:
            note = together(Note(BUILT_ON, method=base.id), about.note)
            about = by_method[id] = replace(about, flattered="unknown", note=note)
        judged = fair.by_method.get(id, part[:0]).query("status == 'ok'")
        if sign := _too_tight(pooled, method.predicts, judged["position"].to_numpy(), judged["ratio"].to_numpy()):
            by_method[id] = replace(about, flattered="yes", note=together(sign, about.note))
    for about in by_method.values():
        _add_figures(about, tested)
    return list(by_method.values())


def _add_figures(about: TrainingRow, tested: Tested) -> None:
    """Those that owe nothing to a refit: on the tests that it has not seen, and as written on the others."""
    sample, own = tested.fair, tested.fair.only(about.method).predictions
    if len(new := own[(own["status"] == "ok") & own["ratio"].notna() & ~own["seen"]]):
        about.n_new = sample.count(new["position"], about.quantity)
        about.mean_new, about.cov_new = new["ratio"].mean(), cov(new["ratio"].to_numpy())
    if (tested.held_out.loc[tested.held_out["method"] == about.method, "written_over_refit"] != 1).any():
        written = tested.published.by_method[about.method]
        about.mean_as_written = written.loc[written["position"].isin(own.loc[own["seen"], "position"]), "ratio"].mean()


def barred(training: list[TrainingRow], methods: Mapping[str, Method]) -> dict[str, str]:
    """The standing of each method that cannot lead. We chose the forms of our own formulas on the public tests."""
    found = {about.method: MAY_HAVE_SEEN for about in training if about.flattered != "no"}
    ours = [about.method for about in training if about.n_seen > 0 and methods[about.method].reference == "beamproof"]
    return found | dict.fromkeys(ours, SET_ASIDE)


def _may_have_seen(base: Method, tested: Tested, id: str, sources: Mapping[str, Source]) -> bool:
    """Whether it may have seen a test that judges the method of this id."""
    if not base.is_fitted:
        return not is_independent(base)
    source = sources.get(base.id)
    if not source or source.lacking or not source.tables:
        return True
    fit = training_fit(base, source.tables, tested.pool, 0)
    return bool(fit and (places_among(fit, of_method(tested.parts, id)) >= 0).any())


def twin_scatter(sample: Sample, quantity: str, positions: np.ndarray) -> tuple[float, int]:
    """The pooled SD of ln(result) among specimens of one series with the same inputs, and its degrees of freedom."""
    tests = sample.specimens.iloc[positions].drop_duplicates("identity")
    keys = [tests["cluster"]]
    for name, one in sample.quantities.items():
        if name in tests and not one.measured and name not in ("specimen", "series"):
            step = SAME_CONCRETE if name in (*CONCRETE_STRENGTHS, "ft", "Ec") else SAME_INPUT
            keys.append(tests[name] if one.is_text else (np.log(tests[name].abs() + 1e-12) / step).round())
    logs = np.log(tests[quantity])
    twins = logs.groupby(pd.concat(keys, axis=1).groupby([key.name for key in keys], dropna=False).ngroup())
    degrees = len(logs) - twins.ngroups
    return float(np.sqrt(((logs - twins.transform("mean")) ** 2).sum() / max(degrees, 1))), degrees


def _too_tight(sample: Sample, quantity: str, positions: np.ndarray, ratios: np.ndarray) -> Text:
    """No formula can tell twins apart, so its SD of ln(ratio) is at least theirs. It is clearly less if it lies under
    80 % of that, and under the lower 99 % limit of it by χ²."""
    if len(ratios) <= FEWEST_TWINS:
        return ""
    own, (twins, degrees) = np.log(ratios).std(ddof=1), twin_scatter(sample, quantity, positions)
    if degrees < FEWEST_TWINS:
        return ""
    limit = twins * min(CLEARLY_LESS, np.sqrt(degrees / scipy.special.chdtri(degrees, 0.01)))
    return Note(TOO_TIGHT, own=own, twins=twins) if own < limit - 1e-9 else ""


def why_no_guide(about: TrainingRow | None) -> Text:
    """Why a method's scatter says nothing about a new test, if so. It then gets no factor and no interval."""
    if about is None or about.flattered == "no":
        return ""
    signs = (note_in(about.note, kind) for kind in (TOO_TIGHT, HIDDEN_NUMBERS.kind, FOR_EACH_SERIES.kind))
    return next(filter(None, signs), "")


def has_seen_them(training: list[TrainingRow]) -> set[str]:
    return {about.method for about in training if why_no_guide(about)}
