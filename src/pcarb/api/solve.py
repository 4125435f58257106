"""The one call that solves an instance."""

import os
import signal
import sys
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

from pcarb.api.progress import Progress, ProgressCalls, ProgressLine
from pcarb.api.refutation import require_unrefuted
from pcarb.api.result import Result
from pcarb.api.start import Start, checked_start
from pcarb.formats.solutions.point_table import NamedPoint
from pcarb.formats.text import PathLike
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.spanning import ADDED_VERTICES
from pcarb.problem.what_if import NamedLinks, WhatIf
from pcarb.run import Point
from pcarb.runner import interrupts
from pcarb.runner.certifying import certified, prover_for, with_progress_of
from pcarb.runner.outcome import Outcome
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import choose_model
from pcarb.runner.settings import Settings, thread_count
from pcarb.study.config.variants import Variant, local_variant

_SHARE_BESIDE_A_PROOF = 0.25


@interrupts.catching(signal.SIGINT)
def solve(
    instance: Instance,
    problem: str | None = None,
    *,
    model: str | None = None,
    relaxation: str = "ip",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
    scip_parameters: Mapping[str, Any] | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
    start: Start | None = None,
    verbose: bool = False,
    gap: float | None = None,
    threads: int | str = 1,
    force: NamedLinks = (),
    forbid: NamedLinks = (),
    plain_scip: bool = False,
    scip_statistics: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Result:
    """Solve an instance in a process of its own, and return the checked result.

    Reaching a limit, or Ctrl-C, gives a result that says so and has the best tree and bound so far.
    So a loop over instances should look for the status "interrupted".

    :param problem: "pcmca" or "pcmca-wt". By default the model's, or else "pcmca".
    :param model: A name from `pcarb models`, which has the variants of the study in the working
        directory too. By default our best method for the problem.
    :param relaxation: The level: "lp", "root" or "ip".
    :param time_limit: In seconds.
    :param memory_limit: In megabytes. The process starts with the caller's memory, which counts.
    :param options: Changes to the model's `OPTIONS`.
    :param scip_parameters: For a model that SCIP solves, by SCIP's names.
    :param progress: A function to call with each `Progress`, or whether to show a line on standard
        error. By default the line is shown if that is a terminal. The function can end the solve
        by raising `KeyboardInterrupt`.
    :param start: A first tree: a `Result`, a `Solution`, a solution file, parents by name, or a
        `Heuristic`, whose time counts. It may be of the other problem, and is repaired with a
        warning if it no longer fits. The level "lp" ignores it.
    :param verbose: Print the solver's log on standard error.
    :param gap: Stop, with the status "gap_limit", once the gap is at most this share.
    :param threads: How many cores the model may use, or "all".
    :param force: Links, as pairs of names, that the tree must have. One that goes both ways may be
        used in either direction.
    :param forbid: Likewise, links that it must not have.
    :param plain_scip: For a model that SCIP solves, turn off all the help of pcarb's engine.
    :param scip_statistics: For such a model, a file for SCIP's own statistics.
    :param certificate: A file for a proof of the bound, or of a lower one, which the record names.
        The model then gets a quarter of the time limit, and the proof the rest.
    :raises InputError: If an argument cannot be used, or the model refuses the instance.
    :raises SolverError: If the model crashes, or gives an impossible answer. Its `solution` is
        the last checked tree.
    """
    require_instance(instance, "solve")
    variant = local_variant(model) if model else Variant("")
    own = variant.settings(options, scip_parameters, seed or None, start, plain_scip or None)
    settings = Settings(
        relaxation=relaxation,
        time_limit=time_limit,
        memory_limit=memory_limit,
        seed=own["seed"],
        options=own["options"],
        scip_parameters=own["scip_parameters"],
        verbose=bool(verbose),
        gap=gap,
        threads=thread_count(threads),
        plain_scip=own["plain_scip"],
        wants_point=True,
        scip_statistics_file=os.fspath(scip_statistics) if scip_statistics else None,
    )
    chosen = choose_model(variant.model or None, problem, relaxation)
    what_if = WhatIf.of(instance, force, forbid)
    if certificate is not None:
        if what_if or relaxation != "ip":
            raise InputError("a certificate needs the level ip, and no forced or forbidden links")
        prover_for(chosen.problem)  # whose kernels no clock is to count
        limit = settings.time_limit
        settings = replace(settings, time_limit=limit and _SHARE_BESIDE_A_PROOF * limit)
    narrowed = what_if.narrowed(instance)[0]
    settings = replace(settings, start=checked_start(narrowed, chosen.problem, own["start"]))
    line = ProgressLine(sys.stderr.isatty() and not verbose if progress is None else bool(progress))
    show, point = ProgressCalls(progress) if callable(progress) else line, None

    def watch(outcome: Outcome) -> None:
        nonlocal point
        point = outcome.point or point
        show(outcome)

    try:
        record = solve_to_record(instance, chosen, settings, watch, what_if)
        if certificate is not None and record.status != "refused":
            left = limit and max(limit - record.solve_seconds, _SHARE_BESIDE_A_PROOF * limit)
            record = replace(
                with_progress_of(*certified(instance, record, certificate, left)), time_limit=limit
            )
    finally:
        line.erase()
    if record.status == "refused":
        raise InputError(record.message)
    require_unrefuted(instance, record, what_if)
    if interrupts.received():  # also one that came after the end, since it was not raised
        record = replace(record, status="interrupted")
    if record.threads == 1 < settings.threads:
        warn(f"the model {chosen.name!r} used one thread, not {settings.threads}")
    return Result(
        instance, replace(record, model=model or record.model), point and _named(instance, point)
    )


def _named(instance: Instance, point: Point) -> NamedPoint:
    names = [*instance.names, *ADDED_VERTICES]

    def by_names(key: Any) -> tuple[Hashable, ...]:
        parts = key if isinstance(key, tuple) else (key,)
        return tuple(part if isinstance(part, str) else names[part] for part in parts)

    return {
        name: {by_names(key): v for key, v in own.items()} for name, own in point.items() if own
    }


def require_instance(instance: object, caller: str) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"{caller}() takes an Instance, not {type(instance).__name__}: "
            "use read_instance() or Instance.from_arcs(), from_matrix() or from_networkx()"
        )
