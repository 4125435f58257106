"""Write a formulation for another solver."""

import json
import math
import sys
import textwrap
import time
import traceback
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pcarb.formats.text import errors_naming, write_text
from pcarb.graphs.graph import Graph, build_graph
from pcarb.problem.errors import InputError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.spanning import SpanningForm
from pcarb.run import Run, Stop
from pcarb.runner.registry import Model
from pcarb.runner.scale import CostScale
from pcarb.runner.settings import Settings
from pcarb.scip.driver import build_formulation, solve_built
from pcarb.scip.formulation import Formulation
from pcarb.scip.model_file import COMMENT_MARKS, PortableRow, model_text, portable_rows
from pcarb.scip.native import SparseRow


@dataclass(frozen=True)
class Export:
    """What `export` wrote to `path`: how many `variables`, `rows` and `separated_rows`.

    If `complete`, no lazy row is missing, so the file's integer optimum is the problem's.
    """

    path: Path
    variables: int
    rows: int
    separated_rows: int
    complete: bool

    @property
    def note(self) -> str:
        """In a sentence or two, what another solver can do with the file."""
        if self.complete:
            return "The model has no lazy rows, so the file is all of it."
        return (
            "LAZY ROWS ARE MISSING. The file has only those that the level lp separates, so its LP "
            "relaxation has that level's value. Its integer optimum is only a lower bound: it may "
            "have a cycle or break a precedence."
        )


def export_model(instance: Instance, model: Model, settings: Settings, path: Path) -> Export:
    kind = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    with errors_naming(path):
        if kind not in COMMENT_MARKS:
            raise InputError("the name must end in .lp or .mps, with or without .gz")
    if model.build is None:
        raise InputError(f"{model.name!r} is a method, not a formulation: it has no rows to write")
    model.require_accepts(settings)
    instance = SpanningForm(instance, model.problem).instance
    scale = CostScale(instance, build_graph(instance), model.problem, for_scip=True)
    if np.count_nonzero(np.diff(scale.graph.start)) < instance.size - 1 or instance.size == 1:
        raise InputError("there is no model to write: some vertex has no arc to enter it by")
    deadline = time.monotonic() + (settings.time_limit or math.inf)
    users = Run(instance, model.problem, False, settings.relaxation, settings.seed, deadline)
    users.memory_limit, users.options = settings.memory_limit, {**model.options, **settings.options}
    users.plain_scip = True  # the file has the rows as the model states them
    users.graph = scale.graph._replace(
        cost=instance.costs_between(scale.graph.tail, scale.graph.head)
    )
    try:
        with redirect_stdout(sys.stderr):
            written = build_formulation(users, model.build)
            separators = written.separators.own
            # Rows on x alone hold in any unit, so they are found in the one that suits SCIP.
            if not all(own.on_arcs for own in separators):
                rows = _separated(users, users.graph, model)
            else:
                scaled = replace(users, instance=scale.instance)
                rows = _separated(scaled, scale.graph, model) if separators else []
    except Stop as stop:
        cause = stop.message or f"the {stop.status.replace('_', ' ')} was reached"
        raise InputError(f"nothing is written: {cause}") from None
    except (InputError, SolverError, MemoryError):
        raise
    except Exception:
        raise SolverError(f"the model {model.name!r} failed:\n{traceback.format_exc()}") from None
    scip = written.scip
    complete = not any(own.lazy for own in separators)
    export = Export(path, scip.getNVars(), scip.getNConss() + len(rows), len(rows), complete)
    write_text(path, model_text(written, rows, kind, _remarks(written, model, export)))
    return export


def _separated(run: Run, graph: Graph, model: Model) -> list[PortableRow]:
    assert model.build
    run = replace(run, relaxation="lp")
    run.graph = graph
    formulation = build_formulation(run, model.build)
    rows: list[SparseRow] = []
    try:
        solve_built(formulation, rows.append)
    except Stop as stop:
        # Such a value is too inexact to report as a bound, but the rows hold.
        if stop.status != "solver_failed":
            raise
    return portable_rows(formulation, rows)


def _remarks(formulation: Formulation, model: Model, export: Export) -> Iterator[str]:
    instance = formulation.run.instance

    def quoted(name: object) -> str:
        return json.dumps(str(name)[:80])

    yield f"The model {quoted(model.name)} for {model.problem} on {quoted(instance.name)}."
    yield from textwrap.wrap(export.note, 90)
    yield f"x_i_j is 1 if vertex i is the parent of vertex j. The root is {instance.root}."
    if instance.names != tuple(range(instance.size)):
        yield from (f"vertex {k}: {quoted(name)}" for k, name in enumerate(instance.names))
