"""The data, and what became of every row."""

from collections.abc import Iterator

from beamproof.analysis.rows import AccountingRow
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import listed

CHECKS = {
    "not_a_specimen": "not a specimen",
    "impossible_value": "impossible value",
    "implausible_value": "implausible value",
    "contradiction": "columns contradict",
    "unit_slip": "likely slip of unit",
    "column_means": "row of column means",
    "name_is_date": "name made a date",
    "flexural_capacity": "reached flexural capacity",
    "far_from_every_method": "far from every method",
    "repeat": "repeat",
    "repeat_across_datasets": "in another dataset too",
    "repeat_disagrees": "repeats disagree",
    "possible_repeat": "replicate or copy",
    "too_smooth": "too regular for tests",
    "series_inferred": "series inferred",
    "column_not_read": "doubt about a column",
    "notation": "notation disagrees",
    "marked_number": "marked or zero value",
    "footnote": "footnote mark",
    "after_peak": "after the peak load",
    "load_step": "load step",
    "series_labels": "series with several labels",
    "failure_mode": "failure mode",
    "description": "line of the description",
}
MOST_ROWS_IN_HTML = 3000


def _not_read(results: Results) -> Iterator[Block]:
    rows = []
    for dataset in results.datasets:
        about = dataset.provenance
        rows += [[dataset.name, f"{remark}."] for remark in about.remarks]
        rows += [[dataset.name, f"Not read: {unread}."]] if (unread := about.not_read()) else []
        rows += [[dataset.name, f"Warning: {doubt.text}"] for doubt in about.doubts]
    if rows:
        yield Table("not_read", "What was not read, or was read in a special way.", ["Dataset", "Note"], rows)


def chapter(results: Results) -> Iterator[Block]:
    if not results.datasets:
        return
    yield Heading("Data and screening", 1)
    yield Paragraph(
        "Screening flags what a database committee would query. A flagged test stays in the statistics: only an "
        "impossible "
        "value, a repeat, a load step or a reasoned line in the dataset's description excludes one, and a large "
        "residual never does."
    )
    rows = [[dataset.name, dataset.provenance.source or "not stated"] for dataset in results.datasets]
    yield Table("sources", "The datasets and their sources.", ["Dataset", "Source"], rows)
    yield from _not_read(results)

    screening = results.tables["screening"]
    elsewhere = screening[screening["check"] == "repeat_across_datasets"].groupby("dataset")["row"].nunique()
    columns = {
        "rows": "Rows",
        "not_specimens": "Not tests",
        "impossible": "Unusable",
        "repeats": "Repeats",
        "by_description": "Left out by description",
        "specimens": "Kept",
        "lower_bounds": "Lower bounds",
        "flagged": "Flagged",
    }
    rows = [
        [row.dataset, *(str(getattr(row, name)) for name in columns), str(elsewhere.get(row.dataset, 0))]
        for row in results.rows(AccountingRow)
    ]
    caption = (
        "Every row below each header: the first figure less the next four is the number kept. Of those, lower "
        "bounds stay out of strength statistics, and the last column counts once in the pool. The coverage table "
        "goes on from here to each method's n."
    )
    yield Table("accounting", caption, ["Dataset", *columns.values(), "In another dataset"], rows)

    if screening.empty:
        yield Paragraph("Screening found nothing.")
        return
    rows = []
    for (dataset, check, action), found in screening.groupby(["dataset", "check", "action"]):
        once = found.drop_duplicates("row")
        names = listed([name or f"row {row}" for name, row in zip(once["specimen"], once["row"], strict=True)], 3)
        rows.append(
            [
                dataset,
                CHECKS[check],
                action.replace("_", " "),
                str(len(once)),
                f"{names}. Row {found['row'].iloc[0]}: {found['detail'].iloc[0]}.",
            ]
        )
    yield Table(
        "screening",
        "What screening found, with the first case of each kind; screening.csv has all.",
        ["Dataset", "Finding", "Action", "Rows", "Specimens"],
        rows,
    )
    shown = screening.head(MOST_ROWS_IN_HTML)
    caption = "Every finding" if len(shown) == len(screening) else f"The first {len(shown):,} findings"
    yield Table(
        "screening_all",
        caption,
        [name.capitalize() for name in shown],
        shown.astype(str).to_numpy().tolist(),
        detail=True,
    )
