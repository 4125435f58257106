"""Compare a model with enumeration, and shrink an instance on which they differ."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pcarb.problem.instance import Instance
from pcarb.runner.execute import execute
from pcarb.runner.outcome import Outcome, confirm
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings
from pcarb.verification.enumeration import enumerated_optimum

_SECONDS = 30


def runs_of(model: Model, settings: Settings) -> list[Settings]:
    """One at each level, and one in plain SCIP, since the engine's trees can hide a fault."""
    limited = replace(settings, time_limit=settings.time_limit or _SECONDS)
    runs = [replace(limited, relaxation=level) for level in model.relaxations]
    is_helped = model.build and not settings.plain_scip
    return runs + [
        replace(own, plain_scip=True) for own in runs if is_helped and own.relaxation == "ip"
    ]


def find_fault(
    model: Model,
    instance: Instance,
    optimum: float,
    settings: Settings | None = None,
    declined: list[str] | None = None,
    unfinished: list[str] | None = None,
) -> str | None:
    """What the model gets wrong on this instance, at any of its levels.

    To decline is not wrong. The cause of each refusal or failure of the LP is added to `declined`.
    Nor is it wrong to reach a time limit that the settings give; `unfinished` gets those levels.
    """
    settings = settings or Settings()
    for at_level in runs_of(model, settings):
        level = at_level.relaxation
        model.require_accepts(at_level)
        try:
            outcome = confirm(instance, execute(instance, model, at_level))
            if outcome.status == "time_limit" and settings.time_limit:
                outcome = replace(outcome, status=None)
                if unfinished is not None:
                    unfinished.append(level)
            fault = _judge(outcome, optimum, instance)
            if declined is not None and outcome.status in ("refused", "solver_failed"):
                declined.append(str(outcome.message))
        except Exception as error:
            fault = f"it fails with {type(error).__name__}: {error}"
        if fault:
            truth = f"the optimum is {optimum:.15g}" if optimum < math.inf else "there is no tree"
            return f"at level {level}{' in plain SCIP' * at_level.plain_scip} {fault}; {truth}"
    return None


def shrink(model: Model, instance: Instance, settings: Settings) -> tuple[Instance, str | None]:
    """Remove vertices, arcs and precedences for as long as the model stays wrong."""

    def fault_on(candidate: Instance) -> str | None:
        return find_fault(model, candidate, enumerated_optimum(candidate, model.problem), settings)

    while smaller := next(filter(fault_on, _one_less(instance)), None):
        instance = smaller
    return instance, fault_on(instance)


def _judge(outcome: Outcome, optimum: float, instance: Instance) -> str | None:
    # Costs with two decimals are solved exactly, and any others to a relative 1e-7.
    exact = outcome.closed and np.array_equal(instance.costs.round(2), instance.costs)
    cheapest = instance.costs[instance.costs > 0].min(initial=1)
    slack = (1e-13 if exact else 1.01e-7) * (optimum or cheapest) if optimum < math.inf else 0
    if outcome.status == "infeasible" and optimum < math.inf:
        return "it says infeasible"
    if outcome.bound > optimum + slack:
        return f"it claims the bound {outcome.bound:.15g}"
    if outcome.objective < optimum - slack:
        return f"it has a tree of cost {outcome.objective:.15g}"
    if outcome.status in ("time_limit", "memory_limit", "too_large"):
        return f"it ends in {outcome.status}"
    return None


def _one_less(instance: Instance) -> Iterator[Instance]:
    tails, heads = instance.tails, instance.heads
    costs, pairs = instance.costs, instance.precedences
    for gone in set(range(instance.size)) - {instance.root}:
        arcs = (tails != gone) & (heads != gone)
        position = np.arange(instance.size, dtype=np.int32)
        position[gone:] -= 1
        yield Instance(
            tuple(range(instance.size - 1)),
            position[tails[arcs]],
            position[heads[arcs]],
            costs[arcs],
            position[pairs[(pairs != gone).all(axis=1)]],
            int(position[instance.root]),
        )
    for arc in range(len(costs)):
        keep = np.arange(len(costs)) != arc
        yield replace(instance, tails=tails[keep], heads=heads[keep], costs=costs[keep])
    for pair in range(len(pairs)):
        yield replace(instance, precedences=np.delete(pairs, pair, axis=0))
