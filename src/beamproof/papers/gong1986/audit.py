"""The claims of Gong and Liu 1986. Each check's docstring is its topic in the audit."""

from functools import partial

import numpy as np
import pandas as pd

from beamproof.basics.notes import Note, later
from beamproof.methods.bond import gong1986 as paper
from beamproof.papers.claims import (
    DIFFERS,
    FROM_TO,
    MEAN,
    NOT_CLAIMED,
    OUR_RECONSTRUCTION,
    Claims,
    conclusion,
    in_section,
    in_table,
    quotient,
)
from beamproof.papers.gong1986.tables import BARS, TABLE_7_YIELD, TABLE_9

NEEDED = "bar_surface db la la_db cover ft fc_cube fy As sigma_s tau_test A_tr s_tr"
FT_ROUNDING, FT_BASIS = 0.05, Note("those of ft in Table 1")
# Section 2: beams 120 mm wide, spanning 1350 mm, with a/h0 = 0.82.
WIDTH, EFFECTIVE_DEPTH = 120, 1350 / 2 / 0.82
YIELD_ALLOWANCE = 0.05
SIMPLE, REAL = Note("c/d = 1 and no stirrups"), Note("the real cover and stirrups")
STATISTICS, DISAGREE = {"min": Note("min"), "max": Note("max"), "mean": MEAN}, later("the text and Table {n} disagree")


def _pulled_out(claims: Claims) -> tuple[pd.DataFrame, pd.DataFrame]:
    printed = claims.printed("gong1986_tables3to5").set_index("specimen")
    return claims.specimens(["iii_m"], printed.index, NEEDED), printed


def bond_tables(claims: Claims) -> None:
    """Bond strengths, Tables 3 and 4"""
    beams, printed = _pulled_out(claims)
    arrays = {name: beams[name].to_numpy() for name in paper.gong1986_cover.inputs}
    beams["real"] = paper.gong1986_cover(**arrays, factor=1.0)
    beams["simple"] = paper.gong1986_pullout(arrays["bar_surface"], arrays["la_db"], arrays["ft"])
    for name, beam in beams.iterrows():
        row = printed.loc[name]
        here = partial(in_table, row["table"], specimen=name)
        for key, reading in (("simple", SIMPLE), ("real", REAL)):
            slack = beam[key] * FT_ROUNDING / beam["ft"]
            claims.number(
                here(Note("τu with {what} [MPa]", what=reading)),
                row["calculated"],
                beam[key],
                slack,
                FT_BASIS,
                Note("the paper evidently took c/d = 1 and no stirrups"),
            )
        per_stress = beam["db"] / (4 * beam["la"])
        claims.number(
            here(Note("test τu by eq. 1 from Table 6 [MPa]")),
            f"{beam['tau_test']:.1f}",
            beam["sigma_s"] * per_stress,
            0.5 * per_stress,
            Note("those of the bar stress"),
            Note("Table 6's bar stress does not give it, and the paper names no other"),
        )
        claims.from_printed(
            here(Note("test/calculated")), row["ratio"], quotient, [f"{beam['tau_test']:.1f}", row["calculated"]]
        )
    for table, rows in printed.groupby("table"):
        claims.from_printed(
            in_table(table, Note("mean of the printed ratios")),
            claims.statement(f"table{table}_mean"),
            np.mean,
            rows["ratio"],
        )

    factor = claims.statement("factor")
    simple, real = ((beams["tau_test"] / beams[key]).mean() for key in ("simple", "real"))
    for reading, mean in ((SIMPLE, simple), (REAL, real)):
        claim = claims.words(
            Note("Eqs. 4 and 6: the factor is on the safe side, with {what}", what=reading),
            factor,
            f"{mean:.3f}",
            float(factor) <= mean,
            Note("the factor against the mean of test/pull-out law"),
        )
        if reading == REAL:
            claim.is_no_evidence(NOT_CLAIMED, Note("the paper sets the factor against its own Tables 3 and 4"))
    claims.number(
        conclusion(2, Note("loss of bond against pull-out tests [%]")),
        claims.statement("loss_percent"),
        100 * (1 - simple),
    ).is_no_evidence(NOT_CLAIMED, Note("the paper says 'about 15 %', and that it allows for scatter"))
    claims.not_checkable(
        Note("Table 2 and conclusion 1: plain bars bond as in pull-out tests"),
        "",
        Note("Table 2 is missing from the text"),
    )


def rib_forms(claims: Claims) -> None:
    """Crescent against spiral ribs, Table 5"""
    beams, printed = _pulled_out(claims)
    for name, beam in beams.iterrows():
        claims.from_printed(
            in_table(5, Note("τu/ft"), name),
            printed.loc[name, "tau_per_ft"],
            quotient,
            [f"{beam['tau_test']:.1f}", f"{beam['ft']:.1f}"],
        )
    pairs = printed[printed["spiral_partner"] != ""]
    for name, row in pairs.iterrows():
        claims.from_printed(
            in_table(5, Note("crescent/spiral"), name),
            row["crescent_per_spiral"],
            quotient,
            [row["tau_per_ft"], printed.loc[row["spiral_partner"], "tau_per_ft"]],
        )
    claims.from_printed(
        in_table(5, Note("mean of crescent/spiral")),
        claims.statement("table5_mean"),
        np.mean,
        pairs["crescent_per_spiral"],
    )
    losses = 100 * (1 - pairs["crescent_per_spiral"].astype(float))
    low, high = claims.statement("crescent_loss_min"), claims.statement("crescent_loss_max")
    claims.words(
        conclusion(3, Note("crescent ribs bond less than spiral ribs [%]")),
        Note(FROM_TO, low=low, high=high),
        f"{losses.mean():.0f}",
        float(low) <= losses.mean() <= float(high),
        Note("the mean of three pairs, which run from {low:.0f} to {high:.0f} %", low=losses.min(), high=losses.max()),
    )


def specimen_tables(claims: Claims) -> None:
    """The specimens, Tables 1 and 6"""
    printed = claims.printed("gong1986_tables1and6").set_index("specimen")
    beams = claims.specimens(["iii_m"], printed.index, NEEDED)
    for name, beam in beams.iterrows():
        row, ratio = printed.loc[name], 100 * beam["As"] / (WIDTH * EFFECTIVE_DEPTH)
        claims.number(
            in_table(1, Note("la/d"), name),
            f"{beam['la_db']:.0f}",
            beam["la"] / beam["db"],
            cause=Note("la and la/d disagree"),
        )
        claims.number(
            in_table(1, Note("steel ratio [%]"), name),
            row["steel_ratio"],
            ratio,
            ratio * 0.005 / 0.82,
            Note("those of a/h0"),
        )
        claims.number(
            in_table(1, Note("ft = 0.26·fcu^(2/3) [MPa]"), name),
            f"{beam['ft']:.1f}",
            paper.tensile_strength(beam["fc_cube"]),
        ).is_no_evidence(NOT_CLAIMED, Note("the paper states this rule for eq. 7, not for Table 1"))
        implied = 100 * beam["sigma_s"] / float(row["share_of_yield"])
        claims.number(
            in_table(6, Note("bar stress/yield [%]"), name),
            row["share_of_yield"],
            100 * beam["sigma_s"] / beam["fy"],
            50 / beam["fy"],
            Note("those of the bar stress"),
            Note(
                "Table 6 implies fy = {implied:.0f} MPa, and Table 1 gives {given:g}", implied=implied, given=beam["fy"]
            ),
            finding="Tables 1 and 6 disagree on the yield strengths",
        )
    for key, value in (("min", beams["fc_cube"].min()), ("max", beams["fc_cube"].max())):
        claims.number(
            in_section(2, Note("{what} cube strength [MPa]", what=STATISTICS[key])),
            claims.statement(f"cube_{key}"),
            value,
            cause=Note(DISAGREE, n=1),
        )


def critical_beams(claims: Claims) -> None:
    """Critical anchorage length of two beams, eq. 7"""
    for name, beam in claims.specimens(["iii_m"], ["III-M-2", "III-M-6"], NEEDED).iterrows():
        length, longer = paper.critical_length(
            beam["bar_surface"], beam["sigma_s"], beam["ft"] - np.array([0, FT_ROUNDING])
        )
        claims.number(
            Note("Section 4, {name}: critical la/d at Table 6's yield stress", name=name),
            claims.statement(f"critical_{name}"),
            length,
            longer - length,
            FT_BASIS,
        )


def length_tables(claims: Claims) -> None:
    """Anchorage lengths, Tables 7 to 9"""
    table = claims.printed("gong1986_table7")
    lengths = []
    for row in table.to_dict("records"):
        fy = TABLE_7_YIELD[row["bar_surface"]]
        length = float(paper.critical_length(row["bar_surface"], fy, paper.tensile_strength(float(row["grade"]))))
        slipped = float(row["deep_beam"]) < length / 5
        lengths.append(float(row["deep_beam"]) * (10 if slipped else 1))
        claim = claims.number(
            Note("Table 7, {bars}, C{grade}: critical la/d", bars=BARS[row["bar_surface"]], grade=row["grade"]),
            row["deep_beam"],
            length,
            YIELD_ALLOWANCE * length,
            Note("5 % allowed for the assumed fy = {fy:g} MPa", fy=fy),
            Note("damaged: the decimal point is misplaced, read {value:g}; ours has an assumed fy", value=lengths[-1]),
        )
        if not slipped:
            claim.basis = OUR_RECONSTRUCTION
            if claim.verdict == DIFFERS:
                claim.is_no_evidence(
                    OUR_RECONSTRUCTION, Note("the paper states no fy, and the one that we assume does not fit here")
                )

    deep, ordinary, surface = (
        np.array(lengths),
        table["ordinary"].astype(float).to_numpy(),
        table["bar_surface"].to_numpy(),
    )
    gaps = {
        "plain": (Note("plain bars, ordinary less deep beam"), (ordinary - deep)[surface == "plain"]),
        "ribbed": (Note("ribbed bars, deep beam less ordinary"), (deep - ordinary)[surface != "plain"]),
        "crescent": (Note("crescent less spiral ribs"), deep[surface == "crescent"] - deep[surface == "spiral"]),
    }
    for key, (label, values) in gaps.items():
        for statistic in ("min", "max", "mean"):
            claims.number(
                in_section(4, Note("{what} la/d of {bars}", what=STATISTICS[statistic], bars=label)),
                claims.statement(f"{key}_{statistic}"),
                getattr(values, statistic)(),
                cause=Note(DISAGREE, n=7),
            )
    claims.number(
        Note("Table 9, spiral ribs, C25: design la/d"),
        claims.statement("table9_spiral_C25"),
        TABLE_9["crescent, grade II"]["C25"] - 5,
        cause=Note("crescent ribs take five diameters more, by the text; the figure is damaged, its digits swapped"),
    )
    claims.not_checkable(
        Note("Tables 8 and 9: design anchorage lengths"),
        Note("look-up values"),
        Note("the reliability analysis behind them is not given"),
    )


CHECKS = (bond_tables, rib_forms, specimen_tables, critical_beams, length_tables)
