"""A command's work does not end because the reader of its output, such as `head`, has seen enough."""

import errno
import io
from typing import Any, TextIO


class _Pipe(io.FileIO):
    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for it
                raise
            return len(data)


def outliving_its_reader(stream: TextIO) -> TextIO:
    """The same stream, which drops what nobody reads any more."""
    if not isinstance(stream, io.TextIOWrapper) or stream.isatty() or stream.seekable():
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, "utf-8", "replace", line_buffering=stream.line_buffering)
