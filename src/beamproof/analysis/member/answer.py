"""One member by every method, with what a study's tests say about each prediction."""

from collections.abc import Mapping
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.intervals import beyond, thetas, with_intervals
from beamproof.analysis.calibration.members import nominal_over_mean
from beamproof.analysis.calibration.variation import scaled
from beamproof.analysis.member.last_run import Evidence
from beamproof.analysis.member.likeness import Likeness, likeness
from beamproof.analysis.pool.groups import Groups, groups_of, membership
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.analysis.prediction.slips import SAME
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.verdict_rows import TrainingRow
from beamproof.analysis.tables.words import FLATTERED, HEAVY_TAIL, MAY_HAVE_SEEN, NOT_ITS_FIT
from beamproof.analysis.verdicts.having_seen import has_seen_them
from beamproof.basics.notes import Note, Text, later, note_in, parts, together
from beamproof.methods.base import Method
from beamproof.methods.catalogue import is_ours
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.vocabulary.table import DERIVED, MEASURED, ORIGIN

COLUMNS = ["quantity", "method", "predicted", "unit", "interval_low", "interval_high", "design_value", "factor"]
COLUMNS += ["standing", "status", "governs", "note"]
CLEARLY_LOWER = 0.95  # the lower end of a member's own interval, over the lowest of the tested members
TREND_AGAINST_IT = Note("no design value: its class's factor is too high for such a member; see calibrate --members")
JUST_BEYOND = later("no design value, and the interval is an extrapolation: it lies beyond the tests in {quantities}")
ROUNDING = 1.01
NOT_JUDGED = Note("not judged in this study")
CHANGED = Note("no interval: the method has changed since the last run")


class Answer(NamedTuple):
    predictions: pd.DataFrame
    similar: dict[str, pd.DataFrame]  # the nearest tests, by measured quantity
    unlike: dict[str, Text]


def without_tests(predictions: pd.DataFrame) -> Answer:
    empty = dict.fromkeys(("interval_low", "interval_high", "design_value", "factor"), nan)
    return Answer(predictions.assign(standing="", **empty)[COLUMNS], {}, {})


def with_tests(member: Dataset, predictions: pd.DataFrame, setup: StudySetup, evidence: Evidence) -> Answer:
    answer, frames = without_tests(predictions), []
    for quantity, part in predictions.groupby("quantity", sort=False):
        if not (sample := evidence.sample(quantity)):
            frames.append(answer.predictions.loc[part.index])
            continue
        subject = setup.subject(quantity, sample.quantities)
        groups, belongs = groups_of(sample, subject, quantity), membership(member, subject)
        wholes, classes = ([one for one in kind if np.any(belongs.get(one.name))] for kind in groups[:2])
        rows = classes[0].rows if classes else np.full(len(sample.specimens), False)
        alike = likeness(sample, rows, as_arrays(member.specimens), list(dict.fromkeys([*subject.inputs, "b"])))
        if not wholes:
            kinds = [whole.name for whole in groups.wholes]
            alike = alike._replace(
                unlike=Note(
                    "unlike any test, until {quantity} is given as {kinds: or }",
                    quantity=subject.kind_of_test,
                    kinds=kinds,
                )
            )
        answer.similar[quantity], answer.unlike[quantity] = _similar(sample, alike, quantity), alike.unlike
        frames.append(_judged(member, part, setup, evidence, sample, Groups(wholes, classes[:1], []), alike.unlike))
    return answer._replace(predictions=pd.concat(frames)[COLUMNS]) if frames else answer


def _similar(sample: Sample, alike: Likeness, quantity: str) -> pd.DataFrame:
    tests = sample.specimens.iloc[alike.positions]
    values = {
        one.label: tests[one.name] / one.scale for one in map(sample.quantities.get, [*alike.inputs, quantity]) if one
    }
    return tests[["dataset", "row", "specimen", "series"]].assign(**values)


def _has_changed(method: Method, sample: Sample) -> bool:
    """A file that a user's formula reads shows only in its predictions."""
    part = sample.by_method.get(method.id)
    if is_ours(method) or part is None or not len(part := part[~part["seen"]]):
        return False
    # The stored tests have no origins, so a method's own rule for an input may or may not have come before ours.
    agree = np.full(len(part), False)
    for kind in (MEASURED, DERIVED):
        origins = {ORIGIN + name: np.full(len(sample.specimens), Note(kind, how=""), object) for name in method.assumes}
        now = work(method, gather(method, sample.table | origins).at(part["position"].to_numpy()), len(part)).value
        agree |= np.isclose(now / sample.quantities[method.predicts].scale, part["predicted"], rtol=SAME, atol=0)
    return not agree.all()


def _judged(
    member: Dataset,
    part: pd.DataFrame,
    setup: StudySetup,
    evidence: Evidence,
    sample: Sample,
    groups: Groups,
    unlike: Text,
) -> pd.DataFrame:
    """In the order of the ranking in the member's class."""
    quantity, ids = part["quantity"].iloc[0], set(part["method"])
    training = TrainingRow.read({TrainingRow.TABLE: evidence.table(TrainingRow.TABLE)})
    changed = {id for id in ids if _has_changed(setup.methods[id], sample)}
    without = (sample.by_method.keys() - ids) | has_seen_them(training) | changed
    inputs = setup.subject(quantity, sample.quantities).inputs
    found = [] if unlike else list(thetas(sample, groups, inputs, without))
    part = with_intervals(member, part, found, setup).set_index("method", drop=False)

    is_strength = not sample.quantities[quantity].kind.is_before_failure
    name = groups.classes[0].name if groups.classes else ""
    overview, factors = (_of_class(evidence.table(table), quantity, name) for table in ("overview", "calibration"))
    part = part.assign(standing=overview["standing"].reindex(part.index, fill_value=""), factor=nan, design_value=nan)
    notes: Mapping[str, list[Text]] = {id: [unlike, CHANGED if id in changed else ""] for id in ids}
    for id in ids - sample.by_method.keys():
        notes[id].append(NOT_JUDGED)
    for about in training:
        notes.get(about.method, []).append(
            FLATTERED if about.flattered != "no" else note_in(about.note, NOT_ITS_FIT.kind) or ""
        )
    part.loc[(part["status"] != "ok") | bool(unlike), "standing"] = ""
    for theta in {theta.method: theta for theta in found if part.at[theta.method, "interval_low"] > 0}.values():
        id, row = theta.method, part.loc[theta.method]
        passed = beyond(as_arrays(member.specimens), theta.inputs, ROUNDING)
        if names := [name for name in passed if passed[name].any()]:
            notes[id].append(Note(JUST_BEYOND, quantities=names))
        elif is_strength and id in factors.index and (factor := factors.at[id, "factor"]) > 0:
            worst_tested = theta.factor.of(theta.inputs, len(theta.positions)).interval()[0].min()
            if row["interval_low"] / row["predicted"] < CLEARLY_LOWER * worst_tested:
                notes[id].append(TREND_AGAINST_IT)
            else:
                part.loc[id, ["factor", "design_value"]] = factor, factor * _nominal(setup, id, member)
                notes[id].append(HEAVY_TAIL if HEAVY_TAIL in parts(factors.at[id, "note"]) else "")
    part["note"] = pd.Series(
        [together(*notes[id], note) for id, note in part["note"].items()], part.index, dtype=object
    )
    ranked = overview.sort_values("standing", key=lambda standing: standing == MAY_HAVE_SEEN, kind="stable").index
    return part.loc[[*(id for id in ranked if id in ids), *(id for id in part.index if id not in ranked)]]


def _of_class(table: pd.DataFrame, quantity: str, name: str) -> pd.DataFrame:
    return table[(table["quantity"] == quantity) & (table["subset"] == name)].set_index("method")


def _nominal(setup: StudySetup, id: str, member: Dataset) -> float:
    """Rn: the method at the 5 % fractiles of the given strengths, in the result's unit."""
    method = setup.methods[id]
    values = scaled(gather(method, as_arrays(member.specimens)).values, nominal_over_mean(setup.settings.variation))
    return float(work(method, values, 1).value[0] / member.quantities[method.predicts].scale)
