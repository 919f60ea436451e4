"""The judged figures before and after: the main ones, and as evidence all, with every row that differs."""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.changes.conclusions import CHANGED, STANDS
from beamproof.analysis.changes.since import Since
from beamproof.analysis.changes.state import COV, FACTOR, MEAN
from beamproof.analysis.pool.groups import ALL
from beamproof.analysis.tables.rows import ChangeRow
from beamproof.report.content.changes import blind_test
from beamproof.report.content.changes.answers import worded
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.language import say, with_symbols
from beamproof.report.model import Block, Heading, Table
from beamproof.report.text import NONE, fixed, headers

MOST_ROWS = 6


def _judged(results: Results, since: Since, quantity: str, name: str, keys: list[tuple[str, str]]) -> Table:
    rows = []
    for group, id in keys:
        cells, factors = [], []
        for side in (since.then, since.now):
            mean, cov, factor = (side.all.get((kind, quantity, group, id, "")) for kind in (MEAN, COV, FACTOR))
            cells.append(f"{fixed(mean.value, 2)} / {fixed(cov.value)} ({mean.n:,})" if mean and cov else NONE)
            factors.append(fixed(factor.value, 2) if factor else NONE)
        has_factor = set(factors) != {NONE}
        place = "" if group == ALL else results.names.group(group)
        rows.append([place, results.marked(id), *cells, " → ".join(factors) if has_factor else ""])
    caption = say("{subject}: mean / CoV (tests) in range, at the baseline and now.", subject=results.title(quantity))
    return Table(name, caption, [*headers("Class", "Formula", "Before", "Now"), with_symbols("φ")], rows)


def _main(results: Results, since: Since, quantity: str) -> list[tuple[str, str]]:
    """Those behind a changed conclusion; then the user's formulas and the leaders, where their tests changed most."""
    shares, moved = since.blind[quantity].shares, since.judged(quantity)
    found = [one for one in since.conclusions if one.before.quantity == quantity]
    changed = {(one.before.group, id) for one in found if one.outcome == CHANGED for id in one.methods}
    watched = {(one.before.group, id) for one in found for id in one.methods}
    keys = [key for key in moved if key in watched or key[1] in results.own(quantity) or len(moved) <= MOST_ROWS]
    keys.sort(key=lambda key: (key not in changed, -shares.get(key[0], 0), key[1] not in results.own(quantity)))
    return [key for key in moved if key in keys[:MOST_ROWS]]


def _quantities(results: Results, since: Since) -> list[str]:
    quantities = dict.fromkeys([*results.featured, *results.samples])
    return [one for one in quantities if one in since.blind and since.judged(one)]


def in_the_summary(results: Results, since: Since) -> Iterator[Block]:
    for quantity in _quantities(results, since)[:1]:
        yield _judged(results, since, quantity, "changed_statistics", _main(results, since, quantity))
    for blind in blind_test.blind_tests(results, since)[:1]:
        yield from blind_test.figure(results, since, blind)


def evidence(results: Results, since: Since) -> list[Block]:
    names, blocks = results.names, list[Block]()
    rows = [[worded(results, one), state(one.outcome)] for one in since.conclusions if one.outcome != STANDS]
    if rows:
        caption = say("The conclusions that read differently.")
        blocks.append(Table("changed_conclusions", caption, headers("Now", "Change"), rows))
    for quantity in _quantities(results, since):
        name = f"{results.subject(quantity).key}_changed_statistics"
        blocks.append(_judged(results, since, quantity, name, since.judged(quantity)))
    rows = [
        [
            names.with_subject(row.method),
            f"{row.n:,}",
            fixed(row.mean, 2),
            fixed(row.cov),
            f"{row.n_within:,.0f} / {row.n_with_interval:,}" if isfinite(row.n_within) else "",
            names.words(row.note),
        ]
        for row in since.new_tests
    ]
    if rows:
        caption = say("The new tests in each formula's range, predicted with its earlier coefficients.")
        columns = headers("Formula", "n", "Mean", "CoV", "Within its 90 % interval", "Warning")
        blocks.append(Table("new_tests", caption, columns, rows))
    for blind in blind_test.blind_tests(results, since)[1:]:
        blocks += blind_test.figure(results, since, blind)
    if specimens := results.rows(ChangeRow, kind="specimen"):
        rows = [[row.dataset, row.item, state(row.change), row.before, row.after] for row in specimens]
        columns = headers("Dataset", "Specimen", "Change", "Before", "After")
        blocks.append(
            Table("changed_specimens", say("Every row added, changed or removed"), columns, rows, detail=True)
        )
    return [Heading(say("Since the baseline, in full")), *blocks] if blocks else []
