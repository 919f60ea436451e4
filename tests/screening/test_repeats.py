"""What is a repeat and what is not, and which rows are one series."""

import numpy as np
import pandas as pd
import pytest
from known import beams_with, evaluated, one, pool, scattered, unit

import beamproof
from beamproof.analysis.pool.pooling import sample_of
from beamproof.api.frames import from_frame
from beamproof.screening.screen import read_dataset

BEAM = {
    "specimen": "B1",
    "series": "First",
    "b [mm]": 200,
    "h [mm]": 400,
    "d [mm]": 360,
    "a [mm]": 540,
    "fc_cyl [MPa]": 32.4,
}
BEAM |= {
    "rho_l [%]": 2,
    "fy [MPa]": 500,
    "rho_v [%]": 0.25,
    "fyv [MPa]": 400,
    "w_load [mm]": 100,
    "loading": "point",
    "V_test [kN]": 330.4,
}


def screened(*changes):
    return from_frame(pd.DataFrame([BEAM | change for change in changes]))


@pytest.mark.parametrize("name", ["B1", "Renamed"])
@pytest.mark.parametrize(
    "change",
    [
        {"b [mm]": 205},
        {"h [mm]": 410},
        {"d [mm]": 370},
        {"a [mm]": 555},
        {"fc_cyl [MPa]": 31.9},
        {"rho_l [%]": 2.1},
        {"fy [MPa]": 515},
        {"rho_v [%]": 0},
        {"rho_v [%]": 0.27},
        {"fyv [MPa]": 410},
        {"w_load [mm]": 150},
        {"loading": "uniform"},
        {"V_test [kN]": 334},
    ],
    ids=str,
)
def test_a_beam_that_differs_in_anything_is_kept_in_its_own_series(name, change):
    beams = pd.DataFrame([BEAM, BEAM | {"specimen": name, "series": "Second"} | change])
    dataset, predictions = evaluated(beams)
    assert list(dataset.specimens["excluded"]) == ["", ""] and list(
        sample_of(dataset, predictions).table["cluster"]
    ) == [0, 1]
    assert len(pool([evaluated(beams[:1], name="one"), evaluated(beams[1:], name="other")])[0].by_method[unit.id]) == 2


@pytest.mark.parametrize(
    ("change", "is_repeat"),
    [
        ({}, True),
        ({"V_test [kN]": 330.5}, False),  # a replicate
        ({"specimen": "B2"}, False),  # a twin
        ({"series": "Second", "specimen": "*b 1", "V_test [kN]": 333, "b [mm]": 203, "rho_v [%]": 0.259}, True),
        ({"series": "Second", "fc_cyl [MPa]": 32}, True),  # rounded
        ({"series": "Second", "fc_cyl [MPa]": 32.7}, True),
        ({"series": "Second", "fc_cyl [MPa]": 33}, False),
        ({"series": "Second", "fc_cyl [MPa]": None, "fc_cube [MPa]": 42}, True),  # converted by another factor
        ({"series": "Second", "fc_cyl [MPa]": None, "fc_cube [MPa]": 42.5}, False),
        ({"series": "Second", "specimen": "X", "V_test [kN]": 331}, True),
        ({"series": "Second", "specimen": "X", "V_test [kN]": 332}, False),
        ({"series": "Second", "fy [MPa]": None, "w_load [mm]": None}, True),
    ],
    ids=str,
)
def test_copies_differ_by_rounding_only(change, is_repeat):
    specimens = screened({}, change).specimens
    assert list(map(str, specimens["excluded"])) == ["", "the same test as row 2 (B1)" if is_repeat else ""]
    assert specimens["family"].nunique() == (1 if is_repeat or "series" not in change else 2)


def test_the_strength_of_absent_stirrups_means_nothing():
    assert screened({"rho_v [%]": 0}, {"rho_v [%]": 0, "fyv [MPa]": 0}).specimens["excluded"][1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"V_test [kN]": 400, "a [mm]": 700}, "V_test 400 kN against 330.4 kN; a 700 mm against 540 mm"),
        ({"loading": "uniform"}, "loading uniform against point"),
        ({"fc_cyl [MPa]": 33.5}, "fc_cyl 33.5 MPa against 32.4 MPa"),
        ({"V_test [kN]": 400, "a [mm]": 700, "fy [MPa]": 400, "w_load [mm]": 50}, ""),
        ({"V_test [kN]": 400, "fc_cyl [MPa]": 33.5}, ""),
    ],
    ids=str,
)
def test_one_name_with_other_values_is_flagged_and_held_together(change, words):
    dataset = screened({}, change)
    found = [(*it[:4], str(it.detail)) for it in dataset.findings if it.check.startswith("repeat")]
    assert found == (
        [("B1", 3, "repeat_disagrees", "flagged", f"differs from row 2 (B1): {words}; both are kept")] if words else []
    )
    assert list(dataset.specimens["identity"]) == [2, 2 if words else 3]


def test_declared_quantities_count_both_ways(tmp_path):
    (tmp_path / "t.yaml").write_text("quantities: {rho_f: {unit: '%'}, Ef: {unit: GPa}, fibre: {unit: text}}")
    rows = [
        "A,200,300,0.9,45,glass,71.3",
        "B,200,300,0.9,45,glass,71.3",
        "C,200,300,0.9,60,glass,71.3",
        "D,200,300,0.9,45,basalt,71.3",
    ]
    (tmp_path / "t.csv").write_text("\n".join(["series,b [mm],d [mm],rho_f [%],Ef [GPa],fibre,V_test [kN]", *rows]))
    assert list(read_dataset(tmp_path / "t.csv").specimens["excluded"] != "") == [False, True, False, False]


def test_an_unnamed_row_is_a_copy_unless_it_stands_by_its_like():
    beams = beams_with([1.0, 1.1, 1.2, 1.3], fc_cyl=30).drop(columns="specimen")
    dataset = from_frame(beams.iloc[[0, 1, 2, 0, 3, 3]])
    assert [(finding.row, finding.check, finding.action) for finding in dataset.findings] == [
        (5, "repeat", "excluded"),
        (7, "possible_repeat", "flagged"),
    ]


@pytest.mark.parametrize(
    ("exact", "miscopied", "column", "counted_once"),
    [(3, 3, "fyv [MPa]", 6), (2, 3, "fyv [MPa]", 2), (3, 2, "fyv [MPa]", 3), (3, 3, "a [mm]", 6)],
)
def test_two_compilers_may_disagree_on_an_input_of_a_whole_series(exact, miscopied, column, counted_once):
    first = beams_with(scattered(1, exact + miscopied)[0], fc_cyl=30, a=800.0, rho_v=0.003, fyv=400.0)
    second = first.copy()
    second.loc[exact:, column] *= 1.1
    sample, findings = pool([evaluated(first, name="first"), evaluated(second, name="second")])
    assert findings["action"].value_counts().to_dict() == {"counted_once": counted_once, "flagged": miscopied}
    assert len(sample.by_method[unit.id]) == 2 * len(first) - counted_once and sample.specimens[
        "identity"
    ].nunique() == len(first)


@pytest.mark.parametrize(("depth", "series"), [(360, 1), (300, 2)])
def test_a_sole_author_joins_a_pair_only_with_the_same_section(depth, series):
    dataset = screened(
        {"series": "Alphonsson & Betamaxine [2]"},
        {"series": "Betamaxine [7]", "specimen": "X", "d [mm]": depth, "V_test [kN]": 200},
    )
    assert dataset.specimens["family"].nunique() == series
    if series == 1:
        assert dataset.findings[-1][:4] == ("X", 3, "series_labels", "flagged")
        assert dataset.findings[-1].detail.fields == {"name": "Betamaxine [7]", "other": "Alphonsson & Betamaxine [2]"}


def in_blocks(series=None, name="G"):
    """Four series of eight, each with its own width and steel and two depths."""
    ratios, member = scattered(4, 8, between=0.3)
    sections = {
        "b": 150.0 + 50 * member,
        "d": 300.0 + 20 * member + 100 * (np.arange(32) % 2),
        "fy": 400.0 + 10 * member,
    }
    return beams_with(ratios, member if series else None, name, fc_cyl=np.linspace(20, 60, 32), **sections)


def by_series(beams):
    return one(beamproof.fit(unit, beams).crossvalidation, scheme="by_series")[["folds", "mean", "cov"]].tolist()


def test_blocks_of_like_rows_are_inferred_series_and_said_to_be():
    findings = [finding for finding in from_frame(in_blocks()).findings if finding.check == "series_inferred"]
    assert [(it.row, it.action, it.detail.fields["n"]) for it in findings] == [
        (row, "inferred", 8) for row in (2, 10, 18, 26)
    ]
    assert by_series(in_blocks()) == pytest.approx(by_series(in_blocks(series=True)))


def test_a_series_in_two_places_and_a_stray_row():
    beams = in_blocks()
    beams.loc[15, ["b [mm]", "fy [MPa]"]] = [777, 333]
    assert (
        list(pd.factorize(from_frame(beams.iloc[[*range(4), *range(8, 32), *range(4, 8)]]).specimens["family"])[0])
        == [0] * 4 + [1] * 8 + [2] * 8 + [3] * 8 + [0] * 4
    )


@pytest.mark.parametrize(
    "beams", [in_blocks().sample(frac=1, random_state=0), in_blocks().head(8)], ids=["shuffled", "one block"]
)
def test_without_evident_series_no_interval_is_given(beams):
    refit = beamproof.fit(unit, beams)
    assert np.isnan(refit.coefficients["ci_low"][0]) and "names no series" in refit.coefficients["note"][0]
    assert "by_series" not in set(refit.crossvalidation["scheme"])


def test_repeats_name_the_series_of_their_block():
    named, unnamed = in_blocks(series=True), in_blocks()
    named = pd.concat([named.iloc[[0, 1, 2, 8]], beams_with(scattered(1, 40)[0], "Other", "H", fc_cyl=30)])
    named.loc[2, "series"] = "Another"
    cluster = pool([evaluated(named, name="named"), evaluated(unnamed, name="unnamed")])[0].table["cluster"]
    first, another, second = cluster[[0, 2, 3]]
    assert list(cluster[44:60]) == [first, first, another, *[first] * 5, *[second] * 8]
    assert len({first, another, second, cluster[4], cluster[60], cluster[68]}) == len(set(cluster)) == 6


def test_a_series_edited_in_a_frame_is_honoured(tmp_path):
    in_blocks().to_csv(tmp_path / "t.csv", index=False)
    beams = beamproof.read_table(tmp_path / "t.csv")
    assert by_series(beams[beams["row"] % 8 == 2])[0] == 4
    beams["series"] = np.arange(32) % 3
    assert by_series(beams) == pytest.approx(by_series(in_blocks().assign(series=np.arange(32) % 3)))


def test_a_survey_does_not_join_the_series_that_it_copies():
    originals = in_blocks(series=True)
    survey = originals.iloc[[0, 8, 16]].assign(series="Survey")
    assert by_series(pd.concat([originals, survey])) == pytest.approx(by_series(originals))
    cluster = pool([evaluated(originals, name="originals"), evaluated(survey, name="survey")])[0].table["cluster"]
    assert list(cluster[32:]) == list(cluster[[0, 8, 16]]) and len(set(cluster)) == 4


def test_two_labels_that_share_a_test_are_one_series_across_datasets():
    first, second = in_blocks(series=True)[:12], in_blocks(series=True)[11:16].assign(series="Other label")
    assert (
        list(pool([evaluated(first, name="first"), evaluated(second, name="second")])[0].table["cluster"])
        == [0] * 8 + [1] * 9
    )


def test_a_table_pasted_twice_under_new_names():
    beams = pd.concat([beams_with([1.0, 1.1, 1.2], fc_cyl=30, name=name) for name in "AB"])
    assert list(from_frame(beams).specimens["excluded"] != "") == [False] * 3 + [True] * 3
    assert not any(from_frame(beams.drop(index=2)).specimens["excluded"])
    assert not any(from_frame(beams_with(np.ones(8), b=200.0, fc_cyl=30)).specimens["excluded"])


def test_none_is_a_value_of_a_declared_quantity(tmp_path):
    (tmp_path / "t.yaml").write_text("quantities: {fibre: {unit: text}, heat: {unit: K}}")
    (tmp_path / "t.csv").write_text(
        "series,b [mm],d [mm],fibre,heat [K],V_test "
        "[kN]\nA,200,300,steel,293,70\nB,200,300,none,293,70\nC,200,300,steel,298,70"
    )
    assert not any(read_dataset(tmp_path / "t.csv").specimens["excluded"])


def test_labels_that_name_no_series_and_chinese_authors():
    assert by_series(in_blocks().assign(series="Unknown")) == pytest.approx(by_series(in_blocks()))
    labels = ["张三", "张三等", "张三 等人", "Li et al.", "Li", "等效"]
    assert list(from_frame(beams_with(np.linspace(1, 2, 6)).assign(series=labels)).specimens["family"]) == [
        "张三"
    ] * 3 + ["Li et al."] * 2 + ["等效"]


def test_a_shuffled_copy_takes_the_inferred_series_of_its_original():
    shuffled = in_blocks().sample(frac=1, random_state=0)
    cluster = pool([evaluated(in_blocks(), name="a"), evaluated(shuffled, name="b")])[0].table["cluster"]
    assert list(cluster) == [row // 8 for row in (*range(32), *shuffled.index)]


@pytest.mark.parametrize(("strengths", "is_repeat"), [((21, 21.4), True), ((21.1, 21.5), False)])
def test_a_strength_may_be_rounded_to_a_whole_number(strengths, is_repeat):
    beams = beams_with([1.0, 1.0], ["First", "Second"], b=200.0, fc_cyl=strengths).assign(specimen="B1")
    assert ("repeat" in [finding.check for finding in from_frame(beams).findings]) == is_repeat


def test_twins_in_three_datasets_stay_two_tests():
    twins = beams_with([1.0, 1.0, 1.3], b=200.0, fc_cyl=30)
    sample, _ = pool([evaluated(twins, name=name) for name in ("first", "second", "third")])
    assert sorted(sample.by_method[unit.id]["ratio"]) == pytest.approx([1.0, 1.0, 1.3])
