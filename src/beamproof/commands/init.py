import csv
import sys
from argparse import Namespace

from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.basics.notes import Note
from beamproof.commands.remedies import command_line
from beamproof.papers.paper import bundled_datasets
from beamproof.report.language import on_the_terminal
from beamproof.study.folder import BUNDLED, Study
from beamproof.study.layout import visible_files
from beamproof.study.settings import Settings
from beamproof.vocabulary.subjects import WORKBOOKS

WORKBOOK, EXAMPLE = "data/raw/tests.xlsx", "examples/generated_shear.csv"
PAPERS_REFITS = b"# Refits beyond"  # where the part of study.yaml starts that is about the papers


def main(arguments: Namespace) -> None:
    Settings.checked({"language": arguments.language}, "init")
    names = ["study.yaml", "methods/example.py"]
    is_empty = arguments.empty or arguments.example or arguments.workbook
    if not is_empty:
        names += [f"data/raw/{name}{suffix}" for name in bundled_datasets() for suffix in (".csv", ".yaml")]
        names += [f"data/raw/printed/{path.name}" for path in visible_files(BUNDLED / "data/raw/printed")]
    sources = {name: BUNDLED / name for name in names}
    if arguments.example and arguments.workbook not in (None, "shear"):
        raise InputError("--example has generated beams for the shear workbook only. Give --workbook shear.")
    if arguments.example and not arguments.workbook:
        sources |= {path.name: path for path in sorted((BUNDLED / "examples").glob("generated_*.xlsx"))}
    for name in [*sources, *([WORKBOOK] if arguments.workbook else [])]:
        if (arguments.dir / name).exists():
            raise InputError(f"{arguments.dir} already holds {name}, and nothing is overwritten. Choose a new folder.")
    files = {name: path.read_bytes() for name, path in sources.items()}
    if is_empty:
        files["study.yaml"] = files["study.yaml"].partition(PAPERS_REFITS)[0].rstrip() + b"\n"
    if arguments.language != "en":
        files["study.yaml"] = files["study.yaml"].replace(b"# language: zh", f"language: {arguments.language}".encode())
    run = command_line(["run", str(arguments.dir)])
    if arguments.workbook:
        from beamproof.report.formats.blank_workbook import blank_workbook

        lines = (BUNDLED / EXAMPLE).read_text(encoding="utf-8").splitlines() if arguments.example else []
        files[WORKBOOK] = blank_workbook(
            WORKBOOKS[arguments.workbook], arguments.language, run, [*csv.DictReader(lines)]
        )
    copy_new({arguments.dir / name: content for name, content in files.items()})
    study = Study(arguments.dir)
    for folder in (study.raw, study.processed, study.reports):
        folder.mkdir(parents=True, exist_ok=True)
    if not (arguments.dir / ".gitignore").exists():
        copy_new({arguments.dir / ".gitignore": b"/data/processed/\n/reports/\n/.snakemake/\n"})
    step = f'add FILE --study "{arguments.dir}"' if is_empty else f'run "{arguments.dir}"'
    said = Note("Made the study. Fill in {file}, and then: {command}", file=str(arguments.dir / WORKBOOK), command=run)
    print(
        on_the_terminal(said, study) if arguments.workbook else f"Made the study. Next: beamproof {step}",
        file=sys.stderr,
    )
