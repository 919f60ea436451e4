"""Put each finished product in place, whole or not at all, and name those that are out of date."""

import json
import shutil
import sys
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock

from beamproof.basics.files import checksum, write_text
from beamproof.study.layout import Layout

OUT_OF_DATE = "OUT_OF_DATE.txt"
MANIFEST = ".manifest.json"  # our files in reports/, so that the user's own are never touched
# By its rule, what each product is in reports/.
PRODUCTS = {
    "docx": ("report.docx",),
    "pdf": ("report.pdf",),
    "html": ("report.html",),
    "tables": ("tables",),
    "figures": ("figures",),
    "latex": ("latex", "references.bib"),
}
UNFINISHED = "A run was started and has not finished."
NOT_ASKED_FOR = "The last run did not ask for them. 'beamproof run' renews them all."


def _stored(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _files_of(product: str, folder: Path) -> dict[str, str]:
    """With their checksums."""
    manifest = _stored(folder / MANIFEST)
    return {name: digest for name, digest in manifest.items() if name.partition("/")[0] in PRODUCTS[product]}


def _shows(study: Layout, product: str, state: str | None) -> bool:
    """Whether it was published for this state of the study."""
    return _stored(study.processed / "published.json").get(product) == [state or "?", _files_of(product, study.reports)]


def is_in_place(study: Layout, product: str, state: str | None) -> bool:
    files = {study.reports / name: digest for name, digest in _files_of(product, study.reports).items()}
    return _shows(study, product, state) and all(path.is_file() and checksum(path) == files[path] for path in files)


def outdated(study: Layout, state: str | None) -> list[str]:
    there = [product for product in PRODUCTS if _files_of(product, study.reports)]
    return [name for product in there if not _shows(study, product, state) for name in PRODUCTS[product]]


def mark_out_of_date(study: Layout, state: str | None, cause: str) -> None:
    """The note goes when nothing is."""
    with suppress(OSError):  # the cause may be that nothing can be written
        if names := outdated(study, state):
            text = f"These are from an earlier run, and may not show the study as it is now: {', '.join(names)}."
            write_text(study.reports / OUT_OF_DATE, f"\ufeff{text}\n\n{cause}\n")
        else:
            (study.reports / OUT_OF_DATE).unlink(missing_ok=True)


def forget_errors(study: Layout) -> None:
    shutil.rmtree(study.processed / "errors", ignore_errors=True)


def note_error(study: Layout, log: str, message: str) -> None:
    try:
        write_text(study.processed / "errors" / f"{Path(log).stem}.txt", message)
    except OSError:
        print(message, file=sys.stderr)


def errors(study: Layout) -> str:
    """What the failed steps of the last run said."""
    messages = [path.read_text(encoding="utf-8") for path in sorted((study.processed / "errors").glob("*.txt"))]
    # The check of the study says all that is wrong with a workbook, and other steps each a part of that.
    return "\n".join(one for one in dict.fromkeys(messages) if not any(one in other != one for other in messages))


def publish(study: Layout, product: str, files: dict[str, Path], state: str | None) -> dict[str, str]:
    """A file in the way that no run wrote is the user's work. The result gives the new name of each."""
    with FileLock(study.processed / "publish.lock"):  # the products share the manifest and the note
        kept = _swap_in(study, product, files)
        record = {product: [state, _files_of(product, study.reports)]}
        write_text(study.processed / "published.json", json.dumps(_stored(study.processed / "published.json") | record))
        mark_out_of_date(study, state, UNFINISHED)
    return kept


def _swap_in(study: Layout, product: str, files: dict[str, Path]) -> dict[str, str]:
    """Copy first and rename last: a full disk stops the copying, and a refused rename is rolled back."""
    new, old = study.reports / f".new-{product}", study.reports / f".old-{product}"
    earlier = _files_of(product, study.reports)
    others = {name: digest for name, digest in _stored(study.reports / MANIFEST).items() if name not in earlier}
    manifest = others | {name: checksum(source) for name, source in files.items()}
    ours = {*earlier.items(), *_files_of(product, new).items()}  # the second, if a run was killed just here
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
        write_text(new / MANIFEST, json.dumps(manifest, indent=0, sort_keys=True))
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
    return kept


def _free_name(study: Layout, name: str) -> str:
    path, day = PurePosixPath(name), date.fromtimestamp((study.reports / name).stat().st_mtime)
    names = (path.with_stem(f"{path.stem} (edited {day}{f', {n}' if n > 1 else ''})") for n in count(1))
    return next(str(one) for one in names if not (study.reports / one).exists())
