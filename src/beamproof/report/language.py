"""The report's sentences in its language. They are written in English, and catalogues/ has the others.

The result tables stay in English, since programs read them. A note that the report quotes from one is said by its
kind, like any other sentence.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial, reduce
from typing import Any

from beamproof.basics.errors import InputError
from beamproof.basics.notes import Note, Text, later, pieces
from beamproof.report.markup import END, marked, set_symbols
from beamproof.study.layout import Layout
from beamproof.study.settings import CATALOGUES, Settings
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.symbols import symbol

# Contexts: the texts in our own descriptions, and the symbols that a language writes otherwise, plain and in LaTeX.
SHIPPED, SYMBOL, LATEX = "shipped", "symbol", "latex"
WIDE = "[\u3001-\u9fff\uff01-\uff5e]"
_language = ContextVar("language", default="en")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def is_english() -> bool:
    return _language.get() == "en"


@cache
def _catalogue(language: str) -> dict[tuple[str | None, str], str]:
    from babel.messages.pofile import read_po

    if language == "en":
        return {}
    with (CATALOGUES / f"{language}.po").open("rb") as file:
        return {(entry.context, str(entry.id)): str(entry.string) for entry in read_po(file) if entry.id}


def say(sentence: str, /, **values: object) -> str:
    """The values are put in last, so that they stay as they are."""
    return said(sentence, values, lambda _, text: str(text)) if values else _template(sentence)


def as_typed(sentence: str, /, **values: object) -> str:
    """With no symbol set, for names that the user is to type."""
    return (_catalogue(_language.get()).get((None, sentence)) or sentence).format(**values)


def _template(sentence: str) -> str:
    return with_symbols(_catalogue(_language.get()).get((None, sentence)) or sentence)


def said(sentence: str, fields: dict[str, Any], word: Callable[[str, Any], str]) -> str:
    """A sentence has a space around a name, which Chinese does not want if the name is Chinese too."""
    text = ""
    for fixed, value in pieces(_template(sentence), fields, word, _template(later(", "))):
        text += fixed[1:] if re.fullmatch(f"{WIDE} {WIDE}", text[-1:] + fixed[:2]) else fixed
        text = text[:-1] if fixed and re.fullmatch(f"{WIDE} {WIDE}", text[-2:] + value[:1]) else text
        text += value
    return text


def verbatim(text: str) -> str:
    """Words from a description or the settings. Only those of the files that we ship have a translation."""
    return _catalogue(_language.get()).get((SHIPPED, text), text)


def _local(language: str, usual: str) -> str:
    return _catalogue(language).get((SYMBOL, usual), usual)


def with_symbols(text: str) -> str:
    return _with_symbols(text, _language.get())


@cache
def _with_symbols(text: str, language: str) -> str:
    return set_symbols(text, partial(_local, language))


def local_latex(latex: str, keep: tuple[str, ...] = ()) -> str:
    """A symbol counts where it stands alone: not in a word, a command or a subscript, and without one of its own."""
    parts = re.split(r"(\\text\{“.*?”\})", latex)  # every second one is a user's text
    for (context, usual), own in _catalogue(_language.get()).items():
        if context == LATEX and usual not in keep:
            alone = rf"(?<![A-Za-z\\_])(?<!_\{{){re.escape(usual)}(?![A-Za-z_'])"
            parts[::2] = [re.sub(alone, own.replace("\\", r"\\"), part) for part in parts[::2]]
    return "".join(parts)


def symbol_of(name: str) -> str:
    """Of a quantity or a coefficient. One whose name is a word, such as "slope", is said."""
    quantity, printed = QUANTITIES.get(name), marked(_local(_language.get(), symbol(name)))
    return name if quantity and quantity.is_text else printed if END in printed else say(printed)


def terms(*words: str) -> tuple[str, ...]:
    """Marks words for the catalogues."""
    return words


def sentences(parts: Iterable[str]) -> str:
    return reduce(
        lambda first, second: say("{first} {second}", first=first, second=second), [*filter(None, parts)] or [""]
    )


def clauses(parts: Iterable[str]) -> str:
    return reduce(
        lambda first, second: say("{first}; {second}", first=first, second=second), [*filter(None, parts)] or [""]
    )


def full_stop(text: str) -> str:
    return text if not text or text[-1] in ".?。？" else say("{text}.", text=text)


def on_the_terminal(text: Text, study: Layout) -> str:
    """A message in the study's language, as far as it is made of notes. Names stay as the user must type them."""
    try:
        catalogue = _catalogue(Settings.load(study.settings_file).language if isinstance(text, Note) else "en")
    except (InputError, OSError):  # that may be what the message is about
        catalogue = {}

    def worded(_: str, text: Text) -> str:
        if not isinstance(text, Note):
            return text
        template = catalogue.get((None, text.kind), text.kind)
        return "".join(fixed + value for fixed, value in pieces(template, text.fields, worded, ", "))

    return worded("", text)
