import networkx as nx
import numpy as np
import pytest
from helpers import network

import pcarb
from pcarb.graphs.graph import build_graph, successor_mask
from pcarb.graphs.mincut import violated_sets
from pcarb.scip.big_m import big_m
from pcarb.scip.separators import path_separator, set_separator


@pytest.mark.parametrize("seed", range(25))
def test_the_minimum_cut_agrees_with_networkx(seed):
    instance = pcarb.random_instance(12, arc_density=0.3, precedence_density=0.15, seed=seed)
    graph = build_graph(instance)
    value = np.random.default_rng(seed).uniform(0, 0.7, len(graph.cost))
    for j in range(1, graph.size):
        allowed = ~successor_mask(graph, j)[graph.tail] & ~successor_mask(graph, j)[graph.head]
        flow_graph = nx.empty_graph(graph.size, nx.DiGraph)
        arcs = zip(graph.tail[allowed], graph.head[allowed], value[allowed], strict=True)
        flow_graph.add_weighted_edges_from(arcs, weight="capacity")
        expected = nx.minimum_cut_value(flow_graph, 0, j)
        sets = violated_sets(graph, value, np.array([j]), 1e-9, 1)
        assert len(sets) == (expected < 1)
        for _, members in sets:
            inside = np.isin(np.arange(graph.size), members)
            crossing = allowed & inside[graph.head] & ~inside[graph.tail]
            assert value[crossing].sum() == pytest.approx(expected)


def test_on_a_large_graph_one_cut_stands_for_all_that_hang_below_it():
    arcs = [(0, 1, 1), (3, 2, 1), *((j - 1, j, 1) for j in range(3, 4000))]
    graph = build_graph(pcarb.Instance.from_arcs(arcs, 0))
    sets = violated_sets(graph, graph.cost, np.arange(1, 4000), 1e-9, 1)
    assert [(target, members.tolist()) for target, members in sets] == [(2, [2, 3])]


def test_the_papers_fractional_point_with_a_violating_path_breaks_no_set_inequality():
    point = "r>t:1 r>2:.5 r>3:1 t>1:.5 t>2:.5 2>1:.5 1>s:.5 3>s:.5"
    graph = build_graph(network(point, "s<t"))
    assert not list(set_separator(graph)(graph.cost))


def test_the_appendix_point_escapes_the_path_model_but_not_the_set_model():
    point = "r>t:1 r>2:.5 t>1:.5 t>2:.5 2>1:.5 2>s:.5 1>s:.5"
    graph = build_graph(network(point, "s<t"))
    assert not list(path_separator(graph)(graph.cost))
    assert list(set_separator(graph)(graph.cost))


def test_big_m_is_the_nearest_neighbour_path_or_else_the_dearest_tree():
    assert big_m(build_graph(network("r>a:1 r>b:2 b>a:7 r>c:3 b>c:4 c>a:5", "b<a"))) == 2 + 4 + 5
    assert big_m(build_graph(network("r>a:1 r>b:2 r>c:3 a>c:9"))) == 1 + 2 + 9
