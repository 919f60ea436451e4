"""What the earlier steps of a run have stored, as the later ones read it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from beamproof.analysis.fitting.trained import with_trained
from beamproof.analysis.memory import StoredMemory
from beamproof.analysis.pool.pooling import Parts
from beamproof.analysis.pool.study_pools import Pools, load_pools
from beamproof.analysis.pool.tested import Tested, tested_in
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.analysis.prediction.slips import SAME
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables import storing
from beamproof.analysis.tables.assembling import assembled
from beamproof.analysis.tables.storing import Tables
from beamproof.basics.errors import InputError
from beamproof.basics.frames import load_table
from beamproof.methods.base import Method
from beamproof.methods.catalogue import runs_users_code
from beamproof.pipeline.plan import CHANGED, Plan
from beamproof.reading.dataset import Dataset
from beamproof.study.folder import Study

if TYPE_CHECKING:
    from beamproof.analysis.changes.since import Since


class StoredRun:
    """A worker keeps one for all its jobs of a run, so it reads each file and trains each method once."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self.plan = study, plan
        self._datasets: dict[str, Dataset] = {}
        self._trained: dict[str, Method] = {}

    def dataset(self, key: str) -> Dataset:
        if key not in self._datasets:
            self._datasets[key] = Dataset.load(self.study.folder / self.plan.specimens(key))
        return self._datasets[key]

    def part(self, key: str) -> tuple[Dataset, pd.DataFrame]:
        return self.dataset(key), load_table(self.study.folder / self.plan.evaluated(key) / "predictions.parquet")[0]

    @cached_property
    def datasets(self) -> list[Dataset]:
        return list(map(self.dataset, self.plan.tables))

    @cached_property
    def evaluated(self) -> Parts:
        return list(map(self.part, self.plan.tables))

    @cached_property
    def pools(self) -> Pools:
        return load_pools(self.study.folder / self.plan.pools, self.datasets)

    @cached_property
    def tested(self) -> dict[str, Tested]:
        return tested_in(self.pools, self.evaluated)

    @cached_property
    def verdicts(self) -> Tables:
        return storing.load(self.study.folder / self.plan.verdicts)

    @cached_property
    def judged(self) -> dict[str, Tested]:
        """As `tested`, with the held-out predictions."""
        return {quantity: one.judged_by(self.verdicts) for quantity, one in self.tested.items()}

    def begin_job(self) -> None:
        """Each job runs the user's files anew, as a process of its own would, and so sees an edit of what they read."""
        self.study = Study(self.study.folder)
        vars(self).pop("setup", None)

    @cached_property
    def setup(self) -> StudySetup:
        from beamproof.papers.additions import setup_with_papers

        methods = with_trained(self.study.methods | self._trained, self.study, of_the_run=lambda: self.pools)
        self._trained = {id: method for id, method in methods.items() if method.origin.fit}
        return setup_with_papers(methods, self.study.settings)

    @contextmanager
    def remembering(self, job: str) -> Iterator[StudySetup]:
        memory = StoredMemory(self.plan.cache / f"{job}.json", self.setup.tables)
        yield replace(self.setup, memory=memory)
        self.plan.check_inputs()
        memory.save()

    def tables(self, folders: list[Path]) -> Tables:
        stored = storing.merge(storing.load(self.study.folder / folder) for folder in folders)
        return assembled(stored, self.tested, self.setup)

    def all_tables(self) -> tuple[Tables, "Since | None"]:
        """With what has changed since the baseline, if there is one."""
        tables = self.tables(self.plan.results)
        if not self.study.baseline.is_file():
            return tables, None
        from beamproof.analysis.changes import recording, since, state
        from beamproof.analysis.changes.tables import tables_of

        before, results = state.load(self.study.baseline), (self.datasets, self.judged, tables, self.setup)
        found = since.Since(before, recording.state_of(*results), *results)
        return tables | tables_of(found), found

    def check_own_methods(self) -> None:
        """Which files a formula reads cannot be known, but an edit of one during the run shows in its predictions."""
        for dataset, predictions in self.evaluated if self.plan.has_own_code else ():
            for method in [method for method in self.setup.methods.values() if runs_users_code(method)]:
                before = predictions.loc[predictions["method"] == method.id, "predicted"]
                now = evaluate(dataset, [method])[0]["predicted"]
                if len(now) != len(before) or not np.allclose(now, before, rtol=SAME, atol=0, equal_nan=True):
                    raise InputError(f"The results of {method.id}, or a file that it reads, {CHANGED}")
