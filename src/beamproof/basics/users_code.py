"""What surrounds every call of a user's code."""

import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stdout


@contextmanager
def users_code() -> Iterator[None]:
    """What it prints is no result, and a change of the working folder ends with it."""
    with redirect_stdout(sys.stderr), chdir("."):
        yield
