"""LaTeX in a Python text without the r: Python has made a control character of the \\a in \\alpha."""

import re

LETTERS = dict(zip("\a\b\f\v\t\n\r", "abfvtnr", strict=True))
# A tab and a line's end may be meant, so they count only as the start of a command.
LOST = re.compile(
    r"[\a\x08\f\v]"
    r"|\t(?=(?:heta|imes|au|anh?|ext[a-z]{0,2}|frac|ilde)(?![a-z]))"
    r"|\n(?=(?:u|eq|abla)(?![a-z]))"
    r"|\r(?=(?:ho|ight|m)(?![a-z]))"
)


def as_typed(text: str) -> str:
    return LOST.sub(lambda found: "\\" + LETTERS[found[0]], text) if isinstance(text, str) else text
