"""What `predict` does, in a notebook and on the command line."""

from collections.abc import Mapping

import pandas as pd

from beamproof.analysis.member.answer import Answer, with_tests, without_tests
from beamproof.analysis.member.last_run import Evidence
from beamproof.analysis.prediction.evaluation import NOT_MEASURED, evaluate
from beamproof.analysis.study_setup import StudySetup
from beamproof.basics.errors import InputError
from beamproof.basics.frames import in_words
from beamproof.basics.notes import Note, later, parts, together
from beamproof.methods.base import Method
from beamproof.pipeline.planning import left_for_predict
from beamproof.reading import member
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.reading.description import Declared
from beamproof.screening.flexure import shear_at_flexural_capacity
from beamproof.screening.screen import screen
from beamproof.study.folder import Study
from beamproof.vocabulary.subjects import SUBJECTS

NOT_RUN = "The study has not been run since it last changed, so there are no intervals, design values or similar tests."
FLEXURE_FIRST = later("the member reaches its flexural capacity first, at a shear of {shear:.4g} kN")


def read_member(values: list[tuple[str, object]], study: Study | None) -> Dataset:
    known = study.require().vocabulary() if study else {}
    declared = {
        name: Declared(unit=one.unit, meaning=one.meaning, measured=one.measured)
        for name, one in known.items()
        if one.declared
    }
    dataset = screen(member.read_member(values, declared))
    if dataset.specimens.empty:
        raise InputError("None of the member's values is a number. Write them like b=200 or b=8in.")
    if why := dataset.specimens["excluded"].iloc[0]:
        raise InputError(f"There can be no such member: {why}.")
    return dataset


def predictions_for(dataset: Dataset, methods: Mapping[str, Method]) -> pd.DataFrame:
    """Of every method, with a value or not, subject by subject."""
    found = evaluate(dataset, methods.values(), every=True)[0]
    said = [
        [one for one in parts(note) if not (isinstance(one, Note) and one.kind == NOT_MEASURED)]
        for note in found["note"]
    ]
    limit = shear_at_flexural_capacity(as_arrays(dataset.specimens), dataset.quantities)[0] / 1e3
    yields_first = (found["quantity"] == "V_test") & (found["predicted"] > limit)
    for notes, is_above in zip(said, yields_first, strict=True):
        if is_above:
            notes.append(Note(FLEXURE_FIRST, shear=limit))
    found["note"] = pd.Series([together(*notes) for notes in said], dtype=object)
    order = {quantity: place for place, quantity in enumerate(SUBJECTS)}
    return found.sort_values("quantity", key=lambda column: column.map(order), kind="stable")


def answer_for(
    dataset: Dataset, predictions: pd.DataFrame, methods: Mapping[str, Method], study: Study | None
) -> Answer | None:
    """None if there is a study, but no current run of it."""
    if study is None:
        return without_tests(predictions)
    if not (folder := left_for_predict(study)):
        return None
    evidence = Evidence(folder, study.vocabulary())
    return with_tests(dataset, predictions, StudySetup(methods, study.settings), evidence)


def as_table(answer: Answer) -> pd.DataFrame:
    """With the similar tests in words, so that one table holds it all."""

    def named(tests: pd.DataFrame) -> str:
        rows = tests[["specimen", "dataset", "row", tests.columns[-1]]].itertuples(index=False)
        return "; ".join(f"{name} ({dataset}, row {row}): {result:.4g}" for name, dataset, row, result in rows)

    similar = {quantity: named(tests) for quantity, tests in answer.similar.items()}
    table = in_words(answer.predictions).reset_index(drop=True)
    return table.assign(similar_tests=[similar.get(quantity, "") for quantity in table["quantity"]])
