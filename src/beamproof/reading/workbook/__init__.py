"""The workbook that `init --workbook` makes, and that its user fills in. Nothing about it is guessed."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from beamproof.vocabulary.subjects import WORKBOOKS

MARK = "beamproof workbook 2: {subject}"  # in its properties and on its Guide, so that either may be lost
MARKED = re.compile(rb"beamproof workbook ([12]): ([a-z]+)")
MARKED_PARTS = ("docProps/custom.xml", "meta.xml", "xl/sharedStrings.xml", "xl/worksheets/sheet1.xml")
SEARCHED_BYTES = 2**20
MOST_PROBLEMS = 200  # that are named


def mark_in(path: Path) -> tuple[Any, ...]:
    """The number of its format and the key of its subject, or nothing for any other file."""
    found = []
    with suppress(OSError, RuntimeError, zipfile.BadZipFile):  # reading it as a table says what is wrong
        if path.suffix.lower() == ".xls":
            with path.open("rb") as file:
                found = MARKED.findall(file.read(SEARCHED_BYTES).replace(b"\0", b""))
        elif path.suffix.lower() in (".xlsx", ".xlsm", ".ods"):
            with zipfile.ZipFile(path) as archive:
                for part in set(MARKED_PARTS) & set(archive.namelist()):
                    with archive.open(part) as content:
                        found += MARKED.findall(content.read(SEARCHED_BYTES))
    marks = [(int(number), key) for number, text in found for key in WORKBOOKS if text.startswith(key.encode())]
    return min(marks, default=())
