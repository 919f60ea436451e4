"""The data behind the HTML report's interactive plots."""

from typing import Any

import numpy as np

from beamproof.analysis.evaluation import counted
from beamproof.analysis.fair.rows import FairTrendRow
from beamproof.analysis.groups import ALL
from beamproof.report.content import verdicts
from beamproof.report.content.results import Results
from beamproof.report.figures.plots import numbers
from beamproof.report.text import fixed
from beamproof.study.folder import POOL

TREND_KEYS = ("scale", "intercept", "slope", "input_low", "input_high", "words")


def explorer_data(results: Results, quantity: str) -> dict[str, Any]:
    sample = results.fair_samples[quantity]
    table, unit = sample.table, sample.quantities[quantity]
    inputs = [sample.quantities[name] for name in results.subject(quantity).inputs if name in table]
    position = {key: index for index, key in enumerate(zip(table["dataset"], table["row"], strict=True))}
    parts = [
        (POOL, counted(sample.predictions)),
        *((dataset.name, counted(part)) for dataset, part in results.fair_parts[quantity]),
    ]

    views = []
    for name, predictions in parts if len(parts) > 2 else parts[1:]:
        by_method, methods = dict(iter(predictions.groupby("method"))), []
        is_pool = name == POOL or len(parts) == 2
        trends = results.rows(FairTrendRow, quantity=quantity, subset=ALL) if is_pool else []
        for id in (id for id in results.methods_by_standing(quantity) if id in by_method):
            part, summary = by_method[id], results.summaries(quantity, ALL, dataset=name).get(id)
            figures = (
                f"in range: n = {summary.n}, mean {fixed(summary.mean)}, CoV {fixed(summary.cov)}"
                if summary
                else "see the tables for its figures"
            )
            own = {
                sample.quantities[row.input].label: {key: getattr(row, key) for key in TREND_KEYS}
                for row in trends
                if row.method == id
            }
            methods.append(
                {
                    "id": id,
                    "colour": results.colours[id],
                    "summary": figures + verdicts.legend([[results.marked(id)]]),
                    "index": [
                        position[key] for key in zip(part["dataset"].tolist(), part["row"].tolist(), strict=True)
                    ],
                    "predicted": numbers(part["predicted"]),
                    "outside": np.where(part["status"] == "ok", 0, 1).tolist(),
                    "trends": own,
                }
            )
        if methods:
            views.append({"dataset": name, "methods": methods})
    return {name: table[name].tolist() for name in ("dataset", "specimen", "series", "row")} | {
        "unit": unit.unit,
        "measured": numbers(table[quantity] / unit.scale),
        "inputs": {entry.label: numbers(table[entry.name] / entry.scale) for entry in inputs},
        "views": views,
    }
