"""What has changed since the baseline."""

from collections.abc import Iterator

from beamproof.analysis.tables.baseline import item_of
from beamproof.analysis.tables.rows import ChangeRow, CoefficientRow
from beamproof.basics.notes import later
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, say, sentences, symbol_of
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import NONE, headers, listed, number
from beamproof.study.folder import POOL

MOST_ROWS_PRINTED = 30
CHANGES = {
    "added": later("Specimens added: {n}."),
    "changed": later("Specimens changed: {n}."),
    "removed": later("Specimens removed: {n}."),
}


def _moved(row: ChangeRow | None) -> str:
    if row is None:
        return say("same")
    return " → ".join(number(float(side)) if side else NONE for side in (row.before, row.after))


def _tables(name: str, caption: str, columns: list[str], rows: list[list[str]]) -> Iterator[Block]:
    if len(rows) > MOST_ROWS_PRINTED:
        note = say("The first {shown} of {n}; changes.csv has all.", shown=MOST_ROWS_PRINTED, n=len(rows))
        yield Table(name, sentences([caption, note]), columns, rows[:MOST_ROWS_PRINTED])
        yield Table(f"{name}_all", sentences([caption, say("All {n}.", n=len(rows))]), columns, rows, detail=True)
    elif rows:
        yield Table(name, caption, columns, rows)


def _coefficient(results: Results, item: str) -> str:
    for row in results.rows(CoefficientRow):
        if item_of(row) == item:
            return say(
                "{place}: {what}", place=results.names.fit(row.fit, row.dataset), what=symbol_of(row.coefficient)
            )
    return item


def chapter(results: Results) -> Iterator[Block]:
    if not results.study.baseline.is_file():
        return
    yield Heading(say("What changed since the baseline"), 1)
    changes, names = results.rows(ChangeRow), results.names
    if not changes:
        yield Paragraph(say("Nothing: no specimen, mean, CoV or coefficient has changed."))
        return
    specimens = [row for row in changes if row.kind == "specimen"]
    for change, lead in CHANGES.items():
        found = [
            say("{quantities} in {dataset}", quantities=row.item, dataset=row.dataset)
            for row in specimens
            if row.change == change
        ]
        yield Paragraph(full_stop(listed(found, 4)), say(lead, n=len(found)))
    figures: dict[tuple[str, str], dict[str, ChangeRow]] = {}
    for row in sorted(changes, key=lambda row: row.dataset != POOL):
        if row.kind in ("n", "mean", "cov"):
            figures.setdefault((row.dataset, row.item), {})[row.kind] = row
    rows = [
        [names.dataset(dataset), names.with_subject(id), *(_moved(kinds.get(kind)) for kind in ("n", "mean", "cov"))]
        for (dataset, id), kinds in figures.items()
    ]
    yield from _tables(
        "changed_statistics", say("Statistics that moved."), headers("Dataset", "Method", "n", "Mean", "CoV"), rows
    )
    rows = [
        [names.dataset(row.dataset), _coefficient(results, row.item), _moved(row)]
        for row in changes
        if row.kind == "coefficient"
    ]
    yield from _tables(
        "changed_coefficients",
        say("Refitted coefficients that moved."),
        headers("Dataset", "Coefficient", "Estimate"),
        rows,
    )
    if specimens:
        rows = [[row.dataset, row.item, state(row.change), row.before, row.after] for row in specimens]
        columns = headers("Dataset", "Specimen", "Change", "Before", "After")
        yield Table("changed_specimens", say("Every specimen added, changed or removed"), columns, rows, detail=True)
