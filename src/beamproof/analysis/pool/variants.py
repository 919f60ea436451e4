"""A sample as it might also have been: without its flagged tests, or with another value of an assumed input."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import gather
from beamproof.basics.notes import Note, later
from beamproof.methods.base import Method
from beamproof.vocabulary.derivations import DERIVATIONS, derive
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import ASSUMED, ORIGIN, Table, has_origin, is_derived, put

FLAGS = {
    "flagged.flexure": Note("without the tests at their flexural capacity"),
    "flagged.values": Note("without the tests with doubtful values"),
}
OTHER_VALUE = later("with the assumed {quantity} × {factors: or }")
# How far off an assumed value may well be. A cube strength taken for a cylinder's is 25 % too high.
USUAL_FACTORS = (0.8, 1.25)
FACTORS = (
    {"l0": (1.25, 1.5)}
    | dict.fromkeys(("d", "h", "Es"), (0.97, 1.03))
    | dict.fromkeys(("w_load", "w_support", "d_g", "A_tr"), (0.5, 2.0))
)


def unflagged(sample: Sample, results: Iterable[str]) -> Iterator[tuple[Note, np.ndarray]]:
    """For each flag that some test has, and that puts these results in doubt, the rows without it."""
    harmless = {flag for result in results if result in SUBJECTS for flag in SUBJECTS[result].harmless_flags}
    for column, name in FLAGS.items():
        flagged = sample.flagged(column)
        if flagged.any() and column not in harmless:
            yield name, ~flagged


class Assumption(NamedTuple):
    name: str
    factor: float

    @property
    def note(self) -> Note:
        return Note(OTHER_VALUE, quantity=self.name, factors=[f"{self.factor:g}"])

    def in_data(self, sample: Sample) -> Table:
        """The sample's table with the values that descriptions assume changed, and all that follows from them."""
        table, rows = dict(sample.table), _assumed_in_data(sample.table, self.name)
        if rows.any():
            table[self.name] = np.where(rows, table[self.name] * self.factor, table[self.name])
            for name in {derivation.name for derivation in DERIVATIONS} & set(table):
                put(table, name, is_derived(table, name), np.nan, "")
            derive(table, [name for name, quantity in sample.quantities.items() if quantity.declared])
        return table

    def inputs(self, method: Method, table: Table, positions: np.ndarray) -> Table:
        """A method's inputs from that table, with the values that the method assumes changed too."""
        inputs = gather(method, table)
        if self.name in inputs.assumed_by_method:
            inputs.values[self.name] = inputs.values[self.name] * np.where(
                inputs.assumed_by_method[self.name], self.factor, 1
            )
        return inputs.at(positions)


def _assumed_in_data(table: Table, name: str) -> np.ndarray:
    if ORIGIN + name not in table:
        return np.zeros(len(table["row"]), dtype=bool)
    return has_origin(table, name, ASSUMED)


def assumptions(sample: Sample, methods: Iterable[Method]) -> list[Assumption]:
    """Other values for each input that is assumed for some test."""
    numeric = [name for name, quantity in sample.quantities.items() if not (quantity.is_text or quantity.measured)]
    assumed = {name for name in numeric if _assumed_in_data(sample.table, name).any()}
    for method in methods:
        inputs = gather(method, sample.table)
        assumed |= {
            name
            for name, rows in inputs.assumed_by_method.items()
            if name in numeric and (inputs.values[name][rows & inputs.complete] > 0).any()
        }
    return [
        Assumption(name, factor) for name in numeric if name in assumed for factor in FACTORS.get(name, USUAL_FACTORS)
    ]
