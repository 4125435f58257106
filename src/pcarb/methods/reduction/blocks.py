"""What follows from the cut vertices: arcs that lead back into one, and parts that dangle."""

from pcarb.graphs.graph import group_by
from pcarb.kernels.jit import Flags, Ints, ints, kernel


@kernel
def search_blocks(head: Ints, root: int, fixed: Flags, backward: Flags, dangling: Flags) -> Ints:
    """Search the links depth first, and return each vertex's number in that search.

    Marks the `backward` arcs, into a cut vertex from a part that it cuts off from the root, and
    the vertices that are `dangling`, in such a part without a `fixed` vertex.
    """
    size = len(fixed)
    start, entering = group_by(head, size)
    number, lowest, above, cursor = ints(size, -1), ints(size, 0), ints(size, -1), ints(size, 0)
    order, holds_fixed = ints(size, root), ints(size, 0)
    vertex, number[root], count = root, 0, 1
    while vertex >= 0:
        if start[vertex] + cursor[vertex] < start[vertex + 1]:
            other = head[entering[start[vertex] + cursor[vertex]] ^ 1]
            cursor[vertex] += 1
            if number[other] < 0:
                number[other] = lowest[other] = count
                above[other], order[count], count, vertex = vertex, other, count + 1, other
            elif number[other] < lowest[vertex]:
                lowest[vertex] = number[other]
            continue
        holds_fixed[vertex] |= fixed[vertex]
        child, vertex = vertex, above[vertex]
        if vertex >= 0:
            holds_fixed[vertex] |= holds_fixed[child]
            lowest[vertex] = lowest[child] if lowest[child] < lowest[vertex] else lowest[vertex]
    # The vertex by which a vertex's block is entered. Any link between the two is in that block.
    gate = ints(size, -1)
    for position in range(1, count):
        vertex = order[position]
        cut_off = lowest[vertex] >= number[above[vertex]]
        gate[vertex] = above[vertex] if cut_off else gate[above[vertex]]
        dangling[vertex] = dangling[above[vertex]] or (cut_off and not holds_fixed[vertex])
    for arc in range(len(head)):
        backward[arc] = gate[head[arc ^ 1]] == head[arc]
    return number
