"""Groups of things that are linked in pairs."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def connected(items: Iterable[Item], links: Iterable[tuple[Item, Item]]) -> dict[Item, Item]:
    """For each item, the first item of those linked to it."""
    order = {item: index for index, item in enumerate(dict.fromkeys(items))}
    leader = {item: item for item in order}

    def root(item: Item) -> Item:
        while leader[item] != item:
            leader[item] = leader[leader[item]]  # halves the way, so that a long chain stays quick
            item = leader[item]
        return item

    for pair in links:
        first, second = sorted(map(root, pair), key=order.__getitem__)
        leader[second] = first
    return {item: root(item) for item in order}


def hubs(links: Iterable[tuple[Item, Item]]) -> set[Item]:
    """The items that are linked to several others."""
    distinct = {frozenset(pair) for pair in links if pair[0] != pair[1]}
    return {item for item, count in Counter(item for pair in distinct for item in pair).items() if count > 1}


def positions_of_each(labels: Iterable[Item]) -> dict[Item, list[int]]:
    positions = defaultdict(list)
    for position, label in enumerate(labels):
        positions[label].append(position)
    return positions
