"""Which specimens came, went or were edited. One that was only renamed or moved is no news."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np

from beamproof.analysis.changes.recording import placed, places_of
from beamproof.analysis.changes.state import Place, State, Values
from beamproof.analysis.pool.tested import Tested
from beamproof.reading.dataset import Dataset
from beamproof.reading.format1 import ADDED_SINCE_FORMAT_1
from beamproof.vocabulary.quantities import QUANTITIES

LOAD = QUANTITIES["F"].label  # of a load step


def specimen_of(place: Place) -> str:
    """Its name, which all its load steps share; none, if it is called after its row."""
    return "" if place.name.startswith("(row ") else re.sub(r" #\d+$", "", place.name)


def _matched(old: Mapping[Place, Values], new: Mapping[Place, Values], results: set[str]) -> dict[Place, Place]:
    """For each row that was there before, its earlier place. The surest signs are tried first."""

    def given(values: Values, are_results: bool) -> frozenset[tuple[str, float | str]]:
        return frozenset(item for item in values.items() if (item[0] in results) == are_results)

    def are_alike(first: Values, second: Values) -> bool:
        return 2 * len(first.items() & second.items()) > len(first.keys() & second.keys())

    def by_name(place: Place, values: Values) -> Hashable:
        return specimen_of(place) and (place.dataset, specimen_of(place), values.get(LOAD))

    signs: list[Callable[[Place, Values], Hashable]] = [
        lambda place, values: (place, frozenset(values.items())),
        lambda place, values: (specimen_of(place), frozenset(values.items())),
        lambda _, values: frozenset(values.items()),
        by_name,
        lambda _, values: given(values, are_results=True),
        lambda place, values: (specimen_of(place), given(values, are_results=False)),
    ]
    earlier: dict[Place, Place] = {}
    for sign in signs:
        taken, waiting = set(earlier.values()), defaultdict[Hashable, deque[Place]](deque)
        for place in [place for place in old if place not in taken]:
            waiting[sign(place, old[place])].append(place)
        for place in [place for place in new if place not in earlier]:
            found = waiting[key] if (key := sign(place, new[place])) else deque()
            if found and (sign is by_name or are_alike(old[found[0]], new[place])):
                earlier[place] = found.popleft()
    return earlier


def _as_read_then(after: State, before: State) -> dict[Place, Values]:
    """Without the values that only a later release reads from a table: nobody has edited those."""
    later = {QUANTITIES[name].label for name in ADDED_SINCE_FORMAT_1 - set(before.quantities)}
    unread = {name: later.difference(*rows.values()) for name, rows in before.specimens.items()}
    return {
        place: {label: value for label, value in values.items() if label not in unread.get(place.dataset, ())}
        for place, values in after.rows().items()
    }


class Specimens:
    """`earlier` and `differences` are about rows. `added`, `repeats`, `edited` and `removed` have one row for each
    specimen, however many load steps it has, and `is_new` says which rows are of the added ones."""

    def __init__(self, before: State, after: State, datasets: Sequence[Dataset], tested: Mapping[str, Tested]) -> None:
        self.old, self.new, self.places = before.rows(), _as_read_then(after, before), places_of(datasets)
        results = {one.label for dataset in datasets for one in dataset.quantities.values() if one.measured}
        self.earlier = _matched(self.old, self.new, results)
        self.differences = {
            now: labels
            for now, then in self.earlier.items()
            if (
                labels := [
                    key for key in self.old[then] | self.new[now] if self.old[then].get(key) != self.new[now].get(key)
                ]
            )
        }
        self.gone = self.old.keys() - self.earlier.values()
        rows_of = defaultdict[tuple[str, int], list[Place]](list)
        for dataset in datasets:
            for row, identity in zip(dataset.specimens["row"].tolist(), dataset.specimens["identity"], strict=True):
                rows_of[dataset.name, identity].append(self.places[dataset.name, row])

        def beam(place: Place) -> Hashable:
            return (place.dataset, specimen_of(place)) if LOAD in self.old[place] else place

        shortened, kept = set(map(beam, self.gone)), set(map(beam, self.earlier.values()))
        self.removed = list({beam(one): one for one in self.old if one in self.gone and beam(one) not in kept}.values())
        self.added, self.repeats, self.edited = list[Place](), list[Place](), list[Place]()
        self.is_new, copies = dict.fromkeys(self.new, False), self._copies(tested)
        for rows in rows_of.values():
            known = [row for row in rows if row in self.earlier]
            others = {other for row in rows for other in copies.get(row, ())} - set(rows)
            if not known:
                is_new = not any(other in self.earlier for other in others)
                (self.added if is_new and not any(map(self.is_new.get, others)) else self.repeats).append(rows[0])
                self.is_new |= dict.fromkeys(rows, is_new)
            elif changed := [row for row in rows if row in self.differences or row not in self.earlier]:
                self.edited.append(changed[0])
            elif beam(self.earlier[known[0]]) in shortened:
                self.edited.append(known[0])

    def _copies(self, tested: Mapping[str, Tested]) -> dict[Place, list[Place]]:
        """For each row, all that a pool takes for the same specimen, or possibly so."""
        copies = defaultdict[Place, list[Place]](list)
        for one in tested.values():
            places = placed(one.pool.table, self.places)
            for positions in one.pool.specimens.groupby("identity").indices.values():
                for position in positions if len(set(one.pool.table["dataset"][positions])) > 1 else ():
                    copies[places[position]] += [places[other] for other in positions]
        return copies

    def name_of(self, place: Place) -> str:
        """Without its series."""
        return re.sub(r"(?<=.) \(.*\)$", "", specimen_of(place)) or place.name

    @property
    def have_changed(self) -> bool:
        return bool(self.added or self.repeats or self.edited or self.removed)

    def new_in(self, tested: Tested) -> np.ndarray:
        """A mask over the rows of a pool."""
        return np.array([self.is_new[place] for place in placed(tested.pool.table, self.places)], dtype=bool)

    def unchanged_in(self, tested: Tested) -> dict[Place, int]:
        """By its earlier place, the position in a pool of each row whose values are as they were."""
        rows = enumerate(placed(tested.pool.table, self.places))
        return {self.earlier[now]: at for at, now in rows if now in self.earlier and now not in self.differences}
