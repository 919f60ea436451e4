"""Tables with several rows for one beam: curves, and the load steps of a strength test."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from beamproof.basics.notes import Note
from beamproof.reading.dataset import EXCLUDED, UNREAD, Doubt, Finding, findings_at
from beamproof.vocabulary.quantities import Quantity, curves_in
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import ASSUMED, ORIGIN, Table, present, put, with_gaps

STEPPED = [quantity.name for subject in SUBJECTS.values() if subject.failures for quantity in subject.quantities]
FEWEST_STEPS = 3
# The first step as a share of the peak. Replicates of one name do not scatter so, and unnamed rows may differ in
# something that the table does not list.
LOWEST_STEP, LOWEST_UNNAMED_STEP = 0.7, 0.45


def fill_down(table: Table, beams: list[np.ndarray], names: Iterable[str]) -> None:
    """A beam's properties may stand on its first row only."""
    count = len(table["row"])
    for name in names:
        first = pd.Series(np.where(present(table[name]), np.arange(count), np.nan)).groupby(beams).ffill()
        source = first.fillna(pd.Series(np.arange(count))).to_numpy(dtype=int)
        for column in {name, ORIGIN + name} & set(table):
            table[column] = table[column][source]


def complete_curves(table: Table, beams: list[np.ndarray], quantities: Mapping[str, Quantity]) -> None:
    stepped = ["F", *curves_in(table, quantities)]
    properties = [name for name in table if ORIGIN + name in table and name not in stepped]
    fill_down(table, beams, properties + [name for name in table if name.startswith(UNREAD)])
    peak = pd.Series(table["F"]).groupby(beams).transform("max").to_numpy()
    gaps = ~present(with_gaps(table)["F_u"])
    put(table, "F_u", gaps, peak, Note(ASSUMED, how=Note("the largest load of the curve")))
    if "P_symmetric" in table:  # readings often end well before the failure
        put(table, "F_u", gaps & (table["P_symmetric"] >= peak), table["P_symmetric"], table[ORIGIN + "P_symmetric"])


def one_result_per_curve(table: Table, quantities: Mapping[str, Quantity]) -> list[Finding]:
    """A beam's strength counts once, on the row of its peak, and the falling branch says nothing about stiffness."""
    loads = pd.Series(np.nan_to_num(table["F"]))
    peak = loads.groupby([table["series"], table["specimen"]]).transform("idxmax").to_numpy(dtype=int)
    curves, falling = curves_in(table, quantities), np.full(len(peak), False)
    for name, quantity in quantities.items():
        if name in curves:
            # A deflection grows all along. A crack may read a little wider at an earlier step.
            is_later = (np.arange(len(peak)) > peak) | (name == "delta_test")
            falling |= is_later & (table["F"] < table["F"][peak]) & (table[name] > table[name][peak])
        elif name in table and quantity.measured and not quantity.is_text and name != "F_u":
            put(table, name, (peak != np.arange(len(peak))) & (table[name] == table[name][peak]), np.nan, "")
    return findings_at(table, falling, "after_peak", EXCLUDED, Note("on the falling branch of its curve"))


def load_steps(table: Table, names: np.ndarray, quantities: Mapping[str, Quantity]) -> list[np.ndarray]:
    """The runs of rows that are one beam under a rising load. `names` is None where the cell is empty."""
    result = next((name for name in STEPPED if name in table), None)
    inputs = [name for name, quantity in quantities.items() if name in table and not quantity.measured]
    inputs = [name for name in inputs if name != "specimen"]
    if result is None or "F" in table:
        return []
    continues = np.ones(len(names) - 1, dtype=bool)
    for values in (names, *(table[name] for name in inputs)):
        continues &= (values[1:] == pd.Series(values).ffill().to_numpy()[:-1]) | ~present(values)[1:]
    # A strain or a time changes from step to step too. So only a name can show that such rows are one beam's.
    is_named = present(pd.Series(names, dtype=object).ffill().to_numpy(dtype=object, na_value=None))[1:]
    for values in (table[name] for name in table if name.startswith(UNREAD)):
        continues &= (values[1:] == values[:-1]) | ~present(values)[1:] | is_named
    starts = np.flatnonzero(np.r_[True, ~continues])
    runs = []
    for start, end in zip(starts, [*starts[1:], len(names)], strict=True):
        loads = table[result][start:end]
        if len(loads) >= FEWEST_STEPS and np.isfinite(loads).all():
            rising = loads[: loads.argmax() + 1]
            lowest = LOWEST_STEP if names[start] else LOWEST_UNNAMED_STEP
            if len(rising) >= FEWEST_STEPS and (np.diff(rising) > 0).all() and loads[0] < lowest * loads.max():
                runs.append(np.arange(start, end))
    return runs


def settle_steps(table: Table, runs: list[np.ndarray], keep_peak: bool, doubts: list[Doubt]) -> list[Finding]:
    """Until the user says which they are, such rows count as no tests."""
    result = next(name for name in STEPPED if name in table)
    beam = np.arange(len(table["row"]))
    left_out = np.zeros(len(beam), dtype=bool)
    for run in runs:
        beam[run], left_out[run] = run[0], True
        left_out[run[table[result][run].argmax()]] = not keep_peak
    table["specimen"] = table["specimen"][beam]
    fill_down(table, [beam], [name for name in table if ORIGIN + name in table and name != result])
    if not keep_peak:
        first, last = table["row"][runs[0][[0, -1]]]
        note = Note(
            "rows {first} to {last}: {specimen} has one row per load step, it seems{more}",
            first=first,
            last=last,
            specimen=table["specimen"][runs[0][0]],
            more=Note(", and so do {n} more beams", n=len(runs) - 1) if len(runs) > 1 else "",
        )
        advice = (
            ". Give --load-steps peak to keep each beam's peak, or --load-steps tests if each row is a test "
            "('load_steps:' in the description). For curves, read the total load as F. Until then they are left out."
        )
        doubts.append(Doubt(note, advice, ("--load-steps", "peak"), asks=True))
    return findings_at(table, left_out, "load_step", EXCLUDED, Note("a load step, not a failure"))
