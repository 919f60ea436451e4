"""One study with awkward names, a user's formula, a new measured quantity and measured curves."""

import html
import io
import os
import re
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from generated import generated_beams
from helpers import MINE, command, result, write
from known import generated_curves
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

pytestmark = [pytest.mark.xdist_group("report"), pytest.mark.slow]

NAMES = ["<script>", "#import", "$x^$", r"\input{a}", "=1+1", "梁甲", "</script><img src=x onerror=alert(1)>"]
PUNCHING = """from beamproof import method

@method("punching.mine", predicts="P_punch", source="Generated #1 & {2")
def punching(u0, d, fc_cyl, *, k=0.3):
    return k * (u0 + 4 * d) * d * fc_cyl**0.5
"""
DECLARED = """quantities:
  u0: {unit: mm, meaning: column perimeter}
  P_punch: {unit: kN, meaning: punching load, measured: true}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = tmp_path_factory.mktemp("report") / "Li's 研究 study"
    command("init", study)
    beams = generated_beams(60, 6)
    beams.loc[: len(NAMES) - 1, "specimen"] = NAMES
    beams["series"] = [NAMES[index % 6] for index in range(60)]
    write(study / "data/raw/生成 {a} $(b) & 'c'.csv", beams.to_csv(index=False))
    write(
        study / "data/raw/curves.csv",
        generated_curves(2.5, 1.05).replace({"C1": "$x^$", "C2": "梁甲"}).to_csv(index=False),
    )
    random = np.random.default_rng(0)
    u0, d, fc = random.uniform([60, 100, 20], [200, 300, 60], (30, 3)).T
    load = 0.4 * (10 * u0 + 4 * d) * d * fc**0.5 * np.exp(random.normal(0, 0.05, 30)) / 1e3
    write(
        study / "data/raw/slabs.csv",
        pd.DataFrame(
            {"series": "Generated", "u0 [cm]": u0, "d [mm]": d, "fc_cyl [MPa]": fc, "P_punch [kN]": load}
        ).to_csv(index=False),
    )
    write(study / "data/raw/slabs.yaml", DECLARED)
    write(study / "methods/punching.py", PUNCHING)
    write(study / "methods/mine.py", MINE)
    settings = "title: '#import <b>梁</b>'\nauthors: [王伟]\nsubsets: {'=deep': d > 500}\n"
    write(
        study / "study.yaml",
        settings + "methods: [shear.mine, shear.zsutty, shear.shi2013, '*.wang1990', 'deflection.*', punching.mine]\n",
    )
    command("run", study, env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"})
    return study


@pytest.fixture(scope="module")
def pdf_text(study):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(study / "reports/report.pdf").pages).split())


def test_a_users_formula_is_ranked_and_refitted(study):
    assert "shear.mine" in set(result(study, "ranking")["method"])
    assert set(result(study, "crossvalidation").query("fit == 'shear.mine'")["scheme"]) == {
        "in_sample",
        "by_series",
    }
    assert "shear.ec2_2004" not in set(result(study, "predictions")["method"])


def test_punching_gets_a_chapter_of_its_own(study, pdf_text):
    k = result(study, "fits").query("fit == 'punching.mine'").iloc[0]
    assert k["ci_low"] < 0.4 < k["ci_high"] < 0.42
    assert "Punching: punching load" in pdf_text and (study / "reports/figures/P_punch_parity.png").is_file()


def test_both_reports_show_the_tables_numbers(study, pdf_text):
    page = (study / "reports/report.html").read_text(encoding="utf-8")
    classes = result(study, "ranking").query("kind == 'class'")
    assert classes["quantity"].nunique() == 4
    for row in classes.itertuples():  # few tests are printed specimen by specimen instead
        assert f"{row.cov:.3f}" in page and (f"{row.cov:.3f}" in pdf_text or row.quantity != "V_test")
    captions = re.findall(r"<strong>((?:Table|Figure) \d+\.)</strong> ([^<]{12,})", page)
    assert len(captions) > 15
    for label, escaped in captions:
        text = html.unescape(escaped)[:12]
        assert not text.isascii() or f"{label}{text}".replace(" ", "") in pdf_text.replace(" ", "")


def test_users_text_stays_text(study, pdf_text):
    assert "#import <b>梁</b>" in pdf_text and "王伟" in pdf_text and "$x^$" in pdf_text
    raw = (study / "reports/tables/predictions.csv").read_bytes()
    assert raw.startswith(b"\xef\xbb\xbf") and b",'=1+1," in raw and b",=1+1" not in raw
    cells = [
        cell for row in openpyxl.load_workbook(study / "reports/tables/results.xlsx")["predictions"] for cell in row
    ]
    assert set(NAMES) <= {cell.value for cell in cells} and not any(cell.data_type == "f" for cell in cells)
    latex = "".join(path.read_text(encoding="utf-8") for path in (study / "reports/latex").iterdir())
    assert r"\$x\textasciicircum{}\$" in latex and r"\input" not in latex
    bibliography = (study / "reports/references.bib").read_text(encoding="utf-8")
    assert r"\#1 \&" in bibliography and bibliography.count("{") == bibliography.count("}")


def test_chinese_is_drawn_with_the_packaged_font(study):
    assert "NotoSansCJK" in (study / "reports/figures/deflection_measured_curves.svg").read_text(encoding="utf-8")
    assert b"NotoSansCJK" in (study / "reports/report.pdf").read_bytes()
    assert not any(
        "missing from font" in path.read_text(encoding="utf-8") for path in (study / "data/processed/logs").iterdir()
    )


def check_the_explorer(page, study):
    explorer, plot = page.locator("#explore-V_test"), page.locator("#explore-V_test .plot")
    explorer.locator("select[name=method]").select_option("shear.mine")
    explorer.scroll_into_view_if_needed()
    for index in (0, 6):
        plot.evaluate("(plot, index) => Plotly.Fx.hover(plot, [{curveNumber: 0, pointNumber: index}])", index)
        expect(explorer.locator(".hovertext")).to_contain_text(NAMES[index])
    ratios = result(study, "predictions").query("method == 'shear.mine' and status == 'ok'")["ratio"].dropna()
    deep = ratios[(generated_beams(60, 6)["d [mm]"] >= 450).to_numpy()]
    expected = f"n = {len(deep)}, mean {deep.mean():.3f}, CoV {deep.std() / deep.mean():.3f}"
    assert 5 < len(deep) < 55
    explorer.locator("select[name=input]").select_option("effective depth d [mm]")
    plot.evaluate("(plot) => Plotly.relayout(plot, {'xaxis.range': [450, 9000]})")
    expect(explorer.locator(".figures")).to_contain_text(expected)
    plot.evaluate("(plot) => Plotly.relayout(plot, {'xaxis.autorange': true})")
    expect(explorer.locator(".figures")).to_contain_text("n = 60")
    explorer.locator("select[name=quantity]").select_option("effective depth d [mm]")
    explorer.locator("input[name=from]").fill("450")
    expect(explorer.locator(".figures")).to_contain_text(expected)
    saved = {}
    for what in ("plot", "rows"):
        with page.expect_download() as download:
            explorer.get_by_text(f"Save the {what}").click()
        saved[what] = download.value.path()
    assert saved["plot"].read_bytes().startswith(b"\x89PNG")
    assert list(pd.read_csv(saved["rows"])["measured/predicted"]) == pytest.approx(list(deep), rel=1e-3)
    explorer.locator("input[name=from]").fill("")
    with page.expect_download() as download:
        explorer.get_by_text("Save the rows").click()
    assert "'=1+1" in set(pd.read_csv(download.value.path())["Specimen"])


def check_printing(page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4 within its margins
    too_wide = "[...document.querySelectorAll('table, img')].filter((one) => one.getBoundingClientRect().right > 681)"
    assert page.evaluate(f"{too_wide}.map((one) => one.id || one.alt)") == []
    pages = [one.extract_text() for one in PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages]
    assert sum("Recomputed" in text for text in pages) > 2  # the header of a long table, on each of its pages
    page.emulate_media(media="screen")


def test_the_page_works_in_a_browser(study):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("Chromium is not installed")
    problems = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.on("console", lambda message: problems.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: problems.append(dialog.message))
        page.on(
            "request",
            lambda request: (
                None if request.url.startswith(("file:", "data:", "blob:")) else problems.append(request.url)
            ),
        )
        page.goto((study / "reports/report.html").as_uri())

        page.evaluate("document.querySelectorAll('details.more').forEach((more) => more.open = true)")
        table = page.locator("#table-shear_summary")
        for descending in (False, True):
            table.locator("th", has_text="Mean").first.click()
            means = [float(text) for text in table.locator("td:nth-child(3)").all_inner_texts()]
            assert means == sorted(means, reverse=descending)
        safety = page.locator("#table-shear_safety")
        rows = sorted(safety.locator("tbody tr").all_inner_texts())
        safety.locator("th", has_text="Demerit").click()
        assert sorted(safety.locator("tbody tr").all_inner_texts()) == rows
        assert all(text.startswith("a/d") for text in safety.locator("td:first-child").all_inner_texts())
        audit = page.locator("details.table", has=page.locator("#table-audit_all"))
        audit.locator("summary").click()
        audit.locator("input").fill("hb-3 angle eq")
        assert audit.locator("tbody tr:visible").count() == 1
        audit.locator("input").fill("")

        safety.locator("xpath=../../input").fill("a/d < 2, with stirrups")
        assert set(safety.locator("tr:visible td:first-child").all_inner_texts()) == {"a/d < 2, with stirrups"}
        pairs = page.locator("#table-shear_comparison")
        for _ in range(3):
            pairs.locator("th").nth(1).click()
        covs = [float(text.split()[2]) for text in pairs.locator("td:nth-child(2)").all_inner_texts() if "/" in text]
        assert len(covs) > 1 and covs == sorted(covs)
        labels = page.locator("details.more > summary").all_inner_texts()
        assert len(set(labels)) > 8 and page.locator("nav a", has_text="Ranking").count()
        assert not page.locator("figure img[alt*='_']").count()

        check_the_explorer(page, study)
        check_printing(page)

        page.set_viewport_size({"width": 375, "height": 700})
        page.wait_for_function("document.documentElement.scrollWidth <= 375")
    assert problems == []
