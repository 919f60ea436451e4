"""The user's own specimens one by one, or else a paper's: each result, and each formula's prediction and ratio."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

import pandas as pd

from beamproof.analysis.pool.groups import compared_tests
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.specimens import along_its_curve
from beamproof.analysis.tables.verdict_rows import HeldOutRow
from beamproof.basics.notes import later
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, say, sentences, symbol_of
from beamproof.report.model import Block, Table
from beamproof.report.text import NONE, fixed, listed
from beamproof.study.folder import POOL
from beamproof.vocabulary.members import NO_TERM

MOST_FORMULAS, MOST_CAUSES = 5, 4  # in one table
OF_TESTS = later("{what}: predictions in {unit}, and in brackets measured/predicted.")
OF_CURVES = later("{what}: each beam's mean of measured/predicted, and in brackets its number of load steps.")


def section(results: Results, quantity: str) -> Iterator[Block]:
    chosen, sample = results.highlighted(quantity), results.samples[quantity]
    parts = [part for dataset, part in results.parts[quantity] if dataset.name in chosen]
    if not parts or (results.kind(quantity).is_curve and not results.is_few(quantity)):
        return
    if not results.is_few(quantity):
        sample = results.tested[quantity].pool.sample([one for one in results.parts[quantity] if one[0].name in chosen])
    is_beside_many = not results.is_few(quantity) and set(chosen) <= results.papers_datasets
    ids = [id for id in results.in_order(quantity) if id in sample.by_method]
    for start in range(0, len(ids), MOST_FORMULAS):
        name = f"{results.subject(quantity).key}_specimens" + (f"_{start // MOST_FORMULAS + 1}" if start else "")
        table = _table(results, quantity, name, sample, ids[start : start + MOST_FORMULAS])
        yield from results.aside([table], (start > 0 and not results.is_thesis(quantity)) or is_beside_many)


def _amount(value: float) -> str:
    return fixed(value, 0 if value >= 99.95 else 1 if value >= 9.995 else 2 if value >= 1 else 3)


def _cell(row: Any, is_counted: bool) -> str:
    if not isfinite(row.predicted):
        return NONE
    figures = f"{_amount(row.predicted)} ({fixed(row.ratio, 2)})"
    return f"[{figures}]" if not is_counted else figures if row.status == "ok" else f"{figures}*"


def _by_test(sample: Sample, parts: dict[str, pd.DataFrame]) -> list[list[str]]:
    shown = sample.predictions.query("measured.notna() and status != 'excluded'")
    counted = {(id, position) for id, part in parts.items() for position in part["position"]}
    cells = {
        (one.method, one.position): _cell(one, (one.method, one.position) in counted) for one in shown.itertuples()
    }
    specimens = shown.sort_values(["dataset", "row"]).drop_duplicates("position")
    digits = 1 if specimens["measured"].max() >= 100 else 2 if specimens["measured"].max() >= 1 else 3
    repeated = specimens["specimen"].duplicated().any() and specimens["dataset"].nunique() > 1
    return [
        [
            f"{row.specimen} ({row.dataset})" if repeated else row.specimen,
            fixed(row.measured, digits),
            *(cells.get((id, row.position), NONE) for id in parts),
        ]
        for row in specimens.itertuples()
    ]


def _by_curve(sample: Sample, parts: dict[str, pd.DataFrame]) -> list[list[str]]:
    beams, rows = sample.table["identity"], []
    for beam, name in dict(zip(beams[sample.tested], sample.table["specimen"][sample.tested], strict=True)).items():
        steps = [part[beams[part["position"]] == beam] for part in parts.values()]
        marks = ["*" if (one["status"] != "ok").any() else "" for one in steps]
        cells = [f"{fixed(along_its_curve(one), 2)} ({len(one)}){mark}" for one, mark in zip(steps, marks, strict=True)]
        rows.append([name, "", *cells])
    return rows


def _table(results: Results, quantity: str, name: str, sample: Sample, ids: list[str]) -> Table:
    parts = {id: compared_tests(sample, results.methods[id]) for id in ids}
    is_curve, unit = results.kind(quantity).is_curve, results.quantities[quantity].unit
    rows = _by_curve(sample, parts) if is_curve else _by_test(sample, parts)
    has = {mark: any(mark in cell for row in rows for cell in row[2:]) for mark in "*["}
    datasets = [POOL] if results.is_few(quantity) else results.highlighted(quantity)
    figures = [found for id in ids if (found := results.as_compared(id, datasets[0]))]
    footer = []
    if len(datasets) == 1 and len(figures) == len(ids) and max(one.rows for one in figures) > 1:
        footer.append([say("Mean"), "", *(fixed(one.mean) for one in figures)])
        footer.append([say("CoV"), "", *(fixed(one.cov) for one in figures)])
    seen = [row for row in results.rows(HeldOutRow, quantity=quantity) if row.dataset in results.highlighted(quantity)]
    fitted = [results.methods[id] for id in ids if any(row.method == id for row in seen)]
    has_bounds = bool((sample.predictions["status"] == "lower_bound").any())
    is_narrowed = any(len(parts[id]) < len(sample.by_method[id]) for id in ids)
    causes, no_term = results.causes_out_of_range(quantity, ids), list(map(say, NO_TERM))
    conditions = listed([one for one in causes if one not in no_term], MOST_CAUSES)
    reasons = [
        *(one for one in causes if one in no_term),
        conditions and say("{condition} not met", condition=conditions),
    ]
    notes = [
        say("* Counted, though outside the formula's range: {reason}.", reason=clauses(reasons)) * has["*"],
        say("[ ] It failed another way, so its ratio is a lower bound, and is left out.") * (has["["] and has_bounds),
        say("[ ] Outside its range, and left out of its mean and CoV.") * (has["["] and is_narrowed),
        say("The mean and the CoV are over the load steps.") * is_curve,
        say("Fitted formulas are shown as fitted, with no test held out.")
        * any(not one.origin.learner for one in fitted),
        say("A learned model's predictions are held out.") * any(bool(one.origin.learner) for one in fitted),
    ]
    what = results.title(quantity) if results.is_few(quantity) else listed(results.highlighted(quantity))
    caption = say(OF_CURVES if is_curve else OF_TESTS, what=what, unit=unit)
    columns = [say("Specimen"), f"{symbol_of(quantity)} [{unit}]", *map(results.names.method, ids)]
    return Table(name, caption, columns, rows + footer, footer=len(footer), note=sentences(notes))
