"""Trends of a method's ratio with the inputs, in figures and in words."""

from collections.abc import Iterable, Iterator
from math import isnan

import numpy as np
import pandas as pd

from beamproof.analysis.cautions import about_series
from beamproof.analysis.pool.sample import Sample, main_inputs
from beamproof.analysis.tables.verdict_rows import TrendRow
from beamproof.analysis.tables.words import NOT_SEPARABLE, ONE_SOURCE, VARY_WITH_IT
from beamproof.basics.notes import Note, Text, later, together
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.trends import Trend, regression, standing_for, trends, varying
from beamproof.vocabulary.quantity import Kind

# For a margin that falls with the input, and for one that rises.
UNSAFE = later("unsafe as the {meaning} grows"), later("unsafe as the {meaning} falls")
LESS_CONSERVATIVE = later("less conservative as the {meaning} grows"), later("less conservative as the {meaning} falls")
NEUTRAL = later("the ratio falls as the {meaning} grows"), later("the ratio rises as the {meaning} grows")


def trend_rows(sample: Sample, group: str, tests: pd.DataFrame, names: Iterable[str]) -> Iterator[TrendRow]:
    """Of one method's predictions, with each input in its display unit."""
    positions, ratios, quantity = tests["position"].to_numpy(), tests["ratio"].to_numpy(), tests["quantity"].iloc[0]
    inputs = varying(main_inputs(sample.table, names, positions))
    inputs = {name: values / sample.quantities[name].scale for name, values in inputs.items()}
    model = trends(ratios, inputs, *sample.groups(positions))
    stands_for = standing_for(inputs, model)
    for name, values in inputs.items():
        known = np.isfinite(values)
        clusters = choose_clusters(*sample.groups(positions[known]))
        alone = regression(ratios[known], {name: values[known]}, clusters)[name]
        row = TrendRow(
            dataset=sample.name,
            method=tests["method"].iloc[0],
            input=name,
            n=sample.count(positions[known], quantity),
            scale="log" if alone.axis.is_logarithmic else "linear",
            intercept=alone.level - alone.slope * alone.axis.mean,
            slope=alone.slope,
            ci_low=alone.slope - alone.half_width,
            ci_high=alone.slope + alone.half_width,
            input_low=alone.ends[0],
            input_high=alone.ends[1],
            ratio_at_low=alone.ratios_at_ends[0],
            ratio_at_high=alone.ratios_at_ends[1],
            resampled_by=clusters.kind,
            quantity=quantity,
            note=together(about_series(clusters), ONE_SOURCE if clusters.kind and isnan(alone.half_width) else ""),
            subset=group,
        )
        if trend := model.get(name):
            row.held_constant, row.partial_slope = ", ".join(one for one in inputs if one in trend.held), trend.slope
            row.partial_ci_low, row.partial_ci_high = trend.slope - trend.half_width, trend.slope + trend.half_width
            row.partial_ratio_at_low, row.partial_ratio_at_high = trend.ratios_at_ends
            row.strength = row.partial_strength = trend.strength
            meaning, kind = sample.quantities[name].meaning, sample.quantities[quantity].kind
            row.words = row.partial_words = _in_words(trend, meaning, kind, ratios)
            if others := stands_for.get(name):
                row.note = together(row.note, Note(VARY_WITH_IT, quantities=others))
        else:
            row.note = together(row.note, NOT_SEPARABLE)
        yield row


def _in_words(found: Trend, meaning: str, kind: Kind, ratios: np.ndarray) -> Text:
    if found.strength == "none":
        return ""
    is_unsafe = kind.margin(found.ratios_at_ends).min() < 1 and kind.margin(ratios).min() < 1
    falling, rising = (UNSAFE if is_unsafe else LESS_CONSERVATIVE) if kind.unsafe else NEUTRAL
    return Note(falling if kind.margin(np.exp(found.slope)) < 1 else rising, meaning=meaning)
