"""The tests that `fit` and `calibrate` work on: a file's, or else the study's pool."""

from argparse import Namespace
from pathlib import Path

from beamproof.analysis.pool.pooling import Pool, pool_of, predicted_by
from beamproof.analysis.prediction.unread_columns import warnings_about
from beamproof.analysis.study_setup import StudySetup
from beamproof.api.studies import datasets_of, pool_for
from beamproof.basics.errors import InputError
from beamproof.commands.asking import read
from beamproof.commands.cli import reading_options_in
from beamproof.commands.remedies import tell_if_outdated
from beamproof.commands.shared import methods_for, tell, tell_screening
from beamproof.papers.additions import setup_with_papers
from beamproof.study.folder import Study
from beamproof.study.settings import Settings


def given_tests(arguments: Namespace, is_to_fit: bool = False) -> tuple[Pool, StudySetup]:
    """It says what must be known about them."""
    if arguments.file is None:
        for option in reading_options_in(arguments):
            raise InputError(f"{option} says how to read a file, and none is given. Name it, or leave the option out.")
        arguments.study = arguments.study or Path()
    study = Study(arguments.study) if arguments.study else None
    datasets = datasets_of(study) if study and not arguments.file else [read(arguments)]
    setup = setup_with_papers(
        methods_for(arguments, datasets, is_to_fit), Settings(seed=study.settings.seed if study else 0)
    )
    method = setup.method_behind(arguments.id)
    if study and not arguments.file:
        pool = pool_for(method, study, datasets)
        tell(f"The study's pool, of {', '.join(dataset.name for dataset in pool.datasets)}. A repeat counts once.")
        for dataset in pool.datasets:
            tell_if_outdated(study.raw / dataset.provenance.file)
            for doubt in dataset.provenance.doubts:
                tell(f"warning: {dataset.provenance.file}, {doubt.text}")
    else:
        pool = pool_of(datasets, datasets[0].name)
        tell_screening(arguments.file.name, datasets[0].screening())
    for part in predicted_by(method, pool)[0]:
        for warning in warnings_about(*part):
            tell(warning)
    return pool, setup
