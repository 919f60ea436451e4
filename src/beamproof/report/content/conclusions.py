"""A subject's verdicts in sentences: which formula is best for what, how sure that is, and what it rests on."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.fair.judge import UNSEEN
from beamproof.analysis.fair.rows import FairTrendRow, SensitivityRow, TrainingRow
from beamproof.analysis.fair.sensitivity import SAFETY
from beamproof.analysis.fair.standings import NO_WINNER
from beamproof.analysis.groups import ALL, EXTRAPOLATION
from beamproof.analysis.refit import NOT_DETERMINED, NOT_IDENTIFIABLE
from beamproof.analysis.refitting import name_for_kind
from beamproof.analysis.rows import FitSensitivityRow, SummaryRow
from beamproof.analysis.variants import FLAGS
from beamproof.basics.notes import LISTED, Note, later, note_in, parts
from beamproof.report.content import verdicts
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of
from beamproof.report.model import Block, Heading, Paragraph
from beamproof.report.text import fixed, listed, percent, tests
from beamproof.screening.series import is_inferred
from beamproof.study.folder import POOL
from beamproof.vocabulary.table import ASSUMED, CORRECTED

HELD_OUT = {"by_series": later("whole series held out"), "by_specimen": later("single specimens held out")}


def section(results: Results, quantity: str) -> Iterator[Block]:
    yield Heading(say("Verdicts"))
    general = [
        *_fitted(results, quantity),
        *_trends(results, quantity),
        *_refits(results, quantity),
        *_assumed(results, quantity),
    ]
    for group in results.groups(quantity).classes:
        account = list(verdicts.account(results, results.ranking(quantity, group.name)))
        if group.name == ALL:
            yield Paragraph(sentences(account + general))
            return
        yield Paragraph(sentences(account), full_stop(verdicts.with_extent(results, quantity, group.name)))
    if general:
        yield Paragraph(sentences(general), say("In general."))


def _fitted(results: Results, quantity: str) -> Iterator[str]:
    names, classes = results.names, results.groups(quantity).classes
    contenders = {row.method for group in classes for row in verdicts.contenders(results.ranking(quantity, group.name))}
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for about in results.rows(TrainingRow, quantity=quantity):
        if about.method not in contenders:
            continue
        method = names.method(about.method)
        if about.flattered != "no":
            yield say("{method} may be flattered: {reason}.", method=method, reason=names.words(about.note))
        elif about.n_seen and not about.held_out_by:
            yield say(
                "{method} cannot be refitted without its training tests, so it is judged on the others only.",
                method=method,
            )
        elif about.n_seen:
            alike[about.fitted_to, about.held_out_by].append(about.method)
    for (dataset, scheme), ids in alike.items():
        yield say(
            "The tests of {dataset} that gave the coefficients of {methods} are held out by {scheme}; that does not "
            "undo a choice of form made on them.",
            dataset=dataset,
            methods=names.all(ids),
            scheme=state(scheme),
        )
        yield from filter(None, (on_unseen_tests(results, quantity, id) for id in ids))
    if any(is_inferred(family) for family in results.samples[quantity].table["family"]):
        yield say("Some series are inferred, since their table names none.")


def unseen(results: Results, quantity: str, id: str) -> SummaryRow | None:
    """A fitted method's figures on the tests that it was not fitted to, where those may be pooled."""
    if len(results.groups(quantity).wholes) > 1 or UNSEEN in results.subject(quantity).subsets:
        return None
    return next(iter(results.rows(SummaryRow, dataset=POOL, method=id, subset=UNSEEN)), None)


def on_unseen_tests(results: Results, quantity: str, id: str) -> str:
    row = unseen(results, quantity, id)
    if row is None:
        return ""
    return say(
        "On all {tests} that {method} has never seen, in range or not, its mean is {mean} and its CoV {cov}.",
        tests=tests(row.n),
        method=results.names.method(id),
        mean=fixed(row.mean, 2),
        cov=fixed(row.cov),
    )


def _trends(results: Results, quantity: str) -> Iterator[str]:
    """Of the methods that the verdicts single out."""
    names = results.names
    firsts = [results.ranking(quantity, group.name)[:1] for group in results.groups(quantity).classes]
    for id in dict.fromkeys(row.method for first in firsts for row in first if row.verdict != NO_WINNER):
        for row in results.rows(FairTrendRow, quantity=quantity, method=id):
            if row.partial_words:
                yield say(
                    "Trend of {method}, with the other inputs held constant: {trend}.",
                    method=names.method(id) if row.subset == ALL else names.fit(name_for_kind(id, row.subset)),
                    trend=names.words(row.partial_words),
                )


def _refits(results: Results, quantity: str) -> Iterator[str]:
    names = results.names
    fits = [fit for fit in results.printed_refits(quantity) if fit.method in results.methods]
    for fit in fits:
        held = results.held_out(fit.fit, fit.dataset)
        # A fitted method's published figure may be in sample, so it is no yardstick.
        if held and isfinite(held.cov) and not results.methods[fit.method].is_fitted:
            yield say(
                "Refitted to {tests} ({where}), {method} has mean {mean} and CoV {cov} with {scheme}, against "
                "{old_mean} and {old_cov} with the original coefficients on the same tests.",
                tests=tests(fit.n),
                where=names.words(fit.where) or say("in range or not"),
                method=names.fit(fit.fit),
                mean=fixed(held.mean, 2),
                cov=fixed(held.cov),
                scheme=say(HELD_OUT[held.scheme]),
                old_mean=fixed(held.mean_published, 2),
                old_cov=fixed(held.cov_published),
            )
            if any(note_in(fit.warnings, doubt.kind) for doubt in (NOT_DETERMINED, NOT_IDENTIFIABLE)):
                yield say("The tests do not determine all its coefficients.")
            if held.note:
                yield say("Held out: {note}.", note=names.words(held.note))
    for fit in fits:
        moved = results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset, outside_interval="yes")
        for row in (row for row in moved if row.variant in FLAGS.values()):
            yield say(
                "In the refit of {method}, {coefficient} moves from {before} to {after} {variant}, which is outside "
                "its interval.",
                method=names.fit(fit.fit),
                coefficient=symbol_of(row.coefficient),
                before=f"{row.base_estimate:.3g}",
                after=f"{row.estimate:.3g}",
                variant=names.words(row.variant),
            )


def assumed_values(results: Results, quantity: str) -> str:
    places = []
    for dataset, _ in results.parts[quantity]:
        assumed = dict.fromkeys(name for name, origin in dataset.origins() if origin.kind in (ASSUMED, CORRECTED))
        if assumed:
            quantities = listed(map(results.names.quantity, assumed))
            places.append(say("{quantities} in {dataset}", quantities=quantities, dataset=dataset.name))
    return say("Assumed, not measured: {values}.", values=clauses(places)) if places else ""


def _assumed(results: Results, quantity: str) -> Iterator[str]:
    names = results.names
    yield assumed_values(results, quantity)
    overturned: dict[tuple[str, Note], list[SensitivityRow]] = defaultdict(list)
    for row in results.rows(SensitivityRow, quantity=quantity, scope=EXTRAPOLATION):
        if SAFETY in parts(row.changes, LISTED) and row.base_share_unsafe == 1 and row.n == row.base_n:
            overturned[row.subset, row.variant].append(row)
    for (group, variant), rows in overturned.items():
        yield say(
            "In extrapolation ({group}), every test is overestimated by {methods}; {variant}, only {shares} are.",
            group=names.group(group),
            methods=names.all(row.method for row in rows),
            variant=names.words(variant),
            shares=listed(percent(row.share_unsafe) for row in rows),
        )
    resting = [
        names.fit(fit.fit)
        for fit in results.printed_refits(quantity)
        if any(
            row.variant not in FLAGS.values()
            for row in results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset, outside_interval="yes")
        )
    ]
    if resting:
        yield say(
            "Other values of the assumed inputs move coefficients of {methods} out of their intervals.",
            methods=listed(resting),
        )
