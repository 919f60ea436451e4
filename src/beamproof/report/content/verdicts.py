"""What the ranking of one group of tests says, in a table's cells and in sentences."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

import numpy as np

from beamproof.analysis.fair.rows import HeldOutRow, SensitivityRow, StandingRow
from beamproof.analysis.fair.sensitivity import RANKING, SAFETY, UNSEEN_BY
from beamproof.analysis.fair.standings import NO_WINNER, ONLY, WINNER, WORSE
from beamproof.analysis.groups import ALL, IN_RANGE, Group
from beamproof.analysis.notes import WILD_TESTS
from beamproof.analysis.variants import OTHER_VALUE
from beamproof.basics.expressions import names_in
from beamproof.basics.notes import LISTED, Note, Text, later, note_in, parts
from beamproof.report.content.names import Names, state
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, say, sentences, symbol_of
from beamproof.report.text import NONE, either, fixed, from_to, listed, percent, tests
from beamproof.statistics.comparison import BETTER, UNDECIDED
from beamproof.statistics.summary import FEWEST_FOR_INTERVALS

COLUMNS = (later("Result"), later("Method"), later("n"), later("Mean"), later("CoV"))
MARKS = {
    "†": later("† Fitted to some or all of these tests, and judged on those by refits that leave them out."),
    "‡": later("‡ May be flattered, since it may have seen these tests."),
}


def with_legend(caption: str, rows: list[list[str]]) -> str:
    """A caption, and the meaning of the marks in its table."""
    used = [text for mark, text in MARKS.items() if any(mark in cell for row in rows for cell in row)]
    return sentences([caption, *map(say, used)])


def contenders(ranking: list[StandingRow]) -> list[StandingRow]:
    """The first, and those not shown to be worse than it."""
    return [row for row in ranking if (isfinite(row.rank) and row.verdict != WORSE) or row.verdict == BETTER]


def cells(results: Results, ranking: list[StandingRow]) -> list[str]:
    """Without a winner, all contenders and the span of their figures."""
    if not ranking:
        return [say("too few in range"), NONE, NONE, NONE, NONE]
    rows = ranking[:1] if ranking[0].verdict == ONLY else contenders(ranking)

    def spanned(values: list[float], digits: int) -> str:
        low, high = (fixed(value, digits) for value in (min(values), max(values)))
        return low if low == high else from_to(low, high)

    return [
        say("no ranking") if ranking[0].verdict == ONLY else state(ranking[0].verdict),
        results.marked(rows[0].method) if len(rows) == 1 else say("{n} contenders", n=len(rows)),
        spanned([row.n for row in rows], 0),
        spanned([row.mean for row in rows], 2),
        spanned([row.cov for row in rows], 3),
    ]


def extent(results: Results, quantity: str, groups: list[Group]) -> str:
    """How far the tests of classes reach in the first quantity that defines them, since a name may suggest more."""
    condition, sample = results.subject(quantity).classes.get(groups[0].name), results.samples[quantity]
    names = [
        name
        for name in sample.quantities
        if condition and name in names_in(condition) and not sample.quantities[name].is_text
    ]
    if not names or names[0] not in sample.table:
        return ""
    rows = np.any([group.rows for group in groups], axis=0)
    values = sample.table[names[0]][sample.tested[rows[sample.tested]]] / sample.quantities[names[0]].scale
    symbol, low, high = symbol_of(names[0]), f"{np.nanmin(values):.3g}", f"{np.nanmax(values):.3g}"
    return (
        f"{symbol} = {low}"
        if low == high
        else say("{quantity} from {low} to {high}", quantity=symbol, low=low, high=high)
    )


def with_extent(results: Results, quantity: str, group: str) -> str:
    name = results.names.group(group)
    reach = extent(results, quantity, [own for own in results.groups(quantity).classes if own.name == group])
    return say("{group} (tests with {reach})", group=name, reach=reach) if reach else name


def unlike_its_refit(results: Results, standing: StandingRow) -> str:
    """A sentence, if these figures are those of refits whose coefficients are not the method's."""
    id, groups = standing.method, results.groups(standing.quantity)
    part = results.fair_samples[standing.quantity].by_method[id]
    group = next(group for group in (*groups.classes, *groups.subsets) if group.name == standing.subset)
    held_out = results.rows(HeldOutRow, method=id) if part["seen"][group.rows[part["position"]]].any() else []
    multiples = [row.written_over_refit for row in held_out if isfinite(row.ratio * row.written_over_refit)]
    if set(multiples) <= {1}:
        return ""
    low, high = fixed(min(multiples), 2), fixed(max(multiples), 2)
    return say(
        "On its training tests, {method} predicts {multiple} times as much as the refits that stand for it here.",
        method=results.names.method(id),
        multiple=low if low == high else from_to(low, high),
    )


def about_figures(results: Results, shown: list[StandingRow]) -> Iterator[str]:
    """The cautions that belong to these methods, and not to their class."""
    if any(unlike_its_refit(results, row) for row in shown):
        yield say("as refitted")
    if any(note_in(row.note, WILD_TESTS) for row in shown):
        yield say("wild tests")


def cautions(results: Results, ranking: list[StandingRow], shown: list[StandingRow]) -> Iterator[str]:
    """In a word or two each, for a line that has the figures of the methods shown."""
    if not ranking:
        return
    first = ranking[0]
    if max(row.series for row in ranking) <= 1:
        yield say("one laboratory") if first.series else say("series unknown")
    yield from about_figures(results, shown)
    for row in results.rows(
        SensitivityRow, quantity=first.quantity, subset=first.subset, scope=IN_RANGE, method=first.method
    ):
        if first.verdict == WINNER and RANKING in parts(row.changes, LISTED):
            is_unseen = row.variant == Note(UNSEEN_BY, method=first.method)
            yield say("no win on unseen tests") if is_unseen else say("not in every variant")


def account(results: Results, ranking: list[StandingRow]) -> Iterator[str]:
    if not ranking:
        yield say("No method has two of these tests that count within its range, so none is judged.")
        return
    first, names = ranking[0], results.names
    yield from _verdict(results, ranking)
    if first.verdict != NO_WINNER:
        yield from _safety(results, first)
    is_said_once = first.subset != ALL and len(set(results.samples[first.quantity].table["cluster"])) == 1
    if max(row.series for row in ranking) == 1 and not is_said_once:
        yield say("All are of one series, so this holds for that laboratory only.")
    wild = [
        say("{method} is {dominated}.", method=names.method(row.method), dominated=names.words(note))
        for row in contenders(ranking)
        if (note := note_in(row.note, WILD_TESTS))
    ]
    yield from wild[:1]
    yield from _what_changes_it(results, first)


def _figures(row: StandingRow | SensitivityRow) -> dict[str, str]:
    return {"mean": fixed(row.mean, 2), "cov": fixed(row.cov), "tests": tests(row.n)}


def _verdict(results: Results, ranking: list[StandingRow]) -> Iterator[str]:
    first, rivals, names = ranking[0], contenders(ranking)[1:], results.names
    figures = say("mean {mean}, CoV {cov} on {tests}", **_figures(first))
    about = {"method": results.marked(first.method), "figures": figures}
    if first.verdict == ONLY:
        if ranking[1:]:
            yield say(
                "No other method has even half as many of these tests in range, so {method} ({figures}) is not "
                "ranked against any.",
                **about,
            )
        else:
            yield say(
                "No other method can be judged in range, so {method} ({figures}) is not ranked against any.", **about
            )
        if rivals:
            yield say(
                "{others} scatters less on the tests that they share.", others=names.all(row.method for row in rivals)
            )
    elif first.verdict == WINNER:
        beaten = [row for row in ranking[1:] if isfinite(row.rank)]
        others = (
            names.method(beaten[0].method)
            if len(beaten) == 1
            else say("each of the {n} other ranked methods", n=len(beaten))
        )
        yield say(
            "{method} ({figures}) scatters less than {others} at the 95 % level, on the tests that they share.",
            others=others,
            **about,
        )
        lower = [
            say("{method} has {cov} on {n}", method=names.method(row.method), cov=fixed(row.cov), n=f"{row.n:,}")
            for row in beaten
            if row.cov < first.cov
        ]
        if lower:
            yield say("It scatters more on its other tests: {others}.", others=listed(lower))
    else:
        yield _no_winner(names, first, rivals, figures)


def _no_winner(names: Names, first: StandingRow, rivals: list[StandingRow], figures: str) -> str:
    method = names.method(first.method)
    if not first.series:
        return say(
            "No winner is named, since there is no interval: the series are unknown. Name them in a column 'series'."
        )
    if not rivals:
        return say(
            "No winner is named: {method} scatters least ({figures}), but may have been fitted to these tests.",
            method=method,
            figures=figures,
        )
    if better := [row.method for row in rivals if row.verdict == BETTER]:
        return say(
            "No winner: {method} comes first, but scatters more than {others} on the tests that they share.",
            method=method,
            others=names.all(better),
        )
    if tied := [names.method(row.method) for row in rivals if row.verdict == UNDECIDED]:
        others = either(tied) if len(tied) <= 4 else listed(tied, 3)
        return say("No winner: these tests cannot tell {method} from {others}.", method=method, others=others)
    return say("No winner: the shared tests are too few to say which method scatters least.")


def _safety(results: Results, first: StandingRow) -> Iterator[str]:
    summary = results.summaries(first.quantity, first.subset)[first.method]
    if isfinite(summary.share_unsafe) and summary.n >= FEWEST_FOR_INTERVALS:
        share = percent(summary.share_unsafe)
        if isfinite(summary.fractile_5):
            yield say(
                "It overestimates {share} of them (5 % fractile of the ratio: {fractile}).",
                share=share,
                fractile=fixed(summary.fractile_5, 2),
            )
        else:
            yield say("It overestimates {share} of them.", share=share)


def _what_changes_it(results: Results, first: StandingRow) -> Iterator[str]:
    names = results.names
    by_variant: dict[Note, list[SensitivityRow]] = defaultdict(list)
    for row in results.rows(SensitivityRow, quantity=first.quantity, subset=first.subset, scope=IN_RANGE):
        by_variant[row.variant].append(row)
    changing = [rows for rows in by_variant.values() if any(RANKING in parts(row.changes, LISTED) for row in rows)]
    for rows in changing:
        yield _other_verdict(names, rows[0], next((row for row in rows if row.method == first.method), None))
    # Of a winner, and of the user's formulas. Both other values of an input stand together.
    by_choice: dict[tuple[str, Text], list[SensitivityRow]] = defaultdict(list)
    for variant, rows in by_variant.items():
        for row in rows:
            is_winner = row.method == first.method and first.verdict != NO_WINNER and rows not in changing
            if is_winner or row.method in results.own(first.quantity):
                by_choice[row.method, variant.fields.get("quantity", variant)].append(row)
    for (id, _), rows in by_choice.items():
        if any(SAFETY in parts(row.changes, LISTED) for row in rows):
            variant = rows[0].variant
            if variant.kind == OTHER_VALUE:
                factors = [row.variant.fields["factors"][0] for row in rows]
                variant = Note(OTHER_VALUE, quantity=variant.fields["quantity"], factors=factors)
            yield say(
                "{variant}, {method} has mean {means} and overestimates {shares}.",
                variant=_opening(names.words(variant)),
                method=names.method(id),
                means=either(fixed(row.mean, 2) for row in rows),
                shares=either(percent(row.share_unsafe) for row in rows),
            )


def _opening(variant: str) -> str:
    return variant[0].upper() + variant[1:]


def _other_verdict(names: Names, leader: SensitivityRow, own: SensitivityRow | None) -> str:
    about = {"variant": _opening(names.words(leader.variant)), "method": names.method(leader.method)}
    if leader.verdict == WINNER:
        outcome = say("{variant}, {method} wins", **about)
    elif leader is own:
        outcome = say("{variant}, there is no winner", **about)
    else:
        outcome = say(
            "{variant}, {method} comes first (CoV {cov} on {tests}) but does not win", **about, **_figures(leader)
        )
    figures = own and say(
        "{method} has mean {mean} and CoV {cov} on {tests}", method=names.method(own.method), **_figures(own)
    )
    return full_stop(clauses([outcome, figures or ""]))
