"""The limits that come from what the formulas, or the reader of the tables, do not know."""

from collections.abc import Iterator

from beamproof.analysis.prediction import unread_columns
from beamproof.analysis.prediction.out_of_range import members_not_covered
from beamproof.analysis.tables.verdict_rows import DependenceRow
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, say
from beamproof.report.text import fixed, listed, tests

MOST_NAMED = 8


def not_covered(results: Results, quantity: str) -> Iterator[str]:
    if counts := members_not_covered(results.samples[quantity].predictions):
        kinds = [say("{name} ({kind})", name=say(feature), kind=tests(n)) for feature, n in counts.items()]
        yield say(
            "Tests with {features} lie outside the range of every formula without a term for that.",
            features=listed(kinds),
        )


def dependences(results: Results, quantity: str) -> Iterator[str]:
    found, sample = results.rows(DependenceRow, quantity=quantity), results.samples[quantity]
    if results.is_thesis(quantity) and sample.count_series(sample.tested) == 1:  # its chapter has the other trends
        found = [row for row in found if row.is_declared == "no"]
    for row in found[:1]:
        yield say(
            "In {dataset} the ratios depend on the column {header}, which no formula reads: that of {method} goes "
            "from {low} to {high}.",
            dataset=row.dataset,
            header=_quoted(row.column),
            method=results.names.method(row.method),
            low=fixed(row.ratio_low, 2),
            high=fixed(row.ratio_high, 2),
        )
    if others := [_quoted(row.column) for row in found[1:]]:
        yield say("They also depend on {headers}.", headers=listed(others, MOST_NAMED))


def columns(results: Results, quantity: str) -> Iterator[str]:
    """Each table is named once, with the first subject that it has tests of."""
    places = []
    for dataset, _ in results.parts[quantity]:
        subjects = [one for one in (*results.featured, *results.samples) if dataset.name in results.dataset_names(one)]
        if subjects[0] == quantity and (found := unread_columns.mechanical_columns(dataset)):
            headers = listed([_quoted(one.header) for one in found], MOST_NAMED)
            places.append(say("{quantities} in {dataset}", quantities=headers, dataset=dataset.name))
    if places:
        yield say("Columns of stress, modulus or force are not read, and may matter: {values}.", values=clauses(places))


def _quoted(header: str) -> str:
    return say("'{text}'", text=header)
