"""One group's ranking, and its pairs, as rows."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import nan

from beamproof.analysis.tables.verdict_rows import ComparisonRow, OverviewRow, RankingRow, is_compared
from beamproof.analysis.tables.words import BEHIND, LEADS, NOT_COMPARED, NOT_SEPARATED
from beamproof.analysis.verdicts.standings import Standings
from beamproof.basics.notes import listing
from beamproof.statistics.summary import cov
from beamproof.statistics.words import BETTER
from beamproof.study.folder import POOL

SHARED_COLUMNS = ["quantity", "subset", "method", "n", "series", "mean", "cov", "cov_low", "cov_high"]
SHARED_COLUMNS += ["resampled_by", "note"]


def ranking(
    standings: Standings, figures: Mapping[str, OverviewRow], kind: str, watched: list[str]
) -> tuple[list[RankingRow], list[ComparisonRow]]:
    """`figures` are those of the group. A pair has the first, a leader, or a formula that is `watched`."""
    if not standings.order:
        return [], []
    first, sample = figures[standings.order[0]], standings.sample
    places = standings.places(sample.quantities[first.quantity].kind)
    main = {first.method, *watched, *(id for id in places if places[id] == LEADS)}
    pairs, rows = list(_comparisons(standings, main, first)), []
    for id in standings.order:
        own, beaten = figures[id], {pair.second for pair in pairs if pair.first == id and pair.verdict == BETTER}
        row = RankingRow(
            dataset=POOL,
            kind=kind,
            rank=standings.ranks.get(id, nan),
            verdict=standings.verdict(id),
            standing=places[id],
            beats=listing([other for other in standings.ranks if other in beaten]),
            **{name: getattr(own, name) for name in SHARED_COLUMNS},
        )
        if id != first.method and (pair := standings.pair(id, first.method)):
            row.shared = sample.count(pair.shared, own.quantity)
            row.behind_best, row.ci_low, row.ci_high = pair.comparison.against(first.method)
        rows.append(row)
    for row in () if is_compared(rows) else rows:
        row.standing = NOT_COMPARED if row.standing in (LEADS, NOT_SEPARATED, BEHIND) else row.standing
    return rows, pairs


def _comparisons(standings: Standings, main: set[str], about: OverviewRow) -> Iterator[ComparisonRow]:
    for ids in combinations(standings.order, 2):
        if main & set(ids) and (pair := standings.pair(*ids)):
            yield ComparisonRow(
                dataset=POOL,
                subset=about.subset,
                n=standings.sample.count(pair.shared, about.quantity),
                quantity=about.quantity,
                cov_first=cov(standings.ratios[pair.comparison.first][pair.shared]),
                cov_second=cov(standings.ratios[pair.comparison.second][pair.shared]),
                **pair.comparison._asdict(),
            )
