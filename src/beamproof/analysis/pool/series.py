"""The series of each row of a pool. One table may name it, another give only a survey's label, and a third nothing."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from enum import IntEnum
from typing import NamedTuple

from beamproof.screening.links import connected, hubs
from beamproof.screening.pairs import SAME_VALUE
from beamproof.screening.series import families, is_inferred
from beamproof.vocabulary.table import Table

Pairs = Collection[tuple[int, int]]


class Series(NamedTuple):
    name: str
    unknown_in: str = ""  # without a name, the rows of this dataset are taken as one group


class Known(IntEnum):
    NOT_AT_ALL = 0
    ROUGHLY = 1  # an inferred series, or a survey's label: either may span several series
    BY_NAME = 2


def series_of(table: Table, copies: Pairs) -> tuple[list[Series], list[tuple[Series, Series]]]:
    """The series of each row, and the pairs of series that are one.

    1. A row starts with what its own table says, in one spelling for all tables.
    2. If a copy of it knows the series better, it takes that copy's.
    3. The other rows of an inferred series follow those that took one.
    4. Two copies that know it equally well show that their two series are one.
    """
    own, known = _as_their_tables_say(table, copies)
    taken = _from_better_copies(own, known, copies)
    followed = _following_their_block(table, own, taken)
    series = [taken.get(row) or followed.get(row) or own[row] for row in range(len(own))]
    return series, [(series[first], series[second]) for first, second in copies if known[first] == known[second]]


def numbered(series: Sequence[Series], same: Sequence[tuple[Series, Series]] = ()) -> tuple[list[int], list[str]]:
    """A number and a name for each row. The number of an unknown series is negative."""
    first_of = connected(series, same)
    numbers = {one: number if one.name else -1 - number for number, one in enumerate(first_of)}
    return [numbers[first_of[one]] for one in series], [first_of[one].name for one in series]


def as_named(names: Sequence[str], datasets: Sequence[str]) -> list[Series]:
    return [Series(name) if name else Series("", dataset) for name, dataset in zip(names, datasets, strict=True)]


def _as_their_tables_say(table: Table, copies: Pairs) -> tuple[list[Series], list[Known]]:
    spelt = families([family for family in table["family"] if not is_inferred(family)], [])
    labels = [spelt.get(family, "") for family in table["family"]]
    surveys = hubs((labels[first], labels[second]) for first, second in copies if labels[first] and labels[second])
    names, known = [], []
    for label, family in zip(labels, table["family"], strict=True):
        names.append(label or family)
        if label and label not in surveys:
            known.append(Known.BY_NAME)
        else:
            known.append(Known.ROUGHLY if family else Known.NOT_AT_ALL)
    return as_named(names, table["dataset"].tolist()), known


def _from_better_copies(own: list[Series], known: list[Known], copies: Pairs) -> dict[int, Series]:
    both_ways = [pair for first, second in copies for pair in ((first, second), (second, first))]
    taken = {}
    for row, copy in sorted(both_ways, key=lambda pair: known[pair[1]]):  # the best copy comes last, and stays
        if known[copy] > known[row]:
            taken[row] = own[copy]
    return taken


def _following_their_block(table: Table, own: list[Series], taken: dict[int, Series]) -> dict[int, Series]:
    """By majority. A block of like rows may run on into another series, so only rows of one width or steel vote."""
    columns = [table[name] for name in ("b", "db", "fy") if name in table]

    def are_alike(row: int, other: int) -> bool:
        near = (abs(values[other] / values[row] - 1) < SAME_VALUE for values in columns if values[row] > 0)
        return not columns or any(near)

    voters = defaultdict(list)
    for row in taken:
        if is_inferred(own[row].name):
            voters[own[row]].append(row)
    followed = {}
    for row, block in enumerate(own):
        if row not in taken and (votes := [taken[other] for other in voters[block] if are_alike(row, other)]):
            followed[row] = Counter(votes).most_common(1)[0][0]
    return followed
