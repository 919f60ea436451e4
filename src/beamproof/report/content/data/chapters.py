"""After the subjects: the data and the assumptions, the notation, and the references."""

from collections.abc import Iterator
from importlib.metadata import version

from beamproof.analysis.tables.rows import AccountingRow
from beamproof.analysis.tables.verdict_rows import CalibrationRow
from beamproof.basics.notes import later
from beamproof.basics.version import __version__
from beamproof.methods.base import Method
from beamproof.report.content.data import records, screening
from beamproof.report.content.limits import cautions
from beamproof.report.content.references import cited, references
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, is_english, say, sentences, symbol_of, with_symbols
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import headers, listed
from beamproof.vocabulary.table import ASSUMED, CORRECTED, parameters

LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels")
STATISTICS = {"n": later("number of tests"), "CoV": later("coefficient of variation of measured/predicted")}
OF_THE_CALIBRATION = {"β": later("reliability index"), "φ": later("resistance factor")}


def after_the_subjects(results: Results, methods: list[Method]) -> Iterator[Block]:
    yield Heading(say("Data and assumptions"), 1)
    yield from _data(results)
    yield Paragraph(
        say(
            "All formulas take measured strengths and partial factors of 1. Equations are in N, mm and MPa, with steel "
            "ratios as fractions. Loading is by point loads unless a table says otherwise. 'Clearly' means at the 95 % "
            "level, with each test series as one unit. Codes and published formulas may have been calibrated on some "
            "of these tests."
        )
    )
    texts = [
        say(
            "Made by beamproof {version}, with {libraries}.",
            version=__version__,
            libraries=listed(f"{name} {version(name)}" for name in LIBRARIES),
        ),
        say("report.html has the evidence behind these pages, and overview.csv the figures to quote.")
        if results.is_short
        else "",
        "" if is_english() else say("This translation is model-made, and no translator has checked it."),
    ]
    yield Paragraph(sentences(texts))
    yield from results.aside([*screening.section(results), *records.section(results, methods)])
    yield from _notation(results, methods)
    yield Heading(say("References"), 1)
    for number, reference in enumerate(references(results, methods).values(), 1):
        yield Paragraph(cited(reference), f"[{number}]", small=True)


def _data(results: Results) -> Iterator[Paragraph]:
    rows, words = results.rows(AccountingRow), results.names.words
    read, kept = sum(row.rows - row.not_specimens for row in rows), sum(row.specimens for row in rows)
    texts = [say("No row of the tables is excluded.")] if rows else []
    if kept < read:
        texts = [
            say(
                "Of {n} rows, {excluded} are left out; screening.csv gives the reason for each.",
                n=f"{read:,}",
                excluded=f"{read - kept:,}",
            )
        ]
    if flagged := sum(row.flagged for row in rows):
        texts.append(
            say("The rows that screening flags ({n}) stay in: no test is dropped for its result.", n=f"{flagged:,}")
        )
    if texts:
        yield Paragraph(sentences(texts))
    doubts = [(one.name, doubt.note) for one in results.datasets for doubt in one.provenance.doubts]
    for name, note in doubts[cautions.MOST_NAMED :]:  # the summary has the first ones
        yield Paragraph(full_stop(say("{place}: {what}", place=name, what=words(note))))


def _notation(results: Results, methods: list[Method]) -> Iterator[Block]:
    used = {name for method in methods for name in (method.predicts, *method.inputs)}
    used |= {name for method in methods for rule in method.valid.values() for name in parameters(rule)}
    for quantity, sample in results.samples.items():
        used |= set(results.subject(quantity).inputs) & set(sample.table)
    used |= {name for one in results.datasets for name, origin in one.origins() if origin.kind in (ASSUMED, CORRECTED)}
    entries = [
        [symbol_of(name), results.names.meaning(name) + ("" if quantity.unit == "-" else f" [{quantity.unit}]")]
        for name, quantity in results.quantities.items()
        if name in used and not quantity.is_text
    ]
    if not entries:
        return
    is_calibrated = results.tables[CalibrationRow.TABLE]["factor"].notna().any()
    statistics = STATISTICS | (OF_THE_CALIBRATION if is_calibrated else {})
    entries += [[with_symbols(name), say(text)] for name, text in statistics.items()]
    half = (len(entries) + 1) // 2
    rows = [left + right for left, right in zip(entries[:half], [*entries[half:], ["", ""]], strict=False)]
    yield Heading(say("Notation"), 1)
    caption = say("Symbols, with the units of the text, the tables and the axes.")
    yield Table("notation", caption, headers("Symbol", "Meaning", "Symbol", "Meaning"), rows)
