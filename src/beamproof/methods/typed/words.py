"""Split a typed formula into numbers, names and signs."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note

NUMBER, NAME, METHOD, TEXT, SIGN, END = "number", "name", "method", "text", "sign", "end"
MOST_WORDS = 400
# Each stands for one character, so that every place stays where the user typed it.
PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "×·⋅∗÷−–—。、“”‘’'【】\n\t", '****/---.,"""""[]  '
)
SPELLINGS = {"**": "^", "==": "=", "!=": "<>", "≠": "<>", "≤": "<=", "≥": ">=", "[": "(", "]": ")"}
LETTER = r"[^\W²³]"
PATTERNS = {
    NUMBER: r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    METHOD: rf"{LETTER}+(?:\.{LETTER}+)+",
    NAME: rf"{LETTER}+",
    TEXT: r'"[^"]*"',
    SIGN: r"\*\*|[<>=!]=|<>|[-+*/^%()\[\],<>=≤≥≠²³]",
}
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
    words: list[Word] = []
    for word in _split(formula, ids):
        if len(words) == MOST_WORDS:
            raise slip(formula, word.start, Note("it is past the limit of {n} names, numbers and signs.", n=MOST_WORDS))
        words.append(word)
    return [*words, Word(END, "", len(formula), len(formula))]


def _split(formula: str, ids: Collection[str]) -> Iterator[Word]:
    text, place = formula.translate(PLAIN), 0
    hyphenated = [rf"{re.escape(id)}(?!\w)" for id in sorted(ids, key=len, reverse=True) if "-" in id]
    patterns = PATTERNS | {METHOD: "|".join([*hyphenated, PATTERNS[METHOD]])}
    word = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items()) + r"|\s+")
    while place < len(text):
        if not (found := word.match(text, place)):
            problem = Note("'{sign}' has no meaning here.{hint}", sign=formula[place], hint=ADVICE.get(text[place], ""))
            raise slip(formula, place, problem)
        if found.lastgroup:
            as_typed = f'"{formula[place + 1 : found.end() - 1]}"' if found.lastgroup == TEXT else found[0]
            yield Word(found.lastgroup, SPELLINGS.get(as_typed, as_typed), place, found.end())
        place = found.end()
