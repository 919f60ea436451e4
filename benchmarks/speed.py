"""The speed and memory targets, on two cores: python benchmarks/speed.py FOLDER_OF_PUBLIC_DATABASES. Linux only."""

import math
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import psutil
from generated import generated_beams, generated_curves
from structuralcodes.codes import ec2_2004

from beamproof import get_method
from beamproof.analysis.memory import Memory
from beamproof.analysis.verdicts.evidence import gather_evidence
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.stored_run import StoredRun
from beamproof.study.folder import Study

FORMULA = """from beamproof import method

@method("shear.mine", predicts="V_test", independent=True)
def mine(b, d, fc_cyl, rho_v, fyv, *, k={k}):
    return (k * fc_cyl**0.5 + rho_v * fyv) * b * d
"""


LEARNER = """from sklearn.ensemble import HistGradientBoostingRegressor
from beamproof import learner

learner("shear.boosted", HistGradientBoostingRegressor(), predicts="V_test", fitted_to="megahed2024",
        inputs=["b", "d", "a_d", "fc_cyl", "rho_l", "fy", "rho_v", "fyv", "rho_h", "fyh"], scale=lambda b, d: b * d)
"""
MEMBER = ["b=200", "h=450", "d=400", "a=600", "fc_cyl=30", "rho_l=2%", "fy=450", "rho_v=0.3%", "fyv=400", "rho_h=0"]


class Timing(NamedTuple):
    seconds: float
    first_output: float  # seconds; of a run, that is its answer
    memory: float  # the peak in GB, of the process and its children together


def timed(*command: object, module: str = "beamproof") -> Timing:
    start, peak = time.perf_counter(), [0]
    process = psutil.Popen(
        [sys.executable, "-m", module, *map(str, command)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            try:
                peak.append(sum(member.memory_info().rss for member in [process, *process.children(recursive=True)]))
            except psutil.Error:
                continue

    threading.Thread(target=watch).start()
    process.stdout.readline()
    first_output = time.perf_counter() - start
    process.stdout.read()
    status = process.wait()
    done.set()
    if status:
        raise SystemExit(f"failed: {command}")
    return Timing(time.perf_counter() - start, first_output, max(peak) / 2**30)


def median(*command: object) -> float:
    return statistics.median(timed(*command).seconds for _ in range(5))


def best(function: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work: str, measured: str, target: str, met: bool) -> None:
    print(f"| {work} | {measured} | {target} | {'met' if met else 'missed'} |", flush=True)


def append_row(table: Path) -> None:
    last = table.read_text(encoding="utf-8").splitlines()[-1]
    with table.open("a", encoding="utf-8") as file:
        file.write("generated-" + last + "\n")


class Run(NamedTuple):
    seconds: float
    multiple: float  # of a bare Snakemake with nothing to do
    memory: float
    until_the_answer: float  # seconds
    until_the_documents: float

    def until(self, seconds: float) -> "Run":
        return self._replace(seconds=seconds, multiple=self.multiple * seconds / self.seconds)

    def answer(self) -> "Run":
        return self.until(self.until_the_answer)

    def documents(self) -> "Run":
        return self.until(self.until_the_documents)


def run(study: Path) -> Run:
    """The bare Snakemake is timed just before and after, since a virtual machine's speed drifts."""
    (study.parent / "Snakefile").write_text("rule all:\n    input: 'Snakefile'\n")

    def bare() -> list[float]:
        return [
            timed("-s", study.parent / "Snakefile", "-d", study.parent, "-c2", module="snakemake")[0] for _ in range(2)
        ]

    before, start, (seconds, answer, memory), after = bare(), time.time(), timed("run", study), bare()
    documents = max((study / f"reports/report.{kind}").stat().st_ctime for kind in ("docx", "pdf")) - start
    return Run(seconds, seconds / statistics.median(before + after), memory, answer, documents)


def middle(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda one: one.multiple)[len(runs) // 2]


def report_run(work: str, one: Run, target: int) -> None:
    report(work, f"{one.seconds:.1f} s, {one.multiple:.1f}×", f"{target}×", one.multiple <= target)


def report_command(work: str, limit: float, *command: object) -> None:
    seconds = median(*command)
    report(work, f"{seconds:.2f} s", f"{limit} s", seconds <= limit)


def own_formula(folder: Path) -> None:
    """From nothing and after an edit, and then with ten times the tests."""

    def first_run(study: Path, count: int) -> Run:
        timed("init", study, "--empty")
        generated_beams(count, count // 20).to_csv(study / "data/raw/generated.csv", index=False)
        (study / "methods/mine.py").write_text(FORMULA.format(k=0.17))
        return run(study)

    firsts, edits = [], []
    for study in (folder / f"small {number}" for number in range(3)):
        firsts.append(first_run(study, 1_000))
        (study / "methods/mine.py").write_text(FORMULA.format(k=0.2))
        edits.append(run(study))
    small, work = middle(firsts), "1,000 tests, the user's formula and every method: the answer, after an edit"
    report_run(work, middle([edit.answer() for edit in edits]), 3)
    report_run("the same, until Word and PDF can be opened", middle([edit.documents() for edit in edits]), 7)
    report_run("the same, until all is written", middle(edits), 15)
    report_run("from nothing, until Word and PDF can be opened", middle([first.documents() for first in firsts]), 17)
    report_run("from nothing, until all is written", small, 30)
    large = first_run(folder / "large", 10_000)
    times = large.multiple / small.multiple
    measured = f"{large.seconds:.0f} s, {times:.1f} times as long, {large.memory:.2f} GB"
    report("10,000 tests against 1,000", measured, "4 times, 2 GB", times <= 4 and large.memory < 2)


def studies(folder: Path, databases: str) -> None:
    *bundled, public = (folder / name for name in ("first", "second", "third", "public"))
    for study in (*bundled, public):
        timed("init", study)
    report_run("the bundled study, from nothing", middle([run(study) for study in bundled]), 12)
    timed("fetch", "--study", public, "--from", databases)
    full = run(public)
    report_run("with the public databases, until Word and PDF can be opened", full.documents(), 40)
    report_run("the same, until all is written", full, 66)
    report_run("nothing changed", middle([run(public) for _ in range(3)]), 2)
    report_command("`predict`, with that study", 2, "predict", *MEMBER, "--study", public)

    def add_row(name: str, work: str) -> None:
        append_row(public / "data/raw" / f"{name}.csv")
        rerun = run(public)
        share = rerun.multiple / full.multiple
        report(f"a row added to {work}", f"{rerun.seconds:.1f} s, {share:.2f} of the full run", "0.5", share <= 0.5)

    add_row("db", "`db`")
    add_row("iii_m", "`iii_m`")
    generated_beams(12, 2).to_csv(public / "data/raw/generated.csv", index=False)
    timed("run", public)
    add_row("generated", "a small shear table")


def calibration(folder: Path) -> None:
    """Every method in every class, on the tests of a finished run."""
    stored = StoredRun(Study(folder), Plan.load(Study(folder)))
    setup, pools = replace(stored.setup, memory=Memory()), list(stored.judged.values())
    seconds = best(lambda: [gather_evidence(tested, setup, {}) for tested in pools], 1)
    report("the factors and trends of every method on the public databases", f"{seconds:.1f} s", "10 s", seconds <= 10)


def learned(folder: Path, databases: str) -> None:
    seconds = []
    for study, text in ((folder / "without", ""), (folder / "with", LEARNER)):
        timed("init", study, "--empty")
        timed("fetch", "megahed2024", "--study", study, "--from", databases)
        (study / "methods/boosted.py").write_text(text)
        seconds.append(timed("run", study).seconds)
    more = seconds[1] - seconds[0]
    report("a learner on megahed2024", f"{more:.0f} s more than {seconds[0]:.0f} s", "30 s more", more <= 30)
    report_command("`predict`, which trains that learner", 2, "predict", *MEMBER, "--study", study)


def logger(study: Path) -> None:
    timed("init", study, "--workbook", "flexure")
    book = openpyxl.load_workbook(study / "data/raw/tests.xlsx")
    for sheet, table in zip(book.worksheets[1:], generated_curves(20, 5000), strict=False):
        for head in [head for head in sheet[2] if head.value in table]:
            for row, value in enumerate(table[head.value].tolist(), 3):
                sheet.cell(row, head.column, value)
    book.save(study / "data/raw/tests.xlsx")
    seconds, _, memory = timed("run", study, "--", "answer")
    report(
        "a workbook of 20 beams with 5,000 steps each: the answer",
        f"{seconds:.0f} s, {memory:.2f} GB",
        "1 GB",
        memory < 1,
    )


def commands(folder: Path) -> None:
    generated_beams(1000, 50).to_csv(folder / "generated.csv", index=False)
    report_command("`predict`, without a study", 2, "predict", *MEMBER)
    report_command("`evaluate`, 1,000 rows, every method", 2, "evaluate", folder / "generated.csv")
    report_command("`--help`", 0.5, "--help")


def array_call() -> None:
    b, d, fc, rho_l, rho_v, fyv = (
        generated_beams(100_000)[name].to_numpy()
        for name in ("b [mm]", "d [mm]", "fc_cyl [MPa]", "rho_l [%]", "rho_v [%]", "fyv [MPa]")
    )
    columns = (b, d, fc, rho_l / 100, rho_v / 100, fyv)
    rows, method = np.column_stack(columns).tolist(), get_method("shear.ec2_2004")

    def one(b: float, d: float, fc: float, rho_l: float, rho_v: float, fyv: float) -> float:
        concrete = ec2_2004.VRdc(fc, d, rho_l * b * d, b, 0, b * d, fc, gamma_c=1)
        if not rho_v:
            return concrete
        theta = math.degrees(math.atan(min(max(0.6 * (1 - fc / 250) * fc / (rho_v * fyv) - 1, 1), 6.25) ** -0.5))
        stirrups = ec2_2004.VRds(rho_v * b, 1, 0.9 * d, theta, fyv, gamma_s=1)
        return max(concrete, min(stirrups, ec2_2004.VRdmax(b, 0.9 * d, fc, theta, 0, b * d, fc)))

    np.testing.assert_allclose(method(*columns), [one(*row) for row in rows], rtol=1e-3)
    loop, array = best(lambda: [one(*row) for row in rows], 3), best(lambda: method(*columns), 20)
    report(
        "EC2 shear on 100,000 beams",
        f"{array * 1e3:.1f} ms, {loop / array:.0f} times as fast as a loop",
        "50 times",
        loop >= 50 * array,
    )


if __name__ == "__main__":
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print("| work | measured | target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as temporary:
        own_formula(Path(temporary))
        studies(Path(temporary), sys.argv[1])
        calibration(Path(temporary) / "public")
        learned(Path(temporary), sys.argv[1])
        logger(Path(temporary) / "logger")
        commands(Path(temporary))
        array_call()
