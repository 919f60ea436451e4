"""The claims of Zhang, Li and Jiang 2016. Each check's docstring is its topic in the audit."""

from functools import partial

import numpy as np
import pandas as pd

from beamproof.basics.notes import Note, later
from beamproof.methods.crack_angle.zhang2016 import LEVER_ARM, fixed_angle, minimum_angle
from beamproof.papers.claims import (
    COV_N,
    FROM_TO,
    MEAN,
    NOT_CLAIMED,
    Claims,
    in_section,
    in_table,
    population_cov,
    propagated,
    rounding,
)

SIDES = {"left": Note("left"), "right": Note("right")}


def _angle(beam: pd.Series, uncertain: np.ndarray) -> float:
    rho_l, rho_v, lever_arm = uncertain
    c1 = minimum_angle.coefficients["c1"] * lever_arm / LEVER_ARM
    return minimum_angle(d=beam["d"], a=beam["a"], rho_l=rho_l, rho_v=rho_v, fc_cyl=beam["fc_cyl"], c1=c1)


def crack_angles(claims: Claims) -> None:
    """Crack angles, Table 1"""
    printed = claims.printed("zhang2016_table1").set_index("specimen")
    beams = claims.specimens(["hb", "sb"], printed.index, "d a rho_l rho_v fc_cyl theta_left theta_right")
    angles = printed["calculated"].astype(float)
    for name, beam in beams.iterrows():
        value, slack = propagated(partial(_angle, beam), [beam["rho_l"], beam["rho_v"], LEVER_ARM], [5e-5, 5e-5, -0.07])
        basis = Note("those of the steel ratios, and an unstated γs anywhere from 0.8 to 0.9")
        claims.number(
            in_table(1, Note("angle by eq. 7 [°]"), name),
            printed.loc[name, "calculated"],
            value,
            slack,
            basis,
            Note("the printed angle does not follow from this beam's data"),
        )
        for side in SIDES:
            ratio, measured = printed.loc[name, f"{side}_ratio"], beam[f"theta_{side}"]
            fitting = angles[(measured / angles - float(ratio)).abs() <= rounding(ratio)]
            kind = later("it was computed with {name}'s printed angle, {angle:g}°")
            cause = Note(kind, name=fitting.index[0], angle=fitting.iloc[0]) if len(fitting) else ""
            slack = measured / angles[name] ** 2 * rounding(printed.loc[name, "calculated"])
            claims.number(
                in_table(1, Note("test/printed angle, {side}", side=SIDES[side]), name),
                ratio,
                measured / angles[name],
                slack,
                Note("those of the angle"),
                cause,
            )
    for side in SIDES:
        ratios = printed[f"{side}_ratio"]
        claims.from_printed(
            in_table(1, Note("mean of the printed ratios, {side}", side=SIDES[side])),
            claims.statement(f"{side}_mean"),
            np.mean,
            ratios,
        )
        claims.from_printed(
            in_table(1, Note("CoV (divisor n) of the printed ratios, {side}", side=SIDES[side])),
            claims.statement(f"{side}_cov"),
            population_cov,
            ratios,
        )


def equal_steel(claims: Claims) -> None:
    """The fixed angle, eq. 14"""
    claims.number(
        in_section(3, Note("eq. 14 for equal steel ratios [°]")), "45", fixed_angle(rho_l=0.01, rho_v=0.01, fc_cyl=30)
    )


def deflections(claims: Claims) -> None:
    """Deflections, Table 2"""
    printed = claims.printed("zhang2016_table2").set_index("specimen")
    for name, ratios in printed.items():
        claims.not_checkable(
            in_table(2, Note("the {n} ratios", n=len(ratios)), name),
            Note(FROM_TO, low=ratios.min(), high=ratios.max()),
            Note("h0, Fu and the measured curves are not in the paper"),
        )
        cause = Note("it does not follow from the column above it")
        claims.from_printed(in_table(2, MEAN, name), claims.statement(f"{name}_mean"), np.mean, ratios, cause)
        claims.from_printed(in_table(2, COV_N, name), claims.statement(f"{name}_cov"), population_cov, ratios, cause)
    values = printed.astype(float)
    for label, measure in (
        (Note("bias"), (values.mean() - 1).abs()),
        (Note("scatter"), values.std(ddof=0) / values.mean()),
    ):
        order = measure.sort_values()
        figures = [f"{name} {value:.3f}" for name, value in order.items()]
        row = claims.words(
            Note("Conclusion 2, higher accuracy: the least {what}", what=label),
            "zhang2016",
            order.index[0],
            order.index[0] == "zhang2016",
            Note("from the printed ratios: {items}", items=figures),
        )
        if label == Note("scatter"):
            row.is_no_evidence(
                NOT_CLAIMED, Note("the paper claims higher accuracy, not the least scatter ({items})", items=figures)
            )


CHECKS = (crack_angles, equal_steel, deflections)
