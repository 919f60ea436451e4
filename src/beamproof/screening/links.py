"""Groups of things that are linked in pairs."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def connected(items: Iterable[Item], links: Iterable[tuple[Item, Item]]) -> dict[Item, Item]:
    """For each item, the first item of those linked to it."""
    order = {item: index for index, item in enumerate(dict.fromkeys(items))}
    leader = {item: item for item in order}

    def root(item: Item) -> Item:
        while leader[item] != item:
            item = leader[item]
        return item

    for pair in links:
        first, second = sorted(map(root, pair), key=order.__getitem__)
        leader[second] = first
    return {item: root(item) for item in order}
