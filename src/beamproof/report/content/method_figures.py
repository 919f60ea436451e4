"""Two figures for each method: measured against predicted, and the ratio against the inputs."""

from collections.abc import Iterator

import numpy as np

from beamproof.analysis.fair.rows import FairTrendRow
from beamproof.analysis.groups import ALL
from beamproof.report.content import verdicts
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say
from beamproof.report.model import Figure


def trend_figure(results: Results, quantity: str, id: str, name: str) -> Figure | None:
    """Of the first form of test that has any, since unlike ones are never pooled."""
    sample = results.fair_samples[quantity]
    every = sample.by_method[id]
    whole = next(group for group in results.groups(quantity).wholes if group.rows[every["position"]].any())
    part = every[whole.rows[every["position"]]]
    trends = {row.input: row for row in results.rows(FairTrendRow, quantity=quantity, subset=whole.name, method=id)}
    values = {
        one: sample.table[one][part["position"]] for one in results.subject(quantity).inputs if one in sample.table
    }
    values = {one: column for one, column in values.items() if np.isfinite(column).any()}
    varying = {one: column for one, column in values.items() if np.nanmax(column) > 1.001 * np.nanmin(column)}
    panels = [
        plots.trend_panel(sample.quantities[one], column, part, trends.get(one), results.colours[id])
        for one, column in (varying or values).items()
    ]
    if not panels:
        return None
    method = results.marked(id)
    method = method if whole.name == ALL else say("{name} ({kind})", name=method, kind=results.names.group(whole.name))
    panels[0]["title"] = method
    caption = say(
        "{method}: the ratio against each main input. Hollow points lie outside its range. A line is the trend of "
        "the ratio's logarithm in range, over the middle 90 % of that input, taken alone.",
        method=method,
    )
    return plots.figure(name, verdicts.with_legend(caption, [[method]]), panels, 1.7)


def files(results: Results) -> Iterator[Figure]:
    for quantity, sample in results.fair_samples.items():
        for id, part in sample.by_method.items():
            panel = plots.parity_panel(results.marked(id), part, results.colours[id])
            yield plots.figure(f"{id}_parity", "", [panel], 3.1, 2)
            if figure := trend_figure(results, quantity, id, f"{id}_trends"):
                yield figure
