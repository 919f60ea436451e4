from argparse import Namespace

import pandas as pd

from beamproof.analysis.calibration.intervals import with_own_intervals
from beamproof.analysis.pool.groups import ALL, IN_RANGE
from beamproof.analysis.pool.pooling import pool_of
from beamproof.analysis.prediction.accounting import far_from_every_method
from beamproof.analysis.prediction.evaluation import counted, evaluate
from beamproof.analysis.prediction.unread_columns import warnings_about
from beamproof.analysis.verdicts.summaries import spreads
from beamproof.basics.errors import InputError
from beamproof.commands.advice import advise, lacking
from beamproof.commands.asking import read
from beamproof.commands.shared import methods_for, show, tell, tell_screening
from beamproof.methods.catalogue import select
from beamproof.vocabulary.quantities import curves_in


def _summary(predictions: pd.DataFrame, curves: list[str]) -> pd.DataFrame:
    """n, mean and CoV by method; and beside them those in range, if any test lies outside."""
    table = spreads(predictions, curves)
    is_inside = table["subset"].str.startswith(IN_RANGE)
    every, inside = table[~is_inside], table[is_inside]
    if (every["subset"] != ALL).any():  # FRP and steel bars have rows of their own
        return table.set_index("method")[["subset", "n", "mean", "cov"]]
    every, inside = (rows.set_index("method")[["n", "mean", "cov"]] for rows in (every, inside))
    if inside["n"].sum() == every["n"].sum():
        return every
    return every.join(inside.add_suffix("_in_range")).fillna({"n_in_range": 0}).astype({"n_in_range": int})


def main(arguments: Namespace) -> None:
    dataset = read(arguments)
    methods = select(arguments.method, methods_for(arguments, [dataset]))
    predictions, coverage = evaluate(dataset, methods.values(), every=bool(arguments.method))
    is_tested = predictions["measured"].notna()
    if not predictions.loc[is_tested if is_tested.any() else slice(None), "predicted"].notna().any():
        advise(dataset, lacking(dataset, methods.values()), most=3)
    if predictions.empty:
        nearest = coverage.loc[coverage["reason"].map(lambda missing: len(missing.fields["quantities"])).idxmin()]
        raise InputError(
            f"{arguments.file.name}: no method has its inputs. The nearest is {nearest['method']}, {nearest['reason']}."
        )
    tell_screening(
        arguments.file.name, dataset.screening([] if arguments.method else far_from_every_method(dataset, predictions))
    )
    for warning in warnings_about(dataset, predictions):
        tell(warning)
    for id in counted(predictions)["method"].unique():
        if methods[id].is_fitted and not methods[id].origin.learner:
            fitted_to = methods[id].origin.fitted_to or "tests"
            tell(f"{id} was fitted to {fitted_to}: any of those in this table flatter it. A run holds them out.")
    if arguments.format != "table":
        show(with_own_intervals(pool_of([dataset], dataset.name), [(dataset, predictions)], methods), arguments.format)
        return

    compared = counted(predictions)
    if len(compared) and not arguments.method:
        others = ~predictions["quantity"].isin(compared["quantity"])
        if others.any():
            tell(
                "Methods for results that the table does not hold are left out here; --method or --format csv shows "
                "them."
            )
        predictions = predictions[~others]
    show(predictions[["specimen", "method", "predicted", "measured", "unit", "ratio", "status", "note"]])
    if len(compared):
        print()
        show(_summary(compared, curves_in(dataset.quantities, dataset.quantities)).reset_index())
