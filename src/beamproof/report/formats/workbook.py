"""The result tables as one workbook."""

from datetime import datetime
from math import isfinite
from pathlib import Path

import pandas as pd
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from beamproof.analysis.tables.specimens import with_mean_and_cov
from beamproof.analysis.tables.storing import Tables

MOST_SHEET_ROWS = 1_000_000


def write_workbook(tables: Tables, path: Path) -> None:
    sheets = {
        f"{name} {start // MOST_SHEET_ROWS + 1}" if start else name: table[start : start + MOST_SHEET_ROWS]
        for name, table in tables.items()
        for start in range(0, len(table), MOST_SHEET_ROWS)
    }
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})  # fixed, so that the same results are the same bytes
        decimals = workbook.add_format({"num_format": "0.000#"})
        header = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF3"})
        for name, table in sheets.items():
            sheet, widest = workbook.add_worksheet(name), 130 if name == "contents" else 60
            for index, (title, column) in enumerate(table.items()):
                width = min(column.head(500).astype("str").str.len().max(), widest) if _is_text(column) else 9
                style = decimals if _has_fractions(column) else None
                sheet.set_column(index, index, max(width, len(title) + 2) + 2, style)
                sheet.write_string(0, index, title, header)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
            _write_rows(sheet, with_mean_and_cov(table) if name == "specimens" else table)


def _write_rows(sheet: Worksheet, table: pd.DataFrame) -> None:
    """Text is always a string, never a formula or a link."""
    for row, values in enumerate(table.to_numpy(object, na_value=None).tolist(), 1):
        for column, value in enumerate(values):
            if isinstance(value, str):
                if value:
                    sheet.write_string(row, column, value)
            elif value is not None and isfinite(value):
                sheet.write_number(row, column, value)


def _is_text(column: pd.Series) -> bool:
    return column.dtype.kind not in "fiu"


def _has_fractions(column: pd.Series) -> bool:
    return column.dtype.kind == "f" and bool((column.dropna() != column.dropna().round()).any())
