"""Decoding, checksums and all-or-nothing writes."""

import codecs
import hashlib
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from beamproof.basics.errors import InputError

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path, for a file or a folder, that takes the place of `path` only once it is written whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{os.getpid()}.partial.{path.name}")
    _remove(temporary)
    try:
        yield temporary
        if temporary.is_dir():
            _remove(path)
        temporary.replace(path)
    finally:
        _remove(temporary)


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode("utf-8"))


def keep_only(folder: Path, names: set[str]) -> None:
    for path in folder.glob("*"):
        if path.name not in names:
            _remove(path)


def copy_new(contents: dict[Path, bytes]) -> None:
    """Write files that do not exist yet: all of them, or none."""
    written: list[Path] = []
    try:
        for path, content in contents.items():
            if path.exists():
                raise InputError(f"{path} exists, and nothing is overwritten.")
            with replacing(path) as temporary:
                temporary.write_bytes(content)
            written.append(path)
    except BaseException:
        for path in written:
            path.unlink()
        raise


def decode(path: Path, encoding: str | None = None) -> tuple[str, str]:
    """The text of a file, and the encoding that it was read in."""
    data = path.read_bytes()
    marked = next((name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _detect(data)
    try:
        if encoding:
            return data.decode(encoding), encoding
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path.name}: cannot be read as {encoding} ({error}). Save it as UTF-8.") from None
    raise InputError(
        f"{path.name}: this is not text in UTF-8, UTF-16, GBK or Windows-1252. Save it as 'CSV UTF-8' or xlsx, "
        "or state its encoding ('encoding:' in the description, or --encoding)."
    )


def _detect(data: bytes) -> str | None:
    if data[:4000].count(0) > len(data[:4000]) / 5:
        return "utf-16-le" if data[1:4000:2].count(0) > data[:4000:2].count(0) else "utf-16-be"
    if _decodes(data, "utf-8"):
        return "utf-8"
    if _decodes(data, "gb18030") and _is_everyday_chinese(data.decode("gb18030")):
        return "gb18030"
    # Western text has its accented letters in ones and twos. Longer runs, the lead bytes of Shift JIS, and
    # pieces of UTF-8 all show something else.
    if _decodes(data, "cp1252") and not re.search(rb"[\xa1-\xff]{4}|([\x81-\x90].){2}|[\xc2\xc3][\x80-\xbf]", data):
        return "cp1252"
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _is_everyday_chinese(text: str) -> bool:
    """Western bytes often decode as GBK too, but then to rare characters."""
    codes = [character.encode("gb2312", "ignore") for character in re.findall(r"[^\x00-\x7f]", text)]
    everyday = sum(len(code) == 2 and code[0] <= 0xD7 for code in codes)
    return everyday >= len(codes) / 2
