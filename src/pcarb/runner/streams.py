"""Standard streams on which printing never raises, so that it never costs a result."""

import io
import os
import sys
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


def fill_closed_streams() -> None:
    """Their numbers would go to the next files that are opened."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)


def _safe(stream: Any, descriptor: int, errors: list[OSError]) -> io.TextIOWrapper:
    file = io.BufferedWriter(_SafeFile(descriptor, errors))
    encoding = getattr(stream, "encoding", None)
    return io.TextIOWrapper(file, encoding, "backslashreplace", line_buffering=True)
