"""After the subjects: the data and the assumptions, the notation, and the references."""

from collections.abc import Iterator
from importlib.metadata import version

from beamproof.analysis.tables.rows import AccountingRow
from beamproof.basics.notes import later
from beamproof.basics.version import __version__
from beamproof.methods.base import Method, Unconfirmed
from beamproof.reading.dataset import EXCLUDED, is_an_end_of_a_curve
from beamproof.report.content.data import records, screening
from beamproof.report.content.factors import printed_factors
from beamproof.report.content.limits import cautions
from beamproof.report.content.quoted_refits import printed_refits
from beamproof.report.content.references import cited, references
from beamproof.report.content.refits import LOSSES
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, is_english, say, sentences, symbol_of, with_symbols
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
            "ratios as fractions. 'Clearly' means at the 95 % level, with each test series as one unit, or each "
            "specimen if there is one series."
        )
    )
    texts = [say("Loading is by point loads unless a table says otherwise.")]
    texts += [say("Codes and published formulas may have been calibrated on some of these tests.")]
    texts *= not all(map(results.is_thesis, results.samples))
    fits = [fit for quantity in results.samples for fit in printed_refits(results, quantity)]
    if losses := sorted({fit.loss for fit in fits if fit.method not in results.setup.regressions}):
        texts.append(say("Formulas are fitted thus: {losses}.", losses=clauses(say(LOSSES[one]) for one in losses)))
    said = [id for one in results.samples if not results.is_few(one) for id in results.main_methods(one)]  # as limits
    if ids := [one.id for one in methods if isinstance(one.verified, Unconfirmed) and one.id not in said]:
        texts.append(say(cautions.UNCONFIRMED, methods=listed(dict.fromkeys(map(results.names.method, ids)), 12)))
    yield from [Paragraph(sentences(texts))] * bool(texts)
    texts = [
        say(
            "Made by beamproof {version}, with {libraries}.",
            version=__version__,
            libraries=listed(f"{name} {version(name)}" for name in LIBRARIES),
        ),
        say("The HTML report has the evidence behind these pages.") if results.is_short else "",
        "" if is_english() else say("This translation is model-made, and no translator has checked it."),
    ]
    yield Paragraph(sentences(texts))
    yield from [*results.aside(screening.section(results)), *results.aside(records.section(results, methods))]
    yield from _notation(results, methods)
    yield Heading(say("References"), 1)
    for number, reference in enumerate(references(results, methods).values(), 1):
        yield Paragraph(cited(reference), f"[{number}]", small=True)


def _data(results: Results) -> Iterator[Paragraph]:
    rows, words = results.rows(AccountingRow), results.names.words
    read, kept = sum(row.rows - row.not_specimens for row in rows), sum(row.specimens for row in rows)
    if excluded := [one for dataset in results.datasets for one in dataset.findings if one.action == EXCLUDED]:
        text = say(
            "Of {n} rows, {excluded} are left out. The HTML report says why.",
            n=f"{read:,}",
            excluded=f"{read - kept:,}",
        )
        are_ends = all(is_an_end_of_a_curve(one.row, one.check) for one in excluded)
        yield Paragraph(
            say("Load steps at zero, past the peak or after an unloading are left out.") if are_ends else text
        )
    doubts = [(one.name, doubt.note) for one in results.datasets for doubt in one.provenance.doubts]
    for name, note in doubts[cautions.MOST_NAMED :]:  # the summary has the first ones
        yield Paragraph(full_stop(say("{place}: {what}", place=name, what=words(note))))


def _notation(results: Results, methods: list[Method]) -> Iterator[Block]:
    given = {name for dataset in results.datasets for name in dataset.specimens}
    used = {name for one in methods for name in (one.predicts, *one.inputs) if name in given or name not in one.assumes}
    used |= {name for method in methods for rule in method.valid.values() for name in parameters(rule)} & given
    for quantity, sample in results.samples.items():
        used |= set(results.subject(quantity).inputs) & set(sample.table)
    origins = [one for dataset in results.datasets if not dataset.provenance.is_workbook for one in dataset.origins()]
    used |= {name for name, origin in origins if origin.kind in (ASSUMED, CORRECTED)}
    entries = [
        [symbol_of(name), results.names.meaning(name) + ("" if quantity.unit == "-" else f" [{quantity.unit}]")]
        for name, quantity in results.quantities.items()
        if name in used and not quantity.is_text
    ]
    if not entries:
        return
    is_calibrated = any(printed_factors(results, quantity) for quantity in results.samples)
    statistics = STATISTICS | (OF_THE_CALIBRATION if is_calibrated else {})
    entries += [[with_symbols(name), say(text)] for name, text in statistics.items()]
    half = (len(entries) + 1) // 2
    rows = [left + right for left, right in zip(entries[:half], [*entries[half:], ["", ""]], strict=False)]
    yield Heading(say("Notation"), 1)
    caption = say("Symbols, with the units of the text, the tables and the axes.")
    yield Table("notation", caption, headers("Symbol", "Meaning", "Symbol", "Meaning"), rows)
