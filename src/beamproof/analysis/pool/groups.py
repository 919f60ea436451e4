"""The groups of tests in which methods are compared."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.pool.sample import Sample
from beamproof.basics.expressions import holds
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.vocabulary.spellings import LANGUAGES, spelling, words
from beamproof.vocabulary.subjects import Subject

IN_RANGE, EXTRAPOLATION = "in_range", "extrapolation"
CLASS, SUBSET = "class", "subset"
ALL, NO_CLASS, NO_KIND = "all", "in no class", "form not stated"


class Group(NamedTuple):
    name: str
    rows: np.ndarray  # a mask over the sample's specimens, the same for all copies of a test
    within: tuple[str, ...] = ()  # the whole and the class that its name is made of, if it has both


class Groups(NamedTuple):
    wholes: list[Group]  # what may be pooled: all tests, or those of each kind of test
    classes: list[Group]  # of member; without any, the wholes
    subsets: list[Group]

    def distinct(self) -> list[Group]:
        return list({group.name: group for group in (*self.wholes, *self.classes, *self.subsets)}.values())


def groups_of(sample: Sample, subject: Subject, quantity: str) -> Groups:
    test, tested = sample.table["test"], np.zeros(len(sample.specimens), dtype=bool)
    for part in sample.by_method.values():
        tested[part.loc[part["quantity"] == quantity, "position"]] = True
    wholes = _wholes(sample, subject.kind_of_test, tested)

    def within_wholes(conditions: Mapping[str, np.ndarray]) -> list[Group]:
        groups = [
            Group(name, whole.rows & rows[test])
            if len(wholes) == 1
            else Group(f"{whole.name}, {name}", whole.rows & rows[test], (whole.name, name))
            for whole in wholes
            for name, rows in conditions.items()
        ]
        return [group for group in groups if (group.rows & tested).any()]

    classes = {name: holds(condition, sample.specimens) for name, condition in subject.classes.items()}
    subsets = {name: holds(condition, sample.specimens) for name, condition in subject.subsets.items()}
    if not any((rows & tested).any() for rows in classes.values()):
        return Groups(wholes, wholes, within_wholes(subsets))
    classes[NO_CLASS] = ~np.any(list(classes.values()), axis=0)
    return Groups(
        wholes,
        within_wholes(classes),
        within_wholes({name: rows for name, rows in subsets.items() if name not in classes}),
    )


def membership(dataset: Dataset, subject: Subject) -> dict[str, np.ndarray]:
    """The rows of a dataset in each whole and class, by the names that `groups_of` gives them."""
    specimens = dataset.specimens
    classes = {name: holds(condition, specimens) for name, condition in subject.classes.items()}
    if classes:
        classes[NO_CLASS] = ~np.any(list(classes.values()), axis=0)
    texts = as_arrays(specimens.filter([subject.kind_of_test])).get(subject.kind_of_test, [None] * len(specimens))
    kinds = np.array([_kind(text if isinstance(text, str) else None) for text in texts])
    wholes = {str(kind): kinds == kind for kind in set(kinds)}
    within = {f"{kind}, {name}": whole & rows for kind, whole in wholes.items() for name, rows in classes.items()}
    return {ALL: np.full(len(specimens), True)} | classes | wholes | within


def _wholes(sample: Sample, kind_of_test: str, tested: np.ndarray) -> list[Group]:
    if kind_of_test not in sample.table or not sample.quantities[kind_of_test].is_text:
        return [Group(ALL, np.full(len(tested), True))]
    kinds = np.array([_kind(text) for text in sample.table[kind_of_test]])[sample.table["test"]]
    names = [str(name) for name, _ in Counter(kinds[tested]).most_common()]
    return (
        [Group(name, kinds == name) for name in names] if len(names) > 1 else [Group(ALL, np.full(len(tested), True))]
    )


@cache
def _kind(text: str | None) -> str:
    if not text:
        return NO_KIND
    for name in [name for language in LANGUAGES for name in language.get("test_forms", {})]:
        if spelling(text) in map(spelling, [name, *words("test_forms", name)]):
            return name
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split())


def in_scope(sample: Sample, group: Group, scope: str) -> Iterator[tuple[str, pd.DataFrame]]:
    for id, (positions, inside) in sample.ranges.items():
        rows = group.rows[positions] & (inside == (scope == IN_RANGE))
        if rows.any():
            yield id, sample.by_method[id].take(np.flatnonzero(rows))


def ratios_in_scope(sample: Sample, group: Group, scope: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """As `in_scope`, with the columns `position` and `ratio` alone, which is several times faster."""
    for id, (positions, inside) in sample.ranges.items():
        rows = group.rows[positions] & (inside == (scope == IN_RANGE))
        if rows.any():
            yield id, pd.DataFrame({"position": positions[rows], "ratio": sample.ratios[id][rows]})
