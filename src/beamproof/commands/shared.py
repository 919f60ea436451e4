"""What several commands do alike: choose their methods, and print."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from beamproof.analysis.fitting.fixed import outdated_refits
from beamproof.analysis.fitting.trained import with_inputs_known, with_trained
from beamproof.basics.csv import as_csv
from beamproof.basics.frames import in_words
from beamproof.methods.base import Method
from beamproof.reading.dataset import LOWER_BOUND, Dataset, row_and_name
from beamproof.report.text import aligned, number
from beamproof.study.folder import Study, available_methods
from beamproof.vocabulary.quantities import QUANTITIES

MOST_FINDINGS_SHOWN = 3


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def tell_screening(file: str, screening: pd.DataFrame) -> None:
    screening = screening[screening["check"] != "column_not_read"]  # said when the table was read
    bounds = screening.loc[screening["action"] == LOWER_BOUND, "row"]
    screening = screening[~((screening["check"] == "flexural_capacity") & screening["row"].isin(bounds))]
    for (check, action), rows in screening.groupby(["check", "action"], sort=False):
        for row in rows.head(MOST_FINDINGS_SHOWN).itertuples():
            tell(f"{file}, {row_and_name(row.row, row.specimen)}: {action.replace('_', ' ')}: {row.detail}")
        if len(rows) > MOST_FINDINGS_SHOWN:
            tell(f"... and {len(rows) - MOST_FINDINGS_SHOWN} more of the kind '{check}'")


def show(table: pd.DataFrame, format: str = "table") -> None:
    if format == "csv":
        sys.stdout.write(as_csv(table))
    elif format == "json":
        print(in_words(table).to_json(orient="records", force_ascii=False, double_precision=15))
    else:
        columns = [
            list(map(number if column.dtype.kind == "f" else str, column.tolist())) for _, column in table.items()
        ]
        print(aligned(list(table), list(zip(*columns, strict=True))))


def methods_for(arguments: Namespace, datasets: Sequence[Dataset], is_to_fit: bool = False) -> dict[str, Method]:
    """A study's methods are programs, so they run only when the study is named."""
    quantities = {name: one for dataset in datasets for name, one in dataset.quantities.items()}
    methods, here = available_methods(arguments.study, QUANTITIES | quantities), Study()
    if arguments.study is None and here.raw.is_dir() and (here.method_files() or here.settings.formulas):
        tell("This folder is a study. Its own methods are left out unless you add --study .")
    if arguments.study:
        named = getattr(arguments, "id", None) or arguments.method or "*"
        used = [one for one in methods.values() if any(fnmatchcase(one.id, pattern) for pattern in np.ravel(named))]
        for warning in outdated_refits(arguments.study, used):
            tell(warning)
        chosen, study = {one.id: one for one in used}, Study(arguments.study)
        methods = methods | (with_inputs_known(chosen, study) if is_to_fit else with_trained(chosen, study, datasets))
    return methods
