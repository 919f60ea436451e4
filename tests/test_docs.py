"""The manual's commands and examples run as written, and its generated pages are current."""

import re
import shlex

import docx
import pytest
from helpers import ROOT, command, result, write
from sheets import thesis

from beamproof.reading.description import Description
from beamproof.study.settings import Settings
from beamproof.vocabulary.quantities import QUANTITIES

PAGES = [*sorted(ROOT.glob("README*.md")), *sorted((ROOT / "docs").glob("*.md"))]
WALKTHROUGH = ROOT / "docs/walkthrough.md"


def blocks(language):
    for page in (page for page in PAGES if page != WALKTHROUGH):
        yield from re.findall(
            rf"^```{language} ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
        )


def test_commands(study):
    for name, text in [*blocks("csv"), *blocks("python")]:
        if name:
            write(study / name, text)
    lines = dict.fromkeys(line.split("  #")[0].strip() for _, text in blocks("sh") for line in text.splitlines())
    # fetch needs the network, and has its own tests. The runs come last, so that they see all that was added.
    ours = [shlex.split(line)[1:] for line in lines if line.startswith("beamproof") and "fetch" not in line]
    assert len(ours) > 10
    for arguments in sorted(ours, key=lambda arguments: arguments[0] in ("run", "baseline")):
        command(*arguments, cwd=study)
    page = (study / "reports/report.html").read_text(encoding="utf-8")
    assert "cracking.mine" in page and "cracking.refit" in page and "data/raw/bai.csv" in page


def test_the_walkthrough(tmp_path, databases):
    folder = tmp_path
    for kind, name, text in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", WALKTHROUGH.read_text("utf-8"), re.S | re.M):
        if name:
            write(folder / name, text)
        for line in text.splitlines() * (kind == "sh"):
            program, *arguments = shlex.split(line, comments=True)
            if program == "cd":
                folder /= arguments[0]
                thesis(folder / "thesis.xlsx")
            else:
                offline = ["--from", databases] * (arguments[0] == "fetch")
                assert command(*arguments, *offline, cwd=folder, check=False).returncode == ("# stops" in line), line
    factors = result(folder, "calibration").query(
        "dataset == 'all' and load_ratio == 'all' and method == 'shear.fitted'"
    )
    factors = factors[(factors["subset"] != "all") & factors["factor"].notna()]
    word = docx.Document(folder / "reports/report.docx")
    cells = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    assert len(factors) and set(factors["basis"]) == {"gb50068"}
    for row in factors.itertuples():
        assert cells[cells.index(f"{row.factor_low:.2f}～{row.factor_high:.2f}") - 1].rstrip("*") == f"{row.factor:.2f}"
    assert len(word.tables) <= 7
    assert result(folder, "training").set_index("method").loc["shear.fitted", "n_seen"] == 19
    assert "Proposed（重新拟合） †" in cells and not any(cell.startswith("shear.fitted") for cell in cells)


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
