"""Run a model in this process."""

import math
import time
from collections.abc import Callable

import numpy as np

from pcarb.problem.errors import CheckError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution
from pcarb.run import Run, Stop
from pcarb.runner.outcome import Outcome
from pcarb.runner.registry import Model
from pcarb.runner.scale import Scale, choose_scale
from pcarb.runner.settings import Settings
from pcarb.scip.driver import solve_formulation


def execute(
    instance: Instance,
    model: Model,
    settings: Settings,
    report: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """Call `report` at each improvement and with the final outcome, which is returned too.

    The limits hold only as far as the model watches them; `supervise` enforces them.
    """
    started = time.monotonic()
    scale = choose_scale(instance)

    def snapshot(status: str | None = None, message: str | None = None) -> Outcome:
        solution = run.solution and _unscale(run.solution, scale)
        seconds = time.monotonic() - started
        bound = scale.undo(run.bound)
        return Outcome(status, message, solution, bound, run.closed, run.nodes, run.cuts, seconds)

    run = Run(
        scale.apply(instance),
        model.problem,
        scale.whole,
        settings.relaxation,
        settings.seed,
        started + (settings.time_limit or math.inf),
        settings.memory_limit,
        {**model.options, **settings.options},
        settings.scip_parameters,
        lambda run: report(snapshot()),
    )
    try:
        _run_model(run, model)
        outcome = snapshot(_status_at_end(run))
    except Stop as stop:
        outcome = snapshot(stop.status, stop.message)
    except MemoryError:
        outcome = snapshot("memory_limit")
    except CheckError as error:
        raise SolverError(f"the model's tree fails the checker: {error}") from None
    report(outcome)
    return outcome


def _run_model(run: Run, model: Model) -> None:
    if np.count_nonzero(np.diff(run.graph.start)) < run.graph.size - 1:
        run.prove(math.inf)  # some vertex has no arc to enter it by
    elif run.graph.size == 1:
        run.prove(run.offer([-1]))
    elif model.build:
        solve_formulation(run, model.build)
    elif model.solve:
        model.solve(run)


def _status_at_end(run: Run) -> str:
    """The status of a model that returned by itself, unless it closed its gap."""
    if run.relaxation != "ip":
        return "optimal" if run.relaxation == "lp" else "root_solved"
    return "feasible" if run.solution else "no_tree"


def _unscale(solution: Solution, scale: Scale) -> Solution:
    if scale.multiplier == scale.divisor:
        return solution
    times = solution.entry_time and tuple(map(scale.undo, solution.entry_time))
    return Solution(solution.parent, scale.undo(solution.objective), times)
