"""A study of one table and one formula, in Chinese: a short report about that question, in three formats."""

import io
import json
import re
import zipfile

import docx
import openpyxl
import pytest
from generated import generated_beams
from helpers import command, result, write
from known import beams_with, one, scattered
from PIL import Image
from pypdf import PdfReader
from sheets import thesis
from studies import Run, own

from beamproof.report.language import with_symbols
from beamproof.report.markup import plain, runs

pytestmark = pytest.mark.xdist_group("thesis")

LABEL = "本文 <w:b/> $x$ & {公式}"
FORMULA = f"""import numpy as np
from beamproof import method

@method("shear.mine", predicts="V_test", label="{LABEL}")
def mine(b, d, ft, a_d, rho_v, fyv, *, alpha=2.4, beta=-0.015):
    lam = np.clip(a_d, 1, 3)
    return (alpha / (lam + 1) - beta * lam) * ft * b * d + rho_v * fyv * b * d
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("thesis")
    command("init", folder / "study", "--empty")
    answers = ["--column", "P_symmetric=极限荷载/kN", "--constant", "cover=25 mm", "--constant", "series=本文"]
    command("add", thesis(folder / "论文.xlsx"), "--study", folder / "study", *answers)
    write(folder / "study/methods/mine.py", FORMULA)
    write(folder / "study/study.yaml", "language: zh")
    assert "论文.xlsx: not read" in command("run", folder / "study").stderr
    return folder / "study"


@pytest.fixture(scope="module")
def word(study):
    return docx.Document(study / "reports/report.docx")


def all_text(word):
    return "\n".join("".join(node.itertext()) for node in word.element.body.iter("{*}t"))


@pytest.mark.slow
def test_only_what_the_study_is_about(study, word):
    pages = PdfReader(study / "reports/report.pdf").pages
    chapters = [paragraph.text for paragraph in word.paragraphs if paragraph.style.name == "Heading 1"]
    assert len(pages) <= 8 and chapters[:4] == ["主要结论", "1 受剪承载力", "2 开裂弯矩", "3 受弯承载力"]
    assert result(study, "audit").empty and not any("核查" in chapter for chapter in chapters)
    first = "".join(pages[0].extract_text().split())
    assert "".join(LABEL.split()) in first and "变异系数" in first


@pytest.mark.slow
def test_no_ids_appear_and_symbols_are_set(word):
    text = all_text(word)
    ids = re.findall(r"\b(?:shear|cracking)\.\w+", text)
    assert not ids and "GB 50010-2010" in text and not re.search("rho_|fc_|a_d", text)
    assert re.search(r'"subscript"/>\s*</w:rPr>\s*<w:t[^>]*>yv<', word.element.xml)


def english_in(text):
    """Two words in a row, outside quotes."""
    return re.findall(r"\b[a-z]{2,} [a-z]{2,}\b", re.sub(r"'[^']*'|“[^”]*”", "", plain(text)))


@pytest.mark.slow
def test_the_whole_report_is_chinese(study):
    document = json.loads(next(study.rglob("document.json")).read_text(encoding="utf-8"))

    def texts(part):
        if isinstance(part, dict):
            is_quoted = part.get("small") or part.get("kind") == "equation" or part.get("name") == "settings"
            return [] if is_quoted else [text for value in part.values() for text in texts(value)]
        return [text for item in part for text in texts(item)] if isinstance(part, list) else [str(part)]

    said = texts([document[key] for key in ("title", "opening", "body", "files", "words")])
    assert [text for text in said if english_in(text)] == []
    assert all(term in "".join(said) for term in ("受剪承载力", "剪跨比", "配箍率", "变异系数", "模型生成"))
    assert not any("missing from font" in log.read_text("utf-8") for log in (study / "data/processed/logs").iterdir())


@pytest.mark.slow
def test_the_specimen_table(study, word):
    table = result(study, "specimens").query("quantity == 'V_test'")
    assert list(table)[:4] == ["dataset", "specimen", "series", "measured"] and len(table) == 20
    # L-1: λ = 1, ft = 0.395·33^0.55, d = 356, and Φ8@150 of 340 MPa.
    by_hand = (1.215 * 0.395 * 33**0.55 + 100.53 / 200 / 150 * 340) * 200 * 356 / 1e3
    assert table["shear.mine predicted"].iloc[0] == pytest.approx(by_hand, rel=1e-4)
    ratios = table["shear.mine ratio"].dropna()
    assert len(ratios) == 19 and list(table.loc[table["shear.mine ratio"].isna(), "status"]) == ["lower_bound"]
    rows = [
        [cell.text for cell in row.cells]
        for row in next(table for table in word.tables if table.cell(1, 0).text == "L-1").rows
    ]
    assert rows[0][2] == LABEL and rows[1][2] == f"{by_hand:.0f} ({table['measured'].iloc[0] / by_hand:.2f})"
    assert [row[2] for row in rows[21:23]] == [f"{ratios.mean():.3f}", f"{ratios.std() / ratios.mean():.3f}"]
    sheet = list(openpyxl.load_workbook(study / "reports/tables/results.xlsx")["specimens"].values)
    assert sheet[-2][1] == "mean" and sheet[-2][sheet[0].index("shear.mine ratio")] == pytest.approx(ratios.mean())


@pytest.mark.slow
def test_the_leaders_have_their_figures(study):
    leaders = result(study, "ranking").query("standing == 'leads'")["method"]
    assert len(leaders)
    for id in leaders:
        for name in ("parity.png", "parity.svg", "trends.png", "trends.svg"):
            assert (study / f"reports/figures/{id}_{name}").stat().st_size > 3000


@pytest.mark.slow
def test_the_word_file(study, word):
    xml = word.element.xml
    assert "<w:insideV" not in xml and "<w:insideH" not in xml and xml.count("<w:tblHeader") == len(word.tables) > 3
    formulas = ["".join(node.itertext()) for node in word.element.body.iter("{*}oMath")]
    assert any("+0.015" in re.sub(r"\s", "", formula) and "λ" in formula for formula in formulas)
    with zipfile.ZipFile(study / "reports/report.docx") as archive:
        pictures = [Image.open(io.BytesIO(archive.read(name))) for name in archive.namelist() if "media/" in name]
    assert len(pictures) == len(word.inline_shapes) >= 4 and min(picture.width for picture in pictures) >= 600


def test_symbols():
    assert runs(with_symbols("a beam with a/d ≥ 2 and rho_fyv")) == [
        ("a beam with ", ""), ("a", "italic"), ("/", ""), ("d", "italic"), (" ≥ 2 and ", ""),
        ("ρ", "italic"), ("v", "subscript"), ("·", ""), ("f", "italic"), ("yv", "subscript"),
    ]  # fmt: skip


def test_the_users_formula_stands_on_the_first_page_however_it_fares(tmp_path):
    ratios, series = scattered(8, 5)
    bad = own("bad", "b * d * (1 + b % 2)", options="label='Mine'")
    absent = own("absent", options="label='Deep', valid={'d': (900, None)}")
    beams = beams_with(ratios, series, fc_cyl=30.0, rho_v=0.0, rho_l=0.02, a_d=3.0)
    run = Run(tmp_path, bad + absent, "methods: ['*.own_*', shear.zsutty, 'shear.aci318_??']", tests=beams)
    table = run.shown("shear_comparison")
    assert set(table["Formula"][:2]) == {"Mine", "Deep"} and len(table) == 5
    assert "Mine is unconservative" in run.terminal and "clearly less than Mine" in run.terminal
    assert "None of these tests is within the range of Deep" in run.terminal
    expected = ratios / (1 + beams["b [mm]"] % 2)
    assert one(table, Formula="Mine")[["Mean", "Overestimated"]].tolist() == [
        f"{expected.mean():.2f}",
        f"{100 * (expected < 1).mean():.0f} %",
    ]
    factor = one(run["calibration"], dataset="all", subset="all", load_ratio="all", method="shear.own_bad")["factor"]
    assert one(run.shown("shear_factors"), Formula="Mine")["φ"].rstrip("*") == f"{factor:.2f}"
    assert "Gumbel variable load with 0.6·Qk and 0.35" in run.text


def test_the_first_page_says_what_is_doubtful_or_too_few(tmp_path):
    # Mn is about 0.01·b·400·500·360 = 720·b kN·mm, so at a = 1200 it takes a stress of 1.5 MPa.
    beams = beams_with([0.7, 1.0, 2.6, 2.8], a=1200.0, h=450.0, fc_cyl=30.0, rho_v=0.0, rho_l=0.01, fy=500.0)
    beams["M_cr_test [kNm]"] = [90, 100, 110, 120]  # ACI gives 23 to 25
    settings = "methods: ['*.own_*', shear.zsutty, cracking.aci318_19, cracking.ec2_2004]"
    run = Run(tmp_path, own("a"), settings, tests=beams)
    assert (
        "do not reach beyond the tests' span: a/d = 3," in run.findings
        and "reached the calculated flexural" in run.findings
    )
    assert "diagonal crack" in run.findings and "diagonal crack" in run.terminal
    assert "too few to rank" in run.text and "clearly" not in run.terminal
    assert not {"leads", "behind"} & set(run["overview"]["standing"])


def test_a_change_of_safety_is_told_of_the_users_formula_even_without_a_win(tmp_path):
    ratios = [0.8, 0.85, 0.9, 0.95, 0.9, 2.6, 2.7, 2.8, 2.9, 3.0]  # the last five pass the flexural capacity
    beams = beams_with(ratios, a=1200.0, h=450.0, fc_cyl=30.0, rho_v=0.0, rho_l=0.01, fy=500.0)
    run = Run(tmp_path, own("a", options="label='Mine'"), "methods: ['*.own_*', shear.zsutty]", tests=beams)
    assert "Without them, Mine would have a mean of 0.88" in run.findings


def test_the_report_says_when_an_assumed_span_puts_tests_out_of_range(tmp_path):
    beams = beams_with([1, 1.1, 1.2], a=800.0, h=450.0, fc_cube=30.0, rho_v=0.0)
    for name, table in {"assumed": beams, "given": beams.assign(**{"l0 [mm]": 1600})}.items():
        run = Run(tmp_path / name, settings="methods: [shear.gb50010_2010]", tests=table)
        assert "not met" in run.block("shear_specimens").note
        assert ("l0 = 2a, is assumed" in run.findings) == (name == "assumed")


@pytest.mark.parametrize(("count", "is_shown"), [(60, True), (61, False)])
def test_the_report_lists_up_to_sixty_specimens(tmp_path, count, is_shown):
    run = Run(tmp_path, own("a"), tests=generated_beams(count, 3))
    assert any(table.name == "shear_specimens" for table in run.document.tables()) == is_shown
    assert len(run.exported["specimens"]) == count
