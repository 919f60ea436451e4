"""Evidence of where the methods are unsafe within their ranges: trends, low fractiles and design values."""

from collections.abc import Iterator

from beamproof.analysis.tables.verdict_rows import DesignValueRow, ScatterRow
from beamproof.analysis.tables.words import LOW_TAIL
from beamproof.basics.notes import note_in
from beamproof.report.content import parameters
from beamproof.report.content.by_group import series_cell, table_by_group
from beamproof.report.content.results import Results
from beamproof.report.language import say, symbol_of, with_symbols
from beamproof.report.model import Block, Heading, Table
from beamproof.report.text import fixed, headers, percent


def evidence(results: Results, quantity: str) -> Iterator[Block]:
    is_resistance = results.kind(quantity).is_resistance
    tables = [*parameters.evidence(results, quantity), *(_low_tail(results, quantity) if is_resistance else ())]
    tables += _design_values(results, quantity)
    if tables:
        yield Heading(say("Trends and safety, in range") if is_resistance else say("Trends, in range"))
        yield from tables


def _low_tail(results: Results, quantity: str) -> Iterator[Table]:
    def p_value(p: float) -> str:
        return "< 0.001" if p < 0.001 else fixed(p)

    def rows(group: str) -> Iterator[list[str]]:
        for id, row in results.overview(quantity, group).items():
            fractiles = [fixed(row.fractile_5, 2), fixed(row.fractile_5_lognormal, 2), p_value(row.lognormal_p)]
            counts = [f"{count:.0f}" for count in row.demerit_counts]
            yield [results.marked(id), percent(row.share_unsafe), *fractiles, *counts, fixed(row.demerit, 2)]

    columns = headers(
        "Method",
        "Unsafe",
        "5 % fractile",
        "If log-normal",
        "p",
        "Below 0.5",
        "To 0.85",
        "To 1.15",
        "To 2",
        "Above",
        "Demerit",
    )
    caption = say(
        "The low tail in range, the counts in Collins's classes of the ratio, and his demerit points per test."
    )
    note = say("A p below 0.05 speaks against the lognormal model (Shapiro–Wilk).")
    name = f"{results.subject(quantity).key}_safety"
    return table_by_group(results, results.groups(quantity).classes, name, caption, columns, rows, note=note)


def _design_values(results: Results, quantity: str) -> Iterator[Table]:
    def design(group: str) -> Iterator[list[str]]:
        for row in results.rows(DesignValueRow, quantity=quantity, subset=group):
            factors = (row.b, row.v_delta, row.v_rt, row.characteristic_factor, row.design_factor, row.partial_factor)
            yield [
                results.marked(row.method),
                f"{row.n:,}",
                series_cell(row.series),
                *map(fixed, factors),
                fixed(row.n_below, 0),
                f"{row.n_below_characteristic}" + ("*" if note_in(row.note, LOW_TAIL) else ""),
            ]

    def scatter(group: str) -> Iterator[list[str]]:
        for row in results.rows(ScatterRow, quantity=quantity, subset=group):
            yield [results.marked(row.method), str(row.series), fixed(row.sd_between), fixed(row.sd_within)]

    groups, key = results.groups(quantity), results.subject(quantity).key
    caption = say(
        "EN 1990 Annex D.8 on the tests in range: the factors that turn a prediction rt from mean values into"
        " a characteristic and a design value."
    )
    note = say(
        "A dash stands where the tests are too few. * Clearly more than 5 % of the tests lie below rk, since "
        "b follows the largest ones. The factors take the tests as independent and lognormal, so from few "
        "series they hold for those laboratories only."
    )
    columns = [
        *headers("Method", "n", "Series"),
        symbol_of("b"),
        *map(with_symbols, ("Vδ", "Vrt", "rk/rt", "rd/rt", "γM")),
    ]
    yield from table_by_group(
        results, groups.classes, f"{key}_design", caption, columns + headers("Below rd", "Below rk"), design, note=note
    )
    caption = say("Standard deviations of ln(ratio) between and within series, in range, from a mixed model.")
    yield from table_by_group(
        results, groups.wholes, f"{key}_scatter", caption, headers("Method", "Series", "Between", "Within"), scatter
    )
