"""Read a table by a command's options, and ask everything that is open in one round."""

import re
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from beamproof.basics.errors import MOST_PROBLEMS_SHOWN, InputError, Question, Questions
from beamproof.commands.advice import as_question, flexure_question
from beamproof.commands.cli import parsed
from beamproof.commands.declaring import NO_UNIT_YET, own_columns, with_units_of_the_headers
from beamproof.commands.remedies import command_line, quoted_words, tell_if_outdated
from beamproof.commands.shared import tell
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.reading.description import Column, Description
from beamproof.reading.files.opening import read_sheets
from beamproof.reading.ingest import description_for
from beamproof.screening.screen import read_dataset
from beamproof.vocabulary.plausibility import is_plausible
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS
from beamproof.vocabulary.spellings import spelling
from beamproof.vocabulary.table import typical
from beamproof.vocabulary.units import SYSTEMS, parse_unit

MOST_ROUNDS = 8
BLANK = "___"
STEEL_RATIOS = ("rho_l", "rho_v")
MANY_QUESTIONS, FEW_ROWS = 3, 100
WORKBOOK = (
    "\nIf these are your own tests, a workbook is quicker and needs no guess. Paste them into that of 'beamproof init "
    "FOLDER --workbook shear' (or flexure, or bond; for Chinese, add --language zh)."
)
# A number, and perhaps its unit.
AMOUNT = re.compile(r"([+-]?[\d.]+(?:[eE][+-]?\d+)?)\s*(\S*)")


def description_with_options(arguments: Namespace, described: Description) -> Description:
    """An option corrects whatever the description says of the same thing."""
    content = described.model_dump(exclude_defaults=True)
    for key in ("sheet", "header_row", "encoding", "decimal", "units", "source", "load_steps"):
        if getattr(arguments, key, None):
            content[key] = getattr(arguments, key)
    mapped = [*arguments.column, *own_columns(arguments)]
    for name, header in own_columns(arguments):
        is_known = name in described.quantities and described.columns.get(name, Column()).header in ("", header)
        earlier = content["quantities"][name] if is_known else {"unit": NO_UNIT_YET}
        content.setdefault("quantities", {})[name] = earlier | {"measured": (name, header) in arguments.result}
    for name, kind in arguments.kind:
        if name not in content.get("quantities", {}):
            raise InputError(f"--kind: '{name}' is no result of yours. Make it one, with --result \"{name}=HEADER\".")
        content["quantities"][name]["kind"] = kind
    named = {header: name for name, header in mapped} | dict.fromkeys(arguments.ignore, "")
    ignored = [header for header in described.ignore if header not in named]
    content["ignore"] = ignored + arguments.ignore
    columns = content["columns"] = {
        name: column
        for name, column in content.get("columns", {}).items()
        if named.get(column.get("header"), name) == name
    }
    if described.units and content["units"] != described.units:  # `add` has spelt those out
        for column in (column for name, column in columns.items() if name not in described.quantities):
            column["unit"] = "" if column.get("unit") in SYSTEMS[described.units].values() else column.get("unit", "")
    for name, header in mapped:
        if columns.get(name, {}).get("header") != header:
            columns[name] = {"header": header}
    for name, unit in arguments.unit:
        columns.setdefault(name, {})["unit"] = unit
    for name, value in arguments.constant:
        amount, quantity = AMOUNT.fullmatch(value), described.vocabulary().get(name)
        has_unit = amount and parse_unit(amount[2]) and quantity and not quantity.is_text
        stated = {"value": amount[1], "unit": amount[2]} if amount and has_unit else {"value": value}
        content.setdefault("constants", {})[name] = stated | {"reason": "given as an option"}
    return with_units_of_the_headers(arguments, Description.checked(content, "the options"))


def read(
    arguments: Namespace, more: Callable[[Dataset], list[Question]] | None = None, start: Description | None = None
) -> Dataset:
    """One answer can bring up the next question. So the likeliest answers are tried, to find those too, and to see
    that they give a plausible table. `more` gives the questions that a command has about a table that was read, and
    `start` the description that the options add to, if it is not the table's own."""
    for word in [word for word in arguments.typed if BLANK in re.split("[= ]", word)]:
        raise InputError(f"'{word}' has a blank. Put your answer in place of {BLANK}, or take that option out.")
    start = start or description_for(arguments.file)
    asked: dict[str, None] = {}
    answers: list[tuple[str, ...]] = []
    for _ in range(MOST_ROUNDS):
        trial = parsed(_with(arguments.typed, answers)) if answers else arguments
        dataset, questions = None, []
        try:
            dataset = read_dataset(arguments.file, description_with_options(trial, start))
            stopping = [as_question(dataset, doubt) for doubt in dataset.provenance.doubts if doubt.asks]
            stopping += more(dataset) if more else []
            if asked or stopping:  # what else would be a warning is best answered in the same round
                questions = [as_question(dataset, doubt) for doubt in dataset.provenance.doubts if doubt.options]
                questions += flexure_question(dataset)
        except Questions as error:
            stopping = error.questions
        except InputError as error:
            if not asked:
                raise
            stopping = [Question(str(error))]
        asked |= dict.fromkeys(question.text for question in stopping + questions)
        if dataset and not asked:
            tell_if_outdated(arguments.file)
            return _announced(dataset)
        guesses = dict.fromkeys(one.options for one in stopping + questions)
        answers += (new := [options for options in guesses if options not in [(), *answers]])
        if not new or sum(option == "--sheet" for option, _ in new) > 1:  # all else depends on the sheet
            break
    shown = list(dict.fromkeys(_or_blank(answer, answers, dataset) for answer in answers))
    lines, blanks = list(asked)[: 2 * MOST_PROBLEMS_SHOWN], sum(BLANK in value for _, value in shown)
    if more and max(len(asked) + blanks, len(answers)) >= MANY_QUESTIONS and _is_small(arguments.file, start):
        lines += [WORKBOOK]
    if blanks and all(one.options for one in stopping):
        lines += [f"\nFill in each {BLANK}, and check the other answers, which are guesses. Then run:"]
        lines += ["  " + command_line(_with(arguments.typed, shown))]
    elif shown and not stopping:
        lines += ["\nThis command gives the likeliest answers. They are guesses: check each one, then run it."]
        lines += ["  " + command_line(_with(arguments.typed, shown))]
    elif shown:
        lines += ["\nNot every answer can be guessed. Check these guesses, and add them to the command with your own:"]
        lines += ["  " + quoted_words(_with([], shown))]
    raise InputError("\n".join(lines))


def _is_small(file: Path, description: Description) -> bool:
    return all(sheet.is_whole and len(sheet.rows) <= FEW_ROWS for sheet in read_sheets(file, "", description.encoding))


def _or_blank(answer: tuple[str, ...], answers: list[tuple[str, ...]], dataset: Dataset | None) -> tuple[str, ...]:
    """A guess stands only if it comes from the table, its values bear it out, and it has no rival."""
    (option, value), is_refuted = answer, dataset and _is_implausible(answer, dataset)
    name, _, given = value.partition("=")
    others = [one.partition("=") for kind, one in answers if kind == option and one != value]
    if name in STEEL_RATIOS and _could_be_either_steel(answers, dataset) and option in ("--column", "--unit"):
        return option, f"{BLANK}={given}"
    if option not in ("--column", "--unit", "--constant"):
        return option, BLANK if others or is_refuted or option == "--load-steps" else value
    # A load that rises step by step may be that of a curve.
    is_refuted = is_refuted or (name == "P_symmetric" and any(kind == "--load-steps" for kind, _ in answers))
    # No value tells a cube strength from a cylinder strength.
    if option == "--column" and (name in CONCRETE_STRENGTHS or is_refuted or given in [one[2] for one in others]):
        return option, f"{BLANK}={given}"
    if option == "--constant" or is_refuted or name in [one[0] for one in others]:
        return option, f"{name}={BLANK}" + " mm" * (option == "--constant" and given.endswith(" mm"))
    return answer


def _could_be_either_steel(answers: list[tuple[str, ...]], dataset: Dataset | None) -> bool:
    """ρs and ρw stand for the stirrups as often as for the bars, unless the table gives the other steel."""
    is_guessed = any(option == "--column" and re.match("rho[lv]=rho", spelling(value)) for option, value in answers)
    return is_guessed and not (dataset and set(STEEL_RATIOS) <= set(dataset.specimens))


def _is_implausible(answer: tuple[str, ...], dataset: Dataset) -> bool:
    """Whether a guess leaves a quantity with values that no such member could have."""
    (option, value), member = answer, typical(as_arrays(dataset.specimens))
    names = [value.partition("=")[0]] if option in ("--column", "--unit", "--constant") else []
    if option == "--units":
        unitless = [one for one in dataset.provenance.columns if one.unit not in one.header]
        names = [one.quantity for one in unitless if one.unit in SYSTEMS[value].values()]
    return any(name in member and not is_plausible(dataset.quantities[name], member[name], member) for name in names)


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
