"""What a header means: which quantity it names, and in which unit."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.spellings import pattern, spelling, words
from beamproof.vocabulary.units import parse_unit

# Headers that fit several quantities. They are never guessed.
CONCRETE, STEEL_RATIO, LOAD = "?concrete", "?steel ratio", "?load"
BARE_RATIO, ROW_NUMBER = "?ratio", "?number"
UNSETTLED = {
    CONCRETE: words("unclear_headers", "concrete_strength"),
    STEEL_RATIO: words("unclear_headers", "steel_ratio"),
    BARE_RATIO: words("unclear_headers", "bare_ratio"),
    LOAD: words("unclear_headers", "load"),
    ROW_NUMBER: words("unclear_headers", "row_number"),
}
# Under a group header, a bare fy or ρ belongs to that group's steel.
STEEL_GROUPS = [
    (pattern("groups", "horizontal"), "rho_h", "fyh"),
    (pattern("groups", "stirrups"), "rho_v", "fyv"),
    (pattern("groups", "compression"), None, None),
    (pattern("groups", "tension"), "rho_l", "fy"),
]
CALCULATED, DIAGONAL = pattern("groups", "calculated"), pattern("groups", "diagonal")


class Reading(NamedTuple):
    name: str  # a quantity, or one of the unsettled kinds
    unit: str  # as written; "" if none


def unit_in(text: str) -> str:
    """The unit of a cell that holds nothing else, such as 'mm', '(mm)' or '/mm'."""
    bare = text.strip("[]() ")
    bare = bare[1:].strip("[]() ") if bare.startswith("/") and len(bare) > 1 else bare
    return bare if parse_unit(bare) else ""


def split_unit(header: str) -> list[tuple[str, str]]:
    """The ways to take a header as a name and a unit, the likeliest first."""
    ways = [(header, "")]
    if bracketed := re.fullmatch(r"(.+?)\s*/?\s*[\[(【]\s*(.*?)\s*[\])】]", header, re.DOTALL):
        ways.append((bracketed[1], bracketed[2]))
    for mark in re.finditer(r"[/_,\s]|(?=%)", header):
        name, unit = header[: mark.start()], header[mark.end() :].strip()
        subscript = mark[0] == "_" and len(name) == len(unit) == 1  # V_n is no force in newtons
        if name and parse_unit(unit) and not subscript:
            ways.append((name, unit))
    return ways


class Headers:
    def __init__(self, quantities: Mapping[str, Quantity]) -> None:
        aliases = UNSETTLED | {name: words("headers", name) for name in quantities}
        self.names = {spelling(alias): name for name, spelt in aliases.items() for alias in spelt}
        self.names |= {spelling(name): name for name in quantities}
        self.quantities = quantities

    def read(self, header: str) -> Reading | None:
        for name, unit in split_unit(header):
            if found := (name if name in self.quantities else None) or self._named(name):
                return Reading(found, unit)
        return None

    def _named(self, text: str) -> str | None:
        if found := self.names.get(spelling(text)):
            return found
        # Words and then a symbol, as in "Width b" or "有效高度h0". The words must be known, since they may say
        # "calculated". They settle a symbol that fits several quantities, and may not contradict another.
        if pair := re.fullmatch(r"(.*[\u4e00-\u9fff])\s*(\S+)|(.{4,}?)[\s,]+(\S+)", text.strip(), re.DOTALL):
            worded, symbol = (self.names.get(spelling(part)) for part in pair.groups() if part)
            if worded and symbol and worded.startswith("?"):
                return symbol if worded == CONCRETE and symbol.startswith("fc_") else worded
            if worded and symbol and (symbol == worded or symbol.startswith("?")):
                return worded
        return None

    def read_stack(self, parts: list[str], group: str) -> Reading | None:
        """The meaning of a column whose header has several rows; `group` is the one above that spans columns."""
        units = [unit_in(part) for part in parts]
        lines = [part for part, unit in zip(parts, units, strict=True) if not unit] or parts[:1]
        readings = [self.read(text) for text in (" ".join(lines), *reversed(lines))]
        reading = next(filter(None, readings), None)
        if len(lines) > 1 and not (readings[0] or readings[1]) and not re.fullmatch(r"[\[(].*[\])]", lines[-1]):
            return None  # "V" above "calculated" is not the measured shear
        if reading is None:
            return self.read(f"{group} {lines[0]}") if group and lines else None
        if re.search(CALCULATED, group, re.IGNORECASE):
            return None
        name = reading.name
        if name == "P_cr" and re.search(DIAGONAL, " ".join([group, *lines]), re.IGNORECASE):
            return None  # not the first flexural crack
        for group_words, ratio, strength in STEEL_GROUPS:
            if name in ("fy", BARE_RATIO, STEEL_RATIO, "rho_l", "As") and re.search(group_words, group, re.IGNORECASE):
                if name == "As" and ratio == "rho_l":
                    break
                if name == "As" or ratio is None or strength is None:
                    return None
                name = strength if name == "fy" else ratio
                break
        own_units = [unit for part, unit in zip(parts, units, strict=True) if unit and part not in lines]
        return Reading(name, reading.unit or next(iter(own_units), ""))
