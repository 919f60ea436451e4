"""Calibrate one method on one table, outside a run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from beamproof.analysis.brief import Brief
from beamproof.analysis.evaluation import counted, evaluate, gather
from beamproof.analysis.fair.calibration import calibrate_group, nominal_over_mean
from beamproof.analysis.fair.holdout import hold_out_all
from beamproof.analysis.fair.rows import CalibrationRow, HeldOutRow
from beamproof.analysis.fair.sample import with_held_out
from beamproof.analysis.groups import ALL, IN_RANGE, Groups, groups_of, in_scope, membership
from beamproof.analysis.sample import sample_of
from beamproof.analysis.variation import scaled
from beamproof.basics.errors import InputError
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.statistics.bases import Basis
from beamproof.study.folder import Study
from beamproof.study.settings import Calibration, Settings
from beamproof.study.training import sources_among
from beamproof.vocabulary.quantities import NOT_RESISTANCES
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.table import Table


def calibrate_dataset(
    dataset: Dataset,
    file: Path | None,
    method: Method,
    methods: Mapping[str, Method],
    study: Study | None,
    options: Mapping[str, Any],
    members: Dataset | None,
) -> pd.DataFrame:
    """`options` replace the study's settings of the calibration."""
    if method.predicts in NOT_RESISTANCES:
        raise InputError(f"{method.id} predicts {method.predicts}, which is no resistance, so it has no safety factor.")
    brief = Brief(methods, settings_with(study, options))
    predictions, coverage = evaluate(dataset, [method], every=True)
    if counted(predictions).empty:
        reason = coverage["reason"].iloc[0] or "all are excluded or lower bounds"
        raise InputError(f"{dataset.provenance.file or 'The table'} has no test for {method.id} ({reason}).")
    parts, published = [(dataset, predictions)], sample_of(dataset, predictions)
    tables = (study.all_tables() if study else {}) | ({dataset.name: file} if file else {})
    sources = sources_among(tables, methods.values(), method.predicts, study)
    training, held_out = hold_out_all(parts, published, brief, sources)
    sample = sample_of(*with_held_out(parts, HeldOutRow.frame(held_out))[0])
    subject = brief.subject(method.predicts, sample.quantities)
    groups = groups_of(published, subject, method.predicts)
    doubts = [about.note for about in training if about.flattered != "no"]
    rows = []
    for group in Groups(groups.wholes, groups.classes, []).distinct():
        tests = dict(in_scope(sample, group, IN_RANGE)).get(method.id, sample.predictions[:0])
        designed = _members(members, method, subject, group.name, brief.settings) if members else None
        if designed is None or designed[1]:
            rows += calibrate_group(sample, method, group.name, tests, brief.settings, bool(doubts), designed)
    if not rows:
        raise InputError(f"No member to design has the inputs of {method.id} and lies within its range.")
    table = CalibrationRow.frame(rows)
    return table.assign(note=table["note"].str.replace("see training.csv", "".join(doubts), regex=False))


def settings_with(study: Study | None, options: Mapping[str, Any]) -> Settings:
    settings = study.settings if study else Settings()
    given = {key: value for key, value in options.items() if value is not None}
    stated = settings.calibration.model_dump(exclude_none=True)
    if given.get("basis", stated["basis"]) != stated["basis"]:  # the study's values are for its own basis
        stated = {key: value for key, value in stated.items() if key not in Basis._fields}
    return settings.model_copy(update={"calibration": Calibration.checked(stated | given, "calibrate")})


def _members(members: Dataset, method: Method, subject: Subject, group: str, settings: Settings) -> tuple[Table, int]:
    """The mean inputs of those in the group and in range. Their table gives nominal strengths."""
    in_range = (evaluate(members, [method], every=True)[0]["status"] == "ok").to_numpy()
    belongs = membership(members, subject)
    rows = in_range & belongs.get(group, not subject.classes or group == ALL)
    nominal = gather(method, as_arrays(members.specimens)).at(rows)
    to_mean = {name: 1 / share for name, share in nominal_over_mean(settings.variation).items()}
    return scaled(nominal, to_mean), int(rows.sum())
