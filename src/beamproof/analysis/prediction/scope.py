"""Specimens and load steps that a method is not for, though its own range does not say so."""

from collections.abc import Mapping

import numpy as np

from beamproof.basics.notes import later
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_ours
from beamproof.reading.dataset import Dataset
from beamproof.vocabulary.members import (
    FLANGES,
    MEASURED_BY_THE_USER,
    RESTRAINT,
    features_without_a_term,
    flanged_in,
    is_no_possible_flange,
    without_own,
)
from beamproof.vocabulary.quantities import Quantity, subject_of
from beamproof.vocabulary.sections import FLANGE
from beamproof.vocabulary.table import Table, applied, parameters, present, with_gaps

SIZED_FLANGE = later("both sizes of a possible flange given")
ROUNDING = 1e-12  # of a margin


def _covered(method: Method) -> set[str]:
    """A formula of the user's own making is for the supports of the user's tests."""
    if method.typed and method.typed.bases:
        return set.intersection(*map(_covered, method.typed.bases))
    return {*method.covers, *(() if is_ours(method) else (RESTRAINT,))}


def with_usual_members(table: Table, quantities: Mapping[str, Quantity]) -> Table:
    """To a range, a flange that is not given is none, and a beam is simply supported."""
    filled = dict(table)
    for name in [name for name in FLANGE if not quantities[name].declared]:
        filled[name] = np.nan_to_num(with_gaps(table)[name])
    if not quantities["support"].declared:
        support = table.get("support", np.full(len(table["row"]), None))
        filled["support"] = np.where(present(support), support, "simple")
    return filled


def out_of_scope(method: Method, table: Table, quantities: Mapping[str, Quantity]) -> dict[str, np.ndarray]:
    """These are rules for beams. A result that the user declared may be a wall's or a slab's, so none binds it."""
    subject = subject_of(method.predicts, quantities)
    if subject is None:
        return {}
    table = without_own(table, quantities)
    conditions = [name for rule in (*method.valid.values(), *method.needs.values()) for name in parameters(rule)]
    read = {*method.inputs, *method.rule_inputs, *conditions}
    if not is_ours(method) and any(name in quantities and quantities[name].declared for name in read):
        read |= set(MEASURED_BY_THE_USER)
    covered = _covered(method) | (set() if subject.rests_on_statics else {RESTRAINT})
    # What a load does to a beam depends on its supports, whoever wrote the formula.
    outside = features_without_a_term(table, read, covered - {RESTRAINT} if subject.window else covered)
    if all(map(method.is_optional, FLANGE)) and FLANGES not in covered:  # it would take such a flange for none
        b_flange, h_flange, b, h = (with_gaps(table)[name] for name in (*FLANGE, "b", "h"))
        is_sized = (b_flange > 0) & (h_flange > 0) & ~is_no_possible_flange(b_flange, h_flange, b, h)
        outside[SIZED_FLANGE] = flanged_in(table, quantities) & ~is_sized
    if "loading" in table and "loading" not in method.inputs and {"a", "a_d"} & set(method.inputs):
        outside["point loads"] = table["loading"] == "uniform"
    return outside | (subject.outside(method.inputs, table) if subject.outside else {})


def against_the_window(result: str, dataset: Dataset, table: Table) -> tuple[Table, Table]:
    """For each limit of the subject's window: the steps beyond it, and those where it cannot be checked."""
    subject = subject_of(result, dataset.quantities)
    if not (subject and subject.window):
        return {}, {}
    values = with_gaps(without_own(table, dataset.quantities))
    names = [name for rule in subject.window.values() for name in parameters(rule)]
    for name in {"P_cr", "M_cr_test"} & set(names) & set(values):  # these stand on one row of a beam only
        of_the_beam = dataset.specimens.set_index("row").groupby(["series", "specimen"])[name].transform("max")
        values[name] = of_the_beam[table["row"]].to_numpy()
    with np.errstate(all="ignore"):
        margins = {label: applied(rule, values) for label, rule in subject.window.items()}
    beyond = {label: margin < -ROUNDING for label, margin in margins.items()}
    return beyond, {label: np.isnan(margin) for label, margin in margins.items()}
