"""Which rows are one series: labels that mean the same, and blocks of like rows where there is no label."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

import numpy as np

from beamproof.screening.blocks import blocks, sections_of
from beamproof.screening.links import connected
from beamproof.vocabulary.spellings import pattern, spelling, words
from beamproof.vocabulary.table import Table

INFERRED_MARK = "(inferred) "
PLACEHOLDERS = {"?", *map(spelling, words("series", "unknown"))}


def assign_families(dataset: str, table: Table, sharing: list[tuple[str, str]]) -> np.ndarray:
    """The series of each row. `sharing` are labels known to be one series."""
    by_label = families(table["series"], [*sharing, *_sole_authors(table, families(table["series"], sharing))])
    family = np.array(
        ["" if spelling(label) in PLACEHOLDERS else by_label[label] for label in table["series"]], dtype=object
    )
    unnamed = np.flatnonzero(family == "")
    if "F" not in table and (starts := blocks(table, unnamed)) is not None:  # the steps of a curve are always alike
        family[unnamed] = [f"{INFERRED_MARK}{dataset}, from row {row}" for row in table["row"][unnamed[starts]]]
    return family


def is_inferred(family: str) -> bool:
    return family.startswith(INFERRED_MARK)


def _sole_authors(table: Table, family: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A surname alone goes with a pair of authors that includes it, if they tested the same section and steel."""
    tested: dict[str, set[tuple[float, ...]]] = defaultdict(set)
    for label, section in zip(table["series"], sections_of(table), strict=True):
        if section:
            tested[family[label]].add(section)
    surnames = {label: set(re.findall(r"[^\W\d_]+", label.casefold())) for label in family}
    pairs_with = defaultdict(list)
    for pair in (label for label in family if "&" in label and len(surnames[label]) > 1):
        for surname in surnames[pair]:
            pairs_with[surname].append(pair)
    for alone in (label for label in family if len(surnames[label]) == 1):
        (surname,) = surnames[alone]
        yield from ((alone, pair) for pair in pairs_with[surname] if tested[family[alone]] & tested[family[pair]])


def families(labels: Iterable[str], sharing: Iterable[tuple[str, str]]) -> dict[str, str]:
    """One name for the labels of each series: those that share specimens, and those that spell the same authors.

    A reference number tells the papers of 'Tan et al.' apart, but not those of one pair of authors.
    """
    labels = [label for label in dict.fromkeys(labels) if label]
    by_start: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for label in labels:
        text = re.sub(pattern("series", "and_others"), " ", label.casefold().replace("_", " "))
        if re.search(r"&| and ", text):
            text = re.sub(r"\[[\d,\s-]+\]", "", text)
        parts = sorted(set(re.findall(r"[^\W\d]+|\d[\d.]*\d|\d", text)) - {"and"})
        start = tuple(word[:4] if word.isalpha() and len(word) > 6 else word for word in parts)
        digits = re.findall(r"\d+", text)
        by_start.setdefault((*start, *digits) if parts else (label,), []).append((label, " ".join(parts)))
    spelt_alike = [
        (group[0][0], label)
        for group in by_start.values()
        for label, spelt in group[1:]
        if SequenceMatcher(None, group[0][1], spelt).ratio() >= 0.92
    ]
    return {"": ""} | connected(labels, [*spelt_alike, *((a, b) for a, b in sharing if a and b)])
