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
from beamproof.pipeline import executor, hooks, planning, publish, slurm, stopping
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.workers import Workers
from beamproof.study.folder import BUNDLED, Study

# These make none of our reports, and give what they were asked for.
ONLY_LOOKING = {"-n", "--dry-run", "--dryrun", "--summary", "--list-rules", "--report"}
ONLY_LOOKING |= {"--dag", "--rulegraph", "--filegraph"}


class Progress(io.StringIO):
    """Keeps all that Snakemake says. It shows a line for each job that starts, and the answer as soon as it exists.
    A cluster's user sees all of it, since only Snakemake knows what became of a job there."""

    def __init__(self, study: Study, plan: Plan, tells_the_answer: bool) -> None:
        super().__init__()
        self.terminal, self.study, self.plan, self.tells_the_answer = sys.stderr, study, plan, tells_the_answer
        self.started, self.total, self.shows_all, self.has_answered = 0, 0, False, False

    def write(self, text: str) -> int:
        if self.shows_all:
            print(text, end="", file=self.terminal, flush=True)
        elif total := re.search(r"^total\s+(\d+)", text, re.MULTILINE):
            self.total = int(total[1]) - len(re.findall(r"^(?:all|answer)\s+1$", text, re.MULTILINE))  # they do no work
        elif self.total and not self.has_answered:
            self._show_jobs(text)
            if self.answer() and self.started < self.total:
                print("\nGoing on to the factors and any further limits…", file=self.terminal, flush=True)
        return super().write(text)

    def _show_jobs(self, text: str) -> None:
        for work, last in re.findall(r"^Job \d+: step: (.*) (\S+)", text, re.MULTILINE):
            self.started += 1
            table = self.plan.tables.get(last)
            name = Path(table).stem if table else last
            print(f"[{self.started}/{self.total}] {work} {name}", file=self.terminal, flush=True)

    def answer(self) -> bool:
        """Print it, if it is known and has not been printed."""
        folder, plan = self.study.folder, self.plan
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


def run_workflow(study: Study, options: list[str], tells_the_answer: bool = False) -> tuple[Plan, list[str]]:
    """With the targets that were asked for."""
    plan = planning.prepare(study)
    said, is_done = Progress(study, plan, tells_the_answer), (study.folder / plan.published("figures")).exists()
    with stopping.stoppable(study, plan), closing(Workers(early=0 if is_done else 2)) as workers:
        from snakemake.cli import args_to_api

        parser, arguments = _parsed(study, options)
        targets = list(arguments.targets)
        said.shows_all = arguments.executor not in (None, executor.STOCK, "dryrun", "touch")
        will_draw = not targets or bool({"all", "docx", "pdf", "html", "figures"} & set(targets))
        arguments.executor = arguments.executor or executor.register(workers, plan, will_draw)
        with redirect_stderr(said), hooks.requested(plan, targets):
            succeeded = args_to_api(arguments, parser)
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):  # Snakemake's scheduler leaves one, and Python would wait for it
            thread.cancel()
    log = study.processed / "logs" / "snakemake.log"
    with suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        log.write_text(said.getvalue(), encoding="utf-8", errors="replace")
    if not succeeded:
        cause = publish.errors(study) or f"{_first_alarm(said.getvalue())}\nThe workflow stopped; see {log}.".strip()
        raise InputError("\n".join([cause, *_out_of_date(study, plan)]))
    if arguments.report:
        print(f"Snakemake's report on the workflow is {study.folder / arguments.report}.")
    said.answer()
    return plan, targets


def _first_alarm(said: str) -> str:
    """Snakemake gives the kind of a fault in one line, and its cause in the next ones."""
    alarm = re.search(r"^.*(Error|Errno|[Ee]xception).*(\n.+){0,5}", said, re.MULTILINE)
    return alarm[0] if alarm else ""


def _out_of_date(study: Study, plan: Plan) -> list[str]:
    names = publish.outdated(study, plan.state(study)) if (study.reports / publish.OUT_OF_DATE).exists() else []
    return (
        [f"In {study.reports}, these are from an earlier run and are out of date: {', '.join(names)}."] if names else []
    )


def main(arguments: Namespace) -> None:
    study = Study(arguments.dir.absolute())  # not resolve(), which turns a network drive's letter into a UNC path
    if arguments.slurm and not find_spec(slurm.PLUGIN):
        raise InputError("--slurm needs Snakemake's plugin. Install it: pip install snakemake-executor-plugin-slurm")
    reports = not ONLY_LOOKING & {option.partition("=")[0] for option in arguments.snakemake}
    plan, targets = run_workflow(study, (slurm.options() if arguments.slurm else []) + arguments.snakemake, reports)
    if reports and (news := plan.take_news(study)):
        print(f"\n{news}")
    for product in targets if set(targets) - {"all"} else ("html", "pdf", "docx", "tables"):
        if reports and product in publish.PRODUCTS and (study.folder / plan.published(product)).exists():
            print(study.reports / publish.PRODUCTS[product][0])
    sys.stdout.flush()  # the warnings come last, where they are seen
    for line in _out_of_date(study, plan) if reports else ():
        print(f"note: {line}", file=sys.stderr)
    for path in study.unread_files():
        print(f"note: data/raw/{path.name} was not read: it is no table, nor the description of one.", file=sys.stderr)
    for table in study.tables().values():
        tell_if_outdated(table)
