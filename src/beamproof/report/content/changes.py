"""What has changed since the baseline."""

from collections.abc import Iterator

from beamproof.analysis.rows import ChangeRow
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import NONE, counted, listed, number

MOST_ROWS_PRINTED = 30


def _moved(row: ChangeRow | None) -> str:
    if row is None:
        return "same"
    return " → ".join(number(float(side)) if side else NONE for side in (row.before, row.after))


def _tables(name: str, caption: str, columns: list[str], rows: list[list[str]]) -> Iterator[Block]:
    more = len(rows) > MOST_ROWS_PRINTED
    if rows:
        note = f" The first {MOST_ROWS_PRINTED} of {len(rows)}; changes.csv has all." if more else ""
        yield Table(name, caption + note, columns, rows[:MOST_ROWS_PRINTED])
    if more:
        yield Table(f"{name}_all", f"{caption} All {len(rows)}.", columns, rows, detail=True)


def chapter(results: Results) -> Iterator[Block]:
    if not results.study.baseline.is_file():
        return
    yield Heading("What changed since the baseline", 1)
    changes = results.rows(ChangeRow)
    if not changes:
        yield Paragraph("Nothing: no specimen, mean, CoV or coefficient has changed.")
        return
    specimens = [row for row in changes if row.kind == "specimen"]
    for change in ("added", "changed", "removed"):
        names = [f"{row.item} in {row.dataset}" for row in specimens if row.change == change]
        yield Paragraph(
            f"{listed(names, 4)}." if names else "",
            f"{counted(len(names), 'specimen')} {change}{':' if names else '.'}",
        )

    figures: dict[tuple[str, str], dict[str, ChangeRow]] = {}
    for row in sorted(changes, key=lambda row: row.dataset != "all"):
        if row.kind in ("n", "mean", "cov"):
            figures.setdefault((row.dataset, row.item), {})[row.kind] = row
    rows = [[*key, *(_moved(kinds.get(kind)) for kind in ("n", "mean", "cov"))] for key, kinds in figures.items()]
    yield from _tables("changed_statistics", "Statistics that moved.", ["Dataset", "Method", "n", "Mean", "CoV"], rows)
    rows = [[row.dataset, row.item, _moved(row)] for row in changes if row.kind == "coefficient"]
    yield from _tables(
        "changed_coefficients", "Refitted coefficients that moved.", ["Dataset", "Coefficient", "Estimate"], rows
    )
    if specimens:
        rows = [[row.dataset, row.item, row.change, row.before, row.after] for row in specimens]
        yield Table(
            "changed_specimens",
            "Every specimen added, changed or removed",
            ["Dataset", "Specimen", "Change", "Before", "After"],
            rows,
            detail=True,
        )
