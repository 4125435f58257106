"""Run a model in this process."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import numpy as np

from pcarb.graphs.graph import build_graph
from pcarb.problem.errors import CheckError, InputError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.run import Run, Stop
from pcarb.runner.memory import out_of_memory
from pcarb.runner.outcome import Outcome
from pcarb.runner.registry import Model
from pcarb.runner.scale import Scale
from pcarb.runner.settings import Settings

# All that PySCIPOpt tells of it.
_LP_ERROR = "SCIP: error in LP solver!"
# A tree this many times cheaper than the dearest arc is worth a second run on a finer scale.
_NARROWER = 4
# A bound may pass its own tree by this share before it counts as wrong.
_NOISE = 1e-6


def load_kernels(model: Model) -> None:
    """Those that running the model needs beside its own, so that no clock counts them."""
    if model.problem == PCMCA_WT:
        import_module("pcarb.graphs.timing")
    if model.build:
        import_module("pcarb.scip.driver")


def execute(
    instance: Instance,
    model: Model,
    settings: Settings,
    report: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """Call `report` at each improvement and with the final outcome, which is returned too.

    The limits hold only as far as the model watches them; `supervise` enforces them.
    """
    load_kernels(model)
    progress = _Progress(report)
    try:
        outcome = _run_until_settled(instance, model, settings, progress)
    except MemoryError:
        outcome = progress.ended("memory_limit", out_of_memory())
    except CheckError as error:
        raise SolverError(f"the model's tree fails the checker: {error}") from None
    report(outcome)
    return outcome


class _Progress:
    """The best that the model's runs have shown, in the user's units."""

    def __init__(self, report: Callable[[Outcome], None]) -> None:
        self.report, self.started = report, time.monotonic()
        self.outcome = Outcome()
        self.restored: Solution | None = None
        # Freeing a large model takes seconds, which should pass after the last report.
        self.last_run: Run | None = None

    def update(self, run: Run, scale: Scale) -> None:
        outcome, seconds = self.outcome, time.monotonic() - self.started
        if run.solution is not self.restored:
            self.restored = run.solution
            outcome = replace(outcome, solution=run.solution and scale.restore(run.solution))
        noisy = run.objective <= run.bound <= run.objective * (1 + _NOISE) + _NOISE * run.unit
        self.outcome = replace(
            outcome,
            bound=outcome.objective if noisy else max(outcome.bound, scale.undo(run.bound)),
            closed=run.closed,
            closed_at=min(outcome.closed_at, seconds) if run.closed else math.inf,
            nodes=run.nodes,
            cuts=run.cuts,
            seconds=seconds,
        )
        self.report(self.outcome)

    def ended(self, status: str, message: str | None) -> Outcome:
        seconds = time.monotonic() - self.started
        return replace(self.outcome, status=status, message=message, seconds=seconds)


def _run_until_settled(
    instance: Instance, model: Model, settings: Settings, progress: _Progress
) -> Outcome:
    """If the first scale proves too coarse for a proof, the tree found on it gives a finer one."""
    graph, integer = build_graph(instance), settings.relaxation == "ip"
    while True:
        earlier = progress.outcome
        scale = Scale(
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
        )
        run.graph = scale.graph
        if earlier.solution:
            run.offer(earlier.solution.parent)
        try:
            status, message = _run_model(run, model)
        finally:
            progress.update(run, scale)
        outcome = progress.ended(status, message)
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
        return stop.status, stop.message
    except InputError as error:
        return "refused", str(error)
    except Exception as error:
        if str(error) != _LP_ERROR:
            raise
        return "solver_failed", "SCIP's LP solver gave up on numerical trouble"
    if run.relaxation != "ip":
        return "optimal" if run.relaxation == "lp" else "root_solved", None
    return "feasible" if run.solution else "no_tree", None
