"""The functions for notebooks. docs/python.md has a worked example."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from beamproof.analysis import evaluation
from beamproof.analysis.compare import spreads
from beamproof.analysis.fair.intervals import with_own_intervals
from beamproof.analysis.slips import unit_warnings
from beamproof.api.frames import announced, as_frame, from_frame
from beamproof.basics.errors import InputError
from beamproof.methods import catalogue
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Description
from beamproof.reading.ingest import description_for
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study, available_methods
from beamproof.study.own_methods import check_methods
from beamproof.study.settings import FitSettings, Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Place = str | PathLike[str]


class Refit(NamedTuple):
    """The tables fits, crossvalidation, fit_summary, correlations and influence of a report."""

    coefficients: pd.DataFrame
    crossvalidation: pd.DataFrame
    summary: pd.DataFrame
    correlations: pd.DataFrame
    influence: pd.DataFrame


def read_table(path: Place, **description: Any) -> pd.DataFrame:
    """The screened specimens of a file, in N, mm and MPa. Keywords are the keys of a description."""
    stated = description_for(Path(path)).model_dump(exclude_defaults=True) | description
    return as_frame(announced(read_dataset(Path(path), Description.checked(stated, "read_table"))))


def get_method(id: str, *, study: Place | None = None) -> Method:
    """A method by its id. Call it with numbers or arrays in N, mm and MPa."""
    return catalogue.find(id, available_methods(study, {}))


def _dataset(specimens: pd.DataFrame | Place) -> Dataset:
    return from_frame(specimens) if isinstance(specimens, pd.DataFrame) else announced(read_dataset(Path(specimens)))


def _methods(wanted: Sequence[str | Method], dataset: Dataset, study: Place | None) -> dict[str, Method]:
    known = available_methods(study, dataset.quantities)
    own = {item.id: item for item in wanted if isinstance(item, Method)}
    check_methods({id: method for id, method in own.items() if method is not known.get(id)}, dataset.quantities)
    patterns = [item for item in wanted if isinstance(item, str)]
    return (catalogue.select(patterns, known) if patterns or not own else {}) | own


def evaluate(
    specimens: pd.DataFrame | Place, methods: str | Method | Sequence[str | Method] = (), *, study: Place | None = None
) -> pd.DataFrame:
    """The table predictions.csv for these specimens: by the named methods, or by all that apply."""
    dataset, wanted = _dataset(specimens), [methods] if isinstance(methods, str | Method) else methods
    chosen = _methods(wanted, dataset, study)
    predictions = evaluation.evaluate(dataset, chosen.values(), every=bool(wanted))[0]
    for warning in unit_warnings(predictions):
        warnings.warn(warning.removeprefix("warning: "), stacklevel=2)
    return with_own_intervals(dataset, predictions, chosen)


def summarise(predictions: pd.DataFrame) -> pd.DataFrame:
    """n, mean, CoV, SD and extremes for each dataset and method, of all counted specimens and of those in range."""
    return spreads(predictions)


def fit(
    method: str | Method, specimens: pd.DataFrame | Place, *, study: Place | None = None, seed: int = 0, **options: Any
) -> Refit:
    """Refit a method. The options are those of a fit in study.yaml: free, fixed, bounds, where, loss and so on."""
    from beamproof.analysis.refitting import refit_dataset
    from beamproof.papers.additions import brief_with_papers

    dataset = _dataset(specimens)
    methods = _methods([method] if isinstance(method, Method) else [], dataset, study)
    request = FitSettings.checked({"method": method.id if isinstance(method, Method) else method} | options, "fit")
    tables, _ = refit_dataset(dataset, brief_with_papers(methods, Settings(seed=seed)), request)
    return Refit(*(tables[name] for name in ("fits", "crossvalidation", "fit_summary", "correlations", "influence")))


def calibrate(
    method: str | Method,
    specimens: pd.DataFrame | Place,
    *,
    basis: str | None = None,
    members: pd.DataFrame | Place | None = None,
    study: Place | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The table calibration.csv for one method. The options are those of `calibration` in study.yaml."""
    from beamproof.analysis.calibrating import calibrate_dataset

    dataset = _dataset(specimens)
    methods = available_methods(study, dataset.quantities)
    methods = methods | (_methods([method], dataset, study) if isinstance(method, Method) else {})
    return calibrate_dataset(
        dataset,
        None if isinstance(specimens, pd.DataFrame) else Path(specimens),
        method if isinstance(method, Method) else catalogue.find(method, methods),
        methods,
        None if study is None else Study(Path(study)),
        options | {"basis": basis},
        None if members is None else _dataset(members),
    )


def plot(predictions: pd.DataFrame) -> "Figure":
    """Measured against predicted, a panel for each method."""
    from beamproof.report.figures import drawing, plots

    usable = evaluation.counted(predictions)
    if usable.empty:
        raise InputError("There is nothing to plot: no prediction has a measured value beside it.")
    colours = plots.colours(catalogue.built_in().values())
    panels = [plots.parity_panel(id, part, colours.get(id, plots.PALETTE[0])) for id, part in usable.groupby("method")]
    return drawing.draw(plots.figure("parity", "", panels, 2.2))
