"""Workbooks of LibreOffice. They store a run of like rows or cells once, with its length."""

from datetime import timedelta
from itertools import product
from pathlib import Path
from typing import Any

from odfdo import Document

from beamproof.reading.files.cells import Percent, Sheet
from beamproof.reading.files.spreadsheet import EPOCH, ERROR, UNSTORED, Cells, Sheets


def sheets_in(path: Path) -> Sheets:
    for table in Document(path).body.tables:
        sheet = Sheet(table.name or "", [])
        yield sheet, _cells(table, sheet)


def _cells(table: Any, sheet: Sheet) -> Cells:
    top = 0
    for row in table.get_elements("descendant::table:table-row"):
        rows, left = range(top, top + (row.repeated or 1)), 0
        for cell in row.get_elements("table:table-cell | table:covered-table-cell"):
            columns = range(left, left + (cell.repeated or 1))
            height, width = (cell.get_attribute_integer(f"table:number-{one}-spanned") for one in ("rows", "columns"))
            if height or width:
                sheet.merged.append(((top, left), (top + (height or 1) - 1, left + (width or 1) - 1)))
            if (value := _value(cell)) not in (None, ""):
                yield from ((place, value) for place in product(rows, columns))
            left = columns.stop
        top = rows.stop


def _value(cell: Any) -> Any:
    if cell.get_attribute("calcext:value-type") == "error":
        return ERROR
    if not cell.type and cell.formula and not cell.children:
        return UNSTORED
    if cell.type in ("percentage", "float", "currency"):
        return Percent(cell.value) if cell.type == "percentage" else float(cell.value)
    value = cell.value
    return EPOCH + value if isinstance(value, timedelta) else value
