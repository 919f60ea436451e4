import sys
from argparse import Namespace

from beamproof.analysis.tables import baseline
from beamproof.commands.remedies import tell_if_outdated
from beamproof.commands.run import run_workflow
from beamproof.pipeline.steps import load_results
from beamproof.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study(arguments.dir.absolute())
    results = load_results(study, run_workflow(study, []), with_changes=False)
    baseline.save(baseline.state_of(results.datasets, results.tables), study.baseline)
    print(f"Saved {study.baseline}. Later reports open with what has changed since.", file=sys.stderr)
    for table in study.tables().values():
        tell_if_outdated(table)
