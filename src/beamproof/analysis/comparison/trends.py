"""Trends of a method's ratio with the inputs, in figures and in words."""

from collections.abc import Iterable, Iterator
from math import isnan

import numpy as np
import pandas as pd

from beamproof.analysis.cautions import about_series
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.rows import TrendRow
from beamproof.analysis.tables.words import ONE_SOURCE
from beamproof.basics.notes import Note, Text, later, together
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.trends import FEWEST_FOR_TREND, Trend, can_show_a_trend, trend
from beamproof.vocabulary.quantity import Kind

# An input that fewer of the tests state is not held constant, since that would drop the others.
LEAST_SHARE_HELD = 0.8
# For a margin that falls with the input, and for one that rises.
UNSAFE = later("unsafe as the {meaning} grows"), later("unsafe as the {meaning} falls")
LESS_CONSERVATIVE = later("less conservative as the {meaning} grows"), later("less conservative as the {meaning} falls")
NEUTRAL = later("the ratio falls as the {meaning} grows"), later("the ratio rises as the {meaning} grows")


def trend_rows(sample: Sample, id: str, part: pd.DataFrame, quantity: str, inputs: Iterable[str]) -> Iterator[TrendRow]:
    positions, ratios = part["position"].to_numpy(), part["ratio"].to_numpy()
    columns = {
        name: sample.table[name][positions] / sample.quantities[name].scale for name in inputs if name in sample.table
    }
    stated = {name: ~np.isnan(values) for name, values in columns.items()}
    varying = [name for name in columns if can_show_a_trend(columns[name][stated[name]])]
    for name in varying:
        known = stated[name]
        clusters = choose_clusters(*sample.groups(positions[known]))
        found = trend(columns[name][known], ratios[known], clusters)
        assert found, "an input that varies has a line of its own"
        meaning, kind = sample.quantities[name].meaning, sample.quantities[quantity].kind
        row = TrendRow(
            dataset=sample.name,
            method=id,
            input=name,
            n=sample.count(positions[known], quantity),
            words=_in_words(found, meaning, kind, ratios),
            resampled_by=clusters.kind,
            quantity=quantity,
            note=together(about_series(clusters), ONE_SOURCE if clusters.kind and isnan(found.ci_low) else ""),
            **found._asdict(),
        )
        others = [other for other in varying if other != name and stated[other][known].mean() >= LEAST_SHARE_HELD]
        known = np.all([stated[other] for other in (name, *others)], axis=0)
        others = [other for other in others if can_show_a_trend(columns[other][known])]
        clusters = choose_clusters(*sample.groups(positions[known]))
        if held := trend(columns[name][known], ratios[known], clusters, [columns[other][known] for other in others]):
            row.held_constant, row.partial_words = ", ".join(others), _in_words(held, meaning, kind, ratios)
            row.partial_slope, row.partial_ci_low, row.partial_ci_high = held.slope, held.ci_low, held.ci_high
            row.partial_ratio_at_low, row.partial_ratio_at_high = held.ratio_at_low, held.ratio_at_high
            row.partial_strength = held.strength
        elif can_show_a_trend(columns[name][known]) and known.sum() >= FEWEST_FOR_TREND + 2 * len(others):
            row.note = together(row.note, Note("no partial trend: it cannot be told from that of the other inputs"))
        yield row


def _in_words(found: Trend, meaning: str, kind: Kind, ratios: np.ndarray) -> Text:
    if found.strength == "none":
        return ""
    is_unsafe = min(map(kind.margin, (found.ratio_at_low, found.ratio_at_high))) < 1 and kind.margin(ratios).min() < 1
    falling, rising = (UNSAFE if is_unsafe else LESS_CONSERVATIVE) if kind.unsafe else NEUTRAL
    return Note(falling if kind.margin(np.exp(found.slope)) < 1 else rising, meaning=meaning)
