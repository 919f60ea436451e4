"""What a run leaves behind for `predict`: the pooled tests with their fair ratios, and the verdicts on them."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.tables import storing as tables
from beamproof.analysis.tables.verdict_rows import CalibrationRow, OverviewRow, TrainingRow
from beamproof.analysis.tables.words import EVERY_RATIO
from beamproof.basics.frames import load_table
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import Quantity

KEPT = ["method", "position", "predicted", "ratio", "status", "quantity", "seen"]


def save_for_predict(tested: Mapping[str, Tested], results: tables.Tables, folder: Path) -> None:
    factors = results[CalibrationRow.TABLE]
    stored = {kind.TABLE: results[kind.TABLE] for kind in (OverviewRow, TrainingRow)}
    stored[CalibrationRow.TABLE] = factors[(factors["dataset"] == POOL) & (factors["load_ratio"] == EVERY_RATIO)]
    for number, sample in enumerate(one.for_design for one in tested.values()):
        stored[f"tests-{number}"] = sample.specimens.loc[:, sample.specimens.dtypes != "object"]  # without the notes
        stored[f"ratios-{number}"] = counted(sample.predictions)[KEPT]
    stored["quantities"] = pd.DataFrame({"quantity": pd.Series(list(tested), dtype="str")})
    tables.save(stored, folder)


class Evidence(NamedTuple):
    folder: Path
    quantities: dict[str, Quantity]

    def table(self, name: str) -> pd.DataFrame:
        return load_table(self.folder / f"{name}.parquet")[0]

    def sample(self, quantity: str) -> Sample | None:
        tested = self.table("quantities")["quantity"].tolist()
        if quantity not in tested:
            return None
        number = tested.index(quantity)
        return Sample(POOL, self.table(f"tests-{number}"), self.table(f"ratios-{number}"), self.quantities)
