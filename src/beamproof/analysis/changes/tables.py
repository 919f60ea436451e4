"""The result tables `changes` and `new_tests`."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose, isfinite

from beamproof.analysis.changes.conclusions import BIAS, LEAD, LEADERS, STANDS, Conclusion, bias
from beamproof.analysis.changes.since import SAME_FIGURE, Since, differs
from beamproof.analysis.changes.specimens import Specimens, specimen_of
from beamproof.analysis.changes.state import COEFFICIENT, COV, FACTOR, MEAN, TREND, Finding, State
from beamproof.analysis.tables.rows import ChangeRow, NewTestsRow
from beamproof.analysis.tables.storing import Tables
from beamproof.study.folder import POOL


def tables_of(since: Since) -> Tables:
    rows = [*specimen_rows(since.specimens), *figure_rows(since.before, since.after)]
    rows += (ChangeRow(dataset=POOL, kind="formula", item=id, change=how) for id, how in since.formulas.items())
    for key in since.settings:
        before, after = (state.settings.get(key, "") for state in (since.before, since.after))
        rows.append(ChangeRow(dataset=POOL, kind="setting", item=key, change="changed", before=before, after=after))
    rows += (_conclusion(since, one) for one in since.conclusions if one.outcome != STANDS)
    rows += _judged(since)
    for row in rows:
        if row.kind == COEFFICIENT and row.change == "changed":
            row.note = _against_its_interval(since, row)
    return {
        ChangeRow.TABLE: ChangeRow.frame(rows),
        NewTestsRow.TABLE: NewTestsRow.frame([*since.new_tests, *since.refits_on_new_tests.values()]),
    }


def specimen_rows(specimens: Specimens) -> list[ChangeRow]:
    """One for each row of a table."""
    rows = [
        ChangeRow(dataset=one.dataset, kind="specimen", item=one.name, change="removed")
        for one in specimens.old
        if one in specimens.gone
    ]
    for now in specimens.new:
        row = ChangeRow(dataset=now.dataset, kind="specimen", item=now.name, change="added")
        if not (then := specimens.earlier.get(now)):
            rows.append(row)
            continue
        if (then.dataset, specimen_of(then)) != (now.dataset, specimen_of(now)):
            rows.append(
                replace(
                    row, dataset=then.dataset, item=then.name, change="removed", note=f"now {now.name} in {now.dataset}"
                )
            )
            rows.append(replace(row, note=f"was {then.name} in {then.dataset}"))
        if labels := specimens.differences.get(now):
            before, after = (
                "; ".join(f"{label} = {side.get(label, 'none')}" for label in labels)
                for side in (specimens.old[then], specimens.new[now])
            )
            rows.append(replace(row, change="changed", before=before, after=after))
    return rows


def _change(was_there: bool, is_there: bool) -> str:
    return "added" if not was_there else "changed" if is_there else "removed"


def figure_rows(before: State, after: State) -> list[ChangeRow]:
    """As published, on all tests."""
    rows = []
    for dataset in sorted({*before.figures, *after.figures}):
        for kind in ("n", MEAN, COV, COEFFICIENT):
            old, new = (state.figures.get(dataset, {}).get(kind, {}) for state in (before, after))
            tolerance = SAME_FIGURE if kind == COEFFICIENT else 1e-6
            for item in new if kind == COEFFICIENT else old | new:  # a refit that is no longer made has not moved
                if item not in old or item not in new or not isclose(old[item], new[item], rel_tol=tolerance):
                    then, now = (f"{side[item]:.6g}" if item in side else "" for side in (old, new))
                    change = _change(item in old, item in new)
                    rows.append(ChangeRow(dataset=dataset, kind=kind, item=item, change=change, before=then, after=now))
    # The pool of one dataset is that dataset, so its changes would stand twice.
    for item in {row.item for row in rows if row.dataset == POOL}:
        pooled = [replace(row, dataset="") for row in rows if (row.dataset, row.item) == (POOL, item)]
        for dataset in {row.dataset for row in rows if row.item == item} - {POOL}:
            if pooled == [replace(row, dataset="") for row in rows if (row.dataset, row.item) == (dataset, item)]:
                rows = [row for row in rows if (row.dataset, row.item) != (POOL, item)]
    return rows


def _against_its_interval(since: Since, row: ChangeRow) -> str:
    for one in since.then.all.values():
        if (one.kind, one.group, f"{one.method}: {one.other}") == (COEFFICIENT, row.dataset, row.item) and isfinite(
            one.low
        ):
            place = "within" if one.low <= float(row.after) <= one.high else "outside"
            return f"{place} its earlier interval, {one.low:.4g} to {one.high:.4g}"
    return ""


def _number(one: Finding | None) -> str:
    return f"{one.value:.6g}" if one and isfinite(one.value) else ""


def _conclusion(since: Since, conclusion: Conclusion) -> ChangeRow:
    kind, first = conclusion.kind, conclusion.before
    readings = {
        BIAS: lambda one: bias(one.value, since.kind(first.quantity)),
        LEAD: lambda one: "clear" if one.state else "not clear",
        TREND: lambda one: one.state or "not clear",
    }
    sides = [readings.get(kind, _number)(one) for one in (first, conclusion.after)]
    before, after = map(", ".join, conclusion.leaders) if kind == LEADERS else sides
    return ChangeRow(
        dataset=POOL,
        kind=kind,
        item="" if kind == LEADERS else ": ".join(filter(None, [first.method, first.other])),
        change=conclusion.outcome,
        before=before,
        after=after,
        quantity=first.quantity,
        subset=first.group,
        note="" if since.is_by_the_tests(conclusion) else "a formula or a setting has changed too",
    )


def _judged(since: Since) -> Iterator[ChangeRow]:
    for quantity in since.after.tests | since.before.tests:
        for group, id in since.judged(quantity):
            row = ChangeRow(dataset=POOL, kind="judged_n", item=id, change="", quantity=quantity, subset=group)
            for kind in (MEAN, COV, FACTOR):
                old, new = (state.all.get((kind, quantity, group, id, "")) for state in (since.then, since.now))
                row.change = _change(bool(old), bool(new))
                before, after = (str(one.n) if one else "" for one in (old, new))
                if kind == MEAN and before != after:
                    yield replace(row, before=before, after=after)
                if differs(old, new):
                    yield replace(row, kind=f"judged_{kind}", before=_number(old), after=_number(new))
