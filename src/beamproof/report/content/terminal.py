"""What `run` prints."""

from copy import copy

from beamproof.report.content import verdicts
from beamproof.report.content.findings import notices
from beamproof.report.content.results import Results
from beamproof.report.markup import plain
from beamproof.report.model import Table
from beamproof.report.text import aligned


def with_ids(results: Results) -> Results:
    """The terminal knows methods by their ids."""
    results = copy(results)
    results.names = copy(results.names)
    results.names.by_id = True
    return results


def on_screen(results: Results) -> str:
    results = with_ids(results)
    lines = [f"{block.lead} {block.text}".strip() for block in notices(results)]
    if table := verdict_table(results):
        lines.insert(0, f"{aligned(table.columns, [list(map(plain, row)) for row in table.rows])}\n{table.caption}")
    return plain("\n".join(lines)) + "\n"


def verdict_table(results: Results) -> Table | None:
    rows = []
    for quantity in results.samples:
        for group in results.groups(quantity).classes:
            ranking = results.ranking(quantity, group.name)
            cautions = "; ".join(dict.fromkeys(verdicts.cautions(results, ranking, verdicts.contenders(ranking))))
            rows.append([results.title(quantity), group.name, *verdicts.cells(results, ranking), cautions])
    caption = (
        "The verdict in each class, all datasets pooled. A winner scatters less than every other ranked method at the "
        "95 % level. Without one, the figures span the contenders: the methods not shown to be worse than the first."
    )
    columns = ["Subject", "Class", *verdicts.COLUMNS, "Caution"]
    return Table("verdicts", verdicts.with_legend(caption, rows), columns, rows) if rows else None
