"""Raise the bound by one step of the grid for each core that is found."""

from pcarb.methods.waiting.bounds.cores.formula import Full
from pcarb.methods.waiting.bounds.cores.windows import CoreSearch
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.unit import Turn, Unit, Work, off_grid, too_large


def _core_bound(shared: Shared) -> Work:
    run, done = shared.run, 0.0
    try:
        graph = shared.possible.graph()
        cores = CoreSearch(graph, shared.order, run.objective, shared.settings.cores)
        for _ in cores.steps():
            run.prove(min(cores.formula.bound, run.objective))
            yield Turn(cores.work - done, cores.formula.bound)
            done, cores.to_beat = cores.work, run.objective
    except Full as full:
        return f"it has no room for more {full}"
    if cores.tree is not None:
        run.offer(cores.tree)
    run.prove(min(cores.formula.bound, run.objective))
    return "its search is complete"


def _obstacle(shared: Shared) -> str | None:
    most = shared.settings.cores.most_typical_span
    long = f"a typical span is more than {most:g} steps" if shared.typical_span > most else None
    return off_grid(shared) or too_large(shared) or long


CORES = Unit("cores", "bounds", _core_bound, _obstacle, yields_to="sweep", levels=("ip",))
