"""Annealing on the whole tree, in episodes that grow longer, or briefly from a hint."""

import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np

from pcarb.kernels.jit import Ints
from pcarb.local_search.parents.annealing import anneal, time_quickly
from pcarb.local_search.parents.tables import AnnealingInstance, MoveTables
from pcarb.methods.waiting.settings import AnnealingSettings
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.trees.greedy import follow_hint, leaning_towards
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Search, Turn, Unit, too_large, too_wide

_SLICE_VISITS = 1_500_000
_WORK_PER_MOVE, _WORK_PER_VISIT, _WORK_PER_HINT = 100, 11, 2_000_000


def _annealing_instance(state: WaitingState) -> AnnealingInstance:
    return AnnealingInstance(state.graph, state.ties)


def _episode(
    state: WaitingState,
    tables: MoveTables,
    current: Ints,
    moves: int,
    temperature: float,
    cooling: float,
) -> Generator[Turn, None, Ints]:
    """The best tree seen, which is no worse than `current`. That is changed in place."""
    best, best_value = current.copy(), math.inf
    visits = len(current) + len(tables.successors) // 2
    # The last twentieth is a descent, to the bottom of wherever the cooling ended.
    plan = [
        (moves, temperature, cooling ** (1 / moves)),
        (moves // 20, temperature * cooling / 10, 1.0),
    ]
    for remaining, temperature, rate in plan:
        while remaining:
            count, found = min(remaining, 1 + _SLICE_VISITS // visits), current.copy()
            value, timed = anneal(tables, current, found, count, temperature, rate, state.seed())
            if value <= best_value:
                best, best_value = found, value
            remaining, temperature = remaining - count, temperature * rate**count
            yield Turn(_WORK_PER_MOVE * count + _WORK_PER_VISIT * timed * visits)
    return best


def _starting_tree(state: WaitingState) -> Ints | None:
    """The best tree, or one like it that the annealing can visit."""
    assert state.run.solution
    tree: Ints | None = np.array(state.run.solution.parent)
    if not _can_visit(state, tree):
        tree = leaning_towards(state, np.array(tree))
    return tree if _can_visit(state, tree) else None


def _can_visit(state: WaitingState, tree: Ints | None) -> bool:
    annealed = state.once(_annealing_instance)
    return tree is not None and time_quickly(annealed.tables, annealed.inside(tree))[0] < math.inf


def _usual_temperature(state: WaitingState) -> float:
    """About what one poor choice of parent costs."""
    annealed = state.once(_annealing_instance)
    excess = (state.run.objective - annealed.cheapest_arcs) / state.graph.size
    return float(excess + 0.6 * annealed.arc_spacing)


def _anneal_best(state: WaitingState) -> Search:
    run, settings, size, fruitless = state.run, state.settings.annealing, state.graph.size, 0
    full = size * min(settings.full_moves_per_vertex, 25 * size**2)
    lengths, temperatures = _lengths(settings, size, full), itertools.cycle(settings.temperatures)
    while fruitless < state.settings.patience:
        before, tree, moves = run.objective, _starting_tree(state), next(lengths)
        if tree is None:
            return "it has no tree to start from that forms no cycle with R"
        # A very short episode could not recover from a full temperature.
        yield from _anneal(
            state, tree, moves, next(temperatures) * min(1, 10 * moves / full) ** 0.4
        )
        fruitless = 0 if run.objective < before else fruitless + (moves == full)
    return "it found no better tree"


def _anneal_hints(state: WaitingState) -> Search:
    """Short episodes from trees that lean towards what the bounds suggest."""
    settings = state.settings.annealing
    while True:
        tree = follow_hint(state) if state.hints else None
        yield Turn(_WORK_PER_HINT, idle=tree is None)
        if tree is not None:
            moves = settings.hint_moves_per_vertex * min(len(tree), 100)
            yield from _anneal(state, tree, moves, settings.hint_temperature)


def _anneal(state: WaitingState, tree: Ints, moves: int, temperature: float) -> Iterator[Turn]:
    if _can_visit(state, tree):
        annealed = state.once(_annealing_instance)
        cooling = state.settings.annealing.cooling
        temperature = temperature * _usual_temperature(state)
        best = yield from _episode(
            state, annealed.tables, annealed.inside(tree), moves, temperature, cooling
        )
        tree[annealed.vertices[1:]] = annealed.vertices[best[1:]]
    yield from polish(state, tree)


def _lengths(settings: AnnealingSettings, size: int, full: int) -> Iterator[int]:
    """Growing at first; then long episodes, which suit dense R, share the time with short."""
    length = settings.first_moves_per_vertex * size
    while length < full / 3:
        yield length
        length *= 3
    short = full // settings.short_episodes
    yield from itertools.cycle([*[short] * settings.short_episodes, full])


def _skip_reason(state: WaitingState) -> str | None:
    settings, graph = state.settings, state.graph
    long = too_large(state, settings.annealing.most_vertices_beside_others)
    if long and not too_wide(state, settings.timeline.most_width):
        return f"{long} in a narrow order"
    if long and len(graph.cost) <= settings.exchange.most_arcs_per_vertex * graph.size:
        return f"{long} in a sparse graph"
    return too_large(state)


ANNEALING = Unit("annealing", "trees", _anneal_best, _skip_reason, is_random=True)
HINTS = Unit("hints", "trees", _anneal_hints, _skip_reason)
