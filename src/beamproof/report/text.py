"""Numbers, lists and tables as plain text."""

import unicodedata
from collections.abc import Iterable, Sequence
from math import isfinite

NONE = "–"


def number(value: float) -> str:
    """Four significant digits."""
    if not isfinite(value):
        return NONE
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"


def fixed(value: float, digits: int = 3) -> str:
    return f"{value:z.{digits}f}" if isfinite(value) else NONE


def percent(share: float) -> str:
    if not isfinite(share):
        return NONE
    return f"{100 * share:.{1 if 0 < share < 0.01 or 0.99 < share < 1 else 0}f} %"


def span(low: float, high: float) -> str:
    return f"{fixed(low)} to {fixed(high)}" if isfinite(low) else NONE


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Iterable[str], most: int = 6) -> str:
    items = list(items)
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, *rows]
    widths = [max(_width(line[index]) for line in lines) for index in range(len(header) - 1)] + [0]
    return "\n".join(
        "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)).rstrip()
        for line in lines
    )
