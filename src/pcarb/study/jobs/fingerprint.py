"""Hashes of code, since Snakemake does not see edits to what a job imports."""

import ast
import hashlib
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

from pcarb.bundled_files import INSTANCES, WORKFLOW
from pcarb.runner.machine import scip_version

_PACKAGE = Path(__file__).resolve().parents[2]
_READERS, _RUNNER = _PACKAGE / "formats/reading/instance_file.py", _PACKAGE / "runner/recording.py"
_ENGINE = _PACKAGE / "modelling.py", _PACKAGE / "scip/driver.py"
# A new version number alone changes no result, and the top module only forwards names.
_NEVER = (_PACKAGE / "version.py", _PACKAGE / "__init__.py")
# Libraries whose version can change a result.
_SOLVERS = ("pyscipopt", "ortools", "highspy", "gurobipy", "cplex", "xpress")


class CodeHashes(NamedTuple):
    """Hashes of a model with what only it imports, of the code that runs it, and of the readers.

    `solver` has the versions of the solvers that it uses.
    """

    model: str
    pcarb: str
    readers: str
    solver: str


class ModelFingerprints:
    """Hashes the code of models, and reads what they have in common only once."""

    def __init__(self) -> None:
        self._code_of = cache(_code_only)
        self._running = cache(_running_files)
        self._readers = _hash(map(self._code_of, _import_closure([_READERS])))

    def of(self, *model_files: Path, on_scip: bool) -> CodeHashes:
        """Of a model, the files that it depends on, and any heuristic that it starts from.

        Only a model that runs `on_scip` depends on the engine. None depends on the readers but
        through its instance, unless it imports them itself.
        """
        running = self._running(on_scip)
        models = [file.resolve() for file in model_files]
        files = _import_closure(models, known={*running, *_ENGINE}) - running - {*_ENGINE}
        is_ours = all(file.is_relative_to(_PACKAGE) for file in models)
        own = (
            files
            if is_ours
            else {file for file in files if _PACKAGE not in file.parents or file in models}
        )
        solvers = _libraries(files) | ({"pyscipopt"} if on_scip else set())
        versions = ", ".join(_solver_version(name) for name in _SOLVERS if name in solvers)
        model, pcarb = (_hash(map(self._code_of, part)) for part in (own, running | (files - own)))
        return CodeHashes(model, pcarb, self._readers, versions)


def _running_files(on_scip: bool) -> set[Path]:
    unread = ("formats", *(() if on_scip else ("scip",)))
    return _import_closure([_RUNNER, *(_ENGINE if on_scip else ())], barred=unread)


def own_files(model_files: Iterable[Path]) -> set[Path]:
    """The models, and all that they import from beside them, but nothing of pcarb's."""
    return _import_closure((file.resolve() for file in model_files), with_pcarb=False)


def imported_libraries(model_files: Iterable[Path]) -> set[str]:
    """The top modules that the models import, also by way of their helpers or of pcarb."""
    return _libraries(_import_closure(model_files, barred=("formats",)))


def _libraries(files: Iterable[Path]) -> set[str]:
    sources = (file.read_bytes() for file in files if file.suffix == ".py")
    imports = (own for source in sources for own in _parsed(source).imports)
    return {parts[0] for level, parts in imports if not level}


@cache
def _solver_version(library: str) -> str:
    try:
        own = f"{library} {version(library)}"
    except PackageNotFoundError:  # which the job that imports it will say
        return library
    return f"SCIP {scip_version()} with {own}" if library == "pyscipopt" else own


def package_fingerprint() -> str:
    return _hash(file.read_bytes() for file in _PACKAGE.rglob("*.py"))


def source_fingerprint(package: str, *model_files: Path) -> str:
    """A job's quick way to see that nothing has changed: all bytes, without parsing pcarb."""
    return _hash([package.encode(), *(file.read_bytes() for file in own_files(model_files))])


def report_fingerprint() -> str:
    """Covers the code of the reports, and the catalog and the published values that they show."""
    code = _import_closure(
        [*(_PACKAGE / "reports").rglob("*.py"), _PACKAGE / "study/collecting/collect.py"]
    )
    data = [INSTANCES / "catalog.csv", *(INSTANCES / "published").glob("*.csv")]
    data += [INSTANCES / "best" / "values.csv"]
    data += [WORKFLOW / "rules" / "report.smk", *(_PACKAGE / "reports").glob("page/report*.*")]
    return _hash([*map(_code_only, code), *(file.read_bytes() for file in data)])


def _hash(parts: Iterable[bytes]) -> str:
    digests = sorted(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def _import_closure(
    files: Iterable[Path],
    with_pcarb: bool = True,
    barred: Collection[str] = (),
    known: Collection[Path] = (),
) -> set[Path]:
    """Without pcarb's `barred` folders, and without following the imports of `known` files."""
    seen, waiting = set(), list(files)
    folders = tuple(f"{_PACKAGE / name}/" for name in (barred if with_pcarb else [""]))
    while waiting:
        file = waiting.pop()
        if file not in seen and file not in _NEVER and not str(file).startswith(folders):
            seen.add(file)
            if file.suffix == ".py" and file not in known:
                waiting.extend(_imported_files(file, file.read_bytes()))
    return seen


def _code_only(file: Path) -> bytes:
    return _parsed(file.read_bytes()).code if file.suffix == ".py" else file.read_bytes()


class _Module(NamedTuple):
    """What a run's key takes from one source file."""

    code: bytes  # less its comments, docstrings and layout
    imports: list[tuple[int, list[str]]]


@cache
def _parsed(source: bytes) -> _Module:
    try:
        tree = ast.parse(source)
    except SyntaxError:  # which the job that imports it will say
        return _Module(source, [])
    return _Module(_tree_text(tree).encode(), list(_each_import(tree)))


def _tree_text(node: object) -> str:
    # Not ast.dump, whose text changes between versions of Python.
    if isinstance(node, list):
        parts = [_tree_text(item) for item in node if not _is_inert(item)]
        return f"[{','.join(parts)}]" if parts else "None"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = ((name, _tree_text(value)) for name, value in ast.iter_fields(node))
    return f"{type(node).__name__}({','.join(f'{n}={v}' for n, v in fields if v != 'None')})"


def _is_inert(node: object) -> bool:
    return isinstance(node, ast.Pass) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


@cache
def _imported_files(file: Path, source: bytes) -> list[Path]:
    top = file.parent
    while (top / "__init__.py").exists():
        top = top.parent
    found = []
    for level, parts in _parsed(source).imports:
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
    return [candidate for candidate in dict.fromkeys(found) if candidate.is_file()]


def _each_import(tree: ast.AST) -> Iterator[tuple[int, list[str]]]:
    """The relative level and the dotted name of everything that could be an imported module."""
    # Imports are statements, so the far more numerous expressions need no visit.
    nodes = [tree]
    for node in nodes:
        for block in ("body", "orelse", "finalbody", "handlers", "cases"):
            nodes += getattr(node, block, ())
        if isinstance(node, ast.Import):
            yield from ((0, alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = node.module.split(".") if node.module else []
            yield from ((node.level, [*package, alias.name]) for alias in node.names)
