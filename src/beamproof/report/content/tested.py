"""The tests of a subject: how many, from where, and what they span."""

from collections.abc import Iterable, Iterator

import numpy as np

from beamproof.analysis.pool.sample import Sample, main_inputs
from beamproof.analysis.prediction.evaluation import counted
from beamproof.basics.notes import later
from beamproof.reading.headers.meaning import FEATURED
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, say, sentences, symbol_of, verbatim
from beamproof.report.model import Block, Heading, Paragraph
from beamproof.report.text import from_to, listed, tests
from beamproof.screening.series import is_inferred
from beamproof.vocabulary.members import flanged_in
from beamproof.vocabulary.quantity import Quantity
from beamproof.vocabulary.statics import restrained_in
from beamproof.vocabulary.table import present

VARIES, ON_PURPOSE = 1.1, 1.25  # the highest value over the lowest


def counted_tests(results: Results, quantity: str) -> str:
    sample = results.samples[quantity]
    count, series = len(set(sample.table["test"][sample.tested])), sample.count_series(sample.tested)
    beams = sample.count(sample.tested, quantity)
    amount = say("{n} beams", n=beams) if results.kind(quantity).is_curve and beams > 1 else tests(min(count, beams))
    return say("{tests} in {n} series", tests=amount, n=series) if series > 1 else amount


def varying(sample: Sample, names: Iterable[str], positions: np.ndarray, by: float = VARIES) -> dict[str, np.ndarray]:
    inputs = main_inputs(sample.table, dict.fromkeys(names), positions)
    known = {name: values for name, values in inputs.items() if np.isfinite(values).any()}
    return {name: values for name, values in known.items() if np.nanmax(values) > by * np.nanmin(values)}


def variables(results: Results, quantity: str) -> list[str]:
    """What the tests vary: first the user's own variables, and what makes a member special."""
    sample, inputs = results.samples[quantity], results.subject(quantity).inputs
    special = [name for name in sample.table if name in FEATURED and not sample.quantities[name].is_text]
    own = [name for name in inputs if sample.quantities[name].declared]
    taken = [name for id in results.own(quantity) for name in results.methods[id].inputs]
    names = [*sorted([*special, *own], key=lambda name: name not in taken), *inputs]
    return list(varying(sample, names, sample.tested, ON_PURPOSE))


def extent(quantity: Quantity, low: float, high: float, is_brief: bool = False) -> str:
    """The ends are in the quantity's display unit."""
    ends = [f"{float(f'{value:.3g}'):g}" for value in (low, high)]
    values = ends[0] if ends[0] == ends[1] else "–".join(ends) if is_brief else from_to(*ends)
    unit = "" if quantity.unit == "-" else f"\u00a0{quantity.unit}"
    return f"{symbol_of(quantity.name)}{' ' if is_brief else ' = '}{values}{unit}"


def extents(results: Results, quantity: str, positions: np.ndarray, is_brief: bool = False) -> list[str]:
    """Of the subject's main inputs."""
    sample = results.samples[quantity]
    special = variables(results, quantity) if results.is_thesis(quantity) else []
    usual = [name for name in results.subject(quantity).inputs if name not in FEATURED]
    inputs = main_inputs(sample.table, dict.fromkeys([*special, *usual]), positions)
    shown = {sample.quantities[name]: values for name, values in inputs.items() if np.any(np.nan_to_num(values))}
    return [
        extent(one, np.nanmin(values) / one.scale, np.nanmax(values) / one.scale, is_brief)
        for one, values in shown.items()
    ]


def _members(sample: Sample, quantity: str) -> Iterator[str]:
    """Those that are not the simply supported rectangle of the sketch."""
    table = sample.table
    is_tested = np.isin(table["identity"], table["identity"][sample.tested])
    is_restrained = restrained_in(table)
    is_left_out = is_restrained & present(table[quantity]) & ~is_tested & sample.quantities[quantity].kind.is_curve
    for rows, kind in (
        (flanged_in(table, sample.quantities) & is_tested, later("With a flange: {specimens}.")),
        (is_restrained & is_tested, later("Continuous or in a frame: {specimens}.")),
        (is_left_out, later("Left out, since they are continuous or in a frame: {specimens}.")),
    ):
        if np.array_equal(rows, is_tested) and rows.any():
            yield say(kind, specimens=say("every specimen"))
        elif rows.any():
            yield say(kind, specimens=listed(list(dict.fromkeys(table["specimen"][rows])), 12))


def section(results: Results, quantity: str) -> Iterator[Block]:
    sample, datasets = results.samples[quantity], [dataset for dataset, _ in results.parts[quantity]]
    about = {"meaning": results.names.meaning(quantity), "tests": counted_tests(results, quantity)}
    about["datasets"], is_thesis = listed(results.dataset_names(quantity), 12), results.is_thesis(quantity)
    texts = [say("The {meaning} was measured in {tests}, from {datasets}.", **about)]
    texts = [say("The {meaning} was measured in {tests}.", **about)] if is_thesis else texts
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
        which = listed(bounds["specimen"].unique()) if is_thesis else tests(count)
        texts.append(say("Left out, since they failed another way: {tests}.", tests=which))
    texts += _members(sample, quantity)
    if (spans := extents(results, quantity, sample.tested)) and not is_thesis:  # its conclusions have them
        texts.append(say("The tests span {spans}.", spans=listed(spans, 12)))
    yield from [] if is_thesis else [Heading(say("Tests"))]
    yield Paragraph(sentences(texts))
    sources = [(one.name, full_stop(verbatim(one.provenance.source))) for one in datasets if one.provenance.source]
    texts = [say("{place}: {what}", place=name, what=text) for name, text in sources]
    yield from [Paragraph(sentences(texts), small=True)] * bool(texts)
