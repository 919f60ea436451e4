"""The audit of the papers, in the report."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from math import isfinite

from beamproof.basics.notes import Text, later, parts, together
from beamproof.papers.claims import DIFFERS, NOT_CHECKABLE, PAPERS_OWN, REPRODUCED, ClaimRow
from beamproof.papers.paper import all_papers
from beamproof.report.content.contribution import Contribution
from beamproof.report.content.results import Results
from beamproof.report.language import say
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import headers

VERDICTS = {REPRODUCED: later("reproduced"), DIFFERS: later("differs"), NOT_CHECKABLE: later("not checkable")}


def _grouped(rows: Iterable[ClaimRow], key: Callable[[ClaimRow], Text]) -> list[list[ClaimRow]]:
    """Within each paper. The worst case of a group comes first."""
    groups: dict[tuple[str, Text], list[ClaimRow]] = defaultdict(list)
    for row in rows:
        groups[row.paper, key(row)].append(row)
    return [sorted(group, key=lambda row: -row.gap if isfinite(row.gap) else 0) for group in groups.values()]


def _findings(results: Results) -> list[list[ClaimRow]]:
    return _grouped(results.rows(ClaimRow, verdict=DIFFERS), lambda row: row.finding)


def _paper(key: str) -> str:
    return say(next(paper.name for paper in all_papers() if paper.key == key))


def _worst_cases(results: Results, name: str, caption: str, groups: list[list[ClaimRow]]) -> Iterator[Table]:
    rows, words = [], results.names.words
    for worst, *others in groups:
        has_tolerance = worst.verdict == DIFFERS and isfinite(worst.tolerance)
        reason = together(*parts(worst.reason)[1:]) if has_tolerance else ""
        texts = map(words, (worst.claim, worst.printed, worst.recomputed))
        rows.append([_paper(worst.paper), *texts, str(1 + len(others)), words(reason or worst.reason)])
    if rows:
        columns = headers("Paper", "Worst case", "Printed", "Recomputed", "Figures", "Reason")
        yield Table(name, caption, columns, rows)


def chapter(results: Results) -> Iterator[Block]:
    counts = Counter((row.verdict, row.basis == PAPERS_OWN) for row in results.rows(ClaimRow))
    yield Heading(say("Audit of the papers"), 1)
    yield Paragraph(
        say(
            "Printed figures are recomputed to the precision of their digits. {own} follow from the papers' own "
            "data, and {inferred} more with inputs that we inferred. {open} cannot be checked. The table lists those "
            "that differ, a row for each cause. We have only transcriptions of the papers, so a damaged figure may be "
            "no fault of their authors.",
            own=counts[REPRODUCED, True],
            inferred=counts[REPRODUCED, False],
            open=counts[NOT_CHECKABLE, True] + counts[NOT_CHECKABLE, False],
        )
    )
    caption = say("Printed figures that do not follow from the paper's own data.")
    yield from _worst_cases(results, "audit_differences", caption, _findings(results))
    yield from results.aside(_every_check(results))


def _every_check(results: Results) -> Iterator[Block]:
    words = results.names.words
    rows = [
        [
            _paper(claims[0].paper),
            words(claims[0].topic),
            str(sum(row.verdict == REPRODUCED for row in claims)),
            str(len({row.finding for row in claims if row.finding})),
            str(sum(row.verdict == NOT_CHECKABLE for row in claims)),
        ]
        for claims in _grouped(results.rows(ClaimRow), lambda row: row.topic)
    ]
    caption = say("By topic. A finding is one cause, however many figures it touches.")
    columns = headers("Paper", "Topic", "Figures reproduced", "Findings", "Open, or no evidence")
    yield Table("audit_overview", caption, columns, rows)
    unchecked = results.rows(ClaimRow, verdict=NOT_CHECKABLE)
    caption = say(
        "Comparisons that rest on our own reconstruction, or on what the paper does not claim. They count neither "
        "for it nor against it."
    )
    no_evidence = _grouped((row for row in unchecked if row.basis != PAPERS_OWN), lambda row: row.reason)
    yield from _worst_cases(results, "audit_no_evidence", caption, no_evidence)
    rows = [
        [
            _paper(first.paper),
            say("{claim} (and {n} more)", claim=words(first.claim), n=len(others)) if others else words(first.claim),
            words(first.reason),
        ]
        for first, *others in _grouped((row for row in unchecked if row.basis == PAPERS_OWN), lambda row: row.reason)
    ]
    if rows:
        yield Table("audit_open", say("What cannot be checked."), headers("Paper", "Claim", "Reason"), rows)
    rows = [
        [
            _paper(row.paper),
            *map(words, (row.claim, row.printed, row.recomputed)),
            say(VERDICTS[row.verdict]),
            words(row.basis),
            words(row.reason),
        ]
        for row in results.rows(ClaimRow)
    ]
    columns = headers("Paper", "Claim", "Printed", "Recomputed", "Verdict", "Basis", "Reason")
    yield Table("audit_all", say("Every check"), columns, rows, detail=True)


def findings(results: Results) -> Iterator[str]:
    if count := len(_findings(results)):
        yield say(
            "The audit lists {n} causes for which figures in our copies of the papers do not follow from their data.",
            n=count,
        )


CONTRIBUTION = Contribution(findings=findings, chapter=chapter)
