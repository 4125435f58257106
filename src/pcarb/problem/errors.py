"""The errors and warnings that pcarb raises on purpose."""

import difflib
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


class InputError(ValueError):
    """The error for a file, an argument or a setting that cannot be used. It names the cause."""


class InputWarning(UserWarning):
    """The warning that input can be used, but may not be what was meant."""


class CheckError(Exception):
    """The error for a solution that breaks a condition of its problem. It names the first."""


class SolverError(RuntimeError):
    """The error for a model that crashed or gave an impossible answer. No bound of it counts.

    `solution` is the best tree that had passed the checker by then, or None.
    """

    solution: Any = None


def warn(message: str) -> None:
    """The warning points at the nearest line outside pcarb."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    frame, level = sys._getframe(), 1
    # Python drops a warning that points at code without a module's name, such as a Snakefile's.
    while frame.f_back and frame.f_back.f_globals.get("__name__"):
        if not frame.f_globals["__name__"].startswith(("pcarb.", "contextlib")):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


@contextmanager
def held_warnings(prefix: str, given: bool = True) -> Iterator[list[str]]:
    """Lists the warnings of the block. If `given`, they come at its end, each with the prefix."""
    token = _held.set(held := list[str]())
    try:
        yield held
    finally:
        _held.reset(token)
        for message in held if given else ():
            warn(prefix + message)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """For commands: each of pcarb's warnings is one line on standard error."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **named: Any) -> None:
        if issubclass(category, InputWarning):
            print(f"pcarb: warning: {message}", file=sys.stderr)
        else:
            usual(message, category, *where, **named)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is none of the choices."""
    known = list(choices)
    close = difflib.get_close_matches(str(name), known, n=1)
    hint = f"did you mean {close[0]!r}? " if close else ""
    listing = f"known: {', '.join(known)}" if len(known) <= 20 else f"{len(known)} are known"
    return InputError(f"unknown {kind} {name!r} ({hint}{listing})")


def require_known(kind: str, names: Iterable[str], choices: Collection[str]) -> None:
    for name in names:
        if name not in choices:
            raise unknown(kind, name, choices)
