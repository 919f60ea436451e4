"""Whole runs of a small study: what reruns, and what survives a fault."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from generated import generated_beams
from helpers import COMMAND, MINE, ROOT, command, contents, reach, result, small_study, write

from beamproof.pipeline import publish, slurm
from beamproof.study.folder import Study

pytestmark = pytest.mark.xdist_group("workflow")
CLUSTER = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "echo 17; sh", "--jobs", "2"]
CLUSTER += ["--seconds-between-status-checks", "1"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = small_study(tmp_path_factory.mktemp("finished"))
    command("run", study)
    return study


@pytest.fixture
def study(finished, tmp_path):
    return Path(shutil.copytree(finished, tmp_path / "Li's 研究 study"))


def jobs(study):
    command("run", study)
    log = (study / "data/processed/logs/snakemake.log").read_text(encoding="utf-8")
    return re.findall(r"^Job \d+: step: (.*?)(?:-\w{12})?$", log, re.MULTILINE)


def data_jobs(study):
    return sorted(
        job
        for job in jobs(study)
        if job.startswith(("reading", "evaluating", "auditing")) or job.endswith(("generated", "other"))
    )


@pytest.mark.slow
def test_only_what_depends_on_a_change_reruns(study):
    assert jobs(study) == []
    command("baseline", study)
    other = write(study / "data/raw/other.csv", generated_beams(5, 2, seed=1).to_csv(index=False))
    assert data_jobs(study) == ["evaluating other", "reading other"]
    changes = result(study, "changes").set_index(["dataset", "kind"])
    assert list(changes.loc[("other", "specimen"), "change"]) == ["added"] * 5
    assert changes.loc[("all", "n"), ["before", "after"]].astype(float).to_numpy().ravel().tolist() == [6, 11]
    page = (study / "reports/report.html").read_text(encoding="utf-8")
    assert page.index("Summary</h2>") < page.index("Since the baseline.") and "data/raw/other.csv" in page

    other.unlink()
    write(study / "study.yaml", "methods: [shear.zsutty]\nsubsets: {wide: b > 200}\n")
    assert data_jobs(study) == ["evaluating generated"]
    assert set(result(study, "summary")["dataset"]) == {"generated", "all"} and "wide" in set(
        result(study, "summary")["subset"]
    )
    assert (
        not any((study / "data/processed/datasets").glob("other*"))
        and not (study / "reports/latex/shear_datasets.tex").exists()
    )


@pytest.mark.slow
def test_without_a_baseline_the_terminal_tells_once_and_the_report_only_when_asked(study, tmp_path):
    assert "No state before" in command("baseline", study, "--previous", check=False).stderr
    write(study / "data/raw/other.csv", generated_beams(5, 2, seed=1).to_csv(index=False))
    fresh = shutil.copytree(study, tmp_path / "fresh", ignore=shutil.ignore_patterns("processed", "reports", ".*"))
    told = "Added: 5 beams of 2 new series (in other)."
    assert f"Since the last run. {told}" in command("run", study).stdout
    assert "Since" not in command("run", study).stdout + command("run", fresh).stdout
    assert contents(study / "reports") == contents(fresh / "reports") and result(study, "new_tests").empty

    write(study / "study.yaml", "methods: [shear.zsutty]\ntitle: Another")
    assert f"Since the baseline. {told}" in command("baseline", study, "--previous").stdout
    assert told in (study / "reports/report.html").read_text(encoding="utf-8")
    assert list(result(study, "new_tests")["method"]) == ["shear.zsutty"]


@pytest.mark.slow
def test_an_edited_formula_and_an_older_file_both_rerun(study):
    write(study / "study.yaml", "methods: [shear.mine]\n")
    write(study / "methods/mine.py", MINE)
    assert "reading generated" not in jobs(study)
    before = result(study, "predictions")
    os.utime(write(study / "methods/mine.py", MINE.replace("* b * d", "* b * d * 2")), (0, 0))
    os.utime(write(study / "data/raw/generated.csv", generated_beams(6, 2).head(5).to_csv(index=False)), (0, 0))
    jobs(study)
    assert list(result(study, "predictions")["predicted"]) == pytest.approx(list(2 * before["predicted"][:5]))


@pytest.mark.slow
def test_the_answer_is_printed_once_and_before_the_reports_exist(study):
    before = (study / "reports/report.html").read_bytes()
    tests = generated_beams(6, 2, seed=1)
    write(study / "data/raw/generated.csv", tests.to_csv(index=False))
    with subprocess.Popen([*COMMAND, "run", study], stdout=subprocess.PIPE, encoding="utf-8") as run:
        said = run.stdout.readline() + run.stdout.readline()
        assert "on 6 tests" in said and (study / "reports/report.html").read_bytes() == before
        said += run.stdout.read()
    assert run.returncode == 0 and said.count("on 6 tests") == 1 and said.endswith("tables\n")
    ratios = result(study, "predictions")["ratio"]
    assert f"mean {ratios.mean():.2f} and CoV {ratios.std() / ratios.mean():.3f}" in " ".join(said.split())
    assert command("run", study).stdout == re.sub(r"(?s)\nSince the last run.*--previous\n\n", "", said)
    assert "on 6 tests" not in command("run", study, "--", "--dry-run").stdout


@pytest.mark.slow
def test_ctrl_c_says_that_the_run_was_interrupted(study):
    write(study / "data/raw/试验 数据.csv", generated_beams(5, 2, seed=1).to_csv(index=False))
    with subprocess.Popen(
        [*COMMAND, "run", study],
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert any(line.endswith("] evaluating 试验 数据\n") for line in run.stderr)
        with pytest.raises(subprocess.TimeoutExpired):
            run.wait(0.3)
        os.killpg(run.pid, signal.SIGINT)
        said = run.stderr.read()
    assert run.returncode == 130
    for text in (said, (study / "reports/OUT_OF_DATE.txt").read_text(encoding="utf-8")):
        assert "The run was interrupted" in text and "Traceback" not in text and "Error" not in text


@pytest.mark.slow
def test_steps_do_not_depend_on_the_shells_working_folder(study, tmp_path):
    """As cmd.exe does on a network drive, this shell starts each command somewhere else. It also shows that a process
    for each job gives what the workers do."""
    (elsewhere := tmp_path / "elsewhere").mkdir()
    leave = write(tmp_path / "leave.sh", f"cd '{elsewhere}'; echo >> '{tmp_path}/left'")
    before = contents(study / "reports")
    shutil.rmtree(study / "data/processed")
    command("run", study, "--", "--executor", "local", env=os.environ | {"BASH_ENV": str(leave)})
    assert len((tmp_path / "left").read_text()) >= 13 and not any(elsewhere.iterdir())
    assert contents(study / "reports") == before


@pytest.mark.parametrize(
    ("options", "hint"),
    [(["--slurm"], "pip install snakemake-executor-plugin-slurm"), (["--", "--corse", "2"], "--corse")],
)
def test_options_that_cannot_work_get_one_line(tmp_path, options, hint):
    failed = command("run", small_study(tmp_path), *options, check=False)
    assert failed.returncode == 1 and hint in failed.stderr and len(failed.stderr.splitlines()) == 1


@pytest.mark.slow
def test_a_method_that_changes_the_working_folder_scatters_nothing(study, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    write(study / "study.yaml", "methods: [shear.mine]\n")
    write(study / "methods/mine.py", f"import os\nos.chdir({str(elsewhere)!r})\n{MINE}")
    command("run", study)
    assert set(result(study, "predictions")["method"]) == {"shear.mine"} and not any(elsewhere.iterdir())


@pytest.mark.slow
def test_a_method_cannot_upset_the_workers_unnoticed(study):
    write(study / "study.yaml", "methods: [shear.mine]\n")
    write(study / "methods/mine.py", "import os\nos.write(1, b'0\\n')\nassert not os.read(0, 9)\nos._exit(0)\n")
    failed = command("run", study, check=False, timeout=120)
    assert failed.returncode == 1 and "The step 'check' was stopped" in failed.stderr


@pytest.mark.slow
def test_a_broken_dataset_is_named_and_the_last_reports_stay(study):
    write(study / "reports/my notes.txt", "mine")
    broken = write(study / "data/raw/broken.csv", "b [mm],d [mm]\n200,-5\n")
    before, raw = contents(study / "reports"), contents(study / "data/raw")
    failed = command("run", study, check=False)
    assert failed.returncode == 1 and "broken.csv, row 2, column B" in failed.stderr and "out of date" in failed.stderr
    after = contents(study / "reports")
    assert b"broken.csv" in after.pop("OUT_OF_DATE.txt") and after == before and contents(study / "data/raw") == raw
    broken.unlink()
    (study / "reports/report.pdf").unlink()
    command("run", study)
    assert contents(study / "reports") == before


@pytest.mark.slow
def test_an_edited_report_is_kept_and_a_changed_original_named(study):
    before = contents(study / "reports")
    for name in ("report.docx", "tables/results.xlsx", "report (edited 1970-01-02).docx"):
        os.utime(write(study / "reports" / name, f"my {name}"), (0, 36 * 3600))
    os.utime(write(study / "generated.csv", "corrected"), (0, 2**33))
    said = command("run", study, env=os.environ | {"TZ": "UTC"}).stderr
    assert contents(study / "reports") == before | {
        "report (edited 1970-01-02).docx": b"my report (edited 1970-01-02).docx",
        "report (edited 1970-01-02, 2).docx": b"my report.docx",
        "tables/results (edited 1970-01-02).xlsx": b"my tables/results.xlsx",
    }
    assert "reports/report (edited 1970-01-02, 2).docx" in said and "generated.csv has changed" in said


@pytest.mark.slow
def test_a_snakemake_without_the_hook_runs_its_own_executor(study, tmp_path):
    later = """import inspect, snakemake.executors.local as local
exec(inspect.getsource(local).replace("cached_or_run", "renamed"), vars(local))
from beamproof.commands.cli import main
raise SystemExit(main())"""
    before = contents(study / "reports")
    next(study.rglob("report/report.pdf")).unlink()
    (study / "reports/report.pdf").unlink()
    shell = {"BASH_ENV": str(write(tmp_path / "count.sh", f"echo >> '{tmp_path}/shells'"))}
    subprocess.run([sys.executable, "-c", later, "run", study], check=True, env=os.environ | shell)
    assert contents(study / "reports") == before and (tmp_path / "shells").exists()


@pytest.mark.slow
def test_a_cluster_shows_what_snakemake_says(study):
    for pdf in list(study.rglob("report.pdf")):
        pdf.unlink()
    assert "with external jobid" in command("run", study, "--", *CLUSTER).stderr


@pytest.mark.parametrize("status", [0, 1])
def test_slurm_without_accounting_is_followed_by_squeue(tmp_path, monkeypatch, capsys, status):
    write(tmp_path / "sacct", f"#!/bin/sh\nexit {status}\n").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    write(tmp_path / "scontrol", "#!/bin/sh\necho 'MinJobAge = 2 sec'\n").chmod(0o755)
    write(tmp_path / "generated_plugin.py", "def is_query_tool_available(tool):\n    return True\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(slurm, "PLUGIN", "generated_plugin")
    assert ("squeue" in slurm.options()) == ("MinJobAge" in capsys.readouterr().err) == bool(status)
    is_there = __import__("generated_plugin").is_query_tool_available
    del sys.modules["generated_plugin"]
    assert is_there("squeue") and is_there("sacct") != bool(status)


@pytest.mark.slow
def test_a_run_killed_at_each_step_completes_with_the_same_tables(finished, tmp_path):
    study = small_study(tmp_path)
    # The pooling runs beside the evaluation, and may be done by then.
    for step in ("ingest", "evaluate", "judge", "gather", "compose", "pdf", "draw"):
        with subprocess.Popen(
            [*COMMAND, "run", study],
            stderr=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            encoding="utf-8",
            start_new_session=True,
        ) as run:
            assert reach(run, study, step)
            if step == "ingest":
                os.killpg(run.pid, signal.SIGSTOP)
                second = command("run", study, check=False)
                assert second.returncode == 1 and "Another run is in progress" in second.stderr
            os.killpg(run.pid, signal.SIGKILL)
    command("run", study)
    assert contents(study / "reports") == contents(finished / "reports")


@pytest.mark.parametrize(
    ("owner", "name", "code"), [(shutil, "copyfile", errno.ENOSPC), (Path, "replace", errno.EACCES)]
)
@pytest.mark.slow
def test_a_full_disk_or_a_locked_file_leaves_the_reports_whole(study, tmp_path, monkeypatch, owner, name, code):
    before, real = contents(study / "reports"), getattr(owner, name)
    new = dict.fromkeys(
        ["tables/fits.csv", "tables/overview.csv", "tables/summary.csv"], write(tmp_path / "new", "new")
    )

    def failing(source, target):
        if Path(target).name == "summary.csv":
            raise OSError(code, os.strerror(code))
        return real(source, target)

    monkeypatch.setattr(owner, name, failing)
    with pytest.raises(OSError, match=os.strerror(code)):
        publish.publish(Study(study), "tables", new, "a state")
    assert contents(study / "reports") == before


@pytest.mark.slow
def test_a_run_that_cannot_write_says_so(study):
    resource = pytest.importorskip("resource")
    before = contents(study / "reports")
    write(study / "study.yaml", "methods: [shear.zsutty]\ntitle: New\n")
    failed = command(
        "run", study, check=False, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))
    )
    after = contents(study / "reports")
    assert failed.returncode == 1 and "disk has room" in failed.stderr
    named = after.pop("OUT_OF_DATE.txt").decode().splitlines()[0]
    assert "report.html" in named and after.keys() == before.keys()
    for name in before.keys() - {".manifest.json"}:  # each product is the old one and is named, or else is renewed
        assert name.partition("/")[0] not in named or after[name] == before[name]
    assert ("report.docx" in named) == (after["report.docx"] == before["report.docx"])


@pytest.mark.slow
def test_plain_snakemake_with_a_cluster_executor_gives_the_same_tables(finished, tmp_path):
    study = small_study(tmp_path)
    subprocess.run(
        [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "tables", "--cores", "2", *CLUSTER],
        cwd=study,
        check=True,
        capture_output=True,
    )
    assert contents(study / "reports/tables") == contents(finished / "reports/tables")


@pytest.mark.slow
def test_a_study_without_data_still_reports(tmp_path):
    (tmp_path / "data/raw").mkdir(parents=True)
    write(tmp_path / "study.yaml", "methods: [shear.zsutty]\n")
    said = command("run", tmp_path).stdout
    assert "no test" in said and "beamproof fetch" in said
    assert "nothing to rank" in (tmp_path / "reports/report.html").read_text(encoding="utf-8")
    assert result(tmp_path, "summary").empty


@pytest.mark.slow
def test_very_few_tests_give_words_and_no_stray_numbers(tmp_path):
    write(tmp_path / "data/raw/three.csv", generated_beams(3, 1).to_csv(index=False))
    write(tmp_path / "data/raw/one.csv", "b [mm],h [mm],fc_cyl [MPa],M_cr_test [kNm]\n200,450,30,20\n")
    write(tmp_path / "study.yaml", "methods: [shear.zsutty, shear.shi2013, 'cracking.*2004', 'cracking.*elastic']\n")
    command("run", tmp_path)
    text = (tmp_path / "reports/report.html").read_text(encoding="utf-8").split("<script")[0]
    assert "No formula has two of these tests" in text and not re.search(r"[ >(](nan|None|inf)\b", text)
    assert result(tmp_path, "fits")["estimate"].isna().all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("titel: x", "Did you mean 'title'"),
        ("seed: 1\nlanguage：zh\ntitle: 梁", "line 2: the colon is a full-width one"),
        ("title: 结论：梁\nlanguage:zh\nseed: 1", "line 2: the colon needs a space"),
        ("calibration:\n\u3000basis: aci318", "line 2: it is indented with a full-width space"),
        ("title: 结论：梁\nsede: 1", "Did you mean 'seed'"),
        ("datasets: [generatd]", "Did you mean 'generated'"),
        ("subsets: {x: dd > 3}", "'dd', which is no quantity"),
        ("fits: [{method: shear.zsutty, free: [kk]}]", "no coefficient 'kk'"),
    ],
)
def test_bad_settings(tmp_path, settings, message):
    write(small_study(tmp_path) / "study.yaml", settings)
    with pytest.raises(ValueError, match=message):
        Study(tmp_path).tables()
        Study(tmp_path).check()
