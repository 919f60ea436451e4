"""What a few tests show, all in one comparison, as a thesis or a paper words it."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.pool.groups import ALL, compared_tests
from beamproof.analysis.tables.rows import SummaryRow
from beamproof.analysis.tables.verdict_rows import SameTestsRow, TrainingRow, TrendRow
from beamproof.analysis.tables.words import SPECIAL, VARY_WITH_IT, WORSE
from beamproof.basics.notes import later, note_in
from beamproof.report.content import fitted
from beamproof.report.content.results import Results
from beamproof.report.content.specimens import MOST_FORMULAS
from beamproof.report.content.tested import extent, variables
from beamproof.report.figures import plots
from beamproof.report.language import full_stop, say, sentences, symbol_of
from beamproof.report.model import Figure
from beamproof.report.text import fixed, opening, spanning, tests

FEWEST_TO_COMPARE, MOST_VARIABLES, MOST_TRENDS, OFTEN = 3, 3, 2, 0.25
ALL_SAFE = later("All {n} published formulas are conservative on average: measured/predicted has means of {means}.")
NOT_ALL_SAFE = later("By the {n} published formulas, measured/predicted has means of {means}.")
NEAREST = later("{method} is nearest to the tests (mean {mean}), and the CoVs are {covs}.")
RISES = later("As {name} goes from {span}, the trend of measured/predicted by {method} rises from {low} to {high}.")
FALLS = later("As {name} goes from {span}, the trend of measured/predicted by {method} falls from {low} to {high}.")


def _codes(results: Results, quantity: str) -> dict[str, SummaryRow]:
    """Those of the printed tables."""
    ids = results.in_order(quantity)
    ids = [id for id in (ids if results.is_thesis(quantity) else ids[:MOST_FORMULAS]) if results.methods[id].built_in]
    return {id: row for id in ids if (row := results.as_compared(id))}


def _nearest(found: dict[str, SummaryRow]) -> str:
    return min(found, key=lambda id: abs(np.log(found[id].mean)))


def agreement(results: Results, quantity: str) -> Iterator[str]:
    """Of the published formulas."""
    found, kind, sample = _codes(results, quantity), results.kind(quantity), results.samples[quantity]
    if not found:
        return
    means, covs = [one.mean for one in found.values()], sorted(one.cov for one in found.values())
    nearest = _nearest(found)
    about = {"method": results.names.method(nearest), "n": len(found)}
    about |= {"mean": fixed(found[nearest].mean, 2), "means": spanning(means, 2), "cov": fixed(covs[0])}
    if len(sample.tested) < FEWEST_TO_COMPARE:
        ratios = [ratio for row in found.values() for ratio in (row.min, row.max)]
        yield say(
            "By {methods}, measured/predicted is {means}.", methods=results.names.all(found), means=spanning(ratios, 2)
        )
        return
    is_safe = kind.unsafe and min(map(kind.margin, means)) >= 1
    if len(found) == 1:
        yield say("By {method}, measured/predicted has mean {mean} and CoV {cov}.", **about)
    else:
        yield say(ALL_SAFE if is_safe else NOT_ALL_SAFE, **about)
        yield say(NEAREST, covs=spanning(covs), **about)
    if seen := {nearest} & {one.method for one in results.rows(TrainingRow) if one.n_seen > 0}:
        yield say("But these tests served to fit {methods}.", methods=results.names.all(sorted(seen)))
    if unsafe := [id for id, one in found.items() if kind.is_unconservative(one.mean)]:
        yield say("Unconservative on average: {methods}.", methods=results.names.all(unsafe))
    if often := [id for id, row in found.items() if is_safe and row.share_unsafe >= OFTEN]:
        yield say("But a quarter or more of the predictions of {methods} are unsafe.", methods=results.names.all(often))
    if beyond := [id for id in found if not results.covered(id)]:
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
    names = results.names
    for id in fitted.worth_naming(results, quantity):
        if not (rows := {row.method: row for row in results.rows(SameTestsRow, formula=id, subset=ALL)}):
            continue
        own, rival = rows[id], rival_of(results, quantity, id)
        about = {"method": names.method(id), "mean": fixed(own.mean, 2), "cov": fixed(own.cov)}
        if any(one.held_out_by for one in results.rows(TrainingRow, method=id)):
            yield say("Held out of its fit, the tests give {method} a mean of {mean} and a CoV of {cov}.", **about)
        else:
            yield say("{method} has mean {mean} and CoV {cov}.", **about)
        if results.kind(quantity).is_unconservative(own.mean):
            yield say("Unconservative on average: {methods}.", methods=names.method(id))
        if not (other := rows.get(rival)) or other.n < 2:
            continue
        about = {"other": names.method(rival), "mean": fixed(other.mean, 2), "cov": fixed(other.cov)}
        if other.n != own.n:
            values = {"tests": tests(other.n), "mean": fixed(other.formula_mean, 2), "cov": fixed(other.formula_cov)}
            yield say("On the {tests} that it shares with {other}, these are {mean} and {cov}.", **about | values)
        elif other.n != _codes(results, quantity)[rival].n:
            about["other"] = say("{method} on the same {tests}", method=about["other"], tests=tests(other.n))
        if not results.covered(rival):
            about["other"] = say("{method}, applied outside its range", method=about["other"])
        is_fair = all(one.flattered == "no" for one in results.rows(TrainingRow, method=id))
        if other.formula_cov >= other.cov:
            yield say("It scatters no less than {other} (mean {mean}, CoV {cov}).", **about)
        elif other.verdict == WORSE and is_fair:
            yield say("It scatters clearly less than {other} (mean {mean}, CoV {cov}).", **about)
        else:
            yield say("It scatters less than {other} (mean {mean}, CoV {cov}), but not clearly.", **about)


def trends(results: Results, quantity: str, id: str) -> Iterator[str]:
    """With the inputs that the tests vary on purpose. For those, even a slight trend is a finding."""
    subset = ALL if results.methods[id].is_fitted_by_the_run or not results.summary(id, SPECIAL) else SPECIAL
    shown = {row.input: row for row in results.rows(TrendRow, method=id, subset=subset) if row.is_established}
    for row in [shown[name] for name in variables(results, quantity) if name in shown][:MOST_TRENDS]:
        span = extent(results.quantities[row.input], row.input_low, row.input_high).partition(" = ")[2]
        yield say(
            RISES if row.partial_slope > 0 else FALLS,
            name=symbol_of(row.input),
            method=results.names.method(id),
            span=say("{span} with the other inputs constant", span=span) if row.held_constant else span,
            low=fixed(row.partial_ratio_at_low, 2),
            high=fixed(row.partial_ratio_at_high, 2),
        )
        if doubt := note_in(row.note, VARY_WITH_IT):
            yield full_stop(opening(results.names.words(doubt)))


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
