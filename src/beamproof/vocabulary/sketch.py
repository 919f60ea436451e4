"""The parts of the small drawing that defines a subject's symbols. Coordinates are arbitrary."""

from collections.abc import Callable
from typing import Any, NamedTuple

Layers = list[dict[str, Any]]  # the arguments of the report's plots.layer
CONCRETE, STEEL, CRACK, INK = "#E9E9E9", "#004488", "#D55E00", "#222222"


class Sketch(NamedTuple):
    draw: Callable[[], Layers]
    caption: str
    shows: Callable[[Any], bool] = lambda tests: True  # whether it fits the tests, a column for each quantity


def layer(kind: str, x: Any, y: Any, colour: str, **style: Any) -> Layers:
    return [{"kind": kind, "x": x, "y": y, "colour": colour} | style]


def box(x: float, y: float, width: float, height: float, colour: str = CONCRETE) -> Layers:
    return layer("shape", [x, x + width, x + width, x], [y, y, y + height, y + height], colour)


def line(x: Any, y: Any, colour: str = STEEL, **style: Any) -> Layers:
    return layer("line", x, y, colour, **style)


def text(x: float, y: float, words: str, align: str = "center", colour: str = INK) -> Layers:
    return layer("text", [x], [y], colour, text=words, align=align)


def arrow(x: list[float], y: list[float], heads: str = "-|>") -> Layers:
    return layer("arrow", x, y, INK, heads=heads)


def across(left: float, right: float, y: float, words: str) -> Layers:
    return arrow([left, right], [y, y], "<->") + text((left + right) / 2, y - 2.4, words)


def upright(x: float, low: float, high: float, words: str) -> Layers:
    return arrow([x, x], [low, high], "<->") + text(x + 1.3, (low + high) / 2, words, "left")


def beam(loads: dict[float, str]) -> Layers:
    """A beam 100 by 24 on supports at 8 and 92, with its tension bars."""
    layers = box(0, 0, 100, 24) + line([2, 98], [3, 3])
    for x in (8, 92):
        layers += box(x - 4, -1.2, 8, 1.2, "0.5") + layer("shape", [x, x + 2, x - 2], [-1.2, -4.5, -4.5], "white")
    for at, name in loads.items():
        layers += box(at - 4, 24, 8, 1.2, "0.5") + arrow([at, at], [33, 25.2]) + text(at + 1.5, 31, name, "left")
    return layers


def stirrups() -> Layers:
    return [part for x in range(14, 90, 8) for part in line([x, x], [3, 22], thin=True)]


def depths() -> Layers:
    return upright(104, 3, 24, "d") + upright(111, 0, 24, "h")


def loaded_beam() -> Layers:
    """With its section, and the cover to the stirrups."""
    layers = beam({36: "P/2", 64: "P/2"}) + stirrups() + depths() + across(8, 36, -7, "a") + across(8, 92, -13, "l0")
    layers += box(122, 0, 14, 24) + line([125, 133, 133, 125, 125], [3, 3, 21, 21, 3], thin=True)
    layers += line([126, 132], [4, 4]) + across(122, 136, -3, "b")
    return layers + line([133, 140], [3, 3], INK, thin=True) + upright(139, 0, 3, "cover")
