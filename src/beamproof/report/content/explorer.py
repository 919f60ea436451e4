"""The data behind the HTML report's interactive plots."""

from typing import Any

import numpy as np

from beamproof.analysis.pool.groups import ALL
from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.tables.verdict_rows import FairTrendRow
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.figures.plots import numbers
from beamproof.report.language import say
from beamproof.report.markup import plain
from beamproof.report.text import fixed
from beamproof.study.folder import POOL

TREND_KEYS = ("scale", "intercept", "slope", "input_low", "input_high")


def explorer_data(results: Results, quantity: str) -> dict[str, Any]:
    sample = results.fair_samples[quantity]
    table, unit = sample.table, sample.quantities[quantity]
    inputs = [sample.quantities[name] for name in results.subject(quantity).inputs if name in table]
    position = {key: index for index, key in enumerate(zip(table["dataset"], table["row"], strict=True))}
    parts = [
        (POOL, counted(sample.predictions)),
        *((dataset.name, counted(part)) for dataset, part in results.tested[quantity].fair_parts),
    ]

    views, own = [], results.highlighted(quantity) if len(results.highlighted(quantity)) < len(parts) - 1 else []
    for name, predictions in parts if len(parts) > 2 else parts[1:]:
        by_method, methods = dict(iter(predictions.groupby("method"))), []
        is_pool = name == POOL or len(parts) == 2
        trends = results.rows(FairTrendRow, quantity=quantity, subset=ALL) if is_pool else []
        for id in sorted(
            (id for id in results.methods_by_standing(quantity) if id in by_method),
            key=lambda id: results.methods[id].built_in,
        ):
            part, summary = by_method[id], results.summaries(quantity, ALL, dataset=name).get(id)
            figures = (
                say(
                    "In range: n = {n}, mean {mean}, CoV {cov}.",
                    n=summary.n,
                    mean=fixed(summary.mean),
                    cov=fixed(summary.cov),
                )
                if summary
                else say("See the tables for its figures.")
            )
            lines = {
                plain(plots.axis(sample.quantities[row.input])): {key: getattr(row, key) for key in TREND_KEYS}
                | {"words": plain(results.names.words(row.words))}
                for row in trends
                if row.method == id
            }
            methods.append(
                {
                    "id": id,
                    "label": plain(results.marked(id)),
                    "colour": results.colours[id],
                    "summary": plain(figures),
                    "index": [
                        position[key] for key in zip(part["dataset"].tolist(), part["row"].tolist(), strict=True)
                    ],
                    "predicted": numbers(part["predicted"]),
                    "kind": np.where(part["dataset"].isin(own) & (name == POOL), 2, part["status"] != "ok").tolist(),
                    "trends": lines,
                }
            )
        if methods:
            views.append({"id": name, "label": results.names.dataset(name), "methods": methods})
    return {name: table[name].tolist() for name in ("dataset", "specimen", "series", "row")} | {
        "unit": unit.unit,
        "measured": numbers(table[quantity] / unit.scale),
        "inputs": {plain(plots.axis(entry)): numbers(table[entry.name] / entry.scale) for entry in inputs},
        "views": views,
    }
