import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pandas as pd

from beamproof.analysis.evaluation import evaluate
from beamproof.analysis.slips import unit_warnings
from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.commands.advice import advise, advise_on_gaps, depth_question, lacking, tell_wrapped
from beamproof.commands.asking import description_with_options, read
from beamproof.commands.describing import as_text, described_in, spelt_out, starting_description
from beamproof.commands.remedies import command_line
from beamproof.commands.shared import show, tell, tell_screening
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Description, description_path
from beamproof.study.folder import POOL, Study
from beamproof.study.layout import visible_files
from beamproof.study.originals import record_original
from beamproof.study.own_methods import check_methods
from beamproof.vocabulary.table import ASSUMED, CORRECTED, MEASURED

REPLACED = "replaced"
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
    dataset = read(arguments, depth_question, start)
    description, own = description_with_options(arguments, start), description_path(file)
    if own and Description.load(own) == description:
        content = own.read_bytes()
    else:
        content = as_text(spelt_out(description, dataset), described_in(earlier) or own).encode()
    check_methods(study.all_methods, study.vocabulary() | dataset.quantities)
    predictions, coverage = evaluate(dataset, study.all_methods.values())
    _show_columns(dataset)
    tell_screening(file.name, dataset.screening())
    for warning in unit_warnings(predictions):
        tell(warning)
    with _set_aside(earlier, study.raw / REPLACED):
        copy_new({table.with_suffix(".yaml"): content} | ({} if in_place else {table: file.read_bytes()}))
    if not in_place:
        record_original(table, file)
    tell(f"Added {len(dataset.specimens)} rows as '{name}'. Their description is {table.with_suffix('.yaml')}.")
    _tell_what_runs(arguments, dataset, study, list(coverage.loc[coverage["compared"] > 0, "method"]))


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
    def range_of(quantity: str) -> str:
        if quantity not in dataset.specimens or dataset.quantities[quantity].is_text:
            return ""
        values, unit = (
            dataset.specimens[quantity] / dataset.quantities[quantity].scale,
            dataset.quantities[quantity].unit,
        )
        return f"{values.min():.4g} to {values.max():.4g} {unit}" if values.count() else "empty"

    rows = [
        [letter.removeprefix("column "), header, quantity or "(not read)", unit, range_of(quantity)]
        for letter, header, quantity, unit, *_ in dataset.provenance.columns
    ]
    read_as = {column.quantity for column in dataset.provenance.columns}
    # What notation, another sheet or a constant gives; of several origins, an assumed one.
    given = {name: str(origin) for kind in STATED for name, origin in dataset.origins() if origin.kind == kind}
    rows += [
        ["", given[name], name, "", range_of(name)] for name in dataset.quantities if name in given.keys() - read_as
    ]
    show(pd.DataFrame(rows, columns=["column", "header", "read as", "unit", "values"]))


def _tell_what_runs(arguments: Namespace, dataset: Dataset, study: Study, compared: list[str]) -> None:
    needs = lacking(dataset, study.all_methods.values())
    results = {method.predicts for method in study.all_methods.values()}
    has_result = any(name in dataset.specimens and dataset.specimens[name].count() for name in results)
    if compared:
        tell_wrapped(f"{len(compared)} methods can be compared on them: {', '.join(compared)}")
        advise_on_gaps(dataset, [study.all_methods[id] for id in compared])
    elif has_result:
        tell("No method can be compared on them yet.")
    else:
        tell('They hold no test result, such as V_test. If a column does, name it: --column "V_test=HEADER".')
        if runs := [id for id, names in needs.items() if not names]:
            tell_wrapped(f"These methods can predict them: {', '.join(runs)}")
    advise(dataset, needs, most=None if has_result else 2)
    if any(needs.values()) or dataset.provenance.doubts:
        again = [word for word in arguments.typed if word != "--replace"]
        tell(f"To state more, edit the description, or add the options to:\n  {command_line([*again, '--replace'])}")
    if compared or not has_result:
        tell(f"Next: {command_line(['run'] if arguments.study == Path() else ['run', str(arguments.study)])}")
