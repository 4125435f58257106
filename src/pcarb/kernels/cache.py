"""Where compiled kernels are kept, and making sure that only one process compiles each."""

import atexit
import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
from numba.core import event

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(rb"^from pcarb\.([\w.]+) import", re.MULTILINE)
_BESIDE: list[str] = []
_HELPER = "PCARB_COMPILING_BESIDE"


class Locator:
    """In place of numba's own, which misses edits to a helper in another file."""

    def __init__(self, module: str, file: str) -> None:
        self.module, self._py_file = module, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function.__module__, file)

    def ensure_cache_path(self) -> None:
        cache_folder().mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return _stamp(Path(self._py_file))

    def get_disambiguator(self) -> str:
        # Other code or another numba gets other files, so none is replaced while it is read.
        return f"{self.module}-{self.get_source_stamp()}-{numba.__version__}"


class _NotCachedError(Exception):
    pass


class _RefuseToCompile(event.Listener):
    def on_start(self, started: Any) -> None:
        raise _NotCachedError

    def on_end(self, ended: Any) -> None:
        pass


def compile_beside(*modules: str) -> None:
    """If a kernel now proves not to be cached, a second process compiles these modules meanwhile.

    They must be about to be imported anyway, which then waits for that process.
    """
    _BESIDE.extend(modules)


def load_or_compile(name: str, make: Callable[[], Any]) -> Any:
    """`make` decorates a function with `cache=True`. Others wait while one process compiles it."""
    theirs = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        with suppress(_NotCachedError), event.install_listener("numba:compile", _RefuseToCompile()):
            return make()
        _announce()
        _start_helper()
        with _locked(name):
            return make()
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = theirs


@cache
def cache_folder() -> Path:
    """The first of these places that can be written to."""
    own = f"pcarb-{hashlib.sha256(bytes(_PACKAGE)).hexdigest()[:12]}"
    places = [
        *([Path(numba.config.CACHE_DIR, own)] if numba.config.CACHE_DIR else []),
        _PACKAGE / "__pycache__" / "kernels",
        Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), own),  # noqa: PTH111
        Path(tempfile.gettempdir(), f"{own}-{os.getuid()}"),
    ]
    for place in places:
        with suppress(OSError):
            place.mkdir(mode=0o700 if place == places[-1] else 0o777, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place).close()
            # Kernels are code, and anyone may have made a folder of this name in /tmp.
            if place != places[-1] or place.lstat().st_uid == os.getuid():
                return place
    private = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return Path(private)


@cache
def _announce() -> None:
    print(
        "pcarb: compiling kernels, once, which takes up to a minute and is not timed "
        f"(they are kept in {cache_folder()})",
        file=sys.stderr,
        flush=True,
    )


def _start_helper() -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1
    if _BESIDE and cores > 1 and _HELPER not in os.environ:
        line = [sys.executable, "-c", f"import {', '.join(_BESIDE)}"]
        quiet = subprocess.DEVNULL
        with suppress(OSError):
            helper = subprocess.Popen(
                line, stdout=quiet, stderr=quiet, env=os.environ | {_HELPER: ""}
            )
            atexit.register(helper.wait)
            atexit.register(helper.kill)
    _BESIDE.clear()


@contextmanager
def _locked(name: str) -> Iterator[None]:
    with (cache_folder() / f"{name}.{os.getuid()}.lock").open("w") as file:
        with suppress(OSError):  # some cluster file systems have no locks
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


@cache
def _stamp(file: Path) -> str:
    """A hash of the file, and of all compiled code that it imports."""
    source = file.read_bytes()
    digest = hashlib.sha256(source)
    for module in _IMPORT.findall(source):
        imported = _PACKAGE.joinpath(*module.decode().split(".")).with_suffix(".py")
        if imported.stem == "jit" or b"pcarb.kernels.jit" in imported.read_bytes():
            digest.update(_stamp(imported).encode())
    return digest.hexdigest()[:16]
