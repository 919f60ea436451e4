"""Numbers, lists and tables as plain text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from math import isfinite

from beamproof.report.language import say

NONE = "–"


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits. A fitted value near 1 must not look like a starting value."""
    if not isfinite(value):
        return NONE
    text = f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:.{digits}g}"
    return "1.000" if text == "1" and value != 1 else text


def fixed(value: float, digits: int = 3) -> str:
    return f"{value:z.{digits}f}" if isfinite(value) else NONE


def percent(share: float) -> str:
    if not isfinite(share):
        return NONE
    return say("{share} %", share=f"{100 * share:.{1 if 0 < share < 0.01 or 0.99 < share < 1 else 0}f}")


def from_to(low: str, high: str) -> str:
    return say("{low} to {high}", low=low, high=high)


def spanning(values: Iterable[float], digits: int = 3) -> str:
    ends = [fixed(value, digits) for value in sorted(values)]
    return NONE if not ends else ends[0] if ends[0] == ends[-1] else from_to(ends[0], ends[-1])


def span(low: float, high: float) -> str:
    return from_to(fixed(low), fixed(high)) if isfinite(low) else NONE


def tests(count: int) -> str:
    return say("1 test") if count == 1 else say("{n} tests", n=f"{count:,}")


def commas(items: Iterable[str]) -> str:
    return say(", ").join(items)


def listed(items: Iterable[str], most: int = 6) -> str:
    items = list(items)
    if len(items) > most + 1:
        return say("{items} and {n} more", items=commas(items[:most]), n=len(items) - most)
    return say("{items} and {last}", items=commas(items[:-1]), last=items[-1]) if len(items) > 1 else "".join(items)


def either(items: Iterable[str]) -> str:
    *others, last = items
    return say("{items} or {last}", items=commas(others), last=last) if others else last


def opening(text: str) -> str:
    """One of our own clauses, at the start of a sentence."""
    return text[:1].upper() + text[1:]


def headers(*columns: str) -> list[str]:
    """The header of a table."""
    return [say(column) for column in columns]


def width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, *rows]
    widths = [max(width(line[index]) for line in lines) for index in range(len(header) - 1)] + [0]
    return "\n".join(
        "  ".join(cell + " " * (room - width(cell)) for cell, room in zip(line, widths, strict=True)).rstrip()
        for line in lines
    )


def unbroken(text: str) -> list[str]:
    """The pieces between which a line may break."""
    return re.findall(r"[\u2e80-\u9fff]{1,3}|[^\s\u2e80-\u9fff]+?(?:-(?=[A-Za-z])|(?=[\s\u2e80-\u9fff])|$)", text)
