"""The usual slips in a user's formula."""

import pytest
from helpers import write
from sheets import CASES


@pytest.fixture
def attempt(cli, tmp_path):
    def call(body, inputs="b, d, ft", options=("--study", tmp_path)):
        code = (
            "import numpy as np\nfrom beamproof import method\n@method('shear.m', predicts='V_test')\ndef "
            f"m({inputs}):\n"
        )
        write(tmp_path / "methods/m.py", f"{code}    {body}\n")
        return cli("evaluate", CASES / "beams.csv", "--method", "shear.m", "--format", "csv", *options)

    return call


def test_a_result_must_not_depend_on_other_rows(attempt):
    outcome = attempt("return 1.75 / (np.min([a_d, 3 * np.ones_like(a_d)]) + 1) * ft * b * d", "b, d, ft, a_d")
    assert outcome.status == 1 and "120.5 for L2" in outcome.err and "90.39 for it alone" in outcome.err


def test_a_result_in_another_unit(attempt):
    small, large, right = (attempt(f"return 0.7 * ft * b * d {factor}") for factor in ("/ 1000", "* 1000", ""))
    assert "must return N, not kN" in small.err and "not kN" in small.table["note"][0] and "too much" in large.err
    assert "warning" not in right.err


def test_what_a_formula_prints_is_no_result(attempt):
    outcome = attempt("print(b); return 0.7 * ft * b * d")
    assert outcome.out.startswith("dataset,") and len(outcome.table) == 4 and "200." in outcome.err


@pytest.mark.parametrize(
    ("name", "meant"),
    [("h0", "'d'?"), ("fc", "'fc_cyl' or 'fc_cube' or 'fc_prism'?"), ("fcu", "'fc_cube'?"), ("lam", "'a_d'?")],
)
def test_a_parameter_named_like_a_header(attempt, name, meant):
    assert f"Did you mean {meant}" in attempt(f"return b * {name}", f"b, {name}").err


@pytest.mark.parametrize("body", ["ft^0.5 * b * d", "ft * b * d * (10^3)", "ft^b * d"])
def test_a_caret_is_no_power(attempt, body):
    outcome = attempt(f"return {body}")
    assert outcome.status == 1 and "line 5" in outcome.err and "**" in outcome.err


def test_a_studys_methods_do_not_run_unasked(attempt, tmp_path, monkeypatch):
    (tmp_path / "data/raw").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    outcome = attempt("return b\nopen('ran', 'w')", options=())
    assert outcome.status == 1 and "--study ." in outcome.err and not (tmp_path / "ran").exists()


@pytest.mark.parametrize(("body", "words"), [("np.minimum(b, d, ft)", "two values"), ("0,17 * b * d", "decimal comma")])
def test_other_slips(attempt, body, words):
    assert words in attempt(f"return {body}").err
