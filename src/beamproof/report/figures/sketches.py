"""A subject's sketch as a figure."""

from collections.abc import Iterator

import pandas as pd

from beamproof.report.figures import plots
from beamproof.report.language import say, sentences, symbol_of, with_symbols
from beamproof.report.model import Figure
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.sketch import Layers, loaded_beam
from beamproof.vocabulary.subjects import Subject


def sketch(subject: Subject, tests: pd.DataFrame | None, notes: list[str]) -> Iterator[Figure]:
    """The first of a subject's sketches that shows the member that was tested."""
    for one in [one for one in subject.sketches if tests is None or one.shows(tests)][:1]:
        yield _figure(f"{subject.key}_symbols", sentences(map(say, [one.caption, *notes])), one.draw())


def sketch_of(subject: Subject) -> Figure:
    """For its workbook."""
    return _figure("", "", loaded_beam() if subject.is_of_beams else subject.sketches[-1].draw())


def _figure(name: str, caption: str, parts: Layers) -> Figure:
    layers = [plots.layer(**part) for part in parts]
    layers = [part | {"text": _label(part["text"])} if "text" in part else part for part in layers]
    return plots.figure(name, caption, [plots.panel("", "", layers, sketch=True)], 1.5, 1)


def _label(words: str) -> str:
    return symbol_of(words) if len(words) == 1 or words in QUANTITIES else with_symbols(words)
