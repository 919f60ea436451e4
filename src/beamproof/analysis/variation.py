"""How much a prediction scatters because strengths and sizes do."""

import numpy as np

from beamproof.analysis.evaluation import gather, work
from beamproof.analysis.sample import Sample
from beamproof.methods.base import Method
from beamproof.study.settings import Variation
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS


def scatter_from_variables(method: Method, sample: Sample, positions: np.ndarray, variation: Variation) -> float:
    """Vrt: the basic variables' scatter through the formula's derivatives, as a root mean square over the specimens."""
    variables = [  # each moves the inputs that follow from it, with these exponents
        (variation.concrete, dict.fromkeys(CONCRETE_STRENGTHS, 1.0) | {"ft": 0.55}),
        (variation.steel, dict.fromkeys(("fy", "fyv", "fyh", "rho_fyv"), 1.0)),
        (variation.width, {"b": 1.0} | dict.fromkeys(("rho_l", "rho_v", "rho_h", "rho_fyv"), -1.0)),
        (variation.depth, {"d": 1.0, "h": 1.0, "rho_l": -1.0, "a_d": -1.0, "l0_h": -1.0}),
    ]
    values, step = gather(method, sample.table).at(positions), 1.001
    centre = work(method, values, len(positions)).value
    variance = np.zeros(len(positions))
    for scatter, exponents in variables:
        moved = values | {name: values[name] * step**power for name, power in exponents.items() if name in values}
        elasticity = np.log(work(method, moved, len(positions)).value / centre) / np.log(step)
        # A specimen that sits on a jump of a code formula has no derivative.
        variance += np.where(np.abs(elasticity) < 10, elasticity * scatter, 0) ** 2
    return float(np.sqrt(variance.mean()))
