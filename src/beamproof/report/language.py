"""The report's sentences in its language. They are written in English, and catalogues/ has the others.

The result tables stay in English, since programs read them. A note that the report quotes from one is recognised by
its template, in the catalogue's context "recorded", and then said like any other sentence.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, reduce
from string import Formatter
from typing import NamedTuple, Self

from beamproof.report.markup import END, marked, with_symbols
from beamproof.study.settings import CATALOGUES
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.symbols import symbol

RECORDED = "recorded"
WIDE = "[\u3001-\u9fff\uff01-\uff5e]"
_language = ContextVar("language", default="en")
Convert = Mapping[str, Callable[[str], str]]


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


@cache
def _any_catalogue() -> dict[tuple[str | None, str], str]:
    """For its keys, which are the same in all."""
    return _catalogue(min(CATALOGUES.glob("*.po")).stem)


def say(sentence: str, /, **values: object) -> str:
    """The values are put in last, so that they stay as they are."""
    template = with_symbols(_catalogue(_language.get()).get((None, sentence)) or sentence)
    return _filled(template, values) if values else template


def symbol_of(name: str) -> str:
    """Of a quantity or a coefficient. One whose name is a word, such as "slope", is said."""
    quantity, printed = QUANTITIES.get(name), marked(symbol(name))
    return name if quantity and quantity.is_text else printed if END in printed else say(printed)


def _filled(template: str, values: Mapping[str, object]) -> str:
    """A template has a space around a name, which Chinese does not want if the name is Chinese too."""
    if template.isascii():
        return template.format(**values)
    text = ""
    for fixed, name, *_ in Formatter().parse(template):
        value = str(values[name]) if name else ""
        text += fixed[1:] if re.fullmatch(f"{WIDE} {WIDE}", text[-1:] + fixed[:2]) else fixed
        text = text[:-1] if fixed and re.fullmatch(f"{WIDE} {WIDE}", text[-2:] + value[:1]) else text
        text += value
    return text


def later(sentence: str) -> str:
    """Marks a constant for the catalogue; `say` it when it is used."""
    return sentence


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


class Template(NamedTuple):
    text: str
    longest: str  # of its fixed parts, for a quick test

    @classmethod
    def of(cls, text: str) -> Self:
        return cls(text, max((fixed for fixed, *_ in Formatter().parse(text)), key=len))

    def match(self, note: str) -> re.Match[str] | None:
        return re.fullmatch(_pattern(self.text), note, re.DOTALL) if self.longest in note else None


@cache
def _pattern(template: str) -> str:
    forms = {
        "words": ".+",
        "text": "[^;]*?",
        "rest": ".*",
        "quantity": r"\w+",
        "method": r"\w+\.[\w.-]*\w",
        "letter": "[A-Z]{1,3}",
        "specimen": "(?!dominated by )[^;]+?",
        "x": r"[-+]?\d[\d.,e+-]*|nan",
    }
    return "".join(
        re.escape(fixed) + (f"(?P<{name}>{forms.get(name.rstrip('123456789'), '[^;]+?')})" if name else "")
        for fixed, name, *_ in Formatter().parse(template)
    )


@cache
def _templates() -> list[Template]:
    """The most particular first."""
    texts = [text for context, text in _any_catalogue() if context == RECORDED]
    return [Template.of(text) for text in sorted(texts, key=lambda text: -len(re.sub(r"\{\w+\}", "", text)))]


def recorded(note: str, convert: Convert) -> str:
    """A note of a result table, for the report. A placeholder's name says how `convert` treats its value; `words` is
    another note. What no template fits, such as a user's own words, keeps its language."""
    catalogue = _catalogue(_language.get())
    if (None, note) in _any_catalogue():
        return say(note)
    parts = note.split("; ")
    for template in _templates() if note else []:
        # A template that ends in `words` would swallow the notes after its own.
        if (found := template.match(note)) and not (len(parts) > 1 and template.match(parts[0]) and _is_open(template)):
            values = {}
            for name, value in found.groupdict().items():
                kind = name.rstrip("123456789")
                values[name] = recorded(value, convert) if kind == "words" else convert.get(kind, str)(value)
            return _filled(with_symbols(catalogue.get((RECORDED, template.text)) or template.text), values)
    if len(parts) > 1:
        # The longest start that is one note.
        ends = range(len(parts) - 1, 1, -1)
        end = next((end for end in ends if _is_one_note("; ".join(parts[:end]))), 1)
        return clauses(recorded("; ".join(side), convert) for side in (parts[:end], parts[end:]))
    return with_symbols(note)


def _is_open(template: Template) -> bool:
    return "; " not in template.text and bool(re.search(r"\{words\d?\}$", template.text))


def _is_one_note(note: str) -> bool:
    return any("; " in template.text and template.match(note) for template in _templates())
