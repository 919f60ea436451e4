"""Tables as CSV."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def as_csv(table: "pd.DataFrame") -> str:
    """An apostrophe goes before any text that Excel would run as a formula."""
    safe = table.copy()
    for name, column in table.items():
        if column.dtype.kind not in "fiub":
            text = column.astype("str")
            risky = text.str.match(r"[=+\-@\t\r]") & ~text.str.fullmatch(r"-[\d.]+(e[+-]?\d+)?")
            safe[name] = text.mask(risky, "'" + text)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n")
