"""What must be said beside a figure."""

from collections.abc import Iterable
from dataclasses import replace
from math import isnan
from typing import Any

import numpy as np

from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.words import (
    NO_SERIES,
    ONE_SERIES,
    WILD_TESTS,
)
from beamproof.basics.notes import Note, Text, together
from beamproof.reading.dataset import row_note
from beamproof.statistics.clusters import Clusters
from beamproof.statistics.summary import Intervals, cov, wild_tests


def with_note(rows: Iterable[Any], note: Text) -> list[Any]:
    return [replace(row, note=together(row.note, note)) for row in rows]


def about_series(clusters: Clusters) -> Text:
    return ONE_SERIES if clusters.kind == "specimen" else "" if clusters.kind else NO_SERIES


def about_intervals(clusters: Clusters, intervals: Intervals) -> Text:
    if not clusters.kind:
        return NO_SERIES
    if isnan(intervals.mean_low):
        return together(Note("no interval: too few tests"), about_series(clusters))
    too_wide = Note("no interval of the CoV: it would be too wide to mean anything")
    return together(too_wide if isnan(intervals.cov_low) else "", about_series(clusters))


def about_wild_tests(sample: Sample, positions: np.ndarray, ratios: np.ndarray) -> Text:
    wild = wild_tests(ratios)
    if not wild:
        return ""
    columns = [sample.table[column][positions[wild]] for column in ("specimen", "dataset", "row")]
    tests = [
        Note(
            "{specimen} ({dataset}, {row}, ratio {ratio:.3g})",
            specimen=name,
            dataset=dataset,
            row=row_note(row),
            ratio=ratio,
        )
        for name, dataset, row, ratio in zip(*columns, ratios[wild], strict=True)
    ]
    others = np.delete(ratios, wild)
    return Note(WILD_TESTS, tests=tests, cov=cov(others), mean=others.mean())
