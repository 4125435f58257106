"""Data frames as arguments of `Instance`. They are read like files, by code that lies above."""

from collections.abc import Callable
from typing import Any

_readers: list[Callable[[], Any]] = []


def is_frame(value: object) -> bool:
    """Whether it is a table of pandas, polars or Arrow. None of them is imported for this."""
    return any(kind.__name__ in ("DataFrame", "LazyFrame", "Table") for kind in type(value).__mro__)


def read_frames_with(load_reader: Callable[[], Any]) -> None:
    _readers.append(load_reader)


def frame_reader() -> Any:
    return _readers[-1]()
