"""Why tests lie outside the methods' ranges, where the reason is not the formula's own."""

from collections.abc import Iterator, Mapping

import pandas as pd

from beamproof.analysis.prediction.evaluation import COUNTED, OUTSIDE, RESTS_ON, counted
from beamproof.basics.notes import note_in
from beamproof.methods.base import Method
from beamproof.methods.catalogue import built_in
from beamproof.methods.mechanics import LEAST_SPAN
from beamproof.reading.dataset import Dataset
from beamproof.vocabulary.members import NO_TERM, has_frp_bars
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import parameters


def members_not_covered(predictions: pd.DataFrame) -> dict[str, int]:
    """The number of specimens with each feature for which some method has no term. FRP bars have their own codes."""
    tests, counts = counted(predictions), {}
    frp_codes = [id for id, method in built_in().items() if has_frp_bars in method.needs.values()]
    rows = pd.MultiIndex.from_frame(tests[["dataset", "row"]])
    tests = tests[tests["method"].isin(frp_codes) | ~rows.isin(rows[tests["method"].isin(frp_codes)])]
    reasons = {note: found.fields["items"] for note in tests["note"].unique() if (found := note_in(note, OUTSIDE))}
    for label, feature in NO_TERM.items():
        if notes := [note for note, items in reasons.items() if label in items]:
            counts[feature] = len(tests[tests["note"].isin(notes)].drop_duplicates(["dataset", "series", "specimen"]))
    return counts


def outside_by_an_assumed_span(predictions: pd.DataFrame, methods: Mapping[str, Method]) -> list[str]:
    """The methods that lose tests to l0 = 2a alone."""
    found, tests = [], counted(predictions)
    for id, note in set(zip(tests["method"].tolist(), tests["note"].tolist(), strict=True)):
        outside, assumed = note_in(note, OUTSIDE), note_in(note, RESTS_ON)
        if outside and assumed and LEAST_SPAN in assumed.fields["items"]:
            rules = map(methods[id].valid.get, outside.fields["items"])
            if all(rule and parameters(rule) == ("l0_h",) for rule in rules):
                found.append(id)
    return sorted(set(found))


def window_warnings(dataset: Dataset, predictions: pd.DataFrame) -> Iterator[str]:
    """Of the beams that no figure includes, since none of their load steps lies in the subject's window."""
    readings = predictions[predictions["status"].isin(COUNTED) & predictions["measured"].notna()]
    for result, steps in readings.groupby("quantity"):
        compared = steps.groupby("specimen", sort=False)["ratio"].count()
        if len(names := compared.index[compared == 0]):
            limits = "; ".join(SUBJECTS[str(result)].window)
            yield (
                f"warning: {dataset.provenance.file}: {len(names)} beam(s), such as {names[0]}, have no {result} "
                f"within the limits ({limits}), and are left out. Check their loads, and give the failure load as "
                "P_symmetric."
            )
