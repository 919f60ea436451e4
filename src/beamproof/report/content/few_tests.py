"""What a few tests show, all in one comparison, as a thesis or a paper words it."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.comparison.few_tests import compared_tests, side_by_side, trends_of
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.verdicts.figures import Figures, figures_in
from beamproof.report.content import fitted
from beamproof.report.content.results import Results
from beamproof.report.content.tested import extent, variables
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences
from beamproof.report.model import Figure
from beamproof.report.text import fixed, spanning

MOST_VARIABLES, MOST_TRENDS = 3, 2


def _codes(results: Results, quantity: str) -> dict[str, Figures]:
    sample, methods = results.samples[quantity], [results.methods[id] for id in results.compared(quantity)]
    return {one.id: figures_in(sample, compared_tests(sample, one)) for one in methods if one.built_in}


def agreement(results: Results, quantity: str) -> Iterator[str]:
    """Of the published formulas."""
    found, kind, name = _codes(results, quantity), results.kind(quantity), results.names.written
    if not found:
        return
    means = sorted(one.mean for one in found.values())
    nearest, least = min(found, key=lambda id: abs(np.log(found[id].mean))), min(found, key=lambda id: found[id].cov)
    about = {"method": name(nearest), "mean": fixed(found[nearest].mean, 2), "cov": fixed(found[least].cov)}
    every = {"n": len(found), "means": spanning(means, 2)}
    if len(found) > 1 and kind.unsafe and min(map(kind.margin, means)) >= 1:
        yield say("All {n} published formulas are conservative: measured/predicted averages {means}.", **every)
    elif len(found) > 1:
        yield say("By the {n} published formulas, measured/predicted averages {means}.", **every)
    if found[least].n < 2 and not kind.is_curve:
        yield say("By {method}, measured/predicted is {mean}.", **about) if len(found) == 1 else ""
    elif len(found) == 1:
        yield say("By {method}, measured/predicted has mean {mean} and CoV {cov}.", **about)
    elif nearest == least:
        yield say("{method} is nearest to the tests (mean {mean}), and has the least CoV ({cov}).", **about)
    else:
        about["other"] = name(least)
        yield say("{method} is nearest to the tests (mean {mean}), and {other} has the least CoV ({cov}).", **about)
    if unsafe := [id for id, one in found.items() if kind.is_unconservative(one.mean)]:
        yield say("Unconservative on average: {methods}.", methods=results.names.all(unsafe))


def rival_of(results: Results, quantity: str, id: str = "") -> str:
    """The formula that this one is built on, or else the published one that scatters least."""
    found, bases = _codes(results, quantity), results.methods[id].built_on if id else ()
    steadiest = sorted(found, key=lambda id: found[id].cov) if id else found
    return next(iter([*(base.id for base in bases if base.id in found), *steadiest]), "")


def of_the_users(results: Results, quantity: str) -> Iterator[str]:
    """Each beside its rival, on the same tests."""
    sample, names = results.fair_samples[quantity], results.names
    for id in [id for id in fitted.worth_naming(results, quantity) if id in sample.by_method]:
        rival = rival_of(results, quantity, id)
        rival = rival if rival in sample.by_method else id
        own, other, is_clear = side_by_side(sample, results.methods[id], results.methods[rival])
        about = {"method": names.method(id), "mean": fixed(own.mean, 2), "cov": fixed(own.cov)}
        if any(one.held_out_by for one in results.rows(TrainingRow, method=id)):
            yield say("Held out of its fit, the tests give {method} a mean of {mean} and a CoV of {cov}.", **about)
        else:
            yield say("{method} has mean {mean} and CoV {cov}.", **about)
        if results.kind(quantity).is_unconservative(own.mean):
            yield say("Unconservative on average: {methods}.", methods=names.method(id))
        about = {"other": names.method(rival), "mean": fixed(other.mean, 2), "cov": fixed(other.cov)}
        if rival == id or own.n < 2:
            continue
        if own.cov >= other.cov:
            yield say("It scatters no less than {other} (mean {mean}, CoV {cov}).", **about)
        elif is_clear and results.rows(TrainingRow, method=id, flattered="no") == results.rows(TrainingRow, method=id):
            yield say("It scatters clearly less than {other} (mean {mean}, CoV {cov}).", **about)
        else:
            yield say("That it scatters less than {other} (mean {mean}, CoV {cov}) is not established.", **about)


def trends(results: Results, quantity: str, id: str) -> Iterator[str]:
    sample = results.samples[quantity]
    part = compared_tests(sample, results.methods[id])
    found = trends_of(sample, part, variables(results, quantity)[:MOST_VARIABLES])
    for name, line in list(found.items())[:MOST_TRENDS]:
        one, values = sample.quantities[name], sample.table[name][part["position"]]
        ends = np.array([values.min(), values.max()])
        low, high = np.exp(line.intercept + line.slope * (np.log(ends) if line.scale == "log" else ends))
        about = {"span": extent(one, *ends / one.scale), "low": fixed(low, 2), "high": fixed(high, 2)}
        yield say(
            "Over {span} the trend of measured/predicted by {method} goes from {low} to {high}.",
            method=results.names.written(id),
            **about,
        )


def trend_figure(results: Results, quantity: str, ids: list[str]) -> Iterator[Figure]:
    """Of one formula, or of one beside its rival."""
    sample, panels = results.samples[quantity], []
    parts = {id: compared_tests(sample, results.methods[id]) for id in ids}
    for name in variables(results, quantity)[:MOST_VARIABLES]:
        one, layers = sample.quantities[name], [plots.rule("y", 1)]
        for (id, part), marker in zip(parts.items(), "o^", strict=False):
            values = sample.table[name][part["position"]] / one.scale
            layers.append(plots.layer("points", values, part["ratio"], results.colours[id], marker=marker))
        panels.append(plots.panel(plots.axis(one), plots.ratio_axis(), layers))
    caption = [say("{method}: measured/predicted against the inputs.", method=results.names.written(ids[0]))]
    caption += [say("Triangles are those of {method}.", method=results.names.written(id)) for id in ids[1:]]
    if panels:
        yield plots.figure(f"{results.subject(quantity).key}_trends", sentences(caption), panels, 1.8)
