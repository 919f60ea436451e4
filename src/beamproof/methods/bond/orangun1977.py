"""Orangun, Jirsa and Breen 1977."""

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.bond.ranges import RIBBED_STEEL, UNCONFINED
from beamproof.vocabulary.table import Array


@method(
    "bond.orangun1977",
    predicts="tau_test",
    source="Orangun, Jirsa and Breen 1977",
    reference="orangun1977",
    equation=r"\tau = 0.083 \left(<c0> + <c1> \frac{c}{d_b} + <c2> \frac{d_b}{l_a}\right) \sqrt{f'_c}",
    valid=RIBBED_STEEL | UNCONFINED | {"cover_db": (None, 2.5)},
    free=[],
    verified="Read in Table 1 of Int. J. Concr. Struct. Mater., doi 10.1186/s40069-022-00536-6. The limit on c/db "
    "is unconfirmed, so it only flags. Hand-worked case.",
)
def orangun1977(
    fc_cyl: Array, db: Array, la_db: Array, cover: Array, *, c0: float = 1.2, c1: float = 3, c2: float = 50
) -> Result:
    """A regression on splitting failures, without its term for transverse steel; 0.083 converts √psi to √MPa."""
    bracket = c0 + c1 * cover / db + c2 / la_db
    return Result(0.083 * bracket * np.sqrt(fc_cyl), {"splitting": True}, {"τ/√f'c in psi": bracket})
