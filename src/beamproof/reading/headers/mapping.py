"""Which column holds which quantity, and in which unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from beamproof.basics.errors import InputError, Question, Questions, suggestion
from beamproof.basics.notes import Note, Text, later
from beamproof.reading.dataset import IGNORED, Doubt, UnreadColumn
from beamproof.reading.description import Column, Description
from beamproof.reading.files.cells import column_letters
from beamproof.reading.headers import names as headers
from beamproof.reading.headers.meaning import FEATURED, Meaning, meaning_of
from beamproof.reading.layout.headings import Heading, Layout
from beamproof.reading.values.marks import holds_a_number
from beamproof.vocabulary.failures import AS_TESTED
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS, STRENGTHS, Quantity, curves_in
from beamproof.vocabulary.subjects import RESTATES, SUBJECTS
from beamproof.vocabulary.units import parse_unit

# What an unsettled header could be, and the quantities to choose from, the likeliest first.
WHICH_RATIO = Note("the ratio of the longitudinal bars or of the stirrups"), ("rho_l", "rho_v")
QUESTIONS: dict[str, tuple[Note, tuple[str, ...]]] = {
    headers.CONCRETE: (Note("a cylinder, cube or prism strength"), CONCRETE_STRENGTHS),
    headers.STEEL_RATIO: WHICH_RATIO,
    headers.BARE_RATIO: WHICH_RATIO,
    headers.LOAD: (Note("the total load on the beam, or the shear force"), ("P_symmetric", "V_test")),
    headers.YIELD: (Note("the yield strength of the longitudinal bars or of the stirrups"), ("fy", "fyv")),
    headers.SPACING: (Note("the shear span, or the spacing of the stirrups"), ("a", "s_v")),
    headers.LAMBDA: (
        Note("ACI's factor for lightweight concrete, or the shear span ratio a/d"),
        ("lightweight_factor", "a_d"),
    ),
}
ANY = "?"  # in place of a quantity, where a column matters but none can be advised
LOAD_OF_A_CURVE = (Note("the load at each step of a curve, or its peak"), ("F", "F_u", "P_symmetric"))
LOAD_ON_A_BAR = (Note("the force in the anchored bar, or the load on a beam"), ("P_pullout", "P_symmetric"))
READ_ELSEWHERE = later("{quantity} is read from {place}")


@dataclass
class Source:
    quantity: Quantity
    heading: Heading
    stated: Column | None  # the description's entry, if it has one
    is_optional: bool = False  # only a tentative reading of its header says what it is


@dataclass
class Mapped:
    """The columns that are read, why others are not, and what the user should be asked or told."""

    sources: dict[str, Source] = field(default_factory=dict)
    reasons: dict[int, Text] = field(default_factory=dict)  # by column
    doubts: list[Doubt] = field(default_factory=list)
    kept: list[UnreadColumn] = field(default_factory=list)

    def pass_over(self, heading: Heading, why: Text, name: str = "", asks: bool = False) -> None:
        """Leave a column unread. With the quantity that it might be, that is worth a warning."""
        self.reasons[heading.index] = why
        note = Note("{place} is not read: {why}", place=heading.place, why=why)
        if name == ANY:
            self.doubts.append(Doubt(note, f'. To leave it so, --ignore "{heading.name}".'))
        elif name:
            advice = f'. To read it, give --column "{name}={heading.name}"; to leave it so, --ignore "{heading.name}".'
            self.doubts.append(Doubt(note, advice, ("--column", f"{name}={heading.name}") if asks else (), asks))


def map_columns(file: str, layout: Layout, description: Description) -> Mapped:
    quantities, mapped = description.vocabulary(), Mapped()
    _map_described(file, layout, description, mapped)
    taken = {source.heading.index for source in mapped.sources.values()} | set(mapped.reasons)
    rest = [
        (heading, meaning_of(heading, layout, description))
        for heading in layout.headings
        if heading.reading and heading.index not in taken
    ]
    rest = [entry for entry in rest if not _holds_only_words(layout, *entry)]
    rest.sort(key=lambda entry: _precedence(*entry))
    has_steps = _has_steps(layout, rest, mapped, description)
    questions: list[Question] = []
    unsettled = []
    for heading, meaning in rest:
        name = meaning.name
        if meaning.objection:
            mapped.pass_over(
                heading,
                meaning.objection,
                (ANY if name in FEATURED or name not in quantities else name) if meaning.matters else "",
            )
        elif name in ("F", "F_u") and not has_steps:
            unsettled.append((heading, meaning._replace(name=headers.LOAD)))
        elif name not in quantities:
            unsettled.append((heading, meaning))
        elif name not in mapped.sources:
            stated = description.columns.get(name)
            mapped.sources[name] = Source(quantities[name], heading, stated, meaning.is_tentative and not stated)
            mapped.doubts += _reservations(heading, name, "h" in [other.name for _, other in rest])
        else:
            questions += _second_candidate(file, layout, heading, meaning, mapped)
    is_curve = has_steps and ("F" in mapped.sources or _names_repeat(layout, rest, mapped))
    for heading, meaning in unsettled:
        asked = _settle(file, heading, meaning, is_curve, description, mapped)
        rivals = [one for one, other in unsettled if other.name == meaning.name == headers.LOAD and other.is_tentative]
        questions += asked + [_with_column(question, one) for question in asked for one in rivals]
    _pass_over_restated(layout, description, mapped)
    questions += [
        Question(f"{file}: no column was recognised as {name}. Name it, with --column \"{name}=HEADER\" or 'header:'.")
        for name in description.columns
        if name not in mapped.sources
    ]
    if questions:
        raise Questions(questions)
    if all(source.quantity.is_text for source in mapped.sources.values()):
        raise InputError(
            f"{file}: no column of numbers was recognised. Name them like 'b [mm]', or use --column or --quantity."
        )
    mapped.sources = dict(sorted(mapped.sources.items(), key=lambda item: item[1].heading.index))
    return mapped


def _with_column(question: Question, rival: Heading) -> Question:
    """Two answers to one question leave a blank in the printed command."""
    return Question(question.text, ("--column", f"{question.options[1].partition('=')[0]}={rival.name}"))


def _has_steps(layout: Layout, rest: list[tuple[Heading, Meaning]], mapped: Mapped, description: Description) -> bool:
    """Whether the table has a result that is read at load steps. A table of strengths may list one at failure."""
    curves = curves_in([*mapped.sources, *(meaning.name for _, meaning in rest)], description.vocabulary())
    firm = [meaning.name for heading, meaning in rest if not meaning.is_tentative or heading.bare == meaning.name]
    return bool(curves) and (bool({*mapped.sources, *firm} & set(curves)) or _names_repeat(layout, rest, mapped))


def _holds_only_words(layout: Layout, heading: Heading, meaning: Meaning) -> bool:
    """Then no answer could make a load or a strength of it, so nothing is asked."""
    return meaning.name in QUESTIONS and not any(map(holds_a_number, layout.cells(heading.index)))


def _pass_over_restated(layout: Layout, description: Description, mapped: Mapped) -> None:
    """Tables of shear tests often list a moment too, calculated or at the shear failure. Unless the table says that
    some beam failed in flexure, such a column is a strength only under its own name, or if the description says so."""
    modes = [constant.value for name, constant in description.constants.items() if name == "failure_mode"]
    if column := mapped.sources.get("failure_mode"):
        modes += map(str, set(layout.cells(column.heading.index)))
        modes += [*column.stated.values.values(), column.stated.blank] if column.stated else []
    for name, others in RESTATES.items():
        source, failures = mapped.sources.get(name), SUBJECTS[name].failures
        rivals = [
            one.name for other in sorted(others) for one in SUBJECTS[other].quantities if one.name in mapped.sources
        ]
        is_doubtful = source and source.is_optional and rivals and name not in source.heading.text
        if is_doubtful and failures and AS_TESTED not in map(failures.kind, modes):
            why = Note(
                "the table gives {quantity}, and no failure mode says that this strength was reached",
                quantity=rivals[0],
            )
            mapped.pass_over(mapped.sources.pop(name).heading, why, name)


def _reservations(heading: Heading, name: str, has_h: bool) -> Iterator[Doubt]:
    """About a column that is read."""
    about, aside = {"place": heading.place, "quantity": name}, heading.reading and heading.reading.aside
    if name == "d" and re.match(r"D\b", heading.text) and not has_h:
        advice = f'. If it is the overall depth, give --column "h={heading.name}".'
        yield Doubt(Note("{place} is read as {quantity}", **about), advice)
    if aside:
        note = Note("{place} is read as {quantity}, whatever '{words}' means there", **about, words=aside)
        yield Doubt(note, ". Check that.")
    if name in STRENGTHS and heading.reading and heading.reading.qualifier == headers.NOMINAL:
        yield Doubt(
            Note("{place} is read as {quantity}, though it stands under '{words}'", **about, words=heading.group)
        )


def _map_described(file: str, layout: Layout, description: Description, mapped: Mapped) -> None:
    for name in description.ignore:
        for heading in closest(layout.all_headings(), name):
            mapped.pass_over(heading, IGNORED)
    for name, column in description.columns.items():
        if column.header:
            heading, quantity = _named(file, layout.headings, column.header), description.vocabulary()[name]
            mapped.sources[name] = Source(quantity, heading, column)
            qualifier = heading.reading.qualifier if heading.reading else ""
            if qualifier in (headers.COMPUTED, headers.NOMINAL) and quantity.measured and not column.assumed:
                kind = later("{place} is read as {quantity}, as told, but its header says that it is {state}")
                mapped.doubts.append(Doubt(Note(kind, place=heading.place, quantity=name, state=qualifier)))


def _precedence(heading: Heading, meaning: Meaning) -> tuple[bool, int, bool]:
    """Of two columns for one quantity: one with a known unit, one said to be measured, one that is firm."""
    qualifier = heading.reading.qualifier if heading.reading and meaning.name not in ("specimen", "series") else ""
    return _has_odd_unit(heading), {headers.TESTED: 0, "": 1}.get(qualifier, 2), meaning.is_tentative


def _has_odd_unit(heading: Heading) -> bool:
    return bool(heading.unit) and not parse_unit(heading.unit)


def _names_repeat(layout: Layout, rest: list[tuple[Heading, Meaning]], mapped: Mapped) -> bool:
    """Whether a beam has several rows, as on a curve."""
    names = [source.heading for name, source in mapped.sources.items() if name == "specimen"]
    names += [heading for heading, meaning in rest if meaning.name in ("specimen", headers.ROW_NUMBER)]
    rows = max(len(layout.cells(heading.index)) for heading in layout.headings)
    return not names or len(set(layout.cells(names[0].index))) <= rows / 2


def _second_candidate(file: str, layout: Layout, heading: Heading, meaning: Meaning, mapped: Mapped) -> list[Question]:
    name, first = meaning.name, mapped.sources[meaning.name]
    why = Note(READ_ELSEWHERE, quantity=name, place=first.heading.place)
    is_described = bool(first.stated and first.stated.header)
    if name in ("specimen", "series") or _has_odd_unit(heading) or _is_aside(layout, heading, first.heading):
        mapped.pass_over(heading, why)
    elif is_described or meaning.is_tentative or _precedence(heading, meaning) > _precedence(first.heading, meaning):
        is_nominal = heading.reading and heading.reading.qualifier in (headers.NOMINAL, headers.COMPUTED)
        mapped.pass_over(heading, why, "" if is_nominal else name)
    else:
        text = (
            f"{file}: {first.heading.place} and {heading.place} both read as {name}. Choose one, "
            f"with --column \"{name}=column {column_letters(heading.index)}\" or under 'columns:' in the description."
        )
        rivals = (heading.index, first.heading.index)
        return [Question(text, ("--column", f"{name}=column {column_letters(index)}")) for index in rivals]
    return []


def _settle(
    file: str, heading: Heading, meaning: Meaning, is_curve: bool, description: Description, mapped: Mapped
) -> list[Question]:
    """A header that fits several quantities is read where the other columns leave it one meaning, left out where they
    give all that it might, and else asked about."""
    kind, sources = meaning.name, mapped.sources
    only_meaning = {
        headers.ROW_NUMBER: "specimen",
        headers.BARE_RATIO: "rho_l" if "rho_v" in sources else "",
        headers.YIELD: "fy" if "fyv" in sources else "",
        headers.SPACING: "s_v" if {"a", "a_d"} & set(sources) else "",
        headers.LAMBDA: "lightweight_factor" if {"a", "a_d"} & set(sources) else "",
    }.get(kind)
    if only_meaning:
        taken = sources.get(only_meaning)
        if taken and not (taken.is_optional and not meaning.is_tentative):
            mapped.pass_over(heading, Note(READ_ELSEWHERE, quantity=only_meaning, place=taken.heading.place))
        else:
            quantity, stated = description.vocabulary()[only_meaning], description.columns.get(only_meaning)
            sources[only_meaning] = Source(quantity, heading, stated, meaning.is_tentative and not stated)
        return []
    doubt, options = LOAD_OF_A_CURVE if is_curve and kind == headers.LOAD else QUESTIONS[kind]
    is_bond = {"la", "la_db"} & set(sources) and not {"d", "a", "a_d"} & set(sources)
    if kind == headers.LOAD and is_bond and not is_curve:
        doubt, options = LOAD_ON_A_BAR
    if given := _given_already(kind, sources, is_curve):
        is_rival = kind in (headers.LOAD, headers.CONCRETE) and not _has_odd_unit(heading)
        why = Note("it could be {what}, and the table gives {quantities: and }", what=doubt, quantities=given)
        mapped.pass_over(heading, why, options[0] if is_rival else "")
        return []
    options = tuple(sorted(options, key=lambda option: option in sources))
    if meaning.is_tentative or kind == headers.LAMBDA:
        why = Note("it could be {what} ({quantities: or })", what=doubt, quantities=options)
        mapped.pass_over(heading, why, options[0], asks=kind != headers.YIELD)
        return []
    text = (
        f"{file}, {heading.place}: this could be {doubt}. Say which of {', '.join(options)} it is: rename the "
        f"column, or give --column \"QUANTITY={heading.name}\", or map it under 'columns:' in the "
        "description. To leave it out, use --ignore or 'ignore:'."
    )
    return [Question(text, ("--column", f"{options[0]}={heading.name}"))]


def _given_already(kind: str, sources: dict[str, Source], is_curve: bool) -> list[str]:
    """The clear columns that give everything that an unclear one might."""
    if kind == headers.CONCRETE:
        return [name for name in CONCRETE_STRENGTHS if name in sources]
    if kind == headers.LOAD:
        results = ["F"] if is_curve else ["V_test", "P_symmetric", "tau_test", "P_pullout", "M_cr_test", "F"]
        return [name for name in results if name in sources]
    options = QUESTIONS[kind][1]
    return list(options) if set(options) <= set(sources) else []


def closest(headings: list[Heading], wanted: str) -> list[Heading]:
    best = max(heading.closeness(wanted) for heading in headings)
    return [heading for heading in headings if best and heading.closeness(wanted) == best]


def _named(file: str, headings: list[Heading], wanted: str) -> Heading:
    found = closest(headings, wanted)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{file}: '{wanted}' fits {' and '.join(str(heading.place) for heading in found)}. "
            f"Name one by its letter, as 'column {column_letters(found[0].index)}'."
        )
    texts = [heading.text for heading in headings]
    raise InputError(
        f"{file}: the description names the column '{wanted}', which the header row lacks.{suggestion(wanted, texts)} "
        f"Correct the name in one of the two. The columns are: {', '.join(texts)}."
    )


def _is_aside(layout: Layout, heading: Heading, first: Heading) -> bool:
    """A block of statistics beside the table repeats its headers, past an empty column and with fewer rows."""

    used = {other.index for other in layout.headings}
    has_gap = any(index not in used for index in range(first.index, heading.index))
    return has_gap and len(layout.cells(heading.index)) < len(layout.cells(first.index))
