"""The one error that users are meant to see."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import NamedTuple

from beamproof.basics.notes import Note, Text, later

MOST_PROBLEMS_SHOWN = 20
PLACED = later("{place}: {what}")


class InputError(ValueError):
    """Something that the user gave is wrong. The message says where, and what to do. Given as a note, it can be said
    in the study's language."""

    @property
    def said(self) -> Text:
        return self.args[0] if isinstance(self.args[0], Note) else str(self)


class Question(NamedTuple):
    """What only the user can know, and the options that give the likeliest answer."""

    text: str
    options: tuple[str, ...] = ()
    about_the_column: str = ""  # the text without its place


class Questions(InputError):
    def __init__(self, questions: Iterable[Question]) -> None:
        self.questions = list(questions)
        super().__init__("\n".join(dict.fromkeys(question.text for question in self.questions)))


def suggestion(word: str, known: Iterable[str]) -> Text:
    """A sentence that offers the nearest known word, or nothing."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.6)
    return Note(" Did you mean '{name}'?", name=by_lower_case[nearest[0]]) if nearest else ""


def raise_together(problems: Sequence[Text], most: int = MOST_PROBLEMS_SHOWN) -> None:
    """Report all problems at once, so that one round of editing mends them."""
    if problems:
        more = [Note("... and {n} more.", n=len(problems) - most)] if len(problems) > most else []
        raise InputError(Note("{lines:\n}", lines=[*problems[:most], *more]))


def explain_os_error(error: OSError) -> str:
    place = f"{error.filename}: " if error.filename else ""
    return (
        f"{place}{error.strerror or error}. Check that the path is right, that the disk has room, "
        "that you may write there, and that no other program, such as Excel, holds the file open."
    )


@contextmanager
def within(place: Text, then: str = PLACED) -> Iterator[None]:
    """Say where an error of the input arose."""
    try:
        yield
    except InputError as error:
        raise InputError(Note(then, place=place, what=error.said)) from None
