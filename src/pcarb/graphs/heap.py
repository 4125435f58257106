"""A priority queue of vertices, for kernels."""

from typing import NamedTuple

from pcarb.kernels.jit import Floats, Ints, floats, helper, inline, ints, leaf


class Heap(NamedTuple):
    """A binary heap of vertices by `key`.

    `item[0]` counts the items, which follow it. A `place` of 0 is outside the heap.
    """

    key: Floats
    item: Ints
    place: Ints


@helper
def new_heap(size: int) -> Heap:
    return Heap(floats(size, 0.0), ints(size + 1, 0), ints(size, 0))


@leaf
def lower(heap: Heap, vertex: int, value: float) -> bool:
    """Insert the vertex or lower its key, and say whether that changed anything."""
    key, item, place = heap
    hole = place[vertex]
    if hole == 0:
        item[0] += 1
        hole = item[0]
    elif key[vertex] <= value:
        return False
    while hole > 1 and key[item[hole >> 1]] > value:
        item[hole] = item[hole >> 1]
        place[item[hole]] = hole
        hole >>= 1
    key[vertex], item[hole], place[vertex] = value, vertex, hole
    return True


@leaf
def pop(heap: Heap) -> int:
    """Remove a vertex of least key. Its key stays readable."""
    key, item, place = heap
    top, last, count = item[1], item[item[0]], item[0] - 1
    hole = 1
    while 2 * hole <= count:
        child = 2 * hole
        if child < count and key[item[child + 1]] < key[item[child]]:
            child += 1
        if key[item[child]] >= key[last]:
            break
        item[hole] = item[child]
        place[item[hole]] = hole
        hole = child
    item[0], item[hole], place[last] = count, last, hole
    place[top] = 0
    return top


@inline
def clear(heap: Heap) -> None:
    for index in range(heap.item[0]):
        heap.place[heap.item[index + 1]] = 0
    heap.item[0] = 0
