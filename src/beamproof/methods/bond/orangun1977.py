"""Orangun, Jirsa and Breen 1977."""

import numpy as np

from beamproof.methods.base import Result, Unconfirmed, method
from beamproof.methods.bond.ranges import RIBBED_STEEL
from beamproof.vocabulary.table import Array


@method(
    "bond.orangun1977",
    label="Orangun et al. 1977",
    predicts="tau_test",
    source="Orangun, Jirsa and Breen 1977",
    reference="orangun1977",
    equation=r"\tau = 0.083 \left[<c0> + <c1> \min\left(\frac{c}{d_b},\, 2.5\right) + <c2> \frac{d_b}{l_a}"
    r" + \min\left(\frac{A_{tr} f_{yt}}{3.447\, s\, d_b},\, 3\right)\right] \sqrt{f'_c}",
    valid=RIBBED_STEEL
    | {
        "no transverse steel, or its area and strength known": lambda confined, A_tr, fyv: (
            (confined == "no") | (A_tr * fyv > 0)
        )
    },
    assumes={"A_tr": 0.0, "s_tr": np.nan, "fyv": 0.0},
    free=[],
    verified=Unconfirmed(
        "Unconfirmed: the constant and the cap of the transverse term, and the cap on c/db. The rest was read "
        "in Table 1 of Int. J. Concr. Struct. Mater., doi 10.1186/s40069-022-00536-6. Hand-worked cases."
    ),
)
def orangun1977(
    fc_cyl: Array, db: Array, la_db: Array, cover: Array, A_tr: Array, s_tr: Array, fyv: Array,
    *, c0: float = 1.2, c1: float = 3, c2: float = 50,
) -> Result:  # fmt: skip
    """A regression on splitting failures, with one leg of the stirrups to each bar. 0.083 converts √psi to √MPa,
    and 3.447 MPa is 500 psi."""
    transverse = np.where(A_tr * fyv > 0, np.minimum(A_tr * fyv / (3.447 * s_tr * db), 3), 0)
    bracket = c0 + c1 * np.minimum(cover / db, 2.5) + c2 / la_db + transverse
    governs = {"splitting": True, "c/db ≤ 2.5": cover / db > 2.5, "transverse term ≤ 3": transverse == 3}
    return Result(0.083 * bracket * np.sqrt(fc_cyl), governs, {"transverse term": transverse, "τ/√f'c in psi": bracket})
