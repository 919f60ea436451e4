"""Figures as data: panels of layers. `drawing` turns them into pictures."""

from collections import Counter
from collections.abc import Iterable
from math import isfinite
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.tables.verdict_rows import TrendRow
from beamproof.methods.base import Method
from beamproof.report.language import say, symbol_of
from beamproof.report.model import Figure
from beamproof.vocabulary.quantities import Quantity

Panel = dict[str, Any]
# From the colour-blind-safe sets of Okabe and Ito and of Paul Tol. The warm ones are kept for the user's formulas.
PALETTE = ["#0072B2", "#009E73", "#332288", "#56B4E9", "#117733", "#6699CC", "#44AA99", "#004488", "#777777"]
OWN_PALETTE = ["#D55E00", "#E69F00", "#CC3377", "#882255"]
INK = "#222222"


def colours(methods: Iterable[Method]) -> dict[str, str]:
    used, chosen = Counter[tuple[str, bool]](), {}
    for method in sorted(methods, key=lambda method: method.id):
        palette, key = PALETTE if method.built_in else OWN_PALETTE, (method.predicts, method.built_in)
        chosen[method.id] = palette[used[key] % len(palette)]
        used[key] += 1
    return chosen


def numbers(values: Any) -> list[float | None]:
    return [float(f"{value:.5g}") if isfinite(value) else None for value in np.ravel(values).astype(float).tolist()]


def layer(kind: str, x: Any, y: Any, colour: str = INK, **style: Any) -> dict[str, Any]:
    return {"kind": kind, "x": numbers(x), "y": numbers(y), "colour": colour} | style


def rule(axis: str, at: float) -> dict[str, Any]:
    return {"kind": "rule", "axis": axis, "at": at}


def panel(x_label: str, y_label: str, layers: list[dict[str, Any]], **options: Any) -> Panel:
    """Options: title, log ("x", "y" or "xy"), x_range, y_range, rows (labels down the y axis), sketch."""
    return {"x_label": x_label, "y_label": y_label, "layers": layers} | options


def figure(name: str, caption: str, panels: list[Panel], height: float, columns: int = 3) -> Figure:
    return Figure(name, caption, panels, columns, height)


def _points(x: np.ndarray, y: np.ndarray, part: pd.DataFrame, colour: str, marked: Any) -> list[dict[str, Any]]:
    inside, own = (part["status"] == "ok").to_numpy(), np.broadcast_to(marked, len(part))
    styles: list[tuple[np.ndarray, dict[str, Any]]] = [
        (~own, {"colour": colour, "crowd": len(part)}),
        (own, {"marker": "^"}),
    ]
    return [
        layer("points", x[rows], y[rows], hollow=hollow, **style)
        for chosen, style in styles
        for rows, hollow in ((chosen & ~inside, True), (chosen & inside, False))
        if rows.any()
    ]


def parity_panel(title: str, part: pd.DataFrame, colour: str, marked: Any = False) -> Panel:
    """`marked` are the rows that stand out from the others."""
    predicted, measured, unit = part["predicted"].to_numpy(), part["measured"].to_numpy(), part["unit"].iloc[0]
    low, high = min(predicted.min(), measured.min()), max(predicted.max(), measured.max())
    logarithmic = high / low > 15
    ends = numbers([low / 1.25, high * 1.25] if logarithmic else [max(low - 0.1 * high, 0), high * 1.1])
    layers = [*_points(predicted, measured, part, colour, marked), layer("line", ends, ends, thin=True)]
    return panel(
        say("predicted [{unit}]", unit=unit),
        say("measured [{unit}]", unit=unit),
        layers,
        title=title,
        log="xy" if logarithmic else "",
        x_range=ends,
        y_range=ends,
    )


def axis(quantity: Quantity) -> str:
    unit = "" if quantity.unit == "-" else f"[{quantity.unit}]"
    return " ".join(filter(None, [say(quantity.short), symbol_of(quantity.name), unit]))


def ratio_axis() -> str:
    return say("measured/predicted")


def trend_panel(
    quantity: Quantity, values: np.ndarray, part: pd.DataFrame, trend: TrendRow | None, colour: str, marked: Any
) -> Panel:
    layers = [*_points(values / quantity.scale, part["ratio"].to_numpy(), part, colour, marked), rule("y", 1)]
    if trend:
        spaced = np.geomspace if trend.scale == "log" else np.linspace
        ratios = np.geomspace(trend.partial_ratio_at_low, trend.partial_ratio_at_high, 30)
        layers.append(layer("line", spaced(trend.input_low, trend.input_high, 30), ratios))
    wide = np.nanmin(values) > 0 and np.nanmax(values) / np.nanmin(values) > 8
    return panel(axis(quantity), ratio_axis(), layers, log="xy" if wide else "y")


def box_layer(row: int, ratios: Any, colour: str) -> dict[str, Any]:
    return layer("box", np.quantile(ratios, [0.05, 0.25, 0.5, 0.75, 0.95]), [row], colour)


def interval_layer(row: int, estimate: float, low: float, high: float, colour: str) -> dict[str, Any]:
    return layer("interval", [low, estimate, high], [row], colour)
