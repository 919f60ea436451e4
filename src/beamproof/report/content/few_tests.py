"""What a few tests show, all in one comparison, as a thesis or a paper words it."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.comparison.few_tests import compared_tests, is_covered, side_by_side, trends_of
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.verdicts.figures import Figures, figures_in
from beamproof.analysis.verdicts.standings import CLOSE
from beamproof.basics.notes import later
from beamproof.report.content import fitted
from beamproof.report.content.results import Results
from beamproof.report.content.specimens import MOST_FORMULAS
from beamproof.report.content.tested import extent, variables
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.model import Figure
from beamproof.report.text import fixed, spanning, tests

FEWEST_TO_COMPARE, MOST_VARIABLES, MOST_TRENDS, OFTEN = 3, 3, 2, 0.25
ALL_SAFE = later("All {n} published formulas are conservative on average: measured/predicted has means of {means}.")
NOT_ALL_SAFE = later("By the {n} published formulas, measured/predicted has means of {means}.")
NEAREST = later("{method} is nearest to the tests (mean {mean}), and the CoVs are {covs}.")
BOTH = later("{method} is nearest to the tests (mean {mean}), and has the least CoV ({cov}).")
EACH = later("{method} is nearest to the tests (mean {mean}), and {other} has the least CoV ({cov}).")
RISES = later("As {name} goes from {span}, the trend of measured/predicted by {method} rises from {low} to {high}.")
FALLS = later("As {name} goes from {span}, the trend of measured/predicted by {method} falls from {low} to {high}.")


def _codes(results: Results, quantity: str) -> dict[str, Figures]:
    """Those of the printed tables."""
    sample, ids = results.samples[quantity], results.in_order(quantity)
    methods = [results.methods[id] for id in (ids if results.is_thesis(quantity) else ids[:MOST_FORMULAS])]
    return {one.id: figures_in(sample, compared_tests(sample, one)) for one in methods if one.built_in}


def _nearest(found: dict[str, Figures]) -> str:
    return min(found, key=lambda id: abs(np.log(found[id].mean)))


def agreement(results: Results, quantity: str) -> Iterator[str]:
    """Of the published formulas."""
    found, kind, sample = _codes(results, quantity), results.kind(quantity), results.samples[quantity]
    if not found:
        return
    means, covs = [one.mean for one in found.values()], sorted(one.cov for one in found.values())
    nearest, least = _nearest(found), min(found, key=lambda id: found[id].cov)
    about = {"method": results.names.method(nearest), "other": results.names.method(least), "n": len(found)}
    about |= {"mean": fixed(found[nearest].mean, 2), "means": spanning(means, 2), "cov": fixed(covs[0])}
    if len(sample.tested) < FEWEST_TO_COMPARE:
        ratios = [ratio for id in found for ratio in sample.by_method[id]["ratio"]]
        yield say(
            "By {methods}, measured/predicted is {means}.", methods=results.names.all(found), means=spanning(ratios, 2)
        )
        return
    is_safe = kind.unsafe and min(map(kind.margin, means)) >= 1
    if len(found) == 1:
        yield say("By {method}, measured/predicted has mean {mean} and CoV {cov}.", **about)
    else:
        yield say(ALL_SAFE if is_safe else NOT_ALL_SAFE, **about)
        is_a_tie = covs[1] < (1 + CLOSE) * covs[0]
        yield say(NEAREST if is_a_tie else BOTH if nearest == least else EACH, covs=spanning(covs), **about)
    if seen := {nearest, least} & {one.method for one in results.rows(TrainingRow) if one.n_seen > 0}:
        yield say("But these tests served to fit {methods}.", methods=results.names.all(sorted(seen)))
    if unsafe := [id for id, one in found.items() if kind.is_unconservative(one.mean)]:
        yield say("Unconservative on average: {methods}.", methods=results.names.all(unsafe))
    margins = {id: kind.margin(compared_tests(sample, results.methods[id])["ratio"]) for id in found if is_safe}
    if often := [id for id, one in margins.items() if (one < 1).mean() >= OFTEN]:
        yield say("But a quarter or more of the predictions of {methods} are unsafe.", methods=results.names.all(often))
    if beyond := [id for id in found if not is_covered(sample.by_method[id]).any()]:
        yield say("No test lies within the range of {methods}.", methods=results.names.all(beyond))


def rival_of(results: Results, quantity: str, id: str = "") -> str:
    """The formula that this one is built on, or else the published one that is nearest to the tests. With no
    formula of the user's, the first of the tables."""
    found = _codes(results, quantity)
    if not (id and found):
        return next(iter(found), "")
    return next((base.id for base in results.methods[id].built_on if base.id in found), _nearest(found))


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
        if own.n != figures_in(sample, compared_tests(sample, results.methods[rival])).n:
            about["other"] = say("{method} on the same {tests}", method=about["other"], tests=tests(own.n))
        if not is_covered(sample.by_method[rival]).any():
            about["other"] = say("{method}, applied outside its range", method=about["other"])
        if own.cov >= other.cov:
            yield say("It scatters no less than {other} (mean {mean}, CoV {cov}).", **about)
        elif is_clear and results.rows(TrainingRow, method=id, flattered="no") == results.rows(TrainingRow, method=id):
            yield say("It scatters clearly less than {other} (mean {mean}, CoV {cov}).", **about)
        else:
            yield say("It scatters less than {other} (mean {mean}, CoV {cov}), but not clearly.", **about)


def trends(results: Results, quantity: str, id: str) -> Iterator[str]:
    sample = results.samples[quantity]
    part = compared_tests(sample, results.methods[id])
    found = trends_of(sample, part, variables(results, quantity)[:MOST_VARIABLES])
    for name, line in list(found.items())[:MOST_TRENDS]:
        one, values = sample.quantities[name], sample.table[name][part["position"]]
        ends = np.array([values.min(), values.max()])
        low, high = np.exp(line.intercept + line.slope * (np.log(ends) if line.scale == "log" else ends))
        about = {
            "span": extent(one, *ends / one.scale).partition(" = ")[2],
            "low": fixed(low, 2),
            "high": fixed(high, 2),
        }
        yield say(RISES if high > low else FALLS, name=symbol_of(name), method=results.names.method(id), **about)


def trend_figure(results: Results, quantity: str, ids: list[str]) -> Iterator[Figure]:
    """Of one formula, or of one beside its rival."""
    sample, panels = results.samples[quantity], []
    parts = {id: compared_tests(sample, results.methods[id]) for id in ids}
    for name in variables(results, quantity)[:MOST_VARIABLES]:
        one, layers = sample.quantities[name], [plots.rule("y", 1)]
        for (id, part), marker in zip(parts.items(), "o^", strict=False):
            values = sample.table[name][part["position"]] / one.scale
            for is_outside in np.unique(outside := (part["status"] != "ok").to_numpy()):
                rows, style = outside == is_outside, {"marker": marker, "hollow": bool(is_outside)}
                layers.append(plots.layer("points", values[rows], part["ratio"][rows], results.colours[id], **style))
        panels.append(plots.panel(plots.axis(one), plots.ratio_axis(), layers))
    caption = [say("{method}: measured/predicted against the inputs.", method=results.names.method(ids[0]))]
    caption += [say("Triangles are those of {method}.", method=results.names.method(id)) for id in ids[1:]]
    if panels:
        yield plots.figure(f"{results.subject(quantity).key}_trends", sentences(caption), panels, 1.8)
