"""The claims of Wang and Gong 1990. Each check's docstring is its topic in the audit."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.basics.notes import Note, later, note_in
from beamproof.methods.base import Method, Result
from beamproof.methods.cracking.wang1990 import (
    inferred_tensile_strength,
    neutral_axis,
    wang1990,
    wang1990_printed,
    wang1990_theory,
)
from beamproof.papers.claims import (
    COV_N,
    DIFFERS,
    MEAN,
    NOT_CLAIMED,
    OUR_RECONSTRUCTION,
    YES,
    ClaimRow,
    Claims,
    at,
    in_table,
    population_cov,
    propagated,
    quotient,
)
from beamproof.papers.wang1990.analysis import RangeRow
from beamproof.reading.dataset import as_arrays
from beamproof.vocabulary.table import parameters

INFERRED, INFERRED_BASIS = 0.01, Note("1 % allowed for the inferred b·ft")
NEEDED = "b h h_top h_opening h_bottom w_opening l0 l0_h fc_cube As As_top Es M_cr_test"


def _beams(claims: Claims) -> tuple[pd.DataFrame, pd.DataFrame]:
    printed = claims.printed("wang1990_table2")
    beams = claims.specimens(["db"], printed["specimen"], NEEDED)
    beams["M"] = beams["M_cr_test"] / 1e6
    beams["gamma"] = beams["M_cr_test"] / (
        inferred_tensile_strength(beams["fc_cube"]) * beams["b"] * beams["h"] ** 2 / 6
    )
    return beams, printed


def _run(method: Method, beams: pd.DataFrame) -> Result:
    return work(method, gather(method, as_arrays(beams)).values, len(beams))


def _column(claims: Claims, method: Method, key: str, name: Note, with_ratios: bool = True) -> list[ClaimRow]:
    """Returns the rows that rest on our own calculation of the column. The printed ratios need checking only once."""
    beams, printed = _beams(claims)
    ours = []
    moments = _run(method, beams).value / 1e6
    for row, moment, measured in zip(printed.to_dict("records"), moments, beams["M"], strict=True):
        here = partial(in_table, 2, specimen=row["specimen"])
        ours.append(
            claims.number(
                here(Note("Mcr by {what} [kN·m]", what=name)), row[key], moment, INFERRED * moment, INFERRED_BASIS
            )
        )
        if with_ratios:
            figures = [f"{measured:.1f}", row[key]]
            claims.from_printed(here(Note("test/printed {what}", what=name)), row[f"{key}_ratio"], quotient, figures)
    ratios = beams["M"].to_numpy() / moments
    statistics: list[tuple[str, Note, Callable[[np.ndarray], Any]]] = [
        ("mean", MEAN, np.mean),
        ("cov", COV_N, population_cov),
    ]
    for suffix, label, statistic in statistics:
        stated = claims.statement(f"{key}_{suffix}")
        value, slack = propagated(statistic, ratios, INFERRED * ratios)
        ours.append(
            claims.number(
                in_table(2, Note("{statistic} of test/{what}", statistic=label, what=name)),
                stated,
                value,
                slack,
                INFERRED_BASIS,
            )
        )
        if with_ratios:
            claim = in_table(2, Note("{statistic} of the printed ratios to {what}", statistic=label, what=name))
            claims.from_printed(claim, stated, statistic, printed[f"{key}_ratio"])
    return ours


def regression(claims: Claims) -> None:
    """Eqs. 13 and 14"""
    for row in _column(claims, wang1990, "eq14", Note("eq. 14")):
        row.basis = OUR_RECONSTRUCTION  # one factor was inferred, so the agreement from beam to beam is still evidence
        if row.verdict == DIFFERS or note_in(row.claim, MEAN.kind):
            row.is_no_evidence(OUR_RECONSTRUCTION, Note("it rests on our b·ft, which is inferred from this column"))
    beams, _ = _beams(claims)
    predicted, gamma = _run(wang1990, beams).steps["γ"], beams["gamma"].to_numpy()

    def correlation(values: np.ndarray) -> float:
        return np.corrcoef(values, predicted)[0, 1]

    def f_statistic(values: np.ndarray) -> float:  # three predictors
        return correlation(values) ** 2 / 3 / ((1 - correlation(values) ** 2) / (len(values) - 4))

    for key, statistic in (("R", correlation), ("F", f_statistic)):
        value, slack = propagated(statistic, gamma, INFERRED * gamma)
        claims.number(at(Note("Eq. {n}", n=13), key), claims.statement(f"eq13_{key}"), value, slack, INFERRED_BASIS)


def theory(claims: Claims) -> None:
    """The theory, eqs. 9 to 11"""
    derived = Note("eq. 11 is damaged, so this is our own derivation from the stated assumptions")
    for row in _column(claims, wang1990_theory, "theory", Note("the theory")):
        row.is_no_evidence(OUR_RECONSTRUCTION, derived)
    beams, _ = _beams(claims)
    steps = _run(wang1990_theory, beams).steps
    gap = np.abs(_run(wang1990_printed, beams).steps["xL [mm]"] - steps["xL [mm]"]).max()
    reason = Note("eq. 9 is damaged: equilibrium puts the factor 2 on the steel term under the root, not on (hu − x)²")
    claims.words(
        Note("Eq. 9 solves the equilibrium above it"),
        YES,
        Note("xL is off by up to {gap:.0f} mm", gap=gap),
        gap < 0.5,
        reason,
    )
    negative = list(beams.index[steps["xL [mm]"] < 0])
    claims.words(
        at("2.2.1", Note("the bottom chord's stress block is a trapezoid")),
        Note("all beams"),
        Note("xL < 0 for {names}", names=negative) if negative else Note("all beams"),
        not negative,
        Note("a trapezoid needs xL ≥ 0"),
    ).is_no_evidence(OUR_RECONSTRUCTION, derived)
    claims.not_checkable(
        at("2.2.4", Note("the mean plasticity factor α")),
        claims.statement("alpha"),
        Note("the measured strains are not given"),
    )


def theory_as_printed(claims: Claims) -> None:
    """Eqs. 9 and 11 as printed"""
    mended = Note("it rests on our mending of eqs. 8 and 11, and on our b·ft and depths of the bars")
    for row in _column(claims, wang1990_printed, "theory", Note("eqs. 9 and 11 as printed"), with_ratios=False):
        row.is_no_evidence(OUR_RECONSTRUCTION, mended)
    beams, printed = _beams(claims)
    ours, theirs = _run(wang1990_printed, beams).value / 1e6, printed["theory"].to_numpy(dtype=float)
    times, r = ours / theirs, np.corrcoef(ours, theirs)[0, 1]
    claims.words(
        in_table(2, Note("eqs. 9 and 11 as printed, over the theory column")),
        "1",
        f"{times.min():.2f}–{times.max():.2f}, r = {r:.2f}",
        np.allclose(times, 1, rtol=INFERRED),
        INFERRED_BASIS,
    ).is_no_evidence(OUR_RECONSTRUCTION, Note("our reading of the damaged equations is not tuned to this column"))


def neutral_axis_line(claims: Claims) -> None:
    """Eqs. 6 to 8 and 12"""
    from statsmodels.regression.linear_model import OLS  # slow to load, and most steps fit nothing

    beams, _ = _beams(claims)
    top, opening, bottom, h, b = (beams[name].to_numpy() for name in ("h_top", "h_opening", "h_bottom", "h", "b"))
    design = np.column_stack([np.ones(len(h)), top / h])
    figures: dict[str, Callable[[np.ndarray], Any]] = {
        "intercept": lambda x: OLS(x / h, design).fit().params[0],
        "slope": lambda x: OLS(x / h, design).fit().params[1],
        "R": lambda x: np.corrcoef(top / h, x / h)[0, 1],
    }
    # Eq. 8 as printed does not agree in its dimensions, so here the width does not cancel.
    S, D = b * (top**3 + bottom**3) / 12, top / 2 + opening + bottom / 2
    I0 = b * top * bottom / (top + bottom) * D**2
    K = ((S * I0 - D * b * top**2) / ((2 * S + D * b * top**2) * I0) + 1 - top / h) * top / h
    damaged = (2 * (1 - K) * S * (bottom / (top + bottom) * D + top / 2) + K * (I0 + S) * top) / (2 * (K * I0 + S))
    mended, as_printed = (
        later("Eq. 12: {coefficient}, with eq. 8 mended"),
        later("Eq. 12: {coefficient}, with eq. 8 as printed"),
    )
    for reading, x in ((mended, neutral_axis(top, opening, bottom)[1]), (as_printed, damaged)):
        for key, figure in figures.items():
            value, slack = propagated(figure, x, 0.5)
            claim = Note(reading, coefficient=key)
            row = claims.number(
                claim,
                claims.statement(f"eq12_{key}"),
                value,
                slack,
                Note("x taken to the mm"),
                Note("eq. 8 is damaged"),
            )
            if reading == mended:
                row.is_no_evidence(OUR_RECONSTRUCTION, Note("we mended eq. 8 so as to match these three figures"))


def solid_beams(claims: Claims) -> None:
    """Solid beams, eqs. 15 and 16"""
    c = wang1990.coefficients
    factor = c["c0"] / 1.04 * (1 + c["c1"] / 2) * (1 + c["c2"] / 2)
    claims.number(Note("Eq. 15: the factor, from eq. 13 without an opening"), claims.statement("eq15_factor"), factor)
    claims.number(
        at("2.3.2", Note("the factor on hL/h, from eq. 13")),
        claims.statement("eq15_chord_term"),
        1.5 * c["c2"],
        cause=Note("1.27 is damaged: its decimal point is misplaced"),
    )
    for key, label in (("mean", MEAN), ("cov", Note("cov"))):
        claims.not_checkable(
            Note("2.3.2: {what} of 100 solid beams", what=label),
            claims.statement(f"solid_{key}"),
            Note("the beams are not listed"),
        )


def limits(claims: Claims) -> None:
    """Limits on the opening"""
    beams, _ = _beams(claims)
    inside = np.all([rule(*(beams[name] for name in parameters(rule))) for rule in wang1990.valid.values()], axis=0)
    outside = list(beams.index[~inside])
    claims.words(
        at("3.2", Note("the tests lie within the recommended limits")),
        Note("implied"),
        Note("outside: {names}", names=outside or Note("none")),
        inside.all(),
        Note("each beam against the four limits"),
    ).is_no_evidence(
        NOT_CLAIMED, Note("the limits are advice for design; the paper does not say that its tests keep them")
    )


def range_analysis(claims: Claims) -> None:
    """Range analysis of the L9 design"""
    beams, _ = _beams(claims)
    # In the paper's order of influence.
    factors = {Note("hL"): "h_bottom", Note("hh"): "h_opening", Note("steel"): "As", Note("l/h"): "l0_h"}
    moments, gammas = (
        {label: np.ptp(beams.groupby(name)[column].mean()) for label, name in factors.items()}
        for column in ("M", "gamma")
    )
    for label, name in factors.items():
        levels = ", ".join(f"{level:g}" for level in sorted(set(beams[name])))
        claims.rows.append(
            RangeRow(factor=label, levels=levels, range_moment=moments[label], range_gamma=gammas[label])
        )
    for label, sizes in ((Note("the cracking moment"), moments), (Note("γ"), gammas)):
        order = sorted(sizes, key=sizes.__getitem__, reverse=True)
        ranges = [Note("{name} {value:.3g}", name=factor, value=sizes[factor]) for factor in order]
        claims.words(
            at("1.2", Note("order of influence on {what}", what=label)),
            Note("{items: > }", items=list(factors)),
            Note("{items: > }", items=order),
            order == list(factors),
            Note("ranges of the level means: {items}; the paper may mean either the moment or γ", items=ranges),
        )


CHECKS = (neutral_axis_line, regression, theory, theory_as_printed, solid_beams, limits, range_analysis)
