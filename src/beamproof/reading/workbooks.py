"""Workbooks in xlsx and ods. The library fills the whole rectangle of a sheet with cells, so it gets a copy without
the stray ones, and with only the top of the large sheets that are not wanted."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from functools import cache
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

from beamproof.basics.errors import InputError
from beamproof.reading.cells import (
    MOST_COLUMNS,
    MOST_UNPACKED_BYTES,
    SMALL_AREA,
    Percent,
    Place,
    Sheet,
    cell_name,
    check_size,
    shows_percent,
    strays_among,
    tidy,
)

TOP_BYTES = 2**20
XLSX_CELL = re.compile(rb'<((?:\w+:)?c) (?=[^>]*?\br="([A-Z]+)(\d+)")[^>]*(?<!/)>.*?</\1>', re.DOTALL)
XLSX_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
XLSX_VALUE = re.compile(rb'<(\w+:)?v>[^<]|<(\w+:)?is>| t="str"')  # a formula may give an empty text
XLSX_ROW_END = re.compile(rb".*</(\w+:)?row>", re.DOTALL)
ODS_PART = re.compile(rb"<table:(?:covered-)?table-(row|cell)(?=[ />])([^>]*)>")
BUILT_IN_PERCENT_FORMATS = ("9", "10")


@dataclass
class Trimmed:
    """What trimming found out about a sheet."""

    is_whole: bool = True
    strays: list[Place] = field(default_factory=list)
    percent: list[Place] = field(default_factory=list)
    unstored: list[Place] = field(default_factory=list)


def read_workbook(path: Path, wanted: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    content, trimmed = _trimmed_copy(path, wanted)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for name in workbook.sheet_names:
        sheet, about = workbook.get_sheet_by_name(name), trimmed.get(name, Trimmed())
        if name == wanted:
            check_size(path, sheet.total_height, sheet.total_width)
        rows = [[tidy(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        for row, column in about.percent:
            if row < len(rows) and column < len(rows[row]) and isinstance(rows[row][column], float | int):
                rows[row][column] = Percent(rows[row][column])
        sheets.append(
            Sheet(
                name,
                rows,
                merged=list(sheet.merged_cell_ranges or []),
                is_whole=about.is_whole,
                strays=list(map(cell_name, about.strays)),
                unstored=about.unstored,
            )
        )
    return sheets


def _trimmed_copy(path: Path, wanted: str) -> tuple[bytes, dict[str, Trimmed]]:
    copy, trimmed = io.BytesIO(), {}
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(copy, "w") as new:

        def whole(part: str) -> bytes:
            if archive.getinfo(part).file_size > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{path.name}: unpacks to more than the limit of {MOST_UNPACKED_BYTES >> 20} MB. Split it."
                )
            return archive.read(part)

        parts = [part for part in archive.namelist() if re.search(r"\.(xml|rels)$|^mimetype$", part)]
        sheets = _xlsx_sheets(archive) if "xl/workbook.xml" in parts else {}
        percent_styles = _percent_styles(whole("xl/styles.xml")) if "xl/styles.xml" in parts else set()
        for part in parts:
            if part in sheets:
                about = trimmed[sheets[part]] = Trimmed()
                content = whole(part) if sheets[part] == wanted else _xlsx_top(archive, part, about)
                content = _trim_xlsx(content, percent_styles, about, path if sheets[part] == wanted else None)
            elif part == "content.xml":
                content = _trim_ods(whole(part), wanted, trimmed, path)
            elif re.search(r"calcChain|pivotCache|drawings/|charts/|externalLinks/|worksheets/[^/]+\.xml$", part):
                continue
            else:
                content = whole(part)
            new.writestr(part, content)
    return copy.getvalue(), trimmed


def _is_too_large(filled: list[Place], about: Trimmed, wanted_in: Path | None) -> bool:
    """Whether a sheet that is not wanted must be left empty. For a wanted one, too large is an error."""
    kept = set(filled) - set(about.strays) or {(0, 0)}
    rows, columns = (max(place[axis] for place in kept) + 1 for axis in (0, 1))
    if wanted_in:
        check_size(wanted_in, rows, columns)
    return not wanted_in and rows * columns > SMALL_AREA


def _xlsx_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of the sheet in each part."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {
        parts[value]: sheet.get("name", "") for sheet in sheets for key, value in sheet.items() if key.endswith("}id")
    }


def _percent_styles(content: bytes) -> set[bytes]:
    styles = ElementTree.fromstring(content)
    formats = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind(".//{*}numFmts/*")}
    percent = [id for id, code in formats.items() if shows_percent(code)]
    return {
        str(index).encode()
        for index, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        if style.get("numFmtId") in (*BUILT_IN_PERCENT_FORMATS, *percent)
    }


def _xlsx_top(archive: zipfile.ZipFile, part: str, about: Trimmed) -> bytes:
    with archive.open(part) as file:
        content = file.read(TOP_BYTES)
    if archive.getinfo(part).file_size <= TOP_BYTES:
        return content
    about.is_whole = False
    rows = XLSX_ROW_END.match(content)
    if rows is None:
        return b"<worksheet><sheetData/></worksheet>"
    return rows[0] + b"</%bsheetData></%bworksheet>" % ((rows[1] or b"",) * 2)


@cache
def _column_index(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))) - 1


def _trim_xlsx(content: bytes, percent_styles: set[bytes], about: Trimmed, wanted_in: Path | None) -> bytes:
    def place(cell: re.Match[bytes]) -> Place:
        return int(cell[3]) - 1, _column_index(cell[2])

    filled = []
    for cell in XLSX_CELL.finditer(content):
        filled.append(place(cell))
        if XLSX_FORMULA.search(cell[0]) and not XLSX_VALUE.search(cell[0]):
            about.unstored.append(filled[-1])
        if percent_styles and (style := re.match(rb'[^>]* s="(\d+)"', cell[0])) and style[1] in percent_styles:
            about.percent.append(filled[-1])
    left_out = strays_among(filled)
    about.strays = sorted(left_out)
    if _is_too_large(filled, about, wanted_in):
        about.is_whole, left_out = False, {(row, column) for row, column in filled if max(row, column) >= MOST_COLUMNS}
    content = re.sub(rb"<(\w+:)?dimension [^>]*/>", b"", content, count=1)  # the library reserves memory by it
    return XLSX_CELL.sub(lambda cell: b"" if place(cell) in left_out else cell[0], content) if left_out else content


def _trim_ods(content: bytes, wanted: str, trimmed: dict[str, Trimmed], path: Path) -> bytes:
    """An ods file has all sheets in one part, and writes a run of like rows or cells once, with its length."""
    start, *sheets = content.split(b"<table:table ")
    for index, sheet in enumerate(sheets):
        name = unescape(re.findall(rb'table:name="([^"]*)"', sheet[:2000])[0].decode())
        about = trimmed[name] = Trimmed()
        if name != wanted and len(sheet) > TOP_BYTES and (cut := sheet.rfind(b"<table:table-row", 0, TOP_BYTES)) > 0:
            about.is_whole, sheet = False, sheet[:cut] + sheet[sheet.rindex(b"</table:table-row>") + 18 :]
        cells: dict[Place, re.Match[bytes]] = {}
        row = column = -1
        for part in ODS_PART.finditer(sheet):
            count = int(repeated[1]) if (repeated := re.search(rb'-repeated="(\d+)"', part[2])) else 1
            row, column = (row + count, -1) if part[1] == b"row" else (row, column + count)
            if b"value-type" in part[2]:
                cells[row, column] = part
            if b'"percentage"' in part[2]:
                about.percent += [(row, column - back) for back in range(count)]
        about.strays = sorted(strays_among(list(cells)))
        left_out = about.strays
        if _is_too_large(list(cells), about, path if name == wanted else None):
            about.is_whole, left_out = False, [place for place in cells if max(place) >= MOST_COLUMNS]
        for part in [cells[place] for place in reversed(left_out)]:
            end = part.end() if part[2].endswith(b"/") else sheet.index(b"table-cell>", part.end()) + 11
            sheet = sheet[: part.start()] + b"<table:table-cell/>" + sheet[end:]
        sheets[index] = sheet
    return b"<table:table ".join([start, *sheets])
