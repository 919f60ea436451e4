"""Read a table by a command's options, and ask everything that is open in one round."""

import re
from argparse import Namespace
from collections.abc import Callable

from beamproof.basics.errors import MOST_PROBLEMS_SHOWN, InputError, Question, Questions
from beamproof.commands.cli import parser
from beamproof.commands.remedies import command_line, tell_if_outdated
from beamproof.commands.shared import tell
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Description
from beamproof.reading.ingest import description_for
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.units import SYSTEMS, parse_unit

MOST_ROUNDS = 8
# A number, and perhaps its unit.
AMOUNT = re.compile(r"([+-]?[\d.]+(?:[eE][+-]?\d+)?)\s*(\S*)")


def description_with_options(arguments: Namespace, described: Description) -> Description:
    """An option corrects whatever the description says of the same thing."""
    content = described.model_dump(exclude_defaults=True)
    for key in ("sheet", "header_row", "encoding", "decimal", "units", "source", "load_steps"):
        if getattr(arguments, key, None):
            content[key] = getattr(arguments, key)
    named = {header: name for name, header in arguments.column} | dict.fromkeys(arguments.ignore, "")
    ignored = [header for header in described.ignore if header not in named]
    content["ignore"] = ignored + arguments.ignore
    columns = content["columns"] = {
        name: column
        for name, column in content.get("columns", {}).items()
        if named.get(column.get("header"), name) == name
    }
    if described.units and content["units"] != described.units:  # `add` has spelt those out
        for column in columns.values():
            column["unit"] = "" if column.get("unit") in SYSTEMS[described.units].values() else column.get("unit", "")
    for name, header in arguments.column:
        if columns.get(name, {}).get("header") != header:
            columns[name] = {"header": header}
    for name, unit in arguments.unit:
        columns.setdefault(name, {})["unit"] = unit
    for name, value in arguments.constant:
        amount, quantity = AMOUNT.fullmatch(value), described.vocabulary().get(name)
        has_unit = amount and parse_unit(amount[2]) and quantity and not quantity.is_text
        stated = {"value": amount[1], "unit": amount[2]} if amount and has_unit else {"value": value}
        content.setdefault("constants", {})[name] = stated | {"reason": "given as an option"}
    return Description.checked(content, "the options")


def read(
    arguments: Namespace, more: Callable[[Dataset], list[Question]] | None = None, start: Description | None = None
) -> Dataset:
    """One answer can bring up the next question. So the likeliest answers are tried, only to find those too.
    `more` gives the questions that a command has about a table that was read, and `start` the description that the
    options add to, if it is not the table's own."""
    start = start or description_for(arguments.file)
    asked: dict[str, None] = {}
    answers: list[tuple[str, ...]] = []
    for _ in range(MOST_ROUNDS):
        trial = parser().parse_args(_with(arguments.typed, answers)) if answers else arguments
        try:
            dataset = read_dataset(arguments.file, description_with_options(trial, start))
            doubts = [doubt for doubt in dataset.provenance.doubts if doubt.asks or (asked and doubt.options)]
            questions = [Question(f"{arguments.file.name}, {doubt.text}", doubt.options) for doubt in doubts]
            questions = questions or (more(dataset) if more else [])
        except Questions as error:
            questions = error.questions
        except InputError as error:
            if not asked:
                raise
            questions = [Question(str(error))]
        asked |= dict.fromkeys(question.text for question in questions)
        if not asked:
            tell_if_outdated(arguments.file)
            return _announced(dataset)
        new = [options for options in dict.fromkeys(one.options for one in questions) if options not in [(), *answers]]
        if not new:
            break
        answers += new
    lines = list(asked)[: 2 * MOST_PROBLEMS_SHOWN]
    if answers:
        lines += ["\nThis command gives the likeliest answers. They are guesses: check each one, then run it."]
        lines += ["  " + command_line(_with(arguments.typed, answers))]
    raise InputError("\n".join(lines))


def _with(typed: list[str], answers: list[tuple[str, ...]]) -> list[str]:
    words = list(typed)
    for option, value in answers:
        words += [f"{option}={value}"] if value.startswith("-") else [option, value]
    return words


def _announced(dataset: Dataset) -> Dataset:
    about = dataset.provenance
    if dataset.specimens.empty:
        raise InputError(f"{about.file}: has a header but no specimens. Add a row for each below it.")
    if about.encoding in ("gb18030", "cp1252"):
        tell(f"{about.file}: read as {about.encoding}. If its names look wrong, give --encoding.")
    for message in about.messages():
        tell(message)
    return dataset
