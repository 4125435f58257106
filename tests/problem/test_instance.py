import dataclasses

import networkx as nx
import numpy as np
import pytest
from helpers import content, network

from pcarb import InputError, Instance, solve
from pcarb.problem.infeasibility import simple_infeasibility
from pcarb.problem.relations import closure, reduction


def test_an_instance_cannot_be_changed():
    matrix = np.array([[0.0, 2], [3, 0]])
    instance = Instance.from_matrix(matrix)
    matrix[0, 1] = 9
    assert instance.cost(0, 1) == 2
    with pytest.raises(ValueError, match="read-only"):
        instance.costs[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.root = 1


def test_arcs_a_matrix_and_a_graph_give_the_same_instance():
    arcs = [("r", "a", 1), ("r", "b", 4), ("a", "b", 0)]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(arcs, weight="km")
    matrix = [[np.nan, np.inf, 1], [np.inf, 7, np.inf], [np.inf, 0, -5]]
    matrix[0][1] = 4
    expected = content(Instance.from_arcs(arcs, "r", [("a", "b")]))
    assert content(Instance.from_networkx(graph, "r", [("a", "b")], weight="km")) == expected
    assert content(Instance.from_matrix(matrix, "r", [("a", "b")], vertices="rba")) == expected


@pytest.mark.parametrize(
    ("arcs", "precedences", "cause"),
    [
        ([("r", "a", -1)], [], "negative"),
        ([("r", "a", float("nan"))], [], "not a finite"),
        ([("r", "a", 1e10)], [], "above the limit"),
        ([("r", "a", "dear")], [], "must be numbers"),
        ([("r", "a")], [], "an arc is"),
        ([("x", "a", 1)], [], "the root names the unknown vertex 'r'"),
        ([("r", "a", 1)], [("a", "z")], "unknown vertex 'z'"),
        ([("r", "a", 1)], [("a", "a")], "cannot precede itself"),
    ],
)
def test_bad_data_is_refused_with_its_cause(arcs, precedences, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_arcs(arcs, "r", precedences)


@pytest.mark.parametrize("seed", range(30))
def test_closure_and_reduction_agree_with_networkx(seed):
    random = np.random.default_rng(seed)
    relation = random.random((19, 19)) < 0.12
    np.fill_diagonal(relation, False)
    if seed % 2:
        order = random.permutation(19)
        relation = np.triu(relation)[order][:, order]
        reduced = nx.transitive_reduction(nx.DiGraph(relation))
        assert set(map(tuple, np.argwhere(reduction(relation)))) == set(reduced.edges)
    closed = nx.transitive_closure(nx.DiGraph(relation), reflexive=None)
    assert set(map(tuple, np.argwhere(closure(relation)))) == set(closed.edges)


@pytest.mark.parametrize(
    ("arcs", "precedences", "reason"),
    [
        ("r>a:1 b>a:1", "", "no path from the root reaches 'b'"),
        ("r>t:1 t>m:1 m>s:1", "s<t", "no allowed path reaches 's'"),
        ("r>a:1", "a<r", "'a' must precede the root"),
    ],
)
def test_a_simple_obstacle_names_its_vertex(arcs, precedences, reason):
    assert reason in simple_infeasibility(network(arcs, precedences))


def test_a_feasible_instance_has_no_obstacle():
    assert simple_infeasibility(network("r>t:1 t>s:1 r>s:9", "s<t")) is None


@pytest.mark.parametrize(
    ("arcs", "symmetric"),
    [("r>a:1 a>b:2 b>a:2", True), ("r>a:1 a>r:1 a>b:2 b>a:3", False), ("r>a:1 a>b:2", False)],
)
def test_costs_are_symmetric_if_opposite_arcs_exist_and_agree(no_forks, arcs, symmetric):
    assert solve(network(arcs)).record.symmetric is symmetric
