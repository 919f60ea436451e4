"""The formulas that the report is about: where each is biased, and how it stands against the codes."""

from collections.abc import Iterator

from beamproof.analysis.tables.verdict_rows import SameTestsRow
from beamproof.analysis.tables.words import WORSE
from beamproof.report.content import fitted
from beamproof.report.content.parameters import clear_trends, main_whole
from beamproof.report.content.results import Results
from beamproof.report.content.verdicts import without_flexural
from beamproof.report.language import say, sentences
from beamproof.report.model import Table
from beamproof.report.text import fixed, headers, listed, spanning, tests
from beamproof.statistics.words import BETTER

CODES = ("gb50010", "aci318_08", "aci318_19", "ec2_2004", "ec2_2023")  # by their references
MOST_IN_FOCUS = 3


def in_focus(results: Results, quantity: str) -> list[str]:
    """Those with tests in their range. Of several forms, the one that is justified comes first."""
    ranked = {row.method for row in results.standings(quantity)} | set(results.ours(quantity))
    first = results.study.focus or fitted.worth_naming(results, quantity)
    ids = [id for id in results.focus(quantity) if id in ranked]
    return sorted(ids, key=lambda id: id not in first)[:MOST_IN_FOCUS]


def _same_tests(results: Results, quantity: str) -> list[SameTestsRow]:
    """Of the formulas in focus and the codes, on the tests of the first."""
    ids = in_focus(results, quantity)
    others = [id for id in sorted(results.methods_by_standing(quantity)) if id not in (*ids, *results.ours(quantity))]
    codes = [id for id in others if results.methods[id].reference in CODES or id in results.own(quantity)]
    codes = codes if any(results.methods[id].built_in for id in codes) else others
    if not ids:
        return []
    rows = results.rows(SameTestsRow, formula=ids[0], subset=main_whole(results, quantity, ids[0]).name)
    return [row for id in (*ids, *codes) for row in rows if row.method == id and row.n == rows[0].n > 2]


def findings(results: Results, quantity: str) -> Iterator[str]:
    """The verdicts have the figures of a user's formula, and of ours."""
    for id in in_focus(results, quantity):
        rows = [row for row in results.standings(quantity) if row.method == id and results.methods[id].built_in]
        about = {"method": results.names.method(id)}
        seen = results.fair_samples[quantity].by_method[id].query("seen")["position"]
        if any(group.rows[seen].any() for group in results.judged_classes(quantity)):
            about["method"] = say("{name} ({kind})", name=about["method"], kind=say("its own tests held out"))
        if len(rows) == 1 and len(results.groups(quantity).classes) == 1:
            yield say(
                "{method} has mean {mean} and CoV {cov}.", mean=fixed(rows[0].mean, 2), cov=fixed(rows[0].cov), **about
            )
        elif rows:
            means = [
                say(
                    "{mean} for {group} ({tests})",
                    mean=fixed(row.mean, 2),
                    group=results.names.group(row.subset),
                    tests=tests(row.n),
                )
                for row in rows
            ]
            yield say("{method} has a mean of {means}.", means=listed(means), **about)
        yield from (without_flexural(results, row) for row in rows)
        yield from clear_trends(results, quantity, id) if quantity == results.featured[0] else ()


def against_the_codes(results: Results, quantity: str) -> tuple[str, list[Table]]:
    found, ids = _same_tests(results, quantity), in_focus(results, quantity)
    covs = sorted(row.cov for row in found if row.method not in ids and results.methods[row.method].built_in)
    if not covs:
        return "", []
    about = {"method": results.names.method(ids[0]), "tests": tests(found[0].n)}
    text = say(
        "On the same {tests}, {method} has a CoV of {cov}, and the table's codes {covs}.",
        cov=fixed(found[0].cov),
        covs=spanning(covs),
        **about,
    )
    if alike := [row.method for row in found if row.method not in ids and row.verdict not in (BETTER, WORSE)]:
        text = sentences([text, say("The difference from {methods} is not clear.", methods=results.names.all(alike))])
    rows = []
    for row in found:
        spread = [fixed(row.sd, 2), fixed(row.cov), fixed(row.min, 2), fixed(row.max, 2)]
        rows.append([results.marked(row.method), fixed(row.mean, 2), *spread, f"{row.n_in_range:,}"])
    caption = say("Measured/predicted on the same {tests}, within the range of {method}.", **about)
    is_beyond = any(row.n_in_range < row.n for row in found)
    note = say("The codes are applied to all of them, also beyond their own ranges.") if is_beyond else ""
    columns = headers("Formula", "Mean", "SD", "CoV", "Min", "Max", "Tests in its own range")
    return text, [Table("headline", caption, columns, rows, note=note)]
