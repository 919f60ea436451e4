"""The resistance factors: those of the main formulas, and as evidence those of every formula, with what each costs."""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.pool.groups import ALL, Group, in_range
from beamproof.analysis.study_setup import basis_of
from beamproof.analysis.tables.verdict_rows import CalibrationRow, ModelFactorRow, leaders
from beamproof.analysis.tables.words import (
    EVERY_RATIO,
    FEWEST_FOR_A_FACTOR,
    HEAVY_TAIL,
    LOWERED,
    TOLERANCE,
    UNDEFINED,
)
from beamproof.basics.notes import later, note_in, parts
from beamproof.report.content.by_group import table_by_group
from beamproof.report.content.results import Results
from beamproof.report.content.tested import extents
from beamproof.report.figures import plots
from beamproof.report.language import full_stop, say, sentences, with_symbols
from beamproof.report.model import Block, Figure, Heading, Paragraph, Table
from beamproof.report.text import commas, fixed, from_to, headers, listed, opening, percent, spanning
from beamproof.statistics.bases import BASIS_NAMES, LOAD_RATIOS, Basis
from beamproof.study.folder import POOL

MOST_LEADERS = 2
WIDE = 4  # an interval's upper end over its lower
MOST_CURVES = 3
DASHES = ("-", "--", "-.")
SOURCES = {
    "model": later("model"),
    "concrete": later("concrete"),
    "steel": later("steel"),
    "size": later("size"),
    "load": later("load"),
}


def _tried(results: Results, quantity: str) -> list[CalibrationRow]:
    rows, is_wanted = [], not results.kind(quantity).is_before_failure or results.own(quantity)
    for group in results.groups(quantity).classes if is_wanted else ():
        leading = [row.method for row in leaders(results.ranking(quantity, group.name))]
        for id in dict.fromkeys([*results.focus(quantity), *results.own(quantity), *leading[:MOST_LEADERS]]):
            rows += results.rows(CalibrationRow, dataset=POOL, subset=group.name, method=id, load_ratio=EVERY_RATIO)
    return rows


def printed_factors(results: Results, quantity: str) -> list[CalibrationRow]:
    return [row for row in _tried(results, quantity) if isfinite(row.factor)]


def section(results: Results, quantity: str) -> Iterator[Block]:
    tried, found, names = _tried(results, quantity), printed_factors(results, quantity), results.names
    if not found:
        if tried and results.own(quantity):
            reason = names.words(parts(max(tried, key=lambda row: row.series).note)[0])
            yield from results.aside([Heading(say("Design factor")), Paragraph(full_stop(opening(reason)))])
        return
    settings = results.study.settings.calibration
    heavier = [row.factor_heavier_load / row.factor for row in found if isfinite(row.factor_heavier_load)]
    replaced = settings.model_dump(include=set(Basis._fields), exclude_none=True)
    texts = [
        say(
            "The factor φ multiplies a formula at nominal strengths, in place of all material factors. Members like "
            "the tested ones then reach at least β = {target} on average, with the loads of {basis}. It is lowered "
            "where one of them would lie over {gap} below that.",
            gap=f"{TOLERANCE:g}",
            target=f"{basis_of(settings).target_beta:g}",
            basis=BASIS_NAMES[settings.basis],
        ),
        say("The loads' statistics are the usual ones, and have not been checked against the codes' texts."),
        say("The study sets {values}.", values=commas(f"{name} = {value:g}" for name, value in replaced.items()))
        if replaced
        else "",
        say(
            "A heavier imposed load (mean 1.10·Qk, CoV 0.20) multiplies φ by {share}.",
            share=spanning(heavier, 2),
        ),
        say("The uncertainty of the structural analysis and a second variable load are left out."),
        say("This result comes before failure, so the target is too high for it.")
        if results.kind(quantity).is_before_failure
        else "",
    ]
    yield Heading(say("Design factor"))
    yield Paragraph(sentences(texts), introduces=True)
    rows = []
    for row in found:
        part = in_range(results.fair_samples[quantity].only(row.method), results.group(quantity, row.subset))
        rows.append(
            [
                "" if row.subset == ALL else names.group(row.subset),
                results.marked(row.method),
                f"{row.n:,} ({row.series})",
                commas(extents(results, quantity, part[row.method]["position"].to_numpy(), is_brief=True)[:2]),
                fixed(row.factor, 2) + ("*" if HEAVY_TAIL in parts(row.note) else ""),
                from_to(fixed(row.factor_low, 2), fixed(row.factor_high, 2)),
                fixed(row.beta_min, 1),
                fixed(row.factor_on_average, 2) if note_in(row.note, LOWERED) else "",
            ]
        )
    lacking = [
        say("{name} ({kind})", name=names.method(row.method), kind=names.group(row.subset))
        for row in tried
        if row not in found
    ]
    notes = [
        _about_the_lowest_beta(results),
        say("* The weakest tests lie lower than the lognormal model expects, so φ may be too high.")
        if any(HEAVY_TAIL in parts(row.note) for row in found)
        else "",
        say("A wide interval comes from few series.")
        if any(row.factor_high > WIDE * row.factor_low for row in found)
        else "",
        say("The tests support no factor for {methods}.", methods=listed(lacking, 4)) if lacking else "",
    ]
    columns = [
        *headers("Class", "Formula", "n (series)", "Span of the tests"),
        with_symbols("φ"),
        *headers("95 % interval", "Lowest β", "Lowered from"),
    ]
    caption = say("Resistance factors φ, from the model factor of the tests in range.")
    yield Table(f"{results.subject(quantity).key}_factors", caption, columns, rows, note=sentences(notes))


def _about_the_lowest_beta(results: Results) -> str:
    if given := results.study.settings.calibration.factor:
        return say("Lowest β: of any tested member at any load ratio, with φ = {factor}.", factor=f"{given:g}")
    return say("Lowest β: of any tested member at any load ratio.")


def evidence(results: Results, quantity: str) -> Iterator[Block]:
    groups = [group for group in results.groups(quantity).classes if _by_cost(results, quantity, group.name)]
    if groups:
        yield Heading(say("Resistance factors of every formula"))
        yield Paragraph(sentences(_assumptions(results)), introduces=True)
        yield from _table_of_every_formula(results, quantity, groups)
        yield _figure(results, quantity, groups)


def _assumptions(results: Results) -> Iterator[str]:
    settings = results.study.settings.calibration
    values = {name: f"{value:g}" for name, value in basis_of(settings)._asdict().items()}
    low, high = settings.load_ratios
    yield say(
        "The factor φ multiplies a method at nominal strengths, so that members like the tested ones come nearest to "
        "β = {target_beta}, for load ratios χ = Qk/(Gk + Qk) from {low} to {high}.",
        low=f"{low:g}",
        high=f"{high:g}",
        **values,
    )
    yield say(
        "Assumed, after {basis}: load factors of {gamma_G} and {gamma_Q}; a normal permanent load with a mean of "
        "{G_mean}·Gk and a CoV of {G_cov}; and a Gumbel variable load with {Q_mean}·Qk and {Q_cov}.",
        basis=BASIS_NAMES[settings.basis],
        **values,
    )
    yield say(
        "A nominal strength is the 5 % fractile. The basic variables scatter with these CoVs: concrete {concrete}, "
        "steel {steel}, width {width}, depth {depth}.",
        **{name: f"{value:g}" for name, value in results.study.settings.variation},
    )


def _by_cost(results: Results, quantity: str, group: str) -> list[CalibrationRow]:
    rows = results.rows(CalibrationRow, dataset=POOL, quantity=quantity, subset=group, load_ratio=EVERY_RATIO)
    return sorted((row for row in rows if isfinite(row.factor)), key=lambda row: -row.design_over_tested)


def _table_of_every_formula(results: Results, quantity: str, groups: list[Group]) -> Iterator[Table]:
    def rows(group: str) -> Iterator[list[str]]:
        for row in _by_cost(results, quantity, group):
            (interval,) = results.rows(ModelFactorRow, quantity=quantity, subset=group, method=row.method)
            yield [
                results.marked(row.method),
                f"{row.n:,} ({row.series})",
                f"{fixed(row.factor, 2)} ({fixed(row.factor_low, 2)}–{fixed(row.factor_high, 2)})"
                + ("*" if HEAVY_TAIL in parts(row.note) else "")
                + ("°" if UNDEFINED in parts(row.note) else ""),
                fixed(row.beta_min, 1),
                percent(row.design_over_tested),
                say(SOURCES[row.governs]),
                f"{fixed(row.lowest_ratio, 2)} ({fixed(row.lowest_expected, 2)})",
                f"{row.n_below:.0f} ({fixed(row.n_expected, 1)})",
                percent(interval.coverage),
            ]

    note = say(
        "Few series lower a factor, and under {n} give none. Usable: "
        "the mean share of the tested strength that a design may use at equal safety, on each method's own tests in "
        "range. The lowest ratio, and the tests below φ·Rn, have beside them what the lognormal model expects; * "
        "marks a clearly heavier tail, for which φ may be too high. Covered: the tests within the 90 % prediction "
        "interval from the other series.",
        n=FEWEST_FOR_A_FACTOR,
    )
    tried = results.rows(CalibrationRow, dataset=POOL, quantity=quantity, load_ratio=EVERY_RATIO)
    remarks = [_about_the_lowest_beta(results)]
    if any(UNDEFINED in parts(row.note) for row in tried):
        remarks.append(say("° The formula has no value at some strengths that may occur, which count as failures."))
    columns = [
        *headers("Method", "n (series)"),
        with_symbols("φ"),
        *headers("Lowest β", "Usable", "Governs", "Lowest ratio", "Below φ·Rn", "Covered"),
    ]
    name, note = f"{results.subject(quantity).key}_calibration", sentences([note, *remarks])
    yield from table_by_group(
        results, groups, name, say("Resistance factors, with their 95 % intervals."), columns, rows, note
    )


def _figure(results: Results, quantity: str, groups: list[Group]) -> Figure:
    panels, own = [], {id: place for place, id in enumerate(results.own(quantity))}
    for group in groups:
        ranked = sorted(_by_cost(results, quantity, group.name), key=lambda row: own.get(row.method, len(own)))
        layers = [plots.rule("y", ranked[0].target_beta)]
        for overall, dashes in zip(ranked[:MOST_CURVES], DASHES, strict=False):
            rows = results.rows(
                CalibrationRow, dataset=POOL, quantity=quantity, subset=group.name, method=overall.method
            )
            betas = [row.beta for row in rows if row.load_ratio != EVERY_RATIO]
            name = results.marked(overall.method)
            label = f" {name}, {with_symbols('φ')} = {fixed(overall.at_factor, 2)}"
            layers.append(
                plots.layer(
                    "line",
                    LOAD_RATIOS,
                    betas,
                    results.colours[overall.method],
                    dashes=dashes,
                    label=label,
                )
            )
        betas = [beta for layer in layers[1:] for beta in layer["y"]] + [ranked[0].target_beta]
        room = [min(betas) - 0.1 - 0.8 * (max(betas) - min(betas)), max(betas) + 0.1]  # for the legend
        title = "" if group.name == ALL else results.names.group(group.name)
        panels.append(plots.panel(say("load ratio χ"), say("reliability index β"), layers, title=title, y_range=room))
    caption = say(
        "The members' mean β at one factor, for the user's formulas and those that allow the most. The dotted level "
        "is the target."
    )
    return plots.figure(f"{results.subject(quantity).key}_calibration", caption, panels, 1.75, 2)
