"""The data behind the HTML report's interactive plot."""

from typing import Any

from beamproof.analysis.prediction.evaluation import counted
from beamproof.report.content.results import Results
from beamproof.report.content.tested import varying
from beamproof.report.figures import plots
from beamproof.report.figures.plots import numbers
from beamproof.report.markup import plain
from beamproof.study.folder import POOL


def explorer_data(results: Results, quantity: str) -> dict[str, Any]:
    """A method has the positions of its tests among the rows, and a class a flag for each row."""
    sample, groups = results.fair_samples[quantity], results.groups(quantity)
    table, unit = sample.table, sample.quantities[quantity]
    names = [name for name, one in sample.quantities.items() if not (one.measured or one.is_text)]
    inputs = varying(sample, [*results.subject(quantity).inputs, *names], sample.tested, 1)
    position = {key: index for index, key in enumerate(zip(table["dataset"], table["row"], strict=True))}
    parts = [(dataset.name, counted(part)) for dataset, part in results.tested[quantity].fair_parts]
    views = []
    for name, predictions in [(POOL, counted(sample.predictions)), *parts] if len(parts) > 1 else parts:
        methods = {
            id: {
                "index": [position[key] for key in zip(part["dataset"].tolist(), part["row"].tolist(), strict=True)],
                "predicted": numbers(part["predicted"]),
                "outside": (part["status"] != "ok").astype(int).tolist(),
            }
            for id, part in predictions.groupby("method")
        }
        views.append({"id": name, "label": results.names.dataset(name), "methods": methods})
    ids = dict.fromkeys([*results.methods_by_standing(quantity), *sample.by_method])
    classes = {one.name: one.rows.astype(int).tolist() for one in (*groups.wholes, *groups.classes)}
    return {name: table[name].tolist() for name in ("dataset", "specimen", "series", "row")} | {
        "unit": unit.unit,
        "beam": table["identity"].tolist() if unit.kind.is_curve else None,
        "own": results.highlighted(quantity) if len(results.highlighted(quantity)) < len(parts) else [],
        "measured": numbers(table[quantity] / unit.scale),
        "inputs": {
            plain(plots.axis(one)): numbers(table[one.name] / one.scale)
            for one in map(sample.quantities.__getitem__, inputs)
        },
        "classes": [{"id": id, "label": plain(results.names.group(id)), "rows": rows} for id, rows in classes.items()],
        "methods": [{"id": id, "label": plain(results.marked(id)), "colour": results.colours[id]} for id in ids],
        "views": views,
    }
