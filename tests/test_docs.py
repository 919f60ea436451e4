"""The manual's commands and examples run as written, and its generated pages are current."""

import re
import runpy
import shlex

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from catalogue import sentences
from generated import generated_beams
from helpers import ROOT, command, result, write
from scipy.stats import variation
from studies import Run, own

from beamproof.reading.description import Description
from beamproof.study.settings import Settings
from beamproof.vocabulary.quantities import QUANTITIES

PAGES = [*sorted(ROOT.glob("README*.md")), ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
WALKTHROUGHS = [ROOT / "docs/walkthrough.md", ROOT / "docs/walkthrough.zh.md"]


def blocks(language):
    for page in (page for page in PAGES if page not in WALKTHROUGHS):
        yield from re.findall(
            rf"^```{language} ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
        )


@pytest.mark.slow
def test_commands(study):
    write(study / "study.yaml", "methods: ['cracking.*']")  # so that its runs are quick
    for name, text in [*blocks("csv"), *blocks("python")]:
        if name and "learner" not in text:  # that one needs a public database, and has its test beside the others
            write(study / name, text)
    lines = dict.fromkeys(line.split("  #")[0].strip() for _, text in blocks("sh") for line in text.splitlines())
    # fetch needs the network, and has its own tests. The runs come last, so that they see all that was added.
    ours = [shlex.split(line)[1:] for line in lines if line.startswith("beamproof") and "fetch" not in line]
    assert len(ours) > 10
    for arguments in sorted(ours, key=lambda arguments: {"run": 1, "baseline": 2}.get(arguments[0], 0)):
        if "--previous" in arguments:
            write(study / "data/raw/late.csv", generated_beams(4, 1).to_csv(index=False))
        command(*arguments, cwd=study)
    page = (study / "reports/report.html").read_text(encoding="utf-8")
    assert "cracking.mine" in page and "cracking.refit" in page and "data/raw/bai.csv" in page


def type_in(path, text):
    """The rows of a page, beneath the last specimen."""
    headers, *rows = ([cell.strip() for cell in line.split("|")] for line in text.splitlines())
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[1]
    columns = {str(cell.value).split(" ")[0]: cell.column for cell in sheet[2]}
    for number, row in enumerate(rows, 1 + max(cell.row for cell in sheet["A"] if cell.value)):
        for name, value in zip(headers, row, strict=True):
            sheet.cell(number, columns[name], value)
    book.save(path)


def follow(page, folder, databases, until=None):
    """Each command is given, and each output that the page quotes is one of the command before it."""
    said = ""
    for kind, name, text in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
        if name == "output":
            assert " ".join(text.split()) in " ".join(said.replace("  note\n", " ").split())
        elif name == "rows":
            type_in(folder / "data/raw/tests.xlsx", text)
        elif name:
            write(folder / name, text)
        for line in text.splitlines() * (kind == "sh"):
            program, *arguments = shlex.split(line, comments=True)
            if program == "cd":
                folder /= arguments[0]
            elif arguments[0] == until:
                return folder
            else:
                offline = ["--from", databases] * (arguments[0] == "fetch")
                # The page quotes nothing of the last run that needs its other products.
                quicker = ["--", "docx", "tables"] * (arguments == ["run"] and any(folder.glob("data/raw/feng*")))
                done = command(*arguments, *offline, *quicker, cwd=folder, check=False)
                assert done.returncode == ("#" in line), line
                said = done.stdout + done.stderr
    return folder


def test_the_example_workbooks_are_those_of_their_generator(tmp_path):
    generator = runpy.run_path(str(ROOT / "examples/generate.py"))
    for language in (generator["ENGLISH"], generator["CHINESE"]):
        generator["write"](language, tmp_path)
        ours, theirs = (
            pd.read_excel(folder / language["file"], None, engine="openpyxl")
            for folder in (tmp_path, ROOT / "examples")
        )
        assert list(ours) == list(theirs) and all(ours[sheet].equals(theirs[sheet]) for sheet in ours)


def test_the_beams_of_the_example_workbook_are_those_of_their_generator(tmp_path):
    runpy.run_path(str(ROOT / "examples/generate.py"))["write_for_the_workbook"](tmp_path)
    assert (tmp_path / "generated_shear.csv").read_text() == (ROOT / "examples/generated_shear.csv").read_text()


def test_the_walkthroughs_quote_the_same_figures():
    english, chinese = (sorted(re.findall(r"\d+\.\d+", page.read_text("utf-8"))) for page in WALKTHROUGHS)
    assert english == chinese


@pytest.mark.slow
def test_the_english_walkthrough_up_to_the_public_database(tmp_path, databases):
    follow(WALKTHROUGHS[0], tmp_path, databases, until="fetch")


def test_the_verdict_worked_by_hand(tmp_path):
    page = (ROOT / "docs/verdicts.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \d \| (.+?) \| (.+?) \| (.+?) \| .+ \|$", page, re.MULTILINE)
    a, b = (np.array([row[index].split(",") for row in rows], float) for index in (0, 1))
    gaps = [
        variation(np.delete(b, one, 0), None, ddof=1) - variation(np.delete(a, one, 0), None, ddof=1)
        for one in range(5)
    ]
    assert [f"{gap:.3f}" for gap in gaps] == [row[2] for row in rows]
    tests = pd.DataFrame({"series": np.repeat(list("PQRST"), 2), "V_test [kN]": np.arange(100, 200, 10.0)})
    tests["b [mm]"], tests["d [mm]"] = 2 * tests["V_test [kN]"] / a.ravel(), 4 * tests["V_test [kN]"] / b.ravel()
    run = Run(tmp_path, own("a", "500 * b", "b") + own("b", "250 * d", "d"), tests=tests)
    pair = run["comparisons"].iloc[0]
    assert (pair["cov_difference"], pair["ci_high"] - pair["cov_difference"]) == pytest.approx((0.065, 0.172), abs=6e-4)
    assert "CoV 0.066) scatters least, but the lead is not clear" in run.terminal


def test_the_report_and_the_messages_use_the_glossarys_words():
    said = " ".join(sentences()).lower()
    words = re.findall(r"^\| \*\*(.+?)\*\* \| (\w+) ", (ROOT / "docs/glossary.md").read_text("utf-8"), re.MULTILINE)
    chinese = (ROOT / "src/beamproof/report/catalogues/zh.po").read_text("utf-8")
    assert len(words) == 6 and all(word in said and term in chinese for word, term in words)
    assert not re.findall(r"cross-validat|duplicate|replicate|out-of-sample|model uncertainty|campaign", said)


@pytest.mark.slow
def test_the_chinese_walkthrough(tmp_path, databases):
    folder, id = follow(WALKTHROUGHS[1], tmp_path, databases), "own.本文公式"
    factors = result(folder, "calibration").query("dataset == 'all' and load_ratio == 'all' and method == @id")
    factors = factors[(factors["subset"] != "all") & factors["factor"].notna()]
    word = docx.Document(folder / "reports/report.docx")
    cells = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    assert len(factors) and set(factors["basis"]) == {"gb50068"}
    for row in factors.itertuples():
        assert cells[cells.index(f"{row.factor_low:.2f}～{row.factor_high:.2f}") - 1].rstrip("*") == f"{row.factor:.2f}"
    assert "0.12～0.39" in cells and "0.20*" in cells and "0.52" in cells
    assert result(folder, "training").set_index("method").loc[id, "n_seen"] == 292
    assert "本文公式 †" in cells and not any(cell.startswith(id) for cell in cells)


def test_the_python_example(study, monkeypatch):
    monkeypatch.chdir(study)
    (example,) = [text for name, text in blocks("python") if not name]
    exec(example, {})
    assert (study / "parity.png").stat().st_size > 10_000


@pytest.mark.parametrize(("kind", "text"), list(blocks("yaml")), ids=lambda value: value[:12])
def test_yaml_examples(tmp_path, kind, text):
    assert {"description": Description, "settings": Settings}[kind].load(
        write(tmp_path / "example.yaml", text)
    ).format == 1


def test_the_catalogue_is_current(cli):
    assert cli("methods", "--format", "markdown").out == (ROOT / "docs/methods.md").read_text(encoding="utf-8")


def test_every_quantity_is_listed():
    page = (ROOT / "docs/quantities.md").read_text(encoding="utf-8")
    for quantity in QUANTITIES.values():
        assert f"| `{quantity.name}` | {quantity.unit} | {quantity.meaning}" in page


def test_links():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w/.-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings], anchor
