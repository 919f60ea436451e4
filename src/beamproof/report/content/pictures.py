"""Measured against predicted, for strengths and along curves; and each method's own figures."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.pool.groups import compared_tests
from beamproof.report.content.parameters import FEWEST_TO_PLOT, trend_figure
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences
from beamproof.report.model import Block, Figure
from beamproof.report.text import listed

IN_A_ROW, MOST_PANELS, MOST_CURVES, MOST_FORMULAS = 3, 6, 16, 5
DASHES = ("-", "--", "-.", ":", "--")


def _panel(results: Results, quantity: str, id: str) -> plots.Panel:
    part = results.shown(quantity).by_method[id]
    name = results.names.method(id) if results.is_few(quantity) else results.marked(id)
    return plots.parity_panel(name, part, results.colours[id], results.marked_points(quantity, part))


def _parity(results: Results, quantity: str, name: str, ids: list[str]) -> Iterator[Figure]:
    if ids:
        parts = [results.shown(quantity).by_method[id] for id in ids]
        caption = [
            say("{subject}: measured against predicted.", subject=results.title(quantity)),
            say("Hollow points lie outside the formula's range.")
            if any((part["status"] != "ok").any() for part in parts)
            else "",
            say("Black triangles are the tests of {datasets}.", datasets=listed(results.highlighted(quantity)))
            if any(results.marked_points(quantity, part).any() for part in parts)
            else "",
        ]
        panels = [_panel(results, quantity, id) for id in ids]
        yield plots.figure(name, sentences(caption), panels, *((1.7, 4) if len(ids) == 4 else (2.05, IN_A_ROW)))


def _on_the_first_page(results: Results, quantity: str) -> list[str]:
    is_first = quantity in results.featured[:1] and not (results.kind(quantity).is_curve or results.is_few(quantity))
    return results.methods_by_standing(quantity)[:IN_A_ROW] if is_first else []


def headline(results: Results) -> Iterator[Figure]:
    for quantity in results.featured[:1]:
        yield from _parity(results, quantity, "headline_parity", _on_the_first_page(results, quantity))
    parts = {own.method: part for own in results.papers_tests if len(part := results.on_own_tests(own))}
    if parts and not results.featured:
        panels = [
            plots.parity_panel(results.title(results.methods[id].predicts), part, results.colours[id])
            for id, part in parts.items()
        ]
        caption = say("The papers' formulas on their own tests. Hollow points lie outside the formula's range.")
        yield plots.figure("headline_parity", caption, panels, 2.05)


def section(results: Results, quantity: str) -> Iterator[Block]:
    """Curves, or the parity plots that the first page does not show. The HTML has every formula, to choose from."""
    figures = list(_curves(results, quantity))
    yield from [*figures[:1], *results.aside(figures[1:], not results.is_few(quantity))]
    every = [id for id in results.in_order(quantity) if id in results.shown(quantity).by_method]
    ids = [id for id in every if id not in _on_the_first_page(results, quantity)]
    most = 2 * MOST_PANELS if not results.is_short else MOST_PANELS if results.is_thesis(quantity) else IN_A_ROW
    if not figures and len(results.samples[quantity].tested) >= FEWEST_TO_PLOT:
        yield from _parity(results, quantity, f"{results.subject(quantity).key}_parity", ids[:most])


def _curves(results: Results, quantity: str) -> Iterator[Figure]:
    """The load against the result, for each specimen: measured, and by the main formulas at the same loads."""
    if not (results.kind(quantity).is_curve and "F" in results.samples[quantity].table):
        return
    sample, panels = results.shown(quantity), list[plots.Panel]()
    table, load, result = sample.table, sample.quantities["F"], sample.quantities[quantity]
    ids = [id for id in results.in_order(quantity) if id in sample.by_method][:MOST_FORMULAS]
    parts = {id: compared_tests(sample, results.methods[id]) for id in ids}
    compared = np.unique(np.concatenate([part["position"] for part in parts.values()]))
    for beam in dict.fromkeys(table["identity"][compared]):
        steps = np.flatnonzero((table["identity"] == beam) & np.isfinite(table[quantity]))
        largest = table[quantity][np.intersect1d(steps, compared)].max()
        steps = steps[table[quantity][steps] <= largest]  # a long plateau would squeeze the rest against the axis
        measured = table[quantity][steps] / result.scale, table["F"][steps] / load.scale
        layers = [
            plots.layer("line", *measured, label="_" if panels else say("measured")),
            plots.layer("points", *measured),
        ]
        for id, dashes in zip(ids, DASHES, strict=False):
            part = parts[id][parts[id]["position"].isin(steps)]
            loads = table["F"][part["position"]] / load.scale
            order, label = np.argsort(loads), "_" if panels else f" {results.names.method(id)}"
            layers.append(
                plots.layer(
                    "line",
                    part["predicted"].to_numpy()[order],
                    loads[order],
                    results.colours[id],
                    dashes=dashes,
                    label=label,
                )
            )
        panels.append(plots.panel(plots.axis(result), plots.axis(load), layers, title=table["specimen"][steps[0]]))
    for start in range(0, min(len(panels), 4 * MOST_CURVES), MOST_CURVES):
        name = f"{results.subject(quantity).key}_measured_curves" + (f"_{start // MOST_CURVES + 1}" if start else "")
        caption = say(
            "{subject} against the load, measured and predicted, as far as they are compared.",
            subject=results.title(quantity),
        )
        some = panels[start : start + MOST_CURVES]
        part = say("Beams {low} to {high} of {n}.", low=start + 1, high=start + len(some), n=len(panels))
        yield plots.figure(name, sentences([caption, part * (len(some) < len(panels))]), some, 1.75, 4)


def files(results: Results) -> Iterator[Figure]:
    for quantity, sample in results.fair_samples.items():
        for id in [id for id in results.main_methods(quantity) if id in sample.by_method]:
            yield plots.figure(f"{id}_parity", "", [_panel(results, quantity, id)], 3.1, 2)
            if figure := trend_figure(results, quantity, id, f"{id}_trends"):
                yield figure
