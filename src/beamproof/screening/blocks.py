"""Probable series in a table that names none: blocks of like rows."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from beamproof.screening.links import connected
from beamproof.vocabulary.table import Table, with_gaps

# What the tests of one laboratory tend to share. Half of these that vary must be equal in like rows, but two will do.
TRAITS = ("b", "h", "d", "fy", "fyv", "fc_cyl", "d_g", "w_load", "w_support", "db", "la", "cover")
ENOUGH_TRAITS = 2
NEARBY = 5  # a block ends only where none of this many rows above is like any below
# Blocks are believed if neighbours are alike this much of the way from chance to always.
LEAST_ORDER = 0.5


def blocks(table: Table, rows: np.ndarray) -> np.ndarray | None:
    """For each of the rows the first of its block, or None if their order shows no blocks.

    Joining two series only widens an interval, and splitting one narrows it. So doubt is settled by joining.
    """
    columns = [np.where(table[name][rows] > 0, table[name][rows], np.nan) for name in TRAITS if name in table]
    varying = [column for column in columns if len(np.unique(column[~np.isnan(column)])) > 1]
    if not varying:
        return None
    traits, needed = np.column_stack(varying), min(ENOUGH_TRAITS, ceil(len(varying) / 2))

    def alike(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return (np.abs(first / second - 1) < 1e-3).sum(axis=-1) >= needed

    continues = alike(traits[:-1], traits[1:])
    shifts = np.unique(np.linspace(1, len(rows) - 1, 50, dtype=int))
    chance = np.mean([alike(traits, np.roll(traits, shift, axis=0)).mean() for shift in shifts])
    if continues.mean() - chance <= LEAST_ORDER * (1 - chance):
        return None
    opens = np.append(~continues[:-1] & continues[1:], False)  # a lone row stays with the block above it
    for index in np.flatnonzero(opens) + 1:
        above, below = traits[max(index - NEARBY, 0) : index], traits[index : index + NEARBY]
        opens[index - 1] = not alike(above[:, None], below).any()
    starts = np.maximum.accumulate(np.where(np.append(True, opens), np.arange(len(rows)), 0)).tolist()
    joined = connected(starts, _blocks_of_one_section(table, rows, starts))
    return np.array([joined[start] for start in starts]) if len(set(joined.values())) > 1 else None


def sections_of(table: Table) -> list[tuple[float, ...] | None]:
    """The width, depth and steel of each row."""
    columns = np.column_stack([with_gaps(table)[name] for name in ("b", "d", "fy")])
    return [None if np.isnan(row).any() else tuple(row) for row in columns]


def _blocks_of_one_section(table: Table, rows: np.ndarray, starts: list[int]) -> Iterator[tuple[int, int]]:
    """A series may stand in several places."""
    sections, first = sections_of(table), dict[tuple[float, ...], int]()
    for row, start in zip(rows, starts, strict=True):
        if section := sections[row]:
            yield first.setdefault(section, start), start
