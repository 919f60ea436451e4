"""Workbooks in xlsx, by the parts of openpyxl. Its `load_workbook` will not do: it gives either a formula or its value,
gives merged cells only with every sheet in memory, and refuses a file for an odd font or filter, as WPS writes them."""

import io
import zipfile
from pathlib import Path
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, NumberFormatList
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, REL_NS, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from beamproof.basics.errors import InputError
from beamproof.reading.files.cells import MOST_UNPACKED_BYTES, Sheet
from beamproof.reading.files.spreadsheet import ERROR, UNSTORED, Cells, Sheets, as_shown

# Excel's "Strict Open XML" is the same format under other names.
STRICT = {"spreadsheetml/main": SHEET_MAIN_NS, "officeDocument/relationships": REL_NS}


class _Archive(zipfile.ZipFile):
    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        """Programs write the names of parts with either slash, and in any letter case."""
        part = {one.filename.replace("\\", "/").lower(): one for one in self.infolist()}[name.lower()]
        if part.file_size > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES >> 20
            raise InputError(
                f"{Path(str(self.filename)).name}: unpacks to more than the limit of {limit} MB. Split it."
            )
        with super().open(part) as file:
            content = file.read()
        for strict, usual in STRICT.items():
            content = content.replace(f"http://purl.oclc.org/ooxml/{strict}".encode(), usual.encode())
        return io.BytesIO(content)


def sheets_in(path: Path) -> Sheets:
    with path.open("rb") as file:
        reader = ExcelReader(file, keep_links=False)
        reader.archive = _Archive(file)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        formats = _number_formats(reader.archive)
        for entry, link in reader.parser.find_sheets():
            sheet = Sheet(entry.name, [])
            yield sheet, _cells(reader, reader.archive.open(link.target), formats, sheet)


def _number_formats(archive: _Archive) -> dict[int, tuple[int, str]]:
    """The id and the code of the format of each style."""
    try:
        styles = fromstring(archive.read(ARC_STYLE))
    except KeyError:
        return {}
    own = [one for part in styles.iterfind("{*}numFmts") for one in NumberFormatList.from_tree(part).numFmt]
    codes = BUILTIN_FORMATS | {one.numFmtId: one.formatCode for one in own}
    ids = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/*")]
    return {style: (id, codes.get(id, "")) for style, id in enumerate(ids)}


def _cells(reader: ExcelReader, part: IO[bytes], formats: dict[int, tuple[int, str]], sheet: Sheet) -> Cells:
    parser = WorkSheetParser(part, reader.shared_strings, data_only=True)
    for _, element in iterparse(part):
        if element.tag.endswith("}mergeCell"):
            left, top, right, bottom = range_boundaries(element.get("ref"))
            sheet.merged.append(((top - 1, left - 1), (bottom - 1, right - 1)))
        if element.tag != ROW_TAG:
            continue
        for source, cell in zip(element, parser.parse_row(element)[1], strict=True):
            place = cell["row"] - 1, cell["column"] - 1
            value, kind, formula = cell["value"], cell["data_type"], source.findtext(FORMULA_TAG)
            if formula:
                sheet.formulas[place] = formula
            if value is None and formula is not None and kind != "str":  # else it gave an empty text
                yield place, UNSTORED
            elif kind == "e":
                yield place, ERROR
            elif value is not None and kind == "n":
                yield place, as_shown(value, *formats.get(cell["style_id"], (0, "")), reader.wb.epoch)
            elif value not in (None, ""):
                yield place, unescape(value) if kind == "s" else value
        element.clear()
