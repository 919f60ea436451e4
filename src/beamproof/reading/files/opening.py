"""Open a table, whatever its format."""

import csv
import io
import re
import zipfile
from pathlib import Path

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.files import decode
from beamproof.reading.files.cells import MOST_BYTES, Sheet, check_size, sheet_of_columns, tidy
from beamproof.reading.files.spreadsheet import sheet_of_cells

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".parquet")
BLANK = ',;\t| "'
FILLED_LINE = re.compile(f"[^{BLANK}\r\n][^\r\n]*")


def read_sheets(path: Path, sheet: str, encoding: str) -> list[Sheet]:
    """Each sheet of a workbook, or each way to split a text file, for the header search to choose from."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the path.")
    if path.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{path.name}: this is not a table. Save it as one of: {', '.join(TABLE_SUFFIXES)}.")
    with path.open("rb") as file:
        start = file.read(4)
    if path.stat().st_size > MOST_BYTES and start != b"PK\x03\x04":  # a packed workbook is limited by the sheet
        raise InputError(f"{path.name}: larger than the limit of {MOST_BYTES >> 20} MB. Split it into several files.")
    # The content decides, since laboratory software writes text files named .xls.
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"):
        try:
            return _parquet(path) if start == b"PAR1" else _workbook(path, sheet, is_packed=start.startswith(b"PK"))
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"{path.name}: the file is corrupt, locked by a password, or no table ({error}). Save it anew."
            ) from None
    if path.suffix.lower() not in (*TEXT_SUFFIXES, ".xls"):
        raise InputError(f"{path.name}: the file is corrupt, or not what its ending says. Save it anew.")
    return _text(path, encoding)


def _text(path: Path, encoding: str) -> list[Sheet]:
    text, encoding = decode(path, encoding)
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if re.match(r"\s*(<[!?a-z]|MIME-Version)", text, re.I) and re.search(r"<(\w+:)?table\b", text, re.I):
        raise InputError(
            f"{path.name}: this is a web page (HTML or XML) with a table in it, whatever its ending says. Open it in "
            "Excel, and save it as .xlsx."
        )
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError(f"{path.name}: holds binary data, so it is corrupt or no table. Save it anew as CSV or xlsx.")
    text = _without_empty_end(text)
    check_size(path, sum(1 for _ in FILLED_LINE.finditer(text)), 0)
    sheets, problem = [], ""
    for delimiter in [mark for mark in ",;\t|" if mark in text[:100_000]]:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            rows = list(reader)
        except csv.Error as error:
            problem = f"{path.name}, row {reader.line_num}: {error}. Look for a quotation mark that is never closed."
            continue
        check_size(path, 0, max(map(_filled_width, rows)))
        sheets.append(Sheet("", [[tidy(cell) for cell in row] for row in rows], delimiter, encoding))
    if not sheets:
        raise InputError(
            problem or f"{path.name}: is empty or no table. Separate the columns by commas, semicolons or tabs."
        )
    return sheets


def _without_empty_end(text: str) -> str:
    """Excel saves a line of separators for each row that was ever formatted."""
    end = len(text.rstrip(BLANK + "\r\n"))
    return text[:end] + "".join(text[end:].splitlines(keepends=True)[:2])  # the second may close a quotation


def _filled_width(row: list[str]) -> int:
    return next((len(row) - back for back, cell in enumerate(reversed(row)) if cell), 0)


def _workbook(path: Path, wanted: str, is_packed: bool) -> list[Sheet]:
    if not is_packed:
        from beamproof.reading.files.xls import sheets_in
    elif zipfile.Path(path, "content.xml").exists():
        from beamproof.reading.files.ods import sheets_in
    else:
        from beamproof.reading.files.xlsx import sheets_in

    sheets = [sheet_of_cells(path, sheet, cells, sheet.name == wanted) for sheet, cells in sheets_in(path)]
    names = [sheet.name for sheet in sheets]
    if wanted and wanted not in names:
        raise InputError(
            f"{path.name}: has no sheet '{wanted}'.{suggestion(wanted, names)} It has: {', '.join(names)}."
        )
    return sheets


def _parquet(path: Path) -> list[Sheet]:
    from pyarrow.parquet import ParquetFile

    with ParquetFile(path) as file:
        check_size(path, file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
    return [sheet_of_columns(table.column_names, [column.to_pylist() for column in table.columns])]
