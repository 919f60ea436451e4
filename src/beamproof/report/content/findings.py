"""The first page: for each class of member, which formula to use, how good it is, and where it is unsafe."""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.accounting import FAR
from beamproof.analysis.fair.rows import FairTrendRow, StandingRow
from beamproof.analysis.fair.standings import ONLY, WINNER, WORSE
from beamproof.analysis.groups import ALL, IN_RANGE, in_scope
from beamproof.analysis.trends import UNSAFE
from beamproof.basics.notes import note_in
from beamproof.report.content import conclusions, verdicts
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import clauses, full_stop, say, sentences
from beamproof.report.model import Block, Figure, Heading, Paragraph, Table
from beamproof.report.text import NONE, commas, fixed, headers, listed, percent, tests
from beamproof.statistics.comparison import BETTER, UNDECIDED
from beamproof.statistics.summary import FEWEST_FOR_INTERVALS
from beamproof.vocabulary.quantities import NOT_RESISTANCES

MOST_ROWS = 16  # beyond these, a class shows only its first formula beside the user's
MOST_ROWS_DRAWN = 12
MOST_UNSAFE_PLACES, MOST_SUMMED_UP = 2, 3


def chapter(results: Results) -> Iterator[Block]:
    yield Heading(say("Findings"), 1)
    if results.samples:
        yield Paragraph(
            say(
                "Ratios are measured/predicted, so a strength ratio below 1 is unsafe. Each formula is judged within "
                "its range, and a fitted one by predictions that did not see the test. They are ranked by scatter "
                "(CoV), since a bias can be scaled away."
            ),
            introduces=True,
        )
        chosen = _chosen(results, 2)
        chosen = (
            chosen
            if sum(map(len, chosen.values())) <= MOST_ROWS
            else _chosen(results, 1) | _chosen(results, 2, results.main_subjects)
        )
        yield _table(results, chosen)
        yield from _figure(results, chosen)
        for quantity in results.samples:
            unlike = dict.fromkeys(
                verdicts.unlike_its_refit(results, row)
                for group in results.groups(quantity).classes
                for row in results.ranking(quantity, group.name)
                if row.method in chosen[quantity, group.name]
            )
            if text := sentences([*_summary(results, quantity), *unlike, *_doubts(results, quantity)]):
                yield Paragraph(text, full_stop(results.title(quantity)))
    yield from notices(results)
    if "V_test" in results.paper_subjects and "V_test" not in {*results.samples, *results.lower_bounds_only()}:
        yield Paragraph(
            say("The study holds no shear test yet. 'beamproof fetch' brings in public ones."),
            full_stop(results.title("V_test")),
        )
    if warnings := sum(len(dataset.provenance.doubts) for dataset in results.datasets):
        yield Paragraph(
            say("Warnings about how the tables were read: {n}. See 'Data and screening'.", n=warnings), say("Caution.")
        )
    for method in results.outdated_refits:
        text = say(
            "The coefficients of {method} are no longer the best fit to its tests: they or its formula changed after "
            "the fit. Fit it again before you quote it.",
            method=results.names.method(method.id),
        )
        yield Paragraph(text, say("Caution."))
    for added in results.contributions:
        if added.findings:
            yield from added.findings(results)


def notices(results: Results) -> Iterator[Paragraph]:
    """What `run` prints too."""
    bounds = results.lower_bounds_only()
    if not results.samples and not bounds:
        yield Paragraph(say("The study holds no test that a method can be compared with, so there is nothing to rank."))
        if not results.paper_subjects:
            yield Paragraph(say("'beamproof add FILE' brings in your tests, and 'beamproof fetch' public ones."))
    for quantity, count in bounds.items():
        yield Paragraph(only_lower_bounds(count), full_stop(results.title(quantity)))


def only_lower_bounds(count: int) -> str:
    return say(
        "The study holds only lower bounds ({tests}): the specimens failed another way, so their strength is at "
        "least the measured value. No method is compared or ranked on them.",
        tests=tests(count),
    )


Chosen = dict[tuple[str, str], list[str]]  # the methods shown, by quantity and class


def _chosen(results: Results, others: int, quantities: list[str] | None = None) -> Chosen:
    """The user's own formulas, and the best others, in the order of the ranking."""
    chosen = {}
    for quantity in quantities or results.samples:
        own = results.own(quantity)
        for group in results.groups(quantity).classes:
            ranking = results.ranking(quantity, group.name)
            best = [row.method for row in ranking if isfinite(row.rank) and row.method not in own][:others]
            ranked = [row.method for row in ranking if row.method in (*best, *own)]
            chosen[quantity, group.name] = list(dict.fromkeys(ranked + own))
    return chosen


def shown_methods(results: Results, quantity: str) -> list[str]:
    return list(dict.fromkeys(id for ids in _chosen(results, 2, [quantity]).values() for id in ids))


def _standing(results: Results, row: StandingRow, ranking: list[StandingRow]) -> str:
    if row is ranking[0]:
        verdict = {WINNER: say("best"), ONLY: say("the only one ranked")}.get(row.verdict)
        if not verdict:
            is_compared = any(other.verdict in (WORSE, BETTER, UNDECIDED) for other in ranking)
            verdict = say("first, but no clear winner") if is_compared else _not_compared(row)
        return clauses([verdict, *dict.fromkeys(verdicts.cautions(results, ranking, [row]))])
    against_first = {
        WORSE: say("scatters more than the first"),
        BETTER: say("better than the first on shared tests"),
        UNDECIDED: say("not shown to scatter more"),
    }
    return clauses([against_first.get(row.verdict) or _not_compared(row), *verdicts.about_figures(results, [row])])


def _not_compared(row: StandingRow) -> str:
    return say("too few tests to compare") if row.series else say("not compared")


def _table(results: Results, chosen: Chosen) -> Table:
    rows, several = list[list[str]](), len(results.samples) > 1
    for index, ((quantity, group), ids) in enumerate(chosen.items()):
        ranking, first_row = results.ranking(quantity, group), len(rows)
        for id in ids:
            row = next((row for row in ranking if row.method == id), None)
            if row is None:
                rows.append(["", "", results.marked(id), *[NONE] * 4, say("under two tests in its range")])
                continue
            unsafe = percent(results.summaries(quantity, group)[id].share_unsafe)
            figures = [f"{row.n:,}", fixed(row.mean, 2), fixed(row.cov), unsafe]
            rows.append(["", "", results.marked(id), *figures, _standing(results, row, ranking)])
        if not ids:
            rows.append(["", "", *[NONE] * 5, say("too few in range")])
        is_new_subject = index == 0 or list(chosen)[index - 1][0] != quantity
        rows[first_row][0] = results.title(quantity) if several and is_new_subject else ""
        rows[first_row][1] = "" if group == ALL else results.names.group(group)
    caption = say(
        "The formulas that scatter least in each class. 'Best' scatters less than every other at the 95 % level. "
        "Where n differs, the order is that on shared tests. A mean far from 1 must be corrected before use."
    )
    columns = headers("Subject", "Class", "Formula", "n", "Mean", "CoV", "Unsafe", "Standing")
    return Table("headline", verdicts.with_legend(caption, rows), columns, rows, dense=len(rows) > MOST_ROWS_DRAWN)


def _figure(results: Results, chosen: Chosen) -> Iterator[Figure]:
    drawn = results.samples if sum(map(len, chosen.values())) <= MOST_ROWS_DRAWN / 2 else results.main_subjects[:1]
    names, layers = list[str](), [plots.rule("x", 1)]
    for quantity in drawn:
        for group in results.groups(quantity).classes:
            parts = dict(in_scope(results.fair_samples[quantity], group, IN_RANGE))
            place = [results.title(quantity)] * (len(drawn) > 1) + [results.names.group(group.name)] * (
                group.name != ALL
            )
            for id in [id for id in chosen[quantity, group.name] if len(parts.get(id, ())) > 1]:
                layers.append(plots.box_layer(len(names), parts[id]["ratio"], results.colours[id]))
                names.append(
                    say("{place}: {what}", place=commas(place), what=results.marked(id))
                    if place
                    else results.marked(id)
                )
    if names:
        caption = say(
            "{subjects}: the ratios of these formulas. The box spans the quartiles, and the line 5 to 95 %.",
            subjects=listed(map(results.title, drawn)),
        )
        panel = plots.panel(plots.ratio_axis(), "", layers, rows=names, log="x")
        yield plots.figure("headline", caption, [panel], min(0.5 + 0.135 * len(names), 2.6), 1)


def _summary(results: Results, quantity: str) -> Iterator[str]:
    """Of the user's formulas, or else of the one that comes first on the most tests."""
    if quantity not in results.main_subjects:
        return
    if reach := verdicts.extent(results, quantity, results.groups(quantity).classes):
        yield say("The tests have {reach}.", reach=reach)
    shown = [id for id in results.methods_by_standing(quantity) if id in shown_methods(results, quantity)]
    for id in [id for id in shown if id in results.own(quantity)][:MOST_SUMMED_UP] or shown[:1]:
        yield from _where_unsafe(results, quantity, id)
        method = results.methods[id]
        if method.coefficients and not (method.built_in or method.is_fitted):
            yield say("If its coefficients come from these tests, these figures flatter it: say so with 'fitted_to'.")
    for id in shown:
        if (row := conclusions.unseen(results, quantity, id)) and row.n >= FEWEST_FOR_INTERVALS:
            yield conclusions.on_unseen_tests(results, quantity, id)
    yield conclusions.assumed_values(results, quantity)


def _doubts(results: Results, quantity: str) -> Iterator[str]:
    """What suggests that the tests measured something else than the formulas predict."""
    sample = results.samples[quantity]
    tested = sample.table["test"][sample.tested]
    flagged = set(tested[sample.flagged("flagged.flexure")[sample.tested]])
    if quantity == "V_test" and flagged:
        yield say(
            "{n} of the {tests} reached their calculated flexural capacity, and may not have failed in shear.",
            n=f"{len(flagged):,}",
            tests=tests(len(set(tested))),
        )
    means = [
        row.mean
        for whole in results.groups(quantity).wholes
        for row in results.summaries(quantity, whole.name).values()
    ]
    if len(means) > 1 and (min(means) > FAR or max(means) < 1 / FAR):
        yield say(
            "Every formula is off by more than a factor of two on average. Check the units, and what was measured."
        )
        if min(means) > FAR and (hint := results.subject(quantity).if_far_above):
            yield say(hint)


def _where_unsafe(results: Results, quantity: str, id: str) -> Iterator[str]:
    groups, names = results.groups(quantity), results.names
    rows = [row for group in groups.classes if (row := results.summaries(quantity, group.name).get(id))]
    if quantity in NOT_RESISTANCES or not rows:
        return
    method, worst = results.marked(id), min(rows, key=lambda row: row.min)
    about = {"method": method, "ratio": fixed(worst.min, 2), "group": names.group(worst.subset)}
    if worst.min >= 1:
        yield say("{method} overestimates none of the tests in its range.", **about)
    elif worst.subset == ALL:
        yield say("The lowest ratio of {method} is {ratio}.", **about)
    else:
        yield say("The lowest ratio of {method} is {ratio}, in the class {group}.", **about)
    trends = [
        row
        for row in results.rows(FairTrendRow, quantity=quantity, method=id)
        if any(note_in(row.partial_words, kind) for kind in UNSAFE)
    ]
    if trends := sorted(trends, key=lambda row: min(row.partial_ratio_at_low, row.partial_ratio_at_high)):
        places = clauses(dict.fromkeys(names.words(row.partial_words) for row in trends[:MOST_UNSAFE_PLACES]))
        yield say("It turns {trends}.", trends=places)
