"""Results that are no resistances, beams with FRP bars beside others, and users who had the new names first. All
values are generated."""

import numpy as np
import pandas as pd
import pytest
from helpers import write
from known import beams_with, cov, one, scattered
from studies import Run, own

from beamproof.basics.errors import InputError

BEAMS, LOADS = 6, [0, 60, 90, 120, 150]
SHARES = 1.3 * scattered(BEAMS, len(LOADS), 0.05, 0.03)[0].reshape(BEAMS, -1)
LINEAR = "F / (4000 * b)"


def curves(result="w_max_test"):
    rows = [
        {"specimen": f"G{beam}", "F [kN]": F, f"{result} [mm]": SHARES[beam, step] * F / (4 * (200 + 10 * beam))}
        | (
            {"b [mm]": 200 + 10 * beam, "h [mm]": 450, "d [mm]": 410, "bars": "3C20", "a [mm]": 1400}
            if not step
            else {}
        )
        for beam in range(BEAMS)
        for step, F in enumerate(LOADS)
    ]
    return pd.DataFrame(rows).assign(series="Generated", **{"fc_cyl [MPa]": 38, "fy [MPa]": 400})


@pytest.mark.parametrize("result", ["w_max_test", "slip"])
def test_a_width_counts_beams_is_unsafe_when_too_small_and_gets_no_factor(tmp_path, result):
    if result == "slip":
        write(tmp_path / "data/raw/t.yaml", "quantities: {slip: {unit: mm, measured: true, kind: curve}}")
    methods = own("low", LINEAR, "F, b", predicts=result) + own("high", f"2 * {LINEAR}", "F, b", predicts=result)
    run = Run(tmp_path, methods, t=curves(result))
    low, ratios = one(run["overview"], method="shear.own_low"), SHARES[:, 1:].ravel()
    assert (low["n"], low["rows"], low["mean"], low["cov"]) == pytest.approx((BEAMS, 24, ratios.mean(), cov(ratios)))
    assert dict(run["ranking"][["method", "standing"]].values) == {
        "shear.own_high": "leads",
        "shear.own_low": "underestimates",
    }
    (table,) = [table.name for table in run.document.tables() if table.name.endswith("_comparison")]
    assert list(run.shown(table)["Underestimated"]) == ["0 %", "100 %"]
    assert run["calibration"].empty and run["design_values"].empty and "Design factor" not in run.text
    assert "(6 beams" in run.findings and "Unconservative on average: shear.own_low" in run.findings
    assert any("measured_curves" in getattr(block, "name", "") for block in run.document.body)


def test_the_steps_of_a_beam_are_held_out_together(tmp_path):
    formula = f"{{formula: 'k*{LINEAR}', fit: {{k: 1}}, predicts: w_max_test}}"
    run = Run(tmp_path, settings=f"methods: ['*.mine']\nformulas: {{crack_width.mine: {formula}}}", t=curves())
    logs = np.log(SHARES[:, 1:])
    expected = [np.exp(logs[beam] - np.delete(logs, beam, axis=0).mean()) for beam in range(BEAMS)]
    assert list(run["held_out"]["ratio"]) == pytest.approx(np.ravel(expected))
    assert "fitted to 6 tests" in run.findings and list(run["fit_summary"]["n"]) == [BEAMS]


def test_the_report_says_that_a_mean_comes_from_a_characteristic_width(tmp_path):
    run = Run(tmp_path, settings="methods: ['mean_crack_width.*']", t=curves("w_mean_test"))
    assert len(run["overview"]) == 4 and "give only characteristic widths" in run.findings


def steel_and_frp():
    steel, series = scattered(6, 5, 0.05, 0.05)
    both = {"a": 1200.0, "rho_v": 0.0, "rho_l": 0.01, "fc_cyl": 30.0}
    frp = beams_with(0.5 * steel[:25], series[:25] + 10, "F", Ef=5e4, **both)
    return steel, {"steel": beams_with(steel, series, **both), "frp": frp}


def test_frp_and_steel_bars_are_never_pooled(tmp_path):
    steel, tables = steel_and_frp()
    covers_both = "valid={'any bars': lambda bar_material: bar_material != ''}"
    methods = own("both", "k * b * d", options=covers_both, coefficients="k=1.0") + own(
        "steel", "k * b * d", coefficients="k=1.0"
    )
    run = Run(tmp_path, methods, "methods: ['*.own_*', shear.aci440_15]", **tables)
    counts = {(row.subset, row.method.partition(".")[2]): row.n for row in run["overview"].itertuples()}
    of_steel = {(name, id): 30 for name in ("a/d ≥ 2, no stirrups", "steel bars") for id in ("own_both", "own_steel")}
    of_frp = {
        (name, id): 25 for name in ("FRP bars, a/d ≥ 2.5, no stirrups", "FRP bars") for id in ("own_both", "aci440_15")
    }
    assert counts == of_steel | of_frp | {("all", "own_steel"): 30, ("all", "aci440_15"): 25}
    assert list(run["fits"].query("dataset == 'all'")["estimate"]) == pytest.approx([np.exp(np.log(steel).mean())] * 2)
    for table in ("calibration", "design_values", "design_values", "model_factors", "ranking", "ranking"):
        assert run[table]["n"].max() == 30, table
    assert "without a term" not in run.findings


def test_a_fitted_formula_says_which_bars_it_leaves_out(tmp_path):
    formula = "{formula: k*b*d, fit: {k: 1}, predicts: V_test, valid: \"bar_material != 'steel' or b > 0\"}"
    tables = steel_and_frp()[1]
    tables["steel"]["bar_material"] = "steel"
    run = Run(tmp_path, settings=f"methods: [shear.mine]\nformulas: {{shear.mine: {formula}}}", **tables)
    assert "fitted to 30 tests" in run.findings and "25 tests of the rarer kind are left out" in run.findings


def test_a_formula_for_frp_bars_is_not_for_beams_of_unstated_bars(tmp_path):
    formula = "{formula: k*b*d, fit: {k: 1}, predicts: V_test, valid: \"bar_material = 'frp'\"}"
    run = Run(tmp_path, settings=f"methods: [shear.mine]\nformulas: {{shear.mine: {formula}}}", **steel_and_frp()[1])
    statuses = run.exported["predictions"].groupby("dataset")["status"].agg(set)
    assert dict(statuses) == {"frp": {"ok"}, "steel": {"outside_range"}} and "fitted to 25 tests" in run.findings


def test_tables_of_steel_beams_hear_nothing_of_the_frp_codes(tmp_path):
    run = Run(tmp_path, settings="methods: ['shear.*']", t=steel_and_frp()[1]["steel"])
    assert "shear.aci440_15" not in {*run["coverage"]["method"], *run.exported["predictions"]["method"]}


def test_a_users_own_names_take_the_place_of_new_ones(tmp_path):
    ratios, series = scattered(6, 4)
    beams = beams_with(ratios, series, h=450.0).assign(**{"Ef [days]": 7, "bars": "3C20", "fc_cyl [MPa]": 30})
    beams["w_max_test [mm]"] = ratios * 0.07
    write(tmp_path / "data/raw/t.yaml", "quantities: {Ef: {unit: days}, w_max_test: {unit: mm, measured: true}}")
    methods = own("x", "Ef / 100", "Ef", predicts="w_max_test").replace("shear.own_x", "crack_width.frosch")
    formulas = "{shear.aci440_15: {formula: s_bars*b*d, fit: {s_bars: 1}, predicts: V_test}, "
    formulas += "crack_width.twice: {formula: 2*crack_width.frosch, independent: true}}"
    run = Run(tmp_path, methods, f"methods: ['crack_width.*', shear.aci440_15]\nformulas: {formulas}", t=beams)
    means = dict(run["overview"].query("subset == 'all'")[["method", "mean"]].values)
    assert means.keys() == {"crack_width.frosch", "crack_width.twice", "shear.aci440_15"}
    assert [means["crack_width.frosch"], 2 * means["crack_width.twice"]] == pytest.approx([ratios.mean()] * 2)
    assert "crack_width.frosch" in set(run["calibration"]["method"])  # a declared result is a resistance, as it was


def test_an_id_of_the_first_release_stays_taken(tmp_path):
    with pytest.raises(InputError, match="is taken"):
        Run(tmp_path, own("x").replace("own_x", "zsutty"), t=beams_with([1, 1.1]))
