"""What people write beside a number: a unit, a scatter, "at least", "about", or a footnote mark."""

import re
from typing import Any, NamedTuple

from beamproof.reading.values.numbers import is_number
from beamproof.vocabulary.spellings import words
from beamproof.vocabulary.units import parse_unit

ABOUT = "|".join(["~", "≈", *map(re.escape, words("cells", "about"))])
MARKED = re.compile(
    rf"(?P<before>>=?|≥|{ABOUT})?\s*(?P<number>[+−-]?\d(?:[\d.,]*\d)?)\s*(?P<scatter>(?:±|\+/?-)\s*[\d.,]+)?\s*"
    r"(?P<unit>[^\s\d*†‡#^\[(+×x@⁰¹⁴-⁹ᵃ-ᵉ①-⑩][^*†‡#^\[(+①-⑩]*?)??\s*"
    r"(?P<note>[*†‡#]+|[⁰¹²³⁴-⁹ᵃ-ᵉᶜ①-⑩]+\)?|\^\w|\[\w\]|\([a-e]\)|[a-c]\)?)?(?P<more>\+)?"
)


class Marked(NamedTuple):
    number: str
    unit: str
    at_least: bool
    note: str  # a footnote mark
    about: bool


def marked(cell: Any) -> Marked | None:
    """The parts of a cell that is more than a plain number."""
    found = MARKED.fullmatch(cell) if isinstance(cell, str) and not is_number(cell) else None
    if found is None:
        return None
    unit, note = found["unit"] or "", found["note"] or ""
    if unit and parse_unit(unit + note):  # the ² of mm², or the a of MPa
        unit, note = unit + note, ""
    if unit and (not parse_unit(unit) or unit in "-/"):
        return None
    at_least = (found["before"] or " ")[0] in ">≥" or bool(found["more"])
    return Marked(found["number"], unit, at_least, note, bool(found["before"]) and not at_least)


def holds_a_number(cell: Any) -> bool:
    return is_number(cell) or marked(cell) is not None
