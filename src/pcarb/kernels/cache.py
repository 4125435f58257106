"""A kernel's machine code on disk: one file, which is used only if it is whole.

This stands in for numba's own cache, which misses edits to a helper in another file, trusts a
damaged file, and loads the whole compiler even when there is nothing to compile.
"""

import fcntl
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

import numba
from llvmlite.binding import parse_assembly
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from pcarb.kernels.folders import cache_folders
from pcarb.kernels.parallel_compile import start_helper
from pcarb.kernels.sources import source_hash

_DIGEST_BYTES = hashlib.sha256().digest_size


def load_or_compile(
    function: Callable[..., Any], signature: tuple[Any, ...], options: dict[str, Any]
) -> Any:
    """Other processes wait while one compiles it."""
    dispatcher = _Kernel(function, targetoptions={"nopython": True, **options})
    stored = dispatcher._cache = _StoredKernel(function)
    with ExitStack() as stack:
        if not stored.read():
            _announce()
            start_helper()
            stack.enter_context(_locked(stored.name))
            stored.read()
        # NUMBA_DISABLE_JIT is for the user's own code. Ours is wrong with Python's numbers.
        stack.callback(setattr, numba.config, "DISABLE_JIT", numba.config.DISABLE_JIT)
        numba.config.DISABLE_JIT = False
        dispatcher.compile(signature)
    dispatcher.disable_compile()
    return dispatcher


class _Kernel(CPUDispatcher):
    """A compiled function that Python can call, and another kernel cannot."""

    @property
    def _numba_type_(self) -> NoReturn:
        raise TypeError("a stored kernel cannot be linked into another; make it a helper")


class _StoredKernel(NullCache):
    """One kernel's file, behind the interface of numba's cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = source_hash(Path(function.__code__.co_filename))
        # Other code, or another kind of machine, has other files: none is replaced while in use.
        self.name = f"{function.__module__}.{function.__name__}-{source}-{_platform()}"
        self.payload = b""

    def read(self) -> bool:
        for folder in cache_folders():
            with suppress(OSError):
                content = (folder / f"{self.name}.nbc").read_bytes()
                if hashlib.sha256(content[_DIGEST_BYTES:]).digest() == content[:_DIGEST_BYTES]:
                    self.payload = content[_DIGEST_BYTES:]
                    return True
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        payload, self.payload = self.payload, b""
        if not payload:
            return None
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            raise TypeError(f"{self.name} holds an address, which is void in another process")
        payload = dumps(_only_to_run(compiled))
        content = hashlib.sha256(payload).digest() + payload
        files = (folder / f"{self.name}.nbc" for folder in cache_folders(to_write=True))
        if not any(_write(file, content) for file in files):
            _say_once("pcarb: there is no room to keep the kernels, so each start compiles them")


def _only_to_run(compiled: Any) -> tuple[Any, ...]:
    """Without the code in LLVM's own form, which only linking needs and which is slow to load."""
    (name, kind, (machine_code, _)), description, *rest = compiled._reduce()
    entries = description.llvm_func_name, description.llvm_cpython_wrapper_name
    names = parse_assembly("".join(f'define void @"{entry}"() {{ ret void }}' for entry in entries))
    return (name, kind, (machine_code, names.as_bitcode())), description, *rest


def _write(file: Path, content: bytes) -> bool:
    with suppress(OSError), tempfile.TemporaryDirectory(dir=file.parent) as scratch:
        Path(scratch, file.name).write_bytes(content)
        Path(scratch, file.name).replace(file)
        return True
    return False


@cache
def _platform() -> str:
    """All beside the source that decides the machine code, the CPU among it."""
    target = cpu_target.target_context.codegen().magic_tuple()
    facts = target, numba.__version__, sys.implementation.cache_tag, numba.config.BOUNDSCHECK
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _announce() -> None:
    kept = next((f" (they are kept in {folder})" for folder in cache_folders(to_write=True)), "")
    _say_once(f"pcarb: compiling kernels, once, which takes up to a minute and is not timed{kept}")


@cache
def _say_once(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


@contextmanager
def _locked(name: str) -> Iterator[None]:
    """Only saves work. Some cluster file systems have no locks, and a full one takes no file."""
    with ExitStack() as stack:
        with suppress(OSError, StopIteration):
            lock = next(cache_folders(to_write=True)) / f"{name}.{os.getuid()}.lock"
            fcntl.flock(stack.enter_context(lock.open("w")), fcntl.LOCK_EX)
        yield
