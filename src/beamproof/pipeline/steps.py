"""One function for each rule, up to the report's content. Each imports only what it uses, since a job may be a
process of its own."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from beamproof.basics.errors import InputError
from beamproof.basics.files import replacing, write_text
from beamproof.pipeline.plan import CHANGED, Plan
from beamproof.study.folder import Study

if TYPE_CHECKING:
    import pandas as pd

    from beamproof.analysis.pool.sample import Parts
    from beamproof.analysis.study_setup import StudySetup
    from beamproof.methods.base import Method
    from beamproof.reading.dataset import Dataset
    from beamproof.report.content.results import Results

_LEARNERS: "dict[str, dict[str, Method]]" = {}  # by a stamp that is new in each run


def _evaluated(study: Study, plan: Plan, key: str) -> "tuple[Dataset, pd.DataFrame]":
    from beamproof.basics.frames import load_table
    from beamproof.reading.dataset import Dataset

    predictions, _ = load_table(study.folder / plan.evaluated(key) / "predictions.parquet")
    return Dataset.load(study.folder / plan.specimens(key)), predictions


def _tested(study: Study, plan: Plan) -> "dict[str, Parts]":
    """By measured quantity, the datasets that have tests of it."""
    from beamproof.analysis.pool.sample import contributors

    return contributors([_evaluated(study, plan, key) for key in plan.tables])


def _methods(study: Study, plan: Plan) -> "dict[str, Method]":
    """A worker trains a learner once for all its jobs of a run."""
    from beamproof.analysis.learners.training import with_learners_trained

    trained = _LEARNERS.setdefault(plan.methods_stamp, {})
    methods = with_learners_trained(study.methods | trained, study)
    trained |= {id: method for id, method in methods.items() if method.learning}
    return methods


def _setup(study: Study, plan: Plan) -> "StudySetup":
    from beamproof.papers.additions import setup_with_papers

    return setup_with_papers(_methods(study, plan), study.settings)


@contextmanager
def _remembering(study: Study, plan: Plan, job: str) -> "Iterator[StudySetup]":
    from beamproof.analysis.memory import StoredMemory

    setup = _setup(study, plan)
    memory = StoredMemory(plan.cache / f"{job}.json", setup.tables)
    yield replace(setup, memory=memory)
    plan.check_inputs()
    memory.save()


def check(plan: Plan) -> None:
    Study().check()
    write_text(plan.whole / "checked", "")


def ingest(plan: Plan, key: str) -> None:
    from beamproof.screening.screen import read_dataset

    read_dataset(Study().raw / plan.tables[key]).save(plan.specimens(key))


def evaluate(plan: Plan, key: str) -> None:
    from beamproof.analysis.prediction import evaluation
    from beamproof.basics.frames import save_table
    from beamproof.reading.dataset import Dataset

    results = evaluation.evaluate(Dataset.load(plan.specimens(key)), _methods(Study(), plan).values())
    for name, table in zip(("predictions", "coverage"), results, strict=True):
        save_table(table, plan.evaluated(key) / f"{name}.parquet")


def analyse(plan: Plan, key: str) -> None:
    from beamproof.analysis.prediction import accounting
    from beamproof.analysis.prediction.evaluation import counted
    from beamproof.analysis.tables import storing as tables
    from beamproof.basics.frames import load_table

    study = Study()
    dataset, predictions = _evaluated(study, plan, key)
    parts = [
        accounting.account(dataset, predictions),
        {"coverage": load_table(plan.evaluated(key) / "coverage.parquet")[0]},
    ]
    if len(counted(predictions)):
        from beamproof.analysis.full import analyse_sample
        from beamproof.analysis.pool.sample import sample_of

        with _remembering(study, plan, f"analyse {dataset.name}") as setup:
            parts.append(analyse_sample(sample_of(dataset, predictions), setup))
    tables.save(tables.merge(parts), plan.evaluated(key) / "analysis")


def judge(plan: Plan) -> None:
    from beamproof.analysis.tables import storing as tables
    from beamproof.analysis.verdicts.ranking import judge
    from beamproof.study.training import find_sources

    study = Study()
    tested = _tested(study, plan)
    with _remembering(study, plan, "judging") as setup:
        made = [judge(parts, setup, find_sources(study, quantity)) for quantity, parts in tested.items()]
    tables.save(tables.merge(made), plan.verdicts)


def answer(plan: Plan) -> None:
    """From the verdicts alone, so that it need not wait for the refits, factors and variants."""
    from beamproof.analysis.prediction.unread_columns import warnings_about
    from beamproof.analysis.refit.outdated import refit_warnings
    from beamproof.report.content.terminal import on_screen

    results = _results(Study(), plan, [plan.verdicts])
    messages = [message for dataset in results.datasets for message in dataset.provenance.messages(even_if_told=False)]
    messages += dict.fromkeys(warning for part in results.evaluated for warning in warnings_about(*part))
    messages += refit_warnings(results.outdated_refits)
    text = on_screen(results)
    _check_own_methods(results)
    plan.check_inputs()  # the run prints the answer the moment that it exists
    write_text(plan.messages, "".join(f"{line}\n" for line in messages))
    write_text(plan.answer, text)


def weigh(plan: Plan) -> None:
    from beamproof.analysis.tables import storing as tables
    from beamproof.analysis.verdicts.evidence import weigh
    from beamproof.study.training import find_sources

    study, verdicts = Study(), tables.load(plan.verdicts)
    tested = _tested(study, plan)
    with _remembering(study, plan, "weighing") as setup:
        made = [weigh(parts, setup, find_sources(study, quantity), verdicts) for quantity, parts in tested.items()]
    tables.save(tables.merge(made), plan.weighed)


def pool(plan: Plan, task: str) -> None:
    from beamproof.analysis.full import compare_pool, refit_pool
    from beamproof.analysis.tables import storing as tables

    study, work = Study(), compare_pool if task == "comparing" else refit_pool
    tested = _tested(study, plan)
    with _remembering(study, plan, task) as setup:
        made = [work(parts, setup) for parts in tested.values()]
    tables.save(tables.merge(made), plan.whole / task)


def audit(plan: Plan) -> None:
    from beamproof.analysis.tables import storing as tables
    from beamproof.papers.audit import audit
    from beamproof.reading.dataset import Dataset

    datasets = [Dataset.load(plan.specimens(key)) for key in plan.audited]
    tables.save(audit({dataset.name: dataset for dataset in datasets}, Study().printed), plan.whole / "audit")


def _results(study: Study, plan: Plan, folders: list[Path]) -> "Results":
    from beamproof.analysis.tables import storing as tables
    from beamproof.papers.additions import contributions
    from beamproof.report.content.results import Results

    return Results(
        study,
        _setup(study, plan),
        [_evaluated(study, plan, key) for key in plan.tables],
        tables.merge(tables.load(study.folder / folder) for folder in folders),
        contributions(),
    )


def load_results(study: Study, plan: Plan, with_changes: bool = True) -> "Results":
    from beamproof.analysis.tables import baseline

    results = _results(study, plan, plan.results)
    if with_changes and study.baseline.is_file():
        now = baseline.state_of(results.datasets, results.tables)
        results.tables["changes"] = baseline.changes(baseline.load(study.baseline), now)
    return results


def export(plan: Plan) -> None:
    from beamproof.analysis.member.last_run import save_evidence
    from beamproof.report.formats.exports import write_tables

    results = load_results(Study(), plan)
    with replacing(plan.report / "tables") as folder:
        write_tables(results.exported(), folder)
    save_evidence(results.design_samples, results.tables, plan.evidence)


def compose(plan: Plan) -> None:
    from beamproof.report.content.compose import compose
    from beamproof.report.formats import latex

    results, folder = load_results(Study(), plan), plan.report
    _check_own_methods(results)
    document = compose(results)
    shutil.rmtree(folder / "latex", ignore_errors=True)
    for table in document.tables():
        if not table.detail:
            write_text(folder / "latex" / f"{table.name}.tex", latex.table(table))
    write_text(folder / "references.bib", latex.bibliography(document.bibliography))
    document.save(folder / "document.json")


def _check_own_methods(results: "Results") -> None:
    """Which files a formula reads cannot be known, but an edit of one during the run shows in its predictions."""
    import numpy as np

    from beamproof.analysis.prediction.evaluation import evaluate
    from beamproof.analysis.prediction.slips import SAME
    from beamproof.methods.catalogue import is_ours

    for dataset, predictions in results.evaluated:
        for method in [method for method in results.methods.values() if not is_ours(method)]:
            before = predictions.loc[predictions["method"] == method.id, "predicted"]
            now = evaluate(dataset, [method])[0]["predicted"]
            if len(now) != len(before) or not np.allclose(now, before, rtol=SAME, atol=0, equal_nan=True):
                raise InputError(f"The results of {method.id}, or a file that it reads, {CHANGED}")
