"""The description that `add` starts from, and the one that it writes."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from beamproof.commands.advice import tell_wrapped
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import DESCRIPTION_SUFFIXES, Column, Description
from beamproof.reading.files.opening import TABLE_SUFFIXES
from beamproof.reading.ingest import description_for
from beamproof.reading.specimens import TAKEN_AS_EMPTY
from beamproof.reading.updating import LINES, carried_over
from beamproof.reading.values.cracking_load import TAKEN_AS_FLEXURAL

# Such a column stays unnamed, since naming it would settle the doubt, or make an error of it.
IN_DOUBT = (TAKEN_AS_EMPTY, TAKEN_AS_FLEXURAL)
HELP = """\
# How beamproof reads the table of this name. Edit it freely. You can also add, each with its reason:
#   constants:    {d_g: {value: 16, unit: mm, reason: ...}}
#   corrections:  [{specimen: B1, quantity: fyv, value: 420, reason: ...}]
#   exclusions:   [{specimen: B2, reason: ...}]
#   lower_bounds: [{specimen: B3, reason: ...}]
"""


def described_in(paths: list[Path]) -> Path | None:
    return next((path for path in paths if path.suffix in DESCRIPTION_SUFFIXES), None)


def starting_description(arguments: Namespace, earlier: list[Path]) -> Description:
    """That of the table which is replaced, as far as it applies; over it, the new file's own."""
    own, path = description_for(arguments.file), described_in(earlier)
    old = next((one for one in earlier if one.suffix.lower() in TABLE_SUFFIXES), None)
    if not (path and old):
        return own if not path or own != Description() else Description.load(path)
    stated = own.model_dump(exclude_defaults=True)
    place = {
        key: value
        for key in ("sheet", "header_row", "encoding")
        if (value := getattr(arguments, key) or stated.get(key))
    }
    stored = Description.load(path)
    unshared = {key: [line for line in getattr(stored, key) if line not in getattr(own, key)] for key in LINES}
    carried, dropped = carried_over(stored.model_copy(update=unshared), old, arguments.file, place)
    content = carried.model_dump(exclude_defaults=True)
    taken = {column.header for column in own.columns.values()} | set(own.ignore)
    content["columns"] = {
        name: one for name, one in content.get("columns", {}).items() if one.get("header") not in taken
    }
    content["ignore"] = [name for name in carried.ignore if name not in taken]
    for key, value in stated.items():
        if isinstance(value, dict):
            value = content.get(key, {}) | value
        content[key] = value + content.get(key, []) if isinstance(value, list) else value
    kept = [f"{name} = {one.value} {one.unit}".strip() for name, one in carried.constants.items()]
    kept += [f"{key.replace('_', ' ')} ({len(getattr(carried, key))})" for key in LINES if getattr(carried, key)]
    tell_wrapped(
        f"Kept from {path.name}, unless an option says otherwise: {', '.join(['how the columns are read', *kept])}. "
        "To start afresh, delete that file first."
    )
    if dropped:
        tell_wrapped(f"Not kept, since the new table differs: what it said of {', '.join(dropped)}.")
    return Description.checked(content, path.name)


def spelt_out(description: Description, dataset: Dataset) -> Description:
    """The description with every column and unit that was recognised, so that the reading stays as it was shown."""
    about = dataset.provenance
    if about.is_workbook:
        return description
    texts = Counter(column.header for column in about.columns)
    in_doubt = [doubt.note.fields["quantity"] for doubt in about.doubts if doubt.note.kind in IN_DOUBT]
    columns = {}
    for letter, header, name, unit, *_ in about.columns:
        if name and name not in in_doubt:
            stated = description.columns.get(name, Column())
            unit = "" if unit == "text" or (unit in header and not stated.unit) else unit
            columns[name] = stated.model_copy(update={"header": header if texts[header] == 1 else letter, "unit": unit})
    columns |= {name: column for name, column in description.columns.items() if name not in columns}  # other sheets'
    return description.model_copy(update={"columns": columns, "sheet": about.sheet})
