"""The move on a Steiner tree: cut it in a small region, and join the parts again."""

import math

from pcarb.graphs.heap import clear, lower, pop
from pcarb.kernels.jit import Ints, kernel, leaf, uniform
from pcarb.methods.steiner.forest import TOP, UNUSED, Forest, change, parent_of, relink, undo
from pcarb.methods.steiner.joining import STAMP, WORK, Scratch, join, new_scratch
from pcarb.methods.steiner.optional import SteinerGraph

MOST_CUTS = 12
_MOST_LOOKS = 2000


@leaf
def _move(
    steiner: SteinerGraph, forest: Forest, scratch: Scratch, most: float, random: Ints
) -> bool:
    """Whether it gave a tree that costs at most that."""
    graph, tops = steiner.graph, scratch.tops
    centre = int(uniform(random) * graph.size)
    _cut_around(steiner, forest, scratch, centre, 1 + int(MOST_CUTS * uniform(random) ** 2))
    for entry in range(1, forest.log[0], 2):
        _prune(steiner, forest, forest.log[entry])
        _prune(steiner, forest, graph.tail[forest.log[entry + 1]])
    # As a part of its own, the centre draws paths to it and may become a new fork.
    if forest.arc[centre] == UNUSED and centre != steiner.unused and uniform(random) < 0.5:
        change(graph, forest, centre, TOP)
    count = 0
    scratch.counts[STAMP] += 1
    for entry in range(1, forest.log[0], 2):
        vertex = forest.log[entry]
        if forest.arc[vertex] == TOP and scratch.seen[vertex] != scratch.counts[STAMP]:
            scratch.seen[vertex], place = scratch.counts[STAMP], int(uniform(random) * (count + 1))
            tops[count], count = tops[place], count + 1
            tops[place] = vertex
    for place in range(count):
        is_idle = not steiner.required[tops[place]] and forest.first_child[tops[place]] < 0
        if is_idle and place == count - 1:
            change(graph, forest, tops[place], UNUSED)
        elif not join(steiner, forest, scratch, tops[place], most, random):
            return False
    for place in range(count):
        _prune(steiner, forest, tops[place])
    return forest.cost[0] <= most


@leaf
def _cut_around(
    steiner: SteinerGraph, forest: Forest, scratch: Scratch, centre: int, cuts: int
) -> None:
    """Cut the arcs into so many of the tree's vertices, by their distance to the centre."""
    graph, heap, counts = steiner.graph, scratch.heap, scratch.counts
    counts[STAMP] += 1
    clear(heap)
    lower(heap, centre, 0.0)
    looks = 0
    while heap.item[0] and cuts and looks < _MOST_LOOKS:
        vertex = pop(heap)
        scratch.seen[vertex] = counts[STAMP]
        if forest.arc[vertex] >= 0:
            change(graph, forest, vertex, TOP)
            cuts -= 1
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            looks += 1
            if scratch.seen[graph.tail[arc]] != counts[STAMP]:
                lower(heap, graph.tail[arc], heap.key[vertex] + graph.cost[arc])
    counts[WORK] += looks


@leaf
def _prune(steiner: SteinerGraph, forest: Forest, vertex: int) -> None:
    """Drop it, and so on, if it is optional and a leaf, or a top with one child."""
    graph = steiner.graph
    while vertex >= 0 and not steiner.required[vertex] and forest.arc[vertex] != UNUSED:
        child, following = forest.first_child[vertex], parent_of(graph, forest, vertex)
        if child >= 0:
            if following >= 0 or forest.next_sibling[child] >= 0:
                return
            change(graph, forest, child, TOP)
            following = child
        change(graph, forest, vertex, UNUSED)
        vertex = following


@kernel
def set_tree(steiner: SteinerGraph, forest: Forest, arcs: Ints) -> None:
    for vertex in range(len(arcs)):
        relink(steiner.graph, forest, vertex, arcs[vertex])


@kernel
def anneal(
    steiner: SteinerGraph,
    forest: Forest,
    best: Ints,
    least: float,
    temperature: float,
    moves: int,
    random: Ints,
) -> tuple[float, float]:
    """`best` gets each tree that costs under the `least` so far. Returns that, and the work."""
    size, scratch = steiner.graph.size, new_scratch(steiner.graph.size)
    is_unsaved = False
    for _ in range(moves):
        before, forest.log[0] = forest.cost[0], 0
        most = before - temperature * math.log(1 - uniform(random))
        if not _move(steiner, forest, scratch, most, random):
            undo(steiner.graph, forest)
        elif forest.cost[0] < least * (1 - 1e-9):
            least, is_unsaved = forest.cost[0], True
        elif is_unsaved and forest.cost[0] > least * (1 + 1e-9):
            # The best is copied only as it is left, since most are beaten at once.
            for vertex in range(size):
                best[vertex] = forest.arc[vertex]
            for entry in range(forest.log[0], 0, -2):
                best[forest.log[entry - 1]] = forest.log[entry]
            is_unsaved = False
    for vertex in range(size if is_unsaved else 0):
        best[vertex] = forest.arc[vertex]
    return least, float(scratch.counts[WORK])
