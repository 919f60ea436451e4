"""What `run` prints: the answer of the report's summary."""

import sys
import textwrap
from collections.abc import Iterator

import pandas as pd

from beamproof.analysis.prediction.evaluation import MISSING
from beamproof.analysis.tables.verdict_rows import FormRow
from beamproof.basics.errors import PLACED
from beamproof.basics.notes import Note, note_in
from beamproof.reading.dataset import EXCLUDED, Dataset, as_arrays, is_an_end_of_a_curve, lower_bounds, row_and_name
from beamproof.report.content import fitted, summary
from beamproof.report.content.changes import answers
from beamproof.report.content.limits import cautions
from beamproof.report.content.results import Results
from beamproof.report.content.tested import counted_tests
from beamproof.report.language import full_stop, is_english, say, speaking
from beamproof.report.markup import plain
from beamproof.report.text import aligned, fixed, listed, tests
from beamproof.screening.checks import DOUBTS

WIDTH = 110
WORTH_A_LOOK = (*DOUBTS, "notation", "marked_number", "possible_repeat", "name_is_date")


def on_screen(results: Results) -> str:
    with speaking(results.study.settings.language):
        return _wrapped(list(_answer(results)))


def _answer(results: Results) -> Iterator[str]:
    for quantity in results.featured:
        yield say("{subject}, on {tests}:", subject=results.title(quantity), tests=counted_tests(results, quantity))
        for name, text in summary.answer(results, quantity):
            yield "  " + (say("{place}: {what}", place=name, what=text) if name else text)
        yield from _fitted(results, quantity)
    for own in results.papers_tests:
        if (found := results.figures_on(own)) and not results.featured:
            yield say(
                "{subject}: {method} has mean {mean}, CoV {cov} on its own {tests}.",
                subject=results.title(results.methods[own.method].predicts),
                method=results.names.method(own.method),
                mean=fixed(found.mean, 2),
                cov=fixed(found.cov),
                tests=tests(found.n),
            )
    yield from (f"{block.lead} {block.text}".strip() for block in summary.notices(results))
    limits = list(_signs_of_slips(results))
    for quantity in results.featured[:1]:
        slips = cautions.signs_of_a_slip(results, quantity)
        limits += cautions.of_a_subject(results, quantity)[:1] if not slips else []
    yield from (say("Limit: {what}", what=text) for text in dict.fromkeys(limits))
    if not results.featured and not results.study.workbooks:
        yield say("Next: 'beamproof add FILE' brings in your tests, and 'beamproof fetch' public ones.")


def _signs_of_slips(results: Results) -> Iterator[str]:
    for dataset in [one for one in results.datasets if one.provenance.is_workbook]:  # `add` has told of the others
        for doubt in dataset.provenance.doubts:
            yield full_stop(say("{place}: {what}", place=dataset.provenance.file, what=results.names.words(doubt.note)))
    for quantity in results.featured:
        for text in cautions.signs_of_a_slip(results, quantity):
            yield say("{place}: {what}", place=results.title(quantity), what=text) if results.featured[1:] else text


def changes_on_screen(results: Results) -> str:
    assert results.since
    has_baseline = results.study.baseline.is_file()
    with speaking(results.study.settings.language):
        lead = say("Since the baseline.") if has_baseline else say("Since the last run.")
        first, *others = (f"{block.lead} {block.text}" for block in answers.paragraphs(results, results.since, lead))
        advice = say("To have this in the report, before the tests change again: beamproof baseline --previous")
        return _wrapped([first, *(f"  {line}" for line in others), *[advice] * (not has_baseline)])


def about_a_workbook(results: Results, dataset: Dataset, predictions: pd.DataFrame) -> list[str]:
    """No `add` has shown what screening found in it, and what could not be compared."""
    about, words, lines = dataset.provenance, results.names.words, []
    with speaking(results.study.settings.language):
        lines += [words(remark) for remark in about.remarks]
        lines += [say("not read: {what}", what=words(unread))] if (unread := about.not_read()) else []
        doubts = [one for one in dataset.findings if one.action == EXCLUDED or one.check in WORTH_A_LOOK]
        firsts = {(one.specimen, one.detail): one for one in reversed(doubts) if one.check != "description"}
        for one in sorted(firsts.values(), key=lambda one: one.row):
            if not (one.action == EXCLUDED and is_an_end_of_a_curve(one.row, one.check)):
                lines.append(words(Note(PLACED, place=row_and_name(one.row, one.specimen), what=one.detail)))
        predicted = {method.predicts for method in results.methods.values()}
        for name, declared in about.declared.items():
            if declared.measured and name in dataset.specimens and name not in predicted:
                lines.append(say("no formula predicts {name}, so the report leaves it out", name=name))
        measured = predictions[predictions["measured"].notna() & (predictions["status"] != "excluded")]
        for quantity, part in measured.groupby("quantity"):
            lacking = part[(part["status"] == "missing_input").groupby(part["row"]).transform("all")]
            bounds = dataset.specimens["row"][lower_bounds(as_arrays(dataset.specimens), quantity) != ""]
            if len(lacking := lacking[~lacking["row"].isin(bounds)]):
                missing = min((note_in(note, MISSING) for note in lacking["note"]), key=lambda note: len(str(note)))
                fields = {"subject": results.title(quantity), "specimens": listed(lacking["specimen"].unique())}
                lines.append(
                    say(
                        "{subject}: no formula can be applied to {specimens} ({why})",
                        why=words(missing or ""),
                        **fields,
                    )
                )
        return [plain(say("{place}: {what}", place=about.file, what=line)) for line in lines]


def _wrapped(lines: list[str]) -> str:
    """Chinese has no spaces to break at, so the terminal wraps it."""
    width = WIDTH if is_english() else sys.maxsize
    return "".join(textwrap.fill(plain(line), width, subsequent_indent="    ") + "\n" for line in lines)


def _fitted(results: Results, quantity: str) -> list[str]:
    lines = [f"  {text}" for text in fitted.summed_up(results, quantity)]
    if forms := results.rows(FormRow, quantity=quantity):  # the table follows the sentence about it
        columns, rows = fitted.form_cells(results, forms)
        lines[1:1] = [f"    {line}" for line in aligned(columns, [list(map(plain, row)) for row in rows]).splitlines()]
    return lines
