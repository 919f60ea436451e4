"""How the coefficients of the printed refits moved, against their earlier intervals."""

from collections.abc import Iterator
from math import isclose, isfinite

from beamproof.analysis.changes.since import SAME_FIGURE, Since
from beamproof.analysis.changes.state import Finding
from beamproof.analysis.tables.rows import CoefficientRow
from beamproof.report.content.quoted_refits import printed_refits
from beamproof.report.content.refits import coefficients
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, say, symbol_of
from beamproof.report.text import commas, from_to, listed, number

MOST_LISTED = 4
Moves = list[tuple[CoefficientRow, Finding]]


def _moves(results: Results, since: Since) -> dict[str, Moves]:
    """By the name of each refit that has moved."""
    found = {}
    for fit in [fit for quantity in results.samples for fit in printed_refits(results, quantity)]:
        rows = [(row, since.earlier(row)) for row in coefficients(results, [fit]) if isfinite(row.estimate)]
        known = [(row, old) for row, old in rows if old and isfinite(old.value)]
        if not all(isclose(row.estimate, old.value, rel_tol=SAME_FIGURE) for row, old in known):
            found[results.names.fit(fit)] = known
    return found


def _move(row: CoefficientRow, old: Finding) -> str:
    values = {"before": number(old.value), "after": number(row.estimate)}
    return say("{name} from {before} to {after}", name=symbol_of(row.coefficient), **values)


def in_words(results: Results, since: Since) -> Iterator[str]:
    """Those that stayed within their intervals are listed only where they are few."""
    moves, steady = _moves(results, since), []
    are_few = sum(map(len, moves.values())) <= MOST_LISTED
    for name, known in moves.items():
        within = [_move(row, old) for row, old in known if old.low <= row.estimate <= old.high]
        unknown = [_move(row, old) for row, old in known if not isfinite(old.low)]
        texts = [
            say(
                "{move}, out of its earlier 95 % interval ({interval})",
                move=_move(row, old),
                interval=from_to(number(old.low), number(old.high)),
            )
            for row, old in known
            if row.estimate < old.low or row.estimate > old.high
        ]
        if unknown:
            texts.append(say("{moves}, with no earlier interval", moves=listed(unknown, MOST_LISTED)))
        if within and are_few:
            texts.append(say("{moves}, within the earlier 95 % interval", moves=commas(within)))
        elif within and texts:
            texts.append(say("the rest stayed within theirs"))
        if texts:
            yield say("{method}: {note}.", method=name, note=clauses(texts))
        else:
            steady.append(name)
    if steady:
        yield say("Those of {methods} stayed within their earlier 95 % intervals.", methods=listed(steady))
