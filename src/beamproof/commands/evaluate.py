from argparse import Namespace

import pandas as pd

from beamproof.analysis.accounting import far_from_every_method
from beamproof.analysis.evaluation import counted, evaluate
from beamproof.analysis.fair.intervals import with_own_intervals
from beamproof.analysis.slips import unit_warnings
from beamproof.basics.errors import InputError
from beamproof.commands.advice import advise, lacking
from beamproof.commands.asking import read
from beamproof.commands.shared import methods_for, show, tell, tell_screening
from beamproof.methods.catalogue import select


def _summary(predictions: pd.DataFrame) -> pd.DataFrame:
    summary = predictions.groupby("method")["ratio"].agg(n="size", mean="mean", cov="std")
    return summary.assign(cov=summary["cov"] / summary["mean"])


def main(arguments: Namespace) -> None:
    dataset = read(arguments)
    methods = select(arguments.method, methods_for(arguments, dataset))
    predictions, coverage = evaluate(dataset, methods.values(), every=bool(arguments.method))
    if not len(counted(predictions)) and not predictions["predicted"].notna().any():
        advise(dataset, lacking(dataset, methods.values()), most=3)
    if predictions.empty:
        nearest = coverage.loc[coverage["reason"].str.count(",").idxmin()]
        raise InputError(
            f"{arguments.file.name}: no method has its inputs. The nearest is {nearest['method']}, {nearest['reason']}."
        )
    tell_screening(
        arguments.file.name, dataset.screening([] if arguments.method else far_from_every_method(predictions))
    )
    for warning in unit_warnings(predictions):
        tell(warning)
    for id in counted(predictions)["method"].unique():
        if methods[id].is_fitted:
            tell(
                f"{id} was fitted to {methods[id].fitted_to or 'tests'}: any of those in this table flatter it. A "
                "run holds them out."
            )
    if arguments.format != "table":
        show(with_own_intervals(dataset, predictions, methods), arguments.format)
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
        summary = _summary(compared)
        if (inside := compared["status"] == "ok").sum() < len(compared):
            summary = summary.join(_summary(compared[inside]).add_suffix("_in_range"))
            summary["n_in_range"] = summary["n_in_range"].fillna(0).astype(int)
        print()
        show(summary.reset_index())
