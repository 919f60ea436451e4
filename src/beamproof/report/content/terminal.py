"""What `run` prints: the answer of the report's summary."""

import textwrap

from beamproof.analysis.tables.verdict_rows import FormRow
from beamproof.analysis.verdicts.figures import figures_of
from beamproof.report.content import fitted, summary
from beamproof.report.content.changes import answers
from beamproof.report.content.limits import cautions
from beamproof.report.content.results import Results
from beamproof.report.content.tested import counted_tests
from beamproof.report.content.verdicts import verdicts_on
from beamproof.report.markup import plain
from beamproof.report.text import aligned, fixed, tests

WIDTH = 110


def on_screen(results: Results) -> str:
    lines = []
    for quantity in results.featured:
        lines.append(f"{results.title(quantity)}, on {counted_tests(results, quantity)}:")
        lines += [f"  {name}: {text}" if name else f"  {text}" for name, text in verdicts_on(results, quantity)]
        lines += _fitted(results, quantity)
    for own in results.papers_tests:
        n, mean, cov = figures_of(results.on_own_tests(own)["ratio"])
        if n and not results.featured:
            about = f"{results.title(results.methods[own.method].predicts)}: {results.names.method(own.method)}"
            lines.append(f"{about} has mean {fixed(mean, 2)}, CoV {fixed(cov)} on its own {tests(n)}.")
    lines += [f"{block.lead} {block.text}".strip() for block in summary.notices(results)]
    lines += [
        f"Limit: {texts[0]}" for quantity in results.featured[:1] if (texts := cautions.of_a_subject(results, quantity))
    ]
    if not results.featured:
        lines.append("Next: 'beamproof add FILE' brings in your tests, and 'beamproof fetch' public ones.")
    return _wrapped(lines)


def changes_on_screen(results: Results) -> str:
    assert results.since
    has_baseline = results.study.baseline.is_file()
    lead = "Since the baseline." if has_baseline else "Since the last run."
    lines = [f"{block.lead} {block.text}" for block in answers.paragraphs(results, results.since, lead)]
    advice = (
        []
        if has_baseline
        else ["To have this in the report, before the tests change again: beamproof baseline --previous"]
    )
    return _wrapped([lines[0], *(f"  {line}" for line in lines[1:]), *advice])


def _wrapped(lines: list[str]) -> str:
    return "".join(textwrap.fill(plain(line), WIDTH, subsequent_indent="    ") + "\n" for line in lines)


def _fitted(results: Results, quantity: str) -> list[str]:
    lines = [f"  {text}" for text in fitted.summed_up(results, quantity)]
    if forms := results.rows(FormRow, quantity=quantity):  # the table follows the sentence about it
        columns, rows = fitted.form_cells(results, forms)
        lines[1:1] = [f"    {line}" for line in aligned(columns, [list(map(plain, row)) for row in rows]).splitlines()]
    return lines
