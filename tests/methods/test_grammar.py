"""One grammar: a range, a condition and a constant mean the same, in Excel's spelling and in Python's."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import write
from hypothesis import given
from hypothesis import strategies as st

import beamproof
from beamproof.methods.typed.on_tables import calculate, holds
from beamproof.methods.typeset import equations
from beamproof.report.figures.equations import typeset
from beamproof.report.language import local_latex, speaking
from beamproof.study.folder import Study

TABLE = """specimen,series,b [mm],d [mm],a_d,rho_v [%],r [%],mix,V_test [kN]
A,O'Neil,200,300,1,0,35,再生（A）,100
B,Li,200,400,2.5,0.7,70,C30/37,120
C,Li,250,500,4,0.35,100,d & <k> 5%,140
"""
OWN = {"r": {"unit": "%"}, "mix": {"unit": "text"}}


def study_with(folder, formula="b*d", description=(), **keys):
    write(folder / "data/raw/t.yaml", json.dumps({"quantities": OWN} | dict(description)))
    entry = {"formula": formula, "predicts": "V_test", "independent": True} | keys
    write(folder / "study.yaml", json.dumps({"formulas": {"shear.typed": entry}}))
    return write(folder / "data/raw/t.csv", TABLE)


@pytest.mark.parametrize(
    ("condition", "names"),
    [
        ("a_d^2 < 9", "AB"),
        ("-a_d**2 > -9", "AB"),
        ("a_d < 2**2**0.5 + --1", "AB"),
        ("r <= 70%", "AB"),
        ("r = 0.7 and rho_v >= 0.7%", "B"),
        ("r > 0.7", "C"),
        ("not a_d == 1 and d != 500", "B"),
        ("NOT(OR(a_d = 1, d <> 400))", "B"),
        ("not rho_v", "A"),
        ("b*d > 100_000  # large", "C"),
        ("MIN(a_d，3) ≥ 2.5", "BC"),
        ("series == \"O'Neil\" or mix = 'C30/37'", "AB"),
        ("series == 'O\\'Neil'", "A"),
        ("mix = “再生（A）”", "A"),
        ("SQRT(a_d - 2) <> 0", "BC"),
        ("a_d < 2 or SQRT(a_d - 2) < 1", "AB"),
    ],
)
def test_a_range_and_a_condition_choose_the_same_beams(tmp_path, condition, names):
    table = study_with(tmp_path, valid=condition)
    assert (
        "".join(beamproof.evaluate(table, "shear.typed", study=tmp_path).query("status == 'ok'")["specimen"]) == names
    )
    study_with(tmp_path, description={"exclusions": [{"where": condition, "reason": "chosen"}]})
    assert "".join(beamproof.read_table(table).query("excluded == 'chosen'")["specimen"]) == names


def test_a_constant_takes_excels_functions(tmp_path):
    table = study_with(tmp_path, description={"constants": {"h": "=d + MAX(40, d*10%) + 2^2"}})
    assert list(beamproof.read_table(table)["h"]) == [344, 444, 554]


NUMBERS = st.recursive(
    st.sampled_from(["b", "d", "1.5", "2.0"]),
    lambda parts: st.tuples(parts, st.sampled_from(["+", "-", "*", "/", "*-", "**2+", "**-1*"]), parts).map("".join),
    max_leaves=4,
)
CONDITIONS = st.recursive(
    st.tuples(NUMBERS, st.sampled_from(["<", ">"]), NUMBERS).map("{0[0]}{0[1]}0.01+{0[2]}".format),
    lambda parts: (
        st.tuples(parts, st.sampled_from([" and ", " or "]), parts).map("".join)
        | parts.map("not {}".format)
        | parts.map("({})".format)
    ),
    max_leaves=4,
)


@given(CONDITIONS)
def test_a_condition_in_pythons_spelling_is_pythons(condition):
    beams = pd.DataFrame({"b": [2.3, 0.4], "d": [0.7, 3.1]})
    assert list(holds(condition, beams)) == [eval(condition, beam) for beam in beams.to_dict("records")]


def test_the_fifteenth_digit_still_counts():
    assert calculate("IF(0.1 + 0.2 = 0.3, 1, 0) + IF(9.99999999999998 < 9.99999999999999, 10, 0)", {}) == 11


def test_a_python_range_holds_at_its_end():
    method = beamproof.method("shear.ended", predicts="V_test", valid={"a_d": (None, 0.7)})(lambda b: b)
    assert method.valid["a_d ≤ 0.7"](np.array([70 * 0.01, 0.7001])).tolist() == [True, False]


def test_a_condition_without_a_value_chooses_no_branch(tmp_path):
    table = study_with(tmp_path, "IF(SQRT(a_d-2) < 1, 1, 2)*b*d")
    with pytest.raises(beamproof.InputError, match=r"for 1 specimen.*A \(row 2\)"):
        beamproof.evaluate(table, "shear.typed", study=tmp_path)
    study_with(tmp_path, "IF(AND(a_d > 2, SQRT(a_d-2) < 1), 1, 2)*b*d")
    assert list(beamproof.evaluate(table, "shear.typed", study=tmp_path)["predicted"]) == [120, 80, 250]


def test_a_text_stays_text_in_an_equation(tmp_path):
    study_with(tmp_path, 'IF(NOT(mix = "C30/37"), 1, IF(mix = "d & <k> 5%", 2, 3))*b*d')
    (line,) = equations(Study(tmp_path).methods["shear.typed"])
    with speaking("zh"):
        line = local_latex(line)
    assert r"\neq \text{“C30/37”}" in line and "“d ＆ ＜k＞ 5％”" in line and typeset(line)[1] == ""
