"""What is done to a table once its cells are read, in this order. Corrections come first, and constants last, since
they fill only what nothing else gives."""

from collections.abc import Iterator
from contextlib import AbstractContextManager

import numpy as np

from beamproof.basics.errors import within
from beamproof.basics.notes import Note
from beamproof.reading.dataset import (
    EXCLUDED,
    FLAGGED,
    LOWER_BOUND,
    Dataset,
    Finding,
    Provenance,
    as_specimens,
    findings_at,
)
from beamproof.reading.description import Description, vocabulary
from beamproof.reading.notation.placing import place_bars
from beamproof.reading.notation.reinforcement import expand
from beamproof.reading.values.amendments import apply_constant, apply_correction, selected, with_derived
from beamproof.reading.values.columns import ReadColumn
from beamproof.reading.values.curves import one_result_per_curve
from beamproof.reading.values.marked_results import zeros
from beamproof.vocabulary.quantities import NOTATIONS
from beamproof.vocabulary.table import ORIGIN, Table, put


def correct(file: str, table: Table, columns: dict[str, ReadColumn], description: Description) -> list[Finding]:
    with _in_the_description(file):
        findings = _correct(table, columns, description)
        _fill_constants(table, description, [name for name in description.constants if name in NOTATIONS])
    return findings


def fill_gaps(file: str, table: Table, description: Description) -> list[Finding]:
    findings = _expand(table, description)
    with _in_the_description(file):
        _fill_constants(table, description, [name for name in description.constants if name not in NOTATIONS])
        place_bars(table, description.quantities)
    return findings


def complete(file: str, table: Table, description: Description) -> list[Finding]:
    with _in_the_description(file):
        findings = list(_select(table, description))
    for notation in set(NOTATIONS) - set(description.quantities):
        table.pop(notation, None)
        table.pop(ORIGIN + notation, None)
    findings += zeros(table, description.vocabulary())
    findings += one_result_per_curve(table, description.vocabulary()) if "F" in table else []
    return findings + _unknown_web_strengths(table)


def as_dataset(name: str, table: Table, findings: list[Finding], provenance: Provenance) -> Dataset:
    order = ["specimen", "series", "row", *(name for name in vocabulary(provenance.declared) if name in table), *table]
    return Dataset(name, as_specimens({column: table[column] for column in order}), findings, provenance)


def _in_the_description(file: str) -> AbstractContextManager[None]:
    return within(f"{file}: in its description", "{place}, {what}")


def _expand(table: Table, description: Description) -> list[Finding]:
    """A constant ratio must not take the place of one that follows from notation, so that one is derived at once."""
    before = set(table)
    findings = expand(table, description.quantities)
    for area, ratio in (("A_sv", "rho_v"), ("As", "rho_l")):
        if area in table.keys() - before and ratio in description.constants and ratio in (full := with_derived(table)):
            table[ratio], table[ORIGIN + ratio] = full[ratio], full[ORIGIN + ratio]
    return findings


def _correct(table: Table, columns: dict[str, ReadColumn], description: Description) -> list[Finding]:
    quantities, findings = description.vocabulary(), []
    for line in description.corrections:
        column = columns.get(line.quantity)
        rows = apply_correction(table, quantities, line, column.unit if column else "")
        detail = Note("{quantity} = {value}: {reason}", quantity=line.quantity, value=line.value, reason=line.reason)
        findings += findings_at(table, rows, "description", "corrected", detail)
        if column:
            column.problems = {position: text for position, text in column.problems.items() if not rows[position]}
    return findings


def _fill_constants(table: Table, description: Description, names: list[str]) -> None:
    for name in names:
        constant = description.constants[name]
        if name == "series":
            table[name] = np.where(table[name] == "", constant.value, table[name])
        else:
            apply_constant(table, description.vocabulary()[name], constant)


def _select(table: Table, description: Description) -> Iterator[Finding]:
    for action, lines in ((EXCLUDED, description.exclusions), (LOWER_BOUND, description.lower_bounds)):
        for selection in lines:
            reason = Note("{reason}", reason=selection.reason)
            rows = selected(selection, table, description.vocabulary())
            yield from findings_at(table, rows, "description", action, reason)


def _unknown_web_strengths(table: Table) -> list[Finding]:
    """Web steel of zero or unstated strength must not pass as no web steel."""
    findings = []
    for ratio, strength in (("rho_v", "fyv"), ("rho_h", "fyh")):
        if ratio in table:
            rows = (table[ratio] > 0) & ~(table.get(strength, np.nan) > 0)
            if strength in table:
                detail = Note(
                    "{quantity1} shows web steel, but {quantity2} is zero or empty, so it is taken as unknown",
                    quantity1=ratio,
                    quantity2=strength,
                )
                findings += findings_at(table, rows, "contradiction", FLAGGED, detail)
            put(table, strength, rows, np.nan, "")
    return findings
