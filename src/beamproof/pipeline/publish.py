"""Put the finished reports in place, all or none, and say so when they are out of date."""

import json
import shutil
import sys
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path, PurePosixPath

from beamproof.basics.files import checksum, write_text
from beamproof.study.layout import Layout

OUT_OF_DATE = "OUT_OF_DATE.txt"
MANIFEST = ".manifest.json"  # our files in reports/, so that the user's own are never touched


def _manifest(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def reports_are_intact(study: Layout) -> bool:
    files = {study.reports / name: digest for name, digest in _manifest(study.reports).items()}
    same = all(path.is_file() and checksum(path) == digest for path, digest in files.items())
    return bool(files) and same and not (study.reports / OUT_OF_DATE).exists()


def mark_out_of_date(study: Layout, cause: str) -> None:
    with suppress(OSError):  # the cause may be that nothing can be written
        if study.reports.is_dir():
            text = f"These reports are from an earlier run. They do not show the current data.\n\n{cause}\n"
            write_text(study.reports / OUT_OF_DATE, "\ufeff" + text)


def start(study: Layout) -> None:
    shutil.rmtree(study.processed / "errors", ignore_errors=True)
    mark_out_of_date(study, "A run was started and has not finished.")


def note_error(study: Layout, log: str, message: str) -> None:
    try:
        write_text(study.processed / "errors" / f"{Path(log).stem}.txt", message)
    except OSError:
        print(message, file=sys.stderr)


def errors(study: Layout) -> str:
    """What the failed steps of the last run said."""
    messages = [path.read_text(encoding="utf-8") for path in sorted((study.processed / "errors").glob("*.txt"))]
    return "\n".join(dict.fromkeys(messages))


def publish(study: Layout, files: dict[str, Path]) -> dict[str, str]:
    """Copy first and rename last: a full disk stops the copying, and a refused rename is rolled back.
    A file in the way that no run wrote is the user's work. The result gives the new name of each."""
    new, old = study.reports / ".new", study.reports / ".old"
    manifest = {name: checksum(source) for name, source in files.items()}
    ours = {*_manifest(study.reports).items(), *_manifest(new).items()}  # the second, if a run was killed just here
    names = {name for name, _ in ours if ".." not in Path(name).parts and not Path(name).is_absolute()} | set(files)
    there = {name: checksum(study.reports / name) for name in names if (study.reports / name).is_file()}
    changed = sorted(name for name in names if there.get(name) != manifest.get(name))
    kept = {name: _free_name(study, name) for name in changed if name in there and (name, there[name]) not in ours}
    moved: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
        moved.append((source, target))

    try:
        for name in files.keys() & changed:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(files[name], new / name)
        write_text(new / MANIFEST, json.dumps(manifest, indent=0))
        for name in changed:
            if name in there:
                move(study.reports / name, study.reports / kept[name] if name in kept else old / name)
            if name in files:
                move(new / name, study.reports / name)
        move(new / MANIFEST, study.reports / MANIFEST)
    except OSError:
        for source, target in reversed(moved):
            target.replace(source)
        raise
    finally:
        shutil.rmtree(new, ignore_errors=True)
    shutil.rmtree(old, ignore_errors=True)
    (study.reports / OUT_OF_DATE).unlink(missing_ok=True)
    return kept


def _free_name(study: Layout, name: str) -> str:
    path, day = PurePosixPath(name), date.fromtimestamp((study.reports / name).stat().st_mtime)
    names = (path.with_stem(f"{path.stem} (edited {day}{f', {n}' if n > 1 else ''})") for n in count(1))
    return next(str(one) for one in names if not (study.reports / one).exists())
