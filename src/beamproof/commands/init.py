import sys
from argparse import Namespace

from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.papers.paper import bundled_datasets
from beamproof.study.folder import BUNDLED, visible_files


def main(arguments: Namespace) -> None:
    names = ["study.yaml", "methods/example.py"]
    names += [f"data/raw/{name}{suffix}" for name in bundled_datasets() for suffix in (".csv", ".yaml")]
    names += [f"data/raw/printed/{path.name}" for path in visible_files(BUNDLED / "data/raw/printed")]
    for name in names:
        if (arguments.dir / name).exists():
            raise InputError(f"{arguments.dir} already holds {name}, and nothing is overwritten. Choose a new folder.")
    copy_new({arguments.dir / name: (BUNDLED / name).read_bytes() for name in names})
    if not (arguments.dir / ".gitignore").exists():
        copy_new({arguments.dir / ".gitignore": b"/data/processed/\n/reports/\n/.snakemake/\n"})
    print(f'Made the study. Next: beamproof run "{arguments.dir}"', file=sys.stderr)
