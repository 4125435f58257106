"""Run a model in this process."""

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import numpy as np

from pcarb.graphs.graph import build_graph, has_tree
from pcarb.problem.errors import CheckError, InputError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Point, Run, Stop
from pcarb.runner.memory import out_of_memory
from pcarb.runner.orientations import OrientationSearch
from pcarb.runner.outcome import Outcome
from pcarb.runner.registry import Model, find_model
from pcarb.runner.scale import CostScale
from pcarb.runner.settings import Heuristic, Settings
from pcarb.runner.tracker import OutcomeTracker

# All that PySCIPOpt tells of it.
_LP_ERROR = "SCIP: error in LP solver!"
# A tree this many times cheaper than the dearest arc is worth a second run on a finer scale.
_NARROWER = 4
# The only statuses that a model can give itself. None of them claims anything.
_STOPS = ("time_limit", "memory_limit", "too_large", "solver_failed")


def load_kernels(model: Model, settings: Settings) -> None:
    """Those that running the model needs beside its own, so that no clock counts them."""
    import_module("numpy.ma")  # which numpy would import at the first call of `unique`
    if model.problem == PCMCA_WT:
        import_module("pcarb.graphs.timing")
    if settings.either_way:
        import_module("pcarb.graphs.greedy.with_times")
    if model.build:
        import_module("pcarb.scip.driver")
    if isinstance(settings.start, Heuristic):
        load_kernels(find_model(settings.start.model), Settings())


def execute(
    instance: Instance,
    model: Model,
    settings: Settings,
    report: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """Call `report` at each improvement and with the final outcome, which is returned too.

    The limits hold only as far as the model watches them; `supervise` enforces them.
    """
    load_kernels(model, settings)

    def solve(
        instance: Instance, settings: Settings, follow: Callable[[Outcome], object]
    ) -> Outcome:
        progress = OutcomeTracker(follow, settings.gap)
        try:
            _start(instance, model.problem, settings, progress)
            outcome = _run_until_settled(instance, model, settings, progress)
        except MemoryError:
            outcome = progress.ended("memory_limit", out_of_memory())
        except CheckError as error:
            raise SolverError(f"the model's tree fails the checker: {error}") from None
        follow(outcome)
        return outcome

    if not settings.either_way:
        return solve(instance, settings, report)
    outcome = OrientationSearch(instance, model.problem, settings, report).search(solve)
    report(outcome)
    return outcome


def _start(instance: Instance, problem: str, settings: Settings, progress: OutcomeTracker) -> None:
    start, seen = settings.start, None

    def take_tree(outcome: Outcome) -> None:
        nonlocal seen
        if outcome.solution and outcome.solution is not seen:
            seen = outcome.solution
            progress.start_from(instance, problem, seen.parent)

    if isinstance(start, Heuristic):
        own = Settings(
            time_limit=settings.time_limit and start.share * settings.time_limit,
            memory_limit=settings.memory_limit,
            seed=settings.seed,
            options=start.options,
            plain_scip=settings.plain_scip,
        )
        execute(instance, find_model(start.model), own, take_tree)
    elif start:
        progress.start_from(instance, problem, start)


def _run_until_settled(
    instance: Instance, model: Model, settings: Settings, progress: OutcomeTracker
) -> Outcome:
    """If the first scale proves too coarse for a proof, the tree found on it gives a finer one."""
    graph, integer = build_graph(instance), settings.relaxation == "ip"
    while True:
        earlier = progress.outcome
        scale = CostScale(
            instance,
            graph,
            model.problem,
            for_scip=model.build is not None,
            integer=integer,
            known=earlier.objective,
        )
        run = Run(
            scale.instance,
            model.problem,
            scale.whole,
            settings.relaxation,
            settings.seed,
            progress.started + (settings.time_limit or math.inf),
            settings.memory_limit,
            {**model.options, **settings.options},
            settings.scip_parameters,
            lambda run, scale=scale: progress.update(run, scale),  # type: ignore[misc]
            unit=scale.unit,
            nodes=earlier.nodes,
            cuts=earlier.cuts,
            verbose=settings.verbose,
            unscale=scale.undo,
            offered_threads=model.most_threads(settings.threads),
            plain_scip=settings.plain_scip,
            statistics=dict(earlier.statistics),
            scip_statistics_file=settings.scip_statistics_file,
            wants_point=settings.wants_point and not integer,
        )
        run.graph = scale.graph
        # A tree with an arc that the scale has dropped is dearer than a greedy one, and no help.
        if earlier.solution and has_tree(run.graph, earlier.solution.parent):
            run.offer(earlier.solution.parent)
        try:
            status, message = _run_model(run, model)
        finally:
            progress.update(run, scale)
        outcome = replace(progress.ended(status, message), point=_point_of(run))
        finer = not scale.narrow and _NARROWER * outcome.objective < scale.dearest
        gave_up = status in ("feasible", "solver_failed") and outcome.bound > -math.inf
        if run.closed or not (integer and finer and gave_up):
            progress.last_run = run
            return outcome


def _run_model(run: Run, model: Model) -> tuple[str, str | None]:
    """The status and its cause, unless the model closed its gap."""
    try:
        if np.count_nonzero(np.diff(run.graph.start)) < run.graph.size - 1:
            run.prove(math.inf)  # some vertex has no arc to enter it by
        elif run.graph.size == 1:
            run.prove(run.offer([-1]))
        elif model.build:
            from pcarb.scip.driver import solve_formulation

            solve_formulation(run, model.build)
        elif model.solve:
            model.solve(run)
    except Stop as stop:
        if stop.status in _STOPS:
            return stop.status, stop.message
        return _without_proof(run), stop.message
    except InputError as error:
        return "refused", str(error)
    except Exception as error:
        if str(error) != _LP_ERROR:
            raise
        return "solver_failed", "SCIP's LP solver gave up on numerical trouble"
    if run.relaxation != "ip" and run.bound > -math.inf:
        return "optimal" if run.relaxation == "lp" else "root_solved", None
    return _without_proof(run), None


def _point_of(run: Run) -> Point | None:
    """A run that closes before its first LP has its tree for a point."""
    if run.point is None and run.wants_point and run.closed and run.solution:
        return {"x": {(i, j): 1.0 for j, i in enumerate(run.solution.parent) if i >= 0}}
    return run.point


def _without_proof(run: Run) -> str:
    return "feasible" if run.solution else "no_tree"
