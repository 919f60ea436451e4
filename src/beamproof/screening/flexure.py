"""Shear tests that reached the flexural capacity of their section."""

from collections.abc import Iterator, Mapping

import numpy as np

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, later
from beamproof.methods.mechanics import Bars, flexural_capacity
from beamproof.reading.dataset import FLAGGED, Finding, findings_at
from beamproof.vocabulary.members import without_own
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.sections import FLANGE, section_of
from beamproof.vocabulary.statics import restrained_in
from beamproof.vocabulary.table import MEASURED, ORIGIN, Array, Table, has, has_origin, with_gaps

WEB_LAYERS = 8
# Times the capacity. A shear failure lies below it, but hardening bars carry a flexural one well past it.
FAR_PAST = {"V_test": 1.3, "M_u_test": 1.7}
TOTAL_LOAD = later(
    "{file}, {place}: with these values {n} of {count} beams pass their flexural capacity by far, up to {most:.1f} "
    "times. Was the total load taken for the shear force? That would double every ratio. The total load goes "
    "under P_symmetric. If the values are right, give P_symmetric too."
)


def shear_at_flexural_capacity(table: Table, quantities: Mapping[str, Quantity]) -> np.ndarray:
    """In N; NaN where the table does not describe the section, or V·a is not the moment."""
    if not {"a", "b", "d", "fc_cyl", "rho_l", "fy"} <= set(table):
        return np.full(len(table["row"]), np.nan)
    lever = table["a"] * np.where(table.get("loading", "") == "uniform", 0.5, 1)
    lever = np.where(restrained_in(table), np.nan, lever)
    flange = [with_gaps(without_own(table, quantities))[name] for name in FLANGE]
    with np.errstate(all="ignore"):
        capacity = flexural_capacity(section_of(table["b"], *flange), table["fc_cyl"], _layers(table, quantities))
        return np.asarray(capacity / lever)


def check_flexure(table: Table, quantities: Mapping[str, Quantity]) -> Iterator[list[Finding]]:
    if "V_test" in table:
        share = table["V_test"] / shear_at_flexural_capacity(table, quantities)
        kind = later(
            "the moment at failure is {share:.2f} times the flexural capacity: it may not have failed in shear"
        )
        yield findings_at(
            table, np.isfinite(share) & (share >= 1), "flexural_capacity", FLAGGED, lambda i: Note(kind, share=share[i])
        )


def refuse_loads_as_results(file: str, table: Table, quantities: Mapping[str, Quantity]) -> None:
    """In the user's own workbook, where a shear force or a moment stands without the load that it comes from."""
    if has(table, "P_symmetric"):
        return
    capacity = shear_at_flexural_capacity(table, quantities)
    for name, lever in (("V_test", 1), ("M_u_test", with_gaps(table)["a"])):
        if name not in table:
            continue
        share = table[name] / (capacity * lever)
        typed = np.isfinite(share) & has_origin(table, name, MEASURED)
        far_past = typed & (share > FAR_PAST[name])
        if far_past.sum() > typed.sum() / 2:
            place = table[ORIGIN + name][far_past][0].fields["how"]
            counts = {"n": far_past.sum(), "count": typed.sum()}
            raise InputError(Note(TOTAL_LOAD, file=file, place=place, most=share[far_past].max(), **counts))


def _layers(table: Table, quantities: Mapping[str, Quantity]) -> list[Bars]:
    def given(name: str, otherwise: Array) -> Array:
        if (
            name not in table or quantities[name].unit != QUANTITIES[name].unit
        ):  # a description may give it another meaning
            return otherwise
        return np.where(table[name] > 0, table[name], otherwise)

    b, d, fy = table["b"], table["d"], table["fy"]
    tension = Bars(table["rho_l"] * b * d, d, fy)
    cover = given("h", 1.1 * d) - d
    compression = Bars(
        given("As_comp", given("rho_comp", 0.0) * b * d),
        given("d_comp", np.minimum(cover, d / 4)),
        given("fy_comp", fy),
    )
    # Horizontal web bars are spread evenly over the effective depth. Without a strength they are left out.
    web = [
        Bars(given("rho_h", 0.0) * b * d / WEB_LAYERS, (layer + 0.5) / WEB_LAYERS * d, given("fyh", 0.0))
        for layer in range(WEB_LAYERS)
    ]
    return [tension, compression, *web]
