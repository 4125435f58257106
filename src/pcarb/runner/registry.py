"""Find a model by its name: built in, in the study's models/ folder, or at an entry point."""

import importlib
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from pcarb import models
from pcarb.kernels.parallel_compile import importing
from pcarb.problem.errors import InputError, unknown
from pcarb.problem.solution import PCMCA, PCMCA_WT, PROBLEMS, RELAXATIONS
from pcarb.runner.settings import Heuristic, Settings

STUDY_FOLDER = Path("models")
ENTRY_POINT_GROUP = "pcarb.models"

_BUILT_IN = [file.stem for file in sorted(Path(models.__file__).parent.glob("[!_]*.py"))]
_BEST_FIRST = {PCMCA: ("ascent",), PCMCA_WT: ("cycle", "da")}
# Tells a model from a helper module beside it, without running either.
_DECLARES_PROBLEM = re.compile(rb"^PROBLEM\b|^from .* import .*\bPROBLEM\b", re.MULTILINE)


@dataclass(frozen=True)
class Model:
    """A model's module, validated. It has `build` for SCIP or `solve` for a method of its own."""

    name: str
    file: Path
    summary: str
    problem: str
    relaxations: tuple[str, ...]
    options: Mapping[str, Any]
    build: Callable[..., None] | None
    solve: Callable[..., None] | None
    depends_on: tuple[Path, ...] = ()

    def files(self, settings: Settings) -> list[Path]:
        """Its own, those that it depends on, and those of the heuristic that it starts from."""
        start = settings.start
        others = find_model(start.model).files(Settings()) if isinstance(start, Heuristic) else []
        return [self.file, *self.depends_on, *others]

    def is_on_scip(self, settings: Settings) -> bool:
        """Whether it is a formulation, or starts from one."""
        start = settings.start
        return bool(self.build or (isinstance(start, Heuristic) and find_model(start.model).build))

    def most_threads(self, wanted: int) -> int:
        """SCIP's search, with a constraint handler in Python, has no use for a second."""
        return 1 if self.build else wanted

    def require_accepts(self, settings: Settings) -> None:
        if settings.relaxation not in self.relaxations:
            raise InputError(
                f"the model {self.name!r} has no level {settings.relaxation!r}, "
                f"only {', '.join(self.relaxations)}"
            )
        for option in settings.options:
            if option not in self.options:
                raise unknown(f"option of {self.name!r}:", option, self.options or ["none"])
        if isinstance(settings.start, Heuristic):
            find_model(settings.start.model).require_accepts(
                Settings(options=settings.start.options)
            )
        if settings.scip_parameters and self.build is None:
            raise InputError(f"the model {self.name!r} takes no SCIP parameters")
        if settings.plain_scip and self.build is None:
            raise InputError(f"the model {self.name!r} is no formulation, so it has no plain SCIP")
        if settings.scip_statistics_file and self.build is None:
            raise InputError(
                f"the model {self.name!r} is no formulation, so SCIP has no statistics"
            )
        if settings.scip_parameters:
            from pcarb.scip.parameters import require_valid

            require_valid(settings.scip_parameters)


def model_names() -> list[str]:
    return list(_sources())


def find_model(name: str) -> Model:
    sources = _sources()
    if name not in sources:
        if (STUDY_FOLDER / f"{name}.py").is_file():
            raise InputError(f"{STUDY_FOLDER / name}.py is no model: it does not set PROBLEM")
        raise unknown("model", name, sources)
    source, *others = sources[name]
    if others:
        raise InputError(f"two models are named {name!r}: {source} and {others[0]}")
    try:
        with redirect_stdout(sys.stderr), importing(str(source)):
            module = _load(source) if isinstance(source, Path) else importlib.import_module(source)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{source} fails to load: {type(error).__name__}: {error}") from error
    return _validate(name, module)


def choose_model(name: str | None, problem: str | None, relaxation: str) -> Model:
    """The named model, or else our best for the problem that has this level."""
    if problem is not None and problem not in PROBLEMS:
        raise unknown("problem", problem, PROBLEMS)
    if name is None:
        candidates = map(find_model, _BEST_FIRST[problem or PCMCA])
        return next(model for model in candidates if relaxation in model.relaxations)
    model = find_model(name)
    if problem not in (None, model.problem):
        raise InputError(f"the model {name!r} solves {model.problem}, not {problem}")
    return model


def _sources() -> dict[str, list[str | Path]]:
    sources: dict[str, list[str | Path]] = {
        name: [f"{models.__name__}.{name}"] for name in _BUILT_IN
    }
    for file in sorted(STUDY_FOLDER.glob("[!_.]*.py")):
        if _DECLARES_PROBLEM.search(file.read_bytes()):
            sources.setdefault(file.stem, []).append(file)
    folders = filter(os.path.exists, (path or "." for path in sys.path))
    for point in _installed_models(tuple((own, Path(own).stat().st_mtime_ns) for own in folders)):
        sources.setdefault(point.name, []).append(point.module)
    return sources


@lru_cache(maxsize=1)
def _installed_models(folders: tuple[tuple[str, int], ...]) -> EntryPoints:
    """This takes longer than a small solve, so it is repeated only if `folders` have changed."""
    return entry_points(group=ENTRY_POINT_GROUP)


def _load(file: Path) -> ModuleType:
    file = file.resolve()
    # Last on the path, so that the model finds its helpers and shadows no library.
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    module = ModuleType(f"pcarb_study_model_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    # Compiled afresh: cached bytecode misses an edit of equal length within one second.
    exec(compile(file.read_bytes(), file, "exec"), module.__dict__)
    return module


def _validate(name: str, module: ModuleType) -> Model:
    file = Path(str(module.__file__))
    problem = getattr(module, "PROBLEM", None)
    if problem not in PROBLEMS:
        raise InputError(f"{file}: PROBLEM must be one of {', '.join(PROBLEMS)}, not {problem!r}")
    build, solve = getattr(module, "build", None), getattr(module, "solve", None)
    if (build is None) == (solve is None):
        raise InputError(f"{file}: a model defines either build(model) or solve(run)")
    relaxations = tuple(getattr(module, "RELAXATIONS", RELAXATIONS if build else ("ip",)))
    if not relaxations or not set(relaxations) <= set(RELAXATIONS):
        raise InputError(f"{file}: RELAXATIONS must list some of {', '.join(RELAXATIONS)}")
    summary = (module.__doc__ or "").strip().partition("\n")[0]
    options = getattr(module, "OPTIONS", {})
    needed = tuple(_dependencies(file, getattr(module, "DEPENDS_ON", ())))
    return Model(name, file, summary, problem, relaxations, options, build, solve, needed)


def _dependencies(model: Path, names: Any) -> Iterator[Path]:
    """Each is a file or a folder, from the model's own folder, or a program on the path."""
    for name in [names] if isinstance(names, str | Path) else names:
        if not isinstance(name, str | Path):
            raise InputError(f"{model}: DEPENDS_ON lists files, not {name!r}")
        path = model.parent / Path(name).expanduser()
        path = path if path.exists() else Path(shutil.which(name) or path)
        if not path.exists():
            raise InputError(f"{model}: DEPENDS_ON names {str(name)!r}, which does not exist")
        inside = (file for file in path.rglob("*") if "__pycache__" not in file.parts)
        yield from sorted(filter(Path.is_file, inside)) if path.is_dir() else [path]
