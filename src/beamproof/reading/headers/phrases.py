"""Headers in words: a name and a symbol in either order, or a plain phrase."""

import re
from collections.abc import Iterator

from beamproof.vocabulary.spellings import is_chinese, pattern, spelling

LETTER = "A-Za-zα-ωΑ-Ω"
SYMBOL = rf"[{LETTER}][{LETTER}\d_'′’,/×*₀-₉]{{0,9}}"
BETWEEN = r"[\s,:=–-]"
# They leave a result or a strength what its name says, which the c of Vc or the k of fyk does not.
NEUTRAL_SUBSCRIPTS = ("", "u", "max", "ult", "m")


def words_and_symbol(text: str) -> Iterator[tuple[str, str]]:
    """The ways to take a header apart. The symbol may be empty."""
    yield text, ""
    forms = (
        rf"(?P<words>.*[\u4e00-\u9fff]){BETWEEN}*(?P<symbol>{SYMBOL})",
        rf"(?P<words>.{{4,}}?){BETWEEN}+(?P<symbol>{SYMBOL})",
        rf"(?P<words>.{{2,}}?)\s*\((?P<symbol>{SYMBOL})\)",
        rf"(?P<symbol>{SYMBOL}){BETWEEN}*\(?(?P<words>[\u4e00-\u9fff]+)\)?",
        rf"(?P<symbol>{SYMBOL})(?:{BETWEEN}+|\s*\()(?P<words>[^()]{{4,}})\)?",
    )
    for form in forms:
        found = re.fullmatch(form, text.strip(), re.DOTALL)
        if found and (len(found["words"]) >= 4 or is_chinese(found["words"])):
            yield found["words"].strip(), found["symbol"].strip(",")


def is_symbol(text: str, beside: str) -> bool:
    """Whether a text that we do not know is a symbol, and not a short word as in "load step"."""
    return bool(re.fullmatch(r"[A-Z]?.|.*[^A-Za-z].*", text)) or (is_chinese(beside) and len(text) <= 4)


def subscript(symbol: str) -> str:
    return spelling(symbol[1:])


def plain_forms(words: str) -> Iterator[str]:
    """Spellings to look up: "Yield strength of the stirrups" is "stirrup yield strength" too."""
    yield spelling(words)
    parts = re.split(pattern("phrases", "of"), words, flags=re.IGNORECASE)
    parts = [re.sub(pattern("phrases", "filler"), "", part, flags=re.IGNORECASE).strip() for part in parts]
    for form in (" of ".join(filter(None, parts)), " ".join(reversed(parts))):
        if len(form.strip()) >= 4 or is_chinese(form):  # "Beam A" is no shear span
            yield spelling(form)
            yield spelling(re.sub(r"(?<=\w\w)s\b(?=\s)", "", form))
