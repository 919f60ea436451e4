"""Numbers as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from math import isfinite, nan
from numbers import Real
from typing import Any

from beamproof.basics.notes import Note
from beamproof.vocabulary.spellings import words

MISSING = {"", "-", "--", "---", "–", "—", "——", "−", "/", *words("cells", "missing")}
NONE = {word.casefold() for word in words("cells", "none")}
# 1,234 and 1.234 are either a thousand and more, or one and a bit.
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
UNCLEAR_MARK = (
    "'{cell}' could have a decimal mark or a thousands separator. State the decimal mark "
    "('decimal:' in the description, or --decimal)"
)
FORMS = {
    mark: re.compile(rf"[+-]?((\d+|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.casefold() in MISSING


def _digits(text: str) -> str:
    return text.replace("−", "-").removeprefix("'").removesuffix("%").strip()


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return any(form.fullmatch(_digits(cell)) for form in FORMS.values())
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks for which some cell is proof."""
    proven = set()
    for text in {_digits(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit()}:
        fitting = [mark for mark, form in FORMS.items() if form.fullmatch(text)]
        if len(fitting) == 1:
            proven.add(fitting[0])
    return proven


def parse_number(cell: Any, mark: str) -> float:
    """The number in a cell, or NaN for a missing one. `mark` is "" where the decimal mark is not known."""
    if is_missing(cell):
        return nan
    value = nan
    if isinstance(cell, str):
        text = _digits(cell)
        if not mark and EITHER_WAY.fullmatch(text):
            raise ValueError(Note(UNCLEAR_MARK, cell=cell))
        if FORMS[mark or "."].fullmatch(text):
            value = float(re.sub(rf"[^\deE+{mark or '.'}-]", "", text).replace(",", "."))
        elif is_number(cell):
            raise ValueError(f"'{cell}' has another decimal mark than the other cells. Use one mark throughout")
    elif is_number(cell):
        with suppress(OverflowError):
            value = float(cell)
    if not isfinite(value):
        raise ValueError(f"'{cell}' is not a number. Write the number alone, or leave the cell empty")
    return value
