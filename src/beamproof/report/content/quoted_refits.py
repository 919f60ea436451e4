"""Which of a run's refits the report quotes."""

from beamproof.analysis.cautions import POOLS_UNLIKE
from beamproof.analysis.refit.jobs import in_range_name, training_name
from beamproof.analysis.tables.rows import FitRow, LeftOutRow
from beamproof.basics.notes import note_in
from beamproof.report.content.results import Results
from beamproof.study.folder import POOL
from beamproof.study.layout import TRAINING


def every_refit(results: Results, quantity: str) -> list[FitRow]:
    """In range, and for each form of test by itself, wherever that was made too. But a paper's formula stays on all
    the paper's tests, as its authors had it."""
    rows = results.rows(FitRow, quantity=quantity)
    of_papers = {(id, name) for added in results.contributions for id in added.methods for name in added.datasets}
    made, replaced = {(row.fit, row.dataset) for row in rows}, set()
    for row in rows:
        whole, inside = (row.fit, row.dataset), (in_range_name(row.fit), row.dataset)
        if note_in(row.warnings, POOLS_UNLIKE) and not is_own_fit(results, row):
            replaced.add(whole)
        elif inside in made:
            replaced.add(inside if whole in of_papers else whole)
    return [row for row in rows if (row.fit, row.dataset) not in replaced]


def main_refits(results: Results, quantity: str) -> list[FitRow]:
    """Each refit on the pool if it was made there, else on each of its datasets."""
    pooled = {row.fit for row in results.rows(FitRow, quantity=quantity, dataset=POOL)}
    return [row for row in every_refit(results, quantity) if row.dataset == POOL or row.fit not in pooled]


def asked_refits(results: Results, quantity: str) -> list[FitRow]:
    """Those that the study asks for, and one of each of the user's formulas."""
    names = [fit.name or fit.method for fit in results.study.settings.fits]
    names += [id for id in results.study.focus if results.methods[id].built_in]
    asked = {*names, *map(in_range_name, names)}
    has_one = {method.base.id for method in results.methods.values() if method.base} | set(results.two_formulas)
    return [
        row
        for row in main_refits(results, quantity)
        if row.fit in asked
        or is_training_fit(results, row)
        or is_own_fit(results, row)
        or (row.method in results.own(quantity) and row.method not in has_one)
    ]


def printed_refits(results: Results, quantity: str) -> list[FitRow]:
    """Also the default refits of those in focus, and of the papers' on their tests, unless the study has its own."""
    named, asked = {fit.method for fit in results.study.settings.fits}, asked_refits(results, quantity)
    papers = {*results.papers_methods(quantity), *results.setup.regressions} - named
    is_main = quantity in results.featured[:1] and not results.is_few(quantity)
    about = set(results.focus(quantity)) - {*results.own(quantity), *named} if is_main else set()
    chosen = [row for row in main_refits(results, quantity) if row in asked or row.method in about]
    return chosen + [
        row for row in every_refit(results, quantity) if row.method in papers and row.dataset in results.papers_datasets
    ]


def is_own_fit(results: Results, row: FitRow) -> bool:
    """Whether it is the fit that a formula has its coefficients from in this run."""
    return row.fit in results.methods and bool(results.methods[row.fit].fitting)


def is_training_fit(results: Results, row: FitRow) -> bool:
    """Whether it is the fit to the tests that a formula says it has seen."""
    method = results.methods.get(row.method)
    return bool(method and (row.fit, row.dataset) == (training_name(method), TRAINING))


def left_out(results: Results, quantity: str) -> list[LeftOutRow]:
    """In range, wherever that was made too."""
    rows = results.rows(LeftOutRow, quantity=quantity)
    made = {row.fit for row in rows}
    return [row for row in rows if in_range_name(row.fit) not in made]
