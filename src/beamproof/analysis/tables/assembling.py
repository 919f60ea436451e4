"""Put together the tables of a run's steps, for the report and for users."""

from collections.abc import Mapping

import pandas as pd

from beamproof.analysis.calibration.intervals import Theta, thetas, with_intervals
from beamproof.analysis.pool.groups import groups_of
from beamproof.analysis.pool.pooling import SERIES, Parts
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import no_predictions
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.contents import with_repeats
from beamproof.analysis.tables.specimens import by_specimen
from beamproof.analysis.tables.storing import Tables, complete
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.verdicts.having_seen import has_seen_them
from beamproof.study.folder import POOL

POOL_COLUMNS = ["quantity", "dataset", "specimen", "row", "series", "test"]


def assembled(tables: Tables, tested: Mapping[str, Tested], setup: StudySetup) -> Tables:
    """One of each kind. Where one dataset alone has tests of a quantity, its summary is also that of the pool."""
    tables = complete(tables, setup.tables)
    summary, alone = tables["summary"], [quantity for quantity, one in tested.items() if len(one.parts) == 1]
    summary = pd.concat([summary, summary[summary["quantity"].isin(alone)].assign(dataset=POOL)])
    summary = summary.sort_values(["dataset", "quantity"], key=_pool_last, kind="stable", ignore_index=True)
    return tables | {"summary": summary}


def _pool_last(column: pd.Series) -> pd.Series:
    return column.replace(POOL, "\uffff")


def all_predictions(evaluated: Parts) -> pd.DataFrame:
    return pd.concat([no_predictions(), *(table for _, table in evaluated)], ignore_index=True)


def for_users(tables: Tables, evaluated: Parts, tested: Mapping[str, Tested], setup: StudySetup) -> Tables:
    """The assembled tables, and those with a row for each specimen."""
    found, seen = list[Theta](), has_seen_them(TrainingRow.read(tables))
    for quantity, one in tested.items():
        subject = setup.subject(quantity, one.pool.quantities)
        found += thetas(one.for_design, groups_of(one.published, subject, quantity), subject.inputs, seen)
    predictions = [with_intervals(dataset, table, found, setup) for dataset, table in evaluated]
    empty = no_predictions().assign(interval_low=0.0, interval_high=0.0, interval_from="")
    pools = [_pooled_rows(one) for one in tested.values()]
    rows = {
        "predictions": pd.concat([empty, *predictions], ignore_index=True),
        "specimens": by_specimen(all_predictions(evaluated)),
        "pool": pd.concat(pools, ignore_index=True) if pools else pd.DataFrame(columns=POOL_COLUMNS),
    }
    return with_repeats(tables | rows)


def _pooled_rows(tested: Tested) -> pd.DataFrame:
    rows = tested.pool.specimens[tested.pool.specimens[tested.quantity].notna()]
    return rows.assign(quantity=tested.quantity, series=rows[SERIES], test=rows["test"] + 1)[POOL_COLUMNS]
