"""Which of a run's fits the report quotes."""

from beamproof.analysis.tables.rows import FitRow
from beamproof.report.content.results import Results
from beamproof.study.folder import POOL


def asked_refits(results: Results, quantity: str) -> list[FitRow]:
    """Those that the study asks for, and one of each of the user's formulas."""
    named = {*(fit.name or fit.method for fit in results.study.settings.fits), *results.study.focus}
    saved = {method.origin.base.id for method in results.methods.values() if method.origin.base}
    return [
        row
        for row in _widest(results, quantity)
        if row.fit in named or row.method in set(results.own(quantity)) - saved
    ]


def printed_refits(results: Results, quantity: str) -> list[FitRow]:
    """Also those of the papers' formulas: on many tests if the report is about them, and on the papers' own."""
    named, asked = {fit.method for fit in results.study.settings.fits}, asked_refits(results, quantity)
    papers = {*results.papers_methods(quantity), *results.setup.regressions} - named
    is_main = quantity in results.featured[:1] and not results.is_few(quantity)
    about = set(results.focus(quantity)) - {*results.own(quantity), *named} if is_main else set()
    chosen = [row for row in _widest(results, quantity) if row in asked or row.method in about]
    of_papers = [row for row in results.rows(FitRow, quantity=quantity) if row.dataset in results.papers_datasets]
    return chosen + [row for row in of_papers if row.method in papers and row not in chosen]


def _widest(results: Results, quantity: str) -> list[FitRow]:
    """Without the fit behind a verdict, where that formula has a refit too."""
    rows = results.rows(FitRow, quantity=quantity)
    asked = {(fit.name or fit.method, name) for fit in results.study.settings.fits for name in fit.datasets}
    first = {row.fit: row.dataset for row in sorted(rows, key=lambda row: row.dataset != POOL)[::-1]}
    return [row for row in rows if row.dataset == first[row.fit] or (row.fit, row.dataset) in asked]


def is_own_fit(results: Results, row: FitRow) -> bool:
    """Whether it is the fit that a formula has its coefficients from in this run."""
    return row.fit in results.methods and results.methods[row.fit].is_fitted_by_the_run
