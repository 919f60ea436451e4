"""What several commands do alike: read a table by the options, and print."""

import sys
from argparse import Namespace

import pandas as pd

from beamproof.basics.csv import as_csv
from beamproof.basics.errors import InputError
from beamproof.reading.dataset import SKIPPED, Dataset
from beamproof.reading.description import Description
from beamproof.reading.ingest import description_for
from beamproof.report.text import aligned, number
from beamproof.screening.screen import read_dataset

MOST_FINDINGS_SHOWN = 3


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def description_with_options(arguments: Namespace) -> Description:
    content = description_for(arguments.file).model_dump(exclude_defaults=True)
    for key in ("sheet", "header_row", "encoding", "decimal", "units", "source"):
        if getattr(arguments, key, None):
            content[key] = getattr(arguments, key)
    content["ignore"] = content.get("ignore", []) + arguments.ignore
    columns = content.setdefault("columns", {})
    for name, header in arguments.column:
        columns[name] = {"header": header}
    for name, unit in arguments.unit:
        columns.setdefault(name, {})["unit"] = unit
    return Description.checked(content, "the options")


def read(arguments: Namespace, description: Description | None = None) -> Dataset:
    dataset = read_dataset(arguments.file, description or description_with_options(arguments))
    if dataset.specimens.empty:
        raise InputError(f"{arguments.file.name}: has a header but no specimens. Add a row for each below it.")
    if dataset.provenance.encoding in ("gb18030", "cp1252"):
        tell(f"{arguments.file.name}: read as {dataset.provenance.encoding}. If its names look wrong, give --encoding.")
    return dataset


def tell_screening(file: str, screening: pd.DataFrame) -> None:
    for (check, action), rows in screening.groupby(["check", "action"], sort=False):
        for row in rows.head(MOST_FINDINGS_SHOWN).itertuples():
            name = "" if action == SKIPPED else f" ({row.specimen})"
            tell(f"{file}, row {row.row}{name}: {action.replace('_', ' ')}: {row.detail}")
        if len(rows) > MOST_FINDINGS_SHOWN:
            tell(f"... and {len(rows) - MOST_FINDINGS_SHOWN} more of the kind '{check}'")


def show(table: pd.DataFrame, format: str = "table") -> None:
    if format == "csv":
        sys.stdout.write(as_csv(table))
    elif format == "json":
        print(table.to_json(orient="records", force_ascii=False, double_precision=15))
    else:
        columns = [
            list(map(number if column.dtype.kind == "f" else str, column.tolist())) for _, column in table.items()
        ]
        print(aligned(list(table), list(zip(*columns, strict=True))))
