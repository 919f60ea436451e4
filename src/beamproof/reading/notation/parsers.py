"""Sections, bars and stirrups as drawings write them, in China, Europe and America."""

import re
from collections.abc import Callable
from contextlib import suppress
from math import pi
from typing import NamedTuple

from beamproof.basics.notes import Note
from beamproof.reading.values.numbers import NONE
from beamproof.vocabulary.spellings import pattern
from beamproof.vocabulary.units import INCH, unit_or_own

NUMBER = r"\d+(?:[.,]\d+)?"
# Φ in its many forms, the letters that fonts for steel grades stand on, and those of national bar types.
BAR_SIGN = r"(?:[ΦφϕФфØø⌀∅\ue000-\uf8ff]|H[RP]B\d{3}E?[-\s]|[A-FHNRTY]|[x×*]|dia\.?)"
US_BAR = r"(?:#|No\.?)\s*(?P<size>\d+)"
BAR = rf"(?:{US_BAR}|(?P<canadian>[1-5][05])M(?!m)|(?P<sign>{BAR_SIGN})?\s*(?P<diameter>{NUMBER})\s*(?:mm)?)"
BARS = re.compile(rf"(?P<count>\d{{1,4}})(?![\d.,])\s*[-–根]?\s*{BAR}")
STIRRUPS = re.compile(
    rf"(?:(?P<count>\d)\s*[-–L]*\s*(?=[^\d\s@/.,m–-]))?{BAR}\s*(?P<mark>@|/|-|at|,?\s*[se]\s*=)\s*(?P<spacing>{NUMBER})"
    r"""\s*(?P<unit>mm|cm|in\.?|"|″|”)?\s*(?:c/c|o\.?c\.?)?\s*(?:\((?P<legs>\d)\))?"""
)
LAYERS = re.compile(r"\s+\d(/\d)+$|\(\d(/\d)+\)$")
IN_TWO_LAYERS = rf"[\s,(]*{pattern('layers', 'two')}\)?"
LEGS = {"单": 1, "双": 2, "两": 2, "三": 3, "四": 4, "六": 6}
# Diameter in inches and area in in², by the size in eighths of an inch; and the metric names of the same bars.
US_BARS = {2: (0.25, 0.05), 3: (0.375, 0.11), 4: (0.5, 0.20), 5: (0.625, 0.31), 6: (0.75, 0.44), 7: (0.875, 0.60)}
US_BARS |= {8: (1.0, 0.79), 9: (1.128, 1.00), 10: (1.27, 1.27), 11: (1.41, 1.56), 14: (1.693, 2.25), 18: (2.257, 4.0)}
US_METRIC = {10: 3, 13: 4, 16: 5, 19: 6, 22: 7, 25: 8, 29: 9, 32: 10, 36: 11, 43: 14, 57: 18}
CANADIAN_AREAS = {10: 100, 15: 200, 20: 300, 25: 500, 30: 700, 35: 1000, 45: 1500, 55: 2500}


class Bar(NamedTuple):
    count_: int
    diameter: float
    area: float  # of one
    sign: str


class Stirrups(NamedTuple):
    bar: Bar  # its count is that of the legs
    spacing: float
    assumed: tuple[Note, ...]


TWO_LEGS = Note("two legs")
NO_STIRRUPS = Stirrups(Bar(0, 0.0, 0.0, ""), 0.0, ())


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _bar(found: re.Match[str], count: int, is_stirrup: bool = False) -> Bar:
    if found["size"]:
        size = int(found["size"])
        is_metric = size not in US_BARS or (size == 10 and is_stirrup)  # no stirrup is 32 mm thick
        diameter, area = US_BARS[US_METRIC[size] if is_metric else size]
        return Bar(count, diameter * INCH, area * INCH**2, "#")
    if found["canadian"]:
        area = CANADIAN_AREAS[int(found["canadian"])]
        return Bar(count, (4 * area / pi) ** 0.5, area, "M")
    diameter = _number(found["diameter"])
    if not 2 <= diameter <= 60:
        raise KeyError(diameter)
    return Bar(count, diameter, pi * diameter**2 / 4, found["sign"] or "")


def one_bar(text: str) -> Bar | None:
    """The bar that a cell such as Φ8, C22 or #4 names."""
    with suppress(KeyError):
        return _bar(found, 1) if (found := re.fullmatch(BAR, text.strip())) else None
    return None


def parse_bars(text: str) -> list[Bar]:
    without_layers = re.sub(IN_TWO_LAYERS, "", LAYERS.sub("", text), flags=re.IGNORECASE)
    groups = [BARS.fullmatch(part.strip()) for part in re.split(r"[+&;/]|,\s| and ", without_layers)]
    with suppress(KeyError):
        # "3 22" and "3-22" are what is left where the font for steel grades is lost; "322" stays unread.
        if all(groups):
            return [_bar(found, int(found["count"])) for found in groups if found]
    raise ValueError(f"'{text}' is not understood as bars. Write them like 3Φ22, 2C25+1C20 or 3-#8, or give As")


def stated_layers(text: str) -> list[int]:
    """The number of bars in each layer, from the tension face inwards; none where the cell does not say.
    Drawings write the upper layer first: 6C22 2/4, or 2C20/4C22."""
    count = sum(bar.count_ for bar in parse_bars(text))
    if found := LAYERS.search(text):
        counts = list(map(int, re.findall(r"\d", found[0])))
    elif "/" in text:
        counts = [sum(bar.count_ for bar in parse_bars(part)) for part in text.split("/")]
    else:
        counts = [count // 2, count - count // 2] if re.search(IN_TWO_LAYERS, text, re.IGNORECASE) else []
    return sorted(counts, reverse=True) if sum(counts) == count else []  # the fullest layer lies outermost


def parse_opening(text: str) -> tuple[float, float]:
    """Its length and its height."""
    if text.casefold() in (*NONE, "0") or not text.strip("-–—−/"):
        return 0.0, 0.0
    if found := re.fullmatch(rf"({NUMBER})\s*[×xX*✕]\s*({NUMBER})", text):
        return _number(found[1]), _number(found[2])
    if found := re.fullmatch(rf"[ΦφϕØø⌀∅Dd]\s*=?\s*({NUMBER})", text):
        return _number(found[1]), _number(found[1])
    raise ValueError(f"'{text}' is not understood as an opening. Write its length first, like 300×150, or Φ150")


def parse_stirrups(text: str) -> Stirrups:
    if text.casefold() in (*NONE, "0"):
        return NO_STIRRUPS
    if not text.strip("-–—−/"):
        return NO_STIRRUPS._replace(assumed=(Note("a dash is taken as no stirrups"),))
    in_words = re.search(rf"[(,]?\s*{pattern('legs', 'any')}\s*[),]?", text, re.IGNORECASE)
    found = STIRRUPS.fullmatch(text.replace(in_words[0], "").strip(" -") if in_words else text)
    with suppress(KeyError):
        if found:
            legs = next(filter(None, in_words.groups())) if in_words else found["legs"] or found["count"]
            bar = _bar(found, LEGS.get(legs) or int(legs or 2), is_stirrup=True)
            spacing, unit = _number(found["spacing"]), found["unit"]
            assumed = [] if legs else [TWO_LEGS]
            if not unit and spacing < 40:  # too close for mm
                unit = "in" if bar.sign == "#" else "cm"
                assumed.append(Note("a spacing in {unit}", unit=unit))
            size = {None: 1.0, "mm": 1.0, "cm": 10.0}.get(unit, INCH)
            return Stirrups(bar, spacing * size, tuple(assumed))
    raise ValueError(
        f"'{text}' is not understood as stirrups of one spacing. Write those of the shear span like Φ8@150(2), Ø8/15 "
        "or #4 @ 6 in., or 'none'; or give rho_v"
    )


def parse_horizontal_bars(text: str) -> Stirrups:
    try:
        return parse_stirrups(text)
    except ValueError:
        raise ValueError(
            f"'{text}' is not understood as horizontal bars. Write them with their spacing, like C8@150, or give rho_h"
        ) from None


def with_legs(stirrups: Stirrups, legs: float) -> Stirrups:
    """A column of legs takes the place of the two that are assumed."""
    if not (legs > 0 and TWO_LEGS in stirrups.assumed):
        return stirrups
    assumed = tuple(note for note in stirrups.assumed if note != TWO_LEGS)
    return Stirrups(stirrups.bar._replace(count_=int(legs)), stirrups.spacing, assumed)


def parse_section(text: str) -> tuple[dict[str, float], str]:
    """b and h, unless it starts like "b×d=", and their unit if it has one. A third number is the length."""
    order, _, numbers = text.rpartition("=")
    sides = [re.fullmatch(rf"({NUMBER})\s*(\S*)", side.strip()) for side in re.split(r"[×xX*✕╳/]", numbers)]
    found = [side for side in sides if side and (not side[2] or unit_or_own(side[2]).dimension == "length")]
    sizes, names = [_number(side[1]) for side in found], re.findall("[bhd]", order) or ["b", "h"]
    is_whole = len(found) == len(sides) and len(set(names)) == len(names) == 2
    if is_whole and (len(sizes) == 2 or (len(sizes) == 3 and sizes[2] > max(sizes[:2]))):
        return dict(zip(names, sizes, strict=False)), found[-1][2]
    raise ValueError(f"'{text}' is not understood as a section. Write its width first, like 200×400, or give b and h")


PARSERS: dict[str, Callable[[str], object]] = {
    "section_size": parse_section,
    "bars": parse_bars,
    "bars_comp": parse_bars,
    "stirrups": parse_stirrups,
    "horizontal_bars": parse_horizontal_bars,
    "opening_size": parse_opening,
}
