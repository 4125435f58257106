"""A compact CP-SAT model for PCMCA, as a peer: parents, depths and propagated ancestors."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pcarb.graphs.graph import pair_sources, parents
from pcarb.graphs.jit import Ints
from pcarb.problem.errors import InputError, SolverError
from pcarb.run import Run, Stop

try:
    from ortools.sat.python import cp_model
except ImportError:
    raise InputError(
        "the model 'cpsat' needs OR-Tools: install pcarb's extra with pip install '.[cpsat]' "
        "in its checkout, or run pip install ortools"
    ) from None

PROBLEM = "pcmca"
# The best of the eight settings tried; see docs/ascent.md.
OPTIONS = {"linearization_level": 2, "optimize_with_core": False, "presolve": True}

_MB_PER_CLAUSE = 0.0003
# CP-SAT takes whole costs only. Others are rounded down on this grid, so its bound stays valid.
_GRID = 2.0**20


def solve(run: Run) -> None:
    graph = run.graph
    model = cp_model.CpModel()
    sources = pair_sources(graph)
    ancestors = np.intersect1d(graph.after[sources != graph.root], graph.tail).tolist()
    run.require_memory(len(ancestors) * len(graph.cost) * _MB_PER_CLAUSE)
    x = [model.new_bool_var("") for _ in graph.cost]
    _add_tree(run, model, x)
    for t in ancestors:
        run.check_time()
        _keep_predecessors_above(run, model, x, t, sources[graph.after == t])
    grid = 1.0 if run.whole_costs else _GRID
    weights = np.floor(graph.cost * grid).astype(np.int64).tolist()
    model.minimize(cp_model.LinearExpr.weighted_sum(x, weights))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = run.seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = max(run.seconds_left(), 0.0)
    solver.parameters.linearization_level = run.options["linearization_level"]
    solver.parameters.optimize_with_core = run.options["optimize_with_core"]
    solver.parameters.cp_model_presolve = run.options["presolve"]
    solver.best_bound_callback = lambda bound: run.prove(min(bound / grid, run.objective))
    status = solver.solve(model, _TreeReporter(run, x))
    run.nodes = solver.num_branches
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refuses the model: {model.validate()}")
    run.prove(np.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound / grid)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise Stop("time_limit")


def _add_tree(run: Run, model: Any, x: Sequence[Any]) -> None:
    graph = run.graph
    depth = [model.new_int_var(0, graph.size - 1, "") for _ in range(graph.size)]
    model.add(depth[graph.root] == 0)
    arc_between = {}
    for j in range(graph.size):
        run.check_time()
        entering = range(graph.start[j], graph.start[j + 1])
        if j != graph.root:
            model.add_exactly_one(x[arc] for arc in entering)
        for arc in entering:
            i = int(graph.tail[arc])
            model.add(depth[j] >= depth[i] + 1).only_enforce_if(x[arc])
            arc_between[i, j] = x[arc]
            if (j, i) in arc_between:
                model.add_at_most_one([x[arc], arc_between[j, i]])


def _keep_predecessors_above(
    run: Run, model: Any, x: Sequence[Any], t: int, predecessors: Ints
) -> None:
    """Being below t passes down every chosen arc, and never reaches a predecessor of t."""
    graph = run.graph
    barred = np.isin(np.arange(graph.size), predecessors).tolist()
    below = [model.new_bool_var("") for _ in range(graph.size)]
    model.add_bool_or([below[t]])
    for arc, (i, j) in enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True)):
        if i != graph.root and j != t and not barred[i]:
            model.add_bool_or([~below[i], ~x[arc]] + ([] if barred[j] else [below[j]]))


class _TreeReporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, run: Run, x: Sequence[Any]) -> None:
        super().__init__()
        self.run, self.x = run, x

    def on_solution_callback(self) -> None:
        chosen = np.flatnonzero([self.boolean_value(variable) for variable in self.x])
        self.run.offer(parents(self.run.graph, chosen))
