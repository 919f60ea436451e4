"""Calibrate one method on one table or pool, outside a run."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.factor import calibrate_group, with_cautions
from beamproof.analysis.calibration.intervals import beyond, thetas
from beamproof.analysis.calibration.members import Members, nominal_over_mean
from beamproof.analysis.calibration.variation import scaled
from beamproof.analysis.cautions import with_note
from beamproof.analysis.fitting.fixed import own_fit
from beamproof.analysis.fitting.held_out import held_out_rows
from beamproof.analysis.pool.groups import ALL, groups_of, in_range, membership
from beamproof.analysis.pool.pooling import Pool, predicted_by
from beamproof.analysis.pool.sample import main_inputs
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import counted, evaluate, gather
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import tabulate
from beamproof.analysis.tables.verdict_rows import CalibrationRow
from beamproof.analysis.verdicts.doubtful import far_tests
from beamproof.analysis.verdicts.having_seen import training_of
from beamproof.basics.errors import InputError
from beamproof.basics.frames import in_words
from beamproof.basics.notes import Note, together
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.statistics.bases import Basis
from beamproof.study.folder import POOL, Study
from beamproof.study.settings import Calibration, Settings
from beamproof.study.training import sources_at_hand
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.table import Table


def calibrate_on_request(
    pool: Pool,
    file: Path | None,
    method: Method,
    methods: Mapping[str, Method],
    study: Study | None,
    options: Mapping[str, Any],
    members: Dataset | None,
) -> pd.DataFrame:
    """`options` replace the study's settings of the calibration."""
    if method.predicts in pool.quantities and not pool.quantities[method.predicts].kind.is_resistance:
        raise InputError(f"{method.id} predicts {method.predicts}, which is no resistance, so it has no safety factor.")
    setup = StudySetup(methods, settings_with(study, options))
    parts, lacking = predicted_by(method, pool)
    if all(counted(predictions).empty for _, predictions in parts):
        place = "The study" if pool.name == POOL else pool.datasets[0].provenance.file or "The table"
        raise InputError(f"{place} has no test for {method.id} ({lacking or 'all are excluded or lower bounds'}).")
    sources = sources_at_hand([method, *method.ancestors], study, file)
    own = own_fit(method, sources, pool, setup.settings.seed)
    fits = tabulate(held_out_rows(method, own, pool, parts, sources) if method.is_fitted else ())
    of_pool = Tested(method.predicts, pool, parts).judged_by(fits)
    training, published, sample = training_of(of_pool, setup, sources, fits), of_pool.published, of_pool.for_design
    subject = setup.subject(method.predicts, sample.quantities)
    groups = groups_of(published, subject, method.predicts)
    doubtful = far_tests(published, groups, parts)[0] | sample.flagged("flagged.values")
    tested = {group.name: in_range(sample, group).get(method.id, sample.predictions[:0]) for group in groups.main}
    factors = {theta.group: theta.factor for theta in thetas(sample, groups, subject.inputs)}
    classes = [group.name for group in groups.classes if len(tested[group.name])]
    designed = MembersTable(members, method, subject, setup.settings) if members else None
    rows = []
    for name, tests in tested.items():
        arguments = sample, method, name, tests, subject.inputs, factors.get(name), setup.settings, doubtful
        if designed is None:
            rows += calibrate_group(*arguments)
        elif (chosen := designed.in_group(name)).any():
            positions = tests["position"].to_numpy()
            inputs = main_inputs(sample.table, subject.inputs, positions) | gather(method, sample.table).at(positions)
            said = together(*designed.doubts(chosen, inputs, classes))
            rows += with_note(calibrate_group(*arguments, designed.at(chosen)), said)
    if not rows:
        raise InputError(f"No member to design has the inputs of {method.id} and lies within its range.")
    about = next(iter(training), None)
    if about and about.n_seen > 0 and not about.held_out_by:
        rows = with_note(rows, about.note)
    return in_words(CalibrationRow.frame(with_cautions(rows, groups, about)))


def settings_with(study: Study | None, options: Mapping[str, Any]) -> Settings:
    settings = study.settings if study else Settings()
    given = {key: value for key, value in options.items() if value is not None}
    stated = settings.calibration.model_dump(exclude_none=True)
    if given.get("basis", stated["basis"]) != stated["basis"]:  # the study's values are for its own basis
        stated = {key: value for key, value in stated.items() if key not in Basis._fields}
    return settings.model_copy(update={"calibration": Calibration.checked(stated | given, "calibrate")})


class MembersTable:
    """The user's table of members to design, which gives nominal strengths."""

    def __init__(self, table: Dataset, method: Method, subject: Subject, settings: Settings) -> None:
        self.in_range = (evaluate(table, [method], every=True)[0]["status"] == "ok").to_numpy()
        self.belongs, self.has_classes = membership(table, subject), bool(subject.classes)
        self.table, self.main = as_arrays(table.specimens), subject.inputs
        self.numbers, self.nominal = self.table["row"], gather(method, self.table)
        self.to_mean = {name: 1 / share for name, share in nominal_over_mean(settings.variation).items()}

    def in_group(self, group: str) -> np.ndarray:
        """Which are in it, and in range."""
        return np.asarray(self.in_range & self.belongs.get(group, not self.has_classes or group == ALL))

    def at(self, rows: np.ndarray) -> Members:
        main = main_inputs(self.table, self.main, rows)
        return Members(
            scaled(self.nominal.at(rows), self.to_mean), scaled(main, self.to_mean), self.table["specimen"][rows]
        )

    def doubts(self, rows: np.ndarray, tests: Table, tested_classes: list[str]) -> Iterator[Note]:
        if not self.in_range.all():
            yield Note(
                "members left out, since they lack an input or lie outside its range: {which}",
                which=self._named(~self.in_range),
            )
        untested = rows & ~np.any([self.belongs.get(name, False) & rows for name in tested_classes], axis=0)
        if untested.any() and tested_classes != [ALL]:
            yield Note(
                "members of a class without tests, for which the factor may not hold: {which}",
                which=self._named(untested),
            )
        members = self.at(rows)
        if far := [name for name, where in beyond(members.main | members.inputs, tests).items() if where.any()]:
            yield Note("extrapolation: members lie far beyond the tests in {quantities}", quantities=far)

    def _named(self, rows: np.ndarray) -> Note:
        first = [*self.numbers[rows][:10], *(["…"] if rows.sum() > 10 else [])]
        return Note("{n} of {all}, in row {rows}", n=rows.sum(), all=len(rows), rows=first)
