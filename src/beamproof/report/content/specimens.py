"""The user's own specimens one by one, or else a paper's: each result, and each formula's prediction and ratio."""

from collections.abc import Iterator
from math import isfinite

import pandas as pd

from beamproof.analysis.prediction.evaluation import counted
from beamproof.analysis.tables.verdict_rows import HeldOutRow
from beamproof.analysis.verdicts.figures import figures_of
from beamproof.report.content.results import Results
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.model import Block, Table
from beamproof.report.text import NONE, fixed, listed, number

MOST_FORMULAS = 5  # in one table


def section(results: Results, quantity: str) -> Iterator[Block]:
    chosen = results.highlighted(quantity)
    parts = [part for dataset, part in results.parts[quantity] if dataset.name in chosen]
    if not parts or results.kind(quantity).is_curve:
        return
    shown = pd.concat(parts).query("measured.notna() and status != 'excluded'")
    order = dict.fromkeys(
        [*results.main_methods(quantity), *results.methods_by_standing(quantity), *results.own(quantity)]
    )
    ids = [id for id in order if id in set(counted(shown)["method"])]
    for start in range(0, len(ids), MOST_FORMULAS):
        name = f"{results.subject(quantity).key}_specimens" + (f"_{start // MOST_FORMULAS + 1}" if start else "")
        yield from results.aside(
            [_table(results, quantity, name, shown, ids[start : start + MOST_FORMULAS])], start > 0
        )


def _amount(value: float) -> str:
    return fixed(value, 0 if value >= 99.95 else 1 if value >= 9.995 else 2)


def _cell(predicted: float, ratio: float, status: str) -> str:
    if not isfinite(predicted):
        return NONE
    figures = f"{_amount(predicted)} ({fixed(ratio, 2)})"
    return {"ok": figures, "outside_range": f"{figures}*"}.get(status, f"[{figures}]")


def _table(results: Results, quantity: str, name: str, shown: pd.DataFrame, ids: list[str]) -> Table:
    specimens = shown.sort_values(["dataset", "row"]).drop_duplicates(["dataset", "row"])
    cells = {
        (row.method, row.dataset, row.row): _cell(row.predicted, row.ratio, row.status) for row in shown.itertuples()
    }
    repeated = specimens["specimen"].duplicated(keep=False).any() and specimens["dataset"].nunique() > 1
    rows = [
        [
            f"{row.specimen} ({row.dataset})" if repeated else row.specimen,
            number(row.measured),
            *(cells.get((id, row.dataset, row.row), NONE) for id in ids),
        ]
        for row in specimens.itertuples()
    ]
    has = {mark: any(mark in cell for row in rows for cell in row[2:]) for mark in "*["}
    figures = [figures_of(counted(shown[shown["method"] == id])["ratio"]) for id in ids]
    footer = [
        [say("Mean"), "", *(fixed(one.mean) for one in figures)],
        [say("CoV"), "", *(fixed(one.cov) for one in figures)],
    ]
    datasets = list(specimens["dataset"].unique())
    held_out = results.rows(HeldOutRow, quantity=quantity)
    fitted = {results.methods[row.method] for row in held_out if row.method in ids and row.dataset in datasets}
    notes = [
        say("* Outside the formula's range, but counted in this mean and CoV.") if has["*"] else "",
        say("[ ] A lower bound, left out of the mean and the CoV.") if has["["] else "",
        say("The formulas' predictions use their printed coefficients, with no test held out.")
        if any(not method.learning for method in fitted)
        else "",
        say("A learned model's predictions are held out.") if any(method.learning for method in fitted) else "",
    ]
    unit = results.quantities[quantity].unit
    caption = say(
        "The tests of {datasets}: predictions in {unit}, and in brackets measured/predicted.",
        datasets=listed(datasets),
        unit=unit,
    )
    columns = [say("Specimen"), f"{symbol_of(quantity)} [{unit}]", *map(results.names.written, ids)]
    return Table(name, caption, columns, rows + footer, footer=len(footer), note=sentences(notes))
