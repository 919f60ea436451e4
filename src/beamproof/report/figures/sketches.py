"""A subject's sketch as a figure."""

from collections.abc import Iterator

from beamproof.report.figures import plots
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.markup import with_symbols
from beamproof.report.model import Figure
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import Subject


def sketch(subject: Subject, notes: list[str]) -> Iterator[Figure]:
    if subject.sketch:
        layers = [plots.layer(**part) for part in subject.sketch.draw()]
        layers = [part | {"text": _label(part["text"])} if "text" in part else part for part in layers]
        caption = sentences(map(say, [subject.sketch.caption, *notes]))
        yield plots.figure(f"{subject.key}_symbols", caption, [plots.panel("", "", layers, sketch=True)], 1.75, 1)


def _label(words: str) -> str:
    return symbol_of(words) if len(words) == 1 or words in QUANTITIES else with_symbols(words)
