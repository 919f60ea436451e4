"""The resistance factor of the user's formulas and of the leaders, class by class."""

from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.pool.groups import ALL, IN_RANGE, in_scope
from beamproof.analysis.study_setup import basis_of
from beamproof.analysis.tables.verdict_rows import EVERY_RATIO, HEAVY_TAIL, CalibrationRow
from beamproof.analysis.verdicts.standings import LEADS
from beamproof.basics.notes import parts
from beamproof.report.content.results import Results
from beamproof.report.content.tested import extents
from beamproof.report.language import full_stop, say, sentences, with_symbols
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import commas, fixed, from_to, headers, listed, opening
from beamproof.statistics.bases import BASIS_NAMES, Basis
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import BEFORE_FAILURE

MOST_LEADERS = 2
WIDE = 4  # an interval's upper end over its lower


def _tried(results: Results, quantity: str) -> list[CalibrationRow]:
    rows = []
    for group in results.groups(quantity).classes if quantity not in BEFORE_FAILURE or results.own(quantity) else ():
        leaders = [row.method for row in results.ranking(quantity, group.name) if row.standing == LEADS]
        for id in dict.fromkeys([*results.own(quantity), *leaders[:MOST_LEADERS]]):
            rows += results.rows(CalibrationRow, dataset=POOL, subset=group.name, method=id, load_ratio=EVERY_RATIO)
    return rows


def printed_factors(results: Results, quantity: str) -> list[CalibrationRow]:
    return [row for row in _tried(results, quantity) if isfinite(row.factor)]


def section(results: Results, quantity: str) -> Iterator[Block]:
    tried, found, names = _tried(results, quantity), printed_factors(results, quantity), results.names
    if not found:
        if tried and results.own(quantity):
            reason = names.words(parts(max(tried, key=lambda row: row.series).note)[0])
            yield from (Heading(say("Design factor")), Paragraph(full_stop(opening(reason))))
        return
    settings = results.study.settings.calibration
    heavier = [row.factor_heavier_load / row.factor for row in found]
    replaced = settings.model_dump(include=set(Basis._fields), exclude_none=True)
    texts = [
        say(
            "The factor φ multiplies a formula at nominal strengths, in place of all material factors. Members like "
            "the tested ones then reach β = {target} on average, with the loads of {basis}.",
            target=f"{basis_of(settings).target_beta:g}",
            basis=BASIS_NAMES[settings.basis],
        ),
        say("The model factor comes from measured/predicted on the tests in range."),
        say("The study sets {values}.", values=commas(f"{name} = {value:g}" for name, value in replaced.items()))
        if replaced
        else "",
        say(
            "A heavier imposed load (mean 1.10·Qk, CoV 0.20) multiplies φ by {share}.",
            share=from_to(fixed(min(heavier), 2), fixed(max(heavier), 2)) if len(found) > 1 else fixed(heavier[0], 2),
        ),
        say("The uncertainty of the structural analysis and a second variable load are left out."),
        say("Cracking is no failure, so this target is too high for it.") if quantity in BEFORE_FAILURE else "",
    ]
    yield Heading(say("Design factor"))
    yield Paragraph(sentences(texts), introduces=True)
    rows = []
    for row in found:
        part = dict(
            in_scope(results.fair_samples[quantity].only(row.method), results.group(quantity, row.subset), IN_RANGE)
        )
        rows.append(
            [
                "" if row.subset == ALL else names.group(row.subset),
                results.marked(row.method),
                f"{row.n:,} ({row.series})",
                commas(extents(results, quantity, part[row.method]["position"].to_numpy(), is_brief=True)[:2]),
                fixed(row.factor, 2) + "*" * (HEAVY_TAIL in parts(row.note)),
                from_to(fixed(row.factor_low, 2), fixed(row.factor_high, 2)),
                fixed(row.beta_min, 1),
            ]
        )
    lacking = [
        say("{name} ({kind})", name=names.method(row.method), kind=names.group(row.subset))
        for row in tried
        if row not in found
    ]
    notes = [
        say("Lowest β: of the least safe member and load ratio, at φ = {factor}.", factor=f"{settings.factor:g}")
        if settings.factor
        else say("Lowest β: of the least safe member and load ratio."),
        say("* The weakest tests lie lower than the lognormal model expects, so φ may be too high.")
        * any(HEAVY_TAIL in parts(row.note) for row in found),
        say("Where the interval is wide, few series lower φ, and more would probably raise it.")
        * any(row.factor_high > WIDE * row.factor_low for row in found),
        say("The tests support no factor for {methods}.", methods=listed(lacking, 4)) if lacking else "",
    ]
    columns = [
        *headers("Class", "Formula", "n (series)", "Span of the tests"),
        with_symbols("φ"),
        *headers("95 % interval", "Lowest β"),
    ]
    caption = say("Resistance factors φ, and the tests behind each.")
    yield Table(f"{results.subject(quantity).key}_factors", caption, columns, rows, note=sentences(notes))
