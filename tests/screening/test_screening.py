import numpy as np
import pandas as pd
import pytest
from generated import generated_beams
from known import pool

from beamproof.analysis.prediction.accounting import account
from beamproof.analysis.prediction.evaluation import counted, evaluate
from beamproof.methods.catalogue import built_in
from beamproof.screening.screen import read_dataset
from beamproof.screening.series import families


def evaluated(tmp_path, beams, name="generated"):
    beams.to_csv(tmp_path / f"{name}.csv", index=False)
    dataset = read_dataset(tmp_path / f"{name}.csv")
    return dataset, evaluate(dataset, built_in().values())[0]


def found(tmp_path, beams, row):
    screening = account(*evaluated(tmp_path, beams))["screening"]
    return set(screening.loc[screening["row"] == row, ["check", "action"]].itertuples(index=False, name=None))


def test_sound_data_raise_no_doubt(tmp_path):
    dataset, _ = evaluated(tmp_path, generated_beams(500, 25))
    assert {finding.check for finding in dataset.findings} <= {"flexural_capacity"}


@pytest.mark.parametrize(
    ("column", "value", "finding"),
    [
        ("d [mm]", 2000, ("impossible_value", "excluded")),
        ("b [mm]", 0, ("impossible_value", "excluded")),
        ("V_test [kN]", 0, ("impossible_value", "excluded")),
        ("fc_cyl [MPa]", 4350, ("implausible_value", "flagged")),
        ("b [mm]", 2400, ("unit_slip", "flagged")),
        ("a_d", 25, ("contradiction", "flagged")),
        ("rho_l [%]", 0.15, ("flexural_capacity", "flagged")),
        ("V_test [kN]", 25, ("far_from_every_method", "flagged")),
        ("specimen", "30-Jan", ("name_is_date", "flagged")),
        ("specimen", "45321", ("name_is_date", "flagged")),
        ("failure mode", "Flexure", ("failure_mode", "lower_bound")),
        ("failure mode", "F", ("failure_mode", "flagged")),
    ],
)
def test_one_bad_value(tmp_path, column, value, finding):
    beams = generated_beams(40, 4)
    beams.loc[3, column] = value
    findings = found(tmp_path, beams, 5)
    assert finding in findings
    assert finding[1] == "excluded" or all(action != "excluded" for _, action in findings)


def test_web_steel_without_a_strength_is_not_taken_as_none(tmp_path):
    beams = generated_beams(3).assign(**{"rho_v [%]": 0.3, "fyv [MPa]": [400, 0, 400], "rho_h [%]": [0, 0, 0.3]})
    predictions = evaluated(tmp_path, beams)[1]
    assert list(predictions.loc[predictions["method"] == "shear.russo2005", "status"] == "missing_input") == [
        False,
        True,
        True,
    ]


def test_a_row_of_column_means(tmp_path):
    beams = generated_beams(20)
    beams.loc[20] = {"specimen": "B21", **beams.mean(numeric_only=True).round(2)}
    assert ("column_means", "flagged") in found(tmp_path, beams, 22)


def test_repeats_twins_and_disagreements(tmp_path):
    beams = generated_beams(10, 2)
    extra = beams.iloc[:4].copy()
    extra.loc[1, "specimen"] = "twin"
    extra.loc[2, "V_test [kN]"] *= 1.2
    extra.loc[3, ["specimen", "series"]] = ["renamed", "Another label"]
    dataset, predictions = evaluated(tmp_path, pd.concat([beams, extra]))
    assert list(dataset.specimens["excluded"][10:] != "") == [True, False, False, True]
    assert [finding.row for finding in dataset.findings if finding.check == "repeat_disagrees"] == [14]
    assert dataset.specimens["identity"][12] == dataset.specimens["identity"][2]
    assert account(dataset, predictions)["accounting"].loc[0, ["rows", "repeats", "specimens"]].tolist() == [14, 2, 12]


def test_the_pool_counts_a_test_once_even_in_other_units(tmp_path):
    first = generated_beams(20)
    second = pd.concat([first.head(5), generated_beams(3, seed=1)]).drop(columns="series")
    second["b [in]"] = (second.pop("b [mm]") / 25.4).round(2)
    sample, repeats = pool([evaluated(tmp_path, first, "first"), evaluated(tmp_path, second, "second")])
    assert len(sample.by_method["shear.zsutty"]) == 23
    assert list(repeats["action"]) == ["counted_once"] * 5
    np.testing.assert_array_equal(sample.table["cluster"][20:25], sample.table["cluster"][:5])
    assert len(counted(evaluated(tmp_path, second)[1]).query("method == 'shear.zsutty'")) == 8


def test_labels_of_one_series():
    same = ["Anders & Bergquisst [2]", "Anders&Bergquist [40]", "Bergquist and Anders"]
    apart = [
        "Bergquist [7]",
        "Wu et al. [3]",
        "Wu et al. [4]",
        "Series A",
        "Series B",
        "Lab 1",
        "Lab 2",
        "文献[11]",
        "文献[12]",
        "Wu 2019",
        "Wu 2021",
    ]
    family = families(same + apart, [])
    assert {family[label] for label in same} == {same[0]}
    assert [family[label] for label in apart] == apart
