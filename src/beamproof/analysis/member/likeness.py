"""Which tests are most like a member, and whether any is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from beamproof.analysis.calibration.intervals import beyond
from beamproof.analysis.pool.sample import Sample, main_inputs
from beamproof.basics.notes import Note, Text
from beamproof.vocabulary.table import Table

SHOWN = 5
LONELIEST = 0.99  # a member is unlike the tests if it lies further from them than this share of them from the others
MOST_COMPARED = 300
NEAR = 1.0  # SD: a distance that is never far


class Likeness(NamedTuple):
    positions: np.ndarray  # of the nearest tests, the nearest first
    inputs: list[str]
    unlike: Text


def _coordinates(tests: np.ndarray, member: float) -> np.ndarray:
    """The logarithm in SDs of the tests, with the member last. An input that may be zero is shifted by its median."""
    values, positive = np.append(tests, member), tests[tests > 0]
    if np.nanmin(values) >= 0 and positive.size:
        values = np.log(values + (np.median(positive) if np.nanmin(values) == 0 else 0))
    return np.asarray(values / max(np.nanstd(values[:-1]), 0.1))  # where the tests do not vary, 10 % counts as one SD


def _distances(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The root of the summed squares. A value that a test lacks counts as one SD off."""
    squares = sum(
        np.nan_to_num((own[:, None] - other) ** 2, nan=1) for own, other in zip(points.T, others.T, strict=True)
    )
    return np.asarray(np.sqrt(squares))


def likeness(sample: Sample, rows: np.ndarray, member: Table, names: Sequence[str]) -> Likeness:
    """`rows` are the tests of its class, which come first."""
    positions = sample.tested[np.unique(sample.table["test"][sample.tested], return_index=True)[1]]
    tests, own = main_inputs(sample.table, names, positions), main_inputs(member, names, np.array([0]))
    inputs = [name for name in own if name in tests and np.isfinite(own[name][0]) and np.isfinite(tests[name]).any()]
    if not inputs:
        return Likeness(positions[:0], [], "")
    points = np.column_stack([_coordinates(tests[name], own[name][0]) for name in inputs])
    distances = _distances(points[-1:], points[:-1])[0]
    nearest = positions[np.lexsort((distances, ~rows[positions]))[:SHOWN]]
    if far := [name for name, where in beyond(own, tests).items() if where.any()]:
        return Likeness(
            nearest, inputs, Note("unlike any test: it lies far beyond them in {quantities}", quantities=far)
        )
    if not rows[positions].any():
        return Likeness(nearest, inputs, Note("unlike any test: none is of its class"))

    some = np.arange(0, len(positions), -(-len(positions) // MOST_COMPARED))
    series, specimens = sample.groups(positions)
    groups = series if len(set(series)) > 1 else specimens
    apart = np.where(groups[some, None] == groups, np.inf, _distances(points[some], points[:-1])).min(axis=1)
    usual = np.quantile(apart, LONELIEST) if np.isfinite(apart).all() else 0
    is_alone = distances.min() > max(usual, NEAR)
    return Likeness(nearest, inputs, Note("unlike any test: none combines such values") if is_alone else "")
