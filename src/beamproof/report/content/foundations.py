"""What a subject's conclusions rest on: training tests, flagged tests and assumed inputs."""

from collections.abc import Iterator

from beamproof.analysis.fair.judge import UNSEEN
from beamproof.analysis.fair.rows import SensitivityRow, StandingRow, TrainingRow
from beamproof.analysis.fair.standings import NO_WINNER, ONLY, WINNER
from beamproof.analysis.groups import IN_RANGE
from beamproof.analysis.rows import LeftOutRow, SummaryRow
from beamproof.report.content import verdicts
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Table
from beamproof.report.text import NONE, fixed, percent, span
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import NOT_RESISTANCES


def section(results: Results, quantity: str) -> Iterator[Block]:
    if tables := [*_fitted(results, quantity), *_left_out(results, quantity), *_variants(results, quantity)]:
        yield Heading("What the verdicts rest on")
        yield from tables


def _fitted(results: Results, quantity: str) -> Iterator[Table]:
    rows, own_subset = [], UNSEEN in results.subject(quantity).subsets
    for about in results.rows(TrainingRow, quantity=quantity):
        unseen = (
            []
            if own_subset or len(results.groups(quantity).wholes) > 1
            else results.rows(SummaryRow, dataset=POOL, method=about.method, subset=UNSEEN)
        )
        figures = (
            [fixed(unseen[0].mean), span(unseen[0].mean_low, unseen[0].mean_high), fixed(unseen[0].cov)]
            if unseen
            else ["", "", ""]
        )
        rows.append(
            [
                about.method,
                about.fitted_to or "not stated",
                fixed(about.n_seen, 0),
                about.held_out_by or NONE,
                fixed(about.n_unseen, 0),
                *figures,
                about.note,
            ]
        )
    if rows:
        caption = (
            "The fitted methods: how many of these tests each was fitted to, and any figures on all the "
            "others, in range or not."
        )
        columns = ["Method", "Fitted to", "Seen", "Held out by", "Unseen", "Mean", "95 % interval", "CoV", "Note"]
        yield Table(f"{results.subject(quantity).key}_fitted", caption, columns, rows)


def _left_out(results: Results, quantity: str) -> Iterator[Table]:
    rows = [
        [row.fit, row.left_out, f"{row.n_fitted:,}", f"{row.n:,}", fixed(row.mean), fixed(row.cov), row.note]
        for row in results.rows(LeftOutRow, quantity=quantity)
    ]
    if rows:
        caption = (
            "Each database left out in turn: the method is refitted to the tests that this database lacks, "
            "and then judged on it. Tests of the same series may remain."
        )
        yield Table(
            f"{results.subject(quantity).key}_left_out",
            caption,
            ["Refit", "Left out", "Fitted on", "Judged on", "Mean", "CoV", "Note"],
            rows,
        )


def _variants(results: Results, quantity: str) -> Iterator[Table]:
    rows = []
    for group in results.groups(quantity).classes:
        for first in results.ranking(quantity, group.name)[:1]:
            tried = results.rows(SensitivityRow, quantity=quantity, subset=group.name, scope=IN_RANGE)
            outcomes = {row.variant: _outcome(row) for row in tried if row.verdict in (WINNER, NO_WINNER, ONLY)}
            own = [row for row in tried if row.method == first.method]
            own = [
                row for row in own if (row.n, row.mean, row.verdict) != (row.base_n, row.base_mean, row.base_verdict)
            ]
            if own:
                share = own[0].base_share_unsafe
                rows.append(
                    [
                        f"{group.name}: {results.marked(first.method)}",
                        "as judged",
                        *_figures(first, share, quantity),
                        _outcome(first),
                    ]
                )
            rows += [
                ["", row.variant, *_figures(row, row.share_unsafe, quantity), outcomes[row.variant]] for row in own
            ]
    if rows:
        caption = (
            "The first method of each class, and the verdict, under other choices. With another assumed value, "
            "the coefficients stay as they are. sensitivity.csv "
            "has every method."
        )
        columns = ["Class and method", "Variant", "n", "Mean", "CoV", "Unsafe", "Winner"]
        yield Table(f"{results.subject(quantity).key}_variants", caption + verdicts.legend(rows), columns, rows)


def _outcome(first: StandingRow | SensitivityRow) -> str:
    return first.method if first.verdict == WINNER else "none"


def _figures(row: StandingRow | SensitivityRow, share_unsafe: float, quantity: str) -> list[str]:
    return [
        f"{row.n:,}",
        fixed(row.mean),
        fixed(row.cov),
        NONE if quantity in NOT_RESISTANCES else percent(share_unsafe),
    ]
