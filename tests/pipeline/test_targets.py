"""Each product can be asked for by itself, and a user's rule can read the pool and the tables."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from generated import generated_beams
from helpers import MINE, ROOT, command, contents, result, small_study, write

import beamproof

pytestmark = [pytest.mark.xdist_group("targets"), pytest.mark.slow]
NOTE = "reports/OUT_OF_DATE.txt"


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    study = small_study(tmp_path_factory.mktemp("targets"))
    write(study / "study.yaml", "methods: [shear.zsutty, shear.mine]\n")
    write(study / "methods/mine.py", MINE.replace("* b * d", "* b * d * float(open('share.txt').read())"))
    write(study / "share.txt", "1")
    return study, command("run", study)


@pytest.fixture
def study(first_run, tmp_path):
    return Path(shutil.copytree(first_run[0], tmp_path / "Li's 研究 study"))


def products(study):
    return {path.name for path in (study / "reports").iterdir()} - {".manifest.json"}


def out_of_date(study):
    first_line = (study / NOTE).read_text(encoding="utf-8").splitlines()[0]
    return set(first_line.partition(": ")[2].rstrip(".").split(", "))


def test_a_plain_run_makes_the_documents_first_and_says_so(first_run):
    said = re.findall(r"reports/(\S+) can be opened", first_run[1].stderr)
    assert sorted(said) == ["figures", "latex", "report.docx", "report.html", "report.pdf", "tables"]
    assert said[0] in ("report.docx", "report.pdf")


def test_each_target_makes_only_its_own_and_together_they_equal_a_whole_run(first_run, study):
    for folder in ("reports", "data/processed"):
        shutil.rmtree(study / folder)
    assert "on 6 tests" in command("run", study, "--", "answer").stdout and not (study / "reports").exists()
    assert not list(study.glob("data/processed/all/*/evidence"))
    assert command("run", study, "--", "tables").stdout.endswith("tables\n") and products(study) == {"tables"}
    assert not list(study.rglob("*.svg"))
    command("run", study, "--", "docx")
    assert products(study) == {"tables", "report.docx"}
    assert 0 < len(list(study.rglob("*.png"))) < len(list(first_run[0].glob("reports/figures/*.png")))
    command("run", study, "--", "pdf", "html", "figures", "latex")
    assert contents(study / "reports") == contents(first_run[0] / "reports")


def test_what_shows_an_earlier_state_is_named(study):
    before = contents(study / "reports")
    command("run", study, "--", "answer")
    assert contents(study / "reports") == before
    write(study / "share.txt", "2")  # which only the formula knows of
    said = command("run", study, "--", "tables").stderr
    assert out_of_date(study) == {"report.docx", "report.pdf", "report.html", "figures", "latex", "references.bib"}
    assert "out of date: report.docx, report.pdf" in said
    write(study / "share.txt", "1")
    command("run", study, "--", "answer")
    assert out_of_date(study) == {"tables"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["pfd"], "There is no target 'pfd'. Did you mean 'pdf'?"),
        (["reports/report.pdf"], "beamproof run -- pdf"),
        (["data/other.csv"], "No rule to produce data/other.csv"),
        (["--config", "language=zh"], "Write 'language: zh' there"),
        (["--report", "x.txt"], "does not end with .html or .zip"),
    ],
)
def test_a_request_that_cannot_be_met_says_why_and_leaves_all_as_it_was(study, options, message):
    before, failed = contents(study / "reports"), command("run", study, "--", *options, check=False)
    assert failed.returncode == 1 and message in failed.stderr and "out of date" not in failed.stderr
    assert contents(study / "reports") == before and beamproof.predict(b=200, d=400, study=study).empty


def test_snakemakes_own_report(study):
    before, said = contents(study / "reports"), command("run", study, "--", "--report", "workflow.html").stdout
    assert str(study / "workflow.html") in said and "gather_evidence" in (study / "workflow.html").read_text("utf-8")
    assert contents(study / "reports") == before


def test_the_manuals_rule_is_never_stale(study):
    page = (ROOT / "docs/report.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"^```\w+ (rules/\S+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        write(study / name, text)
    copying = "rule quoted:\n  input: 'data/processed/tables/overview.csv'\n  output: 'quoted.csv'\n"
    write(study / "rules/more.smk", copying + "  shell: 'cp {input} {output}'\n")
    for count in (6, 9):
        beams = generated_beams(count, 3)
        write(study / "data/raw/generated.csv", beams.to_csv(index=False))
        command("run", study, "--", "by_series", "quoted", "tables")
        expected = beams.groupby("series")["V_test [kN]"].mean() * 1e3
        assert list(pd.read_csv(study / "by_series.csv")["mean"]) == pytest.approx(list(expected))
        assert pd.read_csv(study / "quoted.csv")["n"].equals(result(study, "overview")["n"])
    pool = pd.read_parquet(study / "data/processed/pool.parquet")
    assert list(beamproof.evaluate(pool, "shear.zsutty")["measured"]) == pytest.approx(list(beams["V_test [kN]"]))


def test_plain_snakemake_takes_a_target_and_shows_the_answer(tmp_path):
    def snakemake(*words):
        words = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c2", *words]
        return subprocess.run(words, cwd=small_study(tmp_path), capture_output=True, encoding="utf-8")

    assert "Shear strength, on 6 tests" in snakemake("answer").stderr
    refused = snakemake("--config", "language=zh")
    assert refused.returncode == 1 and "study.yaml" in refused.stderr and not (tmp_path / "reports").exists()
