"""Workbooks in Excel's old format. This library keeps only the cells that are filled, and knows their formats."""

import io
from pathlib import Path
from typing import Any

from beamproof.reading.files.cells import (
    SMALL_AREA,
    Percent,
    Place,
    Sheet,
    cell_name,
    shows_percent,
    strays_among,
    tidy,
)


def read_xls(path: Path, wanted: str) -> list[Sheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode).date()
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percent_styles:
            return Percent(cell.value)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else tidy(cell.value)

    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO(), **options)
    formats = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    percent_styles = {at for at, style in enumerate(book.xf_list) if shows_percent(formats.get(style.format_key, ""))}
    sheets = []
    for name in book.sheet_names():
        sheet, is_whole = book.sheet_by_name(name), True
        cells: dict[Place, Any] = {}
        for row in range(sheet.nrows):
            cells |= {(row, column): value(cell) for column, cell in enumerate(sheet.row(row)) if cell.value != ""}
            if name != wanted and len(cells) > SMALL_AREA / 10:
                is_whole = False
                break
        strays = strays_among(list(cells))
        height, width = (max((place[axis] + 1 for place in cells.keys() - strays), default=0) for axis in (0, 1))
        rows = [[cells.get((row, column), "") for column in range(width)] for row in range(height)]
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        sheets.append(Sheet(name, rows, merged=merged, is_whole=is_whole, strays=list(map(cell_name, sorted(strays)))))
        book.unload_sheet(name)
    return sheets
