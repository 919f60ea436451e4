"""Draw figures in one style: data with seaborn, and the sketches and the frame with Matplotlib."""

import re
import warnings
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure as Picture
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from noto_cjk_sans_otc import FONT_PATH

from beamproof.basics.files import replacing
from beamproof.report.markup import END, plain, runs
from beamproof.report.model import DOTS_PER_INCH, Figure

LEGEND_HEIGHT = 0.35
WIDEST_GUTTER = 3.9
WIDTH = 6.7  # inches: the text width of the PDF
MOST_VECTOR_POINTS = 2500
Layer = dict[str, Any]


@cache
def _style() -> dict[Any, Any]:
    """Every setting, so that neither a matplotlibrc nor a style chosen earlier changes a figure."""
    font_manager.fontManager.addfont(str(FONT_PATH))
    chinese = sorted({font.name for font in font_manager.fontManager.ttflist if font.fname == str(FONT_PATH)})
    defaults = {key: matplotlib.rcParamsDefault[key] for key in matplotlib.rcParamsDefault if key != "backend"}
    ink = dict.fromkeys(("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"), "0.15")
    return {
        **defaults,
        **ink,
        "lines.solid_capstyle": "round",
        "font.family": ["DejaVu Sans", "Noto Sans CJK SC" if "Noto Sans CJK SC" in chinese else chinese[0]],
        "font.size": 7.5,
        "axes.titlesize": 7.5,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "xtick.major.width": 0.6,
        "ytick.major.width": 0.6,
        "legend.frameon": False,
        "legend.fontsize": 6.5,
        "text.parse_math": False,  # a name with $ in it is a name
        "mathtext.default": "it",
        "svg.hashsalt": "beamproof",
    }


def _label_width(labels: list[str]) -> float:
    """In inches."""
    font = font_manager.FontProperties()
    widths = [text_to_path.get_text_width_height_descent(plain(label), font, False)[0] for label in labels]
    return max(widths, default=0) / 72


def _set_symbols(text: Text) -> None:
    """Matplotlib sets symbols as mathematics, in which it knows only one font for the words around them."""
    if END in (content := text.get_text()):
        forms = {"italic": "${}$", "subscript": r"$_{{\mathrm{{{}}}}}$", "superscript": "$^{{{}}}$"}
        pieces = [
            forms[style].format(re.sub(r"[^\w,./'′]|_", "", piece).replace("′", "'"))
            if style
            else piece.replace("$", r"\$")
            for piece, style in runs(content)
        ]
        text.set(text=re.sub(r"(?<!\\)\$\$(?=_)", "", "".join(pieces)), parse_math=True)
        if re.search(r"[\u2e80-\uffef]", plain(content)):
            text.set_fontfamily(_style()["font.family"][::-1])


def draw(figure: Figure) -> Picture:
    """Margins are set by rule: an automatic layout takes as long as the drawing itself."""
    columns = min(figure.columns, len(figure.panels))
    rows = -(-len(figure.panels) // columns)
    # Small panels have no room for a legend, so it stands above them.
    has_legend = figure.columns > 3 and any("label" in layer for layer in figure.panels[0]["layers"])
    width = WIDTH if has_legend else WIDTH * columns / figure.columns
    height = rows * figure.height + LEGEND_HEIGHT * has_legend
    with matplotlib.rc_context(_style()):
        picture = Picture(figsize=(width, height))
        gutter = min(_label_width(figure.panels[0].get("rows", [])), WIDEST_GUTTER)
        cell = (WIDTH * columns / figure.columns - gutter) / columns
        for index, panel in enumerate(figure.panels):
            left, right, bottom, top = (
                (0.16 if "rows" in panel else 0.54),
                0.12,
                0.4,
                0.24 if any(one.get("title") for one in figure.panels) else 0.08,
            )
            if figure.columns > 3:  # small panels share their labels
                left, right, bottom, top = 0.42, 0.09, 0.33, 0.17
                labels = {"y_label": index % columns == 0, "x_label": index + columns >= len(figure.panels)}
                panel = panel | {key: "" for key, is_shown in labels.items() if not is_shown} | {"small": True}
            if panel.get("sketch"):
                left, right, bottom, top = 0, 0, 0.05, 0.05
            x, y = gutter + index % columns * cell + left, (rows - 1 - index // columns) * figure.height + bottom
            box = (x / width, y / height, (cell - left - right) / width, (figure.height - bottom - top) / height)
            _panel(picture.add_axes(box), panel, cell - right)
    return picture


def save(figure: Figure, stem: Path) -> None:
    picture = draw(figure)
    with matplotlib.rc_context(_style()):
        with replacing(stem.with_suffix(".png")) as path:
            picture.savefig(path, dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 3})
        with replacing(stem.with_suffix(".svg")) as path:
            picture.savefig(
                path, dpi=DOTS_PER_INCH, metadata={"Date": None, "Creator": None, "Type": None, "Format": None}
            )


def _shortened(text: str, room: float) -> str:
    """A name too long for its place loses its middle."""
    if _label_width([text]) <= room + 1e-6:
        return text
    text = plain(text)
    keep, short = len(text) // 2, text
    while _label_width([short]) > room + 1e-6 and keep > 3:
        keep -= 1
        short = f"{text[:keep]}…{text[-keep:]}"
    return short


def _panel(axes: Axes, panel: dict[str, Any], room: float) -> None:
    axes.set(xlabel="x", ylabel="y")  # to label an axis itself, seaborn would first lay out all its ticks
    for kind, layers in groupby(panel["layers"], lambda layer: layer["kind"]):
        if kind in BY_ROW:
            BY_ROW[kind](axes, pd.DataFrame(layers))
        else:
            for layer in layers:
                (SKETCHED if panel.get("sketch") else PLOTTED)[kind](axes, layer)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in panel.get("log", ""):
            axes.set(**{f"{name}scale": "log"})
        if f"{name}_range" in panel:
            axes.set(**{f"{name}lim": panel[f"{name}_range"]})
        if name in panel.get("log", ""):
            axis.set_major_locator(
                ticker.FixedLocator(_log_ticks(*axis.get_view_interval(), panel.get("small", False)))
            )
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
            axis.set_minor_locator(ticker.NullLocator())
        else:
            axis.set_major_locator(ticker.MaxNLocator(3 if panel.get("small") else 5, steps=[1, 2, 5, 10]))
    axes.set(xlabel=panel["x_label"], ylabel=panel["y_label"])
    if panel.get("small"):
        axes.set_title(_shortened(panel.get("title", ""), room * 7.5 / 6.3), y=1, pad=3, size=6.3, x=1, ha="right")
        axes.tick_params(labelsize=6, length=2, pad=1.5)
        axes.xaxis.label.set_fontsize(6.5)
        axes.yaxis.label.set_fontsize(6.5)
        axes.xaxis.labelpad = axes.yaxis.labelpad = 1.5
    else:
        axes.set_title(_shortened(panel.get("title", ""), room - 0.1), y=1, pad=4)
    if "rows" in panel:
        axes.set_yticks([])
        for index, row in enumerate(panel["rows"]):
            place: dict[str, Any] = {
                "xycoords": ("axes fraction", "data"),
                "xytext": (-4, 0),
                "textcoords": "offset points",
            }
            axes.annotate(_shortened(row, WIDEST_GUTTER), (0, index), ha="right", va="center", **place)
        axes.set_ylim(len(panel["rows"]) - 0.5, -0.5)
    if labelled := {line.get_label(): line for line in axes.lines if not str(line.get_label()).startswith("_")}:
        above: dict[str, Any] = {
            "loc": "upper left",
            "ncols": 3,
            "bbox_to_anchor": (0.05, 1),
            "bbox_transform": axes.figure.transFigure,
        }
        axes.legend(handles=list(labelled.values()), **(above if panel.get("small") else {}))
    legend = axes.get_legend()
    for text in (axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts, *(legend.texts if legend else ())):
        _set_symbols(text)
    if panel.get("sketch"):
        axes.set(aspect="equal")
        axes.set_axis_off()


def _log_ticks(low: float, high: float, is_small: bool) -> list[float]:
    """Round numbers, as many as fit."""
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for steps in ((1, 2, 5), (1, 3), (1,)):
        ticks = [tick for tick in np.outer(decades, steps).ravel() if low <= tick <= high]
        if len(ticks) <= (3 if is_small else 4 if high > 2000 else 6):
            break
    around_one = [tick for tick in (0.3, 0.5, 0.7, 1, 1.5, 2, 3) if low <= tick <= high]
    if high / low < 10 and len(around_one) >= 4 and not is_small:
        return around_one
    if len(ticks) < 3 and high / low < 10:
        ticks = [
            tick for tick in ticker.MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= tick <= high
        ]
    return ticks


def _points(axes: Axes, layer: Layer) -> None:
    size, edge, alpha = (2.45, 0.35, 0.55) if layer.get("crowd", 0) > 100 else (4.25, 0.8, 1)
    x, y = np.array([layer["x"], layer["y"]], float)
    # A clear face rather than none: Matplotlib then stamps one marker, which is faster and keeps the SVG small.
    face, rim = to_rgba(layer["colour"], 0 if layer.get("hollow") else alpha), to_rgba(layer["colour"], alpha)
    rasterized = len(x) > MOST_VECTOR_POINTS
    style = {"marker": layer.get("marker", "o"), "color": face, "edgecolor": rim, "linewidth": edge}
    sns.scatterplot(x=x, y=y, s=size**2, rasterized=rasterized, ax=axes, **style)


def _pen(layer: Layer) -> dict[str, Any]:
    width = 0.6 if layer.get("thin") else 1.3
    return {"color": layer["colour"], "linestyle": layer.get("dashes", "-"), "linewidth": width}


def _line(axes: Axes, layer: Layer) -> None:
    x, y = np.array([layer["x"], layer["y"]], float)
    gaps = np.isnan(x + y)
    if gaps.all():
        return
    pieces = gaps.cumsum() if gaps.any() else None  # seaborn would join the line across a missing value
    label = layer.get("label", "_")
    sns.lineplot(x=x, y=y, units=pieces, estimator=None, sort=False, label=label, legend=False, ax=axes, **_pen(layer))


def _rule(axes: Axes, layer: Layer) -> None:
    (axes.axhline if layer["axis"] == "y" else axes.axvline)(layer["at"], color="0.4", linewidth=0.6, linestyle=":")


def _in_rows(axes: Axes, layers: pd.DataFrame) -> dict[str, Any]:
    """seaborn's arguments for layers that each have several x at one y. One call draws all, since a call is slow."""
    data = layers.assign(y=layers["y"].str[0]).explode("x", ignore_index=True).astype({"x": float})
    colours = {"hue": "colour", "palette": {colour: colour for colour in layers["colour"]}, "legend": False}
    return {"data": data, "x": "x", "y": "y", "orient": "y", "native_scale": True, "dodge": False, "ax": axes} | colours


def _intervals(axes: Axes, layers: pd.DataFrame) -> None:
    """x holds the lower end, the estimate and the upper end: their median and range, so seaborn estimates nothing."""
    style = {"linestyle": "none", "markersize": 4, "markeredgewidth": 1, "err_kws": {"linewidth": 1.4}}
    sns.pointplot(**_in_rows(axes, layers), estimator="median", errorbar=("pi", 100), **style)


def _boxes(axes: Axes, layers: pd.DataFrame) -> None:
    """x holds the 5, 25, 50, 75 and 95 % points, which are their own extremes and quartiles. Given the ratios
    themselves, seaborn would end each whisker at a test, short of the point that the caption names."""
    style = {"widths": 0.6, "saturation": 1, "linewidth": 0.8, "showcaps": False, "showfliers": False}
    parts = {"boxprops": {"linewidth": 0}, "medianprops": {"color": "white", "linewidth": 1}}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "vert: bool")  # seaborn's own call of Matplotlib
        sns.boxplot(**_in_rows(axes, layers), whis=(0, 100), linecolor="0.3", **style, **parts)


def _stroke(axes: Axes, layer: Layer) -> None:
    axes.plot(*np.array([layer["x"], layer["y"]], float), **_pen(layer))


def _shape(axes: Axes, layer: Layer) -> None:
    axes.fill(layer["x"], layer["y"], facecolor=layer["colour"], edgecolor="0.15", linewidth=0.7)


def _arrow(axes: Axes, layer: Layer) -> None:
    start, end = zip(layer["x"], layer["y"], strict=True)
    style = {"arrowstyle": layer["heads"], "color": layer["colour"], "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    style["mutation_scale"] = 6
    axes.annotate("", end, start, arrowprops=style)
    axes.update_datalim([start, end])


def _text(axes: Axes, layer: Layer) -> None:
    point = (layer["x"][0], layer["y"][0])
    axes.text(*point, layer["text"], ha=layer["align"], va="center", color=layer["colour"])
    axes.update_datalim([point])
    axes.autoscale_view()


PLOTTED = {"points": _points, "line": _line, "rule": _rule}
BY_ROW = {"interval": _intervals, "box": _boxes}
SKETCHED = {"line": _stroke, "shape": _shape, "arrow": _arrow, "text": _text}
