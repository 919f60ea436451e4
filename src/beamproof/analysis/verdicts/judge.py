"""The verdicts on one measured quantity. The user waits for these, so the rest is left to `gather_evidence`."""

from collections.abc import Iterator, Mapping

from beamproof.analysis.pool.groups import ALL, CLASS, SUBSET, Group, Groups, everything, groups_of, in_range
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.unread_columns import dependence_rows
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.analysis.tables.verdict_rows import OverviewRow, RankingRow, TrainingRow, leaders
from beamproof.analysis.verdicts.forms import compare_forms
from beamproof.analysis.verdicts.having_seen import barred, training_of
from beamproof.analysis.verdicts.overview import overview_row
from beamproof.analysis.verdicts.ranking import ranking
from beamproof.analysis.verdicts.same_tests import same_tests
from beamproof.analysis.verdicts.sensitivity import flagged_variants, sensitivity_rows
from beamproof.analysis.verdicts.standings import Standings
from beamproof.analysis.verdicts.summaries import summarise
from beamproof.basics.notes import Note, together
from beamproof.study.training import Source


def judge(tested: Tested, setup: StudySetup, sources: Mapping[str, Source], fits: Tables) -> Tables:
    tested = tested.judged_by(fits)
    sample, quantity, training = tested.fair, tested.quantity, training_of(tested, setup, sources, fits)
    groups = groups_of(tested.published, setup.subject(quantity, sample.quantities), quantity)
    cannot_lead, watched = barred(training, setup.methods), setup.watched(quantity)
    found: list[Row] = [*training, *compare_forms(sample, setup.methods), *summarise(tested, setup, training)]
    for group, kind in _judged_groups(sample, groups, setup):
        figures = {row.method: row for row in _overview(sample, group, groups, setup, training)}
        if kind:
            standings = Standings(sample, sample.ratios_among(group.rows), cannot_lead)
            rows, pairs = ranking(standings, figures, kind, watched)
            for row in rows:
                figures[row.method].standing = row.standing
            figures = {row.method: figures[row.method] for row in rows} | figures  # in the order of the ranking
            found += [*rows, *pairs]
        if kind == CLASS:
            main = main_methods(setup, quantity, rows)
            found += sensitivity_rows(sample, group, cannot_lead, main, flagged_variants(sample, quantity))
        found += figures.values()
    for id in [id for id in watched if id in sample.by_method]:
        for whole in groups.wholes:
            found += same_tests(sample, whole, setup.methods[id], sample.by_method)
    for paper in [paper for paper in setup.extras if paper.rivals]:
        for group in [group for group in groups.subsets if group.name in paper.subsets.get(quantity, ())]:
            for id in [id for id in paper.formulas if id in sample.by_method]:
                found += same_tests(sample, group, setup.methods[id], paper.rivals)
    found += dependence_rows(tested.parts, quantity, setup.methods.values())
    return tabulate(found)


def main_methods(setup: StudySetup, quantity: str, ranked: list[RankingRow]) -> list[str]:
    """Those for which the costly variants are made: in focus, the user's, and the leaders of this ranking."""
    return [*setup.watched(quantity), *(row.method for row in leaders(ranked))]


def _judged_groups(sample: Sample, groups: Groups, setup: StudySetup) -> list[tuple[Group, str]]:
    """Each with the kind of its ranking, if it has one: the classes, all tests together, and the user's subsets."""
    found = {group.name: (group, CLASS) for group in groups.classes}
    for group in (*groups.wholes, everything(sample)):
        found.setdefault(group.name, (group, ""))
    own = [group for group in groups.subsets if (group.within or [group.name])[-1] in setup.settings.subsets]
    return [*found.values(), *((group, SUBSET) for group in own)]


def _overview(
    sample: Sample, group: Group, groups: Groups, setup: StudySetup, training: list[TrainingRow]
) -> Iterator[OverviewRow]:
    abouts = {about.method: about for about in training}
    pools_forms = group.name == ALL and len(groups.wholes) > 1 and (sample.predictions["bars"] == "").all()
    for id, part in in_range(sample, group).items():
        if part["bars"].nunique() == 1:
            method = setup.methods[id]
            arguments = sample, group.name, method, part, abouts.get(id), setup.settings.seed
            for row in setup.memory.rows(method, overview_row, *arguments):
                row.note = together(Note("it pools unlike forms of test") if pools_forms else "", row.note)
                yield row
