"""Put the finished reports in place, all or none, and say so when they are out of date."""

import json
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from beamproof.basics.files import checksum, write_text
from beamproof.study.layout import Layout

PUBLISHED = "published"
OUT_OF_DATE = "OUT_OF_DATE.txt"
MANIFEST = ".manifest.json"  # our files in reports/, so that the user's own are never touched


def _manifest(study: Layout) -> dict[str, str]:
    try:
        return dict(json.loads((study.reports / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def reports_are_intact(study: Layout) -> bool:
    files = {study.reports / name: digest for name, digest in _manifest(study).items()}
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


def publish(study: Layout, files: dict[str, Path]) -> None:
    """Copy first and rename last: a full disk stops the copying, and a refused rename is rolled back."""
    new, old = study.reports / ".new", study.reports / ".old"
    manifest = {name: checksum(source) for name, source in files.items()}
    obsolete = [
        name
        for name in _manifest(study)
        if name not in files and ".." not in Path(name).parts and not Path(name).is_absolute()
    ]
    moved: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
        moved.append((source, target))

    try:
        for name, source in files.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, new / name)
        write_text(new / MANIFEST, json.dumps(manifest, indent=0))
        for name in [*obsolete, *files, MANIFEST]:
            if (study.reports / name).is_file():
                move(study.reports / name, old / name)
            if name not in obsolete:
                move(new / name, study.reports / name)
    except OSError:
        for source, target in reversed(moved):
            target.replace(source)
        raise
    finally:
        shutil.rmtree(new, ignore_errors=True)
    shutil.rmtree(old, ignore_errors=True)
    (study.reports / OUT_OF_DATE).unlink(missing_ok=True)
