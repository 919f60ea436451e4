"""How much a prediction scatters because strengths and sizes do."""

from collections.abc import Mapping

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.methods.base import Method
from beamproof.study.settings import Variation
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.quantity import Scatter
from beamproof.vocabulary.table import Array, Table

# Each basic variable moves the inputs that follow from it, with these exponents.
EXPONENTS = {
    variable: {name: one.scatter[at] for name, one in QUANTITIES.items() if one.scatter and one.scatter[at]}
    for at, variable in enumerate(Scatter._fields)
}


def scaled(values: Table, multiples: Mapping[str, Array]) -> Table:
    """A method's inputs with each basic variable multiplied."""
    values = dict(values)
    for variable, multiple in multiples.items():
        for name in EXPONENTS[variable].keys() & values.keys():
            values[name] = values[name] * multiple ** EXPONENTS[variable][name]
    return values


def scatter_from_variables(method: Method, sample: Sample, positions: np.ndarray, variation: Variation) -> float:
    """Vrt: the basic variables' scatter through the formula's derivatives, as a root mean square over the specimens."""
    values, step = gather(method, sample.table).at(positions), 1.001
    centre = work(method, values, len(positions)).value
    variance = np.zeros(len(positions))
    for variable, scatter in variation:
        moved = scaled(values, {variable: step})
        elasticity = np.log(work(method, moved, len(positions)).value / centre) / np.log(step)
        # A specimen that sits on a jump of a code formula has no derivative.
        variance += np.where(np.abs(elasticity) < 10, elasticity * scatter, 0) ** 2
    return float(np.sqrt(variance.mean()))
