"""The audit of the four papers."""

from collections.abc import Iterator

import pandas as pd

from beamproof.papers.claims import DIFFERS, NOT_CHECKABLE, REPRODUCED
from beamproof.report.content.contribution import Contribution
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table

MOST_ALIKE = 5
KEYS = ["paper", "claim", "printed", "recomputed", "verdict", "reason"]


def _differences(differing: pd.DataFrame) -> Table:
    """A discrepancy that runs through a whole column stands once."""
    cause = differing["reason"].where(differing["tolerance"].isna(), differing["reason"].str.partition("; ")[2])
    kind = cause.str.replace(r"[\d.]+ MPa.*", "", regex=True)
    rows = []
    for _, alike in differing.assign(cause=cause).groupby(["paper", "topic", kind], sort=False):
        shown = alike if len(alike) <= MOST_ALIKE else alike.head(1)
        more = f" (and {len(alike) - 1} more like it)" if len(shown) < len(alike) else ""
        rows += [
            [row.paper, row.claim + more, row.printed, row.recomputed, row.cause or row.reason]
            for row in shown.itertuples()
        ]
    caption = "Where the recomputed value differs from the print."
    return Table("audit_differences", caption, ["Paper", "Claim", "Printed", "Recomputed", "Reason"], rows)


def chapter(results: Results) -> Iterator[Block]:
    audit = results.tables["audit"]
    yield Heading("Audit of the four papers", 1)
    yield Paragraph(
        "Each printed figure is recomputed, in the paper's own convention for the ratio and the CoV. A tolerance "
        "follows from printed digits or from a stated assumption, never from the result. audit.csv has every check."
    )
    rows = [
        [paper, topic, *(str((claims["verdict"] == verdict).sum()) for verdict in (REPRODUCED, DIFFERS, NOT_CHECKABLE))]
        for (paper, topic), claims in audit.groupby(["paper", "topic"], sort=False)
    ]
    yield Table(
        "audit_overview", "Verdicts by topic.", ["Paper", "Topic", "Reproduced", "Differs", "Not checkable"], rows
    )

    differing = audit[audit["verdict"] == DIFFERS]
    if len(differing):
        yield _differences(differing)
    rows = [
        [paper, alike["claim"].iloc[0] + (f" (and {len(alike) - 1} more)" if len(alike) > 1 else ""), reason]
        for (paper, reason), alike in audit[audit["verdict"] == NOT_CHECKABLE].groupby(["paper", "reason"], sort=False)
    ]
    yield Table("audit_open", "What cannot be checked.", ["Paper", "Claim", "Reason"], rows)
    yield Table(
        "audit_all", "Every check", [key.capitalize() for key in KEYS], audit[KEYS].to_numpy().tolist(), detail=True
    )


def findings(results: Results) -> Iterator[Block]:
    verdicts = results.tables["audit"]["verdict"].value_counts()
    yield Paragraph(
        f"Of {verdicts.sum()} checks of the four papers' claims, {verdicts.get(REPRODUCED, 0)} reproduce the print, "
        f"{verdicts.get(DIFFERS, 0)} differ from it and {verdicts.get(NOT_CHECKABLE, 0)} cannot be made.",
        "Audit.",
    )


CONTRIBUTION = Contribution(findings=findings, chapter=chapter)
