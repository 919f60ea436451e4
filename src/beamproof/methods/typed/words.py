"""Split a typed formula into numbers, names and signs."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note

NUMBER, NAME, METHOD, TEXT, SIGN, END = "number", "name", "method", "text", "sign", "end"
# Each stands for one character, so that every place stays where the user typed it.
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
PLAIN = FULL_WIDTH | str.maketrans("×·⋅∗÷−–—。、“”‘’'【】\n\t", '****/---.,"""""[]  ')
SPELLINGS = {"==": "=", "!=": "<>", "≠": "<>", "≤": "<=", "≥": ">=", "[": "(", "]": ")"}
LETTER = r"[^\W²³]"
PATTERNS = {
    NUMBER: r"(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    METHOD: rf"{LETTER}+(?:\.{LETTER}+)+",
    NAME: rf"{LETTER}+",
    TEXT: r'"[^"]*"',
    SIGN: r"\*\*|[<>=!]=|<>|[-+*/^%()\[\],<>=≤≥≠²³]",
}
# Between plain quotation marks, a text may hold the other kind, as in "O'Neil".
QUOTED = re.compile(r"""(["'])(?:\\.|(?!\1)[^\\])*\1""")
COMMENT = re.compile(r"(?<=\s)#.*")
ADVICE = {";": Note(" Put a comma between a function's values.")}
ADVICE |= {sign: Note(" Write {name}(…).", name=name) for sign, name in (("√", "SQRT"), ("|", "ABS"))}


class Word(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def slip(formula: str, place: int, problem: Note) -> InputError:
    marked = " ".join(f"{formula[:place]}▶{formula[place:]}".split())
    return InputError(Note("at character {n}: {problem}\n  {marked}", n=place + 1, problem=problem, marked=marked))


def words_of(formula: str, ids: Collection[str]) -> list[Word]:
    return [*_split(formula, ids), Word(END, "", len(formula), len(formula))]


def _split(formula: str, ids: Collection[str]) -> Iterator[Word]:
    text, place = formula.translate(PLAIN), 0
    hyphenated = [rf"{re.escape(id)}(?!\w)" for id in sorted(ids, key=len, reverse=True) if "-" in id]
    patterns = PATTERNS | {METHOD: "|".join([*hyphenated, PATTERNS[METHOD]])}
    word = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items()) + r"|\s+")
    while place < len(text):
        found = QUOTED.match(formula, place) or COMMENT.match(formula, place) or word.match(text, place)
        if not found:
            problem = Note("'{sign}' has no meaning here.{hint}", sign=formula[place], hint=ADVICE.get(text[place], ""))
            raise slip(formula, place, problem)
        if text[place] == '"':
            unescaped = re.sub(r"""\\(["'\\])""", r"\1", formula[place + 1 : found.end() - 1])
            yield Word(TEXT, f'"{unescaped.translate(FULL_WIDTH)}"', place, found.end())  # as a cell is read
        elif found.lastgroup:
            yield Word(found.lastgroup, SPELLINGS.get(found[0], found[0]), place, found.end())
        place = found.end()
