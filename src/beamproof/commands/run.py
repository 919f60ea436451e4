import io
import os
import re
import sys
import threading
from argparse import ArgumentParser, Namespace
from contextlib import closing, redirect_stderr, suppress
from importlib.util import find_spec
from pathlib import Path

from beamproof.basics.errors import InputError
from beamproof.commands.remedies import tell_if_outdated
from beamproof.pipeline import executor, planning, publish, slurm, stopping
from beamproof.pipeline.finishing import FORMATS
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.workers import Workers
from beamproof.study.folder import BUNDLED, Study


class Progress(io.StringIO):
    """Keeps all that Snakemake says. It shows a line for each job that starts, and the answer as soon as it exists.
    A cluster's user sees all of it, since only Snakemake knows what became of a job there."""

    def __init__(self, study: Study, tells_the_answer: bool) -> None:
        super().__init__()
        self.terminal, self.study, self.tells_the_answer = sys.stderr, study, tells_the_answer
        self.started, self.total, self.shows_all, self.has_answered = 0, 0, False, False

    def write(self, text: str) -> int:
        if self.shows_all:
            print(text, end="", file=self.terminal, flush=True)
        elif total := re.search(r"^total\s+(\d+)", text, re.MULTILINE):
            self.total = int(total[1]) - 1  # the rule `all` does no work
        elif self.total and not self.has_answered:
            self._show_jobs(text)
            if self.answer():
                print(
                    "\nWriting the reports, with the refits, the factors and any further limits…",
                    file=self.terminal,
                    flush=True,
                )
        return super().write(text)

    def _show_jobs(self, text: str) -> None:
        for work, last in re.findall(r"^Job \d+: step: (.*) (\S+)", text, re.MULTILINE):
            self.started += 1
            table = Plan.load(self.study).tables.get(last)
            name = Path(table).stem if table else last
            print(f"[{self.started}/{self.total}] {work} {name}", file=self.terminal, flush=True)

    def answer(self) -> bool:
        """Print it, if it is known and has not been printed."""
        folder, plan = self.study.folder, Plan.load(self.study)
        if self.has_answered or not self.tells_the_answer or not (folder / plan.answer).exists():
            return False
        print((folder / plan.messages).read_text(encoding="utf-8"), end="", file=self.terminal, flush=True)
        print("\n" + (folder / plan.answer).read_text(encoding="utf-8"), end="", flush=True)
        self.has_answered = True
        return True


def _parsed(study: Study, options: list[str]) -> tuple[ArgumentParser, Namespace]:
    from snakemake.cli import parse_args

    # Our own lock replaces Snakemake's, which a killed run would leave behind.
    own = ["--snakefile", (BUNDLED / "Snakefile").as_posix(), "--directory", study.folder.as_posix(), "--nolock"]
    own += ["--cores", str(min(os.cpu_count() or 1, 8)), "--scheduler", "greedy", "--rerun-incomplete", "--keep-going"]
    own += ["--drop-metadata"]  # the stamps in the paths decide on reruns
    if not any(option.partition("=")[0] == "--profile" for option in options):
        own += ["--profile", "none"]  # SNAKEMAKE_PROFILE is for the user's other workflows
    try:
        with redirect_stderr(io.StringIO()) as usage:
            parser, arguments = parse_args([*own, *options])
    except SystemExit as exit:
        if not exit.code:
            raise
        refusal = usage.getvalue().rpartition("error: ")[2].strip()
        raise InputError(f"Snakemake refuses its options: {refusal}. 'beamproof run -- --help' lists them.") from None
    return parser, arguments


def run_workflow(study: Study, options: list[str], tells_the_answer: bool = False) -> Plan:
    plan, said = planning.prepare(study), Progress(study, tells_the_answer)
    has_work = not (study.folder / plan.published).exists()
    with stopping.stoppable(study), closing(Workers(early=2 if has_work else 0)) as workers:
        from snakemake.cli import args_to_api

        parser, arguments = _parsed(study, options)
        said.shows_all = arguments.executor not in (None, executor.STOCK, "dryrun", "touch")
        arguments.executor = arguments.executor or executor.register(workers)
        with redirect_stderr(said):
            succeeded = args_to_api(arguments, parser)
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):  # Snakemake's scheduler leaves one, and Python would wait for it
            thread.cancel()
    log = study.processed / "logs" / "snakemake.log"
    with suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        log.write_text(said.getvalue(), encoding="utf-8", errors="replace")
    if not succeeded:
        alarms = [line for line in said.getvalue().splitlines() if re.search(r"Error|Errno|[Ee]xception", line)]
        cause = publish.errors(study) or "\n".join([*alarms[-3:], f"The workflow stopped; see {log}."])
        publish.mark_out_of_date(study, cause)
        stale = f"\nThe reports in {study.reports} are from an earlier run and are out of date."
        raise InputError(cause + stale if (study.reports / "report.html").exists() else cause)
    said.answer()
    return Plan.load(study)


def main(arguments: Namespace) -> None:
    study = Study(arguments.dir.absolute())  # not resolve(), which turns a network drive's letter into a UNC path
    if arguments.slurm and not find_spec(slurm.PLUGIN):
        raise InputError("--slurm needs Snakemake's plugin. Install it: pip install snakemake-executor-plugin-slurm")
    # An option such as --dry-run or --dag makes no reports, and prints what it was asked for.
    only_looking = {"-n", "--dry-run", "--dryrun", "--dag", "--rulegraph", "--filegraph", "--summary", "--list-rules"}
    reports = not only_looking & set(arguments.snakemake)
    plan = run_workflow(study, (slurm.options() if arguments.slurm else []) + arguments.snakemake, reports)
    if reports and (study.folder / plan.published).exists():
        print(*(study.reports / name for name in (*(f"report.{kind}" for kind in FORMATS), "tables")), sep="\n")
    sys.stdout.flush()  # the warnings come last, where they are seen
    for path in study.unread_files():
        print(f"note: data/raw/{path.name} was not read: it is no table, nor the description of one.", file=sys.stderr)
    for table in study.tables().values():
        tell_if_outdated(table)
