import sys
from argparse import Namespace

from beamproof.analysis import baseline
from beamproof.commands.run import run_workflow
from beamproof.pipeline.steps import load_results
from beamproof.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study(arguments.dir.absolute())
    run_workflow(study, [])
    results = load_results(study, with_changes=False)
    baseline.save(baseline.state_of(results.datasets, results.tables), study.baseline)
    print(f"Saved {study.baseline}. Later reports open with what has changed since.", file=sys.stderr)
