import sys
from argparse import Namespace

from beamproof.basics.errors import InputError
from beamproof.basics.files import write_text
from beamproof.commands.remedies import tell_if_outdated
from beamproof.commands.run import run_workflow
from beamproof.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study(arguments.dir.absolute())
    run_workflow(study, ["remember"] if arguments.previous else [])
    state = study.previous_state if arguments.previous else study.last_state
    if not state.is_file():
        raise InputError(
            "No state before a change of the tests is known: each whole run keeps one in data/processed. Take the new "
            "tests out, give 'beamproof baseline', and put them back."
        )
    write_text(study.baseline, state.read_text(encoding="utf-8"))
    if arguments.previous:
        print(run_workflow(study, [])[0].take_news(study))
    told = "The reports say" if arguments.previous else "Later reports say"
    print(f"Saved {study.baseline}. {told} what has changed since.", file=sys.stderr)
    for table in study.tables().values():
        tell_if_outdated(table)
