"""A subject's sketch as a figure."""

from collections.abc import Iterator

import pandas as pd

from beamproof.report.figures import plots
from beamproof.report.language import say, sentences, symbol_of, with_symbols
from beamproof.report.model import Figure
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import Subject


def sketch(subject: Subject, tests: pd.DataFrame | None, notes: list[str]) -> Iterator[Figure]:
    """The first of a subject's sketches that shows the member that was tested."""
    for one in [one for one in subject.sketches if tests is None or one.shows(tests)][:1]:
        layers = [plots.layer(**part) for part in one.draw()]
        layers = [part | {"text": _label(part["text"])} if "text" in part else part for part in layers]
        caption = sentences(map(say, [one.caption, *notes]))
        yield plots.figure(f"{subject.key}_symbols", caption, [plots.panel("", "", layers, sketch=True)], 1.5, 1)


def _label(words: str) -> str:
    return symbol_of(words) if len(words) == 1 or words in QUANTITIES else with_symbols(words)
