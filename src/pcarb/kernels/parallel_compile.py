"""Compiling on two cores: a second process takes the same kernels from the other end."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pcarb.kernels.cores import usable_cores
from pcarb.kernels.sources import kernel_modules

_IS_HELPER = "PCARB_COMPILING_BESIDE"
_imports_under_way: list[tuple[tuple[str, ...], ExitStack]] = []


@contextmanager
def importing(*modules: str) -> Iterator[None]:
    """Says what is about to be imported. The helper starts only if a kernel is not cached."""
    with ExitStack() as stack:
        _imports_under_way.append((modules, stack))
        stack.callback(_imports_under_way.clear)
        yield


def start_helper() -> None:
    if _imports_under_way and usable_cores() > 1 and _IS_HELPER not in os.environ:
        modules, stack = _imports_under_way.pop()
        line = [
            sys.executable,
            "-P",  # or a file in the working directory could stand in for a library
            "-c",
            f"import {', '.join(['sys', *kernel_modules(modules)[::-1]])}",
        ]
        quiet = subprocess.DEVNULL
        with suppress(OSError):
            helper = subprocess.Popen(
                line, stdout=quiet, stderr=quiet, env=os.environ | {_IS_HELPER: ""}
            )
            stack.callback(helper.wait)
            stack.callback(helper.kill)
