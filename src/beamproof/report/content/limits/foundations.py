"""What a subject's conclusions rest on: training tests, flagged tests and assumed inputs."""

from collections.abc import Iterator

from beamproof.analysis.pool.groups import IN_RANGE
from beamproof.analysis.tables.rows import LeftOutRow, SummaryRow
from beamproof.analysis.tables.verdict_rows import RankingRow, SensitivityRow, TrainingRow
from beamproof.analysis.tables.words import UNSEEN
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.language import say
from beamproof.report.model import Block, Heading, Table
from beamproof.report.text import NONE, fixed, headers, percent


def evidence(results: Results, quantity: str) -> Iterator[Block]:
    if tables := [*_fitted(results, quantity), *_left_out(results, quantity), *_variants(results, quantity)]:
        yield Heading(say("What the verdicts rest on"))
        yield from tables


def _unseen(results: Results, quantity: str, id: str) -> SummaryRow | None:
    """A fitted method's figures on the tests that it was not fitted to, where those may be pooled."""
    if len(results.groups(quantity).wholes) > 1 or UNSEEN in results.subject(quantity).subsets:
        return None
    return results.summary(id, UNSEEN)


def _fitted(results: Results, quantity: str) -> Iterator[Table]:
    rows, names = [], results.names
    for about in results.rows(TrainingRow, quantity=quantity):
        unseen = _unseen(results, quantity, about.method)
        figures = [fixed(unseen.mean), fixed(unseen.cov)] if unseen else [""] * 2
        rows.append(
            [
                names.method(about.method),
                about.fitted_to or say("not stated"),
                fixed(about.n_seen, 0),
                state(about.held_out_by) or NONE,
                fixed(about.refitted, 0),
                fixed(about.n_unseen, 0),
                *figures,
                names.words(about.note),
            ]
        )
    if rows:
        caption = say(
            "The fitted methods: how many of these tests each was fitted to, and any figures on all the others, in "
            "range or not."
        )
        columns = headers(
            "Method", "Fitted to", "Seen", "Held out by", "Coefficients refitted", "Unseen", "Mean", "CoV", "Note"
        )
        yield Table(f"{results.subject(quantity).key}_fitted", caption, columns, rows)


def _left_out(results: Results, quantity: str) -> Iterator[Table]:
    names = results.names
    rows = [
        [
            names.fit(row),
            row.left_out,
            f"{row.n_fitted:,}",
            f"{row.n:,}",
            fixed(row.mean),
            fixed(row.cov),
            names.words(row.note),
        ]
        for row in results.rows(LeftOutRow, quantity=quantity)
    ]
    if rows:
        caption = say(
            "Each database left out in turn: the method is refitted to the tests that this database lacks, and "
            "then judged on it."
        )
        note = say("Tests of the same series may remain.")
        columns = headers("Refit", "Left out", "Fitted on", "Judged on", "Mean", "CoV", "Note")
        yield Table(f"{results.subject(quantity).key}_left_out", caption, columns, rows, note=note)


def _variants(results: Results, quantity: str) -> Iterator[Table]:
    rows, names = [], results.names

    def outcome(first: RankingRow | SensitivityRow) -> str:
        return names.method(first.method)

    def figures(row: RankingRow | SensitivityRow, share_unsafe: float) -> list[str]:
        unsafe = percent(share_unsafe) if results.kind(quantity).unsafe else NONE
        return [f"{row.n:,}", fixed(row.mean), fixed(row.cov), unsafe]

    for group in results.groups(quantity).classes:
        for first in results.ranking(quantity, group.name)[:1]:
            tried = results.rows(SensitivityRow, quantity=quantity, subset=group.name, scope=IN_RANGE)
            tried = [row for row in tried if row.method not in results.ours(quantity)]  # they stand in order
            outcomes = {row.variant: outcome(row) for row in reversed(tried)}
            own = [row for row in tried if row.method == first.method]
            own = [
                row for row in own if (row.n, row.mean, row.verdict) != (row.base_n, row.base_mean, row.base_verdict)
            ]
            place = say("{place}: {what}", place=names.group(group.name), what=results.marked(first.method))
            if own:
                rows.append([place, say("as judged"), *figures(first, own[0].base_share_unsafe), outcome(first)])
            rows += [
                [place, names.words(row.variant), *figures(row, row.share_unsafe), outcomes[row.variant]] for row in own
            ]
    if rows:
        caption = say("The first method of each class, and the verdict, under other choices.")
        note = say("With another assumed value, the coefficients stay as they are.")
        columns = headers("Class and method", "Variant", "n", "Mean", "CoV", "Unsafe", "First")
        yield Table(f"{results.subject(quantity).key}_variants", caption, columns, rows, note=note)
