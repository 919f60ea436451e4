"""The steps of a curve are one test, however many there are."""

import numpy as np
import pytest
from generated import generated_curves
from helpers import write
from workbooks import filled, table_of

import beamproof
from beamproof.analysis.pool.pooling import pool_of
from beamproof.methods.catalogue import built_in
from beamproof.screening.screen import read_dataset

ACI = "deflection.aci318_19"


def table_of_curves(beams, steps):
    specimens, readings = generated_curves(beams, steps)
    return readings.merge(specimens)


def test_steps_are_no_repeats_of_each_other(tmp_path):
    curves = table_of_curves(3, 200)
    held = curves.loc[curves.index.repeat(2)]  # the load was held for two readings
    findings = read_dataset(write(tmp_path / "t.csv", held.to_csv(index=False))).findings
    assert {one.check for one in findings} <= {"impossible_value", "failure_mode", "flexural_capacity"}


def test_real_curves_get_no_flag(databases, cli):
    assert "flagged" not in cli("evaluate", databases / "bmcs_curves.csv").err


def test_the_same_curves_in_two_tables_count_once(tmp_path):
    curves = table_of_curves(2, 60)
    curves = curves.loc[curves.index.repeat(2)].query("`F [kN]` > 0")
    tables = {"whole": curves, "part": curves[:100]}
    pool = pool_of(
        [read_dataset(write(tmp_path / f"{name}.csv", one.to_csv(index=False))) for name, one in tables.items()]
    )
    assert (pool.specimens["test"].nunique(), pool.specimens["identity"].nunique()) == (len(curves), 2)


def test_a_loggers_curve_gives_the_figures_of_all_its_steps(tmp_path):
    curves = table_of_curves(2, 3000)
    curves.loc[[1001, 1502, 2003], "w_max_test [mm]"] = [0.1, 0.15, 0.2]
    path = write(tmp_path / "t.csv", curves.to_csv(index=False))
    every = beamproof.read_table(path).query("F > 0 and excluded == ''")
    assert len(every) > 5990
    cracking = 1.5 * 0.62 * every["fc_cyl"] ** 0.5 * every["b"] * every["h"] ** 2 / 6 / (every["a"] / 2)
    every = every[every["F"].between(cracking, 0.8 * every.groupby("specimen")["F"].transform("max"))]
    method = built_in()[ACI]
    ratios = every["delta_test"] / method(
        **{name: every[name] for name in method.inputs if name in every and name != "Ec"}
    )
    for given in (path, beamproof.read_table(path)):
        used = beamproof.evaluate(given, [ACI, "crack_width.gb50010_2010"]).dropna(subset="ratio")
        steps = used.query("method == @ACI and status != 'excluded'")["ratio"]
        assert len(steps) == pytest.approx(len(every) / 12, rel=0.05) and len(used.query("method != @ACI")) == 3
        assert steps.mean() == pytest.approx(np.mean(ratios), rel=0.01)
        assert steps.std() == pytest.approx(np.std(ratios), rel=0.05)


@pytest.mark.parametrize(
    ("readings", "left_out"),
    [
        ([(20, 1), (40, 2.5), (60, 4), (40, 3.1), (20, 2), (40, 3), (60, 4.1), (80, 6)], [3.1, 2, 3]),
        ([(20, 1), (60, 4), (20, 2), (60, 4.6), (20, 2.2), (60, 4.8), (80, 6)], [2, 4.6, 2.2, 4.8]),
        ([(20, 1), (60, 4), (80, 6), (40, 2.55)], []),  # a forgotten step, typed last
        ([(80, 6), (60, 4), (40, 2.5), (20, 1)], []),  # sorted downward
        ([(20, 1), (40, 2.5), (39.5, 2.7), (80, 6)], []),  # it creeps while the load is held
    ],
)
def test_steps_after_an_unloading_are_left_out(tmp_path, readings, left_out):
    steps = [{"specimen": "L1", "F": F, "delta_test": delta} for F, delta in readings]
    table = table_of(filled(tmp_path, steps=steps))
    assert list(table["delta_test"][table["excluded"] != ""]) == left_out


def test_an_accent_typed_in_two_ways_is_one_beam(tmp_path):
    curves = table_of_curves(1, 6).assign(specimen=["Pe\u0301", *["P\u00e9"] * 5])
    assert beamproof.read_table(write(tmp_path / "t.csv", curves.to_csv(index=False)))["specimen"].nunique() == 1
