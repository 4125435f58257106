"""What the two CP-SAT models share: a tree that keeps the precedences, and the solve."""

from collections.abc import Sequence
from threading import Lock
from typing import Any

import numpy as np

from pcarb.graphs.graph import parents
from pcarb.kernels.jit import Ints
from pcarb.problem.errors import InputError, SolverError
from pcarb.run import Run, Stop

try:
    from ortools.sat.python import cp_model
except ImportError:
    raise InputError(
        "the CP-SAT models need OR-Tools: install pcarb's extra with pip install '.[cpsat]' "
        "in its checkout, or run pip install ortools"
    ) from None

_MB_PER_CLAUSE = 0.0003
# How often to look past a tree whose rounded cost is too low to prove it the best.
_MOST_NEAR_TIES = 40


class TreeModel:
    """A CP-SAT model of a tree, in which `x` has a Boolean for each arc.

    CP-SAT needs whole costs. They are the run's times `grid`, rounded down, so its bound is valid.
    """

    def __init__(self, run: Run, grid: float) -> None:
        self.run, graph = run, run.graph
        self.model: Any = cp_model.CpModel()
        self.grid = grid
        self.cost: Ints = np.floor(np.minimum(graph.cost * self.grid, 2.0**50)).astype(np.int64)
        self.x: list[Any] = []

    def add_tree(self, watched: Ints) -> None:
        """No path of `watched` arcs may close a cycle, or lead from a vertex to its predecessor."""
        graph, model, sets = self.run.graph, self.model, self.run.instance.successors
        ancestors = np.intersect1d(sets.ends(graph.root)[1], graph.tail[watched]).tolist()
        self.run.require_memory(len(ancestors) * len(watched) * _MB_PER_CLAUSE)
        x = self.x = [model.new_bool_var("") for _ in graph.cost]
        for j in range(graph.size):
            if j != graph.root:
                model.add_exactly_one(x[graph.start[j] : graph.start[j + 1]])
        arcs = list(
            zip(
                watched.tolist(),
                graph.tail[watched].tolist(),
                graph.head[watched].tolist(),
                strict=True,
            )
        )
        depth = [
            model.new_int_var(0, 0 if j == graph.root else graph.size - 1, "")
            for j in range(graph.size)
        ]
        for arc, i, j in arcs:
            self.run.check_time()
            model.add(depth[j] >= depth[i] + 1).only_enforce_if(x[arc])
        between = {
            (i, j): arc
            for arc, (i, j) in enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
        }
        for (i, j), arc in between.items():
            if i < j and (j, i) in between:
                model.add_at_most_one([x[arc], x[between[j, i]]])
        for t in ancestors:
            self.run.check_time()
            self._keep_above(t, sets.predecessors(t), arcs)

    def _keep_above(self, t: int, predecessors: Ints, arcs: Sequence[tuple[int, int, int]]) -> None:
        """Being below t passes down every chosen arc, and never reaches a predecessor of t."""
        graph, model = self.run.graph, self.model
        barred = np.isin(np.arange(graph.size), predecessors).tolist()
        below = [model.new_bool_var("") for _ in range(graph.size)]
        model.add_bool_or([below[t]])
        for arc, i, j in arcs:
            if i != graph.root and j != t and not barred[i]:
                model.add_bool_or([~below[i], ~self.x[arc]] + ([] if barred[j] else [below[j]]))

    def arc_cost(self) -> Any:
        return cp_model.LinearExpr.weighted_sum(self.x, self.cost.tolist())

    def minimise(self, objective: Any) -> None:
        """Solve with the run's threads and options."""
        self.model.minimize(objective)
        if start := self.run.solution:
            graph = self.run.graph
            used = (np.array(start.parent)[graph.head] == graph.tail).tolist()
            for variable, value in zip(self.x, used, strict=True):
                self.model.add_hint(variable, value)
        for _ in range(_MOST_NEAR_TIES):
            solver = self._solve()
            if self.run.closed:
                return
            self.model.add_bool_or([~arc for arc in self.x if solver.boolean_value(arc)])
        raise Stop("feasible", "the costs span more digits than this model can tell apart")

    def _solve(self) -> Any:
        run, model, grid = self.run, self.model, self.grid
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = run.threads
        solver.parameters.random_seed = run.seed
        solver.parameters.log_search_progress = run.verbose
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_time_in_seconds = max(run.seconds_left(), 0.0)
        solver.parameters.linearization_level = run.options["linearization_level"]
        solver.parameters.optimize_with_core = run.options["optimize_with_core"]
        solver.parameters.cp_model_presolve = run.options["presolve"]

        reporting = Lock()  # each of its threads calls back

        def prove(bound: float) -> None:
            with reporting:
                run.prove(min(bound / grid, run.objective))
            if run.seconds_left() <= 0:
                solver.stop_search()

        solver.best_bound_callback = prove
        status = solver.solve(model, _TreeReporter(run, self.x, reporting))
        run.nodes += solver.num_branches
        if status == cp_model.MODEL_INVALID:
            raise SolverError(f"CP-SAT refuses the model: {model.validate()}")
        bound = np.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound / grid
        run.prove(min(bound, run.objective))
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise Stop("time_limit")
        return solver


class _TreeReporter(cp_model.CpSolverSolutionCallback):
    """Offers each of CP-SAT's solutions to the run."""

    def __init__(self, run: Run, x: Sequence[Any], reporting: Lock) -> None:
        super().__init__()
        self.run, self.x, self.reporting = run, x, reporting

    def on_solution_callback(self) -> None:
        chosen = np.flatnonzero([self.boolean_value(variable) for variable in self.x])
        with self.reporting:
            self.run.offer(parents(self.run.graph, chosen))
        if self.run.seconds_left() <= 0:
            self.stop_search()
