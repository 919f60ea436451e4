"""The tests of a subject: how many, from where, and what they span."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.calibration.intervals import main_inputs
from beamproof.analysis.prediction.evaluation import counted
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, say, sentences, symbol_of, verbatim
from beamproof.report.model import Block, Heading, Paragraph
from beamproof.report.text import from_to, listed, tests
from beamproof.screening.series import is_inferred
from beamproof.vocabulary.quantity import Quantity


def counted_tests(results: Results, quantity: str) -> str:
    sample = results.samples[quantity]
    count, series = len(set(sample.table["test"][sample.tested])), sample.count_series(sample.tested)
    amount = tests(count)
    if results.kind(quantity).is_curve:
        beams = len(set(sample.table["identity"][sample.tested]))
        amount = say("one beam") if beams == 1 else say("{n} beams", n=beams)
        amount = say("{beams} with {n} load steps", beams=amount, n=f"{count:,}")
    return say("{tests} in {n} series", tests=amount, n=series) if series > 1 else amount


def extent(quantity: Quantity, low: float, high: float, is_brief: bool = False) -> str:
    """The ends are in the quantity's display unit."""
    ends = [f"{float(f'{value:.3g}'):g}" for value in (low, high)]
    values = ends[0] if ends[0] == ends[1] else "–".join(ends) if is_brief else from_to(*ends)
    unit = "" if quantity.unit == "-" else f"\u00a0{quantity.unit}"
    return f"{symbol_of(quantity.name)}{' ' if is_brief else ' = '}{values}{unit}"


def extents(results: Results, quantity: str, positions: np.ndarray, is_brief: bool = False) -> list[str]:
    """Of the subject's main inputs."""
    sample = results.samples[quantity]
    inputs = main_inputs(sample.table, results.subject(quantity).inputs, positions)
    shown = {sample.quantities[name]: values for name, values in inputs.items() if np.any(np.nan_to_num(values))}
    return [
        extent(one, np.nanmin(values) / one.scale, np.nanmax(values) / one.scale, is_brief)
        for one, values in shown.items()
    ]


def section(results: Results, quantity: str) -> Iterator[Block]:
    sample, datasets = results.samples[quantity], [dataset for dataset, _ in results.parts[quantity]]
    about = {"meaning": results.names.meaning(quantity), "tests": counted_tests(results, quantity)}
    texts = [
        say(
            "The {meaning} was measured in {tests}, from {datasets}.",
            datasets=listed(results.dataset_names(quantity), 12),
            **about,
        )
    ]
    if len(set(sample.table["test"][sample.tested])) < sum(
        counted(part)["row"].nunique() for _, part in results.parts[quantity]
    ):
        texts.append(say("A test that stands in several datasets counts once."))
    if any(map(is_inferred, sample.table["family"][sample.tested])):
        texts.append(say("Where a table names no series, they are inferred from its rows."))
    bounds = sample.predictions[
        (sample.predictions["status"] == "lower_bound") & sample.predictions["measured"].notna()
    ]
    if count := bounds["position"].nunique():
        texts.append(say("Left out, since they failed another way: {tests}.", tests=tests(count)))
    if spans := extents(results, quantity, sample.tested):
        texts.append(say("The tests span {spans}.", spans=listed(spans, 12)))
    yield Heading(say("Tests"))
    yield Paragraph(sentences(texts))
    sources = [(one.name, full_stop(verbatim(one.provenance.source))) for one in datasets if one.provenance.source]
    if sources:
        yield Paragraph(sentences(say("{place}: {what}", place=name, what=text) for name, text in sources), small=True)
