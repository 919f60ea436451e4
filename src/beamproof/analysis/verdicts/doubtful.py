"""Tests of a pool that are far from every method, one by one or as a whole series."""

import numpy as np
import pandas as pd

from beamproof.analysis.pool.groups import Group, Groups
from beamproof.analysis.pool.pooling import Parts
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.accounting import FAR, far_from_every_method
from beamproof.analysis.tables.rows import ScreeningRow
from beamproof.analysis.verdicts.standings import RANKED_COVERAGE
from beamproof.basics.notes import Note, Text, later, listing, together
from beamproof.reading.dataset import FLAGGED, LOAD_STEPS

SERIES_FAR_OFF = later(
    "the {n} tests of its series give {share:.2f} times what the methods usually do; check what was measured. "
    "They stay in the statistics"
)
FEWEST_OF_A_SERIES, FEWEST_SERIES = 3, 5


def far_series(sample: Sample, whole: Group) -> list[tuple[np.ndarray, float]]:
    """The tests of each series whose median is off by a factor of two from the usual ratio of the method that
    scatters least, and on the same side for nearly all the others; and that factor."""
    test, cluster = sample.table["test"], sample.table["cluster"]
    logs = pd.DataFrame(
        {
            id: pd.Series(np.log(part["ratio"].to_numpy()), test[part["position"]])
            for id, part in sample.by_method.items()
        }
    )
    logs = logs[whole.rows[logs.index]].dropna(axis=1, how="all")
    if len(set(cluster[logs.index])) < FEWEST_SERIES:
        return []
    centred = logs - logs.median()
    covering = centred.loc[:, centred.count() >= RANKED_COVERAGE * centred.count().max()]
    steadiest = covering.abs().median().idxmin()
    found = []
    for _, series in centred.groupby(cluster[logs.index]):
        off = series[steadiest].median() if series[steadiest].count() >= FEWEST_OF_A_SERIES else 0
        if abs(off) > np.log(FAR) and (np.sign(series.median().dropna()) == np.sign(off)).mean() >= 0.8:
            found.append((series.index.to_numpy(), float(np.exp(off))))
    return found


def far_tests(sample: Sample, groups: Groups, parts: Parts) -> tuple[np.ndarray, list[ScreeningRow]]:
    """A mask of those rows and their copies, and the findings that no single dataset has."""
    table = sample.table
    alone = {(dataset.name, one.row) for dataset, part in parts for one in far_from_every_method(dataset, part)}
    far = np.array([key in alone for key in zip(table["dataset"], table["row"].tolist(), strict=True)])
    findings = []
    for positions, share in [found for whole in groups.wholes for found in far_series(sample, whole)]:
        far[positions] = True
        findings += [
            ScreeningRow(
                dataset=table["dataset"][at],
                specimen=table["specimen"][at],
                row=table["row"][at],
                check="series_far_from_the_methods",
                action=FLAGGED,
                detail=Note(SERIES_FAR_OFF, n=len(positions), share=share),
            )
            for at in map(int, positions)
        ]
    return np.isin(table["test"], table["test"][far]), findings


def named(sample: Sample, positions: np.ndarray) -> Text:
    """As "a, rows 3 to 7, 12; b, row 5"."""
    notes = []
    for dataset in dict.fromkeys(sample.table["dataset"][positions]):
        own = positions[sample.table["dataset"][positions] == dataset]
        rows = np.unique(sample.table["row"][own])
        if rows[-1] > LOAD_STEPS:
            notes.append(listing(list(dict.fromkeys(sample.table["specimen"][own]))))
            continue
        runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        spans = [Note("{low} to {high}", low=run[0], high=run[-1]) if len(run) > 1 else run[0] for run in runs]
        kind = later("{dataset}, rows {rows}") if len(rows) > 1 else later("{dataset}, row {rows}")
        notes.append(Note(kind, dataset=dataset, rows=spans))
    return together(*notes)
