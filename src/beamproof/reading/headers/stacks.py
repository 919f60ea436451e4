"""What a header of several rows means."""

import re
from typing import NamedTuple

from beamproof.reading.headers.names import (
    BARE_RATIO,
    LOAD,
    STEEL_RATIO,
    YIELD,
    Headers,
    Reading,
    is_only_a_qualifier,
    qualifier_of,
    split_unit,
    unit_in,
    without_qualifiers,
)
from beamproof.vocabulary.quantities import NOTATIONS
from beamproof.vocabulary.spellings import pattern, spelling

# Under a group header, a bare fy or ρ belongs to that group's steel.
STEEL_GROUPS = [
    (pattern("groups", "horizontal"), "rho_h", "fyh"),
    (pattern("groups", "stirrups"), "rho_v", "fyv"),
    (pattern("groups", "compression"), None, None),
    (pattern("groups", "tension"), "rho_l", "fy"),
]
DIAGONAL = pattern("groups", "diagonal")

SIZES = ("b", "h", "d", "s_v", "section_size")
FORCES = ("V_test", LOAD)
OFTEN_CALCULATED = ("V_test", "M_u_test")  # tables list these by several formulas, each under its name


def _has(key: str, text: str) -> bool:
    return bool(re.search(pattern("groups", key), text, re.IGNORECASE))


class Stacks(NamedTuple):
    headers: Headers
    explained: bool = False  # the last row explains the ones above it in words
    divided: bool = False  # the last row divides the headings above it, by words that are no firm header

    def read(self, parts: list[str], group: str) -> Reading | None:
        """`parts` run from top to bottom, and `group` is a header above that spans columns."""
        lines = [part for part in parts if not unit_in(part)] or parts[:1]
        own_unit = next((unit_in(part) for part in parts if part not in lines), "")
        marks = [line for line in lines if is_only_a_qualifier(line) and (len(lines) > 1 or group)]
        if marks and (named := [line for line in lines if line not in marks] or ([group] if group else [])):
            # "Vu" above "tested" or "calculated", or below it.
            plain = self.read(named, group if group not in (*named, *marks) else "")
            unit = own_unit or unit_in(without_qualifiers(marks[-1]))
            return plain and plain._replace(
                unit=unit or plain.unit,
                qualifier=qualifier_of(" ".join(marks)),
                is_tentative=plain.is_tentative or marks[0] != lines[0] or named == [group],
            )
        by_above = self._by_the_line_above(lines, group)
        reading = by_above or self._of_lines(lines)
        if reading is None:
            return self.headers.read(f"{group} {lines[0]}") if group and len(lines) == 1 else None
        if reading.name == "P_cr" and re.search(DIAGONAL, " ".join([group, *lines]), re.IGNORECASE):
            return None  # not the first flexural crack
        reading = reading._replace(unit=reading.unit or own_unit)
        return reading if by_above else self._under_its_group(reading, lines[-1], group)

    def _under_its_group(self, reading: Reading, header: str, group: str) -> Reading | None:
        """The group may say where the numbers come from, and may make another quantity of the header: "fy" under
        "Stirrups" is fyv, "V" under "Cracking" is V_cr_test, and "b" under "Plate" is none of ours."""
        if group and not self.headers.is_firm(group):
            reading = reading._replace(qualifier=reading.qualifier or qualifier_of(group))
            if reading.name in OFTEN_CALCULATED and not (reading.qualifier or _has("neutral", group)):
                reading = reading._replace(aside=group)  # it may name a formula, so the user is told
        name = _in_context(reading.name, header, group)
        if name is None:
            return None
        if name == reading.name:
            return reading
        # That the group means the stirrups or the bars is firm. That it means the first crack is only likely.
        return reading._replace(name=name, is_tentative=reading.is_tentative or name == "V_cr_test", aside="")

    def _by_the_line_above(self, lines: list[str], group: str) -> Reading | None:
        """A quantity above a word that says which one: "fy" above "Stirrups", "Shear force" above "Ultimate"."""
        above, below = lines[-2] if len(lines) > 1 else group, lines[-1]
        upper, lower = self.headers.read(above), self.headers.read(below)
        is_a_word = lower is None or (lower.name in NOTATIONS and upper and upper.name not in NOTATIONS)
        if upper is None or not is_a_word or self.explained or self.headers.read(f"{above} {below}"):
            return None
        if re.fullmatch(r"[\[(].*[\])]", below):
            return None
        name = _in_context(upper.name, above, below)
        of_steel = upper.name in ("fy", YIELD, BARE_RATIO, STEEL_RATIO, "rho_l", "As", "bars")
        is_understood = (
            name != upper.name
            or not without_qualifiers(below)
            or qualifier_of(below)
            or (_has("tension", below) if of_steel else upper.name in FORCES and _has("neutral", below))
        )
        # Of columns under unknown words the first is read, but not in silence.
        if name is None or _has("other_stage", below) or not (is_understood or (self.divided and above in lines)):
            return None
        aside = "" if is_understood else below
        return Reading(name, upper.unit, qualifier_of(below) or upper.qualifier, True, aside)

    def _of_lines(self, lines: list[str]) -> Reading | None:
        """The lowest line that is known decides, but a firm one comes before a tentative one."""
        together, *alone = [self.headers.read(text) for text in (" ".join(lines), *reversed(lines))]
        is_aside = re.fullmatch(r"[\[(].*[\])]", lines[-1])
        if len(lines) > 1 and not (together or alone[0] or is_aside):
            # An unknown word below "V" may name a formula.
            above = next(filter(None, alone), None) if self.explained else None
            return above and above._replace(qualifier=qualifier_of(lines[-1]) or above.qualifier, is_tentative=True)
        known = [reading for reading in (together, *alone) if reading]
        best = min(known, key=lambda reading: reading.is_tentative, default=None)
        if best and alone[0] and alone[0].is_tentative and not best.is_tentative and best is not together:
            agrees = self.explained or alone[0].name == best.name
            return best._replace(qualifier=alone[0].qualifier, is_tentative=True) if agrees else alone[0]
        return best


def _in_context(name: str, header: str, context: str) -> str | None:
    """What a header means beside the words above or below it."""
    is_bare = any(re.fullmatch(pattern("groups", "bare"), spelling(text)) for text, _ in split_unit(header))
    if name in FORCES and is_bare and (_has("cracking", context) or _has("other_stage", context)):
        return "V_cr_test" if name == "V_test" and not _has("other_stage", context) else None
    if name in SIZES and _has("other_part", context):
        return None
    return _of_steel(name, context)


def _of_steel(name: str, context: str) -> str | None:
    if name in ("fy", YIELD, BARE_RATIO, STEEL_RATIO, "rho_l", "As", "bars"):
        for group_words, ratio, strength in STEEL_GROUPS:
            if re.search(group_words, context, re.IGNORECASE):
                if name in ("As", "bars"):
                    return name if ratio == "rho_l" else None
                return strength if name in ("fy", YIELD) else ratio
    return name
