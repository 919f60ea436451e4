"""What must be measured on a continuous or frame beam, since it does not follow from the load."""

from collections.abc import Iterator, Mapping

import numpy as np

from beamproof.basics.notes import Note, later
from beamproof.reading.dataset import Doubt
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.statics import restrained_in
from beamproof.vocabulary.table import Table, has, present, with_gaps

RESULTS_OF = {
    "P_symmetric": ("V_test", "M_u_test"),
    "P_diagonal": ("V_cr_test",),
    "P_y": ("M_y_test",),
    "P_cr": ("M_cr_test",),
}
NOT_BY_STATICS = later(
    "{n} beam(s), such as {specimen}, are continuous or in a frame, so {load} gives them no shear force or moment. "
    "Give {results: or } for them"
)


def results_to_ask_for(table: Table, quantities: Mapping[str, Quantity]) -> Iterator[Doubt]:
    for load, results in RESULTS_OF.items():
        if load in table and not quantities[load].declared and not quantities["support"].declared:
            is_given = np.any([present(with_gaps(table)[name]) for name in results], axis=0)
            if (rows := restrained_in(table) & (table[load] > 0) & ~is_given).any():
                note = Note(
                    NOT_BY_STATICS, n=rows.sum(), specimen=table["specimen"][rows][0], load=load, results=results
                )
                has_nothing = load == "P_symmetric" and not any(has(table, name) for name in (*results, "F"))
                yield Doubt(note, ", as measured in the span that failed.", asks=has_nothing)
