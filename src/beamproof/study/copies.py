"""A copy of a workbook beside it would count each corrected beam twice."""

from itertools import combinations
from typing import TYPE_CHECKING

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, later
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, QUANTITIES

if TYPE_CHECKING:
    from beamproof.reading.workbook.filled import Filled

# Two students may both call a beam L-1 and give it the same size, but not the same strength too.
TELLING = [name for name, one in QUANTITIES.items() if (one.measured and not one.is_text) or name in CONCRETE_STRENGTHS]
COPIES = later(
    "{first} and {second} hold the same specimens, such as {name}, so these would count twice. Move the older file "
    "out of data/raw."
)


def refuse_copies(workbooks: "list[Filled]") -> None:
    for first, second in combinations(workbooks, 2):
        shared = sorted({name for name, _, _ in _measurements(first) & _measurements(second)})
        fewest = min(len(one.beams["row"]) for one in (first, second))
        if first.subject is second.subject and len(shared) > fewest / 2:
            raise InputError(Note(COPIES, first=first.file, second=second.file, name=shared[0]))


def _measurements(workbook: "Filled") -> set[tuple[str, str, float]]:
    beams = workbook.beams
    return {
        (specimen, name, value)
        for name in TELLING
        for specimen, value in zip(beams.get("specimen", []), beams.get(name, []), strict=False)
        if specimen and value > 0
    }
