"""Checks of each specimen by itself. Only an impossible value excludes."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from beamproof.basics.notes import Note, Text, later, together
from beamproof.reading.dataset import EXCLUDED, FLAGGED, Finding, finding_at, findings_at
from beamproof.screening.flexure import check_flexure
from beamproof.screening.links import positions_of_each
from beamproof.screening.smoothness import too_smooth
from beamproof.vocabulary.derivations import DERIVATIONS
from beamproof.vocabulary.members import is_no_possible_flange
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.sections import FLANGE
from beamproof.vocabulary.statics import restrained_in
from beamproof.vocabulary.table import Table, applied, given_values, parameters, present, with_gaps

# Findings that put a specimen's own values in doubt, and so go into the note of its predictions.
DOUBTS = ("implausible_value", "contradiction", "unit_slip", "column_means", "footnote", "mechanics")
SLIPS = {
    10: Note("likely a slip of a factor of ten"),
    25.4: Note("likely a slip of inches and mm"),
    100: Note("likely a slip of percent and fraction"),
    145: Note("likely a slip of psi and MPa"),
    1000: Note("likely a slip of a factor of 1000"),
}
UNUSUAL = later("{quantity} = {value} is outside the usual {low} to {high}; check its unit, and for a factor of ten")
FAR_FROM_SERIES = later(
    "{quantity} = {value}, and the nearest in its series is {nearest}; check its unit, and for a factor of ten"
)
# How far a given value may be from the one that other columns give. Ratios are often printed to one or two digits.
TOLERANCES = {"h": 0.01, "a_d": 0.05, "l0_h": 0.05, "la_db": 0.05, "rho_l": 0.1, "rho_v": 0.1, "fc_cyl": 0.3}
MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
DATE_LIKE = re.compile(rf"\d{{4}}([-/])\d\d?\1\d\d?|\d\d?-({MONTH})|({MONTH})-\d\d|\d\d?月\d\d?日", re.IGNORECASE)
EXCEL_EPOCH = date(1899, 12, 30)


def shown(quantity: Quantity, value: float) -> str:
    return f"{value / quantity.scale:.4g} {quantity.unit}".removesuffix(" -")


def check_specimens(table: Table, quantities: dict[str, Quantity]) -> list[Finding]:
    numeric = [quantity for name, quantity in quantities.items() if name in table and not quantity.is_text]
    with np.errstate(all="ignore"):
        checks = [_impossible(table, numeric), _implausible(table, numeric), _contradictions(table, quantities)]
        checks += [
            _column_means(table, numeric),
            _slips_within_series(table),
            check_flexure(table, quantities),
            _names(table),
        ]
        checks.append(too_smooth(table, numeric))
        return [finding for check in checks for findings in check for finding in findings]


def _impossible(table: Table, numeric: list[Quantity]) -> Iterator[list[Finding]]:
    values = with_gaps(table)
    rules = {
        Note("d ≥ h: the bars would lie outside the section"): values["d"] >= values["h"],
        Note("the opening is as high as the beam"): values["h_opening"] >= values["h"],
        Note("a > l0: the load would stand outside the span"): values["a"] > values["l0"],
    }
    for quantity in numeric:
        if (not quantity.declared or quantity.measured) and not quantity.signed:
            rules[Note("{quantity} is negative", quantity=quantity.name)] = table[quantity.name] < 0
        if not quantity.may_be_zero:
            rules[Note("{quantity} is zero; leave the cell empty if it is unknown", quantity=quantity.name)] = (
                given_values(table, quantity.name) == 0
            )
        if quantity.unit == "%" and not quantity.declared:
            rules[Note("{quantity} is 100 % or more", quantity=quantity.name)] = table[quantity.name] >= 1
    zeros = [table[quantity.name] == 0 for quantity in numeric if quantity.kind.is_curve or quantity.name == "F"]
    rules[Note("no load, or a reading of zero, so there is no ratio")] = np.any([values["F"] == 0, *zeros], axis=0)
    for detail, rows in rules.items():
        yield findings_at(table, rows, "impossible_value", EXCLUDED, detail)


def _slip(factor: float) -> Text:
    factor = max(factor, 1 / factor) if factor > 0 else 0
    return next((note for size, note in SLIPS.items() if abs(factor / size - 1) < 0.15), "")


def _implausible(table: Table, numeric: list[Quantity]) -> Iterator[list[Finding]]:
    for quantity in numeric:
        values, (low, high) = given_values(table, quantity.name), quantity.plausible
        for i in np.flatnonzero((values > 0) & ((values < low) | (values > high))):
            value, least, most = (shown(quantity, one) for one in (values[i], low, high))
            detail = Note(UNUSUAL, quantity=quantity.name, value=value, low=least, high=most)
            yield [finding_at(table, i, "implausible_value", FLAGGED, detail)]
    if {"V_test", "b", "d", "fc_cyl"} <= set(table):
        stress = table["V_test"] / (table["b"] * table["d"])
        odd = np.isfinite(stress) & (stress > 0) & ((stress < 0.2) | (stress > 0.7 * table["fc_cyl"]))
        kind = later("V/(b·d) = {stress:.3g} MPa is hardly possible; check the units, and for a factor of ten")
        yield findings_at(table, odd, "implausible_value", FLAGGED, lambda i: Note(kind, stress=stress[i]))


def _contradictions(table: Table, quantities: dict[str, Quantity]) -> Iterator[list[Finding]]:
    for name, formula, rule, *_ in DERIVATIONS:
        inputs = parameters(rule)
        if name not in TOLERANCES or any(needed not in table for needed in (name, *inputs)):
            continue
        given, expected = given_values(table, name), rule(*(table[needed] for needed in inputs))
        rounding = 0.05 if name in ("a_d", "l0_h") else 0
        for i in np.flatnonzero(np.abs(given - expected) > np.maximum(TOLERANCES[name] * expected, rounding) + 1e-9):
            values = {"value": shown(QUANTITIES[name], given[i]), "other": shown(QUANTITIES[name], expected[i])}
            detail = Note(
                "{quantity} is given as {value}, but {how} = {other}", quantity=name, how=Note(formula), **values
            )
            yield [finding_at(table, i, "contradiction", FLAGGED, together(detail, _slip(given[i] / expected[i])))]
    if not any(quantities[name].declared for name in FLANGE):
        rows = applied(is_no_possible_flange, with_gaps(table))
        detail = Note("the flange is narrower than the web, or thicker than the beam")
        yield findings_at(table, rows, "contradiction", FLAGGED, detail)
    for load in ("P_symmetric", "P_cr", "P_diagonal", "P_y"):
        if {load, "a", "l0"} <= set(table):
            rows = present(table[load]) & (table["a"] > 0.505 * table["l0"]) & (table.get("load_points") != 1)
            rows &= ~restrained_in(table)
            detail = Note(
                "a is above l0/2, so the load is not symmetric, and what follows from {quantity} is wrong",
                quantity=load,
            )
            yield findings_at(table, rows, "contradiction", FLAGGED, detail)


def _slips_within_series(table: Table) -> Iterator[list[Finding]]:
    """A value some ten times, or a tenth of, all the others of its series."""
    names = ("b", "h", "d", "a", "fc_cyl", "fc_cube", "fc_prism", "fy", "fyv", "rho_l", "rho_v", "V_test")
    given = {name: given_values(table, name) for name in names if name in table}
    for members in map(np.array, positions_of_each(table["family"]).values()):
        for name, values in given.items():
            rows = members[values[members] > 0]
            rows = rows[np.argsort(table[name][rows])]
            for i, j in [(rows[0], rows[1]), (rows[-1], rows[-2])] if len(rows) >= 4 else []:
                value, nearest = table[name][i], table[name][j]
                if max(value / nearest, nearest / value) > 5:
                    own, other = (shown(QUANTITIES[name], one) for one in (value, nearest))
                    detail = Note(FAR_FROM_SERIES, quantity=name, value=own, nearest=other)
                    yield [finding_at(table, i, "unit_slip", FLAGGED, detail)]


def _column_means(table: Table, numeric: list[Quantity]) -> Iterator[list[Finding]]:
    columns = [given_values(table, quantity.name) for quantity in numeric]
    varying = [
        values for values in columns if present(values).sum() >= 4 and np.nanstd(values) > 0.02 * np.nanmean(values)
    ]
    if len(varying) >= 3 and "F" not in table:  # every curve passes through its own mean
        # A row of means leaves the mean as it is, so it can be compared with the mean of all rows.
        near = [np.abs(values - np.nanmean(values)) <= 0.05 * np.nanstd(values) for values in varying]
        rows = np.sum(near, axis=0) >= max(3, 0.8 * len(varying))
        yield findings_at(
            table, rows, "column_means", FLAGGED, Note("its values are the means of the columns: not a test?")
        )


def name_before_excel(name: str) -> str | None:
    """For a name that looks like a date or its serial number, what was probably typed; "" if that is not known."""
    if re.fullmatch(r"[0-9]{5}", name) and 10_000 < int(name) < 50_000:
        day = EXCEL_EPOCH + timedelta(int(name))
        if day.year < 2000:  # 2-30 is no day, so Excel takes it as February 1930
            return f"{day.month}-{day.year % 100}" if day.day == 1 else None
        return f"{day.month}-{day.day}"
    if iso := re.fullmatch(r"\d{4}-(\d\d)-(\d\d)", name):
        return f"{int(iso[1])}-{int(iso[2])}"
    return "" if DATE_LIKE.fullmatch(name) else None


def _names(table: Table) -> Iterator[list[Finding]]:
    typed = [name_before_excel(name) for name in table["specimen"]]

    def detail(i: int) -> Note:
        if typed[i]:
            return Note("Excel seems to have made a date of this name, probably from '{name}'", name=typed[i])
        return Note("Excel seems to have made a date of this name")

    yield findings_at(
        table, np.array([name is not None for name in typed], dtype=bool), "name_is_date", FLAGGED, detail
    )
