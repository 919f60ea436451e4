"""What a run must produce, and the stamps that tell Snakemake what has changed.

A stamp is a small file of checksums, rewritten only when one of them changes. Rules depend on stamps rather than on
dates, so that an older file copied over a newer one, a changed formula and a new release all trigger their reruns.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from beamproof.basics.errors import InputError
from beamproof.basics.files import checksum, write_text
from beamproof.papers.paper import bundled_datasets
from beamproof.pipeline import publish
from beamproof.reading.description import DESCRIPTION_SUFFIXES, description_path
from beamproof.study.folder import PACKAGE, POOL, TRAINING, Study
from beamproof.study.layout import visible_files

# The code that each step runs, beyond that of the steps before it.
CODE = {
    "ingest": "basics/* vocabulary/**/* methods/mechanics.py reading/**/* screening/* study/* pipeline/*",
    "evaluate": "methods/**/* analysis/evaluation.py analysis/scope.py analysis/slips.py analysis/rows.py "
    "analysis/tables.py",
    "analyse": "statistics/* analysis/**/* papers/**/*",
    "audit": "methods/**/* analysis/* papers/**/*",
    "report": "report/**/* papers/**/*",
}


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:24]


def checksums(paths: Iterable[Path | None]) -> list[tuple[str, str]]:
    return [(path.name, checksum(path)) for path in paths if path and path.is_file()]


@cache
def code_digest(step: str) -> str:
    paths = [path for pattern in CODE[step].split() for path in sorted(PACKAGE.glob(pattern))]
    return digest(checksums(path for path in paths if path.suffix != ".pyc"))


def key_of(name: str) -> str:
    """A dataset's name in a form that is safe in a path, a wildcard and a command line."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,40}", name):
        return name
    return re.sub(r"[^A-Za-z0-9]", "", name)[:20] + "x" + digest(name)[:8]


def tables_by_key(study: Study) -> dict[str, Path]:
    return {key_of(name): path for name, path in study.tables().items()}


def audited(keys: Iterable[str]) -> list[str]:
    return [key for key in keys if key in bundled_datasets()]


def results(study: Study) -> list[str]:
    """The folders of result tables, within data/processed. A job that would have nothing to do is not started."""
    keys = tables_by_key(study)
    needed = {
        f"{POOL}/judging": True,
        f"{POOL}/comparing": len(keys) > 1,
        f"{POOL}/refitting": len(keys) > 1 or bool(study.settings.fits),
        "audit": bool(audited(keys)),
    }
    return [*(f"datasets/{key}/analysis" for key in keys), *(folder for folder in needed if needed[folder])]


@cache
def _lock(folder: Path) -> FileLock:
    """The system frees it when the process ends, however it ends, so no run ever needs unlocking."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "run.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"Another run is in progress in {folder.parents[1]}. Wait for it to end, or stop it."
        ) from None
    return lock


def prepare(study: Study) -> bool:
    """Take the study's lock and bring the stamps up to date. Says whether there is work to do."""
    _lock(study.require().processed.resolve())
    try:
        stamps = _stamps(study)
    except InputError as error:
        publish.mark_out_of_date(study, str(error))
        raise
    paths = {study.processed / "stamps" / name: content for name, content in stamps.items()}
    changed = [path for path in paths if not path.is_file() or path.read_bytes() != paths[path].encode()]
    for path in changed:
        write_text(path, paths[path])
    if not publish.reports_are_intact(study):
        (study.processed / publish.PUBLISHED).unlink(missing_ok=True)
    return bool(changed) or not (study.processed / publish.PUBLISHED).exists()


def _stamps(study: Study) -> dict[str, str]:
    settings, tables = study.settings, tables_by_key(study)
    descriptions = checksums(path for path in visible_files(study.raw) if path.suffix in DESCRIPTION_SUFFIXES)
    method_files = checksums(study.method_files())
    unchosen = [path for path in study.all_tables().values() if path not in tables.values()]
    return {
        f"ingest-{key}": digest(code_digest("ingest"), checksums([path, description_path(path)]))
        for key, path in tables.items()
    } | {
        "evaluate": digest(code_digest("evaluate"), method_files, settings.methods),
        "analyse": digest(
            code_digest("analyse"),
            settings.model_dump(include={"subsets", "classes", "fits", "variation", "calibration", "seed"}),
        ),
        "check": digest(code_digest("evaluate"), method_files, descriptions, settings.model_dump(), list(tables)),
        "datasets": digest(list(tables)),
        "training": digest(descriptions, checksums([*unchosen, *visible_files(study.own_methods / TRAINING)])),
        "audit": digest(code_digest("audit"), checksums(visible_files(study.printed)), audited(tables)),
        "report": digest(code_digest("report"), checksums([study.settings_file, study.baseline])),
    }
