"""What a header means: which quantity it names, and in which unit."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from beamproof.reading.format1 import ADDED_SINCE_FORMAT_1
from beamproof.reading.headers.phrases import NEUTRAL_SUBSCRIPTS, is_symbol, plain_forms, subscript, words_and_symbol
from beamproof.vocabulary.quantities import NOTATIONS, STRENGTHS, Quantity
from beamproof.vocabulary.spellings import spelling, words
from beamproof.vocabulary.units import parse_unit

# Headers that fit several quantities. They are never guessed.
CONCRETE, STEEL_RATIO, LOAD = "?concrete", "?steel ratio", "?load"
BARE_RATIO, ROW_NUMBER = "?ratio", "?number"
YIELD, LAMBDA, SPACING = "?yield", "?lambda", "?spacing"
UNSETTLED = {
    CONCRETE: "concrete_strength",
    STEEL_RATIO: "steel_ratio",
    BARE_RATIO: "bare_ratio",
    LOAD: "load",
    ROW_NUMBER: "row_number",
    YIELD: "yield_strength",
}
TESTED, COMPUTED, NOMINAL = "measured", "calculated", "nominal"
LETTER = "a-zäöü"
LABELS = ("specimen", "series", ROW_NUMBER)


class Reading(NamedTuple):
    name: str  # a quantity, or one of the unsettled kinds
    unit: str  # as written; "" if none
    qualifier: str = ""  # where the header says that its numbers come from
    # A tentative reading gives way to a firm one, and is dropped with a warning where a firm one would stop the run.
    # All that format 1 did not read is tentative, so that a stored table opens as it did.
    is_tentative: bool = False
    aside: str = ""  # words in the header that are not understood, and may matter


def unit_in(text: str) -> str:
    """The unit of a cell that holds nothing else, such as 'mm', '(mm)' or '/mm'."""
    bare = text.strip("[]() ")
    bare = bare[1:].strip("[]() ") if bare.startswith("/") and len(bare) > 1 else bare
    return bare if parse_unit(bare) else ""


def split_unit(header: str) -> list[tuple[str, str]]:
    """The ways to take a header as a name and a unit, the likeliest first."""
    ways = [(header, "")]
    brackets = list(re.finditer(r"\s*/?\s*[\[(【]\s*([^\[\]()【】]*?)\s*[\])】]", header))
    if len(brackets) > 1:
        ways += [(header[: found.start()] + header[found.end() :], found[1]) for found in brackets if unit_in(found[1])]
    if bracketed := re.fullmatch(r"(.+?)\s*/?\s*[\[(【]\s*(.*?)\s*[\])】]", header, re.DOTALL):
        ways.append((bracketed[1], bracketed[2]))
    for mark in re.finditer(r"[/_,\s]|(?=%)", header):
        name, unit = header[: mark.start()], header[mark.end() :].strip()
        subscript = mark[0] == "_" and len(name) == len(unit) == 1  # V_n is no force in newtons
        if name and parse_unit(unit) and not subscript:
            ways.append((name, unit))
    return ways


@cache
def _qualifier(kind: str) -> re.Pattern[str]:
    """A word by itself, or the end of a symbol as in Vcalc. Chinese needs no spaces."""
    entries = words("qualifiers", kind)
    latin, chinese = ("|".join(entry for entry in entries if entry.isascii() == plain) for plain in (True, False))
    start = rf"(?:(?<![{LETTER}])|(?<=^[vpmf])|(?<=^[vpmf]u))"
    return re.compile(rf"{start}(?:{latin})(?![{LETTER}])\.?|{chinese}", re.IGNORECASE)


def qualifier_of(text: str) -> str:
    """A header that says both, such as Vtest/Vcalc, is no measurement."""
    return next((kind for kind in (COMPUTED, NOMINAL, TESTED) if _qualifier(kind).search(text)), "")


def without_qualifiers(text: str) -> str:
    for kind in (COMPUTED, NOMINAL, TESTED, "value"):
        text = _qualifier(kind).sub(" ", text)
    return re.sub(r"[\[(【][\s,]*[\])】]|[_,^-]+(?=\s|$)", "", text).strip(" _,")


def is_only_a_qualifier(text: str) -> bool:
    rest = without_qualifiers(text)
    return bool(qualifier_of(text)) and (not rest or bool(unit_in(rest)))


class Headers:
    def __init__(self, quantities: Mapping[str, Quantity]) -> None:
        def spellings(section: str, unclear_section: str) -> dict[str, str]:
            aliases = {kind: words(unclear_section, key) for kind, key in UNSETTLED.items()}
            aliases |= {name: words(section, name) for name in quantities}
            return {spelling(alias): name for name, spelt in aliases.items() for alias in spelt}

        self.quantities = quantities
        self.added = {name for name in ADDED_SINCE_FORMAT_1 if not quantities[name].declared}
        own = {spelling(name): name for name in quantities if name not in self.added}
        self.first_names = spellings("headers", "unclear_headers") | own
        self.all_names = {spelling(name): name for name in self.added}
        self.all_names |= spellings("more_headers", "more_unclear_headers") | self.first_names

    def is_firm(self, header: str) -> bool:
        return self._read(header, self.first_names) is not None

    def read(self, header: str) -> Reading | None:
        first = self._read(header, self.first_names)
        if first and (not first.unit or parse_unit(first.unit)):
            return first._replace(is_tentative=first.name in self.added)
        later = self._read(header, self.all_names)
        if not later or (later.unit and not parse_unit(later.unit)):
            qualifier = qualifier_of(header)
            if qualifier and (plain := self._read(without_qualifiers(header), self.all_names)):
                return plain._replace(qualifier=qualifier, is_tentative=True)
            if with_aside := self._with_aside(header):
                return with_aside
        if first and first == later:
            return first._replace(is_tentative=first.name in self.added)
        return later and later._replace(is_tentative=True)

    def _with_aside(self, header: str) -> Reading | None:
        """A name, a unit, and one more bracket or a second unit: "fcu (100 mm) [MPa]", or "Vu, kips (kN)"."""
        for rest, unit in split_unit(header)[1:]:
            if parse_unit(unit) and (inner := self._read(rest.strip(), self.all_names)) and inner.unit:
                return Reading(inner.name, unit, is_tentative=True, aside="" if parse_unit(inner.unit) else inner.unit)
        return None

    def _read(self, header: str, names: dict[str, str]) -> Reading | None:
        """A reading with a known unit comes before one that takes some other bracket for its unit."""
        readings = []
        for name, unit in split_unit(header):
            is_own = name in self.quantities and (name not in self.added or names is self.all_names)
            if found := name if is_own else self._named(name, names):
                readings.append(Reading(found, unit))
        return next((one for one in readings if not one.unit or parse_unit(one.unit)), next(iter(readings), None))

    def _named(self, text: str, names: dict[str, str]) -> str | None:
        if found := names.get(spelling(text)):
            return found
        # Words and then a symbol, as in "Width b" or "有效高度h0". The words must be known, since they may say
        # "calculated". They settle a symbol that fits several quantities, and may not contradict another.
        form = r"(.*[\u4e00-\u9fff])\s*(\S+)|(.{4,}?)[\s,]+(\S+)"
        if pair := re.fullmatch(form, text.strip(), re.DOTALL):
            brackets = "()" if names is self.all_names and not unit_in(pair[2] or pair[4]) else ""
            worded, symbol = (names.get(spelling(part.strip(brackets))) for part in pair.groups() if part)
            if worded and symbol and worded.startswith("?"):
                return symbol if _settles(worded, symbol) else worded
            if worded and symbol and (symbol == worded or symbol.startswith("?")):
                return worded
        return self._in_words(text) if names is self.all_names else None

    def _in_words(self, text: str) -> str | None:
        """Known words, with any symbol that does not speak against them."""
        for phrase, symbol in words_and_symbol(text):
            worded = next(filter(None, map(self.all_names.get, plain_forms(phrase))), None)
            if not worded or worded in LABELS:
                continue
            if not symbol:
                return worded
            if worded in self.quantities and self.quantities[worded].is_text and worded not in NOTATIONS:
                continue
            if any(unit_in(unit) for _, unit in split_unit(symbol)) or unit_in(symbol) or qualifier_of(symbol):
                continue
            if agreed := self._agreed(worded, phrase, symbol):
                return agreed
        return None

    def _agreed(self, worded: str, phrase: str, symbol: str) -> str | None:
        known = self.all_names.get(spelling(symbol))
        if known and _settles(worded, known):
            return known
        if known in ("F", "F_u") and worded in (LOAD, "P_pullout", "P_cr", "P_diagonal", "P_y", "delta_test"):
            return worded
        if (known, worded) == ("fy", "P_y"):  # Fy
            return worded
        if known in NOTATIONS and worded in NOTATIONS:  # b×h, of a section or of an opening
            return worded
        if known and len(symbol) > 1:
            return worded if known == worded or known.startswith("?") else None
        if known:  # one letter stands for many things, as d does for a depth and a diameter
            is_its_letter = worded[0] == symbol.casefold() or known.startswith("?")
            return worded if known == worded or is_its_letter else None
        is_delicate = worded.startswith("?") or worded in ("b", "h", *STRENGTHS) or self.quantities[worded].measured
        is_plain = subscript(symbol) in NEUTRAL_SUBSCRIPTS
        return worded if is_symbol(symbol, phrase) and (is_plain or not is_delicate) else None


def _settles(worded: str, symbol: str) -> bool:
    """Whether a symbol says which of several quantities the words mean."""
    return (worded == CONCRETE and symbol.startswith("fc_")) or (worded == YIELD and symbol.startswith("fy"))
