"""What a step has found, as a kind and its fields. It is put into words only where it is written out."""

import json
from collections.abc import Callable, Iterator
from functools import cache
from string import Formatter
from typing import Any, ClassVar


class Note:
    """`kind` is the English sentence, with its fields in braces; str() fills them in.

    A field is a number, a note, a plain text or a tuple of those. A plain text is a name or a user's words, and stays
    as it is. The format of a tuple is its separator, as in {names: and }, and by default a comma.
    Equal notes are one object, so that a long column of them costs no more than one of texts.
    """

    _made: ClassVar[dict[tuple[Any, ...], "Note"]] = {}
    kind: str
    fields: dict[str, Any]

    def __new__(cls, kind: str, /, **given: Any) -> "Note":
        fields = {name: _plain(value) for name, value in given.items()}
        key = (kind, *((name, type(value), value) for name, value in fields.items()))
        if key not in cls._made:
            note = cls._made[key] = super().__new__(cls)
            note.kind, note.fields = kind, fields
        return cls._made[key]

    def __reduce__(self) -> tuple[Any, ...]:
        return from_json, (to_json(self),)

    def __repr__(self) -> str:
        return f"Note({str(self)!r})"

    def __str__(self) -> str:
        return _in_english(self)


Text = Note | str
TOGETHER, LISTED = "{items:; }", "{items}"


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return tuple(map(_plain, value))
    return value.item() if hasattr(value, "item") else value  # a NumPy scalar


def later(sentence: str) -> str:
    """Marks a kind of note, or a sentence that is said later, for the catalogues."""
    return sentence


def pieces(template: str, fields: dict[str, Any], word: Callable[[str, Any], str], comma: str) -> list[tuple[str, str]]:
    """Each fixed part of a template, with the field that follows it. `word` puts a named text or note into words."""

    def written(name: str, value: Any, form: str) -> str:
        if isinstance(value, tuple):
            return (form or comma).join(written(name, item, "") for item in value)
        return word(name, value) if isinstance(value, Text) else format(value, form)

    parts = Formatter().parse(template)
    return [(fixed, written(name, fields[name], form or "") if name else "") for fixed, name, form, _ in parts]


@cache
def _in_english(note: Note) -> str:
    return "".join(fixed + field for fixed, field in pieces(note.kind, note.fields, lambda _, text: str(text), ", "))


@cache
def together(*texts: Text) -> Text:
    """Several findings as one, without the empty ones."""
    items = [item for text in texts for item in parts(text)]
    return Note(TOGETHER, items=items) if len(items) > 1 else items[0] if items else ""


def listing(items: list[Any]) -> Text:
    return Note(LISTED, items=items) if items else ""


def parts(text: Text, kind: str = TOGETHER) -> tuple[Text, ...]:
    """What `together` was given, or the items of another kind of list."""
    if isinstance(text, Note) and text.kind == kind:
        return text.fields["items"]
    return (text,) if text else ()


@cache
def note_in(text: Text, kind: str) -> Note | None:
    """The first note of this kind, at any depth."""
    return next((note for note in _within(text) if note.kind == kind), None)


def _within(value: Any) -> Iterator[Note]:
    if isinstance(value, Note):
        yield value
        value = tuple(value.fields.values())
    for item in value if isinstance(value, tuple) else ():
        yield from _within(item)


def to_json(value: Any) -> str:
    return json.dumps(value, default=lambda one: {"note": [one.kind, one.fields]} if type(one) is Note else one.item())


def from_json(text: str) -> Any:
    def note(entry: dict[str, Any]) -> Any:
        is_note = len(entry) == 1 and isinstance(entry.get("note"), list)
        return Note(entry["note"][0], **entry["note"][1]) if is_note else entry

    return json.loads(text, object_hook=note)
