"""Raise the bound by one step of the grid for each core that is found."""

from pcarb.methods.waiting.bounds.cores.formula import SolverFull
from pcarb.methods.waiting.bounds.cores.windows import CoreSearch
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit, off_grid, too_large


def _core_bound(state: WaitingState) -> Search:
    run, done = state.run, 0.0
    try:
        graph = state.possible.graph()
        cores = CoreSearch(graph, state.order, run.objective, state.settings.cores)
        for _ in cores.steps():
            run.prove(min(cores.formula.bound, run.objective))
            yield Turn(cores.work - done, cores.formula.bound)
            done, cores.to_beat = cores.work, run.objective
    except SolverFull as full:
        return f"it has no room for more {full}"
    if cores.tree is not None:
        run.offer(cores.tree)
    run.prove(min(cores.formula.bound, run.objective))
    return "its search is complete"


def _skip_reason(state: WaitingState) -> str | None:
    most = state.settings.cores.most_typical_span
    long = f"a typical span is more than {most:g} steps" if state.typical_span > most else None
    return off_grid(state) or too_large(state) or long


CORES = Unit("cores", "bounds", _core_bound, _skip_reason, yields_to="sweep", levels=("ip",))
