"""Standard streams on which printing never raises, and which a library cannot flood."""

import io
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class _SafeFile(io.FileIO):
    """A file that drops what it cannot write, and lists the errors."""

    def __init__(self, descriptor: int, errors: list[OSError]) -> None:
        super().__init__(descriptor, "w", closefd=False)
        self.errors = errors

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.errors[:] = self.errors or [error]
            return len(data)


@contextmanager
def safe_streams() -> Iterator[list[OSError]]:
    """Gives a list that will have the first error of standard output.

    A letter that the locale lacks is printed as its code. A stream that the caller has replaced
    stays as it is.
    """
    fill_closed_streams()
    earlier, errors = (sys.stdout, sys.stderr), list[OSError]()
    sys.stdout = _safe(sys.stdout, 1, errors) if sys.stdout is sys.__stdout__ else sys.stdout
    sys.stderr = _safe(sys.stderr, 2, []) if sys.stderr is sys.__stderr__ else sys.stderr
    try:
        yield errors
    finally:
        sys.stdout.flush()
        sys.stdout, sys.stderr = earlier


@contextmanager
def without_error_lines(start: bytes) -> Iterator[None]:
    """Hold standard error back, also that of libraries, and pass it on less these lines."""
    with tempfile.TemporaryFile() as held, os.fdopen(os.dup(2), "wb") as original:
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(original.fileno(), 2)
            held.seek(0)
            kept = (line for line in held if not line.startswith(start))
            _SafeFile(2, []).writelines(kept)


def fill_closed_streams() -> None:
    """Their numbers would go to the next files that are opened."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)


def _safe(stream: Any, descriptor: int, errors: list[OSError]) -> io.TextIOWrapper:
    file = io.BufferedWriter(_SafeFile(descriptor, errors))
    encoding = getattr(stream, "encoding", None)
    return io.TextIOWrapper(file, encoding, "backslashreplace", line_buffering=True)
