"""Series that go by several labels."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from beamproof.screening.links import connected


def families(labels: Iterable[str], sharing: Iterable[tuple[str, str]]) -> dict[str, str]:
    """One name for the labels of each series: those that share specimens, and those that spell the same authors.

    A reference number tells the papers of 'Tan et al.' apart, but not those of one pair of authors.
    """
    labels = [label for label in dict.fromkeys(labels) if label]
    by_start: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for label in labels:
        text = label.casefold().replace("_", " ")
        if re.search(r"&| and ", text):
            text = re.sub(r"\[[\d,\s-]+\]", "", text)
        words = sorted(set(re.findall(r"[^\W\d]+|\d[\d.]*\d|\d", text)) - {"et", "al", "and"})
        start = tuple(word[:4] if word.isalpha() and len(word) > 6 else word for word in words)
        digits = re.findall(r"\d+", text)
        by_start.setdefault((*start, *digits) if words else (label,), []).append((label, " ".join(words)))
    spelt_alike = [
        (group[0][0], label)
        for group in by_start.values()
        for label, words in group[1:]
        if SequenceMatcher(None, group[0][1], words).ratio() >= 0.92
    ]
    return {"": ""} | connected(
        labels, [*spelt_alike, *_sole_authors(labels), *((a, b) for a, b in sharing if a and b)]
    )


def _sole_authors(labels: list[str]) -> Iterator[tuple[str, str]]:
    """A long, and so uncommon, surname alone goes with the pair of authors that includes it."""
    pairs = {name: label for label in labels if "&" in label for name in re.findall(r"[a-z]{9,}", label.casefold())}
    for label in labels:
        if (alone := re.sub(r"\[.*?\]|\s", "", label.casefold())) in pairs:
            yield label, pairs[alone]
