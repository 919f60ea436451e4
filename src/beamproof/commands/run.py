import io
import os
import re
import sys
from argparse import Namespace
from contextlib import redirect_stderr, suppress
from pathlib import Path
from typing import TextIO

from beamproof.basics.errors import InputError
from beamproof.pipeline import plan, publish
from beamproof.study.folder import BUNDLED, Study


class Progress(io.StringIO):
    """Keeps all that Snakemake says, and shows a line for each job that starts."""

    def __init__(self, terminal: TextIO) -> None:
        super().__init__()
        self.terminal, self.started, self.total = terminal, 0, 0

    def write(self, text: str) -> int:
        if total := re.search(r"^total\s+(\d+)", text, re.MULTILINE):
            self.total = int(total[1]) - 1  # the rule `all` does no work
        for message in re.findall(r"^Job \d+: step: (.*)", text, re.MULTILINE):
            self.started += 1
            print(f"[{self.started}/{self.total}] {message}", file=self.terminal, flush=True)
        return super().write(text)


def run_workflow(study: Study, options: list[str]) -> None:
    plan.prepare(study)
    from snakemake.cli import args_to_api, parse_args

    # Our own lock replaces Snakemake's, which a killed run would leave behind.
    own = ["--snakefile", (BUNDLED / "Snakefile").as_posix(), "--directory", study.folder.as_posix(), "--nolock"]
    own += ["--cores", str(min(os.cpu_count() or 1, 8)), "--scheduler", "greedy", "--rerun-incomplete", "--keep-going"]
    parser, arguments = parse_args([*own, *options])
    said = Progress(sys.stderr)
    with redirect_stderr(said):
        succeeded = args_to_api(arguments, parser)
    log = study.processed / "logs" / "snakemake.log"
    with suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        log.write_text(said.getvalue(), encoding="utf-8", errors="replace")
    if not succeeded:
        last_words = [line for line in said.getvalue().splitlines() if re.search(r"Error|Errno|[Ee]xception", line)][
            -3:
        ]
        cause = publish.errors(study) or "\n".join([*last_words, f"The workflow stopped; see {log}."])
        publish.mark_out_of_date(study, cause)
        stale = f"\nThe reports in {study.reports} are from an earlier run and are out of date."
        raise InputError(cause + stale if (study.reports / "report.html").exists() else cause)


def main(arguments: Namespace) -> None:
    study = Study(Path(arguments.dir).resolve())
    profile = ["--profile", (BUNDLED / "workflow/profiles/slurm").as_posix()] if arguments.slurm else []
    run_workflow(study, profile + arguments.snakemake)
    for path in study.unread_files():
        print(f"note: data/raw/{path.name} was not read: it is no table, nor the description of one.", file=sys.stderr)
    # An option such as --dry-run or --dag makes no reports, and has printed what it was asked for.
    only_looked = {"-n", "--dry-run", "--dryrun", "--dag", "--rulegraph", "--filegraph", "--summary", "--list-rules"}
    if not only_looked & set(arguments.snakemake) and publish.reports_are_intact(study):
        print((study.processed / "report" / "messages.txt").read_text(encoding="utf-8"), end="", file=sys.stderr)
        print((study.processed / "report" / "headline.txt").read_text(encoding="utf-8"))
        print(*(study.reports / name for name in (*(f"report.{kind}" for kind in plan.FORMATS), "tables")), sep="\n")
