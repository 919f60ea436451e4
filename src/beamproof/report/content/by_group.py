"""A table with rows for each group of tests."""

from collections.abc import Callable, Iterable, Iterator

from beamproof.analysis.pool.groups import ALL, Group
from beamproof.report.content.results import Results
from beamproof.report.language import say
from beamproof.report.model import Table


def table_by_group(
    results: Results,
    groups: list[Group],
    name: str,
    caption: str,
    columns: list[str],
    rows_of: Callable[[str], Iterable[list[str]]],
    note: str = "",
) -> Iterator[Table]:
    """The rows of each group under its name, unless the one group is all tests."""
    if [group.name for group in groups] == [ALL]:
        rows = list(rows_of(ALL))
    else:
        rows = [[results.names.group(group.name), *row] for group in groups for row in rows_of(group.name)]
        columns = [say("Class"), *columns]
    if rows:
        yield Table(name, caption, columns, rows, note=note)


def series_cell(count: int) -> str:
    return str(count) if count else "?"
