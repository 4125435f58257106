"""The one call that solves an instance."""

import sys
from collections.abc import Mapping
from typing import Any

from pcarb.api.progress import ProgressLine
from pcarb.api.result import Result
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import choose_model
from pcarb.runner.settings import Settings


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
    progress: bool | None = None,
) -> Result:
    """Solve "pcmca" (the default) or "pcmca-wt", with our best method unless `model` names one.

    Limits are in seconds and megabytes. Reaching one, or Ctrl-C, gives a result that says so and
    has the best tree and bound so far. `progress` is on by default if standard error is a terminal.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve() takes an Instance, not {type(instance).__name__}: "
            "use read_instance() or Instance.from_arcs(), from_matrix() or from_networkx()"
        )
    settings = Settings(
        relaxation=relaxation,
        time_limit=time_limit,
        memory_limit=memory_limit,
        seed=seed,
        options=options or {},
        scip_parameters=scip_parameters or {},
    )
    chosen = choose_model(model, problem, relaxation)
    line = ProgressLine(sys.stderr.isatty() if progress is None else progress)
    try:
        record = solve_to_record(instance, chosen, settings, line)
    finally:
        line.erase()
    if record.status == "refused":
        raise InputError(record.message)
    return Result(instance, record)
