"""Solve, check, and describe the run as a record."""

import json
import math
import platform
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime

from pcarb.formats.public_instances.catalog import entry_with
from pcarb.problem.digest import instance_digest
from pcarb.problem.errors import InputError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution
from pcarb.problem.spanning import SpanningForm
from pcarb.problem.symmetry import has_symmetric_costs
from pcarb.problem.what_if import WhatIf
from pcarb.records.record import RECORD_VERSION, Record
from pcarb.runner.infeasibility import explain_infeasibility
from pcarb.runner.log import print_statistics
from pcarb.runner.machine import cpu_name, scip_version
from pcarb.runner.outcome import Outcome, confirm
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings
from pcarb.runner.supervise import supervise
from pcarb.runner.trace import Trace
from pcarb.version import __version__

_NOTHING = WhatIf()


def solve_to_record(
    instance: Instance,
    model: Model,
    settings: Settings,
    watch: Callable[[Outcome], None] = lambda outcome: None,
    what_if: WhatIf = _NOTHING,
) -> Record:
    model.require_accepts(settings)
    narrowed, either_way = what_if.narrowed(instance)
    settings = replace(settings, either_way=either_way)
    trace, outcome, began = Trace(), Outcome(), datetime.now(UTC)

    def follow(latest: Outcome) -> None:
        nonlocal outcome
        outcome = latest
        trace.note(latest)
        watch(latest)

    try:
        ended = _supervise_as_spanning(narrowed, model, settings, follow)
        outcome = confirm(instance, ended, settings.time_limit, what_if)
    except SolverError as error:
        with suppress(SolverError):
            error.solution = confirm(
                instance, Outcome(solution=outcome.solution), None, what_if
            ).solution
        raise
    if settings.verbose:
        print_statistics(outcome)
    solution, origin = outcome.solution, instance.origin
    entry = entry_with(origin.checksum)
    infeasible = outcome.status == "infeasible"
    return Record(
        record_version=RECORD_VERSION,
        instance=instance.name,
        problem=model.problem,
        model=model.name,
        relaxation=settings.relaxation,
        status=str(outcome.status),
        message=_cause(narrowed, model.problem, what_if) if infeasible else outcome.message,
        objective=solution.objective if solution else None,
        bound=outcome.bound if math.isfinite(outcome.bound) else None,
        gap=outcome.gap,
        parent=solution.parent if solution else None,
        entry_time=solution.entry_time if solution else None,
        nodes=outcome.nodes,
        cuts=outcome.cuts,
        solve_seconds=outcome.seconds,
        peak_memory_mb=round(outcome.peak_memory_mb, 1),
        size=instance.size,
        arcs=len(instance.costs),
        precedence_density=instance.precedence_density,
        suite=entry.suite if entry else None,
        comparable=entry.comparable if entry else False,
        checksum=origin.checksum,
        convention=origin.convention,
        cost_seed=origin.cost_seed,
        seed=settings.seed,
        time_limit=settings.time_limit,
        memory_limit=settings.memory_limit,
        options=json.dumps({**model.options, **settings.options}, sort_keys=True, default=repr),
        scip_parameters=json.dumps(dict(settings.scip_parameters), sort_keys=True),
        pcarb_version=__version__,
        scip_version=scip_version(),
        cpu=cpu_name(),
        date=began.isoformat(timespec="seconds"),
        host=platform.node() or None,
        cpu_seconds=round(outcome.cpu_seconds, 3),
        instance_digest=instance_digest(instance),
        reading=origin.reading,
        start=settings.start_text,
        gap_limit=settings.gap,
        threads=outcome.threads,
        what_if=what_if.text(instance),
        plain_scip=settings.plain_scip if model.build else None,
        symmetric=has_symmetric_costs(instance),
        statistics=json.dumps(outcome.statistics) if outcome.statistics else None,
        scip_statistics=json.dumps(outcome.scip_statistics) if outcome.scip_statistics else None,
        account=json.dumps(asdict(origin.read_report)) if origin.read_report else None,
        trace=trace.ending_in(outcome),
    )


def _supervise_as_spanning(
    instance: Instance, model: Model, settings: Settings, watch: Callable[[Outcome], None]
) -> Outcome:
    """The model solves the spanning form, and all outcomes are the user's again."""
    try:
        form = SpanningForm(instance, model.problem)
    except InputError as error:
        return Outcome("refused", str(error))
    if isinstance(settings.start, tuple):
        settings = replace(settings, start=form.spanning_tree(settings.start))
    seen: Solution | None = None
    best: Solution | None = None

    def restored(outcome: Outcome) -> Outcome:
        nonlocal seen, best
        if outcome.solution and outcome.solution is not seen:
            seen, tree = outcome.solution, form.restore(outcome.solution)
            # Less its idle branches, an earlier tree may be the cheaper.
            best = best if best and best.objective * (1 + 1e-12) < tree.objective else tree
        return replace(outcome, solution=best)

    return restored(supervise(form.instance, model, settings, lambda own: watch(restored(own))))


def _cause(narrowed: Instance, problem: str, what_if: WhatIf) -> str:
    cause = explain_infeasibility(narrowed, problem)
    return f"with the links as asked, {cause}" if what_if else cause
