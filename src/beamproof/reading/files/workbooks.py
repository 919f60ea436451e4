"""Workbooks in xlsx and ods. The library fills the whole rectangle of a sheet with cells, so it gets a copy without
the stray ones, and with only the top of the large sheets that are not wanted."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

from beamproof.basics.errors import InputError
from beamproof.reading.files.cells import (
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
XLSX_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?row\b(?P<row>[^>]*)>|<(?P<tag>(?:\w+:)?c)\b(?P<cell>[^>]*?)(?:/>|>(?P<content>.*?)</(?P=tag)>)",
    re.DOTALL,
)
XLSX_ADDRESS, XLSX_STYLE = re.compile(rb"""\sr=["']([A-Za-z]*)(\d+)["']"""), re.compile(rb"""\ss=["'](\d+)""")
XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f(?=[ >/])[^>]*>([^<]*)")
XLSX_VALUE = re.compile(rb"<(\w+:)?v\b[^>/]*>[^<]|<(\w+:)?is[ >]")
XLSX_GIVES_TEXT = re.compile(rb"""\st=["']str""")  # which may be empty
XLSX_ERROR = re.compile(rb"""\st=["']e["']""")
XLSX_ROW_END = re.compile(rb".*</(\w+:)?row>", re.DOTALL)
ODS_PART = re.compile(rb"<table:(?:covered-)?table-(row|cell)(?=[ />])([^>]*)>")
NOT_NEEDED = re.compile(r"calcchain|pivotcache|drawings/|charts/|externallinks/|worksheets/[^/]+\.xml$")
BUILT_IN_PERCENT_FORMATS = ("9", "10")


@dataclass
class Trimmed:
    """What trimming found out about a sheet."""

    is_whole: bool = True
    strays: list[Place] = field(default_factory=list)
    percent: list[Place] = field(default_factory=list)
    unstored: list[Place] = field(default_factory=list)
    errors: list[Place] = field(default_factory=list)
    formulas: dict[Place, bytes] = field(default_factory=dict)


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
                errors=about.errors,
                formulas=about.formulas,
            )
        )
    return sheets


def _trimmed_copy(path: Path, wanted: str) -> tuple[bytes, dict[str, Trimmed]]:
    copy, trimmed = io.BytesIO(), {}
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(copy, "w") as new:
        # Programs write the names of parts with either slash, and in any letter case.
        parts = {part.replace("\\", "/").lower(): part for part in archive.namelist()}

        def whole(name: str) -> bytes:
            if archive.getinfo(parts[name]).file_size > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{path.name}: unpacks to more than the limit of {MOST_UNPACKED_BYTES >> 20} MB. Split it."
                )
            return archive.read(parts[name])

        sheets = _xlsx_sheets(whole) if "xl/workbook.xml" in parts else {}
        percent_styles = _percent_styles(whole("xl/styles.xml")) if "xl/styles.xml" in parts else set()
        for name, part in parts.items():
            if name in sheets:
                about = trimmed[sheets[name]] = Trimmed()
                content = whole(name) if sheets[name] == wanted else _xlsx_top(archive, part, about)
                content = _trim_xlsx(content, percent_styles, about, path if sheets[name] == wanted else None)
            elif name == "content.xml":
                content = _trim_ods(whole(name), wanted, trimmed, path)
            elif re.search(r"\.(xml|rels)$|^mimetype$", name) and not NOT_NEEDED.search(name):
                content = whole(name)
            else:
                continue
            new.writestr(part.replace("\\", "/"), content)
    return copy.getvalue(), trimmed


def _is_too_large(filled: list[Place], about: Trimmed, wanted_in: Path | None) -> bool:
    """Whether a sheet that is not wanted must be left empty. For a wanted one, too large is an error."""
    kept = set(filled) - set(about.strays) or {(0, 0)}
    rows, columns = (max(place[axis] for place in kept) + 1 for axis in (0, 1))
    if wanted_in:
        check_size(wanted_in, rows, columns)
    return not wanted_in and rows * columns > SMALL_AREA


def _xlsx_sheets(read: Callable[[str], bytes]) -> dict[str, str]:
    """The name of the sheet in each part."""
    links = ElementTree.fromstring(read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").replace("\\", "/").lower() for link in links}
    parts = {id: posixpath.normpath(posixpath.join("/xl", target)).lstrip("/") for id, target in targets.items()}
    sheets = ElementTree.fromstring(read("xl/workbook.xml")).iterfind(".//{*}sheet")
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


def _xlsx_cells(content: bytes) -> Iterator[tuple[Place, re.Match[bytes]]]:
    """Those with any content. A row or a cell without an address follows the one before it."""
    row = column = -1
    for part in XLSX_ROW_OR_CELL.finditer(content):
        address = XLSX_ADDRESS.search(part["row"] or part["cell"] or b"")
        if not part["tag"]:
            row, column = int(address[2]) - 1 if address else row + 1, -1
            continue
        row, column = (int(address[2]) - 1, _column_index(address[1].upper())) if address else (row, column + 1)
        if part["content"]:
            yield (row, column), part


def _trim_xlsx(content: bytes, percent_styles: set[bytes], about: Trimmed, wanted_in: Path | None) -> bytes:
    content = re.sub(rb"<(\w+:)?dimension [^>]*/>", b"", content, count=1)  # the library reserves memory by it
    filled, left_out = [], set()
    for place, cell in _xlsx_cells(content):
        if formula := XLSX_FORMULA.search(cell["content"]):
            about.formulas[place] = formula[1]
        if XLSX_VALUE.search(cell["content"]):
            filled.append(place)
            about.errors += [place] if XLSX_ERROR.search(cell["cell"]) else []
        elif formula and not XLSX_GIVES_TEXT.search(cell["cell"]):
            filled.append(place)
            about.unstored.append(place)
        else:  # such as a formula that is filled down to the last row, and gives an empty text
            left_out.add(place)
        if percent_styles and (style := XLSX_STYLE.search(cell["cell"])) and style[1] in percent_styles:
            about.percent.append(place)
    about.strays = sorted(strays_among(filled))
    left_out.update(about.strays)
    if _is_too_large(filled, about, wanted_in):
        about.is_whole = False
        left_out.update(place for place in filled if max(place) >= MOST_COLUMNS)
    pieces, end = [], 0
    for place, cell in _xlsx_cells(content) if left_out else ():
        if place in left_out:  # an empty cell keeps the place of those that follow without an address
            pieces += [content[end : cell.start()], b'<%b r="%b"/>' % (cell["tag"], cell_name(place).encode())]
            end = cell.end()
    return b"".join([*pieces, content[end:]])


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
