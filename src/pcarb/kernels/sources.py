"""Which of pcarb's files hold compiled code, found without importing them."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from pcarb.kernels.folders import PACKAGE

_IMPORT = re.compile(rb"^from (pcarb\.[\w.]+) import", re.MULTILINE)
_JIT = "pcarb.kernels.jit"


@cache
def source_hash(file: Path) -> str:
    """A hash of the file, and of all compiled code that it imports."""
    digest = hashlib.sha256(file.read_bytes())
    for module in _imports(file):
        if module == _JIT or _JIT in _imports(_file(module)):
            digest.update(source_hash(_file(module)).encode())
    return digest.hexdigest()[:16]


def kernel_modules(modules: Iterable[str]) -> list[str]:
    """Those with kernels that importing these reaches, in that order."""
    found: dict[str, None] = {}

    def visit(module: str) -> None:
        if module not in found and module.startswith("pcarb.") and _file(module).exists():
            for imported in _imports(_file(module)):
                visit(imported)
            found[module] = None

    for module in modules:
        visit(module)
    return [module for module in found if b"\n@kernel\n" in _file(module).read_bytes()]


def all_kernel_modules() -> list[str]:
    files = sorted(file.relative_to(PACKAGE.parent) for file in PACKAGE.rglob("*.py"))
    return kernel_modules(".".join(file.with_suffix("").parts) for file in files)


@cache
def _imports(file: Path) -> list[str]:
    return [module.decode() for module in _IMPORT.findall(file.read_bytes())]


def _file(module: str) -> Path:
    return PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
