"""Tables as CSV."""

import csv
import io
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

RUNS_AS_FORMULA = re.compile(r"(?!-[\d.]+(e[+-]?\d+)?\Z)[=+\-@\t\r]")


def as_csv(table: "pd.DataFrame") -> str:
    file = io.StringIO()
    rows = zip(*(_written(column) for _, column in table.items()), strict=True)
    csv.writer(file, lineterminator="\n").writerows([table.columns, *rows])
    return file.getvalue()


def _written(column: "pd.Series") -> list[str]:
    """A text for each cell. Each distinct value is written once, which is several times faster than each cell."""
    codes, values = column.factorize()
    texts = [*map(_cell, values.tolist()), ""]  # the last is for a missing value
    return [texts[code] for code in codes.tolist()]


def _cell(value: object) -> str:
    """An apostrophe goes before any text that Excel would run as a formula."""
    if isinstance(value, float):
        return f"{value:.10g}"
    return f"'{value}" if RUNS_AS_FORMULA.match(str(value)) else str(value)
