"""What the commands and the report say of the columns that were not read. The tests are generated."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import write
from sheets import CASES
from studies import Run, own

from beamproof.analysis.prediction import unread_columns as unread

SHARE = "Replacement (%)"


def beams(effect, count=16, seed=0):
    """V = b·d·exp(−effect·share), with a scatter of 4 %."""
    random = np.random.default_rng(seed)
    table = pd.DataFrame({"specimen": [f"B{i}" for i in range(count)], "b [mm]": random.uniform(150, 300, count)})
    table["d [mm]"], table[SHARE] = 400, np.resize([0, 30, 70, 100], count)
    table["V_test [kN]"] = 0.4 * table["b [mm]"] * np.exp(random.normal(0, 0.04, count) - effect * table[SHARE] / 100)
    return table


def test_a_dependence_is_said_by_its_header(tmp_path, cli):
    tests = beams(0.4).assign(**{"Slump": np.arange(16) % 3, "P2": lambda t: 2 * t["V_test [kN]"]})
    run = Run(tmp_path, own("a"), tests=tests)
    (found,) = unread.dependences(*run.results.evaluated[0])
    assert found.about.header == SHARE and (found.low, found.high) == pytest.approx((1, np.exp(-0.4)), abs=0.04)
    assert f"depend on the column '{SHARE}'" in run.findings
    said = cli("evaluate", tmp_path / "data/raw/tests.csv", "--study", tmp_path, "--method", "shear.own_a").err
    assert f"depend on column D '{SHARE}'" in said


def test_the_authors_own_ratio_explains_nothing(tmp_path):
    tests = beams(0.4).rename(columns={SHARE: "w/c"})
    tests["V_test/VGB"] = tests["V_test [kN]"] / tests["b [mm]"] / 0.3
    found = unread.dependences(*Run(tmp_path, own("a"), tests=tests).results.evaluated[0])
    assert [one.about.header for one in found] == ["w/c"]


def test_a_dependence_on_words(tmp_path):
    tests = beams(0.4).replace({SHARE: {0: "wet", 30: "wet", 70: "dry", 100: "dry"}})
    assert SHARE in Run(tmp_path, own("a"), tests=tests).findings


def test_the_test_is_that_of_statsmodels_and_seldom_fires_by_chance():
    fired = []
    for seed in range(300):
        random = np.random.default_rng(seed)
        column, logs = pd.Series(random.permutation(12) + 1.0), pd.Series(random.normal(0, 0.2, 12))
        logs += 0.05 * column * (seed % 2)
        fired.append(unread._ends(logs, column) is not None)
        assert fired[-1] == (sm.OLS(logs, sm.add_constant(column)).fit().f_pvalue < 0.01)
    assert np.mean(fired[::2]) <= 0.03 and np.mean(fired[1::2]) > 0.3


def test_columns_of_stress_and_members_not_covered_are_named(tmp_path):
    tests = pd.read_csv(CASES / "unknown/frp_bars.csv").assign(Year=2001)
    findings = Run(tmp_path, own("a"), tests=tests).findings
    assert "'ffu [MPa]' in tests" in findings and "Year" not in findings
    assert "without a term for FRP bars are applied beyond their range" in findings


def test_an_own_variable_serves_subsets_trends_and_plots(tmp_path):
    write(tmp_path / "data/raw/tests.yaml", f"quantities: {{r: {{unit: '%'}}}}\ncolumns: {{r: {SHARE}}}")
    run = Run(tmp_path, own("a"), "{methods: ['*.own_*'], subsets: {recycled: r > 0.5}}", tests=beams(0.4))
    assert run["trends"].set_index("input").loc["r", "slope"].mean() == pytest.approx(-0.004, abs=0.0006)
    assert set(run["summary"].query("subset == 'recycled'")["n"]) == {8}
    assert "depend on the column" in run.findings and run.block("shear_trends").panels[0]["x_label"].endswith("[%]")
    with_a_term = Run(tmp_path, own("a", "b * d * np.exp(-0.4 * r)", "b, d, r"), tests=beams(0.4))
    assert "depend on the column" not in with_a_term.findings
