"""The cells of a file, whatever its format, before anything is made of them."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.files import decode

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".parquet")
MOST_BYTES, MOST_UNPACKED_BYTES = 100 * 2**20, 500 * 2**20
MOST_ROWS, MOST_COLUMNS = 200_000, 500
# Full-width letters, digits and signs become plain; invisible characters go.
PLAIN_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys((0x3000, 0xA0, 0x202F), 0x20)
INVISIBLE = dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F))
TIDY = PLAIN_FORMS | INVISIBLE


@dataclass
class Sheet:
    """Cells are stripped text ("" when empty), numbers or dates. Row 0 is the file's row 1."""

    name: str
    rows: list[list[Any]]
    delimiter: str = ""
    encoding: str = ""
    merged: list[Any] = field(default_factory=list)


def tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        return (cell if cell.isascii() else cell.translate(TIDY)).strip()
    return "" if cell is None or cell != cell else cell


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def read_sheets(path: Path, sheet: str, encoding: str) -> list[Sheet]:
    """Each sheet of a workbook, or each way to split a text file, for the header search to choose from."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the path.")
    if path.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{path.name}: this is not a table. Save it as one of: {', '.join(TABLE_SUFFIXES)}.")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path.name}: larger than the limit of {MOST_BYTES >> 20} MB. Split it into several files.")
    with path.open("rb") as file:
        start = file.read(4)
    # The content decides, since laboratory software writes text files named .xls.
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"):
        try:
            return _parquet(path) if start == b"PAR1" else _workbook(path, sheet)
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic of the workbook library is no Exception
            raise InputError(
                f"{path.name}: the file is corrupt, locked by a password, or no table ({error}). Save it anew."
            ) from None
    if path.suffix.lower() not in (*TEXT_SUFFIXES, ".xls"):
        raise InputError(f"{path.name}: the file is corrupt, or not what its ending says. Save it anew.")
    return _text(path, encoding)


def _check_size(path: Path, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise InputError(
            f"{path.name}: reaches {rows:,} rows and {columns:,} columns, past the limit of {MOST_ROWS:,} rows and "
            f"{MOST_COLUMNS} columns. Delete stray cells far from the table, or split it."
        )


def _text(path: Path, encoding: str) -> list[Sheet]:
    text, encoding = decode(path, encoding or None)
    text = text.rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError(f"{path.name}: holds binary data, so it is corrupt or no table. Save it anew as CSV or xlsx.")
    _check_size(path, max(text.count("\n"), text.count("\r")), 0)
    sheets, problem = [], ""
    for delimiter in [mark for mark in ",;\t|" if mark in text[:100_000]]:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            rows = list(reader)
        except csv.Error as error:
            problem = f"{path.name}, row {reader.line_num}: {error}. Look for a quotation mark that is never closed."
            continue
        _check_size(path, len(rows), max(map(len, rows)))
        sheets.append(Sheet("", [[tidy(cell) for cell in row] for row in rows], delimiter, encoding))
    if not sheets:
        raise InputError(
            problem or f"{path.name}: is empty or no table. Separate the columns by commas, semicolons or tabs."
        )
    return sheets


def _check_packed_size(path: Path) -> None:
    """One stray cell far from the table would make the workbook library fill the memory with empty ones."""
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{path.name}: unpacks to more than the limit of {MOST_UNPACKED_BYTES >> 20} MB. Split it."
            )
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                filled = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', archive.read(name)) or [(b"A", b"1")]
                last = max({letters for letters, _ in filled}, key=lambda letters: (len(letters), letters))
                columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))
                _check_size(path, int(filled[-1][1]), columns)
            elif name == "content.xml":
                for sheet in archive.read(name).split(b"<table:table ")[1:]:
                    _check_size(path, *_ods_extent(sheet))


def _ods_extent(sheet: bytes) -> tuple[int, int]:
    """The last row and column with a value. An ods file writes a run of like rows or cells once, with its length."""
    row = column = rows = columns = 0
    for kind, attributes in re.findall(rb"<table:(?:covered-)?table-(row|cell)(?=[ />])([^>]*)>", sheet):
        repeated = re.search(rb'-repeated="(\d+)"', attributes)
        count = int(repeated[1]) if repeated else 1
        row, column = (row + count, 0) if kind == b"row" else (row, column + count)
        if b"value-type" in attributes:
            rows, columns = row, max(columns, column)
    return rows, columns


def _workbook(path: Path, wanted: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    if zipfile.is_zipfile(path):
        _check_packed_size(path)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    names = workbook.sheet_names
    if wanted and wanted not in names:
        raise InputError(
            f"{path.name}: has no sheet '{wanted}'.{suggestion(wanted, names)} It has: {', '.join(names)}."
        )
    sheets = []
    for name in [wanted] if wanted else names:
        sheet = workbook.get_sheet_by_name(name)
        _check_size(path, sheet.total_height, sheet.total_width)
        rows = [[tidy(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        sheets.append(Sheet(name, rows, merged=list(sheet.merged_cell_ranges or [])))
    return sheets


def _parquet(path: Path) -> list[Sheet]:
    from pyarrow.parquet import ParquetFile

    with ParquetFile(path) as file:
        _check_size(path, file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
    return [sheet_of_columns(table.column_names, [column.to_pylist() for column in table.columns])]


def sheet_of_columns(headers: list[str], columns: list[list[Any]]) -> Sheet:
    return Sheet("", [[tidy(cell) for cell in row] for row in [headers, *zip(*columns, strict=True)]])
