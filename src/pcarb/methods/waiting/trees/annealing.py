"""Annealing on the whole tree, in episodes that grow longer, or briefly from a hint."""

import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np

from pcarb.kernels.jit import Ints
from pcarb.local_search.parents.landscape import Landscape, Terrain
from pcarb.local_search.parents.walk import anneal, time_quickly
from pcarb.methods.waiting.settings import Annealing
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.trees.greedy import follow_hint, leaning_towards
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Turn, Unit, Work, too_large, too_wide

_SLICE_VISITS = 1_500_000
_WORK_PER_MOVE, _WORK_PER_VISIT, _WORK_PER_HINT = 100, 11, 2_000_000


def _terrain(shared: Shared) -> Terrain:
    return Terrain(shared.graph, shared.ties)


def _episode(
    shared: Shared, land: Landscape, current: Ints, moves: int, heat: float, cooling: float
) -> Generator[Turn, None, Ints]:
    """The best tree seen, which is no worse than `current`. That is changed in place."""
    best, best_value = current.copy(), math.inf
    visits = len(current) + len(land.successors) // 2
    # The last twentieth is a descent, to the bottom of wherever the cooling ended.
    plan = [(moves, heat, cooling ** (1 / moves)), (moves // 20, heat * cooling / 10, 1.0)]
    for remaining, heat, rate in plan:
        while remaining:
            count, found = min(remaining, 1 + _SLICE_VISITS // visits), current.copy()
            value, timed = anneal(land, current, found, count, heat, rate, shared.seed())
            if value <= best_value:
                best, best_value = found, value
            remaining, heat = remaining - count, heat * rate**count
            yield Turn(_WORK_PER_MOVE * count + _WORK_PER_VISIT * timed * visits)
    return best


def _starting_tree(shared: Shared) -> Ints | None:
    """The best tree, or one like it that the annealing can visit."""
    assert shared.run.solution
    tree: Ints | None = np.array(shared.run.solution.parent)
    if not _can_visit(shared, tree):
        tree = leaning_towards(shared, np.array(tree))
    return tree if _can_visit(shared, tree) else None


def _can_visit(shared: Shared, tree: Ints | None) -> bool:
    terrain = shared.once(_terrain)
    return tree is not None and time_quickly(terrain.land, terrain.inside(tree))[0] < math.inf


def _usual_heat(shared: Shared) -> float:
    """About what one poor choice of parent costs."""
    terrain = shared.once(_terrain)
    excess = (shared.run.objective - terrain.cheapest_arcs) / shared.graph.size
    return float(excess + 0.6 * terrain.arc_spacing)


def _anneal_best(shared: Shared) -> Work:
    run, settings, size, fruitless = shared.run, shared.settings.annealing, shared.graph.size, 0
    full = size * min(settings.full_moves_per_vertex, 25 * size**2)
    lengths, heats = _lengths(settings, size, full), itertools.cycle(settings.heats)
    while fruitless < shared.settings.patience:
        before, tree, moves = run.objective, _starting_tree(shared), next(lengths)
        if tree is None:
            return "it has no tree to start from that forms no cycle with R"
        # A very short episode could not recover from a full heat.
        yield from _anneal(shared, tree, moves, next(heats) * min(1, 10 * moves / full) ** 0.4)
        fruitless = 0 if run.objective < before else fruitless + (moves == full)
    return "it found no better tree"


def _anneal_hints(shared: Shared) -> Work:
    """Short episodes from trees that lean towards what the bounds suggest."""
    settings = shared.settings.annealing
    while True:
        tree = follow_hint(shared) if shared.hints else None
        yield Turn(_WORK_PER_HINT, idle=tree is None)
        if tree is not None:
            moves = settings.guided_moves_per_vertex * min(len(tree), 100)
            yield from _anneal(shared, tree, moves, settings.guided_heat)


def _anneal(shared: Shared, tree: Ints, moves: int, heat: float) -> Iterator[Turn]:
    if _can_visit(shared, tree):
        terrain = shared.once(_terrain)
        cooling, heat = shared.settings.annealing.cooling, heat * _usual_heat(shared)
        best = yield from _episode(shared, terrain.land, terrain.inside(tree), moves, heat, cooling)
        tree[terrain.vertices[1:]] = terrain.vertices[best[1:]]
    yield from polish(shared, tree)


def _lengths(settings: Annealing, size: int, full: int) -> Iterator[int]:
    """Growing at first; then long episodes, which suit dense R, share the time with short."""
    length = settings.first_moves_per_vertex * size
    while length < full / 3:
        yield length
        length *= 3
    short = full // settings.short_episodes
    yield from itertools.cycle([*[short] * settings.short_episodes, full])


def _obstacle(shared: Shared) -> str | None:
    settings, graph = shared.settings, shared.graph
    long = too_large(shared, settings.annealing.most_vertices_beside_others)
    if long and not too_wide(shared, settings.timeline.most_width):
        return f"{long} in a narrow order"
    if long and len(graph.cost) <= settings.exchange.most_arcs_per_vertex * graph.size:
        return f"{long} in a sparse graph"
    return too_large(shared)


ANNEALING = Unit("annealing", "trees", _anneal_best, _obstacle, is_random=True)
HINTS = Unit("hints", "trees", _anneal_hints, _obstacle)
