from argparse import Namespace

import numpy as np

from beamproof.analysis.prediction.evaluation import Inputs, gather, predict, work
from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.notes import note_in, together
from beamproof.commands.asking import read
from beamproof.commands.shared import methods_for
from beamproof.methods.base import Method
from beamproof.methods.catalogue import find
from beamproof.methods.typeset import equations
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.report.text import aligned
from beamproof.vocabulary.derivations import DERIVATIONS
from beamproof.vocabulary.members import flanged_in
from beamproof.vocabulary.table import ORIGIN, Table, parameters


def _text(value: object) -> str:
    return "missing" if value is None or value != value else f"{value:.6g}" if isinstance(value, float) else str(value)


def _inputs(method: Method, dataset: Dataset, table: Table, inputs: Inputs) -> list[list[str]]:
    """Each input with its origin, and after them the values that the derived ones came from."""
    rows, names = [], list(method.inputs)
    for name in names:
        value = (inputs.values if name in inputs.values else table)[name].tolist()[0]
        if name in inputs.assumed_by_method and inputs.assumed_by_method[name][0]:
            origin = f"assumed by the method: {method.assumption(name)}"
            sources = parameters(method.assumes[name]) if callable(method.assumes[name]) else ()
        else:
            origin = table[ORIGIN + name][0] if name in table else ""
            rules = [one.rule for one in DERIVATIONS if one.name == name and note_in(origin, one.formula)]
            sources = parameters(rules[0]) if rules else ()
        names += [source for source in sources if source not in names and source in table]
        quantity = dataset.quantities.get(name)
        shown = _text(value / quantity.scale) if quantity and isinstance(value, float) else _text(value)
        unit = "" if not quantity or quantity.is_text else quantity.unit
        rows.append(
            [name, "not given" if method.is_optional(name) and shown == "missing" else shown, unit, str(origin)]
        )
    return rows


def explain(method: Method, dataset: Dataset, table: Table) -> None:
    inputs = gather(method, table, dataset.quantities)
    prediction = predict(method, dataset, table, inputs).iloc[0]
    series = f", series {prediction['series']}" if prediction["series"] else ""
    print(f"{prediction['specimen']}{series}: {dataset.provenance.file}, row {prediction['row']}")
    formula = [method.typed.text] if method.typed else [method.summary, *equations(method)]
    formula += [method.for_flanges] if method.for_flanges and flanged_in(table, dataset.quantities).any() else []
    fitted = f"fitted to {method.origin.fit.n} tests of {method.origin.fitted_to}" if method.origin.fit else ""
    print(f"{method.id}: {together(method.source, fitted)}", *formula, sep="\n")
    print("\n" + aligned(["input", "value", "unit", "origin"], _inputs(method, dataset, table, inputs)))
    steps = [[f"coefficient {name}", _text(value)] for name, value in method.coefficients.items()]
    if inputs.complete[0]:
        steps += [
            [name, _text(np.ravel(value).tolist()[0])] for name, value in work(method, inputs.values, 1).steps.items()
        ]
    if steps:
        print("\n" + aligned(["working", "value"], steps))
    print()
    for name in ("governs", "predicted", "measured", "ratio", "status", "note"):
        unit = f" {prediction['unit']}" if name in ("predicted", "measured") and prediction[name] > 0 else ""
        if prediction[name] != "":
            print(f"{name:<10}{_text(prediction[name])}{unit}")


def main(arguments: Namespace) -> None:
    dataset = read(arguments)
    method = find(arguments.method, methods_for(arguments, [dataset]))
    names = dataset.specimens["specimen"]
    if arguments.specimen not in set(names):
        raise InputError(
            f"{arguments.file.name} has no specimen '{arguments.specimen}'.{suggestion(arguments.specimen, names)}"
        )
    rows = dataset.specimens[names == arguments.specimen]
    if "F" in rows and "F" not in method.inputs and len(measured := rows.filter([method.predicts]).dropna()):
        rows = rows.loc[measured.index]  # its result is the same at every load step
    for count, index in enumerate(rows.index):
        print("\n" + "-" * 40 + "\n" if count else "", end="")
        explain(method, dataset, as_arrays(dataset.specimens.loc[[index]]))
