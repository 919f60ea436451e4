"""The moment at which the tension bars first yield."""

from beamproof.vocabulary.quantity import ONSET, Quantity
from beamproof.vocabulary.statics import moments_from
from beamproof.vocabulary.subjects import Subject

YIELD_MOMENT = Subject(
    key="yield_moment",
    title="Yield moment",
    chapter=25,
    result="M_y_test",
    quantities=(
        Quantity("M_y_test", "kN·m", "yield moment", (3e5, 5e10), measured=True, kind=ONSET, asked="flexure"),
        Quantity(
            "P_y",
            "kN",
            "total load on a simple span when the bars yield",
            (2e3, 4e7),
            may_be_zero=True,
            measured=True,
            kind=ONSET,
            asked="flexure",
        ),
    ),
    derivations=moments_from("P_y", "M_y_test", "P_y·a/2"),
    inputs=("rho_l", "d", "fc_cyl", "fy"),
    harmless_flags=("flagged.flexure",),
    caution="The formula gives the first yield of the bars. A yield load read from the bend of a curve may be higher.",
)
