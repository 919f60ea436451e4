"""A rerun equals a run from nothing, whatever happened in between. BEAMPROOF_SEQUENCES=20 tries longer."""

import os
import random
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import pandas as pd
import psutil
import pytest
from generated import generated_beams
from helpers import COMMAND, MINE, command, contents, reach, result, small_study, write
from scipy.stats import gmean

from beamproof.analysis.memory import StoredMemory
from beamproof.analysis.tables.rows import CoverageRow
from beamproof.methods.catalogue import built_in
from beamproof.pipeline import planning
from beamproof.study.folder import Study

FORMULA = """import numpy as np
import pyarrow.csv
from beamproof import method
{style}
@method("shear.mine", predicts="V_test", {declarations})
def mine(b, d, fc_cyl, rho_v, fyv, *, k=0.25):
    share = pyarrow.csv.read_csv("constants.csv")["share"][0].as_py()  # opened in C++, where Python cannot see it
    return ({concrete} * np.sqrt(fc_cyl) + share * rho_v * fyv) * b * d
"""
CHOICES = {
    "rows": [30, 29, 31],
    "other table": [0, 6, 7],
    "description": ["", "exclusions: [{row: 3, reason: generated}]", "lower_bounds: [{row: 4, reason: generated}]"],
    "settings": ["", "subsets: {wide: b > 250}", "calibration: {basis: aci318}", "seed: 1", "variation: {steel: 0.1}"],
    "concrete": ["k", "4 * k**2", "1.2 * k"],  # the first two predict the same, and refit differently
    "declarations": ["", "fitted_to='generated'", "valid={'d': (300, None)}", "free=[], label='Mine'"],
    "side file": [1.0, 0.8, 0.9],
    "style": ["", "import matplotlib.pyplot as plt; plt.style.use('ggplot'); import ziamath; ziamath.config.svg2 = 0"],
    "own method": [True, False],
}


def lay_out(study, state):
    """Only what differs is written, and with an old date."""
    other = generated_beams(state["other table"], 2, seed=1).to_csv(index=False)
    files = {
        "data/raw/generated.csv": generated_beams(31, 5).head(state["rows"]).to_csv(index=False),
        "data/raw/generated.yaml": state["description"],
        "data/raw/other.csv": other if state["other table"] else "",
        "study.yaml": f"methods: [shear.zsutty{', shear.mine' * state['own method']}]\n{state['settings']}",
        "methods/mine.py": FORMULA.format(**state) if state["own method"] else "",
        "constants.csv": f"share\n{state['side file']}\n",
    }
    for name, text in files.items():
        path = study / name
        if not text:
            path.unlink(missing_ok=True)
        elif not path.exists() or path.read_text() != text:
            os.utime(write(path, text), (0, random.Random(text).randrange(10**9)))


@contextmanager
def running(study):
    with subprocess.Popen(
        [*COMMAND, "run", study],
        stderr=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            yield run
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def from_nothing(folder, state):
    shutil.rmtree(folder, ignore_errors=True)
    lay_out(folder, state)
    command("run", folder)
    return contents(folder / "reports")


@pytest.mark.parametrize("seed", range(int(os.environ.get("BEAMPROOF_SEQUENCES", 1))))
@pytest.mark.slow
def test_any_sequence_of_edits_and_failures_ends_in_the_files_of_a_run_from_nothing(tmp_path, seed):
    chance, study = random.Random(seed), tmp_path / "study"
    state = {name: options[0] for name, options in CHOICES.items()}
    from_nothing(study, state)
    edits = chance.sample(list(CHOICES), len(CHOICES))
    mishaps = chance.sample(["broken table", "Ctrl-C", "kill", "edit", "none"], 5)

    def edit(name):
        state[name] = chance.choice([option for option in CHOICES[name] if option != state[name]])
        lay_out(study, state)

    for number, mishap in enumerate(mishaps):
        for name in edits[number :: len(mishaps)]:
            edit(name)
        if mishap == "broken table":
            broken = write(study / "data/raw/broken.csv", "b [mm],d [mm]\n200,-5\n")
            assert command("run", study, check=False).returncode == 1
            broken.unlink()
        elif mishap != "none":
            with running(study) as run:
                reach(run, study, count=chance.randint(1, 12))
                if mishap == "edit":
                    edit(chance.choice(edits))
                else:
                    os.killpg(run.pid, signal.SIGINT if mishap == "Ctrl-C" else signal.SIGKILL)
                run.stderr.read()
        if seed or number in (2, 4):  # the first sequence is the quick one
            command("run", study)
            assert contents(study / "reports") == from_nothing(tmp_path / "fresh", state), (mishap, state)


TYPED = """methods: [shear.mine]
formulas:
  shear.mine: {formula: k*SQRT(fc_cyl)*b*d, fit: {k: 1}, predicts: V_test}
"""


@pytest.mark.slow
def test_two_added_beams_need_only_a_run_and_reach_the_predictions_of_every_table(tmp_path):
    study, beams = tmp_path / "study", generated_beams(14, 2, seed=1)
    write(small_study(study) / "study.yaml", TYPED)
    write(study / "data/raw/more.csv", beams.head(12).to_csv(index=False))
    command("run", study)
    write(study / "data/raw/more.csv", beams.to_csv(index=False))
    fresh = shutil.copytree(study, tmp_path / "fresh", ignore=shutil.ignore_patterns("processed", "reports", ".*"))
    for folder in (study, fresh):
        command("run", folder)
    assert contents(study / "reports") == contents(fresh / "reports")

    tests = pd.concat([generated_beams(6, 2), beams])
    shape = tests["fc_cyl [MPa]"] ** 0.5 * tests["b [mm]"] * tests["d [mm]"]
    expected = gmean(tests["V_test [kN]"] / shape) * shape
    assert list(result(study, "predictions")["predicted"]) == pytest.approx(list(expected), rel=1e-6)
    assert "evaluating" not in command("run", study).stderr  # it is no code, so its results are kept


@pytest.fixture
def state():
    return {name: options[0] for name, options in CHOICES.items()}


@pytest.mark.slow
def test_a_declaration_and_a_style_with_a_failed_run_in_between(tmp_path, state):
    before = from_nothing(tmp_path, state | {"declarations": "independent=True"})
    factor = result(tmp_path, "calibration").query("method == 'shear.mine'")["factor"].dropna()
    lay_out(tmp_path, state | {"declarations": "fitted_to='generated'", "style": CHOICES["style"][1]})
    broken = write(tmp_path / "data/raw/broken.csv", "b [mm],d [mm]\n200,-5\n")
    assert command("run", tmp_path, check=False).returncode == 1
    broken.unlink()
    shutil.rmtree(tmp_path / "data/processed/cache")
    command("run", tmp_path)
    assert "shear.mine" in set(result(tmp_path, "training")["method"])
    assert not result(tmp_path, "calibration").query("method == 'shear.mine'")["factor"].dropna().equals(factor)
    for name in ("figures/shear.zsutty_parity.png", "figures/shear_symbols.svg"):
        assert contents(tmp_path / "reports")[name] == before[name]


@pytest.mark.parametrize(
    ("change", "named"), [({"concrete": "1.2 * k"}, "mine.py"), ({"side file": 0.8}, "shear.mine")]
)
@pytest.mark.slow
def test_an_edit_while_a_run_lasts_publishes_nothing(tmp_path, state, change, named):
    lay_out(tmp_path, state)
    with running(tmp_path) as run:
        assert reach(run, tmp_path, "judge")
        lay_out(tmp_path, state | change)
        said = run.stderr.read()
        assert run.wait() == 1
    assert named in said and "changed while the run lasted" in said and not (tmp_path / "reports").exists()


@pytest.mark.slow
def test_an_endless_formula_is_named_and_ends_with_its_run(tmp_path):
    write(small_study(tmp_path) / "study.yaml", "methods: [shear.mine]")
    write(tmp_path / "methods/mine.py", MINE.replace("    return", "    while True: pass\n    return"))
    with running(tmp_path) as run:
        assert next(line for line in run.stderr if "still at work" in line).endswith(
            "on shear.mine, in methods/mine.py, line 6.\n"
        )
        workers = psutil.Process(run.pid).children(recursive=True)
        run.kill()
        run.stderr.read()  # they hold the pipe until they end
        left = psutil.wait_procs(workers, timeout=2)[1]
        assert workers and all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)


@pytest.mark.slow
def test_sigterm_ends_a_run_that_is_stuck_in_c_whatever_the_users_profile(tmp_path, monkeypatch):
    monkeypatch.setenv("SNAKEMAKE_PROFILE", str(write(tmp_path / "profile/config.yaml", "dry-run: true").parent))
    write(small_study(tmp_path) / "study.yaml", "methods: [shear.mine]")
    stuck = "    open('stuck', 'w'); sum(range(10**15))\n"
    write(tmp_path / "methods/mine.py", MINE.replace("    return", stuck + "    return"))
    with running(tmp_path) as run:
        while run.poll() is None and not (tmp_path / "stuck").exists():
            time.sleep(0.05)
        run.terminate()
        assert "The run was interrupted" in run.communicate(timeout=20)[1]  # a worker that lived would hold the pipe


def test_every_stamp_follows_the_libraries_and_the_package(tmp_path, monkeypatch):
    def stamps():
        planning._program.cache_clear()
        plan = planning._plan(Study(tmp_path / "study"))
        return {*plan.tables, plan.program_stamp, plan.methods_stamp, plan.study_stamp}

    small_study(tmp_path / "study")
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setattr(planning, "PACKAGE", tmp_path / "package")
    seen = stamps()
    assert stamps() == seen
    for name in ("site/generated-1.dist-info/METADATA", "package/any/new.file"):
        for version in (1, 2):
            write(tmp_path / name, f"Name: generated\nVersion: {version}\n")
            assert not stamps() & seen
            seen |= stamps()
    planning._program.cache_clear()


def test_the_memory_knows_its_arguments_by_every_value(tmp_path):
    calls = []

    def rows(beams):
        calls.append(len(calls))
        yield CoverageRow(dataset=beams["series"][2], method="", specimens=1, computed=1, compared=1, reason="")

    def recalled(beams):
        memory = StoredMemory(tmp_path / "memory.json", [CoverageRow])
        (row,) = memory.rows(built_in()["shear.zsutty"], rows, beams)
        memory.save()
        return row.dataset

    beams = generated_beams(5)
    assert recalled(beams) == recalled(beams.copy()) == "Generated 0-2" and len(calls) == 1
    assert recalled(beams.replace("Generated 0-2", "Other")) == "Other"
    with pytest.raises(TypeError, match="not known"):
        recalled(object())
