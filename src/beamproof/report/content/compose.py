"""Put the chapters together."""

from beamproof.basics.version import __version__
from beamproof.report.content import appendices, changes, findings, screening, subject
from beamproof.report.content.explorer import explorer_data
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Document
from beamproof.vocabulary.subjects import SUBJECTS


def compose(results: Results) -> Document:
    predicted = {method.predicts for method in results.methods.values()}
    always = {quantity for added in results.contributions for quantity in added.subjects}
    body: list[Block] = []
    for quantity in dict.fromkeys([*SUBJECTS, *results.samples]):
        if quantity in results.samples or (quantity in always and quantity in predicted):
            body += subject.chapter(results, quantity)
    body += screening.chapter(results)
    for added in results.contributions:
        if added.chapter:
            body += added.chapter(results)
    body += appendices.chapters(results)
    opening = [*changes.chapter(results), *findings.chapter(results)]
    explorers = {quantity: explorer_data(results, quantity) for quantity in results.samples}
    return Document(results.study.settings.title, results.study.settings.authors, __version__, opening, body, explorers)
