"""How the earlier formulas predicted the new tests."""

from collections.abc import Iterator
from itertools import islice
from math import isfinite, nan

import numpy as np

from beamproof.analysis.changes.new_tests import BlindTest
from beamproof.analysis.changes.since import Since
from beamproof.analysis.changes.state import MEAN
from beamproof.analysis.tables.rows import NewTestsRow
from beamproof.analysis.tables.verdict_rows import FormRow
from beamproof.analysis.tables.words import LEADS
from beamproof.basics.notes import later
from beamproof.report.content.results import Results
from beamproof.report.content.tested import extent
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences
from beamproof.report.model import Figure
from beamproof.report.text import fixed, listed
from beamproof.statistics.words import CHOSEN

MOST_LISTED, MOST_FORMULAS, MOST_INPUTS, MOST_CLASSES = 3, 2, 2, 2
ABOUT_RIGHT = 0.9, 1.1  # a mean


def blind_tests(results: Results, since: Since) -> list[BlindTest]:
    """Of the results that have new tests, those of the summary first."""
    quantities = dict.fromkeys([*results.featured, *results.samples])
    return [since.blind[one] for one in quantities if one in since.blind and len(since.blind[one].new)]


def main_rows(results: Results, since: Since, blind: BlindTest) -> list[NewTestsRow]:
    """The user's formulas; or else what led where the new tests lie, or stood highest there."""
    quantity = blind.tested.quantity
    rows = {row.method: row for row in since.new_tests if row.quantity == quantity}
    chosen = [row.method for row in results.rows(FormRow, quantity=quantity, verdict=CHOSEN)]
    own = [rows[id] for id in dict.fromkeys([*chosen, *results.own(quantity)]) if id in rows][:MOST_FORMULAS]
    sizes = {group.name: group.rows[blind.new].sum() for group in blind.groups.classes}
    earlier = sorted(since.then.of(MEAN, quantity), key=lambda one: (-sizes.get(one.group, 0), one.state != LEADS))
    others = [rows[id] for id in [*(one.method for one in earlier), *rows] if id in rows and rows[id].n]
    return own if any(row.n for row in own) else own + others[:1]


def _name(results: Results, since: Since, id: str) -> str:
    is_refitted = since.before.formulas[id].coefficients != since.after.formulas[id].coefficients
    return (
        say("{method}, with its earlier coefficients,", method=results.names.method(id))
        if is_refitted
        else results.names.method(id)
    )


def in_words(results: Results, since: Since) -> Iterator[str]:
    for blind in blind_tests(results, since):
        main, quantity = main_rows(results, since, blind), blind.tested.quantity
        if results.featured != [quantity]:
            yield say("{name}:", name=results.title(quantity))
        for row in main:
            yield from _of_a_method(results, since, blind, row)
        others = [row.mean for row in since.new_tests if row.quantity == quantity and row.n and row not in main]
        too_high = sum(mean < ABOUT_RIGHT[0] for mean in others)
        if not main:
            yield say("No earlier formula has them within its range.")
        elif too_high and any(row.mean < ABOUT_RIGHT[0] for row in main):
            yield say("Other formulas that predicted too much: {k} of {n}.", k=too_high, n=len(others))
        for fit, row in since.refits_on_new_tests.items():
            if row.quantity == quantity:
                name = say("{method}, with its earlier coefficients,", method=results.names.refit(*fit))
                yield say(_verdict(row.mean), method=name, figures=_on_how_many(blind, row, _mean_and_cov(row)))
        yield from islice(_beyond(results, blind), MOST_CLASSES)


def _beyond(results: Results, blind: BlindTest) -> Iterator[str]:
    for group, found in blind.beyond.items():
        spans = []
        for name, new, earlier in found[:MOST_LISTED]:
            now, then = (extent(results.quantities[name], *ends) for ends in (new, earlier))
            spans.append(say("{value} (before: {span})", value=now, span=then.partition(" = ")[2]))
        if len(blind.groups.classes) > 1:
            yield say(
                "Beyond the earlier tests ({group}): {spans}.", group=results.names.group(group), spans=listed(spans)
            )
        else:
            yield say("Beyond the earlier tests: {spans}.", spans=listed(spans))


def _mean_and_cov(row: NewTestsRow) -> str:
    if row.n == 1:
        return say("measured/predicted is {ratios}", ratios=fixed(row.mean, 2))
    return say("mean {mean}, CoV {cov}", mean=fixed(row.mean, 2), cov=fixed(row.cov))


def _on_how_many(blind: BlindTest, row: NewTestsRow, figures: str) -> str:
    if row.specimens < row.n:
        return say("{figures}, over {n} load steps in its range", figures=figures, n=f"{row.n:,}")
    return (
        say("{figures}, on the {n} in its range", figures=figures, n=f"{row.n:,}") if row.n < blind.count else figures
    )


def _verdict(mean: float, low: float = nan, high: float = nan) -> str:
    """Of a formula whose earlier ratios lay closer to 1 than a tenth, as much is asked again."""
    if mean < ABOUT_RIGHT[0] or mean < low < 1:
        return later("{method} predicted too much: {figures}.")
    if mean > ABOUT_RIGHT[1] or mean > high > 1:
        return later("{method} predicted too little: {figures}.")
    return later("{method} was about right on average: {figures}.")


def _of_a_method(results: Results, since: Since, blind: BlindTest, row: NewTestsRow) -> Iterator[str]:
    label, words = results.names.method(row.method), results.names.words(row.note)
    note = words and say("{method}: {note}.", method=label, note=words)
    if not row.n:
        yield note or say("None of them is within the range of {method}.", method=results.names.method(row.method))
        return
    low, high = blind.earlier_ratios(row.method)
    verdict, figures = _verdict(row.mean, low, high), _mean_and_cov(row)
    if row.n <= MOST_LISTED:
        ratios = blind.predictions(row.method).query("is_new and status == 'ok'")["ratio"].dropna()
        figures = say("measured/predicted is {ratios}", ratios=listed(fixed(ratio, 2) for ratio in ratios))
        if len({_verdict(ratio, low, high) for ratio in ratios}) > 1:
            verdict = later("{method} fared unevenly: {figures}.")
    yield say(verdict, method=_name(results, since, row.method), figures=_on_how_many(blind, row, figures))
    if row.n_within > 0:
        counts = {"k": f"{row.n_within:,.0f}", "n": f"{row.n_with_interval:,}"}
        yield say("Within its earlier 90 % interval: {k} of {n}.", **counts)
    elif row.n_with_interval:
        yield say("Within its earlier 90 % interval: none of {n}.", n=f"{row.n_with_interval:,}")
    if row.n_with_interval < row.n and blind.had_intervals(row.method):
        yield say("It had no interval for {n}, which lie far beyond its tests.", n=f"{row.n - row.n_with_interval:,}")
    elif not row.n_with_interval and isfinite(low):
        yield say("Its earlier ratios ran from {low} to {high}.", low=fixed(low, 2), high=fixed(high, 2))
    yield note


def figure(results: Results, since: Since, blind: BlindTest) -> Iterator[Figure]:
    """Beside measured against predicted, the inputs in which the new tests lie beyond the others."""
    for row in [row for row in main_rows(results, since, blind) if row.n][:1]:
        part, colour, table = blind.predictions(row.method), results.colours[row.method], blind.sample.table
        part = part[part["ratio"].notna()]
        marked, positions = part["is_new"].to_numpy(), part["position"].to_numpy()
        panels = [plots.parity_panel(results.names.method(row.method), part, colour, marked)]
        names = dict.fromkeys([*(one.input for found in blind.beyond.values() for one in found), *blind.earlier.inputs])
        inputs = {
            name: table[name][positions]
            for name in names
            if name in table and np.isfinite(table[name][positions[marked]]).all()
        }
        varying = [name for name, values in inputs.items() if np.nanmax(values) > 1.05 * np.nanmin(values)]
        for name in varying[:MOST_INPUTS]:
            panels.append(plots.trend_panel(results.quantities[name], inputs[name], part, None, colour, marked))
        caption = [
            say(
                "The new tests (black triangles) among the earlier ones, by {method} as it was at the baseline.",
                method=results.names.method(row.method),
            ),
            say("Hollow points lie outside the formula's range.") if (part["status"] != "ok").any() else "",
        ]
        yield plots.figure(f"{blind.subject.key}_new_tests", sentences(caption), panels, 1.9)
