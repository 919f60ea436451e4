"""What must not be concluded: the cautions that could change an answer, the weightiest first."""

from collections.abc import Callable, Iterable, Iterator
from math import isfinite

import numpy as np

from beamproof.analysis.pool.groups import IN_RANGE, compared_tests
from beamproof.analysis.pool.variants import FLAGS
from beamproof.analysis.prediction.evaluation import MISSING, RESTS_ON, STEEL
from beamproof.analysis.prediction.out_of_range import members_not_covered, outside_by_an_assumed_span
from beamproof.analysis.tables.rows import FitSensitivityRow, SummaryRow
from beamproof.analysis.tables.verdict_rows import SensitivityRow
from beamproof.analysis.tables.words import (
    LEADS,
    NOT_FLEXURAL,
    OUTSIDE_RANGE,
    SAFETY,
    UNSEEN_BY,
    WILD_TESTS,
    WINNER,
    WITH_EXTRAPOLATION,
)
from beamproof.basics.notes import LISTED, later, note_in, parts
from beamproof.methods.base import Unconfirmed
from beamproof.methods.typed.on_tables import quantities_in
from beamproof.report.content.factors import printed_factors
from beamproof.report.content.limits import fitting, unknown
from beamproof.report.content.limits.fitting import CLEARLY_OFF
from beamproof.report.content.quoted_refits import printed_refits
from beamproof.report.content.results import Results
from beamproof.report.content.tested import extent
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of
from beamproof.report.text import fixed, listed, opening, spanning, tests
from beamproof.study.folder import POOL
from beamproof.vocabulary.subjects.deflection import ONE_LOAD
from beamproof.vocabulary.table import ASSUMED, CORRECTED

MOVES_A_FACTOR = 1.1
MOST_NAMED = 2
FAR_BELOW = 0.65  # half of a usual mean in shear
NEARLY_TWICE = 1.75
UNCONFIRMED = later("Parts of {methods} have not been checked against the original text.")


def of_the_study(results: Results) -> Iterator[str]:
    doubts = [
        say("{place}: {what}", place=dataset.name, what=results.names.words(doubt.note))
        for dataset in results.datasets
        for doubt in dataset.provenance.doubts
    ]
    if doubts:
        more = len(doubts) - MOST_NAMED
        yield sentences(
            [
                say("Check how the tests were read."),
                *map(full_stop, doubts[:MOST_NAMED]),
                say("The chapter on the data has {n} more such warnings.", n=more) if more > 0 else "",
            ]
        )


def _said(checks: Iterable[Callable[[Results, str], Iterable[str]]], results: Results, quantity: str) -> list[str]:
    return [text for check in checks if (text := sentences(check(results, quantity)))]


def signs_of_a_slip(results: Results, quantity: str) -> list[str]:
    """A slip in the tests or in a formula could reverse the answer, so these come with it wherever it is given."""
    return _said([_far_off, _mostly_flexural, fitting.absorbed_units, fitting.not_as_fitted, strays], results, quantity)


def of_a_subject(results: Results, quantity: str) -> list[str]:
    checks = [
        fitting.having_seen,
        fitting.unlike_tests,
        unknown.not_covered,
        _none_in_range,
        unknown.dependences,
    ]
    checks += [_of_the_subject, _laboratories, _reach, _unconfirmed]
    checks += [unknown.columns, fitting.development, _flexural, _doubtful, _other_verdicts, _out_of_range, _assumed]
    if results.is_few(quantity):  # the others are about classes and ranks, or stand in its chapter
        checks = [
            _lacking,
            fitting.having_seen,
            fitting.unlike_tests,
            _beyond_range,
            unknown.dependences,
            _laboratories,
        ]
        checks += [unknown.columns, _flexural, _assumed]
    return signs_of_a_slip(results, quantity) + _said(checks, results, quantity)


def with_their_subjects(results: Results) -> dict[str, list[str]]:
    if results.cautions is None:
        results.cautions = {}
        for quantity in dict.fromkeys([*results.featured, *results.samples]):
            for text in of_a_subject(results, quantity):
                results.cautions.setdefault(text, []).append(quantity)
    return results.cautions


def strays(results: Results, quantity: str) -> Iterator[str]:
    """By a published formula if there is one, since a fit leans towards a slip of the pen."""
    ids = sorted(results.compared(quantity), key=lambda id: not results.methods[id].built_in)
    for id in ids[:1] if results.is_few(quantity) else ():
        if (row := results.as_compared(id)) and (note := note_in(row.note, WILD_TESTS)):
            yield say(
                "Check {specimens}: measured/predicted by {method} is {ratios}, far from the others' mean of {mean}. "
                "All figures include it.",
                specimens=listed(dict.fromkeys(test.fields["specimen"] for test in note.fields["tests"])),
                method=results.names.method(id),
                ratios=spanning([test.fields["ratio"] for test in note.fields["tests"]], 2),
                mean=fixed(note.fields["mean"], 2),
            )


def _lacking(results: Results, quantity: str) -> Iterator[str]:
    sample = results.samples[quantity]
    gaps = sample.predictions[sample.predictions["position"].isin(sample.tested)].query("status == 'missing_input'")
    for id, part in gaps[gaps["method"].isin(results.own(quantity))].groupby("method"):
        yield say(
            "{method} leaves out {specimens} ({why}).",
            method=results.names.method(id),
            specimens=listed(part["specimen"].unique()),
            why=results.names.words(note_in(part["note"].iloc[0], MISSING) or ""),
        )


def _beyond_range(results: Results, quantity: str) -> Iterator[str]:
    sample, methods = results.samples[quantity], [results.methods[id] for id in results.compared(quantity)]
    if not results.is_thesis(quantity):
        return
    shown = sample.predictions[sample.predictions["method"].isin([one.id for one in methods])]
    if features := members_not_covered(shown):
        yield say(
            "Formulas without a term for {features} are applied beyond their range here.",
            features=listed(map(say, features)),
        )
    elif ids := [one.id for one in methods if (compared_tests(sample, one)["status"] != "ok").any()]:
        yield say("The figures of {methods} include tests outside the range.", methods=results.names.all(ids))


def _far_off(results: Results, quantity: str) -> Iterator[str]:
    """It suggests that the tests measured something else than the formulas predict."""
    inside = [
        row for whole in results.groups(quantity).wholes for row in results.overview(quantity, whole.name).values()
    ]
    outside = [row for row in results.rows(SummaryRow, dataset=POOL, quantity=quantity) if OUTSIDE_RANGE in row.subset]
    for rows in (inside, outside):  # a fit takes up any factor, so its mean tells nothing
        if means := [row.mean for row in rows if not results.methods[row.method].origin.fit]:
            break
    if len(means) > 1 and (min(means) > NEARLY_TWICE or max(means) < 1 / NEARLY_TWICE):
        yield say(
            "No formula comes near the tests: the means are {means}. Check the units, and what was measured.",
            means=spanning(means, 2),
        )
        if min(means) > 1 and (hint := results.subject(quantity).if_far_above):
            yield say(hint)
    is_below = len(means) > 1 and max(means) < 1 and min(means) < FAR_BELOW
    if is_below and (hint := results.subject(quantity).if_below):
        yield say(hint)


def _mostly_flexural(results: Results, quantity: str) -> Iterator[str]:
    sample = results.samples[quantity]
    if quantity == "V_test" and 2 * sample.flagged("flagged.flexure")[sample.tested].sum() > len(sample.tested):
        yield say(
            "Most beams reach their calculated flexural capacity. They may have failed in flexure, or the total load "
            "may have been given as the shear force."
        )


def _of_the_subject(results: Results, quantity: str) -> Iterator[str]:
    if any(results.methods[id].built_in for id in results.samples[quantity].by_method):
        yield say(results.subject(quantity).caution)


def _laboratories(results: Results, quantity: str) -> Iterator[str]:
    sample, classes = results.samples[quantity], results.judged_classes(quantity)
    counts = {group.name: sample.count_series(sample.tested[group.rows[sample.tested]]) for group in classes}
    if not sample.count_series(sample.tested):
        yield say("The table names no test series, so there are no intervals.")
    elif sample.count_series(sample.tested) == 1:
        if not results.has_only_the_papers_tests(quantity):  # the summary says that of the papers
            yield say("All tests come from one laboratory, so the results may not hold for another.")
    elif alone := [results.names.group(name) for name, count in counts.items() if count == 1]:
        yield say("All tests of the class {classes} come from one laboratory.", classes=clauses(alone))


def _reach(results: Results, quantity: str) -> Iterator[str]:
    """In the first quantity that defines the classes, since their names suggest no end."""
    sample, conditions = results.samples[quantity], results.subject(quantity).classes.values()
    names = [name for name in results.subject(quantity).inputs if any(name in quantities_in(one) for one in conditions)]
    if names and names[0] in sample.table:
        one = sample.quantities[names[0]]
        values = sample.table[one.name][sample.tested] / one.scale
        if np.isfinite(values).any():
            low, high = np.nanmin(values), np.nanmax(values)
            yield say(
                "The tests cover only {span}. They say nothing of other members.",
                span=extent(one, low, high),
            )


def _unconfirmed(results: Results, quantity: str) -> Iterator[str]:
    if ids := [id for id in results.main_methods(quantity) if isinstance(results.methods[id].verified, Unconfirmed)]:
        yield say(UNCONFIRMED, methods=results.names.all(ids))


def _none_in_range(results: Results, quantity: str) -> Iterator[str]:
    by_method = results.fair_samples[quantity].by_method
    is_said = any(unknown.not_covered(results, quantity))
    if not (is_said or any((part["status"] == "ok").any() for part in by_method.values())):
        for reason in results.causes_out_of_range(quantity, list(by_method))[:1]:
            yield say("No test lies within the range of any formula. Most fail the condition {reason}.", reason=reason)


def _out_of_range(results: Results, quantity: str) -> Iterator[str]:
    for id in results.own(quantity):
        outside = results.summary(id, OUTSIDE_RANGE) or results.summary(id, f"{OUTSIDE_RANGE}, {STEEL}")
        if outside and len(results.groups(quantity).classes) > 1:  # else the table shows them
            yield say(
                "Outside its range, {method} has a mean of {mean} on {tests}.",
                method=results.names.method(id),
                mean=fixed(outside.mean, 2),
                tests=tests(outside.n),
            )


def _doubtful(results: Results, quantity: str) -> Iterator[str]:
    """Single tests on which a leader's scatter or factor rests."""
    names, main = results.names, results.main_methods(quantity)
    moves = [
        (max(row.factor_without_doubtful / row.factor, row.factor / row.factor_without_doubtful), row)
        for row in printed_factors(results, quantity)
        if isfinite(row.factor_without_doubtful)
    ]
    rows = [
        row
        for row in results.rows(SensitivityRow, quantity=quantity, scope=IN_RANGE)
        if row.left_out and row.method in main
    ]
    moved = max(moves, key=lambda move: move[0], default=None)
    if moved and moved[0] > MOVES_A_FACTOR:
        factor = moved[1]
        left_out = [row.left_out for row in rows if (row.method, row.subset) == (factor.method, factor.subset)]
        yield say(
            "Doubtful tests are kept in. Without them, the resistance factor φ of {method} would be {after} instead "
            "of {before}{where}.",
            method=names.method(factor.method),
            after=fixed(factor.factor_without_doubtful, 2),
            before=fixed(factor.factor, 2),
            where=names.where(factor.subset),
        )
        if left_out:
            yield say("Check them: {tests}.", tests=clauses(dict.fromkeys(map(names.words, left_out))))
    wild = [
        (row, note)
        for group in results.groups(quantity).classes
        for row in results.ranking(quantity, group.name)
        if row.method in main and (note := note_in(row.note, WILD_TESTS))
    ]
    for row, note in wild[:1]:
        yield say(
            "Without {tests}, the CoV of {method} would be {after} instead of {before}.",
            tests=listed(map(names.words, note.fields["tests"])),
            method=names.method(row.method),
            after=fixed(note.fields["cov"]),
            before=fixed(row.cov),
        )


def _other_verdicts(results: Results, quantity: str) -> Iterator[str]:
    """Choices under which a formula that does not lead would come first, or one that does would turn unsafe."""
    names, found = results.names, []
    for group in results.groups(quantity).classes:
        ranking = results.ranking(quantity, group.name)
        leaders = [row.method for row in ranking if row.standing == LEADS]
        has_a_lead = any(row.beats for row in ranking if row.standing == LEADS)
        rows = results.rows(SensitivityRow, quantity=quantity, subset=group.name, scope=IN_RANGE)
        rows = [row for row in rows if row.method not in results.ours(quantity)]
        firsts = {row.variant: row for row in reversed(rows) if isfinite(row.rank)}  # they stand in order
        for row in rows:
            about = {"variant": opening(names.words(row.variant)), "method": names.method(row.method)}
            about["where"] = names.where(group.name)
            is_about_another = row.variant.kind == UNSEEN_BY and row.variant.fields["method"] not in leaders
            if row.variant == WITH_EXTRAPOLATION or is_about_another or not ranking:
                continue
            is_new_first = row is firsts.get(row.variant) and row.method not in (*leaders, ranking[0].method)
            if is_new_first and has_a_lead:
                text = say("{variant}, {method} would scatter least{where}.", **about)
                found.append(
                    sentences(
                        [text, say("Check them: {tests}.", tests=names.words(row.left_out)) if row.left_out else ""]
                    )
                )
            elif row.base_verdict == WINNER != row.verdict and row.rank == 1:
                found.append(
                    say(
                        "{variant}, no formula would lead clearly{where}.",
                        variant=about["variant"],
                        where=about["where"],
                    )
                )
            if SAFETY in parts(row.changes, LISTED) and row.method in (*leaders, *results.own(quantity)):
                found.append(
                    say("{variant}, {method} would have a mean of {mean}{where}.", mean=fixed(row.mean, 2), **about)
                )
    yield from found[:MOST_NAMED]
    if len(found) > MOST_NAMED:
        yield say("The result tables have {n} more such cases.", n=len(found) - MOST_NAMED)


def _flexural(results: Results, quantity: str) -> Iterator[str]:
    sample = results.samples[quantity]
    flagged = sample.tested[sample.flagged("flagged.flexure")[sample.tested]]
    if quantity == "V_test" and len(flagged):
        count = tests(len(set(sample.table["test"][flagged])))
        which = listed(sample.table["specimen"][flagged]) if results.is_few(quantity) else count
        yield say("{tests} reached the calculated flexural capacity, and may not have failed in shear.", tests=which)
        for id in results.in_order(quantity)[:1] if results.is_few(quantity) else ():  # else a verdict says it
            every, others = results.summary(id), results.summary(id, NOT_FLEXURAL)
            if every and others and others.n > 1 and abs(others.mean / every.mean - 1) > CLEARLY_OFF:
                about = {"method": results.names.method(id), "mean": fixed(others.mean, 2)}
                yield say("Without them, {method} would have a mean of {mean}.", **about)
    for fit in printed_refits(results, quantity):
        moved = results.of_fit(FitSensitivityRow, fit, outside_interval="yes")
        for row in [row for row in moved if row.variant in FLAGS.values()][:1]:
            yield say(
                "{variant}, {coefficient} of {method} would be {after} instead of {before}.",
                variant=opening(results.names.words(row.variant)),
                coefficient=symbol_of(row.coefficient),
                method=results.names.fit(fit),
                after=f"{row.estimate:.3g}",
                before=f"{row.base_estimate:.3g}",
            )


def _assumed(results: Results, quantity: str) -> Iterator[str]:
    places, said = [], [name for one in results.contributions if one.limits_name_assumptions for name in one.datasets]
    for dataset, _ in results.parts[quantity] if not results.is_thesis(quantity) else ():  # its chapter lists them
        kinds = (ASSUMED, CORRECTED)
        assumed = dict.fromkeys(name for name, origin in dataset.origins() if origin.kind in kinds)
        if assumed and dataset.name not in said:  # by its paper
            quantities = listed(map(results.names.quantity, assumed))
            places.append(say("{quantities} in {dataset}", quantities=quantities, dataset=dataset.name))
    if places:
        yield say("Some values are assumed, not measured: {values}.", values=clauses(places))
    notes = [note_in(note, RESTS_ON) for note in results.samples[quantity].predictions["note"].unique()]
    if any(note and ONE_LOAD in note.fields["items"] for note in notes):
        yield say("Where no shear span is given, one load at midspan is assumed.")
    short = outside_by_an_assumed_span(results.samples[quantity].predictions, results.methods)
    if short := [id for id in short if id in results.compared(quantity)]:
        yield say(
            "No span is given, so the shortest, l0 = 2a, is assumed. That puts tests outside the range of {methods}.",
            methods=results.names.all(short, 3),
        )
