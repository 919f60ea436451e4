"""What the ranking of one group of tests says, in a table's cells and in sentences."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

import numpy as np

from beamproof.analysis.fair.rows import SensitivityRow, StandingRow
from beamproof.analysis.fair.sensitivity import RANKING, SAFETY, UNSEEN_BY
from beamproof.analysis.fair.standings import NO_WINNER, ONLY, WINNER, WORSE
from beamproof.analysis.groups import IN_RANGE
from beamproof.basics.expressions import names_in
from beamproof.report.content.results import Results
from beamproof.report.text import NONE, counted, fixed, listed, percent
from beamproof.statistics.comparison import BETTER, UNDECIDED
from beamproof.statistics.summary import FEWEST_FOR_INTERVALS

COLUMNS = ["Result", "Method", "n", "Mean", "CoV"]
MARKS = {
    "†": "† Fitted to some of these tests, for which it is refitted without them.",
    "‡": "‡ May be flattered, since it may have seen these tests.",
}


def legend(rows: list[list[str]]) -> str:
    """For a caption: the meaning of the marks in a table."""
    return "".join(f" {text}" for mark, text in MARKS.items() if any(mark in cell for row in rows for cell in row))


def contenders(ranking: list[StandingRow]) -> list[StandingRow]:
    """The first, and those not shown to be worse than it."""
    return [row for row in ranking if (isfinite(row.rank) and row.verdict != WORSE) or row.verdict == BETTER]


def cells(results: Results, ranking: list[StandingRow]) -> list[str]:
    """Without a winner, all contenders and the span of their figures."""
    if not ranking:
        return ["too few in range", NONE, NONE, NONE, NONE]
    rows = ranking[:1] if ranking[0].verdict == ONLY else contenders(ranking)

    def spanned(values: list[float], digits: int) -> str:
        return " to ".join(dict.fromkeys(fixed(value, digits) for value in (min(values), max(values))))

    names = [results.marked(row.method) for row in rows]
    return [
        {ONLY: "no ranking"}.get(ranking[0].verdict, ranking[0].verdict),
        names[0] if len(names) == 1 else f"{len(names)} contenders",
        spanned([row.n for row in rows], 0),
        spanned([row.mean for row in rows], 2),
        spanned([row.cov for row in rows], 3),
    ]


def extent(results: Results, quantity: str, group: str) -> str:
    """How far the tests of a class reach in the first quantity that defines it, since its name may suggest more."""
    condition, sample = results.subject(quantity).classes.get(group), results.samples[quantity]
    names = [
        name
        for name in sample.quantities
        if condition and name in names_in(condition) and not sample.quantities[name].is_text
    ]
    if not names or names[0] not in sample.table:
        return ""
    (rows,) = (own.rows for own in results.groups(quantity).classes if own.name == group)
    tested = np.concatenate([part["position"] for part in sample.by_method.values()])
    values = sample.table[names[0]][tested[rows[tested]]] / sample.quantities[names[0]].scale
    return f" (tests with {names[0]} from {values.min():.3g} to {values.max():.3g})"


def cautions(results: Results, ranking: list[StandingRow]) -> Iterator[str]:
    """In a word or two each."""
    if not ranking:
        return
    first = ranking[0]
    if max(row.series for row in ranking) <= 1:
        yield "one laboratory" if first.series else "series unknown"
    if any("dominated by" in row.note for row in contenders(ranking)):
        yield "wild tests"
    for row in results.rows(
        SensitivityRow, quantity=first.quantity, subset=first.subset, scope=IN_RANGE, method=first.method
    ):
        if first.verdict == WINNER and RANKING in row.changes:
            yield (
                "no win on unseen tests" if row.variant == UNSEEN_BY.format(first.method) else "not in every variant"
            )


def sentences(results: Results, ranking: list[StandingRow]) -> Iterator[str]:
    if not ranking:
        yield "No method has two of these tests within its range, lower bounds aside, so none is judged."
        return
    first = ranking[0]
    yield _verdict(results, ranking)
    if first.verdict != NO_WINNER:
        yield from _safety(results, first)
    if max(row.series for row in ranking) == 1:
        yield "All are of one series, so this holds for that laboratory only."
    wild = [
        f"{row.method} is {note}."
        for row in contenders(ranking)
        for note in row.note.split("; ")
        if note.startswith("dominated")
    ]
    yield from wild[:1]
    yield from _what_changes_it(results, first)


def _verdict(results: Results, ranking: list[StandingRow]) -> str:
    first, rivals = ranking[0], contenders(ranking)[1:]
    figures = f"mean {fixed(first.mean, 2)}, CoV {fixed(first.cov)} on {counted(first.n, 'test')}"
    if first.verdict == ONLY:
        others = (
            "No other method has even half as many of these tests in range"
            if ranking[1:]
            else "No other method can be judged in range"
        )
        but = f" {listed(row.method for row in rivals)} scatters less on the tests that they share." if rivals else ""
        return f"{others}, so {results.marked(first.method)} ({figures}) is not ranked against any.{but}"
    if first.verdict == WINNER:
        beaten = [row.method for row in ranking[1:] if isfinite(row.rank)]
        others = beaten[0] if len(beaten) == 1 else f"each of the {len(beaten)} other ranked methods"
        verdict = (
            f"{results.marked(first.method)} ({figures}) scatters less than {others} at the 95 % level, on "
            "the tests that they share."
        )
        lower = [
            f"{row.method} has {fixed(row.cov)} on {row.n:,}"
            for row in ranking[1:]
            if isfinite(row.rank) and row.cov < first.cov
        ]
        return f"{verdict} It scatters more on its other tests: {listed(lower)}." if lower else verdict
    if not first.series:
        return "No winner is named, since there is no interval: the series are unknown. Name them in a column 'series'."
    if not rivals:
        return (
            f"No winner is named: {first.method} scatters least ({figures}), but may have been fitted to these tests."
        )
    if better := [row.method for row in rivals if row.verdict == BETTER]:
        return (
            f"No winner: {first.method} comes first, but scatters more than {listed(better)} on the tests "
            "that they share."
        )
    if tied := [row.method for row in rivals if row.verdict == UNDECIDED]:
        return f"No winner: these tests cannot tell {first.method} from {listed(tied, 3).replace(' and ', ' or ')}."
    return "No winner: the shared tests are too few to say which method scatters least."


def _safety(results: Results, first: StandingRow) -> Iterator[str]:
    summary = results.summaries(first.quantity, first.subset)[first.method]
    if isfinite(summary.share_unsafe) and summary.n >= FEWEST_FOR_INTERVALS:
        fractile = (
            f" (5 % fractile of the ratio: {fixed(summary.fractile_5, 2)})" if isfinite(summary.fractile_5) else ""
        )
        yield f"It overestimates {percent(summary.share_unsafe)} of them{fractile}."


def _what_changes_it(results: Results, first: StandingRow) -> Iterator[str]:
    by_variant: dict[str, list[SensitivityRow]] = defaultdict(list)
    for row in results.rows(SensitivityRow, quantity=first.quantity, subset=first.subset, scope=IN_RANGE):
        by_variant[row.variant].append(row)
    by_choice: dict[str, list[SensitivityRow]] = defaultdict(list)  # both other values of an input stand together
    for variant, rows in by_variant.items():
        own = next((row for row in rows if row.method == first.method), None)
        if any(RANKING in row.changes for row in rows):
            yield _other_verdict(rows[0], own)
        elif own:
            by_choice[variant.partition(" × ")[0]].append(own)
    for rows in by_choice.values():
        if first.verdict != NO_WINNER and any(SAFETY in row.changes for row in rows):
            variant = " or ".join([rows[0].variant, *(row.variant.partition(" × ")[2] for row in rows[1:])])
            means, shares = (
                " or ".join(fixed(row.mean, 2) for row in rows),
                " or ".join(percent(row.share_unsafe) for row in rows),
            )
            yield f"{_opening(variant)}, {first.method} has mean {means} and overestimates {shares}."


def _opening(variant: str) -> str:
    return variant[0].upper() + variant[1:]


def _other_verdict(leader: SensitivityRow, own: SensitivityRow | None) -> str:
    if leader.verdict == WINNER:
        outcome = f"{leader.method} wins"
    else:
        outcome = (
            "there is no winner"
            if leader is own
            else f"{leader.method} comes first (CoV {fixed(leader.cov)} on {leader.n:,}) but does not win"
        )
    figures = (
        f"; {own.method} has mean {fixed(own.mean, 2)} and CoV {fixed(own.cov)} on {counted(own.n, 'test')}"
        if own
        else ""
    )
    return f"{_opening(leader.variant)}, {outcome}{figures}."
