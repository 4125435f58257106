"""Annealing on stretches of the tree in time, with the rest held still."""

import itertools
from collections.abc import Iterator

import numpy as np

from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.trees.annealing.episodes import (
    NO_START,
    episode,
    inside,
    starting_tree,
    terrain_of,
    usual_heat,
)
from pcarb.methods.waiting.trees.annealing.walk import time_quickly
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Turn, Unit, Work, too_wide

_WORK_PER_CUT = 400_000


def pass_over(shared: Shared, tree: Ints, moves_per_vertex: int, factor: float) -> Iterator[Turn]:
    """Anneal overlapping stretches of a tree that can be visited, and offer the result."""
    terrain, settings, size = shared.once(terrain_of), shared.settings.stretches, shared.graph.size
    land, vertices = terrain.whole
    _, times, free_order = time_quickly(land, inside(tree, vertices))
    time = np.zeros(size)
    time[vertices] = times[:-1]
    order = vertices[np.append(0, free_order)]
    usual = max(settings.least_vertices, settings.vertices_per_unordered * shared.width * size)
    first = 1
    while first < size - 1:
        length = int(usual * shared.random.uniform(0.7, 1.4))
        end = _after_tie(shared, order, first + length)
        free = order[first:end].copy()
        land, vertices = terrain.stretch(tree, time, order[:first], free)
        start = inside(tree, vertices)
        start[: land.pinned] = -1
        # Early vertices have few parents to choose from, so their spans can be many times longer.
        dearness = (time[free] - time[tree[free]]).mean() / (shared.typical_span or 1)
        dearness = float(np.clip(dearness, 0.1, 10))
        heat = usual_heat(shared) * factor * dearness**settings.heat_power
        moves = 1 + int(moves_per_vertex * len(free) * dearness**settings.effort_power)
        best = yield from episode(shared, land, start, moves, heat, settings.cooling)
        _, times, free_order = time_quickly(land, best)
        tree[free], time[free] = vertices[best[land.pinned :]], times[land.pinned : -1]
        time[order[end:]] += times[-1]
        order[first:end] = vertices[free_order]
        first = size if end == size else _after_tie(shared, order, first + length // 2)
        yield Turn(_WORK_PER_CUT + 40 * len(vertices) ** 2)
    yield from polish(shared, tree)


def _after_tie(shared: Shared, order: Ints, position: int) -> int:
    """The next place at which the order can be cut."""
    while position < len(order) and shared.ties.lead[order[position - 1]] != order[position - 1]:
        position += 1
    return min(position, len(order))


def _anneal_stretches(shared: Shared) -> Work:
    run, settings, fruitless = shared.run, shared.settings.stretches, 0
    effort, heats = float(settings.first_moves_per_vertex), itertools.cycle(settings.heats)
    while fruitless < shared.settings.patience:
        before, tree = run.objective, starting_tree(shared)
        if tree is None:
            return NO_START
        yield from pass_over(shared, tree, int(effort), next(heats))
        effort = min(effort * settings.growth, settings.full_moves_per_vertex)
        full = effort == settings.full_moves_per_vertex
        fruitless = 0 if run.objective < before else fruitless + full
    return "it found no better tree"


def _obstacle(shared: Shared) -> str | None:
    settings = shared.settings.stretches
    if shared.graph.size < 2 * settings.least_vertices:
        return f"there are fewer than {2 * settings.least_vertices} vertices"
    return too_wide(shared, settings.most_width)


STRETCHES = Unit("stretches", "trees", _anneal_stretches, _obstacle)
