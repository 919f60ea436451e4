"""A small drawing for each subject, to define its symbols. Coordinates are arbitrary."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from beamproof.report.figures import plots
from beamproof.report.language import later, say, sentences, symbol_of
from beamproof.report.markup import with_symbols
from beamproof.report.model import Figure

Layers = list[dict[str, Any]]
CONCRETE, STEEL, CRACK = "#E9E9E9", "#004488", "#D55E00"


def box(x: float, y: float, width: float, height: float, colour: str = CONCRETE) -> Layers:
    return [plots.layer("shape", [x, x + width, x + width, x], [y, y, y + height, y + height], colour)]


def line(x: Any, y: Any, colour: str = STEEL, **style: Any) -> Layers:
    return [plots.layer("line", x, y, colour, **style)]


def text(x: float, y: float, words: str, align: str = "center", colour: str = plots.INK) -> Layers:
    return [
        plots.layer(
            "text", [x], [y], colour, text=with_symbols(words) if len(words) > 1 else symbol_of(words), align=align
        )
    ]


def arrow(x: list[float], y: list[float], heads: str = "-|>") -> Layers:
    return [plots.layer("arrow", x, y, heads=heads)]


def across(left: float, right: float, y: float, words: str) -> Layers:
    return arrow([left, right], [y, y], "<->") + text((left + right) / 2, y - 2.4, words)


def upright(x: float, low: float, high: float, words: str) -> Layers:
    return arrow([x, x], [low, high], "<->") + text(x + 1.3, (low + high) / 2, words, "left")


def beam(loads: dict[float, str]) -> Layers:
    """A beam 100 by 24 on supports at 8 and 92, with its tension bars."""
    layers = box(0, 0, 100, 24) + line([2, 98], [3, 3])
    for x in (8, 92):
        layers += box(x - 4, -1.2, 8, 1.2, "0.5") + [
            plots.layer("shape", [x, x + 2, x - 2], [-1.2, -4.5, -4.5], "white")
        ]
    for at, name in loads.items():
        layers += box(at - 4, 24, 8, 1.2, "0.5") + arrow([at, at], [33, 25.2]) + text(at + 1.5, 31, name, "left")
    return layers


def stirrups() -> Layers:
    return [layer for x in range(14, 90, 8) for layer in line([x, x], [3, 22], thin=True)]


def depths() -> Layers:
    return upright(104, 3, 24, "d") + upright(111, 0, 24, "h")


def shear() -> Layers:
    layers = beam({36: "V", 64: "V"}) + stirrups() + line([2, 98], [13, 13], thin=True) + line([11, 33], [1, 23], CRACK)
    layers += (
        across(8, 36, -7, "a")
        + across(8, 92, -13, "l0")
        + depths()
        + text(31, 27, "w_load", "right")
        + text(3, -3, "w_support", "right")
    )
    layers += (
        text(-1, 3, "ρl, fy", "right", STEEL)
        + text(-1, 13, "ρh, fyh", "right", STEEL)
        + text(82, 26.5, "ρv, fyv", "center", STEEL)
    )
    return (
        layers
        + box(122, 0, 11, 24)
        + line([124, 131, 131, 124, 124], [3, 3, 22, 22, 3], thin=True)
        + across(122, 133, -3, "b")
    )


def cracking() -> Layers:
    layers = beam({50: "F"}) + box(36, 7, 28, 9, "white") + line([30, 70], [17.5, 17.5]) + line([50, 50], [0, 6], CRACK)
    layers += upright(104, 16, 24, "hu") + upright(104, 7, 16, "hh") + upright(104, 0, 7, "hL")
    layers += across(36, 64, -3, "bh") + across(8, 92, -10, "l0") + upright(-6, 0, 24, "h")
    return layers + text(29, 18, "As_top", "right", STEEL) + text(20, 5.7, symbol_of("As"), "center", STEEL)


def bond() -> Layers:
    layers = box(0, 0, 60, 24) + box(3, 6, 76, 2, STEEL) + box(8, -1.2, 16, 1.2, "0.5") + arrow([16, 16], [-9, -1.2])
    layers += (
        arrow([80, 92], [7, 7])
        + text(93, 7, "σs", "left")
        + text(70, 11, "db", "center", STEEL)
        + upright(50, 0, 6, "c")
    )
    for x in (8, 22, 36):
        layers += arrow([x + 8, x], [10, 10]) + line([x + 10, x + 10], [4, 22], thin=True)
    return layers + text(26, 13, "τ") + text(47.5, 19, "Asv, s", "left", STEEL) + across(3, 60, 30, "la")


def crack_angle() -> Layers:
    layers = beam({50: "F"}) + stirrups() + depths() + across(8, 50, -7, "a") + across(8, 92, -13, "l0")
    for start in (11, 25, 37):
        layers += line([start, 40 + start / 5], [3, 22], CRACK)
    turn = np.linspace(0, 0.55, 12)
    return layers + line(11 + 9 * np.cos(turn), 3 + 9 * np.sin(turn), plots.INK, thin=True) + text(23.8, 6.3, "α")


def deflection() -> Layers:
    x = np.linspace(8, 92, 30)
    layers = beam({50: "F"}) + stirrups() + depths() + line(x, -7 * np.sin((x - 8) / 84 * np.pi), CRACK, dashes="--")
    return layers + upright(50, -7, 0, "δ") + across(8, 50, -10, "a") + across(8, 92, -16, "l0")


SKETCHES = {
    "V_test": (
        shear,
        later(
            "Symbols for shear. GB 50010 writes h0 for d; f'c is a cylinder strength, fcu a "
            "cube strength, "
            "and the fc of Chinese sources a prism strength."
        ),
    ),
    "M_cr_test": (
        cracking,
        later(
            "Symbols for a beam of width b with a midspan opening. Mcr is the midspan moment at the first flexural "
            "crack, and αE = Es/Ec."
        ),
    ),
    "tau_test": (
        bond,
        later("Symbols for an anchored bar over a support."),
    ),
    "theta_test": (
        crack_angle,
        later(
            "The least angle α of the diagonal cracks. Where both shear spans were measured, their mean is compared."
        ),
    ),
    "delta_test": (
        deflection,
        later("Midspan deflection δ under one load F, from bending (δm) and shear (δv); V = F/2."),
    ),
}


def sketch(quantity: str, notes: list[str]) -> Iterator[Figure]:
    if quantity in SKETCHES:
        layers, caption = SKETCHES[quantity]
        caption = sentences(map(say, [caption, *notes]))
        yield plots.figure(f"{layers.__name__}_symbols", caption, [plots.panel("", "", layers(), sketch=True)], 1.75, 1)
