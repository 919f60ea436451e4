"""The table to quote, and what the others say of themselves."""

import numpy as np
import openpyxl
import pytest
from known import beams_with, one, scattered, worded
from studies import Run, own

from beamproof.report.formats.exports import write_tables


def test_the_errors_by_hand(tmp_path):
    """Predicted 100, 200 and 300 kN; measured 110, 180 and 330. The fourth lies outside the range."""
    beams = beams_with([1.1, 0.9, 1.1, 3], b=[250.0, 500, 750, 900])
    row = one(Run(tmp_path, own("a", options="valid={'b': (None, 800)}"), tests=beams)["overview"])
    assert row[["subset", "n", "series", "unit"]].tolist() == ["all", 3, 1, "kN"]
    expected = [1.03333, 0.111745, np.sqrt(1400 / 3), 20, (1 / 11 + 1 / 9 + 1 / 11) / 3, 1 - 1400 / 25266.67]
    assert row[["mean", "cov", "rmse", "mae", "mape", "r2"]].tolist() == pytest.approx(expected, rel=1e-5)


def test_a_verdict_is_the_leading_group_and_whom_it_beats(tmp_path):
    ratios, series = scattered(12, 10, 0.05, 0.1)
    bodies = {"a": "1", "b": "1 + 0.01 * np.sin(b)", "high": "1.45 + 0.01 * np.cos(b)", "wide": "1 + 0.4 * np.sin(b)"}
    methods = "".join(own(name, f"({body}) * b * d") for name, body in bodies.items())
    table = Run(tmp_path, methods, tests=beams_with(ratios, series))["ranking"].set_index("method")
    table = table.rename(lambda id: id.removeprefix("shear.own_"))
    assert table["standing"].to_dict() == {"a": "leads", "b": "leads", "high": "overestimates", "wide": "behind"}
    assert set(table.loc[["a", "b"], "beats"]) == {"shear.own_wide"}


def test_the_other_tables_say_what_they_hold(tmp_path):
    ratios, series = scattered(6, 5)
    beams = beams_with(ratios, series, d=np.tile([400.0, 400, 500, 500, 700], 6), fc_cyl=30 + np.arange(30))
    fitted = own("a", "k * b * d", options="fitted_to='first', valid={'d': (None, 600)}", coefficients="k=1.2")
    exported = Run(tmp_path, fitted + own("b"), first=beams, second=beams[:10]).exported
    tables = worded(exported)
    note = one(tables["summary"], dataset="first", subset="all", method="shear.own_a")["note"]
    assert "6 of these tests lie outside" in note and "fitted to these tests" in note and "repeats" not in note
    assert (
        "10 tests of this dataset are repeats"
        in one(tables["summary"], dataset="second", subset="all", method="shear.own_b")["note"]
    )
    marks = (tables["predictions"][["training_test", "copy"]] == "yes").groupby(tables["predictions"]["dataset"]).sum()
    assert marks.to_numpy().tolist() == [[30, 0], [10, 20]]
    write_tables(exported, tmp_path / "out")
    workbook = openpyxl.load_workbook(tmp_path / "out/results.xlsx")
    assert workbook.sheetnames[:2] == ["contents", "overview"]
    assert [name for name, _ in list(workbook["contents"].values)[1:]] == workbook.sheetnames[1:]
