"""Updating a table or a formula loses none of the user's work, and leaves nothing old unsaid."""

import os
import re
import shlex
import subprocess

import pytest
from generated import generated_beams
from helpers import COMMAND, MINE, write
from studies import Run

import beamproof

HEAD = "specimen,b [mm],d [mm],fc [MPa],load [kN],remark"
ROWS = ["G1,200,400,30,200,", "G2,200,450,32,260,", "G3,250,400,35,300,"]
ANSWERS = ["--column", "fc_cube=fc [MPa]", "--column", "P_symmetric=load [kN]", "--constant", "rho_v=0"]
BY_HAND = (
    "# Checked with the laboratory.\nexclusions:\n- {row: 3, reason: 'peak load: not reached'}  # see the photos\n"
)


@pytest.fixture
def update(cli, tmp_path):
    """A study whose table was added with answers, and then got an exclusion by hand."""
    study, original = tmp_path / "study", write(tmp_path / "t.csv", "\n".join([HEAD, *ROWS]))
    cli("init", study, "--empty")
    assert cli("add", original, "--study", study, *ANSWERS, "--ignore", "remark").status == 0
    with (study / "data/raw/t.yaml").open("a") as file:
        file.write(BY_HAND)

    def update(lines, *options):
        outcome = cli("add", write(original, "\n".join(lines)), "--study", study, "--replace", *options)
        return outcome, beamproof.read_table(study / "data/raw/t.csv").set_index("specimen")

    return update


def excluded(beams):
    return list(beams.index[beams["excluded"] != ""])


@pytest.mark.parametrize("options", [[], ANSWERS, ["--constant", "a_d=2"]])
def test_answers_exclusions_and_comments_stay(update, tmp_path, options):
    outcome, beams = update([HEAD, *ROWS, "G4,200,500,40,380,"], *options)
    assert outcome.status == 0 and "exclusions (1)" in outcome.err
    assert list(beams["V_test"]) == [100e3, 130e3, 150e3, 190e3] and set(beams["rho_v"]) == {0}
    assert excluded(beams) == ["G2"] and ("a_d" in beams) == ("a_d=2" in options)
    assert BY_HAND in (tmp_path / "study/data/raw/t.yaml").read_text()


@pytest.mark.parametrize("second", [ROWS[1], "G2,200,450,33,260,"])
def test_a_line_that_names_a_row_follows_it(update, second):
    assert excluded(update(["Title", HEAD, "G0,150,300,30,90,", ROWS[2], ROWS[0], second])[1]) == ["G2"]


def test_a_line_whose_row_is_gone_stops_the_update(update):
    outcome, beams = update([HEAD, ROWS[0], ROWS[2]])
    assert outcome.status == 1 and "peak load: not reached" in outcome.err and len(beams) == 3


def test_an_option_corrects_an_earlier_answer(update):
    beams = update([HEAD, *ROWS], "--column", "V_test=load [kN]", "--ignore", "fc [MPa]")[1]
    assert list(beams["V_test"]) == [200e3, 260e3, 300e3] and "fc_cube" not in beams


def test_an_answer_does_not_outlive_its_header(update):
    lines = [HEAD.replace("load [kN]", "V_test [kN]").replace("b [mm]", "b [cm]"), *ROWS]
    outcome, beams = update([line.replace(",200,4", ",20,4").replace(",250,", ",25,") for line in lines])
    assert "load [kN]" in outcome.err and list(beams.loc["G1", ["b", "V_test"]]) == [200, 200e3]


def test_other_units_replace_those_that_were_spelt_out(cli, study, tmp_path):
    table = write(tmp_path / "t.csv", "specimen,b,d,V_test\nG1,20,40,10\n")
    for options in (["--units", "us"], ["--units", "metric", "--replace"]):
        assert cli("add", table, "--study", study, *options).status == 0
    assert list(beamproof.read_table(study / "data/raw/t.csv").loc[0, ["b", "V_test"]]) == pytest.approx([200, 98066.5])


def test_a_corrected_original_is_noticed_until_it_is_added(cli, tmp_path):
    study, beams = tmp_path / "study", generated_beams(6, 2)
    original, copy = write(tmp_path / "my beams.csv", beams.to_csv(index=False)), study / "data/raw/t.csv"
    cli("init", study, "--empty")
    cli("add", original, "--study", study, "--name", "t")
    write(copy, beams.head(4).to_csv(index=False))
    assert "has changed" not in cli("evaluate", copy).err
    write(original, beams.head(5).to_csv(index=False))
    said = cli("evaluate", copy).err
    remedy = next(line for line in said.splitlines() if "--replace" in line)
    assert "my beams.csv has changed" in said and cli(*shlex.split(remedy)[1:]).status == 0
    assert "has changed" not in cli("evaluate", copy).err and len(beamproof.read_table(copy)) == 5


def test_the_original_of_a_table_without_a_record(cli, study):
    os.utime(copy := study / "data/raw/hb.csv", (0, 0))
    write(study / "hb.csv", copy.read_text(encoding="utf-8") + "\n")
    assert "has changed" in cli("evaluate", copy).err


@pytest.mark.parametrize(("edit", "is_outdated"), [("* d * b", False), ("* b * d * (400 / d) ** 0.2", True)])
def test_a_saved_refit_whose_formula_has_changed(cli, tmp_path, edit, is_outdated):
    table = write(tmp_path / "data/raw/generated.csv", generated_beams(20, 4).to_csv(index=False))
    write(tmp_path / "methods/mine.py", MINE)
    assert cli("fit", "shear.mine", table, "--study", tmp_path, "--save", "shear.saved").status == 0
    write(tmp_path / "methods/mine.py", MINE.replace("* b * d", edit))
    said = cli("evaluate", table, "--study", tmp_path, "--method", "shear.saved").err
    report = Run(tmp_path, settings="methods: [shear.saved]").findings
    assert ["fit and save it again" in text for text in (said, report)] == [is_outdated] * 2


COMMENTED = """# On top.
format: 1
columns:
  # Asked the author.
  fc_cube: fc [MPa]  # 150 mm cubes
  P_symmetric: load [kN]  # the jack's
ignore: [remark]
constants:
  rho_v: {value: 0, reason: '#1 says none'}  # see the drawing
  d_g: 016  # sieved
exclusions:
  # First.
  - {row: 3, reason: slipped}  # see the photos
  - row: 4  # the wide one
    reason: dropped
# At the end.
"""


@pytest.mark.parametrize("beside", ["", "# From the laboratory.\nexclusions: [{specimen: G0, reason: trial}]\n"])
def test_comments_stay_on_their_lines_when_those_change(update, tmp_path, beside):
    stored = write(tmp_path / "study/data/raw/t.yaml", COMMENTED)
    if beside:
        write(tmp_path / "t.yaml", beside)
    outcome, beams = update([HEAD, "G0,150,300,30,90,", *ROWS], "--constant", "a_d=2", "--column", "V_test=load [kN]")
    assert outcome.status == 0 and excluded(beams) == ["G0"] * bool(beside) + ["G2", "G3"]
    assert list(beams.loc["G1", ["a_d", "d_g", "V_test"]]) == [2, 16, 200e3]
    lines = [" ".join(line.split()) for line in stored.read_text().splitlines()]
    for line in ("- {row: 4, reason: slipped} # see the photos", "- row: 5 # the wide one", "d_g: 016 # sieved"):
        assert line in lines
    for comment in re.findall("# .*", COMMENTED + beside):
        assert sum(line.endswith(comment) for line in lines) == 1, comment


@pytest.mark.parametrize(
    ("words", "saved"),
    [
        (["add", "t.csv"], "data/raw/t.yaml"),
        (["fit", "shear.zsutty", "t.csv", "--save", "shear.saved"], "methods/shear_saved.py"),
    ],
)
def test_a_reader_that_has_gone_loses_no_work(tmp_path, words, saved):
    write(tmp_path / "t.csv", generated_beams(12, 3).assign(unread="x").to_csv(index=False))
    (tmp_path / "data/raw").mkdir(parents=True)
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *words], cwd=tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0 and (tmp_path / saved).is_file()


def test_a_method_that_changes_the_working_folder(cli, tmp_path, monkeypatch):
    away = f"import os; os.chdir({str(tmp_path)!r})"
    write(tmp_path / "study/methods/a.py", away)
    write(tmp_path / "study/methods/mine.py", MINE.replace("    return", f"    {away}\n    return"))
    write(tmp_path / "study/data/raw/t.csv", generated_beams(12, 3).to_csv(index=False))
    monkeypatch.chdir(tmp_path / "study")
    assert cli("fit", "shear.mine", "data/raw/t.csv", "--study", ".", "--save", "shear.saved").status == 0
    assert (tmp_path / "study/methods/shear_saved.py").is_file() and len(list(tmp_path.iterdir())) == 1
