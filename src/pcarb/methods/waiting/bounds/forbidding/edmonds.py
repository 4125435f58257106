"""Edmonds' algorithm on a few arcs, with their reduced costs."""

import numpy as np

from pcarb.kernels.jit import index, leaf
from pcarb.methods.waiting.bounds.forbidding.frames import Arcs, EdmondsScratch, Vertices

_NEW, _ON_PATH, _DONE = 0, 1, 2


@leaf
def cheapest_tree(
    vertices: Vertices, arcs: Arcs, root: int, enough: float, scratch: EdmondsScratch
) -> tuple[float, int]:
    """Set each vertex's `chosen` arc and return their cost, or `inf` if that is above `enough`.

    Also returns the number of arcs that were looked at.
    """
    group, first, last, following, entry, outer, state, path = scratch
    size = groups = len(vertices)
    for vertex in range(size):
        group[vertex] = first[vertex] = last[vertex] = vertex
        following[vertex], outer[vertex], state[vertex] = -1, -1, _DONE if vertex == root else _NEW
    total, looks = 0.0, 0
    for origin in range(size):
        current, length = group[origin], 0
        while state[current] == _NEW:
            least, member = np.inf, first[current]
            while member >= 0:
                for arc in range(index(vertices[member].first), index(vertices[member].end)):
                    if arcs[arc].reduced < least and group[index(arcs[arc].tail)] != current:
                        least, entry[current] = arcs[arc].reduced, arc
                looks += vertices[member].end - vertices[member].first + 2
                member = following[member]
            total += least
            if total > enough:
                return np.inf, looks
            member = first[current] if least > 0 else -1
            while member >= 0:
                for arc in range(index(vertices[member].first), index(vertices[member].end)):
                    arcs[arc].reduced -= least * (group[index(arcs[arc].tail)] != current)
                member = following[member]
            state[current], path[length], length = _ON_PATH, current, length + 1
            current = group[arcs[entry[current]].tail]
            if state[current] != _ON_PATH:
                continue
            first[groups], last[groups] = -1, last[path[length - 1]]
            outer[groups], state[groups] = -1, _NEW
            while outer[current] < 0:
                length -= 1
                inner = path[length]
                following[last[inner]] = first[groups]
                first[groups] = first[inner]
                outer[inner] = groups
            current, member, groups = groups, first[groups], groups + 1
            while member >= 0:
                group[member], member = current, following[member]
        for position in range(length):
            state[path[position]] = _DONE
    # From the outside in: the arc that enters a group replaces those of the groups that it passes.
    for position in range(groups):
        current = groups - 1 - position
        if current != root and entry[current] >= 0:
            inner = arcs[entry[current]].head
            vertices[inner].chosen = entry[current]
            while inner != current:
                entry[inner], inner = -1, outer[inner]
    return total, looks
