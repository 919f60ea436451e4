"""One function for each rule, up to the report's content. Each imports only what it uses, since a job may be a
process of its own."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from beamproof.basics.files import keep_only, replacing, write_text
from beamproof.pipeline import plan
from beamproof.study.folder import POOL, Study

if TYPE_CHECKING:
    import pandas as pd

    from beamproof.analysis.brief import Brief
    from beamproof.reading.dataset import Dataset
    from beamproof.report.content.results import Results


def _folder(study: Study, key: str) -> Path:
    return study.processed / "datasets" / key


def _evaluated(study: Study, key: str) -> "tuple[Dataset, pd.DataFrame]":
    import pandas as pd

    from beamproof.reading.dataset import Dataset

    folder = _folder(study, key)
    return Dataset.load(folder / "specimens.parquet"), pd.read_parquet(folder / "predictions.parquet")


def _brief(study: Study) -> "Brief":
    from beamproof.papers.additions import brief_with_papers

    return brief_with_papers(study.methods, study.settings)


def _stamps(study: Study, *names: str) -> list[tuple[str, str]]:
    return plan.checksums(study.processed / "stamps" / name for name in names)


@contextmanager
def _remembering(study: Study, folder: Path, *data: object) -> "Iterator[Brief]":
    """A brief whose memory lasts as long as the data, the settings and the package's code stay as they are."""
    from beamproof.analysis.memory import StoredMemory

    brief = _brief(study)
    file = folder / f"{plan.digest(data, plan.code_digest('evaluate'), _stamps(study, 'analyse'))}.json"
    memory = StoredMemory(file, plan.digest(plan.checksums(study.method_files())), brief.tables)
    yield replace(brief, memory=memory)
    memory.save()
    keep_only(folder, {file.name})


def check(study: Study) -> None:
    study.check()
    keep_only(study.processed / "datasets", set(plan.tables_by_key(study)))
    write_text(study.processed / "checked", "")


def ingest(study: Study, key: str) -> None:
    from beamproof.screening.screen import read_dataset

    read_dataset(plan.tables_by_key(study)[key]).save(_folder(study, key) / "specimens.parquet")


def evaluate(study: Study, key: str) -> None:
    from beamproof.analysis import evaluation
    from beamproof.reading.dataset import Dataset

    folder = _folder(study, key)
    results = evaluation.evaluate(Dataset.load(folder / "specimens.parquet"), study.methods.values())
    for name, table in zip(("predictions", "coverage"), results, strict=True):
        with replacing(folder / f"{name}.parquet") as path:
            table.to_parquet(path, index=False)


def analyse(study: Study, key: str) -> None:
    import pandas as pd

    from beamproof.analysis import accounting, tables
    from beamproof.analysis.evaluation import counted

    dataset, predictions = _evaluated(study, key)
    parts = [
        accounting.account(dataset, predictions),
        {"coverage": pd.read_parquet(_folder(study, key) / "coverage.parquet")},
    ]
    if len(counted(predictions)):
        from beamproof.analysis.full import analyse_sample
        from beamproof.analysis.sample import sample_of

        with _remembering(study, _folder(study, key) / "memory", _stamps(study, f"ingest-{key}")) as brief:
            parts.append(analyse_sample(sample_of(dataset, predictions), brief))
    tables.save(tables.merge(parts), _folder(study, key) / "analysis")


def pool(study: Study, task: str) -> None:
    """Each subject's pool is kept under a checksum of what went into it, so an unchanged one is not redone."""
    from beamproof.analysis import sample, tables
    from beamproof.study.training import find_sources

    cache, pooled = study.processed / "cache" / task, {}
    evaluated = [_evaluated(study, key) for key in plan.tables_by_key(study)]
    for quantity, parts in sample.contributors(evaluated).items():
        data = _stamps(study, *(f"ingest-{plan.key_of(dataset.name)}" for dataset, _ in parts))
        sources = find_sources(study, quantity) if task == "judging" else {}
        training = {
            id: (source.known_by, source.lacking, plan.checksums(source.files)) for id, source in sources.items()
        }
        name = plan.digest(quantity, data, _stamps(study, "evaluate", "analyse"), training)
        if not (cache / name).is_dir():
            from beamproof.analysis.fair.judge import judge
            from beamproof.analysis.full import compare_pool, refit_pool

            memory = study.processed / "cache" / f"{task}-{plan.key_of(quantity)}"
            with _remembering(study, memory, data, training) as brief:
                if task == "judging":
                    made = judge(parts, brief, sources)
                else:
                    made = (compare_pool if task == "comparing" else refit_pool)(parts, brief)
            tables.save(made, cache / name)
        pooled[name] = tables.load(cache / name)
    keep_only(cache, set(pooled))
    tables.save(tables.merge(pooled.values()), study.processed / POOL / task)


def audit(study: Study) -> None:
    from beamproof.analysis import tables
    from beamproof.papers.audit import audit
    from beamproof.reading.dataset import Dataset

    keys = plan.audited(plan.tables_by_key(study))
    datasets = {key: Dataset.load(_folder(study, key) / "specimens.parquet") for key in keys}
    tables.save(audit(datasets, study.printed), study.processed / "audit")


def load_results(study: Study, with_changes: bool = True) -> "Results":
    from beamproof.analysis import baseline, tables
    from beamproof.papers.additions import contributions
    from beamproof.report.content.results import Results

    keys = plan.tables_by_key(study)
    results = Results(
        study,
        _brief(study),
        [_evaluated(study, key) for key in keys],
        tables.merge(tables.load(study.processed / folder) for folder in plan.results(study)),
        contributions(),
    )
    if with_changes and study.baseline.is_file():
        now = baseline.state_of(results.datasets, results.tables)
        results.tables["changes"] = baseline.changes(baseline.load(study.baseline), now)
    return results


def export(study: Study) -> None:
    from beamproof.report.formats.exports import write_tables

    folder = study.processed / "report" / "tables"
    shutil.rmtree(folder, ignore_errors=True)
    write_tables(load_results(study).exported(), folder)


def compose(study: Study) -> None:
    from beamproof.analysis.slips import unit_warnings
    from beamproof.report.content.compose import compose
    from beamproof.report.content.terminal import on_screen
    from beamproof.report.formats import latex

    results, folder = load_results(study), study.processed / "report"
    document = compose(results)
    shutil.rmtree(folder / "latex", ignore_errors=True)
    for table in document.tables():
        if not table.detail:
            write_text(folder / "latex" / f"{table.name}.tex", latex.table(table))
    write_text(folder / "references.bib", latex.bibliography(document.bibliography))
    write_text(folder / "headline.txt", on_screen(results))
    messages = [message for dataset in results.datasets for message in dataset.provenance.messages()]
    write_text(folder / "messages.txt", "".join(f"{line}\n" for line in messages + unit_warnings(results.predictions)))
    document.save(folder / "document.json")
