"""The table to quote: each method in each class, within its range, by predictions that did not see the test."""

from collections.abc import Iterable, Iterator

from beamproof.analysis.cautions import about_wild_tests
from beamproof.analysis.pool.groups import (
    ALL,
    CLASS,
    IN_RANGE,
    STEEL,
    Groups,
    everything,
    in_scope,
    of_one_material,
)
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.verdict_rows import OverviewRow, StandingRow, TrainingRow
from beamproof.analysis.tables.words import BEHIND, LEADS, NOT_COMPARED, NOT_SEPARATED
from beamproof.analysis.verdicts.standings import is_compared
from beamproof.basics.notes import Note, Text, later, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_ours
from beamproof.statistics.summary import cov, errors_of

CODE, INDEPENDENT = Note("as published"), Note("as written, and declared independent of these tests")
HELD_OUT = later("held out by {state}, with {n:.0f} coefficient(s) refitted")
UNSEEN_ONLY = Note("only on the tests that it was not fitted to")
MAY_HAVE_SEEN = Note("as written; it may have seen these tests")


def how_judged(method: Method, about: TrainingRow | None, has_seen_some: bool) -> Text:
    if about is None:
        return CODE if is_ours(method) else INDEPENDENT
    if about.flattered != "no":
        return MAY_HAVE_SEEN
    if method.origin.learner and has_seen_some:
        return Note("held out by {state}, and trained anew each time", state=about.held_out_by)
    return Note(HELD_OUT, state=about.held_out_by, n=about.refitted) if has_seen_some else UNSEEN_ONLY


def _standing(row: StandingRow | None, ranking: list[StandingRow]) -> str:
    if row and row.standing in (LEADS, NOT_SEPARATED, BEHIND) and not is_compared(ranking):
        return NOT_COMPARED
    return row.standing if row else ""


def overview(
    sample: Sample, groups: Groups, setup: StudySetup, training: Iterable[TrainingRow], standings: Iterable[StandingRow]
) -> Iterator[OverviewRow]:
    """Class by class in the order of the ranking, and then all tests together."""
    abouts = {about.method: about for about in training}
    ranked = {(row.subset, row.method): row for row in standings if row.kind == CLASS}
    order = list(ranked)
    for group in {group.name: group for group in (*groups.classes, *groups.wholes, everything(sample))}.values():
        parts = dict(in_scope(sample, group, IN_RANGE))
        unlike = group.name == ALL and groups.wholes[0].name not in (ALL, STEEL)
        for id in sorted(parts, key=lambda id: order.index(key) if (key := (group.name, id)) in ranked else len(order)):
            part, standing = parts[id], ranked.get((group.name, id))
            if group.name == ALL and len(of_one_material(sample, part)) < len(part):
                continue
            quantity = part["quantity"].iloc[0]
            errors = errors_of(part["measured"].to_numpy(), part["predicted"].to_numpy())
            yield OverviewRow(
                quantity=quantity,
                subset=group.name,
                method=id,
                n=sample.count(part["position"], quantity),
                series=sample.count_series(part["position"].to_numpy()),
                mean=part["ratio"].mean(),
                cov=cov(part["ratio"].to_numpy()),
                **errors._asdict(),
                unit=part["unit"].iloc[0],
                judged=how_judged(setup.methods[id], abouts.get(id), part["seen"].any()),
                rows=len(part),
                standing=_standing(standing, [row for row in ranked.values() if row.subset == group.name]),
                note=together(
                    Note("it pools unlike forms of test") if unlike else "",
                    abouts[id].note if id in abouts and abouts[id].flattered != "no" else "",
                    about_wild_tests(sample, part["position"].to_numpy(), part["ratio"].to_numpy()),
                ),
            )
