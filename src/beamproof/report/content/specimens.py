"""Each specimen's result, and each method's prediction and ratio."""

from collections.abc import Iterator
from math import ceil, isfinite

import numpy as np
import pandas as pd

from beamproof.analysis.evaluation import OUTSIDE, RESTS_ON, counted
from beamproof.analysis.fair.rows import TrainingRow
from beamproof.basics.notes import note_in
from beamproof.methods.mechanics import least_span
from beamproof.report.content.results import Results
from beamproof.report.content.verdicts import with_legend
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.model import Block, Heading, Table
from beamproof.report.text import NONE, fixed, number
from beamproof.statistics.summary import cov
from beamproof.vocabulary.table import parameters

MOST_SPECIMENS = 60
FEW_SPECIMENS = 25  # up to here there is room for more tables, with fewer methods in each


def section(results: Results, quantity: str) -> Iterator[Block]:
    sample = results.samples[quantity]
    shown = sample.predictions[sample.predictions["measured"].notna() & (sample.predictions["status"] != "excluded")]
    specimens = shown.sort_values(["dataset", "row"]).drop_duplicates("position")
    if specimens["position"].map(sample.specimens["test"]).nunique() > MOST_SPECIMENS:
        return
    yield Heading(say("Specimen by specimen"))
    ids = sorted(sample.by_method, key=lambda id: results.methods[id].built_in)
    count = ceil(len(ids) / (6 if len(specimens) <= FEW_SPECIMENS else 9))
    for index, part in enumerate(np.array_split(np.array(ids), count), 1):
        name = f"{results.subject(quantity).key}_specimens" + (f"_{index}" if index > 1 else "")
        yield _table(results, quantity, name, specimens, {id: shown[shown["method"] == id] for id in map(str, part)})


def _amount(value: float) -> str:
    return fixed(value, 0 if value >= 99.95 else 1 if value >= 9.995 else 2)


def _cell(predicted: float, ratio: float, status: str) -> str:
    if not isfinite(predicted):
        return NONE
    figures = f"{_amount(predicted)} ({fixed(ratio, 2)})"
    return {"ok": figures, "outside_range": f"{figures}*"}.get(status, f"[{figures}]")


def _out_by_span(results: Results, parts: dict[str, pd.DataFrame]) -> bool:
    """Whether a span that nobody gave is too short for some method."""
    for id, part in parts.items():
        for note in part["note"].unique():
            outside, assumed = note_in(note, OUTSIDE), note_in(note, RESTS_ON)
            if outside and assumed and least_span.__doc__ in assumed.fields["items"]:
                rules = map(results.methods[id].valid.get, outside.fields["items"])
                if all(rule and parameters(rule) == ("l0_h",) for rule in rules):
                    return True
    return False


def _table(
    results: Results, quantity: str, name: str, specimens: pd.DataFrame, parts: dict[str, pd.DataFrame]
) -> Table:
    cells = [
        {row.position: _cell(row.predicted, row.ratio, row.status) for row in part.itertuples()}
        for part in parts.values()
    ]
    repeated = specimens["specimen"].duplicated(keep=False).any() and specimens["dataset"].nunique() > 1
    rows = [
        [
            f"{row.specimen} ({row.dataset})" if repeated else row.specimen,
            number(row.measured),
            *(column.get(row.position, NONE) for column in cells),
        ]
        for row in specimens.itertuples()
    ]
    has = {mark: any(mark in cell for row in rows for cell in row[2:]) for mark in "*["}
    ratios = [counted(part)["ratio"].to_numpy() for part in parts.values()]
    footer = [
        [say("Mean"), "", *(fixed(values.mean()) for values in ratios)],
        [say("CoV"), "", *(fixed(cov(values)) for values in ratios)],
    ]
    if has["*"]:
        inside = [part.loc[part["status"] == "ok", "ratio"].to_numpy() for part in parts.values()]
        footer += [
            [say("Mean in range"), "", *(fixed(values.mean()) if len(values) else NONE for values in inside)],
            [say("CoV in range"), "", *(fixed(cov(values)) for values in inside)],
        ]
    seen = [
        row.method for row in results.rows(TrainingRow, quantity=quantity) if row.n_seen > 0 and row.method in parts
    ]
    unit = results.quantities[quantity].unit
    caption = [
        say("Predictions in {unit}, and in brackets measured/predicted.", unit=unit),
        say("* Outside the formula's range.") if has["*"] else "",
        say("Some are so only by the assumed span l0 = 2a: give l0.") if _out_by_span(results, parts) else "",
        say("[ ] A lower bound, left out of the mean and the CoV.") if has["["] else "",
        say("{methods}: fitted to some or all of these tests, and not held out here.", methods=results.names.all(seen))
        if seen
        else "",
    ]
    columns = [
        say("Specimen"),
        f"{symbol_of(quantity)} [{unit}]",
        *(results.marked(id).removesuffix(" †") for id in parts),
    ]
    return Table(
        name, with_legend(sentences(caption), [columns]), columns, rows + footer, footer=len(footer), dense=True
    )
