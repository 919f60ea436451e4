"""What is the same in xlsx, xls and ods: how a number is shown, and how the filled cells become a sheet."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from beamproof.reading.files.cells import MOST_COLUMNS, MOST_ROWS, Percent, Place, Sheet, cell_name, check_size, tidy

Cells = Iterator[tuple[Place, Any]]  # the filled ones, row by row
Sheets = Iterator[tuple[Sheet, Cells]]  # going through the cells gives the sheet its merges and formulas
ERROR, UNSTORED = object(), object()  # a cell that shows #N/A or the like; a formula that was never worked out
EPOCH, LAST_DAY = datetime(1899, 12, 30), 2_900_000
ASIAN_DATE_FORMATS = (*range(27, 37), *range(50, 59))  # Excel stores only their numbers
TOP_CELLS = 45_000  # that are read of a sheet until it is chosen
SMALL_AREA = 10**6  # cells; up to here nothing counts as stray
ROW_GAP, COLUMN_GAP = 1000, 50
FEWEST_CELLS_OF_A_SPECIMEN = 4


@cache
def _shows(format_id: int, code: str) -> str:
    from openpyxl.styles.numbers import is_date_format

    if is_date_format(code) or format_id in ASIAN_DATE_FORMATS:
        return "date"
    return "percent" if "%" in re.sub(r'"[^"]*"|[\\_].', "", code) else ""  # a quoted % is only a label


def as_shown(number: float, format_id: int, code: str, epoch: datetime) -> Any:
    shows = _shows(format_id, code)
    if shows == "date" and 0 <= number < LAST_DAY:
        return epoch + timedelta(number)
    return Percent(number) if shows == "percent" else float(number)


def sheet_of_cells(path: Path, sheet: Sheet, cells: Cells, is_wanted: bool) -> Sheet:
    """Of a large sheet that is not wanted, only the top."""
    values = {place: tidy(value) for place, value in islice(cells, None if is_wanted else TOP_CELLS)}
    sheet.is_whole = next(cells, None) is None
    for place in sorted(_strays_among(list(values))):
        sheet.strays.append(cell_name(place))
        del values[place]
    height = max((row + 1 for row, _ in values), default=0)
    width = max((column + 1 for _, column in values), default=0)
    if not sheet.is_whole:
        height -= 1  # the last row was cut short
    if is_wanted:
        check_size(path, height, width)
    elif height * width > SMALL_AREA:
        sheet.is_whole, height, width = False, min(height, MOST_COLUMNS), min(width, MOST_COLUMNS)
    sheet.rows = [[values.get((row, column), "") for column in range(width)] for row in range(height)]
    sheet.errors = [place for place, value in values.items() if value is ERROR]
    sheet.unstored = [place for place, value in values.items() if value is UNSTORED]
    for row, column in sheet.errors + sheet.unstored:
        if row < height and column < width:
            sheet.rows[row][column] = ""
    return sheet


def _strays_among(filled: list[Place]) -> set[Place]:
    """In a sheet that reaches very far, the cells past a wide gap, unless they could be a specimen."""
    rows, columns = (sorted({place[axis] for place in filled} | {0}) for axis in (0, 1))
    if (rows[-1] + 1) * (columns[-1] + 1) <= SMALL_AREA and rows[-1] < MOST_ROWS and columns[-1] < MOST_COLUMNS:
        return set()
    last_row = next((row for row, below in pairwise(rows) if below - row > ROW_GAP), rows[-1])
    last_column = next((left for left, right in pairwise(columns) if right - left > COLUMN_GAP), columns[-1])
    in_row = Counter(row for row, _ in filled if row > last_row)
    return {
        (row, column) for row, column in filled if column > last_column or 0 < in_row[row] < FEWEST_CELLS_OF_A_SPECIMEN
    }
