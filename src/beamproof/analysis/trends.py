"""Trends of a method's ratio with the inputs, in figures and in words."""

from collections.abc import Iterable, Iterator

import numpy as np

from beamproof.analysis.rows import TrendRow
from beamproof.analysis.sample import Sample
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.trends import Trend, trend
from beamproof.vocabulary.quantities import NOT_RESISTANCES


def trend_rows(sample: Sample, id: str, quantity: str, inputs: Iterable[str]) -> Iterator[TrendRow]:
    part = sample.by_method[id]
    for name in inputs:
        if name not in sample.table:
            continue
        known = part[~np.isnan(sample.table[name][part["position"]])]
        positions = known["position"].to_numpy()
        clusters = choose_clusters(*sample.groups(positions))
        values = sample.table[name][positions] / sample.quantities[name].scale
        if found := trend(values, known["ratio"].to_numpy(), clusters):
            yield TrendRow(
                dataset=sample.name,
                method=id,
                input=name,
                n=len(known),
                words=_in_words(found, sample.quantities[name].meaning, quantity not in NOT_RESISTANCES),
                resampled_by=clusters.kind,
                quantity=quantity,
                **found._asdict(),
            )


def _in_words(found: Trend, meaning: str, is_resistance: bool) -> str:
    if found.strength == "none":
        return ""
    if not is_resistance:
        return f"the ratio {'falls' if found.slope < 0 else 'rises'} as the {meaning} grows"
    state = "unsafe" if min(found.ratio_at_low, found.ratio_at_high) < 1 else "less conservative"
    return f"{state} as the {meaning} {'grows' if found.slope < 0 else 'falls'}"
