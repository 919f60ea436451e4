"""The limits of formulas that were fitted to these tests, or may have been."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.prediction.slips import IN_THE_COEFFICIENTS
from beamproof.analysis.tables.rows import FitRow, LeftOutRow
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.tables.words import (
    BUILT_ON,
    BY_SERIES,
    FOR_EACH_SERIES,
    HIDDEN_NUMBERS,
    MEMORISED,
    NOT_ITS_FIT,
    OTHER_BARS,
    POOLS_UNLIKE,
    TOO_TIGHT,
    UNDECLARED,
)
from beamproof.basics.notes import later, note_in, parts
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_independent
from beamproof.methods.inspection import is_opaque
from beamproof.report.content.quoted_refits import asked_refits, is_own_fit, printed_refits
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, say
from beamproof.report.text import fixed, spanning
from beamproof.study.folder import POOL
from beamproof.study.training import UNKNOWN

CLEARLY_OFF = 0.05  # of a mean
MOST_NAMED = 2
OF_UNDECLARED = later(
    'No rank is given to {methods}, which may have been fitted to these tests. Declare fitted_to="TABLE", or '
    "independent=True if no number came from them."
)
OF_TYPED = later(
    "No rank is given to {methods}, which may have been fitted to these tests. Write 'independent: true' if no number "
    "came from them, or list those that did under 'fit:'."
)
OF_FLATTERED = later("{methods} may have been fitted to some of these tests, and so cannot lead.")
OF_OPAQUE = later(
    "A formula that reads a file, a long table or a trained model cannot be refitted with tests held out. So the "
    "tests that served to fit {methods} are not used as a check."
)
OF_NOT_HELD_OUT = later(
    "{methods} cannot be refitted with tests held out, so the tests that served the fit are not used as a check."
)


def not_as_fitted(results: Results, quantity: str) -> Iterator[str]:
    for about in [about for about in results.rows(TrainingRow, quantity=quantity) if NOT_ITS_FIT in parts(about.note)]:
        is_saved = results.methods[about.method].origin.base
        yield say(
            "The coefficients written for {method} are not those that fit its tests, so only other tests can judge it.",
            method=results.names.method(about.method),
        )
        if is_saved:
            yield say("Delete its file in methods/, and fit and save it again.")
        else:
            yield say("To make its refit the formula, write fit=True in place of fitted_to.")


def absorbed_units(results: Results, quantity: str) -> Iterator[str]:
    for fit in [fit for fit in results.rows(FitRow, quantity=quantity) if is_own_fit(results, fit)]:
        if note := note_in(fit.warnings, IN_THE_COEFFICIENTS):
            yield full_stop(say("{place}: {what}", place=results.names.fit(fit), what=results.names.words(note)))


def unlike_tests(results: Results, quantity: str) -> Iterator[str]:
    for fit in [fit for fit in printed_refits(results, quantity) if is_own_fit(results, fit)]:
        if note := note_in(fit.warnings, OTHER_BARS):
            yield full_stop(
                say("{place}: {what}", place=results.names.method(fit.method), what=results.names.words(note))
            )
        if note_in(fit.warnings, POOLS_UNLIKE):
            yield say(
                "{method} is fitted to unlike forms of test together. Choose one form, with 'valid'.",
                method=results.names.method(fit.method),
            )


def having_seen(results: Results, quantity: str) -> Iterator[str]:
    names, alike = results.names, defaultdict[str, list[str]](list)
    for about in results.rows(TrainingRow, quantity=quantity):
        if results.is_few(quantity) and results.methods[about.method].built_in:  # it is shown as it stands
            continue
        method, sign = names.method(about.method), note_in(about.note, TOO_TIGHT)
        if sign:
            yield say(
                "{method} scatters less ({own:.2f}) than twin specimens differ ({twins:.2f}), which no formula can. "
                "It has probably seen these tests.",
                method=method,
                **sign.fields,
            )
        elif whys := [
            why for kind in (BUILT_ON, MEMORISED.kind, FOR_EACH_SERIES.kind) if (why := note_in(about.note, kind))
        ]:
            yield say("{method} cannot lead: {why}.", method=method, why=names.words(whys[0]))
        elif UNDECLARED in parts(about.note):
            alike[OF_TYPED if results.methods[about.method].typed else OF_UNDECLARED].append(about.method)
        elif about.known_by == UNKNOWN and about.method in results.main_methods(quantity):
            yield say("{method} cannot lead: {why}.", method=method, why=names.words(parts(about.note)[0]))
        elif about.flattered != "no" and about.method in results.main_methods(quantity):
            alike[OF_FLATTERED].append(about.method)
        elif about.n_seen > 0 and not about.held_out_by and NOT_ITS_FIT not in parts(about.note):
            alike[OF_OPAQUE if HIDDEN_NUMBERS in parts(about.note) else OF_NOT_HELD_OUT].append(about.method)
    yield from (say(sentence, methods=names.all(ids)) for sentence, ids in alike.items())
    methods = [results.methods[id] for id in results.own(quantity) if id in results.samples[quantity].by_method]
    if on_trust := [method.id for method in methods if is_independent(method) and is_opaque(method)]:
        yield say(
            "The figures of {methods} rest on the author's word that a file or a trained model behind it has not "
            "seen these tests.",
            methods=names.all(on_trust),
        )


def _has_a_form(method: Method) -> bool:
    """A learner has none of its own, but takes that of a fitted formula which it corrects."""
    scale = method.origin.learner.scale if method.origin.learner else method
    return isinstance(scale, Method) and scale.is_fitted


def development(results: Results, quantity: str) -> Iterator[str]:
    """Of the user's and the leading formulas that were made from the very tests that judge them."""
    ours = results.ours(quantity)  # their verdict says it
    ids = [
        about.method
        for about in results.rows(TrainingRow, quantity=quantity, held_out_by=BY_SERIES, flattered="no")
        if about.method in (*results.own(quantity), *results.leading(quantity), *ours) and about.n_seen > about.n_unseen
        if _has_a_form(results.methods[about.method])
    ]
    if others := [id for id in ids if id not in ours]:
        yield say(
            "The form of {methods} was chosen with most of these tests in view, so new tests may scatter more.",
            methods=results.names.all(others),
        )
    refits = [fit.fit for fit in asked_refits(results, quantity) if fit.dataset == POOL and fit.fit not in ids]
    for name in [
        *refits[:1],
        *[id for id in ids if id not in ours][:MOST_NAMED],
        *[id for id in ids if id in ours][:1],
    ]:
        rows = [row for row in results.rows(LeftOutRow, fit=name) if isfinite(row.cov)]
        if any(abs(row.mean - 1) > CLEARLY_OFF for row in rows):
            yield say(
                "With a whole database ({n} tests) left out, {method} has a mean of {means}, and a CoV of up to {cov}.",
                method=results.names.fit(rows[0]) if name in refits else results.names.method(name),
                n=spanning([row.n for row in rows], 0),
                means=spanning([row.mean for row in rows], 2),
                cov=fixed(max(row.cov for row in rows)),
            )
