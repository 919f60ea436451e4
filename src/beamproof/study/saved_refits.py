"""Save a refit as a method of the study, with a copy of the tests behind it."""

from math import isfinite
from pathlib import Path

import numpy as np
import pandas as pd

from beamproof.basics.csv import as_csv
from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.reading.dataset import Dataset, as_arrays, lower_bounds
from beamproof.reading.description import Column, Description, Selection
from beamproof.study.folder import Study
from beamproof.study.layout import TRAINING
from beamproof.study.settings import FitSettings
from beamproof.vocabulary.subjects import RESTATES
from beamproof.vocabulary.table import ORIGIN, is_derived, present


def save_refit(
    study: Study, id: str, request: FitSettings, estimates: dict[str, float], held: dict[str, float], training: Dataset
) -> Path:
    stem = id.replace(".", "_")
    path, tests = study.own_methods / f"{stem}.py", study.own_methods / TRAINING / f"{stem}.csv"
    if id in study.all_methods or path.exists():
        raise InputError(f"The study already has {id}, and nothing is overwritten. Choose another id.")
    bounds = {name: [end if isfinite(end) else None for end in ends] for name, ends in request.bounds.items()}
    options = {"free": list(estimates), "bounds": bounds, "loss": request.loss, "lower_bounds": request.lower_bounds}
    lines = [
        f"{id!r}",
        f"base={request.method!r}",
        f"coefficients={held | estimates!r}",
        f"fitted_to={training.name!r}",
        f"tests='{TRAINING}/{tests.name}'",
        f"options={options!r}",
    ]
    code = "from beamproof import refitted\n\nrefitted(\n" + "".join(f"    {line},\n" for line in lines) + ")\n"
    table, description = _as_table(training, study.all_methods[request.method].predicts)
    for left_over in (tests, tests.with_suffix(".yaml")):  # from a refit of this id whose file the user has deleted
        left_over.unlink(missing_ok=True)
    copy_new({tests: table.encode(), tests.with_suffix(".yaml"): description.as_yaml().encode(), path: code.encode()})
    return path


def _as_table(dataset: Dataset, result: str) -> tuple[str, Description]:
    """The given values, and a description that reads them back as they are, with the bounds of the fitted result."""
    table = as_arrays(dataset.specimens)
    cells = {"specimen": table["specimen"], "series": table["family"]}
    columns = {name: Column(header=name) for name in cells}
    for name, quantity in dataset.quantities.items():
        if ORIGIN + name not in table or name == "failure_mode":
            continue
        # A result that follows from another one holds by the failure mode, so it could not be derived again.
        given = present(table[name]) & (~is_derived(table, name) | (name == result and name in RESTATES))
        if given.any():
            cells[name] = table[name] if quantity.is_text else np.where(given, table[name] / quantity.scale, np.nan)
            columns[name] = Column(header=name, unit="" if quantity.is_text else quantity.unit)
    reasons = enumerate(lower_bounds(table, result), 2)
    description = Description(
        source=f"The tests of {dataset.name} that a refit was fitted to",
        header_row=1,
        decimal=".",
        quantities=dataset.provenance.declared,
        columns=columns,
        lower_bounds=[Selection(row=row, reason=str(reason)) for row, reason in reasons if reason],
    )
    return as_csv(pd.DataFrame(cells)), description
