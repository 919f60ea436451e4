"""How people spell headers and words: the files beside this one, one for each language."""

import re
import tomllib
import unicodedata
from pathlib import Path

GREEK = {"ρ": "rho", "τ": "tau", "θ": "theta", "σ": "sigma", "λ": "lambda", "δ": "delta"}
PLAIN = str.maketrans(GREEK | dict.fromkeys("’‘′´`ʹ", "'") | {"∕": "/", "⁄": "/"})
BY_CODE = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))}
LANGUAGES = list(BY_CODE.values())


def spelling(text: str) -> str:
    """A header without what does not matter: case, spaces, subscripts' marks and the script of its Greek letters."""
    return re.sub(
        r"[\s_.,{}$\\^-]", "", unicodedata.normalize("NFKC", text.translate(PLAIN)).casefold().translate(PLAIN)
    )


def words(*keys: str, of: str = "") -> list[str]:
    """The entries of all languages, or `of` one, under one key, such as ("headers", "b")."""
    found: list[str] = []
    for language in [BY_CODE[of]] if of else LANGUAGES:
        section = language
        for key in keys[:-1]:
            section = section.get(key, {})
        found += section.get(keys[-1], [])
    return found


def pattern(section: str, *keys: str) -> str:
    """A regular expression for any entry under any of the keys."""
    return "(?:" + "|".join(entry for key in keys for entry in words(section, key)) + ")"


def says(words: str, text: str) -> bool:
    """Whether a pattern stands in a text, other than after a word such as "no"."""
    return bool(re.search(words, spelling(text))) and not denies(words, text)


def denies(words: str, text: str) -> bool:
    return bool(re.search(f"{pattern('negations', 'before')}(?:steel|stahl)?(?:{words})", spelling(text)))


def is_chinese(text: str) -> bool:
    return bool(re.search(r"[\u4e00-\u9fff]", text))
