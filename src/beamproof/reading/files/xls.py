"""Workbooks in Excel's old format."""

import io
from datetime import timedelta
from pathlib import Path
from typing import Any

import xlrd

from beamproof.reading.files.cells import Sheet
from beamproof.reading.files.spreadsheet import EPOCH, ERROR, Cells, Sheets, as_shown

DAYS_TO_1904 = 1462


def sheets_in(path: Path) -> Sheets:
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO(), **options)
    for name in book.sheet_names():
        table = book.sheet_by_name(name)
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in table.merged_cells]
        yield Sheet(name, [], merged=merged), _cells(book, table)
        book.unload_sheet(name)


def _cells(book: Any, table: Any) -> Cells:
    codes = {id: one.format_str or "" for id, one in book.format_map.items()}
    epoch = EPOCH + timedelta(DAYS_TO_1904 * book.datemode)
    for row in range(table.nrows):
        for column, cell in enumerate(table.row(row)):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                id = book.xf_list[cell.xf_index].format_key
                yield (row, column), as_shown(cell.value, id, codes.get(id, ""), epoch)
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                yield (row, column), ERROR
            elif cell.value != "":
                yield (row, column), bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
