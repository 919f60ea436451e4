"""The claims of Shi, Wang and Wang 2013. Each check's docstring is its topic in the audit."""

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import counted, evaluate
from beamproof.basics.notes import Note
from beamproof.methods.catalogue import built_in
from beamproof.methods.shear.shi2013 import PSI, shi2013
from beamproof.papers.claims import FROM_TO, MEAN, YES, Claims, at, conclusion, in_table, quotient

NO_BEAMS = Note("the paper does not list its beams; fill data/raw/shi2013.csv to check this")
STATISTICS = {"mean": MEAN, "sd": Note("SD"), "cov": Note("CoV"), "min": Note("minimum"), "max": Note("maximum")}
BINS = [Note("below 0.6"), Note(FROM_TO, low=0.6, high=0.8), Note(FROM_TO, low=0.8, high=1.15), Note("above 1.15")]


def derivation(claims: Claims) -> None:
    """Eqs. 15 to 24"""
    span = 4.0  # L/xn for a shear span of 2h, with xn = h/2
    printed, root = np.sqrt(span**2 + 1) - span, np.sqrt(span**2 / 4 + 1) - span / 2
    solves = bool(np.isclose(printed, 1 / (span + printed)))
    claims.words(
        Note("Eq. 19 solves the equation above it: tan θ for L = 2h"),
        f"{printed:.4f}",
        f"{root:.4f}",
        solves,
        Note("eq. 19 is damaged: the root has L/(2·xn) where our text has L/xn"),
    )
    beam = {"b": 1.0, "h": 1 / 0.9, "a": 2.0, "fc_prism": 30.0, "rho_v": 1 / 400, "fyv": 400.0}
    share = float(shi2013.work(**beam).steps["truss [N]"]) * np.tan(PSI)
    reason = Note("eq. 22 adds the shear of the tie and of the strut, which eq. 15 calls one force; kept as published")
    claims.words(
        Note("Eq. 24 counts the truss once: its share over that of eq. 15, for fc = 30 MPa"),
        "1",
        f"{share:.3f}",
        bool(np.isclose(share, 1)),
        reason,
    )


def printed_figures(claims: Claims) -> None:
    """The printed statistics among themselves"""
    for row in claims.printed("shi2013_statistics").to_dict("records"):
        claims.from_printed(
            Note("{method}: CoV is SD/mean", method=row["method"]), row["cov"], quotient, [row["sd"], row["mean"]]
        )
    bins = claims.printed("shi2013_table1")
    counts = bins["count"].astype(int)
    claims.number(in_table(1, Note("the counts add up to the number of beams")), claims.statement("n"), counts.sum())
    for name, count, percent in zip(BINS, counts, bins["percent"], strict=True):
        claims.number(in_table(1, Note("share {what} [%]", what=name)), percent, 100 * count / counts.sum())
    claims.number(
        at("5.1", Note("share below 1.15 [%]")),
        claims.statement("percent_below_1.15"),
        100 * counts[:-1].sum() / counts.sum(),
    )


def _ratios(claims: Claims, ids: list[str]) -> pd.DataFrame:
    """Calculated/test, as the paper has it, a column per method."""
    if "shi2013" not in claims.datasets:
        return pd.DataFrame(columns=ids, dtype=float)
    predictions = counted(evaluate(claims.datasets["shi2013"], [built_in()[id] for id in ids])[0])
    return 1 / predictions.pivot(index="row", columns="method", values="ratio").reindex(columns=ids)


def beams(claims: Claims) -> None:
    """The 136 beams"""
    printed = claims.printed("shi2013_statistics").set_index("method")
    ratios = _ratios(claims, list(printed.index))
    for id, row in printed.iterrows():
        own = ratios[id].dropna()
        found = {"mean": own.mean(), "sd": own.std(), "cov": own.std() / own.mean(), "min": own.min(), "max": own.max()}
        for key, label in STATISTICS.items():
            _compare(
                claims,
                Note("{method}: {what} of calculated/test", method=id, what=label),
                row[key],
                found[key],
                len(own),
            )
    own = ratios["shear.shi2013"].dropna()
    counts = [(own < 0.6).sum(), own.between(0.6, 0.8, "left").sum(), own.between(0.8, 1.15).sum(), (own > 1.15).sum()]
    for name, stated, count in zip(BINS, claims.printed("shi2013_table1")["count"], counts, strict=True):
        _compare(claims, in_table(1, Note("beams with calculated/test {what}", what=name)), stated, count, len(own))

    shared = ratios.dropna()
    mean, cov = shared.mean(), shared.std() / shared.mean()
    for claim, lower, higher, measure, label in (
        (
            conclusion(2, Note("the truss-arch model scatters less than GB 50010")),
            "shear.shi2013",
            "shear.gb50010_2010",
            cov,
            STATISTICS["cov"],
        ),
        (
            conclusion(4, Note("ACI 318-08 is more conservative than GB 50010")),
            "shear.aci318_08",
            "shear.gb50010_2010",
            mean,
            MEAN,
        ),
    ):
        if len(shared) < 2:
            claims.not_checkable(claim, YES, NO_BEAMS)
        else:
            recomputed = Note("{value:.3f} against {other:.3f}", value=measure[lower], other=measure[higher])
            claims.words(
                claim,
                YES,
                recomputed,
                measure[lower] < measure[higher],
                Note("{what} of calculated/test, {n} beams", what=label, n=len(shared)),
            )
    reason = Note(
        "the paper gives no figure for it; the shear chapter tests it on the shear tests of the study that are in range"
    )
    claims.not_checkable(Note("Conclusions 1 and 3: GB 50010 is unsafe above C40 and for ρ·fyv > 4 MPa"), YES, reason)


def _compare(claims: Claims, claim: Note, printed: str, value: float, n: int) -> None:
    if n < 2:
        claims.not_checkable(claim, printed, NO_BEAMS)
    else:
        claims.number(
            claim,
            printed,
            value,
            cause=Note(
                "computed on the {n} beams of shi2013.csv, against the paper's {all}", n=n, all=claims.statement("n")
            ),
        )


CHECKS = (derivation, printed_figures, beams)
