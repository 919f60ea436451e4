"""The table to quote: each method in each class, within its range, by predictions that did not see the test."""

from collections.abc import Iterator

import pandas as pd

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.verdict_rows import OverviewRow, TrainingRow
from beamproof.analysis.verdicts.summaries import statistics_of
from beamproof.basics.notes import Note, Text, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_ours
from beamproof.statistics.summary import errors_of


def how_judged(method: Method, about: TrainingRow | None, has_seen_some: bool) -> Text:
    if about is None:
        return Note("as published") if is_ours(method) else Note("as written, and declared independent of these tests")
    if about.flattered != "no":
        return Note("as written; it may have seen these tests")
    if not has_seen_some:
        return Note("only on the tests that it was not fitted to")
    if method.origin.learner:
        return Note("held out by {state}, and trained anew each time", state=about.held_out_by)
    return Note("held out by {state}, with {n:.0f} coefficient(s) refitted", state=about.held_out_by, n=about.refitted)


def overview_row(
    sample: Sample, group: str, method: Method, predictions: pd.DataFrame, about: TrainingRow | None, seed: int
) -> Iterator[OverviewRow]:
    """The ranking gives it its standing."""
    row = OverviewRow(
        subset=group,
        method=method.id,
        series=sample.count_series(predictions["position"].to_numpy()),
        unit=predictions["unit"].iloc[0],
        judged=how_judged(method, about, predictions["seen"].any()),
        standing="",
        **statistics_of(sample, predictions, seed),
        **errors_of(predictions["measured"].to_numpy(), predictions["predicted"].to_numpy())._asdict(),
    )
    row.note = together(about.note if about and about.flattered != "no" else "", row.note)
    yield row
