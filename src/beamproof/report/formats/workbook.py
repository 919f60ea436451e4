"""The result tables as one workbook.

XlsxWriter makes the sheets, with their headers, widths and filters. It writes a cell at a time, which took a third of
a rerun, so the rows are made here, a column at a time, and put into its sheets.
"""

import io
import re
from collections.abc import Iterator
from datetime import datetime
from math import isfinite
from pathlib import Path
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name, xl_range

from beamproof.analysis.tables import Tables
from beamproof.basics.csv import written

MOST_SHEET_ROWS = 1_000_000
MOST_CHARACTERS = 32_767  # of a cell
ROWS_AT_ONCE = 10_000


def write_workbook(tables: Tables, path: Path) -> None:
    sheets = {
        f"{name} {start // MOST_SHEET_ROWS + 1}" if start else name: table[start : start + MOST_SHEET_ROWS]
        for name, table in tables.items()
        for start in range(0, len(table), MOST_SHEET_ROWS)
    }
    empty, decimals = _with_headers(sheets)
    if "specimens" in sheets:
        sheets["specimens"] = _with_mean_and_cov(sheets["specimens"])
    parts = {f"xl/worksheets/sheet{number}.xml": table for number, table in enumerate(sheets.values(), 1)}
    with ZipFile(empty) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            with target.open(name, "w") as part:
                content = source.read(name).decode()
                for piece in _filled(content, parts[name], decimals) if name in parts else [content]:
                    part.write(piece.encode())


def _with_headers(sheets: Tables) -> tuple[io.BytesIO, int]:
    """A workbook without rows, and the number of its style for fractions."""
    file = io.BytesIO()
    workbook = xlsxwriter.Workbook(file, {"in_memory": True})
    workbook.set_properties({"created": datetime(2000, 1, 1)})  # fixed, so that the same results are the same bytes
    decimals = workbook.add_format({"num_format": "0.000#"})
    header = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF3"})
    for name, table in sheets.items():
        sheet = workbook.add_worksheet(name)
        for index, (title, column) in enumerate(table.items()):
            width = (
                min(column.head(500).astype("str").str.len().max(), 60 if name != "contents" else 130)
                if _is_text(column)
                else 9
            )
            sheet.set_column(index, index, max(width, len(title) + 2) + 2, decimals if _has_fractions(column) else None)
            sheet.write_string(0, index, title, header)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
    workbook.close()
    return file, decimals.xf_index


def _is_text(column: pd.Series) -> bool:
    return column.dtype.kind not in "fiu"


def _has_fractions(column: pd.Series) -> bool:
    return column.dtype.kind == "f" and bool((column.dropna() != column.dropna().round()).any())


def _with_mean_and_cov(table: pd.DataFrame) -> pd.DataFrame:
    """Beneath the ratios, after an empty row, for each dataset and result."""
    rows: list[dict[str, object]] = [{}]
    for (dataset, quantity), part in table.groupby(["dataset", "quantity"], sort=False):
        ratios = part.filter(regex=" ratio$")
        for title, values in {"mean": ratios.mean(), "CoV": ratios.std() / ratios.mean()}.items():
            if values.notna().any():
                rows.append({"dataset": dataset, "specimen": title, "quantity": quantity, **values})
    return pd.concat([table, pd.DataFrame(rows)], ignore_index=True)


def _filled(sheet: str, table: pd.DataFrame, decimals: int) -> Iterator[str]:
    head, tail = sheet.split("</sheetData>")
    yield re.sub(r'(?<=<dimension ref=")[^"]*', xl_range(0, 0, len(table), table.shape[1] - 1), head)
    styles = [f' s="{decimals}"' if _has_fractions(column) else "" for _, column in table.items()]
    for start in range(0, len(table), ROWS_AT_ONCE):
        rows = table[start : start + ROWS_AT_ONCE]
        numbers = [str(start + 2 + index) for index in range(len(rows))]
        columns = [
            _cells(column, xl_col_to_name(index), numbers, styles[index])
            for index, (_, column) in enumerate(rows.items())
        ]
        yield "".join(
            f'<row r="{number}">{"".join(cells)}</row>' for number, *cells in zip(numbers, *columns, strict=True)
        )
    yield "</sheetData>" + tail


def _cells(column: pd.Series, letter: str, numbers: list[str], style: str) -> list[str]:
    contents = written(column, lambda value: _content(value, style))
    return [
        f'<c r="{letter}{number}"{content}</c>' if content else ""
        for number, content in zip(numbers, contents, strict=True)
    ]


def _content(value: str | float, style: str) -> str:
    """Text is always a string, never a formula or a link."""
    if not isinstance(value, str):
        return f"{style}><v>{value:.16G}</v>" if isfinite(value) else ""
    # Excel writes what XML cannot hold as _x0001_, and so must guard such text itself.
    text = re.sub(
        r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]",
        lambda found: f"_x{ord(found[0]):04X}_",
        value[:MOST_CHARACTERS],
    )
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is>' if text else ""
