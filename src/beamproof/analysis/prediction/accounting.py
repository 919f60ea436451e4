"""Results far from every method, and what became of every row of a file."""

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.tables.rows import AccountingRow
from beamproof.analysis.tables.storing import Tables
from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import EXCLUDED, FLAGGED, LOWER_BOUND, SKIPPED, Dataset, Finding

FAR_OFF = later(
    "{quantity} is {low:.2f} to {high:.2f} times the predictions of {n} method(s); check the row against its source. "
    "It stays in the statistics"
)
FAR = 2.0
FEWEST_FOR_MEDIAN = 8


def far_from_every_method(dataset: Dataset, predictions: pd.DataFrame) -> list[Finding]:
    """Off by a factor of two, on one side, from what each method usually gives on this dataset; or from every
    prediction itself, as long as the method that scatters least agrees. Outside every range, that is no news."""
    findings = []
    for quantity, part in counted(predictions).groupby("quantity"):
        logs = np.log(part.pivot(index=["row", "specimen"], columns="method", values="ratio"))
        if dataset.quantities[str(quantity)].kind.is_curve:  # its first readings are too small to mean much
            beams = dataset.specimens.set_index("row")["identity"][logs.index.get_level_values("row")]
            logs = logs.groupby(beams.to_numpy()).transform("median").where(logs.notna())
        centred = logs - logs.median().where(logs.count() >= FEWEST_FOR_MEDIAN, 0)
        steadiest = centred[centred.abs().median().idxmin()]

        def beyond(values: pd.DataFrame) -> pd.Series:
            return (values.min(axis=1) > np.log(FAR)) | (values.max(axis=1) < -np.log(FAR))

        far = beyond(centred) | (beyond(logs) & (steadiest.abs() > np.log(FAR)))
        far &= logs.index.get_level_values("row").isin(part.loc[part["status"] == "ok", "row"])
        for (row, specimen), ratios in np.exp(logs[far]).iterrows():
            detail = Note(FAR_OFF, quantity=quantity, low=ratios.min(), high=ratios.max(), n=ratios.count())
            findings.append(Finding(specimen, row, "far_from_every_method", FLAGGED, detail))
    return findings


def account(dataset: Dataset, predictions: pd.DataFrame) -> Tables:
    screening = dataset.screening(far_from_every_method(dataset, predictions))
    # A row may have several reasons to be excluded. The first one counts it.
    excluded = screening[screening["action"] == EXCLUDED].drop_duplicates("row")["check"]
    kept = dataset.specimens[dataset.specimens["excluded"] == ""]
    skipped = int((screening["action"] == SKIPPED).sum()) + dataset.provenance.steps_passed_over
    row = AccountingRow(
        dataset=dataset.name,
        rows=len(dataset.specimens) + skipped,
        not_specimens=skipped,
        impossible=excluded.isin(["impossible_value", "after_peak", "load_step"]).sum(),
        repeats=(excluded == "repeat").sum(),
        by_description=(excluded == "description").sum(),
        specimens=len(kept),
        lower_bounds=kept["row"].isin(screening.loc[screening["action"] == LOWER_BOUND, "row"]).sum(),
        flagged=kept["row"].isin(screening.loc[screening["action"] == FLAGGED, "row"]).sum(),
    )
    return {"screening": screening, "accounting": AccountingRow.frame([row])}
