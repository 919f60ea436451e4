"""What must not be concluded: the cautions that could change an answer, the weightiest first."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

import numpy as np

from beamproof.analysis.cautions import HIDDEN_NUMBERS, POOLS_UNLIKE, WILD_TESTS
from beamproof.analysis.comparison.few_tests import compared_tests
from beamproof.analysis.learners.training import BY_SERIES, KNOWS_THE_ANSWERS
from beamproof.analysis.pool.groups import IN_RANGE, in_scope
from beamproof.analysis.pool.variants import FLAGS
from beamproof.analysis.prediction.accounting import FAR
from beamproof.analysis.prediction.evaluation import MISSING, RESTS_ON
from beamproof.analysis.prediction.out_of_range import members_not_covered, outside_by_an_assumed_span
from beamproof.analysis.refit.estimates import OTHER_BARS
from beamproof.analysis.refit.jobs import in_range_name
from beamproof.analysis.tables.rows import FitSensitivityRow
from beamproof.analysis.tables.verdict_rows import SensitivityRow, TrainingRow
from beamproof.analysis.verdicts.figures import figures_of, out_of_range, written_and_refitted
from beamproof.analysis.verdicts.having_seen import BUILT_ON, TOO_TIGHT, UNDECLARED
from beamproof.analysis.verdicts.sensitivity import SAFETY, UNSEEN_BY, WITH_EXTRAPOLATION
from beamproof.analysis.verdicts.standings import LEADS, WINNER
from beamproof.basics.expressions import names_in
from beamproof.basics.notes import LISTED, later, note_in, parts
from beamproof.methods.base import Method
from beamproof.methods.inspection import is_opaque
from beamproof.report.content.factors import printed_factors
from beamproof.report.content.limits import unknown
from beamproof.report.content.quoted_refits import asked_refits, is_own_fit, left_out, printed_refits
from beamproof.report.content.results import Results
from beamproof.report.content.tested import extent
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of
from beamproof.report.text import fixed, listed, opening, spanning, tests
from beamproof.study.folder import POOL
from beamproof.study.training import UNKNOWN
from beamproof.vocabulary.subjects.deflection import ONE_LOAD
from beamproof.vocabulary.table import ASSUMED, CORRECTED

CLEARLY_OFF = 0.05  # of a mean
MOVES_A_FACTOR = 1.1
MOST_NAMED = 2


def of_the_study(results: Results) -> Iterator[str]:
    for method in results.outdated_refits:
        yield say(
            "The coefficients of {method} are no longer the best fit to its tests. Fit it again before you quote it.",
            method=results.names.label(method.id),
        )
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


def of_a_subject(results: Results, quantity: str) -> list[str]:
    checks = [_two_formulas, _having_seen, _fitted, unknown.not_covered, _none_in_range, unknown.dependences]
    checks += [_far_off, _of_the_subject, _laboratories, _reach]
    checks += [unknown.columns, _development, _flexural, _doubtful, _other_verdicts, _out_of_range, _assumed]
    if results.is_few(quantity):  # the others are about classes and ranks, or stand in its chapter
        checks = [
            _lacking,
            _two_formulas,
            _having_seen,
            _fitted,
            _beyond_range,
            unknown.dependences,
            _far_off,
            _laboratories,
        ]
        checks += [unknown.columns, _flexural, _assumed]
    return [text for check in checks if (text := sentences(check(results, quantity)))]


def with_their_subjects(results: Results) -> dict[str, list[str]]:
    found = defaultdict[str, list[str]](list)
    for quantity in dict.fromkeys([*results.featured, *results.samples]):
        for text in of_a_subject(results, quantity):
            found[text].append(quantity)
    return found


def _lacking(results: Results, quantity: str) -> Iterator[str]:
    sample = results.samples[quantity]
    gaps = sample.predictions[sample.predictions["position"].isin(sample.tested)].query("status == 'missing_input'")
    for id, part in gaps[gaps["method"].isin(results.own(quantity))].groupby("method"):
        yield say(
            "{method} leaves out {specimens} ({why}).",
            method=results.names.label(id),
            specimens=listed(part["specimen"].unique()),
            why=results.names.words(note_in(part["note"].iloc[0], MISSING) or ""),
        )


def _beyond_range(results: Results, quantity: str) -> Iterator[str]:
    sample, methods = results.samples[quantity], [results.methods[id] for id in results.compared(quantity)]
    if not results.is_thesis(quantity):
        return
    if features := members_not_covered(sample.predictions):
        yield say(
            "Formulas without a term for {features} are applied beyond their range here.",
            features=listed(map(say, features)),
        )
    elif ids := [one.id for one in methods if (compared_tests(sample, one)["status"] != "ok").any()]:
        yield say("The figures of {methods} include tests outside the range.", methods=results.names.all(ids))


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


def _two_formulas(results: Results, quantity: str) -> Iterator[str]:
    for id in [id for id in results.own(quantity) if id in results.two_formulas and not results.methods[id].refit]:
        yield say(
            "The coefficients written for {name} are not those that fit its tests, so it stands here as two formulas. "
            "The verdicts are on {refit}. The predictions and any factor φ are those of {written}, whose mean on those "
            "tests is {mean}. To have the refit alone, write fit=True in place of fitted_to.",
            name=results.names.label(id),
            refit=results.names.method(id),
            written=results.names.written(id),
            mean=fixed(written_and_refitted(results.tested[quantity], id)[0].mean, 2),
        )


def _fitted(results: Results, quantity: str) -> Iterator[str]:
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


def _having_seen(results: Results, quantity: str) -> Iterator[str]:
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
        elif why := note_in(about.note, BUILT_ON) or note_in(about.note, KNOWS_THE_ANSWERS.kind):
            yield say("{method} cannot lead: {why}.", method=method, why=names.words(why))
        elif UNDECLARED in parts(about.note):
            alike[OF_TYPED if results.methods[about.method].typed else OF_UNDECLARED].append(about.method)
        elif about.known_by == UNKNOWN and about.method in results.main_methods(quantity):
            yield say("{method} cannot lead: {why}.", method=method, why=names.words(parts(about.note)[0]))
        elif about.flattered != "no" and about.method in results.main_methods(quantity):
            alike[OF_FLATTERED].append(about.method)
        elif about.n_seen > 0 and not about.held_out_by:
            alike[OF_OPAQUE if HIDDEN_NUMBERS in parts(about.note) else OF_NOT_HELD_OUT].append(about.method)
    yield from (say(sentence, methods=names.all(ids)) for sentence, ids in alike.items())
    methods = [results.methods[id] for id in results.own(quantity) if id in results.samples[quantity].by_method]
    if on_trust := [method.id for method in methods if method.independent and is_opaque(method)]:
        yield say(
            "The figures of {methods} rest on the author's word that a file or a trained model behind it has not "
            "seen these tests.",
            methods=names.all(on_trust),
        )


def _far_off(results: Results, quantity: str) -> Iterator[str]:
    """It suggests that the tests measured something else than the formulas predict."""
    sample, wholes = results.fair_samples[quantity], results.groups(quantity).wholes
    found = [figures_of(part["ratio"]) for whole in wholes for _, part in in_scope(sample, whole, IN_RANGE)]
    means = [one.mean for one in found]
    if len(means) > 1 and (min(means) > FAR or max(means) < 1 / FAR):
        yield say(
            "Every formula is off by more than a factor of two on average. Check the units, and what was measured."
        )
        if min(means) > FAR and (hint := results.subject(quantity).if_far_above):
            yield say(hint)


def _of_the_subject(results: Results, quantity: str) -> Iterator[str]:
    if any(results.methods[id].built_in for id in results.samples[quantity].by_method):
        yield say(results.subject(quantity).caution)


def _laboratories(results: Results, quantity: str) -> Iterator[str]:
    sample, classes = results.samples[quantity], results.groups(quantity).classes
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
    names = [name for name in results.subject(quantity).inputs if any(name in names_in(one) for one in conditions)]
    if names and names[0] in sample.table:
        one = sample.quantities[names[0]]
        values = sample.table[one.name][sample.tested] / one.scale
        if np.isfinite(values).any():
            low, high = np.nanmin(values), np.nanmax(values)
            yield say(
                "The tests cover only {span}. The results do not hold for other members.",
                span=extent(one, low, high),
            )


def _none_in_range(results: Results, quantity: str) -> Iterator[str]:
    by_method = results.fair_samples[quantity].by_method
    is_said = any(unknown.not_covered(results, quantity))
    if not (is_said or any((part["status"] == "ok").any() for part in by_method.values())) and (
        reason := results.usual_cause_out_of_range(quantity, list(by_method))
    ):
        yield say("No test lies within the range of any formula. Most fail the condition {reason}.", reason=reason)


def _out_of_range(results: Results, quantity: str) -> Iterator[str]:
    for id in results.own(quantity):
        outside = out_of_range(results.tested[quantity], id)
        if outside.n and len(results.groups(quantity).classes) > 1:  # else the table shows them
            yield say(
                "Outside its range, {method} has a mean of {mean} on {tests}.",
                method=results.names.method(id),
                mean=fixed(outside.mean, 2),
                tests=tests(outside.n),
            )


def _has_a_form(method: Method) -> bool:
    """A learner has none of its own, but takes that of a fitted formula which it corrects."""
    scale = method.learning.scale if method.learning else method
    return isinstance(scale, Method) and scale.is_fitted


def _development(results: Results, quantity: str) -> Iterator[str]:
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
        means = [row.mean for row in left_out(results, quantity) if row.fit in (name, in_range_name(name))]
        means = list(filter(isfinite, means))
        if means and max(abs(mean - 1) for mean in means) > CLEARLY_OFF:
            yield say(
                "With a whole database left out, {method} has a mean of {means}.",
                method=results.names.fit(name) if name in refits else results.names.method(name),
                means=spanning(means, 2),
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
            method=names.written(factor.method),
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
            part = compared_tests(sample, results.methods[id])
            others = figures_of(part["ratio"][~part["position"].isin(flagged)])
            if others.n > 1 and abs(others.mean / part["ratio"].mean() - 1) > CLEARLY_OFF:
                about = {"method": results.names.written(id), "mean": fixed(others.mean, 2)}
                yield say("Without them, {method} would have a mean of {mean}.", **about)
    for fit in printed_refits(results, quantity):
        moved = results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset, outside_interval="yes")
        for row in [row for row in moved if row.variant in FLAGS.values()][:1]:
            yield say(
                "{variant}, {coefficient} of {method} would be {after} instead of {before}.",
                variant=opening(results.names.words(row.variant)),
                coefficient=symbol_of(row.coefficient),
                method=results.names.fit(fit.fit, fit.dataset),
                after=f"{row.estimate:.3g}",
                before=f"{row.base_estimate:.3g}",
            )


def _assumed(results: Results, quantity: str) -> Iterator[str]:
    places, said = [], [name for added in results.contributions if added.limits for name in added.datasets]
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
