"""The errors that pcarb raises on purpose."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, an argument or a setting cannot be used. The message names the cause."""


class CheckError(Exception):
    """A solution breaks a condition of its problem. The message names the first one."""


class SolverError(RuntimeError):
    """A model crashed or gave an answer that cannot be right. There is no result."""


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is none of the choices."""
    known = list(choices)
    close = difflib.get_close_matches(str(name), known, n=1)
    hint = f"did you mean {close[0]!r}? " if close else ""
    listing = f"known: {', '.join(known)}" if len(known) <= 20 else f"{len(known)} are known"
    return InputError(f"unknown {kind} {name!r} ({hint}{listing})")
