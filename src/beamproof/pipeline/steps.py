"""One function for each rule, up to the report's content. Each imports the analyses that only it uses, since a job may
be a process of its own."""

import shutil
from typing import TYPE_CHECKING

from beamproof.analysis.tables import storing
from beamproof.basics.files import keep_only, replacing, write_text
from beamproof.basics.frames import save_table
from beamproof.pipeline.stored_run import StoredRun

if TYPE_CHECKING:
    from beamproof.analysis.changes.since import Since
    from beamproof.report.content.results import Results


def check(run: StoredRun) -> None:
    run.study.check()
    write_text(run.plan.whole / "checked", "")


def ingest(run: StoredRun, key: str) -> None:
    from beamproof.screening.screen import read_dataset

    read_dataset(run.study.raw / run.plan.tables[key]).save(run.plan.specimens(key))


def pool(run: StoredRun) -> None:
    from beamproof.analysis.fitting.trained import with_inputs_known
    from beamproof.analysis.pool.study_pools import pools_of, save_pools

    save_pools(pools_of(run.datasets, with_inputs_known(run.study.methods, run.study).values()), run.plan.pools)


def share_pool(run: StoredRun) -> None:
    from beamproof.analysis.fitting.trained import with_inputs_known
    from beamproof.analysis.pool.study_pools import each_test_once

    with replacing(run.study.processed / "pool.parquet") as path:
        each_test_once(run.datasets, run.pools, with_inputs_known(run.study.methods, run.study)).to_parquet(path)


def evaluate(run: StoredRun, key: str) -> None:
    from beamproof.analysis.prediction import accounting, evaluation

    predictions, coverage = evaluation.evaluate(run.dataset(key), run.setup.methods.values())
    accounts = storing.merge([accounting.account(run.dataset(key), predictions), {"coverage": coverage}])
    storing.save(accounts, run.plan.evaluated(key) / "accounts")
    save_table(predictions, run.plan.evaluated(key) / "predictions.parquet")


def refit(run: StoredRun) -> None:
    from beamproof.analysis.fitting.jobs import refit
    from beamproof.study.training import find_sources

    with run.remembering("refitting") as setup:
        made = [refit(tested, setup, find_sources(run.study, quantity)) for quantity, tested in run.tested.items()]
    storing.save(storing.merge(made), run.plan.fits)


def judge(run: StoredRun) -> None:
    from beamproof.analysis.verdicts.judge import judge
    from beamproof.study.training import find_sources

    fits = storing.load(run.study.folder / run.plan.fits)
    with run.remembering("judging") as setup:
        made = [judge(one, setup, find_sources(run.study, quantity), fits) for quantity, one in run.tested.items()]
    storing.save(fits | storing.merge(made), run.plan.verdicts)


def word(run: StoredRun) -> None:
    """The answer comes from the verdicts alone, so that it need not wait for the factors and variants."""
    from beamproof.analysis.prediction.unread_columns import warnings_about
    from beamproof.report.content.terminal import about_a_workbook, on_screen

    results = _results(run, run.tables([run.plan.verdicts]))
    messages = []
    for dataset, predictions in results.evaluated:
        about = dataset.provenance
        messages += about_a_workbook(results, dataset, predictions) if about.is_workbook else about.messages(False)
    messages += dict.fromkeys(warning for part in results.evaluated for warning in warnings_about(*part))
    for id in sorted(run.study.settings.formulas.keys() - run.study.methods.keys()):
        messages.append(f"note: {id} is left out, since 'methods:' in study.yaml does not name it.")
    text = on_screen(results)
    run.check_own_methods()
    run.plan.check_inputs()  # the run prints the answer the moment that it exists
    write_text(run.plan.messages, "".join(f"{line}\n" for line in messages))
    write_text(run.plan.answer, text)


def gather_evidence(run: StoredRun) -> None:
    from beamproof.analysis.member.last_run import save_for_predict
    from beamproof.analysis.verdicts.evidence import gather_evidence

    with run.remembering("evidence") as setup:
        tables = storing.merge(gather_evidence(tested, setup, run.verdicts) for tested in run.judged.values())
    save_for_predict(run.judged, storing.complete(run.verdicts | tables, setup.tables), run.plan.for_predict)
    storing.save(tables, run.plan.evidence)


def audit(run: StoredRun) -> None:
    from beamproof.papers.audit import audit

    datasets = {dataset.name: dataset for dataset in map(run.dataset, run.plan.audited)}
    storing.save(audit(datasets, run.study.printed), run.plan.whole / "audit")


def _results(run: StoredRun, tables: storing.Tables, since: "Since | None" = None) -> "Results":
    from beamproof.papers.additions import contributions
    from beamproof.report.content.results import Results

    return Results(run.study, run.setup, run.evaluated, run.judged, tables, contributions(), since)


def remember(run: StoredRun) -> None:
    """Keep this state of the study, and word what has changed: since the baseline, or else since the last run."""
    from beamproof.analysis.changes.recording import state_of
    from beamproof.analysis.changes.since import Since
    from beamproof.pipeline import history
    from beamproof.report.content.terminal import changes_on_screen

    (tables, since), last = run.all_tables(), history.last_state(run.study)
    results = run.datasets, run.judged, tables, run.setup
    now, lately = since.after if since else state_of(*results), None
    if last and last.specimens != now.specimens and (found := Since(last, now, *results)).has_other_tests:
        lately = found
    text = changes_on_screen(_results(run, tables, since or lately)) if since or lately else ""
    run.check_own_methods()
    run.plan.check_inputs()
    history.keep(run.study, now, has_other_tests=bool(lately))
    write_text(run.plan.news, text)


def export(run: StoredRun) -> None:
    from beamproof.analysis.tables.assembling import for_users
    from beamproof.report.formats.exports import write_tables

    run.check_own_methods()
    with replacing(run.plan.report / "tables") as folder:
        write_tables(for_users(run.all_tables()[0], run.evaluated, run.judged, run.setup), folder)


def compose(run: StoredRun) -> None:
    from beamproof.report import model
    from beamproof.report.content.compose import compose
    from beamproof.report.figures import assets
    from beamproof.report.formats import latex

    run.check_own_methods()
    document, folder = compose(_results(run, *run.all_tables())), run.plan.report
    shutil.rmtree(folder / "latex", ignore_errors=True)
    for table in document.tables():
        if not table.detail:
            write_text(folder / "latex" / f"{table.name}.tex", latex.table(table))
    write_text(folder / "references.bib", latex.bibliography(document.bibliography))
    document.save(folder / "document.json")
    keep_only(run.plan.cache / "drawn", assets.in_use(model.load(folder / "document.json")))
