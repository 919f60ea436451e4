import json

import numpy as np
import pytest
from known import analysed, beams_with, evaluated, unit

from beamproof import InputError
from beamproof.analysis.tables import baseline


def state(beams):
    return baseline.state_of([evaluated(beams)[0]], analysed(beams, fits=[{"method": unit.id}]))


def test_a_baseline_holds_given_values_and_figures(tmp_path):
    beams = beams_with(
        [1.0, 2.0, 4.0, 9.0], b=200.0, fc_cyl=[30, 40, np.nan, 60], failure_mode=["shear"] * 3 + ["flexure"]
    )
    beams["specimen"] = ["梁", "梁", "C", "D"]
    baseline.save(state(beams), tmp_path / "baseline.json")
    stored = json.loads((tmp_path / "baseline.json").read_bytes())
    specimens = stored["specimens"]["generated"]
    assert list(specimens) == ["梁 (Generated)", "梁 (Generated) #2", "C (Generated)", "D (Generated)"]
    assert specimens["C (Generated)"] == {"failure_mode": "shear", "b [mm]": 200, "d [mm]": 400, "V_test [kN]": 320}
    assert specimens["D (Generated)"]["lower_bound"] == "yes" and "fc_cube [MPa]" not in specimens["D (Generated)"]
    assert stored["figures"]["generated"] == {
        "n": {"shear.unit": 3},
        "mean": {"shear.unit": pytest.approx(7 / 3)},
        "cov": {"shear.unit": pytest.approx((3 / 7) ** 0.5)},
        "coefficient": {"shear.unit: k": pytest.approx(2)},
    }
    assert baseline.changes(baseline.load(tmp_path / "baseline.json"), state(beams)).empty


def test_a_coefficient_changes_from_its_fourth_digit():
    def state(k):
        return baseline.State({}, {"one": {"coefficient": {"m: k": k}}})

    assert [len(baseline.changes(state(2.6079), state(k))) for k in (2.60791, 2.6089)] == [0, 1]


def test_every_kind_of_change():
    before = baseline.State(
        {"one": {"A": {"b [mm]": 1.0, "d [mm]": 2.0}, "B": {}}, "gone": {"C": {}}},
        {"one": {"n": {"m": 2}, "mean": {"m": 1.0}, "cov": {"m": 0.1}}, "gone": {"n": {"m": 1}}},
    )
    after = baseline.State(
        {"one": {"A": {"b [mm]": 3.0, "excluded": "yes"}, "B": {}}, "new": {"D": {}}},
        {"one": {"n": {"m": 2}, "mean": {"m": 1.0000001}, "cov": {"m": 0.10001}, "coefficient": {"m: k": 1 / 3}}},
    )
    assert baseline.changes(before, after).to_numpy().tolist() == [
        ["gone", "specimen", "C", "removed", "", ""],
        ["new", "specimen", "D", "added", "", ""],
        [
            "one",
            "specimen",
            "A",
            "changed",
            "b [mm] = 1.0; d [mm] = 2.0; excluded = none",
            "b [mm] = 3.0; d [mm] = none; excluded = yes",
        ],
        ["gone", "n", "m", "removed", "1", ""],
        ["one", "cov", "m", "changed", "0.1", "0.10001"],
        ["one", "coefficient", "m: k", "added", "", "0.333333"],
    ]


@pytest.mark.parametrize(
    ("text", "message"), [("{", "damaged"), ('{"format": 2, "specimens": {}, "figures": {}}', "Upgrade")]
)
def test_a_baseline_that_cannot_be_read(tmp_path, text, message):
    (tmp_path / "baseline.json").write_text(text)
    with pytest.raises(InputError, match=message):
        baseline.load(tmp_path / "baseline.json")
