"""The data, and what became of every row."""

from collections.abc import Iterator

from beamproof.analysis.tables.rows import AccountingRow
from beamproof.basics.notes import later
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.language import full_stop, say
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import headers, listed

CHECKS = {
    "not_a_specimen": later("not a specimen"),
    "impossible_value": later("impossible value"),
    "implausible_value": later("implausible value"),
    "contradiction": later("columns contradict"),
    "unit_slip": later("likely slip of unit"),
    "column_means": later("row of column means"),
    "name_is_date": later("name made a date"),
    "flexural_capacity": later("reached flexural capacity"),
    "far_from_every_method": later("far from every method"),
    "series_far_from_the_methods": later("series far from the methods"),
    "mechanics": later("against mechanics"),
    "repeat": later("repeat"),
    "repeat_across_datasets": later("in another dataset too"),
    "repeat_disagrees": later("repeats disagree"),
    "possible_repeat": later("twin or repeat"),
    "recopied_series": later("series copied under another name"),
    "too_smooth": later("too regular for tests"),
    "series_inferred": later("series inferred"),
    "notation": later("notation disagrees"),
    "marked_number": later("marked or zero value"),
    "footnote": later("footnote mark"),
    "after_peak": later("after the peak load or an unloading"),
    "load_step": later("load step"),
    "series_labels": later("series with several labels"),
    "failure_mode": later("failure mode"),
    "description": later("line of the description"),
}
MOST_ROWS_IN_HTML = 3000
ACCOUNTING = {
    "rows": later("Rows"),
    "not_specimens": later("Not tests"),
    "impossible": later("Unusable"),
    "repeats": later("Repeats"),
    "by_description": later("Left out by description"),
    "specimens": later("Kept"),
    "lower_bounds": later("Lower bounds"),
    "flagged": later("Flagged"),
}


def section(results: Results) -> Iterator[Block]:
    if not results.datasets:
        return
    yield Heading(say("Screening"))
    yield from _not_read(results)
    yield _accounting(results)
    yield from _findings(results)


def _not_read(results: Results) -> Iterator[Block]:
    rows, words = [], results.names.words
    for dataset in results.datasets:
        about = dataset.provenance
        notes = [full_stop(words(remark)) for remark in about.remarks]
        notes += [say("Not read: {parts}.", parts=words(unread))] if (unread := about.not_read()) else []
        notes += [say("Warning: {note}.", note=words(doubt.note)) for doubt in about.doubts]
        rows += [[dataset.name, note] for note in notes]
    if rows:
        yield Table(
            "not_read", say("What was not read, or was read in a special way."), headers("Dataset", "Note"), rows
        )


def _accounting(results: Results) -> Table:
    screening = results.tables["screening"]
    elsewhere = screening[screening["check"] == "repeat_across_datasets"].groupby("dataset")["row"].nunique()
    rows = [
        [row.dataset, *(str(getattr(row, name)) for name in ACCOUNTING), str(elsewhere.get(row.dataset, 0))]
        for row in results.rows(AccountingRow)
    ]
    caption = say("Every row below each header: the first figure less the next four is the number kept.")
    note = say("Of those, lower bounds stay out of strength statistics, and the last column counts once in the pool.")
    return Table("accounting", caption, headers("Dataset", *ACCOUNTING.values(), "In another dataset"), rows, note=note)


def _findings(results: Results) -> Iterator[Block]:
    screening, names = results.tables["screening"], results.names
    screening = screening[screening["check"] != "column_not_read"]  # these stand in the table above
    if screening.empty:
        yield Paragraph(say("Screening found nothing."))
        return

    def specimen(name: str, row: int) -> str:
        return say("row {row}", row=row) if name in ("", f"(row {row})") else name

    rows = []
    for (dataset, check, action), found in screening.groupby(["dataset", "check", "action"]):
        once = found.drop_duplicates("row")
        cases = say(
            "{specimens}. Row {row}: {detail}",
            specimens=listed(map(specimen, once["specimen"], once["row"]), 3),
            row=found["row"].iloc[0],
            detail=full_stop(names.words(found["detail"].iloc[0])),
        )
        rows.append([dataset, say(CHECKS[check]), state(action), str(len(once)), cases])
    caption = say("What screening found, with the first case of each kind.")
    yield Table("screening", caption, headers("Dataset", "Finding", "Action", "Rows", "Specimens"), rows)
    rows = [
        [
            row.dataset,
            specimen(row.specimen, row.row),
            str(row.row),
            say(CHECKS[row.check]),
            state(row.action),
            names.words(row.detail),
        ]
        for row in screening.head(MOST_ROWS_IN_HTML).itertuples()
    ]
    caption = say("Every finding") if len(rows) == len(screening) else say("The first {n} findings", n=f"{len(rows):,}")
    columns = headers("Dataset", "Specimen", "Row", "Finding", "Action", "Detail")
    yield Table("screening_all", caption, columns, rows, detail=True)
