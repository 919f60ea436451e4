from argparse import Namespace
from math import isnan
from pathlib import Path

import pandas as pd

from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.jobs import fit_on_request, tests_to_save
from beamproof.analysis.tables.storing import Tables
from beamproof.analysis.tables.words import NOT_CONVERGED
from beamproof.basics.errors import InputError
from beamproof.basics.frames import noted
from beamproof.basics.notes import together
from beamproof.commands.given_tests import given_tests
from beamproof.commands.shared import show, tell
from beamproof.methods.base import check_id
from beamproof.study.folder import Study
from beamproof.study.layout import TRAINING
from beamproof.study.saved_refits import save_refit
from beamproof.study.training import sources_at_hand


def save(arguments: Namespace, fit: Fit, tables: Tables) -> Path:
    study, fits = Study(arguments.study or ".").require(), tables["fits"]
    check_id(arguments.save)
    if fit.regression or fit.method.origin.learner:
        raise InputError(f"{arguments.id} is no formula for a test result, so it cannot be saved as one.")
    if fits["estimate"].isna().any() or noted(fits["note"], NOT_CONVERGED.kind).any():
        raise InputError("The refit is not saved, since it has not settled every coefficient. Fix those with --fix.")
    if isnan(tables["crossvalidation"]["mean"].iloc[0]):
        raise InputError("The refit is not saved, since it gives no positive result for some of its own tests.")
    estimates = dict(zip(fits["coefficient"], fits["estimate"].tolist(), strict=True))
    held = fit.whole.coefficients if fit.method.is_fitted_by_the_run else fit.request.fixed  # a run would move them
    return save_refit(study, arguments.save, fit.request, estimates, held, tests_to_save(fit))


def main(arguments: Namespace) -> None:
    pool, setup = given_tests(arguments, is_to_fit=True)
    options = {
        "method": arguments.id,
        "free": [name.strip() for names in arguments.free for name in names.split(",")],
        "fixed": dict(arguments.fix),
        "bounds": {name: ends.split(":") for name, ends in arguments.bounds},
    }
    options |= {key: getattr(arguments, key) for key in ("where", "in_range", "loss", "lower_bounds")}
    study = Study(arguments.study) if arguments.study else None
    sources = sources_at_hand([setup.method_behind(arguments.id)], study, arguments.file)
    fit, tables = fit_on_request(pool, setup, sources, options, "the options")
    if outside := fit.beyond_its_range.n - fit.n:
        tell(f"{outside} tests lie outside its range, and are left out. --all-tests takes them too.")
    try:
        saved = save(arguments, fit, tables) if arguments.save else None
    finally:  # a refit that cannot be saved is shown all the same
        _show(arguments, tables)
    if saved:
        tell(f"Saved {arguments.save} as {saved}, and a copy of its tests in {saved.parent / TRAINING}.")


def _known(table: pd.DataFrame) -> pd.DataFrame:
    """A formula that is fitted from starting values has no published ones."""
    return table.drop(columns=[name for name in table.columns if "published" in name and table[name].isna().all()])


def _show(arguments: Namespace, tables: Tables) -> None:
    validation = tables["crossvalidation"]
    figures = _known(validation[["scheme", "n", "mean", "cov", "mean_published", "cov_published", "note"]])
    if tables["fit_summary"].empty:  # a learner has no coefficients
        show(figures, arguments.format)
        return
    about = tables["fit_summary"].iloc[0]
    if arguments.format == "table":
        show(_known(tables["fits"][["coefficient", "published", "estimate", "ci_low", "ci_high", "note"]]))
        intervals = f"95 % intervals by {about['intervals_by']}" if about["intervals_by"] else "No intervals"
        print(f"\n{intervals}; R = {about['R']:.3f}" + (f"; F = {about['F']:.4g}" if about["F"] > 0 else "") + "\n")
        show(figures)
        if len(tables["influence"]):
            print("\nMost influential:")
            show(tables["influence"][["specimen", "row", "cooks_distance"]])
        if len(moved := tables["fit_sensitivity"].query("outside_interval != 'no'")):
            print("\nWhat it rests on:")
            show(moved[["variant", "n", "coefficient", "estimate", "outside_interval"]])
    else:
        show(tables["fits"], arguments.format)
        for row in validation.itertuples():
            said = "" if isnan(row.mean) else f"n = {row.n}, mean = {row.mean:.3f}, CoV = {row.cov:.3f}"
            tell(f"{row.scheme}: {together(said, row.note)}")
    if about["warnings"]:
        tell(f"warning: {about['warnings']}")
