"""Commands for the user to paste."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from pathlib import Path

from beamproof.study.originals import changed_original


def command_line(words: Iterable[str]) -> str:
    return quoted_words(["beamproof", *words])


def quoted_words(words: Iterable[str]) -> str:
    """Quoted so that it can be pasted into a shell, and users' text stays text."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w./:=+-]+", word):
            return word
        return (
            '"{}"'.format(word.replace('"', '""'))
            if os.name == "nt" or not re.search(r'["$`\\!]', word)
            else shlex.quote(word)
        )

    return " ".join(map(quoted, words))


def tell_if_outdated(table: Path) -> None:
    if original := changed_original(table):
        words = ["add", str(original), "--study", str(table.absolute().parents[2]), "--name", table.stem, "--replace"]
        print(
            f"warning: {original} has changed since it was added. These results come from the earlier copy, "
            f"data/raw/{table.name}. To bring it up to date:\n  {command_line(words)}",
            file=sys.stderr,
        )
