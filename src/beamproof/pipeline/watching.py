"""Say so when a step lasts, and in which method."""

import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from beamproof.basics.streams import outliving_its_reader
from beamproof.methods.base import Method
from beamproof.study.layout import Layout

FIRST_NOTICE = 15  # seconds; each further one comes after twice as long


def tell(message: str) -> None:
    """To the terminal, past the job's log."""
    if terminal := sys.__stderr__:
        terminal.reconfigure(encoding="utf-8", errors="replace")
        print(message, file=outliving_its_reader(terminal), flush=True)


@contextmanager
def watched(job: str) -> Iterator[None]:
    done, thread = threading.Event(), threading.get_ident()

    def watch() -> None:
        waited, due = 0, FIRST_NOTICE
        while not done.wait(due - waited):
            tell(f"The step '{job}' is still at work after {due} s{_whereabouts(thread)}.")
            waited, due = due, 2 * due

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _whereabouts(thread: int) -> str:
    """The innermost method that the thread works on, and its line in the user's files."""
    frames = list(traceback.walk_stack(sys._current_frames()[thread]))
    ids = [value.id for frame, _ in frames for value in list(frame.f_locals.values()) if isinstance(value, Method)]
    files = [(Path(frame.f_code.co_filename), line) for frame, line in frames]
    lines = [f"{path.as_posix()}, line {line}" for path, line in files if path.parent == Layout().own_methods]
    return "".join([f", on {id}" for id in ids[:1]] + [f", in {line}" for line in lines[:1]])
