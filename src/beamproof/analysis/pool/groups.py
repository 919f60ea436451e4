"""The groups of tests in which methods are compared."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import FRP, OUTSIDE, STEEL
from beamproof.basics.notes import note_in
from beamproof.methods.base import Method
from beamproof.methods.typed.on_tables import holds
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.vocabulary.members import NO_TERM, with_frp_bars
from beamproof.vocabulary.quantities import subject_of
from beamproof.vocabulary.spellings import LANGUAGES, spelling, words
from beamproof.vocabulary.subjects import Subject

IN_RANGE = "in_range"
CLASS, SUBSET = "class", "subset"
ALL, NO_CLASS, NO_KIND = "all", "in no class", "form not stated"


class Group(NamedTuple):
    name: str
    rows: np.ndarray  # a mask over the sample's specimens, the same for all copies of a test
    within: tuple[str, ...] = ()  # the names that its name is made of, if several; that of a class comes last
    whole: str = ALL


class Groups(NamedTuple):
    wholes: list[Group]  # what may be pooled: all tests, or those of each kind of test and of bar
    classes: list[Group]  # of member; without any, the wholes
    subsets: list[Group]

    @property
    def main(self) -> list[Group]:
        """The wholes, and then the classes."""
        return self._replace(subsets=[]).distinct()

    def distinct(self) -> list[Group]:
        return list({group.name: group for group in (*self.wholes, *self.classes, *self.subsets)}.values())


def everything(sample: Sample) -> Group:
    return Group(ALL, np.full(len(sample.specimens), True))


def groups_of(sample: Sample, subject: Subject, quantity: str) -> Groups:
    test, tested = sample.table["test"], np.zeros(len(sample.specimens), dtype=bool)
    for part in sample.by_method.values():
        tested[part.loc[part["quantity"] == quantity, "position"]] = True
    parted = _wholes(sample, subject, quantity, tested)
    wholes = [whole for whole, _ in parted]

    def within_wholes(conditions: Mapping[str, np.ndarray]) -> list[Group]:
        groups = [
            Group(", ".join((*prefix, name)), whole.rows & rows[test], (*prefix, name) if prefix else (), whole.name)
            for whole, prefix in parted
            for name, rows in conditions.items()
        ]
        return [group for group in groups if (group.rows & tested).any()]

    classes = _classes(sample.specimens, subject, with_frp_bars(sample.table))
    subsets = {name: holds(condition, sample.specimens) for name, condition in subject.subsets.items()}
    if not any((rows & tested).any() for rows in classes.values()):
        return Groups(wholes, wholes, within_wholes(subsets))
    classes[NO_CLASS] = ~np.any(list(classes.values()), axis=0)
    return Groups(
        wholes,
        within_wholes(classes),
        within_wholes({name: rows for name, rows in subsets.items() if name not in classes}),
    )


def _classes(specimens: pd.DataFrame, subject: Subject, is_frp: np.ndarray) -> dict[str, np.ndarray]:
    apart = is_frp & bool(subject.frp_classes)
    classes = {name: holds(condition, specimens) & ~apart for name, condition in subject.classes.items()}
    return classes | {name: holds(rule, specimens) & apart for name, rule in (subject.frp_classes or {}).items()}


def membership(dataset: Dataset, subject: Subject) -> dict[str, np.ndarray]:
    """The rows of a dataset in each whole and class, by the names that `groups_of` gives them."""
    specimens = dataset.specimens
    table = as_arrays(specimens.filter([subject.kind_of_test, "row", "bar_material"]))
    if classes := _classes(specimens, subject, with_frp_bars(table)):
        classes[NO_CLASS] = ~np.any(list(classes.values()), axis=0)
    texts = table.get(subject.kind_of_test, [None] * len(specimens))
    kinds = np.array([_kind(text if isinstance(text, str) else None) for text in texts])
    wholes, is_frp = {str(kind): kinds == kind for kind in set(kinds)}, with_frp_bars(table) & subject.is_of_beams
    wholes |= {FRP: is_frp, STEEL: ~is_frp}
    within = {f"{kind}, {name}": whole & rows for kind, whole in wholes.items() for name, rows in classes.items()}
    of_steel = {name: rows & ~is_frp for name, rows in classes.items()}
    return {ALL: np.full(len(specimens), True)} | of_steel | wholes | within


def _wholes(sample: Sample, subject: Subject, quantity: str, tested: np.ndarray) -> list[tuple[Group, tuple[str, ...]]]:
    """Each with what the names of its classes start with."""
    test = sample.table["test"]
    is_frp = with_frp_bars(sample.table)[test] & subject.is_of_beams
    if is_frp[tested].any() and is_frp[tested].all():
        return [(everything(sample), (FRP,))]
    if is_frp[tested].any():
        return [(Group(STEEL, ~is_frp, whole=STEEL), ()), (Group(FRP, is_frp, whole=FRP), (FRP,))]
    if len(forms := forms_of_test(sample, quantity, tested)) > 1:
        return [(form, (form.name,)) for form in forms]
    return [(everything(sample), ())]


def forms_of_test(sample: Sample, quantity: str, rows: np.ndarray) -> list[Group]:
    """Those that these rows have, such as pull-out and beam tests, the commonest first."""
    subject = subject_of(quantity, sample.quantities)
    if not (subject and subject.kind_of_test in sample.table and sample.quantities[subject.kind_of_test].is_text):
        return []
    kinds = np.array([_kind(text) for text in sample.table[subject.kind_of_test]])[sample.table["test"]]
    return [Group(name, kinds == name, whole=name) for name, _ in Counter(kinds[rows].tolist()).most_common()]


def of_one_material(predictions: pd.DataFrame) -> pd.DataFrame:
    """Of one method's. Beams with FRP bars are never pooled with others, so the kind stays that has more tests in
    its range."""
    is_frp = (predictions["bars"] == FRP).to_numpy()
    if is_frp.all() or not is_frp.any():
        return predictions
    inside = (predictions["status"] == "ok").to_numpy()
    return predictions[is_frp == ((inside & is_frp).sum() > (inside & ~is_frp).sum())]


@cache
def _kind(text: str | None) -> str:
    if not text:
        return NO_KIND
    for name in [name for language in LANGUAGES for name in language.get("test_forms", {})]:
        if spelling(text) in map(spelling, [name, *words("test_forms", name)]):
            return name
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split())


def in_range(sample: Sample, group: Group) -> dict[str, pd.DataFrame]:
    """By method, the predictions of a group's tests within its range."""
    found = {id: np.flatnonzero(group.rows[positions] & inside) for id, (positions, inside) in sample.ranges.items()}
    return {id: sample.by_method[id].take(rows) for id, rows in found.items() if len(rows)}


def is_covered(predictions: pd.DataFrame) -> np.ndarray:
    """In range, or outside it only for what makes the member special, such as its fibres."""
    reasons = (note_in(note, OUTSIDE) for note in predictions["note"])
    return np.array([not one or set(one.fields["items"]) <= set(NO_TERM) for one in reasons], dtype=bool)


def compared_tests(sample: Sample, method: Method) -> pd.DataFrame:
    """As in a thesis, a published formula is set against every test. But the user's keeps to the range that they gave
    it, and a curve to the loads that its formula is for."""
    part = sample.by_method[method.id]
    if method.built_in and not sample.quantities[method.predicts].kind.is_curve:
        return part
    inside = (part["status"] == "ok").to_numpy() if method.is_fitted_by_the_run else is_covered(part)
    return part[inside] if inside.any() else part
