"""Read a table by a command's options, and ask everything that is open in one round."""

import os
import re
import shlex
from argparse import Namespace
from collections.abc import Callable, Iterable

from beamproof.basics.errors import MOST_PROBLEMS_SHOWN, InputError, Question, Questions
from beamproof.commands.cli import parser
from beamproof.commands.shared import tell
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Description
from beamproof.reading.ingest import description_for
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.units import parse_unit

MOST_ROUNDS = 8
# A number, and perhaps its unit.
AMOUNT = re.compile(r"([+-]?[\d.]+(?:[eE][+-]?\d+)?)\s*(\S*)")


def description_with_options(arguments: Namespace) -> Description:
    described = description_for(arguments.file)
    content = described.model_dump(exclude_defaults=True)
    for key in ("sheet", "header_row", "encoding", "decimal", "units", "source", "load_steps"):
        if getattr(arguments, key, None):
            content[key] = getattr(arguments, key)
    content["ignore"] = content.get("ignore", []) + arguments.ignore
    columns = content.setdefault("columns", {})
    for name, header in arguments.column:
        for other in [other for other, column in columns.items() if column.get("header") == header]:
            del columns[other]  # an option corrects what the description says of that column
        columns[name] = {"header": header}
    for name, unit in arguments.unit:
        columns.setdefault(name, {})["unit"] = unit
    for name, value in arguments.constant:
        amount, quantity = AMOUNT.fullmatch(value), described.vocabulary().get(name)
        has_unit = amount and parse_unit(amount[2]) and quantity and not quantity.is_text
        stated = {"value": amount[1], "unit": amount[2]} if amount and has_unit else {"value": value}
        content.setdefault("constants", {})[name] = stated | {"reason": "given as an option"}
    return Description.checked(content, "the options")


def command_line(words: Iterable[str]) -> str:
    """Quoted so that it can be pasted into a shell, and users' text stays text."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w./:=+-]+", word):
            return word
        return (
            '"{}"'.format(word.replace('"', '""'))
            if os.name == "nt" or not re.search(r'["$`\\!]', word)
            else shlex.quote(word)
        )

    return " ".join(map(quoted, ["beamproof", *words]))


def read(arguments: Namespace, more: Callable[[Dataset], list[Question]] | None = None) -> Dataset:
    """One answer can bring up the next question. So the likeliest answers are tried, only to find those too.
    `more` gives the questions that a command has about a table that was read."""
    asked: dict[str, None] = {}
    answers: list[tuple[str, ...]] = []
    for _ in range(MOST_ROUNDS):
        trial = parser().parse_args(_with(arguments.typed, answers)) if answers else arguments
        try:
            dataset = read_dataset(arguments.file, description_with_options(trial))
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
