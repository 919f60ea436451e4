"""The files that `add` copied a study's tables from, so that a later change of one does not go unnoticed."""

import json
import os
from contextlib import suppress
from pathlib import Path

from beamproof.basics.files import checksum, write_text

RECORD = ".originals.json"  # in data/raw: for each table its original's path, and the checksum that both had


def _recorded(raw: Path) -> dict[str, list[str]]:
    try:
        return dict(json.loads((raw / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def record_original(table: Path, original: Path) -> None:
    """A path within the study is kept relative, so that it moves with the study."""
    study, place = Path(os.path.abspath(table)).parents[2], Path(os.path.abspath(original))  # noqa: PTH100
    place = place.relative_to(study) if place.is_relative_to(study) else place
    entries = _recorded(table.parent) | {table.name: [place.as_posix(), checksum(table)]}
    write_text(table.parent / RECORD, json.dumps(entries, ensure_ascii=False, indent=1))


def changed_original(table: Path) -> Path | None:
    """The original of a study's table, if it holds changes that the table does not."""
    if table.absolute().parent.parts[-2:] != ("data", "raw"):
        return None
    # Without a record, a newer file of the same name in the study's folder is taken for it.
    place, as_added = _recorded(table.parent).get(table.name, (table.name, ""))
    original = table.absolute().parents[2] / place
    with suppress(OSError):  # it may be gone, or on another computer
        is_newer = bool(as_added) or original.stat().st_mtime > table.stat().st_mtime
        if is_newer and checksum(original) not in (as_added, checksum(table)):
            return original
    return None
