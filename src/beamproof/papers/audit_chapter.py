"""The audit of the papers, in the report."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from math import isfinite

from beamproof.papers.claims import DIFFERS, NOT_CHECKABLE, PAPERS_OWN, REPRODUCED, ClaimRow
from beamproof.report.content.contribution import Contribution
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import counted

KEYS = ["paper", "claim", "printed", "recomputed", "verdict", "basis", "reason"]


def _grouped(rows: Iterable[ClaimRow], key: Callable[[ClaimRow], str]) -> list[list[ClaimRow]]:
    """Within each paper. The worst case of a group comes first."""
    groups: dict[tuple[str, str], list[ClaimRow]] = defaultdict(list)
    for row in rows:
        groups[row.paper, key(row)].append(row)
    return [sorted(group, key=lambda row: -row.gap if isfinite(row.gap) else 0) for group in groups.values()]


def _findings(results: Results) -> list[list[ClaimRow]]:
    return _grouped(results.rows(ClaimRow, verdict=DIFFERS), lambda row: row.finding)


def _worst_cases(name: str, caption: str, groups: list[list[ClaimRow]]) -> Iterator[Table]:
    rows = []
    for worst, *others in groups:
        has_tolerance = worst.verdict == DIFFERS and isfinite(worst.tolerance)
        reason = worst.reason.partition("; ")[2] if has_tolerance else ""
        rows.append(
            [worst.paper, worst.claim, worst.printed, worst.recomputed, str(1 + len(others)), reason or worst.reason]
        )
    if rows:
        yield Table(name, caption, ["Paper", "Worst case", "Printed", "Recomputed", "Figures", "Reason"], rows)


def chapter(results: Results) -> Iterator[Block]:
    yield Heading("Audit of the papers", 1)
    yield Paragraph(
        "Each printed figure is recomputed, in the paper's own convention for the ratio and the CoV. A tolerance "
        "follows from printed digits or from a stated assumption, never from the result. We have only transcriptions "
        "of the papers, so a damaged figure or equation may be no fault of their authors. audit.csv has every check."
    )
    rows = [
        [
            claims[0].paper,
            claims[0].topic,
            str(sum(row.verdict == REPRODUCED for row in claims)),
            str(len({row.finding for row in claims if row.finding})),
            str(sum(row.verdict == NOT_CHECKABLE for row in claims)),
        ]
        for claims in _grouped(results.rows(ClaimRow), lambda row: row.topic)
    ]
    yield Table(
        "audit_overview",
        "By topic. A finding is one cause, however many figures it touches.",
        ["Paper", "Topic", "Figures reproduced", "Findings", "Open, or no evidence"],
        rows,
    )
    yield from _worst_cases(
        "audit_differences", "The findings: figures that do not follow from the paper's own data.", _findings(results)
    )

    unchecked = results.rows(ClaimRow, verdict=NOT_CHECKABLE)
    yield from _worst_cases(
        "audit_no_evidence",
        "Comparisons that rest on our own reconstruction, or on what the paper does not claim. They count neither "
        "for it nor against it.",
        _grouped((row for row in unchecked if row.basis != PAPERS_OWN), lambda row: row.reason),
    )
    rows = [
        [first.paper, f"{first.claim} (and {len(others)} more)" if others else first.claim, first.reason]
        for first, *others in _grouped((row for row in unchecked if row.basis == PAPERS_OWN), lambda row: row.reason)
    ]
    yield Table("audit_open", "What cannot be checked.", ["Paper", "Claim", "Reason"], rows)
    every = results.tables[ClaimRow.TABLE][KEYS].to_numpy().tolist()
    yield Table("audit_all", "Every check", [key.capitalize() for key in KEYS], every, detail=True)


def findings(results: Results) -> Iterator[Block]:
    counts = Counter((row.verdict, row.basis == PAPERS_OWN) for row in results.rows(ClaimRow))
    yield Paragraph(
        f"{counts[REPRODUCED, True]} of the papers' figures and statements follow from their own data, and "
        f"{counts[REPRODUCED, False]} more with inputs that we inferred. "
        f"Those that do not make {counted(len(_findings(results)), 'finding')}, some of which may be damage in our "
        "transcriptions. "
        f"{counts[NOT_CHECKABLE, True]} cannot be checked, and {counts[NOT_CHECKABLE, False]} comparisons are no "
        "evidence either way.",
        "Audit.",
    )


CONTRIBUTION = Contribution(findings=findings, chapter=chapter)
