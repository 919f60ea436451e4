"""Units as people spell them, and their size in N, mm and MPa."""

import re
import unicodedata
from typing import NamedTuple

INCH = 25.4
POUND = 4.4482216152605
KGF = 9.80665


class Unit(NamedTuple):
    dimension: str
    size: float


_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": INCH, "inch": INCH, "inches": INCH, "ft": 12 * INCH}
_LENGTHS |= {"毫米": 1.0, "厘米": 10.0, "米": 1e3}
_FORCES = {"n": 1.0, "kn": 1e3, "mn": 1e6, "kgf": KGF, "kg": KGF, "tf": 1e3 * KGF, "千牛": 1e3}
_FORCES |= dict.fromkeys(("t", "吨"), 1e3 * KGF)
_FORCES |= {"lb": POUND, "lbs": POUND, "lbf": POUND, "kip": 1e3 * POUND, "kips": 1e3 * POUND}
_STRESSES = {"pa": 1e-6, "kpa": 1e-3, "mpa": 1.0, "gpa": 1e3, "兆帕": 1.0}
_STRESSES |= {"psi": POUND / INCH**2, "ksi": 1e3 * POUND / INCH**2}
_PAIRS = [(force, length) for force in _FORCES for length in _LENGTHS]

_SIZES = {
    "length": _LENGTHS,
    "area": {f"{name}2": size**2 for name, size in _LENGTHS.items()},
    "area per length": {f"{a}2/{b}": _LENGTHS[a] ** 2 / _LENGTHS[b] for a in _LENGTHS for b in _LENGTHS},
    "density": {"kg/m3": 1.0, "t/m3": 1e3, "g/cm3": 1e3, "kn/m3": 1e3 / KGF, "pcf": 16.018463, "lb/ft3": 16.018463},
    "force": _FORCES,
    "moment": {force + length: _FORCES[force] * _LENGTHS[length] for force, length in _PAIRS},
    "stress": _STRESSES | {f"{force}/{length}2": _FORCES[force] / _LENGTHS[length] ** 2 for force, length in _PAIRS},
    "angle": {"°": 1.0, "deg": 1.0, "degree": 1.0, "degrees": 1.0, "度": 1.0, "rad": 57.29577951308232},
    "ratio": {"%": 0.01, "percent": 0.01, "pct": 0.01, "‰": 0.001, "fraction": 1.0, "-": 1.0},
}
_UNITS = {name: Unit(dimension, size) for dimension, sizes in _SIZES.items() for name, size in sizes.items()}

# The units of columns whose headers state none.
SYSTEMS = {
    "si": {"length": "mm", "area": "mm²", "force": "kN", "moment": "kN·m", "stress": "MPa", "angle": "°"},
    "us": {"length": "in", "area": "in²", "force": "kips", "moment": "kip·in", "stress": "psi", "angle": "°"},
    "metric": {"length": "cm", "area": "cm²", "force": "tf", "moment": "tf·m", "stress": "kgf/cm²", "angle": "°"},
}


def parse_unit(text: str) -> Unit | None:
    if scaled := re.fullmatch(r"\s*[×x*]?\s*10(?:\^?([2-6])(?!\d)|([²³⁴⁵⁶]))?\s*([A-Za-z].*)", text):  # ×10⁴ MPa
        unit, power = parse_unit(scaled[3]), int(unicodedata.normalize("NFKC", scaled[1] or scaled[2] or "1"))
        is_meant = unit and unit.dimension in ("stress", "force", "moment") and (power > 1 or not text[0].isdigit())
        return unit._replace(size=unit.size * 10**power) if unit and is_meant else None
    spelling = unicodedata.normalize("NFKC", text).casefold().strip()
    if sides := re.fullmatch(r"([a-z]+)(?:\s*[×x*]\s*\1)+", spelling):  # mm×mm, of a size such as 200×400
        spelling = sides[1]
    if spelling in ("-", "–", "—", "−", "/"):
        return _UNITS["-"]
    spelling = re.sub(r"[\s·⋅•*×^._-]", "", spelling.replace("−", "-"))
    return _UNITS.get({"nmm2": "mpa"}.get(spelling, spelling))


def unit_or_own(text: str) -> Unit:
    """A declared quantity may have a unit that we cannot convert, such as days. It is then kept as it is."""
    return parse_unit(text) or Unit(text.strip().casefold(), 1.0)
