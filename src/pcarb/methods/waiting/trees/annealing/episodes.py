"""Annealing in episodes that grow longer: on the whole tree, or on stretches of it in time."""

import itertools
import math
from collections.abc import Generator, Iterator
from functools import lru_cache

import numpy as np

from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.settings import ANNEALING, STRETCHES
from pcarb.methods.waiting.trees.annealing.landscape import Landscape, Terrain
from pcarb.methods.waiting.trees.annealing.walk import anneal, time_quickly
from pcarb.methods.waiting.trees.greedy import follow_hint
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Shared, Step

_SLICE_VISITS = 1_500_000
_WORK_PER_MOVE, _WORK_PER_VISIT, _WORK_PER_CUT = 100, 10, 400_000
_WORK_PER_HINT = 2_000_000


def anneal_whole(shared: Shared) -> Iterator[Step]:
    if not _suits_whole(shared):
        return
    run, size, fruitless = shared.run, shared.graph.size, 0
    full = size * min(ANNEALING.full_moves_per_vertex, 25 * size**2)
    land, vertices = _terrain(shared).whole
    for moves, factor in zip(_lengths(size, full), itertools.cycle(ANNEALING.heats)):
        before = run.objective
        tree = _best_tree(shared)
        if tree is None or fruitless >= shared.patience:
            return
        # A very short episode could not recover from a full heat.
        heat = _heat(shared) * factor * min(1, 10 * moves / full) ** 0.4
        start = _inside(tree, vertices)
        best = yield from _episode(shared, land, start, moves, heat, ANNEALING.cooling)
        tree[vertices[1:]] = vertices[best[1:]]
        yield from polish(shared, tree)
        fruitless = 0 if run.objective < before else fruitless + (moves == full)


def anneal_hints(shared: Shared) -> Iterator[Step]:
    """Short episodes from trees that lean towards what the bounds suggest."""
    while (
        _suits_whole(shared)
        and shared.run.solution
        and (shared.hints or shared.patience == math.inf)
    ):
        tree = follow_hint(shared) if shared.hints else None
        yield Step(_WORK_PER_HINT, idle=tree is None)
        if tree is not None:
            land, vertices = _terrain(shared).whole
            moves = ANNEALING.guided_moves_per_vertex * min(len(tree), 100)
            heat = ANNEALING.guided_heat * _heat(shared)
            best = yield from _episode(
                shared, land, _inside(tree, vertices), moves, heat, ANNEALING.cooling
            )
            tree[vertices[1:]] = vertices[best[1:]]
            yield from polish(shared, tree)


def anneal_stretches(shared: Shared) -> Iterator[Step]:
    if (
        not shared.is_ordered(STRETCHES.most_width_share)
        or shared.graph.size < 2 * STRETCHES.least_vertices
    ):
        return
    effort, fruitless = float(STRETCHES.first_moves_per_vertex), 0
    for factor in itertools.cycle(STRETCHES.heats):
        before, tree = shared.run.objective, _best_tree(shared)
        if tree is None or fruitless >= shared.patience:
            return
        yield from pass_over(shared, tree, int(effort), factor)
        effort = min(effort * STRETCHES.growth, STRETCHES.full_moves_per_vertex)
        full = effort == STRETCHES.full_moves_per_vertex
        fruitless = 0 if shared.run.objective < before else fruitless + full


def pass_over(shared: Shared, tree: Ints, moves_per_vertex: int, factor: float) -> Iterator[Step]:
    """Anneal overlapping stretches from the first vertex to the last, and offer the result."""
    terrain, size = _terrain(shared), shared.graph.size
    land, vertices = terrain.whole
    _, times, free_order = time_quickly(land, _inside(tree, vertices))
    time = np.zeros(size)
    time[vertices] = times[:-1]
    order = vertices[np.concatenate([[0], free_order[: size - 1]])]
    order = order[np.argsort(time[order], kind="stable")]
    usual, first = max(STRETCHES.least_vertices, STRETCHES.vertices_per_width * shared.width), 1
    while first < size - 1:
        length = int(usual * shared.random.uniform(0.7, 1.4))
        free = order[first : first + length].copy()
        land, vertices = terrain.stretch(tree, time, order[:first], free)
        start = _inside(tree, vertices)
        start[: land.pinned] = -1
        # Early vertices have few parents to choose from, so their spans can be many times longer.
        dearness = (time[free] - time[tree[free]]).mean() / (shared.typical_span or 1)
        dearness = float(np.clip(dearness, 0.1, 10))
        heat = _heat(shared) * factor * dearness**STRETCHES.heat_power
        moves = 1 + int(moves_per_vertex * len(free) * dearness**STRETCHES.effort_power)
        best = yield from _episode(shared, land, start, moves, heat, STRETCHES.cooling)
        _, times, free_order = time_quickly(land, best)
        tree[free], time[free] = vertices[best[land.pinned :]], times[land.pinned : -1]
        time[order[first + length :]] += times[-1]
        free = vertices[free_order[: len(free)]]
        order[first : first + length] = free[np.argsort(time[free], kind="stable")]
        first = size if first + length >= size else first + length // 2
        yield Step(_WORK_PER_CUT + 40 * len(vertices) ** 2)
    yield from polish(shared, tree)


def _suits_whole(shared: Shared) -> bool:
    long = shared.graph.size > ANNEALING.most_vertices_if_ordered
    return shared.small and not (long and shared.is_ordered(STRETCHES.most_width_share))


def _episode(
    shared: Shared, land: Landscape, current: Ints, moves: int, heat: float, cooling: float
) -> Generator[Step, None, Ints]:
    """The best tree seen, which is no worse than `current`. That is changed in place."""
    best, best_value = current.copy(), math.inf
    visits = len(current) - land.pinned + len(land.successors) // 2
    # The last twentieth is a descent, to the bottom of wherever the cooling ended.
    plan = [(moves, heat, cooling ** (1 / moves)), (moves // 20, heat * cooling / 10, 1.0)]
    for remaining, heat, rate in plan:
        while remaining:
            count, found = min(remaining, _SLICE_VISITS // visits), current.copy()
            value, timed = anneal(land, current, found, count, heat, rate, shared.seed())
            if value <= best_value:
                best, best_value = found, value
            remaining, heat = remaining - count, heat * rate**count
            yield Step(_WORK_PER_MOVE * count + _WORK_PER_VISIT * timed * visits)
    return best


def _lengths(size: int, full: int) -> Iterator[int]:
    """Growing at first; then long episodes, which suit dense R, share the time with short."""
    length = ANNEALING.first_moves_per_vertex * size
    while length < full / 3:
        yield length
        length *= 3
    short = full // ANNEALING.short_episodes
    yield from itertools.cycle([*[short] * ANNEALING.short_episodes, full])


def _best_tree(shared: Shared) -> Ints | None:
    """None if there is none that the annealing can visit."""
    if shared.run.solution is None:
        return None
    tree, (land, vertices) = np.array(shared.run.solution.parent), _terrain(shared).whole
    return tree if time_quickly(land, _inside(tree, vertices))[0] < math.inf else None


def _inside(tree: Ints, vertices: Ints) -> Ints:
    """The tree by positions in `vertices`."""
    place = np.full(len(tree) + 1, -1)
    place[vertices] = np.arange(len(vertices))
    return place[tree[vertices]]


def _heat(shared: Shared) -> float:
    """About what one poor choice of parent costs."""
    terrain = _terrain(shared)
    excess = (shared.run.objective - terrain.cheapest_arcs) / shared.graph.size
    return float(excess + 0.6 * terrain.arc_spacing)


@lru_cache(maxsize=1)
def _terrain(shared: Shared) -> Terrain:
    return Terrain(shared.graph, shared.run.timing_pairs)
