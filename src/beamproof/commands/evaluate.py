from argparse import Namespace

from beamproof.analysis.accounting import far_from_every_method
from beamproof.analysis.evaluation import counted, evaluate
from beamproof.basics.errors import InputError
from beamproof.commands.shared import read, show, tell, tell_screening
from beamproof.methods.catalogue import select
from beamproof.study.folder import available_methods


def main(arguments: Namespace) -> None:
    dataset = read(arguments)
    methods = select(arguments.method, available_methods(arguments.study, dataset.quantities))
    predictions, coverage = evaluate(dataset, methods.values(), every=bool(arguments.method))
    if predictions.empty:
        nearest = coverage.loc[coverage["reason"].str.count(",").idxmin()]
        raise InputError(
            f"{arguments.file.name}: no method has its inputs. The nearest is {nearest['method']}, {nearest['reason']}."
        )
    tell_screening(
        arguments.file.name, dataset.screening([] if arguments.method else far_from_every_method(predictions))
    )
    for id in counted(predictions)["method"].unique():
        if methods[id].is_fitted:
            tell(
                f"{id} was fitted to {methods[id].fitted_to or 'tests'}: any of those in this table flatter it. A "
                "run holds them out."
            )
    if arguments.format != "table":
        show(predictions, arguments.format)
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
        summary = compared.groupby("method")["ratio"].agg(n="size", mean="mean", cov="std").reset_index()
        print()
        show(summary.assign(cov=summary["cov"] / summary["mean"]))
