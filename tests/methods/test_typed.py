"""Typed formulas: their values against hand calculations and Python's arithmetic, their equations, and their slips."""

import json
from math import atan, degrees, exp, log, pi, sin, sqrt

import numpy as np
import pytest
from helpers import write
from hypothesis import given
from hypothesis import strategies as st

import beamproof
from beamproof.basics.errors import InputError
from beamproof.methods.typed.arithmetic import Calculation
from beamproof.methods.typed.meaning import NUMBER, Meaning
from beamproof.methods.typed.parsing import parse
from beamproof.methods.typeset import equations
from beamproof.report.figures.equations import typeset
from beamproof.study.folder import Study
from beamproof.vocabulary.quantities import QUANTITIES

BEAM = {"b": 200.0, "d": 400.0, "a_d": 2.5, "rho_v": 0.002, "loading": "point"}


def typed(folder, formula, **keys):
    entry = {"formula": formula, "predicts": "V_test"} | keys
    write(folder / "study.yaml", json.dumps({"formulas": {"shear.typed": entry}}, ensure_ascii=False))
    study = Study(folder)
    study.check()
    return study.methods["shear.typed"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=1.75/(MIN(a_d,3)+1)*b*d", 40000),
        ("＝１．７５／（min（a_d，３）＋１）×b·d", 40000),
        ("0。5*【b − 100】÷[2]", 25),
        ("b-d/4/2*3+1e2", 150),
        ("b - a_d^2 + 2^-1 + d**0.5 + a_d² + 2³", 228.5),
        ("-(a_d^2) + (-a_d)^2 + (2^3)^2 - 2^(1^2) + -3*-b", 662),
        ("Sqrt(b)*exp(1)+LN(d)+log10(1000)+ABS(-2)+POWER(2,3)", sqrt(200) * exp(1) + log(400) + 13),
        ("MAX(1,b,3)+MIN(d,b,7)+PI()+π", 207 + 2 * pi),
        ("SIN(RADIANS(30))+COT(PI()/4)+DEGREES(ATAN(1/a_d))+SIN(1)", 1.5 + degrees(atan(0.4)) + sin(1)),
        ("IF(rho_v>=0.2%,1,2)+IF(1<a_d<2,10,20)+IF(OR(b≠200,d≤400),100,200)+IF(b=200 and d<>400,1000,2000)", 2121),
        ('IF(loading="uniform",1,IF(loading=“point”,2,3))', 2),
    ],
)
def test_values_and_that_each_can_be_typeset(tmp_path, formula, expected):
    method = typed(tmp_path, formula)
    assert method(**{name: BEAM[name] for name in method.inputs}) == pytest.approx(expected, rel=1e-12)
    (line,) = equations(method)
    assert typeset(line)[1] == ""


def joined(parts):
    bracketed = parts.map("({})".format)
    return st.one_of(
        st.tuples(parts, st.sampled_from("+-*/"), parts).map("".join),
        st.tuples(bracketed, st.sampled_from(["^2", "^3"])).map("({0[0]}{0[1]})".format),
        bracketed.map("(-{})".format),
    )


@given(st.recursive(st.sampled_from(["b", "d", "1.5", "7.0"]), joined, max_leaves=8))
def test_arithmetic_is_pythons(formula):
    values = {"b": np.float64(2.3), "d": np.float64(0.7)}
    with np.errstate(all="ignore"):
        try:
            expected = eval(formula.replace("^", "**"), values)
        except ZeroDivisionError:
            return
        assert Calculation(formula, values, {}).value(parse(formula)) == pytest.approx(expected, nan_ok=True)


@given(st.lists(st.sampled_from([*'()+-*/^,=<%"².;1b ', "IF(", "AND(", " or ", "shear.x", "PI"]), max_size=12))
def test_any_text_is_read_or_its_slip_is_placed(words):
    text = "".join(words)
    try:
        tree = parse(text)
        Meaning(text, QUANTITIES, (), lambda _: "").check(tree, NUMBER)
    except InputError as error:
        assert "▶" in str(error)
    else:
        with np.errstate(all="ignore"):
            assert np.asarray(Calculation(text, BEAM, {}).value(tree)).dtype == float


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("EXP(▶-b^2)", "Excel reads -x^2 as (-x)^2"),
        ("b^2▶^3", "(x^y)^z"),
        ("b*▶log(d)", "Write LOG10 or LN"),
        ("2▶b", "Write * for a product"),
        ("▶b(d+1)", "write b*(…)"),
        ("0▶,17*b", "Write 0.5, not 0,5"),
        ("▶SQRT(0,5)", "SQRT takes 1 value(s), not 2"),
        ("MIN(b▶;d)", "Put a comma"),
        ("(b+d▶", "a closing bracket is missing"),
        ("b+d▶)", "closes nothing"),
        ("b*▶", "a number or a name is missing"),
        ("▶SQR(b)", "Did you mean 'SQRT'?"),
        ("b*▶pi", "needs its brackets"),
        ("b*▶fcu", "Did you mean 'fc_cube'?"),
        ("b*▶k", "List a coefficient under 'fit'"),
        ("0.9*▶V_test", "is a test result"),
        ("▶V=b*d", "without 'V ='"),
        ("b*(▶a_d<2)", "a condition as IF"),
        ("IF(▶b,1,2)", "Compare it with something"),
        ("b*▶loading", "this is a text"),
        ('IF(loading=▶"unifrom",1,2)', "is one of: point, uniform"),
        ("IF(rho_l>▶1.5,b,d)", "Did you mean 1.5%?"),
        ("IF(▶0.5<=rho_v,b,d)", "Did you mean 0.5%?"),
        ("b*COS(▶45)", "takes radians"),
        ("2*▶shear.shi2031", "Did you mean 'shear.shi2013'?"),
        ("shear.shi2013(▶kt=1)", "has no coefficient 'kt'"),
        ("shear.shi2013(▶1+b)", "For a product"),
        ("▶1e999*b", "limit of 1e308"),
        ('▶__import__("os")', "is no function"),
        ("(" * 31 + "▶b" + ")" * 31, "limit of 30 levels"),
        ("b+" * 402 + "b▶", "more than 400 operations"),
        ("▶MEDIAN(1,a_d,3)", "MEDIAN is a function of Excel that beamproof lacks"),
        ("▶ifs(b>1,2)", "IFS is a function of Excel"),
    ],
    ids=lambda value: value[:20],
)
def test_a_slip_is_named_with_its_place(tmp_path, marked, message):
    with pytest.raises(InputError) as raised:
        typed(tmp_path, marked.replace("▶", ""))
    said = str(raised.value)
    assert said.startswith(f"study.yaml: formulas: shear.typed: formula: at character {marked.index('▶') + 1}: ")
    assert message in said and said.endswith(marked)


@pytest.mark.parametrize(
    ("formula", "keys", "message"),
    [
        ("k*b", {"fit": {"k": 1, "k2": 0}}, "fit: 'k2' is not in the formula"),
        ("a+b*d", {"fit": {"a": 1}}, "fit: 'a' is a quantity: shear span"),
        ("k*b", {"fit": ["k"]}, "a starting value"),
        ("k*b", {"fit": {"k": 1}, "independent": True}, "both fitted by each run and independent"),
        ("k*b", {"fit": {"k": 1}, "in_range": False}, "it is fitted where it is judged"),
        ("k*b", {"fit": {"k": 1}, "where": "dd > 1"}, "'dd', which is no quantity"),
        ("k*b", {"fit": {"k": 1}, "datasets": ["nowhere"]}, "there is no dataset 'nowhere'"),
        ("b", {"where": "d > 1"}, "is an option of a fit"),
        ("b", {"predicts": ""}, "predicts: say which test result it predicts, such as V_test"),
        ("b", {"valid": "d < 600 and ad < 2"}, "valid: at character 13: 'ad' is no quantity"),
        ("b", {"valid": "V_test > 0"}, "is a test result"),
        ("b", {"valid": "d"}, "where a condition is needed"),
        ("2*shear.typed", {}, "in a circle"),
    ],
)
def test_other_slips(tmp_path, formula, keys, message):
    with pytest.raises(InputError, match=r"^study\.yaml: ") as raised:
        typed(tmp_path, formula, **keys)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("formula", "values", "latex"),
    [
        ("flexure.gb50010_2010*(k1-k2*a_d)", [1.1, -0.07],
         r"V = M_{u,0} \cdot \left(1.1 + 0.07 \cdot \left(a/d\right)\right)"),
        ("shear.shi2013(k_truss=k1)*d^k2", [0.4, -0.2], r"V = V_{0}\left(k_{truss} = 0.4\right) \cdot {d}^{-0.2}"),
        ("b-(k1-d)/k2^2", [3, -2], r"V = b - \frac{3 - d}{{(-2)}^{2}}"),
    ],
)  # fmt: skip
def test_an_equation_has_the_fitted_values_and_never_the_starting_ones(tmp_path, formula, values, latex):
    method = typed(tmp_path, formula, fit={"k1": 77, "k2": 88})
    assert equations(method, dict(zip(("k1", "k2"), values, strict=True))) == [latex]
    assert "k_{1}" in equations(method)[0] and "77" not in equations(method)[0]


def test_it_takes_over_the_result_the_assumptions_and_the_range_of_its_method(tmp_path):
    beam = {"b": 200, "h": 450, "d": 400, "a": 800, "fc_cube": 40, "rho_v": 0.002, "fyv": 300}
    code = beamproof.predict(beam, "shear.gb50010_2010_deep").iloc[0]

    def predicted(formula, changes=(), **keys):
        (tmp_path / "data/raw").mkdir(parents=True, exist_ok=True)
        typed(tmp_path, formula, predicts="", **keys)
        with pytest.warns(UserWarning, match="has not been run"):
            return beamproof.predict(beam | dict(changes), "shear.typed", study=tmp_path).iloc[0]

    own = predicted("0.8*shear.gb50010_2010_deep")
    assert own["predicted"] == pytest.approx(0.8 * code["predicted"])
    assert own[["note", "governs", "status"]].equals(code[["note", "governs", "status"]]) and "l0 = 2a" in own["note"]
    assert predicted("shear.gb50010_2010_deep", {"fc_cube": 90})["status"] == "outside_range"
    assert predicted("shear.gb50010_2010_deep", {"fc_cube": 90}, valid="fc_cube <= 100")["status"] == "ok"
    assert "range: 100 < d < 300" in predicted("shear.gb50010_2010_deep", valid="100 < d < 300 and b > 1")["note"]
    fibres = {"fibre_volume": 0.01}
    assert "no term for fibres" in predicted("1.1*shear.gb50010_2010_deep", fibres)["note"]
    assert predicted("(1+10*fibre_volume)*shear.gb50010_2010_deep", fibres)["status"] == "ok"
