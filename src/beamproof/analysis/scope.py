"""Specimens that a method is not for, though its own range does not say so."""

from collections.abc import Mapping

import numpy as np

from beamproof.methods.base import Method
from beamproof.methods.mechanics import load_position
from beamproof.vocabulary.members import features_without_a_term
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.table import Table, parameters


def out_of_scope(method: Method, table: Table, quantities: Mapping[str, Quantity]) -> dict[str, np.ndarray]:
    conditions = [name for rule in (*method.valid.values(), *method.needs.values()) for name in parameters(rule)]
    outside = features_without_a_term(table, quantities, {*method.inputs, *method.rule_inputs, *conditions})
    is_deflection = method.predicts == "delta_test"
    has_position = bool({"a", "a_d"} & set(method.inputs))
    if "loading" in table and "loading" not in method.inputs and (has_position or is_deflection):
        outside["point loads"] = table["loading"] == "uniform"
    if is_deflection and "l0" in table and "load_points" not in method.inputs:
        unknown = np.full(len(table["row"]), np.nan)
        a, l0 = table.get("a", unknown), table["l0"]
        loads = table.get("load_points", unknown) if quantities["load_points"] == QUANTITIES["load_points"] else unknown
        off_centre = load_position(a, l0) < l0 / 2
        if has_position:
            unplaced = ((loads == 1) & off_centre) | ((loads == 2) & ~off_centre) | (loads > 2) | (a > 0.525 * l0)
            outside["one load at midspan, or two at a given a from the supports"] = unplaced
        else:
            outside["one load at midspan"] = off_centre | (loads > 1) | (a > 0.525 * l0)
    return outside
