"""Compare a model with enumeration, and shrink an instance on which they differ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcarb.problem.errors import SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_COST
from pcarb.runner.execute import execute
from pcarb.runner.outcome import Outcome, confirm
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings
from pcarb.runner.streams import without_error_lines
from pcarb.verification.diagnosis import Diagnosis, diagnose
from pcarb.verification.enumeration import enumerated_best, enumerated_optimum

_SECONDS = 30
# Costs this large, or this far apart, come near what SCIP's tolerances can tell.
_WIDE = 1e5
# At such costs SoPlex prints this thousands of times, and past SCIP's handler of messages.
_SOPLEX_NOTICE = b"Cannot set optimality tolerance"


def runs_of(model: Model, settings: Settings) -> list[Settings]:
    """One at each level, and one in plain SCIP, since the engine's trees can hide a fault."""
    limited = replace(settings, time_limit=settings.time_limit or _SECONDS)
    runs = [replace(limited, relaxation=level) for level in model.relaxations]
    is_helped = model.build and not settings.plain_scip
    return runs + [
        replace(own, plain_scip=True) for own in runs if is_helped and own.relaxation == "ip"
    ]


@dataclass(frozen=True)
class Fault:
    """What a model gets wrong on an instance with these settings, and where, if that is known."""

    instance: Instance
    settings: Settings
    text: str
    diagnosis: Diagnosis | None = None


def find_fault(
    model: Model,
    instance: Instance,
    optimum: float,
    settings: Settings | None = None,
    declined: list[str] | None = None,
    unfinished: list[str] | None = None,
) -> Fault | None:
    """At any of its levels.

    To decline is not wrong. The cause of each refusal or failure of the LP is added to `declined`.
    Nor is it wrong to reach a time limit that the settings give; `unfinished` gets those levels.
    """
    settings = settings or Settings()
    for at_level in runs_of(model, settings):
        level = at_level.relaxation
        model.require_accepts(at_level)
        try:
            with without_error_lines(_SOPLEX_NOTICE):
                outcome = confirm(instance, execute(instance, model, at_level))
            if outcome.status == "time_limit" and settings.time_limit:
                outcome = replace(outcome, status=None)
                if unfinished is not None:
                    unfinished.append(level)
            fault = _judge(outcome, optimum, instance)
            if declined is not None and outcome.status in ("refused", "solver_failed"):
                declined.append(str(outcome.message))
        except Exception as error:
            where = "".join(f" {note}" for note in getattr(error, "__notes__", ()))
            fault = f"it fails{where} with {type(error).__name__}: {error}"
            fault = str(error) if isinstance(error, SolverError) else fault
        if fault:
            truth = f"the optimum is {optimum:.15g}" if optimum < math.inf else "there is no tree"
            text = f"at level {level}{' in plain SCIP' * at_level.plain_scip} {fault}; {truth}"
            return Fault(instance, at_level, text)
    return None


def diagnosed(model: Model, fault: Fault, best_tree: Sequence[int] | None = None) -> Fault:
    """With the rows that cut a best tree off, if any do."""
    if model.build is None:
        return fault
    if best_tree is None:
        optimum, parent = enumerated_best(fault.instance, model.problem)
        best_tree = (
            [parent.get(j, -1) for j in range(fault.instance.size)] if optimum < math.inf else ()
        )
    return (
        replace(fault, diagnosis=diagnose(model, fault.instance, fault.settings, best_tree))
        if best_tree
        else fault
    )


def is_imprecision(model: Model, fault: Fault) -> bool:
    """Whether SCIP's tolerances are to blame for a diagnosed fault.

    They are if the costs are extreme, no row is at fault, and the model is right once the costs are
    replaced by their ranks.
    """
    costs = fault.instance.costs[fault.instance.costs > 0]
    is_extreme = costs.max(initial=0) > _WIDE * costs.min(initial=1) or costs.max(initial=0) > _WIDE
    if model.build is None or fault.diagnosis or not is_extreme or "it fails" in fault.text:
        return False
    return _fault_on(model, _with_ranks(fault.instance), fault.settings) is None


def shrink(model: Model, fault: Fault) -> Fault:
    """Simplify the costs, and drop vertices, arcs and precedences, while the model is wrong."""
    model, smallest = replace(model, relaxations=(fault.settings.relaxation,)), fault
    smallest = _fault_on(model, _with_ranks(fault.instance), fault.settings) or fault
    while smaller := next(
        filter(
            None, (_fault_on(model, own, smallest.settings) for own in _one_less(smallest.instance))
        ),
        None,
    ):
        smallest = smaller
    smallest = diagnosed(model, smallest)
    # With the costs as the model sees them, its rows are easier to read.
    if smallest.diagnosis and (factor := smallest.diagnosis.factor) != 1:
        seen = smallest.instance.changed(
            costs=np.minimum(smallest.instance.costs * factor, MAX_COST).round(9)
        )
        if (same := _fault_on(model, seen, smallest.settings)) and (
            same := diagnosed(model, same)
        ).diagnosis:
            smallest = same
    return smallest if smallest.diagnosis or not fault.diagnosis else fault


def _fault_on(model: Model, instance: Instance, settings: Settings) -> Fault | None:
    return find_fault(model, instance, enumerated_optimum(instance, model.problem), settings)


def _with_ranks(instance: Instance) -> Instance:
    ranks = np.unique(np.append(0, instance.costs), return_inverse=True)[1][1:]
    return instance.changed(costs=ranks.astype(float))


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
    tails, heads, costs, pairs = (
        instance.tails,
        instance.heads,
        instance.costs,
        instance.precedences,
    )
    for gone in set(range(instance.size)) - {instance.root}:
        rest = instance.renumbered(np.delete(np.arange(instance.size), gone))
        yield rest.changed(names=tuple(range(rest.size)))
    for arc in range(len(costs)):
        keep = np.arange(len(costs)) != arc
        yield replace(instance, tails=tails[keep], heads=heads[keep], costs=costs[keep])
    for pair in range(len(pairs)):
        yield replace(instance, precedences=np.delete(pairs, pair, axis=0))
