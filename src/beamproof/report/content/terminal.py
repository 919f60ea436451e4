"""What `run` prints: the answer of the report's summary."""

import textwrap

from beamproof.report.content import answer, limits, summary
from beamproof.report.content.results import Results
from beamproof.report.content.tested import counted_tests
from beamproof.report.markup import plain
from beamproof.report.text import fixed, tests
from beamproof.statistics.summary import cov

WIDTH = 110


def on_screen(results: Results) -> str:
    lines = []
    for quantity in results.featured:
        lines.append(f"{results.title(quantity)}, on {counted_tests(results, quantity)}:")
        lines += [f"  {name}{': ' * bool(name)}{text}" for name, text in answer.verdicts(results, quantity)]
    for own in results.papers_tests:
        if len(ratios := results.on_own_tests(own)["ratio"].to_numpy()) and not results.featured:
            about = f"{results.title(results.methods[own.method].predicts)}: {results.names.method(own.method)}"
            lines.append(
                f"{about} has mean {fixed(ratios.mean(), 2)}, CoV {fixed(cov(ratios))} on its own {tests(len(ratios))}."
            )
    lines += [f"{block.lead} {block.text}".strip() for block in summary.notices(results)]
    lines += [
        f"Limit: {texts[0]}" for quantity in results.featured[:1] if (texts := limits.of_a_subject(results, quantity))
    ]
    if not results.featured:
        lines.append("Next: 'beamproof add FILE' brings in your tests, and 'beamproof fetch' public ones.")
    return "".join(textwrap.fill(plain(line), WIDTH, subsequent_indent="    ") + "\n" for line in lines)
