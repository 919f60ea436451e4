import re
import textwrap
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pandas as pd

from beamproof.analysis.prediction.evaluation import counted, evaluate
from beamproof.analysis.prediction.out_of_range import members_not_covered, outside_by_an_assumed_span
from beamproof.analysis.prediction.unread_columns import warnings_about
from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new, decode
from beamproof.basics.rewriting import rewritten
from beamproof.commands.advice import (
    advise,
    advise_on_gaps,
    flexure_question,
    how_to_state,
    lacking,
    questions_before_adding,
    tell_wrapped,
)
from beamproof.commands.asking import description_with_options, read
from beamproof.commands.declaring import offers
from beamproof.commands.describing import HELP, described_in, spelt_out, starting_description
from beamproof.commands.remedies import command_line, quoted_words
from beamproof.commands.shared import show, tell, tell_screening
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Description, description_path
from beamproof.study.folder import POOL, Study
from beamproof.study.layout import visible_files
from beamproof.study.originals import record_original
from beamproof.study.own_methods import check_methods
from beamproof.vocabulary.failures import AS_TESTED
from beamproof.vocabulary.subjects.flexure import FAILURES
from beamproof.vocabulary.table import ASSUMED, CORRECTED, MEASURED

REPLACED = "replaced"
MOST_OFFERED = 8
STATED = (MEASURED, CORRECTED, ASSUMED)


def main(arguments: Namespace) -> None:
    study, file = Study(arguments.study).require(), arguments.file
    name = arguments.name or file.stem
    if name.casefold() == POOL or re.search(r'[\\/:*?"<>|]|^\.|^~\$', name):
        raise InputError(f"'{name}' cannot name a dataset. Choose another name with --name.")
    table = study.raw / (name + file.suffix)
    in_place = table.exists() and file.exists() and table.samefile(file)
    earlier = [path for path in visible_files(study.raw) if path.stem.casefold() == name.casefold()]
    earlier = [path for path in earlier if not (in_place and path == table)]
    if earlier and not arguments.replace:
        raise InputError(
            f"The study already has {earlier[0].name}, and nothing is overwritten. Choose another name with --name, "
            f"edit that file, or update it and keep its description:\n  {command_line([*arguments.typed, '--replace'])}"
        )
    start = starting_description(arguments, earlier)
    dataset = read(arguments, questions_before_adding, start)
    content = _description_file(description_with_options(arguments, start), dataset, file, described_in(earlier))
    check_methods(study.all_methods, study.vocabulary() | dataset.quantities)
    predictions, _ = evaluate(dataset, [method for method in _formulas(study) if not method.is_untrained])
    with _set_aside(earlier, study.raw / REPLACED):
        copy_new({table.with_suffix(".yaml"): content} | ({} if in_place else {table: file.read_bytes()}))
    if not in_place:
        record_original(table, file)

    _show_columns(dataset)
    screening = dataset.screening()
    kinds = {FAILURES.kind(text) for text in dataset.specimens.get("failure_mode", pd.Series()).dropna()}
    tested = set(counted(predictions)["quantity"])
    if "V_test" not in tested and ("M_u_test" in tested or kinds == {AS_TESTED}):  # that they bound it is no news
        screening = screening.query("check != 'flexural_capacity' and (check != 'failure_mode' or action == 'flagged')")
    tell_screening(file.name, screening)
    for warning in warnings_about(dataset, predictions):
        tell(warning)
    tell(f"Added {len(dataset.specimens)} rows as '{name}'. Their description is {table.with_suffix('.yaml')}.")
    _tell_what_it_needs(dataset, study, predictions)
    _tell_what_is_next(arguments, dataset)


def _description_file(description: Description, dataset: Dataset, file: Path, earlier: Path | None) -> bytes:
    own = description_path(file)
    texts = [decode(path)[0] for path in (earlier, own) if path]
    if own and Description.load(own) == description:  # it says all, so nothing is spelt out
        return rewritten(texts, description).encode() if earlier else own.read_bytes()
    return rewritten(texts or [HELP], spelt_out(description, dataset)).encode()


def _formulas(study: Study) -> list[Method]:
    """A learner may be waiting for this very table."""
    return [method for method in study.all_methods.values() if not method.origin.learner]


@contextmanager
def _set_aside(paths: list[Path], folder: Path) -> Iterator[None]:
    """Nothing is lost: each earlier attempt gets a numbered folder, and comes back if the new one fails."""
    place = next(folder / str(number) for number in count(1) if not (folder / str(number)).exists())
    moved = []
    try:
        for path in paths:
            place.mkdir(parents=True, exist_ok=True)
            moved.append((path.rename(place / path.name), path))
        yield
    except BaseException:
        for kept, path in moved:
            kept.rename(path)
        raise
    if moved:
        tell(f"The earlier files are in {place}.")


def _show_columns(dataset: Dataset) -> None:
    def values_of(name: str) -> str:
        if name not in dataset.specimens or name == "specimen":
            return ""
        values, quantity = dataset.specimens[name].dropna(), dataset.quantities[name]
        if not len(values):
            return "empty"
        if quantity.is_text:
            return textwrap.shorten(", ".join(values.unique()), 40, placeholder=" …")
        ends = dict.fromkeys(f"{end / quantity.scale:.4g}" for end in (values.min(), values.max()))
        return f"{' to '.join(ends)} {quantity.unit}".removesuffix(" -")

    rows = [
        [letter.removeprefix("column "), header, quantity or "(not read)", unit, values_of(quantity)]
        for letter, header, quantity, unit, *_ in dataset.provenance.columns
    ]
    read_as = {column.quantity for column in dataset.provenance.columns}
    # What notation, another sheet or a constant gives; of several origins, an assumed one.
    given = {name: str(origin) for kind in STATED for name, origin in dataset.origins() if origin.kind == kind}
    rows += [
        ["", given[name], name, "", values_of(name)] for name in dataset.quantities if name in given.keys() - read_as
    ]
    show(pd.DataFrame(rows, columns=["column", "header", "read as", "unit", "values"]))


def _tell_what_it_needs(dataset: Dataset, study: Study, predictions: pd.DataFrame) -> None:
    needs, compared = lacking(dataset, _formulas(study)), list(counted(predictions)["method"].unique())
    if not {"h_opening", "h_top", "h_bottom"} & set(dataset.specimens):  # solid beams have no chords
        needs = {id: names for id, names in needs.items() if "h_top" not in names}
    results = [name for name, one in dataset.quantities.items() if one.measured and not one.is_text]
    results = [name for name in results if name in dataset.specimens and dataset.specimens[name].count()]
    predicted = {method.predicts for method in study.all_methods.values()}
    if compared:
        subjects = Counter(id.partition(".")[0] for id in compared)
        counts = ", ".join(f"{key} {n}" for key, n in subjects.items())
        tell(f"{len(compared)} methods can be compared on them ({counts}).")
        advise_on_gaps(dataset, [study.all_methods[id] for id in compared])
    elif predicted & set(results):
        tell("No method can be compared on them yet.")
    elif not results:
        tell('They hold no test result, such as V_test. If a column does, give --column "V_test=HEADER", or --result.')
        if runs := [id for id, names in needs.items() if not names]:
            tell_wrapped(f"These methods can predict them: {', '.join(runs)}")
    own = [name for name in results if dataset.quantities[name].declared and name not in predicted]
    for name in own:
        tell(f'No method predicts {name} yet. Write one in methods/, with predicts="{name}".')
    if predicted & set(results) or not own:
        advise(dataset, needs, most=3 if results else 2)
    for question in flexure_question(dataset):
        tell(question.text)
    if compared and not any(dataset.specimens["family"]):
        tell('No series is named, so there are no intervals. For one laboratory, give --constant "series=My tests".')
    for feature, n in members_not_covered(predictions).items():
        tell(f"Outside the range of the methods that have no term for {feature}: {n} of the specimens.")
    if short := outside_by_an_assumed_span(predictions, study.all_methods):
        tell_wrapped(
            f"What is the span? None is given, so l0 = 2a is assumed, which puts tests outside the range of "
            f"{', '.join(short)}."
        )
        tell("  " + how_to_state("l0", dataset))


def _about_inputs(arguments: Namespace, dataset: Dataset) -> Iterator[str]:
    """The answers that hold for the same specimens on another sheet."""
    if arguments.units:
        yield from ["--units", arguments.units]
    for option in ("column", "quantity", "unit", "constant"):
        for name, value in getattr(arguments, option):
            if not dataset.quantities[name].measured:
                yield from [f"--{option}", f"{name}={value}"]


def _tell_what_is_next(arguments: Namespace, dataset: Dataset) -> None:
    if offered := list(offers(dataset)):
        tell("To use a column in formulas, subsets and trends, make it your own input (or, by --result, a result):")
        tell("  " + quoted_words(word for offer in offered[:MOST_OFFERED] for word in offer))
    for sheet in dataset.provenance.result_sheets:
        words = [
            "add",
            str(arguments.file),
            "--sheet",
            sheet,
            "--name",
            f"{arguments.name or arguments.file.stem}_{sheet}",
        ]
        if arguments.study != Path():
            words += ["--study", str(arguments.study)]
        words += _about_inputs(arguments, dataset)
        tell(f"Sheet '{sheet}' holds results too. To add them:\n  {command_line(words)}")
    again = [word for word in arguments.typed if word != "--replace"]
    tell(f"To state more, add the options to:\n  {command_line([*again, '--replace'])}")
    tell(f"Next: {command_line(['run'] if arguments.study == Path() else ['run', str(arguments.study)])}")
