"""Hashes of code, since Snakemake does not see edits to what a job imports."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# What turns any instance file and any model into a record.
_ALWAYS = (_PACKAGE / "formats" / "instance_file.py", _PACKAGE / "runner" / "recording.py")
# A new version number alone changes no result, and the top module only forwards names.
_NEVER = (_PACKAGE / "version.py", _PACKAGE / "__init__.py")


def model_fingerprint(model_file: Path) -> str:
    """Covers the model, and all that it or the solving imports from pcarb or from beside it."""
    return _fingerprint([model_file.resolve(), *_ALWAYS])


def report_fingerprint() -> str:
    reports = sorted((_PACKAGE / "reports").glob("*.py"))
    return _fingerprint([*reports, _PACKAGE / "study" / "collect.py"])


def _fingerprint(files: Iterable[Path]) -> str:
    seen = set(_NEVER)
    digests, waiting = [], list(files)
    while waiting:
        file = waiting.pop()
        if file not in seen:
            seen.add(file)
            source = file.read_bytes()
            digests.append(hashlib.sha256(source).digest())
            waiting.extend(_imported_files(file, source))
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()


@cache
def _imported_files(file: Path, source: bytes) -> list[Path]:
    top = file.parent
    while (top / "__init__.py").exists():
        top = top.parent
    found = []
    for level, parts in _imports(source):
        if level:
            roots = [file.parents[level - 1]]
        elif parts[0] == _PACKAGE.name:
            roots = [_PACKAGE.parent]
        elif top.name in ("site-packages", "dist-packages") or file.is_relative_to(_PACKAGE):
            # An installed package's neighbours are libraries, not its helpers.
            roots = [top] if file.is_relative_to(top / parts[0]) else []
        else:
            roots = [top, top.parent, file.parent]
        for root in roots:
            for depth in range(1, len(parts) + 1):
                module = root.joinpath(*parts[:depth])
                found += [module.with_suffix(".py"), module / "__init__.py"]
    return [candidate for candidate in found if candidate.is_file()]


def _imports(source: bytes) -> Iterator[tuple[int, list[str]]]:
    """The relative level and the dotted name of everything that could be an imported module."""
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return  # the job that imports it will say so
    # Imports are statements, so the far more numerous expressions need no visit.
    nodes: list[ast.AST] = [tree]
    for node in nodes:
        for block in ("body", "orelse", "finalbody", "handlers", "cases"):
            nodes += getattr(node, block, ())
        if isinstance(node, ast.Import):
            yield from ((0, alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = node.module.split(".") if node.module else []
            yield from ((node.level, [*package, alias.name]) for alias in node.names)
