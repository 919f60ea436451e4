"""Carry a description over from a table to its next version."""

from pathlib import Path
from typing import Any, TypeVar

from beamproof.basics.errors import InputError
from beamproof.reading.description import Description, Selection
from beamproof.reading.headers.mapping import closest
from beamproof.reading.ingest import layouts_of, sheets_of
from beamproof.reading.layout.headings import Layout

Line = TypeVar("Line", bound=Selection)
LINES = ("corrections", "exclusions", "lower_bounds")


def _layout(path: Path, description: Description) -> Layout:
    return layouts_of(path.name, sheets_of(path, description), description)[0]


def carried_over(earlier: Description, old: Path, new: Path, place: dict[str, Any]) -> tuple[Description, list[str]]:
    """What `earlier` says of the table `old`, for the table `new`; and what no longer applies. `place` has new answers
    about the sheet, the header's row and the encoding."""
    try:
        before = _layout(old, earlier)
    except InputError:  # it never fitted that table, and there is nothing to follow
        return earlier, []
    kept, dropped = earlier.model_copy(update=place), []
    try:
        after = _layout(new, kept)
    except InputError:
        kept = earlier.model_copy(update={"sheet": "", "header_row": None, "encoding": ""} | place)
        after = _layout(new, kept)
        dropped.append("the place of the table in its file")

    def now_called(name: str) -> str:
        """An answer holds for the header that it was given for, wherever that stands now."""
        was = [heading.text for heading in closest(before.headings, name)]
        if was == [heading.text for heading in closest(after.headings, name)]:
            return name
        moved = [heading.name for heading in after.headings if [heading.text] == was]
        if len(moved) != 1:
            dropped.append(f"the column '{was[0] if was else name}'")
        return moved[0] if len(moved) == 1 else ""

    headers = {name: now_called(column.header) for name, column in earlier.columns.items() if column.header}
    columns = {
        name: column.model_copy(update={"header": headers.get(name, "")})
        for name, column in earlier.columns.items()
        if headers.get(name) != ""
    }
    lines = {key: [_followed(line, earlier, before, after) for line in getattr(earlier, key)] for key in LINES}
    ignore = list(filter(None, map(now_called, earlier.ignore)))
    return kept.model_copy(update={"columns": columns, "ignore": ignore} | lines), dropped


def _followed(line: Line, description: Description, before: Layout, after: Layout) -> Line:
    """A line that names its row by number goes with that row: to the one with the same cells, or else the same name."""
    if not line.row:
        return line
    shared = [
        (old, new) for old in before.headings for new in after.headings if (old.text, old.name) == (new.text, new.name)
    ]
    named = (
        closest(before.headings, description.columns["specimen"].header) if "specimen" in description.columns else []
    )
    by_name = [(old, new) for old, new in shared if old in named or (old.reading and old.reading.name == "specimen")]
    for pairs in (shared, by_name) if line.row <= len(before.sheet.rows) else ():
        cells = [before.sheet.cell(line.row - 1, old.index) for old, _ in pairs]
        were, are = (
            [
                row + 1
                for row in range(len(layout.sheet.rows))
                if [layout.sheet.cell(row, pair[side].index) for pair in pairs] == cells
            ]
            for side, layout in enumerate((before, after))
        )
        if any(cell != "" for cell in cells) and len(were) == len(are):
            return line.model_copy(update={"row": are[were.index(line.row)]})
    raise InputError(
        f"The description's line with the reason '{line.reason}' is about row {line.row}, which cannot be found in the "
        "new table. Take that line out, add the table, and write it anew."
    )
