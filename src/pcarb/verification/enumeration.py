"""The optimum by trying every tree, in exact arithmetic and with none of the models' code."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

import networkx as nx

from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA

Tree = dict[int, tuple[int, int]]  # vertex -> (parent, cost)
_UNUSED = (-1, 0)


def enumerated_optimum(instance: Instance, problem: str) -> float:
    """`inf` if the instance is infeasible."""
    return enumerated_best(instance, problem)[0]


def enumerated_best(instance: Instance, problem: str) -> tuple[float, dict[int, int]]:
    """The optimum, and each vertex's parent in a best tree."""
    costs = [Fraction(cost) for cost in instance.costs.tolist()]
    unit = math.lcm(*(cost.denominator for cost in costs))
    choices: dict[int, list[tuple[int, int]]] = {
        vertex: [] if instance.must_be_served[vertex] else [_UNUSED]
        for vertex in range(instance.size)
        if vertex not in instance.roots
    }
    for tail, head, cost in zip(
        instance.tails.tolist(), instance.heads.tolist(), costs, strict=True
    ):
        if head in choices:
            choices[head].append((tail, int(cost * unit)))
    pairs = {(s, t) for s, t in instance.precedences.tolist()}
    at_once = set(permutations(instance.roots, 2))
    best, parent = math.inf, {}
    for tree in sorted(_trees(choices, {}), key=_arc_cost):
        if _arc_cost(tree) >= best:
            break
        is_fed = all(tree.get(above) != _UNUSED for above, _ in tree.values())
        if is_fed and not any((s, t) in pairs for s in tree for t in _ancestors(tree, s)):
            value = _arc_cost(tree) if problem == PCMCA else _timed_cost(tree, pairs | at_once)
            if value < best:
                best, parent = value, {vertex: above for vertex, (above, _) in tree.items()}
    return best if best == math.inf else best / unit, parent


def _trees(choices: dict[int, list[tuple[int, int]]], partial: Tree) -> Iterator[Tree]:
    if len(partial) == len(choices):
        yield partial
        return
    vertex = list(choices)[len(partial)]
    for parent, cost in choices[vertex]:
        if vertex not in _ancestors(partial, parent):
            yield from _trees(choices, {**partial, vertex: (parent, cost)})


def _ancestors(tree: Tree, vertex: int) -> Iterator[int]:
    while vertex in tree:
        vertex = tree[vertex][0]
        yield vertex


def _arc_cost(tree: Tree) -> int:
    return sum(cost for _, cost in tree.values())


def _timed_cost(tree: Tree, pairs: set[tuple[int, int]]) -> float:
    """The timing LP's value, as that of its dual: a flow problem, solved by network simplex."""
    graph = nx.DiGraph()
    graph.add_edges_from(pairs, weight=0)
    graph.add_weighted_edges_from((parent, j, -cost) for j, (parent, cost) in tree.items())
    if not tree:
        return 0
    if nx.negative_edge_cycle(graph):
        return math.inf
    nx.set_node_attributes(graph, 0, "demand")
    for vertex, (parent, _) in tree.items():
        graph.nodes[vertex]["demand"] += 1
        graph.nodes[parent]["demand"] -= 1
    return -nx.network_simplex(graph)[0]
