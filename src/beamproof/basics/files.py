"""Decoding, checksums and all-or-nothing writes."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import chardet

from beamproof.basics.errors import InputError

ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030", "cp1252")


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


def decode(path: Path, encoding: str = "") -> tuple[str, str]:
    """The text of a file, and the encoding that it was read in."""
    data = path.read_bytes()
    if not encoding:
        detected = chardet.detect(data, include_encodings=ENCODINGS, max_bytes=len(data) + 1, compat_names=False)
        encoding = detected["encoding"] or "utf-8"
    try:
        return data.decode(encoding), encoding
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path.name}: cannot be read as {encoding} ({error}). Save it as UTF-8.") from None
