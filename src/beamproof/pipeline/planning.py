"""What each result of a run depends on. This is the only place that says so, and it names no module or setting."""

import ast
import hashlib
import json
import re
import sys
import uuid
from collections.abc import Iterable
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from filelock import FileLock, Timeout

from beamproof.basics.errors import InputError
from beamproof.basics.files import checksum, decode
from beamproof.papers.paper import bundled_datasets
from beamproof.pipeline import publish
from beamproof.pipeline.plan import Plan, state_of_inputs
from beamproof.reading.description import description_path
from beamproof.study.folder import BUNDLED, PACKAGE, Study


def prepare(study: Study) -> Plan:
    """Take the study's lock, and plan its run."""
    _lock(study.require().processed.resolve())
    publish.forget_errors(study)
    try:
        plan = _plan(study)
    except InputError as error:
        publish.mark_out_of_date(study, None, str(error))
        raise
    plan.save(study)
    state = plan.state(study)
    for product in publish.PRODUCTS:
        if not publish.is_in_place(study, product, state):
            (study.folder / plan.published(product)).unlink(missing_ok=True)
    if not study.last_state.is_file():
        (study.folder / plan.news).unlink(missing_ok=True)
    if not publish.outdated(study, state):  # an earlier fault may have been undone
        publish.mark_out_of_date(study, state, "")
    return plan


def left_for_predict(study: Study) -> Path | None:
    """By the last run, if neither the study nor the program has changed since."""
    return next(study.processed.glob(f"all/*/predict-{_files_stamp(study)}"), None)


def _files_stamp(study: Study) -> str:
    return _stamp(_program(), list(state_of_inputs(study)), _checksums(study.inputs()))


def _plan(study: Study) -> Plan:
    inputs = state_of_inputs(study)  # before any is read, so that no edit can slip in between
    program, files, tables = _program(), _files_stamp(study), study.tables()
    keys = {
        name: f"{_plain(name)}-{_stamp(program, _checksums([path, description_path(path)]))}"
        for name, path in tables.items()
    }
    # A user's code can read any file, in ways that nothing can watch. So what it gives is kept for one run only.
    has_own_code = any(map(_holds_code, study.method_files()))
    may_fit = has_own_code or any(formula.fit for formula in study.settings.formulas.values())
    typed = [study.raw / workbook.file for workbook in study.workbooks]
    methods = _stamp(
        program,
        _checksums([study.settings_file, *typed]),
        keys if may_fit else "",
        uuid.uuid4().hex if has_own_code else "",
    )
    audited = [key for name, key in keys.items() if name in bundled_datasets()]
    return Plan(
        tables={keys[name]: path.name for name, path in tables.items()},
        program_stamp=program,
        methods_stamp=methods,
        study_stamp=_stamp(methods, files),
        files_stamp=files,
        audited=audited,
        has_own_code=has_own_code,
        may_fit=may_fit,
        inputs=inputs,
    )


@cache
def _program() -> str:
    """Every file of beamproof, and the versions of Python and of every installed library."""
    files = {*PACKAGE.rglob("*"), *(BUNDLED / "workflow").rglob("*"), *(BUNDLED / "data/raw/printed").rglob("*")}
    files |= {BUNDLED / "data/raw" / (name + suffix) for name in bundled_datasets() for suffix in (".csv", ".yaml")}
    libraries = {one.read_text("METADATA") or one.read_text("PKG-INFO") or "" for one in distributions()}
    own = _checksums(sorted(path for path in files if "__pycache__" not in path.parts))
    return _stamp(own, sys.version, sorted(libraries))


def _stamp(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]  # short, since Windows limits a path's length


def _checksums(paths: Iterable[Path | None]) -> list[tuple[str, str]]:
    return [(path.name, checksum(path)) for path in paths if path and path.is_file()]


def _plain(name: str) -> str:
    """What is safe of a dataset's name in a path, a wildcard and a command line."""
    return re.sub(r"[^A-Za-z0-9_]", "", name)[:20] or "table"


def _holds_code(path: Path) -> bool:
    """A new study's example has comments only."""
    try:
        return bool(ast.parse(decode(path)[0]).body)
    except (SyntaxError, ValueError):  # the step that loads it says where
        return True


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
