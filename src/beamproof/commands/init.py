import sys
from argparse import Namespace

from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.papers.paper import bundled_datasets
from beamproof.study.folder import BUNDLED, Study
from beamproof.study.layout import visible_files

PAPERS_REFITS = b"# Refits beyond"  # where the part of study.yaml starts that is about the papers


def main(arguments: Namespace) -> None:
    names = ["study.yaml", "methods/example.py"]
    is_empty = arguments.empty or arguments.example
    if not is_empty:
        names += [f"data/raw/{name}{suffix}" for name in bundled_datasets() for suffix in (".csv", ".yaml")]
        names += [f"data/raw/printed/{path.name}" for path in visible_files(BUNDLED / "data/raw/printed")]
    sources = {name: BUNDLED / name for name in names}
    if arguments.example:
        sources |= {path.name: path for path in sorted((BUNDLED / "examples").glob("generated_*.xlsx"))}
    for name in sources:
        if (arguments.dir / name).exists():
            raise InputError(f"{arguments.dir} already holds {name}, and nothing is overwritten. Choose a new folder.")
    files = {name: path.read_bytes() for name, path in sources.items()}
    if is_empty:
        files["study.yaml"] = files["study.yaml"].partition(PAPERS_REFITS)[0].rstrip() + b"\n"
    copy_new({arguments.dir / name: content for name, content in files.items()})
    study = Study(arguments.dir)
    for folder in (study.raw, study.processed, study.reports):
        folder.mkdir(parents=True, exist_ok=True)
    if not (arguments.dir / ".gitignore").exists():
        copy_new({arguments.dir / ".gitignore": b"/data/processed/\n/reports/\n/.snakemake/\n"})
    step = f'add FILE --study "{arguments.dir}"' if is_empty else f'run "{arguments.dir}"'
    print(f"Made the study. Next: beamproof {step}", file=sys.stderr)
