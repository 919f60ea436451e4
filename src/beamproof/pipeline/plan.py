"""Where a run keeps its results.

Each folder is named by a stamp: a checksum of all that its results can depend on. So a result that exists is current,
whatever failed or was edited in between, and no decision rests on a file's date. `planning` makes the stamps.
"""

import json
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from beamproof.basics.errors import InputError
from beamproof.basics.files import checksum, keep_only, write_text
from beamproof.study.layout import Layout

CHANGED = "changed while the run lasted, so it stopped. Run it again."


def state_of_inputs(study: Layout) -> dict[str, list[int]]:
    """By size and date, which also show an edit that was undone."""
    states = {path.relative_to(study.folder).as_posix(): path.stat() for path in study.inputs()}
    return {name: [state.st_size, state.st_mtime_ns] for name, state in states.items()}


@dataclass(frozen=True)
class Plan:
    """Its paths start at the study's folder, in which every job runs."""

    tables: dict[str, str]  # the file of each dataset, by its key, which ends in the stamp of its reading
    program_stamp: str
    methods_stamp: str
    study_stamp: str
    files_stamp: str  # the same, but also from one run to the next where the user has code
    audited: list[str]  # the keys of the papers' datasets
    has_own_code: bool
    may_fit: bool  # a formula to the pool, so that the predictions for one dataset depend on all
    inputs: dict[str, list[int]]

    def specimens(self, key: str) -> Path:
        return Layout().processed / "datasets" / key / "specimens.parquet"

    def evaluated(self, key: str) -> Path:
        return self.specimens(key).with_name(self.methods_stamp)

    @property
    def whole(self) -> Path:
        return Layout().processed / "all" / self.study_stamp

    @property
    def pools(self) -> Path:
        return self.whole / "pools"

    @property
    def fits(self) -> Path:
        return self.whole / "fits"

    @property
    def verdicts(self) -> Path:
        return self.whole / "verdicts"

    @property
    def evidence(self) -> Path:
        return self.whole / "evidence"

    @property
    def answer(self) -> Path:
        return self.whole / "answer.txt"

    @property
    def messages(self) -> Path:
        return self.whole / "messages.txt"

    @property
    def news(self) -> Path:
        return self.whole / "news.txt"

    def take_news(self, study: Layout) -> str:
        """What has changed since the last run is told once, and what has since the baseline each time."""
        path = study.folder / self.news
        text = path.read_text(encoding="utf-8") if path.is_file() else ""
        if text and not study.baseline.is_file():
            write_text(path, "")
        return text

    @property
    def report(self) -> Path:
        return self.whole / "report"

    @property
    def for_predict(self) -> Path:
        return self.whole / f"predict-{self.files_stamp}"

    def published(self, product: str) -> Path:
        """An empty file that says so."""
        return self.whole / f"published-{product}"

    @property
    def cache(self) -> Path:
        """For what is named by a checksum of its own content: figures, equations, and a method's statistics."""
        return Layout().processed / "cache" / self.program_stamp

    @property
    def results(self) -> list[Path]:
        """The folders of result tables."""
        accounts = [self.evaluated(key) / "accounts" for key in self.tables]
        return [*accounts, self.verdicts, self.evidence, *([self.whole / "audit"] if self.audited else [])]

    def state(self, study: Layout) -> str | None:
        """What the study is now, to tell which reports show it; None if that is not known. The files that a user's
        code reads show only in what it gives."""
        given = [*(self.evaluated(key) / "predictions.parquet" for key in self.tables), self.answer]
        paths = [study.folder / path for path in given] if self.has_own_code else []
        if self.inputs != state_of_inputs(study) or not all(path.is_file() for path in paths):
            return None
        return " ".join([self.files_stamp, *map(checksum, paths)])

    def save(self, study: Layout) -> None:
        write_text(study.processed / "plan.json", json.dumps(asdict(self)))

    @classmethod
    def load(cls, study: Layout) -> Self:
        return cls(**json.loads((study.processed / "plan.json").read_bytes()))

    def check_inputs(self) -> None:
        """A job that may have read other files than the stamps stand for must leave no result."""
        now = state_of_inputs(Layout())
        if changed := [name for name in self.inputs | now if self.inputs.get(name) != now.get(name)]:
            raise InputError(f"{', '.join(changed)} {CHANGED}")

    def clear_earlier_runs(self) -> None:
        for name in ("logs", "tables"):
            shutil.rmtree(Layout().processed / name, ignore_errors=True)
        (Layout().processed / "pool.parquet").unlink(missing_ok=True)
        keep_only(Layout().processed / "datasets", set(self.tables))
        for key in self.tables:
            keep_only(self.specimens(key).parent, {self.specimens(key).name, self.methods_stamp})
        for folder in (self.whole, self.cache):
            keep_only(folder.parent, {folder.name})
