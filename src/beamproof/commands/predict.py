from argparse import Namespace
from math import isnan

import pandas as pd

from beamproof.analysis.member.answer import Answer, without_tests
from beamproof.analysis.prediction.evaluation import OUTSIDE
from beamproof.analysis.tables.words import HEAVY_TAIL
from beamproof.api.members import FLEXURE_FIRST, NOT_RUN, answer_for, as_table, predictions_for, read_member
from beamproof.basics.errors import InputError
from beamproof.basics.notes import Text, note_in, parts, together
from beamproof.commands.advice import by_what_they_lack, lacking, tell_wrapped
from beamproof.commands.remedies import command_line
from beamproof.commands.shared import methods_for, show, tell
from beamproof.methods.base import Method
from beamproof.methods.catalogue import select
from beamproof.reading.dataset import Dataset
from beamproof.study.folder import Study
from beamproof.vocabulary.table import ASSUMED

MOST_LACKING = 3


def main(arguments: Namespace) -> None:
    study = Study(arguments.study) if arguments.study else None
    member = read_member(arguments.values, study)
    methods = select(arguments.method, methods_for(arguments, [member]))
    every = predictions_for(member, methods)
    computed = every[every["predicted"].notna()]
    shown = computed if arguments.method else computed[computed["status"] == "ok"]
    if not (answer := answer_for(member, shown, methods, study)):
        tell(f"{NOT_RUN} To get them: {command_line(['run', str(arguments.study)])}")
    answer = answer or without_tests(shown)
    if flags := member.specimens["flags"].iloc[0]:
        tell(f"warning: {flags}.")
    for name, value in arguments.values:
        if (one := member.quantities.get(name)) and one.declared and one.unit == "%" and "%" not in value:
            tell(f"{name} = {value} is read as {value} %.")
    for finding in member.findings:
        if finding.check == "notation":
            tell(f"warning: {finding.detail}.")
    if arguments.format != "table":
        show(as_table(answer), arguments.format)
    elif shown.empty and not computed.empty:
        print("The member lies within the range of no method. --method gives a value all the same.")
    else:
        _print(answer, member, flags)
    for name, origin in member.origins():
        if origin.kind == ASSUMED:
            tell(f"{name} is {origin}.")
    for row in computed.drop(shown.index).itertuples():
        tell(f"{row.method} is left out: {note_in(row.note, OUTSIDE)}.")
    _tell_what_lacks(member, [methods[id] for id in every.drop(computed.index)["method"]], set(computed["quantity"]))
    if computed.empty:
        raise InputError("No method has all its inputs. Add those that it lacks, as NAME=VALUE.")


def _print(answer: Answer, member: Dataset, flags: Text) -> None:
    for quantity, part in answer.predictions.groupby("quantity", sort=False):
        unlike, about = answer.unlike.get(quantity, ""), member.quantities[quantity]
        print(f"{about.meaning[:1].upper()}{about.meaning[1:]} [{about.unit}]")
        if unlike:
            print(f"The member is {unlike}. So there is no interval and no design value.")
        ends = zip(part["interval_low"], part["interval_high"], strict=True)
        flexure = next(filter(None, (note_in(note, FLEXURE_FIRST) for note in part["note"])), None)
        if flexure:
            print(f"Note that {flexure}. A shear strength above that cannot be reached.")
        said_once = (unlike, flexure, HEAVY_TAIL, *parts(flags))
        columns = {
            "method": part["method"],
            "predicted": part["predicted"],
            "90 % interval": ["" if isnan(low) else f"{low:.4g} to {high:.4g}" for low, high in ends],
            "design value": [
                "" if isnan(value) else f"{value:.4g}" + ("*" if HEAVY_TAIL in parts(note) else "")
                for value, note in zip(part["design_value"], part["note"], strict=True)
            ],
            "standing": part["standing"],
            "governs": part["governs"],
            "note": [together(*(one for one in parts(note) if one not in said_once)) for note in part["note"]],
        }
        show(pd.DataFrame({name: list(column) for name, column in columns.items() if any(column)}))
        if any(HEAVY_TAIL in parts(note) for note in part["note"]):
            print(f"* {HEAVY_TAIL}")
        if len(answer.similar.get(quantity, ())):
            print("\nThe most similar tests")
            show(answer.similar[quantity])
        print()
    if answer.predictions["design_value"].notna().any():
        print(
            "The strengths that you gave are taken as mean values. A design value is the factor of the member's class\n"
            "times the method at their 5 % fractiles. It is no code's design value.\n"
        )


def _tell_what_lacks(member: Dataset, methods: list[Method], quantities: set[str]) -> None:
    """For the results that were predicted; or else for the methods that lack least."""
    asked = [one for one in methods if one.predicts in quantities or not quantities]
    groups = by_what_they_lack(lacking(member, asked))
    for names in sorted(groups, key=len)[:MOST_LACKING]:
        tell_wrapped(f"Lacking {', '.join(names)}: {', '.join(groups[names])}")
