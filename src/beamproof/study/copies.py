"""A copy of a workbook beside it would count each corrected beam twice."""

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, later
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.table import ORIGIN

if TYPE_CHECKING:
    from beamproof.reading.workbook.filled import Filled

RESULTS = {name for name, one in QUANTITIES.items() if one.measured and not one.is_text}
COPIES = later(
    "{first} and {second} hold the same specimens, such as {name}, so these would count twice. Move the older file "
    "out of data/raw. If they are other specimens, give them other names."
)


def refuse_copies(workbooks: "list[Filled]") -> None:
    for first, second in combinations(workbooks, 2):
        shared = sorted({name for name, _ in set(_marks(first)) & set(_marks(second)) if name})
        fewest = min(len(one.beams["row"]) for one in (first, second))
        if first.subject is second.subject and len(shared) > fewest / 2:
            raise InputError(Note(COPIES, first=first.file, second=second.file, name=shared[0]))


def _marks(workbook: "Filled") -> Iterator[tuple[str, str]]:
    """Two students may both call a beam L-1. But they do not get the same result, or give all its inputs alike."""
    beams = workbook.beams
    inputs = sorted(name for name in beams if ORIGIN + name in beams and name not in {*RESULTS, "failure_mode"})
    for at, specimen in enumerate(beams.get("specimen", [])):
        yield specimen, repr([(name, beams[name][at]) for name in inputs])
        yield from ((specimen, f"{name} {beams[name][at]}") for name in RESULTS & set(beams) if beams[name][at] > 0)
