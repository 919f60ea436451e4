"""Specimens that a method is not for, though its own range does not say so."""

from collections.abc import Mapping

import numpy as np

from beamproof.methods.base import Method
from beamproof.vocabulary.members import MEASURED_BY_THE_USER, features_without_a_term
from beamproof.vocabulary.quantities import Quantity, subject_of
from beamproof.vocabulary.table import Table, parameters


def out_of_scope(method: Method, table: Table, quantities: Mapping[str, Quantity]) -> dict[str, np.ndarray]:
    """These are rules for beams. A result that the user declared may be a wall's or a slab's, so none binds it."""
    subject = subject_of(method.predicts, quantities)
    if subject is None:
        return {}
    table = {name: values for name, values in table.items() if not (name in quantities and quantities[name].declared)}
    conditions = [name for rule in (*method.valid.values(), *method.needs.values()) for name in parameters(rule)]
    read = {*method.inputs, *method.rule_inputs, *conditions}
    if any(name in quantities and quantities[name].declared for name in read):
        read |= set(MEASURED_BY_THE_USER)
    outside = features_without_a_term(table, read)
    if "loading" in table and "loading" not in method.inputs and {"a", "a_d"} & set(method.inputs):
        outside["point loads"] = table["loading"] == "uniform"
    return outside | (subject.outside(method.inputs, table) if subject.outside else {})
