import shutil
from functools import partial

import pytest
from generated import generated_beams
from helpers import RAW, write
from known import worded

import beamproof
from beamproof.papers.audit import audit
from beamproof.papers.paper import bundled_datasets
from beamproof.screening.screen import read_dataset


def audited(folder, names=None):
    datasets = {name: read_dataset(folder / f"{name}.csv") for name in names or bundled_datasets()}
    return worded(audit(datasets, RAW / "printed"))


@pytest.fixture(scope="module")
def tables():
    return audited(RAW)


@pytest.mark.parametrize(
    ("claim", "recomputed", "verdict"),
    [
        ("Eq. 12: slope, with eq. 8 mended", 0.5642, "not_checkable"),
        ("Eq. 12: intercept, with eq. 8 as printed", 0.148, "differs"),
        ("Eq. 12: slope, with eq. 8 as printed", 0.292, "differs"),
        ("Eq. 13: R", 0.921, "reproduced"),
        ("Table 2, DB-1: Mcr by eq. 14 [kN·m]", 33.7 * 0.975, "not_checkable"),
        ("Table 2: CoV (divisor n) of test/the theory", 0.396, "not_checkable"),
        ("Table 2, DB-1: Mcr by eqs. 9 and 11 as printed [kN·m]", 59.1, "not_checkable"),
        ("Table 2: mean of test/eqs. 9 and 11 as printed", 0.786, "not_checkable"),
        ("2.3.2: the factor on hL/h, from eq. 13", 12.7, "differs"),
        ("Table 4, III-M-4: test τu by eq. 1 from Table 6 [MPa]", 9.30, "differs"),
        ("Table 3, III-M-8: τu with c/d = 1 and no stirrups [MPa]", 5.65, "reproduced"),
        ("Table 1, III-M-6: la/d", 21.2, "differs"),
        ("Table 6, III-M-13: bar stress/yield [%]", 120.9, "differs"),
        ("Section 4, III-M-6: critical la/d at Table 6's yield stress", 19.98, "reproduced"),
        ("Table 9, spiral ribs, C25: design la/d", 35, "differs"),
        ("Table 1, HB-3: angle by eq. 7 [°]", 26.43, "differs"),
        ("Table 1, HB-1: angle by eq. 7 [°]", 28.93, "reproduced"),
        ("Table 1: CoV (divisor n) of the printed ratios, left", 0.138, "reproduced"),
        ("Table 2, lu_pan2010: mean", 0.889, "differs"),
        ("Table 2, xiong2001: CoV (divisor n)", 0.213, "differs"),
        ("Table 2, zhang2016: CoV (divisor n)", 0.273, "differs"),
        ("Table 2, park_paulay: mean", 1.281, "reproduced"),
    ],
)
def test_the_known_discrepancies_are_computed(tables, claim, recomputed, verdict):
    row = tables["audit"].set_index("claim").loc[claim]
    assert (float(row["recomputed"]), row["verdict"]) == (pytest.approx(recomputed, rel=3e-3), verdict)


def test_causes_are_found_and_every_claim_has_a_reason(tables):
    claims = tables["audit"].set_index("claim")
    assert "HB-3's printed angle" in claims.loc["Table 1, HB-2: test/printed angle, left", "reason"]
    assert claims.loc["2.2.1: the bottom chord's stress block is a trapezoid", "recomputed"] == "xL < 0 for DB-3"
    assert (claims["reason"] != "").all() and claims.index.is_unique


def test_wang_and_gongs_theory_as_printed_gives_the_figures_of_a_separate_calculation(tables):
    found = beamproof.evaluate(RAW / "db.csv", "cracking.wang1990_printed")
    assert list(found["predicted"]) == pytest.approx([59.1, 39.2, 32.6, 45.7, 36.1, 62.9, 32.4, 59.6, 53.8], abs=0.05)
    assert beamproof.summarise(found).loc[0, ["mean", "cov"]].tolist() == pytest.approx([0.786, 0.150], abs=5e-4)
    distance = tables["audit"].set_index("claim").loc["Table 2: eqs. 9 and 11 as printed, over the theory column"]
    assert distance[["recomputed", "verdict"]].tolist() == ["1.08–1.50, r = 0.91", "not_checkable"]


def test_wang_and_gongs_theory_as_printed_takes_a_stated_depth():
    beam = {"b": 150, "h": 800, "h_top": 300, "h_opening": 300, "h_bottom": 200, "As": 267, "As_top": 157}
    moment = partial(beamproof.get_method("cracking.wang1990_printed"), **beam, ft=2.4, Es=210e3, Ec=30e3)
    # The bottom bars carry α·αE·ft·As, and their lever arm is 35 mm shorter than at the assumed 775 mm.
    assert moment() - moment(d=740) == pytest.approx(1.46 * 7 * 2.4 * 267 * 35)


def test_range_analysis(tables):
    ranges = tables["range_analysis"].set_index("factor").loc[["hL", "hh", "l/h", "steel"]]
    assert list(ranges["range_moment"]) == pytest.approx([14.7, 11.3, 7.0, 0.2], abs=0.05)
    assert list(ranges["range_gamma"]) == pytest.approx([0.313, 0.208, 0.039, 0.058], abs=5e-4)


def test_filling_the_template_checks_shis_statistics(tables, tmp_path):
    claim = "shear.shi2013: mean of calculated/test"
    assert tables["audit"].set_index("claim").loc[claim, "verdict"] == "not_checkable"
    beams = generated_beams(30).rename(columns={"fc_cyl [MPa]": "fc_prism [MPa]"})
    columns = (RAW / "shi2013.csv").read_text().strip().split(",")
    table = write(tmp_path / "shi2013.csv", beams.reindex(columns=columns).to_csv(index=False))
    shutil.copy(RAW / "shi2013.yaml", tmp_path)
    claims = audited(tmp_path, ["shi2013"])["audit"].set_index("claim")
    assert float(claims.loc[claim, "recomputed"]) == pytest.approx(
        (1 / beamproof.evaluate(table, "shear.shi2013")["ratio"]).mean(), abs=1e-5
    )
    assert claims.filter(like="Table 1: beams", axis=0)["recomputed"].astype(float).sum() == 30
    assert set(claims["paper"]) == {"shi2013"}


def test_only_the_papers_own_data_count_against_them(tables):
    claims = tables["audit"]
    assert set(claims.query("verdict == 'differs'")["basis"]) == {"the paper's own data"}
    # 3 of the mended eq. 8, 2 of eq. 14, 12 of each theory and 4 of Table 7; 16 values of ft, and 4 wordings.
    unchecked = claims.query("verdict == 'not_checkable'")["basis"].value_counts()
    assert unchecked[["our reconstruction", "not what the paper claims"]].tolist() == [33, 20]
    assert not claims["reason"].str.contains("misprint").any()
    assert ((claims["finding"] != "") == (claims["verdict"] == "differs")).all()
    yields = claims[claims["finding"] == "Tables 1 and 6 disagree on the yield strengths"]
    assert len(yields) == 14 and yields["gap"].max() == pytest.approx(1 - 328.4 / 397)
