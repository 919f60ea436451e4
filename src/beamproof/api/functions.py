"""The functions for notebooks. docs/python.md has a worked example."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from beamproof.analysis.calibration.intervals import with_own_intervals
from beamproof.analysis.fitting.fixed import outdated_refits
from beamproof.analysis.fitting.trained import with_inputs_known, with_trained
from beamproof.analysis.member.answer import without_tests
from beamproof.analysis.pool.pooling import Pool, pool_of
from beamproof.analysis.pool.study_pools import POOLED
from beamproof.analysis.prediction import evaluation
from beamproof.analysis.prediction.unread_columns import warnings_about
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.verdicts.summaries import spreads
from beamproof.api.frames import announced, as_frame, from_frame, pool_from_frame
from beamproof.api.members import NOT_RUN, answer_for, as_table, predictions_for, read_member
from beamproof.api.studies import datasets_of, pool_for, whole_pool
from beamproof.basics.errors import InputError
from beamproof.basics.frames import in_words
from beamproof.methods import catalogue
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Description
from beamproof.reading.ingest import description_for, read_file
from beamproof.screening.screen import read_dataset, screen
from beamproof.study.folder import POOL, Study, available_methods
from beamproof.study.own_methods import check_methods
from beamproof.study.settings import Settings
from beamproof.study.training import sources_at_hand
from beamproof.vocabulary.quantities import QUANTITIES, Quantity, curves_in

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
    """Read and screen a table of tests.

    Args:
        path: a CSV file or a workbook. A description beside it, with the same name and the suffix .yaml, is used.
        **description: keys of a description, such as `sheet`, `units` or `columns`, which replace those of that file.

    Returns:
        A row for each specimen, with a column for each given or derived quantity, in N, mm, MPa and degrees and with
        ratios as fractions. `excluded`, `lower_bound` and `flags` hold what the screening found.

    Raises:
        InputError: if the file cannot be read. What is merely doubtful gives a warning.
    """
    stated = description_for(Path(path)).model_dump(exclude_defaults=True) | description
    return as_frame(announced(screen(read_file(Path(path), Description.checked(stated, "read_table")))))


def read_study(folder: Place = ".") -> pd.DataFrame:
    """Read, screen and pool the tables of a study, as a run does. No run is needed first.

    Args:
        folder: the study. Its method files are run, since a table joins the pool of a result only if some method can
            be compared with it.

    Returns:
        A frame like that of `read_table`, in which a repeated test stands once. `dataset` and `row` say where it is
        from. `series` is the one that the run uses: it may be another table's name for it, or inferred, and is
        empty where it is unknown. Excluded rows and lower bounds are kept, and marked.

    Raises:
        InputError: if a table or the settings cannot be read. What is merely doubtful gives a warning.
    """
    study = Study(Path(folder))
    return whole_pool(study, list(map(announced, datasets_of(study))))


def get_method(id: str, *, study: Place | None = None) -> Method:
    """Find a method, to call it directly.

    Args:
        id: such as "shear.aci318_19"; `beamproof methods` lists them.
        study: a study's folder, whose own methods are then known too.

    Returns:
        The method. Call it with its `inputs`, as numbers or arrays in N, mm and MPa, and with any `coefficients` to
        change. The result is in the same units. Such a call derives no missing input and checks no range.
    """
    found = catalogue.find(id, available_methods(study, {}))
    _warn_if_outdated(study, [found])
    return with_trained({id: found}, _study(study))[id]


def _study(place: Place | None) -> Study | None:
    return None if place is None else Study(Path(place))


def _warn_if_outdated(study: Place | None, methods: Iterable[Method]) -> None:
    for warning in outdated_refits(Path(study), methods) if study is not None else ():
        warnings.warn(warning.removeprefix("warning: "), stacklevel=3)


def _dataset(specimens: pd.DataFrame | Place) -> Dataset:
    return from_frame(specimens) if isinstance(specimens, pd.DataFrame) else announced(read_dataset(Path(specimens)))


def _file(specimens: pd.DataFrame | Place | None) -> Path | None:
    return None if specimens is None or isinstance(specimens, pd.DataFrame) else Path(specimens)


def _pool(specimens: pd.DataFrame | Place) -> Pool:
    if isinstance(specimens, pd.DataFrame):
        return pool_from_frame(specimens)
    dataset = _dataset(specimens)
    return pool_of([dataset], dataset.name)


def _tests_for(
    method: str | Method, specimens: pd.DataFrame | Place | None, study: Place | None, is_to_fit: bool = False
) -> tuple[Pool, Method, StudySetup]:
    """Those that are given, or else the study's; the method, trained if need be; and the methods known beside it."""
    from beamproof.papers.additions import setup_with_papers

    folder, pool = _study(study), None if specimens is None else _pool(specimens)
    quantities = pool.quantities if pool else Study(Path(study or ".")).vocabulary()
    methods = available_methods(study, quantities)
    if isinstance(method, Method):
        methods = methods | _methods([method], quantities, study)
    setup = setup_with_papers(methods, Settings())
    found = setup.method_behind(method.id if isinstance(method, Method) else method)
    chosen = {found.id: found}
    if is_to_fit:
        chosen = with_inputs_known(chosen, folder)
    else:
        chosen = with_trained(chosen, folder, pool.datasets if pool else ())
    if not pool:
        assert folder
        pool = pool_for(chosen[found.id], folder, list(map(announced, datasets_of(folder))))
    return pool, chosen[found.id], replace(setup, methods=methods | chosen)


def _one_method(given: object) -> str | Method:
    if isinstance(given, str | Method):
        return given
    advice = "Give an id, or a function made by beamproof.method."
    if isinstance(given, Refit):
        advice = "To use a refit, define the method with fit=True, or save it with 'beamproof fit --save'."
    raise InputError(f"A {type(given).__name__} is no method. {advice}")


def _listed(given: object) -> list[str | Method]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str | Refit | pd.DataFrame)
    return list(map(_one_method, given if is_several else [given]))  # type: ignore[call-overload]


def _methods(
    wanted: Sequence[str | Method], quantities: Mapping[str, Quantity], study: Place | None
) -> dict[str, Method]:
    known = available_methods(study, quantities)
    own = {item.id: item for item in wanted if isinstance(item, Method)}
    check_methods({id: method for id, method in own.items() if method is not known.get(id)}, quantities)
    patterns = [item for item in wanted if isinstance(item, str)]
    return (catalogue.select(patterns, known) if patterns or not own else {}) | own


def evaluate(
    specimens: pd.DataFrame | Place, methods: str | Method | Sequence[str | Method] = (), *, study: Place | None = None
) -> pd.DataFrame:
    """Predict each specimen by each method.

    Args:
        specimens: a file, a frame from `read_table` or `read_study`, or any frame with headers such as "b [mm]".
        methods: ids, patterns such as "shear.*", or functions made by `method`. By default all that apply.
        study: a study's folder, whose own methods are then known too.

    Returns:
        The table predictions.csv, a row for each specimen and method. `predicted` and `measured` are in `unit`, such
        as kN, and `ratio` is measured/predicted. Only rows whose `status` is "ok" or "outside_range" enter
        statistics, and `note` gives the reason for a status and what was assumed. `interval_low` and `interval_high`
        hold 90 % of the tests of a new series, where the table has enough series to tell. A formula that was fitted
        to these tests is flattered, since only a `learner` is held out here.
    """
    pool, wanted = _pool(specimens), _listed(methods)
    chosen = with_trained(_methods(wanted, pool.quantities, study), _study(study), pool.datasets)
    evaluated = [(one, evaluation.evaluate(one, chosen.values(), every=bool(wanted))[0]) for one in pool.datasets]
    _warn_if_outdated(study, chosen.values())
    for warning in (warning for part in evaluated for warning in warnings_about(*part)):
        warnings.warn(warning.removeprefix("warning: "), stacklevel=2)
    predictions = in_words(with_own_intervals(pool, evaluated, chosen))
    predictions.attrs = {POOLED: True} if pool.name == POOL and len(pool.datasets) > 1 else {}
    return predictions


def predict(
    member: Mapping[str, Any] | None = None,
    /,
    methods: str | Method | Sequence[str | Method] = (),
    *,
    study: Place | None = None,
    **values: Any,
) -> pd.DataFrame:
    """Predict one member by every method in whose range it lies.

    Args:
        member: its quantities by name, as `values` are. The strengths are measured or mean ones.
        methods: as for `evaluate`. Those that are named are given even outside their range.
        study: a study's folder. Its own methods are then known too, and its last run gives the intervals, the design
            values and the similar tests.
        **values: such as `b=200` or `rho_l=0.015`, in N, mm and MPa with ratios as fractions; or as a table's cells,
            such as `b="8 in"`, `rho_l="1.5%"` or `stirrups="Φ8@150"`.

    Returns:
        A row for each method: `predicted` in `unit`, what `governs`, and in `note` what was assumed. `interval_low`
        and `interval_high` hold 90 % of the tests of such members. `design_value` is the `factor` of its class times
        the method at nominal strengths, and is empty where that factor does not hold. `standing` is the method's in
        that class. `similar_tests` names the five nearest tests, and `attrs["similar"]` has their values.

    Raises:
        InputError: if a name or a value is not understood, or no such member can exist.
    """
    folder, wanted = _study(study), _listed(methods)
    dataset = read_member([*dict(member or {}).items(), *values.items()], folder)
    chosen = with_trained(_methods(wanted, dataset.quantities, study), folder)
    _warn_if_outdated(study, chosen.values())
    predictions = predictions_for(dataset, chosen)
    predictions = predictions if wanted else predictions[predictions["status"] == "ok"]
    if not (answer := answer_for(dataset, predictions, chosen, folder)):
        warnings.warn(NOT_RUN, stacklevel=2)
    answer = answer or without_tests(predictions)
    table = as_table(answer)
    table.attrs["similar"] = {quantity: tests.to_dict("records") for quantity, tests in answer.similar.items()}
    return table


def summarise(predictions: pd.DataFrame) -> pd.DataFrame:
    """Give the statistics of measured/predicted, as summary.csv of a run does.

    Args:
        predictions: a table from `evaluate`, or some of its rows. Excluded tests and lower bounds do not count.

    Returns:
        A row for each `dataset`, `method` and `subset`, which is "all" or "in_range". Its columns are `n`, `mean`,
        `cov`, `sd`, `min` and `max`. The SD has the divisor n − 1, and the CoV is SD/mean. For the tests of
        `read_study`, the dataset "all" has them together. For a deflection or a crack width, `n` counts beams.
    """
    if predictions.attrs.get(POOLED):
        predictions = pd.concat([predictions, predictions.assign(dataset=POOL)])
    return spreads(predictions, curves_in(QUANTITIES, QUANTITIES))


def fit(
    method: str | Method,
    specimens: pd.DataFrame | Place | None = None,
    *,
    study: Place | None = None,
    seed: int | None = None,
    **options: Any,
) -> Refit:
    """Refit a method's coefficients, and judge the refit on tests that it has not seen.

    Args:
        method: an id, or what `method` or `learner` has made. A learner has only the `crossvalidation`.
        specimens: as for `evaluate`. By default the pool of the study, which is by default the current folder.
        study: a study's folder, whose own methods are then known too.
        seed: deals the folds, where there are over 100 specimens or series to hold out. By default 0, and for a
            study's pool its own.
        **options: those of a fit in study.yaml. `free` lists the coefficients to fit, `fixed` maps others to values,
            and `bounds` to (low, high). `where` is a condition on the tests, and `in_range=False` takes those outside
            the method's range too. `loss` is "log" (least squares on ln(ratio), the default), "robust" or "linear".
            `lower_bounds` lets in the tests that give only a lower bound.

    Returns:
        Five tables. `coefficients` has each published value and estimate, with its 95 % interval. `crossvalidation`
        has the mean and CoV of the ratio in sample and then held out: quote the latter. `summary` has R, F, the
        equation and the warnings. `correlations` are those of the estimates, and `influence` has Cook's distances.

    Raises:
        InputError: if there are too few tests, or an option is wrong.
    """
    from beamproof.analysis.fitting.jobs import fit_on_request

    if specimens is None:
        study = study or "."
        seed = Study(Path(study)).settings.seed if seed is None else seed
    pool, found, setup = _tests_for(_one_method(method), specimens, study, is_to_fit=True)
    setup = replace(setup, settings=Settings.checked({"seed": seed or 0}, "fit"))
    options = {"method": method.id if isinstance(method, Method) else method} | options
    _, tables = fit_on_request(pool, setup, sources_at_hand([found], _study(study), _file(specimens)), options, "fit")
    return Refit(
        *(in_words(tables[name]) for name in ("fits", "crossvalidation", "fit_summary", "correlations", "influence"))
    )


def calibrate(
    method: str | Method,
    specimens: pd.DataFrame | Place | None = None,
    *,
    basis: str | None = None,
    members: pd.DataFrame | Place | None = None,
    study: Place | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Find the factor φ at which members designed by φ·Rn = γG·Gk + γQ·Qk reach a target reliability.

    Args:
        method: an id, or a function made by `method`. It must predict a resistance.
        specimens: the tests, as for `fit`. Those within the method's range give the model's uncertainty.
        basis: "en1990", "aci318" or "gb50068", for the loads and the target β. By default the study's, or "en1990".
        members: the members to design, with nominal strengths. By default the tested ones.
        study: a study's folder, for its own methods and its settings.
        **options: those of `calibration` in study.yaml, such as `target_beta`, `load_ratios` or `factor`.

    Returns:
        The table calibration.csv, a row for each class of member (`subset`) and `load_ratio` Qk/(Gk + Qk). The load
        ratio "all" has the one factor that serves them all. `factor` is φ, `factor_low` and `factor_high` its 95 %
        interval, and `beta` the members' mean reliability index at `at_factor`. Where there is no factor, as with
        fewer than five series, `note` says why. docs/calibration.md explains the other columns.
    """
    from beamproof.analysis.calibration.on_request import calibrate_on_request

    if specimens is None:
        study = study or "."
    pool, found, setup = _tests_for(_one_method(method), specimens, study)
    _warn_if_outdated(study, [found])
    return calibrate_on_request(
        pool,
        _file(specimens),
        found if isinstance(method, Method) else catalogue.find(method, setup.methods),  # a regression has no factor
        setup.methods,
        _study(study),
        options | {"basis": basis},
        None if members is None else _dataset(members),
    )


def plot(predictions: pd.DataFrame) -> "Figure":
    """Draw measured against predicted.

    Args:
        predictions: a table from `evaluate`, or some of its rows.

    Returns:
        A Matplotlib figure with a panel for each method, to keep with its `savefig`. Hollow points lie outside the
        method's range, and the line is where measured equals predicted.

    Raises:
        InputError: if no prediction has a measured value that counts.
    """
    from beamproof.report.figures import drawing, plots

    usable = evaluation.counted(predictions)
    if usable.empty:
        raise InputError("There is nothing to plot: no prediction has a measured value beside it.")
    colours = plots.colours(catalogue.built_in().values())
    panels = [plots.parity_panel(id, part, colours.get(id, plots.PALETTE[0])) for id, part in usable.groupby("method")]
    return drawing.draw(plots.figure("parity", "", panels, 2.2))
