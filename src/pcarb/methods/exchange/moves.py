"""An exchange: add an arc, drop one of the cycle that it closes, and turn a path round."""

from typing import NamedTuple

from pcarb.kernels.jit import Floats, Ints, IntTable, inline
from pcarb.methods.exchange.lateness import TerminalPairs
from pcarb.methods.exchange.tree import ExchangeTree, attach, move_run
from pcarb.methods.reduction.links import Links


class FundamentalCycle(NamedTuple):
    """The cycle that a link closes in the tree, as its two sides.

    Side k has the `steps[k]` vertices from the head of the link's arc k up to where both meet. That
    takes the time `depth[k]`. The terminals that a move takes along are listed in `moved`, in their
    new order, and each has its `shift` in time.
    """

    side: IntTable
    steps: Ints
    depth: Floats
    moved: Ints
    shift: Floats


@inline
def walk_cycle(links: Links, tree: ExchangeTree, link: int, cycle: FundamentalCycle) -> None:
    vertices, one, other = tree.vertices, links.head[2 * link], links.head[2 * link + 1]
    steps, other_steps, depth, other_depth = 0, 0, 0.0, 0.0
    while one != other:
        if vertices[one].size < vertices[other].size:
            cycle.side[0, steps], steps, depth = one, steps + 1, depth + vertices[one].span
            one = int(vertices[one].parent)
        else:
            cycle.side[1, other_steps], other_steps = other, other_steps + 1
            other_depth, other = other_depth + vertices[other].span, int(vertices[other].parent)
    cycle.steps[0], cycle.steps[1] = steps, other_steps
    cycle.depth[0], cycle.depth[1] = depth, other_depth


@inline
def run_of(tree: ExchangeTree, vertex: int) -> tuple[int, int]:
    own = tree.vertices[vertex]
    low = tree.place[own.first] if own.count else 0
    return low, low + own.count


@inline
def _gains_predecessor(
    tree: ExchangeTree, pairs: TerminalPairs, vertex: int, low: int, high: int
) -> bool:
    terminal = tree.vertices[vertex].terminal
    if terminal >= 0:
        for pair in range(pairs.before_start[terminal], pairs.before_start[terminal + 1]):
            if low <= tree.place[pairs.before[pair]] < high:
                return True
    return False


@inline
def keeps_precedences(
    tree: ExchangeTree, pairs: TerminalPairs, cycle: FundamentalCycle, arc: int, top: int
) -> bool:
    """Whether no terminal comes to lie below one that it precedes.

    The move adds `arc`, and drops the arc into the vertex at step `top` of that arc's side.
    """
    own, other = arc & 1, ~arc & 1
    low, high = run_of(tree, cycle.side[own, top])
    for step in range(cycle.steps[other]):
        if _gains_predecessor(tree, pairs, cycle.side[other, step], low, high):
            return False
    # A terminal of the turned path has no predecessor in its old subtree, so all the run counts.
    for step in range(top):
        if _gains_predecessor(tree, pairs, cycle.side[own, step], low, high):
            return False
    return True


@inline
def list_moved(
    links: Links, tree: ExchangeTree, cycle: FundamentalCycle, arc: int, top: int
) -> float:
    """Fill `moved` and `shift`. Returns the waits that the move ends."""
    own, vertices = arc & 1, tree.vertices
    shift = cycle.depth[1 - own] + links.length[arc] - cycle.depth[own]
    count, low, high, saved = 0, 0, 0, 0.0
    for step in range(top + 1):
        vertex = vertices[cycle.side[own, step]]
        if vertex.count > count:
            first = tree.place[vertex.first]
            low, high = (low, high) if count else (first, first)
            for start, end in ((first, low), (high, first + vertex.count)):
                for position in range(start, end):
                    terminal = cycle.moved[count] = tree.order[position]
                    cycle.shift[terminal], count = shift, count + 1
            low, high = first, first + count
        saved += vertex.wait
        shift += vertex.span + links.length[vertex.arc ^ 1]
    for step in range(top + 1, cycle.steps[own]):
        if vertices[cycle.side[own, step]].count > count:
            break
        saved += vertices[cycle.side[own, step]].wait
    return saved


@inline
def exchange(
    links: Links, tree: ExchangeTree, cycle: FundamentalCycle, arc: int, top: int, wait: float
) -> None:
    """Make the move whose terminals are listed, with this wait on the new arc."""
    own, other, vertices = arc & 1, ~arc & 1, tree.vertices
    size, count = vertices[cycle.side[own, top]].size, vertices[cycle.side[own, top]].count
    if count:
        _reorder(links, tree, cycle, arc, top)
        for index in range(count):
            tree.time[cycle.moved[index]] += cycle.shift[cycle.moved[index]] + wait
    for step in range(cycle.steps[other]):
        vertex = vertices[cycle.side[other, step]]
        vertex.size, vertex.count = vertex.size + size, vertex.count + count
    for step in range(top + 1, cycle.steps[own]):
        vertex = vertices[cycle.side[own, step]]
        vertex.size, vertex.count = vertex.size - size, vertex.count - count
        if vertex.count == 0:
            vertex.span, vertex.wait = links.length[vertex.arc], 0.0
    size_above = count_above = 0
    for step in range(top + 1):
        vertex = vertices[cycle.side[own, step]]
        old_arc, old_size, old_count = int(vertex.arc), int(vertex.size), int(vertex.count)
        attach(links, vertices, arc, wait)
        vertex.size, vertex.count = size - size_above, count - count_above
        vertex.first = cycle.moved[count_above] if count_above < count else -1
        arc, wait, size_above, count_above = old_arc ^ 1, 0.0, old_size, old_count


@inline
def _reorder(links: Links, tree: ExchangeTree, cycle: FundamentalCycle, arc: int, top: int) -> None:
    """Move the run to the end of that of its new parent, and mend `first` off the turned path."""
    own, other, vertices = arc & 1, ~arc & 1, tree.vertices
    low, high = run_of(tree, cycle.side[own, top])
    apex = int(vertices[cycle.side[own, cycle.steps[own] - 1]].parent)
    apex_first, apex_low, host = vertices[apex].first, tree.place[vertices[apex].first], apex
    for step in range(cycle.steps[other]):
        vertex = vertices[cycle.side[other, step]]
        if vertex.count:
            host = cycle.side[other, step]
            break
        vertex.first = cycle.moved[0]
    for step in range(top + 1, cycle.steps[own]):
        vertex = vertices[cycle.side[own, step]]
        if vertex.count > high - low and tree.place[vertex.first] == low:
            vertex.first = tree.order[high]
    move_run(tree, low, high, run_of(tree, host)[1], cycle.moved)
    while apex >= 0 and vertices[apex].first == apex_first != tree.order[apex_low]:
        vertices[apex].first, apex = tree.order[apex_low], int(vertices[apex].parent)
