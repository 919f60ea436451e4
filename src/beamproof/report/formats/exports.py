"""The result tables as CSV files and as one workbook."""

from datetime import datetime
from math import isfinite
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from beamproof.analysis.tables import Tables
from beamproof.basics.csv import as_csv
from beamproof.basics.files import write_text

MOST_SHEET_ROWS = 1_000_000


def write_tables(tables: Tables, folder: Path) -> None:
    for name, table in tables.items():
        write_text(folder / f"{name}.csv", "\ufeff" + as_csv(table))  # the mark tells Excel that it is UTF-8
    write_workbook({name: table for name, table in tables.items() if len(table)}, folder / "results.xlsx")


def write_workbook(tables: Tables, path: Path) -> None:
    workbook = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": str(path.parent)})
    workbook.set_properties({"created": datetime(2000, 1, 1)})  # fixed, so that the same results are the same bytes
    for name, table in tables.items():
        for start in range(0, len(table), MOST_SHEET_ROWS):
            _sheet(
                workbook,
                f"{name} {start // MOST_SHEET_ROWS + 1}" if start else name,
                table[start : start + MOST_SHEET_ROWS],
            )
    try:
        workbook.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def _sheet(workbook: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> None:
    sheet = workbook.add_worksheet(name)
    decimals = workbook.add_format({"num_format": "0.000#"})
    for index, (title, column) in enumerate(table.items()):
        is_text = column.dtype.kind not in "fiu"
        width = min(column.head(500).astype("str").str.len().max(), 60) if is_text else 9
        fractional = column.dtype.kind == "f" and (column.dropna() % 1 != 0).any()
        sheet.set_column(index, index, max(width, len(title) + 2) + 2, decimals if fractional else None)
    sheet.write_row(0, 0, list(table), workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF3"}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
    for number, row in enumerate(zip(*(column.tolist() for _, column in table.items()), strict=True), 1):
        for index, value in enumerate(row):
            if isinstance(value, str):
                if value:
                    sheet.write_string(number, index, value)  # never `write`, which would make formulas and links
            elif isfinite(value):
                sheet.write_number(number, index, value)
    if name == "specimens":
        _mean_and_cov(sheet, table)


def _mean_and_cov(sheet: Any, table: pd.DataFrame) -> None:
    """Beneath the ratios, after an empty row, for each dataset and result."""
    number = len(table) + 2
    for (dataset, quantity), part in table.groupby(["dataset", "quantity"], sort=False):
        ratios = part.filter(regex=" ratio$")
        for title, values in {"mean": ratios.mean(), "CoV": ratios.std() / ratios.mean()}.items():
            if values.notna().any():
                for column, text in {"dataset": dataset, "specimen": title, "quantity": quantity}.items():
                    sheet.write_string(number, table.columns.get_loc(column), text)
                for column, value in values.dropna().items():
                    sheet.write_number(number, table.columns.get_loc(column), value)
                number += 1
