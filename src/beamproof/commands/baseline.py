import sys
from argparse import Namespace

from beamproof.analysis.tables import baseline
from beamproof.commands.remedies import tell_if_outdated
from beamproof.commands.run import run_workflow
from beamproof.pipeline.stored_run import StoredRun
from beamproof.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study(arguments.dir.absolute())
    run = StoredRun(study, run_workflow(study, [])[0])
    baseline.save(baseline.state_of(run.datasets, run.tables(run.plan.results)), study.baseline)
    print(f"Saved {study.baseline}. Later reports open with what has changed since.", file=sys.stderr)
    for table in study.tables().values():
        tell_if_outdated(table)
