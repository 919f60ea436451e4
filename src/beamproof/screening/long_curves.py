"""A data logger's readings of one beam are nearly all alike, so evenly spaced ones stand for them."""

from dataclasses import replace
from math import ceil

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import Dataset

LONG_CURVE, MOST_KEPT = 500, 250  # load steps
THINNED = later(
    "of each curve with more than {long} load steps, about {most} evenly spaced ones are used, and the other {n:,} "
    "are passed over"
)


def thinned(dataset: Dataset) -> Dataset:
    """Each result is thinned by itself, since cracks are read at only a few steps, and a strength at one."""
    specimens = dataset.specimens
    if "F" not in specimens:
        return dataset
    results = [name for name, one in dataset.quantities.items() if one.measured and not one.is_text and name != "F_u"]
    is_measured = specimens.filter(results).notna().to_numpy()
    is_kept = np.full(len(specimens), True)
    for curve in specimens.groupby(["series", "specimen"]).indices.values():
        if len(curve) > LONG_CURVE and is_measured[curve].any():
            is_kept[curve[1:]] = False
            for steps in (curve[rows] for rows in is_measured[curve].T):
                stride = ceil(len(steps) / MOST_KEPT) or 1
                is_kept[steps[stride // 2 :: stride]] = True
    is_kept |= specimens["row"].isin(specimens["identity"]).to_numpy()
    if is_kept.all():
        return dataset
    passed_over = set(specimens["row"][~is_kept])
    remark = Note(THINNED, long=LONG_CURVE, most=MOST_KEPT, n=len(passed_over))
    about = {"remarks": [*dataset.provenance.remarks, remark], "steps_passed_over": len(passed_over)}
    return replace(
        dataset,
        specimens=specimens[is_kept].reset_index(drop=True),
        findings=[finding for finding in dataset.findings if finding.row not in passed_over],
        provenance=dataset.provenance.model_copy(update=about),
    )
