"""Whether the columns that were not read matter."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.prediction.out_of_range import window_warnings
from beamproof.analysis.prediction.slips import unit_warnings
from beamproof.analysis.tables.verdict_rows import DependenceRow
from beamproof.basics.notes import note_in
from beamproof.methods.base import Method
from beamproof.reading.dataset import UNREAD, Dataset, UnreadColumn
from beamproof.reading.layout.headings import HEADED
from beamproof.vocabulary.units import parse_unit

# A dependence is clear if all of these hold. The share keeps out what a large table finds in any column.
SIGNIFICANCE, LEAST_SHARE, LEAST_CHANGE = 0.01, 0.25, 1.10
FEWEST_TESTS, MOST_GROUPS = 5, 12
RESTATES = 0.02  # the CoV of a column over the result, if it is only the result in other terms
MECHANICAL_SYMBOL = re.compile(r"[EfσVPN](_\w{1,8}|[a-z0-9']{1,2})?(?<!No)")


class Dependence(NamedTuple):
    about: UnreadColumn
    method: str  # of those that show it, the one that scatters least
    low: float  # its mean ratio at the two ends of the column, or in its two most unlike groups
    high: float


def _explained(logs: pd.Series, fitted: pd.Series, terms: int) -> bool:
    """The F test of a fit with this many terms beside its constant. statsmodels, with which the tests compare, takes
    longer to load than a command to run."""
    share, spare = min(fitted.var() / logs.var(), 1 - 1e-12), len(logs) - terms - 1
    if spare < 2 or share < LEAST_SHARE or np.ptp(fitted) < np.log(LEAST_CHANGE):
        return False
    return bool(scipy.special.fdtrc(terms, spare, share / terms / ((1 - share) / spare)) < SIGNIFICANCE)


def _ends(logs: pd.Series, column: pd.Series) -> tuple[float, float] | None:
    """ln(ratio) as a line over the column's ranks, or else as a mean for each of its values."""
    known = column.notna()
    if column.dtype.kind == "f" and known.sum() >= FEWEST_TESTS and column.nunique() > 1 and logs[known].var() > 0:
        ranks = column[known].rank()
        line = np.polynomial.Polynomial.fit(ranks, logs[known], 1)
        if _explained(logs[known], pd.Series(line(ranks.to_numpy())), 1):
            return np.exp(line(ranks.min())), np.exp(line(ranks.max()))
    groups = logs.groupby(column.to_numpy(), dropna=False)
    if 1 < groups.ngroups <= min(MOST_GROUPS, len(logs) / 2) and logs.var() > 0:
        means = groups.transform("mean")
        if _explained(logs, means, groups.ngroups - 1):
            return np.exp(means.min()), np.exp(means.max())
    return None


def _own_inputs(dataset: Dataset, methods: Iterable[Method]) -> Iterator[UnreadColumn]:
    """Those of the user's quantities that none of the methods reads."""
    read = {name for method in methods for name in (*method.inputs, *method.rule_inputs)}
    for one in dataset.provenance.columns:
        if (declared := dataset.provenance.declared.get(one.quantity)) and not (
            declared.measured or one.quantity in read
        ):
            yield UnreadColumn(
                one.quantity, one.header, one.header, one.header, one.unit, one.place, is_calculated=False
            )


def dependences(dataset: Dataset, predictions: pd.DataFrame, methods: Iterable[Method] = ()) -> Iterator[Dependence]:
    """Those that at least half of a result's methods show. With `methods`, also on the user's own quantities. The
    points of a curve count as one test."""
    kept = [
        about for about in dataset.provenance.kept if not (about.is_calculated or _divides_a_result(about, dataset))
    ]
    kept += _own_inputs(dataset, methods) if methods else ()
    if not kept:
        return
    specimens = dataset.specimens.set_index("row")
    columns = specimens.groupby("identity")[[about.column for about in kept]].first()
    for quantity, tests in counted(predictions).groupby("quantity"):
        tests = tests.assign(identity=specimens["identity"][tests["row"]].to_numpy(), log=np.log(tests["ratio"]))
        logs = {id: part.groupby("identity")["log"].mean() for id, part in tests.groupby("method")}
        logs = {id: logs[id] for id in sorted(logs, key=lambda id: logs[id].std()) if len(logs[id]) >= FEWEST_TESTS}
        for about in kept:
            if not _restates(specimens[about.column], specimens[quantity]):
                found = {id: ends for id, one in logs.items() if (ends := _ends(one, columns[about.column][one.index]))}
                if found and 2 * len(found) >= len(logs):
                    id = next(iter(found))
                    yield Dependence(about, id, *found[id])


def dependence_rows(
    parts: Iterable[tuple[Dataset, pd.DataFrame]], quantity: str, methods: Iterable[Method]
) -> Iterator[DependenceRow]:
    methods = [method for method in methods if method.predicts == quantity]
    for dataset, predictions in parts:
        for about, id, low, high in dependences(dataset, predictions, methods):
            yield DependenceRow(
                quantity=quantity,
                dataset=dataset.name,
                column=about.header or about.name,
                is_declared="no" if about.column.startswith(UNREAD) else "yes",
                method=id,
                ratio_low=low,
                ratio_high=high,
            )


def _divides_a_result(about: UnreadColumn, dataset: Dataset) -> bool:
    """As Vu/VGB does. Such a column follows the ratios because it is one, and explains nothing."""
    measured = {name for name, one in dataset.quantities.items() if one.measured}
    results = [one.header for one in dataset.provenance.columns if one.quantity in measured]
    symbols = {re.split(r"[/(\[（]", header)[0].strip() for header in results}
    sides = [side.strip() for side in about.header.split("/")]
    return len(sides) > 1 and not parse_unit(about.unit) and not symbols.isdisjoint(sides)


def _restates(column: pd.Series, result: pd.Series) -> bool:
    quotients = column / result.where(result > 0) if column.dtype.kind == "f" else result[:0]
    return bool(quotients.std() < RESTATES * quotients.mean())


def mechanical_columns(dataset: Dataset) -> list[UnreadColumn]:
    """Those of stress, modulus or force, by their unit or else their symbol; unless a warning names them."""
    warned = {note_in(doubt.note, HEADED) for doubt in dataset.provenance.doubts}

    def is_mechanical(about: UnreadColumn) -> bool:
        if unit := parse_unit(about.unit):
            return unit.dimension in ("stress", "force", "moment")
        return bool(MECHANICAL_SYMBOL.fullmatch(about.bare))

    kept = [one for one in dataset.provenance.kept if dataset.specimens[one.column].dtype.kind == "f"]
    return [one for one in kept if is_mechanical(one) and not one.is_calculated and one.place not in warned]


def warnings_about(dataset: Dataset, predictions: pd.DataFrame) -> list[str]:
    """What every command says of a table's predictions."""
    return [*unit_warnings(predictions), *window_warnings(dataset, predictions)] + [
        f"warning: {dataset.provenance.file}: the ratios depend on {about.place}, which is not read: that of {id} goes "
        f"from {low:.2f} to {high:.2f}. A formula of your own can take it, once --quantity has named it."
        for about, id, low, high in {one.about: one for one in dependences(dataset, predictions)}.values()
    ]
