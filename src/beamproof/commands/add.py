import re
from argparse import Namespace
from collections import Counter

import pandas as pd

from beamproof.analysis.evaluation import evaluate
from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.commands.shared import description_with_options, read, show, tell, tell_screening
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Column, Description, description_path
from beamproof.study.folder import POOL, Study
from beamproof.study.own_methods import check_methods

HELP = """\
# How beamproof reads the table of this name. Edit it freely. You can also add, each with its reason:
#   constants:    {d_g: {value: 16, unit: mm, reason: ...}}
#   corrections:  [{specimen: B1, quantity: fyv, value: 420, reason: ...}]
#   exclusions:   [{specimen: B2, reason: ...}]
#   lower_bounds: [{specimen: B3, reason: ...}]
"""


def spelt_out(description: Description, dataset: Dataset) -> Description:
    """The description with every column and unit that was recognised, so that the reading stays as it was shown."""
    texts = Counter(header for _, header, _, _ in dataset.provenance.columns)
    columns = {}
    for letter, header, name, unit in dataset.provenance.columns:
        if name:
            stated = description.columns.get(name, Column())
            unit = "" if unit == "text" or (unit in header and not stated.unit) else unit
            columns[name] = stated.model_copy(
                update={"header": header if texts[header] == 1 else f"column {letter}", "unit": unit}
            )
    sheet = {"sheet": dataset.provenance.sheet}
    return description.model_copy(update={"columns": columns} | sheet)


def main(arguments: Namespace) -> None:
    study, file = Study(arguments.study).require(), arguments.file
    name = arguments.name or file.stem
    if name.casefold() == POOL or re.search(r'[\\/:*?"<>|]|^\.|^~\$', name):
        raise InputError(f"'{name}' cannot name a dataset. Choose another name with --name.")
    table = study.raw / (name + file.suffix)
    in_place = table.exists() and file.exists() and table.samefile(file)
    for path in study.raw.iterdir():
        if path.is_file() and path.stem.casefold() == name.casefold() and not (in_place and path == table):
            raise InputError(
                f"The study already has {path.name}, and nothing is overwritten. Choose another name with --name, or "
                "edit that file."
            )

    description = description_with_options(arguments)
    dataset = read(arguments, description)
    own = description_path(file)
    unchanged = own and Description.load(own) == description
    content = own.read_bytes() if own and unchanged else (HELP + spelt_out(description, dataset).as_yaml()).encode()
    check_methods(study.all_methods, study.vocabulary() | dataset.quantities)
    coverage = evaluate(dataset, study.all_methods.values())[1]

    def range_of(quantity: str) -> str:
        if not quantity or dataset.quantities[quantity].is_text:
            return ""
        values = dataset.specimens[quantity] / dataset.quantities[quantity].scale
        return (
            f"{values.min():.4g} to {values.max():.4g} {dataset.quantities[quantity].unit}"
            if values.count()
            else "empty"
        )

    columns = [
        [letter, header, quantity or "(not read)", unit, range_of(quantity)]
        for letter, header, quantity, unit in dataset.provenance.columns
    ]
    show(pd.DataFrame(columns, columns=["column", "header", "read as", "unit", "values"]))
    tell_screening(file.name, dataset.screening())
    copy_new({table.with_suffix(".yaml"): content} | ({} if in_place else {table: file.read_bytes()}))
    tell(
        f"Added {len(dataset.specimens)} specimens as '{name}'; {(coverage['compared'] > 0).sum()} methods can be "
        "compared on them."
    )
    tell(f"Their description is {table.with_suffix('.yaml')}. Next: beamproof run")
