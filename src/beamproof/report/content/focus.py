"""The formulas that the report is about: where each is biased, and how it stands against the codes."""

from collections.abc import Iterator

import pandas as pd

from beamproof.analysis.comparison.few_tests import differ_clearly
from beamproof.analysis.verdicts.figures import figures_in, on_the_same_tests
from beamproof.report.content import fitted
from beamproof.report.content.parameters import clear_trends, main_whole
from beamproof.report.content.results import Results
from beamproof.report.content.verdicts import without_flexural
from beamproof.report.language import say, sentences
from beamproof.report.model import Table
from beamproof.report.text import fixed, headers, listed, spanning, tests

CODES = ("gb50010", "aci318_08", "aci318_19", "ec2_2004", "ec2_2023")  # by their references
MOST_IN_FOCUS = 3


def in_focus(results: Results, quantity: str) -> list[str]:
    """Those with tests in their range. Of several forms, the one that is justified comes first."""
    ranked = {row.method for row in results.standings(quantity)} | set(results.ours(quantity))
    first = results.study.focus or fitted.worth_naming(results, quantity)
    ids = [id for id in results.focus(quantity) if id in ranked]
    return sorted(ids, key=lambda id: id not in first)[:MOST_IN_FOCUS]


def _same_tests(results: Results, quantity: str) -> dict[str, pd.DataFrame]:
    ids = in_focus(results, quantity)
    others = [id for id in sorted(results.methods_by_standing(quantity)) if id not in (*ids, *results.ours(quantity))]
    codes = [id for id in others if results.methods[id].reference in CODES or id in results.own(quantity)]
    codes = codes if any(results.methods[id].built_in for id in codes) else others
    if not ids:
        return {}
    sample, whole = results.fair_samples[quantity], main_whole(results, quantity, ids[0])
    return on_the_same_tests(sample, whole, ids, codes) or on_the_same_tests(sample, whole, ids[:1], codes)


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
    parts, sample, ids = _same_tests(results, quantity), results.fair_samples[quantity], in_focus(results, quantity)
    found = {id: figures_in(sample, part) for id, part in parts.items()}
    covs = sorted(one.cov for id, one in found.items() if id not in ids and results.methods[id].built_in)
    if not covs:
        return "", []
    about = {"method": results.names.method(ids[0]), "tests": tests(found[ids[0]].n)}
    text = say(
        "On the same {tests}, {method} has a CoV of {cov}, and the table's codes {covs}.",
        cov=fixed(found[ids[0]].cov),
        covs=spanning(covs),
        **about,
    )
    if alike := [id for id in parts if id not in ids and not differ_clearly(sample, parts[ids[0]], parts[id])]:
        text = sentences([text, say("The difference from {methods} is not clear.", methods=results.names.all(alike))])
    rows = []
    for id, part in parts.items():
        ratios, inside = part["ratio"], figures_in(sample, part[part["status"] == "ok"]).n
        spread = [fixed(found[id].cov), fixed(ratios.min(), 2), fixed(ratios.max(), 2)]
        rows.append([results.marked(id), fixed(found[id].mean, 2), fixed(ratios.std(), 2), *spread, f"{inside:,}"])
    caption = say("Measured/predicted on the same {tests}, within the range of {method}.", **about)
    is_beyond = any((part["status"] != "ok").any() for part in parts.values())
    note = say("The codes are applied to all of them, also beyond their own ranges.") if is_beyond else ""
    columns = headers("Formula", "Mean", "SD", "CoV", "Min", "Max", "Tests in its own range")
    return text, [Table("headline", caption, columns, rows, note=note)]
