"""A study that a release stored runs in every later one, and gives the figures that it gave."""

import shutil

import pandas as pd
import pytest
from helpers import ROOT, command, result

STORED = ROOT / "tests/stored"
FIGURES = {"predicted", "n", "mean", "cov", "estimate", "ci_low", "ci_high", "factor_on_average"}
INTERVAL = ["ci_low", "ci_high"]
FULL = "method == 'shear.own_full'"
ON_GB_FLEXURE = "method in ('flexure.gb50010_2010', 'own.本文公式')"
NAMED = "method == 'shear.own_named'"
OLDEST = ("b9ae44b", "4c70082", "b644108")
# Figures that a later release corrected: in which releases and table, in which rows, and which columns.
CORRECTED = [
    # An interval now counts effective series, and unknown series give none.
    (["b9ae44b"], "fits", "dataset != 'generated_book'", INTERVAL),
    # The interval of a multiplier may not reach below zero.
    (["4c70082"], "fits", "fit == 'first.own_crack'", INTERVAL),
    # A factor whose interval spans more than twentyfold is withheld.
    (["4c70082"], "calibration", f"(factor_on_average < 0.15 and subset == 'narrow') or {FULL}", ["factor_on_average"]),
    # The written coefficients of these two are not their fit. One was held out by refits that took tests outside its
    # range; and both mixed their refit's predictions of training tests with the written formula's of the others.
    (["4c70082"], "held_out", FULL, ["predicted"]),
    (["b644108"], "held_out", FULL, ["predicted"]),
    (["b644108"], "calibration", FULL, ["factor_on_average"]),
    (["b644108"], "overview", f"{FULL} or method == 'shear.own_named'", ["mean", "cov"]),
    # Hanger bars lowered GB's moment, and with it the formula that builds on it.
    (["workbook"], "predictions", ON_GB_FLEXURE, ["predicted"]),
    (["workbook"], "held_out", ON_GB_FLEXURE, ["predicted"]),
    (["workbook"], "overview", ON_GB_FLEXURE, ["mean", "cov"]),
    (["workbook"], "new_tests", ON_GB_FLEXURE, ["n", "mean"]),
    (["workbook"], "fits", "fit == 'own.本文公式'", ["estimate", *INTERVAL]),
    (["workbook"], "crossvalidation", "fit == 'own.本文公式'", ["mean", "cov"]),
    # A refit takes the tests in range.
    (OLDEST, "fits", "fit in ('robust', 'shear.own_full')", ["estimate", *INTERVAL]),
    (OLDEST, "crossvalidation", "fit in ('robust', 'shear.own_full')", ["n", "mean", "cov"]),
    # A plain multiplier has the interval of its logarithm.
    (OLDEST, "fits", "fit in ('shear.own_bare', 'shear.own_elsewhere', 'first.own_crack')", INTERVAL),
    (["workbook", "workbook2"], "fits", "fit in ('gap.plain', 'own.Limited')", INTERVAL),
    # Written coefficients that are not the fit are judged on other tests alone.
    (OLDEST, "held_out", NAMED, ["predicted"]),
    (OLDEST, "calibration", NAMED, ["factor_on_average"]),
    (OLDEST, "overview", f"{FULL} or {NAMED}", ["n"]),
]
# Rows that a run no longer makes: a formula is refitted once, and has one held-out figure.
ON_EACH_DATASET = "(dataset != 'all' and fit in ('shear.own_bare', 'shear.own_elsewhere', 'shear.own_full'))"
ON_EACH_DATASET += " or fit == 'shear.own_named'"
WITHDRAWN = [
    (OLDEST, "fits", ON_EACH_DATASET),
    (OLDEST, "crossvalidation", f"{ON_EACH_DATASET} or scheme == 'by_specimen'"),
    (["formulas"], "crossvalidation", "scheme == 'by_specimen'"),
]


@pytest.mark.parametrize("release", sorted(path.name for path in STORED.iterdir() if path.is_dir()))
@pytest.mark.slow
def test_a_stored_study_gives_its_tables(release, tmp_path):
    study, gave = shutil.copytree(STORED / release / "study", tmp_path / "study"), STORED / release / "gave"
    command("run", study, "--", "tables", "latex")  # the report is worded, but not drawn
    for line in (gave / "columns.txt").read_text().splitlines():
        name, columns = line.split(": ")
        assert name.startswith("fair_") or set(columns.split(",")) <= set(result(study, name)), name  # those have gone
    for path in gave.glob("*.csv"):
        then = pd.read_csv(path)
        if path.stem == "calibration":  # φ is now lowered for the worst member, after the step that gave these
            then = then.rename(columns={"factor": "factor_on_average"})
        for rows in [rows for releases, table, rows in WITHDRAWN if release in releases and table == path.stem]:
            then = then[~then.eval(rows)].reset_index(drop=True)
        keys = [column for column in then if column not in FIGURES]
        now = then[keys].merge(result(study, path.stem)[list(then)], how="left", on=keys, indicator=True)
        assert set(now.pop("_merge")) == {"both"}, path.stem
        for releases, table, rows, columns in CORRECTED:
            if release in releases and table == path.stem:
                now.loc[then.eval(rows), columns] = then[columns]
        pd.testing.assert_frame_equal(now[list(then)], then, check_dtype=False, rtol=1e-4, obj=path.stem)
