"""Put the chapters together."""

from beamproof.basics.notes import later
from beamproof.basics.version import __version__
from beamproof.report.content import formulas, pictures, subject, summary
from beamproof.report.content.data.chapters import after_the_subjects
from beamproof.report.content.explorer import explorer_data
from beamproof.report.content.references import references
from beamproof.report.content.results import Results
from beamproof.report.language import say, speaking
from beamproof.report.markup import plain
from beamproof.report.model import Document
from beamproof.study.settings import Settings
from beamproof.vocabulary.subjects import SUBJECTS

# What the formats add.
WORDS = {
    "table": later("Table {number}."),
    "figure": later("Figure {number}."),
    "contents": later("Contents"),
    "more": later("More: {what}"),
    "filter": later("Filter rows"),
    "no_script": later("This plot needs JavaScript."),
    "explore": later("Explore the tests"),
    "choose": later("The figures are those of the tests that you select here, or zoom to. † Held out."),
    "cov": later("CoV"),
    "class": later("Class"),
    "range": later("Add a range"),
    "from": later("from"),
    "to": later("up to"),
    "figures": later("{where}: n = {n}, mean {mean}, CoV {cov}."),
    "none": later("No test is selected."),
    "save_plot": later("Save the plot"),
    "save_rows": later("Save the rows"),
    "specimen": later("Specimen"),
    "dataset": later("Dataset"),
    "method": later("Method"),
    "input": later("Horizontal axis"),
    "row": later("Row"),
    "series": later("Series"),
    "point": later("measured {measured}, predicted {predicted} {unit}; ratio {ratio}"),
    "own": later("own tests"),
    "as_latex": later("Word cannot hold this equation, so it is given in LaTeX:"),
    "inside": later("within the formula's range"),
    "outside": later("outside the formula's range"),
    "equality": later("measured = predicted"),
    "predicted": later("predicted [{unit}]"),
    "measured": later("measured [{unit}]"),
    "ratio": later("measured/predicted"),
}


def compose(results: Results) -> Document:
    settings = results.study.settings
    with speaking(settings.language):
        untested = [one for one in SUBJECTS if one in results.paper_subjects]
        quantities = list(dict.fromkeys([*results.featured, *results.samples, *untested]))
        methods = [method for quantity in quantities for method in formulas.listed_methods(results, quantity)]
        body = [block for quantity in quantities for block in subject.chapter(results, quantity)]
        for added in results.contributions:
            if added.chapter:
                body += added.chapter(results)
        body += after_the_subjects(results, methods)
        opening = list(summary.chapter(results))
        summary.with_legend(opening + body)
        return Document(
            title=settings.title if settings.title != Settings().title else _title(results),
            authors=settings.authors,
            version=__version__,
            opening=opening,
            body=body,
            explorers={quantity: explorer_data(results, quantity) for quantity in results.samples},
            files=list(pictures.files(results)),
            language=settings.language,
            words={key: plain(say(text)) for key, text in WORDS.items()},
            has_contents=not results.is_short,
            bibliography=references(results, methods),
        )


def _title(results: Results) -> str:
    if results.samples and not any(results.subject(quantity).is_of_beams for quantity in results.samples):
        return say("{subject}: validation of formulas", subject=plain(results.title(next(iter(results.samples)))))
    return say(Settings().title)
